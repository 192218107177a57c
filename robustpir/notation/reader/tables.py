"""Reading a query table: every reading that fits is listed, and there must be exactly one.

The input is cut into grids (`splitting`, `latex`, `workbook`). In each, `frames`, `lone_pads` and `dashes` find the
queries, `headings` and `alternatives` what is not one, `orientation` the nodes, and `spelling` the pads. A step that
is in doubt yields every answer, or asks.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from ... import limits
from ...core import QueryTable, TableError
from ...textfile import decoded
from ..grammar import SPREADSHEET_ERROR, uses_in
from ..normalize import tidy
from ..reading import MEANINGS, AmbiguousTableError, Aside, Choices, Reading, Way, spelled
from . import alternatives, headings, latex, lone_pads, orientation, splitting, workbook
from .dashes import with_dashes
from .frames import Frame, frame_of, is_all_names
from .grid import Grid, refuse_past
from .spelling import spellings
from .words import fault_in, holds_cells, is_cell, is_query, is_zero, listed_in, name_in, names_a_node

MOST_OTHER_ROWS = 64  # titles, headers and remarks
LISTS = "a cell with commas holds several queries"


class Found(NamedTuple):
    """If there are `chances`, each layer of `table` is a table of its own, and the client draws one of them."""

    table: QueryTable
    reading: Reading
    chances: list[str]


def read_table(source: str | bytes, choices: Choices, first_line: int = 1) -> Found:
    """The one table in a text, or in the content of a file. Its `reading` says how it was found."""
    _check(choices)
    guess = None
    if isinstance(source, bytes):
        refuse_past("TABLE_TEXT_BYTES", len(source), "the file has {} bytes or more")
    if isinstance(source, bytes) and workbook.is_workbook(source):
        grid = workbook.cut(source, choices.get("sheet"))
        workbook.refuse_uncalculated(grid)
        grid.rows = [row._replace(cells=[tidy(cell).strip() for cell in row.cells]) for row in grid.rows]
        tables = list(_tables_in(grid, choices))
    else:
        if choices.get("sheet") is not None:
            raise TableError("only an .xlsx workbook has sheets: leave the sheet out")
        try:
            text, guess = decoded(source, choices.get("encoding")) if isinstance(source, bytes) else (source, None)
        except ValueError as error:
            raise TableError(str(error)) from None
        tables = _tables_in_text(text, choices, first_line)
    found = _the_only_one(tables)
    found.table.reading = replace(found.reading, notes=(*found.reading.notes, guess)) if guess else found.reading
    return found


def _check(choices: Mapping[str, object]) -> None:
    for name, value in choices.items():
        if name not in Choices.__annotations__:
            raise TypeError(f"there is no choice {name!r}: the choices are {', '.join(Choices.__annotations__)}")
        if name == "omit" and not isinstance(value, str | None):
            raise TypeError(f"omit is text, such as 'Stores,Answer', not {value!r}")
        allowed = [option for key, option in MEANINGS if key == name]
        if value is not None and allowed and value not in allowed:
            raise TableError(f"{name} must be {' or '.join(map(repr, allowed))}, not {value!r}")


def _the_only_one(tables: list[Found]) -> Found:
    different = {(found.table.columns, found.table.widths): found for found in reversed(tables)}
    if len(different) == 1:
        return tables[0]
    readings = [table.reading for table in reversed(different.values())]
    ways = []
    for reading in readings:
        own = {k: v for k, v in reading.choices.items() if any(other.choices.get(k, v) != v for other in readings)}
        meaning = " and ".join(MEANINGS[choice] for choice in own.items())
        ways.append(Way(f"{meaning} ({reading.shape})", own))
    if {way.choices.get("separator") for way in ways} == set(splitting.SPACINGS):
        raise AmbiguousTableError(ways, "the table is ambiguous, as a - may be a minus or a cell")
    raise AmbiguousTableError(ways)


def _tables_in_text(text: str, choices: Choices, first_line: int) -> list[Found]:
    _refuse_oversized(text)
    text = "\n".join(tidy(text).splitlines())
    _refuse_oversized(text)  # one character may stand for many
    separator = choices.get("separator")
    if latex.is_latex(text) and separator in (None, "&"):
        return list(_tables_in(latex.cut(text, first_line), choices))
    if separator:
        return list(_tables_in(splitting.cut(text, separator, first_line), choices))
    grids = [splitting.cut(text, name, first_line) for name, mark in splitting.MARKS.items() if mark in text]
    grids = sorted(filter(_lines_cut, grids), key=_lines_cut, reverse=True)
    tables, errors = _tables_in_each(grids, choices)
    if not tables and not any(_lines_cut(grid) > 1 for grid in grids):  # then a mark stands in a title at most
        tables, more_errors = _tables_in_each(_spaced_grids(text, first_line), choices)
        errors += more_errors
    if not tables:
        raise errors[0]
    return [table for table in tables if LISTS not in table.reading.notes] or tables  # the comma may be the separator


def _spaced_grids(text: str, first_line: int) -> list[Grid]:
    """A - between spaces may be a minus or a cell. But where each line is one sum, such as u - e1, it is a minus."""
    as_minus, as_cell = (splitting.cut(text, spacing, first_line) for spacing in splitting.SPACINGS)
    has_columns = any(len(row.cells) > 1 and any(map(is_query, row.cells[:3])) for row in as_minus.rows)
    return [as_minus, as_cell] if has_columns and as_cell.rows != as_minus.rows else [as_minus]


def _tables_in_each(grids: list[Grid], choices: Choices) -> tuple[list[Found], list[TableError]]:
    """The tables of the grids that fit, and why the others do not."""
    tables, errors = [], []
    for grid in grids:
        try:
            tables += list(_tables_in(grid, choices))
        except TableError as error:
            errors.append(error)
    return tables, errors


def _lines_cut(grid: Grid) -> int:
    """The number of lines in which the separator sets a cell, or a node's label, apart."""
    rows = [row.cells for row in grid.rows if len(row.cells) > 1]
    return sum(any(map(holds_cells, cells)) or (not any(cells[1:]) and name_in(cells[0]) is not None) for cells in rows)


