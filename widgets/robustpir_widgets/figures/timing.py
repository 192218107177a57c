"""Figures of time."""

import math
from collections.abc import Iterator, Mapping, Sequence

from markupsafe import Markup

import robustpir as rp
from robustpir.display import svg
from robustpir.toolkit import Timing, Trial

from ..plotting import Axis
from .figure import Figure

WIDTH, LEFT, RIGHT = 680, 66, 656
SIZE, SMALL, ROW, HEADING, THINNEST = 15, 13, 24, 34, 4


def timeline(retrievals: Mapping[str, rp.Run | Trial], *, caption: str = "") -> Figure:
    """Named runs, or trials of `rp.simulate`, on one clock. A bar is a request, from its sending to its answer.

    One that had no answer is dashed, and ends when the client stopped waiting.

    >>> scheme = rp.example(2)
    >>> store = scheme.encode([b"one", b"two"])
    >>> runs = {"healthy": scheme.retrieve(store, 1), "one silent": scheme.retrieve(store, 1, down={3})}
    >>> "one silent" in timeline(runs).to_svg()
    True
    """
    if not isinstance(retrievals, Mapping) or not all(isinstance(r, rp.Run | Trial) for r in retrievals.values()):
        raise TypeError('timeline takes a dict of runs or trials, such as {"healthy": run}')
    ends = [timing.end for retrieval in retrievals.values() for timing in retrieval.timings]
    if not ends or not math.isfinite(max(ends)):
        raise ValueError("a timeline needs at least one request, and all must end: give a simulation a deadline")
    unit, scale = ("seconds", 1) if max(ends) >= 0.1 else ("milliseconds", 1000)
    clock = Axis({}, 0, 1.02 * scale * max(ends) or 1, LEFT, RIGHT)

    drawn, top = [], 0
    for name, retrieval in retrievals.items():
        drawn.append(svg.text(4, top + HEADING / 2, svg.clipped(str(name), WIDTH - 90, SIZE), SIZE, font_weight=600))
        nodes = sorted({timing.node for timing in retrieval.timings})
        top += HEADING
        bottom = top + ROW * len(nodes)
        drawn += [svg.line(x, top, x, bottom, opacity=0.16) for x in map(clock.pixel, clock.ticks())]
        for node in nodes:
            drawn.append(svg.text(LEFT - 8, top + ROW / 2, f"node {node}", SMALL + 1, "end"))
            drawn += _requests([timing for timing in retrieval.timings if timing.node == node], clock, scale, top)
            top += ROW
    drawn.append(svg.line(LEFT, top + 4, RIGHT, top + 4))
    drawn += [svg.text(clock.pixel(value), top + 18, label, SIZE, "middle") for value, label in clock.ticks().items()]
    drawn.append(svg.text((LEFT + RIGHT) / 2, top + 40, f"{unit} since the first query", SIZE, "middle"))
    return Figure(svg.picture(WIDTH, top + 54, drawn, label=caption or "A timeline of requests"), caption)


def _requests(timings: Sequence[Timing], clock: Axis, scale: int, top: float) -> Iterator[Markup]:
    """One node's bars. Each has its label inside it or, failing that, wherever there is room beside it."""
    spans: list[tuple[float, float]] = []
    for timing in timings:
        left = max(clock.pixel(scale * timing.start), spans[-1][1] + 1 if spans else 0)
        spans.append((left, max(clock.pixel(scale * timing.end), left + THINNEST)))
    taken = float(LEFT)
    for timing, (left, right), (following, _) in zip(timings, spans, [*spans[1:], (WIDTH, WIDTH)], strict=True):
        bar = left, top + 3, right - left, ROW - 6, 2
        if timing.answered:
            label, colour = f"Layer {timing.layer}", svg.ACCENT if timing.layer == 1 else svg.GOOD
            yield svg.box(*bar, fill=colour, fill_opacity=0.4, stroke=colour)
        else:
            label = f"✕ Layer {timing.layer}: no answer"
            yield svg.box(*bar, fill=svg.BAD, fill_opacity=0.12, stroke=svg.BAD, stroke_dasharray="5 3")
        needed = svg.width_of(label, SMALL) + 8
        before, taken = left - taken, right
        if needed <= right - left:
            yield svg.text(left + 5, top + ROW / 2, label, SMALL)
        elif needed <= following - right:
            yield svg.text(right + 5, top + ROW / 2, label, SMALL)
            taken += needed
        elif needed <= before:
            yield svg.text(left - 5, top + ROW / 2, label, SMALL, "end")
