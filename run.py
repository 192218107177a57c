"""Run robustpir from a checkout. It needs only Python 3.11 or later, and makes its own environment in .venv.

python run.py lab [FOLDER]   open the workbench and the lessons in JupyterLab
python run.py test [OPTION]  run the tests; options go to pytest
python run.py test --quick   run only the library's tests, in one or two minutes
python run.py lint           run ruff and mypy
python run.py bench [NAME]   run the benchmarks
python run.py handouts       make the students' notebooks from those in notebooks/solutions
python run.py COMMAND        any other robustpir command: app, audit, sweep, problems, mark, site
"""

import hashlib
import os
import subprocess
import sys
import traceback
import venv
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
CHORES = {
    "test": [["pytest", "--numprocesses=2", "--dist=loadfile", "--no-loadscope-reorder"]],
    "lint": [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]],
    "bench": [["benchmarks"]],
    "handouts": [["robustpir.course.handouts", "notebooks"]],
}
EXTRAS = {"site": "site", "test": "site,test", "lint": "site,test", "bench": "site,test,bench"}


def prepare(extras: str) -> None:
    """Install the locked versions, unless that has been done for these very files in this very folder."""
    recipe = [os.fsencode(ROOT), *((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))]
    stamp = ENVIRONMENT / f"installed-{extras}-{hashlib.sha256(b''.join(recipe)).hexdigest()[:16]}"
    if stamp.exists() and PYTHON.exists():
        return
    print("Setting up .venv, which takes a few minutes the first time …", file=sys.stderr, flush=True)
    if not PYTHON.exists() or not any(ENVIRONMENT.glob("installed-*")):
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
    install = ["-m", "pip", "install", "--quiet", "--constraint", "constraints.txt", "--editable", f".[{extras}]"]
    if subprocess.call([PYTHON, *install], cwd=ROOT, stdout=sys.stderr):
        raise OSError(
            "the packages could not be installed. Check the messages above and your connection, and try again"
        )
    stamp.touch()


def main(arguments: list[str]) -> int:
    if tuple(sys.version_info) < (3, 11):
        raise OSError(f"Python 3.11 or later is needed, and this is {sys.version.split()[0]}: run it with a newer one")
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    name, *options = arguments
    prepare(EXTRAS.get(name, "cluster"))
    if name in CHORES:
        return max(subprocess.call([PYTHON, "-m", *command, *options], cwd=ROOT) for command in CHORES[name])
    command = [str(PYTHON), "-m", "robustpir", *arguments]
    if os.name == "posix":  # the server then gets Ctrl-C itself
        os.execv(PYTHON, command)
    return subprocess.call(command)


def exit_status(arguments: list[str]) -> int:
    """A crash gives 2, as in the robustpir command: 1 would read as a failed verdict."""
    try:
        return main(arguments)
    except KeyboardInterrupt:
        return 130
    except (OSError, subprocess.SubprocessError) as error:
        message = f"robustpir: {error}"
    except BaseException:  # Debian's venv calls sys.exit(1) if it is not wholly installed
        message = traceback.format_exc()
    with suppress(OSError):
        print(message, file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(exit_status(sys.argv[1:]))
