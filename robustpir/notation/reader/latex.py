"""Cutting a LaTeX table, or its bare rows, into a grid."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ... import limits
from ...core import TableError
from ..reading import Aside
from .grid import Grid, Row, refuse_past
from .splitting import without_comments

_TABLES = r"tabular[xy*]?|array|longtable|NiceTabular|tblr"
_BEGIN = re.compile(rf"\\begin\{{({_TABLES})\}}")
_BEGIN_OR_END = re.compile(rf"\\(begin|end)\{{(?:{_TABLES})\}}")
_DECORATIONS = (  # each with the number of its arguments
    dict.fromkeys(["hline", "hdashline", "toprule", "midrule", "bottomrule", "addlinespace", "strut"], 0)
    | dict.fromkeys(["endhead", "endfirsthead", "endfoot", "endlastfoot", "centering", "raggedright", "raggedleft"], 0)
    | dict.fromkeys(["makecell", "thead", "shortstack", "arraybackslash"], 0)  # their argument is the cell itself
    | dict.fromkeys(["cline", "hhline", "cdashline", "cmidrule", "noalign", "tikz", "rowcolor", "cellcolor"], 1)
    | dict.fromkeys(["caption", "label", "hspace", "vspace", "rotatebox", "parbox", "begin{minipage}"], 1)
    | {"rule": 2, "specialrule": 3, "end{minipage}": 0}
)
_DECORATION = re.compile(rf"\\({'|'.join(map(re.escape, _DECORATIONS))})(?:(?<=\}})|(?![a-zA-Z]))")
_OPTIONS = re.compile(r"(?:\[[^\]]{0,200}\]|\([lr]{0,2}\)|\s*(?=\{))*")
_BRACE = re.compile(r"\\.|[{}]")
_BREAK = re.compile(r"(?P<row>\\\\\*?(?:\[[^\]\n]{0,20}\])?|\\tabularnewline)|\\.|[{}&]")
_ROW_END = re.compile(r"\\\\(?:\s*$|[\s\[]|\\[a-z])|&[^&]{0,4000}\\\\")
_SPAN = re.compile(r"\\multi(column|row)\s*(?:\[[tcb]\])?\{(-?[0-9]{1,6})\}\*?")
_CAPTION = re.compile(r"\\caption\*?(?:\[[^\]]{0,200}\])?\s{0,20}\{((?:[^{}]|\{[^{}]{0,200}\}){0,2000})")
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand\*?|def) ?\{?(?P<name>\\[a-zA-Z]+)\}? ?"
    r"(?:\[(?P<count>[1-9])\]|(?:#(?P<last>[1-9])){1,9})? ?(?=\{)"
)
_COMMAND = re.compile(r"\\[a-zA-Z]+|\\.")
DEEPEST_MACRO = 8  # macros within macros
MOST_GROWTH = 100


class _Macro(NamedTuple):
    arguments: int
    body: str


def is_latex(text: str) -> bool:
    """Whether there is a tabular, or a row that ends as LaTeX's do."""
    lines, _ = without_comments(text)
    return any(_BEGIN.search(line) or _ROW_END.search(line) for line in lines)


def cut(text: str, first_line: int) -> Grid:
    """The rows of the one table in `text`."""
    lines, set_aside = without_comments(text, first_line)
    for index, line in enumerate(lines):
        if comment := re.search(r"(?<!\\)%.*|(?<=\\\\)%.*", line):
            set_aside.append(Aside(f"the end of line {index + first_line}", "a comment", comment[0][:200]))
            lines[index] = line[: comment.start()]
    text = "\n".join(lines)
    if not _BEGIN.search(text):  # beside a tabular, a matrix is something else
        text = re.sub(r"\\end\{[bpvBV]?matrix\}", r"\\end{array}", text)
        text = re.sub(r"\\begin\{[bpvBV]?matrix\}", r"\\begin{array}{}", text)
    set_aside += [Aside("the caption", "no part of the table", " ".join(c.split())) for c in _CAPTION.findall(text)[:4]]
    table, macros = _definitions(text)
    body = _expanded(_inside_the_table(table, set_aside), macros, len(text))
    body = _without_decorations(body, set_aside)
    return Grid("a LaTeX table", _with_spans(list(_rows(body, first_line)), len(text)), set_aside)


