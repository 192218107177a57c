from itertools import permutations, product

import pytest

import paper
from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "5.1": ([3, 1], "node 2 would have 1"),
    "5.2": ([4, 0], "For node 4"),
    "5.3": ([2, 3], "node 3 would have 0"),
    "5.4": ([1, 2], "node 4 would store 2"),
    "5.5": ([4, 3, 2, 1], "u4 stands alone only at node 2"),
    "5.6": ("u1\nu1\nu1+e1\nu1+e1", "NOT decodable with node 1 silent"),
}


@pytest.mark.parametrize(
    ("exercise", "order", "pair"), [("5.1", 5, (2, 3)), ("5.2", 5, (4, 2)), ("5.3", 5, (1, 3)), ("5.4", 3, (2, 1))]
)
def test_one_pair_passes(exercise, order, pair):
    assert [given for given in product(range(order), repeat=2) if check(exercise, given)] == [pair]


def test_the_orders_that_peel():
    passing = {order for order in permutations([1, 2, 3, 4]) if check("5.5", order)}
    assert passing == {(2, 3, 1, 4), (2, 3, 4, 1), (2, 4, 3, 1)}
    assert "once" in check("5.5", [2, 2, 3, 4]).text


def test_a_table_that_survives_any_silent_node_asks_three_nodes_for_the_stripe():
    def asking(nodes):
        return paper.typed([" ".join(f"u{s}+e1" if j == node else f"u{s}" for j in range(4)) for s, node in nodes])

    for nodes in product(range(4), repeat=3):
        assert check("5.6", asking(enumerate(nodes, 1))).correct == (len(set(nodes)) == 3)
    assert "4 subqueries" in check("5.6", asking(enumerate(range(4), 1))).text
    assert "NOT private" in check("5.6", "e1\ne1\ne1\ne1").text


def test_a_wrong_stripe_is_not_told_the_answer_to_the_exercise_before():
    assert check("5.3", [3, 1]).text.startswith("With that pair node 4 would have 0, which is not")
    assert "not 4" not in check("5.3", [2, 3]).text
