"""A site's JupyterLite, with Python running in the page. It needs a copy of Pyodide, and about twenty minutes."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks import browser as driver
from benchmarks import static_site
from benchmarks.static_site import PYODIDE, open_live, run_all

from . import test_editor, test_every_view
from .steps import CPOP, finish, press

if not os.environ.get(PYODIDE):
    pytest.skip(f"the live site is not tested: set {PYODIDE} to a folder with Pyodide 0.27", allow_module_level=True)

ROOT = Path(__file__).parents[2]
LESSONS = sorted(path.name for path in ROOT.glob("notebooks/solutions/*.ipynb"))
CELLS = "jupyterapp.shell.currentWidget.model.sharedModel"
FIRST_CODE = f"{CELLS}.cells.find((cell) => cell.cell_type === 'code')"

# What is asked of the workbench in JupyterLab is asked of it here.
test_the_tabs_beside_the_retrieval = test_every_view.test_the_tabs_beside_the_retrieval
test_the_scheme_editor = test_editor.test_an_example_is_opened_broken_kept_and_used
test_a_large_scenario = test_every_view.test_a_scenario_too_large_for_one_message_opens_and_saves


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "courses" / "pir"
    static_site.build(folder, "--solutions", "--pyodide", os.environ[PYODIDE])
    with static_site.serve(folder) as address:
        yield address


@pytest.fixture
def workbench(page, url):
    page.goto(url)
    page.get_by_role("link", name="Open the course in your browser").click()
    static_site.wait_for_notebook(page)
    run_all(page)
    expect(page.locator(".rp-member")).to_have_count(5)
    return page


def outputs(page):
    return page.evaluate(f"{CELLS}.cells.flatMap((cell) => cell.outputs ?? [])")


def run_alone(page, url, source):
    """Put this in place of the workbench's cell, and run it."""
    open_live(page, url, "00_workbench.ipynb")
    page.evaluate(f"(source) => {FIRST_CODE}.setSource(source)", source)
    run_all(page)


def test_the_scene_answers_clicks_and_keys(workbench, snap):
    press(workbench, "node 1")
    press(workbench, "node 3")
    workbench.locator('[data-action="stage 1"]').press("3")  # which Jupyter would take to make the cell a heading
    finish(workbench)
    expect(workbench.locator(CPOP)).to_have_text("3")
    snap("live-workbench")


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_solved_lesson_passes_its_checks_and_its_views_are_alive(page, url, lesson):
    open_live(page, url, f"solutions/{lesson}")
    run_all(page)
    shown = outputs(page)
    assert not [output for output in shown if output["output_type"] == "error" or output.get("name") == "stderr"]
    assert page.evaluate(f"{CELLS}.cells.every((cell) => cell.cell_type !== 'code' || cell.execution_count)")
    first_forms = [output.get("data", {}) for output in shown if output.get("data", {}).get("text/plain")]
    exercises = (ROOT / "notebooks" / lesson).read_text(encoding="utf-8").count("**Exercise ")
    assert sum("✓ Correct" in json.dumps(data, ensure_ascii=False) for data in first_forms) == exercises

    views = page.evaluate(f"{CELLS}.cells.flatMap((c, i) => /widget-view/.test(JSON.stringify(c.outputs)) ? i : [])")
    assert views
    for index in views:
        page.evaluate("(index) => jupyterapp.shell.currentWidget.content.scrollToItem(index)", index)
        cell = page.locator(f'.jp-Cell[data-windowed-list-index="{index}"]')
        expect(cell.locator(".rp-root:not(.rp-dead) [data-action]").first).to_be_attached()
        expect(cell.locator(".rp-error")).to_have_count(0)
    printed = "".join("".join(output.get("text", "")) for output in shown)
    assert ("real installation" in printed, "pip " in printed) == (lesson.startswith("12"), False)


@pytest.fixture
def plain_http(page):
    """A classroom's server has neither https nor the name localhost, and so JupyterLite has no service worker."""
    arguments = [*driver.QUIET, "--host-resolver-rules=MAP classroom.test 127.0.0.1, MAP * ~NOTFOUND"]
    with page.context.browser.browser_type.launch(executable_path=driver.find_chromium(), args=arguments) as browser:
        yield browser.new_page()


@pytest.mark.parametrize("host", ["127.0.0.1", "classroom.test"])
def test_edits_and_typed_tables_outlast_a_reload_without_being_saved(request, url, host):
    page = request.getfixturevalue("page" if host == "127.0.0.1" else "plain_http")
    run_alone(page, url.replace("127.0.0.1", host), 'import robustpir_widgets as rw\nrw.Answer("4.2")')
    assert page.evaluate("isSecureContext") == (host == "127.0.0.1")
    for node, text in {1: "u3+e2", 2: "u3", 3: "u3", 5: "u3+e3"}.items():
        page.get_by_label(f"node {node}, subquery 3").fill(text)
    press(page, "check")
    expect(page.locator(".rp-verdict")).to_contain_text("Correct")
    expect(page.locator(".rp-root .rp-bad")).to_have_count(0)
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Control+End")
    page.keyboard.type("  # my own note")
    page.wait_for_function("!jupyterapp.shell.currentWidget.model.dirty", timeout=20_000)

    page.reload()
    static_site.wait_for_notebook(page)
    expect(page.locator(".jp-CodeCell .cm-content").first).to_contain_text("# my own note")
    expect(page.get_by_text("run the notebook from the top").last).to_be_visible()
    page.get_by_role("button", name="Run all cells", exact=True).click()
    expect(page.get_by_label("node 5, subquery 3")).to_have_value("u3+e3")
    press(page, "check")
    expect(page.locator(".rp-verdict")).to_contain_text("Correct")


def test_the_browser_gets_the_results_that_this_machine_gets(page, url):
    script = Path(__file__).with_name("same_results.py")
    here = subprocess.run([sys.executable, script], capture_output=True, check=True).stdout
    run_alone(page, url, script.read_text(encoding="utf-8"))
    shown = outputs(page)
    assert {output.get("name") for output in shown} == {"stdout"}, shown
    assert json.loads("".join("".join(output["text"]) for output in shown)) == json.loads(here)
