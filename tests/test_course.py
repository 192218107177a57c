from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import paper
import robustpir as rp
from robustpir.cli import main
from robustpir.course import check
from robustpir.course.exercises import JUDGES
from robustpir.course.problems import problem_set

WRONG = {
    "1.1": ([1, 0, 0, 1], "differ at file 3"),
    "1.2": (3, "count the files from 1"),
    "1.3": ("u\nu+e1\nu", "at cPoP 3, and 3/2 is possible"),
    "2.1": (2, "is 6 modulo 7"),
    "2.2": ([1, 0], "node 5 would have 1, not 4"),
    "2.3": ([2, 4], "nodes 4 and 6 are dependent"),
    "3.1": ([8, 6], "not the smallest"),
    "3.2": (4, "how many carry"),
    "3.3": ("u+e1\nu+e1\nu\nu\nu", "short of 1 equation"),
    "4.1": ({2, 3, 4, 5}, "node 5 has answered u2 alone"),
    "4.2": ("u3+e2\nu3\nu3+e3\n-\nu3", "stripe 3 is short of 1 equation (it is known at node 3 alone)"),
    "4.3": ("u1\n-\nu1\nu1\n-", "NOT private"),
    "5.1": ([3, 1], "node 2 would have 1"),
    "5.2": ([4, 0], "For node 4"),
    "5.3": ([2, 3], "node 3 would have 0"),
    "6.1": (1 / 3, "How many pads"),
    "6.2": ([1, 1, -1], "a pad is left"),
    "6.3": ({1, 2}, "They learn the file"),
    "7.1": (3.5, "only the nodes that answer"),
    "7.2": (3, "first m above"),
    "7.3": (1, "over the bound"),
    "8.1": (469, "0, 1, 2 and 3"),
    "8.2": ({1, 3}, "2 of the 3 layers"),
    "8.3": (80, "in seconds"),
    "9.1": ("u\nu\nu+e1\nu+e1", "NOT decodable"),
    "9.2": ("u\nu+e1\nu+e1", "with node 1 silent"),
    "9.3": (rp.example(2), "goes to 4 nodes"),
    "10.1": ("u\nu\nu+e1", "NOT private"),
    "10.2": (8, "must be at least 1"),
    "10.3": (2, "m terms"),
    "11.1": (6, "α₀"),
    "11.2": ("u+e1\nu+e1\nu\nu\nu\nu", "short of 2"),
    "11.3": (paper.typed(paper.TABLE_IV), "node 4"),
    "12.1": (3, "three layers"),
    "12.2": (1, "at the same time"),
    "12.3": ({1, 2}, "survives"),
}


@pytest.mark.parametrize("exercise", JUDGES)
def test_each_check_explains_a_wrong_answer_and_survives_nonsense(exercise):
    answer, explanation = WRONG[exercise]
    verdict = check(exercise, answer)
    assert verdict.correct is False
    assert explanation in verdict.text
    for nonsense in (
        "what?",
        b"x",
        [],
        [[1]],
        {},
        {0},
        -1,
        True,
        float("nan"),
        float("inf"),
        10**30,
        "1/0",
        print,
        [..., ...],
    ):
        assert check(exercise, nonsense).correct is False, nonsense


def test_exactly_the_valid_layer_2_plans_pass():
    # Stripes 2 and 3 are known at node 3, so each must come from one of nodes 1, 2 and 5.
    for a, b in product([1, 2, 3, 5], repeat=2):
        cells = {1: "v", 2: "v", 3: "v", 4: "-", 5: "v"} | {a: "v+e2"} | {b: "v-2e3"}
        assert check("4.2", "\n".join(cells.values())).correct == (a != b and 3 not in (a, b))
    assert check("4.2", paper.typed([*paper.TABLE_III_LAYER_1, paper.TABLE_III_LAYER_2[4]])).correct


@pytest.mark.parametrize("answer", [Fraction(4, 3), 8 / 6, 1.333, "4/3", np.float64(4 / 3)])
def test_a_number_in_any_usual_form(answer):
    assert check("3.2", answer).correct


def test_problem_sets_differ_repeat_and_have_true_keys():
    sets = [problem_set(f"student {i}", "seed") for i in range(30)]
    assert len({problems.html().replace(problems.student, "") for problems in sets}) == 30
    assert sets[0].html() == problem_set("student 0", "seed").html() != problem_set("student 0", "other").html()
    for problems in sets:
        code = problems.to_plan.scheme.code
        assert rp.audit(problems.to_plan.table.to_text(), code, down=problems.to_plan.down).passed
        assert str(problems.flawed.leak) in problems.html(key=True)
        assert problems.flawed.leak
        assert 'class="rp-good"' not in problems.html()


def test_problem_sets_from_the_command_line(tmp_path, capsys):
    (tmp_path / "class.txt").write_text("s1024\r\n\r\n../<b>é\r\n", encoding="utf-16")
    arguments = ["problems", str(tmp_path / "class.txt"), "--out", str(tmp_path / "out"), "--seed"]
    assert main([*arguments, "a"]) == main([*arguments, "a"]) == 0
    pages = {path: path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.html")}
    assert sorted(path.parent.name for path in pages) == ["keys", "keys", "sheets", "sheets"]
    assert not any("<b>é" in page for page in pages.values())
    assert main([*arguments, "b"]) == 2
    assert "choose another folder" in capsys.readouterr().err
    assert all(path.read_text(encoding="utf-8") == page for path, page in pages.items())


@pytest.mark.parametrize(
    ("exercise", "answer", "correct"),
    [
        ("3.2", 1.33, True),
        ("2.3", [1, -1], True),
        ("1.1", np.ones((1, 4), int), True),
        ("5.3", {1, 3}, False),
        ("8.2", {1: 1, 3: 2}, False),
        ("9.2", "u|v\nu+e1|v+e2\nu+2e1|v+2e2", False),
        ("11.3", "-|-|-|-\nu3|u4|u5+e2|u6+e3\n-|-|-|-\nu3+e1|u4+u2+e1|u5|u6\nu3|u4|u5|u6", False),
    ],
)
def test_answers_near_the_line(exercise, answer, correct):
    assert check(exercise, answer).correct is correct
