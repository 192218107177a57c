"""Lesson 12: live nodes."""

import math
from fractions import Fraction
from typing import Any

from ...analysis.audit import audit
from ...analysis.latency import Draw, Latency, simulate
from ...checks import first_silent_layers, node_set
from ...checks.words import counted, named
from ...core import Code, RobustPIR, example
from ..judging import equal, number, require
from .registry import exercise


@exercise("12.1")
def _cost_of_a_late_death(answer: Any) -> str:
    equal(answer, audit(example(2), down={1: 1, 3: 2}).cpop, "Count the answers in each of the three layers")
    return "Node 3's answers from Layer 1 are still good."


@exercise("12.2")
def _time_lost(answer: Any) -> str:
    frozen = dict.fromkeys(range(1, 6), Latency(mean=0)) | dict.fromkeys((1, 2), Latency(mean=0, base=99))
    seconds = simulate(example(2), frozen, 0.5, trials=1)[0].seconds
    equal(answer, Fraction(seconds), "The nodes are asked at the same time, and a cut node is not asked again")
    return "Nodes that freeze in the same layer share one deadline."


@exercise("12.3")
def _fatal_losses(answer: Any) -> str:
    down, scheme = node_set("the answer", answer, 5), RobustPIR(Code.reed_solomon(5, 2), nu=2)
    require(not audit(scheme, down=down).decodable, f"The retrieval survives the loss of {named('node', down)}")
    require(5 - len(down) >= 2, f"Without {named('node', down)} the files themselves are lost: kill fewer")
    return "Two nodes still determine every file, but the only private way to get one is to download them all."


@exercise("12.4")
def _two_deadlines(answer: Any) -> str:
    tenths = iter([1, 99, 99])  # node 5's latency in each layer
    latencies: dict[int, Draw] = dict.fromkeys((1, 3, 4), Latency(mean=0, base=1))
    latencies |= {2: Latency(mean=0, base=99), 5: lambda _: next(tenths)}
    seconds = Fraction(simulate(example(2), latencies, 8, trials=1)[0].seconds) / 10
    equal(answer, seconds, "Add up the layers: each ends with its last answer or at its own deadline")
    return "Nodes that freeze in different layers cost a deadline each."


@exercise("12.5")
def _deadline_from_measurements(answer: Any) -> str:
    deadline = float(number(answer))
    require(deadline > 0, "A deadline is a positive number of milliseconds")
    steady = {node: Latency(mean=0, base=ms) for node, ms in enumerate([40, 55, 70, 180], 1)}
    trial = simulate(example(2), {**steady, 5: lambda _: math.inf}, deadline, trials=1)[0]
    cut = named("node", {timing.node for timing in trial.timings if not timing.answered})
    require(trial.decoded, f"A deadline of {deadline:g} ms cuts {cut}, and too few are left")
    require(trial.cpop <= 2, f"That cuts {cut}, so the cPoP is {trial.cpop}")
    require(trial.seconds <= 400, f"The cPoP is {trial.cpop}, but the two layers take {trial.seconds:.10g} ms")
    return f"It cuts only {cut}, and takes {trial.seconds:.10g} ms at cPoP {trial.cpop}."


@exercise("12.6")
def _worst_luck(answer: Any) -> str:
    scheme = RobustPIR(Code.reed_solomon(8, 3), nu=4, alpha=5)
    down = first_silent_layers(answer, 8)
    so_far, failure = scheme.rehearse(scheme.plan, down)
    require(not failure, f"Without {named('node', so_far.down)} too few are left, and the client gets no file")
    waits = sum(1 for cut in so_far.cut if cut)
    remark = f"The client waits out {counted(waits, 'deadline')}"
    if unnoticed := down.keys() - so_far.down:
        remark += f", and never has to wait for {named('node', unnoticed)}"
    require(waits == scheme.nu, f"{remark}. More are possible")  # each deadline costs a node
    return f"{remark}. One more would leave too few nodes."
