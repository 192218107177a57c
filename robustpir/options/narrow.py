"""Narrow pads. Each is uniform on the rows of the stripes that it covers, in every file, and zero on all the others.

Only the table decides what a pad covers, so the rows that a node is sent say nothing of the wanted file.

A pad's symbols on different stripes are independent. So the rank test is also made for each stripe s by itself, with
P cut down to the pads that cover s, and E to the column of e_s.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import chain
from typing import Self

import numpy as np

from ..core import Cell, Leak, Pads, Position, Query, QueryTable, Run, Scheme, Symbol, Term
from ..core.privacy import RankTest, rank_test
from ..field import Field, Randomness, Symbols
from .extended_query import ExtendedQuery
from .narrow_matrix import NarrowMatrix

Covers = Mapping[Symbol, frozenset[int]]
"""For each pad, the stripes that it covers."""


@dataclass(frozen=True, eq=False)
class NarrowPads(Pads):
    """Only what a pad covers is `drawn`: a line of m symbols for each stripe."""

    covers: Covers = field(default_factory=dict)

    @classmethod
    def covers_in(cls, table: QueryTable) -> Covers:
        """A pad covers what the subquery that first uses it touches. A later subquery cannot change that, for by
        then the pad may have been sent.

        >>> table = QueryTable.parse("u1 | u2 | u3 \\n u1+e1 | u2+e2 | u3+u1+e3")
        >>> {str(pad): sorted(stripes) for pad, stripes in NarrowPads.covers_in(table).items()}
        {'u1': [1], 'u2': [2], 'u3': [1, 3]}
        """
        covers: dict[Symbol, frozenset[int]] = {}
        for cells in table.distinct_by_subquery:
            stripes = touched(cells, covers)
            for _, symbol in chain(*cells):
                if symbol.is_pad:
                    covers.setdefault(symbol, stripes)
        return covers

    def with_fresh(self, table: QueryTable, randomness: Randomness) -> Self:
        # A saved seed relies on this order: pad after pad, then stripe after stripe, then file after file.
        covers, fresh, drawn = self.covers_in(table), self.not_drawn(table), dict(self.drawn)
        count = sum(len(covers[pad]) for pad in fresh)
        lines = randomness.below(self.catalogue.code.gf.order, (count, self.catalogue.m))
        for pad in fresh:
            drawn[pad], lines = lines[: len(covers[pad])], lines[len(covers[pad]) :]
        return replace(self, drawn=drawn, covers={**covers, **self.covers})

    def queries(self, cells_of: Mapping[int, Sequence[Cell]], wanted: int) -> dict[int, Query]:
        row_of = cache(partial(self._row, wanted))
        queries: dict[int, Query] = {}
        for node, cells in cells_of.items():
            rows = [row_of(cell) for cell in cells]
            no_lines = np.empty((0, self.catalogue.m), self.catalogue.code.gf.dtype)
            symbols = np.concatenate([no_lines] + [lines for _, lines in rows])
            symbols.flags.writeable = False
            stripes = tuple(stripes for stripes, _ in rows)
            queries[node] = ExtendedQuery(NarrowMatrix(self.catalogue.alpha, stripes, symbols))
        return queries

    def _row(self, wanted: int, cell: Cell) -> tuple[tuple[int, ...], Symbols]:
        """The stripes that a cell touches, and the m symbols of its vector on each."""
        gf, stripes = self.catalogue.code.gf, tuple(sorted(touched([cell], self.covers)))
        line_of = {stripe: line for line, stripe in enumerate(stripes)}
        lines = np.zeros((len(stripes), self.catalogue.m), gf.dtype)
        for coefficient, symbol in cell:
            if symbol.is_pad:
                covered = [line_of[stripe] for stripe in sorted(self.covers[symbol])]
                pad = self.drawn[symbol] if coefficient == 1 else gf.multiply(coefficient, self.drawn[symbol])
                lines[covered] = gf.add(lines[covered], pad)
            elif symbol.is_stripe:
                entry = line_of[symbol.number or 1], (symbol.file or wanted) - 1
                lines[entry] = gf.add(lines[entry], coefficient)
        return stripes, lines

    @classmethod
    def upload(cls, table: QueryTable, alpha: int, sent: QueryTable) -> int:
        covers, copies = cls.covers_in(table), Counter(chain(*sent.columns))
        return sum(count * len(touched([cell], covers)) for cell, count in copies.items() if cell)

    @classmethod
    def without_zero_pads(cls, table: QueryTable) -> QueryTable:
        zero = {pad for pad, stripes in cls.covers_in(table).items() if not stripes}
        return table.rewritten(lambda cell: Cell(term for term in cell if term.symbol not in zero)) if zero else table

    @classmethod
    def rank_test(cls, table: QueryTable) -> RankTest:
        return partial(_rank_test_by_stripe, cls.covers_in(table))

    def __getitem__(self, pad: Symbol) -> Symbols:
        by_file = np.zeros((self.catalogue.m, self.catalogue.alpha), self.drawn[pad].dtype)
        by_file[:, [stripe - 1 for stripe in sorted(self.covers[pad])]] = self.drawn[pad].T
        return by_file.ravel()


def covers_of(scheme: Scheme, table: QueryTable) -> Covers | None:
    """None if the scheme's pads are not narrow. `table` is over the code's field."""
    pads = scheme.pad_type()
    return pads.covers_in(table) if issubclass(pads, NarrowPads) else None


def touched(cells: Iterable[Cell], covers: Covers) -> frozenset[int]:
    """The stripes that these cells ask for, and those under their pads. A node is sent just these rows of a cell."""
    stripes: set[int] = set()
    for symbol in {symbol for cell in cells for _, symbol in cell}:
        if symbol.is_stripe:
            stripes.add(symbol.number or 1)
        else:
            stripes.update(covers.get(symbol, ()))
    return frozenset(stripes)


def _rank_test_by_stripe(covers: Covers, seen: Mapping[Position, Cell], field: Field) -> Leak | None:
    leak = rank_test(seen, field)
    if leak:
        return leak
    terms_on: dict[int, dict[Position, list[Term]]] = defaultdict(lambda: defaultdict(list))
    for at, cell in seen.items():
        for term in cell:
            stripes = covers[term.symbol] if term.symbol.is_pad else [term.symbol.number or 1]
            for stripe in stripes:
                terms_on[stripe][at].append(term)
    for stripe in sorted(terms_on):
        leak = rank_test({at: Cell(terms) for at, terms in terms_on[stripe].items()}, field)
        if leak:
            return StripeLeak(leak.weights, leak.reveals, stripe)
    return None


class StripeLeak(Leak):
    """The pads cancel only on the rows of one stripe, so the nodes look only at those."""

    def combine(self, run: Run) -> Symbols:
        total = super().combine(run)
        total[np.arange(len(total)) % run.catalogue.alpha + 1 != self.stripe] = 0
        return total

    def to_dict(self) -> dict[str, object]:
        return super().to_dict() | {"stripe": self.stripe}

    def __str__(self) -> str:
        where = f"on the rows of stripe {self.stripe}, for the narrow pads that are left do not cover it"
        return f"{super().__str__()} {where}"
