"""What a coalition sees of a table: each query, and where it stands."""

from collections.abc import Container, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ..core import Cell, Position, QueryTable, Run
from ..core.privacy import coefficients
from ..field import Field, Symbols, left_null_space, matmul, row_reduce
from ..options.extended_query import ExtendedQuery, Mask
from ..options.shared_rows import mask_of


class Place(NamedTuple):
    """All that a node knows of a query, apart from its vector."""

    node: int
    request: int  # a node counts its own requests: it does not see a layer that passes it by
    row: int  # within that request, or 0 where the order is shuffled
    mask: Mask
    held: bool = False  # it was sent ahead, and its answer was never asked for


class Entry(NamedTuple):
    """A non-zero entry of a query's vector."""

    file: int
    stripe: int
    value: int


Vector = tuple[Entry, ...]
Source = tuple[tuple[Place, int], ...]
"""One query, or a combination of several in which their pads cancel: each one's place and weight."""


class Row(NamedTuple):
    source: Source
    vector: Vector


class View(NamedTuple):
    """A coalition's queries. Each is its vector plus, if it has pads, a combination of uniform vectors."""

    places: tuple[Place, ...]
    vectors: tuple[Vector, ...]
    pads: Symbols | None = None  # P, with a row for each query

    def unordered(self) -> "View":
        """With no trace of the order within each request."""
        places = [place._replace(row=0) for place in self.places]
        order = sorted(range(len(places)), key=places.__getitem__)
        pads = None if self.pads is None else self.pads[order]
        return View(tuple(places[i] for i in order), tuple(self.vectors[i] for i in order), pads)


class Sent(NamedTuple):
    """One cell of a table, as its node gets it."""

    place: Place
    vector: Vector
    cell: Cell


def requests_to_each(table: QueryTable, wanted: int, held: Container[Position] = ()) -> dict[int, list[Sent]]:
    """For each node, what it is sent when this table is used for that file."""
    vectors = {cell: _vector(cell, wanted) for _, cell in table.cells()}
    sent: dict[int, list[Sent]] = {node: [] for node in range(1, table.n + 1)}
    for layer in table.layers:
        for node, row in enumerate(table.rows(layer), 1):
            request = sent[node][-1].place.request + 1 if sent[node] else 1
            cells = [(subquery, cell) for subquery, cell in zip(layer, row, strict=True) if cell is not None]
            for number, (subquery, cell) in enumerate(cells, 1):
                place = Place(node, request, number, mask_of(cell), (node, subquery) in held)
                sent[node].append(Sent(place, vectors[cell], cell))
    return sent


def view_of(seen: Sequence[Sent], field: Field) -> View:
    cells = [cell for _, _, cell in seen]
    pads = list(dict.fromkeys(symbol for cell in cells for _, symbol in cell if symbol.is_pad))
    places, vectors = tuple(place for place, _, _ in seen), tuple(vector for _, vector, _ in seen)
    return View(places, vectors, coefficients(cells, pads, field) if pads else None)


def view_in(run: Run, nodes: Sequence[int]) -> View:
    """From the real traffic to these nodes, and nothing else."""
    places, vectors = [], []
    for node in nodes:
        requests = [layer[node] for layer in run.sent if node in layer and len(np.asarray(layer[node]))]
        for request, query in enumerate(map(ExtendedQuery.of, requests), 1):
            read = query.answers if query.read is None else _answers_asked_of(node, run)
            for number, row in enumerate(np.asarray(query), 1):
                mask = query.masks[number - 1] if query.masks else ()
                places.append(Place(node, request, number, mask, held=number > read))
                vectors.append(_sparse(row, run.catalogue.alpha))
    return View(tuple(places), tuple(vectors))


def _answers_asked_of(node: int, run: Run) -> int:
    """Once a node fails to answer, it is asked for no more."""
    count = 0
    for sent, received in zip(run.sent, run.received, strict=True):
        if node in sent:
            count += sent[node].answers
            if node not in received:
                break
    return count


def pad_free_sources(view: View, field: Field) -> tuple[Source, ...]:
    """The combinations in which all the pads cancel, as the one basis that is in reduced echelon form."""
    if view.pads is None:
        return tuple(((place, 1),) for place in view.places)
    basis = row_reduce(field, left_null_space(field, view.pads))[0].tolist()
    return tuple(tuple((place, w) for place, w in zip(view.places, y, strict=True) if w) for y in basis)


def rows_of(view: View, sources: Sequence[Source], field: Field) -> list[Row]:
    """What each of these combinations comes to."""
    if len(sources) == len(view.places):  # there is no pad, so each source is one query
        return list(map(Row, sources, view.vectors))
    vector_at, rows = dict(zip(view.places, view.vectors, strict=True)), []
    for source in sources:
        total: dict[tuple[int, int], int] = {}
        for place, weight in source:
            for file, stripe, value in vector_at[place]:
                total[file, stripe] = int(field.add(total.get((file, stripe), 0), field.multiply(weight, value)))
        rows.append(Row(source, tuple(sorted(Entry(*column, value) for column, value in total.items() if value))))
    return rows


def pad_values(view: View, field: Field, files: int, alpha: int) -> int:
    """How many views `with_each_value_of_the_pads` gives. A huge count is cut to one that still passes any limit."""
    return int(field.order ** min(_span(view, field).shape[1] * files * alpha, 64))


def with_each_value_of_the_pads(view: View, field: Field, files: int, alpha: int) -> Iterator[View]:
    """Views without pads, all equally likely. Only a tiny case has few enough."""
    span, stripes = _span(view, field), np.zeros((len(view.places), files * alpha), field.dtype)
    for row, vector in enumerate(view.vectors):
        for file, stripe, value in vector:
            stripes[row, (file - 1) * alpha + stripe - 1] = value
    for digits in product(range(field.order), repeat=span.shape[1] * files * alpha):
        pads = np.array(digits, field.dtype).reshape(span.shape[1], files * alpha)
        queries = field.add(stripes, matmul(field, span, pads))
        yield View(view.places, tuple(_sparse(query, alpha) for query in queries))


def _span(view: View, field: Field) -> Symbols:
    """Independent columns that span those of P."""
    if view.pads is None:
        return np.zeros((len(view.places), 0), field.dtype)
    return row_reduce(field, view.pads.T)[0].T


def _vector(cell: Cell, wanted: int) -> Vector:
    return tuple(sorted(Entry(s.file or wanted, s.number or 1, c) for c, s in cell if s.is_stripe))


def _sparse(row: Symbols, alpha: int) -> Vector:
    return tuple(Entry(i // alpha + 1, i % alpha + 1, int(row[i])) for i in np.flatnonzero(row).tolist())
