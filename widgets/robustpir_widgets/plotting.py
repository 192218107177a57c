"""The figures of `charts` as plain SVG, for downloads and stills. On a live page, plotly draws them."""

import html
import math
from collections.abc import Iterator
from itertools import count, pairwise
from typing import Any, NamedTuple

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import join, tag

from .charts import Figure

WIDTH, PLOT_HEIGHT, MARGIN = 680, 330, 14
SIZE, TITLE, LEGEND_ROW, SWATCH, LABEL_GAP = 15, 16, 24, 34, 6
DASHES = {"dash": "9 6", "dot": "2 4"}
# Each marker's corners, within a unit's distance of its centre.
_CORNERS: dict[str, list[tuple[float, float]]] = {
    "square": [(-1, -1), (1, -1), (1, 1), (-1, 1)],
    "diamond": [(0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)],
    "triangle-up": [(0, -1.2), (1.15, 0.8), (-1.15, 0.8)],
    "star": [(math.sin(i * math.pi / 5) * r, -math.cos(i * math.pi / 5) * r) for i, r in enumerate([1.4, 0.55] * 5)],
}
_STROKES: dict[str, list[tuple[float, ...]]] = {
    "x": [(-1, -1, 1, 1), (-1, 1, 1, -1)],
    "cross": [(-1.3, 0, 1.3, 0), (0, -1.3, 0, 1.3)],
}


class Axis(NamedTuple):
    """Maps the values from `first` to `last` on to the pixels from `start` to `stop`."""

    settings: Figure
    first: float
    last: float
    start: float = 0
    stop: float = 1

    @property
    def is_log(self) -> bool:
        return self.settings.get("type") == "log"

    def pixel(self, value: float) -> float:
        scale = math.log10 if self.is_log else float
        share = (scale(value) - scale(self.first)) / (scale(self.last) - scale(self.first))
        return self.start + share * (self.stop - self.start)

    def ticks(self) -> dict[float, str]:
        """The finest ticks whose labels keep clear of each other."""
        low, high = sorted((self.first, self.last))
        choices = (
            {value: self._label(value) for value in sorted(values) if low <= value <= high}
            for values in self._ever_fewer(low, high)
        )
        return next(filter(self._are_clear, choices))

    def _ever_fewer(self, low: float, high: float) -> Iterator[list[float]]:
        if "tickvals" in self.settings:
            yield from (self.settings["tickvals"][::stride] for stride in count(1))
        elif self.is_log and high > 5 * low:  # a shorter stretch may hold too few of 1, 2 and 5
            decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
            if len(decades) < 6:
                yield [digit * 10.0**power for power in decades for digit in (1, 2, 5)]
            yield from ([10.0**power for power in decades if power % stride == 0] for stride in count(1))
        else:
            step = self.settings.get("dtick") or _round_step((high - low) / 7)
            while True:
                yield [i * step for i in range(math.floor(low / step), math.ceil(high / step) + 1)]
                step = _round_step(1.5 * step)

    def _are_clear(self, ticks: dict[float, str]) -> bool:
        def reach(value: float) -> float:
            is_upright = self.stop < self.start  # pixels count downwards
            return (SIZE if is_upright else svg.width_of(ticks[value], SIZE)) / 2

        return all(abs(self.pixel(b) - self.pixel(a)) >= reach(a) + reach(b) + LABEL_GAP for a, b in pairwise(ticks))

    def _label(self, value: float) -> str:
        if "tickformat" in self.settings:
            return format(value, self.settings["tickformat"])
        return f"{value:,.10g}{self.settings.get('ticksuffix', '')}".replace("-", "−")


def plot(figure: Figure) -> Markup:
    """Lines, markers and horizontal bars, on linear or logarithmic axes, under a legend."""
    traces, layout = [trace for trace in figure["data"] if trace["x"]], figure["layout"]
    x = _axis(layout["xaxis"], [value for trace in traces for value in _reach(trace)])
    y = _axis(layout["yaxis"], [value for trace in traces for value in trace["y"]])
    legend, top = _legend([trace for trace in traces if trace.get("showlegend", True)])
    bottom = top + PLOT_HEIGHT
    y = y._replace(start=bottom, stop=top)
    left = MARGIN + 34 + max((svg.width_of(label, SIZE) for label in y.ticks().values()), default=0)
    right = WIDTH - MARGIN - 10
    x = x._replace(start=left, stop=right)
    width = max([WIDTH, *(x.pixel(value) + svg.width_of(label, SIZE) / 2 for value, label in x.ticks().items())])

    drawn = [svg.line(left, bottom, right, bottom), svg.line(left, top, left, bottom)]
    for value, label in x.ticks().items():
        drawn.append(svg.line(x.pixel(value), top, x.pixel(value), bottom + 5, opacity=0.16))
        drawn.append(svg.text(x.pixel(value), bottom + 16, label, SIZE, "middle"))
    for value, label in y.ticks().items():
        drawn.append(svg.line(left - 5, y.pixel(value), right, y.pixel(value), opacity=0.16))
        drawn.append(svg.text(left - 9, y.pixel(value), label, SIZE, "end"))
    across, upward = (axis.settings["title"]["text"] for axis in (x, y))
    drawn.append(svg.text((left + right) / 2, bottom + 42, across, TITLE, "middle"))
    turned = f"translate({MARGIN + 6} {(top + bottom) // 2}) rotate(-90)"
    drawn.append(svg.text(0, 0, upward, TITLE, "middle", transform=turned))
    for trace in traces:
        drawn.append(svg.group(list(_bars(trace, x, y) if trace["type"] == "bar" else _curve(trace, x, y))))
    return svg.picture(math.ceil(width), bottom + 62, legend, drawn, label=f"{upward}, against {across}")