def _refuse_oversized(text: str) -> None:
    """By counting characters, before any real work."""
    refuse_past("TABLE_TEXT_BYTES", len(text), "the text has {} characters")
    if (lines := max(len(text.splitlines()), text.count("\\\\"))) > 4 * limits.NODES:
        refuse_past("NODES", lines, "the text has {} lines")
    separators = max(map(text.count, splitting.MARKS.values()))
    cells = separators - 4 * limits.NODES if separators else len(text.split())
    refuse_past("TABLE_CELLS", cells, "the text has {} cells or more")
    refuse_past("TABLE_CELLS", text.count("+"), "the text has {} terms or more")


def _tables_in(grid: Grid, choices: Choices) -> Iterator[Found]:
    # A program's index starts at 0. A person who counts so would also name the wrong nodes as silent.
    is_typed = grid.separator in ("|", "&", *splitting.SPACINGS) and not choices.get("labels")
    headings.check_omitted(grid, choices.get("omit"))
    grid, chances = alternatives.without_chances(grid)
    for frame in _oriented_frames(grid, choices | {"nodes": "columns"} if chances else choices):
        written = _by_node(frame, may_count_from_0=bool(frame.above) or not is_typed)
        layers = orientation.layer_widths(frame, grid) or [len(written[0])]
        if sum(layers) != len(written[0]):
            raise TableError("the layers are unclear where a node has several rows or columns: give it just one")
        if not chances:
            alternatives.refuse_options(frame)
        elif len(layers) > 1 or len(chances) != len(written[0]):
            raise TableError(f"each row needs one chance, and there can be no layers: {alternatives.HOW_TO_DRAW}")
        texts, widths = _one_query_in_each_cell(written, [1] * len(chances) or layers)
        turned = _turned(frame, len(texts))
        for spelling in spellings(texts, choices.get("fonts")):
            rows = spelling.of(texts)
            reading = Reading(
                n=len(rows),
                d=len(rows[0]),
                layers=len(widths),
                nodes=frame.nodes,
                form=grid.form,
                set_aside=_set_aside(frame, grid),
                notes=(*_notes(frame, written), *spelling.notes),
                choices=frame.choices | {"nodes": frame.nodes, "fonts": spelling.fonts, "separator": grid.separator},
                assumed=frame.assumed,
                turned=spelling.of(turned) if turned else None,
            )
            yield Found(QueryTable.of_columns(len(rows), zip(*rows, strict=True), widths), reading, chances)


