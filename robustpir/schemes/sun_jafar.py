"""Sun and Jafar, "The Capacity of Private Information Retrieval", and Banawan and Ulukus's form of it for coded nodes.

Threat model: every node answers truly, and none collude. The construction is written from the idea of those papers,
and proved by the audit; its tables have not been compared with theirs.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import Self

from .. import bounds
from ..checks import amount, whole, within
from ..core import Cell, Code, QueryTable, pad, require_mds
from .requirements import file_letters, require_replicas
from .written import TableScheme


class BanawanUlukusPIR(TableScheme):
    """Every node gets as many sums of each set of files, over secretly permuted stripes. α = n^m, and every run costs
    the optimum, cPoP = 1 + k/n + … + (k/n)^(m−1).

    >>> import robustpir as rp
    >>> rp.audit(BanawanUlukusPIR(Code.reed_solomon(3, 2), files=2)).cpop
    Fraction(5, 3)
    """

    def __init__(self, code: Code, files: int = 2) -> None:
        require_mds(code)
        self.files, letters = whole("files", files, 2), file_letters(files)
        cells = self.cells(code, self.files)
        what = (
            f"for {files} files on {code.n} nodes the table has {amount(cells)} cells, so decoding needs {{}} entries"
        )
        within(
            "DENSE_ENTRIES", cells**2, what, "use fewer files or nodes, or CapacityPIR, which costs the same on average"
        )
        table = QueryTable(_sums_for_each_node(code.n, code.k, letters))
        super().__init__(table, code, alpha=code.n**self.files, files=letters, hide="permute", order="shuffled")

    @staticmethod
    def cells(code: Code, files: int) -> int:
        return int(code.k * code.n**files * bounds.optimal_cpop(code.n, code.k, files))

    def for_files(self, files: int) -> Self:
        return self if files == self.files else type(self)(self.code, files)

    def _formula(self, down: int, files: int) -> Fraction | None:
        return None if down else bounds.optimal_cpop(self.code.n, self.code.k, self.files)


class SunJafarPIR(BanawanUlukusPIR):
    """The scheme on replicas, k = 1.

    >>> SunJafarPIR(Code.replication(2), files=2).table()
    node 1 | a1 | b1 | a3+b2
    node 2 | a2 | b2 | a4+b1
    """

    def __init__(self, code: Code, files: int = 2) -> None:
        require_replicas(code, "Sun and Jafar's scheme", otherwise="BanawanUlukusPIR")
        super().__init__(code, files)


def _sums_for_each_node(n: int, k: int, letters: str) -> list[list[Cell]]:
    """Round r asks each node for k^(m−r+1)·(n − k)^(r−1) sums over each set of r files. The first file is wanted."""
    wanted, rows, used = letters[0], [list[Cell]() for _ in range(n)], Counter[str]()

    def fresh_sums(files: tuple[str, ...], each: int) -> Iterator[tuple[Cell, set[int]]]:
        """Sums of stripes not yet used. Each goes to k nodes, taken in turn, until every node has `each` of them."""
        for turn in range(0, n * each, k):
            used.update(files)
            yield Cell(term for f in files for term in pad(used[f], f)), {(turn + i) % n for i in range(k)}

    # For each set of unwanted files and each node: the sums that k other nodes give, and that can so be cancelled.
    known: dict[tuple[str, ...], list[list[Cell]]] = {(): [[Cell()] * k ** len(letters) for _ in range(n)]}
    for r in range(1, len(letters) + 1):
        each = k ** (len(letters) - r + 1) * (n - k) ** (r - 1)
        for files in combinations(letters, r):
            if wanted in files:
                for stripe, nodes in fresh_sums((wanted,), each):
                    for node in nodes:
                        rows[node].append(stripe + known[files[1:]][node].pop(0))
                continue
            known[files] = [[] for _ in range(n)]
            for cell, nodes in fresh_sums(files, each):
                for node in range(n):
                    (rows[node] if node in nodes else known[files][node]).append(cell)
    return rows
