"""Narrow pads: what is sent, what it costs, and that the proof is about just that."""

import hashlib
import os
import pickle
import random
import tracemalloc
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

import robustpir as rp
from robustpir.analysis.compare import measure
from robustpir.options import with_secret
from robustpir.options.narrow import NarrowPads
from robustpir.traffic import uploads_of

pytestmark = pytest.mark.filterwarnings("ignore::robustpir.PrivacyWarning")
FILES = [b"the first file", b"and the second one", b"three"]
EXAMPLE_2 = rp.RobustPIR(rp.example(2).code, nu=2, narrow=True)


def rows_sent(run):
    """For each node, the stripes of each row that it got."""
    return {(i, node): query.matrix.stripes for i, layer in enumerate(run.sent) for node, query in layer.items()}


@pytest.mark.parametrize(
    ("kind", "n", "k", "order", "t", "down"),
    [
        (rp.RobustPIR, 5, 2, 5, 1, {1, 3}),
        (rp.RobustPIR, 7, 3, 256, 1, {2: 1, 1: 2}),
        (rp.RobustPIR, 8, 2, 9, 2, {8: 1, 1: 2}),
        (rp.RobustPIR, 8, 1, 65537, 3, {4}),
        (rp.SymmetricPIR, 7, 2, 256, 2, {1: 1, 2: 2}),
    ],
)
def test_narrow_pads_change_nothing_but_the_upload(kind, n, k, order, t, down):
    code = rp.Code.reed_solomon(n, k, order)
    whole, narrow = kind(code, 2, t), kind(code, 2, t, narrow=True)
    store = whole.encode(FILES)
    usual, runs = whole.retrieve(store, 1, down), [narrow.retrieve(store, file, down) for file in (1, 2, 3)]
    report = rp.audit(narrow, down=down)
    assert [run.file for run in runs] == FILES
    assert report.passed
    assert report.database_private is (kind is rp.SymmetricPIR)
    assert rows_sent(runs[0]) == rows_sent(runs[1]) == rows_sent(runs[2])
    for run in runs:
        assert (run.table, run.download, run.private) == (usual.table, usual.download, True)
        assert run.upload == report.upload * 3 * narrow.alpha < usual.upload
        assert report.cells_sent * 3 * narrow.alpha == usual.upload
    for node in range(1, n + 1):
        cells = [run.table[node, subquery] for subquery in run.table.sent_to(node)]
        assert np.array_equal(run.queries[node], [run.vector(cell) for cell in cells])


@pytest.mark.parametrize("size", [5, 3000])
def test_answers_are_the_dense_product(size):
    scheme = rp.RobustPIR(rp.Code.reed_solomon(7, 2, 7), nu=1, narrow=True)
    store = scheme.encode([random.Random(file).randbytes(size) for file in range(3)])
    run = scheme.retrieve(store, 2, {1})
    for node in range(2, 8):
        queries, shard = (np.asarray(matrix, np.int64) for matrix in (run.queries[node], store.shards[node]))
        assert np.array_equal(run.responses[node], queries @ shard % 7)


def test_the_covers_of_example_2():
    """By hand, from the paper's Table III: u1 carries e1 and e2, u2 carries e1 and e3, and u3 carries e1 and u2."""
    run = EXAMPLE_2.retrieve(EXAMPLE_2.encode(FILES), 2, {1})
    assert {str(pad): sorted(cover) for pad, cover in run.pads.covers.items()} == {
        "u1": [1, 2],
        "u2": [1, 3],
        "u3": [1, 3],
    }
    assert run.upload == 14 * 2 * 3
    assert "from 14 rows of mα symbols to 28/3" in str(rp.audit(EXAMPLE_2, down={1}))
    assert rp.sweep(EXAMPLE_2, up_to=1)[1].upload == Fraction(28, 3)


def test_the_order_of_draws_under_a_seed():
    """Saved scenarios rely on it: a draw for each layer, by pad, then by stripe, then by file."""
    scheme = rp.RobustPIR(rp.Code.reed_solomon(5, 2), nu=2, narrow=True)
    run = scheme.retrieve(scheme.encode(FILES[:2]), 2, {1}, seed=7)
    a, b = hashlib.shake_256(b"pads 7 1").digest(8), hashlib.shake_256(b"pads 7 2").digest(4)
    assert {str(pad): vector.tolist() for pad, vector in run.pads.items()} == {
        "u1": [a[0], a[2], 0, a[1], a[3], 0],
        "u2": [a[4], 0, a[6], a[5], 0, a[7]],
        "u3": [b[0], 0, b[2], b[1], 0, b[3]],
    }


