"""Whether a generator matrix is MDS, and whether it is a Reed–Solomon code in disguise."""

import math
from collections.abc import Sequence
from itertools import chain, combinations, islice

import numpy as np

from ..checks import within
from . import Field, Symbols, row_reduce

Point = int | None
"""An evaluation point: a field element, or None for the point at infinity."""


def standard_points(field: Field, n: int) -> tuple[Point, ...]:
    """Zero and infinity come last, because some schemes cannot use them."""
    return tuple(islice(chain(range(1, field.order), [0, None]), n))


def vandermonde(field: Field, points: Sequence[Point], rows: int) -> Symbols:
    """Row c holds each point's c-th power. At infinity, a polynomial's value is its top coefficient."""
    matrix = np.array([field.power([x or 0 for x in points], c) for c in range(rows)])
    if None in points:
        matrix[:, points.index(None)] = np.arange(rows) == rows - 1
    return matrix


def evaluation_points(field: Field, generator: Symbols) -> tuple[Point, ...] | None:
    """Points for which the code is a generalised Reed–Solomon code, or None if there are none.

    [I A] generates one exactly when A is a Cauchy matrix (Roth and Seroussi, 1985): then 1/A[i, j] is the
    determinant of two distinct points of the projective line, so that the matrix of these inverses has rank 2.
    """
    k, n = generator.shape
    systematic, pivots = row_reduce(field, generator)
    if n > field.order + 1 or pivots != list(range(k)) or not systematic[:, k:].all():
        return None
    standard = standard_points(field, n)
    if min(k, n - k) <= 1 or np.array_equal(systematic, row_reduce(field, vandermonde(field, standard, k))[0]):
        return standard
    inverses = field.power(systematic[:, k:], -1)
    right, basis = row_reduce(field, inverses)
    if len(basis) != 2:
        return None
    left = inverses[:, basis]
    x, z = np.concatenate([left[:, 1], right[0]]), np.concatenate([field.negate(left[:, 0]), right[1]])
    points = _ratios(field, x, z)
    if len(set(points)) < n:
        return None
    # Any Möbius map keeps the code. This one sends two unused points, if there are any, to zero and infinity.
    zero, pole, *_ = sorted(standard_points(field, n + 2), key=points.__contains__)
    above, below = (z if at is None else field.subtract(x, field.multiply(z, at)) for at in (zero, pole))
    return _ratios(field, above, below)


def _ratios(field: Field, x: Symbols, z: Symbols) -> tuple[Point, ...]:
    return tuple(int(field.divide(a, b)) if b else None for a, b in zip(x, z, strict=True))


def dependent_columns(field: Field, generator: Symbols) -> frozenset[int] | None:
    """k dependent columns, counted from 1, or None: [I A] is MDS exactly when no minor of A is zero."""
    k, n = generator.shape
    systematic, pivots = row_reduce(field, generator)
    if pivots != list(range(k)):
        return frozenset(range(1, k + 1))
    parity = systematic[:, k:]
    minors = np.ones((1, 1), field.dtype)
    row_index: dict[tuple[int, ...], int] = {(): 0}
    column_index = dict(row_index)
    for size in range(1, min(k, n - k) + 1):
        what = f"proving this ({n},{k}) code MDS takes {{}} determinants or more"
        within("MINORS", math.comb(k, size) * math.comb(n - k, size), what, "use Code.reed_solomon")
        rows, columns = list(combinations(range(k), size)), list(combinations(range(n - k), size))
        first, rest = parity[[r[0] for r in rows]], minors[[row_index[r[1:]] for r in rows]]
        minors = np.zeros((len(rows), len(columns)), field.dtype)
        for i in range(size):  # Laplace expansion along the first row, up to sign
            cofactors = rest[:, [column_index[c[:i] + c[i + 1 :]] for c in columns]]
            minors = field.subtract(field.multiply(first[:, [c[i] for c in columns]], cofactors), minors)
        if not minors.all():
            r, c = np.argwhere(minors == 0)[0]
            return frozenset([i + 1 for i in range(k) if i not in rows[r]] + [k + j + 1 for j in columns[c]])
        row_index, column_index = ({subset: i for i, subset in enumerate(sets)} for sets in (rows, columns))
    return None
