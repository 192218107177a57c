"""Primes below 2^16, in plain integer loops that LLVM vectorises. Sums are reduced only when they could overflow."""

import numpy as np

from ..arithmetic import Symbols
from .vectors import compiled

TILE = 4096
ROWS = 4


def product(p: int, left: Symbols, right: Symbols, out: Symbols) -> None:
    wide = np.dtype(np.uint16 if p < 2**4 else np.uint32 if p < 2**12 else np.uint64)
    passes = min(2**30, (256**wide.itemsize - p) // (ROWS * (p - 1) ** 2))
    # One flat read-only run of memory, whatever the array was: it compiles once, and its rows are seen as contiguous.
    stride = right.strides[0] // right.itemsize
    span = (len(right) - 1) * stride + right.shape[1]
    flat = np.lib.stride_tricks.as_strided(right, (span,), (right.itemsize,), writeable=False)
    padded = np.pad(left, ((0, 0), (0, -len(right) % ROWS))).astype(wide, order="C")
    sums = np.empty((len(left), TILE), wide)
    for start in range(0, out.shape[1], 64 * TILE):
        block = np.empty((len(left), min(64 * TILE, out.shape[1] - start)), out.dtype)
        _product(p, passes, padded, flat[start:], stride, len(right), sums, block)
        out[:, start : start + block.shape[1]] = block


@compiled
def _product(
    p: int, passes: int, left: Symbols, right: Symbols, stride: int, depth: int, sums: Symbols, out: Symbols
) -> None:
    for start in range(0, out.shape[1], TILE):
        width = min(TILE, out.shape[1] - start)
        sums[:] = 0
        for first in range(0, depth, ROWS):
            # Past the last row, the coefficients are zero and that row is read again.
            w = right[first * stride + start :]
            x = right[min(first + 1, depth - 1) * stride + start :]
            y = right[min(first + 2, depth - 1) * stride + start :]
            z = right[min(first + 3, depth - 1) * stride + start :]
            for i in range(len(left)):
                total, a, b, c, d = sums[i], left[i, first], left[i, first + 1], left[i, first + 2], left[i, first + 3]
                for j in range(width):
                    total[j] += a * w[j] + b * x[j] + c * y[j] + d * z[j]
                if (first // ROWS + 1) % passes == 0 or first + ROWS >= depth:
                    for j in range(width):
                        total[j] %= np.uint64(p)
        for i in range(len(left)):
            for j in range(width):
                out[i, start + j] = sums[i, j]
