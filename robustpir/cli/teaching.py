"""`robustpir problems`."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from ..course.problems import write_problem_sets
from ..textfile import read_text


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("problems", help="write a different problem set for each student, with answer keys")
    parser.add_argument("students", help="a text file with one student's name or number on each line")
    parser.add_argument("--seed", required=True, help="any word; keep it secret, for it gives the keys too")
    parser.add_argument("--out", default="problem-sets", metavar="FOLDER", help="default: problem-sets")
    parser.set_defaults(command=_problems)


def _problems(options: Namespace) -> int:
    lines = read_text(options.students, "TABLE_TEXT_BYTES").splitlines()
    students = [name for line in lines if (name := " ".join(line.split()).strip(" ,;"))]
    write_problem_sets(students, options.seed, Path(options.out))
    print(
        f"Wrote {len(students)} problem sets to {Path(options.out, 'sheets')}, and keys to {Path(options.out, 'keys')}"
    )
    return 0
