"""What a site publishes of a folder: the students' copies of its notebooks, and the files that they name."""

import re
import shutil
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat

from ..course.editions import home_of_lessons, notebooks
from .named_files import SOLUTIONS, named_files
from .notebook_file import checked_text, holds_solutions, student_copy, without_output

_COPY_OURS = "run  robustpir lab FOLDER --solutions --copy-only  first"
_MARKER = re.compile(rb"# *begin solution", re.IGNORECASE)


@dataclass
class Course:
    notebooks: list[str]  # as paths within the published folder
    remarks: list[str]


def gather(folder: Path | None, solutions: bool, target: Path) -> Course:
    """Copy to `target` what students get. No output or widget state comes along."""
    home = _home(folder)
    texts = {path.name: student_copy(path) for path in _notebooks_in(home)}
    if solutions:
        texts |= {f"{SOLUTIONS}/{path.name}": checked_text(path) for path in _solved(home)}
    books = {name: without_output(text) for name, text in texts.items()}
    empty = [name for name, notebook in books.items() if not any(cell.source.strip() for cell in notebook.cells)]
    books = {name: notebook for name, notebook in books.items() if name not in empty}
    if not books:
        raise ValueError(f"{home} holds no lessons: give the folder with the .ipynb files, as robustpir lab makes it")

    remarks = []
    for name, notebook in books.items():
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        _link_across_folders(notebook, name, books.keys())
        nbformat.write(notebook, target / name)  # type: ignore[no-untyped-call]
        for extra in sorted(named_files(notebook, home)):
            _copy_beside(home, extra, name, target)
            remarks.append(f"Published {extra} too, as {name} names it.")
    if solutions and (unsolved := [name for name in books if _lacks_solutions(name, texts)]):
        remarks.append(f"There are no solutions to {', '.join(unsolved)}. For ours, {_COPY_OURS}.")
    remarks += [f"Left out {name}, which is empty." for name in empty]
    remarks += [f"Left out the notebooks in {inner.name}: only the top folder is read." for inner in _inner(home)]
    return Course(list(books), remarks)


def _link_across_folders(notebook: Any, name: str, published: Collection[str]) -> None:
    """A solved lesson links to what lies beside it, such as the glossary, which may have no solved twin."""

    def mended(link: re.Match[str]) -> str:
        linked = unquote(link[1])
        return f"](../{link[1]}" if linked in published and f"{SOLUTIONS}/{linked}" not in published else link[0]

    for cell in notebook.cells:
        if cell.cell_type == "markdown" and name.startswith(f"{SOLUTIONS}/"):
            cell.source = re.sub(r"\]\(([^)\s/]+\.ipynb)", mended, cell.source)


def _copy_beside(home: Path, extra: str, lesson: str, target: Path) -> None:
    """A solved lesson lies one folder down, and gets a copy of its own."""
    if extra.endswith(".py") and "/" not in lesson and _MARKER.search((home / extra).read_bytes()):
        raise ValueError(f"{lesson} needs {extra}, which holds a solution and would go out whole: move that to a cell")
    copy = (target / lesson).parent / extra
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(home / extra, copy)


def _lacks_solutions(name: str, texts: dict[str, str]) -> bool:
    return "/" not in name and "answer = ..." in texts[name] and f"{SOLUTIONS}/{name}" not in texts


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
    own = [path for path in _notebooks_in(home) if holds_solutions(checked_text(path))]
    solved = {path.name: path for path in [*_notebooks_in(home / SOLUTIONS), *own]}
    if not solved:
        raise ValueError(f"{home} holds no solutions: for ours, {_COPY_OURS}")
    return [solved[name] for name in sorted(solved)]
