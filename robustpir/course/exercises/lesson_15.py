"""Lesson 15: symmetric and weak privacy."""

import reprlib
from fractions import Fraction
from typing import Any

from ...analysis.audit import audit
from ...checks.words import named
from ...core import Code
from ...schemes.draws import Draw
from ...schemes.written import TableScheme
from ..judging import equal, integers, only_letters, passed, require, table
from .registry import Blank, exercise, table_exercise

SIX_NODES = [[1, 0, 0, 1, 1, 1], [0, 1, 0, 1, 2, 4], [0, 0, 1, 1, 3, 2]]  # the generator of exercise 15.3, over GF(7)


@exercise("15.1")
def _both_files(answer: Any) -> str:
    a, b = integers(answer, 2, modulo=7)
    for node, (x, y), answered in [(1, (3, 5), 4), (2, (4, 5), 2)]:
        total = (x * a + y * b) % 7
        require(total == answered, f"With those files node {node} would answer {total}, not {answered}")
    return "You paid for a, and the interference gave you b."


@exercise("15.2")
def _cancel_the_shared_rows(answer: Any) -> str:
    first, second, third = integers(answer, 3, modulo=5)
    require(first or second or third, "Those weights are all zero modulo 5, which tells the client nothing")
    for row, left in [("s1", first + third), ("s2", second + 2 * third)]:
        require(left % 5 == 0, f"That sum still holds {row}, with coefficient {left % 5}, so it is pure noise")
    return "The shared rows cancel, and the three pads do not: the client has an equation about the files."


@table_exercise("15.3", lambda: Blank(nodes=6))
def _symmetric_table(answer: Any) -> str:
    given = table(answer)
    shared = "s" if any(symbol.letter == "s" for symbol in given.symbols) else None
    report = passed(audit(TableScheme(given, Code(SIX_NODES, 7), alpha=1, shared=shared)))
    require(shared, "It is private and decodable, but has no shared row, so the interference shows the other files")
    require(
        report.database_private,
        "It is private and decodable, but some combination of the answers cancels the shared rows, "
        "and leaves interference",
    )
    require(report.download <= 6, f"It is symmetric and decodable, but takes {report.download} answers, not six")
    return f"It is private both ways and decodable, at cPoP {report.cpop}."


@exercise("15.4")
def _bits_by_hand(answer: Any) -> str:
    before, after = 3, Fraction(1, 4) * 0 + Fraction(1, 4) * 1 + Fraction(1, 2) * 3
    slips = {after: "the doubt that is left"}
    equal(answer, before - after, "Take the mean doubt after the view from the doubt before it", slips)
    return f"The doubt falls from {before} bits to a mean of {after}."


@exercise("15.5")
def _three_mornings(answer: Any) -> str:
    tails = 2 - Fraction(4, 3)
    three, two = tails**3, 3 * tails**2 * (1 - tails)
    slips = {tails: "the chance from one query", three: "the chance of three tails", two: "the chance of just two"}
    equal(answer, three + two, "Find the chance of tails, then of two or more in three", slips)
    return f"From one retrieval it would be {tails}."


@exercise("15.6")
def _beat_both_curves(answer: Any) -> str:
    if not isinstance(answer, list | tuple) or not answer or not all(isinstance(draw, Draw) for draw in answer):
        raise TypeError(f"Give a list of rp.Draw(table, chance), not {reprlib.repr(answer)}")
    for draw in answer:
        only_letters(draw.table, "ab")
    report = audit(TableScheme(answer, Code.replication(2, field=5), files="ab"))
    require(report.decodable, f"Not every table gives the file: {report.why_not_decodable}")
    require(report.cpop <= Fraction(5, 4), f"It decodes, but its mean cPoP is {report.cpop}, which is more than 5/4")
    if report.bits is None:
        raise ValueError("Its leakage is too much work to find: use smaller tables")
    if report.leak and report.bits > 0.1:
        who = named("node", report.leak.nodes)
        raise ValueError(f"It is cheap enough, but {who} learns {report.bits:.4g} bits, which is more than 0.1")
    return f"The worst node learns {report.bits:.3g} bits, at cPoP {report.cpop}."
