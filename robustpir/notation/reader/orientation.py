"""Whether the rows of a frame or its columns are the nodes, and which is which."""

import re
import reprlib
from collections.abc import Sequence
from itertools import accumulate, groupby

from ...core import TableError
from ..reading import spelled
from .frames import Frame
from .grid import Grid, Row
from .splitting import SPACINGS
from .words import (
    Name,
    bare,
    counts_up,
    has_term,
    is_ordinal,
    is_prose,
    kind_of_word,
    lists_nodes,
    lone_pad,
    mentions_a_node,
    name_in,
    names_a_node,
    names_a_query,
    numbers_of,
    speaks_of_nodes,
    symbols_in,
)

ROWS, COLUMNS, EITHER = ("rows",), ("columns",), ("rows", "columns")
ASSUMED = ("assumed",)  # rows, though nothing shows it, and something may mean otherwise
NODE_LETTERS = {"s", "n", "w", "d", "p"}  # papers call their nodes S₁, N₁, W₁, …; but S₁ may be a subquery too
_COLUMNS = re.compile(r"(?<![\w\\])columns?\b", re.IGNORECASE)
_ROWS = re.compile(r"\brows?\b|subquer", re.IGNORECASE)


def orientations(frame: Frame, grid: Grid) -> tuple[str, ...]:
    """What the headers and the labels name decides. A table that has none, or bare numbers alone, has nodes as rows."""
    headers = [cells for cells in (_cells(row, frame) for row in frame.headers()) if any(cells)]
    top = {kind_of(cells) for cells in headers}
    left = {kind_of([row.at(column) for row in frame.body]) for column in frame.labels}
    corner = {kind for column in range(frame.start) for kind in frame.over(column)}
    if index := _index_name(frame):  # then the corner is left to name the header
        top, left, corner = top | corner, left | {index}, set()
    if "node" in top:
        return EITHER if "node" in left else COLUMNS
    if "node" in left:
        return ROWS
    if left & {"subquery", "layer"}:
        numbers_may_be_nodes = "number" in left and ("node" in corner or "subquery" not in left)
        return EITHER if top & {"subquery", "layer"} or numbers_may_be_nodes else COLUMNS
    if "subquery" in top:
        return ROWS
    if left & {"query", "q", "r", "t", "l"} or corner & {"subquery", "layer", "query"}:
        return EITHER
    if "node" in corner:  # it may name the column under it, or the row beside it
        counts = {"number", *NODE_LETTERS}
        if not left & counts and (not frame.labels or top & counts):
            return EITHER
        are_queries = all(names_a_query(cell) or is_ordinal(cell) for cells in headers[-1:] for cell in cells if cell)
        return ROWS if are_queries or left & NODE_LETTERS or frame.stop - frame.start == 1 else ASSUMED
    if frame.stop - frame.start == 1 and not top & NODE_LETTERS:
        return ROWS
    prose = [" ".join(row.cells)[:2000] for row in frame.above]
    prose += [part.text for part in frame.set_aside + grid.set_aside]
    if top & NODE_LETTERS or _hints_at_nodes(frame, headers, prose):
        return EITHER
    if "layer" in top:
        return ROWS
    has_header = any(sum(map(bool, cells)) > 1 for cells in headers)
    may_head = any(_may_head_columns(line, frame.stop - frame.start) for line in prose)
    return ASSUMED if has_header or may_head or "" in left else ROWS


def _may_head_columns(line: str, width: int) -> bool:
    """Whether a title or a comment speaks of columns, is the word for nodes, or has a part or a number for each."""
    if _COLUMNS.search(line) or kind_of_word(line.strip("#%/ :")) == "node":
        return True
    if re.findall("[0-9]+", line) == [str(number) for number in range(1, width + 1)]:
        return True
    return len(re.split(r"[ |&\t]{2,}|[|&\t]", line.strip("#%/| "))) == width


def _index_name(frame: Frame) -> str:
    """What a word counts that stands alone between the header and the labels, where pandas names its index."""
    if frame.labels and len(frame.above) > 1 and frame.above[-2].used > frame.start >= frame.above[-1].used:
        kind = kind_of_word(frame.above[-1].first)
        return kind if kind in ("node", "subquery") else ""
    return ""


