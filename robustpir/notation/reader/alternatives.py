"""Rows that exclude each other. The client sends only one of them, so they are not the subqueries of one table."""

import re
from dataclasses import replace

from ...core import TableError
from ..normalize import undressed
from .frames import Frame
from .grid import Grid
from .words import bare, has_word, kind_of_word, names_a_node

HOW_TO_DRAW = (
    "in a scheme file, write each under [[tables]] with its chance, "
    "or give each a row of one table, with its chance in a column headed Probability"
)
_CHANCE = re.compile(r"(?:probability|prob\.?|chance|pr\.?)(?: [a-z]| ?\([a-z]\))?")
_OPTION = re.compile(r"(?:option|case|choice|alternative|outcome|want(?:ed)? file)(?: ?[0-9]+| [a-z]| [ivx]+)?:?")


def without_chances(grid: Grid) -> tuple[Grid, list[str]]:
    """The grid without its column of chances, and those chances. Beside a node, a probability means something else."""
    for index, header in enumerate(grid.rows):
        for column in (column for column, cell in enumerate(header.cells) if _CHANCE.fullmatch(bare(cell))):
            below = [row for row in grid.rows[index + 1 :] if row.at(column) and not has_word(row.at(column))]
            if "node" in map(kind_of_word, header.cells) or any(names_a_node(row.first) for row in below):
                return grid, []
            if chances := [_as_a_fraction(row.at(column)) for row in below]:
                return replace(grid, rows=[row.without({column}) for row in grid.rows]), chances
    return grid, []


def _as_a_fraction(text: str) -> str:
    text = re.sub(r"\\[dt]?frac *(\{[0-9]+\}|[0-9]) *(\{[0-9]+\}|[0-9])", r"\1/\2", text[:200])
    return undressed(text).text.replace("⁄", "/")


def refuse_options(frame: Frame) -> None:
    """Headings such as Option 1 and Option 2, the word Option over the labels, or a chance for each subquery."""
    edges = [row.cells for row in frame.above] + [[row.at(c) for row in frame.body] for c in range(frame.start)]
    has_several = any(sum(bool(_OPTION.fullmatch(bare(cell))) for cell in set(cells)) > 1 for cells in edges)
    corner = {bare(row.at(column)) for row in frame.above if row.used > 1 for column in frame.labels}
    other_rows = [part.text.split(" | ") for part in frame.set_aside + [row.aside("") for row in frame.above]]
    has_chances = any(
        _CHANCE.fullmatch(bare(first)) and rest[1:] and not any(map(has_word, rest)) for first, *rest in other_rows
    )
    if has_several or (len(frame.body) > 1 and corner & {"option", "case"}) or (has_chances and frame.nodes == "rows"):
        raise TableError(f"the headings name options, but all the queries of a table are sent: {HOW_TO_DRAW}")
