"""Decoding as steps that a student can read, in the paper's symbols and in numbers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import compress, count, groupby
from typing import Literal

from ..checks.waiting import progress_bar
from ..checks.words import named
from ..core import Code, Position, Run, Symbol
from ..core.decoder import cancel, solve
from ..core.elimination import Equation, Step
from ..field import Symbols
from . import markup
from .markup import SUPERSCRIPTS, combination, subscript, tag
from .regroup_steps import by_side_information

BLOCK_LETTERS = "abcd"  # a fifth would be e, so a code with k > 4 is written with the shards W_j
MOST_TERMS = 6

Value = tuple[Symbol, int, int]
"""(symbol, node, coefficient), as in an equation."""


@dataclass(frozen=True)
class Fact:
    """`expression` equals `value`, which was worked out from the answers in `sources`.

    Where a stripe is many symbols long, `value` is that of the first. Unless it is an answer itself, it is the sum of
    `inputs`, each times its one of `weights`.
    """

    expression: str
    value: int
    sources: frozenset[Position]
    how: str = ""
    cell: Position | None = None  # if this is that cell's answer, or what remains of it
    inputs: Sequence["Fact"] = field(default=(), compare=False, repr=False)
    weights: Sequence[int] = field(default=(), compare=False, repr=False)
    serial: int = 0  # the same wherever a worked-out fact is used again

    def __str__(self) -> str:
        return f"{self.expression} = {self.value}" + (f"  ({self.how})" if self.how else "")


@dataclass(frozen=True)
class DecodingStep:
    kind: Literal["interference", "subtract", "stripe"]
    unknowns: tuple[Symbol, ...]
    title: str
    given: tuple[Fact, ...]
    found: tuple[Fact, ...]
    tangled: bool = False  # cancelling also mixes the other terms of several answers

    def __repr__(self) -> str:
        return "\n".join([self.title, *(f"    {fact}" for fact in self.given), *(f"  ⇒ {fact}" for fact in self.found)])

    def _repr_html_(self) -> str:
        return markup.standalone(tag("pre", repr(self)))


class Notation:
    """
    >>> from robustpir import Code
    >>> paper = Notation(Code([[1, 0, 1, 1], [0, 1, 1, 2]], field=3), wanted=1)
    >>> paper.sum([(Symbol("e", 1), 3, 1)]), paper.sum([(Symbol("u", 2), 2, 1)]), paper.stored(4)
    ('a₁₁+b₁₁', 'u₂ᵀB', 'A+2B')

    Where letters name the files, blocks go by number:

    >>> named = Notation(paper.code, wanted=1, named_files=True)
    >>> named.sum([(Symbol("b", 3, file=2, role="stripe"), 4, 1)]), named.stored(4)
    ('b₃[1]+2b₃[2]', 'X₁+2X₂')
    """

    def __init__(self, code: Code, wanted: int, named_files: bool = False) -> None:
        self.code, self.wanted, self.named_files = code, wanted, named_files
        self.by_blocks = code.k <= len(BLOCK_LETTERS)  # whether a node's value is spelt out as a sum of blocks
        self.lettered = self.by_blocks and not named_files
        self._sums: dict[tuple[Value, ...], str] = {}

    def blocks(self, symbol: Symbol) -> list[str]:
        """The names of a symbol's k blocks."""
        if symbol.is_pad:
            return [f"{_name(symbol)}ᵀ{name}" for name in self._matrices()]
        if self.named_files:
            k = self.code.k
            return [_name(symbol)] if k == 1 else [f"{_name(symbol)}[{block}]" for block in range(1, k + 1)]
        file, stripe = symbol.file or self.wanted, symbol.number or 1
        index = subscript(f"{file}{',' * (max(file, stripe) > 9 or not self.lettered)}{stripe}")
        return [
            name.lower() + index if self.lettered else f"x{index}[{i}]" for i, name in enumerate(self._matrices(), 1)
        ]

    def stored(self, node: int) -> str:
        column = self.code.matrix[:, node - 1].tolist()
        if self.named_files and column == [1]:
            return "full copy"
        return combination(column, self._matrices()) if self.by_blocks else f"W{subscript(node)}"

    def block(self, number: int) -> str:
        """The label of a file's row."""
        return BLOCK_LETTERS[number - 1].upper() if self.lettered else str(number)

    def sum(self, values: Iterable[Value]) -> str:
        values = tuple(values)
        if values not in self._sums:
            self._sums[values] = self._written(values)
        return self._sums[values]

    def _written(self, values: Sequence[Value]) -> str:
        gf, sums = self.code.gf, dict[Symbol, Symbols]()
        shared = [_factor(c) + _name(symbol) for symbol, _, c in values if symbol.is_shared]
        values = [value for value in values if not value[0].is_shared]
        if not self.by_blocks:
            terms = [f"{_factor(c)}{_name(symbol)}ᵀ{self.stored(node)}" for symbol, node, c in values]
        else:
            for symbol, node, c in values:
                sums[symbol] = gf.add(sums.get(symbol, 0), gf.multiply(self.code.matrix[:, node - 1], c))
            terms = [combination(row.tolist(), self.blocks(symbol)) for symbol, row in sums.items() if row.any()]
            if self.named_files and len(terms) > MOST_TERMS:
                terms = _start_of_each_file(terms)
        terms += shared
        return " + ".join(terms[:MOST_TERMS] + ["…"] * (len(terms) > MOST_TERMS)) or "0"

    def _matrices(self) -> list[str]:
        k = self.code.k
        return list(BLOCK_LETTERS.upper()[:k]) if self.lettered else [f"X{subscript(i + 1)}" for i in range(k)]


