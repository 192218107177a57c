from itertools import permutations, product

import pytest

import robustpir as rp
from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "3.1": ([8, 6], "not the smallest"),
    "3.2": (4, "how many carry"),
    "3.3": ("u+e1|v\nu+e1|v\nu|v+e1\nu|v\nu|-", "never asks for stripe 2"),
    "3.4": ([1, 1], "not a codeword"),
    "3.5": ("u+e1|v\nu|v+e1\nu+e2|v+e3\nu+e2|v+e3\nu|v", "asks nodes 1 and 2 for a part"),
    "3.6": ("u\nu\nu+e1\nu+e1\nu+e2\nu+e2", "node 3 gets a pad alone 0 times"),
}


def test_exactly_the_right_pairs_pass():
    assert [pair for pair in product(range(-4, 13), repeat=2) if check("3.1", pair)] == [(4, 3)]
    assert [pair for pair in product(range(5), repeat=2) if check("3.4", pair)] == [(4, 3)]


def test_a_deal_of_the_parts_passes_when_no_node_has_a_stripe_twice():
    for deal in set(permutations([1, 1, 2, 2, 3, 3])):
        pairs = deal[:2], deal[2:4], deal[4:]
        verdict = check("3.5", "u|v\nu|v\n" + "\n".join(f"u+e{a}|v+e{b}" for a, b in pairs))
        assert verdict.correct == all(a != b for a, b in pairs)
        for node, (a, b) in enumerate(pairs, 3):
            assert (f"Stripe {a} is asked of node {node} only" in verdict.text) == (a == b)


def test_the_planned_layer_passes_however_many_stripes_it_has():
    for alpha in (2, 4):
        assert check("3.3", rp.RobustPIR(rp.Code.reed_solomon(5, 3, 5), nu=0, alpha=alpha).table())


@pytest.mark.parametrize(
    ("exercise", "answer", "said"),
    [
        ("3.1", [3, 4], "needs 9 parts, but with d = 4 the table carries 16"),
        ("3.1", [0, 0], "at least one stripe"),
        ("3.3", "u+e1\nu+e1\nu\nu\nu", "Stripe 1 is asked of nodes 1 and 2 only"),
        ("3.3", "u+e1|v+e2\nu+e1|v+e2\nu+e1|v+e2\nu|v\nu|v", "Subquery 1 has 2 cells with a pad alone"),
        ("3.3", "u+e1|u|u+e2\nu+e2|u+e1|u\nu|u+e2|u+e1\nu|u|u\nu|u|u", "not private"),
        ("3.3", "u+e1|v|w+e2|x\nu+e2|v+e1|w|-\nu|v+e2|w+e1|-\nu|v|w|-\nu|v|w|-", "cPoP 8/3. But 5/2 is possible"),
        ("3.3", "u\nu\nu\nu+e1\nu+e50", "never asks for 48 of its stripes"),
        ("3.5", "u\nu\nu+e1\nu+e1\nu+e2", "never asks for stripe 3"),
        ("3.5", "u\nu\nu+e1\nu+e1\nu+e4", "there is no e4"),
        ("3.6", "u\nu\nu+e1\nu+e1\nu+e1\nu+e1", "cPoP 3. But 3/2 is possible"),
    ],
)
def test_the_feedback_fits_the_answer(exercise, answer, said):
    verdict = check(exercise, answer)
    assert verdict.correct is False
    assert said in verdict.text
