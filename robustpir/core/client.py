"""The client, which the paper calls the user. It hands out queries and takes answers, and does no input or output.

`next_queries` closes one layer and opens the next, `receive` takes an answer, and `finish` decodes. A node that has not
answered when its layer is closed is cut, and the planner then asks other nodes for the parts that were lost.
"""

import time
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from numpy.typing import ArrayLike

from ..field import FieldArray, Symbols
from .planner import Progress
from .queries import Outgoing
from .run import RetrievalError, Run, Timing
from .storage import Catalogue, Query
from .table import QueryTable

if TYPE_CHECKING:
    from .scheme import Scheme


class Request(NamedTuple):
    """One layer: for each node a d×mα matrix or, where a matrix does not say it all, a `Query`."""

    layer: int
    queries: Mapping[int, FieldArray | Query]


class Client:
    """One retrieval, step by step. `Scheme.retrieve` is this loop:

    >>> import robustpir as rp
    >>> scheme = rp.example(2)
    >>> store = scheme.encode([b"first", b"second"])
    >>> client = Client(scheme, store.catalogue, 2)
    >>> while request := client.next_request():
    ...     for node in request.queries.keys() - {3}:
    ...         _ = client.receive(node, request.layer, store.answer(node, request.queries[node]))
    >>> client.finish().file
    b'second'

    Anyone who knows the `seed` can draw the same pads, and then there is no privacy.
    """

    def __init__(self, scheme: "Scheme", catalogue: Catalogue, file: int | str, *, seed: int | None = None) -> None:
        _check_encoded_for(scheme, catalogue)
        self._scheme, self._catalogue, self._field = scheme, catalogue, catalogue.code.gf
        # The secrets
        self._wanted = catalogue.number(file)
        self._sender = scheme.sender_type()(scheme, catalogue, self._wanted, seed)
        # The traffic
        self._progress = Progress.start(scheme.code.n)
        self._open: QueryTable | None = None  # the table, while its last layer awaits answers
        self._awaited: int | None = None  # how many answers that layer needs, or None for all
        self._outgoing: list[Outgoing] = []
        self._sent: list[dict[int, Query]] = []
        self._received: list[dict[int, Symbols]] = []
        self._timings: list[Timing] = []
        self._began = self._asked_at = time.perf_counter()

    def next_request(self) -> Request | None:
        """Cut the nodes that have not answered, and return the next layer's queries, or None if there are no more.

        >>> import robustpir as rp
        >>> scheme = rp.example(2)
        >>> request = Client(scheme, scheme.encode([b"one", b"two"]).catalogue, 1).next_request()
        >>> request.layer, request.queries[1].shape
        (1, (2, 6))
        """
        _ = self._field.array_class  # importing galois takes a second, which must not count as a node's time
        queries = self.next_queries()
        if queries is None:
            return None
        return Request(self.layer, {node: query.for_users(self._field) for node, query in queries.items()})

    def next_queries(self) -> dict[int, Query] | None:
        """The same as `next_request`, but as a dict with a `Query` for each node."""
        self._close_layer()
        try:
            table = self._progress.next_table(self._sender.plan)
        except RetrievalError as error:
            raise self._record().error(str(error)) from None
        if table is None:
            return None
        self._open_layer(table)
        if self._awaited == 0:  # the scheme needs no answer in this layer
            return self.next_queries()
        return dict(self._sent[-1])

    @property
    def layer(self) -> int:
        """The number of the latest layer."""
        return len(self._sent)

    def receive(self, node: int, layer: int, answer: ArrayLike) -> bool:
        """Take a node's answer, and say whether it counts. A late, repeated or malformed one is ignored.

        >>> import robustpir as rp
        >>> store = rp.example(2).encode([b"one", b"two"])
        >>> client = Client(rp.example(2), store.catalogue, 1)
        >>> answer = store.answer(3, client.next_request().queries[3])
        >>> client.receive(3, 1, answer), client.receive(3, 1, answer)
        (True, False)
        """
        if not self.is_waiting or layer != self.layer:
            return False
        if node not in self._sent[-1] or node in self._received[-1]:
            return False
        try:
            rows = self._field.symbols("the answer", answer).view()
        except (TypeError, ValueError):
            return False
        if rows.shape != (self._sent[-1][node].answers, self._catalogue.length):
            return False
        rows.flags.writeable = False
        self._received[-1][node] = rows
        self._time(node, answered=True)
        return True

    @property
    def is_waiting(self) -> bool:
        """Whether a layer is open, and can still take an answer."""
        return self._open is not None and len(self._received[-1]) != self._awaited

    def finish(self) -> Run:
        """Decode, from the answers alone. If they do not give the file, raise `RetrievalError`."""
        self._close_layer()
        run = self._record()
        return self._scheme.decoder_for(run)(run)

    def _open_layer(self, table: QueryTable) -> None:
        self._open, self._awaited = table, self._scheme.awaited(self._progress)
        exact = table.over(self._scheme.code, self._scheme.alpha)
        self._outgoing.append(self._sender.outgoing(self._scheme, self._sender.plan, self._progress, exact))
        queries = self._sender.queries(self._outgoing[-1])
        self._asked_at = time.perf_counter()
        if not self._sent:
            self._began = self._asked_at
        self._sent.append(queries)
        self._received.append({})

    def _close_layer(self) -> None:
        if self._open is not None:
            for node in sorted(self._sent[-1].keys() - self._received[-1].keys()):
                self._time(node, answered=False)
            self._progress = self._progress.after(self._open, self._received[-1], self._awaited)
            self._open = None

    def _time(self, node: int, answered: bool) -> None:
        start, end = self._asked_at - self._began, time.perf_counter() - self._began
        self._timings.append(Timing(node, self.layer, start, end, answered))

    def _record(self) -> Run:
        return Run(
            scheme=self._scheme,
            catalogue=self._catalogue,
            wanted=self._wanted,
            progress=self._progress,
            timings=tuple(self._timings),
            outgoing=tuple(self._outgoing),
            sent=tuple(self._sent),
            received=tuple(self._received),
            pads=self._sender.pads,
        )


def _check_encoded_for(scheme: "Scheme", catalogue: Catalogue) -> None:
    if catalogue.code != scheme.code:
        theirs = "another generator" if str(catalogue.code) == str(scheme.code) else f"a {catalogue.code}"
    elif catalogue.alpha != scheme.alpha:
        theirs = f"α = {catalogue.alpha}"
    else:
        return
    raise ValueError(
        f"the store was encoded with {theirs}, not for {scheme}: encode the files again with scheme.encode"
    )
