from itertools import product

import pytest

from robustpir.course import check

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "1.1": ([1, 0, 0, 1], "differ at file 3"),
    "1.2": (3, "count the files from 1"),
    "1.3": ("u\nu+e1\nu+e1", "never asks for stripe 2"),
    "1.4": ([1, 1, 0, 1, 0, 1], "not the file"),
    "1.5": (20, "20/19"),
    "1.6": ([0, 1, 0, 0], "does not rule file 1 out"),
    "1.7": ("u\nu+e1\nu+e2", "a pad goes alone to node 1"),
}


def test_exactly_the_right_bits_pass():
    def passing(exercise, length):
        return {bits for bits in product((0, 1), repeat=length) if check(exercise, bits)}

    assert passing("1.1", 4) == {(1, 1, 1, 1)}
    assert passing("1.4", 6) == {(0, 1, 0, 0, 1, 1)}
    assert passing("1.6", 4) == {(1, 0, 0, 0), (0, 1, 1, 1)}
    assert [servers for servers in range(-1, 40) if check("1.5", servers)] == [21]


def test_every_column_on_three_servers_is_judged_as_listing_its_sums_would():
    names = {4: "u", 1: "e1", 2: "e2"}  # a query is three bits, and adding is XOR
    for column in product(range(1, 8), repeat=3):
        text = "\n".join("+".join(name for bit, name in names.items() if query & bit) for query in column)
        a, b, c = column
        private = all(query & 4 for query in column)
        whole = {1, 2} <= {a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c}
        verdict = check("1.3", text)
        assert verdict.correct == (private and whole), text
        assert ("not private" in verdict.text) == (not private), text
        assert ("fetches a whole file" in verdict.text) == (private and whole), text
        assert check("1.7", text).correct == (private and whole and 4 not in column), text


@pytest.mark.parametrize(
    ("exercise", "answer", "correct", "said"),
    [
        ("1.1", [1, 0, 1, 1], False, "cancel completely"),
        ("1.1", [0, 1, 0, 0], False, "the sum of those files"),
        ("1.1", [1, 2, 1, 1], False, "0 or 1"),
        ("1.3", "u\nu+e1\n-", False, "never asks for stripe 2"),
        ("1.3", "u\nu+e2\nu+e2", False, "never asks for stripe 1"),
        ("1.3", "u\nu+e1\nu+e3", False, "there is no e3"),
        ("1.3", "u1\nu2+e1\nu3+e2", False, "do not determine stripes 1 and 2"),
        ("1.3", "u|-\nu+e1|u+e2\n-|-", False, "node 2 can combine its queries"),
        ("1.3", "u|v\nu+e1|v+e2\n-|-", False, "cPoP 2. But 3/2 is possible"),
        ("1.3", "u|v\nu+e1|v+e3\nu+e2|v+e4", True, "4 stripes"),
        ("1.6", [1, 1, 0, 0], False, "never gets that query"),
        ("1.7", "u+e1+e1\nu+e1\nu+e2", False, "alone to node 1"),
    ],
)
def test_the_feedback_fits_the_answer(exercise, answer, correct, said):
    verdict = check(exercise, answer)
    assert verdict.correct is correct
    assert said in verdict.text


def test_the_unit_vector_is_not_told_the_files_number():
    verdict = check("1.2", [0, 0, 0, 1, 0])
    assert not verdict
    assert "4" not in verdict.text
