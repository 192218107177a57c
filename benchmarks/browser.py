"""Real JupyterLab in Chromium, for the browser tests and the repaint benchmark."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psutil
from playwright.sync_api import Browser, Page, Route, sync_playwright

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}
KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"


def find_chromium() -> str | None:
    names = os.environ.get("ROBUSTPIR_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=find_chromium(), args=QUIET) as browser,
    ):
        yield browser


def offline_page(browser: Browser, outside: list[str]) -> Page:
    """A 1280×720 page. Requests that would leave this machine are blocked, and listed in `outside`."""

    def block(route: Route) -> None:
        outside.append(route.request.url)
        route.abort()

    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.route(lambda url: urlsplit(url).hostname not in ("127.0.0.1", None), block)
    page.set_default_timeout(60_000)
    return page


@dataclass
class Server:
    url: str
    token: str
    folder: Path

    def open(self, page: Page, notebook: str) -> None:
        """Open a notebook in a workspace of its own, and run all its cells."""
        page.goto(f"{self.url}/lab/workspaces/{secrets.token_hex(4)}/tree/{notebook}?token={self.token}")
        wait_until_idle(page)
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")

    def run(self, page: Page, *sources: str) -> None:
        """Make a notebook of these cells, and run it."""
        cells: list[object] = [
            {"cell_type": "code", "source": s, "metadata": {}, "outputs": [], "execution_count": None} for s in sources
        ]
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        path = self.folder / f"{secrets.token_hex(4)}.ipynb"
        path.write_text(json.dumps({"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 4}))
        self.open(page, path.name)


def wait_until_idle(page: Page) -> None:
    page.wait_for_function(f"{KERNEL}?.connectionStatus === 'connected' && {KERNEL}.status === 'idle'")


@contextmanager
def serve(command: str, home: Path, robustpir: Sequence[str] = (sys.executable, "-m", "robustpir")) -> Iterator[Server]:
    """Start `robustpir lab` or `robustpir app` as a user would, but with all of Jupyter's state under `home`."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = Server(f"http://127.0.0.1:{port}", secrets.token_hex(16), home / "my notebooks é")
    for name, values in SETTINGS.items():
        path = home / "JUPYTERLAB_SETTINGS_DIR" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    folders = [f"JUPYTER{kind}_DIR" for kind in ("_CONFIG", "_DATA", "_RUNTIME", "LAB_SETTINGS", "LAB_WORKSPACES")]
    environment = (
        os.environ | {name: str(home / name) for name in [*folders, "IPYTHONDIR"]} | {"JUPYTER_TOKEN": server.token}
    )
    lab = [str(server.folder), "--LabApp.expose_app_in_browser=True", "--LabApp.extension_manager=readonly"]
    arguments = [*robustpir, command, *(lab if command == "lab" else []), f"--port={port}", "--no-browser"]
    with (home / "server.log").open("w") as log:
        process = subprocess.Popen(
            arguments, env=environment, cwd=home, stdout=log, stderr=log, stdin=subprocess.DEVNULL
        )
    try:
        _wait_for(port, process, home / "server.log")
        yield server
    finally:
        if process.poll() is None:
            family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
            process.terminate()
            for survivor in psutil.wait_procs(family, timeout=10)[1]:
                survivor.kill()


def _wait_for(port: int, process: "subprocess.Popen[bytes]", log: Path) -> None:
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        if process.poll() is not None:
            break
        time.sleep(0.2)
    raise RuntimeError(f"the server did not start:\n{log.read_text()}")
