"""Slow nodes: wait, cut, or pay for redundancy."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import robustpir as rp
from robustpir.display.markup import tag
from robustpir.toolkit import CUT, Outcome, Simulation, Study, Timing, progress_bar, sends_ahead

from . import charts, grids, parts
from .panel import Panel, Plot
from .plotting import plot
from .run_facts import files_audited
from .verdicts import alerts, scenario_line
from .view import Pictures, View, row, set_visible

DEADLINES = [30, 40, 50, 60, 80, 100, 150, 200, 300, 500]  # ms
CHANCES = [0, 2, 5, 10, 20]  # per cent
BUDGET = 150_000  # table cells, over all trials
MOST_TRIALS = 400
FEWEST_TO_ADVISE = 540  # trials. With fewer, even no failure at all cannot show a rate of 1%
COLUMNS = (
    "Times and cPoP are those of the retrievals that decoded. "
    "cPoP, the communication price of privacy, counts the symbols downloaded for each symbol of the file."
)


class Stragglers(View):
    """One retrieval on a timeline, and the mean time against the deadline. A live run shows its real timings.

    >>> "first 4 answers" in Stragglers(rp.FixedRedundancyPIR(rp.Code.reed_solomon(5, 2), nu=1)).still()
    True
    """

    trial = 0
    deadline = 100  # ms
    chance = 5  # per cent

    def build(self) -> list[Any]:
        self.controls = Panel(self.act)
        self.timeline, self.by_deadline, self.spread = Plot(), Plot(), Plot()
        for chart in (self.timeline, self.by_deadline, self.spread):
            chart.layout.flex = "1 1 240px"
        return [self.controls, row(self.timeline, self.by_deadline, self.spread), self.panel]

    def draw(self) -> None:
        scheme, measured = self.session.scheme, self.session.cluster is not None
        limit = parts.slider("deadline", "Deadline", [f"{ms} ms" for ms in DEADLINES], DEADLINES.index(self.deadline))
        chance = parts.slider("chance", "Stragglers", [f"{chance}%" for chance in CHANCES], CHANCES.index(self.chance))
        controls = parts.bar(limit, chance, "" if measured else parts.button("Another retrieval", "another"))
        self.controls.show(scenario_line(self.session, *self._left_out()), alerts(self.session), controls)
        (study, advice), shown = self._study(), self._shown()
        cutting = next(s for s in shown if s.outcome.deadline)
        eventful = [trial for trial in cutting if not all(t.answered for t in trial.timings)]
        trials = sorted(eventful or cutting, key=lambda trial: not trial.decoded)
        trial = trials[self.trial % len(trials)]
        timings = self.session.run.timings if measured else trial.timings
        title = "the live run, ms" if measured else f"one {'simulated' if trial.decoded else 'failed'} retrieval, ms"
        self.timeline.figure = timeline(timings, title, scheme.quorum, sends_ahead(scheme))
        self.by_deadline.figure = _by_deadline(study, cutting)
        set_visible(self.by_deadline, any(outcome.failure_rate < 1 for outcome in study))
        x = {"title": "time, ms", "type": "log", "tickvals": [10, 30, 100, 300, 1000]}
        y = {"title": "decoded by then", "tickformat": ".0%", "rangemode": "nonnegative"}
        self.spread.figure = charts.figure([_decoded_by_time(simulation) for simulation in shown], x, y, 300)
        notes = [tag("b.advice", _advice(scheme, study, advice)), COLUMNS, self._model()]
        if 0 < len(eventful) < len(cutting) and not measured:
            notes.append(f"The timeline is picked from the {len(eventful)} that went on without some node.")
        self.panel.show(parts.table_and_notes(self._rows(), notes))

    def _left_out(self) -> Iterator[str]:
        if self.session.scenario.colluding:
            yield "The trials are not audited. When other nodes are cut, the colluders may learn more."

    def _study(self) -> tuple[Study, Outcome | None]:
        scheme, scenario = self.session.scheme, self.session.scenario
        files, down = files_audited(scheme, len(scenario.files)), tuple(self.session.down.items())
        return _study(scheme, self.chance / 100, files, down, frozenset(scenario.lying))

    def _shown(self) -> list[Simulation]:
        simulations = self._study()[0].simulations
        return [s for s in simulations if s.outcome.deadline in (None, self.deadline / 1000)]

    def _rows(self) -> list[list[str]]:
        header = ["strategy", "mean", "median", "99th percentile", "mean cPoP", "fails", "95% interval"]
        return [header, *(_summary(s) for s in self._shown())]

    def _model(self) -> str:
        scheme, shown = self.session.scheme, self._shown()
        said = (
            f"{len(shown[0])} simulated retrievals for each strategy. A request takes 10 ms plus an "
            f"exponential wait of mean 10 ms; {self.chance}% of requests straggle, and take 20 times that."
        )
        if self.session.down:
            said += " A silent node never answers, so waiting for it fails."
        if shown[-1].outcome.strategy == "fixed redundancy":
            said += f" Fixed redundancy allows here for ν = {scheme.nu} silent and b = {scheme.liars} lying nodes."
        return said

    def pictures(self) -> Pictures:
        return {
            "Timeline": lambda: plot(self.timeline.figure),
            "Time against deadline": lambda: plot(self.by_deadline.figure),
            "Spread of times": lambda: plot(self.spread.figure),
            "Table of strategies": lambda: grids.table(f"{self._model()} {COLUMNS}", self._rows()),
        }

    def on_deadline(self, place: str | int) -> None:
        self.deadline, self.trial = DEADLINES[int(place)], 0

    def on_chance(self, place: str | int) -> None:
        self.chance, self.trial = CHANCES[int(place)], 0

    def on_another(self, _: str) -> None:
        self.trial += 1


def _advice(scheme: rp.Scheme, study: Study, best: Outcome | None) -> str:
    if all(outcome.failure_rate == 1 for outcome in study if outcome.deadline):
        return "No deadline helps: with these nodes, this scheme failed in every trial."
    if scheme.quorum:
        return f"This scheme goes on with the first {scheme.quorum} answers, so a deadline can only make it fail."
    if best and best.deadline:
        evidence = f"It failed in {best.failure_rate:.2%} of {best.trials:,} trials (95% interval: {_interval(best)})"
        return f"Best deadline with at most 1% failures: {1000 * best.deadline:.0f} ms. {evidence}."
    if best and isinstance(scheme, rp.TableScheme) and not scheme.nu:
        return "Waiting for all is best here: this scheme allows for no silent node."
    if study.affordable < FEWEST_TO_ADVISE:
        return "No deadline is advised, because this scheme is too large to simulate often enough here."
    unproved = "the trials do not show, with 95% confidence, that {} fails at most 1% of the time."
    if best:
        return f"Wait for all nodes: {unproved.format('a quicker deadline')}"
    return f"No deadline is advised: {unproved.format('any')}"


def _interval(outcome: Outcome) -> str:
    return f"{outcome.failure_low:.1%} to {outcome.failure_high:.1%}"


_COLOURS = {
    "wait for all": (charts.ORANGE, "dash"),
    CUT: (charts.BLUE, "solid"),
    "fixed redundancy": (charts.GREEN, "dot"),
}


@lru_cache(maxsize=16)
def _study(
    scheme: rp.Scheme, chance: float, files: int, down: tuple[tuple[int, int], ...], lying: frozenset[int]
) -> tuple[Study, Outcome | None]:
    code = scheme.code
    subqueries = math.ceil(code.k * scheme.alpha / max(1, code.n - code.k))
    cells = code.n * max(code.n // 8, subqueries)  # more nodes, more cuts
    if isinstance(scheme, rp.AnyCodePIR):  # each of its later layers is a search
        cells *= 4
    if lying and scheme.secret.choice:  # each trial is then a real retrieval
        cells *= 10
    trials = max(2, min(MOST_TRIALS, BUDGET // (cells * len(DEADLINES))))
    latency = rp.Latency(mean=0.01, base=0.01, straggle=chance)
    with progress_bar("Simulating", shown=False):  # it is brief, and a bar would stay in the cell's output
        deadlines = [ms / 1000 for ms in DEADLINES]
        study = rp.stragglers(scheme, latency, deadlines, trials=trials, files=files, down=dict(down), lying=lying)
        return study, None if scheme.quorum else study.advice()


def timeline(timings: Sequence[Timing], title: str, quorum: int | None = None, ahead: bool = False) -> charts.Figure:
    """A bar for each request. Once a layer has its `quorum` of answers, the other nodes have not failed.

    If all queries were sent `ahead`, the later requests only read on.
    """
    first, later = ("first reading", "reading on") if ahead else ("Layer 1", "later layers")
    answers = Counter(t.layer for t in timings if t.answered)
    unanswered = [t for t in timings if not t.answered]
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": [t.node for t in chosen],
            "base": [1000 * t.start for t in chosen],
            "x": [1000 * (t.end - t.start) for t in chosen],
            "hovertext": [f"{'Reading' if ahead else 'Layer'} {t.layer}" for t in chosen],
            "width": 0.6,
            "marker": {"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay"}},
        }
        for name, colour, pattern, chosen in [
            (first, charts.BLUE, "", [t for t in timings if t.answered and t.layer == 1]),
            (later, charts.GREEN, ".", [t for t in timings if t.answered and t.layer > 1]),
            ("no answer", charts.RED, "/", [t for t in unanswered if answers[t.layer] != quorum]),
            ("not awaited", charts.GREY, "-", [t for t in unanswered if answers[t.layer] == quorum]),
        ]
        if chosen
    ]
    last = max(timing.node for timing in timings)
    y = {"title": "node", "range": [last + 0.5, 0.5], "dtick": max(1, last // 10)}
    return charts.figure(bars, {"title": title, "rangemode": "tozero"}, y, 300, barmode="overlay")


def _decoded_by_time(simulation: Simulation) -> charts.Figure:
    colour, dash = _COLOURS[simulation.outcome.strategy]
    points = [(1000 * seconds, done / len(simulation)) for done, seconds in enumerate(sorted(simulation.seconds), 1)]
    never = [(ms, 0.0) for ms in (DEADLINES[0], DEADLINES[-1])]
    return charts.line(simulation.outcome.strategy, points or never, "lines", colour, dash=dash)


def _by_deadline(study: Study, chosen: Simulation) -> charts.Figure:
    finished = [outcome for outcome in study if outcome.failure_rate < 1]
    cuts = [
        (outcome, (1000 * outcome.deadline, 1000 * outcome.mean_seconds)) for outcome in finished if outcome.deadline
    ]
    failing = [point for outcome, point in cuts if outcome.failure_rate > 0.01]
    here = [point for outcome, point in cuts if outcome is chosen.outcome]
    traces = [
        charts.line("with a deadline", [point for _, point in cuts], "lines+markers", charts.BLUE, size=6),
        charts.line("fails over 1%", failing, "markers", charts.RED, symbol="x"),
        charts.ring("chosen", here, charts.GREY, size=17) | {"showlegend": False},
    ]
    for outcome in finished:
        if not outcome.deadline:
            colour, dash = _COLOURS[outcome.strategy]
            level = [(ms, 1000 * outcome.mean_seconds) for ms in (DEADLINES[0], DEADLINES[-1])]
            traces.append(charts.line(outcome.strategy, level, "lines", colour, dash=dash))
    x = {"title": "deadline, ms", "type": "log", "tickvals": [30, 50, 100, 200, 500]}
    return charts.figure(traces, x, {"title": "mean time, ms", "rangemode": "tozero"}, 300)


def _summary(simulation: Simulation) -> list[str]:
    outcome = simulation.outcome
    name = outcome.strategy + (f", after {1000 * outcome.deadline:.0f} ms" if outcome.deadline else "")
    times = outcome.mean_seconds, outcome.median_seconds, outcome.p99_seconds
    figures = [*(f"{1000 * seconds:.0f} ms" for seconds in times), f"{outcome.mean_cpop:.2f}"]
    return [
        name,
        *(figures if outcome.failure_rate < 1 else ["–"] * 4),
        f"{outcome.failure_rate:.1%}",
        _interval(outcome),
    ]
