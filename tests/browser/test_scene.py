import random
import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import robustpir as rp
import robustpir_widgets as rw

from .steps import ALL, CAPTION, CPOP, assert_fit_for_a_hall, finish, present, press

MOVING = "document.querySelector('.rp-stage').getAnimations({subtree: true}).map(a => a.playState)"
# Every shape and text of the scene on the page, and of the same HTML parsed afresh.
DRAWINGS = """() => [document, new DOMParser().parseFromString(sent(), "text/html")].map((root) =>
    [...root.querySelectorAll("svg :is(rect, line, text)")].map((shape) =>
        [...shape.attributes].map(({ name, value }) => `${name}=${value}`).sort().join() + shape.textContent))"""


def at(page, stage, index):
    expect(page.locator("[data-beat]")).to_have_attribute("data-beat", f"{stage} {index}")


def rows(page):
    """The numbers in each line of the arithmetic on show."""
    lines = page.locator(".rp-bench > [data-appear]").all()
    return [[int(text) for text in line.locator("g text").all_text_contents()] for line in lines]


def serious_faults(page):
    found = Axe().run(page, context=".rp-scene").response["violations"]
    return [(fault["id"], fault["nodes"][0]["html"]) for fault in found if fault["impact"] in ("serious", "critical")]


def test_every_stage_of_example_2_with_nodes_1_and_3_off(workbench, snap):
    page = workbench
    expect(page.locator(".rp-upload, .rp-cpop, .rp-cell, .rp-symbol")).to_have_count(0)
    press(page, "want 2")
    press(page, "node 1")
    press(page, "node 3")
    expect(page.locator('[data-action="node 3"]')).to_contain_text("will be silent")
    file = page.locator('[data-action^="open symbol 2"]').all_text_contents()
    for _ in range(2):
        press(page, "move next")
    expect(page.locator('.rp-zone:not(.rp-bench) [data-action^="open stored"]')).to_have_count(5 * 9)
    snap("storage", ALL)

    press(page, "move next")
    at(page, 2, 0)
    pad, unit, query = rows(page)
    assert unit == [0, 0, 0, 1, 0, 0, 0, 0, 0]
    assert query == [(u + e) % 5 for u, e in zip(pad, unit, strict=True)]
    expect(page.locator(".rp-upload")).to_have_text("0")
    press(page, "move next")
    expect(page.locator(".rp-upload")).to_have_text("45")
    snap("queries", ALL)

    press(page, "stage 3")
    expect(page.locator(".rp-product")).to_have_count(3)
    expect(page.locator(".rp-reply, .rp-lost")).to_have_count(0)
    press(page, "open product 5 1")
    expect(page.locator(".rp-title")).to_contain_text("Node 5 multiplies")
    query, shard, _ = rows(page)
    answer = sum(q * s for q, s in zip(query, shard, strict=True)) % 5
    assert query == pad
    snap("multiplying", ALL)
    for _ in range(3):
        press(page, "move next")
    expect(page.locator(".rp-lost")).to_have_count(4)
    expect(page.locator('[data-action="open answer 5 1"]')).to_have_text(str(answer))
    snap("answers", ALL)

    press(page, "stage 4")
    expect(page.locator(".rp-cell")).to_have_count(10)
    press(page, "move next")
    cell = page.locator('.rp-stage [data-key="4:3"]')
    expect(cell).to_have_text("u₃+e₁")
    cell.hover()
    expect(page.locator(CAPTION)).to_contain_text("lost at node 1 in subquery 1. Case 1")
    expect(page.locator(CAPTION)).to_contain_text("Eligible: nodes 4 and 5. Not node 2")
    expect(page.locator(".rp-cell.rp-lit")).to_have_attribute("data-key", "1:1")
    snap("plan", ALL)

    press(page, "stage 5")
    expect(page.locator(".rp-title")).to_contain_text("Find the interference of u₆")
    finish(page)
    expect(page.locator(CPOP)).to_have_text("3")
    decoded = page.locator(".rp-symbol").all_text_contents()
    assert decoded[0::2] + decoded[1::2] == file
    page.locator(".rp-symbol").first.click()
    expect(page.locator(".rp-title")).to_have_text(f"a₂₁ = {file[0]}")
    page.locator(".rp-symbol").first.hover(position={"x": 3, "y": 3})
    expect(cell).to_have_class(re.compile("rp-lit"))
    expect(page.locator('[data-key="2:5"]')).not_to_have_class(re.compile("rp-lit"))
    snap("decoded", ALL)
    assert not serious_faults(page)

    press(page, "node 5")
    expect(page.locator(".rp-bench")).to_contain_text("too few are left")
    press(page, "node 5")
    page.evaluate("jupyterapp.commands.execute('docmanager:save')")
    page.reload()
    expect(page.locator(CPOP)).to_have_text("3")
    press(page, "node 3")
    expect(page.locator(CPOP)).to_have_text("2")


