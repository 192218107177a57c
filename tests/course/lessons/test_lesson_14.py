import random
from collections import Counter
from itertools import combinations_with_replacement, permutations, product

import numpy as np
import pytest

import robustpir as rp
from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "10.3": (2, "m terms"),
    "14.1": (1 + 1 / 2 + 1 / 4 + 1 / 8, "that is the optimum for four files"),
    "14.2": ([2, 0, 4, 1], "node 1's sum would be 4, not 0"),
    "14.3": ([1, 2, 0], "for node 4"),
    "14.4": (9, "reciprocal"),
    "14.5": (["a1, a2, a3", "a4, a5, a6", "a7, a8, a9"], "not private: node 1"),
    "14.6": ("a1 | b1 | a3+b2", "it is private"),
    "14.7": ("a1 | b1 | c1 | a3+b2 | a5+c2 \n a2 | b2 | c2 | a4+b1 | a6+c1", "but none when b is"),
}
TABLE = ["a1, b1, a4+b2, a5+b3", "a2, b2, a6+b1, a7+b3", "a3, b3, a8+b1, a9+b2"]


def test_the_optimum_answers_to_both_its_numbers():
    assert check("10.3", "7/4")
    assert check("14.1", 1.75)


def test_only_the_file_that_gives_those_answers_passes():
    assert [b for b in product(range(5), repeat=4) if check("14.2", b)] == [(3, 0, 4, 1)]


def test_the_digits_are_those_that_the_scheme_sends():
    scheme = rp.CapacityPIR(rp.Code.replication(4)).with_key((1, 3))  # the last digit follows from the others
    query = scheme.retrieve(scheme.encode([b"a", b"b", b"c"]), 2).queries[3]
    sent = tuple(np.asarray(query).reshape(3, 3).argmax(axis=1))
    assert [digits for digits in product(range(6), repeat=3) if check("14.3", digits)] == [sent]


def test_ten_copies_reach_nine_tenths():
    assert 81 / (81 + 9 + 1) < 0.9 < 100 / (100 + 10 + 1)
    assert [nodes for nodes in range(30) if check("14.4", nodes)] == [10]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("\n".join(TABLE).replace(",", " |").upper(), "✓"),
        (["b₂ + a₄, a_1, b1, a5+b3,", *TABLE[1:]], "✓"),
        (["a1, b1, a4+b1, a5+b3", *TABLE[1:]], "about b1 more than once"),
        (["a1, b1, a4+b4, a5+b3", *TABLE[1:]], "do not give a4."),
        ([TABLE[0] + ", a9+b9", *TABLE[1:]], "takes 13 answers"),
        (["a1 b1", *TABLE[1:]], "'a1 b1' does not"),
        (TABLE[:2], "three texts"),
    ],
)
def test_a_table_for_three_copies(table, said):
    assert said in repr(check("14.5", table))


def test_the_stripes_called_missing_are_those_that_elimination_misses():
    field, rng = rp.Code.replication(3, 2).field, random.Random(0)
    for _ in range(20):
        rows, equations = [], []
        for _ in range(3):
            a, b = rng.sample(range(9), 5), rng.sample(range(9, 14), 5)
            queries = [[a[0]], [b[0]], *zip(a[1:], b[1:], strict=True)]
            rows.append(", ".join("+".join(f"{'ab'[s // 9]}{s % 9 + 1}" for s in query) for query in queries))
            equations += [[int(s in query) for s in range(18)] for query in queries]
        solved = [row.index(1) for row in field(equations).row_reduce().tolist() if sum(row) == 1]
        missing = ", ".join(f"a{s + 1}" for s in range(9) if s not in solved)
        assert (f"do not give {missing}." if missing else "takes 18 answers") in check("14.5", rows).text


def views(row, wanted, other):
    """What a node is sent under every renumbering of two stripes, in a standard order."""
    seen = Counter()
    for of_a, of_b in product(permutations("12"), repeat=2):
        names = {f"a{i}": wanted + s for i, s in enumerate(of_a, 1)} | {
            f"b{i}": other + s for i, s in enumerate(of_b, 1)
        }
        seen[tuple(sorted(tuple(sorted(names[term] for term in query.split("+"))) for query in row))] += 1
    return seen


def test_a_row_passes_just_if_its_kinds_balance_and_its_views_differ():
    queries, passes = ["a1", "a2", "b1", "b2", "a1+b1", "a1+b2", "a2+b2"], 0
    for row in combinations_with_replacement(queries, 3):
        lone = [query[0] for query in row if "+" not in query]
        right = lone.count("a") == lone.count("b") and views(row, "a", "b") != views(row, "b", "a")
        assert bool(check("14.6", " | ".join(row))) == right, row
        passes += right
    assert passes


THREE_FILES = ["a1 | b1 | c1 | a3+b2 | a5+c2 | b3+c3 | a7+b4+c4", "a2 | b2 | c2 | a4+b1 | a6+c1 | b4+c4 | a8+b3+c3"]


@pytest.mark.parametrize(
    ("exercise", "answer", "said"),
    [
        ("14.6", "a1 | a2 | b1", "gets 2 queries of the kind “a” when a is wanted, but 1 when b is"),
        ("14.6", "a1 | b1 | a1+u", "u is not one"),
        ("14.6", "a1 | b1 \n a2 | b2", "Give 1 line"),
        ("14.6", "a1, b1, a1+b2", "✓"),
        ("14.6", "a1 | b1 | a1+b9", "✗"),
        ("14.7", THREE_FILES, "✓"),
        ("14.7", [row.replace(" |", ",") for row in THREE_FILES], "✓"),
        ("14.7", rp.SunJafarPIR(rp.Code.replication(2), files=3).table(), "✓"),
        ("14.7", [THREE_FILES[0].replace("b4+c4", "b5+c5"), THREE_FILES[1]], "NOT decodable"),
        ("14.7", [row + " | a8 | b8 | c8" for row in THREE_FILES], "sees where the same stripe turns up again"),
        ("14.7", [THREE_FILES[0] + " | -", THREE_FILES[1] + " | c5"], "node 2 gets 2 queries of the kind “c” when a"),
        ("14.7", [" | ".join(f"{f}{s}" for f in "abc" for s in half) for half in ("1234", "5678")], "takes 24 answers"),
    ],
)
def test_tables_with_both_cures(exercise, answer, said):
    assert said in repr(check(exercise, answer))
