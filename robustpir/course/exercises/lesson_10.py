"""Lesson 10: collusion. The numbers 10.2 and 10.3 belong to older copies, and are judged with lessons 13 and 14."""

from typing import Any

from ... import bounds
from ...core import Cell, Code, Symbol
from ..judging import equal, integers, require, sound, table
from .registry import Blank, exercise, table_exercise


def _on_a_line(n: int) -> Code:
    """Node j stores a + jb, over GF(7)."""
    return Code([[1] * n, list(range(1, n + 1))], field=7)


@table_exercise("10.1", lambda: Blank(nodes=3))
def _two_colluders(answer: Any) -> str:
    require(table(answer).d == 1, "Use one subquery")
    return sound(answer, Code.replication(3, 5), bounds.cpop(3, 1, t=2), t=2)


@exercise("10.4")
def _cost_of_collusion(answer: Any) -> str:
    equal(answer, bounds.cpop(12, 4, down=1, t=3), "How many nodes answer, and how many of those carry a part?")
    return f"Against one curious node it would be {bounds.cpop(12, 4, down=1)}."


@exercise("10.5")
def _witness_of_three(answer: Any) -> str:
    weights = integers(answer, 3, modulo=11)
    u, v = sum(weights) % 11, sum(weight * node for weight, node in zip(weights, (2, 5, 6), strict=True)) % 11
    left = Cell.combination([u, v, weights[2]], [Symbol("u"), Symbol("v"), Symbol("e", 1)])
    require(left, "Those weights are all zero in GF(11), so nothing is left to read")
    require(u == v == 0, f"That combination is {left}, which a pad still hides")
    return f"Both pads cancel, and {left} is left."


@exercise("10.6")
def _decoding_by_hand(answer: Any) -> str:
    a, b = integers(answer, 2, modulo=7)
    row = [2, 6, 1, (6 - a - 4 * b) % 7, (1 - a - 5 * b) % 7]
    second_differences = {(row[j] - 2 * row[j + 1] + row[j + 2]) % 7 for j in range(3)}
    require(
        len(second_differences) == 1,
        f"With that file the interference at the five nodes would be {row}, and no parabola has those values",
    )
    return f"The interference is {row}, and what is left at nodes 4 and 5 gives the file."


@table_exercise("10.7", lambda: Blank(nodes=6))
def _three_colluders(answer: Any) -> str:
    return sound(answer, _on_a_line(6), bounds.cpop(6, 2, t=3), t=3)


@table_exercise("10.8", lambda: Blank(nodes=6))
def _known_owners(answer: Any) -> str:
    verdict = sound(answer, _on_a_line(6), bounds.cpop(6, 2), coalitions=[{1, 4}, {2, 5}, {3, 6}])
    return f"{verdict} Guarding against every pair, the lesson's scheme pays {bounds.cpop(6, 2, t=2)}."
