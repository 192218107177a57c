"""A shortcut for steps with one unknown on a Reed–Solomon code: any k values of a codeword determine the rest."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..codes.reed_solomon import ReedSolomon
from ..core import Code, Symbol
from ..core.elimination import Equation
from ..field import Symbols, inverse, matmul, row_reduce


class Samples(NamedTuple):
    """What some equations hold of one codeword: each, its value at a node times a coefficient."""

    nodes: tuple[int, ...]
    coefficients: tuple[int, ...]


def split_by_counting(
    code: Code, unknowns: Sequence[Symbol], equations: Sequence[Equation]
) -> tuple[list[Equation], list[Equation]] | None:
    """The pivots and the targets, with no arithmetic, if k nodes each give a value of the unknown alone."""
    if len(unknowns) != 1 or not code.points:
        return None
    first_at: dict[int, Equation] = {}
    for equation in reversed(equations):
        if len(equation.values) == 1:
            first_at[equation.values[0].node] = equation
    if len(first_at) < code.k:
        return None
    pivots = list(reversed(first_at.values()))[: code.k]
    chosen = {pivot.at for pivot in pivots}
    return pivots, [equation for equation in equations if equation.at not in chosen]


def samples_of(code: Code, unknowns: Sequence[Symbol], equations: Sequence[Equation]) -> Samples | None:
    """None unless the shortcut applies. Every equation holds the unknown, and here each must hold it just once."""
    if len(unknowns) != 1 or not code.points:
        return None
    unknown = unknowns[0]
    own = [value for equation in equations for value in equation.values if value.symbol == unknown]
    if len(own) != len(equations):
        return None
    return Samples(tuple([value.node for value in own]), tuple([value.coefficient for value in own]))


@lru_cache(maxsize=1024)
def interpolated(code: Code, given: Samples, wanted: Samples) -> Symbols:
    """A row for each wanted sample, which gives it in terms of those at k different nodes."""
    place = {node: i for i, node in enumerate(given.nodes)}
    weights = np.zeros((len(wanted.nodes), code.k), code.gf.dtype)
    others = []
    for row, node in enumerate(wanted.nodes):
        if node in place:
            weights[row, place[node]] = 1
        else:
            others.append(row)
    if others:
        known, unknown = [node - 1 for node in given.nodes], [wanted.nodes[row] - 1 for row in others]
        weights[others] = _reed_solomon(code).interpolating(known, unknown)
    if {*given.coefficients, *wanted.coefficients} == {1}:
        return weights
    scaled = code.gf.multiply(weights, np.array(wanted.coefficients, code.gf.dtype)[:, None])
    return code.gf.divide(scaled, given.coefficients)


@lru_cache(maxsize=256)
def decoding_matrix(code: Code, given: Samples) -> Symbols:
    """It gives the k blocks from samples at k different nodes, by way of the values at the first k."""
    first_values = interpolated(code, given, Samples(tuple(range(1, code.k + 1)), (1,) * code.k))
    to_blocks = _blocks_from_first_values(code)
    if to_blocks is None:
        return first_values
    return matmul(code.gf, to_blocks, first_values)


@lru_cache(maxsize=16)
def _blocks_from_first_values(code: Code) -> Symbols | None:
    """None for a systematic code, in which they are the same."""
    first = code.matrix[:, : code.k]
    return None if np.array_equal(first, np.eye(code.k)) else inverse(code.gf, first.T)


@lru_cache(maxsize=16)
def _reed_solomon(code: Code) -> ReedSolomon:
    systematic, _ = row_reduce(code.gf, code.matrix)
    return ReedSolomon(code.gf, systematic, code.points or ())
