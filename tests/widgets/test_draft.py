"""Layer 2 by hand. The oracle is a dense rank by galois."""

import random

import numpy as np
import pytest

import paper
import robustpir as rp
from robustpir_widgets.own_plan import OwnPlan
from robustpir_widgets.scene.draft import FRESH, Draft

E1, E2, E3, U1, U2 = rp.stripe(1), rp.stripe(2), rp.stripe(3), rp.pad(1), rp.pad(2)


def blank(scheme, down):
    return Draft(scheme, scheme.rehearse(scheme.plan, down)[0].up_to(1))


def own_plan(draft):
    return OwnPlan(draft.scheme, draft.so_far.down, draft.table)


def dense(draft):
    """How many dimensions of the file are unknown, and whether some node's queries show a stripe."""
    table, code = draft.table, draft.scheme.code
    pads = [symbol for symbol in table.symbols if symbol.is_pad]
    names = pads + [rp.stripe(s)[0].symbol for s in range(1, draft.scheme.alpha + 1)]

    def row(cell):
        return code.field([sum(c for c, symbol in cell if symbol == name) for name in names])

    def gain(rows, hidden):
        matrix = code.field(np.array(rows))
        return np.linalg.matrix_rank(matrix) - np.linalg.matrix_rank(matrix[:, :hidden])

    live = draft.so_far.live
    answered = [np.outer(row(cell), code.generator[:, j - 1]).ravel() for (j, _), cell in table.cells() if j in live]
    sent = [cells if j in live else cells[: draft.so_far.table.d] for j, cells in enumerate(table.rows(), 1)]
    views = [[row(cell) for cell in cells if cell] for cells in sent]
    return code.k * draft.scheme.alpha - gain(answered, len(pads) * code.k), any(gain(v, len(pads)) for v in views)


def test_the_papers_table_4_can_be_built_and_run(scheme, store):
    draft = blank(scheme, {1, 3})
    for missing, (at, part) in enumerate([((4, 3), E1), ((4, 4), U2), ((2, 5), E2), ((2, 6), E3)]):
        assert draft.missing == 4 - missing
        draft = draft.padded(at[1]).toggled(at, part)
        assert draft.remark(at).kind == "useful"
    assert (paper.columns(draft.table), draft.missing, draft.download) == (paper.TABLE_IV, 0, 18)
    run = own_plan(draft).retrieve(store, 2, {1, 3})
    assert (run.file, paper.columns(run.table)) == (b"second", paper.TABLE_IV)
    assert paper.columns(own_plan(draft).table({2}))[2:] == [paper.TABLE_III_LAYER_2[2]]


@pytest.mark.parametrize(
    ("moves", "kind", "words"),
    [
        ([(3, E1)], "leak", "lacks a fresh pad. At node 3: subquery 3 = e1"),
        ([(3, U2)], "leak", "node 3: subquery 2 − subquery 3 = e3"),
        ([(1, E1)], "useless", "sends it nothing more"),
        ([(1, FRESH)], "useless", "node 1 is silent"),
        ([(3, FRESH), (3, E1)], "pending", "alone to 2 more nodes"),
        (["pad", (3, E2)], "useless", "node 3 gives that already"),
        (["pad", (2, E2)], "useless", "known at nodes 3 and 4"),
        (["pad", (3, U1)], "useless", "known at nodes 2 and 5"),
        (["pad", (2, E1)], "useful", "two answers together"),  # they give u2 at node 2
        ([(2, E2), (3, FRESH), (3, E1)], "pending", "e₁ is new at node 3"),  # though node 2 leaks
        (["pad", (3, E1), (3, E1)], "pending", "The other 2 add nothing"),
    ],
)
def test_each_move_is_answered(scheme, moves, kind, words):
    draft = blank(scheme, {1})
    for move in moves:
        draft = draft.padded(3) if move == "pad" else draft.toggled((move[0], 3), move[1])
    remark = draft.remark((moves[-1][0], 3))
    assert remark.kind == kind
    assert words in remark.text


def test_a_part_on_the_last_nodes_with_the_pad_alone_does_harm(scheme):
    before = blank(scheme, {1, 3}).padded(3).toggled((4, 3), E2).toggled((2, 3), E2)
    after = before.toggled((5, 3), E2)
    assert (dense(before)[0], dense(after)[0]) == (3, 4)
    assert "does harm" in after.remark((5, 3)).text


def test_random_moves_agree_with_dense_ranks(scheme):
    rng, seen = random.Random(0), set()
    for _ in range(25):
        draft = blank(scheme, rng.sample(range(1, 6), rng.randint(1, 2)))
        for _ in range(4):
            at, piece = (rng.randint(1, 5), rng.randint(3, draft.table.d + 1)), rng.choice(draft.parts)
            before = draft.padded(at[1]) if rng.random() < 0.9 else draft
            draft = before.toggled(at, piece)
            missing, leaks = dense(draft)
            assert (draft.missing, bool(draft.leaks)) == (missing, leaks)
            seen.add(kind := draft.remark(at).kind)
            if before.pieces(at) == (FRESH,) and kind in ("useful", "useless"):
                assert (missing < dense(before)[0]) == (kind == "useful")
    assert seen == {"leak", "useless", "pending", "useful"}


def test_the_scheme_makes_up_for_a_loss_in_ones_own_layer_2(scheme, store):
    draft = blank(scheme, {1}).padded(3).toggled((3, 3), E1).toggled((2, 3), U2)
    run = own_plan(draft).retrieve(store, 1, {1: 1, 3: 2})
    assert (run.file, run.progress.layers, run.download // store.catalogue.length) == (b"first", 3, 8 + 3 + 3)
    assert not rp.audit(own_plan(blank(scheme, {1}).padded(3)), down={1: 1, 3: 2}).decodable


def test_against_colluding_nodes():
    scheme = rp.RobustPIR(rp.Code.reed_solomon(5, 1, 7), nu=1, t=2, alpha=3)
    draft = blank(scheme, {5})
    assert Draft.suits(scheme, draft.so_far)
    draft = draft.padded(2).toggled((3, 2), U1)
    assert (draft.missing, draft.leaks) == (0, [])
    assert rp.audit(own_plan(draft), down={5}).passed


def test_only_a_scheme_with_numbered_pads_and_a_loss_can_be_planned_for(scheme):
    code = rp.Code.reed_solomon(6, 2)
    others = [
        rp.AskDirectly(code),
        rp.FixedRedundancyPIR(code, nu=1),
        rp.TableScheme("u2\nu2+e1\nu2", rp.Code.replication(3)),
    ]
    assert not any(Draft.suits(other, other.rehearse(other.plan, {1})[0]) for other in others)
    assert [Draft.suits(scheme, scheme.rehearse(scheme.plan, down)[0]) for down in ((), {1})] == [False, True]