def test_the_planner_by_mouse_and_then_by_keyboard(workbench, snap):
    page, remark = workbench, workbench.locator(".rp-remark")
    page.locator('[data-action="node 1"]').press("Enter")
    press(page, "stage 4")
    press(page, "plan")
    expect(remark).to_contain_text("2 parts are still missing")
    press(page, "brush 2")
    press(page, "put 3 3")
    expect(remark).to_contain_text("This leaks. It lacks a fresh pad. At node 3: subquery 3 = e2")
    snap("planner-leak", ALL)
    assert not serious_faults(page)
    press(page, "pad 3")
    expect(remark).to_contain_text("e₂ adds nothing: node 3 gives that already")
    press(page, "put 3 3")
    expect(page.locator('[data-action="put 3 3"]')).to_have_text("u₃")

    page.keyboard.press("ArrowDown")
    expect(page.locator('[data-action="put 1 3"]')).to_be_focused()
    for key in ("ArrowDown", "ArrowDown", "1", "Enter"):
        page.keyboard.press(key)
    expect(remark).to_contain_text("Node 3 delivers e₁, which is new. 1 part is still missing")
    for key in ("ArrowDown", "5", "Space"):
        page.keyboard.press(key)
    expect(remark).to_contain_text("Nothing is missing and nothing leaks")
    snap("planner-done", ALL)
    page.locator('[data-action="run"]').press("Enter")
    expect(remark).to_have_count(0)
    expect(page.locator('[data-key="4:3"]')).to_have_text("u₃+u₂")  # the built-in planner asks node 2
    finish(page)
    expect(page.locator(CAPTION)).to_contain_text("matches its digest")
    expect(page.locator(CPOP)).to_have_text("2")


def test_the_presenter_and_its_keys(lab, page, snap):
    lab.run(
        page, "import robustpir as rp, robustpir_widgets as rw\nrw.Scene(rp.RobustPIR(rp.Code.reed_solomon(14, 10), 3))"
    )
    present(page)
    for key, place in [
        ("PageDown", (1, 1)),
        ("ArrowRight", (1, 2)),
        ("PageDown", (2, 0)),
        ("PageUp", (1, 2)),
        ("ArrowLeft", (1, 1)),
    ]:
        page.keyboard.press(key)
        at(page, *place)
    press(page, "node 12")
    expect(page.locator('[data-action="node 12"]')).to_contain_text("silent")
    for _ in range(9):
        page.keyboard.press("PageDown")
    expect(page.locator(CAPTION)).to_contain_text("Nothing comes from node 12")
    assert_fit_for_a_hall(page)
    snap("presenting")
    page.keyboard.press("PageDown")
    press(page, "plan")
    expect(page.locator(".rp-remark")).to_contain_text("15 parts are still missing")
    assert_fit_for_a_hall(page)
    press(page, "plan")
    expect(page.locator(".rp-remark")).to_have_count(0)
    page.keyboard.press("End")
    expect(page.locator(CPOP)).to_have_text("13/3")
    assert_fit_for_a_hall(page)
    page.keyboard.press("Escape")
    expect(page.locator(".rp-presenting")).to_have_count(0)
    page.wait_for_function("!document.fullscreenElement")


