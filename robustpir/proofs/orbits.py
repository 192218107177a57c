"""Telling whether two views differ by no more than the client's secret, with no listing of secrets.

Write the queries as rows, so that each stripe of each file has a column. A permutation keeps each file's multiset of
columns, and a mixing keeps their span; nothing else survives. So the rows fall into pieces that no column links, and
the orbit of a view is the multiset of the kinds of its pieces. Where the order is shuffled, two pieces are of one
kind if some order of their look-alike rows makes them agree.

Under a permutation, the rows a1, b1, a3+b2 are three pieces, and a2, b2, a4+b1 are three of the same kinds. The rows
a1, b1, a1+b2 are only two, since the column of a1 links the first to the last: no renaming turns one into the other.

`Kinds.count` and `_pieces` hold the idea. `_some_order_agrees` is the search, and `_colours` only shortens it.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .. import limits
from ..field import Field, Symbols, row_reduce
from .views import Hide, Row, Source


class TooMuchWork(Exception):
    """The proof would take more than `limits.PROOF_STEPS`."""


class Budget:
    def __init__(self) -> None:
        self._left = limits.PROOF_STEPS

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise TooMuchWork


class Column(NamedTuple):
    """A stripe's coefficients or, in a mixed file, one vector of a basis of their span."""

    file: int
    values: tuple[tuple[int, int], ...]  # (row, coefficient), where that is not zero


class Piece(NamedTuple):
    """Rows that columns link to each other, and to no others. Each row but the first is linked to an earlier one."""

    sources: tuple[Source, ...]
    columns: tuple[Column, ...]


