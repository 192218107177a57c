"""Executing the lessons for the book, each in a kernel and a folder of its own."""

import os
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import DEVNULL
from typing import Any
from urllib.parse import quote

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from .. import limits
from ..checks.waiting import progress_bar
from .named_files import SOLUTIONS

MOST_KERNELS = 4
_LIKELY_CAUSES = {
    "FileNotFoundError": 'A file comes along only if a lesson quotes its whole path, as in "data/marks.csv". ',
    "NameError": "The students' copy is run, which lacks what a solution defines. ",
}
_EXERCISE = re.compile(r"""(?:check|Answer)\(\s*["']([0-9.]+)["']""")


def live_link(name: str) -> str:
    """From a notebook's page in the book to the same notebook in JupyterLite."""
    return "../" * (1 + name.count("/")) + f"lite/lab/index.html?path={quote(name)}"


def run_lessons(contents: Path, names: list[str], work: Path) -> tuple[dict[str, Any], list[str]]:
    """Each notebook with its outputs, and remarks for the lecturer."""
    pool = ThreadPoolExecutor(min(MOST_KERNELS, os.cpu_count() or 1))
    try:
        with progress_bar("Running", len(names), "notebook") as job:
            folders = [work / str(number) for number, _ in enumerate(names)]
            runs = pool.map(_run, [contents] * len(names), names, folders)
            executed = dict(zip(names, job.counting(runs), strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
    return executed, [remark for name, notebook in executed.items() for remark in _answers_on_show(name, notebook)]


def _run(contents: Path, name: str, folder: Path) -> Any:
    shutil.copytree(contents, folder)  # what a lesson writes is not published
    notebook = nbformat.read(folder / name, as_version=4)  # type: ignore[no-untyped-call]
    # With no folders of kernels to search, the kernel is this very Python.
    kernel = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    started: list[int] = []
    client = NotebookClient(
        notebook,
        kernel,
        timeout=limits.CELL_SECONDS,
        store_widget_state=False,
        coalesce_streams=True,
        extra_arguments=["--ext=robustpir_widgets.book.outputs"],
        on_cell_execute=lambda cell, cell_index: started.append(cell_index),
    )
    environment = os.environ | {"ROBUSTPIR_LIVE_LINK": live_link(name), "IPYTHONDIR": str(folder / ".ipython")}
    try:
        return client.execute(cwd=(folder / name).parent, env=environment, stderr=DEVNULL, cleanup_kc=True)
    except CellExecutionError as error:
        cause = _LIKELY_CAUSES.get(error.ename, "")
        fault = f"raised {error.ename}: {error.evalue}. {cause}Mend it, or tag it raises-exception if that is meant"
    except CellTimeoutError:
        fault = f"ran for over {limits.CELL_SECONDS} seconds. Shorten it, or tag it skip-execution"
    except DeadKernelError:
        fault = "ended its kernel. Mend it, or tag it skip-execution"
    beginning = notebook.cells[started[-1]].source.strip().partition("\n")[0][:60]
    raise ValueError(f"every lesson must run, but in {name} the cell that begins {beginning!r} {fault}")


def _answers_on_show(name: str, notebook: Any) -> list[str]:
    """A lecturer's folder may hold exercises that they answered in passing."""
    if name.startswith(f"{SOLUTIONS}/"):
        return []
    solved = [cell for cell in notebook.cells if "✓ Correct" in str(cell.get("outputs"))]
    numbers = [number for cell in solved for number in _EXERCISE.findall(cell.source)]
    remedy = "To hide an answer, put it between the lines # begin solution and # end solution."
    return [f"{name} shows the answer to exercise {', '.join(numbers)}. {remedy}"] if numbers else []
