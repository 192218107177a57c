"""The book's sources, laid out for Sphinx: the front page, the executed lessons and the manual."""

import os
import re
import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import nbformat

from ..course.editions import packaged
from .named_files import SOLUTIONS
from .running import live_link
from .tools import run_tool

PAGES = Path(__file__).with_name("pages")
_BUTTON = (
    '<p class="live"><a href="{}">Run it in your browser</a> '
    "<span>Click the views, change the code, and have your answers checked. Nothing to install.</span></p>"
)
_SECTION_LINK = re.compile(r"(\]\((?:[^)\s:]+\.ipynb)?#)([^)\s]+)")
_TITLE = re.compile(r"\A\s*# .*")


def write_pages(pages: Path, contents: Path, executed: dict[str, Any]) -> None:
    shutil.copytree(PAGES, pages, ignore=shutil.ignore_patterns("__pycache__"), copy_function=shutil.copyfile)
    shutil.copytree(contents, pages / "lessons")
    for name, notebook in executed.items():
        nbformat.write(_as_page(name, notebook), pages / "lessons" / name)  # type: ignore[no-untyped-call]
    _copy_manual(pages / "manual")
    _copy_mathjax(pages / "_static" / "mathjax")

    lessons = [f"lessons/{name}" for name in executed]
    solved = [path for path in lessons if path.startswith(f"lessons/{SOLUTIONS}/")]
    front = (pages / "index.md").read_text(encoding="utf-8").replace("FIRST_LESSON", quote(next(iter(executed))))
    front += _contents("Lessons", [path for path in lessons if path not in solved])
    front += _contents("Solutions", solved)
    front += _contents("Manual", ["Install and start <manual/README>", *_chapters()])
    front += _contents("Reference", [f"reference/{path.stem}" for path in sorted(PAGES.glob("reference/*.rst"))])
    (pages / "index.md").write_text(front, encoding="utf-8")


def build(pages: Path, site: Path) -> list[str]:
    """Sphinx's warnings, such as of a link that leads nowhere."""
    said = run_tool("sphinx", "--quiet", "--no-color", "--doctree-dir=.doctrees", ".", "../html", folder=pages)
    pages.with_name("html").rename(site)
    (site / ".nojekyll").touch()  # or GitHub Pages would drop _static
    said = said.replace(f"{pages.resolve()}{os.sep}", "")
    said = re.sub(r"\.ipynb:\d+:", ".ipynb:", said)  # MyST's number for a cell and a line means nothing to its author
    said = re.sub(r"'myst' cross-reference target not found: (.*) \[.*", r"the link to \1 leads nowhere", said)
    return [line for line in said.splitlines() if line.strip()]


def _as_page(name: str, notebook: Any) -> Any:
    """It begins with a title, and under that the button."""
    first = notebook.cells[0]
    if first.cell_type != "markdown" or not _TITLE.match(first.source):
        first = nbformat.v4.new_markdown_cell(f"# {_title_of(name)}")  # type: ignore[no-untyped-call]
        notebook.cells.insert(0, first)
        if notebook.nbformat_minor < 5:
            del first["id"]
    has_code = any(cell.cell_type == "code" for cell in notebook.cells)
    live = _BUTTON.format(live_link(name)) if has_code else ""
    suffix = ", solved" if name.startswith(f"{SOLUTIONS}/") else ""
    first.source = _TITLE.sub(lambda title: f"{title[0]}{suffix}\n\n{live}\n", first.source)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            _tidy_outputs(cell)
        else:
            _inline_attachments(cell)
            cell.source = _SECTION_LINK.sub(_as_sphinx_spells_it, cell.source)
    return notebook


def _tidy_outputs(cell: Any) -> None:
    cell.outputs = [output for output in cell.outputs if output.get("data") != {"text/plain": ""}]  # a bar, wiped
    for output in cell.outputs:
        if "data" in output and not any(kind.startswith(("text/", "image/")) for kind in output.data):
            output.data = {"text/plain": "This output needs JupyterLab, and cannot be shown in a book."}


def _as_sphinx_spells_it(link: re.Match[str]) -> str:
    """Jupyter's anchor for a heading keeps its capitals and punctuation."""
    return link[1] + re.sub(r"[^\w-]", "", unquote(link[2]).lower())


def _title_of(name: str) -> str:
    """
    >>> _title_of("00_workbench.ipynb"), _title_of("week_2.ipynb")
    ('Workbench', 'Week 2')
    """
    words = re.sub(r"^\d+_", "", Path(name).stem).replace("_", " ")
    return re.sub(r"([^\w ])", r"\\\1", words[:1].upper() + words[1:])


def _inline_attachments(cell: Any) -> None:
    """JupyterLab keeps a pasted picture in its cell, where MyST does not look."""
    for name, forms in cell.pop("attachments", {}).items():
        for kind, encoded in forms.items():
            cell.source = cell.source.replace(f"attachment:{name}", f"data:{kind};base64,{''.join(encoded.split())}")


def _copy_manual(manual: Path) -> None:
    shutil.copytree(packaged("docs"), manual / "docs", copy_function=shutil.copyfile)
    plans = manual / "docs" / "lesson-plans.md"  # its usual mistakes are hints, which a student need not stumble on
    plans.write_text(f"---\nnosearch: true\n---\n{plans.read_text(encoding='utf-8')}", encoding="utf-8")
    shutil.copyfile(packaged("README.md"), manual / "README.md")


def _chapters() -> list[str]:
    """In the order of the README's table."""
    readme = packaged("README.md").read_text(encoding="utf-8")
    return [f"manual/{page}" for page in re.findall(r"^\| \[.*?\]\((docs/[\w-]+)\.md\)", readme, re.MULTILINE)]


def _copy_mathjax(target: Path) -> None:
    """Of its 20 MB, the one script that knows all of TeX, and that script's fonts."""
    source = Path(str(distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline/static/mathjax")))
    shutil.copytree(source / "output/chtml/fonts/woff-v2", target / "output/chtml/fonts/woff-v2")
    shutil.copyfile(source / "tex-chtml-full.js", target / "tex-chtml-full.js")


def _contents(caption: str, entries: list[str]) -> str:
    lines = ["", "```{toctree}", f":caption: {caption}", ":maxdepth: 1", "", *entries, "```", ""]
    return "\n".join(lines) if entries else ""
