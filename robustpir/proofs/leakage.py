"""Privacy and leakage of a scheme whose secret is more than pads.

The client draws a table, and then a uniform element of a group: it adds pads, permutes or mixes, and shuffles. So a
coalition's view is uniform on an orbit of that group: the set of all views that the secret can turn it into. The
scheme is private exactly when the chance of each orbit is the same for every wanted file, and it leaks
I(wanted file; orbit) bits.

Take a node that is sent a1 and b1 when a is wanted, and so b1 and a1 when b is. With a shuffle, both lie in the orbit
"a stripe of each file", which has chance 1 under either file. Without it they are two orbits, and each names the file.

Start at `leakage`, which makes an `Observer` of each coalition. `views` says what it sees, `orbits` when two views lie
in one orbit, and `distinguishers` puts a difference into words. A view's shape is all of it but the vectors.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .. import limits
from ..checks.words import named
from ..core import Cell, Outgoing, Position, Run
from ..core.privacy import check_run
from ..field import Field
from . import views
from .bare_sums import BareSum, find_bare_sum
from .distinguishers import Chances, Orbit, Sight, Words, plainest_sight
from .orbits import Budget, Kinds, TooMuchWork
from .privacy import coalitions_among
from .views import Hiding, Place, Seen, Source, View

PAD_VALUE_STEPS = 100  # what listing one value of the pads costs


Shape = tuple[Place, ...]


class Drawn(NamedTuple):
    """The layers that may be sent."""

    chance: Fraction
    layers: Sequence[Outgoing]


class PadsInTheWay(Exception):
    """Orbits may overlap, so that a difference between them proves nothing."""


class Observer:
    """One coalition. It sorts all that it may see into orbits, and knows each one's chance under each file."""

    def __init__(self, nodes: Sequence[int], seen: Seen, hiding: Hiding, budget: Budget) -> None:
        self.nodes, self.hiding, self.files = nodes, hiding, len(seen)
        self.kinds = Kinds(hiding.field, hiding.hide, budget)
        self._sources: dict[Shape, tuple[Source, ...]] = {}  # what the pads leave of each shape
        self.chances: Chances = defaultdict(lambda: defaultdict(Fraction))
        for wanted, drawn in seen.items():
            for chance, view in drawn:
                self._sources[view.places] = _pad_free(view, hiding.field, budget)
                self.chances[self._orbit(view)][wanted] += chance

    @property
    def sees_pads(self) -> bool:
        return any(len(sources) < len(shape) for shape, sources in self._sources.items())

    @property
    def learns_nothing(self) -> bool:
        return all(len(by_file) == self.files and len(set(by_file.values())) == 1 for by_file in self.chances.values())

    @property
    def bits(self) -> float:
        """I(wanted file; orbit), with every file equally likely."""
        terms = []
        for by_file in self.chances.values():
            mean = sum(by_file.values()) / self.files
            terms += [chance / self.files * math.log2(chance / mean) for chance in by_file.values()]
        return math.fsum(terms)

    @property
    def wins(self) -> Fraction:
        """The chance that the best guess is right."""
        return sum((max(by_file.values()) for by_file in self.chances.values()), Fraction()) / self.files

    def chances_of(self, run: Run) -> dict[int, Fraction]:
        """For each wanted file, the chance of the orbit in which this run's real queries lie."""
        view = views.view_in(run, self.nodes)
        if self.hiding.shuffled:
            view = view.unordered()
        self.kinds.budget = Budget()
        return self.chances.get(self._orbit(view), {}) if view.places in self._sources else {}

    def _orbit(self, view: View) -> Orbit:
        rows = views.rows_of(view, self._sources[view.places], self.hiding.field)
        return Orbit(view.places, frozenset(self.kinds.count(rows).items()))


