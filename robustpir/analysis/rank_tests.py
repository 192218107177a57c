"""Questions about a table or a code that a rank answers, with the matrices kept so that they can be shown."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache

import numpy as np

from ..codes.information_sets import InformationSet
from ..core import Cell, Code, Leak, Position, QueryTable, Scheme, Symbol
from ..core.privacy import coefficients
from ..field import Field, matmul, rank
from ..options.shared_rows import shared_rows
from ..proofs.privacy import find_leaks
from ..shortcuts import eliminate

QUICK_SETS = 5_000  # the most sets of k nodes that are tried, to say whether a code is MDS


class PrivacyTest:
    """The matrix [P E] of some cells of a table. Whole pads hide the file exactly when rank [P E] = rank P."""

    def __init__(self, table: QueryTable, cells: Sequence[Cell], field: Field) -> None:
        self._field = field
        self.pads, self.stripes = _unknowns(table)
        self.matrix = coefficients(cells, self.pads + self.stripes, field)

    def ranks(self) -> tuple[int, int]:
        """Those of P and of [P E]."""
        return rank(self._field, self.matrix[:, : len(self.pads)]), rank(self._field, self.matrix)

    def combination(self, weights: Sequence[int]) -> list[int]:
        """The sum of the rows, each times its weight."""
        field, rows = self._field, len(self.matrix)
        if len(weights) != rows or not all(abs(weight) < field.order for weight in weights):
            raise ValueError(f"weights={list(weights)} must give one element of {field} for each of {rows} rows")
        elements = [field.negate(-weight) if weight < 0 else weight for weight in weights]
        total: list[int] = matmul(field, np.array([elements], field.dtype), self.matrix)[0].tolist()
        return total


class DecodingTest:
    """The answers to some cells as equations: a row for each, and k columns for each pad and each stripe."""

    def __init__(self, table: QueryTable, cells: Mapping[Position, Cell], code: Code) -> None:
        self.unwanted, self.stripes = _unknowns(table)
        self.shared = sorted(shared_rows(table), key=str)
        self.masks = coefficients(list(cells.values()), self.shared, code.gf)  # a node adds these as they stand
        queries = coefficients(list(cells.values()), self.unwanted + self.stripes, code.gf)
        # Node j answers q with q·W_j. So each coefficient of q is multiplied by column j of the generator.
        columns = [code.matrix[:, node - 1] for node, _ in cells]
        rows = [matmul(code.gf, q[:, None], column[None]).ravel() for q, column in zip(queries, columns, strict=True)]
        self.interference, self.file = np.hsplit(np.array(rows), [code.k * len(self.unwanted)])
        self.rank_in_all = rank(code.gf, np.hstack([self.masks, self.interference, self.file]))
        self.rank_of_interference = rank(code.gf, np.hstack([self.masks, self.interference]))


def _unknowns(table: QueryTable) -> tuple[list[Symbol], list[Symbol]]:
    """The pads and other files' stripes in the order of their first use, and the wanted stripes by number."""
    unwanted = [symbol for symbol in table.symbols if not symbol.is_wanted and not symbol.is_shared]
    return unwanted, sorted((symbol for symbol in table.symbols if symbol.is_wanted), key=lambda s: s.number or 1)


def leaks_in(table: QueryTable, scheme: Scheme) -> list[Leak]:
    """What the scheme's t nodes would learn if it sent this table, under whole pads."""
    return find_leaks(table.over(scheme.code, scheme.alpha), scheme.code.gf, scheme.t)


def values_lacking(table: QueryTable, scheme: Scheme, heard: Sequence[Collection[int]]) -> int:
    """The fewest further values from which the file would follow, if the nodes in `heard` answer each layer."""
    return eliminate(table.over(scheme.code, scheme.alpha), scheme.code, scheme.alpha, heard).lacking


def any_k_will_do(code: Code) -> bool:
    """Whether the code is quickly seen to be MDS. What is said of any other must hold of every linear code."""
    return bool(code.points) or (math.comb(code.n, code.k) <= QUICK_SETS and code.is_mds)


def independent_values(code: Code, nodes: Collection[int]) -> int:
    """How many independent values of a stripe these nodes hold."""
    return rank(code.gf, code.matrix[:, [node - 1 for node in nodes]])


@lru_cache(maxsize=1024)
def implied_nodes(code: Code, nodes: tuple[int, ...], holders: frozenset[int]) -> Collection[int]:
    """Those of `nodes` whose values follow from the values of the `holders`."""
    return InformationSet.first(code.gf, code.matrix).determined(nodes, by=holders)
