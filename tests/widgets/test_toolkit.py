"""The views use only a small, documented part of the library."""

import ast
import re
from pathlib import Path

import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir import toolkit

DISPLAY_HELPERS = [f"display.{name}" for name in ("markup", "svg", "drawing", "picture", "appearance")]
TOOLKIT = {name for name in vars(toolkit) if not name.startswith("__")}
VIEWS = sorted(Path(rw.__file__).parent.rglob("*.py"))
MANUAL = next(folder for folder in Path(__file__).parents if (folder / "pyproject.toml").exists()) / "docs" / "views.md"


def library_names(source):
    """What is imported from robustpir, or reached as `rp.name`, with "robustpir." left off."""
    names, nodes, aliases = [], list(ast.walk(ast.parse(source))), set()
    for node in nodes:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
            aliases |= {alias.asname or alias.name for alias in node.names if alias.name == "robustpir"}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    for node in nodes:
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in aliases:
            names.append(f"robustpir.{node.attr}")
    return {name.removeprefix("robustpir.") for name in names if name.startswith("robustpir.")}


def is_allowed(name):
    module, _, last = name.rpartition(".")
    if module == "toolkit":
        return last in TOOLKIT
    if module in DISPLAY_HELPERS:
        return not last.startswith("_")
    return name in rp.__all__ or name in DISPLAY_HELPERS


def used_by_views():
    return {(path, name) for path in VIEWS for name in library_names(path.read_text(encoding="utf-8"))}


def test_views_import_only_public_names_display_helpers_and_the_toolkit():
    assert not [(str(path), name) for path, name in used_by_views() if not is_allowed(name)]


@pytest.mark.parametrize(
    "source",
    [
        "from robustpir.field import rank",
        "from robustpir import field",
        "from robustpir.notation import grammar",
        "import robustpir.field",
        "import robustpir as rp\nrp.field.rank",
        "def draw():\n    from robustpir.display.svg import _advance",
    ],
)
def test_any_other_way_into_the_library_is_noticed(source):
    assert not all(map(is_allowed, library_names(source)))


def test_the_views_use_every_name_of_the_toolkit():
    assert {name.removeprefix("toolkit.") for _, name in used_by_views() if name.startswith("toolkit.")} == TOOLKIT


def test_the_manual_lists_exactly_the_names_of_the_toolkit():
    section = MANUAL.read_text(encoding="utf-8").partition("## The toolkit")[2]
    assert set(re.findall(r"`(\w+)`", section)) == TOOLKIT
