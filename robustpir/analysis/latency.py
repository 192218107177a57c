"""Stragglers on a virtual clock. The real planner is driven; only the waiting is simulated."""

import math
import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import fmean

import numpy as np

from ..checks import instance, non_negative, numbered, whole
from ..checks.waiting import progress_bar
from ..core import QueryTable, Scheme
from ..core.run import Timing
from ..field import Randomness
from ..schemes.fixed_redundancy import FixedRedundancyPIR
from ..shortcuts import eliminate
from .rows import Rows

Draw = Callable[[random.Random], float]
"""Any function that draws one request's latency in seconds, such as `lambda rng: rng.lognormvariate(-3, 1)`."""


@dataclass(frozen=True)
class Latency:
    """`base` seconds plus an exponential wait of that `mean`; with chance `straggle`, all of it `slowdown` times.

    >>> Latency(mean=0, base=0.01, straggle=1, slowdown=20)(random.Random(0))
    0.2
    """

    mean: float = 0.02
    base: float = 0.0
    straggle: float = 0.0
    slowdown: float = 20.0

    def __post_init__(self) -> None:
        vars(self).update({name: non_negative(name, value) for name, value in vars(self).items()})
        if self.straggle > 1:
            raise ValueError(f"straggle={self.straggle} is a probability: write 0.05 for 5%")

    def __call__(self, rng: random.Random) -> float:
        seconds = self.base + self.mean * rng.expovariate(1)
        return seconds * self.slowdown if rng.random() < self.straggle else seconds


@dataclass(frozen=True)
class Trial:
    seconds: float  # until the file could be decoded, or the client gave up
    cpop: Fraction
    decoded: bool
    timings: tuple[Timing, ...] = field(repr=False)


@dataclass(frozen=True)
class Outcome:
    """One strategy over many trials. Times and costs are those of the trials that decoded."""

    strategy: str
    deadline: float | None
    failure_rate: float
    mean_seconds: float
    median_seconds: float
    p99_seconds: float
    mean_cpop: float


class Simulation(Sequence[Trial]):
    """The trials of one strategy; `outcome` sums them up."""

    def __init__(self, strategy: str, deadline: float | None, trials: list[Trial]) -> None:
        self._trials = trials
        self.seconds = np.array([trial.seconds for trial in trials if trial.decoded])
        self.cpop = np.array([float(trial.cpop) for trial in trials if trial.decoded])
        figures = [math.nan] * 4
        if self.seconds.size:
            figures = [fmean(self.seconds), *np.quantile(self.seconds, [0.5, 0.99]).tolist(), fmean(self.cpop)]
        self.outcome = Outcome(strategy, deadline, (len(trials) - self.seconds.size) / len(trials), *figures)

    def __getitem__(self, index: int) -> Trial:  # type: ignore[override]
        return self._trials[index]

    def __len__(self) -> int:
        return len(self._trials)

    def __repr__(self) -> str:
        return repr(Rows([self.outcome]))


class Study(Rows[Outcome]):
    """An outcome for each strategy and deadline. `simulations` holds their trials, in the same order."""

    simulations: list[Simulation]

    def best_deadline(self, failure_rate: float = 0.01) -> float | None:
        """The deadline with the least mean time among those that fail at most that often; None if waiting is best."""
        usable = [row for row in self if row.strategy != FIXED and row.failure_rate <= failure_rate]
        return min(usable, key=lambda row: row.mean_seconds).deadline if usable else None


WAIT, CUT, FIXED = "wait for all", "cut adaptively", "fixed redundancy"


def simulate(
    scheme: Scheme,
    latency: Draw | Mapping[int, Draw],
    deadline: float | None = None,
    *,
    trials: int = 1000,
    seed: int = 0,
    files: int | None = None,
) -> Simulation:
    """Retrievals in which every request takes a fresh draw of its node's latency, and is cut after `deadline`.

    `latency` is one distribution for all nodes, or a dict with one for each. Trials with one seed see the same
    Layer-1 latencies under every scheme and deadline, so that they compare fairly. Where queries were sent ahead, each
    further reading is a request of its own.

    >>> import robustpir as rp
    >>> one_slow = {node: Latency(mean=0, base=9 if node == 1 else 0.01) for node in (1, 2, 3)}
    >>> trial = simulate(rp.StaircasePIR(rp.Code.replication(3), nu=1), one_slow, deadline=0.05, trials=1)[0]
    >>> round(trial.seconds, 2), trial.cpop
    (0.06, Fraction(2, 1))
    """
    instance("scheme", scheme, Scheme, "rp.example(2)")
    draws = _per_node(latency, scheme.code.n)
    deadline = None if deadline is None else non_negative("deadline", deadline)
    limit = math.inf if deadline is None else deadline
    seed, trials = whole("seed", seed), whole("trials", trials, 1)
    files = (scheme.secret.m or 2) if files is None else whole("files", files, 1)
    known: dict[object, tuple[Fraction, bool]] = {}
    with progress_bar("Simulating", trials, "trial") as bar:
        results = [_trial(scheme, draws, limit, seed * 2**32 + i, files, known) for i in bar.counting(range(trials))]
    return Simulation(FIXED if scheme.quorum else WAIT if deadline is None else CUT, deadline, results)


