from itertools import combinations, product

import pytest

import paper
from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "4.1": ({2, 3, 4, 5}, "node 5 has answered u2 alone"),
    "4.2": ("u3+e2\nu3\nu3+e3\n-\nu3", "stripe 3 is short of 1 equation (it is known at node 3 alone)"),
    "4.3": ("u1\n-\nu1\nu1\n-", "NOT private"),
    "4.4": ([5, 3, 4, 5], "do not fill whole subqueries on 7 live nodes"),
    "4.5": ("u3+u1\nu3+u2\nu3\nu3\n-", "But u1 appears in Layer 2, at node 1"),
}


def test_one_set_of_nodes_is_eligible():
    sets = [set(nodes) for size in range(6) for nodes in combinations(range(1, 6), size)]
    assert [nodes for nodes in sets if check("4.1", nodes)] == [{2, 3, 4}]


@pytest.mark.parametrize(
    ("exercise", "answer", "told"),
    [
        ("4.2", "u3+e2|u4\nu3|u4+e3\nu3|u4\n-|-\n-|-", "at cPoP 7/3, and 2 is possible"),
        ("4.2", "u3+e2\nu3\nu3\n-\nu3", "stripe 3 is short"),
        ("4.2", "u3+e2\nu3+e3\nu3\nu3\nu3", "silent node"),
        ("4.4", [40, 24, 30, 40], "a smaller α"),
        ("4.4", [20, 12, 3, 8], "d1 is not 3"),
        ("4.4", [0, 0, 0, 0], "at least one stripe"),
    ],
)
def test_what_a_near_miss_is_told(exercise, answer, told):
    verdict = check(exercise, answer)
    assert verdict.correct is False
    assert told in verdict.text


def test_lost_interference_comes_back_through_a_stripe_that_lay_under_it():
    for a, b in product([3, 4], repeat=2):
        cells = {1: "v", 2: "v", 3: "v", 4: "v", 5: "-"} | {a: "v+e2"} | {b: "v+e3"}
        assert check("4.5", "\n".join(cells.values())).correct == (a != b)
    assert check("4.5", paper.typed([*paper.TABLE_III_LAYER_1, "u3 u3 u3+e2 u3+e3 -"])).correct
