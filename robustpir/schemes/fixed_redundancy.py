"""Tajeddine, Gnilke, Karpuk, Freij-Hollanti and Hollanti: PIR from coded storage in one round.

Threat model: at most t nodes pool their queries, b answer wrongly and r are silent.
"""

import math
from fractions import Fraction
from functools import cached_property

from ..checks import whole, within
from ..core import Code, Layer, Progress, RetrievalError, Scheme, require_mds, stripe
from ..core.code import require_reed_solomon
from ..core.robust import pad_at_nodes


class FixedRedundancyPIR(Scheme):
    """Pay for the worst case in advance, and take the first n − r answers. cPoP = (n − r)/ρ.

    The paper's b is `liars` and its r is `nu`. Each subquery carries ρ = n − (k + t + 2b + r − 1) symbols of the file.
    Liars are found by Reed–Solomon decoding, so no sets of nodes are tried. `narrow` is as for `RobustPIR`.

    >>> scheme = FixedRedundancyPIR(Code.reed_solomon(24, 4), nu=1, liars=8)
    >>> run = scheme.retrieve(scheme.encode([b"first", b"second"]), 2, down={1}, lying=range(9, 17), seed=1)
    >>> run.file, sorted(run.liars), run.cpop
    (b'second', [9, 10, 11, 12, 13, 14, 15, 16], Fraction(23, 3))
    """

    def __init__(self, code: Code, nu: int = 0, t: int = 1, liars: int = 0, *, narrow: bool = False) -> None:
        require_mds(code)
        n, k = code.n, code.k
        nu, t, liars = whole("nu", nu), whole("t", t, 1), whole("liars", liars)
        self.rho = n - (k + t + 2 * liars + nu - 1)
        if self.rho < 1:
            raise ValueError(
                f"t={t}, liars={liars} and nu={nu} are too many for a ({n},{k}) code: they need "
                f"k + t + 2·liars + nu = {n - self.rho + 1} nodes, so lower one of them or add nodes"
            )
        require_reed_solomon(code, "fixed redundancy")
        if not all(code.points or ()):
            raise ValueError(f"{code.gf} is too small: fixed redundancy needs a field of more than n = {n} elements")
        super().__init__(code, alpha=math.lcm(self.rho, k) // k, nu=nu, t=t, liars=liars, narrow=narrow)
        self.quorum, self._subqueries = n - self.nu, k * self.alpha // self.rho
        entries = self._subqueries * n * (self._subqueries * self.t * k + self.alpha * n)
        within("DENSE_ENTRIES", entries, "decoding would need {} matrix entries", "use a smaller code")

    @classmethod
    def beside(cls, code: Code, nu: int, t: int, liars: int = 0) -> "FixedRedundancyPIR":
        """For comparisons: on this code or, if it does not suit, on a Reed–Solomon code of the same size."""
        if not code.points or not all(code.points):
            code = Code.reed_solomon(code.n, code.k, 256 if code.n < 256 else 65537)
        return cls(code, nu, t, liars)

    def plan(self, so_far: Progress) -> Layer:
        if len(so_far.down) > self.nu:
            raise RetrievalError(
                f"{len(so_far.down)} nodes are silent, but this scheme has one round and allows for {self.nu}: "
                "bring some back, or raise nu"
            )
        return [] if so_far.layers else self._only_layer

    def _formula(self, down: int, files: int) -> Fraction | None:
        return Fraction(self.code.n - self.nu, self.rho) if down <= self.nu else None

    @cached_property
    def _only_layer(self) -> Layer:
        """Node j gets its pad plus x_j^p·e_ℓ, which lifts ρ new coefficients of the file clear of the interference."""
        code, layer = self.code, []
        for s in range(1, self._subqueries + 1):
            cells = dict(pad_at_nodes(code, self.t, s))
            for ell in range(1, self.alpha + 1):
                if (p := s * self.rho - ell * code.k + code.k + self.t - 1) >= self.t:
                    for node, factor in enumerate(code.gf.power([x or 0 for x in code.points or ()], p).tolist(), 1):
                        cells[node] += factor * stripe(ell)
            layer.append(cells)
        return layer
