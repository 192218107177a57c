"""What a coalition sees in many retrievals, counted on a small grid.

A whole view seldom comes twice, so each is reduced to one square. Whatever the reduction, a private scheme fills the
grid alike for both files. These reductions are chosen so that a scheme that is not private does not.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

import robustpir as rp
from robustpir.toolkit import Cell, Orbits, Position, QuerySum, Tell, covers_of, named, view_in

from .guessing_game import Game

LARGEST_WHOLE_FIELD = 8  # in a larger one, entries are counted by their remainders
REMAINDERS = 4
MOST_VIEWS = 100
MOST_PATTERNS = 10


class Square(NamedTuple):
    x: int
    y: int


class Statistic(ABC):
    """Reduces what the coalition saw in one run to a square. It never looks at which file was wanted."""

    description: str
    labels: list[str]  # one for each row of the grid, and so for each column
    across = upward = ""  # the titles of the axes, if they have a meaning
    queries: tuple[Position, ...] = ()  # the queries and the stripe that it reads, if it reads only some
    stripe: int | None = None

    @abstractmethod
    def square(self, run: rp.Run, seed: int | None) -> Square: ...


class Entries(Statistic):
    """Two entries of a query, or of a combination of queries: one stripe's place under each of two files."""

    def __init__(self, game: Game, weights: Mapping[Position, int], cell: Cell, stripe: int = 1) -> None:
        """The stripe that is read is the first in `cell`, or else `stripe`."""
        self._game, self._field, self.queries = game, game.scheme.code.gf, tuple(weights)
        self.sum = QuerySum(weights, cell, self._field)
        self._side = self._field.order if self._field.order <= LARGEST_WHOLE_FIELD else REMAINDERS
        self.labels, self._divisor = [str(value) for value in range(self._side)], 1
        if self.sum.stripes:
            coefficient, symbol = self.sum.stripes[0]
            stripe = symbol.number or 1
            if coefficient % self._side == 0:  # its remainder would hide a leak
                self._divisor = coefficient
        self.stripe = stripe
        self._columns = [(file - 1) * game.scheme.alpha + stripe - 1 for file in game.pair]
        folded = f", mod {self._side}" if self._side < self._field.order else ""
        self.across, self.upward = (f"entry under file {game.name(file)}{folded}" for file in game.pair)
        self.description = self._described()

    def square(self, run: rp.Run, seed: int | None) -> Square:
        pad = self.pad(seed) if self._game.seed_tells else None
        x, y = self.sum.vector(run, minus=pad, divisor=self._divisor)[self._columns].tolist()
        return Square(x % self._side, y % self._side)

    def pad(self, seed: int | None) -> np.ndarray:
        """The pads in the query that is read, as anyone who knows the seed can work them out."""
        return self._game.run(1, seed).vector(self.sum.pads)

    def _described(self) -> str:
        node, subquery = self.queries[0]
        source = f"subquery {subquery} at node {node}" if len(self.queries) == 1 else "the queries combined as above"
        text = f"Each sample is counted by two entries of {source}: those for stripe {self.stripe} of each file"
        if self._game.seed_tells:
            text += ", less the pad that the seed gives"
        if self._divisor != 1:
            text += f", divided by {self._divisor}"
        if self._side < self._field.order:
            text += f". {self._field} has too many values to draw, so they are taken mod {self._side}"
            if self._field.order % self._side:
                text += ", which slightly favours the small remainders"
        return text + "."


class WholeViews(Statistic):
    """A square for each different set of queries. Without pads there are few, so nothing has to be left out."""

    def __init__(self, game: Game) -> None:
        self._coalition, self._numbers = sorted(game.coalition), dict[object, int]()
        self.description = (
            f"Each different set of queries to {named('node', game.coalition)} gets a square when it is first seen, "
            f"up to {MOST_VIEWS}. No pads spread them over the grid, so it need not fill evenly."
        )

    def square(self, run: rp.Run, seed: int | None) -> Square:
        view = tuple(_requests(run, node) for node in self._coalition)
        number = _number_of(view, self._numbers, MOST_VIEWS)
        self.labels = [""] * max(3, math.isqrt(len(self._numbers) - 1) + 1)
        # The grid grows by a row and a column at a time, so that no square moves.
        edge = math.isqrt(number)
        along = number - edge**2
        return Square(edge, along) if along <= edge else Square(2 * edge - along, edge)


class Patterns(Statistic):
    """Across, a view's orbit: all that is left of it once the permutation or mixing, and the order, are ignored.

    The secret makes all the views of one orbit equally likely, so that the columns hold any leak that there is.
    Upward is something that the secret does change, to show it at work.
    """

    across = "pattern"

    def __init__(self, game: Game) -> None:
        self._nodes, self._secret = sorted(game.coalition), game.scheme.secret
        self._orbits, self._numbers = Orbits(game.scheme), dict[object, int]()
        is_mixed = self._secret.hide == "mix"
        self.upward = "first coefficient" if is_mixed else "first stripe"
        values = game.scheme.code.gf.order - 1 if is_mixed else game.scheme.alpha
        ignored = {"permute": ["how the stripes are numbered"], "mix": ["how each file is mixed"], None: []}
        order = ["the order of the queries"] if self._secret.order else []
        self.description = (
            f"Samples that differ only in {' and in '.join(ignored[self._secret.hide] + order)} have one pattern, and "
            f"each new pattern gets a column, up to {MOST_PATTERNS}. The secret hides nothing else, so any leak shows "
            f"as columns that fill differently. The row is the {self.upward} in the first query"
        )
        if values > REMAINDERS:
            self.description += f", counted round and round from 1 to {REMAINDERS}"
        self.description += "."

    def square(self, run: rp.Run, seed: int | None) -> Square:
        view = view_in(run, self._nodes)
        column = _number_of(self._orbits.of(view), self._numbers, MOST_PATTERNS)
        self.labels = [str(number) for number in range(1, max(REMAINDERS, len(self._numbers)) + 1)]
        _, stripe, value = next((entry for vector in view.vectors for entry in vector), (1, 1, 1))
        row = value if self._secret.hide == "mix" else stripe
        return Square(column, (row - 1) % REMAINDERS)


