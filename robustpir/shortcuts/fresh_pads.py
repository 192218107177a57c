"""Shortcuts for the proof by rank. They can only say "private": whatever they leave in doubt goes to that proof.

A pad is fresh in the subquery that first uses it. Cells whose fresh pads are independent make P block triangular,
which is the paper's own argument. Narrow pads count only if they cover all that their subquery touches: on any one
stripe, that subquery is then as it is with whole pads, or else zero.
"""

from collections.abc import Iterable
from functools import cached_property, lru_cache

import numpy as np

from ..core import Cell, Leak, Pads, Position, QueryTable, privacy
from ..field import Field, mds, rank
from ..options.narrow import Covers, NarrowPads, touched
from ..options.shared_rows import shared_rows, without_shared

FIRST_LOOK = 16  # cells for each node. Most leaks show early, so these are tried before all of them

Vector = tuple[int, ...]
Fresh = tuple[Vector | None, ...]
"""For each node that one subquery is sent to, the coefficients of its fresh pads."""


def find_leak(
    table: QueryTable, field: Field, coalitions: Iterable[frozenset[int]], size: int, pads: type[Pads]
) -> Leak | None:
    """As in the core, but the rank test sees only the cells in doubt. No coalition has more than `size` nodes."""
    if pads is not Pads and pads is not NarrowPads:  # we know nothing about other pads
        return privacy.find_leak(table, field, coalitions, pads.rank_test(table))
    if shared_rows(table):  # they go into the answers, and hide nothing from a node
        table = table.rewritten(without_shared)
    fresh_pads = FreshPads(table, field, NarrowPads.covers_in(table) if pads is NarrowPads else None)
    if fresh_pads.hide_from_any(size):
        return None
    test = pads.rank_test(table)
    for coalition in coalitions:
        cells = fresh_pads.cells_in_doubt(sorted(coalition))
        leak = privacy.rank_test(dict(cells[: FIRST_LOOK * len(coalition)]), field) or test(dict(cells), field)
        if leak:
            return leak
    return None


class FreshPads:
    def __init__(self, table: QueryTable, field: Field, covers: Covers | None = None) -> None:
        self._table, self._field = table, field
        self._too_narrow = set() if covers is None else _too_narrow(table, covers)

    def hide_from_any(self, size: int) -> bool:
        """Whether, in every subquery, the fresh pads of any `size` cells are seen to be independent."""
        if self._too_narrow:
            return False
        if size == 1 and self._every_cell_starts_with_one():
            return True
        return all(_any_are_independent(self._field, fresh, size) for fresh in set(self._fresh))

    def cells_in_doubt(self, nodes: list[int]) -> list[tuple[Position, Cell]]:
        """From the last subquery back: cells under independent pads that no remaining cell uses are in no leak."""
        in_doubt: list[tuple[Position, Cell]] = []
        used_later: set[int] = set()  # the subqueries whose pads stand in a cell in doubt
        for subquery in range(self._table.d, 0, -1):
            fresh, column = self._fresh[subquery - 1], self._table.columns[subquery - 1]
            seen = tuple(vector for node in nodes if (vector := fresh[node - 1]) is not None)
            if subquery in used_later or subquery in self._too_narrow or not _are_independent(self._field, seen):
                for node in reversed(nodes):
                    cell = column[node - 1]
                    if cell:
                        in_doubt.append(((node, subquery), cell))
                        used_later.update(self._table.first_use[symbol] for _, symbol in cell)
        return in_doubt[::-1]

    def _every_cell_starts_with_one(self) -> bool:
        first_use, variety = self._table.first_use, self._table.distinct_by_subquery
        return all(first_use[cell[0].symbol] == subquery for subquery, cells in enumerate(variety, 1) for cell in cells)

    @cached_property
    def _fresh(self) -> list[Fresh]:
        first_use, by_subquery = self._table.first_use, []
        for subquery, cells in enumerate(self._table.distinct_by_subquery, 1):
            fresh = {cell: {symbol: c for c, symbol in cell if first_use[symbol] == subquery} for cell in cells}
            pads = dict.fromkeys(symbol for terms in fresh.values() for symbol in terms)
            vectors: dict[Cell | None, Vector] = {
                cell: tuple([terms.get(pad, 0) for pad in pads]) for cell, terms in fresh.items()
            }
            by_subquery.append(tuple(map(vectors.get, self._table.columns[subquery - 1])))
        return by_subquery


def _too_narrow(table: QueryTable, covers: Covers) -> set[int]:
    """The subqueries that touch a stripe which one of their fresh pads does not cover."""
    stripes = [touched(cells, covers) for cells in table.distinct_by_subquery]
    return {table.first_use[pad] for pad, cover in covers.items() if not stripes[table.first_use[pad] - 1] <= cover}


@lru_cache(maxsize=4096)
def _any_are_independent(field: Field, fresh: Fresh, size: int) -> bool:
    """Any `size` columns of a Reed–Solomon generator with that many rows are."""
    vectors = [vector for vector in fresh if vector is not None]
    if size == 1 or not vectors:
        return all(map(any, vectors))
    return size <= len(vectors[0]) <= len(vectors) and bool(mds.evaluation_points(field, np.array(vectors).T))


@lru_cache(maxsize=2**16)
def _are_independent(field: Field, vectors: tuple[Vector, ...]) -> bool:
    return not vectors or rank(field, np.array(vectors, field.dtype)) == len(vectors)
