"""GF(2^m), m ≤ 8, on x86. Multiplying by a constant is linear over GF(2), so any polynomial works.

With AVX2 it is two table look-ups, one for each nibble. With GFNI it is one 8×8 bit matrix.
"""

from typing import Any

import numpy as np
from llvmlite import ir

from ..arithmetic import Field, Symbols
from . import vectors
from .vectors import (
    BYTES,
    CHUNK,
    Rows,
    call,
    compiled,
    extending,
    inlined,
    load,
    prefetch,
    read,
    rows_of,
    select,
    store,
    types,
    xor,
    zero,
)

OUTPUTS = 4  # rows of the result that are summed in registers at once
ROWS = 8  # rows of the right matrix in one pass: more streams than this defeat the hardware's prefetcher
TILE = 2**18  # bytes of the result that one pass updates, so that they stay in cache
AHEAD = 256  # bytes to prefetch along each row
ENTRY = CHUNK  # bytes that describe one coefficient


def nibble_tables(field: Field) -> Symbols:
    """For each coefficient, its products with every low nibble and every high one, twice: a register has two lanes."""
    nibbles = np.concatenate([np.arange(32) % 16, np.arange(32) % 16 << 4])
    return field.multiply(np.arange(field.order)[:, None], nibbles % field.order)


def bit_matrices(field: Field) -> Symbols:
    """For each coefficient, the matrix as GF2P8AFFINEQB reads it: byte 7 − i selects the inputs of output bit i."""
    images = field.multiply(np.arange(field.order)[:, None], (1 << np.arange(8)) % field.order)
    bits = images[:, None, :] >> np.arange(8, dtype=np.uint8)[::-1, None] & 1
    matrices = np.packbits(bits, axis=2, bitorder="little").reshape(-1, 8)
    return np.tile(matrices, ENTRY // 8).view(np.uint64)


def product(tables: Symbols, left: Symbols, right: Symbols, out: Symbols) -> None:
    _product(tables, left.copy(), rows_of(right), rows_of(out), out.shape[1])


def _by_nibbles(builder: Any, half: Any, entry: Any) -> Any:
    low, high = read(builder, entry, 32), read(builder, builder.add(entry, entry.type(32)), 32)
    nibbles = builder.and_(half, half.type([15] * 32)), builder.lshr(half, half.type([4] * 32))
    products = [
        call(builder, "llvm.x86.avx2.pshuf.b", half.type, *pair) for pair in zip((low, high), nibbles, strict=True)
    ]
    return builder.xor(*products)


def _by_bit_matrix(builder: Any, part: Any, entry: Any) -> Any:
    return affine(builder, part, read(builder, entry, part.type.count))


def affine(builder: Any, part: Any, matrices: Any) -> Any:
    return call(builder, f"llvm.x86.vgf2p8affineqb.{8 * part.type.count}", part.type, part, matrices, ir.IntType(8)(0))


def _times(_: Any, tables: Any, value: Any, entry: Any) -> Any:
    """`value` times the coefficient described at the address `entry`. The type of `tables` picks the instruction."""
    gfni = tables.dtype == types.uint64

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        _, whole, address = arguments
        if gfni and "avx512bw" in vectors.target_features():
            return _by_bit_matrix(builder, whole, address)
        halves = [select(builder, whole, whole, list(range(start, start + 32))) for start in (0, 32)]
        low, high = ((_by_bit_matrix if gfni else _by_nibbles)(builder, half, address) for half in halves)
        return select(builder, low, high, list(range(BYTES.count)))

    return vectors.vector(tables, vectors.vector, types.intp), emit


times = extending.intrinsic(_times)


@inlined
def _add_chunk(entries: Symbols, rows: int, outputs: int, source: Rows, out: Rows, fresh: bool, ahead: int) -> None:
    """Add a chunk of `rows` rows, each times its coefficients, to a chunk of `outputs` rows of the result."""
    a = b = c = d = zero()
    for row in range(rows):
        address, entry = source[0] + row * source[1], entries.ctypes.data + row * OUTPUTS * ENTRY
        prefetch(address + ahead)
        value = load(address)
        a = xor(a, times(entries, value, entry))
        if outputs > 1:
            b = xor(b, times(entries, value, entry + ENTRY))
        if outputs > 2:
            c = xor(c, times(entries, value, entry + 2 * ENTRY))
        if outputs > 3:
            d = xor(d, times(entries, value, entry + 3 * ENTRY))
    _add_to(out[0], a, fresh)
    if outputs > 1:
        _add_to(out[0] + out[1], b, fresh)
    if outputs > 2:
        _add_to(out[0] + 2 * out[1], c, fresh)
    if outputs > 3:
        _add_to(out[0] + 3 * out[1], d, fresh)


@inlined
def _add_to(address: int, value: Any, fresh: bool) -> None:
    store(address, value if fresh else xor(value, load(address)))


@compiled
def _add_rows(
    entries: Symbols, rows: int, outputs: int, source: Rows, out: Rows, width: int, fresh: bool, ahead: int
) -> None:
    for x in range(0, width, CHUNK):
        here, there = (source[0] + x, source[1]), (out[0] + x, out[1])
        # Each count gets its own copy of the loop over rows, with no branch in it.
        if outputs == 4:
            _add_chunk(entries, rows, np.intp(4), here, there, fresh, ahead)
        elif outputs == 3:
            _add_chunk(entries, rows, np.intp(3), here, there, fresh, ahead)
        elif outputs == 2:
            _add_chunk(entries, rows, np.intp(2), here, there, fresh, ahead)
        else:
            _add_chunk(entries, rows, np.intp(1), here, there, fresh, ahead)


@compiled
def _product(tables: Symbols, left: Symbols, right: Rows, out: Rows, length: int) -> None:
    height, depth = left.shape
    step = depth if depth <= 2 * ROWS else ROWS
    entries = np.empty((step * OUTPUTS, tables.shape[1]), tables.dtype)
    # Bytes past the last whole chunk are done as a chunk that overlaps it, summed apart and copied in at the end.
    whole, tail = length - length % CHUNK, np.empty((height, CHUNK), np.uint8)
    tail_rows: Any = np.intp(tail.ctypes.data), tail.strides[0]
    tile = max(2048, TILE // height // CHUNK * CHUNK)
    for start in range(0, whole, tile):
        width = min(tile, whole - start)
        ahead = AHEAD if width > 4096 else step * right[1]  # short rows: fetch those of the next pass
        for first in range(0, depth, step):
            rows, source = min(step, depth - first), right[0] + first * right[1]
            for top in range(0, height, OUTPUTS):
                outputs = min(OUTPUTS, height - top)
                for row in range(rows):
                    for i in range(outputs):
                        entry = tables.ctypes.data + left[top + i, first + row] * ENTRY
                        store(entries.ctypes.data + (row * OUTPUTS + i) * ENTRY, load(entry))
                here, there = (source + start, right[1]), (out[0] + top * out[1] + start, out[1])
                _add_rows(entries, rows, outputs, here, there, width, first == 0, ahead)
                if start + width == whole < length:
                    here, there = (
                        (source + length - CHUNK, right[1]),
                        (tail_rows[0] + top * CHUNK, tail_rows[1]),
                    )
                    _add_rows(entries, rows, outputs, here, there, tail_rows[1], first == 0, ahead)
    for i in range(height if whole < length else 0):
        store(out[0] + i * out[1] + length - CHUNK, load(tail.ctypes.data + i * CHUNK))
