"""The matrix product behind encoding, answering and decoding."""

import numpy as np

from .arithmetic import ExtensionField, Field, Symbols

TILE = 2**18  # symbols in a temporary array, so that it stays in cache and no shard is ever copied whole


def matmul(field: Field, left: Symbols, right: Symbols, out: Symbols | None = None) -> Symbols:
    """left·right, written to `out` if given."""
    if out is None:
        out = np.empty((len(left), right.shape[1]), field.dtype)
    _numpy_product(field, left, right, out)
    return out


def _numpy_product(field: Field, left: Symbols, right: Symbols, out: Symbols) -> None:
    width = max(64, TILE // max(1, *left.shape))
    for start in range(0, right.shape[1], width):
        tile = right[:, start : start + width]
        product = _by_logs(field, left, tile) if isinstance(field, ExtensionField) else _by_blas(field, left, tile)
        out[:, start : start + width] = product


def _by_blas(field: Field, left: Symbols, right: Symbols) -> Symbols:
    """Floats are exact below 2^53, so `left` is cut into limbs small enough to keep every sum below that."""
    p = field.order
    bits = 53 - (p * max(1, len(right))).bit_length()
    if bits < 8:
        half = len(right) // 2
        return field.add(_by_blas(field, left[:, :half], right[:half]), _by_blas(field, left[:, half:], right[half:]))
    floats, total = right.astype(np.float64), np.zeros((len(left), right.shape[1]), np.int64)
    for shift in reversed(range(0, p.bit_length(), bits)):
        limb = (left.astype(np.int64) >> shift) % 2**bits
        total = (total * pow(2, bits, p) + (limb.astype(np.float64) @ floats).astype(np.int64)) % p
    return total


def _by_logs(field: ExtensionField, left: Symbols, right: Symbols) -> Symbols:
    total = np.zeros((len(left), right.shape[1]), field.dtype)
    depth = max(1, TILE // max(1, total.size))
    for start in range(0, len(right), depth):
        terms = field.multiply(left.T[start : start + depth, :, None], right[start : start + depth, None, :])
        if field.characteristic == 2:
            total ^= np.bitwise_xor.reduce(terms)
        else:
            total = field.add(total, field.from_digits(field.digits[terms].sum(axis=0, dtype=np.int64)))
    return total
