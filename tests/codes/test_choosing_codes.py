"""Codes by name and the schemes for them, in scenarios, on the command line and in the workbench's form."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir.cli import main
from robustpir.schemes.registry import KINDS, kind_of
from robustpir_widgets import code_menu
from robustpir_widgets.form import Form

FIXTURES = Path(__file__).parents[1] / "fixtures"
STAIRCASE = str(Path(rp.__file__).parent / "examples" / "staircase.toml")
FILES = [b"one", b"two"]


def sent(run):
    return [np.asarray(run.queries[node]).tolist() for node in sorted(run.queries)]


def two_replicas(so_far):
    return [] if so_far.layers else [{1: "u1", 2: "u1+e1"}, {1: "u2", 2: "u2+e2"}]


@pytest.mark.parametrize(
    ("make", "version"),
    [
        (lambda: rp.RobustPIR(rp.Code.named("rs(5,2)"), nu=1), 1),
        (lambda: rp.RobustPIR(rp.Code.replication(3), nu=1), 1),
        (lambda: rp.RobustPIR(rp.Code.hamming(2, 3), nu=1), 2),
        (lambda: rp.RobustPIR(rp.Code.reed_solomon(5, 2), nu=1, narrow=True), 2),
        (lambda: rp.SymmetricPIR(rp.Code.reed_solomon(5, 2), narrow=True), 2),
        (lambda: rp.CustomScheme(two_replicas, rp.Code.replication(2), alpha=2, narrow=True), 2),
        (lambda: rp.AnyCodePIR(rp.Code.lrc(8, 2, 3, field=11), nu=1), 2),
        (lambda: rp.AnyCodePIR(rp.Code.named("product(rs(3,2),rs(3,2))"), alpha=2, narrow=True), 2),
        (lambda: rp.AnyCodePIR(rp.Code.replication(8), pads="rm(1,3)"), 2),
        (lambda: rp.WeakPIR(rp.Code.replication(2), "3/4"), 2),
    ],
)
def test_a_scenario_keeps_the_code_and_the_scheme(make, version):
    scenario = rp.Scenario(make(), FILES, 2)
    again = rp.Scenario.from_json(scenario.to_json())
    assert json.loads(scenario.to_json())["version"] == version
    for name in ("name", "groups", "caveat"):
        assert getattr(again.scheme.code, name) == getattr(scenario.scheme.code, name)
    for name in ("code", "alpha", "nu", "t", "narrow"):
        assert getattr(again.scheme, name) == getattr(scenario.scheme, name)
    assert (sent(again.run()), again.run().file) == (sent(scenario.run()), b"two")


@pytest.mark.parametrize(
    ("fixture", "name", "groups", "t", "traffic"),
    [
        ("any-code", "lrc(4,2,1)", ((1, 2, 5), (3, 4, 6)), 1, "2919af957bd1c932"),
        ("query-code", "replication(8)", (), 3, "ec51c90e94edcf58"),
    ],
)
def test_a_saved_scenario_sends_what_it_sent_when_it_was_saved(fixture, name, groups, t, traffic):
    scenario = rp.Scenario.load(FIXTURES / f"scenario-v2-{fixture}.json")
    run = scenario.run()
    assert (scenario.scheme.code.name, scenario.scheme.code.groups, scenario.scheme.t) == (name, groups, t)
    assert run.file == FILES[scenario.wanted - 1]
    assert hashlib.sha256(str(sent(run)).encode()).hexdigest().startswith(traffic)


@pytest.mark.parametrize("damage", [{"name": "<b>"}, {"groups": [[1, 99]]}, {"groups": 3}, {"caveat": 1}])
def test_a_damaged_label_is_named(damage):
    saved = json.loads((FIXTURES / "scenario-v2-any-code.json").read_text(encoding="utf-8"))
    saved["code"] |= damage
    with pytest.raises(ValueError, match="the scenario is damaged"):
        rp.Scenario.from_json(json.dumps(saved))


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["sweep", "--code", "LRC(6, 2, 2)"], 0, "All 56 patterns"),
        (["sweep", "--code", "hamming(3)", "--nu", "2"], 1, "21 fail"),
        (["sweep", "--parity-checks", "1 1 1 0 0; 0 0 1 1 1", "--field", "2"], 0, "AnyCodePIR on a (5,3) code"),
        (["sweep", "--code", "rs(5,2)", "--nu", "1", "--narrow"], 0, "RobustPIR on a (5,2) code over GF(256)"),
        (["sweep", "--example", "2", "--scheme", "any-code", "--narrow"], 0, "narrow pads"),
        (["sweep", "--code", "replication(8)", "--pads", "rm(1,3)", "--nu", "1"], 0, "t = 3"),
        (["sweep", "--code", "lrc(8,2,3)", "--field", "11", "--nu", "0"], 0, "not known to be maximally"),
        (["sweep", STAIRCASE, "--nu", "0"], 0, "ν = 0"),
        (["audit", "--code", "lrc(12,2,2)", "--down", "1"], 0, "for a cPoP of 5 at best"),
        (["audit", "--code", "hamming(3)", "--down", "1,2"], 1, "needs a part from node 3"),
        (["sweep", "--code", "hamming(3)", "--scheme", "robust", "--nu", "1"], 2, "the any-code scheme"),
        (["sweep", "--example", "2", "--scheme", "capacity", "--narrow"], 2, "does not take --narrow"),
        (["sweep", "--example", "2", "--scheme", "robust", "--pads", "rs(5,2)"], 2, "give --scheme any-code"),
        (["sweep", STAIRCASE, "--parity-checks", "1 1"], 2, "leave --parity-checks out"),
        (["sweep", STAIRCASE, "--pads", "rs(3,2)"], 2, "either a table or --pads"),
        (["sweep", "--code", "lrc(12,2)"], 2, "write lrc(k,l,g)"),
    ],
)
def test_the_command_line(capsys, arguments, status, said):
    assert main(arguments) == status
    assert said in "".join(capsys.readouterr())


def test_every_kind_can_be_chosen_from_any_code_and_left_again():
    form = rw.Workbench().form
    for start in ("Reed–Solomon", "Hamming (7,4)"):
        form.kind.value, form.code.value = "robust", start
        code = form.session.scheme.code
        for kind in KINDS:
            form.kind.value = kind
            assert (kind_of(form.session.scheme), form.banner.html) == (kind, "")
            assert form.session.run.failure is None
            form.kind.value = "Example 2" if start == "Reed–Solomon" else "any-code"
            form.code.value = start
            assert form.session.scheme.code == code


def test_codes_are_chosen_from_the_menu_or_typed():
    form = Form(rp.example(2))
    for title, name in code_menu.NAMED.items():
        form.code.value = title
        assert (form.session.scheme.code.name, form.kind.value, form.code.value) == (name, "any-code", title)
        assert form.numbers["n"].disabled
    form.code.value = code_menu.TYPED
    assert form.code_name.layout.display is None
    form.code_name.value = "lrc(7,2,2)"
    assert "equal groups" in form.banner.html
    form.code_name.value = "LRC 4 2 1"
    form.numbers["field"].value = 7
    assert (str(form.session.scheme.code), form.banner.html) == ("(7,4) code lrc(4,2,1) over GF(7)", "")
    form.code.value = code_menu.REPLICAS
    form.pads.value, form.narrow.value = "rs(7,3)", True
    assert (form.session.scheme.t, form.numbers["t"].value, form.session.scheme.narrow) == (3, 3, True)


def test_the_number_of_files_is_a_box_where_the_scheme_takes_it():
    form = Form(rp.example(2))
    assert form.numbers["files"].layout.display == "none"
    form.kind.value = "sun-jafar"
    form.numbers["n"].value, form.numbers["files"].value = 2, 3
    assert (form.session.scheme.alpha, form.session.run.catalogue.m, form.banner.html) == (8, 3, "")
