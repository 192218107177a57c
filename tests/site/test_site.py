"""The steps of `robustpir site`, one by one. tests/browser builds whole sites."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import robustpir as rp
import robustpir_widgets as rw
from robustpir.cli import main
from robustpir.site import publishing, runtime, tools
from robustpir.site.lessons import gather
from robustpir.site.running import run_lessons
from robustpir.site.wheels import write_wheels

ROOT = Path(__file__).parents[2]
SOLVED = '# begin solution\nanswer = {2, 3, 4}\n# end solution\ncheck("4.1", answer)'


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, list):
            cells = [new_code_cell(cell) if isinstance(cell, str) else cell for cell in content]
            content = nbformat.writes(new_notebook(cells=cells))
        (folder / name).write_text(content, encoding="utf-8")
    return folder


def listing(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def test_our_own_lessons_go_out_as_the_students_have_them(out):
    course = gather(None, False, out)
    assert course.notebooks == sorted(path.name for path in ROOT.glob("notebooks/*.ipynb"))
    assert (listing(out), course.remarks) == (set(course.notebooks), [])
    for name in course.notebooks:
        assert nbformat.read(out / name, 4).cells == nbformat.read(ROOT / "notebooks" / name, 4).cells


def test_of_a_working_folder_only_the_lessons_and_what_they_name_are_published(tmp_path, out):
    prose = new_markdown_cell("![a map](figures/my%20map.png) [key](solutions/key.pdf) [up](../above.txt)")
    prose.source += 'I keep "grades.csv" here. <!-- [old](grades.csv) -->'
    code = new_code_cell(
        f'import helper\nrp.load_scheme("mine.toml"), "{"x" * 400}", "{tmp_path / "above.txt"}", ".env"\n'
        '"#"  # open("grades.csv")',
        outputs=[new_output("stream", text="a saved output")],
    )
    others = ["figures/my map.png", "figures/other.png", "mine.toml", "helper.py", "grades.csv", ".env", "../above.txt"]
    others += ["solutions/key.pdf", "my-answers/4.2.json", "problem-sets/keys/a.json"]
    notebooks = {"week 10.ipynb": [prose, code], "week 2.ipynb": ["1"], "Untitled.ipynb": [""], "old/a.ipynb": ["1"]}
    mine = write(tmp_path / "mine", notebooks | dict.fromkeys(others, "text") | {".ipynb_checkpoints/b.ipynb": ["1"]})

    course = gather(mine, False, out)
    assert course.notebooks == ["week 2.ipynb", "week 10.ipynb"]
    assert listing(out) == {*course.notebooks, "figures/my map.png", "mine.toml", "helper.py"}
    assert "a saved output" not in (out / "week 10.ipynb").read_text()
    assert [remark.split(",")[0].split(":")[0] for remark in course.remarks] == [
        "Published figures/my map.png too",
        "Published helper.py too",
        "Published mine.toml too",
        "Left out Untitled.ipynb",
        "Left out the notebooks in old",
    ]


def test_solutions_are_published_only_when_asked_for(tmp_path, out):
    worked = new_markdown_cell("Worked: ![](key.png)", metadata={"tags": ["Solutions"]})
    worked.source += " [b](b.ipynb) [c](c.ipynb#Top)"
    files = {"a.ipynb": [SOLVED, worked], "b.ipynb": ["answer = ..."], "solutions/b.ipynb": [SOLVED], "key.png": ""}
    files["c.ipynb"] = files["b.ipynb"]
    mine = write(tmp_path / "mine", files)

    assert gather(mine, False, out).notebooks == ["a.ipynb", "b.ipynb", "c.ipynb"]
    assert listing(out) == {"a.ipynb", "b.ipynb", "c.ipynb"}
    assert [cell.source for cell in nbformat.read(out / "a.ipynb", 4).cells] == ['answer = ...\ncheck("4.1", answer)']
    course = gather(mine, True, out)
    assert course.notebooks[3:] == ["solutions/a.ipynb", "solutions/b.ipynb"]
    assert course.remarks[-1].startswith("There are no solutions to c.ipynb.")
    assert "[b](b.ipynb) [c](../c.ipynb#Top)" in (out / "solutions/a.ipynb").read_text()
    assert all("{2, 3, 4}" in (out / "solutions" / name).read_text() for name in ("a.ipynb", "b.ipynb"))
    assert (out / "solutions/key.png").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_that_windows_saved_is_the_same(tmp_path, out, encoding):
    text = nbformat.writes(new_notebook(cells=[new_markdown_cell("# Café\nα")]))
    (tmp_path / "a.ipynb").write_text(text, encoding=encoding, newline="\r\n")
    gather(tmp_path, False, out)
    assert nbformat.read(out / "a.ipynb", 4).cells[0].source == "# Café\nα"


@pytest.mark.parametrize(
    ("files", "solutions", "message"),
    [
        ({"notes.txt": ""}, False, "holds no lessons"),
        ({"a.ipynb": ["1"]}, True, "holds no solutions.*--solutions"),
        ({"a.ipynb": "{\n<<<<<<< HEAD\n"}, False, r"a\.ipynb cannot be read, as line 2 is not JSON"),
        ({"a.ipynb": ["import helper"], "helper.py": SOLVED}, False, r"helper\.py, which holds a solution"),
        ({"a.ipynb": "[]"}, False, r"a\.ipynb cannot be read, as it has no list of cells"),
        ({"a.ipynb": '{"cells": [], "metadata": {}, "nbformat": 4.0}'}, False, "not of format 4"),
        ({"a.ipynb": '{"cells": [{}], "nbformat": 4}'}, False, "cells are damaged"),
        ({"a.ipynb": ["# begin solution\nanswer = 3"]}, False, r"in .*a\.ipynb, a solution lacks its line"),
    ],
)
def test_lessons_that_cannot_be_published(tmp_path, out, files, solutions, message):
    with pytest.raises(ValueError, match=message):
        gather(write(tmp_path / "mine", files), solutions, out)


def test_a_notebook_in_a_code_page_is_refused_and_not_guessed_at(tmp_path, out):
    (tmp_path / "a.ipynb").write_text(nbformat.writes(new_notebook(cells=[new_markdown_cell("Урок")])), "cp1251")
    with pytest.raises(ValueError, match="not UTF-8"):
        gather(tmp_path, False, out)


def test_a_cell_that_fails_is_named_and_nothing_is_written(tmp_path, out, capsys):
    meant = new_code_cell("1 / 0", metadata={"tags": ["raises-exception"]})
    mine = write(tmp_path / "mine", {"a.ipynb": [meant, "total = 1\ntotl"]})
    assert main(["site", str(out), "--lessons", str(mine)]) == 2
    assert "in a.ipynb the cell that begins 'total = 1' raised NameError: name 'totl'" in capsys.readouterr().err
    assert not out.exists()


def test_an_answer_left_in_a_lesson_is_reported_and_a_strange_widget_leads_to_the_live_lesson(tmp_path):
    cells = ['from robustpir.course import check\ncheck("7.1", 6)', "import ipywidgets\nipywidgets.IntSlider()"]
    mine = write(tmp_path / "mine", {"a&b.ipynb": [*cells, "open('made.txt', 'w').close()"]})
    executed, remarks = run_lessons(mine, ["a&b.ipynb"], tmp_path / "runs")
    assert [remark.partition(". ")[0] for remark in remarks] == ["a&b.ipynb shows the answer to exercise 7.1"]
    (output,) = executed["a&b.ipynb"].cells[1].outputs
    assert list(output.data) == ["text/html"]
    assert 'href="../lite/lab/index.html?path=a%26b.ipynb"' in output.data["text/html"]
    assert listing(mine) == {"a&b.ipynb"}


def test_a_new_site_replaces_the_last_and_keeps_all_else(tmp_path, out):
    write(out, dict.fromkeys(["index.html", "lessons/solutions/04_layer_2.html", "CNAME", ".git/HEAD"], "old"))
    shutil.copy(ROOT / "tests/fixtures/site-v1.json", out / ".robustpir-site.json")
    publishing.check_target(out)
    publishing.publish(write(tmp_path / "first", {"index.html": "new", "lite/a.js": "new"}), out)
    assert listing(out) == {"index.html", "lite/a.js", "CNAME", ".git/HEAD", ".robustpir-site.json"}
    assert ((out / "index.html").read_text(), (out / "lessons").exists()) == ("new", False)
    publishing.publish(write(tmp_path / "second", {"index.html": "newer"}), out)
    assert listing(out) == {"index.html", "CNAME", ".git/HEAD", ".robustpir-site.json"}


def test_no_file_of_the_users_is_overwritten(tmp_path, out):
    write(out, {"lessons/a.html": "mine"})
    with pytest.raises(ValueError, match=r"a\.html is not from robustpir site"):
        publishing.publish(write(tmp_path / "site", {"index.html": "new", "lessons/a.html": "new"}), out)
    assert (listing(out), (out / "lessons/a.html").read_text()) == ({"lessons/a.html"}, "mine")


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        ({"out": ""}, [], "is a file"),
        ({"out/index.html": ""}, [], "is not from robustpir site"),
        ({"out/.robustpir-site.json": '{"format": "robustpir-site", "version": 2, "files": []}'}, [], "later"),
        ({"out/.robustpir-site.json": '{"format": "robustpir-site", "version": 1, "files": ["../a"]}'}, [], "damaged"),
        ({}, ["--lessons", "nowhere"], "nowhere is no folder"),
        ({"out/mine/a.ipynb": ["1"]}, ["--lessons", "out/mine"], "keep the two apart"),
        ({}, ["--pyodide", "nowhere"], "nowhere is no copy of Pyodide"),
    ],
)
def test_a_bad_request_is_refused_before_any_lesson_runs(tmp_path, monkeypatch, capsys, files, options, message):
    monkeypatch.chdir(write(tmp_path, files))
    assert main(["site", "out", *options]) == 2
    said = capsys.readouterr()
    assert message in said.err
    assert (said.out, listing(tmp_path)) == ("", set(files))


def test_without_the_extra_the_command_names_it(out, monkeypatch, capsys):
    monkeypatch.setattr(tools, "NEEDED", ("no-such-theme",))
    assert main(["site", str(out)]) == 2
    assert re.search(r"needs no-such-theme.*\[site\]", capsys.readouterr().err)


def pyodide(folder, version="0.27.2", without=""):
    names = [*runtime.PACKAGES, "pure-eval", "scipy", "absent"]
    packages = {name: {"file_name": f"{name}.whl", "depends": ["pure_eval"] * (name == "ipython")} for name in names}
    files = ["pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip", "notes.txt"]
    files += [f"{name}.whl" for name in names if name not in ("absent", without)]
    lock = json.dumps({"info": {"version": version}, "packages": packages})
    return write(folder, dict.fromkeys(files, "") | {"pyodide-lock.json": lock})


def test_a_copy_of_pyodide_must_be_able_to_start_the_kernel(tmp_path):
    whole = pyodide(tmp_path / "unpacked" / "pyodide")
    assert runtime.files_of(whole.parent).keys() == listing(whole) - {"notes.txt"}
    runtime.bundle(runtime.files_of(whole), tmp_path / "bundled")
    listed = json.loads((tmp_path / "bundled/pyodide-lock.json").read_text())["packages"]
    assert ("scipy" in listed, "absent" in listed) == (True, False)
    with pytest.raises(ValueError, match=r"runs on Pyodide 0\.27\.7.*holds 0\.28\.0"):
        runtime.files_of(pyodide(tmp_path / "newer", "0.28.0"))
    with pytest.raises(ValueError, match=r"lacks pure-eval\.whl"):
        runtime.files_of(pyodide(tmp_path / "partial", without="pure-eval"))
    with pytest.raises(ValueError, match="is damaged"):
        runtime.files_of(write(whole, {"pyodide-lock.json": "{"}))


def test_the_browsers_wheels_are_pure_and_with_numpy_and_ipython_run_every_tab(tmp_path, out):
    for name in write_wheels(tmp_path / "wheels"):
        with zipfile.ZipFile(tmp_path / "wheels" / name) as wheel:
            wheel.extractall(out)
    assert not [name for name in listing(out) if name.endswith((".so", ".pyc", ".ipynb"))]
    assert list(out.glob("galois-*.dist-info/LICEN*"))
    script = """
