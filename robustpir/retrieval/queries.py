"""Turning symbolic cells into query vectors."""

from collections.abc import Sequence

import numpy as np

from ..catalogue import Catalogue
from ..field import Randomness, Symbols
from ..table import Cell, Symbol


class QueryMaker:
    """Holds the client's two secrets: the wanted file and the pads. A pad is drawn once, when it is first used."""

    def __init__(self, catalogue: Catalogue, wanted: int, randomness: Randomness) -> None:
        self._field, self._alpha, self._wanted = catalogue.code.gf, catalogue.alpha, wanted
        self._width, self._randomness = catalogue.m * catalogue.alpha, randomness
        self._pads: dict[Symbol, Symbols] = {}

    def draw(self, symbols: Sequence[Symbol]) -> None:
        fresh = [symbol for symbol in symbols if symbol.is_pad and symbol not in self._pads]
        self._pads.update(zip(fresh, self._randomness.below(self._field.order, (len(fresh), self._width)), strict=True))

    def matrix(self, cells: Sequence[Cell]) -> Symbols:
        """A row of mα symbols for each cell."""
        field, rows = self._field, np.zeros((len(cells), self._width), self._field.dtype)
        pad_terms: list[list[tuple[int, int, Symbols]]] = []  # every cell's first pad, every cell's second …
        for row, cell in enumerate(cells):
            depth = 0
            for coefficient, symbol in cell:
                if symbol.is_pad:
                    pad_terms += [[]] if depth == len(pad_terms) else []
                    pad_terms[depth].append((row, coefficient, self._pads[symbol]))
                    depth += 1
                else:
                    rows[row, ((symbol.file or self._wanted) - 1) * self._alpha + (symbol.number or 1) - 1] = (
                        coefficient
                    )
        for terms in pad_terms:
            where, coefficients, pads = map(np.array, zip(*terms, strict=True))
            scaled = pads if (coefficients == 1).all() else field.multiply(coefficients[:, None], pads)
            rows[where] = field.add(rows[where], scaled)
        rows.flags.writeable = False
        return rows
