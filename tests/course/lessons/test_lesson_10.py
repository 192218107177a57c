from itertools import product

import pytest

import robustpir as rp
from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "10.1": ("u\nu\nu+e1", "NOT private"),
    "10.4": (2, "How many nodes answer"),
    "10.5": ([1, 0, -1], "7v+10e1, which a pad still hides"),
    "10.6": ([5, 2], "no parabola"),
    "10.7": ("u+v\nu+2v\nu+3v\nu+4v\nu+5v+e1\nu+6v+e1", "NOT private"),
    "10.8": ("u\nu\nu+e1\nu+e1\nu+e2\nu+e2", "NOT private: at nodes 1 and 4"),
}


@pytest.mark.parametrize("table", ["u\nv\nu+v+e1", "u\nu+v\nu+2v+e1", "u+v+e1\nu+2v+4e1\nu+3v+4e1"])
def test_any_sound_subquery_hides_from_two_copies(table):
    assert check("10.1", table)


def test_the_cost_is_that_of_a_retrieval():
    scheme = rp.RobustPIR(rp.Code.reed_solomon(12, 4), nu=1, t=3)
    assert check("10.4", scheme.retrieve(scheme.encode([b"a", b"b"]), 1, down={1}).cpop)


def test_the_witnesses_are_the_multiples_of_one():
    right = {weights for weights in product(range(11), repeat=3) if check("10.5", weights)}
    assert right == {(c, -4 * c % 11, 3 * c % 11) for c in range(1, 11)}
    assert "all zero" in check("10.5", [0, 11, 0]).text


def test_one_file_explains_the_answers():
    explained = {
        (a, b)
        for a, b, p, q, r in product(range(7), repeat=5)
        if [(p + q * j + r * j * j + (a + j * b if j > 3 else 0)) % 7 for j in range(1, 6)] == [2, 6, 1, 6, 1]
    }
    assert {file for file in product(range(7), repeat=2) if check("10.6", file)} == explained == {(3, 4)}


def test_the_built_in_scheme_hides_from_three_and_is_too_dear_for_known_owners():
    table = rp.RobustPIR(rp.Code.reed_solomon(6, 2, field=7), nu=0, t=3).table()
    assert check("10.7", table)
    assert "at cPoP 3, and 3/2 is possible" in check("10.8", table).text


def test_known_owners_may_get_any_mix_of_stripes_but_must_get_both():
    assert check("10.8", "u+e1\nu+e2\nu+e1+e2\n" * 2)
    assert "at cPoP 2" in check("10.8", "u\nu+e1\n-\n" * 2).text
    assert "NOT decodable" in check("10.8", "u\nu+e2\nu+e2\n" * 2).text
