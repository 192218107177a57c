"""The programs that the extra [site] brings. Each runs in a process of its own."""

import subprocess
import sys
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

NEEDED = ("sphinx", "myst-nb", "furo", "sphinx-copybutton", "sphinx-mathjax-offline", "jupyterlite-core")
KERNEL, KERNEL_SERIES = "jupyterlite-pyodide-kernel", "0.6."  # each series runs on one series of Pyodide
REMEDY = 'add the extra [site] to your installation, with  pip install "robustpir[site]"'


def check_installed() -> None:
    for name in (*NEEDED, KERNEL):
        try:
            found = version(name)
        except PackageNotFoundError:
            raise ImportError(f"a site needs {name}: {REMEDY}") from None
        if name == KERNEL and not found.startswith(KERNEL_SERIES):
            raise ImportError(f"a site needs {KERNEL} {KERNEL_SERIES}x, and this is {found}: {REMEDY}")


def run_tool(module: str, *arguments: str | Path, folder: Path) -> str:
    """What the program wrote to standard error."""
    command = [sys.executable, "-X", "utf8", "-m", module, *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        ending = "\n".join((done.stdout + done.stderr).splitlines()[-30:])
        raise OSError(f"{module} failed, and the site was not written. It said:\n{ending}")
    return done.stderr
