"""Which node is asked for what, in Layer 1 and in Layer 2 (Section III).

One idea is behind both layers. The answers of the n nodes to one vector v are vᵀW_1, …, vᵀW_n. They form a codeword, so
any k of them determine the others. This holds whether v is a stripe e_s or a pad u_s. The paper calls the answers to a
pad its interference.

So a subquery sends a fresh pad u alone to k nodes, and their answers give the interference at every node. Each other
node gets u + v. Its answer minus the interference is its value of v, which we call a part. A stripe or a pad is known
when k different nodes have delivered a part of it.

Against t colluding nodes, a pad needs κ = k + t − 1 answers instead of k. In the paper t = 1, so read κ as k.
"""

import math
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..checks import numbered
from .cells import Cell, Position, stripe
from .table import Layer, QueryTable

Assignment = dict[int, Cell | None]
"""One subquery before its pad is added: the part that each node is asked for, or None for the pad alone."""


def table_ii(n: int, k: int, alpha: int) -> list[Assignment]:
    """Layer 1, as in the paper's Table II.

    That table works only if r = 0 or g = gcd(k, r) is 1. For other codes, group 1 asks for each of its stripes at g
    neighbouring nodes, and moves on by g nodes in each subquery.

    >>> table_ii(n=5, k=2, alpha=3)
    [{1: e1, 2: None, 3: e2, 4: e2, 5: None}, {1: None, 2: e1, 3: e3, 4: e3, 5: None}]
    """
    beta, r = divmod(n - k, k)  # n − k = βk + r
    g = math.gcd(k, r)
    d_0 = k // g  # d′₀ = LCM(k, n − k)/(n − k) subqueries
    alpha_0 = (n - k) // g  # deliver α₀ = LCM(k, n − k)/k stripes
    subqueries = []
    for done in range(0, alpha, alpha_0):  # one copy of the table for each α₀ stripes
        for j in range(d_0):
            parts: Assignment = dict.fromkeys(range(1, n + 1))  # the pad alone, unless a stripe is added below
            # Group 1 is the first k nodes. r of them are asked for a stripe, and they shift cyclically with j.
            for i in range(r):
                node = (i + g * j) % k + 1
                parts[node] = stripe(done + i // g + 1)
            # Each of the next β groups of k nodes is asked for one whole stripe. The last r nodes get the pad alone.
            for group in range(beta):
                first_node = (group + 1) * k + 1
                earlier_stripes = done + r // g + group * d_0  # those of earlier copies, and of earlier groups
                for node in range(first_node, first_node + k):
                    parts[node] = stripe(earlier_stripes + j + 1)
            subqueries.append(parts)
    return subqueries


def assign(
    parts: Sequence[Cell], live: Sequence[int], kappa: int, holders: Callable[[Cell], set[int]]
) -> list[Assignment]:
    """Layer 2: ask the live nodes for the lost parts, nᵢ − κ of them in each subquery.

    A lost part is a stripe (the paper's case 1) or a pad (case 2). It goes to the first live node that is still free in
    this subquery and is not a holder of that stripe or pad. A holder would only deliver the same value again. The
    paper says "never received u_j" in case 2, and means that the node never received u_j alone.

    Such a node always exists. At most κ − 1 nodes are holders, and fewer than nᵢ − κ nodes are taken.

    Any node that is not a holder will do. The paper's Table IV sends u4 + u2 to node 4, where this rule takes node 2.

    This is Table III with node 1 silent. Node 2 is the holder of e1, and node 5 is the holder of u2:

    >>> from robustpir import pad
    >>> held = {stripe(1): {2}, pad(2): {5}}
    >>> assign([stripe(1), pad(2)], live=[2, 3, 4, 5], kappa=2, holders=held.get)
    [{4: None, 5: None, 3: e1, 2: u2}]
    """
    held = {part: set(holders(part)) for part in set(parts)}
    room = len(live) - kappa
    subqueries = []
    for start in range(0, len(parts), room):
        free, asked = list(live), Assignment()
        for part in parts[start : start + room]:
            node = next(node for node in free if node not in held[part])
            free.remove(node)
            held[part].add(node)
            asked[node] = part
        pad_alone = dict.fromkeys(free[:kappa])
        subqueries.append(pad_alone | asked)
    return subqueries


@dataclass(frozen=True)
class Progress:
    """All that a planner knows: the table so far, and who answered. It never sees the wanted file or an answer.

    The nodes in `heard[i]` answered layer i + 1. Those in `cut[i]` did not, and the client asks them nothing more.

    >>> import robustpir as rp
    >>> after_layer_1 = rp.audit(rp.example(2), down={1}).progress.up_to(1)
    >>> after_layer_1.live, after_layer_1.missing, after_layer_1.holders(rp.stripe(1))
    ([2, 3, 4, 5], [e1, u2], {2})
    """

    table: QueryTable
    heard: tuple[frozenset[int], ...] = ()
    cut: tuple[frozenset[int], ...] = ()

    @classmethod
    def start(cls, n: int) -> "Progress":
        return cls(QueryTable.of_columns(n, [], []))

    @property
    def layers(self) -> int:
        """How many layers have been sent."""
        return len(self.heard)

    @cached_property
    def down(self) -> frozenset[int]:
        """The nodes that have been cut."""
        return frozenset().union(*self.cut)

    @property
    def live(self) -> list[int]:
        """The other nᵢ nodes."""
        return [node for node in range(1, self.table.n + 1) if node not in self.down]

    @property
    def missing(self) -> list[Cell]:
        """The part that each lost cell of the last layer would have delivered."""
        if not self.layers:
            return []
        return [self.part(position) for position in self.lost_in(self.layers)]

    def lost_in(self, layer: int) -> list[Position]:
        """The cells of a layer that were sent and not answered, by node and then by subquery."""
        subqueries = self.table.layers[numbered("layer", layer, self.layers) - 1]
        lost = []
        for node in range(1, self.table.n + 1):
            if node not in self.heard[layer - 1]:
                lost += [(node, s) for s in subqueries if self.table.columns[s - 1][node - 1] is not None]
        return lost

    def part(self, position: Position) -> Cell:
        """What the answer to a cell delivers: e1 for u1 + e1, u2 for u3 + u2, and u1 for u1 alone."""
        node, subquery = position
        return self.table.parts[self.table.columns[subquery - 1][node - 1] or Cell()]

    def holders(self, part: Cell) -> set[int]:
        """The nodes that have delivered their value of this stripe or pad."""
        return set(self._holders.get(part, ()))

    @cached_property
    def _holders(self) -> dict[Cell, list[int]]:
        of_part: dict[Cell, list[int]] = {part: [] for part in self.table.parts.values()}
        of_cell = {cell: of_part[part] for cell, part in self.table.parts.items()}  # the list of its part
        for layer, heard in zip(self.table.layers, self.heard, strict=True):
            for subquery in layer:
                column = self.table.columns[subquery - 1]
                for node in heard:
                    cell = column[node - 1]
                    if cell:
                        of_cell[cell].append(node)
        return of_part

    def next_table(self, plan: "Plan") -> QueryTable | None:
        """The table with the planner's next layer, or None if it has no more to ask."""
        table = self.table.with_layer(plan(self))
        if table is self.table:
            return None
        if self.layers >= table.n + 32:  # far more than one for each node that could fail
            raise ValueError(
                f"the plan goes on past the limit of n + 32 = {self.layers} layers: it must return [] when done"
            )
        return table

    def to_ask(self, table: QueryTable) -> list[int]:
        """The live nodes that have a cell in the next layer, which `table` holds."""
        subqueries = table.layers[self.layers]
        return [node for node in self.live if any(table.columns[s - 1][node - 1] is not None for s in subqueries)]

    def after(self, table: QueryTable, heard: Iterable[int], awaited: int | None = None) -> "Progress":
        """Close the last layer of `table`. A node that has not answered is cut, unless `awaited` others have."""
        heard = frozenset(heard)
        has_enough = awaited is not None and len(heard) >= awaited
        cut = frozenset() if has_enough else frozenset(self.to_ask(table)) - heard
        return Progress(table, (*self.heard, heard), (*self.cut, cut))

    # The rest of this class looks back at a retrieval, for reports and pictures.

    def up_to(self, layer: int) -> "Progress":
        return Progress(self.table.up_to(layer), self.heard[:layer], self.cut[:layer])

    def answered(self, node: int, subquery: int) -> bool:
        return self.table[node, subquery] is not None and node in self.heard[self.table.layer_of(subquery) - 1]

    @property
    def cut_in(self) -> dict[int, int]:
        """The layer in which each node was cut, as `down=` takes it."""
        return {node: layer for layer, nodes in enumerate(self.cut, 1) for node in sorted(nodes)}

    @property
    def lost(self) -> frozenset[Position]:
        return frozenset(position for layer in range(1, self.layers + 1) for position in self.lost_in(layer))

    def unawaited(self, silent: Container[int] = ()) -> frozenset[Position]:
        """The lost cells of nodes that were neither cut nor known to be `silent`: the client had enough answers."""
        return frozenset((node, s) for node, s in self.lost if node not in silent and node not in self.down)

    @property
    def rounds(self) -> int:
        """How many layers the client waited for."""
        return sum(1 for heard, cut in zip(self.heard, self.cut, strict=True) if heard or cut)

    def load(self, *, answered: bool = True) -> tuple[int, ...]:
        """How many cells each node answered or, with `answered=False`, has in the table."""
        counts = [0] * self.table.n
        for layer, heard in zip(self.table.layers, self.heard, strict=True):
            for node, row in enumerate(self.table.rows(layer), 1):
                if node in heard or not answered:
                    counts[node - 1] += len(row) - row.count(None)
        return tuple(counts)


Plan = Callable[[Progress], Layer | QueryTable]
"""From the progress so far to the next layer, which is empty when there is no more to ask."""
