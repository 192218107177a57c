"""How likely each pattern of silence is, when nodes fail on their own and racks fail as one."""

import random
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..checks import node_set, non_negative, numbered
from .schedules import Pattern

Chances = float | Iterable[float] | Mapping[int, float]
"""One chance for all, or one for each: in order, or by number."""
Floats = NDArray[np.float64]


class Total:
    """The sum of independent counts. Entry i of a part is the chance that it counts i."""

    def __init__(self, parts: Sequence[Floats]) -> None:
        self.parts = parts
        self.after = [np.ones(1)]  # for each part, the sum of all that follow it
        for part in reversed(parts):
            self.after.append(np.convolve(part, self.after[-1]))
        self.chances = self.after.pop()
        self.after.reverse()

    def ways(self, place: int, left: int) -> dict[int, float]:
        """What the part at that place can count, if it and those after it come to `left`; and how likely each is."""
        part, rest = self.parts[place], self.after[place]
        counts = range(max(0, left - len(rest) + 1), min(left + 1, len(part)))
        weights = {count: float(part[count] * rest[left - count]) for count in counts}
        return {count: weight for count, weight in weights.items() if weight}

    def split(self, total: int, rng: random.Random) -> list[int]:
        """Draw each part's count, given their sum."""
        counts = []
        for place in range(len(self.parts)):
            ways = self.ways(place, total)
            most = max(ways.values())
            counts += rng.choices(list(ways), [weight / most for weight in ways.values()])
            total -= counts[-1]
        return counts


class Rack:
    """Nodes that are all silent with chance `failure`. Otherwise each is silent with its own chance in `p`."""

    def __init__(self, p: Mapping[int, float], failure: float) -> None:
        self.nodes, self.failure, self._p = sorted(p), failure, p
        self._alone = Total([np.array([1 - p[node], p[node]]) for node in self.nodes])
        self.sizes = (1 - failure) * self._alone.chances  # the chance of each number of silent nodes
        self.sizes[-1] += failure

    def chances(self, silent: NDArray[np.bool_]) -> Floats:
        here = silent[:, [node - 1 for node in self.nodes]]
        p = np.array([self._p[node] for node in self.nodes])
        found: Floats = (1 - self.failure) * np.where(here, p, 1 - p).prod(axis=1) + self.failure * here.all(axis=1)
        return found

    def counts(self) -> Floats:
        """For each size, how many of its patterns can happen."""
        counts = Total([(part > 0).astype(float) for part in self._alone.parts]).chances
        counts[-1] = 1
        return np.where(self.sizes > 0, counts, 0)

    def patterns(self, size: int) -> Iterator[Pattern]:
        if size == len(self.nodes):
            yield frozenset(self.nodes)
            return
        certain = frozenset(node for node in self.nodes if self._p[node] == 1)
        possible = [node for node in self.nodes if 0 < self._p[node] < 1]
        for others in combinations(possible, size - len(certain)):
            yield certain.union(others)

    def draw(self, size: int, rng: random.Random) -> list[int]:
        if size == len(self.nodes):
            return self.nodes
        return [node for node, silent in zip(self.nodes, self._alone.split(size, rng), strict=True) if silent]


class Risk:
    """Each of n nodes is silent with chance `p`, and each of `racks` with chance `rack_failure`, all independently.

    >>> risk = Risk(3, 0.5, racks=[{1, 2}], rack_failure=0.5)
    >>> risk.sizes.tolist(), risk.chances(as_matrix([frozenset({1, 2})], 3)).tolist()
    ([0.0625, 0.1875, 0.4375, 0.3125], [0.3125])
    """

    def __init__(
        self, n: int, p: Chances, racks: Iterable[Iterable[int]] | None = None, rack_failure: Chances | None = None
    ) -> None:
        self.n, self.racks = n, racks_of(racks, n)
        if self.racks and rack_failure is None:
            raise ValueError("racks need their chance of failing: give it too, such as rack_failure=0.001")
        if not self.racks and rack_failure is not None and any(_chances("rack_failure", rack_failure, "rack", 1)):
            raise ValueError("rack_failure needs racks: give them too, such as racks=[{1, 2}, {3, 4}]")
        self.p = _chances("p", p, "node", n)
        self.rack_failure = _chances(
            "rack_failure", 0 if rack_failure is None else rack_failure, "rack", len(self.racks)
        )
        loose = frozenset(range(1, n + 1)).difference(*self.racks)  # as a rack that never fails
        pairs = zip([*self.racks, loose], [*self.rack_failure, 0.0], strict=True)
        self._racks = [Rack({node: self.p[node - 1] for node in nodes}, failure) for nodes, failure in pairs if nodes]
        self._total = Total([rack.sizes for rack in self._racks])
        self.sizes = self._total.chances  # the chance of each number of silent nodes

    @cached_property
    def counts(self) -> Floats:
        """For each size, how many patterns can happen."""
        return Total([rack.counts() for rack in self._racks]).chances

    def chances(self, silent: NDArray[np.bool_]) -> Floats:
        """For each pattern, given `as_matrix`: that exactly its nodes are silent."""
        found: Floats = np.prod([rack.chances(silent) for rack in self._racks], axis=0)
        return found

    def patterns(self, size: int) -> list[Pattern]:
        """All of that size that can happen."""
        begun: list[Pattern] = [frozenset()]
        for place, rack in enumerate(self._racks):
            begun = [
                earlier | here
                for earlier in begun
                for count in self._total.ways(place, size - len(earlier))
                for here in rack.patterns(count)
            ]
        return begun

    def draw(self, size: int, rng: random.Random) -> Pattern:
        """A pattern by its chance, given that it has that size."""
        counts = self._total.split(size, rng)
        return frozenset().union(*(rack.draw(count, rng) for rack, count in zip(self._racks, counts, strict=True)))


def as_matrix(patterns: Sequence[Pattern], n: int) -> NDArray[np.bool_]:
    """A row for each pattern and a column for each node, true where it is silent."""
    silent = np.zeros((len(patterns), n), bool)
    for row, down in zip(silent, patterns, strict=True):
        row[[node - 1 for node in down]] = True
    return silent


def racks_of(racks: Any, n: int) -> tuple[Pattern, ...]:
    if racks is None:
        return ()
    if isinstance(racks, str | bytes | Mapping) or not isinstance(racks, Iterable):
        raise TypeError(
            f"racks must be a list of sets of nodes, such as [{{1, 2}}, {{3, 4}}], not {reprlib.repr(racks)}"
        )
    found = tuple(node_set("each rack", rack, n) for rack in racks)
    placed: set[int] = set()
    for number, rack in enumerate(found, 1):
        if not rack:
            raise ValueError(f"rack {number} has no nodes: leave it out")
        if rack & placed:
            raise ValueError(f"node {min(rack & placed)} is in two racks: put each node in one at most")
        placed |= rack
    return found


def _chances(name: str, given: Any, kind: str, count: int) -> tuple[float, ...]:
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if isinstance(given, str | bytes | set | frozenset) or not isinstance(given, Iterable):
        return (one_chance(name, given),) * count
    if isinstance(given, Mapping):
        given = [chance for _, chance in sorted((numbered(kind, key, count), given[key]) for key in given)]
    chances = tuple(one_chance(name, chance) for chance in given)
    if len(chances) != count:
        raise ValueError(f"{name} must be one chance, or one for each {kind}: give {count}, not {len(chances)}")
    return chances


def one_chance(name: str, value: Any) -> float:
    if non_negative(name, value) > 1:
        raise ValueError(f"{name} is a chance, from 0 to 1, not {value}: for 5%, write 0.05")
    return float(value)
