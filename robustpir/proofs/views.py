"""What a coalition sees of a table: each query, and where it stands."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from ..core import Cell, Outgoing, Run
from ..core.privacy import coefficients
from ..field import Field, Symbols, left_null_space, matmul, row_reduce
from ..options.extended_query import Mask
from ..options.shared_rows import mask_of

Hide = Literal["permute", "mix"] | None


class Place(NamedTuple):
    """All that a node knows of a query, apart from its vector."""

    node: int
    request: int  # a node counts its own requests: it does not see a layer that passes it by
    row: int  # within that request, or 0 where the order is shuffled
    mask: Mask
    read_in: int  # the request that asked for its answer, or 0 if none did

    @property
    def held(self) -> bool:
        """Whether it was sent ahead, and its answer was never asked for."""
        return self.read_in == 0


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


Seen = Mapping[int, Sequence[tuple[Fraction, View]]]
"""For each wanted file, what a coalition may be sent, and with what chance."""


class Hiding(NamedTuple):
    """What is done to a table before it is sent. `letters` name the files, if anything does."""

    field: Field
    alpha: int
    hide: Hide = None
    shuffled: bool = False
    letters: str | None = None


class Sent(NamedTuple):
    """One cell of a table, as its node gets it."""

    place: Place
    vector: Vector
    cell: Cell


def requests_to_each(layers: Sequence[Outgoing], n: int, wanted: int) -> dict[int, list[Sent]]:
    """For each node, what it is sent when these layers go out for that file."""
    vector_of, sent = cache(partial(_vector, wanted=wanted)), {}
    for node in range(1, n + 1):
        requests, cells = [], []
        for outgoing in layers:
            if node in outgoing.cells_of:
                own = outgoing.cells_of[node]
                requests.append((list(map(mask_of, own)), outgoing.reads.get(node, len(own))))
                cells += own
        sent[node] = list(map(Sent, _places(node, requests), map(vector_of, cells), cells))
    return sent


def _places(node: int, requests: Sequence[tuple[Sequence[Mask], int]]) -> Iterator[Place]:
    """A request is given by the mask of each of its rows, and by the number of answers that it asks for."""
    reading = (request for request, (_, answers) in enumerate(requests, 1) for _ in range(answers))
    for request, (masks, _) in enumerate(requests, 1):
        for row, mask in enumerate(masks, 1):
            yield Place(node, request, row, mask, read_in=next(reading, 0))


def view_of(seen: Sequence[Sent], field: Field) -> View:
    cells = [cell for _, _, cell in seen]
    pads = list(dict.fromkeys(symbol for cell in cells for _, symbol in cell if symbol.is_pad))
    places, vectors = tuple(place for place, _, _ in seen), tuple(vector for _, vector, _ in seen)
    return View(places, vectors, coefficients(cells, pads, field) if pads else None)


def view_in(run: Run, nodes: Sequence[int]) -> View:
    """From the real traffic to these nodes, and nothing else."""
    places, vectors = list[Place](), list[Vector]()
    for node in nodes:
        queries = [layer[node] for layer in run.sent if node in layer]
        places += _places(node, [(query.masks or [()] * len(query), query.answers) for query in queries])
        vectors += [_sparse(row, run.catalogue.alpha) for row in run.queries.plain(node)]
    return View(tuple(places), tuple(vectors))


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
        vectors, weights = [vector_at[place] for place, _ in source], [weight for _, weight in source]
        rows.append(Row(source, weighted_sum(vectors, weights, field)))
    return rows


def weighted_sum(vectors: Sequence[Vector], weights: Sequence[int], field: Field) -> Vector:
    total: dict[tuple[int, int], int] = {}
    for vector, weight in zip(vectors, weights, strict=True):
        for file, stripe, value in vector:
            total[file, stripe] = int(field.add(total.get((file, stripe), 0), field.multiply(weight, value)))
    return tuple(sorted(Entry(*column, value) for column, value in total.items() if value))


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
