"""Symbolic elimination: the proof that a table decodes, and the recipe by which it does.

An answer is an equation in the unknowns uᵀ(files) and eᵀ(files), each a vector of k blocks. The pads are cancelled
one subquery at a time from the last, which leaves equations in the wanted stripes alone. A planned table is block
triangular, so every step is small; any other table ends in one dense step.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import within
from ..field import Symbols, left_null_space, matmul, rank
from ..markup import counted, named
from ..storage import Code
from ..table import Position, Symbol, Table
from .equations import Equation, Summand, Value, answered
from .interpolation import split_by_counting
from .shapes import basis_of, matrix_of, solver_of, weights_of

__all__ = ["Elimination", "Equation", "Step", "Value", "eliminate"]

STRIPES_EXPLAINED = 6


class Step:
    """Subtracting `weights`·`pivots` from `targets` cancels `unknowns` in them, and leaves `remainders`.

    It is `tangled` if the pivots hold other unknowns too, which pass into the remainders.
    """

    def __init__(
        self,
        code: Code,
        unknowns: Sequence[Symbol],
        pivots: Sequence[Equation],
        targets: Sequence[Equation],
        remainders: Iterable[tuple[Position, tuple[Summand, ...]]],
        tangled: bool = False,
    ) -> None:
        self.code, self.unknowns, self.tangled = code, tuple(unknowns), tangled
        self.pivots, self.targets = pivots, targets
        self.remainders = list(map(Equation._make, remainders))

    @property
    def determined(self) -> bool:
        """Whether the pivots fix all k blocks of every unknown."""
        return len(self.pivots) == self.code.k * len(self.unknowns)

    @cached_property
    def weights(self) -> Symbols:
        """A row for each target: the combination of the pivots that has the same share of the unknowns."""
        return weights_of(self.code, self.unknowns, self.pivots, self.targets)

    @cached_property
    def matrix(self) -> Symbols:
        """The pivots' coefficients of the unknowns' blocks."""
        return matrix_of(self.code, self.unknowns, self.pivots)

    @cached_property
    def solver(self) -> Symbols:
        """The inverse of `matrix`. Times the pivots' numbers, it gives the k blocks of each unknown."""
        return solver_of(self.code, self.unknowns, self.pivots)


@dataclass(frozen=True)
class Elimination:
    """The steps that cancel the pads, and then those that solve for the stripes."""

    code: Code
    alpha: int
    pad_steps: list[Step]
    stripe_steps: list[Step]

    @property
    def steps(self) -> list[Step]:
        return self.pad_steps + self.stripe_steps

    @property
    def lacking(self) -> int:
        """How many of the kα independent equations that the file needs are missing."""
        return self.code.k * self.alpha - sum(len(step.pivots) for step in self.stripe_steps)

    @property
    def decodable(self) -> bool:
        return self.lacking == 0

    @property
    def checks(self) -> list[Position]:
        """The answers that were redundant. Nothing is left of them unless a node has lied."""
        return [left.at for step in self.steps for left in step.remainders if not left.values]

    @property
    def equations(self) -> list[Equation]:
        """Each answer's equation as it began, which is as the first step to use it has it."""
        first: dict[Position, Equation] = {}
        for step in self.steps:
            for equation in (*step.pivots, *step.targets):
                first.setdefault(equation.at, equation)
        return [first[at] for at in sorted(first)]

    @cached_property
    def short(self) -> dict[int, int]:
        """For each stripe that cannot be decoded, how many of its k equations are lacking."""
        if self.decodable:
            return {}
        field, k = self.code.gf, self.code.k
        lacking = dict.fromkeys(range(1, self.alpha + 1), k)
        for step in self.stripe_steps:
            # What the equations leave free, and how much of that freedom falls on each stripe.
            free = left_null_space(field, step.matrix.T)
            for i, stripe in enumerate(step.unknowns):
                lacking[stripe.number or 1] = rank(field, free[:, i * k : (i + 1) * k])
        return {stripe: count for stripe, count in lacking.items() if count}

    def explain(self) -> str:
        """Why the file cannot be decoded."""
        reasons = [self._why_short(stripe) for stripe in list(self.short)[:STRIPES_EXPLAINED]]
        if len(self.short) > STRIPES_EXPLAINED:
            others = len(self.short) - STRIPES_EXPLAINED
            reasons.append(counted(others, "more stripe is short", "more stripes are short"))
        explanation = "; ".join(reasons)
        if self.lacking < sum(self.short.values()):
            explanation += f" ({counted(self.lacking, 'more equation')} would mend them all)"
        return explanation

    def _why_short(self, stripe: int) -> str:
        reason = f"stripe {stripe} is short of {counted(self.short[stripe], 'equation')}"
        for step in self.stripe_steps:
            if [unknown.number for unknown in step.unknowns] == [stripe]:
                nodes = {value.node for pivot in step.pivots for value in pivot.values}
                if 0 < len(nodes) < self.code.k:
                    return f"{reason} (it is known at {named('node', nodes)} alone)"
        return reason