class Odds(Statistic):
    """Whether a view makes each of two files seem likelier than it was. It serves where a leak has too many forms."""

    def __init__(self, game: Game, tell: Tell) -> None:
        self._tell, self._pair, self._blind = tell, game.pair, Fraction(1, len(game.files))
        self.across, self.upward = (f"chance of file {game.name(file)}" for file in game.pair)
        self.description = (
            "Each sample is counted by whether its queries make a file less likely than before (↓), as likely (=) or "
            "likelier (↑)."
        )
        self.labels = ["↓", "=", "↑"]

    def square(self, run: rp.Run, seed: int | None) -> Square:
        chances = self._tell.chances(run)
        return Square(*(self._place(chances[file]) for file in self._pair))

    def _place(self, chance: Fraction) -> int:
        if chance == self._blind:
            return 1
        return 0 if chance < self._blind else 2


class Replays(Statistic):
    """Whether the queries are those that the known seed gives for the first file, and for the second."""

    def __init__(self, game: Game) -> None:
        self._game, first, second = game, game.name(1), game.name(2)
        self.across, self.upward = f"fits file {first}", f"fits file {second}"
        self.description = (
            f"Each sample is counted by whether it is just what its seed gives for file {first}, and for file {second}."
        )
        self.labels = ["no", "yes"]

    def square(self, run: rp.Run, seed: int | None) -> Square:
        fits = self._game.files_that_fit(run, seed)
        return Square(int(1 in fits), int(2 in fits))


def _number_of(seen: object, numbers: dict[object, int], most: int) -> int:
    """Each new thing gets the next number, from 0. Once there are `most`, all others share the last."""
    if seen not in numbers and len(numbers) < most:
        numbers[seen] = len(numbers)
    return numbers.get(seen, most - 1)


def _requests(run: rp.Run, node: int) -> object:
    """All that a node sees: its rows, how many come in each request, and which shared rows it is to add."""
    requests = tuple((len(layer[node]), layer[node].masks, layer[node].read) for layer in run.sent if node in layer)
    return run.queries.plain(node).tobytes(), requests


def statistic_for(game: Game) -> Statistic:
    """Where the file would show if it showed anywhere: in the leak, or else where a stripe is added to a pad."""
    secret, leak, tell = game.scheme.secret, game.report.leak_by_rank, game.tell
    if game.seed_tells:
        return _where_a_stripe_is(game) if secret.only_pads else Replays(game)
    if leak:
        return Entries(game, leak.weights, leak.reveals)
    is_disguised = bool(secret.hide or secret.order)
    if tell and (game.sees_pads or len(tell.observer.chances) > (MOST_PATTERNS if is_disguised else MOST_VIEWS)):
        return Odds(game, tell)
    is_too_hard = is_disguised and game.report.private is None  # for the audit, and so for each sample
    if secret.only_pads or game.sees_pads or is_too_hard:
        return _where_a_stripe_is(game)
    return Patterns(game) if is_disguised else WholeViews(game)


def _where_a_stripe_is(game: Game) -> Statistic:
    table = game.report.table.over(game.scheme.code, game.scheme.alpha)
    seen = [(at, cell) for at, cell in table.cells() if at[0] in game.coalition and cell]
    if not seen:
        return WholeViews(game)
    with_a_stripe = [(at, cell) for at, cell in seen if any(symbol.is_wanted for _, symbol in cell)]
    at, cell = (with_a_stripe or seen)[0]
    covers = covers_of(game.scheme, table) or {}
    covered = [stripe for _, symbol in cell for stripe in covers.get(symbol, ())]
    return Entries(game, {at: 1}, cell, min(covered, default=1))


class Tally:
    """For each of the game's pair of files: how often each square has come up, and the latest sample."""

    def __init__(self, game: Game) -> None:
        self._game, self.statistic = game, statistic_for(game)
        self.counts = {wanted: Counter[Square]() for wanted in game.pair}
        self.runs: dict[int, rp.Run] = {}
        self.seeds: dict[int, int | None] = {}
        self.latest: dict[int, Square] = {}
        self.draw()

    @property
    def samples(self) -> int:
        """How many there are for each file."""
        return self.counts[self._game.pair[0]].total()

    def draw(self) -> None:
        """Retrieve each file once more."""
        for wanted, counts in self.counts.items():
            self.runs[wanted], self.seeds[wanted] = self._game.sample(wanted)
            self.latest[wanted] = self.statistic.square(self.runs[wanted], self.seeds[wanted])
            counts[self.latest[wanted]] += 1
