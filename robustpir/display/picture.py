"""A query table as plain SVG, for slides and papers. `drawing` makes the same table in HTML."""

import os
from collections.abc import Callable, Container, Iterator
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from markupsafe import Markup

from ..checks.words import counted
from ..core.cells import Cell, Position, Symbol
from ..core.table import QueryTable
from . import svg
from .drawing import hue
from .markup import join

# A table within these sizes is drawn whole. The picture of a larger one says what it leaves out.
MOST_CELLS = 6000
MOST_NODES = 100
MOST_TERMS = 12

WIDEST = 1500  # a wider table goes on underneath
SIZE, SMALL, INDEX = 18, 14, 13  # of symbols, headings and subscripts
ROW, BRACKET, HEADING, NAMES, MARGIN, PADDING = 34, 32, 26, 92, 12, 10
RULE: dict[str, Any] = {"stroke": "currentColor", "stroke_opacity": 0.3}


class Piece(NamedTuple):
    """Something to put in a cell. It starts at x = 0, and is centred on y = 0."""

    width: float
    drawn: Markup


class Column(NamedTuple):
    layer: int
    subquery: int
    width: int
    pieces: list[Piece]  # one for each node


def to_svg(table: QueryTable) -> str:
    """The text of an SVG file."""
    return svg.document(draw(table))


