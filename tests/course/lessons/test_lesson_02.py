from itertools import combinations, product

import numpy as np
import pytest

import robustpir as rp
from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "2.1": (2, "is 6 modulo 7"),
    "2.2": ([1, 0], "node 5 would have 1, not 4"),
    "2.3": ([2, 4], "nodes 4 and 6 are dependent"),
    "2.4": ([3, 2, 0, 2, 4], "changes nodes 3, 4 and 5"),
    "2.5": ([80, 3], "not 80 MB"),
    "2.6": ({3, 4, 5}, "are independent"),
    "2.7": ([[1, 1, 1, 1, 1, 1], [0, 1, 2, 3, 4, 5], [0, 1, 4, 9, 16, 25]], "4 of 20"),
}


def test_exactly_the_right_answers_pass():
    def passing(exercise, answers):
        return [answer for answer in answers if check(exercise, answer)]

    assert passing("2.2", product(range(5), repeat=2)) == [(0, 3)]
    assert passing("2.3", product(range(5), repeat=2)) == [(1, 4), (2, 3), (3, 2), (4, 1)]
    codewords = [(a, b, (a + b) % 5, (a + 2 * b) % 5, (a + 3 * b) % 5) for a, b in product(range(5), repeat=2)]
    assert passing("2.4", [*codewords, (3, 2, 4, 0, 1), (3, 2, 0, 0, 1)]) == [(3, 1, 4, 0, 1)]
    assert passing("2.5", product((10, 80, 120), range(10))) == [(120, 3)]
    assert passing("2.6", map(set, combinations(range(1, 6), 3))) == [{1, 4, 5}]


def test_a_generator_passes_when_no_determinant_vanishes():
    first_five = [(1, x, x * x) for x in range(5)]
    verdicts = []
    for last in product(range(5), repeat=3):
        columns = [*first_five, last]
        is_mds = all(round(np.linalg.det(three)) % 5 for three in combinations(columns, 3))
        verdicts.append(check("2.7", np.transpose(columns).tolist()).correct)
        assert verdicts[-1] == is_mds
    assert sum(verdicts) == 4


@pytest.mark.parametrize(
    ("exercise", "answer", "correct", "said"),
    [
        ("2.1", 1 / 3, False, "no fractions"),
        ("2.1", -2, True, "inverse"),
        ("2.3", [0, 5], False, "would store 0"),
        ("2.4", [3, 2, 4, 0, 1], False, "not a codeword"),
        ("2.5", [120, 6], False, "size is right"),
        ("2.6", {4, 5}, False, "three different nodes"),
        ("2.7", [[1, 2], [3]], False, "three rows"),
        ("2.7", [[0] * 6] * 3, False, "20 of 20"),
        ("2.7", rp.Code.reed_solomon(6, 3, 7), False, "over GF(7)"),
        ("2.7", rp.Code.reed_solomon(6, 3, 5), True, "independent"),
    ],
)
def test_the_feedback_fits_the_answer(exercise, answer, correct, said):
    verdict = check(exercise, answer)
    assert verdict.correct is correct
    assert said in verdict.text
