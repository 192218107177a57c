"""The headings of columns and rows: whether they form a series, and what is done with those that do not."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...core import TableError
from ..reading import AmbiguousTableError, Aside, Way, spelled
from .frames import Frame
from .grid import Grid, Row
from .words import (
    bare,
    counts_up,
    fault_in,
    has_unknown_macro,
    is_number,
    is_ordinal,
    kind_of_word,
    mentions_a_node,
    name_in,
    names_a_node,
    names_a_query,
    series,
    speaks_of_nodes,
)

NONE = "none"  # the choice to omit nothing
_NOTE = re.compile(r"\(.*\)|<.*>")  # such as (offline), or R's <chr>


def refuse_lost_rows(frame: Frame, is_chosen_as_header: bool | None) -> None:
    """A row above the queries must not be queries itself, spoilt by a spreadsheet or written in other words."""
    header: list[str] = []  # the last that gave each column a name of its own
    for row in frame.headers():
        cells = [cell for cell in row.cells[frame.start :] if cell]
        if not cells:
            continue
        if not _are_headings(cells):
            doubtful = [cell for cell in cells if has_unknown_macro(cell)]
            if all(map(is_number, cells)):
                doubtful = cells
            if not header and any(row.cells[: frame.start]):  # the corner shows that this is the header
                doubtful = []
            if header and (not frame.labels or any(map(names_a_node, header))):
                doubtful = doubtful or [cell for cell in cells if not _NOTE.fullmatch(cell)]
            if doubtful:
                fault = fault_in(doubtful[0]) or "this row may hold queries, and then needs a label, as the others have"
                if frame.has_spoilt_queries(row):
                    raise TableError(f"line {row.line}: {fault}")
                if not is_chosen_as_header:
                    raise TableError(f"line {row.line}: {fault}. If it is a header, choose {spelled({'header': True})}")
        is_a_word_each = len(set(cells)) == frame.stop - frame.start > 1 and all(map(str.isalpha, map(bare, cells)))
        if names_each_column(row, frame) or is_a_word_each:
            header = cells


def _are_headings(cells: list[str]) -> bool:
    if all(map(is_number, cells)):
        return counts_up(cells)
    return counts_up(cells) or all(name_in(cell) or kind_of_word(cell) or is_ordinal(cell) for cell in cells)


def names_each_column(row: Row, frame: Frame) -> bool:
    """Whether a header leaves nothing for another to say, as DB1 | DB2 does, and layer 1 | layer 2 does not."""
    cells = [cell for cell in row.cells[frame.start :] if cell]
    names = [name for name in map(name_in, cells) if name and name.kind != "number"]
    if row.from_left or any(name.kind == "layer" for name in names):
        return False
    return len(names) >= min(2, max(1, frame.stop - frame.start)) or (len(cells) > 1 and counts_up(cells))


def check_omitted(grid: Grid, omit: str | None) -> None:
    """Each heading that is to be left out must be there."""
    if keys := _keys(omit):
        for key in sorted(keys - {_key(cell) for row in grid.rows for cell in set(row.cells)}):
            raise TableError(f"no column or row is headed {key!r}: omit takes headings, with commas between them")


def without_odd_columns(frame: Frame, omit: str | None) -> Frame:
    """Leave out the columns that were chosen. With no choice made, ask about any whose heading is out of series."""
    headers = [row for row in frame.headers() if row.used > frame.start + 1]
    columns = range(frame.start, frame.stop)
    if omit is None:
        full = [cells for cells in ([row.at(column) for column in columns] for row in headers) if all(cells)]
        if full:  # a row with gaps is a title, or names groups of columns
            _ask(full[-1], "column")
        return frame
    keys = _keys(omit)
    left_out = {column: row.at(column) for row in headers for column in columns if _key(row.at(column)) in keys}
    return replace(
        frame,
        above=[row.without(left_out) if row in headers else row for row in frame.headers()],
        body=[row.without(left_out) for row in frame.body],
        set_aside=frame.set_aside + [Aside(f"the column “{_key(text)}”", "left out") for text in left_out.values()],
        choices=frame.choices | {"omit": omit},
    )


def without_odd_rows(frame: Frame, omit: str | None) -> Frame:
    """The same for labelled rows. Where rows are nodes, an odd label is an error, so there is nothing to ask."""
    if not frame.labels:
        return frame
    labels = [row.at(frame.labels[-1]) for row in frame.body]
    if omit is None and frame.nodes == "columns":
        _ask(labels, "row")
    keys = _keys(omit)
    left_out = [row for row, label in zip(frame.body, labels, strict=True) if keys and _key(label) in keys]
    if len(left_out) == len(frame.body):
        raise TableError("every row is left out: omit fewer")
    body = [row for row in frame.body if row not in left_out]
    return replace(frame, body=body, set_aside=frame.set_aside + [row.aside("left out") for row in left_out])


def _ask(headings: Sequence[str], line: str) -> None:
    if odd := list(dict.fromkeys(filter(None, map(_key, _out_of_series(headings))))):
        quoted = " and ".join(f"“{heading}”" for heading in odd)
        ways = [Way(f"leave out {quoted}", {"omit": ",".join(odd)}), Way(f"every {line} holds queries", {"omit": NONE})]
        raise AmbiguousTableError(ways, f"the heading of a {line} is out of series with the others ({quoted})")


def _out_of_series(headings: Sequence[str]) -> list[str]:
    """Those that name no query or node where others do; or else those that stand alone beside a numbered series."""
    headings = [heading for heading in headings if heading]
    if all(re.findall("[0-9]+", bare(heading))[:1] == [str(i)] for i, heading in enumerate(headings, 1)):
        return []
    fits = [names_a_query(heading) or is_ordinal(heading) or _is_about_a_node(heading) for heading in headings]
    if not any(fits):
        sizes = Counter(map(series, set(headings)))
        fits = [sizes[series(heading)] > 1 or is_number(heading) for heading in headings]
    if not any(fits):
        return []
    return [heading for heading, fit in zip(headings, fits, strict=True) if not fit]


def _is_about_a_node(heading: str) -> bool:
    words = bare(heading)
    return names_a_node(heading) or (len(words.split()) < 4 and (mentions_a_node(words) or speaks_of_nodes(words)))


def _key(heading: str) -> str:
    """A heading as it can be typed in a shell."""
    return " ".join((bare(heading) or heading[:200].lower()).replace(",", " ").split())


def _keys(omit: str | None) -> set[str]:
    return set(map(_key, (omit or "").split(","))) - {NONE, ""}
