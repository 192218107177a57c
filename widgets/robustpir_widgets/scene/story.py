"""A run as a series of beats. Whatever draws a beat asks here what has happened so far, so nothing shows early."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import robustpir as rp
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
    Term,
    any_k_will_do,
    replay,
)

from .. import run_facts
from ..queries import Fate
from ..reasons import Reason
from ..session import Session
from . import brackets
from .layout import Layout

STAGES = {1: "Storage", 2: "Queries", 3: "Answers", 4: "Layer 2", 5: "Decoding"}
LAST = 10**9  # past the last beat of any stage

Disguising = Literal["write", "hide", "shuffle"]
DISGUISING: tuple[Disguising, ...] = "write", "hide", "shuffle"  # these stand for "build", where a table is disguised
Kind = (
    Literal["files", "split", "store", "build", "send", "multiply", "return", "lost", "rest", "liars", "step", "done"]
    | Disguising
)


class Beat(NamedTuple):
    """`planned`, `sent` and `returned` count the subqueries that have got that far."""

    stage: int
    kind: Kind
    planned: int = 0
    sent: int = 0
    returned: int = 0
    batch: range = range(0)  # the subqueries that move in this beat
    step: int = 0  # the decoding steps that are done


class Cleaned(NamedTuple):
    """What is `left` of an answer after a step, once these symbols are `gone`."""

    step: DecodingStep
    left: Fact
    gone: tuple[Symbol, ...]


@dataclass(frozen=True)
class Story(RunNumbers):
    """A run, with what only an onlooker knows: the files, the shards, and what the nodes were told to do."""

    files: Mapping[str, Any]
    down: Mapping[int, int]
    colluding: frozenset[int]
    faults: Mapping[int, str] = field(default_factory=dict)  # of live nodes
    seed: int | None = None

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
            return self._decoding()
        layers = self.run.table.layers
        first = len(layers[0]) if layers else 0
        if layers and self.run.scheme.sends_ahead:
            return self._sent_ahead(stage)
        if stage == 2 and layers and (self.run.scheme.secret.files or self._disguising or self.was_drawn):
            build, send = _asking(2, layers[0])
            return [*(build._replace(kind=kind) for kind in self._disguising or ["build"]), send]
        if stage == 4 or not layers:
            later = [beat for layer in layers[1:] for beat in _later_layer(layer)]
            return later or [Beat(stage, "rest", first, first, first)]
        # The first subquery goes slowly, and the others together.
        batches = [batch for batch in (layers[0][:1], layers[0][1:]) if batch]
        return [
            beat for batch in batches for beat in (_asking(2, batch) if stage == 2 else _answering(3, batch, first))
        ]

    def _sent_ahead(self, stage: int) -> list[Beat]:
        """All goes up at once. A later layer is then only read, and only if it is needed."""
        d, layers = self.run.table.d, self.run.table.layers
        if stage == 2:
            build, send = _asking(2, range(1, d + 1))
            return [*(build._replace(kind=kind) for kind in self._disguising or ["build"]), send]
        if stage == 3:
            return _answering(3, layers[0], d)
        beats = []
        for layer in layers[1 : run_facts.layers_read(self.run)]:
            beats += [Beat(4, "lost", d, d, layer.start - 1), *_answering(4, layer, d)]
        return beats or [Beat(4, "rest", d, d, len(layers[0]))]

    @cached_property
    def _disguising(self) -> list[Kind]:
        secret = self.run.scheme.secret
        if not (secret.hide or secret.order) or not self.drawn:
            return []
        happens = {"write": True, "hide": secret.hide, "shuffle": secret.order}
        return [kind for kind in DISGUISING if happens[kind]]

    def table(self, beat: Beat) -> rp.QueryTable:
        """As it stands on its way from the page to the wire."""
        if self.drawn and beat.kind in ("write", "hide"):
            return self.drawn.written if beat.kind == "write" else self.drawn.hidden
        return self.run.table

    def has_reached(self, beat: Beat, kind: Disguising) -> bool:
        if beat.kind in DISGUISING:
            return DISGUISING.index(beat.kind) >= DISGUISING.index(kind)
        return beat.stage > 1

    @cached_property
    def read(self) -> int:
        """The last subquery whose answers the client asked for."""
        return sum(self.run.table.widths[: run_facts.layers_read(self.run)])

    def _decoding(self) -> list[Beat]:
        d, read, count = self.run.table.d, self.read, len(self.run.steps)
        if self.failed_check and not self.run.liars:  # too many lies: the client does not go on
            count = 0
        check = [Beat(5, "liars", d, d, read)] if self.run.liars or self.failed_check else []
        steps = [Beat(5, "step", d, d, read, step=step) for step in range(1, count + 1)]
        return [*check, *steps, Beat(5, "done", d, d, read, step=count)]

    def step(self, beat: Beat) -> DecodingStep:
        return self.run.steps[beat.step - 1]

    def fate(self, at: Position, beat: Beat) -> Fate:
        if at[1] > beat.returned:
            if at[1] > beat.sent:
                return "planned"
            is_due = at[1] <= self.run.table.widths[0] or (beat.kind == "multiply" and at[1] in beat.batch)
            return "held" if self.run.scheme.sends_ahead and not is_due else "sent"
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
        return tuple(run_facts.as_sent(self.run, Cell([Term(1, symbol)]), self.run.pads[symbol].tolist()))

    def query(self, at: Position, most: int | None = None) -> tuple[int | str, ...]:
        """Its first symbols, with a dot for each that narrow pads leave out."""
        cell = self.run.table.columns[at[1] - 1][at[0] - 1] or Cell()
        return tuple(run_facts.as_sent(self.run, cell, self.queries[at][:most].tolist()))

    def stripe(self, number: int, file: int | None = None) -> Symbol:
        return run_facts.stripe(self.run, number, file)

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

    def rests_on_a_lie(self, fact: Fact) -> bool:
        return bool(self.lying) and any(node in self.lying for node, _ in fact.sources)

    def solved(self, beat: Beat) -> dict[int, tuple[Fact, ...]]:
        """The k blocks of each stripe that has been decoded."""
        k = self.run.catalogue.code.k
        return {
            symbol.number or 1: step.found[i * k : (i + 1) * k]
            for step in self._steps_done(beat)
            if step.kind == "stripe"
            for i, symbol in enumerate(step.unknowns)
        }

    def cleaned(self, beat: Beat) -> dict[Position, Cleaned]:
        """The cells whose pads have been cancelled, up to the first step that mixes cells with one another."""
        cleaned: dict[Position, Cleaned] = {}
        for step in self._steps_done(beat):
            if step.tangled:
                break
            if step.kind == "subtract":
                for fact in step.found:
                    if fact.cell:
                        earlier = cleaned[fact.cell].gone if fact.cell in cleaned else ()
                        cleaned[fact.cell] = Cleaned(step, fact, earlier + step.unknowns)
        return cleaned

    def _steps_done(self, beat: Beat) -> tuple[DecodingStep, ...]:
        return self.run.steps[: beat.step] if beat.step else ()  # earlier stages do not pay for the narration

    @cached_property
    def reasons(self) -> dict[Position, Reason]:
        return run_facts.replacing(self.run, self.run.progress)

    @cached_property
    def drawn(self) -> DrawnSecret | None:
        return None if self.seed is None else replay(self.run, self.seed)

    @property
    def was_drawn(self) -> bool:
        """Whether it is known which of a list of tables the client drew."""
        return self.drawn is not None and self.drawn.number is not None

    @cached_property
    def report(self) -> rp.Report | None:
        return run_facts.report(self.run, self.down)

    @cached_property
    def shared(self) -> list[Symbol]:
        return self.run.table.shared_rows

    @cached_property
    def any_k_will_do(self) -> bool:
        return any_k_will_do(self.run.catalogue.code)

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
        return rp.audit(self.run.scheme, down=self.down, coalitions=[self.colluding], liars=0)

    @cached_property
    def _silent_from(self) -> dict[int, int]:
        broken = {node: 1 for node, fault in self.faults.items() if fault != "delayed"}
        return broken | self.run.progress.cut_in | dict(self.down)


def _asking(stage: int, batch: range, returned: int = 0) -> list[Beat]:
    before, last = batch.start - 1, batch[-1]
    return [Beat(stage, "build", last, before, returned, batch), Beat(stage, "send", last, last, returned, batch)]


def _answering(stage: int, batch: range, sent: int) -> list[Beat]:
    before, last = batch.start - 1, batch[-1]
    return [Beat(stage, "multiply", sent, sent, before, batch), Beat(stage, "return", sent, sent, last, batch)]


def _later_layer(layer: range) -> list[Beat]:
    before = layer.start - 1
    return [Beat(4, "lost", before, before, before), *_asking(4, layer, before), *_answering(4, layer, layer[-1])]
