"""The proofs for schemes whose secret is more than pads, against brute force."""

import math
import os
import random
from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import brute_force
import robustpir as rp

REPLICAS = rp.Code.replication
TRIES = int(os.environ.get("ROBUSTPIR_TRIES", "1"))  # times as many random cases


def random_table(rng, names, p, n=2, most=3):
    def cell():
        return {
            name: rng.randrange(1, p) for name in rng.sample(names, rng.choice([1, 1, 2, 2, 3][: 2 * len(names) - 1]))
        }

    d = rng.randint(1, most)
    return [[cell() if s == 0 or rng.random() < 0.85 else None for s in range(d)] for _ in range(n)]


def balanced_table(rng, alpha, p):
    """Every node gets each kind of sum as often with a and b swapped, so counting kinds cannot find a leak."""

    def cell(kind):
        return {(letter, rng.randint(1, alpha)): rng.randrange(1, p) for letter in kind}

    kinds = rng.choice([["a", "b"], ["a", "b", "ab"], ["ab", "ab"], ["ab", "ab", "ab"], ["a", "b", "ab", "ab"]])
    return [[cell(kind) for kind in kinds] for _ in range(2)]


def stripes(letters, alpha):
    return [(letter, number) for letter in letters for number in range(1, alpha + 1)]


def agrees(draws, letters, alpha, p, hide, shuffled, t):
    """Hold an audit to brute force, and return its verdict."""
    tables = [rp.Draw(brute_force.text(table), chance, f) for f in letters for chance, table in draws[f]]
    order = "shuffled" if shuffled else None
    n = len(draws["a"][0][1])
    scheme = rp.TableScheme(tables, REPLICAS(n, p), alpha=alpha, files=letters, hide=hide, order=order, shared="s")
    report = rp.audit(scheme, t=t)
    truth = {
        frozenset(nodes): brute_force.leakage(draws, nodes, letters, alpha, p, hide, shuffled)
        for nodes in combinations(range(1, n + 1), t)
    }
    assert report.private is all(private for private, _, _ in truth.values()), tables
    assert report.bits == pytest.approx(max(bits for _, bits, _ in truth.values()), abs=1e-9), tables
    if not report.private:
        assert report.leak.wins == truth[report.leak.nodes][2]
        store = scheme.encode([bytes([file]) for file in range(len(letters))])
        for wanted in range(1, len(letters) + 1):
            chances = report.leak.chances(scheme.attempt(store, wanted, seed=wanted))
            assert chances[wanted] > 0
            assert chances[wanted] == 1 or report.leak.wins < 1
    return report.private


def by_swapping(table, letters):
    return {letter: [(1, brute_force.swapped(table, letter))] for letter in letters}


@pytest.mark.parametrize(("hide", "alpha", "p"), [("permute", 3, 2), ("permute", 2, 3), ("mix", 2, 2), (None, 2, 3)])
def test_one_table_for_every_file(hide, alpha, p):
    rng, verdicts = random.Random(alpha * p), Counter()
    for _ in range(40 * TRIES):
        table = random_table(rng, stripes("ab", alpha), p)
        if rng.random() < 0.5:  # nearly symmetric, or hardly any would be private
            table = [[*row[:1], *brute_force.swapped([row[:1]], "b")[0], *row[2:]] for row in table]
        verdicts[agrees(by_swapping(table, "ab"), "ab", alpha, p, hide, rng.random() < 0.7, rng.choice([1, 1, 2]))] += 1
    assert min(verdicts[True], verdicts[False]) >= 4


@pytest.mark.parametrize(("hide", "alpha", "p"), [("permute", 3, 2), ("permute", 2, 3), ("mix", 2, 2)])
def test_tables_that_balance_their_kinds_of_sums_and_still_leak(hide, alpha, p):
    rng, verdicts = random.Random(p), Counter()
    for tried in range(200 * TRIES):
        if tried >= 50 * TRIES and verdicts[True] >= 5:  # private ones are rare
            break
        table = balanced_table(rng, alpha, p)
        t = rng.choice([1, 2]) if len(table[0]) < 4 else 1
        verdicts[agrees(by_swapping(table, "ab"), "ab", alpha, p, hide, True, t)] += 1
    assert verdicts[False] >= 10
    assert verdicts[True] >= 5


