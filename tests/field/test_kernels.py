import os
import platform
import subprocess
import sys
from functools import cache
from pathlib import Path

import galois
import numpy as np
import pytest

import robustpir as rp
from robustpir.field import field_of, kernels, matmul, product
from robustpir.field.kernels import lookup

BINARY = [(256, None), (256, 0x11B), (256, 0x1F5), (16, None), (2, None), (512, None), (2**16, None), (2**16, 0x1100B)]
PRIME = [(3, None), (13, None), (251, None), (4093, None), (65521, None)]
SHAPES = [(1, 1, 64), (2, 3, 65), (3, 17, 127), (4, 16, 128), (5, 41, 1000), (9, 8, 4097), (7, 2, 70_001), (1, 600, 67)]
SHAPES += [(5, 1024, 1), (9, 9000, 17), (2, 1100, 16), (3, 1100, 31), (4, 1100, 32), (2, 1100, 33), (67, 1030, 3)]
SHAPES += [(5, 1500, 63), (40, 300, 2)]


@cache
def times_table(definition):
    elements = field_of(*definition).array_class.elements
    return np.asarray(np.multiply.outer(elements, elements))


def by_galois(field, left, right):
    if field.characteristic > 2:
        return left.astype(np.int64) @ right.astype(np.int64) % field.order
    if field.order > 256:  # too large for a table: multiply by each power of x in turn
        total, shifted = np.zeros((len(left), right.shape[1]), np.int32), right.astype(np.int32)
        for bit in range(field.degree):
            total ^= np.bitwise_xor.reduce((left.T >> bit & 1)[:, :, None] * shifted[:, None, :])
            shifted = shifted << 1 ^ (shifted >> field.degree - 1) * int(field.array_class.irreducible_poly)
        return total
    return np.bitwise_xor.reduce(times_table(field.definition)[left.T[:, :, None], right[:, None, :]])


def layouts(matrix):
    frozen = matrix.copy()
    frozen.flags.writeable = False
    yield from (matrix, frozen, np.asfortranarray(matrix), matrix[::-1].copy()[::-1])
    yield np.pad(matrix, ((0, 0), (3, 2)))[:, 3:-2]
    yield np.repeat(matrix, 2, axis=1)[:, ::2]


def check_against_galois(field):
    rng = np.random.default_rng(0)
    for height, depth, length in SHAPES:
        left, right = (rng.integers(0, field.order, shape, field.dtype) for shape in ((height, depth), (depth, length)))
        left[0], right[:, 0] = field.order - 1, field.order - 1
        expected = by_galois(field, left, right)
        for a, b, out in zip(
            layouts(left), layouts(right), [*layouts(np.ones_like(expected, field.dtype))], strict=True
        ):
            assert np.array_equal(matmul(field, a, b, out if out.flags.writeable else None), expected)
        fenced = np.ones((height + 2, length + 128), field.dtype)
        matmul(field, left, right, fenced[1:-1, 64:-64])
        assert np.array_equal(fenced, np.pad(expected, ((1, 1), (64, 64)), constant_values=1))


@pytest.mark.parametrize("path", ["gfni", "avx2", "portable", "numpy"])
@pytest.mark.parametrize("definition", BINARY, ids=str)
def test_each_path_agrees_with_galois(path, definition, monkeypatch):
    if path not in kernels.available_paths():
        pytest.skip(f"this processor cannot run the {path} path")
    field = field_of(*definition)
    monkeypatch.setitem(product._kernels, field, kernel := kernels.kernel_for(field, path))
    assert (kernel is None) == (path == "numpy")
    check_against_galois(field)


@pytest.mark.parametrize("definition", PRIME, ids=str)
def test_the_prime_kernel_agrees_with_integer_arithmetic(definition, monkeypatch):
    field = field_of(*definition)
    monkeypatch.setitem(product._kernels, field, kernel := kernels.kernel_for(field, "portable"))
    assert kernel
    check_against_galois(field)


@pytest.mark.parametrize("order", [256, 2**16])
def test_short_rows_of_every_length(order, monkeypatch):
    field, rng = field_of(order), np.random.default_rng(0)
    monkeypatch.setitem(product._kernels, field, kernels.kernel_for(field, kernels.chosen_path()))
    monkeypatch.setattr(product, "WORTH_SHORT_ROWS", 1)
    left, right = rng.integers(0, order, (5, 1031), field.dtype), rng.integers(0, order, (1031, 63), field.dtype)
    expected = by_galois(field, left, right)
    for length in range(1, 64):
        assert np.array_equal(matmul(field, left, right[:, :length].copy()), expected[:, :length])
    repeated = np.broadcast_to(right[0, :9], (1031, 9))
    assert np.array_equal(matmul(field, left, repeated), by_galois(field, left, repeated))


