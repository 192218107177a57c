import pickle
import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

import robustpir as rp
from robustpir.codes.information_sets import InformationSet
from robustpir.schemes.matroid_union import Need, share_out


def rank_mod(p, rows):
    """Plain elimination over a prime field, which shares nothing with the code under test."""
    rows, found = [[int(x) % p for x in row] for row in rows], 0
    while rows:
        row = rows.pop()
        column = next((i for i, x in enumerate(row) if x), None)
        if column is not None:
            found += 1
            rows = [[(y * row[column] - x * other[column]) % p for x, y in zip(row, other)] for other in rows]  # noqa: B905
    return found


def ranks_in(p, matrix):
    return cache(lambda nodes: rank_mod(p, [matrix[:, node - 1] for node in nodes]))


def subsets(nodes):
    return [frozenset(chosen) for size in range(len(nodes) + 1) for chosen in combinations(nodes, size)]


def sigma(code, down=()):
    """min |S| / (k − rank of the live nodes outside S), or 0 if the files are lost."""
    rank, live = ranks_in(code.gf.order, code.matrix), frozenset(range(1, code.n + 1)).difference(down)
    return min(Fraction(len(s), code.k - rank(live - s)) for s in subsets(live) if rank(live - s) < code.k)


def random_code(rng, n, k, p):
    while True:
        matrix = np.array([[rng.randrange(p) * (rng.random() < 0.75) for _ in range(n)] for _ in range(k)])
        if rank_mod(p, matrix) == k:
            return rp.Code(matrix, p)


def test_the_cost_is_sigma_over_sigma_less_one_on_random_codes():
    rng, seen = random.Random(0), Counter()
    for _ in range(60):
        n = rng.randint(3, 8)
        code = random_code(rng, n, rng.randint(1, min(4, n - 1)), rng.choice([2, 3, 5]))
        s = sigma(code)
        seen["impossible" if s <= 1 else "even" if s == Fraction(n, code.k) else "uneven"] += 1
        if s <= 1:
            with pytest.raises(ValueError, match="even with no node silent, the files survive, but not a private"):
                rp.AnyCodePIR(code)
            continue
        scheme = rp.AnyCodePIR(code)
        run = scheme.retrieve(scheme.encode([b"one", b"two"]), 2, seed=0)
        assert (run.file, run.cpop, scheme.formula(), scheme.alpha) == (b"two", *[s / (s - 1)] * 2, (s - 1).numerator)
        down = rng.sample(range(1, n + 1), rng.randint(1, 2))
        s = sigma(code, down)
        assert scheme.cpop_if_known(down) == (s / (s - 1) if s > 1 else None)
        found = scheme.bottleneck(down)
        assert found.possible == (s > 1)
        assert found.nodes
        if s > 1:  # the nodes that it names attain σ
            others = frozenset(range(1, n + 1)).difference(down, found.nodes)
            assert Fraction(len(found.nodes), code.k - ranks_in(code.gf.order, code.matrix)(others)) == s
    assert min(seen[kind] for kind in ("impossible", "even", "uneven")) >= 5


def allows(code, pads, down):
    """Whether the live nodes, less those whose interference no others can give, span the code."""
    p, live = code.gf.order, frozenset(range(1, code.n + 1)).difference(down)
    star = ranks_in(p, np.array([a.astype(int) * b for a in code.matrix for b in pads.matrix]))
    return ranks_in(p, code.matrix)(frozenset(j for j in live if star(live - {j}) == star(live))) == code.k


def is_private(table, p, t):
    """rank [P E] = rank P, at every t nodes."""
    symbols = list(table.symbols)
    for nodes in combinations(range(1, table.n + 1), t):
        cells = [{symbol: c for c, symbol in cell} for (node, _), cell in table.cells() if node in nodes]
        p_alone = [[cell.get(symbol, 0) for symbol in symbols if symbol.is_pad] for cell in cells]
        if rank_mod(p, p_alone) != rank_mod(p, [[cell.get(symbol, 0) for symbol in symbols] for cell in cells]):
            return False
    return True


