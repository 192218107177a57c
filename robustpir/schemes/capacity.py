"""Zhou, Tian, Sun and Liu, after Tian, Sun and Chen for replicas: on average, the optimum for m files.

Threat model: every node answers truly, and none collude.
"""

import math
from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from .. import bounds
from ..core import Code, Progress, require_mds
from ..field import Symbols
from .keyed import Key, KeyedScheme


class CapacityPIR(KeyedScheme):
    """Each answer sums at most one stripe of each file. On average cPoP = 1 + k/n + … + (k/n)^(m−1).

    >>> import robustpir as rp
    >>> rp.audit(CapacityPIR(Code.replication(2)), files=3).cpop
    Fraction(7, 4)
    """

    def __init__(self, code: Code) -> None:
        require_mds(code)
        super().__init__(code, alpha=bounds.alpha(code.n, code.k, nu=0))
        self._rows = code.k // math.gcd(code.n, code.k)
        self._z = self.alpha + self._rows

    def key_space(self, files: int) -> tuple[int, int]:
        return self._z, files - 1  # the last digit makes the sum zero

    def queries(self, so_far: Progress, files: int, wanted: int, key: Key) -> Mapping[int, Symbols]:
        if so_far.layers:
            return {}
        matrices = {}
        for node in so_far.live:
            digits = np.array([*key, -sum(key)])
            digits[wanted - 1] += node - 1
            stripes = (digits + np.arange(self._rows)[:, None]) % self._z  # those from α on stand for zero
            matrices[node] = (stripes[:, :, None] == np.arange(self.alpha)).reshape(self._rows, -1).astype(np.uint8)
        return matrices

    def _formula(self, down: int, files: int) -> Fraction | None:
        return None if down else bounds.optimal_cpop(self.code.n, self.code.k, files)
