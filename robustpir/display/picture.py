"""A query table as plain SVG, for slides and papers. `drawing` makes the same table in HTML."""

import os
from collections.abc import Callable, Container, Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from markupsafe import Markup

from ..checks.words import counted
from ..core import Cell, Position, QueryTable, Symbol
from . import appearance, svg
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
    subquery: int
    width: int
    pieces: list[Piece]  # one for each node


def draw(
    table: QueryTable,
    *,
    lost: Container[Position] = (),
    unawaited: Container[Position] = (),
    marked: Container[Position] = (),
    content: Callable[[Position], object] | None = None,
) -> Markup:
    """`content` gives plain text to stand in place of the symbols."""
    nodes = range(1, min(table.n, MOST_NODES) + 1)

    def piece(at: Position) -> Piece:
        cell = table.columns[at[1] - 1][at[0] - 1]
        if cell is None:
            return _words("∅", opacity=svg.FAINT)
        return cell_piece(cell) if content is None else _words(str(content(at)))

    state = partial(appearance.state, lost=lost, unawaited=unawaited)
    columns = []
    for subquery in appearance.shown_subqueries(table, MOST_CELLS // len(nodes), pass_on=True):
        pieces = [piece((node, subquery)) for node in nodes]
        widest = max(svg.width_of(str(subquery), SMALL), 36, *(piece.width for piece in pieces))
        columns.append(Column(subquery, 2 * round(widest / 2 + PADDING), pieces))

    bands, y, width = [], MARGIN, 0
    for band in _bands(columns):
        bands.append(svg.group(_band(band, table, nodes, state, marked), transform=f"translate({MARGIN} {y})"))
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
    x, drawn = 0.0, list[Markup]()
    for sign, factor, symbol in appearance.terms(cell, MOST_TERMS):
        if symbol is None:
            return Piece(x + 44, join(drawn, svg.text(x + 4, 0, "+ …", SIZE)))
        if sign:
            drawn.append(svg.text(x + 10, 0, sign, SIZE, "middle"))
            x += 20
        if factor:
            x += svg.width_of(factor, SIZE)
            drawn.append(svg.text(x, 0, factor, SIZE, "end"))
        piece = _symbol(symbol, x + 1)
        drawn.append(piece.drawn)
        x += piece.width + 2
    return Piece(x, join(drawn)) if cell else _words("0")


def _symbol(symbol: Symbol, x: float) -> Piece:
    width = svg.width_of(symbol.letter, SIZE) + svg.width_of(symbol.below + symbol.above, INDEX) + 8
    name = Markup('{}<tspan dy="4" font-size="{}">{}</tspan>').format(symbol.letter, INDEX, symbol.below)
    if symbol.above:
        name += Markup('<tspan dy="-10" font-size="{}">{}</tspan>').format(INDEX, symbol.above)
    weight = "bold" if appearance.style(symbol) in ("stripe", "pad") else None
    text = svg.text(x + width / 2, -2, name, SIZE, "middle", font_weight=weight)
    return Piece(width, join(backdrop(symbol, x, -12, width, 24), text))


def colour(symbol: Symbol) -> str:
    """It is empty for a symbol that has none."""
    hue = appearance.hue(symbol)
    return "" if hue is None else svg.HUES[hue]


def backdrop(symbol: Symbol, x: float, y: float, width: float, height: float) -> Markup:
    """The chip, oval or underline that shows a symbol's style, for a name that fills this box."""
    match appearance.style(symbol):
        case "stripe":
            return svg.box(x, y, width, height, 4, fill=colour(symbol), fill_opacity=0.42)
        case "other":
            return svg.box(x, y, width, height, 4, fill="none", stroke=colour(symbol), stroke_width=1.5)
        case "pad":
            return svg.box(x + 2, y + 0.9 * height, width - 4, height // 8, fill=colour(symbol))
        case "shared":
            return svg.box(x, y, width, height, height / 2, fill_opacity=0.2)
    return Markup()


def _words(text: str, **attributes: object) -> Piece:
    width = svg.width_of(text, SIZE)
    return Piece(width, svg.text(width / 2, 0, text, SIZE, "middle", **attributes))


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
    table: QueryTable,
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
    x, by_subquery = NAMES, {column.subquery: column for column in columns}
    for bracket in appearance.brackets(table.layer_titles, table.layers, list(by_subquery)):
        opens = x
        for subquery in bracket.shown:
            _, width, pieces = by_subquery[subquery]
            drawn.append(svg.line(x, BRACKET, x, bottom, **RULE))
            drawn.append(svg.text(x + width / 2, top - HEADING / 2, subquery, SMALL, "middle"))
            for node, piece in zip(nodes, pieces, strict=True):
                at = node, subquery
                drawn += _cell(x, top + ROW * (node - 1), width, piece, state(at), at in marked)
            x += width
        drawn += _bracket(bracket.title, opens, x, bottom)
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
