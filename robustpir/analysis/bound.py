"""The figure to set beside an audit's cost. Each holds only under conditions, and elsewhere there is none."""

import math
from fractions import Fraction
from typing import NamedTuple

from .. import bounds, limits
from ..core import Code, Scheme
from .own_planners import takes_first_answers
from .report import BoundKind, Report


class Bound(NamedTuple):
    cpop: Fraction
    kind: BoundKind


def bound_for(scheme: Scheme, report: Report) -> Bound | None:
    """None unless the scheme passed against every set of t ≥ 1 nodes, on an MDS code."""
    if not (report.passed and _covers_every_coalition(report) and _is_known_to_be_mds(scheme.code)):
        return None
    return _for_any_m(scheme.code, report) if report.files is None else _for_m_files(scheme, report, report.files)


def _for_any_m(code: Code, report: Report) -> Bound | None:
    """A table with pads serves every m at one cost, so it cannot beat the limit of the optimum as m grows.

    With b liars the file follows even without the 2b nodes that answered most, so the limit holds for the rest.
    """
    trusted = report.answering - 2 * report.liars
    if trusted < code.k + report.t:
        return None
    cpop = bounds.cpop(trusted, code.k, t=report.t) * Fraction(report.answering, trusted)
    if report.t == 1 or code.k == 1:
        return Bound(cpop, "proved limit")
    # Otherwise it is only what the star product costs, so that scheme must be able to run.
    if code.points is None or _has_late_failures(report) or (report.liars and not all(code.points)):
        return None
    return Bound(cpop, "best known")


def _for_m_files(scheme: Scheme, report: Report, files: int) -> Bound | None:
    # Without pads, a scheme can beat the optimum by sending its decoys where they will not be answered.
    if _has_late_failures(report) or takes_first_answers(scheme) or report.liars:
        return None
    if report.t >= report.answering:
        return Bound(Fraction(files), "optimum")  # nothing but downloading every file hides from them all
    if report.t == 1 or scheme.code.k == 1:
        # t colluding replicas cost what a code of dimension t does (Sun and Jafar).
        return Bound(bounds.optimal_cpop(report.answering, max(scheme.code.k, report.t), files), "optimum")
    return None


def _covers_every_coalition(report: Report) -> bool:
    if report.coalitions is None:
        return report.t >= 1
    largest = {coalition for coalition in report.coalitions if len(coalition) == report.t}
    return len(largest) == math.comb(report.table.n, report.t)


def _has_late_failures(report: Report) -> bool:
    return any(layer > 1 for layer in report.silent_from.values())


def _is_known_to_be_mds(code: Code) -> bool:
    """An audit is never refused for the sake of its bound, so a proof past the limit is not begun."""
    if code.points:
        return True
    return math.comb(code.n, code.k) <= limits.MINORS and code.is_mds
