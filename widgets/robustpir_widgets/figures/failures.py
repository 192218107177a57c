"""Failure patterns by what they cost, and the chance that a retrieval fails."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from markupsafe import Markup

import robustpir as rp
from robustpir.display import svg
from robustpir.toolkit import Availability, Chances, counted, instance, progress_bar, structure

from .. import charts, grids
from ..failure_map_model import Survey
from ..plotting import plot
from .figure import Figure

KEY = (
    "Nodes are silent from the start. A bar is cut into the patterns that behave alike. "
    "cPoP is the download for each symbol of the file. "
    "With “no retrieval”, the data survives, but the scheme cannot fetch it."
)
UNBROKEN_EQUALS = "\u00a0=\u00a0"
WIDTH, HEADINGS, BAR = 560, 150, 38  # of a column, of the words before its bars, and a bar's height


def costs(*schemes: rp.Scheme, caption: str = "") -> Figure:
    """The failure map as a still, with a column for each scheme.

    >>> "cPoP 5/3" in costs(rp.example(2), rp.example(1)).to_svg()
    True
    """
    surveys = {name: Survey(scheme) for name, scheme in zip(names(schemes), schemes, strict=True)}
    for survey in surveys.values():
        with progress_bar("Mapping failures"):
            survey.listing.advance()
    return Figure(drawing(surveys), caption)


def chances(
    *schemes: rp.Scheme,
    p: Iterable[float] = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2),
    racks: Sequence[Iterable[int]] | None = None,
    rack_failure: Chances | None = None,
    caption: str = "",
) -> Figure:
    """The chance that a private retrieval fails, and that the data is out of reach, against each node's chance `p`.

    >>> chances(rp.example(2), p=[0.01, 0.1])
    Figure: Every point is exact.
    """
    points = list(p)
    if not points:
        raise ValueError("p needs at least one chance, such as p=[0.01, 0.1]")
    found = {}
    for name, scheme in zip(names(schemes), schemes, strict=True):
        first = rp.availability(scheme, points[0], racks, rack_failure)
        found[name] = {point: first.at(point, racks, rack_failure) for point in points}
    return curves(found, caption)


def curves(found: Mapping[str, Mapping[float, Availability]], caption: str = "") -> Figure:
    """The chart of `chances`, from availabilities at hand: for each name, one for each chance of silence.

    >>> found = rp.availability(rp.example(2), 0.01)
    >>> curves({"Example 2": {p: found.at(p) for p in (0.01, 0.1)}})
    Figure: Every point is exact.
    """
    traces = []
    losses = [[(p, each.loss) for p, each in points.items()] for points in found.values()]
    is_shared = len(losses) > 1 and all(lost == losses[0] for lost in losses)  # or the last would hide the others
    for place, (name, points) in enumerate(found.items()):
        colour, symbol = charts.STYLES[place % len(charts.STYLES)]
        whose = f"{name}: " if len(found) > 1 else ""
        failing = [(p, each.failure) for p, each in points.items()]
        traces.append(charts.line(f"{whose}no private retrieval", failing, "lines+markers", colour, symbol=symbol))
        if not is_shared:
            traces.append(charts.line(f"{whose}data out of reach", losses[place], "lines", colour, dash="dash"))
    if is_shared:
        traces.append(charts.line("data out of reach", losses[0], "lines", charts.GREY, dash="dash"))
    across, upward = {"title": "each node's chance of silence", "type": "log"}, {"title": "chance", "type": "log"}
    exact = all(each.exact for points in found.values() for each in points.values())
    method = "Every point is exact." if exact else "Some points are estimates."
    return Figure(plot(charts.figure(traces, across, upward, 0)), f"{caption} {method}".strip())


def names(schemes: Sequence[rp.Scheme]) -> list[str]:
    """The shortest that tell the schemes apart."""
    if not schemes:
        raise ValueError("there is no scheme to draw: give one or more, such as rp.example(2)")
    for scheme in schemes:
        instance("each scheme", scheme, rp.Scheme, "rp.example(2)")
    codes = [scheme.code.name or f"({scheme.code.n},{scheme.code.k}) code" for scheme in schemes]
    if len({scheme.t for scheme in schemes}) > 1:  # or the price of more privacy would be put down to the code
        codes = [f"{code}, t = {scheme.t}" for code, scheme in zip(codes, schemes, strict=True)]
    if len({scheme.code for scheme in schemes}) > 1 and len(set(codes)) == len(schemes):
        return codes
    if len(schemes) > 1:
        for tried in ([scheme.name for scheme in schemes], codes):
            if len(set(tried)) == len(schemes):
                return tried
    if len(set(map(str, schemes))) == len(schemes):
        return list(map(str, schemes))
    return [f"{place}. {scheme}" for place, scheme in enumerate(schemes, 1)]


class Shading(NamedTuple):
    """The dearer, the deeper. One scale serves all the schemes of a picture."""

    cheapest: float
    dearest: float

    @classmethod
    def of(cls, surveys: Iterable[Survey]) -> "Shading":
        found = [float(kind.cpop) for survey in surveys for kind in survey.kinds() if kind.cpop] or [1.0]
        return cls(min(found), max(found))

    def tint(self, kind: structure.Kind) -> float:
        if not kind.cpop or self.cheapest == self.dearest:
            return 0.16
        return 0.1 + 0.6 * math.log(kind.cpop / self.cheapest) / math.log(self.dearest / self.cheapest)


def how_many(one_size: Sequence[structure.Kind], n: int) -> str:
    tried, total = sum(len(kind.patterns) for kind in one_size), math.comb(n, one_size[0].size)
    if tried == total:
        return counted(total, "pattern")
    return f"{tried:,} of {total:,}" if total < 10**9 else f"{tried:,} of about 10^{round(math.log10(total))}"


def drawing(columns: Mapping[str, Survey]) -> Markup:
    shading = Shading.of(columns.values())
    titles = [f"{name}. {column.headline()}".replace(" = ", UNBROKEN_EQUALS) for name, column in columns.items()]
    headings = [grids.caption(title, WIDTH - grids.MARGIN) for title in titles]
    top = bottom = max(below for _, below in headings)
    drawn = []
    for place, (column, (heading, _)) in enumerate(zip(columns.values(), headings, strict=True)):
        pieces, y = [heading], top
        for size, group in groupby(column.kinds(), key=lambda kind: kind.size):
            kinds = list(group)
            pieces.append(svg.text(grids.MARGIN, y + 10, f"{size} silent", 16, font_weight="bold"))
            pieces.append(svg.text(grids.MARGIN, y + 28, how_many(kinds, column.n), 13))
            for line in _lines(kinds):
                pieces += _bar(line, y, shading)
                y += BAR + 4
        drawn.append(svg.group(pieces, transform=f"translate({place * (WIDTH + 20)} 0)"))
        bottom = max(bottom, y)
    width = len(columns) * (WIDTH + 20)
    key, bottom = grids.caption(KEY, width - 2 * grids.MARGIN, bottom + 6)
    label = " ".join(f"{name}: {column.headline()}" for name, column in columns.items())
    return svg.picture(width, bottom, drawn, key, label=label)


def _least_width(kind: structure.Kind) -> float:
    return svg.width_of(kind.label, 14) + 14


def _lines(kinds: Sequence[structure.Kind]) -> list[list[structure.Kind]]:
    """A bar goes on in another line where its words would not fit."""
    lines: list[list[structure.Kind]] = []
    for kind in kinds:
        if not lines or sum(map(_least_width, [*lines[-1], kind])) > WIDTH - HEADINGS:
            lines.append([])
        lines[-1].append(kind)
    return lines


def _bar(kinds: Sequence[structure.Kind], y: float, shading: Shading) -> list[Markup]:
    spare = WIDTH - HEADINGS - sum(map(_least_width, kinds))
    total, x, drawn = sum(len(kind.patterns) for kind in kinds), float(HEADINGS), []
    for kind in kinds:
        width = _least_width(kind) + spare * len(kind.patterns) / total
        colour, dashes = (svg.BAD, "4 3") if kind.fate.is_fatal else (svg.ACCENT, None)
        style = {"fill": colour, "fill_opacity": f"{shading.tint(kind):.2f}", "stroke": colour}
        drawn.append(svg.box(x, y, width - 3, BAR, 5, stroke_dasharray=dashes, **style))
        drawn.append(svg.text(x + width / 2, y + 12, kind.label, 14, "middle"))
        drawn.append(svg.text(x + width / 2, y + 28, f"× {len(kind.patterns):,}", 12, "middle"))
        x += width
    return drawn
