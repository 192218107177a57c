"""Bitar and El Rouayheb, "Staircase-PIR: Universally Robust Private Information Retrieval".

Threat model: the nodes are replicas, up to ν are silent, and at most t pool their queries. The construction is
written from the idea of that paper, and proved by the audit; its tables have not been compared with the paper's.
"""

import math
from fractions import Fraction
from itertools import count

from ..checks import whole, within
from ..core import Cell, Code, QueryTable, Symbol, Term
from .requirements import require_replicas
from .written import TableScheme


class StaircasePIR(TableScheme):
    """Send everything once, and read only what the silent nodes make necessary. With i silent, cPoP = nᵢ/(nᵢ − t).

    >>> scheme = StaircasePIR(Code.replication(3, field=5), nu=1)
    >>> store = scheme.encode([b"first", b"second"])
    >>> [str(scheme.retrieve(store, 2, down).cpop) for down in (set(), {1})]
    ['3/2', '2']
    """

    def __init__(self, code: Code, nu: int, t: int = 1) -> None:
        require_replicas(code, "Staircase-PIR", otherwise="RobustPIR")
        n, nu, t = code.n, whole("nu", nu), whole("t", t, 1)
        if nu + t >= n:
            raise ValueError(
                f"nu={nu} and t={t} need nu + t + 1 = {nu + t + 1} nodes, not {n}: lower one, or add nodes"
            )
        if code.gf.order <= n:
            raise ValueError(f"{code.gf} is too small: Staircase-PIR needs a field of more than n = {n} elements")
        gains = [n - silent - t for silent in range(nu + 1)]  # the stripes that one answer of every live node brings
        alpha = math.lcm(*gains)
        read = [alpha // gain for gain in gains]
        within(
            "DENSE_ENTRIES",
            16 * self.cells(n, nu, t) ** 2,
            "decoding would need {} matrix entries",
            "lower nu, or use RobustPIR",
        )
        # Node j gets each column's polynomial at x = j.
        powers = [code.gf.power(range(1, n + 1), exponent).tolist() for exponent in range(n)]
        columns = _staircase(gains, t, alpha)
        rows = [[Cell(Term(powers[i][j], s) for i, s in enumerate(column)) for column in columns] for j in range(n)]
        super().__init__(QueryTable(rows), code, alpha=alpha, t=t, read=read)

    @staticmethod
    def cells(n: int, nu: int, t: int) -> int:
        return n * math.lcm(*range(n - nu - t, n - t + 1)) // (n - nu - t)

    def _formula(self, down: int, files: int) -> Fraction | None:
        live = self.code.n - down
        return Fraction(live, live - self.t) if down <= self.nu else None


def _staircase(gains: list[int], t: int, alpha: int) -> list[list[Symbol]]:
    """Columns of coefficients, each ending in t fresh pads. The first step carries the stripes. Each further step is
    one shorter, and carries the coefficient of every earlier column that one more silent node puts out of reach.
    """
    columns: list[list[Symbol]] = []
    carried, pads = [Symbol("e", stripe) for stripe in range(1, alpha + 1)], count(1)
    for gain in gains:
        for start in range(0, len(carried), gain):
            columns.append(carried[start : start + gain] + [Symbol("u", next(pads)) for _ in range(t)])
        carried = [column[gain + t - 1] for column in columns]
    return columns