@pytest.mark.skipif(sys.platform != "linux", reason="uses mprotect")
def test_short_rows_are_not_read_past_the_end_of_their_array():
    program = """
import ctypes, mmap, numpy as np
from robustpir.field import field_of, kernels
memory, end = mmap.mmap(-1, 17 * mmap.PAGESIZE), 16 * mmap.PAGESIZE
octets = np.frombuffer(memory, np.uint8)
octets[:] = 7
assert ctypes.CDLL(None).mprotect(ctypes.c_void_p(octets.ctypes.data + end), mmap.PAGESIZE, 0) == 0
kernel = kernels.kernel_for(field_of(256), kernels.chosen_path())
for length in (1, 17, 33, 63):
    out = np.empty((5, length), np.uint8)
    kernel(np.ones((5, 1025), np.uint8), octets[end - 1025 * length : end].reshape(1025, length), out)
    assert (out == 7).all()
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_wrong_buckets_are_never_used(monkeypatch):
    monkeypatch.setattr(kernels.buckets, "_fill", lambda *arguments: None)
    with pytest.warns(UserWarning, match="wrong on this machine"):
        assert kernels.kernel_for(field_of(256), "portable") is None


def test_threads_share_a_product(monkeypatch):
    monkeypatch.setenv("ROBUSTPIR_THREADS", "3")
    monkeypatch.setattr(product, "WORTH_A_THREAD", 1)
    monkeypatch.setattr(product, "WORTH_COMPILING", 1)
    monkeypatch.setattr(product, "_kernels", {})
    check_against_galois(field_of(256))
    assert product._kernels[field_of(256)]


def test_a_wrong_kernel_is_never_used(monkeypatch):
    monkeypatch.setattr(kernels.bit_planes, "product", lambda field, left, right, out: out.fill(0))
    with pytest.warns(UserWarning, match="wrong on this machine"):
        assert kernels.kernel_for(field_of(256), "portable") is None


def test_bit_matrices_are_laid_out_as_intel_specifies():
    assert lookup.bit_matrices(field_of(256))[1, 0] == 0x0102040810204080  # the identity


def test_encoding_chosen_nodes():
    code, blocks = rp.Code.reed_solomon(6, 3, 7), galois.GF(7).Random((3, 5), seed=0)
    assert np.array_equal(code.encode(blocks), code.generator.T @ blocks)
    assert np.array_equal(code.encode(blocks, [6, 2]), (code.generator.T @ blocks)[[5, 1]])


def run(program, cache, **variables):
    variables |= {"NUMBA_CACHE_DIR": str(cache), "ROBUSTPIR_KERNEL": ""}
    subprocess.run([sys.executable, "-c", program], env=os.environ | variables, check=True, cwd=Path(__file__).parent)


@pytest.mark.parametrize(
    ("variables", "path"), [({"NUMBA_CPU_NAME": "generic"}, "portable"), ({"NUMBA_DISABLE_JIT": "1"}, "numpy")]
)
@pytest.mark.slow
def test_a_large_retrieval_where_numba_may_use_no_extensions(variables, path, tmp_path):
    program = f"""
import os, robustpir as rp
from robustpir.field import kernels, product
scheme, files = rp.RobustPIR(rp.Code.reed_solomon(14, 10), nu=3), [os.urandom(1_500_001), b"short"]
assert scheme.retrieve(scheme.encode(files), 1, down={{2, 3}}).file == files[0]
assert kernels.chosen_path() == {path!r} and bool(product._kernels[scheme.code.gf]) == {path != "numpy"}
"""
    run(program, tmp_path, **variables)


@pytest.mark.slow
def test_the_gfni_path_on_a_model_of_its_instruction(tmp_path):
    """For processors without GFNI: all but the one instruction, which is written out as Intel's manual defines it."""
    program = """
from robustpir.field import field_of, kernels, product
from robustpir.field.kernels import lookup, vectors
import test_kernels

def affine(builder, part, matrices):
    size, result = part.type.count, part.type(None)
    for bit in range(8):
        row = vectors.select(builder, matrices, matrices, [lane // 8 * 8 + 7 - bit for lane in range(size)])
        ones = vectors.call(builder, f"llvm.ctpop.v{size}i8", part.type, builder.and_(row, part))
        result = builder.or_(result, builder.shl(builder.and_(ones, part.type([1] * size)), part.type([bit] * size)))
    return result

lookup.affine = affine
for field in (field_of(256), field_of(256, 0x11B), field_of(16), field_of(2**16)):
    product._kernels[field] = kernels.kernel_for(field, "gfni")
    assert product._kernels[field]
    test_kernels.check_against_galois(field)
"""
    run(program, tmp_path)


@pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="needs LLVM's x86 target")
@pytest.mark.parametrize(("features", "register"), [("+avx2,+gfni", "ymm"), ("+avx2,+gfni,+avx512f,+avx512bw", "zmm")])
@pytest.mark.slow
def test_the_gfni_path_compiles_to_its_instruction(features, register, tmp_path):
    program = f"""
import re
from numba import types as t
from robustpir.field import kernels
from robustpir.field.kernels import lookup
assert kernels.chosen_path() == "gfni"
rows = t.UniTuple(t.intp, 2)
lookup._add_rows.compile((t.uint64[:, ::1], t.intp, t.intp, rows, rows, t.intp, t.boolean, t.intp))
assert re.search("vgf2p8affineqb.*{register}", *lookup._add_rows.inspect_asm().values())
"""
    run(program, tmp_path, NUMBA_CPU_NAME="x86-64", NUMBA_CPU_FEATURES=features)
