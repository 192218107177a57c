"""Finding the queries in a grid, among its titles, headers and labels.

Words are never queries, and sums are never names. Two things can be either, and are left to `lone_pads` and `dashes`.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from ...core import TableError
from ..grammar import SPREADSHEET_ERROR
from ..reading import Aside
from .grid import Grid, Row
from .words import (
    Name,
    counts_up,
    has_term,
    has_unknown_macro,
    has_word,
    holds_cells,
    is_caption,
    is_cell,
    is_prose,
    is_query,
    is_zero,
    kind_of_word,
    lone_pad,
    name_in,
    names_a_node,
    uses_a_letter_of,
)

MOST_LABELS = 4  # columns of them, such as an index, a group and a node
_DOTS = re.compile(r"[$ ]*(?:\.\.\.|[⋮⋯]|\\[vcl]?dots)[$ ]*")


@dataclass(frozen=True)
class Frame:
    """Every row of a grid is in `above`, `body` or `set_aside`, and every column before `start` is labels or empty."""

    above: list[Row]
    body: list[Row]
    set_aside: list[Aside]
    labels: list[int]
    start: int
    choices: dict[str, object] = field(default_factory=dict)
    nodes: str = "rows"
    assumed: bool = False  # whether nothing shows that rows are the nodes

    @cached_property
    def stop(self) -> int:
        """Where the queries end. An empty column at the end counts if a header names it as a subquery or a node."""
        stop = max(self.start, *(row.used for row in self.body))
        shortest = min(len(row.cells) for row in self.body)
        for row in self.above:
            last = name_in(row.cells[row.used - 1])
            is_named = last is not None and last.kind in ("node", "subquery")
            if row.used <= shortest and (is_named or (self.nodes == "columns" and is_all_names(row))):
                stop = max(stop, row.used)
        return stop

    def headers(self) -> list[Row]:
        """The rows above, each cell over its column. R and pandas leave out the cell over the labels."""
        headers = []
        for row in self.above:
            is_short = self.labels and len(row.cells) == len(self.body[0].cells) - 1
            if is_short and row.cells[-1] and all(name_in(cell) or lone_pad(cell) for cell in row.cells if cell):
                row = row._replace(cells=["", *row.cells])
            headers.append(row)
        return headers

    def has_spoilt_queries(self, row: Row) -> bool:
        """Whether a row is plainly queries, though it is not written as the others are. No choice makes it a header."""
        others = [cell for other in self.body if other is not row for cell in other.cells]
        return any(not is_cell(cell) and uses_a_letter_of(cell, others) for cell in row.cells[self.start :][:8])

    def over(self, column: int) -> set[str]:
        """What the headers over a column say that it holds."""
        cells = [row.at(column) for row in self.above if row.used > 1]
        return {kind_of_word(cell) for cell in cells} - {""}


def frame_of(grid: Grid) -> Frame:
    """The frame that the words and the labels give."""
    rows = [row for row in grid.rows if any(row.cells)]
    if not rows:
        raise TableError("the table is empty: write a row for each node, such as u1+e1 | u2")
    for row in rows:
        if any(_DOTS.fullmatch(cell) for cell in row.cells if len(cell) < 20):
            raise TableError(f"line {row.line}: dots stand for cells that are left out: write out every query")
    labels = _label_columns(rows)
    return _labelled(rows, labels) if labels else _unlabelled(rows)


def _label_columns(rows: list[Row]) -> list[int]:
    """The columns at the left in which names, such as 3 or node 3, outnumber queries."""
    core = [row for row in rows if any(map(_is_meant_as_a_cell, row.cells)) and not is_caption(row.first)]
    core = core or [row for row in rows if row.used == 1 and name_in(row.cells[0])]  # nothing is sent at all
    labels: list[int] = []
    for column in range(max((row.used for row in core), default=0)):
        cells = [row.at(column) for row in core]
        names, queries = sum(name_in(cell) is not None for cell in cells), sum(map(holds_cells, cells))
        if queries and names == sum(map(is_zero, cells)):  # these zeros mean "not sent"
            break
        least = len(core) // 2 + 1 if labels else 1  # or a stray number would pass for a second label
        if names >= max(least, queries) and len(labels) < MOST_LABELS:
            labels.append(column)
        elif queries or (names and labels):
            break
    return labels


def _is_meant_as_a_cell(text: str) -> bool:
    return holds_cells(text) or has_unknown_macro(text) or (has_term(text) and not has_word(text))


def _labelled(rows: list[Row], labels: list[int]) -> Frame:
    """A row with a label is the table's. So is one with a term, which must not be skipped for a slip in its label."""
    start = labels[-1] + 1
    names = [name_in(row.at(labels[-1])) for row in rows]
    with_cells = [name.kind for name, row in zip(names, rows, strict=True) if name and any(map(is_cell, row.cells))]
    kinds = {kind for kind, _ in Counter(with_cells).most_common(1)}
    if kinds <= {"node", "number"}:
        kinds = {"node", "number"}
    frame = Frame([], [], [], labels, start)
    for name, row in zip(names, rows, strict=True):
        cells = row.cells[start:]
        is_heading = all(map(name_in, filter(None, row.cells))) and (any(cells) or _is_spare(row, name, names))
        if name and name.kind in kinds and (frame.body or not is_heading):
            frame.body.append(row)
        elif not frame.body:
            is_sum = any(is_query(cell) and not lone_pad(cell) for cell in row.cells)
            is_spoilt = any(map(SPREADSHEET_ERROR.fullmatch, row.cells))
            (frame.body if is_spoilt or (is_sum and not _is_sentence(row)) else frame.above).append(row)
        elif _is_remark(row, frame):
            frame.set_aside.append(row.aside("a remark"))
        else:
            frame.body.append(row)
    return frame if frame.body else _unlabelled(rows)


