"""The scheme editor on scheme files, without a browser."""

import re
from fractions import Fraction
from html import unescape

import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir.formats.examples import example_files
from robustpir_widgets.editor import view as editor_module
from robustpir_widgets.workbench import TABS

TWO = rp.Code.replication(2, field=5)


def text_of(stem):
    return example_files()[stem].read_text(encoding="utf-8")


def said(editor):
    assert "rp-error" not in editor.banner.html
    return unescape(re.sub("<[^>]*>", "", editor.panel.html))


def saved(editor, form):
    files = []
    editor.controls.send = lambda message, buffers: files.append((message["download"], buffers[0].decode()))
    editor.act("save", form)
    return files[0]


def opened(stem):
    editor = rw.SchemeEditor()
    editor.menu.value = stem
    return editor


@pytest.mark.parametrize(
    ("stem", "parts"),
    [
        ("plain-pads", ["Private against any one node", "pads: u ", "leakage: 0 bits", "not hidden from the client"]),
        ("coalitions", ["Private against nodes 1 and 3; nodes 2 and 4"]),
        ("sun-jafar", ["cPoP = 3/2", "files: a, b", "pads: none", "permuted stripes, shuffled order"]),
        ("colluding", ["any 2 colluding nodes", "abbreviations: p1, p2, p3", "pads: none"]),
        ("symmetric", ["shared rows: s ", "pads: u ", "other files: hidden"]),
        ("weak", ["Table 1: chance 2/3", "Table 3: chance 1/6", "cPoP = 7/6", "NOT private"]),
        ("broken-no-shuffle", ["leakage: 1 of 1 bit"]),
    ],
)
def test_an_example_gets_its_verdict(stem, parts):
    editor = opened(stem)
    assert editor.text.value == text_of(stem)
    assert not [part for part in parts if part not in said(editor)]
    assert "⚠" not in said(editor)
    assert all("<text" in draw() for draw in editor.pictures().values())


@pytest.mark.parametrize(
    "scheme",
    [
        rp.SunJafarPIR(TWO),
        rp.StaircasePIR(rp.Code.replication(3, field=5), nu=1),
        rp.WeakPIR(TWO, "3/4"),
        rp.SymmetricPIR(rp.Code.reed_solomon(4, 2, 5)),
        rp.TableScheme("u\nu+e1", TWO, coalitions=[[1, 2]]),
        rp.CustomScheme(lambda so_far: [] if so_far.layers else [{1: "a1"}], TWO, secret=rp.Secret("ab")),
    ],
    ids=lambda scheme: scheme.name,
)
def test_a_scheme_that_is_more_than_a_table_opens_as_a_file_with_the_same_verdict(scheme):
    again, first = rp.audit(rp.parse_scheme(rw.SchemeEditor(scheme).text.value)), rp.audit(scheme)
    assert again.verdicts()[:2] == first.verdicts()[:2]
    assert (again.cpop, again.database_private) == (first.cpop, first.database_private)


def test_a_loaded_example_opens_with_its_comments():
    assert rw.SchemeEditor(rp.load_scheme(example_files()["weak"])).text.value == text_of("weak")


def test_a_mistake_is_shown_with_its_key_and_line_and_can_be_saved():
    editor, text = opened("sun-jafar"), text_of("sun-jafar").replace("hide =", "hyde =").replace("each", "<i>")
    line = 1 + text[: text.index("hyde")].count("\n")
    editor.text.value = text
    assert f"line {line}, hyde" in said(editor)
    assert f'data-line="{line}"' in editor.panel.html
    assert "<i>" not in editor.panel.html
    assert saved(editor, "toml") == ("sun-jafar-2-files.toml", text)


@pytest.mark.parametrize(
    ("stem", "old", "new", "pad"),
    [("sun-jafar", "a4+b1", "a4+v1", "v1"), ("colluding", "+7b6", "+7n6", "n6"), ("plain-pads", "2 | u", "2 | i", "i")],
)
def test_a_slip_of_a_letter_is_pointed_out(stem, old, new, pad):
    editor = opened(stem)
    editor.text.value = text_of(stem).replace(old, new)
    assert f"⚠ Read as a pad: {pad} (" in said(editor)


