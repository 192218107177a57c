"""From the text of the cells to their sums, so that symbols which are written differently never merge in silence."""

from collections import defaultdict
from collections.abc import Iterator
from string import ascii_lowercase
from typing import NamedTuple

from ...core import Cell, Position, Symbol, TableError, Term
from ..grammar import MISSING, parse_cell, uses_in
from ..normalize import undressed


class Spelling(NamedTuple):
    """One way to read the cells' symbols."""

    cells: dict[str, Cell | None]  # for each text
    fonts: str  # "same" or "distinct"
    notes: list[str]

    def of(self, texts: list[list[str]]) -> tuple[tuple[Cell | None, ...], ...]:
        return tuple(tuple(self.cells[text] if text else None for text in row) for row in texts)


def spellings(texts: list[list[str]], chosen: str | None) -> Iterator[Spelling]:
    """`texts` has a row for each node. A pad in two fonts gives two spellings, unless one font is plainly a slip."""
    cells = {text: parse_cell(text) for row in texts for text in row}
    fonts: dict[Symbol, set[str]] = defaultdict(set)
    for use in (use for text in cells for use in uses_in(text) if use.term.symbol.is_pad):
        fonts[use.term.symbol].add(use.font)
    mixed = {pad: sorted(found) for pad, found in fonts.items() if len(found) > 1}
    notes = _notes(list(cells))
    if not mixed:
        yield Spelling(cells, "same", notes)
        return
    pad, (one, other, *_) = next(iter(mixed.items()))
    if chosen != "distinct":
        yield Spelling(cells, "same", [*notes, f"{one or 'plain'} {pad} and {other} {pad} are one pad"])
    if chosen == "distinct" or (chosen is None and not _are_slips(texts, mixed)):
        letters = _new_letters(mixed, {pad.letter for pad in fonts})
        notes += [f"{font} {old} is a pad of its own, here called {new}" for (old, font), new in letters.items()]
        yield Spelling({text: _renamed(text, letters) for text in cells}, "distinct", notes)


def _are_slips(texts: list[list[str]], mixed: dict[Symbol, list[str]]) -> bool:
    """Whether each such pad keeps to one subquery, where one cell alone has the odd font.

    As a pad of its own, that one could never be cancelled. Two cells in all are too few to tell which is the odd one.
    """
    places: dict[Symbol, dict[str, list[Position]]] = {pad: defaultdict(list) for pad in mixed}
    for node, row in enumerate(texts):
        for subquery, text in enumerate(row):
            for use in uses_in(text):
                if use.term.symbol in mixed:
                    places[use.term.symbol][use.font].append((node, subquery))
    total = 0
    for by_font in places.values():
        everywhere = [at for found in by_font.values() for at in found]
        total += len(everywhere)
        if len({subquery for _, subquery in everywhere}) > 1 or len(set(everywhere)) < len(everywhere):
            return False
        if sum(len(found) > 1 for found in by_font.values()) > 1:
            return False
    return total > 2 * len(mixed)


def _new_letters(mixed: dict[Symbol, list[str]], taken: set[str]) -> dict[tuple[str, str], str]:
    """A free letter for each font of a letter but its first."""
    free = [letter for letter in "vwxyz" + ascii_lowercase[:21] if letter not in taken and letter != "e"]
    found = sorted({(pad.letter, font) for pad, fonts in mixed.items() for font in fonts})
    extra = [(letter, font) for letter, font in found if font != min(f for other, f in found if other == letter)]
    if len(extra) > len(free):
        raise TableError("pads differ in their font alone, and no letter is free for them: number them instead")
    return dict(zip(extra, free, strict=False))


def _renamed(text: str, letters: dict[tuple[str, str], str]) -> Cell | None:
    terms = []
    for use in uses_in(text):
        coefficient, symbol = use.term
        terms.append(Term(coefficient, symbol._replace(letter=letters.get((symbol.letter, use.font), symbol.letter))))
    return Cell(terms) or None


def _notes(texts: list[str]) -> list[str]:
    notes = []
    pads = [use for text in texts for use in uses_in(text) if use.term.symbol.is_pad]
    capitals = {use.term.symbol for use in pads if use.is_capital}
    if both := [use.term.symbol for use in pads if not use.is_capital and use.term.symbol in capitals]:
        notes.append(f"{str(both[0]).upper()} and {both[0]} are one pad")
    if any("⊕" in text or r"\oplus" in text for text in texts):
        notes.append("⊕ is the field's +")
    if any("color" in text for text in texts):
        notes.append("colours play no part")
    if missing := {undressed(text).text for text in texts if not uses_in(text)}.intersection(MISSING):
        notes.append(f"{min(missing)} is a cell that is not sent")
    return notes