def test_random_schedules_are_private_and_decode_whenever_the_remaining_nodes_allow():
    rng, seen = random.Random(1), Counter()
    while seen["schemes"] < 40:
        n, p = rng.randint(5, 9), rng.choice([2, 3, 5, 7])
        code, pads = random_code(rng, n, rng.randint(1, 3), p), random_code(rng, n, rng.choice([1, 2]), p)
        pads = rp.Code.replication(n, p) if rng.random() < 0.03 else pads
        if not pads.matrix.any(axis=0).all() or not allows(code, pads, ()):
            continue
        if p == 7 and n <= 7 and allows(code, rp.Code.reed_solomon(n, 2, p), ()):
            pads = rp.Code.reed_solomon(n, 2, p)
        scheme = rp.AnyCodePIR(code, rng.choice([None, 1, 3]), pads, narrow=rng.random() < 0.3)
        patterns = [[allows(code, pads, d) for d in combinations(range(1, n + 1), scheme.nu + more)] for more in (0, 1)]
        assert [all(each) for each in patterns] == [True, False]
        store = scheme.encode([b"one", b"two"])
        seen.update(["schemes", ("rows of D", pads.k)])
        for _ in range(6):
            nodes = rng.sample(range(1, n + 1), rng.randint(1, 4))
            down = {node: rng.randint(1, i + 1) for i, node in enumerate(nodes)}
            run = scheme.attempt(store, 2, down, seed=0)
            assert is_private(run.table, p, scheme.t)
            assert rp.audit(scheme, down=down).private
            if run.failure:
                assert not allows(code, pads, run.down)
                assert run.failure == str(scheme.bottleneck(run.down))
            else:
                assert run.file == b"two"
            seen.update(["failed" if run.failure else min(3, len(run.table.layers))])
    assert min(seen[key] for key in ("failed", 2, 3, ("rows of D", 1), ("rows of D", 2))) >= 5


@pytest.mark.parametrize(("n", "k", "nu", "t"), [(4, 2, 1, 1), (5, 2, 2, 1), (6, 4, 1, 1), (7, 3, 3, 1), (7, 2, 2, 2)])
def test_on_an_mds_code_with_the_papers_alpha_the_costs_are_the_papers(n, k, nu, t):
    code, pads = rp.Code.reed_solomon(n, k), rp.Code.reed_solomon(n, t)
    scheme = rp.AnyCodePIR(code, rp.bounds.alpha(n, k, nu, t), pads)
    assert (scheme.t, scheme.nu) == (t, n - k - t)
    for row in rp.sweep(scheme, up_to=nu, progress=False):
        live = n - len(row.down)
        assert (row.private, row.decodable) == (True, True)
        assert row.cpop == scheme.formula(len(row.down)) == Fraction(live, live - k - t + 1)


@pytest.mark.parametrize(
    ("name", "alpha", "served", "dearest"),
    [
        ("hamming(3)", 3, [1, 7, 0, 0], ["7/3", "3"]),
        ("lrc(6,2,2)", 2, [1, 10, 45, 80], ["5/2", "3", "9/2", "7"]),
        ("lrc(12,2,2)", 1, [1, 16, 120, 392], ["4", "5", "8", "13"]),
    ],
)
def test_the_patterns_that_are_served_and_their_costs(name, alpha, served, dearest):
    scheme = rp.AnyCodePIR(rp.Code.named(name))
    rows = rp.sweep(scheme, up_to=3, progress=False)
    costs = [[row.cpop for row in rows if row.decodable and len(row.down) == size] for size in range(4)]
    assert (scheme.alpha, list(map(len, costs))) == (alpha, served)
    assert [str(max(each)) for each in costs if each] == dearest
    assert all(row.private for row in rows)
    if scheme.code.groups:  # with the groups taken in turn, few pairs cost more than if they had been known
        assert sum(cost > min(costs[2]) for cost in costs[2]) <= 6


@pytest.mark.parametrize(("name", "cpop"), [("replication(16)", "16/11"), ("rm(1,4)", "16/5")])
def test_reed_muller_pads_hide_from_three_nodes(name, cpop):
    scheme = rp.AnyCodePIR(rp.Code.named(name), pads=rp.Code.reed_muller(1, 4), nu=0)
    run = scheme.retrieve(scheme.encode([b"one", b"two"]), 1)
    assert (scheme.t, run.file, str(run.cpop), str(scheme.formula())) == (3, b"one", cpop, cpop)
    assert is_private(run.table, 2, 3)
    assert not rp.audit(scheme, t=4).private


