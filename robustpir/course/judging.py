"""Judging answers by the maths: any valid one passes, and a wrong one is explained."""

import numbers
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..analysis.audit import audit
from ..analysis.report import Report
from ..core import Cell, Code, QueryTable, Scheme, example
from ..display import markup


@dataclass(frozen=True, repr=False)
class Verdict:
    """`correct` is None while the exercise is unanswered."""

    correct: bool | None
    text: str

    def __bool__(self) -> bool:
        return bool(self.correct)

    def __repr__(self) -> str:
        return {True: "✓ Correct. ", False: "✗ Not yet. ", None: "Not answered. "}[self.correct] + self.text

    def _repr_html_(self) -> str:
        return markup.standalone(
            markup.tag({True: "p.good", False: "p.bad", None: "p.faint"}[self.correct], repr(self))
        )


def require(condition: object, explanation: str) -> None:
    if not condition:
        raise ValueError(explanation)


def number(answer: Any) -> Fraction:
    """5/3 may come as a Fraction, as a float, as 1.667 or as text."""
    if getattr(answer, "shape", None) == ():
        answer = answer.item()
    try:
        require(isinstance(answer, numbers.Real | str) and not isinstance(answer, bool) and len(str(answer)) < 40, "")
        return (
            Fraction(answer) if isinstance(answer, numbers.Rational) or "/" in str(answer) else Fraction(float(answer))
        )
    except (ValueError, ArithmeticError):
        raise TypeError(f"Give one number, such as 12 or 7/5, not {reprlib.repr(answer)}") from None


def equal(answer: Any, truth: Fraction | int, hint: str, slips: Mapping[Fraction, str] | None = None) -> None:
    """A fraction may be rounded to two decimals. `slips` says what each of the usual wrong answers really is."""
    given = number(answer)
    named = "".join(f": that is {what}" for slip, what in (slips or {}).items() if _rounds_to(slip, given))
    require(_rounds_to(truth, given), f"It is not {float(given):g}{named}. {hint}")


def _rounds_to(value: Fraction | int, given: Fraction) -> bool:
    slack = 0 if value.denominator == 1 else Fraction(1, 200)
    return abs(given - value) <= slack


def integer(answer: Any) -> int:
    given = number(answer)
    require(given.denominator == 1, f"The answer is a whole number, and {float(given):g} is not")
    return int(given)


def integers(answer: Any, count: int, modulo: int | None = None) -> list[int]:
    """A list, a tuple or an array, even one with a single row."""
    try:
        values = [integer(value) for value in np.ravel(np.array(answer, object))]
    except (TypeError, ValueError):
        values = []
    if len(values) != count:
        raise TypeError(f"Give {count} whole numbers in order, in square brackets, not {reprlib.repr(answer)}")
    return [value % modulo if modulo else value for value in values]


def stripe_with(answer: Any, values: dict[int, int]) -> None:
    """The answer must be a pair (a, b) that Example 2's code stores as these values."""
    stored = example(2).code.encode(integers(answer, 2, modulo=5)).tolist()
    for node, value in values.items():
        require(stored[node - 1] == value, f"With that pair node {node} would have {stored[node - 1]}, not {value}")


def table(answer: Any) -> QueryTable:
    if not isinstance(answer, str | QueryTable):
        raise TypeError(f"Give the table as text, with a line for each node, not {reprlib.repr(answer)}")
    return QueryTable.parse(answer) if isinstance(answer, str) else answer


def only_letters(given: QueryTable, files: str) -> QueryTable:
    """A table of stripes of these files. Any other letter would be read as a pad."""
    for symbol in given.symbols:
        require(symbol.letter in files, f"Use only stripes of the files {', '.join(files)}, and {symbol} is not one")
    return given


def passed(report: Report) -> Report:
    """The scheme must be proved private, and decodable."""
    privacy, decoding, *_ = report.verdicts()
    require(report.passed, " ".join(text for good, text in (privacy, decoding) if not good))
    return report


def sound(answer: Any, code: Code, most: Fraction | int | None = None, **conditions: Any) -> str:
    """The table must be private and decodable, at a cPoP of at most `most`."""
    report = audit(table(answer), code, **conditions)
    require(not report.no_stripe, report.no_stripe or "")
    require(report.passed, " ".join(text for good, text in report.verdicts() if good is False))
    require(
        most is None or report.cpop <= most,
        f"It is private and decodable, but at cPoP {report.cpop}, and {most} is possible",
    )
    return f"It is private and decodable, at cPoP {report.cpop}."


def rows_after(first: QueryTable, given: QueryTable) -> list[tuple[Cell | None, ...]]:
    """The rows of an answer, without the first layer if they begin with it."""
    rows = given.rows()
    if QueryTable(row[: first.d] for row in rows) == first:
        return [row[first.d :] for row in rows]
    return rows


def layer_2(answer: Any, scheme: Scheme, down: set[int]) -> str:
    """The second layer alone, or both layers, as long as the first is the scheme's."""
    first, given = scheme.table(), table(answer)
    require(
        given.n == first.n, f"Give each of the {first.n} nodes a line, with - for a silent one; there are {given.n}"
    )
    rows = rows_after(first, given)
    require(
        not any(any(rows[node - 1]) for node in down),
        "A silent node is not asked again: leave its cells empty, or write -",
    )
    QueryTable(rows).over(scheme.code, scheme.alpha)  # so that an error counts the columns as they were typed
    return sound(
        first.with_layer(QueryTable(rows)), scheme.code, scheme.formula(len(down)), down=down, alpha=scheme.alpha
    )
