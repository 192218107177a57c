"""The beats of a retrieval, in their order. A beat is one step of the scene."""

from typing import Literal, NamedTuple

import robustpir as rp
from robustpir.toolkit import DrawnSecret, sends_ahead

from .. import run_facts

STAGES = {1: "Storage", 2: "Queries", 3: "Answers", 4: "Layer 2", 5: "Decoding"}
LAST = 10**9  # past the last beat of any stage

Disguising = Literal["write", "hide", "shuffle"]
DISGUISING: tuple[Disguising, ...] = "write", "hide", "shuffle"  # these stand for "build", where a table is disguised
BeatKind = (
    Literal["files", "split", "store", "build", "send", "multiply", "return", "lost", "rest", "liars", "step", "done"]
    | Disguising
)


class Beat(NamedTuple):
    """`planned`, `sent` and `returned` count the subqueries that have got that far."""

    stage: int
    kind: BeatKind
    planned: int = 0
    sent: int = 0
    returned: int = 0
    batch: range = range(0)  # the subqueries that move in this beat
    step: int = 0  # the decoding steps that are done

    @property
    def has_shards(self) -> bool:
        """Whether the files are on the nodes by now."""
        return self.kind not in ("files", "split")

    def has_reached(self, kind: Disguising) -> bool:
        if self.kind in DISGUISING:
            return DISGUISING.index(self.kind) >= DISGUISING.index(kind)
        return self.stage > 1


def querying(run: rp.Run, drawn: DrawnSecret | None) -> list[Beat]:
    secret, batches = run.scheme.secret, _batches(run)
    if drawn and (secret.hide or secret.order):
        build, send = _asking(2, range(1, batches[-1].stop))
        happens = {"write": True, "hide": secret.hide, "shuffle": secret.order}
        return [*(build._replace(kind=kind) for kind in DISGUISING if happens[kind]), send]
    if secret.files or (drawn and drawn.number):  # such a table is written as a whole
        return _asking(2, range(1, batches[-1].stop))
    return [beat for batch in batches for beat in _asking(2, batch)]


def answering(run: rp.Run) -> list[Beat]:
    first = run.table.layers[0]
    if sends_ahead(run.scheme):
        return _answering(3, first, run.table.d)
    return [beat for batch in _batches(run) for beat in _answering(3, batch, len(first))]


def later_layers(run: rp.Run) -> list[Beat]:
    """If they were sent ahead, they are only read, and only those that are needed."""
    ahead, layers, beats = sends_ahead(run.scheme), run.table.layers, []
    for layer in layers[1 : run_facts.layers_read(run)]:
        before, d = layer.start - 1, run.table.d
        if ahead:
            beats.append(Beat(4, "lost", d, d, before))
        else:
            beats += [Beat(4, "lost", before, before, before), *_asking(4, layer, before)]
        beats += _answering(4, layer, d if ahead else layer[-1])
    return beats or [Beat(4, "rest", run.table.d, run.table.d, len(layers[0]))]


def decoding(run: rp.Run, read: int, check_fails: bool) -> list[Beat]:
    d, count = run.table.d, len(run.steps)
    if check_fails and not run.liars:  # too many lies: the client does not go on
        count = 0
    check = [Beat(5, "liars", d, d, read)] if run.liars or check_fails else []
    steps = [Beat(5, "step", d, d, read, step=step) for step in range(1, count + 1)]
    return [*check, *steps, Beat(5, "done", d, d, read, step=count)]


def _batches(run: rp.Run) -> list[range]:
    """The first subquery goes alone, and the rest of Layer 1 together. All that is sent ahead goes at once."""
    if sends_ahead(run.scheme):
        return [range(1, run.table.d + 1)]
    first = run.table.layers[0]
    return [batch for batch in (first[:1], first[1:]) if batch]


def _asking(stage: int, batch: range, returned: int = 0) -> list[Beat]:
    before, last = batch.start - 1, batch[-1]
    return [Beat(stage, "build", last, before, returned, batch), Beat(stage, "send", last, last, returned, batch)]


def _answering(stage: int, batch: range, sent: int) -> list[Beat]:
    before, last = batch.start - 1, batch[-1]
    return [Beat(stage, "multiply", sent, sent, before, batch), Beat(stage, "return", sent, sent, last, batch)]
