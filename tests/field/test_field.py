import hashlib
import os
import pickle
import subprocess
import sys
from collections import Counter

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import robustpir as rp
from robustpir.field import Randomness, field_of, inverse, left_null_space, matmul, packing, product, rank

# 0x11B is AES's polynomial and 10 is x² + 1 over GF(3): x generates neither field.
FIELDS = [(2, None), (5, None), (257, None), (65537, None), (2**31 - 1, None), (4, None), (9, None), (9, 10)]
FIELDS += [(125, None), (256, None), (256, 0x11B), (2**16, None)]


@pytest.fixture(params=FIELDS, ids=str)
def field(request):
    field = field_of(*request.param)
    mode = field.array_class.ufunc_mode
    field.array_class.compile("python-calculate")
    yield field
    field.array_class.compile(mode)


def test_arithmetic_agrees_with_galois(field):
    a, b = field.array_class.Random((2, 200), seed=1)
    a[:3], b[:3] = [0, 0, field.order - 1], [0, 1, field.order - 1]
    assert np.array_equal(field.add(a, b), a + b)
    assert np.array_equal(field.subtract(a, b), a - b)
    assert np.array_equal(field.multiply(a, b), a * b)
    assert np.array_equal(field.divide(a[b != 0], b[b != 0]), a[b != 0] / b[b != 0])
    assert all(np.array_equal(field.power(a, exponent), a**exponent) for exponent in (0, 1, 7))


def test_linear_algebra_agrees_with_galois(field):
    GF = field.array_class
    tall = GF.Random((7, 3), seed=2) @ GF.Random((3, 5), seed=3)
    assert np.array_equal(matmul(field, np.asarray(tall), np.asarray(tall.T)), tall @ tall.T)
    assert rank(field, tall) == np.linalg.matrix_rank(tall)
    assert np.array_equal(GF(left_null_space(field, tall)).row_reduce(), tall.left_null_space())
    square = next(m for seed in range(99) if np.linalg.matrix_rank(m := GF.Random((4, 4), seed=seed)) == 4)
    assert np.array_equal(inverse(field, square), np.linalg.inv(square))


@pytest.mark.parametrize("definition", [(4, None), (256, None), (256, 0x11B), (512, None), (2**16, None)], ids=str)
def test_large_products_with_no_kernel_agree_with_their_terms(definition, monkeypatch):
    field, draw = field_of(*definition), Randomness(1)
    monkeypatch.setitem(product._kernels, field, None)
    monkeypatch.setattr(product, "_by_logs", None)  # so that every tile must go by words
    left, right = draw.below(field.order, (5, 40)), draw.below(field.order, (8002, 40)).T  # two tiles, of odd widths
    left[0], left[1] = 0, field.order - 1
    terms = field.multiply(left.T[:, :, None], right[:, None, :])
    assert np.array_equal(matmul(field, left, right), np.bitwise_xor.reduce(terms))


@pytest.mark.parametrize("terms", [5, 3000, 70_000])
def test_long_sums_in_the_largest_prime_field_do_not_overflow(terms):
    p = 2**31 - 1
    largest = np.full((1, terms), p - 1, np.uint32)
    assert matmul(field_of(p), largest, largest.T).item() == terms * (p - 1) ** 2 % p


@given(st.sampled_from([2, 3, 5, 9, 16, 127, 251, 256, 257, 65536, 65537, 2**31 - 1]), st.binary(max_size=40))
def test_bytes_survive_packing(order, data):
    field = field_of(order)
    symbols = packing.to_symbols(field, data)
    assert len(symbols) == packing.symbols_needed(field, len(data))
    assert all(symbol < order for symbol in symbols.tolist())
    assert packing.to_bytes(field, symbols, len(data)) == data


@pytest.mark.parametrize("bound", [1, 2, 3, 5, 129, 256])
def test_uniform_bytes_give_exactly_uniform_symbols(bound, monkeypatch):
    stream = iter(bytes(range(256)))
    monkeypatch.setattr(os, "urandom", lambda count: bytes(next(stream) for _ in range(count)))
    each = 256 >> (bound - 1).bit_length()
    assert Counter(Randomness().below(bound, (each * bound,)).tolist()) == dict.fromkeys(range(bound), each)


@pytest.mark.parametrize(("bound", "size"), [(1, 1), (2, 1), (5, 1), (256, 1), (257, 2), (2**16, 2), (65537, 4)])
def test_a_seed_gives_the_symbols_of_its_stream(bound, size):
    """Each read of the stream is as long as what is still missing, and a second draw goes on from the first."""
    randomness, reads = Randomness(7), 0
    for count in (300, 0, 5):
        expected = []
        while len(expected) < count:
            reads += 1
            stream = hashlib.shake_256(f"pads 7 {reads}".encode()).digest((count - len(expected)) * size)
            words = [int.from_bytes(stream[i : i + size], "little") for i in range(0, len(stream), size)]
            values = [word % 2 ** (bound - 1).bit_length() for word in words]
            expected += [value for value in values if value < bound]
        assert randomness.below(bound, (count,)).tolist() == expected


def test_a_field_survives_pickling():
    assert pickle.loads(pickle.dumps(field_of(256, 0x11B))) is field_of(256, 0x11B)


def test_the_users_own_galois_class_is_kept():
    aes = galois.GF(256, irreducible_poly=0x11B, compile="python-calculate")
    scheme = rp.RobustPIR(rp.Code.reed_solomon(5, 2, aes), nu=1)
    assert type(scheme.encode([b"x"]).shards[1]) is aes


def test_a_first_retrieval_compiles_nothing_loads_no_frontend_and_leaves_galois_as_it_was():
    program = """
import sys, galois, numba.core.event
mine = galois.GF(7, compile="python-calculate")
import robustpir as rp
with numba.core.event.install_recorder("numba:compile") as compiled:
    for order in (5, 7, 256):
        scheme = rp.RobustPIR(rp.Code.reed_solomon(5, 2, order), nu=2)
        assert scheme.retrieve(scheme.encode([b"a", b"b"]), 2, down={1}).file == b"b"
assert not compiled.buffer
assert (mine.ufunc_mode, galois.GF2.ufunc_mode) == ("python-calculate", "jit-calculate")
assert rp.Code.replication(2, 5).field.ufunc_mode == "jit-lookup"
assert not {"IPython", "ipywidgets", "plotly", "dask", "distributed"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize(("order", "cause"), [(6, "prime"), (2**17, "not supported"), (2**61 - 1, "not supported")])
def test_other_fields_are_refused_by_name(order, cause):
    with pytest.raises(ValueError, match=rf"GF\({order}\).*{cause}"):
        rp.Code.replication(2, order)
