from itertools import combinations, product

import pytest

from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "6.1": (1 / 3, "How many pads"),
    "6.2": ([1, 1, -1], "a pad is left"),
    "6.3": ({1, 2}, "They learn the file"),
    "6.4": ([3, 4], "that of [P E] is not 4"),
    "6.5": ({1, 2, 3, 4, 5}, "At node 5, nothing is left"),
    "6.6": ("u1+e1 | u2 | u1+u2 | u3", "even without subquery 4"),
}


def test_the_witnesses_are_the_multiples_of_one():
    passing = {weights for weights in product(range(5), repeat=3) if check("6.2", weights)}
    assert passing == {(c, 2 * c % 5, -c % 5) for c in range(1, 5)}


def test_one_answer_passes():
    sets = [set(nodes) for size in range(6) for nodes in combinations(range(1, 6), size)]
    assert [nodes for nodes in sets if check("6.3", nodes)] == [{3, 4}]
    assert [ranks for ranks in product(range(6), repeat=2) if check("6.4", ranks)] == [(3, 3)]
    assert [nodes for nodes in sets if check("6.5", nodes)] == [{1, 2, 3, 4}]


def test_a_leak_needs_all_four_cells_when_the_last_holds_every_pad():
    for a, b, c in product(range(3), repeat=3):
        assert check("6.6", f"u1 | u2 | u3 | {a}u1+{b}u2+{c}u3+e1").correct == (0 not in (a, b, c))


@pytest.mark.parametrize(
    ("answer", "told"),
    [
        ("u1+e1 | u1+u2 | u2+u3 | u3", "all four leak"),
        ("u1+e1 | u2 | u3 | u1+u2+u3+e1", "Even all four are private"),
        ("u1 | u2 | u3 | u1+u2+u3", "Even all four are private"),
        ("u1 | u2 | u1+u2+e1", "not 3"),
        ("u1 | - | u2 | u1+u2+e1", "not 3"),
        ("u1\nu2\nu3\nu1+u2+u3+e1", "4 lines"),
    ],
)
def test_what_four_cells_are_told(answer, told):
    assert told in check("6.6", answer).text
