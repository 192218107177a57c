"""The parity checks of a generalised Reed–Solomon code in their classical form, worked out from any generator.

With points x_j there are multipliers w_j such that every word y has Σ_j w_j·x_j^i·y_j = 0 for each i < n − k.
So Σ_j w_j·f(x_j)·y_j = 0 for every polynomial f of degree below n − k. Places count from 0 here.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..field import Field, Symbols, matmul
from ..field.mds import Point, vandermonde


class ReedSolomon:
    """`systematic` is the generator [I A], and `points` are those that `mds.evaluation_points` finds for it."""

    def __init__(self, field: Field, systematic: Symbols, points: Sequence[Point]) -> None:
        self.field, self.points, self._systematic = field, points, systematic
        self.k, self.n = systematic.shape

    @cached_property
    def checks(self) -> Symbols:
        """Row i holds w_j·x_j^i."""
        return self.field.multiply(vandermonde(self.field, self.points, self.n - self.k), self._multipliers)

    def is_proved(self) -> bool:
        """Whether `checks` are what they claim to be, so that a proof need not trust the way they were found."""
        if len(set(self.points)) < self.n or not self._multipliers.all():
            return False
        return not matmul(self.field, self._systematic, self.checks.T).any()

    def interpolating(self, known: Sequence[int], wanted: Sequence[int]) -> Symbols:
        """A row for each wanted place, which gives a word's symbol there from those at k other, known places.

        It is the check whose f vanishes at all the unknown places but that one.
        """
        field, places = self.field, np.array(known)
        scale = field.multiply(self._multipliers, self._vanishing_at(np.delete(np.arange(self.n), places)))
        numerators = field.multiply(scale[places], self._inverse_differences[list(wanted)].take(places, axis=1))
        return field.divide(numerators, scale[list(wanted), None])

    @cached_property
    def _multipliers(self) -> Symbols:
        """A is what `interpolating` must give from the first k places. Its first row and column fix every w_j."""
        field, k = self.field, self.k
        if k in (0, self.n):
            return np.ones(self.n, field.dtype)
        ratios = field.multiply(self._systematic[:, k:], self._differences[k:, :k].T)
        scale = np.concatenate([ratios[:, 0], field.divide(ratios[0, 0], ratios[0])])
        return field.divide(scale, self._vanishing_at(np.arange(k, self.n)))

    def _vanishing_at(self, places: Symbols) -> Symbols:
        """Π (x − x_z) over these places z, at every point x. The factor that would be zero is left out."""
        factors = self._differences[:, places].T
        while len(factors) > 1:  # in pairs, for few calls to numpy
            half = len(factors) // 2
            factors = np.vstack([self.field.multiply(factors[:half], factors[half : 2 * half]), factors[2 * half :]])
        return np.asarray(factors[0])

    @cached_property
    def _differences(self) -> Symbols:
        """x_i − x_j, with ones on the diagonal. As a determinant it holds for the point at infinity too."""
        z, x = vandermonde(self.field, self.points, 2)
        crossed = self.field.multiply(x[:, None], z)
        differences = self.field.subtract(crossed, crossed.T)
        np.fill_diagonal(differences, 1)
        return differences

    @cached_property
    def _inverse_differences(self) -> Symbols:
        return self.field.power(self._differences, -1)
