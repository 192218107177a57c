import os
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import galois
import numpy as np
import pytest

import paper
import robustpir as rp
from robustpir_widgets.reasons import reasons


@pytest.mark.parametrize("node", [1, 2, 3, 4])
def test_table_i(node):
    assert paper.columns(rp.example(1).table({node})) == [*paper.TABLE_I_LAYER_1, paper.TABLE_I_LAYER_2[node]]


@pytest.mark.parametrize("node", [1, 2, 3, 4, 5])
def test_table_iii(scheme, store, node):
    table = scheme.retrieve(store, 1, down={node}).table
    assert paper.columns(table) == [*paper.TABLE_III_LAYER_1, paper.TABLE_III_LAYER_2[node]]


def test_table_ii_for_a_code_with_every_kind_of_group():
    first = paper.columns(rp.RobustPIR(rp.Code.reed_solomon(11, 3), nu=0).table())[0]  # β = 2, r = 2, d = 3
    assert first == "u1+e1 u1+e2 u1 u1+e3 u1+e3 u1+e3 u1+e6 u1+e6 u1+e6 u1 u1"


def test_the_numbers_of_example_2(scheme, store):
    runs = [scheme.retrieve(store, 2, down=down) for down in ((), {1}, {1, 3})]
    assert scheme.alpha == rp.bounds.alpha(5, 2, nu=2) == 3
    assert [run.table.d for run in runs] == [rp.bounds.subqueries(5, 2, 2, i) for i in range(3)] == [2, 3, 6]
    assert [run.cpop for run in runs] == [rp.bounds.cpop(5, 2, i) for i in range(3)] == [Fraction(5, 3), 2, 3]
    assert [run.upload for run in runs] == [cells * 9 for cells in (10, 14, 22)]


def check_patterns(scheme, patterns):
    n, k, rng = scheme.code.n, scheme.code.k, random.Random(0)
    files = [rng.randbytes(size) for size in (40, 0, 23)]
    store = scheme.encode(files)
    for down in patterns:
        wanted, live = rng.randint(1, 3), n - len(down)
        run = scheme.retrieve(store, wanted, down=down)
        assert run.file == files[wanted - 1]
        assert run.cpop == Fraction(live, live - k - scheme.t + 1)
        assert run.download == sum(rows.size for rows in run.responses.values())
        assert run.private


def all_patterns(n, most):
    return [down for size in range(most + 1) for down in combinations(range(1, n + 1), size)]


SMALL_CODES = [
    pytest.param(n, k, marks=pytest.mark.slow if (n, k) == (8, 1) else ()) for n in range(2, 9) for k in range(1, n)
]


@pytest.mark.parametrize(("n", "k"), SMALL_CODES)
def test_every_pattern_of_every_small_code(n, k):
    for nu in range(n - k):
        check_patterns(rp.RobustPIR(rp.Code.reed_solomon(n, k, 11), nu), all_patterns(n, nu))


@pytest.mark.parametrize(("n", "k", "each"), [(12, 8, 5), (14, 10, 5), (20, 10, 1)])
def test_sampled_patterns_of_large_codes(n, k, each):
    rng = random.Random(n)
    patterns = [rng.sample(range(1, n + 1), size) for size in range(n - k) for _ in range(each)]
    check_patterns(rp.RobustPIR(rp.Code.reed_solomon(n, k), n - k - 1), patterns)


@pytest.mark.parametrize("order", [2, 3, 4, 9, 125, 251, 256, 257, 2**16, 65537, 2**31 - 1])
def test_every_kind_of_field(order):
    check_patterns(rp.RobustPIR(rp.Code.replication(4, order), 2), all_patterns(4, 2))


def test_a_code_that_is_neither_systematic_nor_reed_solomon():
    code = rp.Code(galois.GF(251).Random((3, 7), seed=4))
    assert code.points is None
    check_patterns(rp.RobustPIR(code, 3), all_patterns(7, 3))


@pytest.mark.parametrize(
    ("n", "k", "t", "order"), [(5, 2, 2, 5), (6, 2, 2, 5), (7, 2, 3, 11), (7, 3, 2, 8), (9, 1, 7, 256)]
)
def test_collusion_costs_exactly_the_star_product_rate(n, k, t, order):
    scheme = rp.RobustPIR(rp.Code.reed_solomon(n, k, order), n - k - t, t=t)
    check_patterns(scheme, all_patterns(n, scheme.nu))
    assert not rp.audit(scheme, t=t + 1).private


def views_for_all_pads(scheme, down, wanted, monkeypatch):
    """How often each node sees each query matrix, as the secure source runs through every possible pad."""
    store, views = scheme.encode([b"a", b"b"]), Counter()
    for symbols in product(range(3), repeat=4):
        source = iter(symbols)
        monkeypatch.setattr(os, "urandom", lambda count, source=source: bytes(next(source) for _ in range(count)))
        views.update((node, rows.tobytes()) for node, rows in scheme.retrieve(store, wanted, down).queries.items())
    return views


@pytest.mark.parametrize("node", [1, 2, 3, 4])
def test_no_node_can_tell_the_files_apart_over_all_pads(node, monkeypatch):
    first, second = (views_for_all_pads(rp.example(1), {node}, wanted, monkeypatch) for wanted in (1, 2))
    assert first == second
    assert len(first) == 3 * 81 + 9


@pytest.mark.filterwarnings("ignore::robustpir.PrivacyWarning")
def test_the_same_enumeration_catches_a_reused_pad(monkeypatch):
    careless = rp.TableScheme("u|-\nu|-\nu+e1|u\nu+e1|-", rp.example(1).code)
    first, second = (views_for_all_pads(careless, {1}, wanted, monkeypatch) for wanted in (1, 2))
    assert {node for node, _ in first - second} == {3}


def test_decoding_reads_like_the_papers_proof(scheme):
    files = galois.GF(5).Random((2, 2, 3), seed=5)
    store = scheme.encode(files)
    run = scheme.retrieve(store, 1, down={1})
    facts = {fact.expression: fact for step in run.steps for fact in step.found}
    assert run.steps[0].title == "Find the interference of u₃ from nodes 4 and 5"
    assert [fact.expression for fact in run.steps[1].found] == ["u₂ᵀB", "a₁₁+b₁₁"]
    assert facts["u₂ᵀB"].value == (run.queries[5] @ store.shards[2])[1, 0]
    assert facts["a₁₂+2b₁₂"].value == files[0, 0, 1] + 2 * files[0, 1, 1]
    assert facts["a₁₁+b₁₁"].sources == {(3, 3), (4, 3), (5, 3)}
    assert [[facts[f"{block}₁{s}"].value for s in "₁₂₃"] for block in "ab"] == files[0].tolist()
    assert np.array_equal(run.file, files[0])


def test_each_layer_2_cell_is_traced_to_the_cell_it_replaces(scheme, store):
    why = reasons(scheme.retrieve(store, 1, down={1}).progress)
    assert {at: (reason.replaces, reason.case, reason.eligible) for at, reason in why.items()} == {
        (3, 3): ((1, 1), 1, [3, 4, 5]),
        (2, 3): ((1, 2), 2, [2, 3, 4]),
    }
