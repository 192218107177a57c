"""Intel ISA-L, as shipped in pyeclib's wheel, called directly."""

import ctypes
import importlib.util
import sys
from pathlib import Path

import numpy as np

from robustpir.field import Symbols

_spec = importlib.util.find_spec("pyeclib")
_found = sorted(Path(_spec.origin).parents[1].glob("pyeclib.libs/libisal*")) if _spec and _spec.origin else []
if not _found:
    sys.exit("ISA-L comes from pyeclib's Linux wheel, which is not installed here")
_library = ctypes.CDLL(str(_found[0]))
_library.isal_get_version_str.restype = ctypes.c_char_p
VERSION = _library.isal_get_version_str().decode()


def product(left: Symbols, right: Symbols, block: int | None = None, out: Symbols | None = None) -> Symbols:
    """left·right over GF(256): in one call, or `block` rows at a time, which is kinder to the cache."""
    height, length = len(left), right.shape[1]
    out = np.empty((height, length), np.uint8) if out is None else out
    if block is None or block >= len(right):
        _encode(left, _rows(right), _rows(out), length)
        return out
    partial = np.empty_like(out)
    sources, targets = _rows(right), _rows(partial)
    _encode(left[:, :block], sources, _rows(out), length)
    for first in range(block, len(right), block):
        _encode(left[:, first : first + block], sources[first:], targets, length)
        out ^= partial
    return out


def _rows(matrix: Symbols) -> Symbols:
    return matrix.ctypes.data + matrix.strides[0] * np.arange(len(matrix))


def _encode(left: Symbols, sources: Symbols, targets: Symbols, length: int) -> None:
    coefficients, tables = np.ascontiguousarray(left), np.empty(32 * left.size, np.uint8)
    height, depth = left.shape
    _library.ec_init_tables(depth, height, coefficients.ctypes, tables.ctypes)
    _library.ec_encode_data(length, depth, height, tables.ctypes, sources.ctypes, targets.ctypes)
