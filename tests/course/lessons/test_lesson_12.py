from itertools import combinations

import pytest

from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "12.1": (3, "three layers"),
    "12.2": (1, "at the same time"),
    "12.3": ({1, 2}, "survives"),
    "12.4": (0.9, "its own deadline"),
    "12.5": (100, "nodes 4 and 5, so the cPoP is 3"),
    "12.6": ({1, 2, 3, 4}, "waits out 1 deadline."),
}


def test_exactly_the_sets_of_three_stop_retrieval_and_lose_no_file():
    subsets = [set(nodes) for size in range(6) for nodes in combinations(range(1, 6), size)]
    assert all(check("12.3", nodes).correct == (len(nodes) == 3) for nodes in subsets)


def test_two_deadlines_and_a_last_layer():
    assert check("12.4", 0.8 + 0.8 + 0.1)
    assert not check("12.4", 1.6)


def test_the_deadline_must_spare_node_4_and_leave_time_for_layer_2():
    assert [ms for ms in range(0, 500, 5) if check("12.5", ms)] == list(range(180, 221, 5))
    assert "0.2 ms cuts nodes 1, 2, 3, 4 and 5" in check("12.5", 0.2).text
    assert "take 480 ms" in check("12.5", 300).text


@pytest.mark.parametrize(
    ("down", "said"),
    [
        ({8: 1, 1: 2, 2: 3, 3: 4}, "✓ Correct. The client waits out 4 deadlines"),
        ({1: 1, 2: 2, 3: 3, 4: 4, 5: 5}, "gets no file"),
        ({1: 1, 2: 3}, "1 deadline, and never has to wait for node 2"),
    ],
)
def test_the_worst_luck(down, said):
    assert said in repr(check("12.6", down))


def test_too_many_deaths_are_named_in_words():
    assert "Without nodes 1, 2, 3 and 4 the files themselves are lost" in check("12.3", {1, 2, 3, 4}).text