def _one_query_in_each_cell(written: list[list[str]], layers: list[int]) -> tuple[list[list[str]], tuple[int, ...]]:
    """A subquery whose cells list several queries becomes as many subqueries, so its layer becomes wider."""
    sizes = [max(len(listed_in(text)) for text in set(column)) for column in zip(*written, strict=True)]
    refuse_past("TABLE_CELLS", sum(sizes) * len(written), "the table has {} cells")
    texts: list[list[str]] = [[] for _ in written]
    for row, cells in zip(texts, written, strict=True):
        for parts, size in zip(map(listed_in, cells), sizes, strict=True):
            row += parts + ("",) * (size - len(parts))
    return texts, tuple(sum(sizes[start:stop]) for start, stop in pairwise(accumulate(layers, initial=0)))


def _turned(frame: Frame, n: int) -> list[list[str]] | None:
    """Where rows were only assumed to be the nodes, the queries with columns as nodes, if those are `n` too."""
    if frame.assumed and frame.stop - frame.start >= n:
        with suppress(TableError):
            texts = _by_node(replace(frame, nodes="columns"), may_count_from_0=True)
            return _one_query_in_each_cell(texts, [])[0] if len(texts) == n else None
    return None


def _oriented_frames(grid: Grid, choices: Choices) -> Iterator[Frame]:
    if (rows := sum(any(row.cells) for row in grid.rows)) > limits.NODES + MOST_OTHER_ROWS:
        refuse_past("NODES", rows, "the table has {} rows")
    for row in grid.rows:
        if row.used > limits.NODES + MOST_OTHER_ROWS and names_a_node(row.cells[row.used - 1]):
            refuse_past("NODES", row.used, "the header names {} nodes")
    chosen = choices.get("nodes")
    for frame in _frames(grid, choices):
        for nodes in (chosen,) if chosen else orientation.orientations(frame, grid):
            oriented = replace(frame, assumed=True) if nodes == "assumed" else replace(frame, nodes=nodes)
            yield headings.without_odd_rows(oriented, choices.get("omit"))


def _frames(grid: Grid, choices: Choices) -> Iterator[Frame]:
    """Each way to frame the queries that the grid and the choices allow."""
    frame = frame_of(grid)
    headings.refuse_lost_rows(frame, choices.get("header"))
    for headed in lone_pads.with_header(frame, choices.get("header")):
        for labelled in lone_pads.with_labels(headed, choices.get("labels")):
            if not choices.get("separator"):
                _check_separator(labelled, grid)
            kept = headings.without_odd_columns(labelled, choices.get("omit"))
            lone_pads.refuse_stray_names(kept, choices)
            yield from with_dashes(kept, grid, choices.get("dashes"))


def _check_separator(frame: Frame, grid: Grid) -> None:
    """A mark must cut the queries apart, and not a title alone. Spaces must give as many cells as a header counts."""
    if grid.separator in splitting.MARKS and all(len(row.cells) == 1 for row in frame.body):
        raise TableError(f"line {frame.body[0].line}: set the cells apart as in the other lines")
    if grid.separator in splitting.SPACINGS:
        for row in filter(is_all_names, frame.above):
            is_miscounted = not frame.stop - frame.start <= row.used <= frame.stop
            if is_miscounted and orientation.kind_of(row.cells) != "layer":
                raise TableError(f"line {row.line}: the header and the rows differ in length: put | between the cells")


def _written_cells(frame: Frame) -> list[list[str]]:
    """The text of the queries, as they stand, once each is seen to be readable."""
    start, stop = frame.start, frame.stop
    if start == stop:
        raise TableError("the table has no queries: write a row for each node, such as u1+e1 | u2")
    refuse_past("TABLE_CELLS", (stop - start) * len(frame.body), "the table has {} cells")
    written = [row.cells[start:stop] for row in frame.body]
    places: dict[str, str] = {}
    for number, (row, cells) in enumerate(zip(frame.body, written, strict=True), 1):
        for column, text in enumerate(cells, 1):
            for part in listed_in(text):
                if part not in places:
                    places[part] = f"row {number}, column {column} (line {row.line})"
                    if fault := fault_in(part):
                        raise TableError(f"{places[part]}: {fault}{_header_hint(frame) if number == 1 else ''}")
    for number, (row, cells) in enumerate(zip(frame.body, written, strict=True), 1):  # a bad cell may be the cause
        if len(cells) < stop - start:
            raise TableError(
                f"row {number}, column {len(cells) + 1} (line {row.line}): this cell is missing, "
                f"as other rows have {stop - start}: write - if nothing is sent"
            )
    _check_stripe_names(places)
    return written


