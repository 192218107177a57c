"""The chance of a private retrieval, when nodes fall silent at random.

Patterns are taken by size, and each size's chance is exact. A size is listed if it can be, and sampled if not, so the
rare large patterns that cause the failures are looked at however rare they are.

A planner may do anything, so no pattern's verdict is inferred from another's. The only shortcut is that no answers can
give a file which the live nodes do not hold.
"""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import whole
from ..checks.waiting import progress_bar
from ..core import Scheme
from ..display import markup
from .batches import check_executor, results
from .failure_model import Chances, Floats, Risk, as_matrix
from .schedules import Pattern
from .structure import survival_test
from .sweep import ALL_UP_TO, Auditor

DEFAULT_SAMPLE = 2_000
DOUBT = 0.05  # the most chance that an interval misses


@dataclass(frozen=True, repr=False)
class Availability:
    """`success` is the chance that a retrieval decodes and is proved private, and `cpop` its mean cost when it does.
    `survives` is the chance that the live nodes hold the data at all. `failure` and `loss` are the opposites of the
    two, and keep their digits where 1 − x would not.

    Unless it is `exact`, `interval` holds the true `success` with a chance of 95% or more.
    """

    success: float
    cpop: float | None
    survives: float
    exact: bool
    interval: tuple[float, float]
    failure: float
    loss: float
    census: "Census" = field(compare=False)

    def at(
        self, p: Chances, racks: Iterable[Iterable[int]] | None = None, rack_failure: Chances | None = None
    ) -> "Availability":
        """The same scheme under other chances. No pattern is audited twice, so after an exact result it is instant."""
        return self.census.availability(Risk(self.census.n, p, racks, rack_failure))

    def _lines(self) -> list[str]:
        cost = "" if self.cpop is None else f", at a mean cPoP of {self.cpop:.4g}"
        lines = [
            f"A private retrieval succeeds with chance {_near_one(self.success, self.failure)}{cost}.",
            f"The data survives with chance {_near_one(self.survives, self.loss)}.",
        ]
        if self.exact:
            return [*lines, "Both are exact, for nodes that are silent from the start."]
        low, high = (_near_one(end, 1 - end) for end in self.interval)
        return [*lines, f"Both are estimates. With 95% confidence, the first is between {low} and {high}."]

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def _repr_html_(self) -> str:
        return markup.standalone(*(markup.tag("p", line) for line in self._lines()))


def availability(
    scheme: Scheme,
    p: Chances,
    racks: Iterable[Iterable[int]] | None = None,
    rack_failure: Chances | None = None,
    *,
    executor: Executor | None = None,
    sample: int | None = None,
    seed: int = 0,
    t: int | None = None,
    liars: int | None = None,
    files: int | None = None,
    progress: bool = True,
) -> Availability:
    """The chance of a private retrieval, if each node is silent from the start with chance `p`.

    Each of `racks`, a set of nodes, also falls silent as one, with chance `rack_failure`. Either chance is one number,
    or one for each node or rack.

    It is exact if there are at most 10,000 patterns of up to n − k nodes. Past that it is a seeded estimate from about
    2,000 of them. `sample` sets both numbers.

    >>> import robustpir as rp
    >>> found = availability(rp.example(2), 0.1)
    >>> found
    A private retrieval succeeds with chance 0.99144, at a mean cPoP of 1.875.
    The data survives with chance 0.99954.
    Both are exact, for nodes that are silent from the start.
    >>> round(found.at(0.1, racks=[{1, 2, 3}, {4, 5}], rack_failure=0.01).success, 4)
    0.9789
    """
    check_executor(executor)
    census = Census(Auditor(scheme, t, liars, files), sample, seed)
    return census.availability(Risk(census.n, p, racks, rack_failure), executor, progress)


class Stratum(NamedTuple):
    """Patterns of one size: all that can happen if it is `listed`, or else independent draws."""

    size: int
    patterns: Sequence[Pattern]
    listed: bool


class Outcomes(NamedTuple):
    """An entry for each pattern of a stratum."""

    silent: NDArray[np.bool_]
    survives: NDArray[np.bool_]
    succeeds: NDArray[np.bool_]
    cpop: Floats


