"""The price of privacy."""

import time
from functools import lru_cache
from typing import Any

import robustpir as rp
from robustpir.analysis.compare import Cost as Measured
from robustpir.analysis.compare import measure
from robustpir.markup import tag
from robustpir.schemes.registry import KINDS, kind_of

from . import charts, parts
from .panel import Plot
from .session import coalition_size
from .view import View, row

# What a curve may take to measure, so that the page never freezes.
MOST_CELLS, SECONDS, MOST_NODES_COMPARED = 3000, 0.3, 30
METRICS = {"cpop": "download", "upload": "upload", "work": "node work"}
AXES = {"cpop": "cPoP", "upload": "symbols uploaded", "work": "multiplications per file symbol"}
SILENT = "silent nodes i"


class Cost(View):
    """Measured cost against failures, beside the bounds and the other schemes; and the trade-off in α."""

    metric = "cpop"
    files = 3

    def build(self) -> list[Any]:
        self.by_failures, self.by_alpha = Plot(), Plot()
        self.by_failures.layout.flex = "3 1 420px"
        return [self.panel, row(self.by_failures, self.by_alpha)]

    def draw(self) -> None:
        scheme = self.session.scheme
        self.panel.show(
            parts.bar(
                parts.choice("metric", METRICS, self.metric, "Cost"),
                parts.choice("files", {m: str(m) for m in (2, 3, 5, 10, 30)}, self.files, "Files m"),
            ),
            tag(
                "p.faint",
                "Left: each marker is a real retrieval. A curve ends where its scheme fails, or is too large to "
                "measure here. Right: what the paper's planner pays over its bound, at worst, with fewer stripes.",
            ),
        )
        traces = _bounds(scheme, self.files) if self.metric == "cpop" else []
        for (colour, symbol), other in zip(charts.STYLES, _rivals(scheme), strict=False):
            points = [(i, getattr(cost, self.metric)) for i, cost in measured(other, self.files).items()]
            name = KINDS[kind].title if (kind := kind_of(other)) else other.name
            traces.append(
                charts.line(name, points, "lines+markers", colour, symbol=f"{symbol}-open", size=11, outline=2)
            )
        y = {"title": AXES[self.metric], "rangemode": "tozero"}
        self.by_failures.figure = charts.figure(
            traces, charts.whole_numbers(SILENT, scheme.code.n - scheme.code.k), y, 380
        )
        self.by_alpha.figure = _alpha_figure(scheme)

    def on_metric(self, metric: str) -> None:
        self.metric = metric

    def on_files(self, files: str) -> None:
        self.files = int(files)


@lru_cache(maxsize=64)
def measured(scheme: rp.Scheme, files: int) -> dict[int, Measured]:
    """The cost with nodes 1 … i silent, for each i until the scheme fails or the budget is spent."""
    code, costs, stop = scheme.code, {}, time.monotonic() + SECONDS
    for i in range(code.n - code.k + 1):
        cells = code.n * code.k * scheme.alpha // max(1, code.n - i - code.k - coalition_size(scheme) + 1)
        if cells > MOST_CELLS or (i > 3 and time.monotonic() > stop):
            break
        if not (cost := measure(scheme, files=files, down=range(1, i + 1))):
            break
        costs[i] = cost
    return costs


def small_figure(run: rp.Run, silent: int) -> charts.Figure:
    """The measured cPoP against the bound, with a ring round this run."""
    scheme = run.scheme
    points = [(i, cost.cpop) for i, cost in measured(scheme, min(max(2, run.catalogue.m), 30)).items()]
    here = [] if run.failure else [(silent, run.cpop)]
    traces = [
        *_bounds(scheme, None),
        charts.line("measured", points, "markers", charts.BLUE, size=8),
        charts.line("this run", here, "markers", charts.RED, symbol="circle-open", size=16, outline=2)
        | {"showlegend": False},
    ]
    last = max([silent, *(x for trace in traces for x in trace["x"])])
    return charts.figure(traces, charts.whole_numbers(SILENT, last), {"title": "cPoP", "rangemode": "tozero"}, 165)


def _bounds(scheme: rp.Scheme, files: int | None) -> list[charts.Figure]:
    n, k, t = scheme.code.n, scheme.code.k, coalition_size(scheme)
    bound = [(i, rp.bounds.cpop(n, k, i, t)) for i in range(n - k - t + 1)]
    traces = [
        charts.line("nᵢ/(nᵢ−k)" if t == 1 else "nᵢ/(nᵢ−k−t+1)", bound, "lines", "rgba(140, 140, 140, 0.45)", width=7)
    ]
    if files:
        optimum = [(i, rp.bounds.optimal_cpop(n, k, files, i)) for i in range(n - k + 1)]
        traces.append(charts.line(f"optimum for {files} files", optimum, "lines", charts.GREY, dash="dot"))
    return traces


def _planner_parameters(scheme: rp.Scheme) -> tuple[int, int]:
    """The ν and t nearest to this scheme's that the paper's planner can take."""
    t = coalition_size(scheme)
    return min(scheme.nu, scheme.code.n - scheme.code.k - t), t


@lru_cache(maxsize=8)
def _rivals(scheme: rp.Scheme) -> list[rp.Scheme]:
    if scheme.code.n > MOST_NODES_COMPARED:
        return [scheme]
    try:
        others = rp.gallery(
            scheme.code, *_planner_parameters(scheme), alpha=scheme.alpha if scheme.alpha > 60 else None
        )
    except ValueError:  # no built-in scheme runs on this code
        return [scheme]
    return [scheme, *(other for other in others if kind_of(other) not in (kind_of(scheme), "chor"))]


def _alpha_figure(scheme: rp.Scheme) -> charts.Figure:
    n, k, (nu, t) = scheme.code.n, scheme.code.k, _planner_parameters(scheme)

    def overhead(alpha: int) -> tuple[int, float]:
        ratios = (rp.bounds.worst_cpop(n, k, alpha, i, t) / rp.bounds.cpop(n, k, i, t) for i in range(nu + 1))
        return alpha, 100 * float(max(ratios) - 1)

    traces = []
    if nu >= 0:
        last = max(8, min(60, rp.bounds.alpha(n, k, nu, t) + 2))
        here = [overhead(scheme.alpha)] if scheme.alpha <= last else []
        traces = [
            charts.line(
                f"up to ν = {nu} silent", map(overhead, range(1, last + 1)), "lines+markers", charts.BLUE, size=6
            ),
            charts.line("this α", here, "markers", charts.RED, symbol="circle-open", size=16, outline=2),
        ]
    return charts.figure(traces, {"title": "stripes α"}, {"title": "over the bound", "ticksuffix": "%"}, 380)
