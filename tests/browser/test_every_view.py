"""The tabs beside the retrieval, and what all views share: downloads, uploads, access, and life without a kernel."""

import json
import random
import struct
from xml.etree import ElementTree

import nbconvert
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import robustpir as rp
from benchmarks import browser as driver
from robustpir_widgets.workbench import TABS

from .steps import ALL, press

IMPORTS = "import robustpir as rp, robustpir_widgets as rw\n"
TRACES = "[...document.querySelectorAll('.rp-plot')].flatMap(plot => plot.data ?? [])"


def open_tab(page, tab):
    press(page, f"tab {tab}")
    expect(page.locator(f".rp-{TABS[tab].__name__.lower()} .rp-view > *").first).to_be_attached()


def plotted(page, name):
    return page.wait_for_function(f"name => {TRACES}.find(trace => trace.name === name)?.y", arg=name).json_value()


def downloaded(page, action):
    with page.expect_download() as saved:
        page.locator(f'[data-action="{action}"]').press("Enter")
    return saved.value


def command(page, name, **arguments):
    page.evaluate("async ([name, options]) => { await jupyterapp.commands.execute(name, options) }", [name, arguments])


def test_the_tabs_beside_the_retrieval(workbench, snap):
    page = workbench
    press(page, "tab Adversary")
    expect(page.locator(".rp-verdict")).to_contain_text("Private against node 3")
    press(page, "guess 1")
    expect(page.locator(".rp-score")).to_contain_text("of 1")
    press(page, "sample 20")
    expect(page.locator(".rp-samples")).to_have_text("21 samples for each file")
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

    page.locator('.rp-cost [data-action="downloads"]').press("Enter")
    drawing, image = (downloaded(page, f"{form} Cost against failures") for form in ("svg", "png"))
    assert (drawing.suggested_filename, image.suggested_filename) == (
        "cost-against-failures.svg",
        "cost-against-failures.png",
    )
    root, png = ElementTree.parse(drawing.path()).getroot(), image.path().read_bytes()
    assert "symbols uploaded" in root.itertext()
    assert struct.unpack(">II", png[16:24]) == (3 * int(root.get("width")), 3 * int(root.get("height")))
    assert len(png) > 50_000  # a blank one would be smaller

    press(page, "tab Stragglers")
    expect(page.locator(".rp-advice")).to_contain_text("Best deadline")
    press(page, "another")
    page.get_by_role("slider", name="Deadline").press("ArrowLeft")
    expect(page.locator(".rp-stragglers table")).to_contain_text("after 80 ms")
    assert plotted(page, "no answer")
    snap("stragglers", ALL)

    press(page, "tab Failure map")
    expect(page.locator(".rp-alike")).to_have_text(["cPoP 5/3", "cPoP 2", "cPoP 3", "✗ no retrieval"])
    page.locator(".rp-alike.rp-fatal").click()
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
    assert rp.QueryTable.load(downloaded(page, "save tex").path()) == rp.QueryTable.parse(careless)
    press(page, "run")
    press(page, "tab Failure map")
    expect(page.locator(".rp-failuremap .rp-leak")).to_contain_text("NOT private")


def test_axe_finds_nothing_serious_on_any_tab(lab, page):
    lab.run(page, IMPORTS + "rw.Workbench(down={1})")
    expect(page.locator(ALL)).to_be_visible()
    found = []
    for theme in ("Dark", "Light"):
        command(page, "apputils:change-theme", theme=f"JupyterLab {theme}")
        expect(page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {theme}")
        expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        for tab in TABS:
            open_tab(page, tab)
            page.wait_for_function("[...document.querySelectorAll('.rp-plot')].every(plot => plot.data)")
            results = Axe().run(page, context=ALL, options={"resultTypes": ["violations"]}).response
            assert "color-contrast" in {rule["id"] for rule in results["passes"]}
            found += [
                (theme, tab, rule["id"], rule["nodes"][0]["html"])
                for rule in results["violations"]
                if rule["impact"] in ("serious", "critical")
            ]
    assert not found


def test_a_scenario_too_large_for_one_message_opens_and_saves(workbench, tmp_path):
    page, files = workbench, {"large.bin": random.Random(0).randbytes(9 * 2**20)}
    path = rp.Scenario(rp.ChorTwoServers(256), files).save(tmp_path / "large.json")
    page.locator('[data-upload="open"]').set_input_files(path)
    expect(page.locator(".rp-wanted select")).to_contain_text("large.bin")
    assert downloaded(page, "save").path().read_bytes() == path.read_bytes()

    with path.open("ab") as file:
        file.truncate(rp.limits.SCENARIO_BYTES + 1)
    page.locator('[data-upload="open"]').set_input_files(path)
    expect(page.locator(".rp-error")).to_contain_text("at most 67,108,864 bytes")
    press(page, "tab Retrieval")
    expect(page.locator(".rp-error")).to_have_count(0)


def test_a_view_outlives_its_kernel(lab, page, snap, tmp_path):
    lab.run(page, IMPORTS + "rw.Workbench()")
    open_tab(page, "Failure map")
    press(page, "open 1 2")
    press(page, "open 2 4")
    still = page.locator(".rps-stand-in")
    expect(still).to_contain_text("With nodes 2 and 4 silent")
    expect(still).to_be_hidden()
    command(page, "docmanager:save")
    notebook = lab.folder / page.evaluate("jupyterapp.shell.currentWidget.context.path")

    page.evaluate(f"{driver.KERNEL}.restart()")
    expect(page.locator(".rp-no-kernel")).to_contain_text("Run the notebook from the top")
    expect(page.locator(f"{ALL} :is(input, select, button:not([aria-disabled=true])):visible")).to_have_count(0)
    page.locator(".rp-queries").evaluate("table => table.scrollIntoView()")
    page.locator('[data-action="open 1"]').dispatch_event("click")
    expect(page.locator(".rp-no-kernel")).to_be_in_viewport()
    snap("restarted", ALL)

    page.reload()
    expect(still.get_by_text("With nodes 2 and 4 silent")).to_be_visible()
    expect(page.get_by_text("model not found")).to_be_hidden()
    snap("reopened")
    driver.wait_until_idle(page)
    command(page, "notebook:run-all-cells")
    open_tab(page, "Cost")
    expect(still).to_be_hidden()
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    expect(page.locator(".rp-no-kernel")).to_be_visible()

    assert "widgets" not in json.loads(notebook.read_text(encoding="utf-8"))["metadata"]
    converted = nbconvert.HTMLExporter(mathjax_url="", require_js_url="", mermaid_js_url="").from_filename(notebook)[0]
    page.goto("about:blank")
    page.set_content(converted)
    expect(page.locator(".rps-still:visible")).to_contain_text("With nodes 2 and 4 silent")
    expect(page.locator(".rps-still :is(button, input, script)")).to_have_count(0)
    snap("converted")
