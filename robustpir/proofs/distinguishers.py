"""Saying in words what gives a file away: the smallest thing in view whose chance depends on the wanted file."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..checks.words import counted
from ..core import Cell, Symbol, Term
from .views import Hide, Place, Row, Source, Vector

MOST_ROWS = 6
MOST_TERMS = 8


class Orbit(NamedTuple):
    shape: tuple[Place, ...]  # not being asked is part of a view too
    kinds: frozenset[tuple[int, int]]  # how many pieces there are of each kind


Chances = dict[Orbit, dict[int, Fraction]]
"""For each orbit, its chance under each wanted file that can lead to it."""


class Event(NamedTuple):
    """Something that holds of some orbits: it has this shape, if one is given, and just so many of these pieces."""

    shape: tuple[Place, ...] | None
    kinds: tuple[tuple[int, int], ...]


class Sight(NamedTuple):
    what: str
    example: Cell
    likely: tuple[str, Fraction]  # the file under which it is likeliest, and its chance then
    unlikely: tuple[str, Fraction]

    def __str__(self) -> str:
        (file, chance), (other, less) = self.likely, self.unlikely
        often = "always happens" if chance == 1 else f"has chance {chance}"
        seldom = "never" if less == 0 else f"chance {less}" if chance < 1 else f"has chance {less}"
        if less == 0 and chance < 1:
            seldom = "never happens"
        return f"{self.what}. That {often} when file {file} is wanted, but {seldom} when file {other} is"


def plainest_sight(chances: Chances, files: int, words: "Words") -> Sight:
    """Some orbit's chance must depend on the file."""
    # In a view of another shape, a pad may by chance look like any piece. So there a piece tells only with its shape.
    needs_shape = words.has_pads and len({orbit.shape for orbit in chances}) > 1
    examples = words.examples
    totals: dict[Event, dict[int, Fraction]] = defaultdict(lambda: dict.fromkeys(range(1, files + 1), Fraction()))
    for orbit, by_file in chances.items():
        for event in _events(orbit, needs_shape):
            for wanted, chance in by_file.items():
                totals[event][wanted] += chance

    def plainness(event: Event) -> tuple[int, Fraction, int]:
        rows = [row for kind, _ in event.kinds for row in examples[kind]]
        spread = max(totals[event].values()) - min(totals[event].values())
        return len(rows), -spread, sum(len(row.vector) for row in rows)

    event = min((event for event, by_file in totals.items() if len(set(by_file.values())) > 1), key=plainness)
    by_file = totals[event]
    likely, unlikely = max(by_file, key=by_file.__getitem__), min(by_file, key=by_file.__getitem__)
    example = words.cell(examples[event.kinds[0][0]][0].vector) if event.kinds else Cell()
    return Sight(
        words.event(event), example, (words.file(likely), by_file[likely]), (words.file(unlikely), by_file[unlikely])
    )


def _events(orbit: Orbit, needs_shape: bool) -> Iterator[Event]:
    yield Event(orbit.shape, ())
    for kind in sorted(orbit.kinds):
        yield Event(orbit.shape if needs_shape else None, (kind,))
    if len(orbit.kinds) > 1 or (orbit.kinds and not needs_shape):  # or else it has just been given
        yield Event(orbit.shape, tuple(sorted(orbit.kinds)))


class Words:
    """For one coalition, whose views have these `shapes`. `examples` has the rows of one piece of each kind.

    What is said of one view must be false of the others. So where some have shared rows, a later request or a query
    that is never read, it is also said of those that have not.
    """

    def __init__(
        self,
        nodes: Sequence[int],
        shapes: Collection[tuple[Place, ...]],
        examples: Sequence[list[Row]],
        hide: Hide,
        letters: str | None,
        has_pads: bool,
    ) -> None:
        self.examples, self.has_pads = examples, has_pads
        self._nodes, self._hide, self._letters = nodes, hide, letters
        places = {place for shape in shapes for place in shape}
        self._has_masks = any(place.mask for place in places)
        self._has_requests = any(place.request > 1 for place in places)
        self._has_held = any(place.held for place in places)

    def file(self, number: int) -> str:
        return self._letters[number - 1] if self._letters else str(number)

    def cell(self, vector: Vector) -> Cell:
        if self._letters:
            return Cell(Term(value, Symbol(self.file(file), s, role="stripe")) for file, s, value in vector)
        return Cell(Term(value, Symbol("e", stripe, file)) for file, stripe, value in vector)

    def event(self, event: Event) -> str:
        if not event.kinds:
            return self._shape(event.shape or ())
        said = [self._piece(self.examples[kind], count) for kind, count in event.kinds[:MOST_ROWS]]
        text = "; ".join(said)
        if len(event.kinds) > MOST_ROWS:
            text += "; and so on for the whole view"
        elif event.shape is not None:
            text += f"; and in all, {self._shape(event.shape)}"
        others = "query that is free of pads" if self.has_pads else "query"
        if self._hide == "permute":
            text += f" (under any names for the stripes, which stand in no other {others})"
        elif self._hide == "mix":
            others = "queries that are free of pads" if self.has_pads else "queries"
            text += f" (under any mixing of each file, and independent of the other {others})"
        return text

    def _shape(self, shape: tuple[Place, ...]) -> str:
        if not shape:
            return "nothing is sent"
        text = " and ".join(self._requests(node, [p for p in shape if p.node == node]) for node in self._nodes)
        masks = [f"{_mask(place)} in {self._position(place)}" for place in shape if place.mask]
        if len(masks) > MOST_ROWS:
            return f"{text}, with the shared rows {', '.join(masks[:MOST_ROWS])} and so on"
        if masks:
            return f"{text}, with no shared row but {', '.join(masks)}"
        return f"{text}, with no shared row" if self._has_masks else text

    def _requests(self, node: int, places: list[Place]) -> str:
        if not places:
            return f"node {node} is sent nothing"
        sizes = Counter(place.request for place in places).values()
        text = f"node {node} is sent {', then '.join(counted(size, 'query', 'queries') for size in sizes)}"
        if self._has_held:
            return f"{text}, and asked for {counted(sum(not place.held for place in places), 'answer')}"
        return f"{text}, and no more" if self._has_requests else text

    def _piece(self, rows: list[Row], count: int) -> str:
        is_shuffled = rows[0].source[0][0].row == 0
        said = []
        for source, vector in sorted(rows)[:MOST_ROWS]:
            written = str(self.cell(vector[:MOST_TERMS])) or "0"
            if len(vector) > MOST_TERMS:
                written += "+…"
            said.append(f"{self._source(source)} is {written}")
        if len(rows) > MOST_ROWS:
            said.append(f"{len(rows) - MOST_ROWS} more are linked to these")
        text = " and ".join(said)
        return f"{text}, exactly {'once' if count == 1 else f'{count} times'}" if is_shuffled else text

    def _source(self, source: Source) -> str:
        return " + ".join(self._query(p) if weight == 1 else f"{weight}·{self._query(p)}" for p, weight in source)

    def _query(self, place: Place) -> str:
        text = self._position(place)
        if self._has_masks:
            text += f" with {_mask(place) or 'no shared row'}"
        if self._has_held:
            text += " (which is never read)" if place.held else " (which is read)"
        return text

    def _position(self, place: Place) -> str:
        text = f"query {place.row} of node {place.node}" if place.row else f"a query of node {place.node}"
        return f"{text} in its request {place.request}" if self._has_requests else text


def _mask(place: Place) -> str:
    return "+".join(name if coefficient == 1 else f"{coefficient}{name}" for name, coefficient in place.mask)
