"""One entry of a query table, such as u3 + e1. It stands for a vector of mα symbols.

A pad u_s is a uniformly random vector. A stripe e_s is the paper's unit vector e_{(f−1)α+s}, which selects stripe s of
the wanted file f. A cell holds only these names, so it is the same whichever file is wanted.
"""

import operator
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, Literal, NamedTuple, SupportsIndex

from ..checks import whole
from ..field import Field

Position = tuple[int, int]
"""(node, subquery)"""


class TableError(ValueError):
    """A query table cannot be read, or does not fit the code.

    >>> import robustpir as rp
    >>> rp.audit("u \\n u+7e1", rp.Code.replication(2, field=5))
    Traceback (most recent call last):
    robustpir.core.cells.TableError: row 2, column 1: the coefficient 7 in u+7e1 is outside GF(5): use 0 to 4
    """


class Symbol(NamedTuple):
    """The letter e is a stripe of the wanted file, and every other letter is a pad. The paper needs no more.

    Other tables can name a stripe of another `file`, or give a letter another `role`: the stripes of one file, as in
    a3 + b2, or a random row that all nodes know and add to their answers.
    """

    letter: str
    number: int | None = None
    file: int | None = None
    second: int | None = None  # the 2 of a pad u_{1,2}
    upper: int | None = None  # the 2 of a pad u_1^{(2)}
    role: Literal["stripe", "shared"] | None = None

    @property
    def is_stripe(self) -> bool:
        return self.letter == "e" or self.role == "stripe"

    @property
    def is_wanted(self) -> bool:
        return self.is_stripe and self.file is None

    @property
    def is_shared(self) -> bool:
        return self.role == "shared"

    @property
    def is_pad(self) -> bool:
        return self.letter != "e" and self.role is None

    @property
    def below(self) -> str:
        """The subscript as it is drawn, such as "3" or "1,2"."""
        return ",".join(str(index) for index in (self.number, self.second) if index is not None)

    @property
    def above(self) -> str:
        """The superscript as it is drawn, such as "(2)"."""
        index = self.upper if self.role else self.file or self.upper
        return "" if index is None else f"({index})"

    def __str__(self) -> str:
        name = self.letter + (self.below if self.second is None else f"_{{{self.below}}}")
        if self.file and not self.role:
            return f"{name}(file {self.file})"
        return f"{name}^{self.above}" if self.above else name


class Term(NamedTuple):
    coefficient: int  # a field element in galois's numbering; a minus sign negates it in the field
    symbol: Symbol


class Cell(tuple[Term, ...]):
    """A sum of terms, kept as written, because a table has no field until it meets a code.

    >>> pad(3) + 2 * pad(letter="v") - stripe(1)
    u3+2v-e1
    """

    __slots__ = ()
    __array_ufunc__ = None  # numpy's and galois's numbers then leave multiplying to this class

    @classmethod
    def combination(cls, coefficients: Iterable[int], symbols: Iterable[Symbol]) -> "Cell":
        """Each symbol times its coefficient, without the terms that are zero."""
        return cls(Term(c, symbol) for c, symbol in zip(coefficients, symbols, strict=True) if c)

    def __add__(self, other: Any) -> "Cell":
        if not isinstance(other, Cell):
            raise TypeError(f"only cells can be added to {self}, such as rp.pad(1) or rp.stripe(1), not {other!r}")
        return Cell((*self, *other))

    def __neg__(self) -> "Cell":
        return Cell(Term(-coefficient, symbol) for coefficient, symbol in self)

    def __sub__(self, other: "Cell") -> "Cell":
        return self + -other

    def __radd__(self, other: Any) -> "Cell":
        return self if other == 0 else self + other  # for sum()

    def __mul__(self, factor: SupportsIndex) -> "Cell":
        try:
            coefficient = operator.index(factor)
        except TypeError:
            raise TypeError(f"a coefficient is a whole number or one field element, not {factor!r}") from None
        if any(abs(sign) != 1 for sign, _ in self):
            raise ValueError(f"{factor}·({self}) depends on the field: multiply with code.field, and scale each term")
        return Cell(Term(coefficient * sign, symbol) for sign, symbol in self)

    __rmul__ = __mul__

    def written(self, name: Callable[[Symbol], str] = str, plus: str = "+", minus: str = "-") -> str:
        text = ""
        for coefficient, symbol in self:
            if text:
                text += minus if coefficient < 0 else plus
            elif coefficient < 0:
                text += minus.strip()
            if abs(coefficient) != 1:
                text += str(abs(coefficient))
            text = f"{text}{name(symbol)}"
        return text

    def __repr__(self) -> str:
        return self.written()


Column = tuple[Cell | None, ...]
"""One subquery: what each node is sent, or None."""


def pad(number: int | None = None, letter: str = "u") -> Cell:
    """The pad u_number: a uniform vector, drawn afresh for every retrieval.

    >>> pad(1) + 2 * pad(1, letter="v")
    u1+2v1
    """
    if letter not in set("abcdfghijklmnopqrstuvwxyz"):
        raise ValueError(f"a pad's letter is one of a to z but e, which names stripes, not {letter!r}")
    return Cell([Term(1, Symbol(letter, None if number is None else whole("a pad's number", number)))])


def stripe(number: int) -> Cell:
    """e_number: the unit vector that selects that stripe of the wanted file.

    >>> pad(3) + stripe(1)
    u3+e1
    """
    return Cell([Term(1, Symbol("e", whole("a stripe's number (stripes count from 1)", number, 1)))])


@lru_cache(maxsize=2**16)
def in_field(cell: Cell, field: Field) -> Cell:
    """The same cell with each symbol once, and every coefficient a non-zero element of `field`."""
    totals: dict[Symbol, int] = {}
    for coefficient, symbol in cell:
        if abs(coefficient) >= field.order:
            raise TableError(
                f"the coefficient {abs(coefficient)} in {cell} is outside {field}: use 0 to {field.order - 1}"
            )
        value = coefficient if coefficient >= 0 else int(field.negate(-coefficient))
        totals[symbol] = int(field.add(totals[symbol], value)) if symbol in totals else value
    exact = Cell(Term(value, symbol) for symbol, value in totals.items() if value)
    return cell if exact == cell else exact  # the very same object is quicker to compare


def signed(field: Field, value: int) -> int:
    """A coefficient as people write it: the field's −1 with a minus sign."""
    is_minus_one = field.characteristic > 2 and value == field.characteristic - 1
    return -1 if is_minus_one else value
