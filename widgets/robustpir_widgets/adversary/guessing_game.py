"""The guessing game behind the definition of privacy: see a coalition's queries, and name the file."""

import secrets
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np

import robustpir as rp
from robustpir.toolkit import Cell, Down, Listed, Tell, node_set, with_secret

from ..run_facts import file_label

Flaw = Literal["none", "reuse", "order", "hide", "collusion", "seed"]


def flaws_of(scheme: rp.Scheme) -> list[Flaw]:
    """The assumptions that this scheme makes, and that can so be broken."""
    secret = scheme.secret
    assumed: dict[Flaw, object] = {"reuse": secret.only_pads, "order": secret.order, "hide": secret.hide}
    return ["none", *(flaw for flaw, is_made in assumed.items() if is_made), "collusion", "seed"]


def first_coalition(run: rp.Run, down: Down) -> frozenset[int]:
    """Whom to play at first: nodes that the scheme leaks to, or else some that it asks and guards against."""
    scheme = run.scheme
    leak = rp.audit(scheme, down=down, liars=0).leak if isinstance(scheme, rp.TableScheme) else run.leak
    if leak:
        return leak.nodes
    if scheme.coalitions:
        return scheme.coalitions[0]
    if scheme.t > 1 and not scheme.secret.only_pads:
        return frozenset(range(1, scheme.t + 1))
    asked = [node for node in range(1, scheme.code.n + 1) if run.sent_table.sent_to(node)]
    return frozenset([max(asked[:3], default=1)])


