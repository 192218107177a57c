import csv
import json
import random

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from robustpir.cli import main
from robustpir.course.marking.sets import load_sets


@pytest.fixture(scope="module")
def weeks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("weeks")
    (folder / "class.csv").write_text("Name,ID\nPat Öne,007\nSam Two,008\n", encoding="utf-8")
    for name, options in {"standard": [], "lessons": ["--lessons", "1,6,7,9"]}.items():
        assert main(["problems", str(folder / "class.csv"), "--seed", "S", "--out", str(folder / name), *options]) == 0
    return folder


def visit(page, sets, student="Pat"):
    page.goto(next(sets.glob(f"sheets/{student}*")).as_uri())


def visit_as_served(page, sets, student="Pat"):
    """For tests of drafts. In a fresh profile, Chromium now and then shows a file: page an empty localStorage."""
    address = f"http://127.0.0.1/{sets.name}/{student}"
    page.route(address, lambda route: route.fulfill(path=next(sets.glob(f"sheets/{student}*"))))
    page.goto(address)


def box(page, name):
    return page.locator(f'[name="{name}"]')


def save(page, folder):
    with page.expect_download() as download:
        page.get_by_role("button", name="Save hand-in").click()
    download.value.save_as(folder / download.value.suggested_filename)
    return folder / download.value.suggested_filename


