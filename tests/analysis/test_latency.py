import math

import pytest

import robustpir as rp

TRIALS = 4000


def harmonic(n):
    return sum(1 / i for i in range(1, n + 1))


def agrees(samples, expected):
    return abs(samples.mean() - expected) < 4 * samples.std() / math.sqrt(len(samples))


def test_waiting_for_all_takes_the_maximum_of_n_exponentials(scheme):
    assert agrees(rp.simulate(scheme, rp.Latency(mean=1), trials=TRIALS).seconds, harmonic(5))


def test_fixed_redundancy_takes_an_order_statistic():
    fixed = rp.FixedRedundancyPIR(rp.Code.reed_solomon(6, 2), nu=2)
    assert agrees(rp.simulate(fixed, rp.Latency(mean=1), trials=TRIALS).seconds, harmonic(6) - harmonic(2))


def test_cutting_agrees_with_the_closed_form_for_two_speeds():
    # Example 1 ends after one fast layer, or after one cut and then three fast answers. Anything else fails.
    slow = 0.2
    simulation = rp.simulate(rp.example(1), rp.Latency(mean=0, base=1, straggle=slow), deadline=2, trials=TRIALS)
    at_once, after_a_cut = (1 - slow) ** 4, 4 * slow * (1 - slow) ** 6
    decoded = at_once + after_a_cut
    assert set(zip(simulation.seconds, simulation.cpop, strict=True)) == {(1, 2), (3, 3)}
    assert agrees(simulation.seconds, (at_once + 3 * after_a_cut) / decoded)
    assert simulation.outcome.failure_rate == pytest.approx(1 - decoded, abs=4 * 0.5 / math.sqrt(TRIALS))


def test_the_best_deadline_cuts_the_one_slow_node_soonest():
    latency = dict.fromkeys(range(1, 5), rp.Latency(mean=0, base=1)) | {5: rp.Latency(mean=0, base=9)}
    study = rp.stragglers(rp.RobustPIR(rp.Code.reed_solomon(5, 2), nu=2), latency, [0.5, 1.5, 4, 20], trials=3)
    assert [row.mean_seconds for row in study if not row.failure_rate] == [9, 2.5, 5, 9, 1]
    assert study.best_deadline() == 1.5


def test_a_seed_repeats_a_simulation(scheme):
    first, again, other = (list(rp.simulate(scheme, rp.Latency(), 0.03, trials=20, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other
