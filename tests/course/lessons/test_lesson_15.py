from collections import Counter
from itertools import product

import numpy as np
import pytest

import robustpir as rp
from robustpir.course import check
from robustpir.course.exercises.lesson_15 import SIX_NODES

BENT = [rp.Draw("- \n a1", "3/4"), rp.Draw("a1+b1 \n b1", "1/4")]
# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "15.1": ([2, 2], "node 1 would answer 2, not 4"),
    "15.2": ([1, 1, -1], "still holds s2"),
    "15.3": ("u+e1+s1 \n u+e1+s1 \n u+e1+s1 \n u+s1 \n u+s1 \n u+s1", "NOT decodable"),
    "15.4": (7 / 4, "that is the doubt that is left"),
    "15.5": (2 / 3, "that is the chance from one query"),
    "15.6": (BENT, "node 2 learns 0.1887 bits"),
}


def test_only_the_files_that_give_those_answers_pass():
    assert [pair for pair in product(range(7), repeat=2) if check("15.1", pair)] == [(5, 2)]


def test_weights_pass_just_if_the_sum_does_not_depend_on_the_shared_rows():
    for weights in product(range(5), repeat=3):
        sums = {np.dot(weights, [s1, s2, s1 + 2 * s2]) % 5 for s1, s2 in product(range(5), repeat=2)}
        assert bool(check("15.2", weights)) == (any(weights) and len(sums) == 1)


def with_noise(noise, stripe_at=(1, 2, 3)):
    return "\n".join(f"u{'+e1' if node in stripe_at else ''}{s and '+'}{s}" for node, s in enumerate(noise, 1))


CODEWORD = ["s1", "s2", "s3", "s1+s2+s3", "s1+2s2+3s3", "s1+4s2+2s3"]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (with_noise(CODEWORD), "✓"),
        (with_noise(CODEWORD, stripe_at=(2, 4, 6)), "✓"),
        (with_noise([""] * 6), "has no shared row"),
        (with_noise(["s1", "s2", "", "s1+s2", "s1+2s2", "s1+4s2"]), "cancels the shared rows"),
        (with_noise([f"s{node}" for node in range(1, 7)]), "NOT decodable"),
        (with_noise(CODEWORD).replace("u+e1+s1", "e1+s1", 1), "NOT private"),
        ("\n".join(f"{cell} | s4" for cell in with_noise(CODEWORD).splitlines()), "takes 12 answers"),
    ],
)
def test_a_symmetric_table(table, said):
    assert rp.Code(SIX_NODES, 7).is_mds
    assert said in repr(check("15.3", table))


def test_the_bits_are_those_of_a_table_of_chances():
    joint = Counter()  # of 32 equally likely cases
    for file in range(8):
        joint.update([(file, f"it is {file}"), (file, f"pair {file // 2}"), (file, "nothing"), (file, "nothing")])
    views = Counter(view for _, view in joint.elements())
    assert check("15.4", sum(n / 32 * np.log2(8 * n / views[view]) for (_, view), n in joint.items()))


def test_the_majority_of_three_mornings():
    assert rp.audit(rp.WeakPIR(rp.Code.replication(2), "2/3")).cpop * 3 == 4
    mornings = list(product(["tails", "tails", "heads"], repeat=3))
    assert check("15.5", sum(tosses.count("tails") >= 2 for tosses in mornings) / len(mornings))


def shared_out(tails):
    sides = [("- \n a1", "a1+b1 \n b1"), ("a1 \n -", "b1 \n a1+b1")]
    return [draw for direct, hidden in sides for draw in (rp.Draw(direct, tails / 2), rp.Draw(hidden, (1 - tails) / 2))]


@pytest.mark.parametrize(
    ("draws", "said"),
    [
        (shared_out(3 / 4), "✓ Correct. The worst node learns 0.0944 bits"),
        (shared_out(5 / 8), "mean cPoP is 11/8"),
        (shared_out(7 / 8), "more than 0.1"),
        (shared_out(3 / 4)[:2], "add up to 1/2"),
        ([rp.Draw("a1+b1 \n -")], "Not every table gives the file"),
        ([rp.Draw("u \n u+a1")], "u is not one"),
    ],
)
def test_a_draw_of_tables(draws, said):
    assert said in repr(check("15.6", draws))
