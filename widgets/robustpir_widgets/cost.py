"""The price of privacy."""

import copy
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import robustpir as rp
from robustpir.display.markup import tag
from robustpir.toolkit import KINDS, bound_for, counted, kind_of, measure

from . import charts, grids, parts
from .panel import Panel, Plot
from .plotting import plot
from .traffic import Traffic
from .verdicts import alerts, colluders_verdict, scenario_line
from .view import Pictures, View, row, set_visible

# What a curve may take to measure, so that the page never freezes.
MOST_CELLS, MOST_UPLOAD, SECONDS, MOST_NODES_COMPARED = 3000, 2**23, 0.3, 30
METRICS = {"cpop": "download", "upload": "upload", "work": "node work"}
AXES = {"cpop": "cPoP", "upload": "symbols uploaded", "work": "multiplications per file symbol"}
MEANINGS = {
    "cpop": "cPoP, the communication price of privacy, counts the symbols downloaded for each symbol of the file.",
    "upload": "Upload counts the symbols in all the queries of one retrieval, those to silent nodes included.",
    "work": "Node work counts the multiplications at all the nodes that answer, for each symbol of the file.",
}
MOST_COLUMNS = 13
FILE_COUNTS = (2, 3, 5, 10, 30)
SILENT = "silent nodes i"

Mean = Fraction | float  # a float if it is from a sample


class Series(NamedTuple):
    """A cost for each number of silent nodes, and its line on the chart. One from theory has a `meaning`."""

    name: str
    costs: dict[int, Mean]
    trace: charts.Figure
    meaning: str = ""


