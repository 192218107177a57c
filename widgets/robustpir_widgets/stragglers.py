"""Slow nodes: wait, cut, or pay for redundancy."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import ipywidgets

import robustpir as rp
from robustpir.analysis.latency import CUT, Outcome, Study
from robustpir.markup import html_table, tag
from robustpir.retrieval import Timing

from . import charts, parts
from .panel import Plot
from .view import View, field, row

DEADLINES = [30, 40, 50, 60, 80, 100, 150, 200, 300, 500]  # ms
CHANCES = [0, 2, 5, 10, 20]  # per cent
BUDGET = 150_000  # table cells, over all trials
MOST_TRIALS = 400


class Stragglers(View):
    """One retrieval on a timeline, and the mean time against the deadline. A live run shows its real timings."""

    trial = 0

    def build(self) -> list[Any]:
        def slider(label: str, values: list[int], unit: str, value: int) -> Any:
            options = [(f"{v} {unit}", v) for v in values]
            control = ipywidgets.SelectionSlider(
                options=options, value=value, description=label, continuous_update=False
            )
            return self.listen(field(control, 340), "slide")

        self.deadline = slider("Deadline", DEADLINES, "ms", 100).add_class("rp-deadline")
        self.chance = slider("Stragglers", CHANCES, "%", 5)
        self.timeline, self.by_deadline, self.spread = Plot(), Plot(), Plot()
        for plot in (self.timeline, self.by_deadline, self.spread):
            plot.layout.flex = "1 1 240px"
        return [row(self.deadline, self.chance), row(self.timeline, self.by_deadline, self.spread), self.panel]

    def draw(self) -> None:
        study = _study(self.session.scheme, self.chance.value / 100)
        shown = [s for s in study.simulations if s.outcome.deadline in (None, self.deadline.value / 1000)]
        cutting = next(s for s in shown if s.outcome.deadline)
        eventful = [trial for trial in cutting if not all(t.answered for t in trial.timings)] or list(cutting)
        measured = self.session.cluster is not None
        timings = self.session.run.timings if measured else eventful[self.trial % len(eventful)].timings
        self.timeline.figure = timeline(timings, "the live run, ms" if measured else "one retrieval, ms")
        self.by_deadline.figure = _by_deadline(study, cutting.outcome)
        curves = [
            charts.line(
                s.outcome.strategy,
                ((1000 * x, (i + 1) / len(s)) for i, x in enumerate(sorted(s.seconds))),
                "lines",
                _COLOURS[s.outcome.strategy][0],
                dash=_COLOURS[s.outcome.strategy][1],
            )
            for s in shown
        ]
        x, y = {"title": "time, ms", "type": "log", "dtick": 1}, {"title": "decoded by then", "tickformat": ".0%"}
        self.spread.figure = charts.figure(curves, x, y, 300)
        best = study.best_deadline()
        advice = (
            f"Best deadline with at most 1% failures: {1000 * best:.0f} ms."
            if best
            else "Waiting for all is best here."
        )
        self.panel.show(
            parts.bar("" if measured else parts.button("Another retrieval", "another"), tag("b.advice", advice)),
            html_table(
                ["strategy", "mean", "median", "99th percentile", "mean cPoP", "fails"],
                [_summary(s.outcome) for s in shown],
            ),
            tag(
                "p.faint",
                f"{len(cutting)} simulated retrievals each. A request takes 10 ms plus an exponential wait of "
                "mean 10 ms, and a straggler 20 times that.",
            ),
        )

    def on_slide(self, _: int) -> None:
        self.trial = 0

    def on_another(self, _: str) -> None:
        self.trial += 1


_COLOURS = {
    "wait for all": (charts.ORANGE, "dash"),
    CUT: (charts.BLUE, "solid"),
    "fixed redundancy": (charts.GREEN, "dot"),
}


@lru_cache(maxsize=16)
def _study(scheme: rp.Scheme, chance: float) -> Study:
    code = scheme.code
    cells = code.n * max(code.n // 8, -(-code.k * scheme.alpha // max(1, code.n - code.k)))  # more nodes, more cuts
    trials = max(2, min(MOST_TRIALS, BUDGET // (cells * len(DEADLINES))))
    latency = rp.Latency(mean=0.01, base=0.01, straggle=chance)
    return rp.stragglers(scheme, latency, [ms / 1000 for ms in DEADLINES], trials=trials)


def timeline(timings: Sequence[Timing], title: str) -> charts.Figure:
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": [t.node for t in chosen],
            "base": [1000 * t.start for t in chosen],
            "x": [1000 * (t.end - t.start) for t in chosen],
            "hovertext": [f"Layer {t.layer}" for t in chosen],
            "width": 0.6,
            "marker": {"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay"}},
        }
        for name, colour, pattern, chosen in [
            ("Layer 1", charts.BLUE, "", [t for t in timings if t.answered and t.layer == 1]),
            ("later", charts.GREEN, ".", [t for t in timings if t.answered and t.layer > 1]),
            ("no answer", charts.RED, "/", [t for t in timings if not t.answered]),
        ]
        if chosen
    ]
    last = max(timing.node for timing in timings)
    y = {"title": "node", "range": [last + 0.5, 0.5], "dtick": max(1, last // 10)}
    return charts.figure(bars, {"title": title}, y, 300, barmode="overlay")


def _by_deadline(study: Study, chosen: Outcome) -> charts.Figure:
    def point(outcome: Outcome) -> tuple[float, float]:
        return 1000 * (outcome.deadline or 0), 1000 * outcome.mean_seconds

    finished = [outcome for outcome in study if outcome.failure_rate < 1]
    cuts = [outcome for outcome in finished if outcome.deadline]
    traces = [
        charts.line("cut", map(point, cuts), "lines+markers", charts.BLUE, size=6),
        charts.line(
            "fails over 1%", [point(o) for o in cuts if o.failure_rate > 0.01], "markers", charts.RED, symbol="x"
        ),
        charts.line(
            "chosen",
            [point(o) for o in cuts if o is chosen],
            "markers",
            charts.GREY,
            symbol="circle-open",
            size=17,
            outline=2,
        )
        | {"showlegend": False},
    ]
    for outcome in finished:
        if not outcome.deadline:
            colour, dash = _COLOURS[outcome.strategy]
            level = [(ms, point(outcome)[1]) for ms in (DEADLINES[0], DEADLINES[-1])]
            traces.append(charts.line(outcome.strategy.split()[0], level, "lines", colour, dash=dash))
    x = {"title": "deadline, ms", "type": "log", "tickvals": [30, 50, 100, 200, 500]}
    return charts.figure(traces, x, {"title": "mean time, ms", "rangemode": "tozero"}, 300)


def _summary(outcome: Outcome) -> list[str]:
    name = outcome.strategy + (f", after {1000 * outcome.deadline:.0f} ms" if outcome.deadline else "")
    times = outcome.mean_seconds, outcome.median_seconds, outcome.p99_seconds
    figures = [*(f"{1000 * seconds:.0f} ms" for seconds in times), f"{outcome.mean_cpop:.2f}"]
    return [name, *(figures if outcome.failure_rate < 1 else ["–"] * 4), f"{outcome.failure_rate:.1%}"]
