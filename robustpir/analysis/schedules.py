"""When nodes stop. A pattern says which nodes are silent, and a schedule also says from which layer.

A client learns of a silence only by asking. So a node that stops while it is not asked is, to the client, a node that
stops in the next layer that does ask it, and only that second schedule is listed.
"""

import math
import random
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import combinations
from typing import NamedTuple

from ..checks.words import named
from ..core import Progress, Scheme
from .report import Report

Pattern = frozenset[int]


class Stop(NamedTuple):
    """A node that answers nothing from this layer on."""

    layer: int
    node: int


Schedule = tuple[Stop, ...]
"""Its stops, in order."""


def in_words(silent_from: Mapping[int, int]) -> str:
    """As it follows "with".

    >>> in_words({1: 1, 4: 1}), in_words({1: 1, 3: 2})
    ('nodes 1 and 4 silent', 'node 1 silent from Layer 1, then node 3 from Layer 2')
    """
    layers = sorted(set(silent_from.values()))
    if layers in ([], [1]):
        return f"{named('node', silent_from)} silent"
    steps: list[str] = []
    for layer in layers:
        nodes = named("node", [node for node in silent_from if silent_from[node] == layer])
        steps.append(f"{nodes} from Layer {layer}" if steps else f"{nodes} silent from Layer {layer}")
    return ", then ".join(steps)


def smallest_first(silent_from: Mapping[int, int]) -> tuple[int, list[int], list[tuple[int, int]]]:
    """A key to sort by: the fewest nodes, then the earliest layers, then the lowest numbers."""
    return len(silent_from), sorted(silent_from.values(), reverse=True), sorted(silent_from.items())


def spread_patterns(n: int, up_to: int, count: int, rng: random.Random) -> Iterator[Pattern]:
    """`count` patterns, shared evenly among the sizes; a size with fewer than its share passes the rest on."""
    shares = {}
    for left, size in zip(range(up_to + 1, 0, -1), sorted(range(up_to + 1), key=partial(math.comb, n)), strict=True):
        shares[size] = min(math.comb(n, size), -(-count // left))
        count -= shares[size]
    for size, share in sorted(shares.items()):
        if share == math.comb(n, size):
            yield from map(frozenset, combinations(range(1, n + 1), size))
            continue
        chosen: dict[Pattern, None] = {}
        while len(chosen) < share:
            chosen[frozenset(rng.sample(range(1, n + 1), size))] = None
        yield from chosen


def further_stops(scheme: Scheme, report: Report) -> set[Stop]:
    """Where one more node could stop, no earlier than the last did: in any layer that asks it, in any draw."""
    stops: set[Stop] = set()
    if report.method == "sample":  # a draw that was not seen may ask anyone
        layers, nodes = range(1, report.progress.layers + 1), range(1, scheme.code.n + 1)
        stops.update(Stop(layer, node) for layer in layers for node in nodes)
    else:
        for progress in _every_progress(scheme, report):
            stops.update(_asked(progress))
    last = max(report.silent_from.values(), default=1)
    return {stop for stop in stops if stop.layer >= last and stop.node not in report.silent_from}


def _every_progress(scheme: Scheme, report: Report) -> Iterator[Progress]:
    if scheme.secret.only_pads:
        yield report.progress
        return
    files = report.files or scheme.secret.m or 2
    for wanted in range(1, files + 1):
        for _, plan in scheme.secret.outcomes(scheme.plan, files, wanted):
            yield scheme.rehearse(plan, report.silent_from)[0]


def _asked(progress: Progress) -> Iterator[Stop]:
    for layer, (heard, cut) in enumerate(zip(progress.heard, progress.cut, strict=True), 1):
        if heard or cut:  # otherwise it was sent ahead, and never read
            unanswered = {node for node, _ in progress.lost_in(layer)}
            yield from (Stop(layer, node) for node in heard | unanswered)


class Tree:
    """The schedules of at most `up_to` stops. It grows as it is walked, for only an audit shows what can follow."""

    def __init__(self, up_to: int) -> None:
        self.up_to = up_to
        self._known: set[Schedule] = {()}
        self._waiting: list[set[Schedule]] = [{()}, *(set() for _ in range(up_to))]  # for each number of stops

    def __len__(self) -> int:
        return len(self._known)

    @property
    def is_grown(self) -> bool:
        """Whether every schedule is known, even if the longest are still to be visited."""
        return not any(self._waiting[:-1])

    def pick(self, size: int, most: int, rng: random.Random) -> list[Schedule]:
        """The schedules of that size that are still to be visited, or `most` of them at random."""
        waiting = sorted(self._waiting[size])
        return waiting if len(waiting) <= most else rng.sample(waiting, most)

    def visit(self, schedule: Schedule, further: Iterable[Stop]) -> None:
        for stop in further:
            longer = tuple(sorted([*schedule, stop]))
            if longer not in self._known:
                self._known.add(longer)
                self._waiting[len(longer)].add(longer)
        self._waiting[len(schedule)].remove(schedule)
