"""Random rows that all nodes know and the client does not. Added to the answers, they hide the other files."""

from ..checks import whole
from ..core import Cell, QueryTable, Symbol, Term
from .extended_query import Mask


def shared(number: int) -> Cell:
    """s_number: a random row that every node knows and the client does not. A node adds it to its answer.

    >>> import robustpir as rp
    >>> rp.pad(1) + rp.stripe(2) + shared(1)
    u1+e2+s1
    """
    return Cell([Term(1, Symbol("s", whole("a shared row's number", number), role="shared"))])


def shared_rows(table: QueryTable) -> list[Symbol]:
    return [symbol for symbol in table.symbols if symbol.is_shared]


def mask_of(cell: Cell) -> Mask:
    """The shared rows in a cell, as a node is told them."""
    return tuple(sorted((str(symbol), coefficient) for coefficient, symbol in cell if symbol.is_shared))


def without_shared(cell: Cell) -> Cell:
    """The query itself, for shared rows go into the answer."""
    return Cell(term for term in cell if not term.symbol.is_shared)
