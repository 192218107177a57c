from itertools import combinations, product

import pytest

import robustpir as rp
from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "10.2": (8, "must be at least 1"),
    "13.1": (8, "must be at least 1"),
    "13.2": ([2, 0], "still lie on no line"),
    "13.3": (14 / 5, "waited for"),
    "13.4": ([8, 0], "blames that node"),
    "13.5": ("u+e1\nu+2e1\nu+3e1\nu+4e1\nu+5e1", "NOT private"),
    "13.6": ("u+e1\nu+2e1\nu+3e1\nu+4e1\n-", "at cPoP 4, and 5/2 is possible"),
}


@pytest.mark.parametrize("exercise", ["13.1", "10.2"])
def test_too_many_nodes_are_not_called_too_few(exercise):
    assert check(exercise, 9)
    assert all("so would fewer" in check(exercise, n).text for n in (10, 300, 10**6))
    assert all("no room" in check(exercise, n).text for n in (0, 3, 8))


def test_one_liar_and_one_file_explain_the_answers():
    assert [pair for pair in product(range(6), range(13)) if check("13.2", pair)] == [(3, 4)]
    assert "That is the liar" in check("13.2", [3, 5]).text


def test_the_cost_is_that_of_a_retrieval():
    scheme = rp.FixedRedundancyPIR(rp.Code.reed_solomon(14, 3), nu=1, t=2, liars=2)
    assert check("13.3", scheme.retrieve(scheme.encode([b"a", b"b"]), 1).cpop)


def test_every_pair_of_lies_is_told_whom_the_syndrome_blames():
    columns = {1: (1, 0), 2: (-2, 1), 3: (1, -2), 4: (0, 1)}
    for second, fourth in product(range(13), repeat=2):
        c1, c2 = (5 - 2 * second + 11) % 13, (second - 2 * 11 + fourth) % 13
        blamed = [node for node, (x, y) in columns.items() if (c1 * y - c2 * x) % 13 == 0]
        verdict = check("13.4", [second, fourth])
        assert verdict.correct == (blamed == [1])
        assert ("nobody" if c1 == c2 == 0 else f"node {blamed[0]}" if blamed else "No three") in verdict.text


def test_five_cells_survive_a_liar_exactly_when_no_three_are_in_line():
    outcomes = set()
    for last in product(range(1, 7), repeat=2):
        points = [(1, 1), (2, 4), (3, 2), (4, 2), last]
        in_line = any(
            ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) % 7 == 0
            for a, b, c in combinations(points, 3)
        )
        assert check("13.6", "\n".join(f"u+{x}e1+{y}e2" for x, y in points)).correct != in_line
        outcomes.add(in_line)
    assert outcomes == {True, False}


def test_hiding_from_two_is_not_enough_without_surviving_the_liar():
    assert check("13.5", rp.FixedRedundancyPIR(rp.Code.replication(5, 7), t=2, liars=1).table())
    assert "1 lying" in check("13.5", "u+v\nu+2v\nu+3v\nu+4v\nu+5v+e1").text