def kind_of(cells: Sequence[str]) -> str:
    """What a header or a column of labels counts: the kind of its names, or the letter of names such as S1."""
    if len(cells) > 1 and len(set(cells)) == 1 and kind_of_word(cells[0]) in ("node", "subquery"):
        return kind_of_word(cells[0])  # one word that spans them all
    kinds = set()
    for cell in filter(None, cells):
        name, pad = name_in(cell), lone_pad(cell)
        kinds.add(name.kind if name else pad.letter if pad and pad.number is not None else "")
    if kinds == {"node"} and not all(cells):
        return ""
    return kinds.pop() if len(kinds) == 1 else ""


def _hints_at_nodes(frame: Frame, headers: list[list[str]], prose: list[str]) -> bool:
    """Whether something that is set aside may name a node for each column."""
    width = frame.stop - frame.start
    is_numbered = any(kind_of(cells) == "number" for cells in headers)
    for cells in headers:
        if all(map(mentions_a_node, cells)):
            return True
        if len(set(cells) - {""}) > 1 and any(map(names_a_node, cells)):
            return True
        is_symbol = not (is_prose(cells[:1]) or _name(cells[0]))
        if is_symbol and counts_up(cells) and not frame.labels:  # in papers, Q₁^[θ] is what node 1 is sent
            return True
        if is_numbered and "node" in map(kind_of_word, cells):
            return True
    if any(_COLUMNS.search(line) and speaks_of_nodes(line) and not _ROWS.search(line) for line in prose):
        return True
    return any(lists_nodes(line, width) for line in prose)


def node_of_each_row(frame: Frame, may_count_from_0: bool) -> list[int]:
    """The node that each row of the body belongs to, as the labels number them."""
    if not frame.labels:
        return list(range(1, len(frame.body) + 1))
    kinds = {column: kind_of([row.at(column) for row in frame.body]) for column in frame.labels}
    column = max(frame.labels, key=lambda c: (kinds[c] == "node", kinds[c] not in ("subquery", "layer"), c))
    _check_labels(frame, but=column)
    is_merged = [column in row.from_above and row is not frame.body[0] for row in frame.body]
    own = [row for row, merged in zip(frame.body, is_merged, strict=True) if not merged]
    places = [f"line {row.line}, column {column + 1}" for row in own]
    may_count_from_0 = may_count_from_0 and "node" not in frame.over(column)
    return _spread(_numbers([row.at(column) for row in own], places, "row", may_count_from_0), is_merged)


def node_of_each_column(frame: Frame) -> list[int]:
    """The node that each column belongs to, as the header numbers them."""
    _check_labels(frame)
    _check_headers(frame)
    columns = range(frame.start, frame.stop)
    headers = [row for row in frame.headers() if all(_name(row.at(column)) for column in columns)]
    named = [row for row in headers if kind_of(_cells(row, frame)) == "node"]
    others = [row for row in frame.headers() if all(_cells(row, frame)) and _tells_columns_apart(row, frame)]
    if not (header := next(reversed(named or headers or others), None)):
        return list(range(1, len(columns) + 1))
    own = [column for column in columns if column not in header.from_left or column == frame.start]
    places = [f"line {header.line}, column {column + 1}" for column in own]
    numbers = _numbers([header.at(column) for column in own], places, "column", not named)
    return _spread(numbers, [column in header.from_left and column != frame.start for column in columns])


def _spread(nodes: list[int], is_merged: list[bool]) -> list[int]:
    """A row or column whose label is merged with the one before it belongs to the same node."""
    return [nodes[count - 1] for count in accumulate(int(not merged) for merged in is_merged)]


def _tells_columns_apart(row: Row, frame: Frame) -> bool:
    """Whether a header of unknown words orders the columns by its numbers, or groups them by its merged cells."""
    cells = _cells(row, frame)
    return len(set(cells)) > 1 and (counts_up(cells) or bool(row.from_left))


