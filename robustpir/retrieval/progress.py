"""What a planner may know: the table so far, and who answered. Never the wanted file, a pad or an answer."""

from collections.abc import Callable, Collection, Container, Iterable
from dataclasses import dataclass
from functools import cached_property

from ..checks import numbered
from ..notation import Layer, QueryTable
from ..table import Cell, Position, Table


class GaveUp(RuntimeError):
    """A planner cannot go on. It raises this as `RetrievalError`, which can carry a run too."""


@dataclass(frozen=True)
class Progress:
    """The layers sent so far. `heard[i]` answered layer i + 1, and `cut[i]` were given up on in it.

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
        return len(self.heard)

    @cached_property
    def down(self) -> frozenset[int]:
        """The nodes that have been cut."""
        return frozenset().union(*self.cut)

    @property
    def cut_in(self) -> dict[int, int]:
        """The layer in which each of those nodes was cut, as `down=` takes it."""
        return {node: layer for layer, nodes in enumerate(self.cut, 1) for node in sorted(nodes)}

    @property
    def live(self) -> list[int]:
        return [node for node in range(1, self.table.n + 1) if node not in self.down]

    def answered(self, node: int, subquery: int) -> bool:
        return self.table[node, subquery] is not None and node in self.heard[self.table.layer_of(subquery) - 1]

    @property
    def missing(self) -> list[Cell]:
        """The part that each lost cell of the last layer would have delivered."""
        if not self.layers:
            return []
        return [self.part(position) for position in self.lost_in(self.layers)]

    def part(self, position: Position) -> Cell:
        """What a cell delivers once its own pad is cancelled: a stripe or an earlier pad. Or else that pad itself."""
        node, subquery = position
        return self.table.part(self.table.columns[subquery - 1][node - 1] or Cell())

    def holders(self, part: Cell) -> set[int]:
        """The nodes that have delivered this stripe or pad. Asking one of them again would give nothing new."""
        return set(self._holders.get(part, ()))

    def lost_in(self, layer: int) -> list[Position]:
        """The cells of a layer that were sent and not answered, by node and then by subquery."""
        subqueries = self.table.layers[numbered("layer", layer, self.layers) - 1]
        lost = []
        for node in range(1, self.table.n + 1):
            if node not in self.heard[layer - 1]:
                lost += [(node, s) for s in subqueries if self.table.columns[s - 1][node - 1] is not None]
        return lost

    @property
    def lost(self) -> frozenset[Position]:
        return frozenset(position for layer in range(1, self.layers + 1) for position in self.lost_in(layer))

    def unawaited(self, silent: Container[int] = ()) -> frozenset[Position]:
        """The lost cells of nodes that were neither cut nor known to be `silent`: the scheme had enough without."""
        return frozenset((node, s) for node, s in self.lost if node not in silent and node not in self.down)

    @property
    def unasked(self) -> frozenset[Position]:
        """Where all is sent ahead: the cells whose answers were never asked for, as their node could tell."""
        asked = [heard | cut for heard, cut in zip(self.heard, self.cut, strict=True)]
        return frozenset((node, s) for node, s in self.lost if node not in asked[self.table.layer_of(s) - 1])

    @property
    def rounds(self) -> int:
        """The layers for which the client waited. Those that were sent ahead and never read are not among them."""
        return sum(1 for heard, cut in zip(self.heard, self.cut, strict=True) if heard or cut)

    def load(self, *, answered: bool = True) -> tuple[int, ...]:
        """How many cells each node answered or, with `answered=False`, was sent."""
        counts = [0] * self.table.n
        for layer, heard in zip(self.table.layers, self.heard, strict=True):
            for node, row in enumerate(self.table.rows(layer), 1):
                if node in heard or not answered:
                    counts[node - 1] += len(row) - row.count(None)
        return tuple(counts)

    def next_table(self, plan: "Plan") -> QueryTable | None:
        """The table with the planner's next layer, or None once it has no more to ask."""
        table = self.table.with_layer(plan(self))
        if table is self.table:
            return None
        if self.layers >= table.n + 32:  # more than one for each node that could fail
            raise ValueError(
                f"the plan goes on past the limit of n + 32 = {self.layers} layers: it must return [] when done"
            )
        return table

    def after(self, table: QueryTable, heard: Iterable[int], quorum: int | None = None) -> "Progress":
        """Close the last layer of `table`. Whoever has not answered is cut, unless a `quorum` of others have."""
        heard = frozenset(heard)
        cut = frozenset(asked_in_last_layer(table)) - heard - self.down
        if quorum is not None and len(heard) >= quorum:
            cut = frozenset()
        return Progress(table, (*self.heard, heard), (*self.cut, cut))

    def up_to(self, layer: int) -> "Progress":
        return Progress(self.table.up_to(layer), self.heard[:layer], self.cut[:layer])

    @cached_property
    def _holders(self) -> dict[Cell, list[int]]:
        parts = self.table.index.parts
        of_part: dict[Cell, list[int]] = {part: [] for part in parts.values()}
        of_cell = {cell: of_part[part] for cell, part in parts.items()}
        for layer, heard in zip(self.table.layers, self.heard, strict=True):
            for subquery in layer:
                column = self.table.columns[subquery - 1]
                for node in heard:
                    cell = column[node - 1]
                    if cell:
                        of_cell[cell].append(node)
        return of_part


Plan = Callable[[Progress], Layer | QueryTable]
"""From the progress so far to the next layer, which is empty when there is no more to ask."""
Answering = Callable[[QueryTable, list[int], int | None], Collection[int]]
"""Given the table so far, the nodes just asked and the quorum: those that answer, the quickest first."""


def asked_in_last_layer(table: Table) -> list[int]:
    return [node for node, row in enumerate(table.rows(table.layers[-1]), 1) if row.count(None) < len(row)]
