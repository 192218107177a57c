"""What has happened by each beat of a run. Whatever draws a beat asks here, so that nothing shows early."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import robustpir as rp
from robustpir.display.picture import colour
from robustpir.toolkit import (
    Bottleneck,
    Cell,
    DecodingStep,
    DrawnSecret,
    Fact,
    Leak,
    Notation,
    Position,
    RunNumbers,
    Symbol,
    replay,
    sends_ahead,
    shared_rows,
)

from .. import run_facts
from ..queries import CellFate
from ..reasons import Reason
from ..session import Session
from ..verdicts import coalition_report
from . import brackets
from .beats import LAST, Beat, answering, decoding, later_layers, querying
from .layout import Layout
from .marks import Number, keys


@dataclass(frozen=True)
class Story(RunNumbers):
    """A run, with what its client does not know: the files, the shards, and what the nodes were told to do."""

    files: Mapping[str, Any]
    down: Mapping[int, int]
    colluding: frozenset[int]
    faults: Mapping[int, str]  # of live nodes
    seed: int | None

    @classmethod
    def of(cls, session: Session) -> "Story":
        scenario, run = session.scenario, session.run
        files = scenario.files if session.store else {}
        lying, colluding = run.liars.union(scenario.lying), frozenset(scenario.colluding)
        return cls(run, session.store, lying, files, session.down, colluding, session.faults, session.seed)

    def layout(self, narrow: bool = False) -> Layout:
        return Layout.of(self.run.table.n, narrow, brackets.width(self.brackets))

    def beats(self, stage: int) -> list[Beat]:
        if stage == 1:
            return [Beat(1, "files"), Beat(1, "split"), Beat(1, "store")]
        if stage == 5:
            return decoding(self.run, self.read, bool(self.failed_check))
        if not self.run.table.layers:
            return [Beat(stage, "rest")]
        if stage == 2:
            return querying(self.run, self.drawn)
        return answering(self.run) if stage == 3 else later_layers(self.run)

    def table(self, beat: Beat) -> rp.QueryTable:
        """As it stands on its way from the page to the wire."""
        if self.drawn and beat.kind in ("write", "hide"):
            return self.drawn.written if beat.kind == "write" else self.drawn.hidden
        return self.run.table

    @cached_property
    def read(self) -> int:
        """The last subquery whose answers the client asked for."""
        return sum(self.run.table.widths[: run_facts.layers_read(self.run)])

    def step(self, beat: Beat) -> DecodingStep:
        return self.run.steps[beat.step - 1]

    def fate(self, at: Position, beat: Beat) -> CellFate:
        if at[1] > beat.returned:
            if at[1] > beat.sent:
                return "planned"
            is_due = at[1] <= self.run.table.widths[0] or (beat.kind == "multiply" and at[1] in beat.batch)
            return "held" if sends_ahead(self.run.scheme) and not is_due else "sent"
        if at in self.answers:
            return "answered"
        return "lost" if self.is_silent(*at) else "not awaited"

    def is_silent(self, node: int, subquery: int) -> bool:
        """Whether a node had failed by then. One that a scheme merely did not wait for has not."""
        return node in self._silent_from and self._silent_from[node] <= self.run.table.layer_of(subquery)

    def is_asked(self, node: int, beat: Beat) -> bool:
        """In a layer that the client has begun to write."""
        layer = self.run.table.layers[self.run.table.layer_of(beat.planned) - 1]
        return self.asked.get(node, LAST) < layer.stop

    def lost_in(self, layer: int) -> list[Position]:
        return [at for at in self.run.progress.lost_in(layer) if self.is_silent(*at)]

    def just_lost(self, beat: Beat) -> list[Position]:
        return self.lost_in(self.run.table.layer_of(beat.returned)) if beat.returned else []

    def leaks(self, beat: Beat) -> list[Leak]:
        """The leaks to the scheme's own t nodes whose queries have gone out."""
        return [leak for leak in self.all_leaks if all(subquery <= beat.sent for _, subquery in leak.weights)]

    def pad(self, symbol: Symbol) -> tuple[int | str, ...]:
        return run_facts.as_sent(self.run, Cell.combination([1], [symbol]), self.run.pads[symbol])

    def query(self, at: Position, most: int | None = None) -> tuple[int | str, ...]:
        """Its first symbols, with a dot for each that narrow pads leave out."""
        return run_facts.as_sent(self.run, self.run.table[at], self.queries[at][:most])

    def stripe(self, number: int, file: int | None = None) -> Symbol:
        return run_facts.stripe(self.run, number, file)

    def tint(self, row: int) -> str:
        """The colour of a row of a shard or a query, counted from 0. Only those of the wanted file have one."""
        file, stripe = divmod(row, self.run.catalogue.alpha)
        return colour(self.stripe(stripe + 1)) if file + 1 == self.run.wanted else ""

    def bottleneck(self, beat: Beat) -> Bottleneck | None:
        """For the nodes that have been cut by now. It shows from stage 4 on."""
        if beat.stage < 4 or not beat.returned:
            return None
        cut = self.run.progress.cut[: self.run.table.layer_of(beat.returned)]
        return run_facts.bottleneck(self.run, frozenset().union(*cut))

    def blocks(self, file: int) -> list[list[int]]:
        """A stored file as k rows, with the first symbol of each stripe."""
        c = self.run.catalogue
        blocks: list[list[int]] = c.to_blocks(self.files[c.names[file - 1]])[:, :: c.length].tolist()
        return blocks

    def answer_number(self, at: Position) -> Number:
        return Number(int(self.answers[at][0]), f"answer {at[0]} {at[1]}", wrong=at[0] in self.lying)

    def fact_number(self, fact: Fact, tint: str = "") -> Number:
        opens = f"fact {fact.serial}" if fact.serial else "answer {} {}".format(*min(fact.sources))
        return Number(fact.value, opens, tint, self.rests_on_a_lie(fact), keys(fact.sources))

    def rests_on_a_lie(self, fact: Fact) -> bool:
        return bool(self.lying) and any(node in self.lying for node, _ in fact.sources)

    def solved(self, beat: Beat) -> dict[int, tuple[Fact, ...]]:
        return run_facts.solved(self.run, beat.step)

    @cached_property
    def reasons(self) -> dict[Position, Reason]:
        return run_facts.replacing(self.run, self.run.progress)

    @cached_property
    def drawn(self) -> DrawnSecret | None:
        return None if self.seed is None else replay(self.run, self.seed)

    @cached_property
    def shared(self) -> list[Symbol]:
        return shared_rows(self.run.table)

    @cached_property
    def brackets(self) -> list[brackets.Bracket]:
        return brackets.arranged(self.run.scheme.code.groups, self.run.scheme.coalitions or ())

    @cached_property
    def asked(self) -> dict[int, int]:
        """The first subquery of each node that has one."""
        return dict(reversed(self.queries.keys()))

    @cached_property
    def facts(self) -> dict[int, Fact]:
        """Every number that decoding worked out, by its serial."""
        found = [fact for step in self.run.steps for fact in step.found]
        return {fact.serial: fact for fact in [*(used for fact in found for used in fact.inputs), *found]}

    @cached_property
    def notation(self) -> Notation:
        return run_facts.notation(self.run)

    @cached_property
    def coalition_report(self) -> rp.Report:
        return coalition_report(self.run.scheme, self.down, self.colluding, self.run.catalogue.m)

    @cached_property
    def _silent_from(self) -> dict[int, int]:
        broken = {node: 1 for node, fault in self.faults.items() if fault != "delayed"}
        return broken | self.run.progress.cut_in | dict(self.down)
