"""Local reconstruction codes: k data nodes in l groups, the sum of each group, and g global parities.

Such a code is maximally recoverable if it survives every loss that any coefficients could: one node of each group, and
g more anywhere. Only the global parities' coefficients are free, and this file chooses them.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .. import limits
from ..checks import whole, within
from ..field import Field, Randomness, Symbols, left_null_space, matmul, mds, next_prime, row_reduce
from .families import consecutive_groups

CANDIDATES, AT_A_TIME = 4096, 64  # the random coefficients that are tried for one node


class LocalCode(NamedTuple):
    generator: Symbols
    groups: list[list[int]]
    caveat: str | None


def local_code(field: Field, k: int, groups: int, g: int) -> LocalCode:
    k, groups, g = whole("k (data nodes)", k, 1), whole("l (local groups)", groups, 1), whole("g (global parities)", g)
    within("NODES", k + groups + g, "the code has {} nodes", "use a smaller k, l or g")
    if k % groups:
        raise ValueError(f"k={k} data nodes do not split into l={groups} equal groups: make k a multiple of l")
    size = k // groups
    coefficients, caveat = _maximally_recoverable(field, groups, size, g), None
    if coefficients is None:
        if field.order < k + g:
            raise ValueError(
                f"no coefficients for lrc({k},{groups},{g}) were found in {field}: use a field of at least "
                f"k + g = {k + g} elements, such as field={next_prime(k + g - 1)}"
            )
        coefficients = _from_reed_solomon(field, k, g)
        caveat = f"It survives any {g + 1} losses, but is not known to be maximally recoverable over {field}."
    sums = np.repeat(np.eye(groups, dtype=field.dtype), size, axis=0)
    members = [[*data, k + number] for number, data in enumerate(consecutive_groups(groups, size), 1)]
    return LocalCode(np.hstack([np.eye(k, dtype=field.dtype), sums, coefficients]), members, caveat)


def _maximally_recoverable(field: Field, groups: int, size: int, g: int) -> Symbols | None:
    """A row of g coefficients for each data node, or None if none were found."""
    k, root = groups * size, math.isqrt(field.order)
    if g == 0:
        return np.zeros((k, 0), field.dtype)
    if g == 1 and size < field.order:  # they need only differ within a group, and from the local parity's zero
        return np.tile(np.arange(1, size + 1, dtype=field.dtype), groups)[:, None]
    if (groups == 1 or size == 1) and field.order >= k + g:
        return _from_reed_solomon(field, k, g)
    if g == 2 and field.characteristic == 2 and root**2 == field.order and size < root and groups <= root + 1:
        return _from_subfield(field, groups, size)
    return _by_search(field, groups, size, g)


def _from_reed_solomon(field: Field, k: int, g: int) -> Symbols:
    """An MDS code's g + 1 parities, scaled so that the first is a plain sum. That one is split among the groups."""
    points = mds.standard_points(field, k + g + 1)
    parities = row_reduce(field, mds.vandermonde(field, points, k))[0][:, k:]
    return field.divide(parities[:, 1:], parities[:, :1])


def _from_subfield(field: Field, groups: int, size: int) -> Symbols:
    """The rows (x, x²), where each group takes its x from its own multiple of the subfield GF(√q).

    Squaring is additive, so two differences of rows are dependent only if they are equal. Those of different groups
    lie in different multiples of the subfield, which share only zero.
    """
    root, primitive = math.isqrt(field.order), field.primitive
    exponents = [group + (root + 1) * i for group in range(groups) for i in range(size)]
    x = np.array([field.power(primitive, exponent) for exponent in exponents])
    return np.column_stack([x, field.multiply(x, x)])


def _by_search(field: Field, groups: int, size: int, g: int) -> Symbols | None:
    """Node by node, take the first seeded row that leaves every recoverable loss recoverable.

    A loss is recovered if g vectors are independent: a unit vector for each lost global parity and, in each group,
    the differences between the lost nodes' rows. A local parity's row is zero.
    """
    if not _is_quick_to_search(groups, size, g):
        return None
    randomness, done = Randomness(0, "lrc"), list[list[Symbols]]()
    for _ in range(groups):
        own = [np.zeros(g, field.dtype)]
        for _ in range(size):
            row = _row_avoiding(field, *_hyperplanes(field, own, done, g), randomness)
            if row is None:
                return None
            own.append(row)
        done.append(own)
    return np.array([row for rows in done for row in rows[1:]])


def _is_quick_to_search(groups: int, size: int, g: int) -> bool:
    """Count the losses to be checked, as the coefficient of x^g in a product of polynomials."""
    if g > 8:
        return False
    in_a_group = [1] + [math.comb(size + 1, vectors + 1) for vectors in range(1, g + 1)]
    ways = [math.comb(g, vectors) for vectors in range(g + 1)]
    for _ in range(groups):
        ways = [sum(ways[i] * in_a_group[total - i] for i in range(total + 1)) for total in range(g + 1)]
    return ways[g] * g <= limits.NODE_SETS


def _hyperplanes(field: Field, own: list[Symbols], done: list[list[Symbols]], g: int) -> tuple[Symbols, Symbols]:
    """A group's next row x must have normal·x ≠ offset, for each loss that includes its node."""
    normals, anchors = [], []
    for count in range(1, g + 1):
        for lost in combinations(own, count):
            for elsewhere in _losses(field, done, g - count, g):
                vectors = np.array([*_differences(field, lost), *elsewhere], field.dtype).reshape(g - 1, g)
                normals.append(left_null_space(field, vectors.T)[0])
                anchors.append(lost[0])
    return np.array(normals), matmul(field, field.multiply(normals, anchors), np.ones((g, 1), field.dtype))


def _losses(field: Field, groups: list[list[Symbols]], vectors: int, g: int) -> Iterator[list[Symbols]]:
    """Each way to lose nodes of these groups, and global parities, that gives this many vectors."""
    yield from map(list, combinations(np.eye(g, dtype=field.dtype), vectors))
    for first, group in enumerate(groups):
        for here in range(1, vectors + 1):
            for lost in combinations(group, here + 1):
                for rest in _losses(field, groups[first + 1 :], vectors - here, g):
                    yield _differences(field, lost) + rest


def _differences(field: Field, rows: Sequence[Symbols]) -> list[Symbols]:
    return [field.subtract(row, rows[0]) for row in rows[1:]]


def _row_avoiding(field: Field, normals: Symbols, offsets: Symbols, randomness: Randomness) -> Symbols | None:
    for _ in range(CANDIDATES // AT_A_TIME):
        candidates = randomness.below(field.order, (normals.shape[1], AT_A_TIME)).astype(field.dtype)
        fit = np.flatnonzero((matmul(field, normals, candidates) != offsets).all(axis=0))
        if fit.size:
            return candidates[:, fit[0]]
    return None
