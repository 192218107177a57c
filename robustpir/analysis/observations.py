"""What a coalition can work out from the queries that it received in one run."""

from collections.abc import Mapping

import numpy as np

from ..core import Cell, Leak, Position, Run, Scheme, in_field
from ..field import Field, Symbols
from ..proofs import views
from ..proofs.orbits import Budget, Kinds


class QuerySum:
    """A weighted sum of queries, which comes to `cell` in symbols."""

    def __init__(self, weights: Mapping[Position, int], cell: Cell, field: Field) -> None:
        self._sum, self._field = Leak(weights, cell), field
        self.pads = Cell(term for term in cell if term.symbol.is_pad)
        self.stripes = Cell(term for term in in_field(cell, field) if term.symbol.is_wanted)

    def vector(self, run: Run, minus: Symbols | None = None, divisor: int = 1) -> Symbols:
        """(sum − `minus`) / `divisor`. The sum is zero in a run that drew a table without these queries."""
        total = np.zeros(run.catalogue.m * run.catalogue.alpha, self._field.dtype)
        if all(subquery in run.sent_table.sent_to(node) for node, subquery in self._sum.weights):
            total = self._sum.combine(run)
        if minus is not None:
            total = self._field.subtract(total, minus)
        return self._field.divide(total, divisor)


class Orbits:
    """Sorts views into orbits. Two are in one if the secret permutation, mixing or order turns one into the other."""

    def __init__(self, scheme: Scheme) -> None:
        self._field, self._is_shuffled = scheme.code.gf, bool(scheme.secret.order)
        self._kinds = Kinds(self._field, scheme.secret.hide, Budget())

    def of(self, view: views.View) -> object:
        """A value that is equal for the views of one orbit, and for no others."""
        if self._is_shuffled:
            view = view.unordered()
        self._kinds.budget = Budget()
        rows = views.rows_of(view, views.pad_free_sources(view, self._field), self._field)
        return tuple(sorted(view.places)), frozenset(self._kinds.count(rows).items())