def test_sharing_out_succeeds_exactly_when_some_choice_of_sets_does():
    rng, seen = random.Random(2), Counter()
    for _ in range(80):
        nodes, slots, needs, completions = list(range(1, 7)), rng.randint(1, 2), [], []
        for _ in range(rng.randint(2, 4)):
            code, holders = random_code(rng, 6, rng.randint(2, 4), 2), frozenset(rng.sample(nodes, rng.randint(0, 1)))
            rank = ranks_in(2, code.matrix)
            needs.append(Need(InformationSet.first(code.gf, code.matrix), holders))
            completions.append([s for s in subsets(nodes) if rank(s | holders) == code.k == rank(holders) + len(s)])
        fits = any(max(Counter(j for s in sets for j in s).values()) <= slots for sets in product(*completions))
        asked, bottleneck = share_out(needs, nodes, slots)
        seen[fits] += 1
        assert fits == (not bottleneck)
        if fits:
            assert all(frozenset(s) in ways for s, ways in zip(asked, completions, strict=True))
            assert max(Counter(j for s in asked for j in s).values()) <= slots
        else:
            assert sum(min(len(s & bottleneck) for s in ways) for ways in completions) > slots * len(bottleneck)
    assert min(seen[True], seen[False]) >= 15


def test_the_plain_pad_is_the_papers_and_a_plan_does_not_depend_on_earlier_ones():
    scheme = rp.AnyCodePIR(rp.Code.lrc(6, 2, 2))
    fresh = pickle.loads(pickle.dumps(scheme))
    rp.sweep(scheme, sample=20, progress=False)
    table = scheme.table({1: 1, 5: 2})
    assert table == fresh.table({1: 1, 5: 2})
    assert all(cell[:1] == tuple(rp.pad(s)) for (_, s), cell in table.cells())


def test_the_bottleneck_says_why():
    scheme = rp.AnyCodePIR(rp.Code.lrc(12, 2, 2))
    assert "the load is even: of the 16 live nodes" in str(scheme.bottleneck())
    lost, exposed = scheme.bottleneck({1, 2, 3, 4}), scheme.bottleneck({1: 1, 2: 1, 3: 2})
    assert (lost.nodes, "only 11 of a stripe's k = 12" in lost.reason) == ({1, 2, 3, 4}, True)
    assert (exposed.nodes, exposed.possible) == ({4, 5, 6, 13, 15, 16}, False)
    with pytest.raises(rp.RetrievalError, match="needs a part from among nodes 4, 5, 6, 13, 15 and 16"):
        scheme.table({1, 2, 3})


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"pads": rp.Code.replication(6, 2)}, ValueError, "same n"),
        ({"pads": rp.Code.replication(7, 3)}, ValueError, "one field"),
        ({"pads": rp.Code([[1, 1, 1, 1, 1, 1, 0]], 2)}, ValueError, "gives node 7 no pad"),
        ({"pads": "hamming(3)"}, ValueError, "even with no node silent"),
        ({"pads": 2}, TypeError, "pads must be of type Code"),
        ({"alpha": 0}, ValueError, "at least 1"),
        ({"alpha": 10**400}, ValueError, "smaller α"),
        ({"nu": 8}, ValueError, "at most n"),
    ],
)
def test_bad_arguments(arguments, error, cause):
    with pytest.raises(error, match=cause):
        rp.AnyCodePIR(rp.Code.hamming(3), **arguments)


def test_replicas_need_no_search_however_many_they_are():
    scheme = rp.AnyCodePIR(rp.Code.replication(40, field=2))
    assert (scheme.nu, scheme.formula(30)) == (38, Fraction(10, 9))


def test_the_papers_scheme_points_here():
    with pytest.raises(ValueError, match=r"not MDS.*AnyCodePIR"):
        rp.RobustPIR(rp.Code.hamming(3), nu=1)
