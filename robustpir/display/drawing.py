"""The one HTML rendering of a query table, for cell outputs, widgets and exported pages alike."""

from collections.abc import Callable, Collection, Container
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from markupsafe import Markup

from ..core.cells import Cell, Position, Symbol
from ..core.table import QueryTable
from .markup import COLOURS, tag

MOST_CELLS = 900
MOST_ROWS = 40
MOST_TERMS = 8


class Note(NamedTuple):
    """What a widget says of a cell when it is pointed at, and which keys then light up."""

    text: str
    lights: Collection[str] = ()


def key(position: Position) -> str:
    return f"{position[0]}:{position[1]}"


def hue(symbol: Symbol) -> int:
    """Which of the palette's colours a pad or a wanted stripe has, in every drawing. A named file has just one."""
    if symbol.role == "stripe":
        return (ord(symbol.letter) - ord("a")) % COLOURS
    shift = ord(symbol.letter) - ord("u") + 2 if symbol.is_pad else -1
    return ((symbol.number or 0) + 2 * (symbol.second or 0) + 3 * (symbol.upper or 0) + shift) % COLOURS


def symbol_html(symbol: Symbol) -> Markup:
    below = tag("sub", symbol.below) if symbol.below else ""
    above = tag("sup", symbol.above) if symbol.above else ""
    if symbol.is_shared:
        return tag("span.shared", symbol.letter, below, above)
    if symbol.file and symbol.role:
        return tag(f"span.other.c{hue(symbol)}", symbol.letter, below, above)
    if symbol.file:
        return tag("span", symbol.letter, below, above)
    return tag(f"b.{'pad' if symbol.is_pad else 'stripe'}.c{hue(symbol)}", symbol.letter, below, above)


def by_file(cell: Cell) -> list[Cell]:
    """A sum of named files' stripes, in runs of one file each, so that cutting it short hides no file."""
    if any(symbol.role != "stripe" for _, symbol in cell):
        return [cell]
    return [Cell(run) for _, run in groupby(cell, key=lambda term: term.symbol.letter)]


@lru_cache(maxsize=4096)
def cell_html(cell: Cell) -> Markup:
    if len(cell) > MOST_TERMS and len(runs := by_file(cell)) in (2, 3, 4):
        return Markup(" + ").join(cell_html(Cell(run[:2])) + (" + …" if run[2:] else "") for run in runs)
    return Markup(Cell(cell[:MOST_TERMS]).written(symbol_html, " + ", " − ") + " + …" * (len(cell) > MOST_TERMS))


def shown_per_layer(table: QueryTable, most: int) -> int:
    room = most // min(table.n, MOST_ROWS)
    return table.d if table.d <= room else max(1, room // len(table.layers))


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
    """Lost cells are struck out, unless they are `unawaited`: those have a dotted frame, as their node did not fail.

    `content` replaces the symbols. A large table shows the subqueries in `keep`, and the start of each layer.
    """
    height = min(table.n, MOST_ROWS)
    share = shown_per_layer(table, most)
    shown = [sorted(sorted(layer, key=lambda s: s not in keep)[:share]) for layer in table.layers]
    brackets = [
        tag("th.layer", title, f" ({len(part)} of {len(layer):,})" * (len(part) < len(layer)), colspan=len(part))
        for title, part, layer in zip(table.layer_titles, shown, table.layers, strict=True)
    ]
    numbers = [
        tag("th.opens" if s == part[0] else "th", "⋯ " * (s != part[0] and s - 1 not in part), s, scope="col")
        for part in shown
        for s in part
    ]
    head = tag("thead", tag("tr", tag("th.corner"), brackets), tag("tr", tag("th", "subquery"), numbers))

    def entry(at: Position, opens: bool) -> str:
        classes = "rp-opens" * opens
        if (cell := table.columns[at[1] - 1][at[0] - 1]) is None:
            return f'<td class="{classes} rp-unsent">∅</td>'
        extra = ""
        if at in unawaited:
            classes, extra = f"{classes} rp-unawaited", ' title="not awaited"'
        elif at in lost:
            classes, extra = f"{classes} rp-lost", ' title="not answered"'
        if at in marked:
            classes += " rp-marked"
        inside = cell_html(cell) if content is None else Markup.escape(content(at))
        if note and (said := note(at)):
            extra += f' tabindex="-1" data-note="{Markup.escape(said.text)}" data-lights="{" ".join(said.lights)}"'
        return f'<td class="{classes}" data-key="{key(at)}"{extra}>{inside}</td>'

    rows = [
        tag(
            "tr",
            tag("th", f"node {node}", scope="row", data_key=f"node{node}"),
            Markup("".join(entry((node, s), s == part[0]) for part in shown for s in part)),
        )
        for node in range(1, height + 1)
    ]
    dense = ".dense" if len(numbers) > 10 or height > 9 else ""
    more = tag("p.faint", f"… and {table.n - height} more nodes") if table.n > height else ""
    return tag("div.scroll", tag(f"table.grid.queries{dense}", head, tag("tbody", rows)), more)
