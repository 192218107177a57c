"""The query table, as the paper draws it in Tables I, III and IV: a row for each node, a column for each subquery."""

import os
import reprlib
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import accumulate, pairwise
from typing import Any, Self, Unpack

from ..checks import numbered, within
from ..checks.words import counted
from . import outside
from .cells import Cell, Column, Position, Symbol, TableError, Term, in_field
from .code import Code

Layer = Iterable[Mapping[int, Cell | str | None]]
"""A list of subqueries. Each is a dict from nodes to what they are sent."""
FilePath = str | os.PathLike[str]


class QueryTable:
    """A table of cells that never changes. None means "not sent", the paper's ∅. Tables with equal cells are equal.

    >>> table = QueryTable([["u", "v+e2"], ["u+e1", None]])
    >>> table[2, 1], table[2, 2], table.n, table.d
    (u+e1, None, 2, 2)
    """

    n: int
    columns: tuple[Column, ...]
    widths: tuple[int, ...]  # the number of subqueries in each layer

    def __init__(self, rows: Iterable[Iterable[Cell | str | None]], layers: Sequence[int] | None = None) -> None:
        """`layers` gives the number of subqueries in each layer. Without it there is one layer."""
        rows = list(rows)
        if any(isinstance(row, str) for row in rows):
            raise TypeError("rows must be lists of cells, such as [['u'], ['u+e1']]: for text, use QueryTable.parse")
        cells = []
        for node, row in enumerate(rows, 1):
            cells.append([_as_cell(entry, node, subquery) for subquery, entry in enumerate(row, 1)])
        if len({len(row) for row in cells}) != 1:
            raise TableError("a table needs a row for each node, all of one length: write None for 'not sent'")
        self.n = len(cells)
        self.columns = tuple(zip(*cells, strict=True))
        self.widths = tuple(layers or ())
        if self.d and not self.widths:
            self.widths = (self.d,)
        if sum(self.widths) != self.d or min(self.widths, default=1) < 1:
            raise TableError(f"layers={layers} must be positive and add up to the table's {self.d} subqueries")

    @classmethod
    def of_columns(cls, n: int, columns: Iterable[Column], widths: Sequence[int]) -> Self:
        """A table from columns that have been checked already."""
        table = object.__new__(cls)
        table.n, table.columns, table.widths = n, tuple(columns), tuple(widths)
        return table

    @property
    def d(self) -> int:
        """The number of subqueries."""
        return len(self.columns)

    @cached_property
    def alpha(self) -> int:
        """The highest stripe that is asked for."""
        return max((symbol.number or 1 for symbol in self.symbols if symbol.is_stripe), default=1)

    @cached_property
    def layers(self) -> tuple[range, ...]:
        """The subqueries of each layer."""
        starts = accumulate(self.widths, initial=1)
        return tuple(range(start, stop) for start, stop in pairwise(starts))

    def layer_of(self, subquery: int) -> int:
        numbered("subquery", subquery, self.d)
        return next(number for number, layer in enumerate(self.layers, 1) if subquery in layer)

    def __getitem__(self, position: Position) -> Cell | None:
        if not isinstance(position, tuple) or len(position) != 2:
            raise TypeError(f"a cell is found by table[node, subquery], as in table[1, 2], not by {position!r}")
        node, subquery = numbered("node", position[0], self.n), numbered("subquery", position[1], self.d)
        return self.columns[subquery - 1][node - 1]

    def cells(self) -> Iterator[tuple[Position, Cell]]:
        """Every cell that is sent, with its (node, subquery): by subquery, and then by node."""
        for subquery, column in enumerate(self.columns, 1):
            for node, cell in enumerate(column, 1):
                if cell is not None:
                    yield (node, subquery), cell

    @cached_property
    def cells_sent(self) -> int:
        return sum(self.n - column.count(None) for column in self.columns)

    def rows(self, subqueries: range | None = None) -> list[Column]:
        """Each node's cells: all of them, or those in a range of subqueries such as one layer."""
        columns = self.columns if subqueries is None else self.columns[subqueries.start - 1 : subqueries.stop - 1]
        return list(zip(*columns, strict=True))

    def sent_to(self, node: int) -> list[int]:
        """The subqueries in which a node is sent something: one for each row of its query matrix."""
        index = numbered("node", node, self.n) - 1
        return [subquery for subquery, column in enumerate(self.columns, 1) if column[index] is not None]

    @cached_property
    def distinct_by_subquery(self) -> list[list[Cell]]:
        """The different cells of each subquery. They are few, even if there are many nodes."""
        return [list(dict.fromkeys(filter(None, column))) for column in self.columns]

    @cached_property
    def distinct(self) -> dict[Cell, int]:
        """Each different cell, and the first subquery that has it."""
        first: dict[Cell, int] = {}
        for subquery, cells in enumerate(self.distinct_by_subquery, 1):
            for cell in cells:
                first.setdefault(cell, subquery)
        return first

    @cached_property
    def first_use(self) -> dict[Symbol, int]:
        """The first subquery that uses each pad. The wanted stripes count as older than every pad, so they have 0."""
        first: dict[Symbol, int] = {}
        for cell, subquery in self.distinct.items():
            for _, symbol in cell:
                if symbol not in first:
                    first[symbol] = 0 if symbol.is_wanted else subquery
        return first

    @property
    def symbols(self) -> Collection[Symbol]:
        """The pads and the stripes, in the order in which they appear."""
        return self.first_use.keys()

    @cached_property
    def parts(self) -> dict[Cell, Cell]:
        """What the answer to each cell delivers, which is its oldest symbol.

        >>> QueryTable([["u1", "u2+u1"], ["u1+e1", "u2"]]).parts
        {u1: u1, u1+e1: e1, u2+u1: u1, u2: u2}
        """
        # Against colluding nodes a subquery has several pads, and the first one stands for them all.
        pad_of: dict[int, Symbol] = {}
        for symbol, subquery in self.first_use.items():
            pad_of.setdefault(subquery, symbol)
        parts = {}
        for cell in self.distinct:
            oldest = min([symbol for _, symbol in cell], key=self.first_use.__getitem__)
            if oldest.is_pad:
                oldest = pad_of[self.first_use[oldest]]
            parts[cell] = Cell([Term(1, oldest)])
        return parts

    def with_layer(self, layer: "Layer | QueryTable") -> "QueryTable":
        """This table with one more layer, or this very table if that layer has no subquery.

        >>> QueryTable([["u"], ["u+e1"]]).with_layer([{2: "v"}]).layers
        (range(1, 2), range(2, 3))
        """
        if isinstance(layer, QueryTable):
            if not self.d and layer.n == self.n and len(layer.layers) == 1:
                return layer  # which keeps all that it has worked out about itself
            layer = [dict(enumerate(column, 1)) for column in layer.columns]
        if isinstance(layer, str | Mapping) or not isinstance(layer, Iterable):
            raise TypeError(f"a layer must be a list of subqueries, or [] to stop, not {reprlib.repr(layer)}")
        columns = list(self.columns)
        for subquery in layer:
            columns.append(_as_column(subquery, self.n, len(columns) + 1))
            within("TABLE_CELLS", self.n * len(columns), "the table has grown to {} cells", "use a smaller α")
        if len(columns) == self.d:
            return self
        return self.of_columns(self.n, columns, [*self.widths, len(columns) - self.d])

    def up_to(self, layer: int) -> Self:
        """The first layers alone."""
        return self.of_columns(self.n, self.columns[: sum(self.widths[:layer])], self.widths[:layer])

    def rewritten(self, rewrite: Callable[[Cell], Cell]) -> Self:
        """The table with `rewrite` applied to every cell, or this very table if that changes none."""
        changed = {}
        for cell in self.distinct:
            try:
                new = rewrite(cell)
            except TableError as error:
                node, subquery = next(at for at, found in self.cells() if found == cell)
                raise TableError(f"row {node}, column {subquery}: {error}") from None
            if new is not cell and new != cell:
                changed[cell] = new
        if not changed:
            return self
        columns = [tuple(cell and changed.get(cell, cell) for cell in column) for column in self.columns]
        return self.of_columns(self.n, columns, self.widths)

    def over(self, code: Code, alpha: int) -> Self:
        """The same table with its sums worked out in the code's field. It must fit n and α."""
        self.check_height(code.n)
        if self.alpha > alpha:
            self.rewritten(partial(_refuse_stripes_past, alpha))
        return self.rewritten(lambda cell: in_field(cell, code.gf))

    def check_height(self, n: int) -> None:
        if self.n != n:
            advice = self.reading.advice_for(n) if self.reading else ""
            raise TableError(
                f"the table has {counted(self.n, 'row')} but the code has {n} nodes: give each node a row, "
                f"with - in it if it is sent nothing, or choose a code of {counted(self.n, 'node')}{advice}"
            )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, QueryTable) or (self.n, self.d) != (other.n, other.d):
            return False
        ours = {at: Counter(cell) for at, cell in self.cells()}  # the order of a cell's terms does not matter
        return ours == {at: Counter(cell) for at, cell in other.cells()}

    def __hash__(self) -> int:
        return hash((self.n, self.d, frozenset(self.symbols)))

    # The rest of this class reads, saves and shows tables.

    reading: "outside.reading.Reading | None" = None
    """How the table was read, if it came from text or a file."""

    @classmethod
    def parse(cls, text: str, **choices: "Unpack[outside.reading.Choices]") -> "QueryTable":
        """Read typed text, Markdown, CSV, TSV or LaTeX. The table's `reading` says how it was read.

        If it can be read in two ways, the error names both, and the keyword that chooses: `nodes`, `header`, `labels`,
        `dashes`, `fonts` or `separator`.

        >>> QueryTable.parse("Server 1 | Server 2 \\n u | u+e1").reading.shape
        '2 nodes as columns and 1 subquery'
        """
        return outside.files.parse(text, choices, cls)

    @classmethod
    def load(cls, path: FilePath, **choices: "Unpack[outside.reading.Choices]") -> "QueryTable":
        """Read an .xlsx workbook, or a file in any form that `parse` reads. It also takes `sheet` and `encoding`.

        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = QueryTable([["u"], ["u+e1"]]).to_csv(f"{folder}/table.csv")
        ...     QueryTable.load(f"{folder}/table.csv")[2, 1]
        u+e1
        """
        return outside.files.load(path, choices, cls)

    def to_text(self, path: FilePath | None = None) -> str:
        """Plain text, which `parse` reads again. Each of these four methods also writes to `path`, if you give one."""
        return outside.files.saved(outside.writer.text(self), path)

    def to_csv(self, path: FilePath | None = None) -> str:
        """For a spreadsheet, which then takes no cell for a number or a formula."""
        return outside.files.saved(outside.writer.comma_separated(self), path)

    def to_latex(self, path: FilePath | None = None) -> str:
        """A `tabular`, with the symbols in bold as in the paper."""
        return outside.files.saved(outside.writer.latex(self), path)

    def to_svg(self, path: FilePath | None = None) -> str:
        """The text of an SVG file, for slides and papers."""
        return outside.summaries.table_svg(self, path)

    @property
    def layer_titles(self) -> list[str]:
        return [f"Layer {number}" for number in range(1, len(self.layers) + 1)]

    def __repr__(self) -> str:
        return outside.writer.preview(self)

    def _repr_html_(self) -> str:
        return outside.summaries.table_html(self)


