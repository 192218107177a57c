"""The table editor of the exercises, and the copies of the lessons that it stands in."""

import json
import shutil
from pathlib import Path

import pytest

import robustpir_widgets as rw
from robustpir.cli import main
from robustpir.course.editions import notebooks

KEPT = Path(__file__).parents[1] / "fixtures" / "answer-v1.json"


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_what_is_typed_is_judged_and_is_there_the_next_time():
    editor = rw.Answer("4.2")
    editor.act("check")
    assert "The table is empty" in editor.panel.html
    for change in ("1 0 u3+e2", "2 0 u3", "3 0 u3", "5 0 u3 + e3"):
        editor.act("type", change)
    assert "Not checked yet" in editor.panel.html
    again = rw.Answer("4.2")
    again.act("widen")
    again.act("check")
    assert "✓ Correct" in again.panel.html


def test_a_kept_answer_of_version_1_opens_whole_and_a_fault_is_located():
    Path("my-answers").mkdir()
    shutil.copy(KEPT, "my-answers/4.2.json")
    editor = rw.Answer("4.2")
    assert editor.typed == json.loads(KEPT.read_text(encoding="utf-8"))["rows"]
    editor.act("check")
    assert "Node 3, subquery 4" in editor.panel.html
    editor.act("shorten")
    assert ("clear its cells first" in editor.banner.html, len(editor.typed[0])) == (True, 2)


@pytest.mark.parametrize(
    "content", ["", "[]", '{"rows": [[]]}', KEPT.read_text(encoding="utf-8").replace('n": 1', 'n": 2')]
)
def test_a_damaged_answer_is_named_and_left_alone(content):
    Path("my-answers").mkdir()
    Path("my-answers/4.2.json").write_text(content, encoding="utf-8")
    with pytest.raises(ValueError, match=r"4\.2\.json is damaged"):
        rw.Answer("4.2")
    assert Path("my-answers/4.2.json").read_text(encoding="utf-8") == content


def test_a_folder_that_cannot_be_written_costs_only_the_keeping():
    Path("my-answers").touch()
    editor = rw.Answer("1.3")
    editor.act("type", '1 0 "><b>u')
    assert "cannot be kept" in editor.banner.html
    assert "&#34;&gt;&lt;b&gt;u" in editor.panel.html


def test_an_exercise_without_a_table():
    with pytest.raises(ValueError, match=r"does not ask for a table.*4\.2"):
        rw.Answer("4.1")


def test_an_old_folder_gets_the_new_lessons_beside_its_own(capsys):
    old = json.dumps({"cells": [{"cell_type": "markdown", "source": "my notes"}], "metadata": {}})
    for name in ("01_why_pir", "10_collusion_liars_capacity"):
        Path(f"{name}.ipynb").write_text(old, encoding="utf-8")
    assert main(["lab", ".", "--copy-only"]) == 0
    assert "edition-2" in capsys.readouterr().out
    assert [path.read_text(encoding="utf-8") for path in Path().glob("*.ipynb")] == [old, old]
    assert {path.name for path in Path("edition-2").iterdir()} == {path.name for path in notebooks().glob("*.ipynb")}
    Path("edition-2/01_why_pir.ipynb").write_text("new notes", encoding="utf-8")
    assert main(["lab", ".", "--copy-only"]) == 0
    assert Path("edition-2/01_why_pir.ipynb").read_text(encoding="utf-8") == "new notes"
