"""The whole site, built as a user would and served under a sub-path. test_live.py tries its JupyterLite."""

import json
import re
import zipfile
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import robustpir as rp
import robustpir_widgets as rw
from benchmarks import static_site

from .steps import CPOP, finish, press

ROOT = Path(__file__).parents[2]
LESSONS = sorted(path.stem for path in ROOT.glob("notebooks/solutions/*.ipynb"))
MANUAL = ["manual/README.html", *(f"manual/docs/{path.stem}.html" for path in ROOT.glob("docs/*.md"))]
IS_TOO_WIDE = "document.documentElement.scrollWidth > innerWidth"
# What the page's edge would cut off, as no box around it scrolls.
CUT_OFF = """[...document.querySelectorAll("article :is(table, pre, .rp-drawing, mjx-container)")].filter((element) => {
    for (let box = element; box.tagName !== "ARTICLE"; box = box.parentElement)
        if (getComputedStyle(box).overflowX === "auto") element = box;
    return element.getBoundingClientRect().right > innerWidth + 1;
}).map((element) => element.textContent.slice(0, 60))"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "a course é" / "2027"
    said = static_site.build(folder)
    assert [line.split()[0] for line in said.splitlines()] == ["Running", "Writing", "Wrote", "python"], said
    return folder


@pytest.fixture(scope="module")
def url(site):
    with static_site.serve(site) as address:
        yield address


@pytest.fixture(autouse=True)
def nothing_is_missing(page):
    faults = []
    page.on("response", lambda response: response.status == 404 and faults.append(response.url))
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield
    assert not faults


def typeset(page):
    page.wait_for_function("window.MathJax?.startup?.promise.then(() => true) ?? !window.MathJax")


def test_a_visitor_clicks_nodes_off_on_the_front_page(page, url, site, snap):
    page.goto(url)
    expect(page.locator('[data-action="node 5"]')).to_be_in_viewport()
    for node, cpop in [(1, "2"), (3, "3"), (1, "2"), (3, "5/3")]:  # the paper's Example 2
        press(page, f"node {node}")
        expect(page.locator(CPOP)).to_have_text(cpop)
    snap("front")
    assert (site / "index.html").stat().st_size < 600_000
    page.goto((site / "index.html").as_uri())  # with no server at all
    press(page, "node 2")
    expect(page.locator(CPOP)).to_have_text("2")


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_has_its_figures_formulas_and_folded_answers_and_fits_a_phone(page, url, lesson):
    cells = nbformat.read(ROOT / "notebooks" / f"{lesson}.ipynb", 4).cells
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(f"{url}/lessons/{lesson}.html")
    typeset(page)
    expect(page.locator("article h1")).to_contain_text(cells[0].source.splitlines()[0].removeprefix("# "))
    expect(page.locator(".live a")).to_have_attribute("href", f"../lite/lab/index.html?path={lesson}.ipynb")
    assert page.locator(".cell_input").count() == sum(cell.cell_type == "code" for cell in cells)
    assert page.locator(".cell_output svg.rp-drawing").count() >= 3
    assert page.locator(".math mjx-container").count() == page.locator(".math").count() > 0
    assert not page.locator("mjx-merror, .stderr, .traceback").count()

    folds = page.locator("article details:not(.cell_output details)")
    assert folds.count() == sum(cell.source.count("<details>") for cell in cells)
    answer = folds.filter(has=page.locator("> summary:text-is('Answer')")).first
    expect(answer.locator("p").first).to_be_hidden()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(answer.locator("p").first).to_be_visible()
    assert (page.evaluate(IS_TOO_WIDE), page.evaluate(CUT_OFF)) == (False, [])
    assert not re.findall("Auditing…|✓ Correct|pip install", page.inner_text("article"))
    page.add_style_tag(content="code, .cell_input { display: none }")
    assert not re.findall(r"\$|\*\*|\\[a-z]{3}", page.inner_text("article"))  # Markdown or TeX that was not understood


def test_the_front_page_and_the_manual_fit_a_phone_and_its_menu_leads_on(page, url, snap):
    page.set_viewport_size({"width": 360, "height": 740})
    for name in [*MANUAL, "reference/core.html", "reference/widgets.html", "index.html"]:
        page.goto(f"{url}/{name}")
        assert (name, page.evaluate(IS_TOO_WIDE), page.evaluate(CUT_OFF)) == (name, False, [])
    expect(page.locator('[data-shape="narrow"] [data-action="node 1"]')).to_be_in_viewport()
    press(page, "node 2")
    expect(page.locator(".rp-stage svg")).to_contain_text("Layer 2")
    snap("front-phone")
    page.locator(".mobile-header .nav-overlay-icon").click()
    page.locator(".sidebar-tree").get_by_text("4. Silent nodes").click()
    page.locator(".next-page").click()
    expect(page.locator("article h1")).to_contain_text("5. Decoding")


def test_a_lessons_scene_steps_and_prints_without_its_buttons(page, url, snap):
    page.goto(f"{url}/lessons/04_layer_2.html")
    finish(page)
    expect(page.locator(CPOP)).to_have_text("5/2")  # five live nodes, and k = 3
    snap("book-lesson", ".rp-scene")
    page.set_viewport_size({"width": 700, "height": 1000})
    page.emulate_media(media="print", color_scheme="dark")
    expect(page.locator(":is(button, .live, .sidebar-drawer, .skip-to-content):visible")).to_have_count(0)
    expect(page.locator(".rp-stage svg")).to_have_css("color", "rgb(0, 0, 0)")
    assert not page.evaluate("[...document.querySelectorAll('pre')].some((pre) => pre.scrollWidth > pre.clientWidth)")


def test_search_finds_lessons_the_manual_and_the_api(page, url):
    page.goto(url)
    for words, link in [("eligible", "lessons/04_layer_2"), ("Moodle", "manual/docs/"), ("AnyCodePIR", "reference/")]:
        page.locator("input.sidebar-search").fill(words)
        page.keyboard.press("Enter")
        expect(page.locator(f'#search-results a[href^="{link}"]').first).to_be_visible()
        expect(page.locator(".search-summary")).to_contain_text("finished")
        expect(page.locator('#search-results a[href*="lesson-plans"]')).to_have_count(0)


def test_the_reference_has_every_public_name_with_its_example(page, url):
    for name, modules in [("core", [rp, rp.bounds]), ("widgets", [rw, rw.figures])]:
        page.goto(f"{url}/reference/{name}.html")
        shown = page.evaluate("[...document.querySelectorAll('dl:has(.doctest) > dt')].map((term) => term.id)")
        public = {f"{m.__name__}.{name}" for m in modules for name in m.__all__ if callable(getattr(m, name))}
        assert not public - set(shown)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(page, url, theme):
    page.emulate_media(color_scheme=theme)
    for name in ("index.html", "lessons/06_privacy.html"):
        page.goto(f"{url}/{name}")
        typeset(page)
        results = Axe().run(page, context="article", options={"resultTypes": ["violations"]}).response
        assert "color-contrast" in {rule["id"] for rule in results["passes"]}
        serious = [rule for rule in results["violations"] if rule["impact"] in ("serious", "critical")]
        assert not [(name, rule["id"], rule["nodes"][0]["html"]) for rule in serious]


class Addresses(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links = {""}, []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, name, pairs):
        attributes = dict(pairs)
        self.ids.add(attributes.get("id"))
        self.links += [(name, urlsplit(attributes[key])) for key in ("href", "src") if key in attributes]


def test_every_link_is_relative_and_leads_somewhere_and_nothing_is_loaded_from_elsewhere(site):
    pages = {path: Addresses(path) for path in site.rglob("*.html") if not path.is_relative_to(site / "lite")}
    assert len(pages) > len(LESSONS) + len(MANUAL)
    for path, found in pages.items():
        for element, link in found.links:
            if link.scheme or link.netloc:
                assert element == "a" or link.scheme == "data", (path, link)
                continue
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert target.is_relative_to(site), (path, link)
            assert target.is_file(), (path, link)
            assert target not in pages or unquote(link.fragment) in pages[target].ids, (path, link)


def test_no_solution_and_no_path_of_this_machine_is_published(site):
    solved = nbformat.read(ROOT / "notebooks/solutions/04_layer_2.ipynb", 4).cells
    worked = next(cell.source for cell in solved if "solution" in cell.metadata.get("tags", []))
    secrets = [max(re.findall("[a-z ]+", worked), key=len).strip(), "*Solution.*", "<em>Solution.", str(ROOT)]
    secrets += [str(site.parents[1]), "robustpir-site-"]
    contents = {path: path.read_bytes() for path in site.rglob("*") if path.is_file()}
    with zipfile.ZipFile(next(site.glob("lite/wheels/robustpir-*.whl"))) as wheel:
        contents |= {name: wheel.read(name) for name in wheel.namelist()}
    assert not [(name, secret) for name, data in contents.items() for secret in secrets if secret.encode() in data]


def test_a_button_opens_jupyterlite_on_the_official_pyodide_and_a_reload_keeps_the_lesson(page, url, site):
    official = "https://cdn.jsdelivr.net/pyodide/v0.27.7/full/pyodide.js"
    assert json.dumps(official) in (site / "lite/jupyter-lite.json").read_text()
    assert not (site / "lite/pyodide").exists()
    page.route(official, lambda route: route.fulfill(body="self.loadPyodide = () => new Promise(() => {})"))
    page.goto(f"{url}/lessons/04_layer_2.html")
    page.get_by_role("link", name="Run it in your browser").click()
    expect(page.locator(".jp-Notebook h1")).to_contain_text("4. Silent nodes and Layer 2")
    page.get_by_text("Edits are kept in this browser").wait_for()
    page.locator(".jp-DirListing-item", has_text="05_decoding").dblclick()
    expect(page).to_have_url(re.compile("path=05_decoding.ipynb"))
    page.set_viewport_size({"width": 390, "height": 800})
    page.reload()
    expect(page.locator(".jp-Notebook h1")).to_contain_text("5. Decoding")
    page.wait_for_function("document.querySelector('.jp-Notebook').clientWidth > 300")  # the file list has made way
    page.locator('[data-command="robustpir:book"]').click()
    expect(page.locator("article h1")).to_contain_text("5. Decoding")
    page.evaluate("history.go(-2)")
    expect(page.locator("article h1")).to_contain_text("4. Silent nodes and Layer 2")
