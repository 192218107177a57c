"""The trivial scheme. Threat model: any coalition, for no query depends on the wanted file."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from ..checks import within
from ..core import Code, Progress, require_mds
from ..field import Symbols
from .direct import nodes_to_complete
from .keyed import Key, KeyedScheme


class DownloadEverything(KeyedScheme):
    """Fetch every row of k nodes, at cPoP = m. It is all that is left when only k nodes answer.

    >>> scheme = DownloadEverything(Code.replication(1))
    >>> scheme.retrieve(scheme.encode([b"a", b"b", b"c"]), 2).cpop
    Fraction(3, 1)
    """

    def __init__(self, code: Code) -> None:
        require_mds(code)
        super().__init__(code, nu=code.n - code.k, t=code.n)

    def queries(self, so_far: Progress, files: int, wanted: int, key: Key) -> Mapping[int, Symbols]:
        within("TRAFFIC_BYTES", self.code.k * files**2, "the queries would take {} bytes", "store fewer files")
        return dict.fromkeys(nodes_to_complete(so_far, self.code.k), np.eye(files, dtype=self.code.gf.dtype))

    def _formula(self, down: int, files: int) -> Fraction | None:
        return Fraction(files) if down <= self.nu else None
