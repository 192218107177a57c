"""Judging a beginner's table: every fault is named, in the words of the first lessons."""

from fractions import Fraction

from ..analysis.audit import audit
from ..checks.words import counted, named
from ..core import Cell, Code, Leak, QueryTable
from .judging import require

MOST_NAMED = 6


def fetches_whole_file(given: QueryTable, code: Code, alpha: int, most: Fraction) -> str:
    """The table must fetch all `alpha` stripes privately, at a cPoP of at most `most`."""
    report = audit(given, code, alpha=alpha)
    require(not report.no_stripe, report.no_stripe or "")
    faults = [_leak(report.leak_by_rank)] if report.leak_by_rank else []
    if report.short:
        faults += _shortfalls(report.table.over(code, alpha), code, sorted(report.short))
    require(report.passed, " ".join(faults))
    outcome = (
        f"It privately fetches a whole file of {counted(alpha, 'stripe')}, "
        f"from {counted(int(report.download), 'answer')}: cPoP {report.cpop}."
    )
    require(report.cpop <= most, f"{outcome} But {most} is possible")
    return outcome


def is_pad_alone(cell: Cell | None) -> bool:
    """Whether a cell is sent, and asks for no stripe."""
    return bool(cell) and all(symbol.is_pad for _, symbol in cell or ())


def _leak(leak: Leak) -> str:
    (node,) = leak.nodes
    if len(leak.weights) == 1:
        return f"It is not private: node {node} is sent a query with no pad in it, and sees which file is wanted."
    return (
        f"It is not private: node {node} can combine its queries so that the pads cancel, and {leak.reveals} is left."
    )


def _shortfalls(given: QueryTable, code: Code, short: list[int]) -> list[str]:
    """Why the stripes in `short` do not decode."""
    asked: dict[int, set[int]] = {stripe: set() for stripe in short}
    for (node, _), cell in given.cells():
        for _, symbol in cell:
            if not symbol.is_pad and (symbol.number or 1) in asked:
                asked[symbol.number or 1].add(node)
    faults = []
    if unasked := [stripe for stripe in short if not asked[stripe]]:
        which = named("stripe", unasked) if len(unasked) <= MOST_NAMED else f"{len(unasked):,} of its stripes"
        faults.append(f"The table never asks for {which}, so it does not fetch the whole file.")
    faults += [
        f"Stripe {stripe} is asked of {named('node', nodes)} only, and it takes {code.k} different nodes."
        for stripe, nodes in asked.items()
        if 0 < len(nodes) < code.k
    ]
    if tangled := [stripe for stripe in short if len(asked[stripe]) >= code.k]:
        faults.append(f"The answers do not determine {named('stripe', tangled)}: pads or other stripes stay mixed in.")
        if code.k > 1:
            faults += _too_few_bare_pads(given, code.k)[:1]
    return faults


def _too_few_bare_pads(given: QueryTable, k: int) -> list[str]:
    remarks = []
    for subquery, column in enumerate(given.columns, 1):
        alone = sum(map(is_pad_alone, column))
        if alone < k and any(cell and not is_pad_alone(cell) for cell in column):
            remarks.append(f"Subquery {subquery} has {counted(alone, 'cell')} with a pad alone, fewer than k = {k}.")
    return remarks
