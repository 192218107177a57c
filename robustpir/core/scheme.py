"""What all schemes share. A scheme itself only plans, in symbols such as u1 + e2.

A variant replaces one or more of these methods. Each default is what the paper does.

    plan          the next layer of the table. `RobustPIR` splits it into `layer_1`, `layer_2` and `with_pads`
    awaited       how many answers a layer waits for
    draw_plan     the plan of one retrieval, if it is drawn in secret
    pad_type      how pads are drawn and put into queries, and the rank test for such pads
    sender_type   which queries are sent in each layer
    decoder_for   how the answers become the file

The audit says "not proved" if it cannot tell what your parts send: that is so for your own `draw_plan` or sender, and
for your own pads without their rank test. Its verdict "decodable" is about the table, and does not try your decoder.
"""

import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable
from contextlib import closing
from fractions import Fraction
from typing import Any

from ..checks import Down, first_silent_layers, whole, within
from ..checks.waiting import progress_bar
from ..field import Randomness
from . import outside
from .client import Client
from .code import Code, check_code
from .decoder import Decoder, decode
from .planner import Plan, Progress
from .queries import Pads, Sender
from .run import RetrievalError, Run
from .storage import Store
from .table import Layer, QueryTable

Answering = Callable[[QueryTable, list[int], int | None], Collection[int]]
"""Given the table so far, the nodes just asked and how many are awaited: those that answer, the quickest first."""


class PrivacyWarning(UserWarning):
    """A retrieval showed its nodes which file was wanted.

    >>> import robustpir as rp
    >>> leaky = rp.TableScheme("u \\n e1", rp.Code.replication(2))
    >>> with warnings.catch_warnings(action="error", category=PrivacyWarning):
    ...     leaky.retrieve(leaky.encode([b"yes", b"no"]), 1)
    Traceback (most recent call last):
    robustpir.core.scheme.PrivacyWarning: TableScheme is not private: at node 2: subquery 1 = e1
    """


