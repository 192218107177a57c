import math
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest
from pytest import approx

import robustpir as rp
from robustpir.analysis.availability import availability
from robustpir.analysis.failure_model import Risk

RS = rp.Code.reed_solomon


def binomial(n, p, sizes):
    return sum(math.comb(n, i) * p**i * (1 - p) ** (n - i) for i in sizes)


def by_brute_force(p, racks, rack_failure):
    """The chance of each pattern, from every outcome of every node's and rack's coin."""
    chances, units = Counter(), [*({j} for j in range(1, len(p) + 1)), *racks]
    for coins in product([False, True], repeat=len(units)):
        down = frozenset().union(*(unit for unit, failed in zip(units, coins, strict=True) if failed))
        chances[down] += math.prod(q if failed else 1 - q for q, failed in zip([*p, *rack_failure], coins, strict=True))
    return chances


class Fickle(rp.RobustPIR):
    """It gives up without node 1 alone, though not without more, and leaks without node 2."""

    def plan(self, so_far):
        if so_far.down == {1}:
            raise rp.RetrievalError("not today")
        layer = super().plan(so_far)
        return [*layer, {so_far.live[0]: "e1"}] if layer and 2 in so_far.down else layer


@pytest.mark.parametrize(
    "scheme",
    [
        Fickle(RS(5, 2), nu=2),
        rp.DownloadEverything(RS(5, 2)),
        rp.AnyCodePIR(rp.Code.lrc(2, 2, 1)),
        rp.FixedRedundancyPIR(RS(5, 2), nu=1),
    ],
    ids=lambda scheme: scheme.name,
)
@pytest.mark.parametrize(
    ("p", "racks", "rack_failure"),
    [
        ([0.1, 0.2, 0.3, 0.05, 0.5], [], []),
        ([0.1, 0.2, 0.3, 0.05, 0.5], [{1, 4}, {2, 5}], [0.1, 0.3]),
        ([0, 0, 0.3, 1, 0], [{1, 2}, {4, 5}], [0.2, 0.4]),
        ([0, 0.1, 0.3, 0.2, 0], [{5}, {1, 2, 3}], [1, 0]),
    ],
)
def test_against_brute_force(scheme, p, racks, rack_failure):
    success = cost = survives = 0
    for down, chance in by_brute_force(p, racks, rack_failure).items():
        report = rp.audit(scheme, down=down)
        live = [j for j in range(5) if j + 1 not in down]
        success += chance * report.passed
        cost += chance * report.passed * report.cpop
        survives += chance * (bool(live) and np.linalg.matrix_rank(scheme.code.generator[:, live]) == 2)
    risk = (p, racks, rack_failure) if racks else (p,)
    for found in (availability(scheme, *risk), availability(scheme, 0.5).at(*risk)):
        assert (found.success, found.survives) == approx((success, survives))
        assert (found.failure, found.loss) == approx((1 - success, 1 - survives))
        assert found.cpop == (approx(cost / success) if success else None)
        assert found.exact
        assert found.interval == (found.success, found.success)


def test_the_two_codes_of_16_nodes_are_exact():
    p = 0.01
    mds = availability(rp.RobustPIR(RS(16, 12), nu=3), p)
    assert (mds.success, mds.survives) == approx((binomial(16, p, range(4)), binomial(16, p, range(5))), abs=1e-14)
    assert mds.cpop == approx(sum(binomial(16, p, [i]) * (16 - i) / (4 - i) for i in range(4)) / mds.success)
    lrc = availability(rp.AnyCodePIR(rp.Code.lrc(12, 2, 2)), p)
    for found, counts in ((lrc.success, [1, 16, 120, 392]), (lrc.survives, [1, 16, 120, 560, 1568])):
        assert found == approx(sum(count * p**i * (1 - p) ** (16 - i) for i, count in enumerate(counts)), abs=1e-14)
    assert mds.exact
    assert lrc.exact


