"""Figures of plain numbers: matrices, sums in columns, and charts."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import cycle
from typing import Any

import numpy as np
from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import join
from robustpir.toolkit import numbered

from .. import charts
from ..plotting import plot
from .figure import Figure

SIZE, SMALL, ROW, GAP = 19, 15, 30, 14
MOST_ENTRIES = 2000
TINTS = {"good": svg.GOOD, "bad": svg.BAD, "blue": svg.ACCENT, "grey": "#8c8c8c"}
FRAME: dict[str, Any] = {"fill_opacity": 0.04, "stroke": "currentColor", "stroke_opacity": 0.35}

Place = tuple[int | None, int | None]
"""(row, column), counted from 1. None stands for every row, or every column."""


@dataclass(frozen=True)
class Grid:
    """A matrix, or one row, of numbers or short texts, with a title and with labels for its rows and columns.

    `tints` gives places a colour: "good", "bad", "blue", "grey", or a stripe's number for that stripe's.
    `rules` are the rows that have a line above them, as the result of a sum has.

    >>> column_sum = Grid([[1, 2], [3, 4], [4, 6]], rows=["u", "v", "u + v"], tints={(3, None): "good"}, rules=[3])
    >>> "u + v" in grids(column_sum).to_svg()
    True
    """

    entries: Any
    title: str = ""
    rows: Sequence[object] = ()
    columns: Sequence[object] = ()
    tints: Mapping[Place, str | int] = field(default_factory=dict)
    marked: Collection[Place] = ()
    struck: Collection[Place] = ()
    rules: Collection[int] = ()


def grids(*pieces: Grid | str, caption: str = "") -> Figure:
    """Grids side by side. A text between two, such as "×" or "=", stands between them.

    >>> grids(Grid([[1, 2]], "query"), "×", Grid([[3], [4]], "shard"), "=", Grid([[11]]), caption="An answer")
    Figure: An answer
    """
    matrices = [piece for piece in pieces if isinstance(piece, Grid)]
    titles = [grid.title for grid in matrices if grid.title]
    top = 30 if titles else 4
    if any(len(grid.columns) for grid in matrices):
        top += 24
    height = ROW * max((len(_texts(grid)) for grid in matrices), default=1)
    x, drawn = 4.0, []
    for piece in pieces:
        if isinstance(piece, Grid):
            shapes, width = _grid(piece, x, top, height)
        else:
            width = svg.width_of(piece, SIZE)
            shapes = svg.text(x + width / 2, top + height / 2, piece, SIZE, "middle")
        drawn.append(shapes)
        x += width + GAP
    label = caption or ", ".join(titles) or "numbers"
    return Figure(svg.picture(round(x - GAP + 4), top + height + 6, drawn, label=label), caption)


def _texts(grid: Grid) -> list[list[str]]:
    given = np.asarray(grid.entries) if hasattr(grid.entries, "shape") else grid.entries
    entries = np.atleast_2d(np.array(given, object))
    if entries.ndim != 2 or not 0 < entries.size <= MOST_ENTRIES:
        raise ValueError(
            f"a grid is a matrix of 1 to {MOST_ENTRIES:,} entries, not of shape {entries.shape}: draw a part"
        )
    # galois writes one element as 3, but a list of them as GF(3, order=5)
    return [
        [str(int(e)) if getattr(e, "shape", None) == () and e.dtype.kind in "iu" else str(e) for e in row]
        for row in entries
    ]


def _grid(grid: Grid, x: float, top: float, room: float) -> tuple[Markup, float]:
    texts, headings = _texts(grid), list(map(str, grid.columns))
    for name, labels, count in (("rows", grid.rows, len(texts)), ("columns", headings, len(texts[0]))):
        if len(labels) not in (0, count):
            raise ValueError(f"{name}= has {len(labels)} labels for {count} {name}: give one for each, or none")
    widths = [max(32, *(svg.width_of(text, SIZE) + 14 for text in column)) for column in zip(*texts, strict=True)]
    for j, heading in enumerate(headings):
        widths[j] = max(widths[j], svg.width_of(heading, SMALL) + 8)
    margin = max((svg.width_of(str(label), SMALL) + 10 for label in grid.rows), default=0)
    width = max(sum(widths), svg.width_of(grid.title, SMALL + 1) * 1.14)
    left, y = x + margin + (width - sum(widths)) / 2, top + (room - ROW * len(texts)) / 2
    edges = [left + sum(widths[:j]) for j in range(len(widths) + 1)]
    centres = [edges[j] + widths[j] / 2 for j in range(len(widths))]

    def box(place: Place) -> tuple[float, float, float, float]:
        row, column = place
        for kind, number, count in (("row", row, len(texts)), ("column", column, len(widths))):
            if number is not None:
                numbered(kind, number, count)
        first, last = (edges[column - 1], edges[column]) if column else (edges[0], edges[-1])
        return first + 1, y + ROW * ((row or 1) - 1) + 1, last - first - 2, ROW * (1 if row else len(texts)) - 2

    drawn = [svg.box(left, y, sum(widths), ROW * len(texts), 6, **FRAME)]
    drawn += [svg.box(*box(place), 4, fill=_colour(tint), fill_opacity=0.33) for place, tint in grid.tints.items()]
    drawn += [svg.box(*box(place), 4, fill="none", stroke=svg.ACCENT, stroke_width=2.5) for place in grid.marked]
    for rule in grid.rules:
        drawn.append(svg.line(edges[0], y + ROW * (rule - 1), edges[-1], y + ROW * (rule - 1), stroke_width=1.5))
    for x1, y1, across, down in map(box, grid.struck):
        drawn.append(svg.line(x1 + 3, y1 + down - 3, x1 + across - 3, y1 + 3, svg.BAD, stroke_width=2))
    for i, row in enumerate(texts):
        drawn += [svg.text(c, y + ROW * (i + 0.5), text, SIZE, "middle") for c, text in zip(centres, row, strict=True)]
    drawn += [svg.text(left - 8, y + ROW * (i + 0.5), str(label), SMALL, "end") for i, label in enumerate(grid.rows)]
    drawn += [svg.text(centres[j], y - 12, label, SMALL, "middle") for j, label in enumerate(headings)]
    above = y - (37 if headings else 15)
    drawn.append(svg.text(x + margin + width / 2, above, grid.title, SMALL + 1, "middle", font_weight=600))
    return join(drawn), margin + width


def _colour(tint: str | int) -> str:
    if isinstance(tint, int):
        return svg.HUES[(tint - 1) % len(svg.HUES)]
    if tint not in TINTS:
        raise ValueError(f"there is no tint {tint!r}: choose from {', '.join(TINTS)}, or give a stripe's number")
    return TINTS[tint]


def chart(
    curves: Mapping[str, Mapping[float, float | Fraction]],
    x: str,
    y: str,
    *,
    dashed: Collection[str] = (),
    log_x: bool = False,
    log_y: bool = False,
    caption: str = "",
) -> Figure:
    """A line for each of `curves`, which map x to y. Those named in `dashed`, such as a formula's, have no markers.

    >>> costs = {n: Fraction(n, n - 1) for n in range(2, 7)}
    >>> "replicas" in chart({"n/(n − 1)": costs}, x="replicas", y="cPoP").to_svg()
    True
    """
    traces = []
    for (name, points), (colour, symbol) in zip(curves.items(), cycle(charts.STYLES), strict=False):
        mode = "lines" if name in dashed or len(points) > 30 else "lines+markers"
        style = {"dash": "dash"} if name in dashed else {"symbol": symbol}
        traces.append(charts.line(name, points.items(), mode, colour, **style))
    values = [value for points in curves.values() for value in points]
    across: dict[str, Any] = {"title": x, "type": "log"} if log_x else {"title": x}
    if values and all(value == int(value) for value in values) and max(values) - min(values) <= 12:
        across["dtick"] = 1
    upward = {"title": y, "type": "log"} if log_y else {"title": y, "rangemode": "tozero"}
    return Figure(plot(charts.figure(traces, across, upward, 0)), caption)