def _header_hint(frame: Frame) -> str:
    first = frame.body[0]
    has_cells = any(is_cell(cell) or SPREADSHEET_ERROR.fullmatch(cell) for cell in first.cells)
    if frame.labels or len(frame.body) == 1 or has_cells or frame.has_spoilt_queries(first):
        return ""
    return f". If this row is a header, choose {spelled({'header': True})}"


def _check_stripe_names(places: dict[str, str]) -> None:
    """e_f is the whole file, so it is ambiguous once the file has several stripes. Beside e_θ, it is another file."""
    stripes = [(text, use) for text in places for use in uses_in(text) if use.term.symbol.is_wanted]
    has_several = any(use.term.symbol.number != 1 for _, use in stripes)
    has_f = any("f" in use.subscript for _, use in stripes)
    for text, use in stripes:
        if has_several and use.subscript in ("", "f", "θ"):
            raise TableError(f"{places[text]}: {text!r} does not say which of the stripes it means: write e1, e2, …")
        if has_f and "θ" in use.subscript:
            raise TableError(f"{places[text]}: the wanted file is called both θ and f: keep to one name")


def _by_node(frame: Frame, may_count_from_0: bool) -> list[list[str]]:
    """The text of the queries, with a row for each node in the order of their numbers."""
    if frame.nodes == "rows":
        if frame.labels and not all(row.at(frame.labels[-1]) for row in frame.body):
            _written_cells(frame)  # in a row without a label, a bad cell says more than the missing label
        owners, lines = orientation.node_of_each_row(frame, may_count_from_0), _written_cells(frame)
    else:
        refuse_past("NODES", frame.stop - frame.start, "the table has {} columns of nodes")
        lines = [list(cells) for cells in zip(*_written_cells(frame), strict=True)]
        owners = orientation.node_of_each_column(frame)
    for row in frame.body:
        along = row.from_left if frame.nodes == "rows" else row.from_above
        if any(is_query(listed_in(row.at(column))[0]) for column in along if column >= frame.start):
            raise TableError(f"line {row.line}: a merged cell spans several subqueries: write a query, or -, in each")
    refuse_past("NODES", max(owners), "the table has {} nodes")
    texts: list[list[str]] = [[] for _ in range(max(owners))]
    for node, cells in zip(owners, lines, strict=True):
        texts[node - 1] += cells
    width = max(map(len, texts))
    refuse_past("TABLE_CELLS", width * len(texts), "the table has {} cells")
    return [cells + [""] * (width - len(cells)) for cells in texts]


def _set_aside(frame: Frame, grid: Grid) -> tuple[Aside, ...]:
    """All that is not a query, from the top down."""
    parts = grid.set_aside + frame.set_aside
    for row in frame.above:
        is_header = len(set(row.cells) - {""}) > 1 or row.used == frame.stop
        parts.append(row.aside("a header" if is_header else "a title"))
    parts.sort(key=lambda part: int(match[1]) if (match := re.search(r"line ([0-9]+)$", part.where)) else 10**9)
    border = 1 if grid.separator == "|" and not any(row.cells[0] for row in frame.body) else 0
    for column in range(border, frame.start):
        labels = ", ".join(" ".join(row.at(column)[:200].split()) for row in frame.body if row.at(column))
        parts.append(Aside(f"column {column + 1 - border}", "labels" if labels else "empty", labels[:200]))
    return tuple(parts)


def _notes(frame: Frame, written: list[list[str]]) -> Iterator[str]:
    if frame.nodes == "rows" and [name_in(frame.body[0].at(column)) for column in frame.labels] == [("number", 0)]:
        yield "the index counts from 0, so its row 0 is node 1"
    texts = {text for row in written for text in row}
    if any(map(is_zero, texts)):
        yield "0 is a cell that is not sent"
    if any(len(listed_in(text)) > 1 for text in texts):
        yield LISTS
