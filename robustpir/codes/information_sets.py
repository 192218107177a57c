"""Information sets: nodes whose columns are a basis, so that their symbols determine every other node's.

In an MDS code any k nodes are one. In other codes it matters which, and all that a planner asks about that comes down
to exchanging one node for another.
"""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from ..field import Field, Symbols, row_reduce

REMEMBERED_ENTRIES, REMEMBERED_SETS = 2**22, 4096  # for each code: a sweep meets the same sets again and again


class InformationSet:
    """One information set, with the generator that is systematic on it: row i belongs to `nodes[i]`. It is immutable.

    >>> import robustpir as rp
    >>> code = rp.Code.lrc(4, 2, 1)
    >>> first = InformationSet.first(code.gf, code.matrix)
    >>> first.nodes, first.sources(5), first.preferring([5, 1, 2]).nodes
    ((1, 2, 3, 4), [1, 2], (1, 3, 4, 5))
    """

    def __init__(self, field: Field, nodes: tuple[int, ...], generator: Symbols) -> None:
        self.nodes, self.generator, self._field = nodes, generator, field
        self._members = frozenset(nodes)
        self._sources: dict[int, list[int]] = {}
        self._met: dict[frozenset[int], InformationSet] = {}  # shared by all the sets of one code

    @classmethod
    def first(cls, field: Field, spanning_rows: Symbols) -> "InformationSet":
        """That of the lowest-numbered nodes, in the code that these rows span."""
        generator, pivots = row_reduce(field, spanning_rows)
        return cls(field, tuple(pivot + 1 for pivot in pivots), generator)

    def __contains__(self, node: int) -> bool:
        return node in self._members

    def sources(self, node: int) -> list[int]:
        """The members from which a node's symbol is worked out. It can take the place of any one of them."""
        if node not in self._sources:
            column = self.generator[:, node - 1].tolist()
            self._sources[node] = [member for member, entry in zip(self.nodes, column, strict=True) if entry]
        return self._sources[node]

    def exchanged(self, leaving: int, entering: int) -> "InformationSet":
        """With a node in place of one of its sources."""
        members = self._members - {leaving} | {entering}
        found = self._met.get(members)
        if found is None:
            found = self._pivoted(self.nodes.index(leaving), entering)
            found._met = self._met
            if len(self._met) < min(REMEMBERED_SETS, REMEMBERED_ENTRIES // self.generator.size):
                self._met[members] = found
        return found

    def preferring(self, order: Sequence[int]) -> "InformationSet":
        """The greedy choice: each of these nodes in turn, unless those before it determine it. Others fill it up."""
        place = {node: i for i, node in enumerate(order)}
        found, chosen = self, 0
        for node in order:
            if node not in found:
                last = max(found.sources(node), key=lambda source: place.get(source, len(order)), default=node)
                if place.get(last, len(order)) > place[node]:
                    found = found.exchanged(last, node)
            if node in found:
                chosen += 1
                if chosen == len(self.nodes):
                    break
        return found

    def rank(self, nodes: Collection[int]) -> int:
        """How many of these nodes are independent."""
        return len(self.preferring(list(nodes))._members.intersection(nodes))

    def determined(self, nodes: Iterable[int], by: Collection[int]) -> set[int]:
        """Those of `nodes` whose symbols follow from the symbols at `by`."""
        within = self.preferring(list(by))
        return {node for node in nodes if all(source in by for source in within.sources(node))}

    def redundant(self, nodes: Collection[int]) -> set[int]:
        """Those of `nodes` that store something, and whose symbols follow from the rest of them."""
        within, found = self.preferring(list(nodes)), set[int]()
        for node in nodes:
            if node not in within and within.sources(node):
                found.update([node], within.sources(node))
        return found

    def _pivoted(self, row: int, entering: int) -> "InformationSet":
        """One step of Gaussian elimination. The rows are sorted, so that the result does not depend on the way here."""
        field, column = self._field, self.generator[:, entering - 1]
        pivot = field.divide(self.generator[row], column[row])
        generator = field.subtract(self.generator, field.multiply(column[:, None], pivot))
        generator[row] = pivot
        nodes = [*self.nodes[:row], entering, *self.nodes[row + 1 :]]
        return InformationSet(field, tuple(sorted(nodes)), generator[np.argsort(nodes)])

    def __reduce__(self) -> tuple[object, ...]:
        """Another process gets this set alone, and not all that were met."""
        return InformationSet, (self._field, self.nodes, self.generator)


def star_product(field: Field, a: Symbols, b: Symbols) -> Symbols:
    """Rows that span the element-wise products of a word of one code with a word of the other."""
    return np.asarray(field.multiply(a[:, None], b[None, :])).reshape(-1, a.shape[1])
