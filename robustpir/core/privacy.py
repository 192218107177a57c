"""The proof of privacy, by rank: H(f | Q_j) = H(f) for every node j.

Take the cells that a node is sent, whether it answers them or not. With a row for each cell, let P hold the
coefficients of the pads, and E those of the wanted stripes. The node sees Q = P·(pads) + E·(unit vectors of file f).

If rank [P E] = rank P, then E = P·X for some X. So Q = P·(pads + X·(unit vectors)). Uniform pads plus a constant are
uniform again, so Q has the same distribution for every f. In the paper every subquery has a fresh pad, which gives P
full row rank, so this is always the case.

Otherwise some y has yP = 0 and yE ≠ 0. Then yQ has no pad in it, and shows a unit vector of file f. This is a leak.

Nodes that collude are called a coalition. The same test applies to all their cells together.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..checks import described, within
from ..checks.words import named
from ..field import Field, Symbols, left_null_space, matmul
from .cells import Cell, Position, Symbol, signed
from .table import QueryTable

if TYPE_CHECKING:
    from .run import Run

RankTest = Callable[[Mapping[Position, Cell], Field], "Leak | None"]


def rank_test(seen: Mapping[Position, Cell], field: Field) -> "Leak | None":
    """A y with yP = 0 and yE ≠ 0 for these cells. None means that rank [P E] = rank P, and proves them private."""
    cells = list(seen.values())
    symbols = {symbol for cell in cells for _, symbol in cell}
    pads = [symbol for symbol in symbols if symbol.is_pad]
    stripes = sorted(symbol for symbol in symbols if symbol.is_stripe)
    if not stripes:
        return None
    within("DENSE_ENTRIES", len(cells) * len(symbols), "the privacy proof needs {} matrix entries", "reuse fewer pads")
    p, e = coefficients(cells, pads, field), coefficients(cells, stripes, field)

    cancelling = left_null_space(field, p)  # a basis of the y with yP = 0
    leaking = [y for y in cancelling if matmul(field, y[None], e).any()]  # those with yE ≠ 0
    if not leaking:
        return None

    y = min(leaking, key=np.count_nonzero)  # the shortest is the easiest to read
    y = field.divide(y, y[y != 0][0])  # and so is a first weight of 1
    [y_times_e] = matmul(field, y[None], e).tolist()
    weights = {at: signed(field, weight) for at, weight in zip(seen, y.tolist(), strict=True) if weight}
    return Leak(weights, reveals=Cell.combination([signed(field, c) for c in y_times_e], stripes))


def find_leak(
    table: QueryTable, field: Field, coalitions: Iterable[Collection[int]], test: RankTest | None = None
) -> "Leak | None":
    """The leak to the first coalition that has one. None proves the table private. `table` is over `field`.

    >>> import robustpir as rp
    >>> table, field = rp.example(1).table(), rp.example(1).code.gf
    >>> print(find_leak(table, field, coalitions=[{1}, {2}, {3}, {4}]))
    None
    >>> print(find_leak(table, field, coalitions=[{1, 3}]))
    nodes 1 and 3: subquery 1 of node 1 − subquery 1 of node 3 = −e1
    """
    for coalition in coalitions:
        seen = {(node, subquery): cell for (node, subquery), cell in table.cells() if node in coalition}
        leak = (test or rank_test)(seen, field)
        if leak:
            return leak
    return None


def coefficients(cells: Sequence[Cell], symbols: Sequence[Symbol], field: Field) -> Symbols:
    """A matrix with a row for each cell, and a column for each of these symbols."""
    column_of = {symbol: column for column, symbol in enumerate(symbols)}
    matrix = np.zeros((len(cells), len(symbols)), field.dtype)
    for row, cell in enumerate(cells):
        for coefficient, symbol in cell:
            if symbol in column_of:
                matrix[row, column_of[symbol]] = coefficient
    return matrix


@dataclass(frozen=True)
class Leak:
    """A counterexample to privacy: a combination of queries in which every pad cancels."""

    weights: Mapping[Position, int]  # y
    reveals: Cell  # yE
    stripe: int | None = None  # a subclass sets this, if its pads cancel on one stripe alone

    @property
    def nodes(self) -> frozenset[int]:
        return frozenset(node for node, _ in self.weights)

    def combine(self, run: "Run") -> Symbols:
        """yQ, worked out on the real queries of a run."""
        check_run(run)
        field = run.catalogue.code.gf
        total = np.zeros(run.catalogue.m * run.catalogue.alpha, field.dtype)
        for (node, subquery), weight in self.weights.items():
            subqueries, rows = run.sent_table.sent_to(node), run.queries.plain(node)
            if subquery not in subqueries:
                raise ValueError(
                    f"this run did not send the queries of the leak ({self}): use the same scheme and `down`"
                )
            term = field.multiply(rows[subqueries.index(subquery)], abs(weight))
            total = field.add(total, term) if weight > 0 else field.subtract(total, term)
        return total

    def replay(self, run: "Run") -> int:
        """The index f of the wanted file, read from the queries of the leaking nodes alone."""
        files = np.unique(np.flatnonzero(self.combine(run)) // run.catalogue.alpha)
        if len(files) != 1:
            raise ValueError(f"the leak ({self}) names no file in this run: replay it on a run of the audited table")
        return int(files[0]) + 1

    def to_dict(self) -> dict[str, object]:
        weights = [{"node": node, "subquery": s, "weight": weight} for (node, s), weight in self.weights.items()]
        return {"nodes": sorted(self.nodes), "weights": weights, "reveals": str(self.reveals)}

    def __str__(self) -> str:
        terms = []
        for (node, subquery), weight in self.weights.items():
            sign = "−" if weight < 0 else "+"
            factor = "" if abs(weight) == 1 else f"{weight}·"
            whose = f" of node {node}" if len(self.nodes) > 1 else ""
            terms.append(f"{sign} {factor}subquery {subquery}{whose}")
        left, right = " ".join(terms).removeprefix("+ "), self.reveals.written(plus=" + ", minus=" − ")
        return f"{named('node', self.nodes)}: {left} = {right}"


class Privacy(NamedTuple):
    private: bool | None  # None means "not proved"
    leak: Leak | None


def check_run(run: object) -> None:
    if not hasattr(run, "sent"):
        raise TypeError(f"a leak is replayed on a run from scheme.retrieve, not on {described(run)}")