_notation = lru_cache(maxsize=4)(Notation)  # runs on one code write mostly the same sums


@progress_bar("Decoding")
def steps_of(run: Run) -> tuple[DecodingStep, ...]:
    """Decode the first symbol of every stripe, and say how."""
    elimination = run.elimination()
    unknowns = [symbol for step in elimination.pad_steps + elimination.stripe_steps for symbol in step.unknowns]
    named_files = any(symbol.role == "stripe" for symbol in unknowns)
    if named_files and all(symbol.is_stripe for symbol in unknowns):
        elimination = by_side_information(elimination)
    narrator = _Narrator(_notation(elimination.code, run.wanted, named_files), run.answers())
    solvable = [step for step in elimination.stripe_steps if step.determined]
    cancelled = {at for step in elimination.pad_steps for at, _ in step.targets}
    plain = [step for step in solvable if named_files and _needs_no_solving(step)]
    outright = [step for step in plain if step.pivots[0][0] not in cancelled]
    left_over = [step for step in plain if step.pivots[0][0] in cancelled]

    steps = narrator.reading(outright, "Some answers are stripes of the wanted file as they stand")
    steps += [told for step in elimination.pad_steps if step.targets for told in narrator.cancelling(step)]
    steps += narrator.reading(left_over, "What the subtractions left are stripes of the wanted file")
    done = {step.unknowns for step in plain}
    return (*steps, *(narrator.solving(step) for step in solvable if step.unknowns not in done))


def _needs_no_solving(step: Step) -> bool:
    return step.matrix.shape == (1, 1) and int(step.matrix[0, 0]) == 1


