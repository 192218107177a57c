"""Reading one notebook, as its author saved it and as a student gets it."""

import json
from pathlib import Path
from typing import Any

import nbformat

from ..course.handouts import SOLUTION_TAGS, tags_of, without_solutions
from ..textfile import decoded, parse_json, read_bytes


def holds_solutions(text: str) -> bool:
    return "# begin solution" in text or any(SOLUTION_TAGS & tags_of(cell) for cell in json.loads(text)["cells"])


def student_copy(path: Path) -> str:
    text = checked_text(path)
    try:
        return without_solutions(text)
    except ValueError as error:
        raise ValueError(f"in {path}, {error}") from None


def checked_text(path: Path) -> str:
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


def without_output(text: str) -> Any:
    notebook = nbformat.v4.to_notebook(json.loads(text))  # type: ignore[no-untyped-call]
    notebook.metadata.pop("widgets", None)
    # Under any other name, JupyterLite would first ask the student to choose a kernel.
    notebook.metadata.kernelspec = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    return notebook
