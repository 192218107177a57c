from fractions import Fraction
from itertools import combinations

import pytest

import robustpir as rp
from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "7.1": (3.5, "only the nodes that answer"),
    "7.2": (3, "first m above"),
    "7.3": (1, "42.1% over the proved limit"),
    "7.4": (18, "every row of a shard"),
    "7.5": ("u1+e1 \n u1+e1 \n u1+e2 \n u1+e2 \n u1 \n u1", "stripe 3"),
    "7.6": ([6, 4, 1], "two failures would leave fewer"),
}


@pytest.mark.parametrize(("exercise", "right"), [("7.1", 6), ("7.2", 4), ("7.3", 6)])
def test_one_whole_number_passes(exercise, right):
    assert [number for number in range(30) if check(exercise, number)] == [right]


def test_the_upload_is_that_of_a_real_retrieval():
    scheme = rp.RobustPIR(rp.Code.reed_solomon(9, 3), nu=0, alpha=4)
    assert check("7.4", scheme.retrieve(scheme.encode([b"x"] * 50), 1).upload)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("u1+e1|u2+e2 \n u1+e2|u2+e3 \n u1+e3|u2+e1 \n u1|u2 \n u1|- \n -|u2", "✓ Correct"),
        ("u1+e1|u2+e3 \n u1+e1|u2+e3 \n u1+e2|u2 \n u1+e2|u2 \n u1|u2 \n u1|u2", "at cPoP 2, and 5/3 is possible"),
        ("u1+e1|u1+e3 \n u1+e1|u1+e3 \n u1+e2|- \n u1+e2|- \n u1|- \n u1|-", "NOT private"),
    ],
)
def test_three_stripes_on_six_nodes(table, said):
    assert said in repr(check("7.5", table))


@pytest.mark.parametrize(
    ("design", "said"),
    [
        ([8, 4, 1], "hold 2 symbols"),
        ([12, 8, 1], "at least 5, whatever α is"),
        ([20, 14, 1], "at least 9/2"),
        ([22, 15, 1], "with α = 1 the cPoP can reach"),
        ([33, 22, 1], "at most 30"),
        ([18, 12, 5], "1 to 4 stripes"),
    ],
)
def test_a_library_is_told_which_demand_it_misses(design, said):
    verdict = check("7.6", design)
    assert not verdict
    assert said in verdict.text


@pytest.mark.parametrize(("n", "k", "alpha"), [(18, 12, 1), (21, 14, 1), (22, 15, 1)])
def test_a_library_is_judged_as_its_planned_tables_would_be(n, k, alpha):
    scheme = rp.RobustPIR(rp.Code.reed_solomon(n, k), nu=2, alpha=alpha)
    answers = [
        sum(node not in down for node, row in enumerate(scheme.table(down).rows(), 1) for cell in row if cell)
        for down in combinations((1, 2, k, k + 1, n - 1, n), 2)
    ]
    worst, verdict = Fraction(max(answers), k * alpha), check("7.6", [n, k, alpha])
    assert verdict.correct == (worst <= 4)
    assert verdict.text.endswith(f" {worst}.")
