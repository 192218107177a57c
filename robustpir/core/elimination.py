"""The proof that the answers determine the file, by Gaussian elimination. It is also the recipe for decoding.

Each pad or stripe v has an unknown x_v = vᵀ·(files), which is a vector of k blocks. Node j's answer to v alone would be
x_v·g_j, where g_j is column j of the generator. So its answer to the cell u3 + e1 is the equation x_u3·g_j + x_e1·g_j.

We cancel the pads one subquery at a time, from the last to the first. In Table III with node 1 silent:

    u3   nodes 4 and 5 give x_u3. Subtracting it leaves x_u2·g_2 from node 2, and x_e1·g_3 from node 3
    u2   node 5 and now node 2 give x_u2. Subtracting it leaves e1 at node 2, and e3 at nodes 3 and 4
    u1   nodes 2 and 5 give x_u1. Subtracting it leaves e2 at nodes 3 and 4

The equations that are left hold only the wanted stripes. The file follows exactly when their rank is kα.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..checks import within
from ..checks.words import counted, named
from ..field import Symbols, inverse, left_null_space, matmul, rank, row_reduce
from .cells import Position, Symbol
from .code import Code
from .table import QueryTable

STRIPES_EXPLAINED = 6


class Value(NamedTuple):
    """coefficient·x_symbol·g_node"""

    symbol: Symbol
    node: int
    coefficient: int


class Equation(NamedTuple):
    """The answer at (node, subquery), minus what has been subtracted from it, is the sum of `values`."""

    at: Position
    values: tuple[Value, ...]

    def without(self, unknowns: Collection[Symbol]) -> "Equation":
        return Equation(self.at, tuple([value for value in self.values if value.symbol not in unknowns]))


def eliminate(
    table: QueryTable, code: Code, alpha: int, heard: Sequence[Collection[int]], solver: "Solver"
) -> "Elimination":
    """`table` is over the code's field, and `heard` holds the nodes that answered each of its layers.

    >>> import robustpir as rp
    >>> table, code = rp.example(1).table(), rp.example(1).code
    >>> eliminate(table, code, 1, [{1, 2, 3, 4}], Solver()).decodable
    True
    >>> eliminate(table, code, 1, [{1, 2, 3}], Solver()).explain()
    'stripe 1 is short of 1 equation (it is known at node 3 alone)'
    """
    waiting = _Waiting(table)
    waiting.add(equations_of(table, code, heard))
    pad_steps = []
    for subquery in range(table.d, 0, -1):
        pads, equations = waiting.take([subquery])
        if not equations:
            continue
        step = Step(code, pads, equations, solver)
        if step.mixes_older_pads:
            # The paper's tables never do this. Going pad by pad would make ever longer equations, so do all at once.
            older_pads, older_equations = waiting.take(range(1, subquery))
            step = Step(code, older_pads + pads, older_equations + equations, solver)
        pad_steps.append(step)
        waiting.add(step.remainders)

    _, free_of_pads = waiting.take([0])
    groups = linked_groups(free_of_pads, table.symbols)  # in the paper's tables, each stripe is a group
    stripe_steps = [Step(code, sorted(stripes), groups[stripes], solver) for stripes in sorted(groups, key=min)]
    return Elimination(code, alpha, pad_steps, stripe_steps)


def equations_of(table: QueryTable, code: Code, heard: Sequence[Collection[int]]) -> Iterator[Equation]:
    """An equation for each cell that was answered: by subquery, and then by node."""
    # Not in the paper: all nodes may add the same random row to their answers. It counts as a value at one fixed node.
    one_node = int(code.matrix.any(axis=0).argmax()) + 1
    for layer, nodes in zip(table.layers, map(sorted, heard), strict=True):
        for subquery in layer:
            column = table.columns[subquery - 1]
            for node in nodes:
                cell = column[node - 1]
                if cell:
                    values = [Value(symbol, one_node if symbol.is_shared else node, c) for c, symbol in cell]
                    yield Equation((node, subquery), tuple(values))


class _Waiting:
    """The equations that are still to be used. Each waits at the subquery of its newest pad, or at 0 if it has none."""

    def __init__(self, table: QueryTable) -> None:
        self._first_use = table.first_use
        self._symbols: dict[int, list[Symbol]] = defaultdict(list)
        for symbol, subquery in table.first_use.items():
            self._symbols[subquery].append(symbol)
        self._equations: dict[int, list[Equation]] = defaultdict(list)

    def add(self, equations: Iterable[Equation]) -> None:
        for equation in equations:
            if equation.values:
                newest = max([self._first_use[value.symbol] for value in equation.values])
                self._equations[newest].append(equation)

    def take(self, subqueries: Iterable[int]) -> tuple[list[Symbol], list[Equation]]:
        """The pads that these subqueries are the first to use, and the equations that wait for them."""
        pads, equations = [], []
        for subquery in subqueries:
            pads += self._symbols[subquery]
            equations += self._equations.pop(subquery, [])
        return pads, equations


class Step:
    """Cancels `unknowns` in some equations: remainders = targets − weights·pivots.

    In the paper's tables, the pivots are the k answers to a pad alone. The targets are the answers that have a part on
    top of that pad. If the pivots hold other unknowns too, these pass into the remainders. We then say `tangled`.
    """

    def __init__(self, code: Code, unknowns: Sequence[Symbol], equations: Sequence[Equation], solver: "Solver") -> None:
        self.code, self.unknowns, self._solver = code, tuple(unknowns), solver
        self.pivots, self.targets, self.weights = solver.split(code, unknowns, equations)
        cancelled = set(unknowns)
        self.remainders = [target.without(cancelled) for target in self.targets]
        self._rest_of_pivots = [pivot.without(cancelled) for pivot in self.pivots]
        with_a_rest = [place for place, rest in enumerate(self._rest_of_pivots) if rest.values]
        self.tangled = bool(with_a_rest and self.weights[:, with_a_rest].any())
        if self.tangled:
            self.remainders = _subtract(code, self.remainders, self.weights, self._rest_of_pivots)

    @property
    def mixes_older_pads(self) -> bool:
        return self.tangled and any(not v.symbol.is_wanted for rest in self._rest_of_pivots for v in rest.values)

    @property
    def determined(self) -> bool:
        """Whether the pivots fix all k blocks of every unknown."""
        return len(self.pivots) == self.code.k * len(self.unknowns)

    @cached_property
    def matrix(self) -> Symbols:
        return matrix_of(self.code, self.unknowns, self.pivots)

    @cached_property
    def inverse(self) -> Symbols:
        """The inverse of `matrix`. Multiplied by the pivots' answers, it gives the k blocks of each unknown."""
        return self._solver.inverse(self.code, self.unknowns, self.pivots)


