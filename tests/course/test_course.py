from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import paper
from robustpir.course import check


def test_exactly_the_valid_layer_2_plans_pass():
    # Stripes 2 and 3 are known at node 3, so each must come from one of nodes 1, 2 and 5.
    for a, b in product([1, 2, 3, 5], repeat=2):
        cells = {1: "v", 2: "v", 3: "v", 4: "-", 5: "v"} | {a: "v+e2"} | {b: "v-2e3"}
        assert check("4.2", "\n".join(cells.values())).correct == (a != b and 3 not in (a, b))
    assert check("4.2", paper.typed([*paper.TABLE_III_LAYER_1, paper.TABLE_III_LAYER_2[4]])).correct


@pytest.mark.parametrize("answer", [Fraction(4, 3), 8 / 6, 1.333, "4/3", np.float64(4 / 3)])
def test_a_number_in_any_usual_form(answer):
    assert check("3.2", answer).correct


@pytest.mark.parametrize(
    ("exercise", "answer", "correct"),
    [
        ("3.2", 1.33, True),
        ("2.3", [1, -1], True),
        ("1.1", np.ones((1, 4), int), True),
        ("5.3", {1, 3}, False),
        ("8.2", {1: 1, 3: 2}, False),
        ("9.2", "u|v\nu+e1|v+e2\nu+2e1|v+2e2", False),
        ("11.3", "-|-|-|-\nu3|u4|u5+e2|u6+e3\n-|-|-|-\nu3+e1|u4+u2+e1|u5|u6\nu3|u4|u5|u6", False),
    ],
)
def test_answers_near_the_line(exercise, answer, correct):
    assert check(exercise, answer).correct is correct
