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


def two_replicas_that_are_late(chance):
    """A deadline of 2 fails when either node is late, which happens with the given chance."""
    late = rp.Latency(mean=0, base=1, straggle=1 - math.sqrt(1 - chance), slowdown=1000)
    return rp.ChorTwoServers(), late, [2]


def test_a_deadline_that_fails_too_often_is_not_advised_however_few_the_trials():
    studies = [rp.stragglers(*two_replicas_that_are_late(0.014), trials=11, seed=seed) for seed in range(12)]
    assert sum(study[1].failure_rate == 0 for study in studies) >= 6  # these alone would advise it
    assert [study.best_deadline() for study in studies] == [None] * 12


def test_advice_rests_on_more_trials_and_gives_its_interval():
    scheme, latency, deadlines = two_replicas_that_are_late(0.03)
    study = rp.stragglers(scheme, latency, deadlines, trials=200)
    advice = study.advice(failure_rate=0.1)
    assert (advice.deadline, advice.trials) == (2, 3000)
    assert study[1].failure_low < advice.failure_low < 0.03 < advice.failure_high < study[1].failure_high


def test_the_interval_of_no_failure_is_the_rule_of_the_binomial():
    outcome = rp.simulate(rp.example(1), rp.Latency(), trials=50).outcome
    assert (outcome.failure_low, (1 - outcome.failure_high) ** 50) == pytest.approx((0, 0.025))


def test_silent_and_lying_nodes_are_simulated():
    quick, code = rp.Latency(mean=0, base=1), rp.Code.reed_solomon(7, 2)

    def outcome(scheme, deadline=2, **faults):
        return rp.simulate(scheme, quick, deadline, trials=3, **faults).outcome

    assert (outcome(rp.example(2), down={1}).mean_seconds, outcome(rp.example(2), down={1}).mean_cpop) == (3, 2)
    assert outcome(rp.example(2), None, down={1}).failure_rate == 1
    assert outcome(rp.example(2), lying={2}).failure_rate == 1
    assert outcome(rp.example(2), down={2}, lying={2}).failure_rate == 0
    assert outcome(rp.FixedRedundancyPIR(code, nu=1, liars=1), lying={2}).failure_rate == 0
    assert outcome(rp.FixedRedundancyPIR(code, nu=1, liars=1), lying={2, 3}).failure_rate == 1
