import json
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from robustpir.course.handouts import without_solutions

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(path for path in FOLDER.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)
SOLVED = [path for path in NOTEBOOKS if path.parent.name == "solutions"]


def name(path):
    return path.relative_to(FOLDER).as_posix()


def execute(path, first=""):
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(first))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": path.parent}}).execute()
    return notebook, [output for cell in notebook.cells for output in cell.get("outputs", [])]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name)
def test_run_all(path):
    notebook, outputs = execute(path)
    verdicts = [
        text
        for output in outputs
        if re.match("[✓✗]|Not answered", text := output.get("data", {}).get("text/plain", ""))
    ]
    assert len(verdicts) == path.read_text(encoding="utf-8").count("**Exercise ")
    assert all(verdict.startswith("✓" if path in SOLVED else "Not answered") for verdict in verdicts), verdicts
    assert not [output.text for output in outputs if output.get("name") == "stderr" and "Warning" in output.text]
    models = notebook.metadata.widgets["application/vnd.jupyter.widget-state+json"]["state"].values()
    panels = [model["state"]["html"] for model in models if "html" in model["state"]]
    assert any(panels)
    assert not [html for html in panels if "rp-error" in html]


def test_the_live_lesson_runs_without_dask_and_says_how_to_install_it():
    _, outputs = execute(FOLDER / "12_live_nodes.ipynb", "import sys; sys.modules['distributed'] = None")
    assert any("pip install" in output.get("text", "") for output in outputs)


@pytest.mark.parametrize("path", SOLVED, ids=name)
def test_the_students_copy_is_current_and_holds_no_solution(path):
    solved, handout = path.read_text(encoding="utf-8"), (FOLDER / path.name).read_text(encoding="utf-8")
    assert handout == without_solutions(solved), "run: python run.py handouts"
    assert "solution" not in handout.lower()
    checks = ["".join(cell["source"]) for cell in json.loads(handout)["cells"] if 'check("' in "".join(cell["source"])]
    assert len(checks) >= 3
    assert all(re.fullmatch(r'answer = \.\.\.\ncheck\("[0-9.]+", answer\)', source) for source in checks)
    assert all(part in handout for part in ("**Goals.**", "**Predict", "rw."))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name)
def test_notebooks_are_saved_without_output(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    assert not any(cell.get("outputs") for cell in notebook.cells)
