import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import galois
import numpy as np
import pytest

import paper
import robustpir as rp

CODE = rp.example(2).code
LAYER_1 = paper.TABLE_III_LAYER_1
PAD_SENT_AGAIN = paper.typed([*LAYER_1, "- u3 u2 u3+e1 u3"])


@pytest.mark.parametrize(
    ("columns", "down", "private", "decodable", "cpop"),
    [
        (LAYER_1, (), True, True, Fraction(5, 3)),
        (LAYER_1, {1}, True, False, Fraction(4, 3)),
        (paper.TABLE_IV, {1, 3}, True, True, 3),
        ([*LAYER_1, "- u3 u2 u3+e1 u3"], {1}, False, True, 2),
        ([*LAYER_1, "- u3+e1 u3+u2 u3 u3"], {1}, True, False, 2),
    ],
)
def test_known_verdicts(columns, down, private, decodable, cpop):
    report = rp.audit(rp.QueryTable.parse(paper.typed(columns)), CODE, down=down)
    assert (report.private, report.decodable, report.cpop) == (private, decodable, cpop)
    assert bool(report) == (private and decodable)
    assert ("cPoP" in repr(report)) == decodable


def test_a_failed_decode_names_the_short_stripe():
    report = rp.audit(paper.typed([*LAYER_1, "- u3+e1 u3+u2 u3 u3"]), CODE, down={1})
    assert report.short == {1: 1}
    assert "stripe 1 is short of 1 equation (it is known at node 2 alone)" in repr(report)


@pytest.mark.parametrize("wanted", [1, 2, 3])
def test_a_leak_has_a_witness_that_names_the_file_in_a_real_run(wanted):
    leak = rp.audit(PAD_SENT_AGAIN, CODE, down={1}).leak
    assert str(leak) == "node 3: subquery 2 − subquery 3 = e3"
    scheme, files = rp.TableScheme(PAD_SENT_AGAIN, CODE), [b"a", b"b", b"c"]
    with pytest.warns(rp.PrivacyWarning, match="node 3"):
        run = scheme.retrieve(scheme.encode(files), wanted, down={1})
    assert (run.file, run.private, leak.replay(run)) == (files[wanted - 1], False, wanted)
    assert "NOT PRIVATE" in repr(run)


def test_chosen_coalitions_and_silent_nodes_that_still_read_their_queries(scheme):
    assert rp.audit(scheme, coalitions=[{3, 4}, {5}]).private
    assert rp.audit(scheme, coalitions=[{3, 4}, {1, 5}]).leak.nodes == {1, 5}
    assert not rp.audit("e1\nu\nu+e1", rp.Code.replication(3), down={1}).private


def test_huge_numbers_of_coalitions_are_proved_and_refuted_at_once():
    scheme = rp.RobustPIR(rp.Code.reed_solomon(40, 5), nu=3, t=12, alpha=6)
    assert rp.audit(scheme, down={1, 2, 3}).passed
    assert len(rp.audit(scheme, t=13).leak.nodes) == 13


def random_case(rng):
    q, (n, k) = rng.choice([2, 3]), rng.choice([(2, 1), (3, 1), (3, 2), (4, 2)])
    generator = np.hstack([np.eye(k, dtype=int), [[rng.randrange(q) for _ in range(n - k)] for _ in range(k)]])
    alpha, d = (rng.choice([1, 2]) if k * q < 6 else 1), rng.choice([1, 2])
    cells = np.array([[[rng.randrange(q) for _ in range(2 + alpha)] for _ in range(d)] for _ in range(n)])
    if rng.random() < 0.5:  # closer to a real scheme, so that every outcome is common
        cells[:, :, :2] = np.eye(2, dtype=int)[:d]
    cells[[rng.random() < 0.1 for _ in range(n)], 0] = 0
    return q, generator, alpha, cells, {node for node in range(1, n + 1) if rng.random() < 0.15}, rng.choice([1, 1, 2])


