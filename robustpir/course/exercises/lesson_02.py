"""Lesson 2: fields and storage."""

from itertools import combinations
from typing import Any

import numpy as np

from ...checks import node_set
from ...checks.words import counted, named
from ...core import Code, example
from ...field import field_of, rank
from ..judging import integer, integers, require, stripe_with
from .registry import exercise

FLAWED = [[1, 0, 0, 1, 1], [0, 1, 0, 1, 2], [0, 0, 1, 3, 1]]  # over GF(5)


def _are_independent(generator: Any, nodes: tuple[int, ...]) -> bool:
    """Whether those nodes' columns are independent over GF(5)."""
    return rank(field_of(5), np.array(generator)[:, [node - 1 for node in nodes]]) == len(nodes)


@exercise("2.1")
def _inverse(answer: Any) -> str:
    try:
        x = integer(answer)
    except ValueError:
        raise ValueError("GF(7) has no fractions: the answer is one of the whole numbers 0 to 6") from None
    require(3 * x % 7 == 1, f"3 · {x} is {3 * x % 7} modulo 7, and it should be 1")
    return "Every non-zero element has exactly one inverse, because 7 is prime."


@exercise("2.2")
def _erasures(answer: Any) -> str:
    stripe_with(answer, {4: 1, 5: 4})
    return "Any two nodes would have done."


@exercise("2.3")
def _sixth_node(answer: Any) -> str:
    column = integers(answer, 2, modulo=5)
    require(any(column), "That node would store 0, whatever a and b are")
    code = Code(np.column_stack([example(2).code.matrix, column]), field=5)
    require(
        code.is_mds,
        f"The columns of {named('node', code.dependent_nodes or ())} are dependent: "
        "modulo 5, one is a multiple of the other",
    )
    return "Six nodes is the most for k = 2 over GF(5): n ≤ q + 1."


@exercise("2.4")
def _damaged_codeword(answer: Any) -> str:
    code, read = example(2).code, [3, 2, 4, 0, 1]
    given = integers(answer, 5, modulo=5)
    stored = code.encode(given[:2]).tolist()
    unfit = [node for node in range(3, 6) if stored[node - 1] != given[node - 1]]
    require(
        not unfit,
        f"That is not a codeword: a = {given[0]} and b = {given[1]} do not give your value at {named('node', unfit)}",
    )
    changed = [node for node in range(1, 6) if read[node - 1] != given[node - 1]]
    require(len(changed) == 1, f"That is a codeword, but it changes {named('node', changed)}, and only one is wrong")
    return f"The other four nodes agree, and outvote node {changed[0]}."


@exercise("2.5")
def _sizes(answer: Any) -> str:
    n, k, files, megabytes = 9, 6, 12, 60
    shard, losses = integers(answer, 2)
    require(
        shard * k == files * megabytes,
        f"A shard is not {shard} MB. For each file, a node keeps as much as one block: how large is that?",
    )
    require(
        losses == n - k, f"The size is right, but the most that can be lost is not {losses}. How many must be left?"
    )
    return f"That is {n * shard:,} MB in all. Copies that survive as many losses take {(losses + 1) * k * shard:,} MB."


@exercise("2.6")
def _dependent_three(answer: Any) -> str:
    nodes = tuple(sorted(node_set("the answer", answer, 5)))
    require(len(nodes) == 3, f"Give three different nodes: this is {counted(len(nodes), 'node')}")
    require(
        not _are_independent(FLAWED, nodes),
        f"The columns of {named('node', nodes)} are independent, so those nodes do determine the stripe",
    )
    return "One of those columns is a combination of the other two, so three nodes give only two equations."


@exercise("2.7")
def _own_code(answer: Any) -> str:
    if isinstance(answer, Code):
        require(answer.gf.order == 5, f"That code is over {answer.gf}, and it should be over GF(5)")
        answer = answer.matrix
    if np.array(answer, object).shape != (3, 6):
        raise TypeError("Give a list of three rows, each a list of six whole numbers")
    generator = [integers(row, 6, modulo=5) for row in answer]
    triples = list(combinations(range(1, 7), 3))
    if dependent := [nodes for nodes in triples if not _are_independent(generator, nodes)]:
        raise ValueError(
            f"Modulo 5, the columns of {named('node', dependent[0])} are dependent. "
            f"Sets of three that fail: {len(dependent)} of {len(triples)}"
        )
    return f"All {len(triples)} sets of three columns are independent, so any three nodes may be lost."
