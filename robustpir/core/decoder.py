"""The elimination, carried out on the real answers: subtract each pad's interference, then solve for each stripe."""

from collections.abc import Callable, Sequence

import numpy as np

from ..field import Symbols, matmul
from .cells import Position, Symbol
from .elimination import Equation, Step
from .run import Run

Decoder = Callable[[Run], Run]
"""From a run with all its answers to `run.finished(blocks)`. If it cannot decode, it raises `run.error(reason)`."""

Numbers = dict[Position, Symbols]
"""The row of L symbols that each equation equals. At first this is the node's answer."""


def decode(run: Run) -> Run:
    elimination = run.elimination()
    if not elimination.decodable:
        raise run.error(f"the answers do not determine the file: {elimination.explain()}")
    numbers = run.answers()
    for step in elimination.pad_steps:
        cancel(step, numbers)
    stripes: dict[Symbol, Symbols] = {}
    for step in elimination.stripe_steps:
        blocks = solve(step, numbers).reshape(len(step.unknowns), step.code.k, -1)
        stripes.update(zip(step.unknowns, blocks, strict=True))
    return run.finished(np.stack([stripes[symbol] for symbol in sorted(stripes)], axis=1))


def cancel(step: Step, numbers: Numbers) -> None:
    """targets − weights·pivots: work out the interference at each target from the pivots, and subtract it."""
    if not step.targets or not step.pivots:
        return
    field = step.code.gf
    interference = matmul(field, step.weights, _rows(step.pivots, numbers))
    left = field.subtract(_rows(step.targets, numbers), interference)
    for target, row in zip(step.targets, left, strict=True):
        numbers[target.at] = row


def solve(step: Step, numbers: Numbers) -> Symbols:
    """x = matrix⁻¹·pivots: the k blocks of each of the step's unknowns."""
    return matmul(step.code.gf, step.inverse, _rows(step.pivots, numbers))


def _rows(equations: Sequence[Equation], numbers: Numbers) -> Symbols:
    return np.concatenate([numbers[equation.at] for equation in equations]).reshape(len(equations), -1)
