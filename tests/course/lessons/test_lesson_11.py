import math
from itertools import permutations

import pytest

import paper
import robustpir as rp
from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "11.1": (6, "α₀"),
    "11.2": ("u+e1\nu+e1\nu\nu\nu\nu", "short of 2"),
    "11.3": (paper.typed(paper.TABLE_IV), "node 4"),
    "11.4": ([24, 20], "does not have 20 subqueries"),
    "11.5": ([11, 3], "it works"),
    "11.6": (paper.typed(paper.TABLE_III_LAYER_1), "can still be decoded"),
}


def test_node_4_is_seen_to_be_asked_for_u2_in_any_column():
    spread = ["- u3 - u3+u2 u3", "- u4 - u4+e1 u4", "- u5+e2 - u5 u5", "- u6+e3 - u6 -", "- - - - u6"]
    assert "But u2 is in a cell of node 4" in check("11.3", paper.typed(spread)).text
    assert check("11.3", paper.typed(["- u3+u2 - u3 u3", *spread[1:]])).correct


def test_the_count_is_that_of_a_real_table():
    report = rp.audit(rp.RobustPIR(rp.Code.reed_solomon(9, 4), nu=2), down={3, 8})
    lost, later = report.upload - report.download, len(report.table.layers[1])
    assert check("11.4", [lost, later]).correct
    assert "lost cells is not 25" in check("11.4", [lost + 1, later]).text


def table_ii_to_the_letter(n, k):
    (beta, r), d = divmod(n - k, k), math.lcm(k, n - k) // (n - k)
    columns = []
    for j in range(1, d + 1):
        stripes = {(s + j - 2) % k: s for s in range(1, r + 1)}
        stripes |= {node: r + (node // k - 1) * d + j for node in range(k, (beta + 1) * k)}
        columns.append(" ".join(f"u{j}+e{stripes[node]}" if node in stripes else f"u{j}" for node in range(n)))
    return paper.typed(columns)


@pytest.mark.parametrize("k", [1, 3, 9])
def test_a_code_passes_exactly_when_table_ii_does_not_decode_on_it(k):
    for n in range(2 * k + 1, 3 * k + 4):
        report = rp.audit(table_ii_to_the_letter(n, k), rp.Code.reed_solomon(n, k))
        assert check("11.5", [n, k]).correct == (not report.decodable)
    assert check("11.5", [10, 4]).correct is check("11.5", [12, 9]).correct is False


def test_a_reordering_fails_to_decode_when_one_node_is_asked_twice_for_stripe_1():
    first, second = paper.TABLE_III_LAYER_1
    for order in set(permutations(second.split())):
        assert check("11.6", paper.typed([first, " ".join(order)])).correct == (order[0] == "u2+e1")
    assert "Subquery 2 must hold" in check("11.6", paper.typed([first, "u2 u2 u2 u2 u2"])).text
