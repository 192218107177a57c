"""The client's secret beyond its pads, drawn again from the seed of a run, for whoever looks on."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from ..core import Cell, Plan, Position, QueryTable, Run, Symbol
from ..field import Randomness
from ..options import naming
from ..options.disguise import Disguise
from ..options.secret import Listed, Outcome
from ..schemes.draws import Draw
from ..schemes.written import TableScheme


class DrawnSecret(NamedTuple):
    """The steps from the table as it is written to the table that was sent."""

    number: int | None  # of the table that was drawn, if the scheme lists its tables
    outcomes: tuple[Outcome, ...]  # that list, for the wanted file
    written: QueryTable  # for the wanted file
    stand_ins: Mapping[Symbol, Cell]  # what was sent in place of each stripe
    hidden: QueryTable  # with those in place, and not yet shuffled
    origins: Mapping[Position, Position]  # where each cell that was sent is written

    @property
    def chance(self) -> Fraction | None:
        return self.outcomes[self.number - 1].chance if self.number else None


def replay(run: Run, seed: int) -> DrawnSecret | None:
    """None if pads are the whole secret, or if this seed does not lead to the run's table.

    >>> import robustpir as rp
    >>> scheme = rp.SunJafarPIR(rp.Code.replication(2))
    >>> run = scheme.retrieve(scheme.encode([b"yes", b"no"]), 2, seed=1)
    >>> replay(run, 1).written
    node 1 | b1 | a1 | b3+a2
    node 2 | b2 | a2 | b4+a1
    """
    scheme, secret, field = run.scheme, run.scheme.secret, run.catalogue.code.gf
    if secret.only_pads:
        return None
    randomness = Randomness(seed)
    plain = secret.draw_plain(scheme.plan, run.catalogue.m, run.wanted, randomness)
    disguise = Disguise(secret.hide, secret.order is not None, field, scheme.alpha, randomness)
    if _followed(run, disguise.of(plain)) != run.table:
        return None
    written = _followed(run, plain)
    hidden = written.rewritten(disguise.hidden) if secret.hide else written
    return DrawnSecret(*_choice(run, seed), written, disguise.stand_ins, hidden, _origins(hidden, run.table))


def table_as_meant(scheme: TableScheme, draw: Draw) -> QueryTable:
    """One of the tables that a written scheme draws among, with its letters in their roles."""
    files = scheme.secret.files
    table = scheme.meant[scheme.draws.index(draw)]
    if not files or not draw.wanted:
        return table
    wanted = files.index(draw.wanted) + 1
    return table.rewritten(lambda cell: naming.for_wanting(cell, files, wanted))


def _followed(run: Run, plan: Plan) -> QueryTable:
    """The table of a plan whose nodes answer as they did in the run."""

    def answering(table: QueryTable, asked: list[int], quorum: int | None) -> frozenset[int]:
        layer = len(table.layers)
        return run.progress.heard[layer - 1] if layer <= run.progress.layers else frozenset()

    return run.scheme.rehearse_with(plan, answering)[0].table


def _choice(run: Run, seed: int) -> tuple[int | None, tuple[Outcome, ...]]:
    choice, m = run.scheme.secret.choice, run.catalogue.m
    if not isinstance(choice, Listed):
        return None, ()
    outcomes = tuple(choice.outcomes(m, run.wanted))
    plans = [outcome.plan for outcome in outcomes]
    return plans.index(choice.draw(m, run.wanted, Randomness(seed))) + 1, outcomes


def _origins(hidden: QueryTable, sent: QueryTable) -> dict[Position, Position]:
    """A shuffle keeps each cell at its node and in its layer."""
    places: dict[tuple[int, Cell], list[Position]] = {}
    for at, cell in hidden.cells():
        places.setdefault((at[0], cell), []).append(at)
    return {at: places[at[0], cell].pop(0) for at, cell in sent.cells()}