class _Narrator:
    def __init__(self, notation: Notation, answers: Mapping[Position, Symbols]) -> None:
        self.notation = notation
        self.numbers = {at: row[:1] for at, row in answers.items()}
        self.remainders: dict[Position, Fact] = {}  # what is left of each answer that has been subtracted from
        self.serials = count(1)

    def cancelling(self, step: Step) -> list[DecodingStep]:
        pads, gf = _names(step.unknowns), step.code.gf
        given, before = tuple(map(self._known, step.pivots)), tuple(map(self._known, step.targets))
        pure = all(symbol in step.unknowns for _, values in step.pivots for symbol, _, _ in values)
        masked = any(symbol.is_shared for symbol in step.unknowns)
        is_copy = self.notation.named_files and not step.tangled and step.weights.tolist() == [[1]] * len(before)
        has_blocks = step.determined and pure and self.notation.by_blocks and not masked and not is_copy
        blocks = self._blocks(step, given) if has_blocks else ()
        cancel(step, self.numbers)
        noise, left = [], []
        for fact, (at, values), (_, remaining), weights in zip(
            before, step.targets, step.remainders, step.weights.tolist(), strict=True
        ):
            rest = self.numbers[at].item()
            amount = int(gf.subtract(fact.value, rest))
            own = self.notation.sum(value for value in values if value[0] in step.unknowns)
            name = "a combination of these" if step.tangled else own
            noise.append(given[0] if is_copy else self._derived(name, amount, given, weights, f"for node {at[0]}"))
            how = f"node {at[0]}: {fact.value} − {amount}"
            left.append(self._derived(self.notation.sum(remaining), rest, (fact, noise[-1]), (1, -1), how, at))
            self.remainders[at] = left[-1]
        source = named("node", {node for (node, _), _ in step.pivots})
        if is_copy:
            sums = _listed([fact.expression for fact in before])
            title = f"{given[0].expression} is known from {source}, so subtract it from {sums}"
            return [DecodingStep("subtract", step.unknowns, title, (*given, *before), tuple(left))]
        known = {fact.expression for fact in blocks}
        found = (*blocks, *(fact for fact in noise if fact.expression not in known))
        finding, subtracting = f"Find the interference of {pads} from {source}", f"Subtract the interference of {pads}"
        if masked:
            shared = tuple(symbol for symbol in step.unknowns if symbol.is_shared)
            others = tuple(symbol for symbol in step.unknowns if not symbol.is_shared)
            what = f"the interference of {_names(others)}, masked by {_names(shared)}," if others else _names(shared)
            finding, subtracting = f"Find {what} from {source}", f"Subtract what was found, which cancels {pads}"
        if step.tangled:
            finding = f"Combine the answers of {source}, to match the interference of {pads} at the others"
            subtracting = f"Subtract those combinations, which cancels {pads}"
        return [
            DecodingStep("interference", step.unknowns, finding, given, found, step.tangled),
            DecodingStep("subtract", step.unknowns, subtracting, before, tuple(left), step.tangled),
        ]

    def solving(self, step: Step) -> DecodingStep:
        title = f"Solve for {named('stripe', [symbol.number or 1 for symbol in step.unknowns])}"
        if self.notation.named_files:
            title = f"Solve for {_names(step.unknowns)}"
        given = tuple(map(self._known, step.pivots))
        return DecodingStep("stripe", step.unknowns, title, given, self._blocks(step, given))

    def reading(self, steps: Sequence[Step], title: str) -> list[DecodingStep]:
        """One step for all the stripes that are each some answer already; none if there are none."""
        if not steps:
            return []
        told = [self.solving(step) for step in steps]
        unknowns = tuple(step.unknowns[0] for step in steps)
        given, found = tuple(step.given[0] for step in told), tuple(step.found[0] for step in told)
        return [DecodingStep("stripe", unknowns, f"{title}: {_names(unknowns)}", given, found)]

    def _known(self, equation: Equation) -> Fact:
        """An answer, or what remains of it."""
        at, values = equation
        origin = f"node {at[0]}, subquery {at[1]}"
        if at not in self.remainders:
            return Fact(self.notation.sum(values), self.numbers[at].item(), frozenset([at]), origin, at)
        fact = self.remainders[at]
        return replace(fact, how=origin if len(fact.sources) == 1 else f"what remains of {origin}")

    def _derived(
        self,
        expression: str,
        value: int,
        inputs: Sequence[Fact],
        weights: Sequence[int],
        how: str = "",
        cell: Position | None = None,
    ) -> Fact:
        sources = frozenset().union(*[fact.sources for fact in compress(inputs, weights)])
        return Fact(expression, value, sources, how, cell, inputs, weights, next(self.serials))

    def _blocks(self, step: Step, given: Sequence[Fact]) -> tuple[Fact, ...]:
        names = [name for symbol in step.unknowns for name in self.notation.blocks(symbol)]
        values = solve(step, self.numbers)[:, 0].tolist()
        return tuple(
            self._derived(name, value, given, weights)
            for name, value, weights in zip(names, values, step.inverse.tolist(), strict=True)
        )


@lru_cache(maxsize=4096)
def _name(symbol: Symbol) -> str:
    above = f"(file {symbol.file})" if symbol.file and not symbol.role else symbol.above.translate(SUPERSCRIPTS)
    return symbol.letter + subscript(symbol.below) + above


def _names(symbols: tuple[Symbol, ...]) -> str:
    if all(symbol.letter == "e" and not symbol.role for symbol in symbols):
        return "the other files"
    return _listed([_name(symbol) for symbol in symbols])


def _listed(names: list[str]) -> str:
    return ", ".join(names if len(names) <= MOST_TERMS else [*names[:MOST_TERMS], "…"])


def _start_of_each_file(terms: list[str]) -> list[str]:
    """A long sum is cut short file by file, or it would seem to hold only the first."""
    shown = []
    for _, group in groupby(terms, key=lambda term: term.lstrip("0123456789")[0]):
        first, *others = group
        shown += [first, "…"] if len(others) > 1 else [first, *others]
    return shown


def _factor(coefficient: int) -> str:
    return "" if coefficient == 1 else str(coefficient)
