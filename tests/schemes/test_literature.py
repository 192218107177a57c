"""The built-in schemes of the literature, against their papers' rates and on real traffic."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import robustpir as rp

REPLICAS, RS = rp.Code.replication, rp.Code.reed_solomon


def files(m):
    return [bytes(range(file, file + 40)) for file in range(m)]


@pytest.mark.parametrize(("n", "k", "m"), [(2, 1, 2), (2, 1, 5), (3, 1, 3), (4, 1, 4), (3, 2, 2), (4, 2, 3), (5, 3, 2)])
def test_capacity_is_reached_in_every_run(n, k, m):
    scheme = rp.SunJafarPIR(REPLICAS(n), m) if k == 1 else rp.BanawanUlukusPIR(RS(n, k), m)
    optimum, report = sum(Fraction(k, n) ** i for i in range(m)), rp.audit(scheme)
    assert (report.passed, report.cpop, report.bits, report.files, report.database_private) == (
        True,
        optimum,
        0,
        m,
        False,
    )
    store = scheme.encode(files(m))
    for wanted in (1, m):
        run = scheme.retrieve(store, wanted)
        assert (run.file, run.cpop) == (files(m)[wanted - 1], optimum)
    assert rp.audit(scheme, t=k + 1).private is False
    assert not rp.audit(scheme, down={1}).decodable


def test_the_table_as_sent_writes_no_file_first():
    scheme = rp.SunJafarPIR(REPLICAS(2))
    sums = [cell for _, cell in scheme.retrieve(scheme.encode(files(2)), 2).table.cells() if len(cell) == 2]
    assert [str(cell)[::3] for cell in sums] == ["ab", "ab"]


def test_a_scheme_for_m_files_says_so():
    scheme = rp.SunJafarPIR(REPLICAS(2), 3)
    for use in (
        lambda: scheme.encode(files(2)),
        lambda: rp.audit(scheme, files=2),
        lambda: rp.Scenario(scheme, files(4)),
    ):
        with pytest.raises(ValueError, match=r"3 files a, b, c.*use exactly 3"):
            use()
    with pytest.raises(ValueError, match=r"DENSE_ENTRIES.*CapacityPIR"):
        rp.SunJafarPIR(REPLICAS(1000), 25)
    with pytest.raises(ValueError, match=r"needs replicas.*BanawanUlukusPIR"):
        rp.SunJafarPIR(RS(3, 2))


def test_the_gallery_serves_any_number_of_files_unless_it_is_told_one():
    for scheme in rp.gallery(RS(3, 2), nu=0):
        assert scheme.attempt(scheme.encode(files(7)), 7).file == files(7)[6]
    rows = {row.scheme: row for row in rp.compare(rp.gallery(RS(3, 2), nu=0, files=2), files=3)}
    assert (rows["SunJafarPIR"].cpop, rows["BanawanUlukusPIR"].cpop) == (Fraction(13, 9), Fraction(19, 9))
    (row,) = rp.compare([rp.TableScheme(rp.WeakPIR(REPLICAS(2), 0.75).draws, REPLICAS(2), files="ab")], files=5)
    assert (row.files, row.cpop, row.colluding) == (2, Fraction(5, 4), 0)


class Counting:
    """Nodes that count what really passes."""

    def __init__(self, store):
        self.store, self.catalogue, self.up, self.down = store, store.catalogue, {}, 0

    def exchange(self, layer, queries):
        self.up[layer] = sum(np.asarray(query).size for query in queries.values())
        for node, answer in self.store.exchange(layer, queries):
            self.down += answer.size
            yield node, answer


@pytest.mark.parametrize(("n", "nu", "t"), [(3, 1, 1), (4, 2, 1), (5, 2, 2)])
def test_staircase_sends_once_and_reads_only_what_it_needs(n, nu, t):
    scheme = rp.StaircasePIR(REPLICAS(n, 7), nu, t)
    store = scheme.encode(files(2))
    for down in (set(nodes) for size in range(nu + 1) for nodes in combinations(range(1, n + 1), size)):
        nodes, rate = Counting(store), Fraction(n - len(down), n - len(down) - t)
        run, report = scheme.retrieve(nodes, 2, down), rp.audit(scheme, down=down)
        assert (run.file, run.cpop, report.cpop, report.passed) == (files(2)[1], rate, rate, True)
        assert nodes.down == run.download
        assert [symbols for layer, symbols in nodes.up.items() if layer > 1] == [0] * len(down)
        assert run.upload == n * scheme.table().d * 2 * scheme.alpha
    assert not rp.audit(scheme, t=t + 1).private
    assert scheme.attempt(store, 1, range(1, nu + 2)).failure


def test_a_query_that_is_never_read_is_still_seen():
    scheme = rp.TableScheme("u | u+e1 \n u+e1 | -", REPLICAS(2), read=[1])
    report = rp.audit(scheme)
    assert (report.decodable, report.cpop, report.upload, report.private) == (True, 2, 3, False)
    assert report.leak.replay(scheme.attempt(scheme.encode(files(3)), 3)) == 3


@pytest.mark.parametrize(("code", "nu", "t"), [(REPLICAS(3), 1, 1), (RS(5, 2, 5), 2, 1), (RS(6, 2, 7), 1, 2)])
def test_symmetric_retrieval_costs_no_more_and_hides_the_other_files(code, nu, t):
    scheme = rp.SymmetricPIR(code, nu, t)
    store = scheme.encode(files(3))
    for down in ({}, {1: 1}, {1: 1, 3: 2} if nu > 1 else {2: 1}):
        report, plain = rp.audit(scheme, down=down), rp.audit(rp.RobustPIR(code, nu, t), down=down)
        assert (report.passed, report.database_private, plain.database_private) == (True, True, False)
        run = scheme.retrieve(store, 2, down)
        assert (run.file, run.cpop) == (files(3)[1], plain.cpop)


def test_shared_rows_are_fresh_and_the_same_at_every_node():
    scheme = rp.SymmetricPIR(REPLICAS(3))
    store = scheme.encode(files(2))

    def added(run):
        return [
            (np.asarray(run.responses[j]) ^ np.asarray(store.answer(j, run.queries[j]))).tobytes() for j in (1, 2, 3)
        ]

    first, second = added(scheme.retrieve(store, 1)), added(scheme.retrieve(store, 1))
    assert len(set(first)) == len(set(second)) == 1
    assert len({first[0], second[0], bytes(len(first[0]))}) == 3


@pytest.mark.parametrize("scheme", [rp.SymmetricPIR(REPLICAS(3), nu=1), rp.StaircasePIR(REPLICAS(3), nu=1)], ids=repr)
def test_your_own_transport_carries_them_too(scheme):
    store = scheme.encode(files(2))
    client = rp.Client(scheme, store.catalogue, 2, seed=5)
    while request := client.next_request():
        layer, queries = request
        for node in queries.keys() - {1}:
            assert client.receive(node, layer, store.answer(node, queries[node]))
    assert client.finish().responses == scheme.retrieve(store, 2, down={1}, seed=5).responses


@pytest.mark.parametrize(("n", "m"), [(2, 2), (2, 3), (3, 3)])
def test_weak_privacy_runs_from_the_optimum_to_asking_directly(n, m):
    uniform = Fraction(1, n ** (m - 1))
    reports = [rp.audit(rp.WeakPIR(REPLICAS(n), direct, m)) for direct in (uniform, (1 + uniform) / 2, 1)]
    assert (reports[0].private, reports[0].cpop) == (True, sum(Fraction(1, n) ** i for i in range(m)))
    assert (reports[2].cpop, reports[2].bits) == (1, np.log2(m))
    assert 0 < reports[1].bits < reports[2].bits
    assert all(report.decodable for report in reports)
