"""Lesson 16: choosing a code."""

import reprlib
from fractions import Fraction
from itertools import combinations
from typing import Any

from ... import bounds
from ...checks import node_set
from ...checks.words import counted, named
from ...core import Code
from ...field import rank
from ...schemes.any_code import AnyCodePIR
from ..judging import equal, require, sound
from .registry import Blank, exercise, table_exercise


@exercise("16.1")
def _information_sets(answer: Any) -> str:
    code = Code([[1, 0, 0, 1, 0], [0, 1, 0, 1, 1], [0, 0, 1, 0, 1]], 5)
    sets = sum(rank(code.gf, code.matrix[:, nodes]) == code.k for nodes in combinations(range(code.n), code.k))
    equal(answer, sets, "List the sets of three nodes, and strike out each in which one is a combination of the others")
    return "In an MDS code, all ten sets of three would be."


@exercise("16.2")
def _survives_but_not_privately(answer: Any) -> str:
    code = Code([[1, 0, 0, 0, 1, 0, 1], [0, 1, 0, 0, 1, 0, 2], [0, 0, 1, 0, 0, 1, 1], [0, 0, 0, 1, 0, 1, 2]], 5)
    pair = node_set("the answer", answer, code.n)
    require(len(pair) == 2, "Give two different nodes")
    found = AnyCodePIR(code).bottleneck(pair)
    require(not found.possible, "The files would survive the loss of any third node, so a private retrieval works")
    return f"Indeed: {found}."


@exercise("16.3")
def _lopsided(answer: Any) -> str:
    scheme = AnyCodePIR(Code([[1, 1, 1, 1, 1, 0, 0, 1, 1], [0, 0, 0, 0, 0, 1, 1, 1, 2]], 5))
    cpop = scheme.cpop_if_known()
    assert cpop is not None
    sigma, if_mds = cpop / (cpop - 1), bounds.cpop(scheme.code.n, scheme.code.k)
    slips = {sigma: "σ", if_mds: "what an MDS code would pay"}
    equal(answer, cpop, "Find the set of nodes with the least ratio, which is σ, and from that the cPoP", slips)
    return f"Every information set takes one of the nodes that know about B, so σ is {sigma}."


@table_exercise("16.4", lambda: Blank(nodes=5))
def _two_information_sets(answer: Any) -> str:
    return sound(answer, Code([[1, 0, 1, 0, 1], [0, 1, 0, 1, 1]], 5), most=2, down={1}, alpha=1)


@exercise("16.5")
def _four_racks(answer: Any) -> str:
    scheme = AnyCodePIR(Code.lrc(9, 3, 2), nu=0)
    if not isinstance(answer, list | tuple) or len(answer) != 4:
        raise TypeError(f"Give a list of four sets of nodes, one for each rack, not {reprlib.repr(answer)}")
    racks = [node_set("each rack", rack, scheme.code.n) for rack in answer]
    for node in range(1, scheme.code.n + 1):
        homes = sum(node in rack for rack in racks)
        require(homes == 1, f"Every node stands in just one rack, and node {node} is in {counted(homes, 'rack')}")
    for rack in racks:
        found = scheme.bottleneck(rack)
        require(found.possible, f"The rack of {named('node', rack)} matters too much: {found}")
    return "Whichever rack is lost, the files would survive one more failure, so a private retrieval works."


@table_exercise("16.6", lambda: Blank(nodes=5))
def _below_sigma(answer: Any) -> str:
    said = sound(answer, Code([[1, 1, 0, 0, 0], [0, 0, 1, 1, 1]], 5), most=Fraction(7, 4), alpha=2)
    return f"{said} That is less than the 2 that σ gives."
