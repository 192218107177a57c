"""Why each cell of a later layer stands where it does. This reads the table, so it explains any planner."""

from collections.abc import Iterator
from typing import NamedTuple

import robustpir as rp
from robustpir.toolkit import Cell, Position, any_k_will_do, implied_nodes


class Reason(NamedTuple):
    part: Cell
    replaces: Position
    eligible: list[int]
    holding: list[int]  # they have delivered this part, or have been asked for it
    busy: list[int]  # eligible, but given another part of this subquery first
    known_at: frozenset[int] = frozenset()  # `holding`, and any that delivered it and have since been cut
    # In a code that is not MDS: the nodes whose values follow from those of the nodes that hold the part.
    implied: list[int] | None = None

    @property
    def case(self) -> int:
        """The paper's case 1 asks again for a stripe, and its case 2 for a pad."""
        return 1 if self.part[0].symbol.is_stripe else 2


def reasons(progress: rp.Progress, code: rp.Code | None = None) -> dict[Position, Reason]:
    """Match each cell that carries a part to the lost cell that it replaces. Without `code`, any k nodes will do."""
    found: dict[Position, Reason] = {}
    for layer in range(2, len(progress.table.layers) + 1):
        found.update(_reasons_in(layer, progress))
    if code is None or not found or any_k_will_do(code):
        return found
    return {at: _in_any_code(reason, progress, code) for at, reason in found.items()}


def _in_any_code(reason: Reason, progress: rp.Progress, code: rp.Code) -> Reason:
    """A node is eligible only if its column is independent of the holders'. Planners here take no parts in turn."""
    symbol, first_use = reason.part[0].symbol, progress.table.first_use
    if symbol.is_pad and sum(other.is_pad and home == first_use[symbol] for other, home in first_use.items()) > 1:
        return reason._replace(eligible=[], busy=[], implied=[])  # several pads make a word of another code
    implied = implied_nodes(code, tuple(reason.eligible), reason.known_at)
    eligible = [node for node in reason.eligible if node not in implied]
    return reason._replace(eligible=eligible, busy=[], implied=sorted(implied))


def _reasons_in(layer: int, progress: rp.Progress) -> Iterator[tuple[Position, Reason]]:
    before = progress.up_to(layer - 1)
    lost: dict[Cell, list[Position]] = {}
    for position in before.lost_in(layer - 1):
        lost.setdefault(progress.part(position), []).append(position)
    held, live = {part: before.holders(part) for part in lost}, before.live
    for subquery in progress.table.layers[layer - 1]:
        carriers = {}  # for each lost cell that this subquery makes up for, the node that does so
        for node, cell in enumerate(progress.table.columns[subquery - 1], 1):
            if cell and lost.get(progress.table.parts[cell]):
                carriers[lost[progress.table.parts[cell]].pop(0)] = node
        taken: set[int] = set()
        for replaced, node in sorted(carriers.items()):
            part = progress.part(replaced)
            holding = [j for j in live if j in held[part]]
            eligible = [j for j in live if j not in held[part]]
            busy = sorted(taken - held[part])
            yield (node, subquery), Reason(part, replaced, eligible, holding, busy, frozenset(held[part]))
            held[part].add(node)
            taken.add(node)
