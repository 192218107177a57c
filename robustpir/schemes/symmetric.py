"""Symmetric PIR, after Sun and Jafar for replicas, and Wang and Skoglund for coded nodes.

Threat model: as for the robust scheme. In addition the client, which follows the protocol, must learn nothing of the
other files from the answers. The nodes share random rows that it does not know.
"""

from ..codes.information_sets import star_product
from ..core import Cell, Code, RobustPIR, Symbol
from ..field import Symbols, mds, row_reduce


class SymmetricPIR(RobustPIR):
    """The robust scheme, where the nodes add a random word of the interference's own code to each pad's answers.

    That word is cancelled with the interference and hides it, so the download stays as it is.

    >>> import robustpir as rp
    >>> scheme = SymmetricPIR(Code.replication(3))
    >>> scheme.table()
    node 1 | u1+s1
    node 2 | u1+s1+e1
    node 3 | u1+s1+e2
    >>> rp.audit(scheme).database_private
    True
    """

    def __init__(self, code: Code, nu: int = 0, t: int = 1, alpha: int | None = None, *, narrow: bool = False) -> None:
        super().__init__(code, nu, t, alpha, narrow=narrow)
        self._columns = interference_code(code, self.t).T.tolist()

    def _pad(self, subquery: int) -> dict[int, Cell]:
        rows = [Symbol("s", (subquery - 1) * self.kappa + i + 1, role="shared") for i in range(self.kappa)]
        masks = [Cell.combination(column, rows) for column in self._columns]
        return {node: pad + masks[node - 1] for node, pad in super()._pad(subquery).items()}


def interference_code(code: Code, t: int) -> Symbols:
    """A generator, with k + t − 1 rows, of the words that the answers to one pad make across the nodes."""
    if t == 1:
        return code.matrix
    powers = mds.vandermonde(code.gf, code.points or (), t)
    return row_reduce(code.gf, star_product(code.gf, code.matrix, powers))[0]
