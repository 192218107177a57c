"""Cutting plain text into a grid, in every way that its separators allow."""

import csv
import io
import re
from collections.abc import Iterator

from ...core import TableError
from ..normalize import undressed
from ..reading import Aside
from .grid import Grid, Row
from .words import KIND_WORD, has_term, is_caption, is_cell, is_prose, kind_of_word, lone_pad, name_in

MARKS = {"tab": "\t", "|": "|", ";": ";", ",": ",", "&": "&"}
SPACINGS = ("spaces", "every-space")

_COMMENT = re.compile(r"\s*(?:%|//|#+ [^|;,\t]*$|#+ [a-zA-Z])")
_SETTING = re.compile(r'\s*(?:```|"?sep=)', re.IGNORECASE)
_BRACES = re.compile(r"\{[^{}\n]{0,60}\}")
_KEPT_COMMA = "\0"  # stands in for the comma of u_{1,2} while a line is cut; `tidy` has removed any other
_SPACED_CELL = re.compile(r'"[^"]{0,200}"(?!\S)|(?:\{[^{}]{0,60}\}|\S)+')


def without_comments(text: str, first_line: int = 1) -> tuple[list[str], list[Aside]]:
    """The lines, with each comment left blank so that the others keep their numbers."""
    lines, set_aside = text.splitlines(), []
    for index, line in enumerate(lines):
        if _COMMENT.match(line) or _SETTING.match(line):
            why = "a comment" if _COMMENT.match(line) else "a mark of the format"
            set_aside.append(Aside(f"line {index + first_line}", why, line.strip()[:200]))
            lines[index] = ""
    return lines, set_aside


def cut(text: str, separator: str, first_line: int) -> Grid:
    """The grid that one separator gives."""
    lines, set_aside = without_comments(text, first_line)
    if separator in MARKS:
        name = {"tab": "tabs", ";": "semicolons", ",": "commas"}.get(separator, separator)
        rows = list(_separated(lines, MARKS[separator], first_line - 1))
    else:
        name = "spaces"
        rows = [Row(number, _spaced(line, separator)) for number, line in enumerate(lines, first_line)]
    form = f"cells set apart by {name}" if any(len(row.cells) > 1 for row in rows) else "one cell on each line"
    grid = Grid(form, [], set_aside, separator)
    for row in rows:
        line = lines[row.line - first_line]
        if _is_rule(line) and all(cell in ("", "-", "--", "---") for cell in row.cells):
            grid.dashes.append(row)
        elif _is_rule(line):
            grid.set_aside.append(Aside(f"line {row.line}", "a rule"))
        elif any(row.cells) or line.strip(" "):
            is_cut = len(row.cells) > 1 or separator in SPACINGS
            grid.rows.append(row._replace(cells=_label_apart(row.cells)) if is_cut else row)
    return grid


def _is_rule(line: str) -> bool:
    return not line.strip(" \t|+:=-") and bool(re.search(r"[-=]{3}|:-|-:", line))


def _separated(lines: list[str], mark: str, lines_before: int) -> Iterator[Row]:
    text = _BRACES.sub(lambda braces: braces[0].replace(",", _KEPT_COMMA), "\n".join(lines))
    reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True)
    try:
        for cells in reader:
            yield Row(lines_before + reader.line_num, [cell.strip().replace(_KEPT_COMMA, ",") for cell in cells])
    except csv.Error:
        line = lines_before + reader.line_num
        raise TableError(f'line {line}: a cell is far too long: look for a " that is not closed') from None


def _spaced(line: str, spacing: str) -> list[str]:
    """Cells set apart by spaces alone. Those around a + or inside "node 3" set nothing apart."""
    line = re.sub(r"\s{2,}", "  ", line.strip())
    if re.fullmatch(r'"[^"]*"', line):
        line = line[1:-1]
    if is_caption(line):
        return [line]
    whole, line = line, re.sub(r" ?\\oplus ?| *⊕ *", "⊕", line)
    line = re.sub(r" *(\+|(?<!\*)\*(?!\*)) *", r"\1", line)
    gap = " +" if has_term(line) else " "  # in a header, a wider gap sets a corner apart from numbered columns
    line = re.sub(rf"(?i)\b({KIND_WORD}){gap}(?=[0-9]+(?![\w*]))", r"\1_", line)
    cells = _SPACED_CELL.findall(line)
    if "  " not in line and _is_sentence([cell.strip('"') for cell in cells]):
        return [whole]
    if spacing == "spaces":
        label = cells[0] if cells and name_in(cells[0]) else ""
        rest = re.sub(r"(?<=[\w})]) - (?=[0-9]*\*?[^\W\d]|[0-9]*[\\(])", "-", line[len(label) :])
        cells = _SPACED_CELL.findall(label + rest)
    return [re.sub(rf"(?i)^({KIND_WORD})_", r"\1 ", cell.strip('"')) for cell in cells]


def _is_sentence(words: list[str]) -> bool:
    """Whether these are running text, and no row of cells or of names."""
    plain = [word for word in words if is_prose([word]) and not name_in(word) and not kind_of_word(word)]
    if not plain or is_cell(words[0]) or name_in(words[0]):
        return False
    return not any(has_term(word) for word in words if word != "a")


def _label_apart(cells: list[str]) -> list[str]:
    """Make two cells of "node 3: u+e1"."""
    label, colon, rest = cells[0].partition(":") if cells else ("", "", "")
    if not colon or not (name_in(label) or (lone_pad(label) and label.isupper())):
        return cells
    if undressed(rest[:200]).text:
        return [label.strip(), rest.strip(), *cells[1:]]
    return [label.strip(), *cells[1:]]