def stragglers(
    scheme: Scheme, latency: Draw | Mapping[int, Draw], deadlines: Iterable[float], *, trials: int = 1000, seed: int = 0
) -> Study:
    """Waiting for all, cutting at each deadline, and fixed redundancy for the same ν, where there is such a scheme.

    Fixed redundancy hides the file from as many nodes as the scheme's t, or as its largest coalition.

    >>> import robustpir as rp
    >>> study = stragglers(rp.example(2), Latency(mean=0.01, straggle=0.05), [0.05], trials=100)
    >>> [outcome.strategy for outcome in study], study.best_deadline(failure_rate=0.05)
    (['wait for all', 'cut adaptively', 'fixed redundancy'], 0.05)
    """
    if not isinstance(deadlines, Iterable):
        raise TypeError(f"deadlines must be a list of seconds, such as [0.05, 0.1], not {deadlines!r}")
    instance("scheme", scheme, Scheme, "rp.example(2)")
    strategies = [(scheme, deadline) for deadline in (None, *deadlines)]
    if not scheme.quorum:
        t = max(map(len, scheme.coalitions)) if scheme.coalitions else max(1, scheme.t)
        with suppress(ValueError):  # this ν has no such scheme to compare with
            strategies.append((FixedRedundancyPIR.beside(scheme.code, nu=scheme.nu, t=t), None))
    with progress_bar("Simulating", len(strategies), "strategy") as bar:
        runs = [simulate(s, latency, deadline, trials=trials, seed=seed) for s, deadline in bar.counting(strategies)]
    study = Study(simulation.outcome for simulation in runs)
    study.simulations = runs
    return study


def _per_node(latency: Draw | Mapping[int, Draw], n: int) -> list[Draw]:
    given = latency if isinstance(latency, Mapping) else dict.fromkeys(range(1, n + 1), latency)
    if len({numbered("node", node, n) for node in given}) < n or not all(map(callable, given.values())):
        raise TypeError(
            f"latency must be a distribution such as rp.Latency(mean=0.02), or a dict of one for all {n} nodes"
        )
    return [given[node] for node in range(1, n + 1)]


def _trial(
    scheme: Scheme,
    draws: list[Draw],
    deadline: float,
    seed: int,
    files: int,
    known: dict[object, tuple[Fraction, bool]],
) -> Trial:
    rng, timings = random.Random(seed), list[Timing]()

    def answering(table: QueryTable, asked: list[int], quorum: int | None) -> list[int]:
        start = max((timing.end for timing in timings), default=0.0)
        takes = {node: float(draw(rng)) for node, draw in enumerate(draws, 1)}
        if not all(seconds >= 0 for seconds in takes.values()):
            raise ValueError(f"a latency cannot be negative, but the distribution gave {min(takes.values())}")
        heard = sorted((j for j in asked if takes[j] <= deadline and takes[j] < math.inf), key=takes.__getitem__)
        heard = heard[:quorum]
        stop = takes[heard[-1]] if heard and len(heard) in (len(asked), quorum) else deadline
        timings.extend(Timing(j, len(table.layers), start, start + min(takes[j], stop), j in heard) for j in asked)
        return heard

    # A disguise changes neither who is asked nor what decodes, and without it most trials share their table.
    plan = scheme.secret.draw_plain(scheme.plan, files, 1, Randomness(seed))
    so_far, gave_up = scheme.rehearse_with(plan, answering)
    case = so_far.table.columns, so_far.heard
    if case not in known:
        code, alpha = scheme.code, scheme.alpha
        table = scheme.pad_type().without_zero_pads(so_far.table.over(code, alpha))
        decodes = not gave_up and eliminate(table, code, alpha, so_far.heard, repeats=len(known) + 1).decodable
        known[case] = Fraction(sum(so_far.load()), code.k * alpha), decodes
    seconds, (cpop, decodes) = max((timing.end for timing in timings), default=0.0), known[case]
    return Trial(seconds, cpop, decodes and seconds < math.inf, tuple(timings))
