"""Students' notebooks, made from the solved ones: `python -m robustpir.course.handouts FOLDER`.

In FOLDER/solutions, a cell tagged "solution" or "check" is dropped, and the code between `# begin solution` and
`# end solution` becomes `answer = ...`; or nothing, before an `rw.Answer`, which then opens empty.
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

from ..textfile import write_text

_SOLUTION = re.compile(r"# begin solution\n.*?# end solution\n?", re.DOTALL)
_EDITOR = re.compile(r'answer = \.\.\.\n(rw\.Answer\("[0-9.]+"), answer\)')
SOLUTION_TAGS = {"solution", "solutions"}
_DROPPED = {*SOLUTION_TAGS, "check"}  # a check keeps the prose and the code in step, and is no business of a student's


def without_solutions(solved: str) -> str:
    notebook = json.loads(solved)
    cells = [_emptied(cell) for cell in notebook["cells"] if _DROPPED.isdisjoint(tags_of(cell))]
    metadata = {key: value for key, value in notebook["metadata"].items() if key != "widgets"}
    return json.dumps(notebook | {"cells": cells, "metadata": metadata}, indent=1, ensure_ascii=False) + "\n"


def tags_of(cell: dict[str, Any]) -> set[str]:
    return {str(tag).strip().casefold() for tag in cell["metadata"].get("tags") or []}


def _emptied(cell: dict[str, Any]) -> dict[str, Any]:
    source = _EDITOR.sub(r"\1)", _SOLUTION.sub("answer = ...\n", "".join(cell["source"])))
    if re.search(r"# *(begin|end) solution", source, re.IGNORECASE):
        raise ValueError(f"a solution lacks its line '# begin solution' or '# end solution': mend {source[:60]!r}")
    cleared: dict[str, Any] = {"outputs": [], "execution_count": None} if cell["cell_type"] == "code" else {}
    return cell | cleared | {"source": source.splitlines(keepends=True)}


if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1], "solutions").glob("*.ipynb")):
        print(write_text(path.parents[1] / path.name, without_solutions(path.read_text(encoding="utf-8"))))
