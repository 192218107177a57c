"""The linear algebra of an elimination's steps, by interpolation where that is possible, and else remembered by shape.

A shape is equations with their unknowns numbered instead of named, so steps of one shape share their arithmetic.
"""

from collections.abc import Sequence
from functools import lru_cache

from ..core import Code, Symbol
from ..core.elimination import Equation, Solver, Split, Value
from ..field import Symbols
from .interpolation import decoding_matrix, interpolated, samples_of, split_by_counting

Shape = tuple[tuple[tuple[int, int, int], ...], ...]
"""For each equation, the (unknown, node, coefficient) of each of its values."""


class FastSolver(Solver):
    def split(self, code: Code, unknowns: Sequence[Symbol], equations: Sequence[Equation]) -> Split:
        counted = split_by_counting(code, unknowns, equations)
        if counted is None:
            return super().split(code, unknowns, equations)
        pivots, targets = counted
        given, wanted = samples_of(code, unknowns, pivots), samples_of(code, unknowns, targets)
        if given and wanted:
            return Split(pivots, targets, interpolated(code, given, wanted))
        return Split(pivots, targets, self.basis(code, unknowns, pivots + targets)[1])

    def basis(self, code: Code, unknowns: Sequence[Symbol], equations: Sequence[Equation]) -> tuple[list[int], Symbols]:
        return _basis(code, _shape(unknowns, equations), len(unknowns))

    def inverse(self, code: Code, unknowns: Sequence[Symbol], pivots: Sequence[Equation]) -> Symbols:
        given = samples_of(code, unknowns, pivots)
        if given and len(pivots) == code.k:
            return decoding_matrix(code, given)
        return _inverse(code, _shape(unknowns, pivots), len(unknowns))


def _shape(unknowns: Sequence[Symbol], equations: Sequence[Equation]) -> Shape:
    place = {symbol: i for i, symbol in enumerate(unknowns)}
    return tuple(tuple((place[s], node, c) for s, node, c in values if s in place) for _, values in equations)


def _example_of(shape: Shape, count: int) -> tuple[list[Symbol], list[Equation]]:
    unknowns = [Symbol("x", number) for number in range(count)]
    values = [tuple(Value(unknowns[place], node, c) for place, node, c in row) for row in shape]
    return unknowns, [Equation((0, 0), row) for row in values]


@lru_cache(maxsize=256)
def _inverse(code: Code, shape: Shape, unknowns: int) -> Symbols:
    return Solver().inverse(code, *_example_of(shape, unknowns))


@lru_cache(maxsize=1024)
def _basis(code: Code, shape: Shape, unknowns: int) -> tuple[list[int], Symbols]:
    return Solver().basis(code, *_example_of(shape, unknowns))