class Split(NamedTuple):
    pivots: list[Equation]  # they are independent in the unknowns, and span all the equations
    targets: list[Equation]  # the other equations
    weights: Symbols  # in the unknowns, targets = weights·pivots


class Solver:
    """The linear algebra of one step, by row reduction. Large tables get a faster subclass."""

    def split(self, code: Code, unknowns: Sequence[Symbol], equations: Sequence[Equation]) -> Split:
        _refuse_oversized(len(equations) * len(unknowns) * code.k, "use fewer subqueries")
        # The best pivots hold no other unknown, so those come first.
        cancelled = set(unknowns)
        equations = sorted(equations, key=lambda equation: len(equation.without(cancelled).values))
        places, weights = self.basis(code, unknowns, equations)
        chosen = set(places)
        pivots = [equations[place] for place in places]
        targets = [equation for place, equation in enumerate(equations) if place not in chosen]
        return Split(pivots, targets, weights)

    def basis(self, code: Code, unknowns: Sequence[Symbol], equations: Sequence[Equation]) -> tuple[list[int], Symbols]:
        """The places of the first equations that span all of them, and the weights that give each of the others."""
        # With an equation in each column, the reduced matrix shows every column as a combination of the pivot columns.
        reduced, places = row_reduce(code.gf, matrix_of(code, unknowns, equations).T)
        return places, np.ascontiguousarray(np.delete(reduced, places, axis=1).T)

    def inverse(self, code: Code, unknowns: Sequence[Symbol], pivots: Sequence[Equation]) -> Symbols:
        return inverse(code.gf, matrix_of(code, unknowns, pivots))


