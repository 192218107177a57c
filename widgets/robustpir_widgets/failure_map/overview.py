"""The picture that stays: a bar for each number of silent nodes, cut into the patterns that behave alike."""

from collections.abc import Sequence
from itertools import groupby

from markupsafe import Markup

from robustpir.markup import counted, join, tag
from robustpir.toolkit import structure

from .. import parts
from ..figures.failures import Shading, how_many
from .side import Side


def overview(sides: Sequence[Side]) -> list[Markup]:
    shading = Shading.of(side.survey for side in sides)
    return [_column(side, shading) for side in sides]


def _column(side: Side, shading: Shading) -> Markup:
    survey, bars = side.survey, []
    for size, group in groupby(survey.kinds(), key=lambda kind: kind.size):
        kinds = list(group)
        bars.append(tag("div.size", tag("b", f"{size} silent"), tag("small.faint", how_many(kinds, survey.n))))
        bars.append(tag("div.kinds", [_block(side, kind, shading, kinds) for kind in kinds]))
    errors = [tag("p.bad", f"✗ {error}") for error in list(survey.errors.values())[:1]]
    return join(tag("p.headline", survey.headline()), tag("div.sizes", bars), errors)


def _block(side: Side, kind: structure.Kind, shading: Shading, one_size: Sequence[structure.Kind]) -> Markup:
    count, total = len(kind.patterns), sum(len(each.patterns) for each in one_size)
    label = join(tag("b", kind.label), tag("small", f" × {count:,}") if len(one_size) > 1 else "")
    style = f"flex-grow: {100 * count / total:.1f}; --rp-tint: {shading.tint(kind):.0%}"
    name = f"{kind.label}: {counted(count, 'pattern')} of {kind.size} silent"
    action, look = side.action(kind.patterns[0]), "alike.fatal" if kind.fate.is_fatal else "alike"
    return parts.button(label, action, look, pressed=side.pattern in kind.patterns, style=style, aria_label=name)
