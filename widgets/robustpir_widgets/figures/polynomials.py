"""Figures of polynomials over a small prime field, with node j at the point j."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import SupportsIndex

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import join
from robustpir.toolkit import instance, numbered, whole

from .figure import Figure
from .numbers import FRAME, SIZE, SMALL

FIELDS = (2, 3, 5, 7, 11, 13, 17, 19, 23)
ACROSS, UP, LEFT, TOP = 46, 22, 44, 56  # the lattice of `lines`: its steps, and its margins
COLUMN, ROW = 72, 44  # the triangle of `differences`


@dataclass(frozen=True)
class Line:
    """`points` maps nodes to values. The line goes `through` those of two nodes, and may miss the others.

    >>> lines(Line({1: 3, 2: 5, 3: 1}, through=(1, 2), title="Node 3 lies"), field=7, caption="A cross at node 3")
    Figure: A cross at node 3
    """

    points: Mapping[int, SupportsIndex]
    through: tuple[int, int]
    title: str = ""


def lines(*panels: Line, field: int, y: str = "answer", caption: str = "") -> Figure:
    """A plot for each line, side by side, with its equation. A point is a dot if it is on the line, or else a cross.

    >>> answers = {1: 3, 2: 5, 3: 1}
    >>> "Trust 2 and 3" in lines(Line(answers, (1, 2)), Line(answers, (2, 3), "Trust 2 and 3"), field=7).to_svg()
    True
    """
    _require_small_prime(field)
    if not panels:
        raise ValueError("there is nothing to draw: give a Line, such as Line({1: 3, 2: 5}, through=(1, 2))")
    for panel in panels:
        instance("each panel", panel, Line, "Line({1: 3, 2: 5}, through=(1, 2))")
    nodes = max((numbered("node", node, field) for panel in panels for node in panel.points), default=0)
    width = max(ACROSS * nodes, *(svg.width_of(panel.title, SMALL) * 1.14 for panel in panels)) + LEFT
    middle = TOP + UP * field / 2
    drawn = [svg.text(12, middle, y, SMALL, "middle", transform=f"rotate(-90 12 {middle:.0f})")]
    for i, panel in enumerate(panels):
        left = i * width + LEFT + (width - LEFT - ACROSS * nodes) / 2 + 8
        drawn.append(svg.group(_plot(panel, field, nodes), transform=f"translate({left:.0f} {TOP})"))
    size = round(len(panels) * width + 16), TOP + UP * field + 46
    return Figure(svg.picture(*size, drawn, label=caption or f"lines over GF({field})"), caption)


def _plot(panel: Line, field: int, nodes: int) -> Markup:
    points = {node: int(value) % field for node, value in panel.points.items()}
    if len(panel.through) != 2 or len(points.keys() & panel.through) != 2:
        raise ValueError(f"through={panel.through} must name two different nodes among {sorted(points)}")
    first, second = panel.through
    slope = (points[second] - points[first]) * pow(second - first, -1, field) % field
    start = (points[first] - slope * first) % field
    width, height = ACROSS * nodes, UP * field

    def at(node: float, value: float) -> tuple[float, float]:
        return ACROSS * (node - 0.5), height - UP * (value + 0.5)

    drawn = [
        svg.text(width / 2, -42, panel.title, SMALL, "middle", font_weight=600),
        svg.text(width / 2, -18, f"{start} + {slope}j", SMALL + 1, "middle"),
        svg.box(0, 0, width, height, 6, **FRAME),
        svg.text(width / 2, height + 34, "node j", SMALL, "middle"),
    ]
    drawn += [svg.text(-8, at(0, value)[1], str(value), SMALL - 2, "end", opacity=svg.FAINT) for value in range(field)]
    for (x1, y1), (x2, y2) in _wrapped(start, slope, field, nodes):
        drawn.append(svg.line(*at(x1, y1), *at(x2, y2), svg.ACCENT, stroke_width=2))
    for node in range(1, nodes + 1):
        drawn.append(svg.text(at(node, 0)[0], height + 13, str(node), SMALL, "middle"))
        drawn += [_dot(*at(node, value), 1, fill_opacity=0.35) for value in range(field)]
    for node, value in points.items():
        across, down = at(node, value)
        if value == (start + slope * node) % field:
            drawn.append(_dot(across, down, 6))
        else:
            drawn += [svg.line(across - 6, down - d, across + 6, down + d, svg.BAD, stroke_width=3) for d in (-6, 6)]
    return join(drawn)


def _wrapped(start: int, slope: int, field: int, nodes: int) -> list[list[tuple[float, float]]]:
    """The pieces of a line that leaves at the top and comes back at the bottom, or the other way if that is gentler."""
    if slope > field / 2:
        slope -= field
    ends = [0.5, nodes + 0.5]
    low, high = sorted((start + slope * x + 0.5) / field for x in ends)
    edges = [(field * lap - 0.5 - start) / slope for lap in range(math.floor(low) + 1, math.ceil(high))]
    pieces = []
    for left, right in pairwise(sorted(ends + edges)):
        lap = (start + slope * (left + right) / 2 + 0.5) // field
        pieces.append([(x, start + slope * x - field * lap) for x in (left, right)])
    return pieces


def _dot(x: float, y: float, radius: float, **attributes: object) -> Markup:
    return svg.box(x - radius, y - radius, 2 * radius, 2 * radius, radius, **attributes)


def differences(
    values: Sequence[SupportsIndex],
    depth: int,
    *,
    field: int,
    up_to: int | None = None,
    name: str = "answer",
    caption: str = "",
) -> Figure:
    """The values at nodes 1, 2, …, and under them `depth` rows of differences, right less left.

    `up_to` carries the last row's last entry on to that node, and works the other rows out from it, in dashed boxes.

    >>> ">16<" in differences([1, 4, 9], depth=2, field=17, up_to=4).to_svg()  # the next square
    True
    """
    _require_small_prime(field)
    known = len(values)
    nodes = known if up_to is None else whole("up_to", up_to, known)
    if nodes > field:
        raise ValueError(f"GF({field}) has points for at most {field} nodes, not {nodes}: use a larger field")
    if whole("depth", depth, 1) >= known:
        raise ValueError(f"depth={depth} needs at least {depth + 1} values, not {known}: lower it")
    rows = [[int(value) % field for value in values]]
    for _ in range(depth):
        rows.append([(right - left) % field for left, right in pairwise(rows[-1])])
    for _ in range(nodes - known):
        rows[-1].append(rows[-1][-1])
        for below, above in pairwise(reversed(rows)):
            above.append((above[-1] + below[-1]) % field)

    names = [name, "differences", *["their differences"] * (depth - 1)]
    left = max(svg.width_of(text, SMALL) for text in names) + 8
    drawn = [svg.text(left + COLUMN * (j + 0.5), 12, f"node {j + 1}", SMALL, "middle") for j in range(nodes)]
    for level, row in enumerate(rows):
        y = 44 + ROW * level
        drawn.append(svg.text(left - 4, y, names[level], SMALL, "end"))
        for i, value in enumerate(row):
            drawn.append(_entry(left + COLUMN * (i + 0.5 + level / 2), y, value, level, is_known=i + level < known))
    size = round(left + COLUMN * nodes + 4), 66 + ROW * depth
    return Figure(svg.picture(*size, drawn, label=caption or f"differences over GF({field})"), caption)


def _entry(x: float, y: float, value: int, level: int, is_known: bool) -> Markup:
    if is_known:
        frame = svg.box(x - 20, y - 14, 40, 28, 6, **FRAME)
    else:
        frame = svg.box(x - 20, y - 14, 40, 28, 6, fill="none", stroke=svg.ACCENT, stroke_width=2, stroke_dasharray=4)
    sides = (-1, 1) if level else ()
    ties = [svg.line(x + 10 * side, y - 15, x + 26 * side, y - ROW + 15, stroke_opacity=0.35) for side in sides]
    return join(frame, ties, svg.text(x, y, str(value), SIZE, "middle"))


def _require_small_prime(field: int) -> None:
    if whole("field", field) not in FIELDS:
        raise ValueError(f"field={field} cannot be drawn: give a prime of at most {FIELDS[-1]}")
