"""Every tab tells of the same scenario: its files, and its silent, lying and colluding nodes."""

import html
import random
import re

import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir.analysis import latency
from robustpir_widgets import stragglers as stragglers_view
from robustpir_widgets.own_plan import OwnPlan
from robustpir_widgets.workbench import TABS

RS = rp.Code.reed_solomon
SCHEMES = [  # over GF(256), where lies hardly ever cancel by chance
    rp.RobustPIR(RS(5, 2), nu=2),
    rp.RobustPIR(RS(5, 2), nu=1, t=2),
    rp.SymmetricPIR(RS(4, 2), nu=1),
    rp.FixedRedundancyPIR(RS(5, 1), nu=1, liars=1),
    rp.StaircasePIR(rp.Code.replication(3), nu=1),
]


def text(view):
    assert not view.banner.html.count("rp-error")
    return " ".join(
        html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</(p|t[dh]|text|tspan)>", " ", view.still()))).split()
    )


def tab(workbench, name):
    workbench.act("tab", name)
    return workbench.views[name]


@pytest.mark.parametrize("seed", range(20))
def test_all_tabs_agree_on_a_random_scenario(seed, monkeypatch):
    monkeypatch.setattr(rw.Stragglers, "chance", 0)
    monkeypatch.setattr(latency, "MOST_TRIALS", 20)
    monkeypatch.setattr(stragglers_view, "MOST_TRIALS", 20)
    rng, scheme = random.Random(seed), SCHEMES[seed % len(SCHEMES)]
    nodes, m = range(1, scheme.code.n + 1), rng.randint(2, 5)
    down, lying, colluding = (set(rng.sample(nodes, rng.randint(0, most))) for most in (1, 1, 3))
    files = [rng.randbytes(24) for _ in range(m)]
    workbench = rw.Workbench(scheme, files=files, wanted=2, down=down, lying=lying, colluding=colluding, seed=seed)
    run = scheme.attempt(scheme.encode(files), 2, down, lying=lying, seed=seed)
    arrives = run.file == files[1]
    leaks = bool(colluding) and not rp.audit(scheme, down=down, coalitions=[colluding]).private

    views = {name: tab(workbench, name) for name in TABS}
    views["Retrieval"].act("move", "last")
    views["Failure map"].finish()
    said = {name: text(tab(workbench, name)) for name in TABS}

    for name in TABS:
        assert ("NOT private: at" in said[name]) == leaks, name
        assert name == "Retrieval" or f"The scenario has {m} files" in said[name], name
    assert ("This game is played with 2 files" in said["Adversary"]) == (m != 2)
    assert (views["Cost"].m, f"{m} files of" in said["Cost"]) == (m, True)
    assert f"{run.upload:,} {run.download:,}" in said["Cost"]

    assert ("cannot rebuild" not in said["Retrieval"]) == arrives
    for name in ("Cost", "Failure map", "Stragglers"):
        assert ("The file cannot be retrieved" not in said[name]) == arrives, name
    assert ("A table here takes all" in said["Scheme editor"]) == bool(scheme.quorum)
    assert ("The trials are not audited" in said["Stragglers"]) == bool(colluding)
    assert ("NOT decodable" not in said["Scheme editor"]) == arrives or scheme.quorum
    tile = views["Failure map"]._surveys[0].rows[frozenset(down)]
    assert (tile.decodable, tile.private) == (arrives, not leaks)

    patient = views["Stragglers"]._study()[0][10]  # the longest deadline, which no node misses here
    if not scheme.quorum:  # or else the order of the answers decides whether a liar is heard
        assert patient.failure_rate == (0 if arrives else 1)
    if arrives:
        assert f"downloaded {run.cpop} times" in said["Retrieval"] or leaks
        assert (tile.cpop, patient.mean_cpop) == (run.cpop, pytest.approx(run.cpop))
        assert f"cPoP = {run.cpop}" in said["Scheme editor"] or scheme.quorum


def test_a_liar_in_example_2_shows_in_the_map_the_simulation_and_the_editor():
    session = rw.Session(rp.example(2), lying={2})
    failures = rw.FailureMap(session).finish()
    assert "Even with no node silent: no retrieval" in text(failures)
    assert failures._surveys[0].rows[frozenset({2})].passed  # a silent liar does no harm
    stragglers = rw.Stragglers(session)
    assert "Best deadline" not in text(stragglers)
    assert min(float(row[5].rstrip("%")) for row in stragglers._rows()[1:3]) > 90  # a liar is cut only if it is slow
    assert "with node 2 lying" in text(rw.SchemeEditor(session))
    session.change(lying=())
    assert "Any 2 nodes may be silent" in text(failures.finish())


def test_the_editor_keeps_the_liars_that_a_scheme_corrects():
    session = rw.Session(rp.FixedRedundancyPIR(RS(6, 2), liars=1), lying={2})
    editor, saved = rw.SchemeEditor(session), []
    editor.controls.offer_download = lambda name, content: saved.append(content)
    editor.act("run")
    assert (type(session.scheme), session.run.liars, session.run.failure) == (rp.TableScheme, {2}, None)
    editor.act("save", "toml")
    editor.act("wrap")
    assert [rp.parse_scheme(each).liars for each in (*saved, editor.text.value)] == [1, 1]