def test_three_files():
    rng, verdicts = random.Random(3), Counter()
    for _ in range(25 * TRIES):
        kinds = rng.choice([["a", "b", "c"], ["ab", "bc", "ac"], ["abc", "abc"], ["a", "b", "abc"]])
        table = [[{(letter, rng.randint(1, 2)): 1 for letter in kind} for kind in kinds] for _ in range(2)]
        verdicts[agrees(by_swapping(table, "abc"), "abc", 2, 2, "permute", True, rng.choice([1, 2]))] += 1
    assert min(verdicts[True], verdicts[False]) >= 3


@pytest.mark.parametrize("extra", [[], [("u", 1)], [("s", 1), ("s", 2)], [("u", 1), ("u", 2), ("s", 1)]], ids=str)
def test_draws_among_tables_with_pads_and_shared_rows(extra):
    rng, verdicts = random.Random(len(extra)), Counter()
    for _ in range(30 * TRIES):
        alpha = 1 if len(extra) > 2 else rng.randint(1, 2)
        tables = [random_table(rng, stripes("ab", alpha) + extra, 2, most=2) for _ in range(2)]
        tables[0][0] = rng.choice([tables[0][0], [None] * len(tables[0][0])])  # not being asked is seen too
        tables.append(brute_force.swapped(tables[0], "b"))
        chances = [Fraction(x, 4) for x in rng.choice([(1, 2, 1), (2, 0, 2), (3, 0, 1), (1, 1, 2)])]
        draws = {
            letter: [(c, brute_force.swapped(table, letter)) for c, table in zip(chances, tables, strict=True) if c]
            for letter in "ab"
        }
        hide = rng.choice([None, "permute", "mix"])
        verdicts[agrees(draws, "ab", alpha, 2, hide, rng.random() < 0.5, rng.choice([1, 2]))] += 1
    assert min(verdicts[True], verdicts[False]) >= 3


def test_database_privacy():
    rng, verdicts = random.Random(0), Counter()
    for _ in range(120 * TRIES):
        p, generator = rng.choice(
            [(2, [[1, 1, 1]]), (3, [[1, 2, 0]]), (2, [[1, 0, 1], [0, 1, 1]]), (3, [[1, 0, 1], [0, 1, 2]])]
        )
        table = random_table(
            rng, [("a", 1), ("b", 1), ("u", 1), ("s", 1), ("s", 2)], p, n=3, most=rng.choice([1, 1, 2])
        )
        scheme = rp.TableScheme(brute_force.text(table), rp.Code(generator, p), files="ab", shared="s")
        verdict = rp.audit(scheme).database_private
        assert verdict is brute_force.hides_file_b(table, generator, p), table
        verdicts[verdict] += 1
    assert min(verdicts[True], verdicts[False]) >= 15


@pytest.mark.parametrize(("hide", "alpha"), [("permute", 3), ("mix", 2)])
def test_the_client_draws_its_secret_uniformly(hide, alpha):
    """Real queries, against the chances that brute force gives: χ² stays within four deviations of its mean."""
    table = [[{("a", 1): 1}, {("a", 2): 1, ("b", 1): 1}], [{("b", 1): 1}, None]]
    expected = brute_force.views(brute_force.swapped(table, "b"), [1, 2], "ab", alpha, 2, hide, True)
    scheme = rp.TableScheme(
        brute_force.text(table), REPLICAS(2, 2), alpha=alpha, files="ab", hide=hide, order="shuffled"
    )
    store, runs, seen = scheme.encode([b"a", b"b"]), 15 * len(expected), Counter()
    for seed in range(runs):
        queries = scheme.attempt(store, 2, seed=seed).queries
        seen[tuple(tuple((tuple(row), frozenset()) for row in queries[j].tolist()) for j in (1, 2))] += 1
    assert seen.keys() == expected.keys()
    chi_squared = sum((seen[view] - runs * chance) ** 2 / (runs * chance) for view, chance in expected.items())
    assert chi_squared < len(expected) + 4 * math.sqrt(2 * len(expected))


def test_the_guess_wins_as_often_as_it_says():
    scheme = rp.WeakPIR(REPLICAS(2), "3/4")
    report, store = rp.audit(scheme), scheme.encode([b"a", b"b"])
    entropy = -(0.25 * math.log2(0.25) + 0.75 * math.log2(0.75))
    assert (report.leak.wins, report.bits) == (Fraction(3, 4), pytest.approx(1 - entropy))
    right = [report.leak.replay(scheme.retrieve(store, 1 + seed % 2, seed=seed)) == 1 + seed % 2 for seed in range(400)]
    assert abs(np.mean(right) - 0.75) < 4 * math.sqrt(0.75 * 0.25 / 400)
    assert "chance 3/4 when file a is wanted, but chance 1/4 when file b is" in repr(report)


