"""From a first visit to a site's JupyterLite until the workbench shows, against a bare ipywidgets toggle."""

import json
import os
import re
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

import nbformat
from playwright.sync_api import Browser

from robustpir.course.editions import notebooks

from . import browser, static_site
from .timing import best, report

BARE = 'import ipywidgets\nipywidgets.ToggleButton(description="bare")'
NEEDED_BY_TOGGLE = re.compile("^(?!numpy$)[a-z0-9]+$|/(ipywidgets|comm)-")


def visit(chromium: Browser, url: str, notebook: str, shown: str) -> None:
    page = browser.offline_page(chromium, [])  # with nothing cached
    static_site.open_live(page, url, notebook)
    static_site.run_all(page)
    page.wait_for_selector(shown)
    page.close()


def without_our_packages(site: Path, lean: Path) -> None:
    """A site loads them all at the start, so its toggle waits for them too. This copy's does not."""
    shutil.copytree(site, lean)
    path = lean / "lite" / "jupyter-lite.json"
    settings = json.loads(path.read_text())
    (kernel,) = settings["jupyter-config-data"]["litePluginSettings"].values()
    options = kernel["loadPyodideOptions"]
    options["packages"] = list(filter(NEEDED_BY_TOGGLE.search, options["packages"]))
    path.write_text(json.dumps(settings))


if not os.environ.get(static_site.PYODIDE):
    print(f"  skipped: set {static_site.PYODIDE} to a folder with Pyodide 0.27")
    sys.exit()
with tempfile.TemporaryDirectory() as home:
    lessons, site, lean = Path(home, "lessons"), Path(home, "host", "site"), Path(home, "host", "lean")
    lessons.mkdir()
    shutil.copy(notebooks() / "00_workbench.ipynb", lessons)
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(BARE)]), lessons / "bare.ipynb")  # type: ignore[no-untyped-call]
    static_site.build(site, "--lessons", lessons, "--pyodide", os.environ[static_site.PYODIDE])
    without_our_packages(site, lean)
    with static_site.serve(site) as url, static_site.serve(lean) as lean_url, browser.chromium() as chromium:
        ours, bare, barest = best(
            partial(visit, chromium, url, "00_workbench.ipynb", '[data-action="node 1"]'),
            partial(visit, chromium, url, "bare.ipynb", ".widget-toggle-button"),
            partial(visit, chromium, lean_url, "bare.ipynb", ".widget-toggle-button"),
            rounds=4,
        )
report("first workbench / bare toggle, on the same site", ours / bare, most=1.5, note=f"{ours:.1f} s, {bare:.1f} s")
report("the same / a toggle on a site that loads only ipywidgets", ours / barest, note=f"{barest:.1f} s")