@dataclass(frozen=True)
class Tell:
    """A witness against privacy: something that a coalition can see, whose chance depends on the wanted file."""

    observer: Observer
    sight: Sight

    @property
    def nodes(self) -> frozenset[int]:
        return frozenset(self.observer.nodes)

    @property
    def wins(self) -> Fraction:
        """The chance that `replay` is right, where every file is equally likely."""
        return self.observer.wins

    @property
    def names_files(self) -> bool:
        """If not, the scheme takes any number of files, and the chances here are for the number that was audited."""
        return self.observer.hiding.letters is not None

    @property
    def weights(self) -> Mapping[Position, int]:
        """Empty: unlike a leak through pads, this is no one combination of queries."""
        return {}

    @property
    def reveals(self) -> Cell:
        """A query, or a combination of queries, that is part of the sight."""
        return self.sight.example

    def chances(self, run: Run) -> dict[int, Fraction]:
        """For each file, the chance that it is the wanted one, given these nodes' real queries and nothing else."""
        check_run(run)
        try:
            by_file = self.observer.chances_of(run)
        except TooMuchWork:
            raise ValueError("placing this run's queries takes too many steps: raise limits.PROOF_STEPS") from None
        if not by_file:
            raise ValueError("the audited scheme never sends this run's queries: use the same scheme, files and `down`")
        total = sum(by_file.values())
        return {file: Fraction(by_file.get(file, 0)) / total for file in range(1, self.observer.files + 1)}

    def replay(self, run: Run) -> int:
        """The number of the likeliest file."""
        chances = self.chances(run)
        return max(chances, key=chances.__getitem__)

    def to_dict(self) -> dict[str, object]:
        return {
            "nodes": sorted(self.nodes),
            "weights": [],
            "reveals": str(self.reveals),
            "sight": str(self.sight),
            "wins": str(self.wins),
        }

    def __str__(self) -> str:
        return f"{named('node', self.nodes)}: {self.sight}"

    __repr__ = __str__


class Leakage(NamedTuple):
    """`private` is None if it is not proved, and `bits` is None if the worst coalition was not found."""

    private: bool | None
    bits: float | None
    tell: Tell | BareSum | None = None
    doubt: str | None = None


def leakage(
    tables: Mapping[int, Sequence[Drawn]],
    hiding: Hiding,
    n: int,
    t: int,
    coalitions: Sequence[frozenset[int]] | None = None,
) -> Leakage:
    """The worst over every t nodes, or over `coalitions`. `tables` has, for each file, those that may be drawn."""
    sent = {
        wanted: [(chance, views.requests_to_each(layers, n, wanted)) for chance, layers in drawn]
        for wanted, drawn in tables.items()
    }
    everyone = range(1, n + 1)

    def seen_by(nodes: Sequence[int]) -> Seen:
        seen: dict[int, list[tuple[Fraction, View]]] = {wanted: [] for wanted in sent}
        for wanted, drawn in sent.items():
            for chance, by_node in drawn:
                seen[wanted].append((chance, views.view_of([q for j in nodes for q in by_node[j]], hiding.field)))
        return seen

    count = math.comb(len(everyone), t) if coalitions is None else len(coalitions)
    if count > len(everyone):  # it is then quicker to ask first whether even all the nodes together can tell
        with suppress(TooMuchWork, PadsInTheWay):
            if _exact_observer(everyone, seen_by(everyone), hiding, Budget()).learns_nothing:
                return Leakage(private=True, bits=0.0)

    budget, everything = Budget(), math.log2(len(tables))
    worst: Observer | None = None
    doubt, bare = None, None
    for coalition in coalitions_among(everyone, t) if coalitions is None else coalitions:
        seen = seen_by(sorted(coalition))
        try:
            found = _exact_observer(sorted(coalition), seen, hiding, budget)
        except PadsInTheWay as reason:
            bare = bare or find_bare_sum(sorted(coalition), seen, hiding, budget)
            doubt = doubt or f"at {named('node', coalition)}, {reason}, and have too many values to list"
            continue
        except TooMuchWork:
            doubt = f"the proof takes more than {limits.PROOF_STEPS:,} steps (limits.PROOF_STEPS)"
            break
        if not found.learns_nothing and (worst is None or found.bits > worst.bits + 1e-12):
            worst = found
        if worst and worst.wins == 1:
            return Leakage(private=False, bits=everything, tell=_tell(worst))
        if worst and count > limits.NODE_SETS:
            doubt = "there are too many coalitions to find the worst"
            break
    if worst:
        return Leakage(private=False, bits=None if doubt else worst.bits, tell=_tell(worst), doubt=doubt)
    if bare:
        return Leakage(private=False, bits=None, tell=bare, doubt=doubt)
    return Leakage(private=None, bits=None, doubt=doubt) if doubt else Leakage(private=True, bits=0.0)


