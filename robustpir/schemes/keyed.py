"""Schemes that hand over concrete query matrices: a thin form of a scheme whose secret is a draw among plans."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Self

import numpy as np

from ..checks import described
from ..core import Cell, Code, Layer, Plan, Progress, Scheme, Symbol, Term
from ..field import Randomness, Symbols
from ..options import with_secret
from ..options.secret import Choice, Outcome, Secret

Key = tuple[int, ...]


class KeyedScheme(Scheme):
    """The queries are a function of the wanted file and of a uniform key, so privacy is proved by listing the keys.

    The decoder treats the other files' stripes as it treats pads: as unknowns to cancel.

    >>> import robustpir as rp
    >>> class Subsets(rp.KeyedScheme):
    ...     def key_space(self, files):
    ...         return 2, files
    ...     def queries(self, so_far, files, wanted, key):
    ...         toggled = [bit ^ (file == wanted) for file, bit in enumerate(key, 1)]
    ...         return {} if so_far.layers else {1: [key], 2: [toggled]}
    >>> report = rp.audit(Subsets(rp.Code.replication(2, field=2)), files=3)
    >>> report.private, report.cpop
    (True, Fraction(7, 4))
    """

    def __init__(self, code: Code, *, alpha: int = 1, nu: int = 0, t: int = 1, liars: int = 0) -> None:
        super().__init__(code, alpha=alpha, nu=nu, t=t, liars=liars, secret=Secret(choice=_Keys(self)))

    def key_space(self, files: int) -> tuple[int, int]:
        """(z, length): a key is that many digits from 0 to z − 1."""
        return 1, 0

    @abstractmethod
    def queries(self, so_far: Progress, files: int, wanted: int, key: Key) -> Mapping[int, Symbols]:
        """The next layer's d×mα matrix for each node, or {} when done. A row of zeros is not sent."""

    def with_key(self, key: Key) -> Self:
        """A copy that always uses this key, to follow one by hand. It is not private."""
        return with_secret(self, Secret(choice=_Keys(self, only=tuple(map(int, key)))))

    def plan(self, so_far: Progress) -> Layer:
        raise ValueError(f"{self.name} has no pads, so each run has a table of its own: audit the scheme itself")


@dataclass(frozen=True)
class _Keys(Choice):
    scheme: KeyedScheme
    only: Key | None = None
    among = "keys"

    def count(self, files: int) -> int:
        base, length = self.scheme.key_space(files)
        return 1 if self.only is not None else int(int(base) ** int(length))

    def outcomes(self, files: int, wanted: int) -> Iterator[Outcome]:
        base, length = self.scheme.key_space(files)
        keys = product(range(base), repeat=length) if self.only is None else [self.only]
        chance = Fraction(1, self.count(files))
        return (Outcome(chance, partial(self._layer, files, wanted, key)) for key in keys)

    def draw(self, files: int, wanted: int, randomness: Randomness) -> Plan:
        base, length = self.scheme.key_space(files)
        key = tuple(randomness.below(base, (length,)).tolist()) if self.only is None else self.only
        return partial(self._layer, files, wanted, key)

    def _layer(self, files: int, wanted: int, key: Key, so_far: Progress) -> Layer:
        matrices = self.scheme.queries(so_far, files, wanted, key)
        if not isinstance(matrices, Mapping):
            raise TypeError(
                f"queries must return a dict from nodes to matrices, or {{}} when done, not {described(matrices)}"
            )
        subqueries: dict[int, dict[int, Cell]] = {}
        for node, matrix in matrices.items():
            for index, row in enumerate(self._checked(matrix, node, files)):
                if row.any():
                    subqueries.setdefault(index, {})[node] = self._cell(row, wanted)
        if matrices and not subqueries:  # a layer of nothing but zeros sends nothing, and yet is not the end
            return [{}]
        return [subqueries[index] for index in sorted(subqueries)]

    def _checked(self, given: Symbols, node: int, files: int) -> Symbols:
        matrix, width = self.scheme.code.gf.symbols("a query matrix", given), files * self.scheme.alpha
        if matrix.shape[1:] != (width,):
            raise ValueError(f"node {node}'s query matrix must be d×mα, with mα = {width}, not {matrix.shape}")
        return matrix

    def _cell(self, row: Symbols, wanted: int) -> Cell:
        terms = []
        for column in np.flatnonzero(row).tolist():
            file, stripe = column // self.scheme.alpha + 1, column % self.scheme.alpha + 1
            terms.append(Term(int(row[column]), Symbol("e", stripe, None if file == wanted else file)))
        return Cell(terms)
