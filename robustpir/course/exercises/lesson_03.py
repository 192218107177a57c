"""Lesson 3: Layer 1."""

from typing import Any

from ... import bounds
from ...checks.words import counted, named
from ...core import Code, example
from ..first_tables import fetches_whole_file, is_pad_alone
from ..judging import equal, integers, require, table
from .registry import Blank, exercise, table_exercise


@exercise("3.1")
def _stripes_and_subqueries(answer: Any) -> str:
    alpha, d = integers(answer, 2)
    require(alpha > 0 and d > 0, "There is at least one stripe, and at least one subquery")
    require(
        3 * alpha == 4 * d,
        f"With α = {alpha} the file needs {3 * alpha} parts, but with d = {d} the table carries {4 * d}",
    )
    require(alpha == bounds.alpha(7, 3, nu=0), "Those balance, but are not the smallest positive pair that does")
    return "Both come from LCM(k, n − k)."


@exercise("3.2")
def _first_layer_cost(answer: Any) -> str:
    equal(answer, bounds.cpop(8, 2), "Of the n answers to a subquery, how many carry a part of the file?")
    return "The more nodes share one pad, the cheaper privacy is."


@table_exercise("3.3", lambda: Blank(nodes=5))
def _own_first_layer(answer: Any) -> str:
    given, code = table(answer), Code.reed_solomon(5, 3, 5)
    alpha = max(given.alpha, bounds.alpha(5, 3, nu=0))
    try:
        return fetches_whole_file(given, code, alpha, bounds.cpop(5, 3))
    except ValueError as fault:
        if given.alpha < alpha and given.n == code.n:
            raise ValueError(f"{str(fault).rstrip('.')}. A file of just one stripe cannot reach cPoP 5/2") from None
        raise


@exercise("3.4")
def _decode_by_hand(answer: Any) -> str:
    code, heard = example(2).code, [1, 1, 0, 4]
    parts = code.encode(integers(answer, 2, modulo=5)).tolist()
    rest = [(heard[0] - parts[0]) % 5, heard[1], (heard[2] - parts[2]) % 5, heard[3]]
    require(
        code.encode(rest[:2]).tolist()[:4] == rest,
        f"Take that file's parts out of the answers of nodes 1 and 3, and the four values are {rest}. "
        "They should be the interference, but they are not a codeword",
    )
    return "Any two nodes can be the ones that get the pad alone."


@table_exercise("3.5", lambda: Blank(nodes=5))
def _fixed_roles(answer: Any) -> str:
    given, code = table(answer), example(2).code
    require(given.alpha <= 3, f"A file has three stripes here, so there is no e{given.alpha}")
    outcome = fetches_whole_file(given, code, 3, bounds.cpop(5, 2))
    asked = {node for (node, _), cell in given.over(code, 3).cells() if node <= 2 and cell and not is_pad_alone(cell)}
    require(not asked, f"{outcome} But it asks {named('node', asked)} for a part")
    return f"{outcome} Nodes 1 and 2 give only interference."


@table_exercise("3.6", lambda: Blank(nodes=6))
def _fair_shares(answer: Any) -> str:
    given, code = table(answer), Code.reed_solomon(6, 2, 7)
    outcome = fetches_whole_file(given, code, given.alpha, bounds.cpop(6, 2))
    for node, row in enumerate(given.over(code, given.alpha).rows(), 1):
        alone = sum(map(is_pad_alone, row))
        require(alone == 1, f"{outcome} But node {node} gets a pad alone {counted(alone, 'time')}, not once")
    return f"{outcome} Every node takes one turn at the pad."
