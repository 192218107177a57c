"""Tables in which each subquery's answers, less what the subqueries before it gave, are a Reed–Solomon word.

A word with 2b spare symbols can be corrected whichever b nodes lie. If every word has them, the honest answers follow
one subquery after another. This is worked out from the equations, so it holds for any table that is built that way.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .. import limits
from ..codes.reed_solomon import ReedSolomon
from ..core import Code, Position
from ..core.elimination import Equation, matrix_of
from ..field import Field, Symbols, matmul, row_reduce
from ..field.mds import evaluation_points


class Word(NamedTuple):
    """One subquery's answers."""

    cells: list[Position]
    code: ReedSolomon
    share_of_later: Symbols  # for each answer of the later words, what to subtract: weights of this word's first k


def correctable_words(code: Code, equations: Sequence[Equation], liars: int) -> list[Word] | None:
    """The words, from the first subquery or else from the last, if each has 2·liars spare symbols. Otherwise None."""
    by_subquery: dict[int, list[Equation]] = defaultdict(list)
    for equation in equations:
        _, subquery = equation.at
        by_subquery[subquery].append(equation)
    subqueries = [by_subquery[subquery] for subquery in sorted(by_subquery)]
    return _words(code, subqueries, liars) or _words(code, subqueries[::-1], liars)


def _words(code: Code, subqueries: list[list[Equation]], liars: int) -> list[Word] | None:
    equations = [equation for subquery in subqueries for equation in subquery]
    unknowns = list(dict.fromkeys(value.symbol for equation in equations for value in equation.values))
    if len(equations) * len(unknowns) * code.k > limits.DENSE_ENTRIES:
        return None
    words, later = [], matrix_of(code, unknowns, equations)
    for subquery in subqueries:
        rows, later = later[: len(subquery)], later[len(subquery) :]
        word_code = _as_reed_solomon(code.gf, rows.T, spare=2 * liars)
        if word_code is None:
            return None
        share = _take_out(code.gf, rows[: word_code.k], later)
        words.append(Word([equation.at for equation in subquery], word_code, share))
    return words


def _as_reed_solomon(field: Field, spanning_rows: Symbols, spare: int) -> ReedSolomon | None:
    """The code that these rows span, if it is a Reed–Solomon code with that many spare symbols."""
    generator, _ = row_reduce(field, spanning_rows[spanning_rows.any(axis=1)])
    k, n = generator.shape
    if n - k < spare:
        return None
    points = evaluation_points(field, generator)
    if points is None:
        return None
    code = ReedSolomon(field, generator, points)
    return code if code.is_proved() else None


def _take_out(field: Field, known: Symbols, later: Symbols) -> Symbols:
    """Reduce the `later` rows, in place, by the independent `known` ones. Returns the weights that were used."""
    if not len(later) or not len(known):
        return np.zeros((len(later), len(known)), field.dtype)
    used = np.flatnonzero(known.any(axis=0))
    reduced, pivots = row_reduce(field, np.hstack([known[:, used], np.eye(len(known), dtype=field.dtype)]))
    weights = matmul(field, later[:, used[pivots]], reduced[:, len(used) :])
    later[:, used] = field.subtract(later[:, used], matmul(field, weights, known[:, used]))
    return weights
