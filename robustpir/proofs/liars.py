"""Whether a table decodes whatever b nodes answer: exactly when the file follows without any 2b of the nodes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from .. import limits
from ..checks import within
from ..checks.waiting import progress_bar
from ..checks.words import named
from ..core import Code, QueryTable
from ..core.elimination import Equation, equations_of
from ..options.correctable_codewords import correctable_words
from ..shortcuts import eliminate


def why_liars_win(table: QueryTable, code: Code, alpha: int, heard: Sequence[frozenset[int]], liars: int) -> str | None:
    """None if they cannot. The table must be one that decodes when all the nodes in `heard` are honest."""
    equations = list(equations_of(table, code, heard))
    if correctable_words(code, equations, liars):  # any 2b nodes' answers then follow from the rest
        return None

    nodes = sorted(frozenset().union(*heard))
    size = min(2 * liars, len(nodes))
    sets = math.comb(len(nodes), size)

    def needs(left_out: Sequence[int]) -> bool:
        others = [answered.difference(left_out) for answered in heard]
        return not eliminate(table, code, alpha, others, repeats=sets).decodable

    if sets * table.d > limits.NODE_SETS:  # too many to try, but a single one can settle it
        likeliest = sorted(_of_weakest_subquery_first(nodes, equations)[:size])
        if needs(likeliest):
            return _two_stories(likeliest)
    within("NODE_SETS", sets * table.d, f"auditing {liars} liars means decoding {{}} subqueries", "audit with liars=0")
    with progress_bar("Trying liars", sets, "set") as bar:
        for left_out in bar.counting(combinations(nodes, size)):
            if needs(left_out):
                return _two_stories(left_out)
    return None


def _of_weakest_subquery_first(nodes: list[int], equations: list[Equation]) -> list[int]:
    """The nodes, beginning with those of the subquery that has the fewest answers."""
    answering: dict[int, set[int]] = defaultdict(set)
    for (node, subquery), _ in equations:
        answering[subquery].add(node)
    weakest = min(answering.values(), key=len)
    return sorted(nodes, key=lambda node: node not in weakest)


def _two_stories(needed: Sequence[int]) -> str:
    """Two files give answers that differ only at these nodes. The liars are half of them, but which half?"""
    reason = f"the file does not follow without {named('node', needed)}"
    if len(needed) == 1:
        return f"{reason}, so a lie there can change it"
    half = len(needed) // 2
    return (
        f"{reason}, so the same answers can mean one file if you distrust {named('node', needed[:half])}, "
        f"and another if you distrust {named('node', needed[half:])}"
    )
