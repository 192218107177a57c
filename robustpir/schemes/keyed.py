"""Schemes without pads, which hand over concrete query matrices."""

from abc import abstractmethod
from collections.abc import Mapping
from functools import partial

import numpy as np

from ..field import Randomness, Symbols
from ..retrieval import Plan, Progress, Scheme
from ..table import Cell, Layer, Symbol, Term

Key = tuple[int, ...]


class KeyedScheme(Scheme):
    """The queries are a function of the wanted file and of a uniform key, so privacy is proved by listing the keys.

    The decoder treats the other files' stripes as it treats pads: as unknowns to cancel.
    """

    padded = False

    def key_space(self, files: int) -> tuple[int, int]:
        """(z, length): a key is that many digits from 0 to z − 1."""
        return 1, 0

    @abstractmethod
    def queries(self, so_far: Progress, files: int, wanted: int, key: Key) -> Mapping[int, Symbols]:
        """The next layer's d×mα matrix for each node, or {} when done. A row of zeros is not sent."""

    def planner(self, files: int, wanted: int, randomness: Randomness) -> Plan:
        base, length = self.key_space(files)
        return self.plan_for(files, wanted, tuple(randomness.below(base, (length,)).tolist()))

    def plan_for(self, files: int, wanted: int, key: Key) -> Plan:
        return partial(self._layer, files=files, wanted=wanted, key=key)

    def plan(self, so_far: Progress) -> Layer:
        raise ValueError(f"{self.name} has no pads, so its table depends on the file and the key: see run.table")

    def _layer(self, so_far: Progress, files: int, wanted: int, key: Key) -> Layer:
        def symbol(column: int) -> Symbol:
            file, stripe = divmod(column, self.alpha)
            return Symbol("e", stripe + 1, None if file + 1 == wanted else file + 1)

        layer: dict[int, dict[int, Cell]] = {}
        for node, matrix in self.queries(so_far, files, wanted, key).items():
            for index, row in enumerate(self.code.gf.symbols("a query matrix", matrix)):
                if columns := np.flatnonzero(row).tolist():
                    layer.setdefault(index, {})[node] = Cell(Term(int(row[i]), symbol(i)) for i in columns)
        return [layer[index] for index in sorted(layer)]
