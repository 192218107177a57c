"""The audit is held to all that nodes really receive from a `Client`, over every value of its secret draws."""

import math
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import robustpir as rp
from robustpir import options
from robustpir.analysis import rehearsal
from robustpir.core import Query
from robustpir.field import Randomness
from robustpir.options.extended_query import ExtendedQuery, Ticket

TWO, THREE = rp.Code.replication(2, field=2), rp.Code.replication(3, field=2)
FILES = [b"one", b"two"]
SEEDS = range(90)


def received(scheme, store, wanted, down):
    """Every field of every request, for each node. Of a ticket, only that it is there: its number is always fresh."""
    client, seen = rp.Client(scheme, store.catalogue, wanted), dict.fromkeys(store.shards, ())
    while request := client.next_request():
        for node, query in request.queries.items():
            fields = ()
            if isinstance(query, Query):
                fields = getattr(query.matrix, "stripes", None), query.masks, query.read, query.ticket is None
            seen[node] += ((np.asarray(query).shape, np.asarray(query).tobytes(), fields),)
            if request.layer < down.get(node, math.inf):
                assert client.receive(node, request.layer, store.answer(node, query))
    return seen


def every_outcome(experiment, monkeypatch):
    """Each result with its chance, as the client's draws go through all their values."""
    digits, bounds = [], []

    def below(self, bound, shape):
        if self._label or not math.prod(shape):  # the nodes' shared rows are not the client's
            return np.zeros(shape, np.uint8)
        start = len(bounds)
        bounds.extend([bound] * math.prod(shape))
        digits.extend([0] * (len(bounds) - len(digits)))
        return np.array(digits[start : len(bounds)], np.uint8).reshape(shape)

    with monkeypatch.context() as patch:
        patch.setattr(Randomness, "below", below)
        while True:
            bounds.clear()
            result = experiment()
            yield Fraction(1, math.prod(bounds)), result
            while digits and digits[-1] == bounds[len(digits) - 1] - 1:
                digits.pop()
            if not digits:
                return
            digits[-1] += 1


def real_bits(scheme, down, coalitions, monkeypatch):
    store, chances = scheme.encode(FILES), {nodes: {1: Counter(), 2: Counter()} for nodes in coalitions}
    for wanted in (1, 2):
        for chance, seen in every_outcome(lambda f=wanted: received(scheme, store, f, down), monkeypatch):
            for nodes in coalitions:
                chances[nodes][wanted][tuple(seen[node] for node in nodes)] += chance
    return {
        nodes: sum(p / 2 * math.log2(2 * p / (by[1][v] + by[2][v])) for f in by for v, p in by[f].items())
        for nodes, by in chances.items()
    }


def random_scheme(rng):
    """Small enough to list. The tables for the two files differ in few cells, so that small differences matter."""
    kind = rng.choice(["pads", "narrow", "draws", "draws", "draws", "draws"])
    keys, widths = {}, rng.choice([[1, 1], [1, 1, 1], [2, 1]])
    if rng.random() < 0.25:
        keys["read"], widths = [1, 2], [sum(widths)]
    terms = ["u", "u", "u+e1", "v", "v+e1", "e1", None, None]
    if kind == "narrow":
        terms, keys["narrow"], keys["alpha"] = ["u", "u+e1", "u+e2", "v+e2", "v", None], True, 2
    if kind == "draws":
        terms, keys["files"] = ["u", "u", "u", "u+a1", "a1", None, None], "ab"
        if "read" not in keys and widths[0] == 2 and rng.random() < 0.5:
            keys["order"] = "shuffled"

    def cell():
        term = rng.choice(terms)
        return f"{term}+s1" if term and rng.random() < 0.12 else term

    rows = [[cell() for _ in range(sum(widths))] for _ in range(3)]
    rows[0][:2] = ["u", cell() or "u"]

    def table(changes):
        changed = [list(row) for row in rows]
        for _ in range(changes):
            changed[rng.randint(1, 2)][rng.randrange(sum(widths))] = cell()
        return rp.QueryTable(changed, widths)

    tables = [rp.Draw(table(2), "1/2", wanted) for wanted in "aabb"] if kind == "draws" else table(0)
    down = {node: rng.randint(1, 2) for node in rng.sample([1, 2, 3], rng.randint(0, 2))}
    return rp.TableScheme(tables, THREE, shared="s", **keys), down


def agrees(seed, monkeypatch):
    scheme, down = random_scheme(random.Random(seed))
    coalitions = [(1,), (2,), (3,), (2, 3)]
    for nodes, bits in real_bits(scheme, down, coalitions, monkeypatch).items():
        report = rp.audit(scheme, down=down, coalitions=[nodes])
        if report.private is not (bits == 0) or report.bits != pytest.approx(bits):
            return False
    return True


@pytest.mark.parametrize("seed", SEEDS)
def test_the_audit_finds_exactly_the_bits_that_real_requests_give_away(seed, monkeypatch):
    assert agrees(seed, monkeypatch)