def test_play_pause_reduced_motion_and_a_phone(workbench, snap):
    page = workbench
    page.locator('[data-local="play"]').click()
    page.wait_for_function(  # in one go, so that the motion cannot end in between
        f"""() => {{
            if (!document.querySelector('[data-beat="1 2"]')) return false;
            document.querySelector('[data-local="play"]').click();
            return (window.states = {MOVING});
        }}"""
    )
    assert set(page.evaluate("states")) == {"paused"}
    page.wait_for_timeout(5000)  # longer than the beat would have been shown
    at(page, 1, 2)

    page.emulate_media(reduced_motion="reduce")
    press(page, "move next")
    at(page, 2, 0)
    assert page.evaluate(MOVING) == []

    page.evaluate("jupyterapp.commands.execute('application:toggle-left-area')")
    page.set_viewport_size({"width": 390, "height": 844})
    expect(page.locator('[data-shape="narrow"]')).to_be_visible()
    assert page.locator(ALL).evaluate("view => view.scrollWidth <= view.clientWidth")
    snap("phone", ".rp-scene")
    page.set_viewport_size({"width": 1280, "height": 720})
    expect(page.locator('[data-shape="wide"]')).to_be_visible()


def test_a_patched_page_is_the_page_that_was_sent(page, tmp_path):
    """Random clicks on the exported scene, which shares the widget's script."""
    exported = rw.export_html(rp.example(1), tmp_path / "run.html", seed=1)
    text = exported.read_text(encoding="utf-8").replace(
        "renderScene({ model, el });", "renderScene({ model, el }); window.sent = html;"
    )
    exported.write_text(text, encoding="utf-8")
    page.goto(exported.as_uri())
    page.wait_for_function("window.sent")
    rng = random.Random(0)
    for _ in range(150):
        action = rng.choice(
            ["move next", "move next", "move back", f"node {rng.randint(1, 4)}", f"stage {rng.randint(1, 5)}"]
        )
        page.locator(f'[data-action="{action}"]').dispatch_event("click")
        shown, sent = page.evaluate(DRAWINGS)
        assert shown == sent, action


def test_sun_jafar_from_the_page_to_the_file_and_an_lrc_in_a_hall(lab, page, snap):
    first = "import robustpir as rp, robustpir_widgets as rw\nscene = rw.Scene(rp.SunJafarPIR(rp.Code.replication(2)))"
    lab.run(page, f"{first}\nscene")
    press(page, "stage 2")
    cells = page.locator(".rp-stage .rp-cell")
    expect(cells).to_have_text(["a₁", "b₁", "a₃+b₂", "a₂", "b₂", "a₄+b₁"])
    expect(page.locator(".rp-kept")).to_have_count(0)
    for lines in (2, 4):  # a permutation for each file, and then an order for each node
        press(page, "move next")
        expect(page.locator(".rp-kept")).to_have_count(lines)
    press(page, "details")
    expect(page.locator(".rp-secret .rp-queries")).to_have_count(0)
    press(page, "move next")
    expect(page.locator(".rp-secret .rp-queries")).to_have_count(2)
    assert not serious_faults(page)
    snap("sun-jafar", ".rp-scene")
    finish(page)
    expect(page.locator(CPOP)).to_have_text("3/2")

    code = "scene.session.change(scheme=rp.AnyCodePIR(rp.Code.lrc(12, 2, 2)), down={1})"
    page.evaluate(
        "code => void jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({code})", code
    )
    expect(page.locator(".rp-member")).to_have_count(16)
    present(page)
    page.locator('[data-action="open group 2"]').dispatch_event("click")
    expect(page.locator(".rp-title")).to_have_text("Local group 2 is nodes 7, 8, 9, 10, 11, 12 and 14")


def test_an_exported_scene_fills_a_projector_without_scrolling(page, tmp_path):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(rw.export_html(rp.example(1), tmp_path / "run.html", seed=1).as_uri())
    assert page.locator('svg[data-shape="wide"]').bounding_box()["height"] > 0.7 * 720
    assert page.evaluate("document.documentElement.scrollHeight") <= 720