class Kinds:
    """Numbers the kinds of piece, as they are met."""

    def __init__(self, field: Field, hide: Hide, budget: Budget) -> None:
        self._field, self._hide, self.budget = field, hide, budget
        self.examples: list[list[Row]] = []  # for each kind, the rows of the first piece that was met
        self._numbers: dict[Row | Piece, int] = {}
        self._by_colours: dict[Hashable, list[tuple[Piece, list[int], int]]] = defaultdict(list)

    def count(self, rows: Sequence[Row]) -> Counter[int]:
        """How many pieces of each kind there are."""
        self.budget.spend(1 + len(rows))
        if self._hide is None:  # the stripes keep their names, so each row stands alone, as it is
            return Counter(self._number_of_row(row) for row in rows)
        self.budget.spend(sum(len(row.vector) for row in rows))
        columns = _columns(rows) if self._hide == "permute" else self._bases(rows)
        kinds = Counter[int]()
        for members, piece in _pieces(rows, columns):
            if piece not in self._numbers:
                self._numbers[piece] = self._number_of_piece(piece, [rows[i] for i in members])
            kinds[self._numbers[piece]] += 1
        return kinds

    def _number_of_row(self, row: Row) -> int:
        if row not in self._numbers:
            self._numbers[row] = self._new_kind([row])
        return self._numbers[row]

    def _number_of_piece(self, piece: Piece, rows: list[Row]) -> int:
        colours = self._colours(piece)
        alike = self._by_colours[tuple(sorted(colours))]
        for other, other_colours, number in alike:
            if self._some_order_agrees(other, other_colours, piece, colours):
                return number
        alike.append((piece, colours, self._new_kind(rows)))
        return len(self.examples) - 1

    def _new_kind(self, rows: list[Row]) -> int:
        self.examples.append(rows)
        return len(self.examples) - 1

    def _bases(self, rows: Sequence[Row]) -> list[Column]:
        """For each file, the reduced echelon basis of its columns. It links rows just where they are dependent."""
        bases = []
        for file, matrix in _matrices(_columns(rows), len(rows), self._field).items():
            self.budget.spend(matrix.size * min(matrix.shape) // 256)
            for vector in row_reduce(self._field, matrix)[0].tolist():
                bases.append(Column(file, tuple((row, value) for row, value in enumerate(vector) if value)))
        return bases

    def _colours(self, piece: Piece) -> list[int]:
        """A number for each row that no secret changes. Only rows of one colour can stand in for each other."""
        files: list[set[int]] = [set() for _ in piece.sources]
        for column in piece.columns:
            for row, _ in column.values:
                files[row].add(column.file)
        ranks = tuple(sorted(column.file for column in piece.columns))
        colours = [hash((source, frozenset(own), ranks)) for source, own in zip(piece.sources, files, strict=True)]
        while self._hide == "permute":  # tell rows apart by their neighbours, for as long as that helps
            self.budget.spend(sum(len(column.values) for column in piece.columns))
            neighbours: list[list[int]] = [[] for _ in colours]
            for file, values in piece.columns:
                colour = hash((file, tuple(sorted((colours[row], value) for row, value in values))))
                for row, value in values:
                    neighbours[row].append(hash((colour, value)))
            before = len(set(colours))
            colours = [hash((own, *sorted(others))) for own, others in zip(colours, neighbours, strict=True)]
            if len(set(colours)) <= before:
                break
        return colours

    def _some_order_agrees(self, model: Piece, model_colours: list[int], piece: Piece, colours: list[int]) -> bool:
        """Find a row of `piece` for each row of `model` in turn, and turn back as soon as the rows so far disagree."""
        size = len(piece.sources)
        model_files, files = _matrices(model.columns, size, self._field), _matrices(piece.columns, size, self._field)
        model_looks = list(zip(model_colours, model.sources, strict=True))
        looks = list(zip(colours, piece.sources, strict=True))

        def longer(order: list[int]) -> Iterator[list[int]]:
            """`order` stands for the model's first rows. Add each row that can stand for the next."""
            self.budget.spend(1 + size // 16)
            free = [row for row in range(size) if looks[row] == model_looks[len(order)] and row not in order]
            if len(free) == 1 and len(order) + 1 < size:  # there is no choice, so checking can wait
                yield order + free
                return
            goal = self._form(model_files, range(len(order) + 1))
            for row in free:
                if self._form(files, [*order, row]) == goal:
                    yield [*order, row]

        trail = [longer([])]  # a stack, as a piece may have more rows than Python has room for calls
        while trail:
            order = next(trail[-1], None)
            if order is None:
                trail.pop()
            elif len(order) == size:
                return True
            else:
                trail.append(longer(order))
        return False

    def _form(self, matrices: dict[int, Symbols], rows: Sequence[int]) -> dict[int, object]:
        """What the secret leaves of these rows, in this order: each file's multiset of columns, or their span."""
        form: dict[int, object] = {}
        for file, matrix in matrices.items():
            columns = matrix[:, list(rows)]
            columns = columns[columns.any(axis=1)]
            self.budget.spend(8 + columns.size // 16 + (16 * min(columns.shape) if self._hide == "mix" else 0))
            if self._hide == "mix":
                form[file] = row_reduce(self._field, columns)[0].tobytes()
            else:
                form[file] = sorted(column.tobytes() for column in columns)
        return form


def _columns(rows: Sequence[Row]) -> list[Column]:
    values = defaultdict(list)
    for index, row in enumerate(rows):
        for file, stripe, value in row.vector:
            values[file, stripe].append((index, value))
    return [Column(file, tuple(column)) for (file, _), column in values.items()]


def _matrices(columns: Sequence[Column], rows: int, field: Field) -> dict[int, Symbols]:
    """For each file, its columns, laid out as the rows of a matrix."""
    if len(columns) * rows > limits.DENSE_ENTRIES:
        raise TooMuchWork
    by_file = defaultdict(list)
    for file, values in columns:
        vector = np.zeros(rows, field.dtype)
        for row, value in values:
            vector[row] = value
        by_file[file].append(vector)
    return {file: np.array(vectors) for file, vectors in by_file.items()}


def _pieces(rows: Sequence[Row], columns: Sequence[Column]) -> Iterator[tuple[list[int], Piece]]:
    """Each connected set of rows: their indices, and the piece that they make."""
    through: list[list[int]] = [[] for _ in rows]  # the columns through each row
    for index, column in enumerate(columns):
        for row, _ in column.values:
            through[row].append(index)
    place: dict[int, int] = {}  # of each row, within its piece
    for first in range(len(rows)):
        if first in place:
            continue
        members, links, place[first] = [first], set(), 0
        for member in members:  # it grows as it is walked
            for index in through[member]:
                if index not in links:
                    links.add(index)
                    for row, _ in columns[index].values:
                        if row not in place:
                            place[row] = len(members)
                            members.append(row)
        own = [Column(columns[i].file, tuple(sorted((place[r], v) for r, v in columns[i].values))) for i in links]
        yield members, Piece(tuple(rows[member].source for member in members), tuple(sorted(own)))
