"""Faster ways to the core's results. They are tried only on large tables.

A shortcut may confirm, but never refute. What it cannot confirm goes to the core, and the tests compare the two.
"""

from collections.abc import Collection, Sequence

from ..core import Code, QueryTable, elimination
from ..core.decoder import Decoder
from ..core.elimination import Elimination, Solver

SMALL_TABLE = 30  # cells, as in the largest table of the paper. The plain proofs judge it in a few milliseconds
LARGE_TO_DECODE = 4096  # cells. In a smaller table there is little to gain, and the views want its equations anyway


def pays(table: QueryTable, repeats: int = 1) -> bool:
    """Whether a shortcut is worth trying. `repeats` is how many such tables are judged together."""
    return table.n * table.d * repeats > SMALL_TABLE


def solver(table: QueryTable, repeats: int = 1) -> Solver | None:
    if not pays(table, repeats):
        return None
    from .fast_solver import FastSolver

    return FastSolver()


def decoder(table: QueryTable) -> Decoder | None:
    if table.n * table.d < LARGE_TO_DECODE:
        return None
    from .large_decoder import decode_large

    return decode_large


def eliminate(
    table: QueryTable, code: Code, alpha: int, heard: Sequence[Collection[int]], repeats: int = 1
) -> Elimination:
    """The core's elimination, with the solver that suits the size."""
    return elimination.eliminate(table, code, alpha, heard, solver(table, repeats) or Solver())
