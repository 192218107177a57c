"""Auditing every failure pattern, or every timing of failures."""

import math
import random
from collections.abc import Generator, Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from ..checks import Down, first_silent_layers, instance, whole
from ..checks.waiting import progress_bar
from ..checks.words import counted
from ..core import Scheme
from .audit import audit
from .batches import check_executor, results
from .own_planners import ASSUMPTION, has_own_planner, takes_first_answers
from .report import Report
from .rows import Rows
from .schedules import Pattern, Schedule, Stop, Tree, further_stops, in_words, smallest_first, spread_patterns

ALL_UP_TO = 10_000  # patterns or schedules; past this a sweep takes a sample, unless told otherwise
DEFAULT_SAMPLE = 1_000


@dataclass(frozen=True)
class SweepRow:
    """One pattern's verdict, from that pattern's own table. Traffic is in rows, as in a `Report`."""

    down: Pattern
    private: bool | None
    decodable: bool | None
    cpop: Fraction
    download: int | Fraction = field(metadata={"unit": "rows"})
    upload: int | Fraction = field(metadata={"unit": "rows"})
    subqueries: int
    load: tuple[int | Fraction, ...] = field(metadata={"unit": "rows"})
    silent_from: Mapping[int, int] = field(default_factory=dict, hash=False)  # each silent node's first silent layer

    def __post_init__(self) -> None:
        if not self.silent_from:
            object.__setattr__(self, "silent_from", dict.fromkeys(sorted(self.down), 1))

    @property
    def failed(self) -> bool:
        return self.private is False or self.decodable is False

    @property
    def passed(self) -> bool:
        """A row that is not proved has neither passed nor failed."""
        return bool(self.private and self.decodable)


class Sweep(Rows[SweepRow]):
    """Rows in order of size, and then of how early the nodes stop. It is shown with its failures first."""

    total = 0  # the patterns or schedules that there are
    total_is_exact = True  # where branches of a late sweep were not walked, there are at least `total`
    interrupted = False
    late = False
    up_to = 0
    has_quorum = False
    own_planner = False

    @property
    def complete(self) -> bool:
        return self.total_is_exact and len(self) == self.total

    @property
    def failures(self) -> list[SweepRow]:
        """The patterns that leak or do not decode, smallest first."""
        return [row for row in self if row.failed]

    @property
    def proved(self) -> bool:
        """Whether this proves the scheme private and decodable, whenever at most `up_to` nodes stop.

        With a quorum it does not: the order in which healthy nodes answer matters too, and only one order is tried.
        """
        return self.late and self.complete and not self.has_quorum and all(row.passed for row in self)

    def _left_out(self) -> set[str]:
        return set() if self.late else {"silent_from"}

    def _values_shown(self, row: SweepRow) -> list[tuple[str, Any]]:
        """What buys no file is no price, and would look like a bargain."""
        return [(name, None if name == "cpop" and row.decodable is False else v) for name, v in self._values(row)]

    def _in_order_shown(self) -> list[SweepRow]:
        return sorted(self, key=lambda row: not row.failed)

    def _headline(self) -> str:
        return self.headline if self.up_to else f"{self.headline}. For more, give up_to (--up-to)"

    @property
    def headline(self) -> str:
        """What was tried, and what was found."""
        if self.up_to == 0 and len(self) == 1:
            verdict = "decodes, but is not proved private" if self[0].decodable else "is not proved"
            if self.failures or self[0].passed:
                verdict = "fails" if self.failures else "passes"
            return f"Only the pattern with no node silent was tried, and it {verdict}"
        scope = "All"
        if not self.complete:
            scope = f"{'Interrupted after' if self.interrupted else 'A sample of'} {len(self):,} of"
        if not self.total_is_exact:
            scope += " at least"
        nodes = f"up to {counted(self.up_to, 'node')}"
        what = f"{counted(self.total, 'pattern')} of {nodes} silent from the start"
        if self.late:
            what = f"{counted(self.total, 'schedule')} of {nodes} stopping in any layer"
        return f"{scope} {what}: {self._verdict()}"

    def _verdict(self) -> str:
        failures = self.failures
        if failures:
            fail = "fails" if len(failures) == 1 else "fail"
            return f"{len(failures):,} {fail}, the smallest with {in_words(failures[0].silent_from)}"
        if any(row.decodable is None for row in self):
            return "none fails, but neither privacy nor decoding is proved"
        if any(row.private is None for row in self):
            return "none fails, but privacy is not proved"
        if self.proved:
            proof = "none fails. That is a proof: it is private and decodes, whenever they stop"
            return f"{proof}. {ASSUMPTION}".removesuffix(".") if self.own_planner else proof
        if self.late and self.has_quorum:
            return "none fails, where the lowest-numbered nodes are the first to fill the quorum"
        return "none fails"


