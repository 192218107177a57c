"""From the cells of a table to the vectors that are sent.

Only here are the client's two secrets used: the index f of the wanted file, and the values of the pads.
"""

import secrets
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np

from ..field import Randomness, Symbols
from . import outside, privacy
from .cells import Cell, Column, Symbol
from .planner import Plan, Progress
from .storage import Catalogue, Query
from .table import QueryTable

if TYPE_CHECKING:
    from .scheme import Scheme


@dataclass(frozen=True, eq=False)
class Pads(Mapping[Symbol, Symbols]):
    """The pads of one retrieval. Each is a vector of mα independent, uniform symbols.

    A subclass with other pads must also define the `rank_test` that is right for them. If it does not, the audit says
    that privacy is not proved.
    """

    catalogue: Catalogue = field(repr=False)
    drawn: Mapping[Symbol, Symbols] = field(default_factory=dict)

    def with_fresh(self, table: QueryTable, randomness: Randomness) -> Self:
        """These pads, and those that the table uses for the first time."""
        fresh = self.not_drawn(table)
        # A saved seed must always give the same pads, so this stays one draw, in the order of first use.
        width = self.catalogue.m * self.catalogue.alpha
        vectors = randomness.below(self.catalogue.code.gf.order, (len(fresh), width))
        return replace(self, drawn={**self.drawn, **dict(zip(fresh, vectors, strict=True))})

    def not_drawn(self, table: QueryTable) -> list[Symbol]:
        return [symbol for symbol in table.symbols if symbol.is_pad and symbol not in self.drawn]

    def queries(self, cells_of: Mapping[int, Sequence[Cell]], wanted: int) -> dict[int, Query]:
        """Each node's matrix Q_j, which has a row for each of its cells."""
        # Most cells go to many nodes, so each different cell is worked out once.
        row_of: dict[Cell, int] = {}
        rows = {node: [row_of.setdefault(cell, len(row_of)) for cell in cells] for node, cells in cells_of.items()}
        vectors = self.vectors(list(row_of), wanted)
        queries = {}
        for node in cells_of:
            matrix = vectors[rows[node]]
            matrix.flags.writeable = False
            queries[node] = Query(matrix)
        return queries

    def vectors(self, cells: Sequence[Cell], wanted: int) -> Symbols:
        """A row of mα symbols for each cell: the sum of its pads and its unit vectors."""
        gf, alpha = self.catalogue.code.gf, self.catalogue.alpha
        matrix = np.zeros((len(cells), self.catalogue.m * alpha), gf.dtype)
        units = []
        for row, cell in enumerate(cells):
            for coefficient, symbol in cell:
                if symbol.is_pad:
                    pad = self[symbol] if coefficient == 1 else gf.multiply(coefficient, self[symbol])
                    matrix[row] = gf.add(matrix[row], pad)
                elif symbol.is_stripe:
                    f, s = symbol.file or wanted, symbol.number or 1
                    units.append((row, (f - 1) * alpha + s - 1, coefficient))  # e_s is 1 at place (f − 1)α + s
        if units:
            rows, places, coefficients = np.array(units).T
            matrix[rows, places] = gf.add(matrix[rows, places], coefficients)
        return matrix

    @classmethod
    def upload(cls, table: QueryTable, alpha: int, sent: QueryTable) -> int:
        """The symbols that go up for the cells of `table` that are `sent`, divided by m."""
        return alpha * sent.cells_sent

    @classmethod
    def without_zero_pads(cls, table: QueryTable) -> QueryTable:
        """The table as the decoder reads it. A pad that is always zero adds no unknown. The paper has no such pad."""
        return table

    @classmethod
    def rank_test(cls, table: QueryTable) -> privacy.RankTest:
        """The test that decides whether such pads hide the wanted file in this table."""
        return privacy.rank_test

    def __getitem__(self, pad: Symbol) -> Symbols:
        return self.drawn[pad]

    def __iter__(self) -> Iterator[Symbol]:
        return iter(self.drawn)

    def __len__(self) -> int:
        return len(self.drawn)


@dataclass(frozen=True)
class Outgoing:
    """All that is sent in one layer, in symbols. The client turns it into queries, and the audit proves it private."""

    table: QueryTable  # over the code's field
    subqueries: range
    nodes: Sequence[int]  # each of these gets a request, with its cells in those subqueries
    reads: Mapping[int, int] = field(default_factory=dict)  # answers asked for, if not one for each cell

    @cached_property
    def cells_of(self) -> dict[int, list[Cell]]:
        columns = [self.table.columns[subquery - 1] for subquery in self.subqueries]
        return {j: [cell for column in columns if (cell := column[j - 1]) is not None] for j in self.nodes}


class Sender:
    """Draws the secrets of one retrieval, and builds the queries of each layer when that layer is due."""

    def __init__(self, scheme: "Scheme", catalogue: Catalogue, wanted: int, seed: int | None) -> None:
        self.wanted, self.seed = wanted, seed
        self.number = secrets.randbits(128)  # names this retrieval, for queries that need a name; the paper's do not
        self.randomness = Randomness(seed)
        self.plan = scheme.draw_plan(catalogue.m, wanted, self.randomness)
        self.pads = scheme.pad_type()(catalogue)

    @classmethod
    def outgoing(cls, scheme: "Scheme", plan: Plan, so_far: Progress, table: QueryTable) -> Outgoing:
        """What is sent next. A node that has been cut is sent nothing, even if the table has cells for it."""
        if scheme.awaited(so_far) == 0:
            return Outgoing(table, range(0), [])
        return Outgoing(table, table.layers[so_far.layers], so_far.to_ask(table))

    def queries(self, outgoing: Outgoing) -> dict[int, Query]:
        if outgoing.subqueries:
            outside.sizes.check_traffic(outgoing.table, self.pads)
            self.pads = self.pads.with_fresh(outgoing.table, self.randomness)
        queries = self.pads.queries(outgoing.cells_of, self.wanted)
        return outside.options.with_headers(queries, outgoing, self) or queries


def as_sent(table: QueryTable, layers: Iterable[Outgoing]) -> QueryTable:
    """The table without the cells that were never sent, or this very table if all were."""
    columns: list[Column] = [(None,) * table.n] * table.d
    for outgoing in layers:
        left_out = set(range(1, table.n + 1)).difference(outgoing.nodes)
        for subquery in outgoing.subqueries:
            column = list(table.columns[subquery - 1])
            for node in left_out:
                column[node - 1] = None
            columns[subquery - 1] = tuple(column)
    return table if tuple(columns) == table.columns else table.of_columns(table.n, columns, table.widths)
