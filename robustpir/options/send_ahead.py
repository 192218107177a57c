"""Sending everything at once, and reading only what the silent nodes make necessary.

Each step of reading is a layer of the table. The layers after the first went up with it, and cost no more upload.
"""

import numbers
import reprlib
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from ..checks import SettingError
from ..core import Outgoing, Plan, Progress, QueryTable, Scheme, Sender


class SendAhead(Sender):
    """The queries of all the layers go up with Layer 1. After that, a layer only asks for more answers."""

    @classmethod
    def outgoing(cls, scheme: Scheme, plan: Plan, so_far: Progress, table: QueryTable) -> Outgoing:
        to_read = super().outgoing(scheme, plan, so_far, table)
        reads = {node: len(cells) for node, cells in to_read.cells_of.items()}
        if so_far.layers:
            return Outgoing(table, range(0), to_read.nodes, reads)
        whole = scheme.rehearse(plan, ())[0].table.over(scheme.code, scheme.alpha)
        nodes = [node for node in so_far.live if whole.sent_to(node)]
        return Outgoing(whole, range(1, whole.d + 1), nodes, dict.fromkeys(nodes, 0) | reads)


def sends_ahead(scheme: Scheme) -> bool:
    return issubclass(scheme.sender_type(), SendAhead)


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