def _reach(trace: Figure) -> list[float]:
    """Where a trace lies along the x axis. A bar's x is its length."""
    if trace["type"] == "bar":
        return [*trace["base"], *map(sum, zip(trace["base"], trace["x"], strict=True))]
    return list(trace["x"])


def _axis(settings: Figure, values: list[float]) -> Axis:
    if "range" in settings:
        return Axis(settings, *settings["range"])
    if settings.get("type") == "log":
        positive = [value for value in values if 0 < value < math.inf] or [1, 10]
        return Axis(settings, min(positive) / 1.15, max(positive) * 1.15)
    finite = [value for value in values if math.isfinite(value)] or [0]
    if settings.get("rangemode") == "tozero":
        return Axis(settings, min(0, *finite), 1.06 * max(finite) or 1)
    room = 0.04 * (max(finite) - min(finite)) or 1
    return Axis(settings, min(finite) - room, max(finite) + room)


def _round_step(least: float) -> float:
    """
    >>> _round_step(0.13), _round_step(5), _round_step(600)
    (0.2, 5.0, 1000.0)
    """
    decade = 10.0 ** math.floor(math.log10(least))
    return next(digit * decade for digit in (1, 2, 5, 10) if digit * decade >= least)


def _legend(traces: list[Figure]) -> tuple[list[Markup], int]:
    """The entries in rows, and where the chart can begin under them."""
    drawn: list[Markup] = []
    x, y = float(MARGIN), MARGIN + 4
    for trace in traces:
        name = svg.clipped(html.unescape(trace["name"]), WIDTH - 2 * MARGIN - SWATCH, SIZE)
        width = SWATCH + svg.width_of(name, SIZE)
        if x > MARGIN and x + width > WIDTH - MARGIN:
            x, y = MARGIN, y + LEGEND_ROW
        if trace["type"] == "bar":
            drawn.append(_bar(trace, x, y - 7, SWATCH - 6, 14))
        else:
            drawn += [_line(trace, [(x, y), (x + SWATCH - 6, y)]), _marker(trace, x + SWATCH / 2 - 3, y)]
        drawn.append(svg.text(x + SWATCH, y, name, SIZE))
        x += width + 8
    return drawn, y + LEGEND_ROW


def _curve(trace: Figure, x: Axis, y: Axis) -> Iterator[Markup]:
    def fits(value: float, axis: Axis) -> bool:
        return math.isfinite(value) and (value > 0 or not axis.is_log)

    pairs = zip(trace["x"], trace["y"], strict=True)
    points = [(x.pixel(across), y.pixel(up)) for across, up in pairs if fits(across, x) and fits(up, y)]
    yield _line(trace, points)
    for point in points:
        yield _marker(trace, *point)


def _line(trace: Figure, points: list[tuple[float, float]]) -> Markup:
    if "lines" not in trace["mode"]:
        return join()
    style = trace["line"]
    stroke = {"stroke": style["color"], "stroke_width": style["width"], "stroke_dasharray": DASHES.get(style["dash"])}
    ends = None if style["dash"] in DASHES else "round"  # so that a line of one point still shows
    listed = _listed(points * 2 if len(points) == 1 else points)
    return tag("polyline", points=listed, fill="none", opacity=trace.get("opacity"), stroke_linecap=ends, **stroke)


def _marker(trace: Figure, x: float, y: float) -> Markup:
    if "markers" not in trace["mode"]:
        return join()
    marker = trace["marker"]
    shape, colour, r = marker["symbol"].removesuffix("-open"), marker["color"], marker["size"] / 2
    if shape in _STROKES:
        strokes = [(x + r * x1, y + r * y1, x + r * x2, y + r * y2) for x1, y1, x2, y2 in _STROKES[shape]]
        return join([svg.line(*stroke, colour, stroke_width=2.5) for stroke in strokes])
    paint: dict[str, Any] = {"fill": colour}
    if shape != marker["symbol"]:
        paint = {"fill": "none", "stroke": colour, "stroke_width": 2}
    if shape in _CORNERS:
        return tag("polygon", points=_listed([(x + r * dx, y + r * dy) for dx, dy in _CORNERS[shape]]), **paint)
    return tag("circle", cx=f"{x:.1f}", cy=f"{y:.1f}", r=r, **paint)


def _bars(trace: Figure, x: Axis, y: Axis) -> Iterator[Markup]:
    height = max(1, abs(y.pixel(trace["width"]) - y.pixel(0)))
    for base, length, level in zip(trace["base"], trace["x"], trace["y"], strict=True):
        width = max(1, x.pixel(base + length) - x.pixel(base))
        yield _bar(trace, x.pixel(base), y.pixel(level) - height / 2, width, height)


def _bar(trace: Figure, x: float, y: float, width: float, height: float) -> Markup:
    """Where plotly lays a pattern over the colour, this has a paler bar with an outline to match."""
    colour, pattern = trace["marker"]["color"], trace["marker"]["pattern"]["shape"]
    if not pattern:
        return svg.box(x, y, width, height, fill=colour)
    dashes = {"/": "7 4", "-": "2 3"}.get(pattern)
    return svg.box(
        x, y, width, height, fill=colour, fill_opacity=0.3, stroke=colour, stroke_width=2, stroke_dasharray=dashes
    )


def _listed(points: list[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
