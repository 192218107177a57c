from itertools import permutations

import pytest

from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "8.1": (469, "0, 1, 2 and 3"),
    "8.2": ({1, 3}, "2 of the 3 layers"),
    "8.3": (80, "in seconds"),
    "8.4": (120, "time of Layer 2"),
    "8.5": (26, "none straggles"),
    "8.6": ("- \n - \n u3 \n - \n - \n -", "NOT private"),
}


def test_any_two_nodes_that_fail_in_turn_take_three_layers():
    failing = [pair for pair in permutations(range(1, 6), 2) if not check("8.2", {pair[0]: 1, pair[1]: 2})]
    assert failing == [(1, 3)]  # the example in the question
    assert "1 of the 3 layers" in check("8.2", {2: 2}).text
    assert "too few are left" in check("8.2", {1: 1, 2: 2, 3: 3}).text


@pytest.mark.parametrize(
    ("deadline", "said"), [(0.03, "cuts healthy nodes"), (0.06, "✓"), (0.19, "✓"), (0.3, "less than 30%")]
)
def test_a_deadline_may_be_too_short_or_too_long(deadline, said):
    assert said in repr(check("8.3", deadline))


def test_the_numbers_worked_by_hand():
    assert check("8.4", 120 + 70)
    assert 0.98**34 > 0.5 > 0.98**35
    assert [nodes for nodes in range(60) if check("8.5", nodes)] == [35]


def test_a_single_answer_does_only_from_the_node_that_has_not_seen_the_pad():
    def alone(node):
        return check("8.6", "\n".join("u3" if j == node else "-" for j in range(1, 7)))

    assert "takes 1 answer." in alone(6).text
    assert [node for node in range(1, 7) if alone(node)] == [6]
    assert "NOT decodable" in alone(2).text
    assert "Node 5 has been cut" in alone(5).text


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("- \n u4 \n u4 \n u4+u3 \n - \n -", "✓"),
        ("- \n u4+u3 \n u4 \n u4 \n - \n -", "NOT decodable"),
        ("- \n u4 \n u4 \n u4+u3 \n - \n u4", "2 is possible"),
        ("u4 \n u4 \n u4+u3", "each of the 6 nodes"),
    ],
)
def test_layer_3_under_a_fresh_pad(table, said):
    assert said in repr(check("8.6", table))
