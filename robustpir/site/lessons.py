"""What a site publishes of a folder: its notebooks, and the files that they name. Grades may lie there too."""

import json
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat

from ..course.editions import home_of_lessons, notebooks
from ..course.handouts import without_solutions
from ..textfile import decoded, parse_json, read_bytes

SOLUTIONS = "solutions"
_PRIVATE = (SOLUTIONS, "my-answers")
_QUOTED = re.compile(r"""(?="([^"\n]+)"|'([^'\n]+)'|\]\(<([^>\n]+)>|\]\(([^)\s#]+))""")
_IMPORTED = re.compile(r"^\s*(?:import|from) (\w+)", re.MULTILINE)


@dataclass
class Course:
    notebooks: list[str]  # as paths within the published folder
    remarks: list[str]


def gather(folder: Path | None, solutions: bool, target: Path) -> Course:
    """Copy to `target` what students get. No output or widget state comes along."""
    home = _home(folder)
    texts = {path.name: _student_copy(path) for path in _notebooks_in(home)}
    if solutions:
        texts |= {f"{SOLUTIONS}/{path.name}": _checked_text(path) for path in _solved(home)}
    books = {name: _without_output(text) for name, text in texts.items()}
    empty = [name for name, notebook in books.items() if not any(cell.source.strip() for cell in notebook.cells)]
    books = {name: notebook for name, notebook in books.items() if name not in empty}
    if not books:
        raise ValueError(f"{home} holds no lessons: give the folder with the .ipynb files, as robustpir lab makes it")

    extras = set()
    for name, notebook in books.items():
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, target / name)  # type: ignore[no-untyped-call]
        for extra in _named_files(notebook, home):
            copy = (target / name).parent / extra  # a solved lesson lies one folder down, and needs its own
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(home / extra, copy)
            extras.add(extra)
    remarks = [f"Published {extra} too, as a lesson names it." for extra in sorted(extras)]
    remarks += [f"Left out {name}, which is empty." for name in empty]
    remarks += [f"Left out the notebooks in {inner.name}: only the top folder is read." for inner in _inner(home)]
    return Course(list(books), remarks)


def _home(folder: Path | None) -> Path:
    if folder is None:
        return notebooks()
    if not folder.is_dir():
        raise ValueError(f"{folder} is no folder: give the one with your notebooks, as robustpir lab makes it")
    return home_of_lessons(folder)


def _notebooks_in(folder: Path) -> list[Path]:
    """In the order of their numbers, so that week 2 comes before week 10."""

    def order(path: Path) -> list[str]:
        return [part.zfill(9) if part.isdecimal() else part for part in re.split(r"(\d+)", path.name.casefold())]

    return sorted((path for path in folder.glob("*.ipynb") if not path.name.startswith(".")), key=order)


def _inner(home: Path) -> list[Path]:
    folders = [path for path in sorted(home.iterdir()) if path.name != SOLUTIONS and not path.name.startswith(".")]
    return [path for path in folders if path.is_dir() and _notebooks_in(path)]


def _solved(home: Path) -> list[Path]:
    """Those in the folder of solutions, and any lesson that holds its own."""
    own = [path for path in _notebooks_in(home) if re.search('# begin solution|"solution"', _checked_text(path))]
    solved = {path.name: path for path in [*_notebooks_in(home / SOLUTIONS), *own]}
    if not solved:
        raise ValueError(f"{home} holds no solutions: copy them there with robustpir lab --solutions --copy-only")
    return [solved[name] for name in sorted(solved)]


def _student_copy(path: Path) -> str:
    text = _checked_text(path)
    try:
        return without_solutions(text)
    except ValueError as error:
        raise ValueError(f"in {path}, {error}") from None


def _checked_text(path: Path) -> str:
    try:
        text, guess = decoded(read_bytes(path, "NOTEBOOK_BYTES"))
        if guess:
            raise ValueError("it is not UTF-8")
        notebook = parse_json(text)
        is_whole = all({"cell_type", "source", "metadata"} <= cell.keys() for cell in notebook["cells"])
        versions = str(notebook["nbformat"]), type(notebook.get("nbformat_minor"))
        if is_whole and versions == ("4", int) and isinstance(notebook["metadata"], dict):
            return text
        cause = "it is not of format 4, or its cells are damaged"
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno} is not JSON"
    except ValueError as error:
        cause = str(error)
    except (KeyError, TypeError, AttributeError):
        cause = "it has no list of cells"
    raise ValueError(f"{path} cannot be read, as {cause}: mend it until JupyterLab opens it, or move it away")


def _without_output(text: str) -> Any:
    notebook = nbformat.v4.to_notebook(json.loads(text))  # type: ignore[no-untyped-call]
    notebook.metadata.pop("widgets", None)
    # Under any other name, JupyterLite would first ask the student to choose a kernel.
    notebook.metadata.kernelspec = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    return notebook


def _named_files(notebook: Any, home: Path) -> set[str]:
    """Those that a link, a quoted path or an import names, and that lie in the folder."""
    text = "\n".join(cell.source for cell in notebook.cells)
    named = {unquote("".join(found)).removeprefix("./") for found in _QUOTED.findall(text)}
    named |= {f"{module}.py" for module in _IMPORTED.findall(text)}
    return {name for name in named if _may_be_published(name, home)}


def _may_be_published(name: str, home: Path) -> bool:
    path = Path(name)
    if path.anchor or path.suffix == ".ipynb" or any(part.startswith(".") or part in _PRIVATE for part in path.parts):
        return False
    try:
        return (home / path).is_file()
    except OSError:  # a quoted sentence may be too long for a name
        return False
