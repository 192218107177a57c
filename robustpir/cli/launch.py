"""`robustpir lab` and `robustpir app`."""

import os
import subprocess
import sys
from argparse import Namespace
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

WORKBENCH = "00_workbench.ipynb"
LOOPBACK = "127.0.0.1"
LAB_OPTIONS = ("solutions", "copy-only", "port", "help")


def add_commands(commands: Any) -> None:
    passed_on = "Other options, such as --no-browser or --browser firefox, are passed on."
    parser = commands.add_parser("lab", help="open the workbench and the lessons in JupyterLab", epilog=passed_on)
    parser.add_argument("folder", nargs="?", default="robustpir-notebooks", help="where your copies are kept")
    parser.add_argument("--solutions", action="store_true", help="copy the solved lessons too")
    parser.add_argument("--copy-only", action="store_true", help="copy the notebooks, and do not start JupyterLab")
    parser.add_argument("--port", type=int, help="the port on loopback")
    parser.set_defaults(command=lab)
    parser = commands.add_parser("app", help="open the workbench without code cells, through Voila", epilog=passed_on)
    parser.add_argument("--port", type=int, help="the port on loopback")
    parser.set_defaults(command=app)


def split_off_jupyters_options(arguments: list[str]) -> tuple[list[str], list[str]]:
    """Our own arguments, and JupyterLab's. argparse would take the value in `lab --browser firefox` for the folder."""
    if arguments[:1] != ["lab"]:
        return arguments, []
    ours: list[str] = []
    jupyters: list[str] = []
    words = list(arguments)
    while words:
        word = words.pop(0)
        if word == "--":
            return [*ours, word, *words], jupyters
        if not word.startswith("--") or _is_among(word.partition("=")[0], LAB_OPTIONS):
            ours.append(word)
        elif "=" not in word and words and not words[0].startswith("-") and not _is_jupyters_flag(word):
            jupyters.append(f"{word}={words.pop(0)}")
        else:
            jupyters.append(word)
    return ours, jupyters


def _is_among(option: str, names: Iterable[str]) -> bool:
    """An option may be cut short."""
    return any(f"--{name}".startswith(option) for name in names)


def _is_jupyters_flag(option: str) -> bool:
    """A flag, such as --no-browser, takes no value."""
    from jupyter_server.serverapp import ServerApp  # these take a second to import, so only now
    from jupyterlab.labapp import LabApp

    keys = [*ServerApp().flags, *LabApp.flags]
    return _is_among(option, (name for key in keys for name in ([key] if isinstance(key, str) else key)))


def lab(options: Namespace) -> int:
    from ..course.editions import copy_notebooks, home_of_lessons

    folder = Path(options.folder).expanduser().resolve()
    if folder.is_file():
        raise ValueError(f"{folder} is a file: give a folder for the notebooks, which is made if it does not exist")
    home = home_of_lessons(folder)
    kept = copy_notebooks(home, options.solutions)
    print(f"Your notebooks are in {folder}")
    if home != folder:
        print(f"The lessons there are an older edition, and stay as they are. The new ones are in {home}")
    for path in kept:
        print(f"Kept your {path.name}. For a fresh copy, rename it and run this again.")
    if options.copy_only:
        return 0
    os.chdir(folder)
    as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    first = (home / WORKBENCH).relative_to(folder).as_posix()
    return _become("jupyterlab", options, f"--ip={LOOPBACK}", f"--LabApp.default_url=/lab/tree/{first}", *as_root)


def app(options: Namespace) -> int:
    from ..course.editions import notebooks

    return _become("voila", options, str(notebooks() / WORKBENCH), f"--Voila.ip={LOOPBACK}", "--token")


def _setting(option: str) -> str:
    """
    >>> _setting("--ServerApp.ip=::1"), _setting("--ip")
    ('ip', 'ip')
    """
    return option.partition("=")[0].rpartition(".")[2].lstrip("-")


def _become(module: str, options: Namespace, *arguments: str) -> int:
    if find_spec(module) is None:
        raise ImportError(f"this command needs {module}: run  pip install {module}")
    port = [] if options.port is None else [f"--port={options.port}"]
    given = set(map(_setting, options.passed_on))  # Jupyter refuses a setting that comes twice
    defaults = [word for word in arguments if not word.startswith("--") or _setting(word) not in given]
    command = [sys.executable, "-m", module, *defaults, *port, *options.passed_on]
    sys.stdout.flush()
    if os.name == "posix":  # the server then gets Ctrl-C itself
        os.execv(sys.executable, command)
    return subprocess.call(command)
