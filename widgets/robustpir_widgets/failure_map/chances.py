"""The chances of silence and the racks, as the user sets them, and the availability that follows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import COLOURS, join, tag
from robustpir.toolkit import Pattern, Risk

from .. import parts
from ..failure_map_model import Weighing

STOPS = (0, 0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)
PLACING = "Click a node to put it in rack"


@dataclass(frozen=True)
class Setting:
    """`racks` may hold empty ones, so that the others keep their numbers. A click puts a node in rack `in_hand`."""

    p: float
    rack_failure: float
    racks: tuple[Pattern, ...]
    stops: tuple[float, ...]  # of the sliders
    in_hand: int = 1

    def risk(self, n: int, p: float | None = None) -> Risk:
        """For a code of n nodes, which leaves out any others."""
        racks = [rack.intersection(range(1, n + 1)) for rack in self.racks]
        racks = [rack for rack in racks if rack]
        return Risk(n, self.p if p is None else p, racks, self.rack_failure if racks else None)

    def rack_of(self, node: int) -> int | None:
        return next((number for number, rack in enumerate(self.racks, 1) if node in rack), None)

    def toggled(self, node: int) -> "Setting":
        """With the node in the rack in hand or, if it was there, in none."""
        racks = [rack - {node} for rack in self.racks]
        while len(racks) < self.in_hand:
            racks.append(frozenset())
        if self.rack_of(node) != self.in_hand:
            racks[self.in_hand - 1] |= {node}
        return replace(self, racks=tuple(racks))


def layouts(codes: Sequence[rp.Code]) -> dict[str, tuple[Pattern, ...]]:
    """Ways to fill the racks with one click."""
    n = max(code.n for code in codes)
    found: dict[str, tuple[Pattern, ...]] = {"none": ()}
    for size in (2, 3, 4):
        if size < n:
            found[f"{size} to a rack"] = tuple(
                frozenset(range(first, min(first + size, n + 1))) for first in range(1, n + 1, size)
            )
    groups = next((code.groups for code in codes if code.groups), ())
    if groups and sum(map(len, groups)) == len(set().union(*groups)):
        found["a group to a rack"] = tuple(map(frozenset, groups))
        places = range(max(map(len, groups)))
        found["across the groups"] = tuple(frozenset(g[i] for g in groups if i < len(g)) for i in places)
    return found


def controls(setting: Setting, codes: Sequence[rp.Code]) -> Markup:
    ready = layouts(codes)
    chosen = next((name for name, racks in ready.items() if racks == tuple(filter(None, setting.racks))), None)
    sliders = [_slider("p", "Each node is silent", setting.p, setting.stops)]
    if any(setting.racks):
        sliders.append(_slider("rack_failure", "Each rack is silent", setting.rack_failure, setting.stops))
    numbers = range(1, len(setting.racks) + 2)
    nodes = [_node(node, setting) for node in range(1, min(max(code.n for code in codes), parts.MOST_NODES) + 1)]
    return join(
        parts.bar(sliders, parts.choice("layout", {name: name for name in ready}, chosen, "Racks")),
        parts.bar(
            tag("span.live", parts.choice("hand", {i: str(i) for i in numbers}, setting.in_hand, PLACING)),
            tag("span.choice", nodes, role="group", aria_label="nodes and their racks"),
        ),
    )


def _node(node: int, setting: Setting) -> Markup:
    rack = setting.rack_of(node)
    label = join(tag("b", node), tag("small", f"rack {rack}" if rack else "–"))
    if not rack:
        return parts.button(label, f"rack {node}", "racked", aria_label=f"node {node}, in no rack")
    look = f"racked.c{(rack - 1) % COLOURS}"
    return parts.button(label, f"rack {node}", look, aria_label=f"node {node}, in rack {rack}")


def _slider(action: str, name: str, chance: float, stops: Sequence[float]) -> Markup:
    return parts.slider(action, name, [f"{100 * stop:g}%" for stop in stops], stops.index(chance))


def result(weighing: Weighing) -> Markup:
    found = weighing.result
    if found is None:
        return tag("p", f"Weighing the patterns… {len(weighing.survey.census.costs):,} audited so far.")
    cost = "" if found.cpop is None else f"When it succeeds, its mean cPoP is {found.cpop:.3g}. "
    method = "Exact, for nodes that are silent from the start."
    if not found.exact:
        low, high = found.interval
        method = f"Estimates. With 95% confidence, a retrieval fails with a chance of {1 - high:.2g} to {1 - low:.2g}."
    error = tag("p.bad", f"✗ Counted as a failure: {weighing.error}") if weighing.error else ""
    return join(
        tag("p.headline", f"A private retrieval fails {how_often(found.failure)}."),
        tag("p", f"{cost}The data itself is out of reach {how_often(found.loss)}. ", tag("span.faint", method)),
        error,
    )


def how_often(chance: float) -> str:
    if chance == 0:
        return "0% of the time"
    if chance > 0.05:
        return f"{100 * chance:.3g}% of the time"
    if chance < 1e-12:
        return f"with chance {chance:.1e}"
    rounded = float(f"{1 / chance:.2g}")  # to two figures
    return f"1 time in {rounded:,.0f}"