class Game:
    """One of the scheme's files is retrieved, or one of two if it is for any m. A flaw breaks one assumption, and
    moves the coalition to where that shows.

    >>> game = Game(rp.SunJafarPIR(rp.Code.replication(2)), {1}, flaw="order")
    >>> game.attack(*game.sample(2))
    2
    """

    def __init__(self, scheme: rp.Scheme, coalition: Iterable[int], down: Down = (), flaw: Flaw = "none") -> None:
        self.coalition, self.flaw, self._down = node_set("coalition", coalition, scheme.code.n), flaw, down
        self.scheme, self.files = _with_flaw(scheme, flaw, down), range(1, (scheme.secret.m or 2) + 1)
        self._store = self.scheme.encode([str(file).encode() for file in self.files], progress=False)
        self.report = self._audit(self.coalition)
        could_learn_more = flaw == "collusion" and isinstance(self.report.leak, Tell) and self.report.leak.wins < 1
        if flaw not in ("none", "seed") and (self.report.private or could_learn_more):
            self._move_to_a_leak()
        self.seed_tells = False  # whether a known seed gives the file away
        if flaw == "seed":
            first, second = self.run(1, seed=0), self.run(2, seed=0)
            telling = [j for j in first.queries if not np.array_equal(first.queries[j], second.queries[j])]
            self.seed_tells = bool(telling)
            if telling and self.coalition.isdisjoint(telling):
                self.coalition = frozenset(telling[:1])
                self.report = self._audit(self.coalition)

    def _audit(self, coalition: frozenset[int]) -> rp.Report:
        return rp.audit(self.scheme, down=self._down, coalitions=[coalition], liars=0)

    def _move_to_a_leak(self) -> None:
        for report in self._other_reports():
            if report.leak:
                self.report, self.coalition = report, report.leak.nodes
                return
            if report.private is None and self.report.private:  # so it cannot be said that the flaw does no harm
                self.report = report
                if report.coalitions and len(report.coalitions) == 1:
                    self.coalition = report.coalitions[0]
                return

    def _other_reports(self) -> Iterator[rp.Report]:
        """On the coalitions that the flaw may help, smallest first."""
        scheme, everyone = self.scheme, range(1, self.scheme.code.n + 1)
        if self.flaw != "collusion":
            yield rp.audit(scheme, down=self._down, liars=0)
        elif scheme.secret.only_pads and not scheme.coalitions:
            for t in everyone[max(1, scheme.t) - 1 :]:
                yield rp.audit(scheme, down=self._down, t=t, liars=0)
        else:
            others = [node for node in everyone if node not in self.coalition]
            for count in range(1, len(others) + 1):
                yield self._audit(self.coalition.union(others[:count]))

    @property
    def tell(self) -> Tell | None:
        """The refutation by orbits, if there is one and the coalition has nothing better, such as the seed."""
        return self.report.leak if isinstance(self.report.leak, Tell) and not self.seed_tells else None

    @cached_property
    def pair(self) -> tuple[int, int]:
        """Two files to set side by side: those that the coalition can tell apart, if it can."""
        if not self.tell:
            return 1, 2
        names = self.tell.sight.likely[0], self.tell.sight.unlikely[0]
        first, second = (file for file in self.files if self.name(file) in names)
        return first, second

    @cached_property
    def sees_pads(self) -> bool:
        """Whether a pad is in any query that the coalition may be sent."""
        scheme, tables = self.scheme, [self.report.table]
        if isinstance(scheme.secret.choice, Listed):
            for wanted in self.files:
                for _, plan in scheme.secret.outcomes(scheme.plan, len(self.files), wanted):
                    tables.append(scheme.rehearse(plan, self._down)[0].table)
        cells = (cell for table in tables for (node, _), cell in table.cells() if node in self.coalition)
        return any(symbol.is_pad for cell in cells for _, symbol in cell)

    def name(self, file: int) -> str:
        return file_label(self.scheme.secret, file)

    def verdict(self) -> tuple[bool | None, str]:
        """Whether the coalition learns nothing, and that in words. None means "not proved"."""
        if self.seed_tells:
            which = "both files" if len(self.files) == 2 else "every file"
            return False, f"NOT private: nodes that know the seed can work out the queries for {which}, and compare."
        private, text = self.report.verdicts()[0]
        if private and not any(map(self.report.table.sent_to, self.coalition)) and not self.scheme.secret.choice:
            text += " That says little, because you are sent nothing: play another node."
        elif private and self.flaw != "none":
            text += " Breaking this assumption does no harm to this scheme."
        return private, text

    def run(self, wanted: int, seed: int | None = None) -> rp.Run:
        return self.scheme.attempt(self._store, wanted, self._down, seed=seed)

    def deal(self) -> tuple[rp.Run, int | None]:
        """A retrieval of a random file, and its seed if the coalition knows that."""
        return self.sample(secrets.choice(self.files))

    def sample(self, wanted: int) -> tuple[rp.Run, int | None]:
        """A fresh retrieval of this file, and its seed if the coalition knows that."""
        seed = secrets.randbelow(10**6) if self.flaw == "seed" else None
        return self.run(wanted, seed), seed

    def files_that_fit(self, run: rp.Run, seed: int | None) -> list[int]:
        """The files for which this seed gives the very queries that the coalition saw."""
        replays = {wanted: self.run(wanted, seed).queries for wanted in self.files}
        return [
            f for f, seen in replays.items() if all(np.array_equal(seen[j], run.queries[j]) for j in self.coalition)
        ]

    def attack(self, run: rp.Run, seed: int | None) -> int | None:
        """The likeliest file, worked out from the coalition's queries alone; None if there is no way to."""
        if seed is not None:
            fits = self.files_that_fit(run, seed)
            if len(fits) < len(self.files):
                return fits[0]
        return self.report.leak.replay(run) if self.report.leak else None


def _with_flaw(scheme: rp.Scheme, flaw: Flaw, down: Down) -> rp.Scheme:
    if flaw == "order":
        return with_secret(scheme, replace(scheme.secret, order=None))
    if flaw == "hide":
        return with_secret(scheme, replace(scheme.secret, hide=None))
    if flaw == "reuse":
        table = _with_one_pad(scheme.rehearse(scheme.plan, down)[0].table)
        return rp.TableScheme(
            table, scheme.code, alpha=scheme.alpha, t=scheme.t, coalitions=scheme.coalitions, narrow=scheme.narrow
        )
    return scheme


def _with_one_pad(table: rp.QueryTable) -> rp.QueryTable:
    """Every subquery under the first one's pad."""

    def reused(cell: Cell | None) -> Cell | None:
        return cell and Cell(t._replace(symbol=t.symbol._replace(number=1)) if t.symbol.is_pad else t for t in cell)

    return rp.QueryTable([map(reused, row) for row in table.rows()], list(map(len, table.layers)))