class Cost(View):
    """Measured cost against failures, beside the other schemes and what is proved; the trade-off in α; and one
    retrieval's upload and download together, with whole and narrow pads, against downloading everything.

    >>> view = Cost(rp.example(2), files=[b"one", b"two"])
    >>> "narrow=True" in view.bill.html
    True
    """

    metric = "cpop"
    files: int | None = None  # another m than the scenario's, if the reader has chosen one

    def build(self) -> list[Any]:
        self.by_failures, self.by_alpha, self.details = Plot(), Plot(), Panel()
        self.bill_title, self.by_size, self.bill = Panel(), Plot(), Panel()
        self.by_failures.layout.flex, self.bill.layout.flex, self.bill.layout.min_width = "3 1 420px", "1 1 420px", "0"
        charts_row, bill_row = row(self.by_failures, self.by_alpha), row(self.by_size, self.bill)
        return [self.panel, charts_row, self.details, self.bill_title, bill_row]

    @property
    def m(self) -> int:
        """A scheme that names its files is measured on those."""
        return self.session.scheme.secret.m or self.files or self._stored

    @property
    def _stored(self) -> int:
        return max(2, min(self.session.run.catalogue.m, max(FILE_COUNTS)))

    @property
    def _rivals(self) -> list[rp.Scheme]:
        scheme = self.session.scheme
        return _rivals(scheme, self.m, max(scheme.liars, len(frozenset(self.session.scenario.lying))))

    def _left_out(self) -> Iterator[str]:
        if self.m != self.session.run.catalogue.m:
            yield f"The first chart and its table are for {self.m} files."
        if self.session.scenario.lying:
            yield "No node lies in the retrievals of the first chart."
        if len(set(self.session.scenario.colluding)) > _coalition_size(self.session.scheme):
            yield f"The limits are for t = {_coalition_size(self.session.scheme)}, as the scheme is."

    def draw(self) -> None:
        scheme = self.session.scheme
        self._traffic = traffic = Traffic(self.session.run, self._leaks() or self._leaks_to_colluders())
        files = parts.choice("files", {m: str(m) for m in sorted({*FILE_COUNTS, self._stored})}, self.m, "Files m")
        if scheme.secret.m:
            files = tag("span.faint", f"Files m = {self.m}: this scheme is written for just so many")
        self.panel.show(
            scenario_line(self.session, *self._left_out()),
            alerts(self.session),
            parts.bar(parts.choice("metric", METRICS, self.metric, "Cost"), files),
            tag("p", MEANINGS[self.metric], " Each marker is measured from real retrievals, with nodes 1 to i silent."),
        )
        lines = [*self._curves(), *self._measured()]
        most = scheme.code.n - scheme.code.k
        x = {"title": SILENT, "dtick": max(1, most // 10), "range": [-0.3, most + 0.3]}
        self.by_failures.figure = charts.figure([line.trace for line in lines], x, self._cost_axis(), 420)
        self.by_alpha.figure = _alpha_figure(scheme) if _has_alpha_chart(scheme) else {}
        set_visible(self.by_alpha, bool(self.by_alpha.figure))
        self.details.show(parts.table_and_notes(self._rows(), self._notes()))
        self.bill_title.show(tag("p", tag("b", traffic.title)))
        self.by_size.figure = traffic.figure()
        self.bill.show(parts.table_and_notes(traffic.rows(), traffic.notes()))

    def _cost_axis(self) -> charts.Figure:
        """Logarithmic where one dear scheme would press all the others flat."""
        costs = [cost for each in self._measured() for cost in each.costs.values()]
        if costs and 0 < 30 * min(costs) < max(costs):
            return {"title": AXES[self.metric], "type": "log"}
        return {"title": AXES[self.metric], "rangemode": "tozero"}

    def _leaks(self) -> bool:
        return bool(self.session.run.leak) or _always_leaks(self.session.scheme)

    def _leaks_to_colluders(self) -> bool:
        verdict = colluders_verdict(self.session)
        return verdict is not None and verdict[0] is False

    def _curves(self) -> list[Series]:
        scheme = self.session.scheme
        if self.metric != "cpop" or (self._leaks() and not scheme.secret.choice):
            return []
        found = curves(scheme.code, _coalition_size(scheme), self.m, scheme.liars)
        # A draw that leaks is weakly private: it is judged by what it saves on the optimum.
        return [curve for kind, curve in found.items() if kind == "optimum" or not self._leaks()]

    def _measured(self) -> list[Series]:
        """This scheme; then, where they differ, the same with the other kind of pad; then its rivals."""
        own, uploads = self.session.scheme, self._traffic.uploads
        series = []
        for number, scheme in enumerate(self._rivals):
            colour = charts.STYLES[number % 6][0]  # the seventh, grey, is for theory
            symbol = charts.STYLES[number % 7][1]
            series.append(self._series(scheme, colour, symbol))
        if self.metric != "cpop" and uploads and uploads.narrow is not None:
            series.insert(1, self._series(_with_other_pads(own), charts.BLUE, "star"))
        return series

    def _series(self, scheme: rp.Scheme, colour: str, symbol: str) -> Series:
        """The scheme that is on show has larger markers, and lies on top of any that cost the same."""
        own, name = self.session.scheme, self._name(scheme)
        patient = scheme in (own, _with_other_pads(own))
        costs = measured(scheme, self.m, own.code.n - own.code.k, patient)[self.metric]
        dash = "dot" if _stored_otherwise(scheme, own) else "solid"
        if scheme.narrow:
            dash = "dash"
        markers = {"symbol": f"{symbol}-open", "size": 18 if scheme is own else 10, "outline": 2}
        trace = charts.line(name, costs.items(), "lines+markers", colour, dash=dash, **markers)
        return Series(self._name(scheme, in_full=True), costs, trace | {"zorder": 1} if scheme is own else trace)

    def _name(self, scheme: rp.Scheme, in_full: bool = False) -> str:
        """It says so if the scheme is less private than the one it stands beside, or needs other storage.

        In full, it also says if the scheme cannot stand the liars and the colluders. A legend has no room for that.
        """
        own, scenario = self.session.scheme, self.session.scenario
        name = KINDS[kind].title if (kind := kind_of(scheme)) else scheme.name
        if scheme.narrow:
            name += ", narrow pads"
        elif scheme is _with_other_pads(own):
            name += ", whole pads"
        caveats = [_stored_otherwise(scheme, own)]
        is_leaky_twin = scheme is _with_other_pads(own) and _always_leaks(scheme)
        if scheme.t == 0 or (scheme is own and self._leaks()) or is_leaky_twin:
            caveats.append("not private")
        elif max(1, scheme.t) < _coalition_size(own) or (in_full and scheme.t < len(set(scenario.colluding))):
            caveats.append(f"only t = {scheme.t}")
        if in_full and scheme.liars < max(own.liars, len(set(scenario.lying))):
            caveats.append(f"only b = {scheme.liars}" if scheme.liars else "corrects no liar")
        elif in_full and scheme.liars and scheme is not own:
            caveats.append(f"ν = {scheme.nu}, b = {scheme.liars}")
        return f"{name} ({', '.join(filter(None, caveats))})" if any(caveats) else name

    def _rows(self) -> list[list[str]]:
        lines = [*self._curves(), *self._measured()]
        silent = range(min(MOST_COLUMNS, 1 + max(max(line.costs, default=0) for line in lines)))
        rows = [[line.name, *(_written(line.costs.get(i)) for i in silent)] for line in lines]
        return [[SILENT, *map(str, silent)], *rows]

    def _notes(self) -> Iterator[str]:
        scheme = self.session.scheme
        yield "A scheme's curve ends where it fails, or is too large to measure here."
        if any(isinstance(cost, float) for each in self._measured() for cost in each.costs.values()):
            yield "≈ marks a mean over a sample of keys, which may fall on either side of the true mean."
        if any(_stored_otherwise(rival, scheme) for rival in self._rivals):
            yield "A dotted scheme stores the files in another code, so what holds for this code does not bind it."
        if self.metric == "cpop" and self._leaks():
            yield "This scheme is not private, so no limit on the price of privacy applies to it."
            if self._curves():
                yield "The optimum is drawn to show what its leak saves, if anything."
        elif self.metric == "cpop" and not self._curves():
            yield "No limit is drawn: none is known here for this code and this many colluding nodes."
        yield from (curve.meaning for curve in self._curves())
        if _has_alpha_chart(scheme):
            yield (
                "α is the number of stripes that a file is cut into, and ν the most silent nodes that are planned for. "
                "The second chart is worked out, not measured: the most that the paper's planner pays over "
                f"{_formula(_coalition_size(scheme))} when α does not fill every subquery."
            )

    def pictures(self) -> Pictures:
        title = f"{MEANINGS[self.metric]} For {self.m} files on a {self.session.scheme.code}."
        traffic = self._traffic
        pictures = {
            "Cost against failures": lambda: plot(self.by_failures.figure),
            "Cost against stripes": lambda: plot(self.by_alpha.figure),
            "Table of costs": lambda: grids.table(title, self._rows()),
            "Traffic against file size": lambda: plot(self.by_size.figure),
            "Table of traffic": lambda: grids.table(traffic.title, traffic.rows()),
        }
        if not self.by_alpha.figure:
            del pictures["Cost against stripes"]
        return pictures

    def on_metric(self, metric: str) -> None:
        self.metric = metric

    def on_files(self, files: str) -> None:
        self.files = None if int(files) == self._stored else int(files)


@lru_cache(maxsize=64)
def measured(scheme: rp.Scheme, files: int, most: int, patient: bool) -> dict[str, dict[int, Mean]]:
    """Each metric with nodes 1 … i silent, for each i up to `most`, until the scheme fails or the budget is spent.

    If `patient`, a larger table is measured too, for as long as there is time.
    """
    code, costs, stop = scheme.code, {}, time.monotonic() + SECONDS
    for i in range(most + 1):
        cells = code.n * code.k * scheme.alpha // max(1, code.n - i - code.k - _coalition_size(scheme) + 1)
        upload = cells * files * (1 if scheme.narrow else scheme.alpha)
        if cells > MOST_CELLS and not (patient and cells <= 4 * MOST_CELLS and upload <= MOST_UPLOAD):
            break
        if i > 0 and (i > 3 or cells > MOST_CELLS) and time.monotonic() > stop:
            break
        if not (cost := measure(scheme, files=files, down=range(1, i + 1))):
            break
        costs[i] = cost
    return {metric: {i: getattr(cost, metric) for i, cost in costs.items()} for metric in METRICS}


@lru_cache(maxsize=16)
def curves(code: rp.Code, t: int, files: int | None, liars: int = 0) -> dict[str, Series]:
    """What an audit would set beside a private scheme on this code: for any m, and for that many files."""
    try:
        planner = rp.RobustPIR(code, nu=0, t=t, alpha=1)
        report = replace(rp.audit(planner), liars=liars)
    except ValueError:  # the code is not MDS, or cannot hide from t nodes
        return {}
    costs: dict[str, dict[int, Mean]] = {}
    for m, i in product(dict.fromkeys([None, files]), range(code.n - code.k + 1)):
        if bound := bound_for(planner, replace(report, files=m, silent_from=dict.fromkeys(range(1, i + 1), 1))):
            costs.setdefault(bound.kind, {})[i] = bound.cpop
    formula = f"{_formula(t, liars)}, where nᵢ nodes answer,"
    private = "private scheme" if t == 1 else f"scheme that is private against {t} nodes"
    if liars:
        private += f" that corrects {counted(liars, 'liar')}"
    words = {
        "proved limit": (
            "proved limit as m → ∞",
            f"The limit {formula} is proved: as the number of files m grows, the least cPoP of any {private} "
            "tends to it. With few files one can pay less.",
        ),
        "best known": (
            "best known scheme",
            f"{formula} is only the cost of the best known scheme for many files. It is not proved to be the least.",
        ),
        "optimum": (f"optimum for {files} files", f"No {private} can pay less than the optimum for {files} files."),
    }
    found = {}
    for kind, points in costs.items():
        if 0 in points:  # one that holds only once so few are left that they all collude is no curve
            name, meaning = words[kind]
            style = {"dash": "dot"} if kind == "optimum" else {"width": 7, "opacity": 0.45}
            trace = charts.line(name, points.items(), "lines", charts.GREY, **style)
            found[kind] = Series(name, points, trace, meaning)
    return found


def _coalition_size(scheme: rp.Scheme) -> int:
    """The t at which to compare. Downloading everything hides from all, and is set beside the schemes for one."""
    return 1 if kind_of(scheme) == "everything" else max(1, scheme.t)


def _formula(t: int, liars: int = 0) -> str:
    spent = "−k" if t == 1 else "−k−t+1"
    return f"nᵢ/(nᵢ{spent}−2b)" if liars else f"nᵢ/(nᵢ{spent})"


def _written(cost: Mean | None) -> str:
    if cost is None:
        return "–"
    if isinstance(cost, float):
        return f"≈ {cost:,.2f}"
    if cost.denominator == 1:
        return f"{int(cost):,}"
    return str(cost) if cost.denominator < 100 else f"{float(cost):,.3f}"


@lru_cache(maxsize=8)
def _always_leaks(scheme: rp.Scheme) -> bool:
    """Whether it leaks with no node silent. A built-in scheme says so itself, which spares a large one the audit."""
    if kind_of(scheme):
        return scheme.t == 0
    return rp.audit(scheme, liars=0).private is False


def _has_alpha_chart(scheme: rp.Scheme) -> bool:
    """The chart is of the paper's planner, which says nothing of the α of a scheme that hides by more than pads."""
    return scheme.secret.only_pads and bool(curves(scheme.code, _coalition_size(scheme), None))


def _planner_parameters(scheme: rp.Scheme) -> tuple[int, int]:
    """The ν and t nearest to this scheme's that the paper's planner can take."""
    t = _coalition_size(scheme)
    return min(scheme.nu, scheme.code.n - scheme.code.k - t), t


@lru_cache(maxsize=8)
def _rivals(scheme: rp.Scheme, files: int, liars: int) -> list[rp.Scheme]:
    """The scheme itself, and the built-in ones that can stand beside it."""
    code, others = scheme.code, list[rp.Scheme]()
    if code.n > MOST_NODES_COMPARED:
        return [scheme]
    with suppress(ValueError):  # no more of them run on this code
        nu, t = _planner_parameters(scheme)
        if code.is_mds:
            others = rp.gallery(code, nu, t, alpha=scheme.alpha if scheme.alpha > 60 else None, files=files)
        else:
            mds = rp.Code.reed_solomon(code.n, code.k)
            others.append(rp.RobustPIR(mds, nu, t, min(60, rp.bounds.alpha(code.n, code.k, nu, t))))
            others.append(rp.AnyCodePIR(code))
    if liars:  # of the built-in schemes, only fixed redundancy corrects them
        others = [other for other in others if kind_of(other) != "fixed-redundancy"]
        with suppress(ValueError):
            nu, t = _planner_parameters(scheme)
            nu = min(nu, code.n - code.k - t - 2 * liars)
            others.insert(1, rp.FixedRedundancyPIR.beside(code, nu, t, liars))
    is_new = (other for other in others if kind_of(other) != kind_of(scheme) or other.liars > scheme.liars)
    return [scheme, *(other for other in is_new if kind_of(other) != "chor")]


def _stored_otherwise(scheme: rp.Scheme, own: rp.Scheme) -> str | None:
    if scheme.code.k != own.code.k:
        return "on replicas"
    return "on an MDS code" if scheme.code != own.code and not own.code.is_mds else None


@lru_cache(maxsize=8)
def _with_other_pads(scheme: rp.Scheme) -> rp.Scheme:
    twin = copy.copy(scheme)
    twin.narrow = not scheme.narrow
    return twin


def _alpha_figure(scheme: rp.Scheme) -> charts.Figure:
    n, k, (nu, t) = scheme.code.n, scheme.code.k, _planner_parameters(scheme)

    def overhead(alpha: int) -> tuple[int, float]:
        ratios = (rp.bounds.worst_cpop(n, k, alpha, i, t) / rp.bounds.cpop(n, k, i, t) for i in range(nu + 1))
        return alpha, 100 * float(max(ratios) - 1)

    last = max(8, min(60, rp.bounds.alpha(n, k, nu, t) + 2))
    here = [overhead(scheme.alpha)] if scheme.alpha <= last else []
    traces = [
        charts.line(f"up to ν = {nu} silent", map(overhead, range(1, last + 1)), "lines+markers", charts.BLUE, size=6),
        charts.ring("this α", here),
    ]
    y = {"title": f"extra download, over {_formula(t)}", "ticksuffix": "%"}
    return charts.figure(traces, {"title": "stripes α"}, y, 420)
