"""Pyodide, the Python that runs in the browser: the official release, or a local copy of it."""

import json
import shutil
from pathlib import Path
from typing import Any

from ..textfile import parse_json, read_text

VERSION = "0.27.7"
OFFICIAL = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/pyodide.js"
PACKAGES = ["micropip", "ssl", "sqlite3", "jedi", "ipython", "numpy"]  # the kernel's own, and numpy
_LOCK = "pyodide-lock.json"
_CORE = [_LOCK, "pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip"]
_REMEDY = f"unpack pyodide-{VERSION}.tar.bz2 from Pyodide's releases, and give that folder"


def files_of(folder: Path) -> dict[str, Path]:
    """What there is to bundle, by name. A copy that could not start the kernel is refused."""
    if (folder / "pyodide" / _LOCK).is_file():  # where the release was unpacked
        folder /= "pyodide"
    if missing := [name for name in _CORE if not (folder / name).is_file()]:
        raise ValueError(f"{folder} is no copy of Pyodide, as it lacks {missing[0]}: {_REMEDY}")
    try:
        lock = _read_lock(folder / _LOCK)
        version, packages = lock["info"]["version"], lock["packages"]
        if version.split(".")[:2] != VERSION.split(".")[:2]:
            raise ValueError(f"the kernel runs on Pyodide {VERSION}, and {folder} holds {version}: {_REMEDY}")
        files = {name: package["file_name"] for name, package in packages.items()}
        needed = list(PACKAGES)
        for name in needed:  # it grows
            needed += {other.replace("_", "-").lower() for other in packages[name]["depends"]} - set(needed)
    except (json.JSONDecodeError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{folder / _LOCK} is damaged: {_REMEDY}") from None
    present = {path.name: path for path in folder.iterdir() if path.is_file()}
    if missing := [files[name] for name in needed if files[name] not in present]:
        raise ValueError(f"Pyodide is needed with its packages, and {folder} lacks {missing[0]}: {_REMEDY}")
    return {name: present[name] for name in [*_CORE, "pyodide.mjs", *files.values()] if name in present}


def bundle(files: dict[str, Path], target: Path) -> None:
    """The lock file then lists only what is there, or `%pip install` would seem to succeed with the rest."""
    target.mkdir()
    for name, path in files.items():
        shutil.copyfile(path, target / name)
    lock = _read_lock(files[_LOCK])
    lock["packages"] = {name: package for name, package in lock["packages"].items() if package["file_name"] in files}
    (target / _LOCK).write_text(json.dumps(lock), encoding="utf-8")


def _read_lock(path: Path) -> Any:
    return parse_json(read_text(path, "NOTEBOOK_BYTES"))
