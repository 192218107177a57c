"""Giving letters a meaning other than "pad": a file, a row that the nodes share, or an abbreviation."""

from collections.abc import Mapping

from ..core import Cell, Symbol, TableError, Term, in_field
from ..field import Field


def with_files(cell: Cell, letters: str, written_for: int = 1) -> Cell:
    """Read `letters` as files, in a cell written for wanting that file. The result is for wanting the first.

    Unless it is one of the letters, e is still the wanted file.
    """
    terms = []
    for coefficient, symbol in cell:
        if symbol.role is None and symbol.letter in letters:
            if symbol.number == 0:
                remedy = "if it means zero, leave it out, and if it is the first stripe, add 1 to every stripe's number"
                raise TableError(f"{symbol} is no stripe, because stripes count from 1: {remedy}")
            if symbol.second is not None or symbol.upper is not None:
                raise TableError(
                    f"{symbol} is no stripe: those of file {symbol.letter} are {symbol.letter}1, {symbol.letter}2, …"
                )
            file = _swapped(letters.index(symbol.letter) + 1, written_for)
            symbol = _stripe_of(file, symbol, letters, wanted=1)
        elif symbol.role is None and symbol.is_wanted:
            symbol = _stripe_of(1, symbol, letters, wanted=1)
        terms.append(Term(coefficient, symbol))
    return Cell(terms)


def for_wanting(cell: Cell, letters: str, wanted: int) -> Cell:
    """A cell for wanting the first file, with the first letter and the wanted one swapped."""
    terms = []
    for coefficient, symbol in cell:
        if symbol.is_stripe:
            symbol = _stripe_of(_swapped(symbol.file or 1, wanted), symbol, letters, wanted)
        terms.append(Term(coefficient, symbol))
    return Cell(terms)


def with_shared(cell: Cell, letters: str) -> Cell:
    """Read `letters` as rows that the nodes share."""
    return Cell(Term(c, s._replace(role="shared") if s.letter in letters else s) for c, s in cell)


def substituted(cell: Cell, sums: Mapping[Symbol, Cell], field: Field) -> Cell:
    """The cell with each symbol in `sums` replaced by its sum, which is over `field`."""
    if not any(symbol in sums for _, symbol in cell):
        return cell
    terms: list[Term] = []
    for factor, symbol in in_field(cell, field):
        inner = sums.get(symbol, Cell([Term(1, symbol)]))
        if factor == 1:
            terms.extend(inner)
        else:
            products = field.multiply([term.coefficient for term in inner], factor).tolist() if inner else []
            terms += [Term(product, term.symbol) for product, term in zip(products, inner, strict=True)]
    return in_field(Cell(terms), field)


def _swapped(file: int, other: int) -> int:
    return {1: other, other: 1}.get(file, file)


def _stripe_of(file: int, like: Symbol, letters: str, wanted: int) -> Symbol:
    return Symbol(letters[file - 1], like.number or 1, None if file == wanted else file, role="stripe")
