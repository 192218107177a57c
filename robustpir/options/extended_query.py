"""A query that is more than a plain matrix: it has narrow pads, or shared rows, or it is read in steps."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..core import Query
from ..core.storage import Node
from ..field import Randomness, Symbols
from .narrow_matrix import NarrowMatrix

MOST_HELD = 64  # retrievals whose unread queries a node keeps

Mask = tuple[tuple[str, int], ...]
"""The shared rows to add to one answer: each one's name and coefficient."""


class Ticket(NamedTuple):
    """Tells one retrieval from the next. The `seed` of a seeded one gives its shared rows too, for it is no secret."""

    number: int
    seed: int | None = None


@dataclass(frozen=True, eq=False)
class ExtendedQuery(Query):
    """With narrow pads, `matrix` holds only the stripes that each row touches. `masks` has the shared rows to add to
    each answer. If `read` is set, the node answers only so many rows, and keeps the rest until the same ticket asks
    for more.
    """

    matrix: Symbols | NarrowMatrix  # type: ignore[assignment]
    masks: tuple[Mask, ...] = ()
    ticket: Ticket | None = None

    def answer(self, node: Node) -> Symbols:
        if self.read is not None:
            return self._next_to_read(node, self.read).answer(node)
        if isinstance(self.matrix, NarrowMatrix):
            answers = self.matrix.times(node.field, node.shard)
        else:
            answers = super().answer(node)
        for row, mask in enumerate(self.masks):
            for name, coefficient in mask:
                answers[row] = node.field.add(answers[row], node.field.multiply(self._shared(name, node), coefficient))
        return answers

    def _shared(self, name: str, node: Node) -> Symbols:
        if self.ticket is None:
            raise ValueError("shared rows are fresh for each retrieval, so the query needs its ticket")
        if self.ticket.seed is None:
            randomness = Randomness(node.key, f"shared row {name} of {self.ticket.number}")
        else:
            randomness = Randomness(self.ticket.seed, f"shared row {name}")
        return randomness.below(node.field.order, node.shard.shape[1:])

    def _next_to_read(self, node: Node, count: int) -> "ExtendedQuery":
        waiting: ExtendedQuery = self if len(self) else node.memory.pop(self.ticket, self)
        if len(waiting) < count:
            raise ValueError("this node holds no such queries: they were never sent, or long ago. Retrieve again")
        if len(waiting) > count:
            node.memory[self.ticket] = replace(waiting, matrix=waiting.matrix[count:], masks=waiting.masks[count:])
            for old in list(node.memory)[:-MOST_HELD]:
                node.memory.pop(old, None)
        return replace(waiting, matrix=waiting.matrix[:count], masks=waiting.masks[:count], read=None)

    @property
    def answers(self) -> int:
        return len(self) if self.read is None else self.read

    def checked(self, node: Node) -> Self:
        coefficients = [coefficient for mask in self.masks for _, coefficient in mask]
        node.field.symbols("the shared rows' coefficients", coefficients)
        if isinstance(self.matrix, NarrowMatrix):
            return replace(self, matrix=self.matrix.checked(node.field))
        return super().checked(node)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ExtendedQuery):
            return False
        if (self.masks, self.read, self.ticket) != (other.masks, other.read, other.ticket):
            return False
        if isinstance(self.matrix, NarrowMatrix) or isinstance(other.matrix, NarrowMatrix):
            return type(self.matrix) is type(other.matrix) and self.matrix == other.matrix
        return np.array_equal(self.matrix, other.matrix)
