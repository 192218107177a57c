"""Lesson 7: price of privacy."""

import math
from fractions import Fraction
from typing import Any

from ... import bounds
from ...analysis.audit import audit
from ...core import Code, RobustPIR
from ..judging import equal, integer, integers, require, sound
from .registry import Blank, exercise, table_exercise


@exercise("7.1")
def _cost_with_failures(answer: Any) -> str:
    equal(
        answer,
        bounds.cpop(14, 10, down=2),
        "Count only the nodes that answer, and divide by how many of those bring parts",
    )
    return "With few nodes to spare, each failure is expensive."


@exercise("7.2")
def _break_even(answer: Any) -> str:
    equal(
        answer, math.floor(bounds.cpop(14, 10)) + 1, "Downloading everything costs m: find the first m above the cPoP"
    )
    return "From there on, the gap only grows."


@exercise("7.3")
def _modest_alpha(answer: Any) -> str:
    alpha = integer(answer)
    for i in range(10):
        ratio = bounds.worst_cpop(20, 10, alpha, i) / bounds.cpop(20, 10, i)
        require(
            ratio <= Fraction(105, 100),
            f"With {i} silent, α = {alpha} can cost {float(ratio) - 1:.1%} over the proved limit",
        )
    require(alpha == bounds.smallest_alpha(20, 10, 9, 0.05), "That is within 5%, but so is a smaller α")
    return f"To meet that limit exactly would need α = {bounds.alpha(20, 10, 9)}."


@exercise("7.4")
def _upload(answer: Any) -> str:
    report = audit(RobustPIR(Code.reed_solomon(9, 3), nu=0, alpha=4))
    equal(answer, report.upload * 50 * 4, "Count the cells of the table: each has an entry for every row of a shard")
    return "It is the same however long the files are."


@table_exercise("7.5", lambda: Blank(nodes=6))
def _short_subquery(answer: Any) -> str:
    return sound(answer, Code.reed_solomon(6, 2, field=7), bounds.worst_cpop(6, 2, alpha=3), alpha=3)


@exercise("7.6")
def _library(answer: Any) -> str:
    n, k, alpha = integers(answer, 3)
    require(1 <= k <= n <= 30, "Give [n, k, alpha], with k from 1 to n, and n at most 30")
    require(1 <= alpha <= 4, "Use from 1 to 4 stripes")
    require(Fraction(n, k) <= 1.5, f"The disks would hold {Fraction(n, k)} symbols for each one, which is over 1.5")
    require(n - 2 > k, f"A subquery needs k + 1 = {k + 1} nodes, and two failures would leave fewer")
    limit = bounds.cpop(n, k, down=2)
    require(limit <= 4, f"With two nodes silent the cPoP is at least {limit}, whatever α is: change n or k")
    worst = max(bounds.worst_cpop(n, k, alpha, i) for i in range(3))
    require(worst <= 4, f"With full subqueries this code would do, but with α = {alpha} the cPoP can reach {worst}")
    return f"The disks hold {Fraction(n, k)} symbols for each one, and the cPoP is at most {worst}."