def _as_column(subquery: object, n: int, number: int) -> Column:
    if not isinstance(subquery, Mapping):
        raise TypeError(f"a subquery must be a dict from nodes to cells, not {reprlib.repr(subquery)}")
    nodes = range(1, n + 1)
    column: tuple[Any, ...] = tuple(map(subquery.get, nodes))
    if n - column.count(None) < len(subquery):  # some key may be no node, and then this raises the usual error
        for node in subquery:
            numbered("node", node, n)
    if set(map(type, subquery.values())) <= {Cell}:  # as it is for a planner, whose tables can be large
        return column
    return tuple(_as_cell(entry, node, number) for node, entry in enumerate(column, 1))


def _as_cell(entry: object, node: int, subquery: int) -> Cell | None:
    if entry is None or isinstance(entry, Cell):
        return entry
    if not isinstance(entry, str):
        raise TypeError(f"row {node}, column {subquery}: a cell is text such as 'u1+e2', or None, not {entry!r}")
    try:
        return outside.grammar.parse_cell(entry)
    except TableError as error:
        raise TableError(f"row {node}, column {subquery}: {error}") from None


def _refuse_stripes_past(alpha: int, cell: Cell) -> Cell:
    for _, symbol in cell:
        if symbol.is_stripe and (symbol.number or 1) > alpha:
            raise TableError(f"{cell} asks for a stripe past α = {alpha}: the last stripe is {symbol.letter}{alpha}")
    return cell