def private_by_brute_force(q, alpha, cells, t):
    pads = np.array(list(product(range(q), repeat=2 * 2 * alpha))).reshape(-1, 2, 2 * alpha)

    def views(nodes, wanted):
        rows = np.concatenate(cells[list(nodes)])
        queries = (rows[:, :2] @ pads + rows[:, 2:] @ np.eye(alpha, 2 * alpha, alpha * wanted, dtype=int)) % q
        return Counter(map(bytes, queries))

    return all(views(nodes, 0) == views(nodes, 1) for nodes in combinations(range(len(cells)), t))


def decodable_by_brute_force(q, generator, alpha, cells, down):
    """No interference and non-zero file may give all-zero answers."""
    k = len(generator)
    unknowns = np.array(list(product(range(q), repeat=(2 + alpha) * k))).reshape(-1, 2 + alpha, k)
    answers = np.einsum("jsz,xzk,kj->xjs", cells, unknowns, generator) % q
    silent = ~answers[:, [j for j in range(len(cells)) if j + 1 not in down]].any(axis=(1, 2))
    return not unknowns[silent, 2:].any()


@pytest.mark.filterwarnings("ignore::robustpir.PrivacyWarning")
def test_random_tiny_tables_agree_with_brute_force():
    rng, outcomes = random.Random(0), Counter()
    for _ in range(600):
        q, generator, alpha, cells, down, t = random_case(rng)
        names = ["u", "v", "e1", "e2"]
        rows = [["+".join(f"{c}{z}" for c, z in zip(cell, names, strict=False) if c) for cell in row] for row in cells]
        table, code = rp.QueryTable(rows), rp.Code(generator, q)
        report = rp.audit(table, code, down, t, alpha=alpha)
        expected = (
            private_by_brute_force(q, alpha, cells, t),
            decodable_by_brute_force(q, generator, alpha, cells, down),
        )
        assert (report.private, report.decodable) == expected, table
        outcomes[expected] += 1
        if report.decodable:
            scheme = rp.TableScheme(table, code, alpha=alpha)
            run = scheme.retrieve(scheme.encode([b"no", b"yes"]), 2, down)
            assert run.file == b"yes"
            assert run.steps[-1].kind == "stripe"
            assert report.private or report.leak.replay(run) == 2
    assert len(outcomes) == 4
    assert min(outcomes.values()) >= 20


def test_damaged_plans_agree_with_a_dense_rank():
    """Planned tables take the quick paths, so these are changed in a cell or two and put to galois."""
    GF, rng, outcomes = galois.GF(7), random.Random(1), set()
    for _ in range(120):
        scheme = rp.RobustPIR(rp.Code.reed_solomon(6, 2, GF), nu=2, t=rng.choice([1, 1, 2]), alpha=2)
        down = set(rng.sample(range(1, 7), rng.randint(0, 2)))
        planned = scheme.table(down)
        rows = [list(row) for row in planned.rows()]
        for _ in range(rng.randint(0, 2)):
            rng.choice(rows)[rng.randrange(planned.d)] = rng.choice([*planned.distinct, None])
        table = rp.QueryTable(rows)
        symbols = sorted(planned.symbols, key=lambda symbol: symbol.is_wanted)
        vectors = {at: GF([dict(map(reversed, cell)).get(s, 0) for s in symbols]) for at, cell in table.cells()}
        system = GF([np.kron(v, scheme.code.generator[:, j - 1]) for (j, _), v in vectors.items() if j not in down])
        seen = [
            GF([v for (j, _), v in vectors.items() if j in nodes])
            for nodes in combinations(range(1, 7), scheme.t)
            if any(j in nodes for j, _ in vectors)
        ]
        rank = np.linalg.matrix_rank
        expected = all(rank(m) == rank(m[:, :-2]) for m in seen), rank(system) - rank(system[:, :-4]) == 4
        report = rp.audit(table, scheme.code, down, scheme.t, alpha=2)
        assert (report.private, report.decodable) == expected, table
        outcomes.add(expected)
    assert len(outcomes) == 4


