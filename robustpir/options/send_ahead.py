"""Sending everything at once, and reading only what the silent nodes make necessary.

Each step of reading is a layer of the table. The layers after the first went up with it, and cost no more upload.
"""

import numbers
import reprlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

from ..checks import SettingError
from ..core import Position, Progress, Query, QueryTable, Scheme, Sender
from ..core.queries import cells_by_node
from .extended_query import ExtendedQuery, Ticket


class SendAhead(Sender):
    """The queries of all the layers go up with Layer 1. After that, a layer only asks for more answers."""

    _ahead: dict[int, Query] | None = None

    def last_layer_of(self, table: QueryTable) -> dict[int, Query]:
        counts = {node: len(cells) for node, cells in cells_by_node(table, table.layers[-1]).items()}
        if self._ahead:
            queries = {node: Query(self._ahead[node].matrix[:0]) for node in counts}
        else:
            whole = self.scheme.rehearse(self.plan, ())[0].table
            queries = self._ahead = self.queries(whole, range(1, whole.d + 1))
        return {
            node: replace(ExtendedQuery.of(query), read=counts.get(node, 0), ticket=Ticket.of(self))
            for node, query in queries.items()
        }


def sends_ahead(scheme: Scheme) -> bool:
    return issubclass(scheme.sender_type(), SendAhead)


def unasked(so_far: Progress) -> frozenset[Position]:
    """The cells that were sent ahead and whose answers were never asked for. Their node can tell that."""
    asked = [heard | cut for heard, cut in zip(so_far.heard, so_far.cut, strict=True)]
    return frozenset((node, s) for node, s in so_far.lost if node not in asked[so_far.table.layer_of(s) - 1])


class SentAhead(QueryTable):
    """A table whose layers are steps of reading."""

    @property
    def layer_titles(self) -> list[str]:
        return ["Read first" if layer.start == 1 else "If needed" for layer in self.layers]


class ReadSteps:
    """With i nodes silent, the first `counts[i]` answers of each node are downloaded."""

    def __init__(self, counts: Sequence[int]) -> None:
        given = list(counts) if isinstance(counts, list | tuple | range) else []
        are_whole = all(isinstance(count, numbers.Integral) and not isinstance(count, bool) for count in given)
        if not given or not are_whole or given[0] < 1 or given != sorted(given):
            rule = "must list whole numbers from 1 up that never fall, such as [1, 2]"
            raise SettingError("read", f"{rule}, not {reprlib.repr(counts)}")
        self.counts = [int(count) for count in given]
        self._ends = sorted(set(self.counts))  # of the layers

    def reads(self, layer: int, silent: int) -> bool:
        return layer <= len(self._ends) and silent >= self.counts.index(self._ends[layer - 1])

    def in_layers(self, tables: Sequence[QueryTable]) -> list[QueryTable]:
        if any(len(table.layers) > 1 for table in tables):
            raise SettingError("read", "sends everything at once, so the table cannot have layers: drop their headings")
        layered = [self._in_layers(table) for table in tables]
        most = max(table.d for table in layered)
        if self.counts[-1] > most:
            raise SettingError("read", f"asks for {self.counts[-1]} answers, but no node is sent more than {most}")
        return layered

    def _in_layers(self, table: QueryTable) -> QueryTable:
        """A node knows nothing of columns, so its queries close up."""
        columns = list(zip_longest(*([cell for cell in row if cell is not None] for row in table.rows())))
        edges = sorted({0, len(columns), *(end for end in self._ends if end < len(columns))})
        return SentAhead.of_columns(table.n, columns, [stop - start for start, stop in pairwise(edges)])
