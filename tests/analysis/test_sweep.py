import csv
import io
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import pandas
import pytest

import paper
import robustpir as rp


def test_every_pattern_of_example_2(scheme):
    rows = rp.sweep(scheme)
    assert [len(row.down) for row in rows] == [0] + [1] * 5 + [2] * 10
    assert [row.cpop for row in rows] == [Fraction(5, 3)] + [2] * 5 + [3] * 10
    row = next(row for row in rows if row.down == {1, 3})
    assert (row.download, row.upload, row.subqueries, row.load) == (18, 22, 6, (0, 6, 0, 6, 6))
    assert rows.complete
    assert not rows.failures


def test_the_smallest_failure_is_shown_first(scheme):
    rows = rp.sweep(rp.TableScheme(paper.typed(paper.TABLE_III_LAYER_1), scheme.code), up_to=2)
    assert rows.failures[0].down == {1}
    assert repr(rows).splitlines()[2].startswith("{1} ")


def test_a_sample_is_seeded_distinct_and_spread_over_the_sizes():
    scheme = rp.RobustPIR(rp.Code.reed_solomon(30, 10), nu=19, alpha=2)
    first, again, other = (rp.sweep(scheme, sample=40, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert len({row.down for row in first}) == 40
    assert {len(row.down) for row in first} == set(range(20))
    assert "A sample of 40" in repr(first)


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))])
def test_any_executor_gives_the_same_rows(pool):
    scheme = rp.RobustPIR(rp.Code.reed_solomon(8, 3), nu=4)
    with pool(1) as executor:
        assert rp.sweep(scheme, executor=executor) == rp.sweep(scheme)


def test_an_interrupt_keeps_the_rows_so_far(scheme):
    def plan(so_far):
        if len(so_far.down) == 2:
            raise KeyboardInterrupt
        return scheme.plan(so_far)

    rows = rp.sweep(rp.CustomScheme(plan, scheme.code, alpha=3, nu=2))
    assert (len(rows), rows.interrupted, rows.complete) == (6, True, False)


def test_csv_and_pandas(scheme, tmp_path):
    rows = rp.sweep(scheme)
    rows.to_csv(tmp_path / "sweep.csv")
    saved = pandas.read_csv(tmp_path / "sweep.csv")
    assert (saved["down"][7], saved["cpop"][7], saved["load_2"][7]) == ("{1, 3}", 3, 6)
    assert pandas.DataFrame(rows)["cpop"][0] == Fraction(5, 3)


def test_a_schemes_name_is_no_formula_in_csv(scheme):
    def plan(so_far):
        return scheme.plan(so_far)

    plan.__name__ = "=1+1"
    text = rp.compare([rp.CustomScheme(plan, scheme.code, alpha=3)]).to_csv()
    assert next(csv.DictReader(io.StringIO(text)))["scheme"] == "'=1+1"


@pytest.mark.parametrize(
    ("plan", "error", "message"),
    [
        (lambda so_far: [{1: rp.pad(so_far.layers)}], ValueError, r"must return \[\]"),
        (lambda so_far: None, TypeError, "list of subqueries"),
        (lambda so_far: {1: "u"}, TypeError, "list of subqueries"),
        (lambda so_far: [{0: "u"}], ValueError, "no node 0"),
        (lambda so_far: [{1: "u+e2"}], ValueError, "past α = 1"),
    ],
)
def test_a_faulty_plan_is_explained(scheme, plan, error, message):
    faulty = rp.CustomScheme(plan, scheme.code)
    with pytest.raises(error, match=message):
        faulty.retrieve(faulty.encode([b"a"]), 1)


def test_the_headline_says_how_far_the_sweep_went():
    spare = rp.TableScheme("u \n u+e1 \n u+e1", rp.Code.replication(3))
    assert rp.sweep(spare).headline.startswith("Only the pattern with no node silent was tried, and it passes")
    assert "and it fails" in rp.sweep(spare, t=2).headline
    assert rp.sweep(spare, up_to=2).headline.startswith("All 7 patterns of up to 2 nodes silent from the start")


def test_a_pattern_that_does_not_decode_is_shown_with_no_price():
    rows = rp.sweep(rp.TableScheme("u \n u+e1 \n u+e1", rp.Code.replication(3)), up_to=1)
    shown = {line.split()[0]: line.split()[3] for line in repr(rows).splitlines()[2:]}
    assert shown == {"{1}": "–", "{}": "3", "{2}": "2", "{3}": "2"}
    assert rows.records()[1]["cpop"] == 2
