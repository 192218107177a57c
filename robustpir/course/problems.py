"""Seeded problem sets: each student gets a code, a failure pattern and a file of their own."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .. import bounds, markup
from ..analysis.audit import audit
from ..analysis.report import Report
from ..code import Code
from ..field import Randomness
from ..markup import html_matrix, named, tag
from ..retrieval import Run
from ..schemes import RobustPIR
from ..table import drawing, pad
from ..textfile import write_text

ORDER = 7
SHAPES = [(4, 2, 1), (5, 2, 2), (5, 3, 1), (6, 3, 1)]  # (n, k, ν), small enough to do by hand


@dataclass(frozen=True)
class ProblemSet:
    """`run` is the retrieval to plan, `plain` the one to decode, and `flawed` the audit of a table with a leak."""

    student: str
    run: Run
    plain: Run
    flawed: Report

    def html(self, *, key: bool = False) -> str:
        run, code, down = self.run, self.run.scheme.code, named("node", self.run.down)
        n, k, nu, alpha = code.n, code.k, run.scheme.nu, run.scheme.alpha
        lost, rows = run.progress.lost, self.plain.answers()
        costs = "; ".join(f"d = {bounds.subqueries(n, k, nu, i)}, cPoP = {bounds.cpop(n, k, i)}" for i in range(nu + 1))
        problems = [
            (
                f"For ν = {nu}, find α. Then find the subqueries d and the cPoP for 0 to {nu} silent nodes.",
                "",
                f"α = {alpha}; {costs}.",
            ),
            (
                f"Here is Layer 1, and {down} is silent. Plan a private Layer 2 at the least download.",
                drawing.draw(run.table.up_to(1), lost=lost),
                [
                    tag("p", "One of many valid plans; robustpir audit judges any other."),
                    drawing.draw(run.table, lost=lost),
                ],
            ),
            (
                "In another retrieval every node answers that Layer 1, as below. Decode the file.",
                drawing.draw(self.plain.table, content=lambda at: int(rows[at][0])),
                [
                    html_matrix(np.asarray(self.plain.file), "blocks × stripes"),
                    tag("pre", "\n".join(map(repr, self.plain.steps))),
                ],
            ),
            (
                "One node learns the wanted file from this table. Which, and how?",
                drawing.draw(self.flawed.table),
                f"At {self.flawed.leak}.",
            ),
        ]
        title = f"{'Answer key' if key else 'Problem set'} for {self.student}"
        items = [
            tag("li", tag("p", text), given, tag("div.good", solution) if key else "")
            for text, given, solution in problems
        ]
        body = markup.standalone(tag("h1", title), html_matrix(code.matrix, f"Your {code}"), tag("ol", items))
        return f'<!doctype html>\n<html lang="en"><meta charset="utf-8">{tag("title", title)}{body}</html>\n'


def problem_set(student: str, seed: str) -> ProblemSet:
    """The same student and seed always give the same set."""
    chance = Randomness(0, purpose=f"problems {seed!r} {student!r}")

    def pick(bound: int) -> int:
        return int(chance.below(bound, (1,))[0])

    n, k, nu = SHAPES[pick(len(SHAPES))]
    matrix = Code.reed_solomon(n, k, ORDER).matrix.astype(int)
    matrix[:, k:] *= (1 + chance.below(ORDER - 1, (k, 1))) * (1 + chance.below(ORDER - 1, (1, n - k)))
    scheme = RobustPIR(Code(matrix % ORDER, ORDER), nu)
    store = scheme.encode(chance.below(ORDER, (2, k, scheme.alpha)))
    run, plain = (scheme.retrieve(store, 1, down, seed=pick(2**32)) for down in ({1 + pick(n)}, ()))

    carrying = [(at, cell) for at, cell in plain.table.cells() if len(cell) > 1]
    (node, _), cell = carrying[pick(len(carrying))]
    fresh = pad(plain.table.d + 1)
    extra = dict.fromkeys(range(1, n + 1), fresh) | {node: (1 + pick(ORDER - 1)) * pad(cell[0].symbol.number)}
    return ProblemSet(student, run, plain, audit(plain.table.with_layer([extra]), scheme.code))


def write_problem_sets(students: Sequence[str], seed: str, folder: Path) -> None:
    """Write folder/sheets and folder/keys. Nothing is written if that would replace a different file."""
    if not students:
        raise ValueError("there are no students: put one name or number on each line")
    if twice := [name for name, count in Counter(students).items() if count > 1]:
        raise ValueError(f"{twice[0]!r} is listed twice, and would get one set: add something to tell the two apart")
    pages: dict[Path, str] = {}
    for student in students:
        problems, tail = problem_set(student, seed), hashlib.sha256(student.encode()).hexdigest()[:6]
        name = "-".join([*re.findall(r"\w+", student[:50]), tail]) + ".html"
        pages |= {folder / "sheets" / name: problems.html(), folder / "keys" / name: problems.html(key=True)}
    if clashes := [path for path, page in pages.items() if path.exists() and path.read_bytes() != page.encode()]:
        raise ValueError(f"{clashes[0]} exists, from another seed or edited: choose another folder")
    for path, page in pages.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, page)