def test_the_documented_client_loop():
    store = EXAMPLE_2.encode(FILES)
    for carry in (lambda query: pickle.loads(pickle.dumps(query)), np.asarray):
        client = rp.Client(EXAMPLE_2, store.catalogue, 3)
        while request := client.next_request():
            for node in request.queries.keys() - {2}:
                assert np.asarray(request.queries[node]).shape[1] == 9
                assert client.receive(node, request.layer, store.answer(node, carry(request.queries[node])))
        assert client.finish().file == b"three"


def test_a_query_for_another_store_is_refused():
    query = rp.Client(EXAMPLE_2, EXAMPLE_2.encode(FILES).catalogue, 1).next_request().queries[1]
    with pytest.raises(ValueError, match="shard of 9 rows, and this one has 6"):
        EXAMPLE_2.encode(FILES[:2]).answer(1, query)


def test_reading_on_demand():
    table = "u1+e1 | u2+e2 | u3+u1+e3 \n u1 | u2 | u3"
    scheme = rp.TableScheme(table, rp.Code.replication(2), read=[3], narrow=True)
    run = scheme.retrieve(scheme.encode(FILES), 2)
    assert (run.file, run.upload) == (FILES[1], 2 * (1 + 1 + 2) * 3)

    staircase = rp.StaircasePIR(rp.Code.replication(4), nu=2)
    scheme = rp.TableScheme(staircase.draws[0].table, staircase.code, **staircase.settings, narrow=True)
    for down in (set(), {2}, {1, 4}):
        run = scheme.retrieve(scheme.encode(FILES), 2, down)
        assert (run.file, run.cpop) == (FILES[1], Fraction(4 - len(down), 3 - len(down)))
        assert run.upload == rp.audit(scheme, down=down).upload * 3 * scheme.alpha


def views(scheme, down, wanted, monkeypatch, t=1):
    """How often each coalition gets each message, as the secure source runs through all the pads over GF(2)."""
    store, seen = scheme.encode([b"a", b"b"]), Counter()
    drawn = sum(pad.size for pad in scheme.attempt(store, 1, down).pads.drawn.values())
    for bits in product(range(2), repeat=drawn):
        source = iter(bits)
        with monkeypatch.context() as patch:
            patch.setattr(os, "urandom", lambda count, source=source: bytes(next(source) for _ in range(count)))
            sent = scheme.attempt(store, wanted, down).sent
        assert next(source, None) is None
        for nodes in combinations(range(1, scheme.code.n + 1), t):
            got = [layer[node].matrix for layer in sent for node in nodes if node in layer]
            seen[nodes, tuple((matrix.stripes, matrix.symbols.tobytes()) for matrix in got)] += 1
    return seen


TINY = rp.Code([[1, 0, 1], [0, 1, 1]], 2)
REPLICAS = rp.Code.replication(3, field=2)


class OneStripeTooFew(rp.RobustPIR):
    def pad_type(self):
        spoilt = rp.pad(self.spoilt)[0].symbol

        class SpoiltPads(NarrowPads):
            @classmethod
            def covers_in(cls, table):
                covers = dict(super().covers_in(table))
                if spoilt in covers:
                    covers[spoilt] -= {max(covers[spoilt])}
                return covers

        return SpoiltPads


@pytest.mark.parametrize(("code", "alpha", "down"), [(REPLICAS, 2, {2}), (TINY, 2, set())])
def test_all_narrow_pads_give_the_same_views_for_every_file(code, alpha, down, monkeypatch):
    scheme = rp.RobustPIR(code, nu=0, alpha=alpha, narrow=True)
    assert rp.audit(scheme, down=down).upload < rp.audit(scheme, down=down).cells_sent
    assert views(scheme, down, 1, monkeypatch) == views(scheme, down, 2, monkeypatch)
    assert rp.audit(scheme, down=down).passed