def rings(*lengths):
    """Sums of two stripes of a file, joined in rings. Every stripe stands in two sums, so only a search tells."""
    edges, start = [], 0
    for length in lengths:
        edges += [(start + i + 1, start + (i + 1) % length + 1) for i in range(length)]
        start += length
    return edges


def on_graphs(edges_of_a, edges_of_b):
    cells = [f"{f}{i}+{f}{j}" for f, edges in (("a", edges_of_a), ("b", edges_of_b)) for i, j in edges]
    return rp.TableScheme(rp.QueryTable([cells]), REPLICAS(1, 2), files="ab", hide="permute", order="shuffled")


def test_pieces_that_look_alike_everywhere_are_told_apart():
    prism = [*rings(3, 3), (1, 4), (2, 5), (3, 6)]
    utilities = [(i, j) for i in (1, 2, 3) for j in (4, 5, 6)]  # also six stripes, each in three sums
    relabelled = [(1 + i * 5 % 6, 1 + j * 5 % 6) for i, j in reversed(prism)]
    assert rp.audit(on_graphs(prism, utilities)).bits == 1
    assert rp.audit(on_graphs(prism, relabelled)).private
    assert rp.audit(on_graphs(rings(6), rings(3, 3))).private is False


@pytest.mark.parametrize("hide", ["permute", "mix"])
def test_equal_kinds_of_sums_and_equal_ranks_prove_nothing(hide):
    """Each file is asked for four times, in two independent stripes. Only how the repeats fall tells them apart."""
    cells = [
        {(letter, number): 1} for letter, numbers in (("a", (1, 1, 2, 2)), ("b", (1, 1, 1, 2))) for number in numbers
    ]
    scheme = rp.TableScheme(brute_force.text([cells]), REPLICAS(1, 2), files="ab", hide=hide, order="shuffled")
    report, store = rp.audit(scheme), scheme.encode([b"a", b"b"])
    assert report.bits == 1
    assert [report.leak.replay(scheme.retrieve(store, wanted)) for wanted in (1, 2)] == [1, 2]


def test_what_cannot_be_proved_is_called_not_proved(monkeypatch):
    assert rp.audit(rp.TableScheme("u+e1 | u | v \n u | - | -", REPLICAS(2), order="shuffled")).private is False
    shuffled_pads = rp.TableScheme("u+a1 | a1 | b1 \n u | - | -", REPLICAS(2), files="ab", order="shuffled")
    report = rp.audit(shuffled_pads)
    assert (report.private, report.bits, report.passed) == (None, None, False)
    assert "not proved: at node 1, pads meet a shuffled order" in repr(report)
    assert rp.audit(rp.TableScheme("u+e1 | v \n u | v+e2", REPLICAS(2), order="shuffled")).method == "rank"
    monkeypatch.setattr(rp.limits, "PROOF_STEPS", 50)
    report = rp.audit(rp.SunJafarPIR(REPLICAS(3), 3))
    assert (report.private, report.decodable) == (None, True)
    assert "PROOF_STEPS" in repr(report)


def test_a_leak_through_pads_gives_the_whole_file_away():
    assert rp.audit("u \n e1", REPLICAS(2), files=8).bits == 3
    assert rp.audit(rp.TableScheme("s1+e1 \n u", REPLICAS(2), shared="s")).private is False  # s is no pad


def test_a_planner_is_not_told_the_secret():
    seen = []

    def plan(so_far):
        seen.append(str(so_far.table))
        return [[{1: "a1", 2: "a2"}, {1: "b1", 2: "b2"}], [{1: "a3+b2", 2: "a4+b1"}], []][so_far.layers]

    secret = rp.Secret(files="ab", hide="permute", order="shuffled")
    scheme = rp.CustomScheme(plan, REPLICAS(2), alpha=4, secret=secret)
    assert rp.audit(scheme).passed
    store = scheme.encode([b"first", b"second"])
    assert [scheme.retrieve(store, 1 + seed % 2, seed=seed).file for seed in range(6)] == [b"first", b"second"] * 3
    assert len(set(seen)) == 3  # before, between and after its two layers
