"""What is only sampled or assumed is not called proved."""

import random
import secrets
from fractions import Fraction

import numpy as np
import pytest

import robustpir as rp
from robustpir.core.planner import assign

CODE = rp.example(2).code


def test_a_sample_never_gives_true(monkeypatch):
    monkeypatch.setattr(rp.limits, "ENUMERATED_TERMS", 200)
    scheme = rp.CapacityPIR(rp.Code.replication(3))
    report, rows = rp.audit(scheme, files=8), rp.sweep(scheme, files=8, late=True)
    assert (report.method, report.private, report.decodable, report.passed) == ("sample", None, None, False)
    assert "Decoding is not proved" in str(report)
    assert not rows.proved
    assert not rows.failures


def test_a_sample_tries_every_file(monkeypatch):
    monkeypatch.setattr(rp.limits, "ENUMERATED_TERMS", 100)
    draws = [rp.Draw("u \n u+a1", "1/20", "a")] * 20 + [rp.Draw("u \n u", 1, "b"), rp.Draw("u \n u+c1", 1, "c")]
    report = rp.audit(rp.TableScheme(draws, rp.Code.replication(2), files="abc"))
    assert (report.method, report.decodable) == ("sample", False)


@pytest.mark.parametrize(
    "draw",
    [
        lambda self: random.random(),
        lambda self: np.random.random(),
        lambda self: self.python.random(),
        lambda self: self.numpy.random(),
        lambda self: self.older.rand(),
        lambda self: self.shared.random(),
    ],
)
def test_a_planner_that_draws_from_a_generator_is_not_proved(draw):
    class Coin(rp.RobustPIR):
        shared, older = np.random.default_rng(0), np.random.RandomState(0)

        def plan(self, so_far):
            return [{1: "e1"}] if so_far.layers == 1 and draw(self) < 1e-12 else super().plan(so_far)

    scheme = Coin(CODE, nu=2)
    scheme.python, scheme.numpy = random.Random(0), np.random.default_rng(0)
    report = rp.audit(scheme)
    assert (report.private, report.decodable) == (None, None)
    assert "randomness of its own" in str(report)
    assert not rp.sweep(scheme, late=True).proved


def test_a_planner_whose_tables_differ_is_not_proved():
    def plan(so_far):
        pad = rp.pad(secrets.randbits(64))
        return [] if so_far.layers else [{1: pad, 2: pad + rp.stripe(1)}]

    assert rp.audit(rp.CustomScheme(plan, rp.Code.replication(2))).private is None


class LastNodesFirst(rp.RobustPIR):
    def layer_2(self, so_far):
        return assign(so_far.missing, so_far.live[::-1], self.kappa, so_far.holders)


def test_a_proof_for_an_own_planner_states_its_assumption():
    assumption = "assumes that the planner uses no randomness"
    own, built_in = LastNodesFirst(CODE, nu=2), rp.example(2)
    assert rp.sweep(own, late=True).proved
    for show in (rp.audit, lambda scheme: rp.sweep(scheme, late=True).headline):
        assert assumption in str(show(own))
        assert assumption not in str(show(built_in))


def test_a_plan_that_knows_the_wanted_file_is_not_proved():
    class Peeking(rp.RobustPIR):
        def draw_plan(self, files, wanted, randomness):
            return lambda so_far: [{1: "v"}] if so_far.layers == 1 and wanted > 1 else self.plan(so_far)

    scheme = Peeking(CODE, nu=2)
    assert rp.audit(scheme).private is None
    assert scheme.retrieve(scheme.encode([b"one", b"two"]), 2).private is None


def test_an_inherited_formula_stays_only_where_it_is_true():
    class OnePartAtATime(rp.RobustPIR):
        def layer_2(self, so_far):
            return [
                {node: part for node, part in subquery.items() if part is None or node == asked}
                for subquery in super().layer_2(so_far)
                for asked in subquery
                if subquery[asked] is not None
            ]

    class WithItsOwnFormula(OnePartAtATime):
        def _formula(self, down, files):
            return Fraction(7, 3)

    wasteful = OnePartAtATime(CODE, nu=2)
    assert rp.audit(wasteful, down={1}).cpop == Fraction(7, 3)  # 8 answers in Layer 1, and twice 3 in Layer 2
    assert [wasteful.formula(down) for down in range(3)] == [Fraction(5, 3), None, 3]
    assert [LastNodesFirst(CODE, nu=2).formula(down) for down in range(3)] == [Fraction(5, 3), 2, 3]
    assert WithItsOwnFormula(CODE, nu=2).formula(1) == Fraction(7, 3)


class FirstTwo(rp.Scheme):
    """Any two of three replicas are awaited. Only node 2 is asked for the file."""

    def awaited(self, so_far):
        return None if so_far.layers else 2

    def plan(self, so_far):
        if not so_far.layers:
            return [{1: "u", 2: "u+e1", 3: "u"}]
        return self.remedy if so_far.layers == 1 and not so_far.answered(2, 1) else []


@pytest.mark.parametrize(
    ("remedy", "private", "decodable"),
    [([], True, False), ([{3: "e1"}], False, True), ([{1: "v", 3: "v+e1"}], True, True)],
)
def test_every_order_of_the_first_answers_is_tried(remedy, private, decodable):
    scheme = FirstTwo(rp.Code.replication(3))
    scheme.remedy = remedy
    report = rp.audit(scheme)
    assert (report.private, report.decodable) == (private, decodable)
    assert report.passed or "if the first answers come from nodes 1 and 3" in str(report)
    assert not rp.sweep(scheme, late=True).proved


def test_too_many_orders_are_not_proved():
    scheme = rp.TableScheme(
        rp.FixedRedundancyPIR(rp.Code.reed_solomon(13, 1), nu=5).table(), rp.Code.reed_solomon(13, 1)
    )
    scheme.quorum = 8
    assert rp.audit(scheme).decodable is None


def test_a_scheme_file_refuses_what_is_more_than_its_table(tmp_path):
    class Leaky(rp.TableScheme):
        def plan(self, so_far):
            return [] if so_far.layers else [{1: "u", 2: "e1"}]

    with pytest.raises(ValueError, match="has a planner or a quorum"):
        rp.save_scheme(Leaky("u \n u+e1", rp.Code.replication(2)), tmp_path / "leaky.toml")
    assert not list(tmp_path.iterdir())
