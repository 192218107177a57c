"""The steps of `robustpir site`, in order. Nothing reaches the target folder until all of them have worked."""

import tempfile
from pathlib import Path

from ..checks.words import counted
from . import book, lite, publishing, runtime
from .lessons import gather
from .running import run_lessons
from .tools import check_installed


def build_site(folder: Path, lessons: Path | None, pyodide: Path | None, solutions: bool) -> None:
    check_installed()
    publishing.check_target(folder)
    if lessons and lessons.resolve().is_relative_to(folder.resolve()):
        raise ValueError(f"all of {folder} is served, so {lessons} would be too, grades and all: keep the two apart")
    bundled = runtime.files_of(pyodide) if pyodide else {}
    with tempfile.TemporaryDirectory(prefix="robustpir-site-") as temporary:
        work = Path(temporary)
        contents, pages, site = work / "contents", work / "pages", work / "site"
        course = gather(lessons, solutions, contents)
        print(f"Running {counted(len(course.notebooks), 'notebook')}, which takes a minute or two.", flush=True)
        executed, remarks = run_lessons(contents, course.notebooks, work / "runs")
        print("Writing the book and JupyterLite.", flush=True)
        book.write_pages(pages, contents, executed)
        remarks += book.build(pages, site)
        lite.build(contents, bundled, work / "lite", site / "lite")
        publishing.publish(site, folder)
    for remark in [*course.remarks, *remarks]:
        print(remark)
