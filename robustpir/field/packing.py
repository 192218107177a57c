"""Bytes as field symbols, and back.

A symbol carries the most whole bytes that always fit in the field or, below GF(256), the most whole bits.
"""

import numpy as np

from .arithmetic import Field, Symbols


def bits_per_symbol(field: Field) -> int:
    bits = field.order.bit_length() - 1
    return bits if bits < 8 else bits - bits % 8


def symbols_needed(field: Field, size: int) -> int:
    return -(-8 * size // bits_per_symbol(field))


def to_symbols(field: Field, data: bytes) -> Symbols:
    bits, octets = bits_per_symbol(field), np.frombuffer(data, np.uint8)
    if bits == 8:
        return octets
    if bits < 8:
        return np.packbits(_grouped(np.unpackbits(octets, bitorder="little"), bits, 8), bitorder="little")
    return _grouped(octets, bits // 8, field.dtype.itemsize).view(field.dtype.newbyteorder("<")).ravel()


def to_bytes(field: Field, symbols: Symbols, size: int) -> bytes:
    bits = bits_per_symbol(field)
    used = symbols.ravel()[: symbols_needed(field, size)].astype(field.dtype.newbyteorder("<"), copy=False)
    if bits < 8:
        octets = np.packbits(np.unpackbits(used, bitorder="little").reshape(-1, 8)[:, :bits], bitorder="little")
    else:
        octets = used.view(np.uint8).reshape(-1, field.dtype.itemsize)[:, : bits // 8].ravel()
    return octets[:size].tobytes()


def _grouped(units: Symbols, group: int, width: int) -> Symbols:
    """Rows of `group` units each, filled up to `width` with zeros."""
    rows = np.pad(units, (0, -len(units) % group)).reshape(-1, group)
    return np.pad(rows, ((0, 0), (0, width - group)))
