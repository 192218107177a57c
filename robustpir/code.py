"""The storage code."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import galois
import numpy as np

from . import markup, mds
from .checks import numbered, whole, within
from .field import FieldLike, Symbols, field_of, matmul, rank, row_reduce


class Code:
    """A linear (n,k) code: node j stores the combination of a stripe's k blocks that column j gives.

    `field` is an order or a galois class, and may be left out if `generator` is a galois array.

    >>> Code([[1, 0, 1, 1], [0, 1, 1, 2]], field=3).encode([2, 1])
    GF([2, 1, 0, 1], order=3)
    """

    def __init__(self, generator: Any, field: FieldLike | None = None) -> None:
        if field is None and not isinstance(generator, galois.FieldArray):
            raise TypeError("a code needs a field: give its order, as in Code(generator, field=5)")
        self.gf = field_of(type(generator) if field is None else field)
        self.matrix: Symbols = self.gf.symbols("the generator", generator).copy()
        self.matrix.flags.writeable = False
        if self.matrix.ndim != 2 or not 1 <= len(self.matrix) <= self.matrix.shape[1]:
            shape = self.matrix.shape
            raise ValueError(f"the generator must be k×n with 1 ≤ k ≤ n, a column for each node, not of shape {shape}")
        self.k, self.n = _dimensions(*self.matrix.shape)
        if (found := rank(self.gf, self.matrix)) < self.k:
            raise ValueError(
                f"the generator's {self.k} rows must be independent, but their rank is {found}, so "
                f"{markup.named('node', range(1, self.k + 1))} are dependent, like any others: change or drop a row"
            )

    @classmethod
    def reed_solomon(cls, n: int, k: int, field: FieldLike = 256) -> "Code":
        """The systematic Reed–Solomon code on the points 1, 2, …, q − 1, 0, ∞. It needs n ≤ q + 1."""
        gf, (k, n) = field_of(field), _dimensions(k, n)
        if n > gf.order + 1:
            raise ValueError(
                f"{gf} is too small for a Reed–Solomon code on {n} nodes: n is at most q + 1 = {gf.order + 1}, "
                f"so use a larger field, such as field={galois.next_prime(n - 2)}"
            )
        points = mds.standard_points(gf, n)
        code = cls(row_reduce(gf, mds.vandermonde(gf, points, k))[0], field)
        code.points = points  # what the property would work out
        return code

    @classmethod
    def replication(cls, n: int, field: FieldLike = 256) -> "Code":
        """Every node stores everything."""
        return cls(np.ones(_dimensions(1, n), int), field)

    @property
    def field(self) -> type[galois.FieldArray]:
        return self.gf.array_class

    @property
    def generator(self) -> galois.FieldArray:
        return self.gf.typed(self.matrix)

    @cached_property
    def points(self) -> tuple[mds.Point, ...] | None:
        """Each node's evaluation point, if this is a (generalised) Reed–Solomon code."""
        return mds.evaluation_points(self.gf, self.matrix)

    @cached_property
    def dependent_nodes(self) -> frozenset[int] | None:
        """k nodes that do not determine a stripe, or None if the code is MDS."""
        return None if self.points else mds.dependent_columns(self.gf, self.matrix)

    @property
    def is_mds(self) -> bool:
        return self.dependent_nodes is None

    def encode(self, blocks: Any, nodes: Iterable[int] | None = None) -> galois.FieldArray:
        """The n coded symbols of k symbols, or the n×L coded blocks of k×L blocks; or those of `nodes` alone."""
        data = self.gf.symbols("the blocks", blocks)
        if data.ndim not in (1, 2) or len(data) != self.k:
            raise ValueError(f"this code encodes {self.k} symbols, or {self.k} rows of them, not shape {data.shape}")
        rows = data if data.ndim == 2 else data[:, None]
        if nodes is None:
            self.encode_into(rows, coded := np.empty((self.n, rows.shape[1]), self.gf.dtype))
        else:
            coded = matmul(self.gf, self.matrix.T[[numbered("node", node, self.n) - 1 for node in nodes]], rows)
        return self.gf.typed(coded if data.ndim == 2 else coded[:, 0])

    def encode_into(self, blocks: Symbols, coded: Symbols) -> None:
        copied = self.k if self._systematic else 0
        coded[:copied] = blocks[:copied]
        matmul(self.gf, self.matrix.T[copied:], blocks, coded[copied:])

    @cached_property
    def _systematic(self) -> bool:
        return np.array_equal(self.matrix[:, : self.k], np.eye(self.k))

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        return self.gf.definition, self.k, self.matrix.tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __str__(self) -> str:
        return f"({self.n},{self.k}) code over {self.gf}"

    def __repr__(self) -> str:
        return f"{self}, with generator\n{self.matrix}"

    def _repr_html_(self) -> str:
        return markup.standalone(markup.html_matrix(self.matrix, f"{self}: generator", rows=16, columns=30))


def _dimensions(k: int, n: int) -> tuple[int, int]:
    k, n = whole("k", k, 1), whole("n", n, 1)
    if k > n:
        raise ValueError(f"k={k} is too large for n={n}: a code spreads k blocks over n nodes, so k is at most n")
    within("NODES", n, "the code has {} nodes", "use a smaller n")
    return k, n


def read_generator(text: str) -> list[list[int]]:
    """A matrix as people type it: rows on lines, between semicolons or in brackets.

    >>> read_generator("1 0 1; 0 1 1") == read_generator("[[1, 0, 1],\\n [0, 1, 1]]")
    True
    """
    rows = [re.sub(r"[\[,]", " ", row).split() for row in re.split(r"[;\]\r\n]", text)]
    for number, row in enumerate(filter(None, rows), 1):
        if odd := [entry for entry in row if not re.fullmatch(r"[0-9]{1,10}", entry)]:
            raise ValueError(
                f"row {number} of the generator holds {odd[0][:20]!r}: write whole numbers, as in 1 0 1; 0 1 1"
            )
    return [list(map(int, row)) for row in rows if row]
