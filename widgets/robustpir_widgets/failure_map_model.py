"""All that a failure map shows of one scheme, worked out in small steps so that a page can be drawn between them."""

import math
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import robustpir as rp
from robustpir.toolkit import Auditor, Availability, Census, Pattern, Risk, Sweep, Sweeper, SweepRow, counted, structure

MOST_LISTED, MOST_SAMPLED, LEAST_SAMPLED = 2_000, 200, 4  # patterns of one size
CELLS = 2_000_000  # in the tables of one size


class Task:
    """Work that can be put down and taken up again. After an interrupt it starts afresh."""

    def __init__(self, steps: Callable[[], Iterator[None]]) -> None:
        self._begin, self._steps, self.done = steps, steps(), False

    def advance(self, until: float = math.inf) -> None:
        """Take steps until `time.perf_counter` reaches that time, and at least one."""
        try:
            for _ in self._steps:
                if time.perf_counter() >= until:
                    return
        except BaseException:
            self._steps = self._begin()
            raise
        self.done = True


class Surprise(NamedTuple):
    """Patterns of one size, with what they cost, and what they would have if they had been known in advance."""

    size: int
    cpop: Fraction
    if_known: Fraction
    patterns: list[Pattern]


class Survey:
    """Each task fills in some of the attributes. A pattern whose audit raises an error is no success.

    >>> survey = Survey(rp.example(2))
    >>> survey.listing.advance()
    >>> [(kind.label, len(kind.patterns)) for kind in survey.kinds()]
    [('cPoP 5/3', 1), ('cPoP 2', 5), ('cPoP 3', 10), ('✗ no retrieval', 10)]
    """

    def __init__(self, subject: rp.Scheme | Auditor) -> None:
        self._auditor = subject if isinstance(subject, Auditor) else Auditor(subject, liars=0)
        self.scheme, self.n = self._auditor.scheme, self._auditor.scheme.code.n
        self._room = _affordable(self.scheme)
        self.census = Census(self._auditor, None if self._room == MOST_LISTED else 4 * self._room)

        self.listing = Task(self._list)
        self.rows: dict[Pattern, SweepRow] = {}
        self.errors: dict[Pattern, str] = {}
        self._kinds: list[structure.Kind] = []

        self.timing = Task(self._time)
        self.schedules = Sweep()
        self.late_error = ""

        self.foreseeing = Task(self._foresee)  # once the listing is done
        self._if_known: dict[Pattern, Fraction | None] = {}

    def kinds(self) -> list[structure.Kind]:
        if sum(len(kind.patterns) for kind in self._kinds) != len(self.rows) + len(self.errors):
            found = structure.kinds(self.rows.values(), self.census.survives)
            for size in set(map(len, self.errors)):
                patterns = [down for down in self.errors if len(down) == size]
                found.append(structure.Kind(size, structure.Fate.ERROR, None, patterns))
            self._kinds = structure.in_order(found)
        return self._kinds

    @property
    def is_sample(self) -> bool:
        return any(math.comb(self.n, kind.size) > self._room for kind in self.kinds())

    def headline(self) -> str:
        kinds = self.kinds()
        has_met_trouble = any(kind.fate is not structure.Fate.SERVED and kind.size < kinds[-1].size for kind in kinds)
        if self.listing.done or has_met_trouble:  # larger patterns cannot change it
            return structure.summary(kinds, self.n)
        return f"Auditing… {counted(len(self.rows) + len(self.errors), 'pattern')} so far."

    def surprises(self) -> list[Surprise]:
        groups: dict[tuple[int, Fraction, Fraction], list[Pattern]] = defaultdict(list)
        for down, known in self._if_known.items():
            if known is not None:
                groups[len(down), self.rows[down].cpop, known].append(down)
        return [Surprise(*shared, groups[shared]) for shared in sorted(groups)]

    def audit(self, down: Pattern) -> SweepRow | str:
        """The pattern's row, or the error that came in its place. The census learns of either."""
        try:
            row = self._auditor.row(down)
        except Exception as error:
            self.census.costs[down] = None
            return _described(error)
        self.census.costs[down] = row.cpop if row.passed else None
        return row

    def _list(self) -> Iterator[None]:
        """Go one node past ν, and on for as long as any pattern is withstood."""
        for size in range(self.n + 1):
            patterns = self._patterns(size)
            for down in patterns:
                if down not in self.rows and down not in self.errors:
                    found = self.audit(down)
                    if isinstance(found, str):
                        self.errors[down] = found
                    else:
                        self.rows[down] = found
                    yield
            if size > self.scheme.nu and all(down in self.errors or self.rows[down].failed for down in patterns):
                return

    def _patterns(self, size: int) -> list[Pattern]:
        nodes = range(1, self.n + 1)
        if math.comb(self.n, size) <= self._room:
            return list(map(frozenset, combinations(nodes, size)))
        rng = random.Random(size)
        drawn = {frozenset(rng.sample(nodes, size)) for _ in range(min(self._room, MOST_SAMPLED))}
        return sorted(drawn, key=sorted)

    def _time(self) -> Iterator[None]:
        sweeper = Sweeper(self._auditor, late=True, sample=4 * self._room)
        self.schedules = sweeper.rows
        try:
            yield from sweeper.steps()
        except Exception as error:
            self.late_error = _described(error)

    def _foresee(self) -> Iterator[None]:
        for down, row in self.rows.items():
            if row.passed:
                self._if_known[down] = structure.cpop_if_known(self.scheme, down)
                yield


class Weighing(Task):
    """A scheme's availability under one risk. It audits only what the survey has not met."""

    def __init__(self, survey: Survey, risk: Risk) -> None:
        super().__init__(self._weigh)
        self.survey, self.risk = survey, risk
        self.result: Availability | None = None
        self.error = ""  # the first that was met

    def _weigh(self) -> Iterator[None]:
        census, strata = self.survey.census, []
        for stratum in census.strata(self.risk):
            strata.append(stratum)
            for down in stratum.patterns:
                if down not in census.costs and census.survives(down):
                    found = self.survey.audit(down)
                    if isinstance(found, str):
                        self.error = self.error or found
                yield
        self.result = census.weigh(self.risk, strata)


def _affordable(scheme: rp.Scheme) -> int:
    """How many patterns of one size to audit, by a rough guess at the size of a table."""
    n, k = scheme.code.n, scheme.code.k
    cells = n * k * scheme.alpha // max(1, n - scheme.nu - k)
    if not scheme.secret.only_pads:
        cells *= 20 * n
    return max(LEAST_SAMPLED, min(MOST_LISTED, CELLS // max(1, cells)))


def _described(error: Exception) -> str:
    return " ".join([f"{type(error).__name__}: {str(error).rstrip('.')}.", *getattr(error, "__notes__", [])[-1:]])
