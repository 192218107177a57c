"""JupyterLite, with the lessons, the widgets' two extensions, and all that the kernel imports."""

import json
import shutil
from pathlib import Path
from typing import Any

from jupyter_core.paths import jupyter_path

from . import runtime
from .tools import REMEDY, run_tool
from .wheels import write_wheels

EXTENSIONS = ["@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager", "anywidget"]
SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 1},  # in seconds; it is two minutes otherwise
    "@jupyterlab/apputils-extension:themes": {"adaptive-theme": True},
    "@jupyterlab/notebook-extension:panel": {"toolbar": [{"name": "book", "command": "robustpir:book", "rank": 0}]},
}
# The kernel's script lies in extensions/@jupyterlite/pyodide-kernel-extension/static, and fetches from there.
_WHEELS = "../../../../wheels"


def build(contents: Path, bundled: dict[str, Path], work: Path, target: Path) -> None:
    """`bundled` holds the files of a local Pyodide. Without any, the official release is used."""
    wheels = write_wheels(work / "wheels")
    kernel = {
        "pyodideUrl": "./pyodide/pyodide.js" if bundled else runtime.OFFICIAL,
        "disablePyPIFallback": bool(bundled),
        # These load while Python starts, so no lesson needs %pip.
        "loadPyodideOptions": {"packages": [*runtime.PACKAGES, *(f"{_WHEELS}/{name}" for name in wheels)]},
    }
    application = {
        "appName": "robustpir",
        "exposeAppInBrowser": True,
        "litePluginSettings": {"@jupyterlite/pyodide-kernel-extension:kernel": kernel},
    }
    steps = {
        "apps": ["lab"],
        "contents": [str(contents)],
        "federated_extensions": [str(_extension(name)) for name in EXTENSIONS],
        "ignore_sys_prefix": True,  # whatever else is installed here
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
    }
    _write_json(work / "jupyter-lite.json", {"jupyter-lite-schema-version": 0, "jupyter-config-data": application})
    _write_json(work / "jupyter_lite_config.json", {"LiteBuildConfig": steps})
    _write_json(work / "overrides.json", SETTINGS)
    run_tool("jupyterlite_core", "build", "--output-dir", target, folder=work)

    _add_script(target / "lab" / "index.html")
    shutil.move(work / "wheels", target / "wheels")
    if bundled:
        runtime.bundle(bundled, target / "pyodide")


def _add_script(page: Path) -> None:
    script = Path(__file__).with_name("lite.js").read_text(encoding="utf-8")
    html = page.read_text(encoding="utf-8").replace("</head>", f'<script type="module">\n{script}</script></head>')
    page.write_text(html, encoding="utf-8")


def _extension(name: str) -> Path:
    for folder in jupyter_path("labextensions"):
        if Path(folder, name, "package.json").is_file():
            return Path(folder, name)
    raise ImportError(f"a site needs the JupyterLab extension {name}: {REMEDY}")


def _write_json(path: Path, value: Any) -> None:
    path.write_text(json.dumps(value, indent=1), encoding="utf-8")
