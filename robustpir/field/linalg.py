"""Gaussian elimination over a finite field."""

import numpy as np

from .arithmetic import Field, Symbols


def row_reduce(field: Field, matrix: Symbols) -> tuple[Symbols, list[int]]:
    """The non-zero rows of the reduced row echelon form, and their pivot columns."""
    rows = np.array(matrix, field.dtype, order="C")
    pivots: list[int] = []
    column = 0
    while (top := len(pivots)) < len(rows) and column < rows.shape[1]:
        below = np.flatnonzero(rows[top:, column])
        if not below.size:
            ahead = rows[top:, column : column + 1024].any(axis=0)
            column += int(ahead.argmax()) if ahead.any() else ahead.size
            continue
        pivot = field.divide(rows[top + below[0], column:], rows[top + below[0], column])
        rows[top + below[0]] = rows[top]
        rows[top] = 0
        if (others := np.flatnonzero(rows[:, column])).size:
            multiples = field.multiply(field.negate(rows[others, column, None]), pivot)
            rows[others, column:] = field.add(rows[others, column:], multiples)
        rows[top, column:] = pivot
        pivots.append(column)
        column += 1
    return rows[: len(pivots)], pivots


def rank(field: Field, matrix: Symbols) -> int:
    return len(row_reduce(field, matrix)[1])


def inverse(field: Field, matrix: Symbols) -> Symbols:
    size = len(matrix)
    reduced, pivots = row_reduce(field, np.hstack([matrix, np.eye(size, dtype=field.dtype)]))
    if pivots != list(range(size)):
        raise ValueError("a singular matrix has no inverse")
    return reduced[:, size:]


def left_null_space(field: Field, matrix: Symbols) -> Symbols:
    """A basis of the y with y·matrix = 0. Each of its vectors uses a minimal dependent set of rows."""
    reduced, pivots = row_reduce(field, matrix.T)
    free = np.setdiff1d(np.arange(len(matrix)), pivots)
    basis = np.zeros((len(free), len(matrix)), field.dtype)
    basis[np.arange(len(free)), free] = 1
    basis[:, pivots] = field.negate(reduced[:, free].T)
    return basis
