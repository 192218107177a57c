"""What all drawings of a query table agree on. `drawing` turns it into HTML; `picture` and the scene, into SVG."""

from collections.abc import Callable, Container, Iterable, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from ..core import Cell, Position, QueryTable, Symbol
from .markup import COLOURS, SUPERSCRIPTS, subscript


def style(symbol: Symbol) -> Literal["stripe", "other", "plain", "pad", "shared"]:
    """A stripe of the wanted file is a filled chip. That of another file is an outlined chip if the files are named,
    and plain if not. A pad is underlined, and a shared row lies on a grey oval.
    """
    if symbol.is_shared:
        return "shared"
    if symbol.file:
        return "other" if symbol.role else "plain"
    return "pad" if symbol.is_pad else "stripe"


def hue(symbol: Symbol) -> int | None:
    """Which of the palette's colours a symbol has, if any. All the stripes of a named file have the same."""
    if style(symbol) in ("plain", "shared"):
        return None
    if symbol.role == "stripe":
        return (ord(symbol.letter) - ord("a")) % COLOURS
    shift = ord(symbol.letter) - ord("u") + 2 if symbol.is_pad else -1
    return ((symbol.number or 0) + 2 * (symbol.second or 0) + 3 * (symbol.upper or 0) + shift) % COLOURS


def name(symbol: Symbol) -> str:
    """u₃, e₁, or e₁⁽²⁾ for a stripe of file 2 that is not the wanted one."""
    return symbol.letter + subscript(symbol.below) + symbol.above.translate(SUPERSCRIPTS)


class ShownTerm(NamedTuple):
    sign: str
    factor: str
    symbol: Symbol | None  # None stands for the terms that are left out


def by_file(cell: Cell) -> list[Cell]:
    """A sum of named files' stripes, in runs of one file each."""
    if any(symbol.role != "stripe" for _, symbol in cell):
        return [cell]
    return [Cell(run) for _, run in groupby(cell, key=lambda term: term.symbol.letter)]


def terms(cell: Cell, most: int | None = None, *, of_each_file: bool = False) -> list[ShownTerm]:
    """The first terms of a cell. If they are taken from each file, cutting the cell short hides no file."""
    shown: list[ShownTerm] = []
    for run in by_file(cell) if of_each_file else [cell]:
        for coefficient, symbol in run[:most]:
            plus = "+" if shown else ""
            factor = "" if abs(coefficient) == 1 else str(abs(coefficient))
            shown.append(ShownTerm("−" if coefficient < 0 else plus, factor, symbol))
        if most and len(run) > most:
            shown.append(ShownTerm("+", "…", None))
    return shown


def written(shown: Iterable[ShownTerm], name: Callable[[Symbol], str] = name) -> str:
    text = ""
    for sign, factor, symbol in shown:
        text += f" {sign} " if text else sign
        text += f"{factor}{name(symbol)}" if symbol else factor
    return text


def state(at: Position, lost: Container[Position], unawaited: Container[Position]) -> str:
    """Lost cells are struck out, unless they are `unawaited`: those have a dotted frame, as their node did not fail."""
    if at in unawaited:
        return "unawaited"
    return "lost" if at in lost else ""


def equal_share(table: QueryTable, room: int) -> int:
    """How many subqueries of each layer are shown, where there is `room` for so many in all."""
    return table.d if table.d <= room else max(1, room // len(table.layers))


def shown_subqueries(table: QueryTable, room: int, keep: Container[int] = (), *, pass_on: bool = False) -> list[int]:
    """Those in `keep`, and the start of each layer. With `pass_on`, a short layer leaves its room to longer ones."""
    shown: list[int] = []
    for done, layer in enumerate(sorted(table.layers, key=len)):
        share = (room - len(shown)) // (len(table.layers) - done) if pass_on else equal_share(table, room)
        shown += sorted(layer, key=lambda subquery: subquery not in keep)[:share]
    return sorted(shown)


class LayerBracket(NamedTuple):
    title: str
    shown: list[int]
    total: int  # the layer's subqueries, shown or not


def brackets(titles: Iterable[str], layers: Iterable[range], shown: Sequence[int]) -> list[LayerBracket]:
    """One for each layer that has a subquery among those `shown`."""
    found = []
    for title, layer in zip(titles, layers, strict=True):
        if part := [subquery for subquery in shown if subquery in layer]:
            found.append(LayerBracket(title, part, len(layer)))
    return found
