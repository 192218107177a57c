"""Narrow pads in a user's hands: their own transport, their own arrays, and tables that leak."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir.core import Query
from robustpir.field import field_of, kernels, matmul, product
from robustpir.options.extended_query import ExtendedQuery

CODE = rp.Code.reed_solomon(5, 2, field=7)
REPLICAS = rp.Code.replication(3, field=7)
NARROW = rp.RobustPIR(CODE, nu=2, narrow=True)
SCHEMES = [
    NARROW,
    rp.SymmetricPIR(CODE, nu=2),
    rp.SymmetricPIR(CODE, nu=2, narrow=True),
    rp.StaircasePIR(REPLICAS, nu=1),
]
FILES = [b"one", b"two"]
REUSED_PAD = "u+e1 | - \n u | - \n - | u+e2"  # private with whole pads alone
LIBRARY = [bytes(600)] * 10


def first_query(scheme, seed=1):
    store = scheme.encode(FILES)
    return store, rp.Client(scheme, store.catalogue, 1, seed=seed).next_request().queries[1]


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
def test_a_query_has_the_shape_of_its_matrix(scheme):
    _, query = first_query(scheme)
    rows = sum(cell is not None for cell in scheme.table().rows()[0])
    assert (query.shape, len(query)) == ((rows, 2 * scheme.alpha), rows)


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
def test_queries_are_compared_by_what_is_sent(scheme):
    _, query = first_query(scheme)
    assert pickle.loads(pickle.dumps(query)) == query
    assert replace(first_query(scheme, seed=2)[1], ticket=query.ticket) != query
    assert replace(query, read=99) != query
    with pytest.raises(TypeError, match="unhashable"):  # by identity, a count of views would find them all distinct
        hash(query)


def test_a_narrow_query_differs_from_one_on_other_stripes_or_with_its_zeros():
    _, query = first_query(NARROW)
    assert first_query(NARROW)[1] == query
    assert ExtendedQuery(replace(query.matrix, stripes=query.matrix.stripes[::-1])) != query
    assert Query(np.asarray(query)) != query
    assert query != Query(np.asarray(query))


@pytest.mark.parametrize("order", [7, 16])
@pytest.mark.parametrize(("kind", "narrow"), [(rp.RobustPIR, True), (rp.SymmetricPIR, False), (rp.SymmetricPIR, True)])
def test_a_query_over_another_field_is_refused(kind, narrow, order):
    _, query = first_query(kind(rp.Code.reed_solomon(5, 2), nu=2, narrow=narrow))
    store = kind(rp.Code.reed_solomon(5, 2, field=order), nu=2).encode(FILES)
    with pytest.raises(ValueError, match=rf"outside GF\({order}\)"):
        store.answer(1, query)


def test_a_shared_row_with_a_coefficient_outside_the_field_is_refused():
    store, query = first_query(SCHEMES[1])
    with pytest.raises(ValueError, match=r"9 in the shared rows' coefficients is outside GF\(7\)"):
        store.answer(1, replace(query, masks=((("z1", 9),), ())))


@pytest.mark.parametrize("stripes", [((0, 1), (0, 2)), ((1, 2), (1, 4)), ((1, 1), (1, 3)), ((1, 2), (1,))])
def test_a_damaged_narrow_query_is_refused(stripes):
    store, query = first_query(NARROW)
    with pytest.raises(ValueError, match="different stripes from 1 to 3"):
        store.answer(1, ExtendedQuery(replace(query.matrix, stripes=stripes)))


def test_a_narrow_query_may_come_back_as_lists():
    store, query = first_query(NARROW)
    carried = ExtendedQuery(replace(query.matrix, symbols=query.matrix.symbols.tolist()))
    expected = np.asarray(query, int) @ np.asarray(store.shards[1], int) % 7
    assert store.answer(1, carried).tolist() == expected.tolist()


def test_a_kernel_takes_rows_that_lie_an_odd_number_of_bytes_apart(monkeypatch):
    field, chance = field_of(257), np.random.default_rng(1)
    monkeypatch.setitem(product._kernels, field, kernels.kernel_for(field, kernels.chosen_path()))
    records = np.zeros(5, [("row", np.uint16, 100), ("tag", np.uint8)])
    records["row"], left = chance.integers(257, size=(5, 100)), chance.integers(257, size=(3, 5))
    assert matmul(field, left, records["row"]).tolist() == (left @ records["row"] % 257).tolist()


@pytest.mark.parametrize(
    ("scheme", "files"),
    [
        (rp.TableScheme(REUSED_PAD, REPLICAS, narrow=True), LIBRARY),
        (rp.TableScheme("u | v \n u+e1 | v \n e1 | v+e2", REPLICAS), LIBRARY),
        (rp.AskDirectly(CODE), LIBRARY),
        (rp.AskDirectly(CODE), [b"only"]),
        (rp.WeakPIR(rp.Code.replication(2), "3/4"), LIBRARY[:2]),
    ],
)
def test_the_bill_claims_no_saving_for_a_scheme_that_leaks(scheme, files):
    bill = rw.Cost(scheme, files=files).bill.html
    assert "This scheme is not private" in bill
    for claim in ("moves less", "private too", "narrow=True"):
        assert claim not in bill


@pytest.mark.parametrize(
    ("table", "twin"),
    [
        (REUSED_PAD, "TableScheme, whole pads</"),
        ("u | v \n u+e1 | v \n e1 | v+e2", "TableScheme, whole pads (not private)</"),
    ],
)
def test_the_other_kind_of_pad_has_a_verdict_of_its_own(table, twin):
    view = rw.Cost(rp.TableScheme(table, REPLICAS, narrow=True), files=FILES)
    view.on_metric("upload")
    view.draw()
    assert "TableScheme, narrow pads (not private)" in view.details.html
    assert twin in view.details.html


@pytest.mark.parametrize(("kind", "draws"), [(rp.CapacityPIR, True), (rp.DownloadEverything, False)])
def test_only_a_scheme_with_several_keys_is_said_to_draw(kind, draws):
    assert ("draws its queries" in rw.Cost(kind(CODE), files=FILES).bill.html) is draws


def test_the_lesson_names_the_stripe_that_one_node_alone_is_asked_for():
    lesson = json.loads((Path(__file__).parents[2] / "notebooks/07_the_price_of_privacy.ipynb").read_text("utf-8"))
    text = "".join("".join(cell["source"]) for cell in lesson["cells"])
    assert "Only node 1 is asked for $e_1$ in subquery 1" in text
    assert [node for node in range(1, 6) if "e1" in str(rp.example(2).table()[node, 1])] == [1]
