"""What marking writes: the grades, a page for each student, and a summary of the class."""

import csv
import hashlib
import io
import re
from collections.abc import Mapping
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple
from urllib.parse import quote

from markupsafe import Markup

from ...checks.waiting import progress_bar
from ...checks.words import counted
from ...display.markup import html_table, tag
from ...textfile import write_text
from .boxes import LONGEST
from .handins import Rejected
from .pages import filled, page, prompt, section, solution
from .results import Result
from .rules import Score
from .sets import Part


class Difficulty(NamedTuple):
    share: float  # of its marks, over those who handed in
    name: str
    full: int
    partial: int
    nothing: int


def write_reports(results: list[Result], rejected: list[Rejected], grades: Path, folder: Path, force: bool) -> None:
    """Nothing is written if that would replace a file that marking did not write, or that has since been edited."""
    texts = {folder / "summary.html": summary_page(results, rejected), grades: grades_csv(results)}
    texts |= {folder / "feedback" / f"{result.file_name}.html": feedback_page(result) for result in results}
    ledger = folder / "written.txt"  # a digest of each file as marking wrote it
    written = set(ledger.read_text(encoding="ascii", errors="replace").split()) if ledger.exists() else set()
    written |= {_digest(text.encode()) for text in texts.values()}
    for path in texts:
        if not force and path.is_file() and path.stat().st_size and _digest(path.read_bytes()) not in written:
            option = "--csv" if path == grades else "--report"
            raise ValueError(
                f"{path} has been edited, or is not from robustpir mark, so nothing was written: "
                f"give another {option}, or --force to replace it"
            )
    (folder / "feedback").mkdir(parents=True, exist_ok=True)
    grades.parent.mkdir(parents=True, exist_ok=True)
    write_text(ledger, "\n".join(sorted(written)) + "\n")
    with progress_bar("Writing feedback", len(texts), "file") as bar:
        for path, text in bar.counting(texts.items()):
            write_text(path, text)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def grades_csv(results: list[Result]) -> str:
    count = max(len(result.problems.problems) for result in results)
    text = io.StringIO()
    columns = ["student", "id", "total", "out_of", *(f"problem_{number}" for number in range(1, count + 1))]
    writer = csv.DictWriter(text, [*columns, "status", "file", "notes"], lineterminator="\n")
    writer.writeheader()
    for result in results:
        problems = result.problems
        words = {
            "student": problems.student,
            "id": problems.id or "",
            "status": result.status,
            "file": result.hand_in.file if result.hand_in else "",
            "notes": "; ".join(result.notes + [f"{file}: {why}" for file, why in result.rejected[:5]]),
        }
        marks = {f"problem_{number}": result.earned(number) for number in range(1, len(problems.problems) + 1)}
        row = {"total": result.total, "out_of": problems.marks, **marks}
        writer.writerow({**row, **{column: _inert(value) for column, value in words.items()}})
    return text.getvalue()


def _inert(text: str) -> str:
    """Keep a spreadsheet from running text as a formula, even one that cuts the line at semicolons."""
    text = re.sub(r";(?=[\s\"]*[=+@-])", ";'", text)
    return "'" + text if text.lstrip().startswith(tuple("=+-@")) else text


def feedback_page(result: Result) -> str:
    """It names no other student, and no file."""
    problems, title = result.problems, f"Feedback for {result.problems.student}"
    if not result.hand_in:
        return page(title, tag("p.bad", "No hand-in of yours could be marked. Hand in the file that your sheet saves."))
    sections = []
    for number, problem in enumerate(problems.problems, 1):
        labelled = problem.labelled(number)
        parts = [_feedback(label, part, result.scores[label], result.hand_in.answers) for label, part in labelled]
        if problem.solution and result.earned(number) < problem.marks:
            parts.append(tag("details", tag("summary", "Every step"), Markup(problem.solution)))
        sections.append(section(number, problem, f"{result.earned(number)} of {problem.marks}", parts))
    return page(
        title, tag("p", tag("b", f"{result.total} of {problems.marks} marks")), Markup(problems.preamble), sections
    )


def _feedback(label: str, part: Part, earned: Score, answers: Mapping[str, str]) -> Markup:
    typed = {name: answers.get(f"{label}.{name}", "")[:LONGEST] for name in part.boxes}
    shown = [prompt(label, part, f"{earned.marks} of {part.marks}")]
    if any(typed.values()):
        shown.append(Markup(earned.figure) or filled(part, typed))
    if earned.marks == part.marks:
        return tag("div.part", shown, tag("p.good", "✓ ", earned.remark))
    key = tag("details", tag("summary", "One right answer"), solution(part), open="")
    return tag("div.part", shown, tag("p.bad", "✗ ", earned.remark), key)


def difficulties(results: list[Result]) -> list[Difficulty]:
    """Every part, the hardest first."""
    shares: dict[str, list[float]] = {}
    for result in results:
        for number, problem in enumerate(result.problems.problems if result.hand_in else [], 1):
            for label, part in problem.labelled(number):
                shares.setdefault(f"{label} ({problem.title})", []).append(result.scores[label].marks / part.marks)
    rows = [
        Difficulty(mean(earned), name, earned.count(1), sum(0 < share < 1 for share in earned), earned.count(0))
        for name, earned in shares.items()
    ]
    return sorted(rows, key=lambda row: row.share)


def headline(results: list[Result]) -> str:
    totals = [result.total for result in results if result.hand_in]
    text = f"Marked {len(totals)} of {counted(len(results), 'student')}"
    if not totals:
        return text + "."
    out_of = max(result.problems.marks for result in results)
    return (
        f"{text}: mean {mean(totals):.1f}, median {median(totals):g}, {min(totals)} to {max(totals)}, out of {out_of}."
    )


def to_look_at(results: list[Result], rejected: list[Rejected]) -> list[str]:
    lines = [f"Not marked: {file}: {why}." for file, why in rejected]
    lines += [f"Check {result.problems.student}: {note}." for result in results for note in result.notes]
    for status, opening in (("unreadable", "Nothing readable from"), ("missing", "Missing")):
        if students := [result.problems.student for result in results if result.status == status]:
            lines.append(f"{opening}: {'; '.join(students)}.")
    return lines


def summary_page(results: list[Result], rejected: list[Rejected]) -> str:
    rows = [
        (row.name, [tag("meter", value=f"{row.share:.2f}"), f" {row.share:.0%}"], row.full, row.partial, row.nothing)
        for row in difficulties(results)
    ]
    students = [
        (tag("a", r.problems.student, href=f"feedback/{quote(r.file_name)}.html"), r.total, r.status) for r in results
    ]
    return page(
        "Class summary",
        tag("p", headline(results)),
        tag("h2", "The parts, the hardest first"),
        tag("div.summary", html_table(["Part", "Marks earned", "Full marks", "Part marks", "No marks"], rows)),
        tag("h2", "To look at"),
        tag("ul", [tag("li", line) for line in to_look_at(results, rejected) or ["Nothing."]]),
        tag("h2", "Students"),
        tag("div.summary", html_table(["Feedback", "Total", "Status"], students)),
    )
