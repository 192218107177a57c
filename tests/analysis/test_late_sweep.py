import csv
import io
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import combinations, product
from multiprocessing import get_context

import pytest

import robustpir as rp
from robustpir.analysis.sweep import SweepRow

RS, REPLICAS = rp.Code.reed_solomon, rp.Code.replication


def two_that_answer(so_far):
    """It asks two nodes in each layer, so most nodes are not asked in most layers."""
    if so_far.layers and not so_far.missing:
        return []
    if len(so_far.live) < 2:
        raise rp.RetrievalError("too few nodes")
    first, second = so_far.live[:2]
    pad = rp.pad(so_far.layers + 1)
    return [{first: pad, second: pad + rp.stripe(1)}]


class LeaksInLayer3(rp.RobustPIR):
    def plan(self, so_far):
        layer = super().plan(so_far)
        if so_far.layers == 2 and layer:
            return [*layer, {so_far.live[0]: "e1"}]
        return layer


class DrawsItsPair(rp.KeyedScheme):
    """Node 3 is asked first under one key, and only after a silence under the other."""

    def key_space(self, files):
        return 2, 1

    def queries(self, so_far, files, wanted, key):
        order = [node for node in ([1, 3, 2] if key[0] else [3, 4]) if node not in so_far.down]
        if not order or (so_far.layers and so_far.heard[-1]):
            return {}
        return {order[0]: [[1, 0], [0, 1]]}


def behaviour(scheme, down):
    """All that a client could see, in every draw and for every file."""
    seen = []
    for wanted in (1, 2):
        for _, plan in scheme.secret.outcomes(scheme.plan, 2, wanted):
            progress, _ = scheme.rehearse(plan, down)
            seen.append((progress.heard, progress.cut))
    return tuple(seen)


def every_map(n, up_to, layers):
    for size in range(up_to + 1):
        for nodes in combinations(range(1, n + 1), size):
            for times in product(range(1, layers + 1), repeat=size):
                yield dict(zip(nodes, times, strict=True))