def _check_headers(frame: Frame) -> None:
    """Nothing shows that a subquery is missing, as a gap in the nodes' numbers does. So no header may hold one."""
    sent = symbols_in(cell for row in frame.body for cell in _cells(row, frame))
    for row in frame.above:
        if any(pad and (pad in sent or pad.letter == "u") for pad in map(lone_pad, row.cells)):
            raise TableError(f"line {row.line}: this row holds queries, and so needs a label, as the other rows have")


def _check_labels(frame: Frame, but: int | None = None) -> None:
    """The columns that are set aside must hold no query, nor a number that a spreadsheet has made of one."""
    for column in range(frame.start):
        cells = [row.at(column) for row in frame.body]
        if column == but or (column in frame.labels and all(map(lone_pad, cells))):
            continue
        numbers = [name.number for name in map(name_in, cells) if name and name.kind == "number"]
        has_no_order = len(numbers) > 1 and len(set(numbers)) == 1
        for row, cell in zip(frame.body, cells, strict=True):
            name = name_in(cell)
            is_stray = name is not None and name.kind == "number" and (has_no_order or (name.number or 0) > len(cells))
            if has_term(cell) or is_stray:
                raise _no_label(f"line {row.line}, column {column + 1}", cell, "row")


def _name(cell: str) -> Name | None:
    pad = lone_pad(cell)
    return Name(pad.letter, pad.number) if pad else name_in(cell)


def _numbers(cells: list[str], places: list[str], line: str, may_count_from_0: bool) -> list[int]:
    """The node that each label names. Numbers or the letters A, B, … count them; other labels stand in order."""
    names = [_name(cell) for cell in cells]
    in_order = list(range(1, len(cells) + 1))
    if all(cells) and not any(name and name.number is not None for name in names):
        if len(set(map(bare, cells))) < len(cells):
            raise TableError(f"{places[0]}: two {line}s have one label: give each node just one {line}")
        letters = [bare(cell).rpartition(" ")[2] for cell in cells]
        by_letter = [ord(letter) - ord("a") + 1 for letter in letters if len(letter) == 1]
        return next(order for order in (numbers_of(cells) or [], by_letter, in_order) if sorted(order) == in_order)
    if may_count_from_0 and names == [Name("number", number - 1) for number in in_order]:
        return in_order
    numbers: list[int] = []
    has_letters = all(map(lone_pad, cells))
    for cell, name, place in zip(cells, names, places, strict=True):
        if name is None or name.number is None or (lone_pad(cell) and not has_letters):
            raise _no_label(place, cell, line)
        if name.number == 0:
            hint = f", or choose {spelled({'labels': True})}" if cell == "0" and not may_count_from_0 else ""
            raise TableError(f"{place}: there is no node 0: nodes count from 1, so renumber them{hint}")
        if name.number in numbers:
            raise TableError(f"{place}: node {name.number} has a {line} already: give it just one")
        numbers.append(name.number)
    if absent := set(in_order) - set(numbers):
        raise TableError(
            f"{line} {min(absent)}: node {min(absent)} has no {line}: add one, with - if it is sent nothing"
        )
    return numbers


def _no_label(place: str, cell: str, line: str) -> TableError:
    return TableError(f"{place}: {reprlib.repr(cell)} should be a label such as 'node 3', as in the other {line}s")


def layer_widths(frame: Frame, grid: Grid) -> list[int] | None:
    """From names such as `layer 1, , layer 2` along the subqueries, where a gap continues the layer before it."""
    if frame.nodes == "rows":
        edges = [_cells(row, frame) for row in frame.headers()]
        if grid.separator in SPACINGS:  # which cannot show where a gap is
            edges = list(filter(all, edges))
    else:
        edges = [[row.at(column) for row in frame.body] for column in frame.labels]
    for cells in edges:
        if kind_of(cells) == "layer" and cells[0]:
            layers: list[Name | None] = []
            for cell in cells:
                layers.append(name_in(cell) if cell else layers[-1])
            return [len(list(run)) for _, run in groupby(layers)]
    return None


def _cells(row: Row, frame: Frame) -> list[str]:
    return [row.at(column) for column in range(frame.start, frame.stop)]