def draw(
    table: QueryTable,
    *,
    lost: Container[Position] = (),
    unawaited: Container[Position] = (),
    marked: Container[Position] = (),
    content: Callable[[Position], object] | None = None,
) -> Markup:
    """Lost cells are struck out, unless they are `unawaited`: those have a dotted frame, as their node did not fail.

    `content` gives plain text to stand in place of the symbols.
    """
    nodes = range(1, min(table.n, MOST_NODES) + 1)

    def piece(at: Position) -> Piece:
        cell = table.columns[at[1] - 1][at[0] - 1]
        if cell is None:
            return _words("∅", opacity=svg.FAINT)
        return cell_piece(cell) if content is None else _words(str(content(at)))

    def state(at: Position) -> str:
        return "unawaited" if at in unawaited else "lost" if at in lost else ""

    columns = []
    for layer, subquery in _shown(table, MOST_CELLS // len(nodes)):
        pieces = [piece((node, subquery)) for node in nodes]
        widest = max(svg.width_of(str(subquery), SMALL), 36, *(piece.width for piece in pieces))
        columns.append(Column(layer, subquery, 2 * round(widest / 2 + PADDING), pieces))

    bands, y, width = [], MARGIN, 0
    for band in _bands(columns):
        bands.append(
            svg.group(_band(band, table.layer_titles, nodes, state, marked), transform=f"translate({MARGIN} {y})")
        )
        y += BRACKET + HEADING + ROW * len(nodes) + MARGIN
        width = max(width, NAMES + sum(column.width for column in band))

    states = {state((node, column.subquery)) for node in nodes for column in columns}
    remarks = [text for name, text in _KEY.items() if name in states]
    remarks += _left_out(table, len(nodes), len(columns), symbols=content is None)
    for remark in remarks:
        bands.append(svg.text(MARGIN, y + 4, remark, SMALL, opacity=svg.FAINT))
        y, width = y + 22, max(width, round(svg.width_of(remark, SMALL)))
    label = f"A query table of {counted(table.n, 'node')} and {counted(table.d, 'subquery', 'subqueries')}"
    return svg.picture(width + 2 * MARGIN, y, bands, label=label)


_KEY = {"lost": "Struck out: not answered.", "unawaited": "Dotted: not awaited, as enough others had answered."}


@lru_cache(maxsize=4096)
def cell_piece(cell: Cell) -> Piece:
    """A cell's terms side by side. Each is centred in room of its own, so that any font keeps it on its colour."""
    x, drawn = 0.0, []
    for index, (coefficient, symbol) in enumerate(cell[:MOST_TERMS]):
        if index or coefficient < 0:
            drawn.append(svg.text(x + 10, 0, "−" if coefficient < 0 else "+", SIZE, "middle"))
            x += 20
        if abs(coefficient) != 1:
            x += svg.width_of(str(abs(coefficient)), SIZE)
            drawn.append(svg.text(x, 0, abs(coefficient), SIZE, "end"))
        piece = _symbol(symbol, x + 1)
        drawn.append(piece.drawn)
        x += piece.width + 2
    if len(cell) > MOST_TERMS:
        drawn.append(svg.text(x + 4, 0, "+ …", SIZE))
        x += 44
    return Piece(x, join(drawn)) if cell else _words("0")


def _symbol(symbol: Symbol, x: float) -> Piece:
    """A stripe of the wanted file is a filled chip, and one of another named file an outlined one. A pad is
    underlined, and a shared row lies on a grey oval.
    """
    below, above = symbol.below, symbol.above
    width = svg.width_of(symbol.letter, SIZE) + svg.width_of(below + above, INDEX) + 8
    name = Markup('{}<tspan dy="4" font-size="{}">{}</tspan>').format(symbol.letter, INDEX, below)
    if above:
        name += Markup('<tspan dy="-10" font-size="{}">{}</tspan>').format(INDEX, above)
    colour, plain = svg.HUES[hue(symbol)], svg.text(x + width / 2, -2, name, SIZE, "middle")
    if symbol.is_shared:
        return Piece(width, join(svg.box(x, -12, width, 24, 12, fill_opacity=0.2), plain))
    if symbol.file and symbol.role:
        return Piece(width, join(svg.box(x, -12, width, 24, 4, fill="none", stroke=colour, stroke_width=1.5), plain))
    if symbol.file:
        return Piece(width, plain)
    if symbol.is_pad:
        tint = svg.box(x + 2, 10, width - 4, 3, fill=colour)
    else:
        tint = svg.box(x, -12, width, 24, 4, fill=colour, fill_opacity=0.42)
    return Piece(width, join(tint, svg.text(x + width / 2, -2, name, SIZE, "middle", font_weight="bold")))


def _words(text: str, **attributes: object) -> Piece:
    width = svg.width_of(text, SIZE)
    return Piece(width, svg.text(width / 2, 0, text, SIZE, "middle", **attributes))


def _shown(table: QueryTable, room: int) -> list[tuple[int, int]]:
    """(layer, subquery) for all that fit: every layer has an equal share, and passes on what it does not need."""
    shown: list[tuple[int, int]] = []
    shortest_first = sorted(enumerate(table.layers, 1), key=lambda pair: len(pair[1]))
    for done, (layer, subqueries) in enumerate(shortest_first):
        share = (room - len(shown)) // (len(shortest_first) - done)
        shown += [(layer, subquery) for subquery in subqueries[:share]]
    return sorted(shown)


def _left_out(table: QueryTable, nodes: int, subqueries: int, symbols: bool) -> Iterator[str]:
    if nodes < table.n:
        yield f"Cut: only the first {nodes} of {table.n:,} nodes are drawn."
    if subqueries < table.d:
        yield f"Cut: only {subqueries:,} of {table.d:,} subqueries are drawn, from the start of each layer."
    if symbols and any(len(cell) > MOST_TERMS for cell in table.distinct):
        yield f"Cut: only the first {MOST_TERMS} terms of a cell are drawn."


def _bands(columns: list[Column]) -> Iterator[list[Column]]:
    band: list[Column] = []
    for column in columns:
        if band and NAMES + sum(other.width for other in band) + column.width > WIDEST:
            yield band
            band = []
        band.append(column)
    yield band


def _band(
    columns: list[Column],
    titles: list[str],
    nodes: range,
    state: Callable[[Position], str],
    marked: Container[Position],
) -> list[Markup]:
    top, right = BRACKET + HEADING, NAMES + sum(column.width for column in columns)
    bottom = top + ROW * len(nodes)
    drawn = [
        svg.box(0, BRACKET, right, HEADING, opacity=0.06),
        svg.box(0, top, NAMES, bottom - top, opacity=0.06),
        svg.box(0, BRACKET, right, bottom - BRACKET, fill="none", **RULE),
        svg.text(NAMES / 2, top - HEADING / 2, "subquery", SMALL, "middle"),
    ]
    for node in nodes:
        y = top + ROW * (node - 1)
        drawn.append(svg.line(0, y, right, y, **RULE))
        drawn.append(svg.text(NAMES / 2, y + ROW / 2, f"node {node}", SMALL, "middle"))
    x = NAMES
    for layer, group in groupby(columns, key=lambda column: column.layer):
        opens = x
        for column in group:
            drawn.append(svg.line(x, BRACKET, x, bottom, **RULE))
            drawn.append(svg.text(x + column.width / 2, top - HEADING / 2, column.subquery, SMALL, "middle"))
            for node, piece in zip(nodes, column.pieces, strict=True):
                at = node, column.subquery
                drawn += _cell(x, top + ROW * (node - 1), column.width, piece, state(at), at in marked)
            x += column.width
        drawn += _bracket(titles[layer - 1], opens, x, bottom)
    return drawn


def _bracket(title: str, left: int, right: int, bottom: int) -> list[Markup]:
    path = f"M{left + 3} {BRACKET - 3}v-7H{right - 3}v7M{left} {BRACKET}V{bottom}"
    return [
        svg.text(left + 3, 10, title, SMALL),
        Markup('<path d="{}" fill="none" stroke="currentColor" stroke-width="1.6" opacity="0.7"/>').format(path),
    ]


def _cell(x: int, y: int, width: int, piece: Piece, state: str, marked: bool) -> Iterator[Markup]:
    place = f"translate({x + (width - piece.width) / 2:.0f} {y + ROW // 2})"
    yield svg.group(piece.drawn, transform=place, opacity=0.65 if state else None)
    if state == "lost":
        yield svg.line(x + 1, y + 1, x + width - 1, y + ROW - 1, svg.BAD, stroke_width=2)
    elif state == "unawaited":
        yield svg.box(x + 3, y + 2, width - 6, ROW - 4, fill="none", stroke="currentColor", stroke_dasharray="2 3")
    if marked:
        yield svg.box(x + 1, y + 1, width - 2, ROW - 2, fill="none", stroke=svg.ACCENT, stroke_width=3)


def svg_path(path: str | os.PathLike[str]) -> Path:
    """SVG under another picture's suffix would open nowhere."""
    target = Path(path)
    if target.suffix.lower() in (".png", ".pdf", ".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".eps", ".tex"):
        raise ValueError(
            f"pictures are saved as SVG, not {target.suffix}: save {target.stem}.svg and convert it, "
            "or take a PNG from a view's “Download pictures”"
        )
    return target
