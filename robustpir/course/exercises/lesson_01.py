"""Lesson 1: why PIR."""

from typing import Any

import numpy as np

from ... import bounds
from ...checks.words import named
from ...core import Code, QueryTable
from ..first_tables import fetches_whole_file, is_pad_alone
from ..judging import equal, integer, integers, require, table
from .registry import Blank, exercise, table_exercise


def _bits(answer: Any, count: int) -> list[int]:
    bits = integers(answer, count)
    require(set(bits) <= {0, 1}, "Each entry is a bit, 0 or 1. Remember that 1 + 1 = 0")
    return bits


def _on_three_servers(given: QueryTable) -> str:
    """Files have two stripes. A table that cuts them finer passes too, if it is as cheap."""
    code, price = Code.replication(3, 2), bounds.cpop(3, 1)
    if given.alpha <= 2:
        return fetches_whole_file(given, code, 2, price)
    try:
        return fetches_whole_file(given, code, given.alpha, price) + " Two stripes would have been enough."
    except ValueError:
        raise ValueError(
            f"A file has two stripes here, e1 and e2, so there is no e{given.alpha}. "
            "The number after e counts stripes, not files or servers"
        ) from None


@exercise("1.1")
def _second_query(answer: Any) -> str:
    differ = [f for f, (a, b) in enumerate(zip(_bits(answer, 4), (1, 0, 1, 1), strict=True), 1) if a != b]
    require(differ, "That is server 1's query again, so the two answers would cancel completely")
    total = "that file" if len(differ) == 1 else "the sum of those files"
    require(differ == [2], f"The queries differ at {named('file', differ)}, so the two answers add up to {total}")
    return "Every other file is in both sums or in neither, and cancels."


@exercise("1.2")
def _colluding_servers(answer: Any) -> str:
    require(np.array(answer, object).size <= 1, "Give just the number of the file, not a list")
    differences = np.array([0, 1, 1, 0, 1]) ^ np.array([0, 1, 1, 1, 1])
    equal(answer, int(differences.argmax()) + 1, "Add the two queries bit by bit, and count the files from 1")
    return "Together they see the unit vector itself."


@table_exercise("1.3", lambda: Blank(nodes=3))
def _three_servers(answer: Any) -> str:
    return _on_three_servers(table(answer))


@exercise("1.4")
def _unseen_answer(answer: Any) -> str:
    first, file = np.array([1, 0, 0, 1, 1, 0]), np.array([1, 1, 0, 1, 0, 1])
    total = first ^ _bits(answer, 6)
    require(
        np.array_equal(total, file), f"With that answer the client would get {total.tolist()}, which is not the file"
    )
    return "With bits, subtracting is the same as adding."


@exercise("1.5")
def _many_servers(answer: Any) -> str:
    servers = integer(answer)
    require(servers >= 2, "The pad alone goes to one server, so it takes at least two")
    require(servers <= 1000, "Far fewer servers will do")
    price = bounds.cpop(servers, 1)
    require(100 * price <= 105, f"With {servers} servers the cPoP is {price}, which is more than 1.05")
    require(100 * bounds.cpop(servers - 1, 1) > 105, f"{servers} servers are enough, but fewer will do")
    return f"The cPoP is {price}: just one of the {servers} answers goes on the pad."


@exercise("1.6")
def _thrifty_pad(answer: Any) -> str:
    query = np.array(_bits(answer, 4))
    possible = [f for f, unit in enumerate(np.eye(4, dtype=int), 1) if (query ^ unit).sum() == 2]
    require(possible, "Server 2 never gets that query: no flip of one bit turns a pad with two 1s into it")
    require(1 not in possible, "Server 2 can get that query when file 1 is wanted, so it does not rule file 1 out")
    return f"That query leaves only {named('file', possible)}. The server has learnt something, so this is not private."


@table_exercise("1.7", lambda: Blank(nodes=3))
def _no_pad_alone(answer: Any) -> str:
    given = table(answer)
    outcome = _on_three_servers(given)
    summed = given.over(Code.replication(3, 2), max(2, given.alpha))
    bare = {node for (node, _), cell in summed.cells() if is_pad_alone(cell)}
    require(not bare, f"{outcome} But a pad goes alone to {named('node', bare)}")
    return f"{outcome} Only the differences between the queries matter."
