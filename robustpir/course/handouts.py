"""Students' notebooks, made from the solved ones: `python -m robustpir.course.handouts FOLDER`.

In FOLDER/solutions, a cell tagged "solution" is dropped, and the code between `# begin solution` and
`# end solution` becomes `answer = ...`.
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

from ..textfile import write_text

_SOLUTION = re.compile(r"# begin solution\n.*?# end solution\n?", re.DOTALL)


def without_solutions(solved: str) -> str:
    notebook = json.loads(solved)
    cells = [_emptied(cell) for cell in notebook["cells"] if "solution" not in cell["metadata"].get("tags", [])]
    metadata = {key: value for key, value in notebook["metadata"].items() if key != "widgets"}
    return json.dumps(notebook | {"cells": cells, "metadata": metadata}, indent=1, ensure_ascii=False) + "\n"


def _emptied(cell: dict[str, Any]) -> dict[str, Any]:
    source = _SOLUTION.sub("answer = ...\n", "".join(cell["source"]))
    if re.search(r"# *(begin|end) solution", source, re.IGNORECASE):
        raise ValueError(f"a solution lacks its line '# begin solution' or '# end solution': mend {source[:60]!r}")
    cleared: dict[str, Any] = {"outputs": [], "execution_count": None} if cell["cell_type"] == "code" else {}
    return cell | cleared | {"source": source.splitlines(keepends=True)}


if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1], "solutions").glob("*.ipynb")):
        print(write_text(path.parents[1] / path.name, without_solutions(path.read_text(encoding="utf-8"))))
