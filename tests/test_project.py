import ast
import inspect
import re
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import robustpir as rp
import robustpir_widgets as rw

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# A module may import only from its own entry, and from those before it.
ORDER = "limits checks textfile field core codes bounds options shortcuts proofs traffic display notation"
ORDER += " schemes analysis cluster formats course toolkit site cli"
DOOR = ROOT / "robustpir/core/outside.py"  # the one exception, which tests/core/test_small_core.py holds


def imported(path):
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way():
    order, edges = ORDER.split(), set()

    for path in (ROOT / "robustpir").rglob("*.py"):
        own = path.relative_to(ROOT / "robustpir").with_suffix("").parts[0]
        if own not in ("__init__", "__main__") and path != DOOR:
            for first, *rest in (name.split(".") for name in imported(path)):
                assert first not in ("robustpir_widgets", "ipywidgets", "anywidget", "plotly", "IPython"), path
                if first == "robustpir" and rest != ["__version__"]:
                    edges.add((own, rest[0]))
    assert ("schemes", "core") in edges
    assert not [(own, other) for own, other in edges if order.index(other) > order.index(own)]


def test_no_files_import_each_other_in_a_circle():
    """Imports inside functions count too, and so do those for types alone, except in the core's annotations."""
    paths = {
        ".".join(path.relative_to(folder).with_suffix("").parts).removesuffix(".__init__"): path
        for folder, package in [(ROOT, "robustpir"), (ROOT / "widgets", "robustpir_widgets")]
        for path in (folder / package).rglob("*.py")
    }
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for name in imported(path):
            name = name.removeprefix("widgets.")
            graph[module] |= {name} & paths.keys() or {name.rpartition(".")[0]} & paths.keys()
    graph["robustpir.core.outside"].clear()
    for module in ("client", "queries", "run"):
        graph[f"robustpir.core.{module}"].remove("robustpir.core.scheme")
    graph["robustpir.core.privacy"].remove("robustpir.core.run")
    assert "robustpir.core.run" in graph["robustpir.core.client"]
    assert "robustpir_widgets.downloads" in graph["robustpir_widgets.view"]
    TopologicalSorter(graph).prepare()  # raises CycleError, with the circle


def test_environment_yml_is_in_step_with_pyproject():
    listed = re.findall(r"- (\S+>=\S+)", (ROOT / "environment.yml").read_text(encoding="utf-8"))
    assert sorted(listed) == sorted([*PROJECT["dependencies"], "python" + PROJECT["requires-python"]])


def test_every_dependency_is_locked_to_a_version_that_it_allows():
    locked = dict(
        re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "constraints.txt").read_text(encoding="utf-8"), re.MULTILINE)
    )
    extras = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras):
        assert locked[requirement.name] in requirement.specifier


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.slow
def test_the_docs_run_and_their_links_lead_somewhere(page, tmp_path):
    text = page.read_text(encoding="utf-8")
    assert not [link for link in re.findall(r"\]\(([^)#:]+)[)#]", text) if not (page.parent / link).exists()]
    if blocks := re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        (tmp_path / "page.py").write_text("\n".join(blocks), encoding="utf-8")
        subprocess.run([sys.executable, "-X", "utf8", "page.py"], cwd=tmp_path, check=True)


def test_every_public_name_has_an_example():
    """pytest runs them all, as doctests."""
    modules = [rp, rp.bounds, rw, rw.figures]
    named = {f"{module.__name__}.{name}": getattr(module, name) for module in modules for name in module.__all__}
    api = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for module, name in re.findall(r"`(\w+)\.(\w+)\(", api):
        owner = getattr(rw.figures, module, None) or getattr(rp, module, None)
        if owner:
            named[f"{module}.{name}"] = getattr(owner, name)
    assert "Code.lrc" in named
    figure_modules = {name for name, value in named.items() if "figures" in name and inspect.ismodule(value)}
    assert not [name for name in named.keys() - figure_modules if ">>>" not in (named[name].__doc__ or "")]


def test_every_public_name_is_in_the_api_page():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert not [
        name for name in (*rp.__all__, *rp.bounds.__all__, *rw.__all__) if not re.search(rf"[`.]{name}\b", text)
    ]
