"""The (n,k) code that the files are stored with (Section II).

A file has k blocks, and a stripe x = (x_1, …, x_k) has one piece of each. Node j stores x·g_j, where g_j is column j of
the generator matrix G. The code is MDS if any k columns of G are independent. Then the values at any k nodes determine
the stripe.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from ..checks import instance, numbered, whole, within
from ..checks.waiting import progress_bar
from ..checks.words import named
from ..field import FieldArray, FieldLike, Symbols, field_of, matmul, mds, next_prime, rank, row_reduce
from ..field.matrices import checked_matrix
from . import outside


class Code:
    """A linear (n,k) code: node j stores the combination of a stripe's k blocks that column j gives.

    `generator` is a matrix of whole numbers, or its text as numpy, MATLAB or Sage print it. `field` is an order or
    a galois class. You can leave it out if `generator` names it, as a galois array does.

    >>> Code([[1, 0, 1, 1], [0, 1, 1, 2]], field=3).encode([2, 1])
    GF([2, 1, 0, 1], order=3)
    """

    def __init__(self, generator: Any, field: FieldLike | None = None) -> None:
        # `gf` does the arithmetic of GF(q) on plain numpy arrays, and `matrix` is G as such an array.
        self.gf, self.matrix = checked_matrix("the generator", generator, field)
        if self.matrix.ndim != 2 or not 1 <= len(self.matrix) <= self.matrix.shape[1]:
            shape = self.matrix.shape
            raise ValueError(f"the generator must be k×n with 1 ≤ k ≤ n, a column for each node, not of shape {shape}")
        self.k, self.n = _dimensions(*self.matrix.shape)
        with progress_bar("Checking the generator"):
            found = rank(self.gf, self.matrix)
        if found < self.k:
            raise ValueError(
                f"the generator's {self.k} rows must be independent, but their rank is {found}, so "
                f"{named('node', range(1, self.k + 1))} are dependent, like any others: change or drop a row"
            )

    @classmethod
    def reed_solomon(cls, n: int, k: int, field: FieldLike = 256) -> "Code":
        """The systematic Reed–Solomon code on the points 1, 2, …, q − 1, 0, ∞. It is MDS, and needs n ≤ q + 1.

        >>> Code.reed_solomon(4, 2, field=5)
        (4,2) code over GF(5), with generator
        [[1 0 4 3]
         [0 1 2 3]]
        """
        gf = field_of(field)
        k, n = _dimensions(k, n)
        if n > gf.order + 1:
            raise ValueError(
                f"{gf} is too small for a Reed–Solomon code on {n} nodes: n is at most q + 1 = {gf.order + 1}, "
                f"so use a larger field, such as field={next_prime(n - 2)}"
            )
        points = mds.standard_points(gf, n)
        with progress_bar("Building the code"):
            # Row c of the Vandermonde matrix holds x_j^c. Row reduction makes its first k columns the identity.
            systematic, _ = row_reduce(gf, mds.vandermonde(gf, points, k))
            code = cls(systematic, field)
        code.points = points  # so that the property need not search for them
        return code

    @classmethod
    def replication(cls, n: int, field: FieldLike = 256) -> "Code":
        """Every node stores everything, so k = 1.

        >>> Code.replication(3, field=5).encode([4])
        GF([4, 4, 4], order=5)
        """
        return cls(np.ones(_dimensions(1, n), int), field)

    @property
    def field(self) -> type[FieldArray]:
        """GF(q), as a galois class."""
        return self.gf.array_class

    @property
    def generator(self) -> FieldArray:
        """G, as a k×n galois array."""
        return self.gf.typed(self.matrix)

    @cached_property
    def points(self) -> tuple[mds.Point, ...] | None:
        """Each node's evaluation point x_j, if this is a (generalised) Reed–Solomon code.

        >>> Code.reed_solomon(4, 2).points, Code.hamming(3).points
        ((1, 2, 3, 4), None)
        """
        with progress_bar("Looking for Reed–Solomon points"):
            return mds.evaluation_points(self.gf, self.matrix)

    @cached_property
    def dependent_nodes(self) -> frozenset[int] | None:
        """k nodes that do not determine a stripe, or None if the code is MDS.

        >>> sorted(Code([[1, 0, 1], [0, 1, 0]], field=2).dependent_nodes)
        [1, 3]
        """
        with progress_bar("Proving the code MDS"):
            return None if self.points else mds.dependent_columns(self.gf, self.matrix)

    @property
    def is_mds(self) -> bool:
        """Whether any k nodes determine a stripe."""
        return self.dependent_nodes is None

    def encode(self, blocks: Any, nodes: Iterable[int] | None = None) -> FieldArray:
        """x·G: the n coded symbols of k symbols, or the n×L coded blocks of k×L blocks; or those of `nodes` alone.

        >>> Code.reed_solomon(4, 2, field=5).encode([1, 2], nodes=[3, 4])
        GF([3, 4], order=5)
        """
        data = self.gf.symbols("the blocks", blocks)
        if data.ndim not in (1, 2) or len(data) != self.k:
            raise ValueError(f"this code encodes {self.k} symbols, or {self.k} rows of them, not shape {data.shape}")
        rows = data if data.ndim == 2 else data[:, None]
        if nodes is None:
            coded = np.empty((self.n, rows.shape[1]), self.gf.dtype)
            self.encode_into(rows, coded)
        else:
            columns = [numbered("node", node, self.n) - 1 for node in nodes]
            coded = matmul(self.gf, self.matrix.T[columns], rows)
        return self.gf.typed(coded if data.ndim == 2 else coded[:, 0])

    def encode_into(self, blocks: Symbols, coded: Symbols) -> None:
        """coded = Gᵀ·blocks, which has a row for each node."""
        copied = self.k if self.is_systematic else 0
        coded[:copied] = blocks[:copied]
        matmul(self.gf, self.matrix.T[copied:], blocks, out=coded[copied:])

    @cached_property
    def is_systematic(self) -> bool:
        """Whether the first k nodes store the k blocks themselves."""
        return np.array_equal(self.matrix[:, : self.k], np.eye(self.k))

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        return self.gf.definition, self.k, self.matrix.tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __str__(self) -> str:
        called = f" {self.given_name}" if self.given_name else ""
        return f"({self.n},{self.k}) code{called} over {self.gf}"

    def __repr__(self) -> str:
        return f"{self}, with generator\n{self.matrix}\n{self.caveat or ''}".rstrip()

    # The rest of this class is about codes that the paper does not use.

    given_name: str | None = None
    groups: tuple[tuple[int, ...], ...] = ()
    """Nodes that can repair each other: an LRC's local groups, or a product's rows."""
    caveat: str | None = None
    """A sentence that says so, if the code may tolerate less than its name suggests."""

    @classmethod
    def lrc(cls, k: int, l: int, g: int, field: FieldLike = 256) -> "Code":  # noqa: E741 (the literature's letters)
        """A local reconstruction code: k data nodes in l equal groups, each group's sum, then g global parities.

        It survives any g + 1 losses. Unless its `caveat` says otherwise it is maximally recoverable: it survives the
        loss of one node in each group, and g more anywhere.

        >>> Code.lrc(6, 2, 2).groups
        ((1, 2, 3, 7), (4, 5, 6, 8))
        """
        return outside.constructors.lrc(cls, k, l, g, field)

    @classmethod
    def hamming(cls, r: int, field: FieldLike = 2) -> "Code":
        """The systematic Hamming code with r parity nodes, on (q^r − 1)/(q − 1) nodes. It survives any two losses.

        >>> print(Code.hamming(3))
        (7,4) code hamming(3) over GF(2)
        """
        return outside.constructors.hamming(cls, r, field)

    @classmethod
    def reed_muller(cls, r: int, m: int, field: FieldLike = 2) -> "Code":
        """The polynomials of degree at most r in m bits, on 2^m nodes. The field may be any power of 2.

        >>> Code.reed_muller(1, 2).matrix.tolist()
        [[1, 1, 1, 1], [0, 1, 0, 1], [0, 0, 1, 1]]
        """
        return outside.constructors.reed_muller(cls, r, m, field)

    @classmethod
    def product(cls, a: "Code", b: "Code") -> "Code":
        """A grid of a.n rows of b.n nodes, numbered row after row. Each column is a word of `a`, and each row of `b`.

        >>> Code.product(Code.replication(2), Code.reed_solomon(3, 2)).groups
        ((1, 2, 3), (4, 5, 6))
        """
        return outside.constructors.product(cls, a, b)

    @classmethod
    def from_parity_checks(cls, matrix: Any, field: FieldLike | None = None) -> "Code":
        """The words on which every row of `matrix` gives zero. Rows may be redundant.

        It is given as a generator is, and may also have minus signs, or rows of digits such as "1101; 0110".

        >>> Code.from_parity_checks("1 1 0 1; 0 1 1 0", field=2).matrix.tolist()
        [[1, 0, 0, 1], [0, 1, 1, 1]]
        """
        return outside.constructors.from_parity_checks(cls, matrix, field)

    @classmethod
    def named(cls, text: str, field: FieldLike | None = None) -> "Code":
        """One of rs(n,k), replication(n), lrc(k,l,g), hamming(r), rm(r,m) and product(code,code).

        The field is GF(256) by default, or GF(2) if the name has a Hamming or Reed–Muller code in it.

        >>> print(Code.named("LRC(12, 2, 2)"))
        (16,12) code lrc(12,2,2) over GF(256)
        """
        return outside.constructors.named(cls, text, field)

    def labelled(self, name: str | None, groups: Iterable[Iterable[int]] = (), caveat: str | None = None) -> "Code":
        """An equal code with this name and these groups. They are not checked against the generator."""
        return outside.constructors.labelled(self, name, groups, caveat)

    @property
    def name(self) -> str | None:
        """The text from which `Code.named` builds this code, such as "rs(16,12)", if there is one."""
        return self.given_name or outside.constructors.evident_name(self)

    def _repr_html_(self) -> str:
        return outside.summaries.code_html(self)


def check_code(code: Code, example: str = "rp.Code.reed_solomon(n=5, k=2)") -> None:
    if not isinstance(code, Code):
        instance("code", code, Code, outside.constructors.call_that_builds(code) or example)


def require_mds(code: Code) -> None:
    check_code(code)
    if code.dependent_nodes:
        raise ValueError(
            f"the code is not MDS: any {code.k} columns of the generator must be independent, but those of "
            f"{named('node', code.dependent_nodes)} are dependent. Change one of them, or use Code.reed_solomon; "
            "AnyCodePIR (the any-code scheme) takes the code as it is"
        )


def require_reed_solomon(code: Code, purpose: str) -> None:
    if code.points is None:
        raise ValueError(
            f"{purpose} needs a Reed–Solomon code, and this {code} is not one: use "
            f"Code.reed_solomon({code.n}, {code.k}, field) with a field of more than {code.n} elements"
        )


def _dimensions(k: int, n: int) -> tuple[int, int]:
    k, n = whole("k", k, 1), whole("n", n, 1)
    if k > n:
        raise ValueError(f"k={k} is too large for n={n}: a code spreads k blocks over n nodes, so k is at most n")
    within("NODES", n, "the code has {} nodes", "use a smaller n")
    return k, n
