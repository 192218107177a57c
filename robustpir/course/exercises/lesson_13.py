"""Lesson 13: liars."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import product
from typing import Any

from ...checks import numbered
from ...core import Code
from ...schemes.fixed_redundancy import FixedRedundancyPIR
from ..judging import equal, integer, integers, require, sound
from .registry import Blank, exercise, table_exercise

FIELD = 13  # of the exercises that are done by hand


@exercise("13.1")
@exercise("10.2")  # its number in older copies of the lessons
def _fewest_nodes(answer: Any) -> str:
    n, plenty = integer(answer), 12
    fewest = plenty + 1 - FixedRedundancyPIR(Code.reed_solomon(plenty, 4), nu=1, t=2, liars=1).rho
    require(n >= fewest, f"With n = {n} there is no room for the file: ρ = n − (k + t + 2b + r − 1) must be at least 1")
    require(n == fewest, "That works, but so would fewer nodes")
    return "A liar costs twice what a silent node does."


@exercise("13.2")
def _finding_a_liar(answer: Any) -> str:
    liar, file = integers(answer, 2)
    others = {1: 9, 2: 0, 3: 9, 4: 8}
    del others[numbered("node", liar, 4)]
    slope = _slope(others)
    require(slope is not None, f"Without node {liar}, the other three answers still lie on no line")
    require(file % FIELD == slope, f"That is the liar, but the line through the others does not have slope {file}")
    return f"The other three answers lie on a line of slope {slope}."


@exercise("13.3")
def _cost_of_liars(answer: Any) -> str:
    scheme = FixedRedundancyPIR(Code.reed_solomon(14, 3), nu=1, t=2, liars=2)
    equal(answer, Fraction(scheme.code.n - scheme.nu, scheme.rho), "Find ρ, and then the answers that are waited for")
    return f"Each subquery brings ρ = {scheme.rho} symbols of the file."


@exercise("13.4")
def _framing_an_honest_node(answer: Any) -> str:
    second, fourth = integers(answer, 2, modulo=FIELD)
    answers = {1: 5, 2: second, 3: 11, 4: fourth}
    require(_slope(answers) is None, "Those are the honest answers: all four lie on a line, and nobody is blamed")
    for blamed in answers:
        slope = _slope({node: value for node, value in answers.items() if node != blamed})
        if slope is not None:
            require(blamed == 1, f"The other three lie on a line without node {blamed}, so the client blames that node")
            return f"The client blames node 1, and takes the file to be {slope}."
    raise ValueError("No three of the answers lie on a line, so the client sees that more than one node has lied")


@table_exercise("13.5", lambda: Blank(nodes=5))
def _a_liar_and_two_colluders(answer: Any) -> str:
    return sound(answer, Code.replication(5, 7), 5, t=2, liars=1)


@table_exercise("13.6", lambda: Blank(nodes=5))
def _a_liar_at_the_least_cost(answer: Any) -> str:
    return sound(answer, Code.replication(5, 7), Fraction(5, 2), liars=1)


def _slope(points: Mapping[int, int]) -> int | None:
    """That of the line through all the points, if there is one."""
    for start, slope in product(range(FIELD), repeat=2):
        if all((start + slope * node) % FIELD == value for node, value in points.items()):
            return slope
    return None
