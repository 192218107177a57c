from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

from robustpir.course import check

RACKS = [{1, 4, 7, 13}, {2, 5, 8, 14}, {3, 6, 9}, {10, 11, 12}]
# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "16.1": (10, "strike out"),
    "16.2": ({1, 3}, "any third node"),
    "16.3": (9 / 7, "least ratio"),
    "16.4": ("- \n u+e1 \n u \n u+e1 \n u", "NOT decodable"),
    "16.5": ([{1, 2, 3, 10}, {4, 5, 6, 11}, {7, 8, 9, 12}, {13, 14}], "nodes 1, 2, 3 and 10 matters too much"),
    "16.6": ("u1 | u2 \n u1+e1 | u2+e2 \n u1 | u2 \n u1+e1 | u2+e2 \n - | -", "at cPoP 2,"),
}


def rank(columns, nodes):
    """Over GF(5), from how many different things these nodes can hold."""
    chosen = np.array([columns[node - 1] for node in nodes]).reshape(len(nodes), len(columns[0]))
    held = {tuple(chosen @ blocks % 5) for blocks in product(range(5), repeat=len(columns[0]))}
    return [5**power for power in range(5)].index(len(held))


def test_information_sets_by_listing():
    columns = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (0, 1, 1)]
    sets = sum(rank(columns, nodes) == 3 for nodes in combinations(range(1, 6), 3))
    assert [count for count in range(12) if check("16.1", count)] == [sets]


def test_a_pair_passes_just_if_the_files_survive_it_but_not_every_third_loss():
    columns = [*np.eye(4, dtype=int), (1, 1, 0, 0), (0, 0, 1, 1), (1, 2, 1, 2)]
    nodes = set(range(1, 8))
    fatal = [set(three) for three in combinations(nodes, 3) if rank(columns, nodes - set(three)) < 4]
    for pair in map(set, combinations(nodes, 2)):
        assert rank(columns, nodes - pair) == 4
        assert bool(check("16.2", pair)) == any(pair < three for three in fatal)


def test_the_cost_follows_from_sigma_over_every_set():
    columns, nodes = [(1, 0)] * 5 + [(0, 1), (0, 1), (1, 1), (1, 2)], set(range(1, 10))
    needs = {s: 2 - rank(columns, nodes - set(s)) for size in nodes for s in combinations(nodes, size)}
    sigma = min(Fraction(len(s), need) for s, need in needs.items() if need)
    assert check("16.3", sigma / (sigma - 1))
    assert not check("16.3", sigma)


def test_a_subquery_passes_just_if_it_splits_the_nodes_into_two_information_sets():
    columns = [(1, 0), (0, 1), (1, 0), (0, 1), (1, 1)]
    for carriers in combinations(range(2, 6), 2):
        table = "\n".join(["-", *("u+e1" if node in carriers else "u" for node in range(2, 6))])
        right = rank(columns, carriers) == rank(columns, {2, 3, 4, 5} - set(carriers)) == 2
        assert bool(check("16.4", table)) == right


@pytest.mark.parametrize(
    ("exercise", "answer", "said"),
    [
        ("16.3", 4, "that is σ."),
        ("16.3", 1.29, "that is what an MDS code would pay."),
        ("16.3", 1.5, "It is not 1.5. Find"),
        ("16.5", RACKS, "✓"),
        ("16.5", [sorted(rack) for rack in RACKS], "✓"),
        ("16.5", [{1, 4, 7, 13, 14}, {2, 5, 8}, *RACKS[2:]], "the files survive, but not a private retrieval"),
        ("16.5", [*RACKS[:3], {10, 11}], "node 12 is in 0 racks"),
        ("16.5", [*RACKS[:3], {1, 10, 11, 12}], "node 1 is in 2 racks"),
        ("16.5", RACKS[:3], "four sets"),
        ("16.6", "u1 | u2 \n u1+e1 | u2+e2 \n u1 | - \n u1+e1 | - \n u1+e2 | -", "✓"),
        ("16.6", "u \n u+e1 \n u \n u+e1 \n u+e2", "NOT decodable"),
        ("16.6", "u \n u+e1 \n u \n u+e1 \n -", "NOT decodable"),
        ("16.6", "e1 \n e2 \n e1 \n e2 \n -", "NOT private"),
    ],
)
def test_costs_racks_and_tables(exercise, answer, said):
    assert said in repr(check(exercise, answer))