def test_the_editor_follows_a_node_that_is_silenced_elsewhere_but_keeps_what_was_typed():
    workbench = rw.Workbench()
    editor = tab(workbench, "Scheme editor")
    tab(workbench, "Retrieval").session.toggle_silence(1)
    assert "Decodable with node 1 silent" in text(tab(workbench, "Scheme editor"))
    table = editor.text.value
    editor.act("silence", "2")  # here, a click tries the same table
    assert (editor.text.value, "NOT decodable" in text(editor)) == (table, True)
    editor.text.value = typed = table.replace("u3", "u7")
    workbench.session.change(down=())
    assert editor.text.value == typed


def test_the_editor_follows_the_next_scheme_after_its_own_was_used():
    session = rw.Session(rp.FixedRedundancyPIR(RS(5, 2), liars=1))
    editor = rw.SchemeEditor(session)
    editor.act("run")
    session.change(scheme=rp.example(2))
    assert (editor.scheme.table(), editor.scheme.liars) == (rp.example(2).table(), 0)


def test_cost_allows_for_liars_in_its_limit_and_its_rivals():
    rows = {row[0]: row[1] for row in rw.Cost(rp.FixedRedundancyPIR(RS(7, 2), liars=1))._rows()}
    assert rows["proved limit as m → ∞"] == rows["Fixed redundancy"] == "7/3"  # n/(n − k − 2b)
    assert rows["Robust PIR (corrects no liar)"] == "7/5"
    assert not [name for name in rows if "optimum" in name]
    rows = {row[0]: row[1] for row in rw.Cost(rp.example(2), lying={2})._rows()}
    assert (rows["Robust PIR (corrects no liar)"], rows["Fixed redundancy (ν = 0, b = 1)"]) == ("5/3", "5")


@pytest.mark.parametrize("files", [None, [b"a" * 100, b"b" * 100]])
def test_a_compared_scheme_runs_on_the_same_files(files):
    workbench = rw.Workbench(rp.example(2), **({"files": files} if files else {}))
    view = tab(workbench, "Failure map")
    view.act("compare", "kept")
    view.act("other", "1")
    workbench_run, other = workbench.session.scenario.run, view._other.run
    assert other.catalogue.entries == workbench_run().catalogue.entries
    view.act("open", "1")
    assert other.download == workbench.session.run.download


def test_the_map_is_for_the_files_that_are_stored():
    """With three replicas, the least cPoP is 1 + 1/3 for two files, and 1 + 1/3 + 1/9 for three."""
    scheme = rp.CapacityPIR(rp.Code.replication(3))
    assert "cPoP 13/9" in text(rw.FailureMap(scheme).finish())
    assert "cPoP 4/3" in text(rw.FailureMap(scheme, files=[b"a", b"b"]).finish())


def test_the_adversary_of_a_scheme_without_privacy_plays_a_node_that_is_asked():
    scheme = rp.AskDirectly(RS(5, 2))
    assert "NOT private: at node 1" in text(rw.Adversary(scheme))
    assert "you are sent nothing" in text(rw.Adversary(scheme, colluding={3}))


@pytest.mark.parametrize(("wanted", "is_padded"), [(1, True), (2, False)])
def test_a_short_file_is_said_to_be_padded(wanted, is_padded):
    session = rw.Session(rp.example(2), files=[b"short", bytes(3000)], wanted=wanted)
    scene = rw.Scene(session)
    scene.act("move", "last")
    assert ["padded" in text(view) for view in (scene, rw.Cost(session), rw.Cluster(session))] == [is_padded] * 3


def with_own_plan():
    workbench = rw.Workbench(down={1})
    scene = workbench.views["Retrieval"]
    for action, value in [("stage", 4), ("plan", ""), ("pad", "3"), ("run", "")]:
        scene.act(action, value)
    assert isinstance(workbench.session.scheme, OwnPlan)
    return workbench


def saved(workbench):
    downloads = []
    workbench.panel.offer_download = lambda name, content: downloads.append(content)
    workbench.act("save")
    return rp.Scenario.from_json(downloads[0])


def test_the_form_and_a_saved_scenario_name_the_plan_that_runs():
    workbench = with_own_plan()
    assert (workbench.form.kind.label, saved(workbench).scheme.name) == ("Your plan", "Your plan")
    workbench.session.change(down={2})
    assert (workbench.form.kind.label, saved(workbench).scheme.name) == ("Example 2", "RobustPIR")
    workbench.form.kind.label = "Your plan"
    assert (workbench.form.kind.label, workbench.session.down) == ("Your plan", {1: 1})


def test_reset_undoes_a_saved_plan():
    workbench = rw.Workbench(saved(with_own_plan()))
    assert workbench.form.kind.label == "Your plan"
    workbench.session.change(down={2})
    assert (workbench.form.kind.label, workbench.session.run.failure) == ("Example 2", None)
    workbench.session.change(down={1})
    assert workbench.session.run.table == with_own_plan().session.run.table
    workbench.views["Retrieval"].act("reset")
    assert workbench.form.kind.label == "Example 2"


@pytest.mark.parametrize(("down", "is_offered"), [({1, 2}, True), ({1, 2, 3}, False)])
def test_the_planner_is_offered_only_where_a_private_plan_exists(down, is_offered):
    scene = rw.Scene(down=down)
    scene.act("stage", 4)
    assert ("You be the planner" in scene.panel.html) == is_offered