def eliminate(table: Table, code: Code, alpha: int, heard: Sequence[Collection[int]]) -> Elimination:
    """`table` is over the code's field, and `heard` holds the nodes that answered each of its layers.

    >>> import robustpir as rp
    >>> scheme = rp.example(1)
    >>> table = scheme.table().over(scheme.code, alpha=1)
    >>> eliminate(table, scheme.code, 1, heard=[{1, 2, 3, 4}]).decodable
    True
    >>> eliminate(table, scheme.code, 1, heard=[{1, 2, 3}]).explain()  # doctest: +ELLIPSIS
    'stripe 1 is short of 1 equation...'
    """
    waiting = _Waiting(table, code, heard)
    pad_steps = []
    for subquery in range(table.d, 0, -1):
        pads, equations = waiting.take([subquery])
        if not equations:
            continue
        step = _cancel(code, pads, equations)
        if _passes_on_older_pads(step):
            # Going pad by pad would now make ever longer equations, so do all the rest at once.
            older_pads, older_equations = waiting.take(range(1, subquery))
            step = _cancel(code, older_pads + pads, older_equations + equations)
        pad_steps.append(step)
        waiting.add(step.remainders)
    stripe_steps = [_cancel(code, stripes, equations) for stripes, equations in _by_stripes(waiting.free_of_pads)]
    return Elimination(code, alpha, pad_steps, stripe_steps)


class _Waiting:
    """The equations that are still to be used. Each waits at the subquery that brought in its newest pad."""

    def __init__(self, table: Table, code: Code, heard: Sequence[Collection[int]]) -> None:
        self._home = table.index.homes  # the subquery that first uses each pad, and 0 for the wanted stripes
        self._pads: dict[int, list[Symbol]] = defaultdict(list)
        for symbol, subquery in self._home.items():
            self._pads[subquery].append(symbol)
        self._equations: dict[int, list[Equation]] = defaultdict(list)
        newest = {cell: max([self._home[term.symbol] for term in cell], default=0) for cell in table.index.distinct}
        for cell, equation in answered(table, code, heard):
            self._equations[newest[cell]].append(equation)

    def add(self, equations: Iterable[Equation]) -> None:
        for equation in equations:
            if equation.values:
                newest = max([self._home[value.symbol] for value in equation.values])
                self._equations[newest].append(equation)

    def take(self, subqueries: Iterable[int]) -> tuple[list[Symbol], list[Equation]]:
        """The pads that these subqueries brought in, and the equations that wait for them."""
        pads, equations = [], []
        for subquery in subqueries:
            pads += self._pads[subquery]
            equations += self._equations.pop(subquery, [])
        return pads, equations

    @property
    def free_of_pads(self) -> list[Equation]:
        return self._equations[0]


