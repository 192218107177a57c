"""A built site in Chromium, for the browser tests and the site's benchmark."""

import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import quote

from playwright.sync_api import Page

from .browser import KERNEL

PYODIDE = "ROBUSTPIR_PYODIDE"  # the environment variable that names a copy of Pyodide
PATIENCE_MS = 240_000


def build(folder: Path, *options: str | Path) -> str:
    """What `robustpir site` printed."""
    command = [sys.executable, "-m", "robustpir", "site", folder, *options]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


class _QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *arguments: object) -> None:
        pass


@contextmanager
def serve(site: Path) -> Iterator[str]:
    """The site's address. It is served from two folders up, so that it lies under a sub-path."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_QuietHandler, directory=str(site.parents[1]))) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{quote(site.parent.name)}/{quote(site.name)}"
        finally:
            server.shutdown()


def open_live(page: Page, url: str, notebook: str) -> None:
    page.goto(f"{url}/lite/lab/index.html?path={quote(notebook)}")
    wait_for_notebook(page)


def wait_for_notebook(page: Page) -> None:
    page.wait_for_function(f"{KERNEL}?.connectionStatus === 'connected'", timeout=PATIENCE_MS)


def run_all(page: Page) -> None:
    """Run every cell, and wait for the last."""
    page.evaluate("window.finished = false")
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells').then(() => finished = true)")
    page.wait_for_function("window.finished", timeout=PATIENCE_MS, polling=100)
