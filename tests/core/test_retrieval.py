import dataclasses
import pickle
import random
from fractions import Fraction
from itertools import combinations

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import robustpir as rp


@given(
    st.sampled_from([5, 8, 256, 65537]), st.lists(st.binary(max_size=30) | st.just(b"a\0\0"), min_size=1, max_size=4)
)
def test_any_files_come_back_and_the_traffic_hides_their_lengths(order, files):
    scheme = rp.RobustPIR(rp.Code.reed_solomon(5, 2, order), nu=1)
    store = scheme.encode(files)
    runs = [scheme.retrieve(store, f, down={2}) for f in range(1, len(files) + 1)]
    assert [run.file for run in runs] == files
    assert len({(run.upload, run.download, run.table) for run in runs}) == 1


def test_files_by_name_and_in_other_byte_types(scheme):
    store = scheme.encode({"a.txt": bytearray(b"one"), "b.txt": memoryview(b"two")})
    assert scheme.retrieve(store, "b.txt").file == b"two"
    assert scheme.retrieve(store, np.int64(1), down=[np.int64(2)]).file == b"one"


def test_the_record_is_real_traffic_and_cannot_be_changed(scheme, store):
    run = scheme.retrieve(store, 2, down={1: 1, 3: 2})
    assert np.array_equal(run.queries[4] @ store.shards[4], run.responses[4])
    assert [(len(run.queries[j]), len(run.responses[j])) for j in (1, 3)] == [(2, 0), (3, 2)]
    assert isinstance(run.responses[1], galois.FieldArray)
    with pytest.raises(ValueError, match="read-only"):
        run.queries[4][0, 0] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        run.file = b""
    assert pickle.loads(pickle.dumps(run)).queries == run.queries


def test_a_seed_repeats_the_pads_and_no_seed_does_not(scheme, store):
    def queries(seed):
        return scheme.retrieve(store, 1, down={1}, seed=seed).queries

    assert queries(7) == queries(7) != queries(8)
    assert queries(None) != queries(None)


@given(st.data())
def test_failures_in_any_layer_return_the_right_bytes_with_fresh_pads(data):
    n = data.draw(st.integers(4, 9))
    k, t = data.draw(st.integers(1, n - 3)), data.draw(st.integers(1, 2))
    alpha = data.draw(st.none() | st.integers(1, 5))
    scheme = rp.RobustPIR(rp.Code.reed_solomon(n, k, 11), nu=1, t=t, alpha=alpha)
    down = data.draw(st.dictionaries(st.integers(1, n), st.integers(1, 4), max_size=n - k - t))
    run = scheme.retrieve(scheme.encode([b"north", b"south"]), 2, down=down)
    assert run.file == b"south"
    assert run.private
    assert len({cell[0].symbol for _, cell in run.table.cells()}) == run.table.d


def test_late_repeated_and_malformed_answers_do_no_harm(scheme, store):
    client = rp.Client(scheme, store.catalogue, 3)
    first = client.next_request()
    answers = {node: store.answer(node, rows) for node, rows in first.queries.items()}
    assert all(client.receive(node, 1, answers[node]) for node in (2, 4, 5))
    assert not client.receive(2, 1, answers[4])
    assert not any(client.receive(3, 1, junk) for junk in (None, "text", answers[3][:1], np.asarray(answers[3]) + 5))
    second = client.next_request()
    assert not client.receive(1, 1, answers[1])
    assert not client.receive(1, 2, answers[1])
    assert all(client.receive(node, 2, store.answer(node, rows)) for node, rows in second.queries.items())
    assert client.next_request() is None
    run = client.finish()
    assert (run.file, run.cpop, run.down) == (b"third", 3, {1, 3})


@pytest.mark.parametrize(("down", "why"), [({1, 2, 3}, "downloading every file"), ({1, 2, 3, 4, 5}, "any file at all")])
def test_too_few_nodes_is_explained_and_keeps_the_run(scheme, store, down, why):
    with pytest.raises(rp.RetrievalError, match=why) as caught:
        scheme.retrieve(store, 1, down=down)
    assert (caught.value.run.file, caught.value.run.down, caught.value.run.table.d) == (None, down, 2)
    assert "Could not retrieve" in caught.value.run._repr_html_()


def test_a_damaged_shard_is_an_error_not_a_wrong_file(scheme, store):
    store.shards[3][4, 0] += scheme.code.field(1)
    with pytest.raises(rp.RetrievalError, match="digest"):
        scheme.retrieve(store, 2, seed=1)


def test_a_small_alpha_stays_within_five_percent_on_a_large_code():
    scheme, rng = rp.RobustPIR(rp.Code.reed_solomon(30, 10), nu=19, alpha=20), random.Random(0)
    store = scheme.encode([b"x" * 300, b"y"])
    for i in range(20):
        run = scheme.retrieve(store, 1, down=rng.sample(range(1, 31), i))
        assert run.file == b"x" * 300
        assert 1 <= run.cpop / Fraction(30 - i, 20 - i) <= Fraction(105, 100)
    assert rp.bounds.alpha(30, 10, nu=19) == 23_279_256


