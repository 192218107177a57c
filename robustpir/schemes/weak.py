"""Weakly private retrieval, after Lin et al. and Samy et al.: a little leakage buys a cheaper download.

Threat model: the nodes are replicas, answer truly and do not collude. Each may learn something, which the audit
measures in bits.
"""

from fractions import Fraction
from itertools import product
from typing import Self

from ..checks import whole, within
from ..core import Cell, Code, QueryTable, pad
from .draws import Draw, exact_chance
from .requirements import file_letters, require_replicas
from .written import TableScheme


class WeakPIR(TableScheme):
    """With chance `direct`, ask for the file's n − 1 stripes outright. Otherwise hide them under one random stripe of
    each of some other files. At `direct` = 1/n^(m−1) nothing leaks, and the cost is the optimum.

    >>> import robustpir as rp
    >>> reports = [rp.audit(WeakPIR(Code.replication(2), direct)) for direct in ("1/2", "3/4", 1)]
    >>> [(str(report.cpop), round(report.bits, 2)) for report in reports]
    [('3/2', 0.0), ('5/4', 0.19), ('1', 1.0)]
    """

    def __init__(self, code: Code, direct: Fraction | str | float, files: int = 2) -> None:
        require_replicas(code, "this weakly private scheme", otherwise="CapacityPIR")
        self.files, self.direct = whole("files", files, 2), exact_chance("direct", direct)
        letters, keys = file_letters(files), code.n ** (self.files - 1)
        if code.n < 2:
            raise ValueError("this weakly private scheme needs two nodes or more, not one: use Code.replication(2)")
        within("DRAWN_TABLES", keys, "the client would draw among {} tables", "use fewer files or nodes")
        draws = []
        for key in product(range(code.n), repeat=self.files - 1):
            chance = (1 - self.direct) / (keys - 1) if any(key) else self.direct
            # A node's digits add up to its own number. Each digit is a stripe of its file, and 0 is none.
            rows = [[_sum_of(letters, [(node - sum(key)) % code.n, *key])] for node in range(code.n)]
            draws.append(Draw(QueryTable(rows), chance))
        super().__init__(draws, code, alpha=code.n - 1, files=letters)

    def for_files(self, files: int) -> Self:
        return self if files == self.files else type(self)(self.code, self.direct, files)

    def _formula(self, down: int, files: int) -> Fraction | None:
        return None if down else 1 + (1 - self.direct) / self.alpha


def _sum_of(letters: str, digits: list[int]) -> Cell | None:
    return (
        Cell(term for letter, digit in zip(letters, digits, strict=True) if digit for term in pad(digit, letter))
        or None
    )
