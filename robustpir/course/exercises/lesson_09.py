"""Lesson 9: your own scheme."""

from collections.abc import Mapping
from typing import Any

from ...analysis.audit import audit
from ...analysis.sweep import SweepRow, sweep
from ...checks import instance
from ...checks.words import named
from ...core import Cell, Code, Layer, Progress, QueryTable, RobustPIR, Scheme, example, pad
from ...core.robust import require_live
from ...schemes.custom import CustomScheme
from ..judging import equal, require, sound, table
from .registry import Blank, exercise, table_exercise

SLOW_NODES = {2, 5}


def _lessons_scheme(n: int = 6) -> RobustPIR:
    """What the lesson's planner grows into: one subquery in Layer 1, and the paper's rule after it."""
    return RobustPIR(Code.reed_solomon(n, 2, field=7), nu=3, alpha=(n - 2) // 2)


@table_exercise("9.1", lambda: Blank(nodes=4))
def _code_that_is_not_mds(answer: Any) -> str:
    return sound(answer, Code([[1, 1, 0, 0], [0, 0, 1, 1]], field=5), 2)


@table_exercise("9.2", lambda: Blank(nodes=3))
def _one_round(answer: Any) -> str:
    require(table(answer).d == 1, "Use one subquery")
    for node in (1, 2, 3):
        sound(table(answer), Code.replication(3, 5), 2, down={node})
    return "Any two answers give the file, with no second round."


@exercise("9.3")
def _own_planner(answer: Any) -> str:
    instance("the answer", answer, Scheme, "rp.CustomScheme(plan, rp.example(2).code, alpha=3, nu=2)")
    require((answer.code, answer.alpha) == (example(2).code, 3), "Use the code of Example 2, and its α = 3")
    for row in sweep(answer, up_to=2, t=1):
        _require_sound(answer, row)
        widest = max(map(len, _asked_later(answer.table(row.down))), default=0)
        require(widest <= 3, f"With {named('node', row.down)} silent, a later subquery goes to {widest} nodes")
    return f"All patterns pass, and with node 1 silent the cPoP is {audit(answer, down={1}).cpop}."


@exercise("9.4")
def _cost_on_eight_nodes(answer: Any) -> str:
    report = audit(_lessons_scheme(8), down={1, 2})
    equal(answer, report.cpop, "Count the answers that arrive in both layers, and divide by the symbols in the file")
    return f"{report.download} answers arrive, and the pad of Layer 2 is half used: the proved limit is {report.bound}."


@exercise("9.5")
def _pad_numbered_carelessly(answer: Any) -> str:
    require(
        isinstance(answer, Mapping | set | frozenset),
        "Give a dict from each failing node to its first silent layer, such as {2: 1}",
    )
    scheme = CustomScheme(_careless_plan, _lessons_scheme().code, alpha=2)
    anyone, fifth = audit(scheme, down=answer), audit(scheme, down=answer, coalitions=[{5}])
    require(not anyone.private, "With those failures no node learns the file. When is the name u2 used a second time?")
    require(not fifth.private, f"There is a leak {anyone.why_not_private}. But node 5 learns nothing")
    return f"The file shows {fifth.why_not_private}. No sweep would have found it."


def _careless_plan(so_far: Progress) -> Layer | QueryTable:
    """The lesson's planner, but every later layer numbers its pads from 2."""
    if not so_far.layers:
        return _lessons_scheme().table()
    if not so_far.missing:
        return []
    require_live(so_far, k=2, t=1)
    subqueries = _lessons_scheme().layer_2(so_far)
    return [
        {node: pad(number) + (part or Cell()) for node, part in parts.items()}
        for number, parts in enumerate(subqueries, 2)
    ]


@exercise("9.6")
def _sparing_slow_nodes(answer: Any) -> str:
    instance("the answer", answer, Scheme, "scheme_with(my_repair)")
    ours = _lessons_scheme()
    require((answer.code, answer.alpha) == (ours.code, ours.alpha), "Use the lesson's (6,2) code, and its α = 2")
    for row in sweep(answer, up_to=3, t=1):
        _require_sound(answer, row)
        silent, most = f"With {named('node', row.down)} silent", audit(ours, down=row.down).cpop
        require(row.cpop <= most, f"{silent} the cPoP is {row.cpop}, and the lesson's planner pays {most}")
        if len(row.down) <= 1:
            slow = SLOW_NODES & set().union(*_asked_later(answer.table(row.down)))
            require(not slow, f"{silent}, a later subquery goes to {named('node', slow)}")
    return "All patterns pass at no extra cost, and one silent node never troubles nodes 2 and 5 again."


def _require_sound(scheme: Scheme, row: SweepRow) -> None:
    if row.failed:
        faults = [text for good, text in audit(scheme, down=row.down, t=1).verdicts() if good is False]
        raise ValueError(f"It fails with {named('node', row.down)} silent. {' '.join(faults)}")


def _asked_later(planned: QueryTable) -> list[set[int]]:
    """The nodes of each subquery after Layer 1."""
    later = planned.columns[len(planned.layers[0]) :]
    return [{node for node, cell in enumerate(column, 1) if cell} for column in later]
