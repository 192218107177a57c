"""A query matrix that is zero outside a few stripes, and its product with a shard."""

import reprlib
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from numpy.typing import DTypeLike

from ..field import Field, Symbols, matmul
from ..field.product import expect


@dataclass(frozen=True, eq=False)
class NarrowMatrix:
    """A d×mα matrix without its zeros. Row i touches `stripes[i]` alone, and has m symbols for each: one for each file.

    >>> np.asarray(NarrowMatrix(alpha=3, stripes=((1,), (2, 3)), symbols=np.array([[1, 2], [3, 4], [5, 6]])))
    array([[1, 0, 0, 2, 0, 0],
           [0, 3, 5, 0, 4, 6]])
    """

    alpha: int
    stripes: tuple[tuple[int, ...], ...]
    symbols: Symbols  # a line of m for each entry of `stripes`, row after row

    @property
    def shape(self) -> tuple[int, int]:
        return len(self), self.symbols.shape[1] * self.alpha

    @property
    def size(self) -> int:
        """The symbols that are sent."""
        return self.symbols.size

    def __len__(self) -> int:
        return len(self.stripes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NarrowMatrix):
            return NotImplemented
        same_places = (self.alpha, self.stripes) == (other.alpha, other.stripes)
        return same_places and np.array_equal(self.symbols, other.symbols)

    def __getitem__(self, rows: slice) -> "NarrowMatrix":
        """Some neighbouring rows."""
        first = sum(map(len, self.stripes[: rows.start or 0]))
        count = sum(map(len, self.stripes[rows]))
        return NarrowMatrix(self.alpha, self.stripes[rows], self.symbols[first : first + count])

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Symbols:
        dense = np.zeros((len(self), self.symbols.shape[1], self.alpha), dtype or self.symbols.dtype)
        rows = [row for row, stripes in enumerate(self.stripes) for _ in stripes]
        dense[rows, :, [stripe - 1 for stripe in chain(*self.stripes)]] = self.symbols
        return dense.reshape(self.shape)

    def checked(self, field: Field) -> "NarrowMatrix":
        """The same in the field's own integer type, or an error if it was damaged on its way."""
        symbols, stripes = field.symbols("the query matrix", self.symbols), list(chain(*self.stripes))
        fits = symbols.ndim == 2 and len(symbols) == len(stripes)
        repeats = any(len(set(row)) < len(row) for row in self.stripes)
        if not fits or repeats or not set(stripes) <= set(range(1, self.alpha + 1)):
            raise ValueError(
                f"each row of a narrow query names different stripes from 1 to {self.alpha}, with a line of symbols "
                f"for each, but this has the stripes {reprlib.repr(self.stripes)} and symbols of shape "
                f"{symbols.shape}: pass it on as the client made it"
            )
        return replace(self, symbols=symbols)

    def times(self, field: Field, shard: Symbols) -> Symbols:
        """Q·W, a stripe at a time. The shard's rows of that stripe are read once, for all the queries that touch it."""
        if self.shape[1] != len(shard):
            raise ValueError(f"these queries are for a shard of {self.shape[1]} rows, and this one has {len(shard)}")
        expect(field, self.size * shard.shape[1])
        row_of = [row for row, stripes in enumerate(self.stripes) for _ in stripes]
        lines_on = defaultdict(list)
        for line, stripe in enumerate(chain(*self.stripes)):
            lines_on[stripe].append(line)
        answers = np.zeros((len(self), shard.shape[1]), field.dtype)
        for stripe, lines in lines_on.items():
            rows, stored = [row_of[line] for line in lines], shard[stripe - 1 :: self.alpha]
            if len(rows) == 1 and len(self.stripes[rows[0]]) == 1:  # a whole answer, with nothing to gather or add
                matmul(field, self.symbols[lines[0], None], stored, out=answers[rows[0], None])
            else:
                answers[rows] = field.add(answers[rows], matmul(field, self.symbols[lines], stored))
        return answers