@pytest.mark.parametrize("spoilt", [1, 2])
def test_a_pad_that_covers_one_stripe_too_few_is_caught(spoilt, monkeypatch):
    scheme = OneStripeTooFew(REPLICAS, nu=1, narrow=True)
    scheme.spoilt = spoilt
    differing = views(scheme, {2}, 1, monkeypatch) - views(scheme, {2}, 2, monkeypatch)
    report = rp.audit(scheme, down={2})
    assert report.private is False
    assert tuple(report.leak.nodes) in {nodes for nodes, _ in differing}
    for wanted in (1, 2, 3):
        run = scheme.attempt(scheme.encode(FILES), wanted, {2})
        assert (run.file, run.private, report.leak.replay(run)) == (FILES[wanted - 1], False, wanted)


def test_a_table_may_be_private_with_whole_pads_alone():
    table = "u+e1 | - \n u | - \n - | u+e2"
    assert rp.audit(table, REPLICAS).passed
    scheme = rp.TableScheme(table, REPLICAS, narrow=True)
    report = rp.audit(scheme)
    assert "NOT private: at node 3: subquery 2 = e2 on the rows of stripe 2" in str(report)
    assert report.to_dict()["leak"]["stripe"] == 2
    with pytest.warns(rp.PrivacyWarning):
        assert report.leak.replay(scheme.retrieve(scheme.encode(FILES), 3)) == 3


def test_the_audit_agrees_with_brute_force_on_any_table(monkeypatch):
    rng, verdicts = random.Random(16), Counter()
    terms = [rp.pad(1), rp.pad(2), rp.stripe(1), rp.stripe(2)]

    def cell():
        chosen = [term for term, chance in zip(terms, (0.6, 0.6, 0.2, 0.2), strict=True) if rng.random() < chance]
        return sum(chosen) if chosen and rng.random() < 0.6 else None

    while min(verdicts[kind] for kind in product([1, 2], ["private", "narrow leaks"])) < 2:
        rows, t = [[cell() for _ in range(2)] for _ in range(3)], rng.choice([1, 2])
        if not any(column[0] or column[1] or column[2] for column in zip(*rows, strict=True)):
            continue
        scheme = rp.TableScheme(rp.QueryTable(rows), REPLICAS, alpha=2, t=t, narrow=True)
        report, whole = rp.audit(scheme), rp.audit(rp.QueryTable(rows), REPLICAS, t=t, alpha=2)
        kind = t, "private" if report.private else "narrow leaks" if whole.private else "both leak"
        if verdicts[kind] < 2 and 0 < report.upload < report.cells_sent:
            verdicts[kind] += 1
            assert (views(scheme, (), 1, monkeypatch, t) == views(scheme, (), 2, monkeypatch, t)) is report.private
            assert report.private or report.leak.replay(scheme.attempt(scheme.encode(FILES), 2)) == 2


def test_a_pad_that_covers_nothing_brings_no_other_file_down():
    scheme = rp.TableScheme("u | - \n - | e1", rp.Code.replication(2), narrow=True)
    run = scheme.attempt(scheme.encode(FILES), 1)
    assert (run.file, run.upload, run.responses[1].any()) == (FILES[0], 3, False)
    assert rp.audit(scheme).database_private


@pytest.mark.parametrize(("n", "k", "nu", "passes"), [(14, 10, 3, 5), (20, 10, 9, 1)])
def test_the_nodes_work_is_measured(n, k, nu, passes):
    """With none silent, a stripe is asked for in k/gcd(k, n − k) subqueries at most, and those alone pass over it."""
    cost = measure(rp.RobustPIR(rp.Code.reed_solomon(n, k), nu, narrow=True), files=2)
    assert cost.work == Fraction(n, k) * 2 * passes


def test_nothing_dense_is_built():
    scheme = rp.RobustPIR(rp.Code.replication(2), nu=0, alpha=100, narrow=True)
    store = scheme.encode([b"x"] * 1000)
    tracemalloc.start()
    run = scheme.retrieve(store, 5)
    repr(run)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < run.queries[1].size / 4