import sys
sys.modules.update(dict.fromkeys(["plotly", "llvmlite", "distributed", "mypy_extensions"]))
import ipywidgets, numpy
before = set(sys.modules)
import robustpir_widgets as rw
bench = rw.Workbench(down={1})
for tab in rw.workbench.TABS:
    bench.act("tab", tab)
    assert not bench.banner.html + bench.views[tab].banner.html
print(bench.session.run.queries[2].shape, len(rw.panel.static("plotly.min.js")) > 10**6)
files = [getattr(sys.modules[name], "__file__", None) or "" for name in set(sys.modules) - before]
print([file for file in files if "site-packages" in file and "numpy" not in file])
"""
    said = subprocess.run([sys.executable, "-c", script], cwd=out, capture_output=True, text=True)
    assert said.stdout.splitlines() == ["(3, 9) True", "[]"], said.stderr


def test_in_a_browser_live_nodes_say_what_they_need_and_do_not_advise_pip(store, monkeypatch):
    monkeypatch.setattr(sys, "platform", "emscripten")
    with pytest.raises(ImportError, match="real installation") as caught:
        rp.LiveCluster(store)
    assert "pip" not in str(caught.value)


def test_where_files_do_not_last_the_browser_keeps_a_typed_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(rw.answer, "files_last", lambda: False)
    first = rw.Answer("4.2")
    assert (first.panel.key, first.panel.text) == ("4.2", "")
    first.act("type", "2 0 u3 + e1")
    shutil.rmtree("my-answers")
    second = rw.Answer("4.2")
    second.act("restore", first.panel.text)
    assert second.typed == [[""], ["u3 + e1"], [""], [""], [""]]
    second.act("restore", "{")
    assert "damaged" in second.banner.html
    assert rw.Answer("4.2", "u3 \n u3 \n u3 \n - \n u3").panel.text  # so the browser does not replace a given table
