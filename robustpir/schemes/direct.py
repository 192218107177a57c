"""No privacy at all: the baseline that the audit must reject."""

from fractions import Fraction

from ..core import Code, Layer, Progress, Scheme, require_mds, stripe
from ..core.robust import require_live


class AskDirectly(Scheme):
    """Ask k nodes for the file itself, and another node for each that is silent. cPoP = 1.

    >>> AskDirectly(Code.reed_solomon(3, 2)).table()
    node 1 | e1
    node 2 | e1
    node 3 | -
    """

    def __init__(self, code: Code) -> None:
        require_mds(code)
        super().__init__(code, nu=code.n - code.k, t=0)

    def plan(self, so_far: Progress) -> Layer:
        nodes = nodes_to_complete(so_far, self.code.k)
        return [dict.fromkeys(nodes, stripe(1))] if nodes else []

    def _formula(self, down: int, files: int) -> Fraction | None:
        return Fraction(1) if down <= self.nu else None


def nodes_to_complete(so_far: Progress, k: int) -> list[int]:
    """The live nodes to ask next, so that k in all will have answered."""
    require_live(so_far, k, t=0)
    heard = frozenset().union(*so_far.heard)
    return [node for node in so_far.live if node not in heard][: k - len(heard)]