def _cancel(code: Code, unknowns: list[Symbol], equations: list[Equation]) -> Step:
    """Choose pivots that span the equations' share of the unknowns, and cancel the unknowns in all the others."""
    own = set(unknowns)
    split = split_by_counting(code, unknowns, equations)
    if split:
        pivots, targets = split
        return Step(code, unknowns, pivots, targets, [target.without(own) for target in targets])

    _refuse_oversized(len(equations) * len(unknowns) * code.k, "use fewer subqueries")
    # The best pivots hold nothing else, so those come first.
    equations = sorted(equations, key=lambda equation: len(equation.without(own).values))
    basis = basis_of(code, unknowns, equations)
    chosen = set(basis.members)
    pivots = [equations[place] for place in basis.members]
    targets = [equation for place, equation in enumerate(equations) if place not in chosen]

    remainders = [target.without(own) for target in targets]
    carried = [pivot.without(own) for pivot in pivots]
    carrying = [place for place, rest in enumerate(carried) if rest.values]
    tangled = bool(basis.weights[:, carrying].any())
    if tangled:
        remainders = _subtract(code, remainders, basis.weights, carried)
    return Step(code, unknowns, pivots, targets, remainders, tangled)


def _passes_on_older_pads(step: Step) -> bool:
    if not step.tangled:
        return False
    in_pivots = {value.symbol for pivot in step.pivots for value in pivot.values}
    return any(not symbol.is_wanted for symbol in in_pivots.difference(step.unknowns))


def _subtract(code: Code, equations: list[Equation], weights: Symbols, pivots: list[Equation]) -> list[Equation]:
    """equations − weights·pivots, worked as matrices with a column for each symbol at each node."""
    columns = list(dict.fromkeys((symbol, node) for _, values in equations + pivots for symbol, node, _ in values))
    _refuse_oversized(len(equations + pivots) * len(columns), "use fewer stripes")
    place = {column: i for i, column in enumerate(columns)}

    def as_matrix(rows: list[Equation]) -> Symbols:
        matrix = np.zeros((len(rows), len(columns)), code.gf.dtype)
        for row, equation in zip(matrix, rows, strict=True):
            for symbol, node, coefficient in equation.values:
                row[place[symbol, node]] = coefficient
        return matrix

    def as_values(row: Symbols) -> tuple[Summand, ...]:
        return tuple(Summand(*columns[i], int(row[i])) for i in np.flatnonzero(row))

    left = code.gf.subtract(as_matrix(equations), matmul(code.gf, weights, as_matrix(pivots)))
    return [Equation(equation.at, as_values(row)) for equation, row in zip(equations, left, strict=True)]


def _by_stripes(equations: list[Equation]) -> list[tuple[list[Symbol], list[Equation]]]:
    """The equations in groups that share no stripe, each with its stripes. In a planned table a stripe is a group."""
    linked = _linked_stripes(equations)
    groups: dict[frozenset[Symbol], list[Equation]] = defaultdict(list)
    for equation in equations:
        groups[linked[equation.values[0].symbol]].append(equation)
    return [(sorted(stripes), groups[stripes]) for stripes in sorted(groups, key=min)]


def _linked_stripes(equations: list[Equation]) -> Mapping[Symbol, frozenset[Symbol]]:
    """For each stripe, all those that a chain of equations ties it to, itself included."""
    stripes = {value.symbol for equation in equations for value in equation.values}
    linked = {stripe: frozenset([stripe]) for stripe in stripes}
    for equation in equations:
        if len(equation.values) > 1:
            group = frozenset().union(*{linked[value.symbol] for value in equation.values})
            linked.update(dict.fromkeys(group, group))
    return linked


def _refuse_oversized(entries: int, remedy: str) -> None:
    within("DENSE_ENTRIES", entries, "decoding this table needs {} matrix entries at once", remedy)
