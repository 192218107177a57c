"""The matrix product behind encoding, answering and decoding.

Small products use numpy, and so never wait for compilation. The first large one loads a compiled kernel, which then
serves every product over that field. ROBUSTPIR_THREADS limits the cores that it uses.
"""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from ..checks.waiting import progress_bar
from .arithmetic import ExtensionField, Field, Symbols

if TYPE_CHECKING:
    from .kernels import Kernel

WORTH_COMPILING = 2**25  # multiplications: numpy takes about as long over them as a cached kernel takes to load
WORTH_A_THREAD = 2**24
NARROWEST = 64  # the kernels work on this many columns at once
WORTH_SHORT_ROWS = 2**14  # multiplications; shorter rows take some preparing, and only GF(2^m) gains by it
WORTH_WORDS = 2**15  # symbols in a tile over GF(2^m); on fewer, numpy's many calls cost more than whole words save
TILE = 2**18  # symbols in a temporary array, so that it stays in cache and no shard is ever copied whole

_kernels: dict[Field, "Kernel | None"] = {}


def matmul(field: Field, left: Symbols, right: Symbols, out: Symbols | None = None) -> Symbols:
    """left·right, written to `out` if given."""
    length = right.shape[1]
    if out is None:
        out = allocate(field, (len(left), length))
    if left.shape[1] != len(right) or out.shape != (len(left), length):
        raise ValueError(f"a {left.shape} matrix times a {right.shape} matrix does not fit in {out.shape}")
    work = left.size * length
    suits_a_kernel = length >= NARROWEST or (field.characteristic == 2 and work >= WORTH_SHORT_ROWS)
    if work and suits_a_kernel:
        expect(field, work)
        if kernel := _kernels.get(field):
            _compiled_product(kernel, left.astype(field.dtype, copy=False), right, out)
            return out
    _numpy_product(field, left, right, out)
    return out


def allocate(field: Field, shape: tuple[int, ...]) -> Symbols:
    """An empty array. A large one starts on a cache line, which makes the kernels a fifth faster."""
    if (size := math.prod(shape) * field.dtype.itemsize) < TILE:
        return np.empty(shape, field.dtype)
    memory = np.empty(size + 64, np.uint8)
    return memory[-memory.ctypes.data % 64 :][:size].view(field.dtype).reshape(shape)


def expect(field: Field, work: int) -> None:
    """Load the field's kernel if this many multiplications, in one product or in many, make that worth while."""
    if work >= WORTH_COMPILING and field not in _kernels:
        with progress_bar(f"Compiling for {field}"):
            _kernels[field] = _load_kernel(field)


def _load_kernel(field: Field) -> "Kernel | None":
    try:
        from .kernels import chosen_path, kernel_for
    except ModuleNotFoundError:  # a browser has no numba, and is sent no kernels
        return None
    return kernel_for(field, chosen_path())


def _compiled_product(kernel: "Kernel", left: Symbols, right: Symbols, out: Symbols) -> None:
    def columns(span: tuple[int, int]) -> None:
        source, target = right[:, slice(*span)], out[:, slice(*span)]
        source = source if _has_plain_rows(source, left.dtype) else source.astype(left.dtype, order="C")
        result = target if _has_plain_rows(target, left.dtype) else np.empty(target.shape, left.dtype)
        kernel(left, source, result)
        if result is not target:
            target[:] = result

    length = right.shape[1]
    shares = min(left.size * length // WORTH_A_THREAD, length // 512)
    if shares < 2 or (shares := min(shares, _threads())) < 2:
        return columns((0, length))
    edges = [length * i // shares // NARROWEST * NARROWEST for i in range(shares)]
    with ThreadPoolExecutor(shares) as pool:
        list(pool.map(columns, pairwise([*edges, length])))
    return None


def _has_plain_rows(matrix: Symbols, dtype: np.dtype[np.generic]) -> bool:
    row_step, step = matrix.strides
    # Rows cut from packed records may lie an odd number of bytes apart, which is no whole number of symbols.
    return matrix.dtype == dtype and step == matrix.itemsize and row_step >= 0 and row_step % step == 0


def _threads() -> int:
    if not (setting := os.environ.get("ROBUSTPIR_THREADS")):
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not setting.isdecimal():
        raise ValueError(f"ROBUSTPIR_THREADS must be a whole number such as 1, not {setting!r}: change or unset it")
    return int(setting)


def _numpy_product(field: Field, left: Symbols, right: Symbols, out: Symbols) -> None:
    width = max(64, TILE // max(1, *left.shape))
    # Words are for large work that has no kernel. They gain most in a browser, where looking up logarithms is slow.
    by_words = field.characteristic == 2 and field in _kernels and _kernels[field] is None
    for start in range(0, right.shape[1], width):
        tile = right[:, start : start + width]
        if not isinstance(field, ExtensionField):
            product = _by_blas(field, left, tile)
        elif by_words and tile.shape[1] >= NARROWEST and WORTH_WORDS <= tile.size <= TILE:
            product = _by_words(field, left, tile)
        else:
            product = _by_logs(field, left, tile)
        out[:, start : start + width] = product


def _by_blas(field: Field, left: Symbols, right: Symbols) -> Symbols:
    """Floats are exact below 2^53, so `left` is cut into limbs small enough to keep every sum below that."""
    p = field.order
    depth = min(2**12, max(64, TILE // max(len(left), right.shape[1])))
    bits = 53 - (p * min(depth, max(1, len(right)))).bit_length()
    total = np.zeros((len(left), right.shape[1]), np.int64)
    for start in range(0, len(right), depth):
        part, floats = left[:, start : start + depth], right[start : start + depth].astype(np.float64)
        for shift in range(0, p.bit_length(), bits):
            limb = part if p < 2**bits else (part.astype(np.int64) >> shift) % 2**bits
            sums = (limb.astype(np.float64) @ floats).astype(np.int64)
            total += sums % p * pow(2, shift, p) if shift else sums
            total %= p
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


def _by_words(field: ExtensionField, left: Symbols, right: Symbols) -> Symbols:
    """Horner's rule on the bits of `left`. In GF(2^m), adding and multiplying by x work on 8 bytes at a time."""
    length, top = right.shape[1], field.degree - 1
    padded = np.zeros((len(right), length + -length % 8), field.dtype)
    padded[:, :length] = right
    words = padded.view(np.uint64)
    lowest_bits = np.ones(8, field.dtype).view(np.uint64)[0]
    x_to_the_m = (field.polynomial or 0) - field.order
    total = np.zeros((len(left), words.shape[1]), np.uint64)
    for bit in range(top, -1, -1):
        carries = (total >> top) & lowest_bits
        total = ((total ^ (carries << top)) << 1) ^ (carries * x_to_the_m)
        for row, chosen in zip(total, (left >> bit & 1).astype(bool), strict=True):
            row ^= np.bitwise_xor.reduce(words[chosen])
    return total.view(field.dtype)[:, :length]
