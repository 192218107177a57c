"""Decoding as steps that a student can read, in the paper's symbols and in numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from .. import markup
from ..code import Code
from ..field import Symbols
from ..markup import named, subscript, tag
from ..table import Position, Symbol
from .decoder import cancel, solve
from .elimination import Elimination, Equation, Step, Value

BLOCK_LETTERS = "abcd"  # a fifth would be e, so a code with k > 4 is written with the shards W_j
MOST_TERMS = 6


@dataclass(frozen=True)
class Fact:
    """`expression` equals `value`, which was worked out from the answers in `sources`.

    Where a stripe is many symbols long, `value` is that of the first.
    """

    expression: str
    value: int
    sources: frozenset[Position]
    how: str = ""

    def __str__(self) -> str:
        return f"{self.expression} = {self.value}" + (f"  ({self.how})" if self.how else "")


@dataclass(frozen=True)
class DecodingStep:
    kind: Literal["interference", "subtract", "stripe"]
    unknowns: tuple[Symbol, ...]
    title: str
    given: tuple[Fact, ...]
    found: tuple[Fact, ...]

    def __repr__(self) -> str:
        return "\n".join([self.title, *(f"    {fact}" for fact in self.given), *(f"  ⇒ {fact}" for fact in self.found)])

    def _repr_html_(self) -> str:
        return markup.standalone(tag("pre", repr(self)))


class Notation:
    """
    >>> from robustpir.code import Code
    >>> paper = Notation(Code([[1, 0, 1, 1], [0, 1, 1, 2]], field=3), wanted=1)
    >>> paper.sum([(Symbol("e", 1), 3, 1)]), paper.sum([(Symbol("u", 2), 2, 1)]), paper.stored(4)
    ('a₁₁+b₁₁', 'u₂ᵀB', 'A+2B')
    """

    def __init__(self, code: Code, wanted: int) -> None:
        self.code, self.wanted, self.lettered = code, wanted, code.k <= len(BLOCK_LETTERS)

    def blocks(self, symbol: Symbol) -> list[str]:
        """The names of a symbol's k blocks."""
        if symbol.is_pad:
            return [f"{_name(symbol)}ᵀ{name}" for name in self._matrices()]
        file, stripe = symbol.file or self.wanted, symbol.number or 1
        index = subscript(f"{file}{',' * (max(file, stripe) > 9)}{stripe}")
        return [
            name.lower() + index if self.lettered else f"x{index}[{i}]" for i, name in enumerate(self._matrices(), 1)
        ]

    def stored(self, node: int) -> str:
        return _combination(self._matrices(), self.code.matrix[:, node - 1]) if self.lettered else f"W{subscript(node)}"

    def sum(self, values: Iterable[Value]) -> str:
        field, sums = self.code.gf, dict[Symbol, Symbols]()
        if not self.lettered:
            terms = [f"{_factor(c)}{_name(symbol)}ᵀ{self.stored(node)}" for symbol, node, c in values]
        else:
            for symbol, node, c in values:
                sums[symbol] = field.add(sums.get(symbol, 0), field.multiply(self.code.matrix[:, node - 1], c))
            terms = [_combination(self.blocks(symbol), vector) for symbol, vector in sums.items() if vector.any()]
        return " + ".join(terms[:MOST_TERMS] + ["…"] * (len(terms) > MOST_TERMS)) or "0"

    def _matrices(self) -> list[str]:
        k = self.code.k
        return list(BLOCK_LETTERS.upper()[:k]) if self.lettered else [f"X{subscript(i + 1)}" for i in range(k)]


def narrate(elimination: Elimination, answers: Mapping[Position, Symbols], wanted: int) -> tuple[DecodingStep, ...]:
    """Decode the first symbol of every stripe, and say how."""
    narrator = _Narrator(Notation(elimination.code, wanted), answers)
    steps = [told for step in elimination.pad_steps if step.targets for told in narrator.cancelling(step)]
    return (*steps, *(narrator.solving(step) for step in elimination.stripe_steps if step.determined))


class _Narrator:
    def __init__(self, notation: Notation, answers: Mapping[Position, Symbols]) -> None:
        self.notation = notation
        self.numbers = {at: row[:1] for at, row in answers.items()}
        self.sources = {at: frozenset([at]) for at in answers}

    def cancelling(self, step: Step) -> list[DecodingStep]:
        pads, field = _names(step.unknowns), step.code.gf
        given, before = tuple(map(self._fact, step.pivots)), tuple(map(self._fact, step.targets))
        pure = all(symbol in step.unknowns for _, values in step.pivots for symbol, _, _ in values)
        blocks = self._blocks(step) if step.determined and pure and self.notation.lettered else ()
        cancel(step, self.numbers)
        noise, left = [], []
        for fact, (at, values), remainder, weights in zip(
            before, step.targets, step.remainders, step.weights, strict=True
        ):
            used = frozenset().union(*(pivot.sources for pivot, w in zip(given, weights, strict=True) if w))
            self.sources[at] |= used
            amount = int(field.subtract(fact.value, self.numbers[at][0]))
            own = self.notation.sum(value for value in values if value[0] in step.unknowns)
            noise.append(Fact("a combination of these" if step.tangled else own, amount, used, f"for node {at[0]}"))
            left.append(self._fact(remainder, f"node {at[0]}: {fact.value} − {amount}"))
        source = named("node", {node for (node, _), _ in step.pivots})
        known = {fact.expression for fact in blocks}
        found = (*blocks, *(fact for fact in noise if fact.expression not in known))
        return [
            DecodingStep("interference", step.unknowns, f"Find the interference of {pads} from {source}", given, found),
            DecodingStep("subtract", step.unknowns, f"Subtract the interference of {pads}", before, tuple(left)),
        ]

    def solving(self, step: Step) -> DecodingStep:
        title = f"Solve for {named('stripe', [symbol.number or 1 for symbol in step.unknowns])}"
        return DecodingStep("stripe", step.unknowns, title, tuple(map(self._fact, step.pivots)), self._blocks(step))

    def _fact(self, equation: Equation, how: str = "") -> Fact:
        at, values = equation
        origin = f"node {at[0]}, subquery {at[1]}"
        how = how or (origin if len(self.sources[at]) == 1 else f"what remains of {origin}")
        return Fact(self.notation.sum(values), int(self.numbers[at][0]), self.sources[at], how)

    def _blocks(self, step: Step) -> tuple[Fact, ...]:
        names = [name for symbol in step.unknowns for name in self.notation.blocks(symbol)]
        sources = [self.sources[at] for at, _ in step.pivots]
        return tuple(
            Fact(name, int(row[0]), frozenset().union(*(s for s, w in zip(sources, weights, strict=True) if w)))
            for name, row, weights in zip(names, solve(step, self.numbers), step.solver, strict=True)
        )


def _name(symbol: Symbol) -> str:
    return subscript(symbol._replace(file=None)) + (f"(file {symbol.file})" if symbol.file else "")


def _names(symbols: tuple[Symbol, ...]) -> str:
    if not any(symbol.is_pad for symbol in symbols):
        return "the other files"
    return ", ".join([_name(symbol) for symbol in symbols[:MOST_TERMS]] + ["…"] * (len(symbols) > MOST_TERMS))


def _factor(coefficient: int) -> str:
    return "" if coefficient == 1 else str(coefficient)


def _combination(names: list[str], coefficients: Symbols) -> str:
    return "+".join(_factor(c) + name for name, c in zip(names, coefficients.tolist(), strict=True) if c) or "0"
