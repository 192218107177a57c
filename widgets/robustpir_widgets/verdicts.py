"""The verdict on a scheme under a scenario's silent, lying and colluding nodes. Every view asks here."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import sentence, tag
from robustpir.toolkit import Auditor, Down, counted, in_words, named

from . import parts
from .run_facts import files_audited
from .session import Session


@dataclass(frozen=True)
class Judge(Auditor):
    """Privacy is judged against the nodes that the scheme names, and against the colluding ones. Where nodes lie, a
    real retrieval decides whether the file arrives.
    """

    colluding: frozenset[int] = frozenset()
    lies: tuple[Any, ...] = ()  # all that such a retrieval depends on, so that equal judges give equal verdicts
    scenario: rp.Scenario | None = field(default=None, compare=False)

    @classmethod
    def of(cls, session: Session, scheme: rp.Scheme | None = None, liars: int | None = 0) -> "Judge":
        """For the session's scheme, or for another one in its place. `liars` is as in `rp.audit`."""
        scenario = session.scenario_for(scheme or session.scheme)
        files = files_audited(scenario.scheme, len(scenario.files))
        judge = cls(scenario.scheme, None, liars, files, frozenset(scenario.colluding))
        if not scenario.lying:
            return judge
        lies = scenario.lying, scenario.wanted, scenario.seed, session.nodes.catalogue.entries
        return replace(judge, lies=lies, scenario=scenario)

    def report(self, down: Down) -> rp.Report:
        report = super().report(down)
        if self.colluding and report.private is not False and not _is_covered(self.colluding, report):
            theirs = coalition_report(self.scheme, report.silent_from, self.colluding, self.files or 2)
            if not theirs.private:
                leak = {name: getattr(theirs, name) for name in ("private", "bits", "leak", "why_not_private", "files")}
                report = replace(report, bound=None, **leak)
        if self.scenario and report.decodable is not False:
            lying, wanted, seed = self.scenario.lying, self.scenario.wanted, self.scenario.seed
            failure = self.scheme.attempt(self._store, wanted, down, lying=lying, seed=seed).failure
            if failure:
                reason = f"with {named('node', lying)} lying, {failure}"
                report = replace(report, decodable=False, why_not_decodable=reason, bound=None)
        return report

    @cached_property
    def _store(self) -> rp.Store:
        assert self.scenario
        return self.scheme.encode(self.scenario.files, progress=False)


def coalition_report(scheme: rp.Scheme, down: Mapping[int, int], colluding: frozenset[int], stored: int) -> rp.Report:
    return _audited(scheme, tuple(sorted(down.items())), colluding, files_audited(scheme, stored))


@lru_cache(maxsize=64)
def _audited(scheme: rp.Scheme, down: tuple[tuple[int, int], ...], colluding: frozenset[int], files: int) -> rp.Report:
    return rp.audit(scheme, down=dict(down), coalitions=[colluding], liars=0, files=files)


def _is_covered(colluding: frozenset[int], report: rp.Report) -> bool:
    if report.coalitions is None:
        return len(colluding) <= report.t
    return any(colluding <= coalition for coalition in report.coalitions)


def colluders_verdict(session: Session) -> tuple[bool | None, str] | None:
    """Whether the scenario's colluding nodes learn nothing, and that in words. None if there are none."""
    scenario = session.scenario
    if not scenario.colluding:
        return None
    report = coalition_report(scenario.scheme, session.down, frozenset(scenario.colluding), session.run.catalogue.m)
    return report.verdicts()[0]


def scenario_in_words(scenario: rp.Scenario) -> str:
    """
    >>> scenario_in_words(rp.Scenario(rp.example(2), [b"a", b"b"], down={1}, lying={2}))
    'The scenario has 2 files, node 1 silent and node 2 lying.'
    """
    said = [counted(len(scenario.files), "file"), in_words(dict(scenario.down))]  # type: ignore[arg-type]
    for role, nodes in (("lying", scenario.lying), ("colluding", scenario.colluding)):
        if nodes:
            said.append(f"{named('node', nodes)} {role}")
    return f"The scenario has {', '.join(said[:-1])} and {said[-1]}."


def scenario_line(session: Session, *remarks: str) -> Markup:
    """What a tab starts from. The remarks say what it leaves out."""
    return tag("p.faint.scenario", " ".join(filter(None, [scenario_in_words(session.scenario), *remarks])))


def alerts(session: Session) -> list[Markup]:
    """What became of the scenario's own retrieval, where that is more than success."""
    found, verdict = parts.alerts(session.run), colluders_verdict(session)
    if verdict and not session.run.leak:
        found.append(sentence(*verdict, "coalition", neither="? "))
    return found