def test_the_limits_count_narrow_traffic(monkeypatch):
    code = rp.Code.reed_solomon(20, 10)
    monkeypatch.setattr(rp.limits, "TRAFFIC_BYTES", 60_000)
    with pytest.raises(ValueError, match="narrow=True"):
        rp.RobustPIR(code, nu=9)
    scheme = rp.RobustPIR(code, nu=9, narrow=True)
    store = scheme.encode(FILES)
    run = scheme.retrieve(store, 1)
    monkeypatch.setattr(rp.limits, "TRAFFIC_BYTES", run.upload + run.download - 1)
    with pytest.raises(ValueError, match=f"would take {run.upload + run.download:,} bytes"):
        scheme.retrieve(store, 1)


@pytest.mark.parametrize("secret", [{"hide": "permute"}, {"order": "shuffled"}, {"files": "ab"}])
def test_a_secret_beyond_pads_is_refused(secret):
    with pytest.raises(ValueError, match="narrow: is proved only where pads are the whole secret"):
        rp.CustomScheme(lambda so_far: [], REPLICAS, secret=rp.Secret(**secret), narrow=True)
    with pytest.raises(ValueError, match="leave narrow out"):
        with_secret(EXAMPLE_2, rp.Secret(**secret))


def test_the_setting():
    with pytest.raises(ValueError, match="narrow: must be True or False, not str 'no'"):
        rp.RobustPIR(TINY, nu=0, narrow="no")
    assert "narrow" not in rp.TableScheme("u \n u+e1 \n -", REPLICAS).settings
    assert rp.TableScheme("u \n u+e1 \n -", REPLICAS, narrow=True).settings["narrow"] is True
    assert repr(EXAMPLE_2).endswith("narrow pads")


def test_a_summary_says_when_whole_pads_upload_more_than_the_database():
    """By hand: 15 subqueries for 14 nodes, over 20 files of 6 stripes. Each subquery touches 2 of them."""
    code, said = rp.Code.reed_solomon(14, 10), "Whole pads upload more than the database itself"
    whole, narrow = rp.RobustPIR(code, nu=3), rp.RobustPIR(code, nu=3, narrow=True)
    short, tiny, long = (whole.encode([bytes(size)] * 20) for size in (600, 60, 1260))
    run = whole.retrieve(short, 1)
    assert f"{said}, of 12,000 symbols. With narrow=True the upload would be 8,400\n" in repr(run)
    assert said in run._repr_html_()
    assert "8,400, which is still more" in repr(whole.retrieve(tiny, 1))
    assert narrow.retrieve(short, 1).upload == 8400
    assert said not in repr(narrow.retrieve(tiny, 1)) + repr(whole.retrieve(long, 1))

    toy = rp.example(2).retrieve(rp.example(2).encode([b"a", b"b"]), 1)
    assert said in uploads_of(toy).excess()
    assert said not in repr(toy)


@pytest.mark.parametrize(
    ("scheme", "reason"),
    [
        (rp.example(1), "narrow=True saves nothing"),
        (rp.TableScheme("u+e1 | - \n u | - \n - | u+e2", REPLICAS), "would not be private"),
        (rp.StaircasePIR(rp.Code.replication(3), nu=1), "StaircasePIR has no narrow=True"),
    ],
)
def test_the_option_is_not_urged_where_it_would_not_help(scheme, reason):
    assert reason in repr(scheme.retrieve(scheme.encode([b""] * 3000), 1))


def test_work_counts_only_the_queries_that_are_read():
    scheme = rp.StaircasePIR(rp.Code.replication(4), nu=2)
    for down in (set(), {2}, {1: 1, 4: 2}):
        run = scheme.retrieve(scheme.encode(FILES), 2, down)
        assert run.work == run.cpop * 3 * scheme.alpha


def test_a_store_of_ones_own_still_gets_galois_arrays():
    class Watched(rp.Store):
        def answer(self, node, queries):
            kinds.add(type(queries))
            return super().answer(node, queries)

    scheme, kinds = rp.example(2), set()
    assert scheme.retrieve(Watched(scheme.code, scheme.alpha, FILES), 1).file == FILES[0]
    assert kinds == {scheme.code.field}


def test_our_own_store_needs_none(monkeypatch):
    scheme = rp.example(2)
    store = scheme.encode(FILES)
    monkeypatch.setattr(type(scheme.code.gf), "typed", None)
    assert scheme.retrieve(store, 1, {2}).file == FILES[0]