def _exact_observer(nodes: Sequence[int], in_order: Seen, hiding: Hiding, budget: Budget) -> Observer:
    """An observer whose verdict can be trusted either way. Different chances refute privacy only if no two orbits
    share a view, and pads can make them do so. Then each value of the pads is treated as a draw of its own.
    """
    seen = in_order
    if hiding.shuffled:
        seen = {wanted: [(p, view.unordered()) for p, view in drawn] for wanted, drawn in in_order.items()}
    in_doubt = _shapes_whose_orbits_may_overlap(seen, hiding.field, budget)
    if not in_doubt:
        return Observer(nodes, seen, hiding, budget)
    # Equal chances prove privacy even of orbits that overlap, and a shuffle can only hide more.
    unshuffled = Observer(nodes, in_order, hiding._replace(shuffled=False), budget)
    if unshuffled.learns_nothing:
        return unshuffled
    return Observer(nodes, _with_pads_listed(seen, in_doubt, hiding, budget), hiding, budget)


def _shapes_whose_orbits_may_overlap(seen: Seen, field: Field, budget: Budget) -> set[Shape]:
    """With pads, orbits are disjoint only if each query can be told from the others, and always has the same pads."""
    every_view = [view for drawn in seen.values() for _, view in drawn]
    spans: dict[Shape, set[tuple[Source, ...]]] = {view.places: set() for view in every_view if view.pads is not None}
    for view in every_view:
        if view.places in spans:
            spans[view.places].add(_pad_free(view, field, budget))
    return {shape for shape in spans if len(spans[shape]) > 1 or len(set(shape)) < len(shape)}


def _with_pads_listed(seen: Seen, shapes: set[Shape], hiding: Hiding, budget: Budget) -> Seen:
    """In views of these shapes, each value of the pads becomes a draw of its own. Only a tiny case allows it."""
    size = hiding.field, len(seen), hiding.alpha
    values = sum(views.pad_values(view, *size) for drawn in seen.values() for _, view in drawn if view.places in shapes)
    if values * PAD_VALUE_STEPS > limits.PROOF_STEPS:
        raise PadsInTheWay("pads meet a shuffled order" if hiding.shuffled else "the pads differ from table to table")
    budget.spend(values * PAD_VALUE_STEPS // 2)
    listed: dict[int, list[tuple[Fraction, View]]] = {wanted: [] for wanted in seen}
    for wanted, drawn in seen.items():
        for chance, view in drawn:
            alike = list(views.with_each_value_of_the_pads(view, *size)) if view.places in shapes else [view]
            listed[wanted] += [(chance / len(alike), each) for each in alike]
    return listed


def _pad_free(view: View, field: Field, budget: Budget) -> tuple[Source, ...]:
    if view.pads is not None:
        budget.spend(len(view.places) ** 2 * (1 + len(view.places) // 256) // 8)
    return views.pad_free_sources(view, field)


def _tell(observer: Observer) -> Tell:
    hiding, shapes = observer.hiding, {orbit.shape for orbit in observer.chances}
    words = Words(observer.nodes, shapes, observer.kinds.examples, hiding.hide, hiding.letters, observer.sees_pads)
    return Tell(observer, plainest_sight(observer.chances, observer.files, words))
