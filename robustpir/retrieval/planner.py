"""The one rule behind every layer.

A subquery sends a fresh pad alone to κ nodes, whose answers give its interference. Every other live node can then
carry one part on top of that pad: a stripe (the paper's case 1) or an earlier pad (case 2).
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..table import Cell, Position
from .progress import Progress

Assignment = dict[int, Cell | None]
"""One subquery: the part that each node carries, or None for the pad alone."""


def assign(
    parts: Sequence[Cell], live: Sequence[int], kappa: int, holders: Callable[[Cell], set[int]]
) -> list[Assignment]:
    """Give each part to the first live node that is free in this subquery and does not hold that part already.

    There always is one: at most κ − 1 nodes hold the part, and fewer than len(live) − κ are taken.
    """
    held = {part: holders(part) for part in set(parts)}
    room = len(live) - kappa
    subqueries = []
    for start in range(0, len(parts), room):
        free, carried = list(live), Assignment()
        for part in parts[start : start + room]:
            node = next(node for node in free if node not in held[part])
            free.remove(node)
            held[part].add(node)
            carried[node] = part
        subqueries.append(dict.fromkeys(free[:kappa]) | carried)
    return subqueries


class Reason(NamedTuple):
    """Why a cell of a later layer stands where it does."""

    part: Cell
    replaces: Position
    eligible: list[int]
    holding: list[int]  # they have delivered this part, or have been asked for it
    busy: list[int]  # eligible, but given another part of this subquery first

    @property
    def case(self) -> int:
        return 2 if self.part[0].symbol.is_pad else 1


def reasons(progress: Progress) -> dict[Position, Reason]:
    """Match each cell that carries a part to the lost cell that it replaces. This reads the table, not the planner."""
    found: dict[Position, Reason] = {}
    for layer, subqueries in enumerate(progress.table.layers[1:], 1):
        before = progress.up_to(layer)
        lost: dict[Cell, list[Position]] = {}
        for at in before.lost_in(layer):
            lost.setdefault(progress.part(at), []).append(at)
        held, live = {part: before.holders(part) for part in lost}, before.live
        for subquery in subqueries:
            sent = [(node, subquery) for node, cell in enumerate(progress.table.columns[subquery - 1], 1) if cell]
            pairs = sorted((lost[part].pop(0), at, part) for at in sent if lost.get(part := progress.part(at)))
            taken: set[int] = set()
            for replaced, at, part in pairs:
                holding = [node for node in live if node in held[part]]
                busy = sorted(taken - held[part])
                found[at] = Reason(part, replaced, [j for j in live if j not in holding], holding, busy)
                held[part].add(at[0])
                taken.add(at[0])
    return found
