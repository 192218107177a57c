"""The map's buttons: a bar for each number of silent nodes, cut into blocks, and a tile for each pattern."""

from collections.abc import Sequence
from itertools import groupby

from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import join, tag
from robustpir.toolkit import Pattern, SweepRow, counted, named, structure

from .. import parts
from ..figures.failures import Shading, how_many
from .side import Side

HEIGHT = 20  # of a tile's bars
STEPS = {8: 11, 20: 5}  # for up to so many nodes, the distance from one bar to the next


def overview(sides: Sequence[Side]) -> list[Markup]:
    """The picture that stays above the tabs. A block holds the patterns that behave alike."""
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


def tiles(side: Side, patterns: Sequence[Pattern], most: int, label: str) -> Markup:
    """The first `most` of the patterns, and the one that is open, with a button for more."""
    shown = [down for place, down in enumerate(patterns) if place < most or down == side.pattern]
    rows = [side.survey.rows[down] for down in shown if down in side.survey.rows]
    tallest = float(max((max(row.load) for row in rows), default=0) or 1)
    drawn = tag("div.tiles", [_tile(side, down, tallest) for down in shown])
    rest = len(patterns) - len(shown)
    more = parts.bar(tag("span.faint", f"… and {rest:,} more"), parts.button("Show more", "longer")) if rest else ""
    return join(tag("div.map", drawn, role="group", aria_label=label), more)


def legend(scheme: rp.Scheme) -> str:
    said = "Click a tile to open its run. ✕ is a silent node, and a column counts the rows that a node answered."
    if scheme.quorum:
        said += " ○ is a healthy node that was not awaited."
    if not scheme.secret.only_pads:
        said += " All are means over what the client may draw."
    return said


def _tile(side: Side, down: Pattern, tallest: float) -> Markup:
    row = side.survey.rows.get(down)
    if row is None:
        drawing, note = join(), side.survey.errors[down]
    else:
        spared = _spared(side.survey.scheme, row)
        drawing, note = _bars(row, spared, tallest), _note(row, spared)
    name, look = ",".join(map(str, sorted(down))) or "none", "tile"
    if row is None or row.failed:
        name, look = f"✗ {name}", "tile.failed"
    label, pressed = join(drawing, tag("small", name)), side.shows(down)
    return parts.button(label, side.action(down), look, pressed=pressed, tabindex=-1, data_note=note, aria_label=note)


def _bars(row: SweepRow, spared: set[int], tallest: float) -> Markup:
    step = next((step for most, step in STEPS.items() if len(row.load) <= most), 3)
    side, radius, width = step - 1, (step - 2) / 2, len(row.load) * step
    heights = [(HEIGHT - 1) * float(load) / tallest for load in row.load]
    paths = {
        "bars": [f"M{j * step} {HEIGHT}h{side}v{-height:.0f}h{-side}z" for j, height in enumerate(heights)],
        "crosses": [f"M{(j - 1) * step} {HEIGHT - 1}l{side}-9m0 9l{-side}-9" for j in row.down],
        "rings": [f"M{(j - 1) * step + side / 2} {HEIGHT - 1}a{radius} {radius} 0 1 1 .01 0" for j in spared],
    }
    drawn = [tag(f"path.{name}", d="".join(path)) for name, path in paths.items() if path]
    return tag("svg", drawn, viewBox=f"0 0 {width} {HEIGHT}", width=width, height=HEIGHT)


def verdict(row: SweepRow) -> str:
    if row.private is False:
        return "NOT private"
    if row.decodable is False:
        return "does not decode"
    return f"cPoP {row.cpop}" if row.private else f"cPoP {row.cpop}, not proved private"


def _note(row: SweepRow, spared: set[int]) -> str:
    loads = " ".join(map(str, row.load))
    note = f"With {named('node', row.down)} silent: {verdict(row)}; rows from each node: {loads}."
    return f"{note} Not awaited: {named('node', spared)}." if spared else note


def _spared(scheme: rp.Scheme, row: SweepRow) -> set[int]:
    """The healthy nodes that were asked, and gave nothing because a quorum had answered before them."""
    if not scheme.quorum:
        return set()
    idle = {node for node, load in enumerate(row.load, 1) if not load} - row.down
    if not scheme.secret.only_pads:
        return idle
    return idle & {node for node, _ in scheme.rehearse(scheme.plan, row.down)[0].lost}