def matrix_of(code: Code, unknowns: Sequence[Symbol], equations: Sequence[Equation]) -> Symbols:
    """A row for each equation, and k columns for each unknown. A value c·x_v·g_j puts c·g_j in the columns of v."""
    place_of = {symbol: place for place, symbol in enumerate(unknowns)}
    entries_at = defaultdict(list)
    for row, equation in enumerate(equations):
        for symbol, node, coefficient in equation.values:
            if symbol in place_of:
                entries_at[node].append((row, place_of[symbol], coefficient))
    blocks = np.zeros((len(equations), len(unknowns), code.k), code.gf.dtype)
    for node, entries in entries_at.items():
        rows, places, coefficients = np.array(entries).T
        c_times_g = code.gf.multiply(coefficients[:, None], code.matrix[:, node - 1])
        blocks[rows, places] = code.gf.add(blocks[rows, places], c_times_g)
    return blocks.reshape(len(equations), len(unknowns) * code.k)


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
    def equations(self) -> list[Equation]:
        """Each answer's equation, as it was before anything was subtracted from it."""
        first: dict[Position, Equation] = {}
        for step in self.steps:
            for equation in (*step.pivots, *step.targets):
                first.setdefault(equation.at, equation)
        return [first[at] for at in sorted(first)]

    @property
    def lacking(self) -> int:
        """kα minus the rank of the equations that are free of pads."""
        return self.code.k * self.alpha - sum(len(step.pivots) for step in self.stripe_steps)

    @property
    def decodable(self) -> bool:
        return self.lacking == 0

    @cached_property
    def short(self) -> dict[int, int]:
        """For each stripe that cannot be decoded, how many of its k equations are lacking."""
        if self.decodable:
            return {}
        field, k = self.code.gf, self.code.k
        lacking = dict.fromkeys(range(1, self.alpha + 1), k)
        for step in self.stripe_steps:
            free = left_null_space(field, step.matrix.T)  # the changes to the file that change no equation
            for place, stripe in enumerate(step.unknowns):
                lacking[stripe.number or 1] = rank(field, free[:, place * k : (place + 1) * k])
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


def linked_groups(
    equations: Sequence[Equation], unknowns: Collection[Symbol]
) -> dict[frozenset[Symbol], list[Equation]]:
    """The equations in groups that share none of these unknowns, so that each group can be solved by itself."""
    held = [[value.symbol for value in equation.values if value.symbol in unknowns] for equation in equations]
    group_of = {symbol: frozenset([symbol]) for symbols in held for symbol in symbols}
    for symbols in held:
        if len(symbols) > 1:
            group = frozenset().union(*{group_of[symbol] for symbol in symbols})
            group_of.update(dict.fromkeys(group, group))
    groups = defaultdict(list)
    for symbols, equation in zip(held, equations, strict=True):
        if symbols:
            groups[group_of[symbols[0]]].append(equation)
    return groups


def _subtract(code: Code, equations: list[Equation], weights: Symbols, pivots: list[Equation]) -> list[Equation]:
    """equations − weights·pivots, worked out as matrices with a column for each symbol at each node."""
    columns = list(dict.fromkeys((symbol, node) for _, values in equations + pivots for symbol, node, _ in values))
    _refuse_oversized(len(equations + pivots) * len(columns), "use fewer stripes")
    place_of = {column: place for place, column in enumerate(columns)}

    def as_matrix(rows: list[Equation]) -> Symbols:
        matrix = np.zeros((len(rows), len(columns)), code.gf.dtype)
        for row, equation in enumerate(rows):
            for symbol, node, coefficient in equation.values:
                matrix[row, place_of[symbol, node]] = coefficient
        return matrix

    def as_values(row: Symbols) -> tuple[Value, ...]:
        return tuple(Value(*columns[place], int(row[place])) for place in np.flatnonzero(row))

    left = code.gf.subtract(as_matrix(equations), matmul(code.gf, weights, as_matrix(pivots)))
    return [Equation(equation.at, as_values(row)) for equation, row in zip(equations, left, strict=True)]


def _refuse_oversized(entries: int, remedy: str) -> None:
    within("DENSE_ENTRIES", entries, "decoding this table needs {} matrix entries at once", remedy)