@pytest.mark.parametrize(
    ("scheme", "up_to"),
    [
        (rp.example(2), 3),
        (rp.CustomScheme(two_that_answer, REPLICAS(5)), 3),
        (rp.AnyCodePIR(rp.Code.lrc(2, 1, 2)), 2),
        (rp.TableScheme("u\nu+e1\n-", REPLICAS(3)), 3),
        (rp.StaircasePIR(REPLICAS(4, 5), nu=2), 3),
        (DrawsItsPair(REPLICAS(4)), 3),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_each_behaviour_of_all_maps_from_nodes_to_layers_is_swept_once(scheme, up_to):
    rows = rp.sweep(scheme, up_to=up_to, late=True)
    swept = [behaviour(scheme, row.silent_from) for row in rows]
    assert set(swept) == {behaviour(scheme, down) for down in every_map(scheme.code.n, up_to, up_to + 2)}
    assert len(set(swept)) == len(rows) == rows.total
    assert rows.complete


def test_a_quorum_misses_nothing_and_is_not_called_a_proof():
    scheme = rp.CustomScheme(
        lambda so_far: [] if so_far.layers == 2 else [dict.fromkeys(so_far.live, "e1")], REPLICAS(4)
    )
    scheme.quorum = 2
    swept = {behaviour(scheme, row.silent_from) for row in rp.sweep(scheme, up_to=3, late=True)}
    assert swept == {behaviour(scheme, down) for down in every_map(4, 3, 3)}
    fixed = rp.FixedRedundancyPIR(RS(6, 2), nu=2)
    rows = rp.sweep(fixed, late=True)
    assert rows == rp.sweep(fixed)
    assert not rows.proved
    assert "quorum" in repr(rows)


def test_a_planner_that_leaks_only_in_layer_3_passes_a_plain_sweep_and_fails_a_late_one(scheme):
    leaky = LeaksInLayer3(scheme.code, nu=2)
    plain, late = rp.sweep(leaky), rp.sweep(leaky, late=True)
    assert (plain.complete, plain.failures, plain.proved) == (True, [], False)
    assert late.failures[0].silent_from == {1: 1, 2: 2}
    assert rp.audit(leaky, down=late.failures[0].silent_from).private is False
    assert "the smallest with node 1 silent from Layer 1, then node 2 from Layer 2" in repr(late)
    assert not late.proved


def test_a_complete_late_sweep_says_that_it_is_a_proof(scheme):
    rows = rp.sweep(scheme, late=True)
    assert len(rows) == 1 + 5 + 10 + 5 * 4
    assert rows.proved
    assert "proof" in repr(rows)
    assert rows[:16] == rp.sweep(scheme)


@pytest.mark.parametrize("sample", [1, 2, 7, 35, 36, 37])
def test_a_sample_has_its_size_and_an_honest_total(scheme, sample):
    rows = rp.sweep(scheme, late=True, sample=sample)
    assert len(set(rows)) == len(rows) == min(sample, 36)
    assert rows.complete == rows.proved == (sample >= 36)
    assert rows.total == 36 if rows.total_is_exact else len(rows) < rows.total <= 36
    assert ("at least" in repr(rows)) != rows.total_is_exact


def test_a_sample_of_a_vast_tree_is_seeded_and_reaches_every_size():
    scheme = rp.RobustPIR(RS(20, 4), nu=12, alpha=2)
    first, again, other = (rp.sweep(scheme, late=True, sample=39, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert {len(row.down) for row in first} == set(range(13))
    assert not first.total_is_exact


@pytest.mark.parametrize(("all_up_to", "complete"), [(36, True), (35, False)])
def test_the_default_is_all_of_a_tree_that_fits(scheme, monkeypatch, all_up_to, complete):
    monkeypatch.setattr("robustpir.analysis.sweep.ALL_UP_TO", all_up_to)
    monkeypatch.setattr("robustpir.analysis.sweep.DEFAULT_SAMPLE", 5)
    assert rp.sweep(scheme, late=True).complete == complete


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))])
def test_any_executor_gives_the_same_schedules(pool):
    scheme = rp.RobustPIR(RS(6, 2), nu=3)
    with pool(1) as executor:
        for sample in (None, 30):
            assert rp.sweep(scheme, executor, late=True, sample=sample) == rp.sweep(scheme, late=True, sample=sample)


def test_an_interrupt_keeps_the_schedules_so_far(scheme):
    def plan(so_far):
        if len(so_far.down) == 2:
            raise KeyboardInterrupt
        return scheme.plan(so_far)

    rows = rp.sweep(rp.CustomScheme(plan, scheme.code, alpha=3, nu=2), late=True)
    assert (len(rows), rows.total, rows.interrupted, rows.complete, rows.proved) == (6, 36, True, False, False)


def test_a_planners_error_names_the_schedule(scheme):
    def plan(so_far):
        return scheme.plan(so_far) if not any(so_far.cut[1:]) else 1 / 0

    with pytest.raises(ZeroDivisionError, match="node 1 silent from Layer 1, then node 2 from Layer 2"):
        rp.sweep(rp.CustomScheme(plan, scheme.code, alpha=3, nu=2), late=True)


def test_only_a_late_sweep_adds_a_column(scheme):
    released = "down,private,decodable,cpop,download,upload,subqueries,load_1,load_2,load_3,load_4,load_5"
    plain, late = rp.sweep(scheme), rp.sweep(scheme, late=True)
    assert plain.to_csv().splitlines()[0] == released
    assert late.to_csv().splitlines()[0] == released + ",silent_from"
    assert list(csv.DictReader(io.StringIO(late.to_csv())))[16]["silent_from"] == "{1: 1, 2: 2}"
    assert plain[7].silent_from == {1: 1, 3: 1}
    assert SweepRow(frozenset({1, 3}), True, True, 3, 18, 22, 6, (0, 6, 0, 6, 6)) == plain[7]
