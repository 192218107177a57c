"""The proof of privacy for a table with pads, by rank.

Over the cells sent to a coalition, let P hold the pads' coefficients and E the stripes', a row for each cell. The
coalition learns nothing exactly when rank [P E] = rank P. Otherwise some y has yP = 0 and yE ≠ 0, and that
combination of its queries shows which file is wanted.

A narrow pad is zero outside the stripes that it covers, and its symbols on different stripes are independent. So the
same test is made for each stripe s by itself, with P cut down to the pads that cover s, and E to the column of e_s.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import markup
from ..checks import within
from ..field import Field, Symbols, left_null_space, matmul
from ..table import Cell, Position, Symbol, Table, Term
from ..table.cell import signed
from ..table.cover import Covers
from .coalitions import coalitions_among
from .fresh_pads import FreshPads
from .witness import Traffic, check_traffic

FIRST_LOOK = 16  # cells for each node. Most leaks show early, so these are tried before all of them


@dataclass(frozen=True)
class Leak:
    """A witness against privacy: a combination of queries in which every pad cancels.

    With narrow pads, they may do so only on the rows of one `stripe`, which is then all that the nodes look at.
    """

    weights: Mapping[Position, int]
    reveals: Cell
    stripe: int | None = None

    @property
    def nodes(self) -> frozenset[int]:
        return frozenset(node for node, _ in self.weights)

    def combine(self, run: Traffic) -> Symbols:
        """The combination, worked out on the real queries of a run."""
        check_traffic(run)
        field = run.catalogue.code.gf
        total = np.zeros(run.catalogue.m * run.catalogue.alpha, field.dtype)
        for (node, subquery), weight in self.weights.items():
            if subquery not in run.table.sent_to(node):
                raise ValueError(
                    f"this run did not send the queries of the leak ({self}): use the same scheme and `down`"
                )
            term = field.multiply(_query_row(run, node, subquery), abs(weight))
            total = field.add(total, term) if weight > 0 else field.subtract(total, term)
        if self.stripe is not None:
            total[np.arange(len(total)) % run.catalogue.alpha != self.stripe - 1] = 0
        return total

    def replay(self, run: Traffic) -> int:
        """The number of the wanted file, read from the leaking nodes' queries alone."""
        files = np.unique(np.flatnonzero(self.combine(run)) // run.catalogue.alpha)
        if len(files) != 1:
            raise ValueError(f"the leak ({self}) names no file in this run: replay it on a run of the audited table")
        return int(files[0]) + 1

    def to_dict(self) -> dict[str, object]:
        weights = [{"node": node, "subquery": s, "weight": weight} for (node, s), weight in self.weights.items()]
        said: dict[str, object] = {"nodes": sorted(self.nodes), "weights": weights, "reveals": str(self.reveals)}
        return said if self.stripe is None else said | {"stripe": self.stripe}

    def __str__(self) -> str:
        terms = []
        for (node, subquery), weight in self.weights.items():
            sign = "−" if weight < 0 else "+"
            factor = "" if abs(weight) == 1 else f"{weight}·"
            whose = f" of node {node}" if len(self.nodes) > 1 else ""
            terms.append(f"{sign} {factor}subquery {subquery}{whose}")
        left, right = " ".join(terms).removeprefix("+ "), self.reveals.written(plus=" + ", minus=" − ")
        if self.stripe is not None:
            right += f" on the rows of stripe {self.stripe}, for the narrow pads that are left do not cover it"
        return f"{markup.named('node', self.nodes)}: {left} = {right}"


def _query_row(run: Traffic, node: int, subquery: int) -> Symbols:
    row = run.table.sent_to(node).index(subquery)
    for matrix in (layer[node].matrix for layer in run.sent if node in layer):
        if row < len(matrix):
            return np.asarray(matrix[row : row + 1]).ravel()
        row -= len(matrix)
    raise ValueError(f"subquery {subquery} never went to node {node} in this run: use the same scheme and `down`")


def find_leak(
    table: Table, field: Field, t: int, coalitions: Sequence[frozenset[int]] | None = None, covers: Covers | None = None
) -> Leak | None:
    """A leak to any t nodes, or to one of `coalitions`; None proves that there is none. `table` is over `field`, and
    `covers` are those of its pads, if they are narrow.
    """
    if any(symbol.file for symbol in table.symbols):
        raise ValueError("this table is one draw of a scheme without pads, so it proves nothing: audit that scheme")
    if table.shared_rows:  # they go into the answers, and hide nothing from a node
        table = table.rewritten(lambda cell: cell.without_shared)
    size = t if coalitions is None else max(map(len, coalitions), default=0)
    fresh_pads = FreshPads(table, field, covers)
    if size == 0 or fresh_pads.hide_from_any(size):
        return None
    # `FreshPads` is only a shortcut. The test by rank is `_leak_in`, on the cells that it leaves in doubt.
    asked = [node for node in range(1, table.n + 1) if table.sent_to(node)]
    for coalition in coalitions_among(asked, t) if coalitions is None else coalitions:
        cells = fresh_pads.cells_in_doubt(sorted(coalition))
        leak = _leak_in(cells[: FIRST_LOOK * len(coalition)], field) or _leak_in(cells, field)
        if not leak and covers is not None:
            leak = _leak_on_a_stripe(cells, field, covers)
        if leak:
            return leak
    return None


def find_leaks(table: Table, field: Field, t: int, covers: Covers | None = None) -> list[Leak]:
    """A leak for each node that learns the file alone; or else one to any t nodes, if there is one."""
    leak = find_leak(table, field, t, covers=covers)
    if leak is None:
        return []
    alone = (find_leak(table, field, 1, [frozenset([node])], covers) for node in range(1, table.n + 1))
    return list(filter(None, alone)) or [leak]


def _leak_on_a_stripe(seen: list[tuple[Position, Cell]], field: Field, covers: Covers) -> Leak | None:
    """The test by rank for each stripe that is asked for, on those terms of the cells that reach its rows."""
    terms_on: dict[int, dict[Position, list[Term]]] = defaultdict(lambda: defaultdict(list))
    for at, cell in seen:
        for term in cell:
            stripes = covers[term.symbol] if term.symbol.is_pad else [term.symbol.number or 1]
            for stripe in stripes:
                terms_on[stripe][at].append(term)
    for stripe in sorted(terms_on):
        leak = _leak_in([(at, Cell(terms)) for at, terms in terms_on[stripe].items()], field)
        if leak:
            return replace(leak, stripe=stripe)
    return None


def _leak_in(seen: list[tuple[Position, Cell]], field: Field) -> Leak | None:
    """The shortest y with yP = 0 and yE ≠ 0 among a basis, if there is one."""
    cells = [cell for _, cell in seen]
    symbols = {symbol for cell in cells for _, symbol in cell}
    pads = [symbol for symbol in symbols if symbol.is_pad]
    stripes = sorted(symbol for symbol in symbols if symbol.is_stripe)
    if not stripes:
        return None
    within("DENSE_ENTRIES", len(cells) * len(symbols), "the privacy proof needs {} matrix entries", "reuse fewer pads")
    p, e = coefficients(cells, pads, field), coefficients(cells, stripes, field)
    cancelling = left_null_space(field, p)
    leaking = cancelling[matmul(field, cancelling, e).any(axis=1)]
    if not len(leaking):
        return None
    y = min(leaking, key=np.count_nonzero)
    y = field.divide(y, y[y != 0][0])  # so that its first weight is 1
    revealed = matmul(field, y[None], e)[0]
    return Leak(
        weights={at: signed(field, weight) for (at, _), weight in zip(seen, y.tolist(), strict=True) if weight},
        reveals=Cell(Term(signed(field, c), s) for s, c in zip(stripes, revealed.tolist(), strict=True) if c),
    )


def coefficients(cells: Sequence[Cell], symbols: Sequence[Symbol], field: Field) -> Symbols:
    """A row for each cell, and a column for each of these symbols."""
    column_of = {symbol: column for column, symbol in enumerate(symbols)}
    matrix = np.zeros((len(cells), len(symbols)), field.dtype)
    for row, cell in enumerate(cells):
        for coefficient, symbol in cell:
            if symbol in column_of:
                matrix[row, column_of[symbol]] = coefficient
    return matrix
