"""The record of one retrieval. Its costs are counted from the symbols that were really sent and received."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..field import Symbols
from . import outside
from .cells import Cell, Position, in_field
from .elimination import Elimination, Solver, eliminate
from .planner import Progress
from .privacy import Leak, Privacy, find_leak
from .queries import Outgoing, Pads, as_sent
from .storage import Catalogue, File, PerNode, Query
from .table import QueryTable

if TYPE_CHECKING:
    from .scheme import Scheme


class RetrievalError(RuntimeError):
    """A retrieval cannot finish. A planner raises this to give up, and the client adds `run`, the record so far.

    >>> import robustpir as rp
    >>> scheme = rp.example(2)
    >>> try:
    ...     scheme.retrieve(scheme.encode([b"one", b"two"]), 1, down={1, 2, 3})
    ... except RetrievalError as error:
    ...     sorted(error.run.down)
    [1, 2, 3]
    """

    def __init__(self, message: str, run: "Run | None" = None) -> None:
        super().__init__(message)
        self.run = run


class Timing(NamedTuple):
    """One request, in seconds since the retrieval began. It ends with its answer, or when the client stops waiting."""

    node: int
    layer: int
    start: float
    end: float
    answered: bool


@dataclass(frozen=True, repr=False, eq=False)
class Run:
    """All that happened in a retrieval. If it failed, `file` is None and `failure` says why.

    >>> import robustpir as rp
    >>> scheme = rp.example(2)
    >>> run = scheme.retrieve(scheme.encode([b"one", b"two"]), 2, down={1})
    >>> run.file, run.cpop, run.private, run.queries[3].shape
    (b'two', Fraction(2, 1), True, (3, 6))
    """

    scheme: "Scheme"
    catalogue: Catalogue
    wanted: int  # f
    progress: Progress
    timings: tuple[Timing, ...]
    outgoing: tuple[Outgoing, ...]  # for each layer, what was sent, in symbols
    sent: tuple[Mapping[int, Query], ...]  # the same in numbers, for each node
    received: tuple[Mapping[int, Symbols], ...]  # and what came back
    pads: Pads
    file: File | None = None
    liars: frozenset[int] = frozenset()  # nodes whose answers a decoder has left out; the paper's leaves out none
    failure: str | None = None

    # What was sent and received

    @property
    def table(self) -> QueryTable:
        """The cells that were planned."""
        return self.progress.table

    @cached_property
    def exact_table(self) -> QueryTable:
        """The table with its sums worked out in the code's field."""
        return max([outgoing.table for outgoing in self.outgoing], key=lambda table: table.d, default=self.table)

    @cached_property
    def sent_table(self) -> QueryTable:
        """The same, without any cells for nodes that had been cut already. The paper's planner makes none."""
        return as_sent(self.exact_table, self.outgoing)

    @property
    def down(self) -> frozenset[int]:
        """The nodes that were cut."""
        return self.progress.down

    @cached_property
    def queries(self) -> PerNode:
        """Q_j for each node j: the d×mα matrix of all the rows that it was sent."""
        width = self.catalogue.m * self.catalogue.alpha
        return PerNode(self.catalogue.code, partial(self._rows_of, self.sent, width))

    @cached_property
    def responses(self) -> PerNode:
        """Q_j·W_j for each node j: all the rows that came back from it."""
        return PerNode(self.catalogue.code, partial(self._rows_of, self.received, self.catalogue.length))

    def _rows_of(self, layers: Sequence[Mapping[int, Symbols | Query]], width: int, node: int) -> Symbols:
        no_rows = np.empty((0, width), self.catalogue.code.gf.dtype)
        rows = np.concatenate([no_rows] + [np.asarray(layer[node]) for layer in layers if node in layer])
        rows.flags.writeable = False
        return rows

    def answers(self) -> dict[Position, Symbols]:
        """The row of L symbols that came back for each answered cell, by its (node, subquery)."""
        answers: dict[Position, Symbols] = {}
        for layer, received in zip(self.table.layers, self.received, strict=True):
            cells = self.table.rows(layer)
            for node, matrix in received.items():
                asked = [(node, s) for s, cell in zip(layer, cells[node - 1], strict=True) if cell is not None]
                answers.update(zip(asked, matrix, strict=True))
        return answers

    def vector(self, cell: Cell) -> Symbols:
        """The mα symbols that a cell stood for in this run."""
        [vector] = self.pads.vectors([in_field(cell, self.catalogue.code.gf)], self.wanted)
        return np.asarray(vector)

    # The costs

    @property
    def upload(self) -> int:
        """The symbols that were sent, to silent nodes too."""
        return sum(query.size for layer in self.sent for query in layer.values())

    @property
    def download(self) -> int:
        """The symbols that were received."""
        return sum(matrix.size for layer in self.received for matrix in layer.values())

    @property
    def cpop(self) -> Fraction:
        """The communication price of privacy: the symbols received for each of the kαL symbols of a file."""
        return Fraction(self.download, self.catalogue.file_symbols)

    @property
    def work(self) -> Fraction:
        """The nodes' multiplications for each symbol of a file."""
        return outside.traffic.work_of(self)

    @property
    def seconds(self) -> float:
        """From the first query to the last answer."""
        return max((timing.end for timing in self.timings), default=0.0)

    # The two proofs, for the table that was sent

    @property
    def private(self) -> bool | None:
        """Whether any t nodes learnt nothing of the wanted file. None if one run cannot show that: audit the scheme."""
        return self._privacy.private

    @property
    def leak(self) -> Leak | None:
        """A combination of this run's queries from which t nodes learn the wanted file, if there is one."""
        return self._privacy.leak

    @cached_property
    def _privacy(self) -> Privacy:
        return outside.privacy.privacy_of(self) or self._privacy_by_rank()

    def _privacy_by_rank(self) -> Privacy:
        coalitions = combinations(range(1, self.table.n + 1), max(1, self.scheme.t))
        leak = find_leak(self.sent_table, self.catalogue.code.gf, coalitions)
        return Privacy(leak is None, leak)

    def elimination(self) -> Elimination:
        """How the answers decode, in symbols."""
        return self._elimination

    @cached_property
    def _elimination(self) -> Elimination:
        trusted = [heard - self.liars for heard in self.progress.heard]
        solver = outside.shortcuts.solver(self.table) or Solver()
        table = self.pads.without_zero_pads(self.exact_table)
        return eliminate(table, self.catalogue.code, self.catalogue.alpha, trusted, solver)

    # The two ways in which a decoder ends a run

    def finished(self, blocks: Symbols) -> "Run":
        """This run, with the file whose k×α×L symbols were decoded."""
        file = self.catalogue.from_blocks(self.wanted, blocks)
        if file is None:
            raise self.error("the decoded file does not match its digest in the catalogue, so a node answered wrongly")
        if not isinstance(file, bytes):
            file = self.catalogue.code.gf.typed(file)
            file.flags.writeable = False
        finished = copy.copy(self)  # unlike `replace`, this keeps the elimination that has been worked out
        vars(finished)["file"] = file
        return finished

    def error(self, reason: str) -> RetrievalError:
        """The error to raise if this run cannot finish."""
        return RetrievalError(reason, replace(self, failure=reason))

    # Showing a run

    @cached_property
    def steps(self) -> "tuple[outside.narration.DecodingStep, ...]":
        """The decoding in words and numbers, or as much of it as the answers allow."""
        return outside.narration.steps_of(self)

    def __repr__(self) -> str:
        return outside.summaries.run_text(self)

    def _repr_html_(self) -> str:
        return outside.summaries.run_html(self)