@pytest.mark.parametrize(("n", "k", "t"), [(6, 2, 1), (7, 4, 1), (7, 2, 2)])
def test_the_worst_cost_and_smallest_alpha_agree_with_trying_every_pattern(n, k, t):
    code, nu, overheads = rp.Code.reed_solomon(n, k), n - k - t, {}
    for alpha in range(1, 7):
        rows = rp.sweep(rp.RobustPIR(code, nu, t, alpha))
        worst = [max(row.cpop for row in rows if len(row.down) == i) for i in range(nu + 1)]
        assert worst == [rp.bounds.worst_cpop(n, k, alpha, i, t) for i in range(nu + 1)]
        overheads[alpha] = max(cost / Fraction(n - i, n - i - k - t + 1) - 1 for i, cost in enumerate(worst))
    for tolerated in (0, 0.1, 0.3):
        assert rp.bounds.smallest_alpha(n, k, nu, tolerated, t) == min(
            a for a in overheads if overheads[a] <= tolerated
        )


def test_collusion_works_on_the_papers_own_generator(scheme):
    careful = rp.RobustPIR(scheme.code, nu=1, t=2)
    run = careful.retrieve(careful.encode([b"a", b"b"]), 2, down={2})
    assert (run.file, run.cpop) == (b"b", 4)
    assert rp.audit(run.table.to_text(), scheme.code, down={2}, coalitions=combinations(range(1, 6), 2)).passed


def test_names_stay_text_in_html(scheme):
    store = scheme.encode({"<img src=x>": b"a"})
    for html in (store._repr_html_(), scheme.retrieve(store, 1)._repr_html_()):
        assert "<img" not in html
        assert "&lt;img" in html


def test_everything_displays_as_text_and_html(scheme, store):
    run = scheme.retrieve(store, 1, down={1})
    for shown, text in [
        (scheme.code, "GF(5)"),
        (scheme, "α = 3"),
        (store, "3 files"),
        (run, "cPoP = 2"),
        (run.table, "node 5"),
    ]:
        assert text in repr(shown)
        assert text in shown._repr_html_()


BIG = rp.Code.reed_solomon(30, 10)
NOT_REED_SOLOMON = rp.Code([[1, 0, 0, 1, 1, 1], [0, 1, 0, 1, 2, 3], [0, 0, 1, 1, 3, 2]], field=4)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda s, st: rp.RobustPIR(s.code, nu=3), r"nu=3 is too large for a \(5,2\) code.*at most 2"),
        (lambda s, st: rp.RobustPIR(s.code, nu=-1), "at least 0"),
        (lambda s, st: rp.RobustPIR(s.code, nu=1.0), "whole number"),
        (lambda s, st: rp.RobustPIR(s.code, nu=0, t=4), "lower k or t"),
        (lambda s, st: rp.RobustPIR(s.code.generator, nu=1), "must be of type Code"),
        (lambda s, st: rp.RobustPIR(NOT_REED_SOLOMON, nu=0, t=2), "needs a Reed–Solomon code"),
        (lambda s, st: rp.RobustPIR(BIG, nu=19), r"23,279,256.*alpha=\d+.*smallest_alpha"),
        (lambda s, st: s.encode([]), "no files"),
        (lambda s, st: s.encode(b"one"), "must be a list"),
        (lambda s, st: s.encode(["text"]), r"must be bytes.*encode\(\)"),
        (lambda s, st: s.encode(np.full((2, 2, 3), 5)), r"outside GF\(5\)"),
        (lambda s, st: s.encode(np.zeros((2, 3, 2), int)), "k×α = 2×3"),
        (lambda s, st: s.encode([bytes(10**6)] + [b""] * 10**4), "STORE_BYTES"),
        (lambda s, st: s.retrieve(st, 0), "no file 0: numbers count from 1"),
        (lambda s, st: s.retrieve(st, 4), "1 to 3"),
        (lambda s, st: s.retrieve(st, "nope"), "no file is named 'nope'"),
        (lambda s, st: s.retrieve(st, True), "by its number"),
        (lambda s, st: s.retrieve(st, 1, down={0}), "no node 0: numbers count from 1"),
        (lambda s, st: s.retrieve(st, 1, down=1), r"such as \{1\}"),
        (lambda s, st: s.retrieve(st, 1, down={1: 0}), "layers count from 1"),
        (lambda s, st: s.retrieve([b"a"], 1), "scheme.encode"),
        (lambda s, st: rp.example(1).retrieve(st, 1), "encode the files again"),
        (lambda s, st: rp.RobustPIR(rp.Code.reed_solomon(5, 2, 5), 2).retrieve(st, 1), "another generator"),
        (lambda s, st: s.formula({1}), "whole number"),
        (lambda s, st: rp.stragglers(s, rp.Latency(), 0.1), "list of seconds"),
        (lambda s, st: rp.audit(s, t=2).leak.replay(st), "scheme.retrieve"),
        (lambda s, st: st.shards[0], "no node 0"),
        (lambda s, st: st.answer(1, [1, 2]), "d×mα"),
        (lambda s, st: s.retrieve(st, 1).table[1, 0], "no subquery 0"),
    ],
)
def test_mistakes_get_the_rule_the_value_and_the_remedy(scheme, store, mistake, message):
    with pytest.raises((ValueError, TypeError), match=message):
        mistake(scheme, store)