def sweep(
    scheme: Scheme,
    executor: Executor | None = None,
    *,
    up_to: int | None = None,
    late: bool = False,
    sample: int | None = None,
    seed: int = 0,
    t: int | None = None,
    liars: int | None = None,
    files: int | None = None,
    progress: bool = True,
) -> Sweep:
    """Audit every pattern of at most `up_to` silent nodes (ν by default), or `sample` of them, spread over the sizes.

    Nodes are silent from Layer 1. With `late`, each may stop in any layer that asks it, so that a complete sweep is a
    proof for an adaptive planner. A row's `silent_from` can be given to `audit` or `retrieve` as `down`.

    Past 10,000 rows the default is a sample of about 1,000. An interrupt returns the rows done so far.

    >>> import robustpir as rp
    >>> len(sweep(rp.example(2)))
    16
    >>> rows = sweep(rp.example(2), late=True)
    >>> len(rows), rows.proved, rows[-1].silent_from
    (36, True, {5: 1, 4: 2})
    >>> sweep(rp.example(2), up_to=3, late=True).failures[0].silent_from
    {1: 1, 2: 1, 3: 1}
    """
    auditor = Auditor(scheme, t, liars, files)
    sweeper = Sweeper(auditor, executor, up_to=up_to, late=late, sample=sample, seed=seed)
    rows = sweeper.rows
    unit = "schedule" if late else "pattern"
    with closing(sweeper.steps()) as steps, progress_bar("Sweep", sweeper.expected, unit, shown=progress) as bar:
        try:
            for _ in steps:
                bar.done, bar.total = len(rows), sweeper.expected
        except KeyboardInterrupt:
            rows.interrupted = True
    rows.sort(key=lambda row: smallest_first(row.silent_from))
    return rows


class Visit(NamedTuple):
    schedule: Schedule
    row: SweepRow
    further: set[Stop]


@dataclass(frozen=True)
class Auditor:
    """A scheme, and what it is held against. An error in its planner gets a note that names the silent nodes."""

    scheme: Scheme
    t: int | None = None
    liars: int | None = None
    files: int | None = None

    def __post_init__(self) -> None:
        instance("scheme", self.scheme, Scheme, "rp.example(2) or rp.TableScheme(table, code)")

    def report(self, down: Down) -> Report:
        try:
            return audit(self.scheme, down=down, t=self.t, liars=self.liars, files=self.files)
        except Exception as error:
            error.add_note(f"This was with {in_words(first_silent_layers(down, self.scheme.code.n))}.")
            raise

    def row(self, down: Pattern) -> SweepRow:
        return _row(self.report(sorted(down)))

    def visit(self, up_to: int, schedule: Schedule) -> Visit:
        report = self.report({node: layer for layer, node in schedule})
        return Visit(schedule, _row(report), further_stops(self.scheme, report) if len(schedule) < up_to else set())


def _row(r: Report) -> SweepRow:
    return SweepRow(r.down, r.private, r.decodable, r.cpop, r.download, r.upload, r.table.d, r.load, r.silent_from)


class Sweeper:
    """A sweep under way. Each of its `steps` adds one of the `rows`, so that a view can draw between them."""

    def __init__(
        self,
        auditor: Auditor,
        executor: Executor | None = None,
        *,
        up_to: int | None = None,
        late: bool = False,
        sample: int | None = None,
        seed: int = 0,
    ) -> None:
        check_executor(executor)
        if late not in (True, False):
            raise TypeError(f"late must be True or False, not {late!r}: for one schedule, use audit(scheme, down=…)")
        scheme = auditor.scheme
        n, up_to = scheme.code.n, scheme.nu if up_to is None else whole("up_to", up_to)
        if up_to > n:
            raise ValueError(f"up_to={up_to} is too large: at most n = {n} nodes can be silent")
        self._auditor, self._executor = auditor, executor
        self._sample = None if sample is None else whole("sample", sample, 1)
        self._rng = random.Random(whole("seed", seed))
        self.rows = rows = Sweep()
        rows.late, rows.up_to, rows.has_quorum = bool(late), up_to, takes_first_answers(scheme)
        rows.own_planner = has_own_planner(scheme)
        if late:
            rows.total, rows.total_is_exact = 1, up_to == 0
        else:
            rows.total = sum(math.comb(n, size) for size in range(up_to + 1))

    @property
    def expected(self) -> int:
        """How many rows there will be, as far as is known."""
        default = self.rows.total if self.rows.total <= ALL_UP_TO else DEFAULT_SAMPLE
        return max(len(self.rows), min(self.rows.total, self._sample or default))

    def steps(self) -> Generator[None, None, None]:
        return self._walk() if self.rows.late else self._list()

    def _list(self) -> Generator[None, None, None]:
        patterns = spread_patterns(self._auditor.scheme.code.n, self.rows.up_to, self.expected, self._rng)
        with closing(results(self._auditor.row, patterns, self.expected, self._executor)) as rows:
            for row in rows:
                self.rows.append(row)
                yield

    def _walk(self) -> Generator[None, None, None]:
        """The tree's size shows only on the way. So take a sample of it first, and go on while there is room."""
        tree = Tree(self.rows.up_to)
        yield from self._descend(tree, self._sample or DEFAULT_SAMPLE)
        while len(self.rows) < self.expected:
            yield from self._descend(tree, self._sample or ALL_UP_TO)

    def _descend(self, tree: Tree, room: int) -> Generator[None, None, None]:
        """Visit schedules of each size in turn, sharing the room evenly among the sizes that are left."""
        for size in range(tree.up_to + 1):
            if self._sample is None and len(tree) > ALL_UP_TO:
                room = DEFAULT_SAMPLE
            share = math.ceil(max(0, room - len(self.rows)) / (tree.up_to + 1 - size))
            picked = tree.pick(size, share, self._rng)
            job = partial(self._auditor.visit, tree.up_to)
            with closing(results(job, picked, len(picked), self._executor)) as visits:
                for schedule, row, further in visits:
                    tree.visit(schedule, further)
                    self.rows.total, self.rows.total_is_exact = len(tree), tree.is_grown
                    self.rows.append(row)
                    yield
