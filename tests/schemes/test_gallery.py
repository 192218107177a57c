import random
from fractions import Fraction
from itertools import combinations, product
from statistics import mean

import pytest

import robustpir as rp
from robustpir.field import Randomness

FILES = [b"the first file", b"the second", b""]
RS = rp.Code.reed_solomon


@pytest.mark.parametrize(("n", "k"), [(2, 1), (4, 2), (5, 3)])
def test_the_two_extremes_survive_all_but_k_nodes(n, k):
    direct, everything = rp.AskDirectly(RS(n, k)), rp.DownloadEverything(RS(n, k))
    for scheme, cost in ((direct, 1), (everything, 3)):
        store = scheme.encode(FILES)
        for down in combinations(range(1, n + 1), n - k):
            run = scheme.retrieve(store, 2, down)
            assert (run.file, run.cpop, scheme.formula(n - k, 3)) == (FILES[1], cost, cost)
        assert not rp.audit(scheme, down=range(1, n - k + 2)).decodable
    assert rp.audit(direct, t=0).passed
    assert not rp.audit(direct).private
    assert rp.audit(everything, t=n, files=3).passed


def test_chors_two_servers():
    scheme = rp.ChorTwoServers()
    run = scheme.retrieve(scheme.encode(FILES), 1)
    assert (run.file, run.cpop, scheme.code.field.order) == (FILES[0], 2, 2)
    assert (run.queries[1] + run.queries[2]).tolist() == [[1, 0, 0]]
    assert [rp.audit(scheme, t=t).private for t in (1, 2)] == [True, False]
    assert not rp.audit(scheme, down={1}).decodable


@pytest.mark.parametrize(
    ("n", "k", "t", "b", "r", "cost"),
    [
        (9, 4, 1, 1, 1, 4),
        (8, 2, 2, 1, 0, Fraction(8, 3)),
        (7, 3, 1, 0, 2, Fraction(5, 2)),
        (10, 2, 1, 2, 1, 3),
        (6, 1, 3, 1, 0, 6),
    ],
)
def test_fixed_redundancy_corrects_and_names_its_liars(n, k, t, b, r, cost):
    scheme, rng = rp.FixedRedundancyPIR(RS(n, k, 11), nu=r, t=t, liars=b), random.Random(n)
    store = scheme.encode(FILES)
    for silent, lying in list(product(range(r + 1), range(b + 1))) * 3:
        nodes = rng.sample(range(1, n + 1), silent + lying)
        run = scheme.retrieve(store, 1, down=nodes[:silent], lying=nodes[silent:], seed=n)
        assert (run.file, run.cpop, scheme.formula(silent)) == (FILES[0], cost, cost)
        assert run.liars == {node for node in nodes[silent:] if len(run.responses[node])}
    assert rp.audit(scheme, down=range(1, r + 1), liars=b).passed
    assert not rp.audit(scheme, t=t + 1).private
    assert not rp.audit(scheme, liars=b + 1).decodable
    assert not rp.audit(scheme, down=range(1, r + 2)).decodable
    with pytest.raises(rp.RetrievalError):
        scheme.retrieve(store, 1, lying=range(1, b + 2), seed=1)


def test_a_liar_who_changes_one_symbol_is_found():
    scheme = rp.FixedRedundancyPIR(RS(8, 3), liars=1)
    store = scheme.encode(FILES)
    client = rp.Client(scheme, store.catalogue, 1)
    for node, rows in client.next_request().queries.items():
        answer = store.answer(node, rows)
        answer[-1, -1] = int(answer[-1, -1]) ^ (node == 6)
        client.receive(node, 1, answer)
    run = client.finish()
    assert (run.file, run.liars) == (FILES[0], {6})


