"""Lesson 6: privacy."""

from fractions import Fraction
from typing import Any

import numpy as np

from ...analysis.audit import audit
from ...checks import node_set
from ...checks.words import named
from ...core import Cell, Code, QueryTable, example, in_field
from ...field import rank
from ...notation.grammar import parse_cell
from ...proofs.privacy import find_leak
from ..judging import equal, integers, require, table
from .registry import Blank, exercise, table_exercise


@exercise("6.1")
def _chance_of_a_view(answer: Any) -> str:
    equal(answer, Fraction(1, 3**2), "How many pads are there, and how many of them give this query?")
    return "It is the same for every query and for both files."


@exercise("6.2")
def _witness(answer: Any) -> str:
    field, cells = example(2).code.gf, map(parse_cell, ["u1+e2", "u2+e3", "u1+2u2"])
    weighted = zip(integers(answer, 3), cells, strict=True)
    total = in_field(Cell(t._replace(coefficient=w * t.coefficient % 5) for w, c in weighted for t in c or ()), field)
    require(total, "That sum is zero, which tells the node nothing")
    require(not any(symbol.is_pad for _, symbol in total), f"That sum is {total}: a pad is left, so it looks random")
    return f"The sum is {total}, which is zero outside the wanted file."


@exercise("6.3")
def _harmless_pair(answer: Any) -> str:
    pair = node_set("the answer", answer, 5)
    require(len(pair) == 2, "Give two different nodes")
    report = audit(example(2), coalitions=[pair])
    require(report.private, f"They learn the file: {report.why_not_private}")
    return "They get the same queries, so together they know no more than each does alone."


@exercise("6.4")
def _two_ranks(answer: Any) -> str:
    field = example(2).code.gf
    p = np.array([[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]], field.dtype)
    e = np.array([[1, 0], [0, 0], [4, 0], [0, 1]], field.dtype)
    of_p, of_both = integers(answer, 2)
    require(of_p == rank(field, p), f"The rank of P is not {of_p}. Count its independent rows")
    require(
        of_both == rank(field, np.hstack([p, e])),
        f"The rank of P is right, but that of [P E] is not {of_both}. Cancel the pads, and see what is left modulo 5",
    )
    return "The ranks are equal, so the node learns nothing, even though it can cancel the pads."


@exercise("6.5")
def _one_pad_for_both(answer: Any) -> str:
    scheme, given = example(2), node_set("the answer", answer, 5)
    reused = QueryTable([str(cell).replace("u2", "u1") for cell in row] for row in scheme.table().rows())
    learning = {node for node in range(1, 6) if not audit(reused, scheme.code, coalitions=[{node}]).private}
    require(given <= learning, f"At {named('node', given - learning)}, nothing is left once the pad is cancelled")
    require(given == learning, "There are more. For each node, subtract one of its queries from the other")
    return "Each of them subtracts one query from the other, and a stripe is left."


@table_exercise("6.6", lambda: Blank(nodes=1))
def _leak_that_needs_four(answer: Any) -> str:
    code, given = Code.replication(1, field=5), table(answer)
    require(given.n == 1, f"Give one node's cells on one line, with | between them; there are {given.n} lines")
    (cells,) = given.over(code, given.alpha).rows()
    require(len(cells) == 4 and None not in cells, f"Give four cells side by side, not {len(given.sent_to(1))}")
    for omitted in range(4):
        three = QueryTable([[None if i == omitted else cell for i, cell in enumerate(cells)]])
        leak = find_leak(three, code.gf, 1)
        require(not leak, f"It leaks even without subquery {omitted + 1}. At {leak}")
    leak = find_leak(QueryTable([cells]), code.gf, 1)
    require(leak, "Even all four are private: no combination cancels every pad and leaves a stripe")
    return f"Any three are private, and all four leak. At {leak}."
