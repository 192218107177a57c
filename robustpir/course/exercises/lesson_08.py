"""Lesson 8: failures and stragglers."""

import math
from fractions import Fraction
from itertools import count
from typing import Any

from ...analysis.audit import audit
from ...analysis.latency import Latency, simulate
from ...checks import first_silent_layers
from ...checks.words import counted
from ...core import Code, Progress, RobustPIR, example
from ..judging import equal, number, require, sound, table
from .registry import Blank, exercise, table_exercise

LATE = {1: 1, 5: 2}  # the failures of exercise 8.6


@exercise("8.1")
def _pattern_count(answer: Any) -> str:
    equal(answer, sum(math.comb(14, i) for i in range(4)), "Add up the sets of 0, 1, 2 and 3 nodes")
    return "A sweep audits them all."


@exercise("8.2")
def _third_layer(answer: Any) -> str:
    down = first_silent_layers(answer, 5)
    require(down != {1: 1, 3: 2}, "That is the question's own example: find another")
    layers = len(example(2).table(down).layers)
    require(layers == 3, f"That takes {layers} of the 3 layers. A layer is sent only if the one before lost a cell")
    return "The same rule planned all three."


@exercise("8.3")
def _deadline(answer: Any) -> str:
    latency = Latency(mean=0.01, base=0.01, straggle=0.05)
    waiting, cutting = (simulate(example(2), latency, limit).outcome for limit in (None, float(number(answer))))
    require(cutting.failure_rate <= 0.02, f"{cutting.failure_rate:.1%} of retrievals fail: it cuts healthy nodes too")
    saving = 1 - cutting.mean_seconds / waiting.mean_seconds
    require(saving >= 0.3, "That saves less than 30%: it waits too long for stragglers. The deadline is in seconds")
    return f"It saves {saving:.0%}, and {cutting.failure_rate:.1%} of retrievals fail."


@exercise("8.4")
def _time_with_a_cut(answer: Any) -> str:
    steady = {node: Latency(mean=0, base=ms) for node, ms in enumerate([30, 70, 40, 900, 20], 1)}
    trial = simulate(example(2), steady, 120, trials=1)[0]
    equal(answer, round(trial.seconds), "In milliseconds, add the time until a node is cut to the time of Layer 2")
    return f"The price of that speed is a cPoP of {trial.cpop} in place of {example(2).formula()}."


@exercise("8.5")
def _stragglers_add_up(answer: Any) -> str:
    nodes = next(n for n in count(1) if Fraction(98, 100) ** n < Fraction(1, 2))
    equal(answer, nodes, "Find the first number of nodes for which the chance that none straggles is below a half")
    return "What is rare for one node is usual for many."


def _late_scheme() -> RobustPIR:
    return RobustPIR(Code.reed_solomon(6, 2, field=7), nu=2, alpha=4)


def _two_layers() -> Progress:
    scheme = _late_scheme()
    return scheme.rehearse(scheme.plan, LATE)[0].up_to(2)


@table_exercise("8.6", lambda: Blank(6, _two_layers()))
def _layer_3(answer: Any) -> str:
    scheme, layer = _late_scheme(), table(answer)
    require(layer.n == 6, f"Give each of the 6 nodes a line, with - for one that is not asked; there are {layer.n}")
    for node in LATE:
        require(not any(layer.rows()[node - 1]), f"Node {node} has been cut, and is not asked again: send it nothing")
    layer.over(scheme.code, scheme.alpha)  # so that an error counts the columns as they were typed
    whole, usual = _two_layers().table.with_layer(layer), audit(scheme, down=LATE).cpop
    verdict = sound(whole, scheme.code, usual, down=LATE, alpha=scheme.alpha)
    answers = counted(sum(cell is not None for row in layer.rows() for cell in row), "answer")
    return f"{verdict} Your Layer 3 takes {answers}."