@pytest.mark.parametrize(
    ("n", "k", "m", "cost"),
    [
        (2, 1, 2, Fraction(3, 2)),
        (5, 3, 2, Fraction(8, 5)),
        (3, 2, 3, Fraction(19, 9)),
        (6, 4, 2, Fraction(5, 3)),
        (3, 1, 3, Fraction(13, 9)),
    ],
)
def test_capacity_is_reached_on_average_over_all_keys(n, k, m, cost, monkeypatch):
    scheme = rp.CapacityPIR(RS(n, k))
    store, (base, length) = scheme.encode(FILES[:m]), scheme.key_space(m)
    report = rp.audit(scheme, files=m)
    assert (report.passed, report.method, report.cpop) == (True, "enumeration", cost)
    assert rp.bounds.optimal_cpop(n, k, m) == report.bound == rp.compare([scheme], files=m)[0].cpop == cost
    assert rp.audit(scheme, t=2, files=m).private is False
    assert not rp.audit(scheme, down={1}, files=m).decodable
    for wanted in range(1, m + 1):
        runs = []
        for key in product(range(base), repeat=length):
            monkeypatch.setattr(Randomness, "read", lambda self, count, key=key: bytes(key))
            runs.append(scheme.retrieve(store, wanted))
        assert {run.file for run in runs} == {FILES[wanted - 1]}
        assert mean(run.cpop for run in runs) == cost


def test_a_sample_is_never_reported_as_proof():
    report = rp.audit(rp.CapacityPIR(RS(5, 2)), files=12)
    assert (report.private, report.passed, report.method) == (None, False, "sample")
    assert "not proved" in repr(report)


@pytest.mark.parametrize("scheme", rp.gallery(RS(5, 2), nu=0), ids=lambda scheme: scheme.name)
def test_a_lie_never_passes_in_silence(scheme):
    with pytest.raises(rp.RetrievalError, match="digest"):
        scheme.retrieve(scheme.encode([b"x" * 64, b"y" * 64]), 1, lying={2}, seed=3)


def test_the_comparison_measures_each_scheme():
    rows = {row.scheme: row for row in rp.compare(rp.gallery(RS(9, 4), nu=1, liars=1), files=2, down={2})}
    assert {name: (row.cpop, row.rounds, row.silent, row.lying, row.colluding) for name, row in rows.items()} == {
        "RobustPIR": (2, 2, 4, 0, 1),
        "FixedRedundancyPIR": (4, 1, 1, 1, 1),
        "CapacityPIR": (None, None, 0, 0, 1),
        "ChorTwoServers": (None, None, 0, 0, 1),
        "DownloadEverything": (2, 2, 5, 0, 9),
        "AskDirectly": (1, 2, 5, 0, 0),
        "StaircasePIR": (Fraction(8, 7), 2, 1, 0, 1),
        "SymmetricPIR": (2, 2, 4, 0, 1),
    }
    assert rows["RobustPIR"].upload == (9 * 4 + 8) * 2 * 5


@pytest.mark.parametrize(
    ("arguments", "message"), [((RS(5, 2), 1, 1, 1), "need.*6 nodes"), ((RS(5, 2, 5), 1), "more than n = 5 elements")]
)
def test_fixed_redundancy_explains_what_it_cannot_do(arguments, message):
    with pytest.raises(ValueError, match=message):
        rp.FixedRedundancyPIR(*arguments)


class ChorInTurn(rp.KeyedScheme):
    """One server in each layer. For the key of all zeros, the first layer sends nothing."""

    def key_space(self, files):
        return 2, files

    def queries(self, so_far, files, wanted, key):
        toggled = [bit ^ (f == wanted) for f, bit in enumerate(key, 1)]
        return [{1: [key]}, {2: [toggled]}, {}][so_far.layers]


def test_a_users_scheme_without_pads():
    scheme = ChorInTurn(rp.Code.replication(2, 2))
    assert "proved by enumeration for 3 files" in repr(rp.audit(scheme, files=3))
    assert rp.audit(scheme, files=3).cpop == Fraction(7, 4)
    assert not rp.audit(scheme, t=2).private
    assert scheme.with_key((0, 0, 0)).retrieve(scheme.encode(FILES), 2).file == FILES[1]


def test_analyses_too_large_to_finish_are_refused():
    with pytest.raises(ValueError, match="ANALYSED_FILES"):
        rp.audit(rp.CapacityPIR(RS(5, 2)), files=10**6)
    with pytest.raises(ValueError, match="ANALYSED_FILES"):
        rp.compare([rp.example(2)], files=10**8)
    with pytest.raises(ValueError, match="liars=0"):
        rp.audit("u\n" * 20 + "u+e1\n" * 20, rp.Code.replication(40), liars=2)
