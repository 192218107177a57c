"""galois and robustpir as a browser gets them: from the site's wheels, with no numba."""

import json
import subprocess
import sys
import zipfile

import pytest

import robustpir as rp
from robustpir.field import field_of, inverse, matmul
from robustpir.site.wheels import write_wheels

# Fields are made first and used later, since galois's pure Python keeps the current field in globals.
STUDENT = """
fields = [galois.GF(order) for order in ORDERS]
galois.GF(9, compile="jit-lookup"), galois.GF(7).compile("jit-calculate")
for GF in fields:
    a, b = GF([GF.order - 1, GF.order // 2, 0]), GF([GF.order - 1, 1, GF.order - 1])
    A, x = GF([[0, 0, 1], [0, 1, int(a[1])], [int(a[0]), 1, 1]]), GF([0, 1])
    found[GF.order] = {
        "arithmetic": [(a + b).tolist(), (a - b).tolist(), (a * b).tolist(), (a / b).tolist(), (a**5).tolist()],
        "matrices": [A.tolist(), (A @ A).tolist(), np.linalg.inv(A).tolist()],
        "line": galois.lagrange_poly(x, a[:2])(x).tolist(),
    }
code = galois.ReedSolomon(8, 4, field=galois.GF(9))
found["decoded"] = code.decode(code.encode([8, 0, 3, 5]) + code.field([0, 7, 0, 0, 0, 0, 2, 0])).tolist()
"""
LARGE_FILES = """
scheme, files = rp.RobustPIR(rp.Code.reed_solomon(4, 2), nu=1), [bytes([i, 7, 255]) * 10**4 for i in range(2)]
rp.field.product.WORTH_COMPILING = 1
found["retrieved"] = scheme.retrieve(scheme.encode(files), 2, down={1}).file == files[1]
"""
ORDERS = [2, 7, 9, 256, 257, 2**31 - 1]


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    for name in write_wheels(folder / "wheels"):
        if name.startswith(("galois", "robustpir")):
            with zipfile.ZipFile(folder / "wheels" / name) as wheel:
                wheel.extractall(folder)
    return folder


def run_in(folder, imports, program):
    """`python -c` looks in its own folder first, so the wheels hide what is installed."""
    start = f"import json, sys, numpy as np, {imports}, numba\nORDERS, found = {ORDERS}, {{}}\n"
    end = "print(json.dumps([found, [m.__file__ for m in (galois, numba, rp)], 'llvmlite' in sys.modules]))"
    done = subprocess.run([sys.executable, "-c", start + program + end], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    found, places, has_compiler = json.loads(done.stdout)
    assert all(place.startswith(str(folder)) for place in places)
    assert not has_compiler
    return found


@pytest.mark.parametrize("imports", ["galois, robustpir as rp", "robustpir as rp, galois"])
def test_a_students_galois_agrees_with_our_own_arithmetic(unpacked, imports):
    found = run_in(unpacked, imports, STUDENT)
    assert found["decoded"] == [8, 0, 3, 5]
    for order in ORDERS:
        field, theirs = field_of(order), found[str(order)]
        a, b = [order - 1, order // 2, 0], [order - 1, 1, order - 1]
        ours = [field.add(a, b), field.subtract(a, b), field.multiply(a, b), field.divide(a, b), field.power(a, 5)]
        assert theirs["arithmetic"] == [values.tolist() for values in ours]
        matrix = field.symbols("A", theirs["matrices"][0])
        assert theirs["matrices"][1:] == [matmul(field, matrix, matrix).tolist(), inverse(field, matrix).tolist()]
        assert theirs["line"] == a[:2]


def test_work_that_would_load_a_kernel_is_done_by_numpy(unpacked):
    assert run_in(unpacked, "robustpir as rp, galois", LARGE_FILES) == {"retrieved": True}


def test_what_a_32_bit_python_cannot_hold_is_refused_whatever_the_limits(monkeypatch, scheme, store):
    run = scheme.retrieve(store, 1)
    monkeypatch.setattr(rp.checks, "ROOM", run.upload + run.download)
    assert scheme.retrieve(store, 1).file == b"first"
    with pytest.raises(ValueError, match=r"queries and answers .* has room for .*: use fewer files"):
        scheme.retrieve(store, 1, down={1})
    with pytest.raises(ValueError, match=r"the shards .* has room for .*: store fewer files"):
        scheme.encode([bytes(1000)])
