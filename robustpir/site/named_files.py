"""The files that a lesson needs. No others are published, for grades and keys may lie in the same folder."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

SOLUTIONS = "solutions"
_PRIVATE = (SOLUTIONS, "my-answers")
# Each pattern matches a comment too, with no group, so that what is commented out names nothing.
_IN_CODE = re.compile(r"""#.*|"([^"\n]*)"|'([^'\n]*)'""")
_IN_PROSE = re.compile(r"""<!--(?s:.*?)-->|\]\(<([^>\n]+)>|\](?:\(|: )([^)\s#]+)|(?:src|href)=["']([^"'\n]+)""")
_IMPORTED = re.compile(r"^\s*(?:import|from) (\w+)", re.MULTILINE)


def named_files(notebook: Any, home: Path) -> set[str]:
    """Those in `home` that a link, a quoted path or an import names."""
    named = set()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            named |= {"".join(found) for found in _IN_CODE.findall(cell.source)}
            named |= {f"{module}.py" for module in _IMPORTED.findall(cell.source)}
        else:
            named |= {unquote("".join(found)) for found in _IN_PROSE.findall(cell.source)}
    return {name.removeprefix("./") for name in named if _may_be_published(name, home)}


def _may_be_published(name: str, home: Path) -> bool:
    path = Path(name)
    if path.anchor or path.suffix == ".ipynb" or any(part.startswith(".") or part in _PRIVATE for part in path.parts):
        return False
    try:
        return (home / path).is_file()
    except OSError:  # a quoted sentence may be too long for a name
        return False