def test_other_chances_audit_nothing_again(scheme):
    calls = []
    counting = rp.CustomScheme(lambda so_far: calls.append(so_far.down) or scheme.plan(so_far), scheme.code, alpha=3)
    found = availability(counting, 0.1)
    assert max(map(len, calls)) == 3  # with four silent the data is lost
    calls.clear()
    assert found.at(1e-9).failure == approx(1e-26, rel=1e-6, abs=0)
    assert found.at(0, racks=[{1, 2, 3}], rack_failure=0.25).success == 0.75
    assert (found.at(0).success, found.at(1).success, found.at(1).cpop) == (1, 0, None)
    assert not calls


def test_what_is_not_proved_private_is_no_success(monkeypatch):
    monkeypatch.setattr(rp.limits, "ENUMERATED_TERMS", 1)
    scheme = rp.WeakPIR(rp.Code.replication(2), direct="1/2")
    assert rp.audit(scheme).private is None
    assert availability(scheme, 0.1).success == 0


def test_an_estimate_sees_failures_that_plain_sampling_never_would():
    scheme = rp.RobustPIR(RS(24, 16), nu=7, alpha=1)
    found, failure = availability(scheme, 0.001, sample=300), binomial(24, 0.001, range(8, 25))
    assert not found.exact
    assert found.failure == approx(failure, rel=1e-9, abs=0)
    assert 1 - 3e-5 < found.interval[0] < found.interval[1] <= 1  # 300 plain draws would give 1 − 0.01
    assert "95%" in repr(found)


def test_estimates_are_seeded_and_their_intervals_hold_the_truth():
    scheme = rp.AnyCodePIR(rp.Code.lrc(4, 2, 2))
    risk = [0.05, 0.3] * 4, [{1, 5}, {2, 3, 8}], 0.05
    truth = availability(scheme, *risk)
    estimates = [availability(scheme, *risk, sample=60, seed=seed) for seed in range(6)]
    assert all(not each.exact and each.interval[0] < truth.success < each.interval[1] for each in estimates)
    assert np.mean([each.success for each in estimates]) == approx(truth.success, abs=0.02)
    assert len({each.success for each in estimates}) > 1
    with ThreadPoolExecutor(2) as executor:
        assert availability(scheme, *risk, sample=60, executor=executor) == estimates[0]


def test_draws_of_one_size_follow_the_chances():
    risk = [0.1, 0.2, 0.3, 0.05, 0.5], [{1, 4}, {2, 5}], [0.1, 0.3]
    pairs = {down: chance for down, chance in by_brute_force(*risk).items() if len(down) == 2}
    model, rng = Risk(5, *risk), random.Random(0)
    drawn = Counter(model.draw(2, rng) for _ in range(4000))
    for down, chance in pairs.items():
        assert drawn[down] / 4000 == approx(chance / sum(pairs.values()), abs=0.025)


def test_a_large_code_whose_racks_alone_fail_is_exact():
    racks = [range(first, first + 5) for first in range(1, 40, 5)]
    found = availability(rp.RobustPIR(RS(40, 30), nu=5, alpha=1), 0, racks, 0.1)
    assert found.exact
    assert (found.success, found.survives) == approx((binomial(8, 0.1, range(2)), binomial(8, 0.1, range(3))))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((5,), "for 5%, write 0.05"),
        ((-0.1,), "not negative"),
        ((math.nan,), "finite"),
        (("0.1",), "must be a number"),
        (([0.1] * 4,), "give 5, not 4"),
        (({0: 0.1},), "no node 0"),
        ((0.1, [{1, 2}]), "rack_failure="),
        ((0.1, None, 0.1), "needs racks"),
        ((0.1, [{1, 2}, {2, 3}], 0.1), "node 2 is in two racks"),
        ((0.1, [1, 2], 0.1), "each rack must be a set"),
        ((0.1, [{1, 6}], 0.1), "no node 6"),
        ((0.1, [{1}, {2}], [0.1]), "give 2, not 1"),
    ],
)
def test_bad_chances_are_explained(scheme, arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        availability(scheme, *arguments)