def test_signs_and_repeats_are_summed_in_the_field():
    assert rp.audit("u\nu+e1+e1", rp.Code.replication(2, 5)).passed
    assert not rp.audit("u\nu+e1+e1", rp.Code.replication(2, 256)).decodable
    assert rp.audit("u\nu+2e1", rp.Code.replication(2, 256)).passed
    assert not rp.audit("u\nu-u+e1", rp.Code.replication(2, 9)).private


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("u\nu+e1", CODE), "2 rows but the code has 5 nodes"),
        (("u\nu\nu\nu\nu+7e1", CODE), r"row 5, column 1: the coefficient 7.*outside GF\(5\)"),
        (("u\nu\nu\nu\nu+e999999999", CODE), "limit"),
        (("u\nu+e1",), "audited on a code"),
        ((rp.example(2), {1}), "its own code"),
        ((rp.example(2), None, None, 6), "at most n = 5"),
    ],
)
def test_a_table_that_does_not_fit_is_explained(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        rp.audit(*arguments)


@pytest.mark.parametrize("order", [5, 256])
def test_stripes_linked_in_any_way_come_back_in_order(order):
    rng, decoded = random.Random(order), 0
    for _ in range(60):
        sums = ["+".join(f"e{s}" for s in rng.sample(range(1, 6), rng.choice([1, 1, 2]))) for _ in range(7)]
        table = rp.QueryTable([[f"u{i}" for i in range(7)], [f"u{i}+{stripes}" for i, stripes in enumerate(sums)]])
        scheme = rp.TableScheme(table, rp.Code.replication(2, order), alpha=5)
        if rp.audit(scheme):
            assert scheme.retrieve(scheme.encode([b"other", b"0123456789"]), 2).file == b"0123456789"
            decoded += 1
    assert decoded > 15


def test_a_claim_to_withstand_liars_is_audited_and_can_be_run():
    class Boastful(rp.RobustPIR):
        liars = 1

    assert not rp.audit(Boastful(CODE, nu=2)).decodable
    assert rp.sweep(Boastful(CODE, nu=2)).failures
    voting = rp.TableScheme("u\nu\nu\nu+e1\nu+e1\nu+e1", rp.Code.replication(6, 5), liars=1)
    assert "and 1 lying" in repr(rp.audit(voting))
    run = voting.retrieve(voting.encode([b"a", b"b"]), 2, lying={4})
    assert (run.file, run.liars) == (b"b", {4})


def test_no_proof_by_rank_is_given_where_it_does_not_apply():
    keyed = rp.CapacityPIR(CODE)
    with pytest.raises(ValueError, match="proves nothing"):
        rp.audit(keyed.retrieve(keyed.encode([b"a", b"b", b"c"]), 1, seed=1).table, CODE)
    assert rp.audit(keyed.with_key((0,))).private is False  # the audit starts from the client's own secret
    with pytest.raises(ValueError, match="34 layers"):
        rp.audit(rp.QueryTable([["u"] * 39 + ["e1"], ["u"] * 40], [1] * 40), rp.Code.replication(2))


def test_coefficients_of_cells():
    assert str(sum([np.int64(2) * rp.pad(1), CODE.field(3) * rp.stripe(1)])) == "2u1+3e1"
    with pytest.raises(TypeError, match="whole number"):
        2.7 * rp.pad(1)


@pytest.mark.parametrize("scheme", [rp.example(2), rp.AnyCodePIR(rp.Code.hamming(3))], ids=repr)
@pytest.mark.parametrize("down", [{1, 2, 3}, {1: 1, 2: 1, 3: 2}, {1, 2, 3, 4, 5}])
def test_a_verdict_names_the_silent_nodes_once(scheme, down):
    report = rp.audit(scheme, down=down)
    assert not report.decodable
    assert report.verdicts()[1][1].count("with nodes 1, 2") == 1


@pytest.mark.parametrize("use", [rp.AnyCodePIR, rp.gallery, rp.AskDirectly, lambda code: rp.audit("u", code)])
def test_a_name_in_place_of_a_code_is_shown_the_way(use):
    with pytest.raises(TypeError, match=r'rp.Code.named\("lrc\(6,2,2\)"\)'):
        use("LRC(6, 2, 2)")
