"""Lesson 4: Layer 2."""

from typing import Any

from ... import bounds
from ...checks import node_set
from ...checks.words import named
from ...core import Cell, example, pad
from ..judging import integers, layer_2, require, rows_after, table
from .registry import Blank, exercise, table_exercise


@exercise("4.1")
def _eligible(answer: Any) -> str:
    scheme, given = example(2), node_set("the answer", answer, 5)
    before = scheme.rehearse(scheme.plan, {1})[0].up_to(1)
    require(1 not in given, "Node 1 is silent")
    holding = before.holders(pad(2))
    require(
        not given & holding, f"Of these, {named('node', given & holding)} has answered u2 alone: nothing new would come"
    )
    require(
        given == set(before.live) - holding, "There are more. A node that got u2 plus a stripe has not given u2 itself"
    )
    return "Each of them would give a second value of that interference."


@table_exercise("4.2", lambda: Blank.layer_2(example(2), {4}))
def _one_silent(answer: Any) -> str:
    return layer_2(answer, example(2), {4})


@table_exercise("4.3", lambda: Blank.layer_2(example(2), {2, 5}))
def _two_silent(answer: Any) -> str:
    return layer_2(answer, example(2), {2, 5})


@exercise("4.4")
def _coming_out_even(answer: Any) -> str:
    n, k, nu = 8, 3, 2
    alpha, *subqueries = integers(answer, nu + 2)
    require(alpha > 0, "A file has at least one stripe")
    parts = f"With α = {alpha} the file has {k * alpha} parts"
    for i in range(nu + 1):
        require(k * alpha % (n - i - k) == 0, f"{parts}, which do not fill whole subqueries on {n - i} live nodes")
    require(alpha == bounds.alpha(n, k, nu), f"With α = {alpha} every subquery is full, but a smaller α does that too")
    for i, d in enumerate(subqueries):
        require(
            d == bounds.subqueries(n, k, nu, down=i),
            f"Your α is right, but d{i} is not {d}. It counts the subqueries of both layers, on {n - i} live nodes",
        )
    return "Each further silent node leaves less room in a subquery, so it takes more of them."


@table_exercise("4.5", lambda: Blank.layer_2(example(2), {5}))
def _without_the_old_pads(answer: Any) -> str:
    remark = layer_2(answer, example(2), {5})
    for old in (pad(1), pad(2)):
        nodes = asked_again(answer, old)
        require(not nodes, f"{remark} But {old} appears in Layer 2, at {named('node', nodes)}: do without it")
    return f"{remark} It recovers the lost interference without asking for it."


def asked_again(answer: Any, old_pad: Cell) -> set[int]:
    """The nodes whose cells hold this pad, in a Layer 2 for Example 2 that is given with or without its Layer 1."""
    scheme = example(2)
    rows = rows_after(scheme.table(), table(answer).over(scheme.code, scheme.alpha))
    symbol = old_pad[0].symbol
    return {j for j, row in enumerate(rows, 1) for cell in row for term in cell or () if term.symbol == symbol}
