"""Chor, Goldreich, Kushilevitz and Sudan, "Private Information Retrieval" (1995).

Threat model: two servers hold the same files, both answer truly, and they do not talk to each other.
"""

from fractions import Fraction

from ..core import Code, Layer, Progress, Scheme, pad, stripe
from ..field import FieldLike


class ChorTwoServers(Scheme):
    """One server sums a random subset of the files, the other the same subset with the wanted file toggled.

    >>> ChorTwoServers().table()
    node 1 | u1
    node 2 | u1+e1
    """

    def __init__(self, field: FieldLike = 2) -> None:
        super().__init__(Code.replication(2, field))

    def plan(self, so_far: Progress) -> Layer:
        return [] if so_far.layers else [{1: pad(1), 2: pad(1) + stripe(1)}]

    def _formula(self, down: int, files: int) -> Fraction | None:
        return None if down else Fraction(2)
