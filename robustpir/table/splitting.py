"""Cutting text into rows of cells, whichever form it is in."""

import csv
import io
import re
from typing import NamedTuple

from .. import limits
from .cell import TableError
from .grammar import parse_cell


class Row(NamedTuple):
    line: int
    cells: list[str]


_SEPARATORS = "\t|;,&"
_LABEL_AND_COLON = re.compile(r"\s*((?:node|server)?\s?[0-9]+)\s?:(.*\S.*)")
_ENVIRONMENT = re.compile(r"\\begin\{(tabular[x*]?|array|longtable)\}")
_DECORATION = re.compile(r"\\(?:[ch]h?line|hdashline|(?:top|c?mid|bottom)rule|tikz|rowcolor|cellcolor)(?![a-z])")
_SPAN = re.compile(r"\\multicolumn\s*\{([0-9]{1,6})\}")


def split(text: str) -> list[Row]:
    """The rows of `text`, which is already plain. Blank lines, comments and rules are left out."""
    text = "\n".join(text.splitlines())
    if _ENVIRONMENT.search(text) or re.search(r"\\\\(?:\s*\\hline)?[ \t]*$|&[^\n&]*\\\\", text, re.MULTILINE):
        return _latex_rows(text)
    lines = ["" if _is_aside(line) else line for line in text.split("\n")]
    sample = [line[:2000] for line in lines if line.strip()][:30]
    scores = {mark: _score(_separated(sample, mark)) for mark in _SEPARATORS if any(mark in line for line in sample)}
    if scores and max(scores.values()) > 0:
        rows = _separated(lines, max(scores, key=scores.__getitem__))
    else:
        rows = _spaced(lines)
    return [row for row in rows if any(row.cells)]


def is_query(text: str) -> bool:
    try:
        return parse_cell(text) is not None
    except TableError:
        return False


def _is_aside(line: str) -> bool:
    is_rule = not line.strip(" \t|+:=-") and re.search(r"[-=]{3}|:-|-:", line)
    return bool(is_rule or re.match(r'\s*(?:```|%|//|#+ [^|;,\t]*$|#+ [a-z]|"?sep=)', line))


def _score(rows: list[Row]) -> int:
    """How well a separator cuts: the lines in which it sets a query, or a node's label, apart."""
    apart = [row.cells for row in rows if len(row.cells) > 1]
    return sum(any(is_query(cell) or re.fullmatch(r"(node )?[0-9]+|-|∅", cell) for cell in cells) for cells in apart)


def _separated(lines: list[str], separator: str) -> list[Row]:
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=separator, skipinitialspace=True)
    try:
        return [Row(reader.line_num, _label_apart([cell.strip() for cell in cells])) for cells in reader]
    except csv.Error:
        raise TableError(f'line {reader.line_num}: a cell is far too long: look for a " that is not closed') from None


def _label_apart(cells: list[str]) -> list[str]:
    match = _LABEL_AND_COLON.fullmatch(cells[0][:2000]) if cells and len(cells[0]) < 2000 else None
    return [match[1], match[2].strip(), *cells[1:]] if match else cells


def _spaced(lines: list[str]) -> list[Row]:
    """Columns set apart by spaces alone, where a lone dash may be a minus or an empty cell."""
    as_minus, as_empty, doubtful = [], [], []
    for number, line in enumerate(lines, 1):
        line = re.sub(r"\s{2,}", "  ", line.strip().strip('"'))
        line = re.sub(r"^(node|server) +(?=[0-9])", r"\1", re.sub(r" *([+*]) *", r"\1", line))
        joined = re.sub(r"(?<=[a-z0-9}])(?<!^[0-9]) - (?=[0-9]*\*?[a-z\\])", "-", line)
        as_minus.append(Row(number, _label_apart(joined.split())))
        as_empty.append(Row(number, _label_apart(line.split())))
        doubtful += [number] * (joined != line)
    minus_widths, empty_widths = (
        {len(cells) for _, cells in rows if any(map(is_query, cells[:3]))} for rows in (as_minus, as_empty)
    )
    if doubtful and minus_widths != {1} and (len(minus_widths) == 1) == (len(empty_widths) == 1):
        raise TableError(f"line {doubtful[0]}: a - may be a minus or a cell that is not sent: put | between the cells")
    return as_minus if len(minus_widths) == 1 else as_empty


def _latex_rows(text: str) -> list[Row]:
    text = re.sub(r"(?<!\\)%.*", "", text)
    if begin := _ENVIRONMENT.search(text):
        start = _after_arguments(text, begin.end(), 2 if begin[1] in ("tabularx", "tabular*") else 1)
        body, _, after = text[start:].partition(f"\\end{{{begin[1]}}}")
        if _ENVIRONMENT.search(after):
            raise TableError("there is more than one tabular here: give one table at a time")
        text = "\n" * text.count("\n", 0, start) + body
    kept, position = [], 0
    while match := _DECORATION.search(text, position):
        takes_argument = not match[0].endswith(("\\hline", "dashline", "toprule", "\\midrule", "bottomrule"))
        end = _after_arguments(text, match.end(), int(takes_argument))
        kept += [text[position : match.start()], "\n" * text.count("\n", match.start(), end)]
        position = end
    rows, line, room = [], 1, 2 * limits.TABLE_CELLS
    for written in re.split(r"\\\\(?:\[[^\]\n]{0,20}\])?", "".join(kept) + text[position:]):
        cells: list[str] = []
        for cell in map(str.strip, written.split("&")):
            span = _SPAN.match(cell)
            cells += [cell[_after_arguments(cell, span.end(), 1) :], *[""] * (int(span[1]) - 1)] if span else [cell]
            if len(cells) > room:
                raise TableError(f"line {line}: the table is past the limit of {limits.TABLE_CELLS:,} cells")
        room -= len(cells)
        rows.append(Row(line + written.count("\n", 0, len(written) - len(written.lstrip())), cells))
        line += written.count("\n")
    return [row for row in rows if any(row.cells)]


def _after_arguments(text: str, position: int, count: int) -> int:
    """Where a LaTeX command's options and its `count` braced arguments end."""
    if options := re.compile(r"\[[^\]]{0,200}\]|\([lr]{1,2}\)").match(text, position):
        position = options.end()
    depth = 0
    for brace in re.compile(r"[{}]").finditer(text, position) if count else ():
        depth += 1 if brace[0] == "{" else -1
        if depth == 0 and (count := count - 1) == 0:
            return brace.end()
    if count:
        raise TableError(f"line {text.count(chr(10), 0, position) + 1}: a LaTeX command lacks a closing }}: add it")
    return position
