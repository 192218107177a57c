"""Finding the table among its titles, headers and node labels."""

import re
import reprlib
from itertools import groupby

from .. import limits
from ..checks import within
from .cell import Cell, TableError
from .grammar import LONGEST_CELL, parse_cell, plain, undressed
from .splitting import Row, is_query, split

MOST_HEADERS = 64
_LABEL = re.compile(r"(?:node|server|db|database)?[ _#-]{0,2}([0-9]{1,6})(?:[.,]0+|[.:)])?")


def read(text: str) -> tuple[list[list[Cell | None]], list[int] | None]:
    """The cells of each node, and the width of each layer if a header gives them."""
    _refuse_oversized(text)
    _refuse_oversized(text := plain(text))  # one character may stand for many
    rows = _without_margin(split(text))
    if len(rows) > limits.NODES + MOST_HEADERS:
        _refuse("NODES", len(rows), "the table has {} rows")
    headers, body = _labelled(rows) or _unlabelled(rows)
    _refuse("NODES", len(body), "the table has {} rows")
    titled = [[undressed(cell[:80]) for cell in row.cells] for row in headers]
    width = max(
        [_used(row.cells) for row in body]
        + [i for cells in titled for i, cell in enumerate(cells, 1) if cell == f"subquery {i}"]
    )
    if not width:
        raise TableError("the table has no queries: write a row for each node, such as u1+e1 | u2")
    _refuse("TABLE_CELLS", width * len(body), "the table has {} cells")
    cells = [_cells(node, row, width) for node, row in enumerate(body, 1)]
    _check_stripe_names(body, cells)
    return cells, next(filter(None, (_layer_widths(header, width) for header in titled)), None)


def _refuse_oversized(text: str) -> None:
    """By counting characters, before any real work."""
    _refuse("TABLE_TEXT_BYTES", len(text), "the text has {} characters")
    if (lines := max(len(text.splitlines()), text.count("\\\\"))) > 4 * limits.NODES:
        _refuse("NODES", lines, "the text has {} lines")
    separators = max(map(text.count, "\t|;,&"))
    _refuse(
        "TABLE_CELLS",
        separators - 4 * limits.NODES if separators else len(text.split()),
        "the text has {} cells or more",
    )
    _refuse("TABLE_CELLS", text.count("+"), "the text has {} terms or more")


def _refuse(limit: str, size: int, what: str) -> None:
    try:
        within(limit, size, what, "give one query table, and nothing else")
    except ValueError as error:
        raise TableError(str(error)) from None


def _used(cells: list[str]) -> int:
    return max((i for i, cell in enumerate(cells, 1) if cell), default=0)


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drop a Markdown border, or the empty columns to the left of a spreadsheet's table."""
    indents = [next(i for i, cell in enumerate(cells) if cell) for _, cells in rows if any(map(is_query, cells))]
    margin = min(indents, default=0)
    if any(_label(cell) is not None for _, cells in rows for cell in cells[:margin]):
        margin = min(i for _, cells in rows for i, cell in enumerate(cells[:margin]) if _label(cell) is not None)
    return [Row(line, cells[margin:]) for line, cells in rows if any(cells[margin:])]


def _label(cell: str) -> int | None:
    match = _LABEL.fullmatch(undressed(cell[:80]))
    return int(match[1]) if match else None


def _is_numbering(cells: list[str]) -> bool:
    """Whether these only count the columns: 1, 2, 3 or q1, q2, q3."""
    names = [undressed(cell[:80]).replace("_", "").replace(" ", "") for cell in cells if cell]
    return any(names == [f"{letter}{i}" for i in range(1, len(names) + 1)] for letter in ("", "q", "s", "n"))