class Scheme(ABC):
    """Subclass this and write `plan`. Pads, nodes, decoding, audits, sweeps and widgets then work unchanged.

    A scheme claims to tolerate `nu` silent nodes, and to hide the wanted file from any `t` nodes. `rp.audit` tests
    that claim. The other keywords are not in the paper: `liars` nodes may answer wrongly, `secret` is what the client
    hides besides its pads, `coalitions` lists the sets of nodes that may collude, and `narrow` asks for shorter pads.

    >>> import robustpir as rp
    >>> class TwoReplicas(rp.Scheme):
    ...     def plan(self, so_far):
    ...         return [] if so_far.layers else [{1: "u", 2: "u+e1"}]
    >>> rp.audit(TwoReplicas(rp.Code.replication(2))).passed
    True
    """

    liars = 0
    narrow = False
    secret: "outside.secret.Secret"  # empty for the paper's scheme, and then it leaves every plan as it is
    coalitions: tuple[frozenset[int], ...] | None
    quorum: int | None = None  # how many answers every layer waits for; None means all

    def __init__(
        self,
        code: Code,
        *,
        alpha: int = 1,
        nu: int = 0,
        t: int = 1,
        liars: int = 0,
        secret: "outside.secret.Secret | None" = None,
        coalitions: Iterable[Iterable[int]] | None = None,
        narrow: bool = False,
    ) -> None:
        check_code(code)
        self.code, self.alpha, self.nu, self.t = code, whole("alpha", alpha, 1), whole("nu", nu), whole("t", t)
        outside.options.set_options(self, liars, secret, coalitions, narrow)
        within("TABLE_CELLS", code.k * self.alpha, "a file of k·α parts needs {} cells or more", "use a smaller α")
        if max(nu, t) > code.n:
            raise ValueError(f"nu={nu} and t={t} count nodes, so each is at most n = {code.n}")

    # The parts that a variant can replace

    @abstractmethod
    def plan(self, so_far: Progress) -> Layer | QueryTable:
        """The next layer, as a list of subqueries `{node: cell}`; [] when done. Raise `RetrievalError` to give up."""

    def awaited(self, so_far: Progress) -> int | None:
        """How many nodes' answers the next layer waits for. None, as in the paper, means all of them."""
        return self.quorum

    def draw_plan(self, files: int, wanted: int, randomness: Randomness) -> Plan:
        """The plan of one real retrieval. In the paper it is `plan` itself, whichever file is wanted."""
        return self.secret.draw(self.plan, self.code.gf, self.alpha, files, wanted, randomness)

    def pad_type(self) -> type[Pads]:
        """The class of the pads. Both the client and the audit use it."""
        return outside.options.pad_type(self) or Pads

    def sender_type(self) -> type[Sender]:
        """The class that turns each layer into queries."""
        return Sender

    def decoder_for(self, run: Run) -> Decoder:
        """The function that finds the file in the answers of this run."""
        return outside.options.decoder(self) or outside.shortcuts.decoder(run.table) or decode

    # Retrieving a file

    def encode(self, files: Any, *, progress: bool = True) -> Store:
        """Store a list of bytes, a dict from names to bytes, or an m×k×α array of symbols.

        >>> import robustpir as rp
        >>> rp.example(2).encode({"a.txt": b"one", "b.txt": b"two"}).catalogue.names
        ['a.txt', 'b.txt']
        """
        store = Store(self.code, self.alpha, files, progress=progress)
        self.secret.check_files(store.catalogue.m)
        return store

    def retrieve(
        self,
        store: "outside.user_nodes.Nodes",
        file: int | str,
        down: Down | None = None,
        *,
        lying: Iterable[int] = (),
        seed: int | None = None,
    ) -> Run:
        """Fetch a file, given by number or name, from a `Store` or from other nodes such as a `LiveCluster`.

        `down` is a set of silent nodes, or a dict from each to its first silent layer. `lying` nodes answer wrongly.
        Pads come from the operating system's secure source. `seed` makes a lesson repeatable, but anyone who knows
        the seed can draw the same pads, and then there is no privacy.

        >>> import robustpir as rp
        >>> scheme = rp.example(2)
        >>> scheme.retrieve(scheme.encode([b"one", b"two"]), 2, down={1}).file
        b'two'
        """
        nodes = outside.user_nodes.wrapped(store, self.code, lying, seed)  # an honest `Store` stays as it is
        silent_from = first_silent_layers(down, self.code.n)
        with progress_bar("Retrieving"):
            client = Client(self, nodes.catalogue, file, seed=seed)
            while (queries := client.next_queries()) is not None:
                layer = client.layer
                reached = {node: query for node, query in queries.items() if layer < silent_from.get(node, math.inf)}
                with closing(nodes.replies(layer, reached)) as answers:
                    for node, answer in answers:
                        client.receive(node, layer, answer)
                        if not client.is_waiting:
                            break
            run = client.finish()
        if self.t and run.leak:
            warnings.warn(f"{self.name} is not private: at {run.leak}", PrivacyWarning, stacklevel=2)
        return run

    def attempt(
        self, store: "outside.user_nodes.Nodes", file: int | str, down: Down | None = None, **options: Any
    ) -> Run:
        """Like `retrieve`, but it neither raises `RetrievalError` nor warns: see `run.failure` and `run.leak`.

        >>> import robustpir as rp
        >>> scheme = rp.example(2)
        >>> run = scheme.attempt(scheme.encode([b"one", b"two"]), 2, down={1, 2, 3})
        >>> run.file is None, run.failure.endswith("Bring back 1 node")
        (True, True)
        """
        with warnings.catch_warnings(action="ignore", category=PrivacyWarning):
            try:
                return self.retrieve(store, file, down, **options)
            except RetrievalError as error:
                if error.run is None:
                    raise
                return error.run

    # Following the plan in symbols alone, with no files

    def table(self, down: Down | None = None) -> QueryTable:
        """The table that a retrieval with these silent nodes would send.

        If the scheme has a `secret`, this is the table as it is written: for the first file, and in its own order.

        >>> import robustpir as rp
        >>> rp.example(2).table(down={1})[3, 3]
        u3+e1
        """
        so_far, failure = self.rehearse(self.secret.as_written(self.plan), down)
        if failure:
            raise RetrievalError(failure)
        return so_far.table

    def rehearse(self, plan: Plan, down: Down | None) -> tuple[Progress, str | None]:
        """Follow a plan in symbols, with these nodes silent. Returns the progress, and why it gave up, if it did."""
        silent_from = first_silent_layers(down, self.code.n)

        def answering(table: QueryTable, asked: list[int], awaited: int | None) -> list[int]:
            return [node for node in asked if len(table.layers) < silent_from.get(node, math.inf)]

        return self.rehearse_with(plan, answering)

    def rehearse_with(self, plan: Plan, answering: Answering) -> tuple[Progress, str | None]:
        """Like `rehearse`, where a function says which nodes answer each layer."""
        so_far = Progress.start(self.code.n)
        while True:
            try:
                table = so_far.next_table(plan)
            except RetrievalError as error:
                return so_far, str(error)
            if table is None:
                return so_far, None
            awaited = self.awaited(so_far)
            heard = [] if awaited == 0 else list(answering(table, so_far.to_ask(table), awaited))
            so_far = so_far.after(table, heard[:awaited], awaited)

    def formula(self, down: int = 0, files: int = 2) -> Fraction | None:
        """The cPoP that theory gives for that many silent nodes, or None. A scheme gives it by writing `_formula`.

        >>> import robustpir as rp
        >>> rp.example(2).formula(down=1)
        Fraction(2, 1)
        """
        down, files = whole("down (how many nodes are silent)", down), whole("files", files, 1)
        return outside.formulas.unless_false(self, self._formula(down, files), down, files)

    def _formula(self, down: int, files: int) -> Fraction | None:
        return None

    @property
    def name(self) -> str:
        return type(self).__name__

    def __repr__(self) -> str:
        return outside.summaries.scheme_text(self)

    def _repr_html_(self) -> str:
        return outside.summaries.scheme_html(self)