def test_that_test_notices_a_ticket_which_depends_on_other_nodes_cells(monkeypatch):
    right = options.with_headers

    def tickets_for_all(queries, outgoing, sender):
        queries = right(queries, outgoing, sender)
        return queries and {j: ExtendedQuery(q.matrix, q.masks, q.read, Ticket(1)) for j, q in queries.items()}

    monkeypatch.setattr(options, "with_headers", tickets_for_all)
    assert not all(agrees(seed, monkeypatch) for seed in SEEDS)


def test_that_test_notices_an_audit_which_counts_requests_that_are_never_sent(monkeypatch):
    right = rehearsal.Rehearsal

    def with_cut_nodes(*fields):
        found = right(*fields)
        asked = [[j for j, row in enumerate(o.table.rows(o.subqueries), 1) if any(row)] for o in found.outgoing]
        layers = [o if o.reads else replace(o, nodes=nodes) for o, nodes in zip(found.outgoing, asked, strict=True)]
        return found._replace(outgoing=layers)

    monkeypatch.setattr(rehearsal, "Rehearsal", with_cut_nodes)
    assert not all(agrees(seed, monkeypatch) for seed in SEEDS)


def test_a_node_learns_nothing_from_the_shared_rows_of_another(monkeypatch):
    """Node 1 has a shared row half of the time for either file. Node 2 has one with it for a, and without it for b."""
    cases = [("", "", "a"), ("+s1", "+s1", "a"), ("+s1", "", "b"), ("", "+s1", "b")]
    draws = [rp.Draw(f"node 1 | u | v{x} \n node 2 | u+{f}1 | v{y}", "1/2", f) for x, y, f in cases]
    scheme = rp.TableScheme(draws, TWO, files="ab", shared="s")
    assert rp.audit(scheme).private
    assert real_bits(scheme, {}, [(1,), (2,)], monkeypatch) == {(1,): 0, (2,): 0}


def test_a_cut_node_can_count_its_requests(monkeypatch):
    """Node 3 has two cells for either file. If it stops in Layer 2, it gets both for a, and only one for b."""
    rows = {"a": ["u", "v", None], "b": [None, "v", "w"]}
    tables = {f: rp.QueryTable([["u", "v", "w"], [f"u+{f}1", "v", "w"], row], [1, 1, 1]) for f, row in rows.items()}
    scheme = rp.TableScheme([rp.Draw(table, wanted=f) for f, table in tables.items()], THREE, files="ab", nu=1)
    report = rp.audit(scheme, down={3: 2})
    assert rp.audit(scheme).passed
    assert (report.private, report.bits, real_bits(scheme, {3: 2}, [(3,)], monkeypatch)) == (False, 1, {(3,): 1})
    assert [report.leak.replay(scheme.retrieve(scheme.encode(FILES), f, {3: 2})) for f in (1, 2)] == [1, 2]
    assert not rp.sweep(scheme, late=True).proved


@pytest.mark.parametrize("copies", [1, 30])
def test_a_cell_that_is_never_sent_neither_leaks_nor_costs(copies):
    first = [[f"u{s}", f"u{s}+e1", f"u{s}"] for s in range(1, copies + 1)]
    table = rp.QueryTable(zip(*first, [None, None, "e1"], strict=True), [copies, 1])
    scheme = rp.TableScheme(table, THREE)
    run, report = scheme.retrieve(scheme.encode(FILES), 1, down={3}), rp.audit(scheme, down={3})
    assert (report.private, report.upload, run.private, run.upload) == (True, 3 * copies, True, 2 * 3 * copies)
    assert rp.audit(scheme, down={3: 2}).private is False


@pytest.mark.parametrize(
    ("table", "keys", "t"),
    [
        ("u+e1 | e1 \n u | v", {}, 1),
        ("u+a1 | a1 \n u | v", {"files": "abc"}, 1),
        ("u+e1 | u | w \n u | v | -", {"hide": "permute"}, 1),
        ("u | v \n u+e1 | v+e2", {}, 2),
    ],
)
def test_a_shuffle_does_not_hide_a_sum_without_pads(table, keys, t):
    scheme = rp.TableScheme(rp.QueryTable.parse(table, nodes="rows"), rp.Code.replication(2), order="shuffled", **keys)
    report, files = rp.audit(scheme, t=t), range(1, (scheme.secret.m or 2) + 1)
    assert report.private is False
    assert "has no pad" in str(report)
    store = scheme.encode([bytes([file]) for file in files])
    assert [report.leak.replay(scheme.attempt(store, file, seed=file)) for file in files] == list(files)


def test_a_sum_without_pads_is_no_leak_if_it_is_the_same_for_every_file():
    table = rp.QueryTable([["u+a1", "a1", "b1"], ["u", None, None]])
    assert rp.audit(rp.TableScheme(table, rp.Code.replication(2), files="ab", order="shuffled")).private is not False


def test_a_narrow_pad_that_covers_no_stripe_is_zero():
    scheme = rp.TableScheme(rp.QueryTable([["u+v", None], [None, "u+e1"]]), rp.Code.replication(2), narrow=True)
    report = rp.audit(scheme)
    assert (report.decodable, report.private) == (True, False)
    assert scheme.attempt(scheme.encode(FILES), 2).file == b"two"
