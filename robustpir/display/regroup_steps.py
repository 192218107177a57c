"""The decoding of named files as a course tells it: each sum of other files is found once, and then subtracted.

The decoder goes a subquery at a time, and after a shuffle a subquery means nothing. This regroups the same equations.
"""

from collections.abc import Collection, Sequence

from ..core import Code, Symbol
from ..core.elimination import Elimination, Equation, Solver, Step, linked_groups


def by_side_information(elimination: Elimination) -> Elimination:
    """A step for each set of other files' stripes that are summed together. Or the same, if no such order decodes."""
    code, equations = elimination.code, elimination.equations
    symbols = {value.symbol for equation in equations for value in equation.values}
    cancelling = _steps(code, equations, {symbol for symbol in symbols if not symbol.is_wanted})
    if any(step.tangled for step in cancelling):
        return elimination
    left = [equation for equation in equations if all(value.symbol.is_wanted for value in equation.values)]
    left += [equation for step in cancelling for equation in step.remainders]
    return Elimination(code, elimination.alpha, cancelling, _steps(code, left, symbols))


def _steps(code: Code, equations: Sequence[Equation], unknowns: Collection[Symbol]) -> list[Step]:
    """A step for each group of these unknowns, the small groups first."""
    groups = linked_groups(equations, unknowns)
    steps = [Step(code, sorted(symbols, key=_place), group, Solver()) for symbols, group in groups.items()]
    return sorted(steps, key=lambda step: (len(step.unknowns), _place(step.unknowns[0])))


def _place(symbol: Symbol) -> tuple[str, int]:
    return symbol.letter, symbol.number or 0
