"""Other nodes than an honest `Store`: nodes that lie, a live cluster, or a user's own code."""

from collections.abc import Generator, Iterable, Mapping
from contextlib import closing
from typing import Protocol, runtime_checkable

import numpy as np

from ..checks import described, node_set
from ..core import Code, Query, Store
from ..core.storage import Catalogue
from ..field import FieldArray, Randomness, Symbols


@runtime_checkable
class Nodes(Protocol):
    """Where queries go: a `Store`, or a live cluster."""

    catalogue: Catalogue

    def exchange(
        self, layer: int, queries: Mapping[int, FieldArray | Query]
    ) -> Generator[tuple[int, FieldArray | Symbols], None, None]:
        """Send each node its queries, and yield (node, answer) as the answers arrive."""


def wrapped(store: Nodes, code: Code, lying: Iterable[int], seed: int | None) -> "Store | _OtherNodes":
    if not isinstance(store, Nodes):
        raise TypeError(f"store must come from scheme.encode(files), and this is {described(store)}")
    lying = node_set("lying", lying, code.n)
    plain = _as_plain_store(store)
    return plain if plain and not lying else _OtherNodes(store, lying, seed)


class _OtherNodes:
    def __init__(self, store: Nodes, lying: frozenset[int], seed: int | None) -> None:
        self.catalogue, self._field = store.catalogue, store.catalogue.code.gf
        self._store, self._plain = store, _as_plain_store(store)
        self._lying, self._lies = lying, Randomness(seed, "lies")
        if not self._plain:
            _ = self._field.array_class  # import galois now, before the clock starts

    def replies(self, layer: int, queries: Mapping[int, Query]) -> Generator[tuple[int, Symbols], None, None]:
        if self._plain:
            answers = self._plain.replies(layer, queries)
        else:
            answers = self._store.exchange(layer, {j: query.for_users(self._field) for j, query in queries.items()})
        with closing(answers):
            for node, answer in answers:
                yield node, self._falsified(answer) if node in self._lying else answer

    def _falsified(self, answer: Symbols) -> Symbols:
        """Every symbol is changed, by a random non-zero amount."""
        errors = self._lies.below(self._field.order - 1, np.shape(answer)).astype(np.int64) + 1
        return self._field.add(np.asarray(answer), errors)


def _as_plain_store(store: Nodes) -> Store | None:
    """None if a user has replaced a method. Such code must be called, and it expects galois arrays."""
    if type(store) is not Store:
        return None
    for method in (store.answer, store.exchange):
        if getattr(method, "__module__", None) != Store.__module__ or hasattr(method, "__wrapped__"):
            return None
    return store
