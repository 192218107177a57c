"""The core is small, stands by itself, and is the code that really runs."""

import ast
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import jedi
import pytest

import robustpir as rp
from robustpir import core
from robustpir.core import elimination, outside, privacy

CORE = Path(core.__file__).parent
TREES = {path.stem: ast.parse(path.read_text(encoding="utf-8")) for path in CORE.glob("*.py")}
# The functions that call the rest of the package through outside.py. Think twice before you add one.
DOORS = {
    "code": "lrc hamming reed_muller product from_parity_checks named labelled name _repr_html_ check_code",
    "storage": "_repr_html_",
    "table": "parse load to_text to_csv to_latex to_svg __repr__ _repr_html_ _as_cell",
    "robust": "__init__",
    "scheme": "__init__ pad_type decoder_for retrieve formula __repr__ _repr_html_",
    "queries": "queries",
    "run": "work _privacy _elimination steps __repr__ _repr_html_",
}


def output_of(program):
    return subprocess.run([sys.executable, "-c", program], check=True, capture_output=True, text=True).stdout


def test_the_core_imports_only_the_field_the_checks_and_the_limits():
    found = set()
    for name, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and name != "outside":
                module = resolve_name("." * node.level + (node.module or ""), "robustpir.core")
                found |= {f"{module}.{alias.name}" for alias in node.names}
    ours = {name.split(".")[1] for name in found if name.startswith("robustpir.")}
    others = {name.split(".")[0] for name in found} - sys.stdlib_module_names
    assert {"core", "field", "checks"} <= ours <= {"core", "field", "checks", "limits"}
    assert others == {"robustpir", "numpy"}


def test_only_the_listed_functions_reach_outside():
    found = {}
    for name, tree in TREES.items():
        for function in ast.walk(tree):
            names = {node.id for node in ast.walk(function) if isinstance(node, ast.Name)}
            if isinstance(function, ast.FunctionDef) and "outside" in names:
                found.setdefault(name, set()).add(function.name)
    assert found == {name: set(functions.split()) for name, functions in DOORS.items()}
    assert [getattr(outside, name).__name__ for name in sorted(outside.__all__)] == [
        f"robustpir.{module}" for _, module in sorted(outside.MODULES.items())
    ]


def test_the_core_never_branches_on_a_variant():
    branches = ast.If | ast.IfExp | ast.While
    tests = [ast.unparse(node.test) for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, branches)]
    assert len(tests) > 50
    assert not [test for test in tests if re.search("narrow|sends_ahead|liars|only_pads", test)]


def test_the_reading_order_names_every_file():
    assert set(re.findall(r"(\w+)\.py", core.__doc__)) == TREES.keys() - {"__init__"}


@pytest.mark.parametrize("down", [set(), {1}, {1, 3}, {1: 1, 2: 2}])
def test_a_broken_rank_test_spoils_the_audit_of_example_2(down, monkeypatch):
    scheme = rp.example(2)
    assert rp.audit(scheme, down=down).private
    monkeypatch.setattr(privacy, "left_null_space", lambda field, p: p.T)  # these y do not cancel the pads
    assert rp.audit(scheme, down=down).private is False
    assert scheme.attempt(scheme.encode([b"one", b"two"]), 1, down).private is False


@pytest.mark.parametrize("down", [set(), {1}, {1, 3}, {1: 1, 2: 2}])
def test_a_broken_elimination_spoils_the_audit_of_example_2(down, monkeypatch):
    scheme, right = rp.example(2), elimination.row_reduce
    assert rp.audit(scheme, down=down).decodable
    monkeypatch.setattr(elimination, "row_reduce", lambda field, matrix: right(field, matrix[:1]))
    assert rp.audit(scheme, down=down).decodable is False
    assert scheme.attempt(scheme.encode([b"one", b"two"]), 1, down).file is None


def test_importing_does_nothing_else_and_a_retrieval_loads_few_modules():
    counts = output_of("""
import sys
finders = list(sys.meta_path)
def count():
    print(sum(name.startswith("robustpir") for name in sys.modules))
import robustpir as rp
count()
scheme = rp.example(2)
assert scheme.retrieve(scheme.encode([b"one", b"two"]), 2, down={1, 3}).file == b"two"
count()
assert not [name for name in sys.modules if name.startswith(("robustpir.shortcuts.", "robustpir.display"))]
from robustpir import *
rp.field.rank, rp.analysis.structure.kinds
assert sys.meta_path == finders
""")
    after_import, after_retrieval = map(int, counts.split())
    assert after_import == 1
    assert after_retrieval <= 45


def test_editors_know_the_names_that_load_on_first_use():
    project = jedi.Project(CORE.parents[1])
    for name in rp.__all__:
        [found] = jedi.Script(f"import robustpir\nrobustpir.{name}", project=project).goto(follow_imports=True)
        value = getattr(rp, name)
        assert found.module_name == getattr(value, "__module__", value.__name__)
    assert set(rp.__all__) <= set(dir(rp))
    with pytest.raises(AttributeError, match="no attribute 'RobustPir'"):
        _ = rp.RobustPir
