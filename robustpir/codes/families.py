"""The generators of the textbook families: Hamming, Reed–Muller and product codes, and a code from its checks."""

from itertools import combinations, product

import numpy as np

from .. import limits
from ..checks import whole, within
from ..field import Field, Symbols, left_null_space


def hamming(field: Field, r: int) -> Symbols:
    """The parity checks have one column for each direction in GF(q)^r, so that no two columns are dependent."""
    q = field.order
    _refuse_oversized("r", whole("r (the number of parity nodes)", r, 2))
    within("NODES", (q**r - 1) // (q - 1), f"hamming({r}) over {field} has {{}} nodes", "use a smaller r or field")
    data_columns = []
    for zeros in reversed(range(r)):
        for tail in product(range(q), repeat=r - zeros - 1):
            if any(tail):  # the unit vectors are the parity nodes' columns
                data_columns.append([0] * zeros + [1, *tail])
    return np.hstack([np.eye(len(data_columns), dtype=field.dtype), field.negate(data_columns)])


def hamming_redundancy(field: Field, n: int, k: int) -> int:
    """The r of a Hamming code that is called by its length and dimension, as (7,4) is."""
    within("NODES", n, "the code has {} nodes", "use a smaller n")
    if not 2 <= n - k <= n or n * (field.order - 1) != field.order ** (n - k) - 1:
        raise ValueError(f"there is no ({n},{k}) Hamming code over {field}: give its parity nodes, as in hamming(3)")
    return n - k


def reed_muller(field: Field, r: int, m: int) -> Symbols:
    """A row for each product of at most r of m bits, and a column for each value of the bits."""
    r, m = whole("r (the degree)", r), whole("m (there are 2^m nodes)", m)
    if r > m:
        raise ValueError(f"the degree r={r} is too large for m={m} variables: write rm(r,m) with r at most m")
    if field.characteristic != 2:
        raise ValueError(f"a Reed–Muller code is binary, so it does not fit {field}: use GF(2) or a power of 2")
    _refuse_oversized("m", m)
    within("NODES", 2**m, f"rm({r},{m}) has {{}} nodes", "use a smaller m")
    bits = np.arange(2**m) >> np.arange(m)[:, None] & 1
    monomials = [list(chosen) for degree in range(r + 1) for chosen in combinations(range(m), degree)]
    return np.array([bits[monomial].all(axis=0) for monomial in monomials], field.dtype)


def kronecker(field: Field, a: Symbols, b: Symbols) -> Symbols:
    """The nodes stand in a grid, row after row. Each column is a word of `a`, and each row a word of `b`."""
    nodes = a.shape[1] * b.shape[1]
    within("NODES", nodes, "the product has {} nodes", "use shorter codes")
    return field.multiply(a[:, None, :, None], b[None, :, None, :]).reshape(-1, nodes)


def satisfying(field: Field, checks: Symbols) -> Symbols:
    """A generator of the words on which every check gives zero. It is systematic, if the first k nodes allow."""
    if checks.ndim != 2 or not checks.size:
        raise ValueError(f"parity checks need a row for each check and a column for each node, not {checks.shape}")
    within("NODES", checks.shape[1], "the parity checks have {} columns", "give one column for each node")
    within("DENSE_ENTRIES", checks.size, "the parity checks have {} entries", "leave out the redundant rows")
    # Solved from the last node back, the free nodes come first, and the basis is in reduced echelon form.
    words = left_null_space(field, checks[:, ::-1].T)[::-1, ::-1]
    if not len(words):
        raise ValueError(f"these checks have full rank, {checks.shape[1]}, so only zeros pass them: drop a check")
    return words


def consecutive_groups(count: int, size: int) -> list[list[int]]:
    """
    >>> consecutive_groups(2, 3)
    [[1, 2, 3], [4, 5, 6]]
    """
    return [list(range(start + 1, start + size + 1)) for start in range(0, count * size, size)]


def _refuse_oversized(name: str, exponent: int) -> None:
    """Before a power is worked out."""
    if exponent > limits.NODES.bit_length():
        raise ValueError(
            f"{name}={exponent} gives more than {limits.NODES:,} nodes (limits.NODES): use a smaller {name}"
        )