def _blank(text: str) -> str:
    """What stands in for a part that is taken out, so that lines keep their numbers."""
    return "\n" * text.count("\n")


def _definitions(text: str) -> tuple[str, dict[str, _Macro]]:
    """The author's own macros, as defined above the table, and the text without their definitions."""
    first = _BEGIN.search(text)
    kept, position, macros = [], 0, {}
    while match := _DEFINITION.search(text, position, first.start() if first else len(text)):
        end = _after_arguments(text, match.end(), 1)
        if first and end > first.start():  # the table itself is in this macro
            break
        body = " ".join(text[match.end() + 1 : end - 1].split())
        macros[match["name"]] = _Macro(int(match["count"] or match["last"] or 0), body)
        kept += [text[position : match.start()], _blank(text[match.start() : end])]
        position = end
    return "".join(kept) + text[position:], macros


def _expanded(text: str, macros: dict[str, _Macro], written: int) -> str:
    """Put each macro's body in its place. One that is left after that is refused with its cell."""
    for _ in range(DEEPEST_MACRO if macros else 0):
        kept, position, size = [], 0, len(text)
        for match in _COMMAND.finditer(text):
            if match.start() < position or match[0] not in macros:
                continue
            kept.append(text[position : match.start()])
            macro, position, arguments = macros[match[0]], match.end(), {}
            for number in range(1, macro.arguments + 1):
                start, position = position, _after_arguments(text, position, 1)
                arguments[f"#{number}"] = text[start:position].strip()[1:-1]
            pieces = [arguments.get(piece, piece) for piece in re.split("(#[1-9])", macro.body)]
            size += sum(map(len, pieces)) + 2
            _refuse_growth("TABLE_TEXT_BYTES", size, written, "its macros give the table {} characters or more")
            kept += [" ", *pieces, " "]
        text = "".join(kept) + text[position:]
    return text


def _refuse_growth(limit: str, size: int, written: int, what: str) -> None:
    """A scheme file may hold a thousand tables, so the work on each must be in proportion to its `written` length."""
    if size > MOST_GROWTH * written:
        raise TableError(f"{what.format(size)}, past the limit of {MOST_GROWTH} for each character typed: use fewer")
    refuse_past(limit, size, what)


def _inside_the_table(text: str, set_aside: list[Aside]) -> str:
    """The body of the outer tabular. One inside a cell becomes a pair of braces."""
    if not (first := _BEGIN.search(text)):
        return text
    kept, depth, position = [_blank(text[: first.start()])], 0, first.start()
    while match := _BEGIN_OR_END.search(text, position):
        kept.append(text[position : match.start()])
        if match[1] == "begin":
            has_width = match[0].endswith(("tabularx}", "tabulary}", "tabular*}"))
            position = _after_arguments(text, match.end(), 2 if has_width else 1)
            kept += [" {" if depth else "", _blank(text[match.start() : position])]
            depth += 1
        else:
            position, depth = match.end(), depth - 1
            if depth == 0:
                break
            kept.append("}")
    else:  # the end was not copied
        kept.append(text[position:])
        position = len(text)
    if _BEGIN.search(text, position):
        raise TableError("there is more than one tabular here: give one table at a time")
    if (text[: first.start()] + text[position:]).strip():
        set_aside.append(Aside("the text around the tabular", "no part of it"))
    return "".join(kept)