def _labelled(rows: list[Row]) -> tuple[list[Row], list[Row]] | None:
    """The headers and the nodes' rows, in order and without their labels, if the first column labels the nodes."""
    firsts = [row.cells[0] for row in rows]
    lettered = [first for first in firsts if is_query(first)]
    if len(lettered) > 1 and _is_numbering(lettered) and not _reused(lettered[0][0], [r.cells[1:] for r in rows]):
        firsts = [first[1:] if is_query(first) else first for first in firsts]  # n1, n2, … are no pads
    labels = {
        index: label
        for index, (first, row) in enumerate(zip(firsts, rows, strict=True))
        if (label := _label(first)) is not None and not (index == 0 and _is_heading(row.cells))
    }
    if not labels or len(labels) < sum(map(is_query, firsts)):
        return None
    by_node: dict[int, Row] = {}
    for index, (line, cells) in enumerate(rows):
        if index in labels:
            if labels[index] == 0:
                raise TableError(f"line {line}, column 1: there is no node 0: nodes count from 1, so renumber them")
            if labels[index] in by_node:
                raise TableError(f"line {line}, column 1: node {labels[index]} has a row already: give it just one")
            by_node[labels[index]] = Row(line, cells[1:])
        elif _has_term(cells) and (by_node or (1 not in labels.values() and not _is_numbering(cells[1:]))):
            found = reprlib.repr(cells[0])
            raise TableError(f"line {line}, column 1: {found} should be a label such as 'node 3', as in the other rows")
    if absent := set(range(1, len(by_node) + 1)) - by_node.keys():
        raise TableError(f"row {min(absent)}: node {min(absent)} has no row: add one, with - if it is sent nothing")
    headers = [Row(line, cells[1:]) for line, cells in rows[: min(labels)]]
    return headers, [by_node[node] for node in sorted(by_node)]


def _has_term(cells: list[str]) -> bool:
    """Such a row was meant as a node's, however it is spelt, and must never be skipped."""
    return any(is_query(cell) or re.search(r"\b[ue]_?[0-9]", cell[:LONGEST_CELL]) for cell in cells)


def _is_heading(cells: list[str]) -> bool:
    return _used(cells) > 1 and _is_numbering(cells)


def _reused(letter: str, rows: list[list[str]]) -> bool:
    cells = {cell for row in rows for cell in row if is_query(cell)}
    return any(symbol.letter == letter for cell in cells for _, symbol in parse_cell(cell) or ())


def _unlabelled(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    if not rows:
        raise TableError("the table is empty: write a row for each node, such as u1+e1 | u2")
    for start, (_, cells) in enumerate(rows[:-1]):
        below = [row.cells for row in rows[start + 1 :]]
        has_word = any(re.search(r"[^\W\d_]{3}", undressed(cell[:LONGEST_CELL])) for cell in cells)
        starts_with_word = re.match(r"[^\W\d_]{3,}\s", cells[0])  # as in "Table for u1, u2"
        is_title = has_word and (not _has_term(cells) or bool(starts_with_word and len(cells) != len(below[-1])))
        is_lettering = len(cells) > 1 and cells == list("abcd"[: len(cells)])  # a spreadsheet's own column names
        is_title |= is_lettering and not any(_reused(letter, below) for letter in cells)
        if not is_title and not (_is_numbering(cells) and not _reused(next(filter(None, cells))[0], below)):
            return rows[:start], rows[start:]
    return (rows[:-1], rows[-1:]) if any(map(is_query, rows[-1].cells)) else ([], rows)


def _cells(node: int, row: Row, width: int) -> list[Cell | None]:
    cells = []
    for subquery in range(1, width + 1):
        try:
            if subquery > len(row.cells):
                raise TableError(f"this cell is missing, as other rows have {width}: write - if nothing is sent")
            cells.append(parse_cell(row.cells[subquery - 1]))
        except TableError as error:
            raise TableError(f"row {node}, column {subquery} (line {row.line}): {error}") from None
    return cells


def _check_stripe_names(body: list[Row], cells: list[list[Cell | None]]) -> None:
    """e_f is the whole file, so it is ambiguous once the file has several stripes."""
    numbers = {s.number for cell in {c for row in cells for c in row if c} for _, s in cell if s.is_wanted}
    if numbers <= {1}:
        return
    unnumbered = {
        text for text in {t for row in body for t in row.cells} if re.search(r"e(?![ _]*\d)", undressed(text))
    }
    for node, row in enumerate(body, 1):
        for subquery, text in enumerate(row.cells, 1):
            if text in unnumbered:
                where = f"row {node}, column {subquery} (line {row.line})"
                raise TableError(f"{where}: {text!r} does not say which of the stripes it means: write e1, e2, …")


def _layer_widths(header: list[str], width: int) -> list[int] | None:
    """From a header such as `layer 1, , layer 2`, where an empty cell continues the layer before it."""
    numbers: list[int] = []
    for cell in (header + [""] * width)[:width]:
        match = re.fullmatch(r"layer ?([0-9]{1,4})", cell)
        if not match and (cell or not numbers):
            return None
        numbers.append(int(match[1]) if match else numbers[-1])
    return [len(list(run)) for _, run in groupby(numbers)]
