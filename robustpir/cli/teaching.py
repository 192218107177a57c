"""`robustpir problems` and `robustpir mark`."""

import shlex
from argparse import Namespace
from pathlib import Path
from typing import Any

from ..checks.words import counted

SHORT_SEED = 16  # characters

# Each command imports the course itself, so that an audit does not wait for it.


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("problems", help="write a different problem set for each student, with answer keys")
    parser.add_argument("students", help="a name or number on each line, or a course system's export as CSV or .xlsx")
    parser.add_argument("--seed", required=True, help="five or so words; keep them secret, for they give the keys too")
    parser.add_argument("--out", default="problem-sets", metavar="FOLDER", help="default: problem-sets")
    parser.add_argument(
        "--lessons", metavar="LIST", help="such as 4,6 or 1-6; default: four problems on lessons 4 to 6"
    )
    reading = parser.add_argument_group("reading the class list")
    names = reading.add_mutually_exclusive_group()
    names.add_argument("--name-column", action="append", metavar="COLUMN", help="a title or number; repeat to join")
    names.add_argument("--whole-lines", action="store_true", help="each line is a name, whatever it holds")
    reading.add_argument("--id-column", metavar="COLUMN", help="a title or number")
    reading.add_argument("--sheet", metavar="NAME", help="of a workbook with several")
    reading.add_argument("--encoding", help="such as cp1250, in place of a guess")
    parser.set_defaults(command=_problems)

    parser = commands.add_parser("mark", help="mark the hand-ins of a class, and write grades and feedback")
    parser.add_argument("handins", help="a folder or a zip, as the course system gives it")
    parser.add_argument("--sets", default="problem-sets", metavar="FOLDER", help="the --out of robustpir problems")
    parser.add_argument("--csv", default="grades.csv", metavar="FILE", help="default: grades.csv")
    parser.add_argument("--report", metavar="FOLDER", help="for feedback and a summary; default: beside the CSV")
    parser.add_argument("--force", action="store_true", help="replace grades and feedback that have been edited")
    parser.set_defaults(command=_mark)


def _problems(options: Namespace) -> int:
    from ..course.problems import read_lessons
    from ..course.problems.folder import write_problem_sets
    from ..formats.class_list import read_class_list

    lessons = [] if options.lessons is None else read_lessons(options.lessons)
    class_list = read_class_list(
        options.students,
        name_columns=options.name_column or (),
        id_column=options.id_column,
        whole_lines=options.whole_lines,
        sheet=options.sheet,
        encoding=options.encoding,
    )
    print(class_list)
    folder = Path(options.out)
    without_boxes = write_problem_sets(class_list.students, options.seed, folder, lessons)
    sets = counted(len(class_list.students), "problem set")
    print(f"Wrote {sets} to {folder / 'sheets'}, and keys to {folder / 'keys'}")
    if without_boxes:
        kept = counted(len(without_boxes), "sheet")
        print(f"Kept {kept} from an earlier release, with no answer boxes: for sheets with boxes, give another --out")
    if len(options.seed) < SHORT_SEED:
        print("The seed is short: a student could guess it, and make every key. For marks, use five or so words")
    print(f"Give out the sheets alone. Later: robustpir mark HANDINS --sets {shlex.quote(str(folder))}")
    return 0


def _mark(options: Namespace) -> int:
    from ..course.marking import reports
    from ..course.marking.handins import find_hand_ins
    from ..course.marking.results import mark
    from ..course.marking.sets import load_sets

    sets, grades = Path(options.sets), Path(options.csv)
    if not options.report and grades.exists() and not grades.is_file():
        raise ValueError(f"{grades} is no plain file, so feedback cannot go beside it: give --report, or another --csv")
    folder = Path(options.report) if options.report else grades.with_name(f"{grades.stem}-report")
    ours = [grades, folder, *(sets / name for name in ("sheets", "keys", "marking"))]
    results, rejected = mark(load_sets(sets), find_hand_ins(Path(options.handins), skip=ours))
    reports.write_reports(results, rejected, grades, folder, options.force)
    print(*reports.to_look_at(results, rejected), reports.headline(results), sep="\n")
    if hardest := [f"{row.name}, {row.share:.0%}" for row in reports.difficulties(results)[:3] if row.share < 1]:
        print(f"Hardest, by the share of marks earned: {'; '.join(hardest)}.")
    print(f"Wrote {grades}, {folder / 'summary.html'}, and a page for each student in {folder / 'feedback'}")
    return 0
