"""The decoding of named files as a course tells it: each sum of other files is found once, and then subtracted.

The decoder goes a subquery at a time, and after a shuffle a subquery means nothing. This regroups the same equations.
"""

from collections.abc import Callable, Sequence

from ..field import row_reduce
from ..proofs.elimination import Elimination, Equation, Step
from ..storage import Code
from ..table import Symbol


def by_side_information(elimination: Elimination) -> Elimination:
    """A step for each set of other files' stripes that are summed together. Or the same, if no such order decodes."""
    code, equations = elimination.code, elimination.equations
    cancelling = [_step(code, *group) for group in _linked(equations, lambda symbol: not symbol.is_wanted)]
    if any(step.tangled for step in cancelling):
        return elimination
    left = [equation for equation in equations if all(symbol.is_wanted for symbol, _, _ in equation[1])]
    left += [equation for step in cancelling for equation in step.remainders]
    solving = [_step(code, *group) for group in _linked(left, lambda symbol: True)]
    return Elimination(code, elimination.alpha, cancelling, solving)


def _linked(
    equations: Sequence[Equation], counts: Callable[[Symbol], bool]
) -> list[tuple[tuple[Symbol, ...], list[Equation]]]:
    """The equations in groups that share none of the symbols that count, each with its symbols. Small ones first."""
    symbols = [[symbol for symbol, _, _ in values if counts(symbol)] for _, values in equations]
    group_of: dict[Symbol, frozenset[Symbol]] = {}
    for together in symbols:
        group = frozenset(together).union(*{group_of.get(symbol, frozenset()) for symbol in together})
        group_of.update(dict.fromkeys(group, group))
    groups: dict[frozenset[Symbol], list[Equation]] = {}
    for together, equation in zip(symbols, equations, strict=True):
        if together:
            groups.setdefault(group_of[together[0]], []).append(equation)
    found = [(tuple(sorted(group, key=_place)), members) for group, members in groups.items()]
    return sorted(found, key=lambda pair: (len(pair[0]), _place(pair[0][0])))


def _place(symbol: Symbol) -> tuple[str, int]:
    return symbol.letter, symbol.number or 0


def _step(code: Code, unknowns: tuple[Symbol, ...], equations: list[Equation]) -> Step:
    """The pivots are the first equations that span the rest, with those that hold nothing else in front."""
    rest = {at: tuple(value for value in values if value[0] not in unknowns) for at, values in equations}
    equations = sorted(equations, key=lambda equation: len(rest[equation[0]]))
    basis = row_reduce(code.gf, Step(code, unknowns, equations, [], []).matrix.T)[1]
    pivots = [equations[index] for index in basis]
    targets = [equation for index, equation in enumerate(equations) if index not in basis]
    remainders = [(at, rest[at]) for at, _ in targets]
    impure = [index for index, (at, _) in enumerate(pivots) if rest[at]]
    tangled = bool(Step(code, unknowns, pivots, targets, remainders).weights[:, impure].any())
    return Step(code, unknowns, pivots, targets, remainders, tangled)
