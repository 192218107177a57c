"""`robustpir site`."""

import shlex
from argparse import Namespace
from pathlib import Path
from typing import Any


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("site", help="build the course as a website, with lessons that run in the browser")
    parser.add_argument("folder", type=_folder, help="where the site goes; any web server can serve it, under any path")
    parser.add_argument("--lessons", type=_folder, metavar="FOLDER", help="your own notebooks, in place of ours")
    parser.add_argument("--solutions", action="store_true", help="publish the solved lessons too")
    parser.add_argument("--pyodide", type=_folder, metavar="FOLDER", help="bundle this copy, for use without internet")
    parser.set_defaults(command=_site)


def _folder(text: str) -> Path:
    return Path(text).expanduser()


def _site(options: Namespace) -> int:
    from ..site.build import build_site

    build_site(options.folder, options.lessons, options.pyodide, options.solutions)
    print(f"Wrote the site to {options.folder}. To see it, open http://127.0.0.1:8000 after this:")
    print(f"  python -m http.server --bind 127.0.0.1 --directory {shlex.quote(str(options.folder))}")
    return 0
