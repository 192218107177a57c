"""The exact verdict on a table or a scheme: is it private, does it decode, and what does it cost?"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from ..checks import Down, analysed_files, coalitions_of, first_silent_layers, whole
from ..checks.waiting import progress_bar
from ..checks.words import named
from ..core import Code, Pads, QueryTable, Scheme
from ..notation.reading import MEANINGS, AmbiguousTableError, Way
from ..options import watchers
from ..options.narrow import NarrowPads
from ..options.shared_rows import shared_rows
from ..proofs.leakage import Drawn, leakage
from ..proofs.privacy import doubt_about, find_leak
from ..proofs.views import Hiding
from ..schemes.fixed_redundancy import FixedRedundancyPIR
from ..schemes.written import TableScheme
from .bound import bound_for
from .own_planners import RANDOM, has_own_planner, looks_random, takes_first_answers
from .rehearsal import Rehearsal, Threat, every_draw, every_order, rehearsal
from .report import Report

MOST_ORDERS = 500


def audit(
    table: QueryTable | str | Scheme,
    code: Code | None = None,
    down: Down | None = None,
    t: int | None = None,
    *,
    coalitions: Iterable[Iterable[int]] | None = None,
    liars: int | None = None,
    alpha: int | None = None,
    files: int | None = None,
) -> Report:
    """Audit a table (or its text) on a code, or else a scheme, with the nodes in `down` silent.

    Privacy is against every set of `t` nodes, or against the given `coalitions` alone; by default, against those that
    the scheme names, and at least against one node. Decoding must survive `liars` wrong nodes (by default the
    scheme's own), whichever they are and whatever they answer. `alpha` is the number of stripes in a table's file, if
    that is more than it asks for. `files` is m: by default the scheme's own, or 2. A proof by rank holds for every m.

    Where a table's rows were only assumed to be its nodes, and its columns would fit the code too but get another
    verdict, there is none: an `AmbiguousTableError` names both.

    >>> audit("u \\n u+e1", Code.replication(2, field=5), t=2)
    Read 2 nodes as rows and 1 subquery, from one cell on each line.
    NOT private: at nodes 1 and 2: subquery 1 of node 1 − subquery 1 of node 2 = −e1.
    Decodable with no node silent.
    2 of 2 cells are answered, in 1 subquery: cPoP = 2.
    """
    scheme = _scheme_of(table, code, alpha)
    threat = _threat_to(scheme, down, t, coalitions, liars, files)
    with progress_bar("Auditing"):
        report = _audited(scheme, threat)
        bound = bound_for(scheme, report)
    if isinstance(scheme, TableScheme):
        report = replace(report, reading=scheme.reading)
        turned = scheme.turned()
        if turned:
            _refuse_to_guess(report, _audited(turned, threat))
    return report if bound is None else replace(report, bound=bound.cpop, bound_kind=bound.kind)


def _audited(scheme: Scheme, threat: Threat) -> Report:
    report = _by_rank(scheme, threat) if scheme.secret.only_pads else _by_orbits(scheme, threat)
    # Fixed redundancy is built so that any answers will do. For other schemes, that must be tried.
    if report.passed and takes_first_answers(scheme) and type(scheme) is not FixedRedundancyPIR:
        return _in_every_order(report, scheme, threat)
    return report


def _in_every_order(report: Report, scheme: Scheme, threat: Threat) -> Report:
    orders = list(islice(every_order(scheme, threat), MOST_ORDERS + 1)) if scheme.secret.only_pads else []
    for order in orders:
        other = _by_rank(scheme, threat._replace(order=order))
        if not other.passed:
            when = f", if the first answers come from {', then '.join(named('node', nodes) for nodes in order)}"
            reasons = {name: getattr(other, name) for name in ("why_not_private", "why_not_decodable")}
            return replace(other, **{name: reason and reason + when for name, reason in reasons.items()})
    if not 0 < len(orders) <= MOST_ORDERS:
        return _from_a_sample(report, "the scheme takes the first answers, and not all their orders were tried")
    return report


def _by_rank(scheme: Scheme, threat: Threat) -> Report:
    """One table serves every file."""
    only, pads = rehearsal(scheme, scheme.plan, threat), scheme.pad_type()
    report = _report(scheme, [only], threat)
    if pads is not Pads:
        upload = Fraction(pads.upload(only.table, scheme.alpha, only.sent), scheme.alpha)
        narrow = issubclass(pads, NarrowPads)
        report = replace(report, narrow=narrow, upload=int(upload) if upload.denominator == 1 else upload)
    doubt = doubt_about(scheme)
    if doubt:
        return replace(report, private=None, bits=None, why_not_private=doubt)
    leak = find_leak(only.table, scheme.code.gf, threat.t, threat.coalitions, pads, sent=only.sent)
    is_random = _looks_random(scheme, [only], threat)
    if is_random:
        report = _from_a_sample(report, RANDOM)
    if leak is None:
        return report
    bits = None if is_random else math.log2(threat.files)
    return replace(report, private=False, bits=bits, leak=leak, why_not_private=f"at {leak}")


def _by_orbits(scheme: Scheme, threat: Threat) -> Report:
    """The table depends on the wanted file or on a draw, or is disguised."""
    secret, field = scheme.secret, scheme.code.gf
    by_file, too_many = every_draw(scheme, threat)
    rehearsals = [each for drawn in by_file.values() for each in drawn]
    report = _report(scheme, rehearsals, threat)
    if too_many or _looks_random(scheme, rehearsals, threat):
        return replace(_from_a_sample(report, too_many or RANDOM), files=threat.files)
    doubt = doubt_about(scheme)
    if scheme.pad_type() is not Pads:
        doubt = doubt or f"{scheme.pad_type().__name__} is proved only where pads are the whole secret"
    if doubt:
        return replace(report, private=None, bits=None, why_not_private=doubt)
    leaks = (find_leak(each.sent, field, threat.t, threat.coalitions, repeats=len(rehearsals)) for each in rehearsals)
    if secret.is_blind and not any(leaks):
        return report  # each table is private as it stands, for every m

    tables = {wanted: [Drawn(each.chance, each.outgoing) for each in drawn] for wanted, drawn in by_file.items()}
    hiding = Hiding(field, scheme.alpha, secret.hide, secret.order is not None, secret.files)
    found = leakage(tables, hiding, scheme.code.n, threat.t, threat.coalitions)
    return replace(
        report,
        method="orbits" if secret.files or secret.hide or secret.order else "enumeration",
        files=threat.files,
        private=found.private,
        bits=found.bits,
        leak=found.tell,
        why_not_private=f"at {found.tell}" if found.tell else found.doubt,
    )


def _looks_random(scheme: Scheme, rehearsals: list[Rehearsal], threat: Threat) -> bool:
    some = rehearsals[:: max(1, len(rehearsals) // 20)] if has_own_planner(scheme) and not threat.order else []
    return any(looks_random(scheme, each.plan, threat.silent_from, each.progress) for each in some)


def _from_a_sample(report: Report, reason: str) -> Report:
    """A sample can show a fault, but it cannot show that there is none."""
    return replace(
        report,
        method="sample",
        private=None,
        bits=None,
        why_not_private=reason,
        decodable=False if report.decodable is False else None,
        database_private=False if report.database_private is False else None,
    )


def _report(scheme: Scheme, rehearsals: list[Rehearsal], threat: Threat) -> Report:
    """Decoding and costs, for a scheme that is then still to be found private. It shows the first table that fails."""
    shown = next((each for each in rehearsals if each.why_not_decodable), rehearsals[0])
    load = _mean(rehearsals, lambda each: each.progress.load())
    [cells_sent] = _mean(rehearsals, lambda each: (each.sent.cells_sent,))
    hides = {each.database_private for each in rehearsals}
    return Report(
        private=True,
        bits=0.0,
        method="rank",
        database_private=False if False in hides else None if None in hides else True,
        decodable=shown.why_not_decodable is None,
        why_not_decodable=shown.why_not_decodable,
        short=shown.short,
        progress=shown.progress,
        cpop=Fraction(sum(load), scheme.code.k * scheme.alpha),
        download=sum(load),
        upload=cells_sent,
        cells_sent=cells_sent,
        own_planner=has_own_planner(scheme),
        load=load,
        has_shared_rows=_has_shared_rows(scheme, rehearsals),
        pads_beside_files=_pad_letters(rehearsals) if scheme.secret.files else "",
        drawn=scheme.secret.choice.among if scheme.secret.choice else None,
        bound=None,
        silent_from=threat.silent_from,
        t=threat.t,
        coalitions=threat.coalitions,
        liars=threat.liars,
    )


def _has_shared_rows(scheme: Scheme, rehearsals: list[Rehearsal]) -> bool:
    if isinstance(scheme, TableScheme) and scheme.letters.shared:  # even if the table forgets to use them
        return True
    return any(shared_rows(each.table) for each in rehearsals)


def _pad_letters(rehearsals: list[Rehearsal]) -> str:
    return "".join(sorted({symbol.letter for each in rehearsals for symbol in each.table.symbols if symbol.is_pad}))


def _mean(rehearsals: list[Rehearsal], count: Callable[[Rehearsal], tuple[int, ...]]) -> tuple[int | Fraction, ...]:
    """Some counts of cells, on average over the draws and the wanted files."""
    counts = [count(each) for each in rehearsals]
    if len(set(counts)) == 1:
        return counts[0]
    chances: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    for each, counted in zip(rehearsals, counts, strict=True):
        chances[counted] += each.chance
    total = sum(chances.values(), Fraction())
    return tuple(sum(chance * each[i] for each, chance in chances.items()) / total for i in range(len(counts[0])))


def _scheme_of(table: QueryTable | str | Scheme, code: Code | None, alpha: int | None) -> Scheme:
    if isinstance(table, Scheme):
        if (code is not None and code != table.code) or alpha not in (None, table.alpha):
            raise TypeError("a scheme has its own code and α: write audit(scheme, down=…, t=…)")
        return table
    if code is None:
        raise TypeError("a table is audited on a code: write audit(table, code), such as with rp.example(2).code")
    return TableScheme(table, code, alpha=alpha)


def _threat_to(
    scheme: Scheme,
    down: Down | None,
    t: int | None,
    coalitions: Iterable[Iterable[int]] | None,
    liars: int | None,
    files: int | None,
) -> Threat:
    """What is asked, and the scheme's own claims for the rest."""
    n = scheme.code.n
    silent_from = first_silent_layers(down, n)
    groups = watchers(scheme) if t is None and coalitions is None else coalitions_of(coalitions, n)
    t = max(1, scheme.t) if t is None else whole("t", t)
    if t > n:
        raise ValueError(f"t={t} is too large: a coalition has at most n = {n} nodes")
    if groups:
        t = max(map(len, groups))
    if files is None:
        files = scheme.secret.m or 2
    files = whole("files", files, 1) if scheme.secret.only_pads else analysed_files(files)
    scheme.secret.check_files(files)
    return Threat(silent_from, t, groups, scheme.liars if liars is None else whole("liars", liars), files)


def _refuse_to_guess(as_rows: Report, as_columns: Report) -> None:
    verdicts = {"rows": _in_brief(as_rows), "columns": _in_brief(as_columns)}
    if verdicts["rows"] != verdicts["columns"]:
        ways = [Way(f"{MEANINGS['nodes', nodes]} ({verdict})", {"nodes": nodes}) for nodes, verdict in verdicts.items()]
        raise AmbiguousTableError(ways, "the table does not say where its nodes are, and the verdict depends on it")


def _in_brief(report: Report) -> str:
    privacy = {True: "private", False: "not private", None: "not proved private"}[report.private]
    return f"{privacy}, cPoP = {report.cpop}" if report.decodable is not False else f"{privacy}, not decodable"
