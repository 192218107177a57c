"""What the scene says and draws, without a browser."""

import re
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir_widgets.samples import sample_files
from robustpir_widgets.scene import frame, workings
from robustpir_widgets.scene.beats import STAGES
from robustpir_widgets.scene.layout import Layout
from test_views import SCHEMES, errors, exported

RS = rp.Code.reed_solomon
LIAR = rp.FixedRedundancyPIR(RS(7, 2, 11), nu=1, liars=1)


def walk(scene):
    """The page at each beat, as the → button reaches it."""
    while True:
        assert not errors(scene)
        yield scene.panel.html
        if scene.beat.kind == "done":
            return
        scene.act("move", "next")


def figure(page, name):
    found = re.search(f'class="rp-{name}".*?<text[^>]*>([^<]*)', page)
    return Fraction(found[1].replace(",", "")) if found else None


def count(page, name):
    return len(re.findall(rf'class="[^"]*\brp-{name}[ "]', page))


def test_the_bill_counts_up_to_the_papers_figures_and_the_file_comes_last():
    scene = rw.Scene(down={1, 3})
    seen = [(scene.stage, page) for page in walk(scene)]
    ups, downs = ([figure(page, name) or 0 for _, page in seen] for name in ("upload", "download"))
    assert list(dict.fromkeys(ups)) == [0, 5 * 9, 10 * 9, 22 * 9]
    assert list(dict.fromkeys(downs)) == [0, 3, 6, 18]
    assert figure(seen[-1][1], "cpop") == 3
    for stage, page in seen:
        assert ("cPoP" in page) <= (stage >= 3)
        assert (count(page, "lost") + count(page, "reply") + count(page, "product") > 0) <= (stage >= 3)
        assert ("u₃" in page) <= (stage >= 4)
        assert (count(page, "symbol") > 0) <= (stage == 5)
    assert list(dict.fromkeys(count(page, "symbol") for _, page in seen)) == [0, 2, 4, 6]
    assert ["matches its digest" in page for _, page in seen].index(True) == len(seen) - 1


def test_until_the_answers_are_due_a_failure_shows_on_its_node_alone():
    stories, layout = [rw.Scene(down=down, seed=1).story for down in ((), {1, 3})], Layout.of(5)
    for beat in stories[0].beats(1) + stories[0].beats(2):
        healthy, failing = (frame.zones(story, beat, layout) for story in stories)
        assert [a == b for a, b in zip(healthy, failing, strict=True)] == [True, True, False, True]


