"""Lesson 5: decoding."""

from typing import Any

import numpy as np

from ...checks.words import named
from ...core import Code, QueryTable, Symbol, example
from ..judging import integers, require, sound, stripe_with, table
from .registry import Blank, exercise, table_exercise

_PAD_ALONE, _PAD_AND_STRIPE = {2: 3, 5: 1}, {3: 4, 4: 0}
_TWO_LAYERS = {(1, 1): 2, (3, 1): 0, (4, 1): 2, (1, 2): 2, (3, 2): 1, (4, 2): 0}  # the answers, by node and subquery
_OUT_OF_ORDER: list[list[str | None]] = [
    ["u1", "u2", "u3", "u4+e2"],
    [None, "u2", "u3+u1", "u4"],
    ["u1+e1", "u2+u4", None, None],
    ["u1+e1", "u2+u3", None, "u4+e2"],
]


def _codeword(code: Code, values: dict[int, int]) -> dict[int, int]:
    """Each node's value of the codeword that has these two."""
    order = code.gf.order
    words = (dict(enumerate(code.encode(pair).tolist(), 1)) for pair in np.ndindex(order, order))
    return next(word for word in words if values.items() <= word.items())


def _left_after_subtracting() -> dict[int, int]:
    interference = _codeword(example(2).code, _PAD_ALONE)
    return {j: (value - interference[j]) % 5 for j, value in _PAD_AND_STRIPE.items()}


@exercise("5.1")
def _interference(answer: Any) -> str:
    stripe_with(answer, _PAD_ALONE)
    return "The interference is a codeword, so two values give all five."


@exercise("5.2")
def _subtraction(answer: Any) -> str:
    for given, (node, left) in zip(integers(answer, 2, modulo=5), _left_after_subtracting().items(), strict=True):
        require(
            given == left,
            f"For node {node} it is not {given}. Find the interference at that node, and subtract it, modulo 5",
        )
    return "These are what nodes 3 and 4 store of stripe 2."


@exercise("5.3")
def _stripe(answer: Any) -> str:
    stored = example(2).code.encode(integers(answer, 2, modulo=5)).tolist()
    for node, left in _left_after_subtracting().items():
        require(
            stored[node - 1] == left,
            f"With that pair node {node} would have {stored[node - 1]}, which is not what is left of its answer in 5.2",
        )
    return "That is stripe 2 of the wanted file."


@exercise("5.4")
def _two_layers(answer: Any) -> str:
    code, heard = example(1).code, _TWO_LAYERS
    second = _codeword(code, {1: heard[1, 2], 4: heard[4, 2]})
    first = _codeword(code, {1: heard[1, 1], 3: (heard[3, 2] - second[3]) % 3})
    stored = code.encode(integers(answer, 2, modulo=3)).tolist()
    for node in (3, 4):
        require(
            (first[node] + stored[node - 1]) % 3 == heard[node, 1],
            f"Of that file node {node} would store {stored[node - 1]}, which is not what is left of its first answer "
            "once the interference of u1 is subtracted, modulo 3",
        )
    return "Peeling u2 uncovers the value of u1 that was lost."


@exercise("5.5")
def _order_of_peeling(answer: Any) -> str:
    queries, order = QueryTable(_OUT_OF_ORDER), integers(answer, 4)
    require(sorted(order) == [1, 2, 3, 4], "Name each of the pads 1, 2, 3 and 4 once")
    peeled: set[Symbol] = set()
    for number in order:
        pad = Symbol("u", number)
        alone = {node for (node, _), cell in queries.cells() if {term.symbol for term in cell} - peeled == {pad}}
        require(
            len(alone) >= example(1).code.k,
            f"When its turn comes, {pad} stands alone only at {named('node', alone)}, and it takes two values",
        )
        peeled.add(pad)
    return "Each pad stands alone at two nodes by the time that its turn comes."


@table_exercise("5.6", lambda: Blank(nodes=4))
def _whoever_is_silent(answer: Any) -> str:
    code, given = example(1).code, table(answer)
    sound(answer, code)
    for node in range(1, code.n + 1):
        sound(answer, code, down={node})
    require(given.d <= 3, f"It survives any one silent node, but it has {given.d} subqueries, and three are enough")
    return "It is private, and decodes whichever node is silent. But it pays for that even when none is."