def load(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Load hand-in").click()
    chooser.value.set_files(path)


def test_a_sheet_is_filled_in_and_its_hand_in_is_marked(page, weeks, tmp_path, snap):
    visit_as_served(page, weeks / "standard")
    answers = json.loads(next(weeks.glob("standard/keys/Pat*.json")).read_bytes())["answers"]
    for name, text in (answers | {"1a.1": "1"}).items():
        box(page, name).fill(text.replace("u3", "V₁").replace("+", " + "))
    page.reload()
    save(page, tmp_path / "in")
    expect(page.get_by_role("status")).to_contain_text("All that you typed can be read. This does not say")
    snap("sheet")
    assert (
        main(["mark", str(tmp_path / "in"), "--sets", str(weeks / "standard"), "--csv", str(tmp_path / "g.csv")]) == 0
    )
    rows = csv.DictReader((tmp_path / "g.csv").read_text(encoding="utf-8").splitlines())
    assert [(row["id"], row["total"], row["status"]) for row in rows] == [
        ("007", "24", "marked"),
        ("008", "0", "missing"),
    ]
    page.goto((tmp_path / "g-report" / "summary.html").as_uri())
    page.get_by_role("link", name="Pat Öne").click()
    expect(page.locator(".rp-bad")).to_have_text("✗ For “α”, 1 is wrong.")


def test_drafts_and_hand_ins_keep_to_their_own_sheet(page, weeks, tmp_path):
    page.on("dialog", lambda dialog: dialog.accept())
    visit_as_served(page, weeks / "standard")
    box(page, "1a.1").fill("12")
    saved = save(page, tmp_path)
    for sets, student in (("standard", "Sam"), ("lessons", "Pat")):
        visit_as_served(page, weeks / sets, student)
        load(page, saved)
        expect(page.get_by_role("status")).to_contain_text("another sheet")
        expect(box(page, "1a.1")).to_have_value("")
    visit_as_served(page, weeks / "standard")
    load(page, weeks / "class.csv")
    expect(page.get_by_role("status")).to_contain_text("not a hand-in")
    expect(box(page, "1a.1")).to_have_value("12")
    page.get_by_role("button", name="Clear").click()
    page.reload()
    expect(box(page, "1a.1")).to_have_value("")
    load(page, saved)
    expect(box(page, "1a.1")).to_have_value("12")


def test_a_draft_outlasts_a_load_that_cannot_see_it(page, weeks):
    visit_as_served(page, weeks / "standard")
    box(page, "1a.1").fill("12")
    page.add_init_script(
        """const read = Storage.prototype.getItem;
        Storage.prototype.getItem = function (name) {
          return document.readyState === "loading" ? null : read.call(this, name);
        }"""
    )
    page.reload()
    expect(box(page, "1a.1")).to_have_value("")
    box(page, "1b.1").fill("3")
    expect(box(page, "1a.1")).to_have_value("12")
    draft = page.evaluate("JSON.parse(localStorage.getItem(draftName))")
    assert {name: text for name, text in draft.items() if text} == {"1a.1": "12", "1b.1": "3"}


@pytest.mark.parametrize("width", [375, 1280])
def test_a_warning_on_saving_is_in_sight(width, page, weeks, tmp_path):
    page.set_viewport_size({"width": width, "height": 700})
    visit(page, weeks / "standard")
    box(page, "1a.1").fill("1,5")
    page.locator("#save").evaluate("button => scrollBy(0, button.getBoundingClientRect().bottom - innerHeight + 20)")
    before = page.evaluate("scrollY")
    page.locator("#save").dispatch_event("click")
    expect(page.get_by_role("status")).to_have_class("rp-bad")
    expect(page.get_by_role("status")).to_be_in_viewport(ratio=0.99)
    assert (page.evaluate("scrollY") == before) == (width == 1280)  # there the buttons follow the reader


def test_a_browser_that_keeps_no_draft_says_so_and_still_saves(page, weeks, tmp_path):
    page.add_init_script("Object.defineProperty(window, 'localStorage', { get() { throw new Error('denied') } })")
    visit(page, weeks / "standard")
    expect(page.locator("#draft")).to_contain_text("will not keep a draft")
    box(page, "1a.1").fill("1,5")
    assert json.loads(save(page, tmp_path).read_bytes())["answers"]["1a.1"] == "1,5"
    expect(page.get_by_role("status")).to_contain_text("would earn nothing: 1a. Not finished: 1b, 1c, 2a")
    expect(box(page, "1a.1")).to_have_attribute("aria-invalid", "true")


def test_the_sheet_and_the_marker_can_read_the_same_things(page, weeks):
    visit(page, weeks / "lessons")
    problems = next(iter(load_sets(weeks / "lessons").values()))
    kinds = {b.kind: (f"{label}.{name}", b) for label, part in problems.parts() for name, b in part.boxes.items()}
    assert len(kinds) == 6
    chance = random.Random(0)
    pieces = [
        *"0112 ue+-/.,*_{}",
        *"Uİ₁²½∅Ø−—·٣１\u00a0\u200b\u2028\ufeff\x1c\t😀",
        "e1",
        "e3",
        "u3",
        " and ",
        "0110",
        "node ",
        " ms",
        "file ",
        "none",
        *"[]&;",
        ",000",
    ]
    texts = ["".join(chance.choices(pieces, k=chance.randint(0, 5))) for _ in range(6000)]
    texts += ["0110" + text for text in texts[:2000]] + ["u+" * 100 + "u", "u+" * 99 + "u"]
    for name, kind in kinds.values():
        script = "(box, texts) => texts.map(text => { box.value = text; return isReadable(box) })"
        verdicts = dict(zip(texts, box(page, name).evaluate(script, texts), strict=True))
        assert {text for text, readable in verdicts.items() if readable != can_read(kind, text)} == set()
        assert 5 < sum(readable for text, readable in verdicts.items() if len(text) > 1) < len(verdicts) / 2


def can_read(kind, text):
    try:
        kind.read(text)
    except ValueError:
        return False
    return True


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_sheet_fits_a_phone_and_paper(theme, page, weeks):
    page.set_viewport_size({"width": 375, "height": 700})
    page.emulate_media(color_scheme=theme)
    visit(page, weeks / "standard")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert not Axe().run(page, options={"runOnly": ["wcag2a", "wcag2aa", "wcag21aa"]}).response["violations"]
    page.set_viewport_size({"width": 680, "height": 1000})  # A4 within its margins
    page.emulate_media(media="print")
    expect(page.get_by_role("button", name="Save hand-in")).to_be_hidden()
    assert page.evaluate("document.documentElement.scrollWidth") <= 680
    expect(page.locator("main")).to_have_css("color", "rgb(17, 17, 17)")
    footer = "[...document.styleSheets].at(-1).cssRules[0].cssText"
    assert "Pat Öne, page " in page.evaluate(footer)
