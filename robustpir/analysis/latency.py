"""Stragglers on a virtual clock. The real planner is driven; only the waiting is simulated."""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import chain, count, islice
from statistics import fmean

import numpy as np

from ..checks import Down, first_silent_layers, instance, node_set, non_negative, numbered, whole
from ..checks.waiting import progress_bar
from ..core import Plan, Progress, QueryTable, Scheme
from ..core.run import Timing
from ..field import Randomness
from ..schemes.fixed_redundancy import FixedRedundancyPIR
from ..shortcuts import eliminate
from .availability import margin
from .compare import finished_runs
from .rows import Rows

WAIT, CUT, FIXED = "wait for all", "cut adaptively", "fixed redundancy"
DOUBT = 0.05
MOST_TRIALS, CELLS_IN_TRIALS = 3000, 400_000  # what is cheap, to confirm one deadline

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
    trials: int
    failure_low: float  # the true rate lies between these two, with 95% confidence or more
    failure_high: float


class Simulation(Sequence[Trial]):
    """The trials of one strategy; `outcome` sums them up."""

    def __init__(self, strategy: str, deadline: float | None, trials: list[Trial]) -> None:
        self._trials = trials
        self.seconds = np.array([trial.seconds for trial in trials if trial.decoded])
        self.cpop = np.array([float(trial.cpop) for trial in trials if trial.decoded])
        figures = [math.nan] * 4
        if self.seconds.size:
            figures = [fmean(self.seconds), *np.quantile(self.seconds, [0.5, 0.99]).tolist(), fmean(self.cpop)]
        mean, median, p99, cpop = figures
        total, rate = len(trials), (len(trials) - self.seconds.size) / len(trials)
        low, high = rate - margin(1 - rate, total, DOUBT / 2), rate + margin(rate, total, DOUBT / 2)
        self.outcome = Outcome(strategy, deadline, rate, mean, median, p99, cpop, total, max(0.0, low), high)

    def __getitem__(self, index: int) -> Trial:  # type: ignore[override]
        return self._trials[index]

    def __len__(self) -> int:
        return len(self._trials)

    def __repr__(self) -> str:
        return repr(Rows([self.outcome]))


class Study(Rows[Outcome]):
    """An outcome for each strategy and deadline. `simulations` holds their trials, in the same order."""

    simulations: list[Simulation]

    more_trials: Callable[[float | None], Iterator[Trial]]  # for a deadline: those that follow the first ones
    affordable: int  # how many trials of one strategy are cheap

    def best_deadline(self, failure_rate: float = 0.01) -> float | None:
        """The quickest deadline that fails at most that often, with 95% confidence.

        It is None if waiting for all is quicker, or if the trials support no deadline.
        """
        advice = self.advice(failure_rate)
        return advice.deadline if advice else None

    def advice(self, failure_rate: float = 0.01) -> Outcome | None:
        """The outcome behind `best_deadline`, from as many trials as are cheap. None if no strategy is supported."""
        failure_rate = non_negative("failure_rate", failure_rate)
        candidates = [each for each in self.simulations if each.outcome.strategy != FIXED]
        doubt = DOUBT / max(2, len(candidates))  # any of them could pass by luck, so they share the doubt
        hopeful = [each for each in candidates if each.outcome.failure_rate <= failure_rate and each.seconds.size]
        for simulation in sorted(hopeful, key=lambda each: each.outcome.mean_seconds):
            if simulation.outcome.deadline is None and not simulation.outcome.failure_rate:
                return simulation.outcome  # waiting cuts no node, so more trials would show nothing new
            confirmed = self._confirmed(simulation, failure_rate, doubt)
            if confirmed:
                return confirmed
        return None

    def _confirmed(self, simulation: Simulation, failure_rate: float, doubt: float) -> Outcome | None:
        """The number of trials is fixed in advance. Stopping early is safe only to refuse a deadline."""
        total = max(len(simulation), self.affordable)

        def is_supported(failures: int) -> bool:
            return failures / total + margin(failures / total, total, doubt) <= failure_rate

        if not is_supported(0):
            return None
        trials, failures, outcome = [], 0, simulation.outcome
        with progress_bar("Simulating", total, "trial") as bar:
            for trial in bar.counting(islice(chain(simulation, self.more_trials(outcome.deadline)), total)):
                trials.append(trial)
                if not trial.decoded:
                    failures += 1
                    if not is_supported(failures):
                        return None
        return Simulation(outcome.strategy, outcome.deadline, trials).outcome


def simulate(
    scheme: Scheme,
    latency: Draw | Mapping[int, Draw],
    deadline: float | None = None,
    *,
    trials: int = 1000,
    seed: int = 0,
    files: int | None = None,
    down: Down | None = None,
    lying: Iterable[int] = (),
) -> Simulation:
    """Retrievals in which every request takes a fresh draw of its node's latency, and is cut after `deadline`.

    `latency` is one distribution for all nodes, or a dict with one for each. Trials with one seed see the same
    Layer-1 latencies under every scheme and deadline, so that they compare fairly. Where queries were sent ahead, each
    further reading is a request of its own. The nodes in `down` never answer, and those in `lying` answer wrongly.

    >>> import robustpir as rp
    >>> one_slow = {node: Latency(mean=0, base=9 if node == 1 else 0.01) for node in (1, 2, 3)}
    >>> trial = simulate(rp.StaircasePIR(rp.Code.replication(3), nu=1), one_slow, deadline=0.05, trials=1)[0]
    >>> round(trial.seconds, 2), trial.cpop
    (0.06, Fraction(2, 1))
    """
    deadline = None if deadline is None else non_negative("deadline", deadline)
    trials = whole("trials", trials, 1)
    endless = _Simulator(scheme, latency, seed, files, down, lying).trials(deadline)
    with progress_bar("Simulating", trials, "trial") as bar:
        results = list(bar.counting(islice(endless, trials)))
    return Simulation(FIXED if scheme.quorum else WAIT if deadline is None else CUT, deadline, results)


