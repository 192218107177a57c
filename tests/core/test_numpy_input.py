import io
import json
import os

import galois
import numpy as np
import pytest

import robustpir as rp
from robustpir.field.printed import read_generator

RS = rp.Code.reed_solomon
EXAMPLE = rp.example(2)
FILES = [b"first", b"second", b"third"]
GENERATOR = [[1, 0, 1, 1, 1], [0, 1, 1, 2, 3]]
WIDTHS = [np.int8, np.uint8, np.int16, np.int64, np.uint64]


def narrowed(width):
    return lambda number: width(number) if np.iinfo(width).min <= number <= np.iinfo(width).max else number


def own_transport(i):
    store = EXAMPLE.encode(FILES)
    client = rp.Client(EXAMPLE, store.catalogue, i(2), seed=i(127))
    while request := client.next_request():
        for node in request.queries.keys() - {3}:
            client.receive(i(node), i(request.layer), store.answer(i(node), request.queries[node]))
    run = client.finish()
    return run.file, run.down, run.queries[i(2)], run.table[i(1), i(2)]


def many_files(i):
    store = EXAMPLE.encode([bytes([f]) for f in range(127)])
    run = EXAMPLE.retrieve(store, i(127), {i(1): i(127)}, lying=[], seed=i(127))
    return run.file, run.wanted, run.upload, store.shards[i(5)].shape


# Each takes the type of its numbers. They are near 127, where sums and products leave eight bits.
CALLS = {
    "cpop": lambda i: rp.bounds.cpop(i(250), i(120), i(3), i(100)),
    "optimal_cpop": lambda i: rp.bounds.optimal_cpop(i(200), i(120), i(30), i(3)),
    "alpha": lambda i: rp.bounds.alpha(i(300), i(20), i(127), i(2)),
    "subqueries": lambda i: rp.bounds.subqueries(i(127), i(20), i(9), i(2), i(2)),
    "worst_cpop": lambda i: rp.bounds.worst_cpop(i(250), i(120), i(100), i(3), i(100)),
    "smallest_alpha": lambda i: rp.bounds.smallest_alpha(i(300), i(10), i(127), i(1), i(1)),
    "code": lambda i: [RS(i(127), i(2), i(127)).encode([i(126), i(126)], [i(127)]), rp.Code.replication(i(127), i(5))],
    "mixed generator": lambda i: rp.Code([[i(1), 0, 1], [0, i(1), 126]], i(127)),
    "robust": lambda i: rp.RobustPIR(RS(200, 100), i(60), i(30), i(127)).formula(i(60), i(127)),
    "robust refused": lambda i: refusal(rp.RobustPIR, RS(200, 100), i(60)),
    "too many silent": lambda i: refusal(rp.RobustPIR, RS(200, 100), i(127), i(50)),
    "field too small": lambda i: refusal(RS, i(127), i(2), i(125)),
    "fixed": lambda i: rp.FixedRedundancyPIR(RS(200, 4), i(127), i(67), i(1)).formula(i(1)),
    "gallery": lambda i: rp.gallery(RS(130, 2), i(127), i(1), i(0), i(1)),
    "table scheme": lambda i: rp.TableScheme("u\nu+e1", RS(2, 1), alpha=i(127), nu=i(1), t=i(1), liars=i(0)),
    "cells": lambda i: rp.QueryTable([[rp.pad(i(127)) + i(127) * rp.stripe(i(127))]]).alpha,
    "audit": lambda i: json.dumps(rp.audit(EXAMPLE, down={i(1): i(127)}, t=i(2), liars=i(127), alpha=i(3)).to_dict()),
    "coalitions": lambda i: json.dumps(rp.audit(EXAMPLE, coalitions=[[i(1), i(3)]]).to_dict()),
    "keys": lambda i: json.dumps(rp.audit(rp.CapacityPIR(RS(3, 1)), files=i(4)).to_dict()),
    "one key": lambda i: rp.CapacityPIR(RS(3, 1)).with_key((i(2), i(1))).attempt(stored(3, 1, 2), 1).table,
    "sweep": lambda i: rp.sweep(EXAMPLE, up_to=i(3), sample=i(20), seed=i(127), t=i(1), liars=i(0), files=i(2)),
    "compare": lambda i: rp.compare([rp.CapacityPIR(RS(3, 1)), EXAMPLE], files=i(3), down=[i(5)], seed=i(127)),
    "simulate": lambda i: rp.simulate(EXAMPLE, rp.Latency(i(1), i(100), 0.2, i(100)), i(127), trials=i(9), seed=i(127)),
    "simulate keys": lambda i: rp.simulate(rp.CapacityPIR(RS(5, 2)), rp.Latency(), trials=2, files=i(50)),
    "own latency": lambda i: rp.simulate(EXAMPLE, lambda rng: i(rng.choice([100, 100, 127])), i(120), trials=9),
    "stragglers": lambda i: rp.stragglers(EXAMPLE, rp.Latency(i(1)), [i(2)], trials=i(9), seed=i(127)).records(),
    "scenario": lambda i: rp.Scenario(EXAMPLE, FILES, i(2), {i(1): i(2)}, [i(2)], [i(3)], i(127)).to_json(),
    "store": lambda i: stored(5, 2, i(127)),
    "client": own_transport,
    "many files": many_files,
}


