"""Problems on codes that are not MDS, where it matters which nodes are silent."""

import math
from fractions import Fraction

from ...checks.words import named
from ...core import Code
from ...display.markup import html_table
from ..marking.sets import Problem
from .chance import Chance
from .parts import Q, numbers, problem, storage, which_nodes

LRC_NODES = [{1, 2, 3, 4, 5, 6, 13}, {7, 8, 9, 10, 11, 12, 14}, {15, 16}]  # two groups, and the global parities


def bottleneck(chance: Chance) -> Problem:
    """Most nodes keep multiples of one combination, so that every information set needs one of the few others."""
    n, few = 11, chance.pick(2, 5)
    common, *others = chance.distinct(few + 1, 1, Q - 1)
    slopes = chance.shuffled([common] * (n - few) + others)
    scales = chance.picks(n, 1, Q - 1)
    code = Code([scales, [scale * slope % Q for scale, slope in zip(scales, slopes, strict=True)]], Q)
    scarce = [node for node, slope in enumerate(slopes, 1) if slope != common]
    return problem(
        "The bottleneck",
        [f"Every node of this code over GF({Q}) answers. It has two blocks, and is far from MDS.", storage(code)],
        which_nodes(
            "Which nodes are the bottleneck?",
            4,
            scarce,
            "The others all keep multiples of one combination, so they have rank 1.",
        ),
        numbers(
            "Find σ, and the cPoP with the best number of stripes.",
            1,
            {"σ": Fraction(few), "cPoP": Fraction(few, few - 1)},
            f"Every information set takes one of those {few} nodes, and {few} is less than n/k. The cPoP is σ/(σ−1).",
        ),
    )


def fatal_patterns(chance: Chance) -> Problem:
    size = chance.pick(7, 40)
    n, side = 2 * size + 4, size + 3
    question = (
        f"LRC({2 * size},2,2) has {n} nodes: two groups of {size} data nodes and a local parity each, and two global "
        "parities. Like the lesson's, it loses the files to four failures only if all four lie within one group and "
        "the global parities, and it survives any three."
    )
    counts = {"sets of four": 2 * math.comb(side, 4)}
    return problem(
        "Counting fatal patterns",
        [question],
        numbers("How many sets of four lose the files?", 2, counts, f"Choose 4 of {side} nodes, for either group."),
        numbers(
            "How many sets of three silent nodes still allow a private retrieval?",
            2,
            {"sets of three": math.comb(n, 3) - 2 * math.comb(side, 3)},
            f"Those that no fourth failure makes fatal: all, less 3 of {side} nodes for either group.",
        ),
    )


def weak_rack(chance: Chance) -> Problem:
    while True:
        nodes = chance.shuffled(range(1, 17))
        racks = [set(nodes[start : start + 3]) for start in range(0, 16, 3)]
        fatal = [rack for rack in racks if len(rack) == 3 and not all(rack & group for group in LRC_NODES[:2])]
        if len(fatal) == 1:
            break
    first, second, parities = (named("node", part) for part in LRC_NODES)
    question = (
        f"One group of LRC(12,2,2) is {first}, and the other is {second}. The global parities are {parities}. "
        "They stand in these racks."
    )
    rows = [(letter, ", ".join(map(str, sorted(rack)))) for letter, rack in zip("ABCDEF", racks, strict=True)]
    return problem(
        "The weak rack",
        [question, html_table(["rack", "nodes"], rows)],
        which_nodes(
            "The loss of one of the racks would stop private retrieval. Name its nodes.",
            4,
            fatal[0],
            "Its three nodes lie within one group and the global parities, so one more failure would lose the files.",
        ),
    )