def stragglers(
    scheme: Scheme,
    latency: Draw | Mapping[int, Draw],
    deadlines: Iterable[float],
    *,
    trials: int = 1000,
    seed: int = 0,
    files: int | None = None,
    down: Down | None = None,
    lying: Iterable[int] = (),
) -> Study:
    """Waiting for all, cutting at each deadline, and fixed redundancy for the same ν, where there is such a scheme.

    Fixed redundancy hides the file from as many nodes as the scheme's t, or as its largest coalition. It corrects
    as many liars as the scheme does.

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
            strategies.append((FixedRedundancyPIR.beside(scheme.code, nu=scheme.nu, t=t, liars=scheme.liars), None))
    down, lying = first_silent_layers(down, scheme.code.n), node_set("lying", lying, scheme.code.n)
    run = partial(simulate, latency=latency, trials=trials, seed=seed, files=files, down=down, lying=lying)
    with progress_bar("Simulating", len(strategies), "strategy") as bar:
        runs = [run(each, deadline=deadline) for each, deadline in bar.counting(strategies)]
    study = Study(simulation.outcome for simulation in runs)
    study.simulations = runs
    simulator = _Simulator(scheme, latency, seed, files, down, lying)
    study.more_trials, study.affordable = partial(simulator.trials, first=trials), simulator.affordable()
    return study


def _per_node(latency: Draw | Mapping[int, Draw], n: int) -> list[Draw]:
    given = latency if isinstance(latency, Mapping) else dict.fromkeys(range(1, n + 1), latency)
    if len({numbered("node", node, n) for node in given}) < n or not all(map(callable, given.values())):
        raise TypeError(
            f"latency must be a distribution such as rp.Latency(mean=0.02), or a dict of one for all {n} nodes"
        )
    return [given[node] for node in range(1, n + 1)]


class _Simulator:
    def __init__(
        self,
        scheme: Scheme,
        latency: Draw | Mapping[int, Draw],
        seed: int,
        files: int | None,
        down: Down | None,
        lying: Iterable[int],
    ) -> None:
        instance("scheme", scheme, Scheme, "rp.example(2)")
        n = scheme.code.n
        self.scheme, self.draws, self.seed = scheme, _per_node(latency, n), whole("seed", seed)
        self.files = (scheme.secret.m or 2) if files is None else whole("files", files, 1)
        self.silent_from, self.lying = first_silent_layers(down, n), node_set("lying", lying, n)
        self._known: dict[object, tuple[Fraction, bool]] = {}

    def affordable(self) -> int:
        table = self.scheme.rehearse(self._plan(0), ())[0].table
        cells = table.n * max(table.n // 8, table.d, 1)  # with more nodes, more are cut
        return min(MOST_TRIALS, CELLS_IN_TRIALS // cells)

    def trials(self, deadline: float | None, first: int = 0) -> Iterator[Trial]:
        for number in count(first):
            yield self._trial(math.inf if deadline is None else deadline, self.seed * 2**32 + number)

    def _plan(self, seed: int) -> Plan:
        # A disguise changes neither who is asked nor what decodes, and without it most trials share their table.
        return self.scheme.secret.draw_plain(self.scheme.plan, self.files, 1, Randomness(seed))

    def _trial(self, deadline: float, seed: int) -> Trial:
        rng, timings = random.Random(seed), list[Timing]()

        def answering(table: QueryTable, asked: list[int], quorum: int | None) -> list[int]:
            layer, start = len(table.layers), max((timing.end for timing in timings), default=0.0)
            takes = {node: float(draw(rng)) for node, draw in enumerate(self.draws, 1)}
            if not all(seconds >= 0 for seconds in takes.values()):
                raise ValueError(f"a latency cannot be negative, but the distribution gave {min(takes.values())}")
            takes.update({node: math.inf for node, first in self.silent_from.items() if layer >= first})
            heard = sorted((j for j in asked if takes[j] <= deadline and takes[j] < math.inf), key=takes.__getitem__)
            heard = heard[:quorum]
            stop = takes[heard[-1]] if heard and len(heard) in (len(asked), quorum) else deadline
            timings.extend(Timing(j, layer, start, start + min(takes[j], stop), j in heard) for j in asked)
            return heard

        so_far, gave_up = self.scheme.rehearse_with(self._plan(seed), answering)
        case = so_far.table.columns, so_far.heard
        if case not in self._known:
            cpop = Fraction(sum(so_far.load()), self.scheme.code.k * self.scheme.alpha)
            self._known[case] = cpop, not gave_up and self._decodes(so_far, timings, seed)
        seconds, (cpop, decodes) = max((timing.end for timing in timings), default=0.0), self._known[case]
        return Trial(seconds, cpop, decodes and seconds < math.inf, tuple(timings))

    def _decodes(self, so_far: Progress, timings: list[Timing], seed: int) -> bool:
        scheme = self.scheme
        if any(self.lying & heard for heard in so_far.heard):  # only a real retrieval shows what the lies do
            down = {timing.node: timing.layer for timing in reversed(timings) if not timing.answered}
            return bool(finished_runs([scheme], self.files, seed, down, self.lying))
        table = scheme.pad_type().without_zero_pads(so_far.table.over(scheme.code, scheme.alpha))
        return eliminate(table, scheme.code, scheme.alpha, so_far.heard, repeats=len(self._known) + 1).decodable