def stored(n, k, alpha):
    return rp.Store(RS(n, k), alpha, FILES)


def refusal(function, *arguments):
    with pytest.raises(ValueError) as caught:
        function(*arguments)
    return str(caught.value)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CALLS)
def test_integers_of_any_width_act_as_pythons_do(name):
    expected = repr(CALLS[name](int))
    for width in WIDTHS:
        assert repr(CALLS[name](narrowed(width))) == expected, width


@pytest.mark.filterwarnings("error")
def test_a_limit_may_be_a_numpy_integer(monkeypatch):
    monkeypatch.setattr(rp.limits, "NODES", np.uint8(200))
    with pytest.raises(ValueError, match="past the limit of 200"):
        RS(1000, 2)


@pytest.mark.parametrize("dtype", [np.float16, np.float32, float, object, np.int8, np.uint64])
def test_a_generator_may_hold_whole_floats(dtype):
    assert rp.Code(np.array(GENERATOR, float).astype(dtype), 5) == EXAMPLE.code


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("entry", [0.5, 1 + 1e-12, np.nan, np.inf, 1e300, -1.0, 2.0**31, np.float32(2**24 + 1)])
def test_no_float_is_rounded_into_a_generator(entry):
    with pytest.raises((TypeError, ValueError), match=r"whole numbers|outside"):
        rp.Code(np.array([[entry, entry]]), 2**31 - 1)


def saved_by_numpy(matrix):
    np.savetxt(text := io.StringIO(), matrix)
    return text.getvalue()


