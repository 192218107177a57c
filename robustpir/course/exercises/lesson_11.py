"""Lesson 11: the paper."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

from ... import bounds
from ...analysis.audit import audit
from ...core import Cell, Code, Term, example, pad
from ..judging import equal, integers, layer_2, require, sound, table
from .lesson_04 import asked_again
from .registry import Blank, exercise, table_exercise


@exercise("11.1")
def _equation_2(answer: Any) -> str:
    equal(answer, bounds.alpha(7, 2, nu=2), "Take the LCM of α₀, α₁ and α₂, where αᵢ = LCM(k, nᵢ − k)/k")
    return "Without α₀, Layer 1 would not come out even."


@table_exercise("11.2", lambda: Blank(nodes=6))
def _table_ii_mended(answer: Any) -> str:
    return sound(answer, Code.reed_solomon(6, 4, 7), bounds.cpop(6, 4))


@table_exercise("11.3", lambda: Blank.layer_2(example(2), {1, 3}))
def _another_table_iv(answer: Any) -> str:
    remark = layer_2(answer, example(2), {1, 3})
    require(4 not in asked_again(answer, pad(2)), f"{remark} But u2 is in a cell of node 4 in Layer 2")
    return remark


@exercise("11.4")
def _room_for_what_is_lost(answer: Any) -> str:
    lost, later = integers(answer, 2)
    first, both = (bounds.subqueries(9, 4, nu=2, down=i) for i in (0, 2))
    require(lost == 2 * first, f"The number of lost cells is not {lost}. How many subqueries has Layer 1, for this α?")
    require(
        later == both - first,
        f"The lost cells are right, but Layer 2 does not have {later} subqueries. How many parts fit in each?",
    )
    return "The lost cells fill those subqueries exactly, as the proof says."


@exercise("11.5")
def _where_table_ii_fails(answer: Any) -> str:
    n, k = integers(answer, 2)
    require(k > 0 and k % 2 == 1 and n > 2 * k, "Your friend speaks only of codes with k positive and odd, and n > 2k")
    r = (n - k) % k
    require(r, f"For ({n},{k}), r = 0: group 1 is asked for no stripe, and Table II works")
    reached = k // math.gcd(k, r)  # one node in each subquery
    require(reached < k, f"For ({n},{k}) there are {k} subqueries, so each stripe visits all of group 1: it works")
    return f"With r = {r}, each stripe of group 1 reaches only {reached} of the {k} nodes that it needs."


@table_exercise("11.6", lambda: Blank(nodes=5))
def _against_property_1(answer: Any) -> str:
    scheme, given = example(2), table(answer)
    first, given = scheme.table(), given.over(scheme.code, scheme.alpha)
    require(given.d == first.d, f"Layer 1 has {first.d} subqueries, and this table has {given.d}")
    for subquery, (ours, theirs) in enumerate(zip(first.columns, given.columns, strict=True), 1):
        require(
            _unordered(ours) == _unordered(theirs),
            f"Subquery {subquery} must hold the cells {', '.join(map(str, ours))}, in some order",
        )
    report = audit(given, scheme.code)
    require(not report.decodable, "In this order the file can still be decoded")
    return f"Only the order has changed, and yet {report.why_not_decodable}."


def _unordered(column: Iterable[Cell | None]) -> Counter[frozenset[Term]]:
    return Counter(frozenset(cell or ()) for cell in column)
