"""`robustpir lab` and `robustpir app`."""

import os
import subprocess
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

WORKBENCH = "00_workbench.ipynb"
LOOPBACK = "127.0.0.1"


def add_commands(commands: Any) -> None:
    passed_on = "Other options, such as --no-browser or --port=8890, are passed on."
    parser = commands.add_parser("lab", help="open the workbench and the lessons in JupyterLab", epilog=passed_on)
    parser.add_argument("folder", nargs="?", default="robustpir-notebooks", help="where your copies are kept")
    parser.add_argument("--solutions", action="store_true", help="copy the solved lessons too")
    parser.add_argument("--copy-only", action="store_true", help="copy the notebooks, and do not start JupyterLab")
    parser.add_argument("--port", type=int, help="the port on loopback")
    parser.set_defaults(command=lab)
    parser = commands.add_parser("app", help="open the workbench without code cells, through Voila", epilog=passed_on)
    parser.add_argument("--port", type=int, help="the port on loopback")
    parser.set_defaults(command=app)


def notebooks() -> Path:
    """Inside the installed package, or beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"


def copy_notebooks(folder: Path, solutions: bool) -> list[Path]:
    """Copy those that are missing, and return those that were kept although they differ."""
    differing = []
    for source in sorted([*notebooks().glob("*.ipynb"), *(notebooks().glob("solutions/*.ipynb") if solutions else ())]):
        target = folder / source.relative_to(notebooks())
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with target.open("xb") as file:
                file.write(source.read_bytes())
        except FileExistsError:
            differing += [target] if target.read_bytes() != source.read_bytes() else []
    return differing


def lab(options: Namespace) -> int:
    folder = Path(options.folder).expanduser().resolve()
    if folder.is_file():
        raise ValueError(f"{folder} is a file: give a folder for the notebooks, which is made if it does not exist")
    kept = copy_notebooks(folder, options.solutions)
    print(f"Your notebooks are in {folder}")
    for path in kept:
        print(f"Kept your {path.name}. For a fresh copy, rename it and run this again.")
    if options.copy_only:
        return 0
    os.chdir(folder)
    as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    return _become("jupyterlab", options, f"--ip={LOOPBACK}", f"--LabApp.default_url=/lab/tree/{WORKBENCH}", *as_root)


def app(options: Namespace) -> int:
    return _become("voila", options, str(notebooks() / WORKBENCH), f"--Voila.ip={LOOPBACK}", "--token")


def _become(module: str, options: Namespace, *arguments: str) -> int:
    port = [] if options.port is None else [f"--port={options.port}"]
    command = [sys.executable, "-m", module, *arguments, *port, *options.passed_on]
    sys.stdout.flush()
    if os.name == "posix":  # the server then gets Ctrl-C itself
        os.execv(sys.executable, command)
    return subprocess.call(command)
