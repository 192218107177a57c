"""A leak that a shuffle cannot hide, where the pads have too many values to list.

Suppose that the pads cancel in a weighted sum of some queries, and that the sum touches only a few files. The nodes can
try every choice of queries, and note which files such a sum touches. A sum in which a pad is left touches all the
files, except with a chance that we can bound. So if what the nodes note differs between two wanted files by more than
twice that bound, the scheme is not private. This test can refute privacy, but it never proves it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np

from ..checks.words import counted, named
from ..core import Cell, Position, Run
from ..core.privacy import check_run
from ..field import Field, matmul
from . import views
from .distinguishers import Words
from .orbits import Budget, TooMuchWork
from .views import Hiding, Row, Seen, Source, View

SUMS_TRIED = 20
Noted = frozenset[frozenset[int]]
"""The files that each such sum touches."""


@dataclass(frozen=True)
class BareSum:
    """A witness against privacy: a sum of queries without a pad, which the nodes find by trying."""

    nodes: frozenset[int]
    source: Source
    most_files: int
    reveals: Cell
    hiding: Hiding
    chances: Mapping[int, Mapping[Noted, Fraction]]  # for each wanted file

    @property
    def weights(self) -> Mapping[Position, int]:
        """Empty, for the queries have no fixed place."""
        return {}

    def replay(self, run: Run) -> int:
        """The number of the likeliest file, from the real queries of these nodes alone."""
        check_run(run)
        view = views.view_in(run, sorted(self.nodes))
        view = view.unordered() if self.hiding.shuffled else view
        noted = _noted(view, self.source, self.most_files, self.hiding.field)
        return max(self.chances, key=lambda wanted: self.chances[wanted].get(noted, 0))

    def to_dict(self) -> dict[str, object]:
        return {"nodes": sorted(self.nodes), "weights": [], "reveals": str(self.reveals), "sight": str(self)}

    def __str__(self) -> str:
        what = "one query" if len(self.source) == 1 else f"a sum of {counted(len(self.source), 'query', 'queries')}"
        return (
            f"{named('node', self.nodes)}: {what} has no pad, as in {self.reveals}. "
            "It can be found in any order of the queries, and the files that it touches depend on the wanted file"
        )

    __repr__ = __str__


def find_bare_sum(nodes: Sequence[int], seen: Seen, hiding: Hiding, budget: Budget) -> BareSum | None:
    field, files = hiding.field, len(seen)
    candidates: dict[tuple[Source, int], Row] = {}
    for _, view in seen[1]:
        for row in views.rows_of(view, views.pad_free_sources(view, field), field):
            source = tuple((place._replace(row=0) if hiding.shuffled else place, w) for place, w in row.source)
            touched = len({entry.file for entry in row.vector})
            if 0 < touched < files:
                candidates.setdefault((source, touched), row)
    if hiding.shuffled:
        seen = {wanted: [(chance, view.unordered()) for chance, view in drawn] for wanted, drawn in seen.items()}

    with suppress(TooMuchWork):
        for source, touched in sorted(candidates, key=lambda candidate: len(candidate[0]))[:SUMS_TRIED]:
            tries = [math.prod(view.places.count(place) for place, _ in source) for _, view in _all(seen)]
            budget.spend(8 * len(source) * sum(tries))
            # A uniform vector is zero on all but `touched` files with at most this chance. Past 64 zeros it is tiny.
            by_chance = Fraction(math.comb(files, touched), field.order ** min(hiding.alpha * (files - touched), 64))
            chances = {wanted: _chances(drawn, source, touched, field) for wanted, drawn in seen.items()}
            if max(_distance(chances[1], other) for other in chances.values()) > 2 * max(tries) * by_chance:
                words = Words(nodes, [], [], hiding.hide, hiding.letters, has_pads=True)
                example = words.cell(candidates[source, touched].vector)
                return BareSum(frozenset(nodes), source, touched, example, hiding, chances)
    return None


def _all(seen: Seen) -> Iterator[tuple[Fraction, View]]:
    return (each for drawn in seen.values() for each in drawn)


def _chances(drawn: Sequence[tuple[Fraction, View]], source: Source, most: int, field: Field) -> dict[Noted, Fraction]:
    chances: dict[Noted, Fraction] = {}
    for chance, view in drawn:
        noted = _noted(view, source, most, field)
        chances[noted] = chances.get(noted, 0) + chance
    return chances


def _distance(ours: Mapping[Noted, Fraction], theirs: Mapping[Noted, Fraction]) -> Fraction:
    return sum((max(chance - theirs.get(noted, 0), Fraction()) for noted, chance in ours.items()), Fraction())


def _noted(view: View, source: Source, most_files: int, field: Field) -> Noted:
    noted, weights = set(), [weight for _, weight in source]
    choices = [[row for row, found in enumerate(view.places) if found == place] for place, _ in source]
    for rows in product(*choices):
        if len(set(rows)) < len(rows):
            continue
        if view.pads is not None and matmul(field, np.array([weights], field.dtype), view.pads[list(rows)]).any():
            continue
        total = views.weighted_sum([view.vectors[row] for row in rows], weights, field)
        touched = frozenset(entry.file for entry in total)
        if len(touched) <= most_files:
            noted.add(touched)
    return frozenset(noted)
