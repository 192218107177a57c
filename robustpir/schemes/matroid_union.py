"""Sharing out the nodes: an information set for each pad and stripe, with no node in more than d of them.

This is Edmonds's matroid union. Start from a greedy choice, which for an MDS code is the paper's rule. While a node
is in too many sets, let a node with a free slot enter some set, the node that it pushes out enter another, and so on,
until an overloaded node is pushed out. Along a shortest such chain, every set stays an information set.
"""

from collections import deque
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..codes.information_sets import InformationSet


class Need(NamedTuple):
    """A word to be learnt: a stripe, or a pad's interference."""

    code: InformationSet  # any information set of the word's code
    holders: frozenset[int] = frozenset()  # the nodes at which it is known already


class Sharing(NamedTuple):
    asked: list[list[int]]  # for each need, the nodes that complete its holders
    bottleneck: frozenset[int]  # nodes that have too few slots, however the sets are chosen; empty if all is well


class Exchange(NamedTuple):
    need: int
    leaving: int
    entering: int


def share_out(needs: Sequence[Need], nodes: Sequence[int], slots: int) -> Sharing:
    """Complete each need as far as `nodes` can, asking no node more than `slots` times. Ties go to earlier nodes.

    >>> import robustpir as rp
    >>> code = rp.Code.lrc(4, 2, 0)
    >>> word = Need(InformationSet.first(code.gf, code.matrix))
    >>> share_out([word] * 3, range(1, 7), slots=2).asked
    [[1, 2, 3, 4], [1, 3, 5, 6], [2, 4, 5, 6]]
    >>> sorted(share_out([word] * 3, range(2, 7), slots=2).bottleneck)  # five nodes have too few slots
    [2, 3, 4, 5, 6]
    """
    choice = _Choice(needs, nodes)
    while max(choice.load.values()) > slots:
        chain, reached = choice.shortest_chain(slots)
        if not chain:
            return Sharing([], frozenset(nodes) - reached)
        for exchange in chain:
            choice.make(exchange)
    return Sharing([choice.asked(need) for need in range(len(needs))], frozenset())


def least_asked(need: Need, nodes: Collection[int], scarce: Collection[int]) -> int:
    """How many of the `scarce` nodes a need must ask, even if it asks all the other `nodes` first."""
    others = [node for node in nodes if node not in scarce and node not in need.holders]
    last = [node for node in scarce if node not in need.holders]
    chosen = need.code.preferring([*need.holders, *others, *last])
    return sum(1 for node in last if node in chosen)


class _Choice:
    """An information set for each need, and each node's load: the number of sets that ask it."""

    def __init__(self, needs: Sequence[Need], nodes: Sequence[int]) -> None:
        self.needs, self.load = needs, dict.fromkeys(nodes, 0)
        self.sets: list[InformationSet] = []
        for number, need in enumerate(needs):
            idlest_first = sorted((node for node in nodes if node not in need.holders), key=self.load.__getitem__)
            self.sets.append(need.code.preferring([*need.holders, *idlest_first]))
            for node in self.asked(number):
                self.load[node] += 1

    def asked(self, need: int) -> list[int]:
        holders = self.needs[need].holders
        return sorted(node for node in self.sets[need].nodes if node in self.load and node not in holders)

    def make(self, exchange: Exchange) -> None:
        need, leaving, entering = exchange
        self.sets[need] = self.sets[need].exchanged(leaving, entering)
        self.load[leaving] -= 1
        self.load[entering] += 1

    def shortest_chain(self, slots: int) -> tuple[list[Exchange], frozenset[int]]:
        """Search breadth first from the nodes with a free slot. Gives a chain or [], and the nodes reached."""
        freed_by: dict[int, Exchange | None] = {node: None for node, load in self.load.items() if load < slots}
        queue = deque(freed_by)
        while queue:
            entering = queue.popleft()
            for need, members in enumerate(self.sets):
                holders = self.needs[need].holders
                if entering in members or entering in holders:
                    continue
                for leaving in members.sources(entering):
                    if leaving not in freed_by and leaving not in holders:
                        freed_by[leaving] = Exchange(need, leaving, entering)
                        if self.load[leaving] > slots:
                            return _chain_to(leaving, freed_by), frozenset(freed_by)
                        queue.append(leaving)
        return [], frozenset(freed_by)


def _chain_to(node: int, freed_by: dict[int, Exchange | None]) -> list[Exchange]:
    chain, exchange = [], freed_by[node]
    while exchange:
        chain.append(exchange)
        exchange = freed_by[exchange.entering]
    return chain