@pytest.mark.parametrize("scheme", [*SCHEMES, rp.example(1)], ids=lambda scheme: scheme.name)
@pytest.mark.parametrize("settings", [{}, {"down": {1}, "lying": {1}, "files": sample_files()}], ids=["small", "real"])
def test_every_number_of_every_scheme_opens_into_sums_that_hold(scheme, settings):
    scene, field = rw.Scene(scheme, seed=1, **settings), scheme.code.field
    names = list({name for page in walk(scene) for name in re.findall('data-action="open ([^"@]*)"', page)})
    checked = 0
    for name in sorted(names)[:: 1 + len(names) // 60]:
        working = workings.opened(scene.story, name)
        for narrow in (False, True):
            ElementTree.fromstring(frame.foot(scene.story, scene.beat, Layout.of(5, narrow), name))
        if not working.lines or not working.lines[-1].is_result:
            continue
        lines = [line for line in working.lines if line.label not in ("known", "node")]
        *given, result = (field([number.text % field.order for number in line.numbers]) for line in lines)
        if lines[-1].label == "products":
            assert np.array_equal(given[0] * given[1], result)
            assert re.search(rf"[ :]{np.sum(result)}(,|$)", working.title)
        else:
            assert np.array_equal(given[0] - given[1] if name.startswith("fact") else sum(given[1:], given[0]), result)
        checked += 1
    assert checked


def test_a_node_that_was_not_awaited_is_neither_healthy_nor_lost():
    scene = rw.Scene(LIAR)
    scene.act("stage", 4)
    assert (count(scene.panel.html, "not-awaited"), count(scene.panel.html, "lost")) == (1, 0)
    assert 'aria-label="node 7: not awaited"' in scene.panel.html
    assert not re.search(r"\blost\b", "".join(walk(rw.Scene(LIAR))))
    assert (count(rw.QueryTable(LIAR).panel.html, "unawaited"), count(rw.Cluster(LIAR).panel.html, "unawaited")) == (
        1,
        2,
    )
    scene.act("node", "2")
    assert (count(scene.panel.html, "not-awaited"), count(scene.panel.html, "lost")) == (0, 1)


def test_a_lie_is_marked_and_so_is_all_that_rests_on_it():
    corrected, fooled = list(walk(rw.Scene(LIAR, lying={2})))[-1], list(walk(rw.Scene(lying={3})))[-1]
    assert (count(corrected, "wrong"), "caught lying" in corrected) == (1, True)
    assert count(fooled, "wrong") == 2 + 4  # its two answers, and stripes 2 and 3
    assert "does not match its digest" in fooled
    assert not any("fills in" in page for page in walk(rw.Scene(LIAR, lying={2, 3}, files=sample_files())))


def test_a_leak_shows_once_its_queries_have_gone_out(scheme):
    careless = rp.TableScheme(scheme.table({1}).to_text().replace("u3+u2", "u2"), scheme.code)
    scene = rw.Scene(careless, down={1})
    assert next((scene.stage, scene.beat.kind) for page in walk(scene) if "NOT private" in page) == (4, "send")


def test_reset_and_choosing_an_example_clear_failures():
    workbench = rw.Workbench(down={1}, lying={2}, colluding={3})
    session, scene = workbench.session, workbench.views["Retrieval"]
    workbench.form.kind.value = "Example 1"
    assert (session.down, session.scenario.lying, session.scenario.colluding) == ({}, set(), set())
    for action, value in [("node", "1"), ("plan", ""), ("pad", "2"), ("run", ""), ("reset", "")]:
        scene.act(action, value)
    assert (session.down, scene.stage, session.scheme.name, errors(workbench)) == ({}, 1, "RobustPIR", [])


def test_small_files_follow_the_scheme_and_ones_own_are_kept():
    scene = rw.Scene(files={"mine": b"x", "yours": b"y"}, wanted=2)
    scene.act("files", "small")
    scene.session.change(scheme=rp.RobustPIR(RS(6, 4, 7), nu=1))
    assert scene.session.run.file.shape == (4, 1)
    scene.act("files", "real")
    assert scene.session.run.file == b"y"


def test_the_sample_files_can_still_be_asked_for_by_name():
    assert rw.Workbench(wanted="recipe.txt").session.run.file == sample_files()["recipe.txt"]
    session = rw.Workbench(wanted=3).session
    session.change(wanted="note.txt")
    assert session.run.file == sample_files()["note.txt"]


def test_a_half_built_plan_outlasts_stray_clicks():
    scene = rw.Scene(down={1})
    for action in ("plan ", "brush 1", "put 3 3", "node 2", "node 2", "stage 5", "plan ", "pad 4"):
        scene.act(*action.split(" ", 1))
    assert str(scene.planner.draft.table[3, 3]) == "e1"
    assert "There is still a leak at node 3." in scene.panel.html


def test_the_planner_keeps_layer_1_in_sight_once_there_are_subqueries_enough():
    scene = rw.Scene(down={1, 3})

    def shown():
        return [int(s) for s in re.findall(r'aria-label="node 2, subquery (\d+):', scene.panel.html)]

    scene.act("plan")
    for subquery in (3, 4, 5):
        scene.act("pad", str(subquery))
        assert shown() == list(range(1, subquery + 2))
    scene.act("pad", "6")  # the paper's Layer 2 has four
    assert shown() == [1, 2, 3, 4, 5, 6]
    scene.act("column", "7")
    assert shown()[-1] == 7


def test_the_losses_in_the_captions_add_up():
    scene, said = rw.Scene(down={1}), []
    scene.act("stage", 3)
    while scene.stage == 3:
        said += re.findall(r"so (\d[a-z ]+) lost", scene.panel.html)[:1]
        scene.act("move", "next")
    assert said == ["1 cell is", "1 more cell is"]


def test_a_liar_is_caught_by_a_check_that_honest_answers_pass():
    lying, honest = (rw.Scene(LIAR, lying=nodes, seed=1).story for nodes in ({2}, ()))
    sums = [
        sum(w * int(story.answers[at][0]) for at, w in lying.failed_check.items()) % 11 for story in (lying, honest)
    ]
    assert sums[0] != sums[1] == 0
    assert workings.opened(lying, "check").title.endswith(f"gives {sums[0]}")


def test_a_scheme_without_pads_says_that_its_cost_is_random():
    assert "mean over all keys is 39/25" in list(walk(rw.Scene(rp.CapacityPIR(RS(5, 2, 5)))))[-1]


def test_a_plan_of_ones_own_is_saved_with_its_scenario():
    scene = rw.Scene(down={1})
    for action in ("plan ", "pad 3", "brush 1", "put 5 3", "brush 5", "put 4 3", "run "):
        scene.act(*action.split(" ", 1))
    run = rp.Scenario.from_json(scene.session.scenario.to_json()).run()
    assert [str(run.table[j, 3]) for j in range(2, 6)] == ["u3", "u3", "u3+u2", "u3+e1"]
    assert run.failure is None


@pytest.mark.parametrize("stage", STAGES)
def test_a_stage_as_plain_svg(stage, tmp_path):
    scenario = rp.Scenario(rp.example(2), {"a<b>\0.txt": b"one", "b": b"two"}, down={1})
    text = rw.export_svg(scenario, tmp_path / "stage.svg", stage=stage).read_text(encoding="utf-8")
    words = "".join(ElementTree.fromstring(text).itertext())
    assert not re.search("<(script|style|foreignObject)|currentColor|data-|class=", text)
    assert [sign in words for sign in ("u₁", "✕ lost", "u₃", "digest")] == [stage >= first for first in (2, 3, 4, 5)]


def test_a_stage_or_a_format_that_there_is_not(tmp_path):
    with pytest.raises(ValueError, match=r"no stage 6.*1 to 5"):
        rw.export_svg(rp.example(1), tmp_path / "stage.svg", stage=6)
    with pytest.raises(ValueError, match=r"saved as SVG, not \.png"):
        rw.export_svg(rp.example(1), tmp_path / "stage.png")


def test_the_offline_page_holds_every_pattern_of_a_small_scheme_and_one_of_a_large(tmp_path):
    small = exported(rw.export_html(rp.example(1), tmp_path / "a.html").read_text(encoding="utf-8"))
    assert len(small["runs"]) == 2**4
    for pattern, cpop in [("", 2), ("3", 3), ("1 2", None)]:
        last = "".join(small["pieces"][piece] for piece in small["runs"][pattern]["wide"]["beats"][-1])
        assert figure(last, "cpop") == cpop
    large = exported(rw.export_html(LIAR, tmp_path / "b.html", down={1}).read_text(encoding="utf-8"))
    assert list(large["runs"]) == ["1"]
    assert not any('data-action="node' in piece for piece in large["pieces"])


def test_a_bare_run_and_a_scheme_that_sends_nothing(scheme, store):
    assert "matches its digest" in list(walk(rw.Scene(scheme.retrieve(store, 3, down={2}))))[-1]
    assert "cannot rebuild" in list(walk(rw.Scene(rp.CustomScheme(lambda so_far: [], scheme.code))))[-1]
