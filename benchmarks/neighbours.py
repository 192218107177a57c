"""What a classmate's perfect answers earn on a student's own sheet, over every pair in a class of 80.

It takes some minutes; name lessons as arguments to measure those alone, with 0 for the standard set.
"""

import sys
from collections.abc import Sequence
from itertools import permutations
from statistics import mean

from robustpir.course.marking.rules import score
from robustpir.course.problems import LESSONS, problem_set
from robustpir.formats.class_list import Student

STUDENTS = 80


def shares(lessons: Sequence[int]) -> list[float]:
    sets = [problem_set(Student(f"Student {number}"), "neighbours", lessons) for number in range(STUDENTS)]
    keyed = [(problems, problems.key()) for problems in sets]
    return [
        sum(score(label, part, copied).marks for label, part in own.parts()) / own.marks
        for (own, _), (_, copied) in permutations(keyed, 2)
    ]


def main() -> None:
    print("lessons   mean  worst  pairs at a third or more")
    for lesson in [int(argument) for argument in sys.argv[1:]] or [0, *LESSONS]:
        earned, name = shares([lesson] if lesson else []), lesson or "standard"
        print(f"{name:<8} {mean(earned):5.1%}  {max(earned):5.0%}  {mean(x >= 1 / 3 for x in earned):.2%}", flush=True)


if __name__ == "__main__":
    main()
