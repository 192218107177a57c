from importlib import import_module
from pathlib import Path

import pytest

from robustpir.course import check
from robustpir.course.exercises import JUDGES

LESSONS = sorted(path.stem for path in Path(__file__).parent.glob("test_lesson_*.py"))
WRONG = {name: wrong for lesson in LESSONS for name, wrong in import_module(f"lessons.{lesson}").WRONG.items()}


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