class Census:
    """What is known of a scheme's patterns. It does not depend on how likely they are, so it serves every `Risk`."""

    def __init__(self, auditor: Auditor, sample: int | None = None, seed: int = 0) -> None:
        self.auditor, code = auditor, auditor.scheme.code
        self.n, self._k = code.n, code.k
        self._sample, self._seed = None if sample is None else whole("sample", sample, 1), whole("seed", seed)
        self._test = survival_test(code)
        self.costs: dict[Pattern, Fraction | None] = {}  # of those audited; None where it is no success
        self._survives: dict[Pattern, bool] = {}
        self._whole_sizes: dict[int, Outcomes] = {}

    @property
    def is_complete(self) -> bool:
        """Whether any risk can now be weighed exactly, with no further audit."""
        return len(self._whole_sizes) == self.n - self._k + 1

    def survives(self, down: Pattern) -> bool:
        """Whether the other nodes hold the data."""
        if down not in self._survives:
            self._survives[down] = self._test(down)
        return self._survives[down]

    def availability(self, risk: Risk, executor: Executor | None = None, progress: bool = True) -> Availability:
        with progress_bar("Availability", unit="pattern", shown=progress) as bar:
            strata = list(self.strata(risk))
            met = dict.fromkeys(down for stratum in strata for down in stratum.patterns)
            new = [down for down in met if down not in self.costs and self.survives(down)]
            bar.total = len(new)
            with closing(results(self.auditor.row, new, len(new), executor)) as rows:
                for row in bar.counting(rows):
                    self.costs[row.down] = row.cpop if row.passed else None
        return self.weigh(risk, strata)

    def strata(self, risk: Risk) -> Iterator[Stratum]:
        """The patterns to look at. Past n − k silent nodes the data is always lost, and there is no need."""
        sizes = [size for size in range(self.n - self._k + 1) if risk.sizes[size]]
        yield from (Stratum(size, [], listed=True) for size in sizes if size in self._whole_sizes)
        counts = {size: float(risk.counts[size]) for size in sizes if size not in self._whole_sizes}
        room = self._sample or (ALL_UP_TO if sum(counts.values()) <= ALL_UP_TO else DEFAULT_SAMPLE)
        for size, share in sorted(_shares(counts, risk.sizes, room).items()):
            if share >= counts[size]:
                yield Stratum(size, risk.patterns(size), listed=True)
            else:
                rng = random.Random(f"{self._seed} {size}")  # its own, so that another p meets the same patterns
                yield Stratum(size, [risk.draw(size, rng) for _ in range(share)], listed=False)

    def weigh(self, risk: Risk, strata: Sequence[Stratum]) -> Availability:
        """Every pattern of the strata that the data survives must have its cost by now."""
        failure = loss = float(risk.sizes[self.n - self._k + 1 :].sum())
        success = survives = cost = below = above = 0.0
        draws = sum(len(stratum.patterns) for stratum in strata if not stratum.listed)
        for stratum in strata:
            found = self._outcomes(stratum)
            count, chance = len(found.silent), float(risk.sizes[stratum.size])
            weights = risk.chances(found.silent) if stratum.listed else np.full(count, chance / count)
            success += float(weights @ found.succeeds)
            failure += float(weights @ ~found.succeeds)
            survives += float(weights @ found.survives)
            loss += float(weights @ ~found.survives)
            cost += float(weights @ found.cpop)
            if not stratum.listed:
                seen, doubt = float(found.succeeds.mean()), DOUBT / 2 * count / draws
                below += chance * margin(1 - seen, count, doubt)
                above += chance * margin(seen, count, doubt)
        cpop = cost / success if success else None
        success, survives = _tidied(success, failure), _tidied(survives, loss)
        interval = max(0.0, success - below), min(1.0, success + above)
        return Availability(success, cpop, survives, not draws, interval, min(1.0, failure), min(1.0, loss), self)

    def _outcomes(self, stratum: Stratum) -> Outcomes:
        if stratum.listed and stratum.size in self._whole_sizes:
            return self._whole_sizes[stratum.size]
        costs = [self.costs[down] if self.survives(down) else None for down in stratum.patterns]
        found = Outcomes(
            silent=as_matrix(stratum.patterns, self.n),
            survives=np.array([self.survives(down) for down in stratum.patterns], bool),
            succeeds=np.array([cost is not None for cost in costs], bool),
            cpop=np.array([float(cost or 0) for cost in costs]),
        )
        if stratum.listed and len(stratum.patterns) == math.comb(self.n, stratum.size):
            self._whole_sizes[stratum.size] = found
        return found


def _shares(counts: dict[int, float], chances: Floats, room: int) -> dict[int, int]:
    """How many patterns of each size to look at.

    Going by the square root of a size's chance narrows the interval most where no failure is seen. A quarter of the
    room is shared evenly, to find where the failures begin.
    """
    if sum(counts.values()) <= room:
        return {size: round(count) for size, count in counts.items()}
    roots = sum(math.sqrt(chances[size]) for size in counts)
    claims = {size: 3 * math.sqrt(chances[size]) / roots + 1 / len(counts) for size in counts}
    shares = {}
    for size in sorted(counts, key=lambda size: counts[size] / claims[size]):
        share = max(1, round(room * claims[size] / sum(claims.values())))
        if counts[size] <= max(share, min(2 * share, room / 2)):  # a list leaves no doubt, so it is worth a little more
            share = round(counts[size])
        shares[size], room = share, room - share
        del claims[size]
    return shares


def margin(seen: float, draws: int, doubt: float) -> float:
    """How far a chance may lie above the share of draws in which it was seen, by Chernoff's bound."""
    low, high = seen, 1.0
    while high - low > 1e-12:
        middle = (low + high) / 2
        divergence = sum(a * math.log(a / b) for a, b in ((seen, middle), (1 - seen, 1 - middle)) if a)
        if draws * divergence < -math.log(doubt):
            low = middle
        else:
            high = middle
    return high - seen


def _tidied(chance: float, opposite: float) -> float:
    """The smaller of two sums has the less rounding in it."""
    return chance if chance < opposite else 1 - opposite


def _near_one(chance: float, opposite: float) -> str:
    if 0 < opposite < 1e-4:
        return f"1 − {opposite:.3g}"
    return f"{chance:.6g}"
