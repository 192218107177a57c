"""Compiled matrix products for large inputs. Nothing outside `product.py` needs to know of them.

The environment variable ROBUSTPIR_KERNEL (gfni, avx2, portable or numpy) overrides the choice of instructions.
"""

import os
import warnings
from collections.abc import Callable
from functools import partial

import numba
import numpy as np

from ..arithmetic import Field, Symbols
from . import bit_planes, lookup, prime
from .vectors import CHUNK, target_features

__all__ = ["CHUNK", "Kernel", "available_paths", "chosen_path", "kernel_for"]

Kernel = Callable[[Symbols, Symbols, Symbols], None]
"""(left, right, out). The rows of `right` and `out` are contiguous, and at least CHUNK symbols long."""

_NEEDS = {"gfni": {"gfni", "avx2"}, "avx2": {"avx2"}, "portable": set[str]()}


def available_paths() -> list[str]:
    """Fastest first. An instruction that the target lacks would abort the process, so it is never offered."""
    if vars(numba.config)["DISABLE_JIT"]:
        return ["numpy"]
    return [path for path, needs in _NEEDS.items() if needs <= target_features()] + ["numpy"]


def chosen_path() -> str:
    paths = available_paths()
    if (path := os.environ.get("ROBUSTPIR_KERNEL") or paths[0]) not in paths:
        raise ValueError(f"ROBUSTPIR_KERNEL={path} cannot run here: unset it, or choose from {', '.join(paths)}")
    return path


def kernel_for(field: Field, path: str) -> Kernel | None:
    """The compiled product for this field, if there is one and it gets a known product right."""
    kernel: Kernel
    if path == "numpy" or field.order > (256 if field.degree > 1 else 2**16):
        return None
    if field.characteristic == 2 and path == "portable":
        kernel = partial(bit_planes.product, field)
    elif field.characteristic == 2:
        kernel = partial(lookup.product, lookup.bit_matrices(field) if path == "gfni" else lookup.nibble_tables(field))
    elif field.degree == 1:
        kernel = partial(prime.product, field.order)
    else:
        return None
    left, right = (np.arange(size)[None] % field.order for size in (256, 4 * CHUNK + 1))
    out = np.empty((left.size, right.size), field.dtype)
    kernel(left.T.astype(field.dtype, order="C"), right.astype(field.dtype), out)
    if not np.array_equal(out, field.multiply(left.T, right)):
        warnings.warn(f"the {path} kernel is wrong on this machine, so numpy is used: please report it", stacklevel=2)
        return None
    return kernel