@pytest.mark.parametrize("dtype", [int, np.uint8, float, np.float32])
@pytest.mark.parametrize("shape", [(2, 5), (1, 3), (1, 60), (3, 60)])
@pytest.mark.parametrize("printed", [str, repr, saved_by_numpy, lambda matrix: str(matrix.tolist())])
def test_matrices_as_numpy_prints_them(printed, shape, dtype):
    matrix = np.random.default_rng(0).integers(0, 256, shape)
    assert read_generator(printed(matrix.astype(dtype))) == matrix.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "1 0 1 1 1; 0 1 1 2 3",
        "[[1 0 1 1 1\r\n0 1 1 2 3]]",
        "G = np.array([[1, 0, 1, 1, 1],\n  [0, 1, 1, 2, 3]])",
        repr(galois.GF(5, compile="python-calculate")(GENERATOR)),
        repr(EXAMPLE.code),
        "G =\n\n     1     0     1     1     1\n     0     1     1     2     3\n\n",
        "G = [1, 0, 1, ...\n 1, 1; 0 1 1 2 3];",
        "G = [1 0 1 1 1\n     0 1 1 2 3]",
        "ans =\n\n  2×5 uint8 matrix\n\n   1   0   1   1   1\n   0   1   1   2   3",
        "G =\n\n    1.0000         0    1.0000    1.0000    1.0000\n         0    1.0000    1.0000    2.0000    3.0000",
        "G =\n\n  Columns 1 through 4\n\n  1 0 1 1\n  0 1 1 2\n\n  Column 5\n\n  1\n  3\n",
        "G =\n\n Columns 1 through 3:\n\n  1 0 1\n  0 1 1\n\n Columns 4 and 5:\n\n  1 1\n  2 3\n",
        "[1 0 1 1 1]\n[0 1 1 2 3]",
        "[1 0|1 1 1]\n[---+-----]\n[0 1|1 2 3]",
        "matrix(GF(5), [[1, 0, 1, 1, 1], [0, 1, 1, 2, 3]])",
    ],
)
def test_matrices_as_matlab_sage_and_galois_print_them(text):
    assert read_generator(text) == GENERATOR
    assert rp.Code(text, 5) == EXAMPLE.code


MATLAB_GF = "G = GF(2^{}) array. Primitive polynomial = D^{}+D+1 ({} decimal)\n\nArray elements = \n\n 1 0 2\n 0 1 3"


def test_a_field_that_the_text_names_is_used():
    assert rp.Code(MATLAB_GF.format(3, 3, 11)) == rp.Code([[1, 0, 2], [0, 1, 3]], 8)
    assert int(rp.Code(MATLAB_GF.format(6, 6, 67)).field.irreducible_poly) == 67


@pytest.mark.parametrize(
    ("text", "field", "message"),
    [
        (repr(np.ones((40, 40), int)), 5, "cut short"),
        (str(np.ones((1, 2000), int)), 5, "cut short"),
        ("1 0.5 1", 5, "holds '0.5'"),
        ("G =\n 1.0e+03 *\n 0.0010 1.0000", 5, r"holds '\*'"),
        ("[1 0 a + 1]\n[0 1     a]", 4, "holds 'a'"),
        ("[1 0 1; 0 1 1]'", 5, "holds"),
        ("transpose([1 0 1; 0 1 1])", 5, "holds"),
        ("Columns 1 and 2\n1 0\n0 1\nColumn 3\n1", 5, "different numbers of rows"),
        ("Columns 3 and 4\n1 0\n0 1", 5, "start at column 3"),
        ("GF([[1, 0, 1], [0, 1, 1]], order=5)", 256, r"printed over GF\(5\)"),
        (MATLAB_GF.format(6, 6, 67), 64, "polynomial 67"),
    ],
)
def test_a_matrix_is_never_misread(text, field, message):
    with pytest.raises(ValueError, match=message):
        rp.Code(read_generator(text), field)


@pytest.mark.parametrize("name", ["caf\udce9<.txt", b"caf\xe9<.txt"])
def test_a_file_name_that_is_not_utf_8_is_kept_and_can_be_shown(name, tmp_path):
    store, decoded = EXAMPLE.encode({name: b"one", "other": b"two"}), os.fsdecode(name)
    run = EXAMPLE.retrieve(store, name)
    assert (run.file, store.files()[decoded], store.catalogue.names[0]) == (b"one", b"one", decoded)
    assert b"caf\\xe9<.txt" in repr(run).encode()
    assert all(b"caf\\xe9&lt;.txt" in shown._repr_html_().encode() for shown in (run, store))
    opened = rp.Scenario.load(rp.Scenario(EXAMPLE, {name: b"one"}, name).save(tmp_path / "saved.json"))
    assert opened.files == {decoded: b"one"}
    assert repr(opened.run()).encode()