def _without_decorations(text: str, set_aside: list[Aside]) -> str:
    start, end = text.find(r"\endfirsthead"), text.find(r"\endhead")
    if 0 <= start < end:
        set_aside.append(Aside("the head for later pages", "a repeat"))
        text = text[:start] + _blank(text[start:end]) + text[end:]
    kept, position, found = [], 0, set()
    while match := _DECORATION.search(text, position):
        end = _after_arguments(text, match.end(), _DECORATIONS[match[1]])
        kept += [text[position : match.start()], " ", _blank(text[match.start() : end])]
        found.add("\\" + match[1])
        position = end
    if found:
        set_aside.append(Aside(f"each {', '.join(sorted(found))}", "layout"))
    return "".join(kept) + text[position:]


def _rows(text: str, line: int) -> Iterator[Row]:
    """Cut at each & and \\\\ that is outside all braces."""
    cells: list[str] = []
    depth, start = 0, 0
    for match in _BREAK.finditer(text + " \\\\"):
        if match[0] in ("{", "}"):
            depth = depth + 1 if match[0] == "{" else max(0, depth - 1)
        elif depth == 0 and (match["row"] or match[0] == "&"):
            cells.append(text[start : match.start()])
            start = match.end()
            if match["row"]:
                written = "&".join(cells)
                if written.strip():
                    indent = len(written) - len(written.lstrip())
                    yield Row(line + written.count("\n", 0, indent), [cell.strip() for cell in cells])
                line, cells = line + written.count("\n"), []
    if depth:
        raise TableError(f"line {line}: a {{ in the next row lacks its closing }}: add it")


def _with_spans(rows: list[Row], written: int) -> list[Row]:
    r"""Repeat the text of each \multicolumn and \multirow in the cells that it covers."""
    spread, size = [], 0
    heights: dict[tuple[int, int], int] = {}  # of the cell in that row and column
    for index, row in enumerate(rows):
        cells: list[str] = []
        from_left: set[int] = set()
        for cell in row.cells:
            spans = {"column": 1, "row": 1}
            while span := _SPAN.match(cell.lstrip("{ ") if len(cell) < 4000 else ""):
                spans[span[1]] = int(span[2])
                rest = span.string[span.end() :]
                cell = (rest if span[0].endswith("*") else rest[_after_arguments(rest, 0, 1) :]).strip()
            width = max(1, spans["column"])
            size += width * max(1, abs(spans["row"]))
            _refuse_growth("TABLE_CELLS", size - 4 * limits.NODES, written, "the table has more than {} cells")
            if spans["row"] != 1:
                heights |= {(index, len(cells) + offset): spans["row"] for offset in range(width)}
            from_left.update(range(len(cells) + 1, len(cells) + width))
            cells += ["" if not cell.strip("{} ") else cell] * width
        spread.append(Row(row.line, cells, frozenset(from_left)))
    for (index, column), height in heights.items():
        _fill(spread, index, column, height)
    return spread


def _fill(rows: list[Row], index: int, column: int, height: int) -> None:
    """A negative height reaches upwards. Authors stretch a span to centre its text, so a full cell ends it."""
    step = 1 if height > 0 else -1
    for other in range(index + step, index + height, step):
        if not 0 <= other < len(rows) or column >= len(rows[other].cells) or rows[other].cells[column]:
            return
        rows[other].cells[column] = rows[index].cells[column]
        lower = max(other, other - step)
        rows[lower] = rows[lower]._replace(from_above=rows[lower].from_above | {column})


def _after_arguments(text: str, position: int, count: int) -> int:
    """Where a command's options and its `count` braced arguments end."""
    if options := _OPTIONS.match(text, position):
        position = options.end()
    if count == 0:
        return position
    depth = 0
    for brace in _BRACE.finditer(text, position) if text.startswith("{", position) else ():
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if depth == 0:
            return brace.end() if count == 1 else _after_arguments(text, brace.end(), count - 1)
    near = " ".join(text[max(0, position - 20) : position + 20].split())
    raise TableError(f"near “{near}”, a LaTeX command lacks an argument or its closing }}: add it")