@pytest.mark.parametrize(
    ("action", "value"),
    [("example", "weak"), ("current", ""), ("wrap", ""), ("table", {"t.csv": b"v\nv+e1"})],
)
def test_nothing_that_replaces_the_text_loses_it(action, value):
    editor = rw.SchemeEditor(rp.TableScheme("u\nu+e1", TWO))
    editor.text.value = "half | typed +"
    editor.act(action, value)
    assert editor.text.value != "half | typed +"
    editor.text.value += "\n# more"
    second = editor.text.value
    editor.act("restore", "0")
    assert (editor.text.value, editor.set_aside) == ("half | typed +", [second])
    editor.menu.value = "symmetric"
    editor.menu.value = "staircase"  # an example that was not edited need not be kept
    assert editor.set_aside == [second, "half | typed +"]


def test_the_box_follows_the_session_only_while_it_shows_the_sessions_text():
    editor = rw.SchemeEditor()
    editor.session.change(scheme=rp.SunJafarPIR(TWO))
    assert 'hide = "permute"' in editor.text.value
    editor.menu.value = "weak"
    editor.session.change(scheme=rp.example(1))
    assert editor.text.value == text_of("weak")


@pytest.mark.parametrize(("name", "encoding"), [("mine.toml", "utf-8-sig"), ("mine.txt", "utf-16")])
def test_an_uploaded_file_comes_into_the_box(name, encoding):
    editor = rw.SchemeEditor()
    editor.act("table", {name: text_of("sun-jafar").replace("\n", "\r\n").encode(encoding)})
    assert editor.text.value == text_of("sun-jafar")


def test_a_table_becomes_a_file():
    editor = rw.SchemeEditor(rp.TableScheme("u\nu+e1", TWO))
    assert rp.parse_scheme(saved(editor, "toml")[1]).table() == rp.QueryTable.parse("u\nu+e1")
    editor.text.value = "a1 | b1 | a3+b2\na2 | b2 | a4+b1"
    editor.act("wrap")
    editor.text.value = re.sub("# (files|hide|order)", r"\1", editor.text.value)
    assert "Private against any one node, proved by orbits" in said(editor)


def test_a_file_goes_to_the_other_tabs_with_its_silent_nodes():
    workbench = rw.Workbench(lying={1})
    workbench.act("tab", "Scheme editor")
    editor = workbench.views["Scheme editor"]
    editor.menu.value = "staircase"
    editor.act("silence", "2")
    assert "cPoP = 3" in said(editor)
    assert not workbench.session.down
    editor.act("run")
    run = workbench.session.run
    assert (run.scheme.name, run.down, run.cpop) == ("Staircase against 2 colluders", {2}, Fraction(3))
    assert run.file is not None
    for tab in TABS:
        workbench.act("tab", tab)
        assert "rp-error" not in workbench.views[tab].banner.html
    assert editor.text.value == text_of("staircase")


def test_after_a_slow_audit_typing_gets_its_mistakes_at_once_and_its_verdict_at_a_pause(monkeypatch):
    monkeypatch.setattr(editor_module, "SLOW_SECONDS", -1)
    editor = opened("sun-jafar")
    editor.text.value = text_of("broken-no-shuffle") + "oops"
    assert "is not TOML" in said(editor)
    editor.text.value = text_of("broken-no-shuffle")
    assert "rivate" not in said(editor)
    editor.act("audit")
    assert "NOT private" in said(editor)


def test_narrow_pads_stay_narrow():
    table = "u | v\nu+e1 | v\nv | u+e2"  # u covers only stripe 1, and so cannot hide e2
    editor = rw.SchemeEditor(rp.TableScheme(table, rp.Code.replication(3), narrow=True))
    assert "NOT private" in said(editor)
    editor.act("pads", "whole")
    assert "Private against" in said(editor)


def test_a_table_is_saved_with_its_codes_name_and_without_a_planners_claim():
    editor = rw.SchemeEditor(rp.AnyCodePIR(rp.Code.lrc(4, 2, 1)))
    scheme = rp.parse_scheme(saved(editor, "toml")[1])
    assert (editor.session.scheme.nu, scheme.nu, scheme.code.name) == (1, 0, "lrc(4,2,1)")
    assert not rp.sweep(scheme).failures
    editor.act("wrap")
    assert 'code = "lrc(4,2,1)"' in editor.text.value and "✓ Decodable" in said(editor)


def test_a_table_keeps_its_own_claim():
    editor = rw.SchemeEditor(rp.TableScheme("u\nu+e1", TWO, nu=1))
    assert rp.parse_scheme(saved(editor, "toml")[1]).nu == 1


def test_a_table_for_another_code_is_told_which_would_fit():
    editor = rw.SchemeEditor()
    editor.text.value = "u\nu+e1"
    assert "choose a code of 2 nodes" in said(editor)
