"""The one HTML rendering of a query table, for cell outputs, widgets and exported pages alike."""

from collections.abc import Callable, Collection, Container
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from markupsafe import Markup

from ..core import Cell, Position, QueryTable, Symbol
from . import appearance
from .markup import tag

MOST_CELLS = 900
MOST_ROWS = 40
MOST_TERMS = 8
TITLES = {"lost": "not answered", "unawaited": "not awaited"}


class Note(NamedTuple):
    """What a widget says of a cell when it is pointed at, and which keys then light up."""

    text: str
    lights: Collection[str] = ()


def key(position: Position) -> str:
    return f"{position[0]}:{position[1]}"


def symbol_html(symbol: Symbol) -> Markup:
    style, hue = appearance.style(symbol), appearance.hue(symbol)
    element = {"stripe": "b.stripe", "pad": "b.pad", "plain": "span"}.get(style, f"span.{style}")
    below = tag("sub", symbol.below) if symbol.below else ""
    above = tag("sup", symbol.above) if symbol.above else ""
    return tag(element if hue is None else f"{element}.c{hue}", symbol.letter, below, above)


@lru_cache(maxsize=4096)
def cell_html(cell: Cell) -> Markup:
    terms = appearance.terms(cell, MOST_TERMS)
    if len(cell) > MOST_TERMS and 2 <= len(appearance.by_file(cell)) <= 4:
        terms = appearance.terms(cell, 2, of_each_file=True)
    return Markup(appearance.written(terms, symbol_html))


def shown_per_layer(table: QueryTable, most: int) -> int:
    return appearance.equal_share(table, most // min(table.n, MOST_ROWS))


def draw(
    table: QueryTable,
    *,
    lost: Container[Position] = (),
    unawaited: Container[Position] = (),
    marked: Container[Position] = (),
    keep: Container[int] = (),
    most: int = MOST_CELLS,
    content: Callable[[Position], object] | None = None,
    note: Callable[[Position], Note | None] | None = None,
) -> Markup:
    """`content` replaces the symbols. A large table shows the subqueries in `keep`, and the start of each layer."""
    height = min(table.n, MOST_ROWS)
    shown = appearance.shown_subqueries(table, most // height, keep)
    brackets = appearance.brackets(table.layer_titles, table.layers, shown)
    openings = {bracket.shown[0] for bracket in brackets}

    def entry(at: Position) -> Markup:
        classes, extra = "rp-opens" if at[1] in openings else "", ""
        if (cell := table.columns[at[1] - 1][at[0] - 1]) is None:
            return Markup(f'<td class="{classes} rp-unsent">∅</td>')
        if state := appearance.state(at, lost, unawaited):
            classes, extra = f"{classes} rp-{state}", f' title="{TITLES[state]}"'
        if at in marked:
            classes += " rp-marked"
        inside = cell_html(cell) if content is None else Markup.escape(content(at))
        if note and (said := note(at)):
            extra += f' tabindex="-1" data-note="{Markup.escape(said.text)}" data-lights="{" ".join(said.lights)}"'
        return Markup(f'<td class="{classes}" data-key="{key(at)}"{extra}>{inside}</td>')

    rows = []
    for node in range(1, height + 1):
        heading = tag("th", f"node {node}", scope="row", data_key=f"node{node}")
        rows.append(tag("tr", heading, [entry((node, subquery)) for subquery in shown]))
    dense = ".dense" if len(shown) > 10 or height > 9 else ""
    more = tag("p.faint", f"… and {table.n - height} more nodes") if table.n > height else ""
    return tag("div.scroll", tag(f"table.grid.queries{dense}", _head(brackets), tag("tbody", rows)), more)


def _head(brackets: list[appearance.LayerBracket]) -> Markup:
    titles, numbers = [tag("th.corner")], [tag("th", "subquery")]
    for title, shown, total in brackets:
        cut = f" ({len(shown)} of {total:,})" if len(shown) < total else ""
        titles.append(tag("th.layer", title, cut, colspan=len(shown)))
        numbers.append(tag("th.opens", shown[0], scope="col"))
        numbers += [tag("th", "⋯ " if s > before + 1 else "", s, scope="col") for before, s in pairwise(shown)]
    return tag("thead", tag("tr", titles), tag("tr", numbers))