def _is_remark(row: Row, frame: Frame) -> bool:
    """Whether a row without a label holds nothing that may be a query, nor a slip in a node's label."""
    cells = row.cells[frame.start :]
    if any(SPREADSHEET_ERROR.fullmatch(cell) or has_unknown_macro(cell) for cell in cells):
        return False
    if is_caption(row.first):
        return not any(map(is_query, cells))
    if any(map(has_term, row.cells)):
        return False
    if row.indent >= frame.start and any(names_a_node(header.at(row.indent)) for header in frame.above):
        return False  # where columns are nodes, nothing else shows that a subquery is missing
    if any(map(is_cell, row.cells)):
        return not re.search("[0-9]", "".join(row.cells))
    return is_prose(row.cells) or not re.search("[0-9]", "".join(cells))


def _is_spare(row: Row, name: Name | None, names: list[Name | None]) -> bool:
    """Whether a number alone on its line, as pandas heads one column, is not needed as a label."""
    return len(row.cells) == 1 and name is not None and (name.number == 0 or names.count(name) > 1)


def is_all_names(row: Row) -> bool:
    """Whether a row could name several columns, as 1 | 2 and Q1 | Q2 do."""
    cells = [cell for cell in row.cells if cell]
    return len(cells) > 1 and all(name_in(cell) or lone_pad(cell) for cell in cells)


def _is_sentence(row: Row) -> bool:
    """Such as "Table for u1, u2"."""
    return bool(re.match(r"[^\W\d_]{3,} ", row.first)) and not row.first.lower().startswith(("node", "server"))


def _unlabelled(rows: list[Row]) -> Frame:
    """Words above the queries are titles. Below them they may be a node's slip, unless they stand apart."""
    first, last = 0, len(rows)
    while last > 1 and _is_below(rows[last - 1], rows[:last]):
        last -= 1
    while first < last - 1 and _is_above(rows[first], rows[last - 1]):
        first += 1
    above, body = rows[:first], rows[first:last]
    if all(is_prose(row.cells) for row in rows[:last]):
        above, body = [], rows[:last]  # so that the error is about the first cell
    return Frame(above, body, [row.aside("a caption") for row in rows[last:]], [], margin_of(above, body))


def margin_of(above: list[Row], body: list[Row]) -> int:
    """The number of columns at the left that are empty, and that no header names."""
    return min(row.indent for row in [*filter(is_all_names, above), *body])


def _is_above(row: Row, last: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    if any(map(SPREADSHEET_ERROR.fullmatch, cells)):
        return False
    if is_prose(cells) or all(map(name_in, cells)):
        return True
    if len(cells) > 1 and counts_up(cells) and not any(map(is_cell, cells)):
        return True
    if "\n" in cells[0] or not re.match(r"[^\W\d_]{3,}(?: |$)", cells[0]):
        return False
    is_one_sentence = " " in cells[0] or (len(cells) > 1 and has_word(cells[1]))
    if is_caption(cells[0]) and not any(map(is_cell, cells)):
        return True
    return is_one_sentence and len(row.cells) != len(last.cells)


def _is_below(row: Row, rows: list[Row]) -> bool:
    """Whether the last row is a caption, or belongs to prose that a blank line sets apart from the table."""
    if is_caption(row.first) and "\n" not in row.first:
        return not any(map(is_query, row.cells)) or row.used != rows[-2].used
    for index in range(len(rows) - 1, max(0, len(rows) - 20), -1):
        if is_caption(rows[index].first) and index < len(rows) - 1:
            return True
        if not is_prose(rows[index].cells) or " " not in " ".join(rows[index].cells).strip():
            return False
        if rows[index].line > rows[index - 1].line + 1:
            return rows[index].used != rows[index - 1].used or rows[index].used == 1
    return False
