import base64
import re

import pytest
from playwright.sync_api import expect

import robustpir as rp
from benchmarks import browser as driver
from robustpir_widgets.samples import sample_files

ALL = ".rp-workbench"


def press(page, action):
    page.locator(f'[data-action="{action}"]').first.click()


def enter(page, name, value):
    page.locator(f".rp-{name} input").fill(str(value))
    page.keyboard.press("Enter")


def plotted(page, name):
    page.wait_for_function(
        "name => [...document.querySelectorAll('.rp-plot')].some(p => p.data?.some(t => t.name === name))", arg=name
    )
    return page.evaluate(
        "name => [...document.querySelectorAll('.rp-plot')].flatMap(p => p.data ?? []).find(t => t.name === name).y",
        name,
    )


@pytest.fixture
def workbench(lab, page):
    lab.open(page, "00_workbench.ipynb")
    expect(page.locator(".rp-cpop b")).to_have_text("5/3")
    return page


def test_example_2_with_nodes_1_and_3_off(workbench, snap):
    page = workbench
    assert plotted(page, "measured") == pytest.approx([5 / 3, 2, 3])
    snap("encoding", ALL)
    page.locator(".rp-wanted select").select_option(label="2. recipe.txt")
    press(page, "move next")
    expect(page.locator(".rp-queries td")).to_have_count(10)
    press(page, "node 1")
    snap("queries", ALL)
    press(page, "move next")
    press(page, "node 3")
    expect(page.locator(".rp-lost")).to_have_count(4)
    snap("answers", ALL)
    press(page, "move next")
    expect(page.locator(".rp-subqueries")).to_have_text("6 subqueries")
    expect(page.locator(".rp-cpop b")).to_have_text("3")
    cell = page.locator('.rp-queries [data-key="4:3"]')
    expect(cell).to_have_text("u3 + e1")
    cell.hover()
    expect(page.locator(".rp-note").first).to_contain_text("lost at node 1 in subquery 1. Case 1")
    expect(page.locator(".rp-note").first).to_contain_text("Eligible: nodes 4 and 5. Not node 2")
    expect(page.locator("td.rp-lit")).to_have_attribute("data-key", "1:1")
    snap("plan", ALL)
    press(page, "numbers")
    expect(cell).to_have_text(re.compile(r"^[0-4]( [0-4]){8}$"))
    snap("numbers", ALL)
    press(page, "move next")
    expect(page.locator(".rp-result code")).to_have_text(sample_files()["recipe.txt"].decode())
    snap("decoding", ALL)
    press(page, "step last step")
    page.locator(".rp-symbol").first.hover()
    expect(page.locator(".rp-note").first).to_contain_text("a₂₁ =")
    expect(page.locator('[data-key="4:3"]')).to_have_class(re.compile("rp-lit"))
    expect(page.locator('[data-key="2:5"]')).not_to_have_class(re.compile("rp-lit"))
    snap("decoded", ".rp-decoder")

    press(page, "node 5")
    expect(page.locator(".rp-failure")).to_contain_text("too few are left")
    snap("too-few", ALL)
    press(page, "node 5")
    expect(page.locator(".rp-failure")).to_have_count(0)
    press(page, "move back")
    expect(page.locator(".rp-decoder")).to_have_count(0)  # it has a table too, until it has gone
    expect(cell).to_be_visible()

    page.evaluate("jupyterapp.commands.execute('docmanager:save')")
    page.reload()
    expect(page.locator(".rp-cpop b")).to_have_text("3")
    assert plotted(page, "this run") == [3]
    press(page, "node 3")
    expect(page.locator(".rp-cpop b")).to_have_text("2")


