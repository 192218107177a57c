import json
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from robustpir.course.editions import EDITION, edition_of
from robustpir.course.handouts import without_solutions

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = sorted(path for path in FOLDER.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)
SOLVED = [path for path in NOTEBOOKS if path.parent.name == "solutions"]


def name(path):
    return path.relative_to(FOLDER).as_posix()


def execute(path, folder, first=""):
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(first))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute()
    return notebook, [output for cell in notebook.cells for output in cell.get("outputs", [])]


def verdict(cell):
    """What an exercise's cell says, from `check` or from the table editor."""
    data = cell.outputs[0].data
    return re.search("✓ Correct|✗ Not yet|Not answered|Not checked", data.get("text/html", ""))[0]


@pytest.mark.parametrize("path", [path for path in NOTEBOOKS if path.stem != "glossary"], ids=name)
def test_run_all(path, tmp_path):
    notebook, outputs = execute(path, tmp_path)
    code = [cell for cell in notebook.cells[1:] if cell.cell_type == "code"]
    verdicts = [
        verdict(cell)
        for cell in code
        if re.search(r'(check|rw\.Answer)\("', cell.source) and "check" not in cell.metadata.get("tags", [])
    ]
    assert len(verdicts) == path.read_text(encoding="utf-8").count("**Exercise ")
    assert all(said.startswith("✓" if path in SOLVED else "Not ") for said in verdicts), verdicts
    assert not [output.text for output in outputs if output.get("name") == "stderr" and "Warning" in output.text]
    models = notebook.metadata.widgets["application/vnd.jupyter.widget-state+json"]["state"].values()
    panels = [model["state"]["html"] for model in models if "html" in model["state"]]
    assert any(panels)
    assert not [html for html in panels if "rp-error" in html]
    if path in SOLVED:
        assert sum(output.get("data", {}).get("text/plain", "").startswith("Figure") for output in outputs) >= 3
    assert not list(tmp_path.iterdir())


def test_the_live_lesson_runs_without_dask_and_says_how_to_install_it(tmp_path):
    _, outputs = execute(FOLDER / "12_live_nodes.ipynb", tmp_path, "import sys; sys.modules['distributed'] = None")
    assert any("pip install" in output.get("text", "") for output in outputs)


@pytest.mark.parametrize("path", SOLVED, ids=name)
def test_the_students_copy_is_current_and_holds_no_solution(path):
    solved, handout = path.read_text(encoding="utf-8"), (FOLDER / path.name).read_text(encoding="utf-8")
    assert handout == without_solutions(solved), "run: python run.py handouts"
    assert "solution" not in handout.lower()
    code = ["".join(cell["source"]) for cell in json.loads(handout)["cells"] if cell["cell_type"] == "code"]
    checks = [source for source in code if re.search(r'(check|rw\.Answer)\("', source)]
    assert len(checks) >= 5
    assert all(
        re.fullmatch(r'answer = \.\.\.\ncheck\("[0-9.]+", answer\)|rw\.Answer\("[0-9.]+"\)', source)
        for source in checks
    )
    assert not [source for source in code if re.search(r"^\s*assert ", source, re.MULTILINE)]


@pytest.mark.parametrize("path", SOLVED, ids=name)
def test_a_lesson_folds_away_its_answers_and_hints_and_ends_with_what_to_read(path):
    cells = nbformat.read(FOLDER / path.name, as_version=4).cells
    prose = [cell.source for cell in cells if cell.cell_type == "markdown"]
    predictions, exercises = ([text for text in prose if sign in text] for sign in ("**Predict", "**Exercise "))
    assert predictions
    assert all("<summary>Answer</summary>" in text for text in predictions)
    assert all("<summary>Hint 1</summary>" in text and "<summary>Hint 2</summary>" in text for text in exercises)
    assert re.findall("^## (.*)", "\n".join(prose), re.MULTILINE)[-3:] == ["Exercises", "Summary", "Read next"]
    assert '"check"' in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=name)
def test_notebooks_are_saved_without_output_and_their_links_lead_somewhere(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    assert edition_of(path) == EDITION
    assert not any(cell.get("outputs") for cell in notebook.cells)
    links = re.findall(r"\]\((\w+\.ipynb)", "\n".join(cell.source for cell in notebook.cells))
    assert path in SOLVED or not [link for link in links if not (FOLDER / link).exists()]
