"""The numbers of a run, cell by cell, as someone works them out who also sees the shards and knows which nodes lie."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..core import Cell, Leak, Position, Run, Store, in_field
from ..field import Symbols, matmul
from ..options.liars import parity_checks, redundant
from ..options.narrow import NarrowPads, touched
from ..proofs.privacy import find_leaks
from ..traffic import row_sizes


@dataclass(frozen=True)
class RunNumbers:
    """Where a stripe is many symbols long, each number is that of its first symbol. A run alone has no `store`."""

    run: Run
    store: Store | None
    lying: frozenset[int]

    @cached_property
    def queries(self) -> dict[Position, Symbols]:
        return queries_by_cell(self.run)

    @cached_property
    def answers(self) -> dict[Position, Symbols]:
        return self.run.answers()

    def upload(self, subqueries: int) -> int:
        """The symbols that went out in the first so many subqueries."""
        return sum(size for (_, s), size in self._sizes.items() if s <= subqueries)

    def download(self, subqueries: int) -> int:
        return sum(len(answer) for (_, s), answer in self.answers.items() if s <= subqueries)

    @cached_property
    def _sizes(self) -> dict[Position, int]:
        sizes: dict[Position, int] = {}
        for node in range(1, self.run.table.n + 1):
            rows = [size for layer in self.run.sent if node in layer for size in row_sizes(layer[node])]
            sizes.update(zip([(node, s) for s in self.run.sent_table.sent_to(node)], rows, strict=True))
        return sizes

    def shard(self, node: int) -> list[int]:
        return self.store.shards.plain(node)[:, 0].tolist() if self.store else []

    def products(self, left: Sequence[int], right: Sequence[int]) -> list[int]:
        """Entry by entry, in the code's field."""
        products: list[int] = self.run.catalogue.code.gf.multiply(np.array(left), np.array(right)).tolist()
        return products

    def weighted_sum(self, weights: Sequence[int] | Symbols, values: Sequence[int]) -> int:
        field = self.run.catalogue.code.gf
        return int(matmul(field, np.array([weights], field.dtype), np.array([values], field.dtype).T)[0, 0])

    def product(self, at: Position) -> int | None:
        """The query times the node's shard."""
        return self.weighted_sum(self.queries[at], self.shard(at[0])) if self.store else None

    def mask(self, at: Position) -> Cell:
        """The shared rows that a node adds to this answer."""
        return Cell(term for term in self.run.table[at] or () if term.symbol.is_shared)

    def mask_value(self, at: Position) -> int | None:
        """Their sum, which the client cannot know. It is an honest answer that has them, minus its product."""
        mask = self.mask(at)
        if not mask:
            return 0
        for other in (at, *self.answers):
            if other in self.answers and other[0] not in self.lying and self.mask(other) == mask:
                product = self.product(other)
                if product is not None:
                    return int(self.run.catalogue.code.gf.subtract(int(self.answers[other][0]), product))
        return None

    def honest_answer(self, at: Position) -> int | None:
        product, mask = self.product(at), self.mask_value(at)
        if product is None or mask is None:
            return None
        return int(self.run.catalogue.code.gf.add(product, mask))

    @cached_property
    def failed_check(self) -> dict[Position, int]:
        """Weights with which honest answers add up to zero, and these do not. Without a lie there are none."""
        if not self.lying or not self.run.scheme.liars:
            return {}
        gf, elimination = self.run.catalogue.code.gf, replace(self.run, liars=frozenset()).elimination()
        if not redundant(elimination):
            return {}
        parity = parity_checks(elimination, list(self.answers))
        sums = matmul(gf, parity, np.array([row[:1] for row in self.answers.values()]))
        failing = min(parity[sums[:, 0] != 0], key=np.count_nonzero, default=0 * parity[0])
        return {at: weight for at, weight in zip(self.answers, failing.tolist(), strict=True) if weight}

    @cached_property
    def all_leaks(self) -> list[Leak]:
        """One for each node that learns the file alone, or else the run's own."""
        run = self.run
        if not run.leak:
            return []
        if run.scheme.coalitions:
            return [run.leak]
        return find_leaks(run.exact_table, run.catalogue.code.gf, max(1, run.scheme.t), type(run.pads), run.sent_table)


def queries_by_cell(run: Run, nodes: Iterable[int] = ()) -> dict[Position, Symbols]:
    """The row for each cell of these nodes, or else of all: by node, and then by subquery."""
    rows = {}
    for node in nodes or range(1, run.table.n + 1):
        sent = dict(zip(run.sent_table.sent_to(node), run.queries.plain(node), strict=True))
        for subquery in run.table.sent_to(node):
            rows[node, subquery] = (
                sent[subquery] if subquery in sent else run.vector(run.table[node, subquery] or Cell())
            )
    return rows


def stripes_sent(run: Run, cell: Cell) -> Container[int]:
    """The stripes for which a query has symbols: all of them, unless the pads are narrow."""
    if not isinstance(run.pads, NarrowPads):
        return range(1, run.catalogue.alpha + 1)
    return touched([in_field(cell, run.catalogue.code.gf)], run.pads.covers)