def test_the_keyboard_alone(workbench):
    page = workbench
    page.locator('[data-action="node 1"]').focus()
    page.keyboard.press("Enter")
    expect(page.locator(".rp-cpop b")).to_have_text("2")
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    expect(page.locator(".rp-cpop b")).to_have_text("3")
    page.locator('[data-action="stage 4"]').press("Enter")
    expect(page.locator(".rp-queries")).to_be_visible()
    expect(page.locator(".rp-encoding")).to_have_count(0)
    page.locator('[data-action="numbers"]').focus()
    page.keyboard.press("Tab")
    expect(page.locator(".rp-note").first).to_contain_text("Node 1 never answered u₁+e₁")
    for key in ("ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator(".rp-note").first).to_contain_text("u₃+e₁ replaces u₁+e₁")


def test_parameters_errors_and_large_codes(workbench, snap):
    page = workbench
    enter(page, "n", 14)
    expect(page.locator(".rp-node")).to_have_count(14)
    enter(page, "field", 5)
    expect(page.locator(".rp-error")).to_contain_text("GF(5) is too small")
    snap("error", ALL)
    enter(page, "field", 256)
    expect(page.locator(".rp-error")).to_have_count(0)
    enter(page, "k", 10)
    expect(page.locator(".rp-cpop b")).to_have_text("7/2")
    enter(page, "nu", 3)
    expect(page.locator(".rp-alpha input")).to_have_value("6")
    snap("large-encoding", ALL)
    press(page, "stage 4")
    for node in (2, 7, 12):
        press(page, f"node {node}")
    expect(page.locator(".rp-subqueries")).to_have_text("60 subqueries")
    expect(page.locator(".rp-cpop b")).to_have_text("11")
    press(page, "page next")
    expect(page.locator('[data-key="1:32"]')).to_contain_text("u32")
    snap("large-plan", ".rp-retrieval")
    press(page, "stage 5")
    expect(page.locator(".rp-result")).to_contain_text("library")
    snap("large-decoding", ".rp-decoder")
    press(page, "tab Failure map")
    expect(page.locator(".rp-tile")).to_have_count(470)
    snap("large-map", ALL)
    press(page, "tab Retrieval")
    press(page, "stage 4")
    enter(page, "n", 20)
    expect(page.locator(".rp-node")).to_have_count(20)
    enter(page, "nu", 9)
    expect(page.locator(".rp-layer").first).to_contain_text("of 252")
    snap("huge-plan", ALL)


def test_late_failures_liars_and_coalitions(workbench, snap):
    page = workbench
    press(page, "node 1")
    press(page, "layer 2")
    press(page, "node 3")
    expect(page.locator(".rp-cpop b")).to_have_text("7/3")
    press(page, "tool colluding")
    press(page, "node 4")
    expect(page.locator(".rp-coalition")).to_contain_text("Private against node 4")
    press(page, "node 5")
    expect(page.locator(".rp-coalition")).to_contain_text("NOT private")
    press(page, "tool lying")
    press(page, "node 2")
    press(page, "stage 4")
    expect(page.locator(".rp-failure")).to_contain_text("digest")
    snap("roles", ALL)


def test_own_text_files_and_generator(workbench, snap):
    page, picture = workbench, sample_files()["sunrise.png"]
    page.locator(".rp-text textarea").fill("<b>bold</b> $x$\nsecond")
    press(page, "text")
    expect(page.locator(".rp-result code")).to_have_text("<b>bold</b> $x$")
    upload = page.locator('[data-upload="files"]')
    upload.set_input_files({"name": "big", "mimeType": "text/plain", "buffer": bytes(9 * 2**20)})
    expect(page.locator(".rp-error")).to_contain_text("an upload is at most")
    upload.set_input_files({"name": "<i>mine.png", "mimeType": "image/png", "buffer": picture})
    expect(page.locator(".rp-result b")).to_have_text("<i>mine.png")
    page.locator(".rp-generator textarea").fill("1 0 1 2\n0 1 1 2")
    press(page, "generator")
    expect(page.locator(".rp-error")).to_contain_text("nodes 3 and 4 are dependent")
    page.locator(".rp-generator textarea").fill("1 1 1 1\n1 2 3 4")
    press(page, "generator")
    expect(page.locator(".rp-node")).to_have_count(4)
    expect(page.locator(".rp-result img")).to_have_attribute(
        "src", "data:image/png;base64," + base64.b64encode(picture).decode()
    )
    assert page.locator(".rp-result img").evaluate("image => image.naturalWidth") == 56
    snap("own-files", ".rp-encoding")


def test_the_other_tabs(workbench, snap):
    page = workbench
    press(page, "tab Adversary")
    expect(page.locator(".rp-verdict")).to_contain_text("Private against node 3")
    press(page, "guess 1")
    expect(page.locator(".rp-score")).to_contain_text("of 1")
    snap("adversary", ALL)
    for flaw in ("seed", "collusion", "reuse"):
        press(page, f"flaw {flaw}")
        expect(page.locator(".rp-score")).to_have_text("Score 0 of 0")
        press(page, "automatic")
        expect(page.locator(".rp-score")).to_have_text("Score 50 of 50")
    snap("adversary-wins", ALL)

    press(page, "tab Cost")
    assert plotted(page, "Download everything") == [3] * 4
    assert plotted(page, "optimum for 3 files")[0] == pytest.approx(1 + 2 / 5 + 4 / 25)
    snap("cost", ALL)
    press(page, "metric upload")
    expect(page.locator(".rp-cost .ytitle").first).to_have_text("symbols uploaded")
    assert plotted(page, "Robust PIR") == [90, 126, 198]

    press(page, "tab Stragglers")
    expect(page.locator(".rp-advice")).to_contain_text("Best deadline")
    press(page, "another")
    page.locator(".rp-deadline .noUi-handle").press("ArrowLeft")
    expect(page.locator(".rp-stragglers table")).to_contain_text("after 80 ms")
    assert plotted(page, "no answer")
    snap("stragglers", ALL)

    press(page, "tab Failure map")
    expect(page.locator(".rp-tile")).to_have_count(26)
    expect(page.locator(".rp-tile.rp-failed")).to_have_count(10)
    press(page, "open 1")
    expect(page.locator('[data-key="3:3"]')).to_have_text("u3 + e1")
    snap("map", ALL)

    press(page, "tab Scheme editor")
    expect(page.locator(".rp-report")).to_contain_text("Private against")
    text = page.locator(".rp-table-text textarea")
    careless = text.input_value().replace("u3+u2", "u2")
    text.fill(careless.rstrip() + "+")
    expect(page.locator(".rp-report")).to_contain_text("row 5, column 3")
    text.fill(careless)
    expect(page.locator(".rp-report")).to_contain_text("node 2: subquery 2 − subquery 3 = e1")
    expect(page.locator(".rp-marked")).to_have_count(2)
    snap("editor", ALL)
    with page.expect_download() as saved:
        press(page, "save tex")
    assert rp.QueryTable.load(saved.value.path()) == rp.QueryTable.parse(careless)
    press(page, "run")
    press(page, "tab Retrieval")
    expect(page.locator(".rp-leak")).to_contain_text("NOT private")


def test_save_open_and_export(workbench, snap, tmp_path):
    page = workbench
    press(page, "node 2")
    expect(page.locator(".rp-cpop b")).to_have_text("2")
    for action, name in [("save", "scenario.json"), ("export", "run.html")]:
        with page.expect_download() as saved:
            press(page, action)
        saved.value.save_as(tmp_path / name)
    page.locator(".rp-kind select").select_option(label="Chor's two servers")
    expect(page.locator(".rp-node")).to_have_count(2)
    page.locator('[data-upload="open"]').set_input_files(tmp_path / "run.html")
    expect(page.locator(".rp-error")).to_contain_text("not JSON")
    page.locator('[data-upload="open"]').set_input_files(tmp_path / "scenario.json")
    expect(page.locator('[data-action="node 2"]')).to_contain_text("silent")
    expect(page.locator(".rp-node")).to_have_count(5)
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")

    page.goto((tmp_path / "run.html").as_uri())
    expect(page.locator(".rp-result")).to_be_hidden()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    page.locator('section:visible [data-key="1:3"]').hover()
    expect(page.locator(".rp-note:visible")).to_contain_text("Case 2")
    press(page, "next")
    press(page, "next")
    expect(page.locator(".rp-counter:visible")).to_have_text("Step 2 of 9")
    expect(page.locator(".rp-result")).to_contain_text("library at noon")
    snap("exported")
    press(page, "back")
    expect(page.locator(".rp-title:visible")).to_contain_text("Find the interference of u₃")


def test_the_app_has_no_code_and_needs_its_token(page, snap, tmp_path):
    with driver.serve("app", tmp_path) as app:
        assert "/login" in page.request.get(f"{app.url}/api/kernels/0").url
        page.goto(app.url)
        expect(page.locator("body")).to_contain_text(re.compile("token", re.IGNORECASE))
        page.goto(f"{app.url}/?token={app.token}")
        press(page, "node 1")
        press(page, "stage 4")
        expect(page.locator(".rp-cpop b")).to_have_text("2")
        assert plotted(page, "measured") == pytest.approx([5 / 3, 2, 3])
        assert "import robustpir" not in page.locator("body").inner_text()
        snap("app")


def test_views_alone_in_a_lesson(lab, page, snap):
    lab.open(page, "04_layer_2.ipynb")
    expect(page.get_by_text("Not answered.")).to_have_count(3)
    press(page, "node 3")
    expect(page.locator('.rp-querytable [data-key="2:6"]')).to_have_text("u6 + e3")
    snap("lesson", ".rp-cluster")
    snap("lesson-report", ".jp-OutputArea .rp-view")


def test_live_nodes(lab, page, snap):
    lab.run(
        page,
        "import robustpir as rp, robustpir_widgets as rw\nscheme = rp.example(2)\n"
        "session = rw.Session(scheme, nodes=rp.LiveCluster(scheme.encode([b'a', b'b']), deadline=3))",
        "rw.Cluster(session)",
        "rw.Stragglers(session)",
    )
    for tool, node, state, cost in [
        ("kill", 1, "killed", "2"),
        ("delay", 2, "delayed", "2"),
        ("freeze", 3, "frozen", "3"),
    ]:
        press(page, f"tool {tool}")
        press(page, f"node {node}")
        expect(page.locator(f'[data-action="node {node}"]')).to_contain_text(state)
        expect(page.locator(".rp-cpop b")).to_have_text(cost)
    snap("live", ".rp-cluster")
    press(page, "tool restart")
    press(page, "node 1")
    expect(page.locator(".rp-cpop b")).to_have_text("2")
