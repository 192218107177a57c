"""Following a scheme in symbols alone, for each plan that it may draw, and judging what its answers would give."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from .. import limits
from ..checks import amount
from ..checks.waiting import progress_bar
from ..core import Outgoing, Plan, Progress, QueryTable, Scheme
from ..core.queries import as_sent
from ..field import Randomness
from ..options.secret import Outcome
from ..proofs.database import hides_other_files
from ..proofs.liars import why_liars_win
from ..shortcuts import eliminate, pays
from ..shortcuts.peeling import peels

SAMPLED_DRAWS = 50

Order = tuple[tuple[int, ...], ...]
"""For each layer in turn, the nodes whose answers come first."""


class Threat(NamedTuple):
    """What an audit holds a scheme against."""

    silent_from: Mapping[int, int]
    t: int
    coalitions: tuple[frozenset[int], ...] | None
    liars: int
    files: int
    order: Order = ()  # if it is empty, the lowest-numbered nodes answer first


class Rehearsal(NamedTuple):
    chance: Fraction
    progress: Progress
    table: QueryTable  # over the code's field
    why_not_decodable: str | None
    short: Mapping[int, int]
    database_private: bool | None
    outgoing: list[Outgoing]
    sent: QueryTable  # without the cells that are never sent
    plan: Plan


def rehearsal(
    scheme: Scheme, plan: Plan, threat: Threat, chance: Fraction = Fraction(1), repeats: int = 1
) -> Rehearsal:
    """`repeats` is how many plans are rehearsed in all."""
    code, alpha = scheme.code, scheme.alpha
    if threat.order:
        heard = iter(threat.order)
        so_far, why_not = scheme.rehearse_with(plan, lambda table, asked, awaited: next(heard, ()))
    else:
        so_far, why_not = scheme.rehearse(plan, threat.silent_from)
    table, short = so_far.table.over(code, alpha), dict[int, int]()
    outgoing = [scheme.sender_type().outgoing(scheme, plan, so_far.up_to(i), table) for i in range(so_far.layers)]

    equations = scheme.pad_type().without_zero_pads(table)
    if not why_not and not (pays(table, repeats) and peels(equations, code, alpha, so_far.heard)):
        elimination = eliminate(equations, code, alpha, so_far.heard, repeats)
        if not elimination.decodable:
            why_not, short = elimination.explain(), elimination.short
    if threat.liars and not why_not:
        why_not = why_liars_win(equations, code, alpha, so_far.heard, threat.liars)
    arriving = so_far.heard
    if scheme.quorum:  # answers that are not awaited still come
        nodes = range(1, code.n + 1)
        layers = range(1, so_far.layers + 1)
        arriving = tuple(frozenset(j for j in nodes if i < threat.silent_from.get(j, math.inf)) for i in layers)
    hides = hides_other_files(equations, code, arriving)
    return Rehearsal(chance, so_far, table, why_not, short, hides, outgoing, as_sent(table, outgoing), plan)


def every_order(scheme: Scheme, threat: Threat, start: Order = ()) -> Iterator[Order]:
    """Each way in which the awaited answers can come first, after the layers in `start`."""
    heard, choices = list(start), list[Iterator[tuple[int, ...]]]()

    def answering(table: QueryTable, asked: list[int], awaited: int | None) -> tuple[int, ...]:
        if heard:
            return heard.pop(0)
        able = [node for node in asked if len(table.layers) < threat.silent_from.get(node, math.inf)]
        choices.append(combinations(able, min(awaited or len(able), len(able))))
        return tuple(able)

    scheme.rehearse_with(scheme.plan, answering)
    if not choices:
        yield start
        return
    for nodes in choices[0]:
        yield from every_order(scheme, threat, (*start, nodes))


def every_draw(scheme: Scheme, threat: Threat) -> tuple[dict[int, list[Rehearsal]], str | None]:
    """For each wanted file, a rehearsal of each plan. If those are too many, a sample of them, and the reason."""
    secret, files = scheme.secret, threat.files
    outcomes = {wanted: secret.outcomes(scheme.plan, files, wanted) for wanted in range(1, files + 1)}
    count, doubt = 1, None
    if secret.choice:
        count, randomness = secret.choice.count(files), Randomness(0, "keys")
        probe = scheme.rehearse(secret.choice.draw(files, 1, randomness), threat.silent_from)[0].table
        affordable = limits.ENUMERATED_TERMS // max(scheme.code.n, sum(len(cell) for _, cell in probe.cells()))
        if count * files > affordable:
            doubt = f"{amount(count)} {secret.choice.among} for each of {files} files are too many to list"
            room = max(2, min(2 * SAMPLED_DRAWS, affordable // 4))
            count = max(1, room // files)
            outcomes = {
                wanted: [
                    Outcome(Fraction(1), secret.draw_plain(scheme.plan, files, wanted, randomness))
                    for _ in range(count)
                ]
                for wanted in range(1, min(files, room) + 1)
            }
    by_file = {}
    among = secret.choice.among if secret.choice else "tables"
    with progress_bar(f"Listing {among}", len(outcomes) * count, "table") as bar:
        for wanted, drawn in outcomes.items():
            by_file[wanted] = [rehearsal(scheme, plan, threat, chance, count) for chance, plan in bar.counting(drawn)]
    return by_file, doubt
