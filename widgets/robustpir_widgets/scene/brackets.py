"""Brackets beside the nodes, which tie a code's local groups together, or a scheme's coalitions."""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import join
from robustpir.toolkit import named

from . import marks
from .layout import Layout

MOST_LANES, LANE = 6, 13


class Bracket(NamedTuple):
    kind: Literal["group", "coalition"]
    number: int
    nodes: tuple[int, ...]
    lane: int  # brackets that would cross stand side by side


def arranged(groups: Sequence[Collection[int]], coalitions: Sequence[Collection[int]]) -> list[Bracket]:
    """Each takes the first lane that is free along it. Those that find none are not drawn."""
    brackets: list[Bracket] = []
    taken: list[set[int]] = [set() for _ in range(MOST_LANES)]
    kinds: dict[Literal["group", "coalition"], Sequence[Collection[int]]] = {"group": groups, "coalition": coalitions}
    for kind, sets in kinds.items():
        for number, nodes in enumerate(sets, 1):
            span = set(range(min(nodes, default=0), max(nodes, default=-1) + 1))
            lane = next((lane for lane, rows in enumerate(taken) if not rows & span), None)
            if nodes and lane is not None:
                taken[lane] |= span
                brackets.append(Bracket(kind, number, tuple(sorted(nodes)), lane))
    return brackets


def width(brackets: Sequence[Bracket]) -> int:
    return LANE * (max(bracket.lane for bracket in brackets) + 1) + 8 if brackets else 0


def draw(brackets: Sequence[Bracket], layout: Layout) -> Markup:
    if not brackets or not layout.gutter.width:
        return join()
    title = ", ".join(dict.fromkeys(f"{bracket.kind}s" for bracket in brackets))
    drawn = [_bracket(bracket, layout) for bracket in brackets if bracket.nodes[0] <= layout.rows]
    return join("" if layout.narrow else marks.faint(layout.gutter.right, layout.gutter.y + 11, title, "end"), drawn)


@svg.remembered
def _bracket(bracket: Bracket, layout: Layout) -> Markup:
    x = layout.gutter.x + (bracket.lane + 1) * LANE
    colour = svg.COALITION if bracket.kind == "coalition" else "currentColor"
    heights = [layout.row(layout.gutter, node).centre[1] for node in bracket.nodes if node <= layout.rows]
    top, bottom = heights[0], heights[-1]
    label = f"{bracket.kind} {bracket.number}"
    return svg.group(
        svg.box(x - 6, top - 8, 12, bottom - top + 16, 6, fill_opacity=0),
        svg.line(x, top, x, bottom, colour, stroke_width=2, stroke_opacity=0.6),
        [svg.line(layout.gutter.x, y, x, y, colour, stroke_opacity=0.4) for y in heights],
        [svg.box(x - 4, y - 4, 8, 8, 4, fill=colour) for y in heights],
        data_note=f"{label.capitalize()} is {named('node', bracket.nodes)}.",
        **marks.pressable(f"open {label}", label, " ".join(f"node{node}" for node in bracket.nodes)),
    )
