"""The game behind database privacy: an honest client looks in its answers for a file that it did not ask for."""

import secrets
from typing import NamedTuple

import numpy as np

from ..checks import Down
from ..core import Cell, Position, Scheme
from ..core.privacy import coefficients
from ..field import Randomness, Symbols, left_null_space, matmul
from ..options.shared_rows import shared_rows

CANDIDATES = "X", "Y"


class Peek(NamedTuple):
    """One real retrieval. Each array has one symbol for each answered cell."""

    truth: str  # the candidate that the nodes held
    cells: dict[Position, Cell]
    expected: dict[str, Symbols]  # the answers that each candidate would give, shared rows apart
    bare: Symbols  # what the nodes answer to the same queries if they add no shared row
    masked: Symbols  # what they did answer
    fit_bare: list[str]  # the candidates that the client cannot rule out
    fit_masked: list[str]


class CuriousClient:
    """It fetches the first file, and knows that the others are one of two candidates, X and Y. From its own queries
    it works out what each would answer. It reads only the answers, and not the catalogue's digests.

    >>> import robustpir as rp
    >>> peek = CuriousClient(rp.SymmetricPIR(rp.Code.replication(2, field=2**31 - 1))).peek()
    >>> peek.fit_bare == [peek.truth], peek.fit_masked
    (True, ['X', 'Y'])
    """

    def __init__(self, scheme: Scheme, down: Down = ()) -> None:
        self._scheme, self._down, self._field = scheme, down, scheme.code.gf
        x = Randomness(None).below(self._field.order, (scheme.secret.m or 2, scheme.code.k, scheme.alpha))
        # Y differs from X in every symbol of every other file.
        offsets = Randomness(None).below(self._field.order - 1, x.shape).astype(np.int64) + 1
        offsets[0] = 0
        files = x, self._field.add(x, offsets)
        self._stores = {name: scheme.encode(f, progress=False) for name, f in zip(CANDIDATES, files, strict=True)}
        self.rounds = self.told_bare = self.told_masked = 0  # how often it ruled the wrong candidate out

    def peek(self) -> Peek:
        """Retrieve once more."""
        truth = secrets.choice(CANDIDATES)
        run = self._scheme.attempt(self._stores[truth], 1, self._down)
        table, answers = run.table.over(self._scheme.code, self._scheme.alpha), run.answers()
        cells = {at: cell for at, cell in table.cells() if at in answers}

        def without_shared_rows(candidate: str) -> Symbols:
            store = self._stores[candidate]
            rows = {node: np.asarray(store.answer(node, run.queries[node])) for node in {node for node, _ in cells}}
            return np.array([rows[j][table.sent_to(j).index(s), 0] for j, s in cells], self._field.dtype)

        expected = {candidate: without_shared_rows(candidate) for candidate in CANDIDATES}
        bare, masked = expected[truth], np.array([answers[at][0] for at in cells], self._field.dtype)
        # The shared rows are unknown, so only the combinations of answers in which they cancel can be compared.
        shared = shared_rows(table)
        free = left_null_space(self._field, coefficients(list(cells.values()), shared, self._field))
        fit_bare = [name for name in CANDIDATES if np.array_equal(expected[name], bare)]
        differences = {name: self._field.subtract(masked, expected[name])[:, None] for name in CANDIDATES}
        fit_masked = [name for name in CANDIDATES if not matmul(self._field, free, differences[name]).any()]

        self.rounds += 1
        self.told_bare += fit_bare == [truth]
        self.told_masked += fit_masked == [truth]
        return Peek(truth, cells, expected, bare, masked, fit_bare, fit_masked)
