"""The cost view, on narrow pads and on every kind of scheme."""

import pytest

import robustpir as rp
import robustpir_widgets as rw

RS, REPLICAS = rp.Code.reed_solomon, rp.Code.replication


def plotted(plot):
    return {trace["name"]: dict(zip(trace["x"], trace["y"], strict=True)) for trace in plot.figure["data"]}


@pytest.mark.parametrize("narrow", [False, True])
def test_the_bill_is_what_real_retrievals_move(narrow):
    schemes = {"whole pads": rp.RobustPIR(RS(5, 2), 2), "narrow pads": rp.RobustPIR(RS(5, 2), 2, narrow=True)}
    view = rw.Cost(schemes["narrow pads" if narrow else "whole pads"], files=[bytes(12)] * 4, down={1})
    curves = plotted(view.by_size)
    for name, scheme in schemes.items():
        for size in (6, 12, max(curves[name])):
            run = scheme.retrieve(scheme.encode([bytes(size)] * 4), 1, {1})
            assert (curves[name][size], curves["everything"][size]) == (run.upload + run.download, 4 * size)
    assert "<td>168</td><td>24</td><td>192</td><td>× 4</td>" in view.bill.html
    assert "<td>112</td><td>24</td><td>136</td>" in view.bill.html
    assert ("Whole pads upload more than the database" in view.bill.html) is not narrow
    assert "cheaper to download everything" in view.bill.html


def test_upload_and_work_are_measured_for_both_kinds_of_pad():
    view = rw.Cost()
    for metric, whole, narrow in [("upload", 90, 60), ("work", 15, 10)]:
        view.act("metric", metric)
        curves = plotted(view.by_failures)
        assert (curves["Robust PIR"][0], curves["Robust PIR, narrow pads"][0]) == (whole, narrow)


def test_the_schemes_for_m_files_follow_m():
    view = rw.Cost(rp.RobustPIR(RS(3, 2), nu=0))
    for m in (3, 2):
        view.act("files", m)
        curves = plotted(view.by_failures)
        assert curves["Banawan–Ulukus"] == {0: pytest.approx(sum((2 / 3) ** i for i in range(m)))}
        assert curves["Sun–Jafar (on replicas)"] == {0: pytest.approx(sum((1 / 3) ** i for i in range(m)))}


def test_a_scheme_that_names_its_files_is_compared_on_those():
    view = rw.Cost(rp.SunJafarPIR(REPLICAS(2), files=2))
    curves = plotted(view.by_failures)
    assert curves["Sun–Jafar"][0] == curves["optimum for 2 files"][0] == 1.5
    assert curves["Download everything"][0] == 2
    assert 'data-action="files' not in view.panel.html


def test_a_scheme_without_pads_is_held_to_its_own_t():
    table = "a1 | b1 | a3+b2 \n a2 | b2 | a4+b1"
    view = rw.Cost(rp.TableScheme(table, REPLICAS(2), files="ab", hide="permute", order="shuffled", t=2))
    assert list(plotted(view.by_failures)) == ["TableScheme (not private)"]


@pytest.mark.parametrize(
    ("scheme", "name"),
    [
        (rp.AnyCodePIR(rp.Code.hamming(3), narrow=True), "Any code, narrow pads"),
        (rp.StaircasePIR(REPLICAS(3), nu=1), "Staircase-PIR"),
        (rp.SymmetricPIR(RS(4, 2), nu=1), "Symmetric PIR"),
        (rp.WeakPIR(REPLICAS(2), "3/4"), "WeakPIR (not private)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_kind_of_scheme_is_measured(scheme, name):
    view = rw.Cost(scheme)
    assert not view.banner.html
    assert plotted(view.by_failures)[name][0] == pytest.approx(float(rp.audit(scheme).cpop))
    assert all("<svg" in draw() for draw in view.pictures().values())
    assert bool(view.by_alpha.figure) is (name in ("Staircase-PIR", "Symmetric PIR"))


def test_a_failed_retrieval_is_not_called_a_bargain():
    view = rw.Cost(down={1, 2, 3})
    assert "bought no file" in view.bill.html
    assert "moves less" not in view.bill.html


def test_a_weakly_private_scheme_stands_beside_the_optimum_that_it_undercuts():
    view = rw.Cost(rp.WeakPIR(REPLICAS(2), "3/4"))
    curves = plotted(view.by_failures)
    assert (curves["optimum for 2 files"][0], curves["WeakPIR (not private)"][0]) == (1.5, 1.25)
    assert "proved limit as m → ∞" not in curves
    assert "what its leak saves" in view.details.html
