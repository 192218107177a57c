"""A table that can be typed, read from a file, and shown."""

import os
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from .. import limits, markup
from ..checks import numbered, within
from ..table import Cell, Table, TableError
from ..textfile import read_bytes, write_text
from . import drawing, picture, writer
from .grammar import parse_cell
from .mixups import mixup_in
from .reader.tables import read_table
from .reading import Choices, Reading, spelled

Layer = Iterable[Mapping[int, Cell | str | None]]
"""Subqueries, each a mapping from nodes to what they are sent."""
Destination = str | os.PathLike[str] | None


class QueryTable(Table):
    """An immutable table of cells, where None means "not sent". Two tables are equal if their cells are.

    >>> table = QueryTable.parse("u | v+e2 \\n u+e1 | -")
    >>> table[2, 1], table[2, 2], table.n, table.d
    (u+e1, None, 2, 2)
    """

    reading: Reading | None = None
    """How the table was read, if it came from text or a file."""

    def __init__(self, rows: Iterable[Iterable[Cell | str | None]], layers: Sequence[int] | None = None) -> None:
        """`layers` gives the number of subqueries in each layer; without it there is one layer."""
        rows = list(rows)
        if any(isinstance(row, str) for row in rows):
            raise TypeError("rows must be lists of cells, such as [['u'], ['u+e1']]: for text, use QueryTable.parse")
        cells = [[_cell(entry, j, s) for s, entry in enumerate(row, 1)] for j, row in enumerate(rows, 1)]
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
    def parse(cls, text: str, **choices: Unpack[Choices]) -> "QueryTable":
        """Read typed text, Markdown, CSV, TSV or LaTeX. The table's `reading` says how it was read.

        If it can be read in two ways, the error names both, and the keyword that chooses: `nodes`, `header`, `labels`,
        `dashes`, `fonts` or `separator`.

        >>> QueryTable.parse("Server 1 | Server 2 \\n u | u+e1").reading.shape
        '2 nodes as columns and 1 subquery'
        """
        if not isinstance(text, str):
            raise TypeError(f"parse reads text, not a {type(text).__name__}: for a file, use QueryTable.load(path)")
        return cls.read(text, choices)

    @classmethod
    def load(cls, path: str | os.PathLike[str], **choices: Unpack[Choices]) -> "QueryTable":
        """Read an .xlsx workbook, or a file in any form that `parse` reads. It also takes `sheet` and `encoding`.

        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = Path(folder, "table.csv").write_text("u,v\\nu+e1,v+e2")
        ...     QueryTable.load(Path(folder, "table.csv"))[2, 2]
        v+e2
        """
        try:
            data = read_bytes(path, "TABLE_TEXT_BYTES")
        except ValueError as error:
            raise TableError(f"{Path(path).name}: {error}") from None
        return cls.read(data, choices)

    @classmethod
    def read(cls, source: str | bytes, choices: Choices) -> "QueryTable":
        """From a text, or from the content of a file."""
        try:
            found = read_table(source, choices)
        except TableError:
            if mixup := mixup_in(source):
                raise TableError(mixup) from None
            raise
        table = cls(found.rows, found.layers)
        table.reading = found.reading
        return table

    def with_layer(self, layer: "Layer | QueryTable") -> "QueryTable":
        """This table with one more layer, or this very table if that layer has no subquery.

        >>> QueryTable([["u"], ["u+e1"]]).with_layer([{2: "v"}]).layers
        (range(1, 2), range(2, 3))
        """
        if isinstance(layer, QueryTable):
            if not self.d and layer.n == self.n and len(layer.layers) == 1:
                return layer  # with all that it has worked out about itself
            layer = [dict(enumerate(column, 1)) for column in layer.columns]
        if isinstance(layer, str | Mapping) or not isinstance(layer, Iterable):
            raise TypeError(f"a layer must be a list of subqueries, or [] to stop, not {reprlib.repr(layer)}")
        columns, nodes = list(self.columns), dict.fromkeys(range(1, self.n + 1)).keys()
        for subquery in layer:
            if not isinstance(subquery, Mapping):
                raise TypeError(f"a subquery must be a dict from nodes to cells, not {reprlib.repr(subquery)}")
            if not subquery.keys() <= nodes:
                numbered("node", next(iter(subquery.keys() - nodes)), self.n)
            column: Any = tuple(map(subquery.get, nodes))
            if not {Cell}.issuperset(map(type, subquery.values())):
                column = tuple(_cell(entry, node, len(columns) + 1) for node, entry in enumerate(column, 1))
            columns.append(column)
            if self.n * len(columns) > limits.TABLE_CELLS:
                within("TABLE_CELLS", self.n * len(columns), "the table has grown to {} cells", "use a smaller α")
        if len(columns) == self.d:
            return self
        return self.of_columns(self.n, columns, [*self.widths, len(columns) - self.d])

    def _wrong_height(self, n: int) -> str:
        error = f"{super()._wrong_height(n)}, or choose a code of {markup.counted(self.n, 'node')}"
        if self.reading is None:
            return error
        if self.reading.nodes == "rows" and self.d == n:
            return f"{error}. {self.reading} If each column is a node, choose {spelled({'nodes': 'columns'})}"
        return f"{error}. {self.reading}".removesuffix(".")

    def no_stripe_warning(self) -> str | None:
        """What to tell an author whose table asks for no stripe."""
        if any(symbol.is_stripe for symbol in self.symbols):
            return None
        if not self.symbols:
            return "The table has no stripe, nor any other query: nothing is sent."
        *others, last = sorted({symbol.letter for symbol in self.symbols})
        pads = f"{', '.join(others)} and {last} were read as pads" if others else f"{last} was read as a pad"
        return f"The table has no stripe, so it asks for no file: {pads}. Stripes are written e1, e2, …"

    def to_text(self, path: Destination = None) -> str:
        """Plain text, which `parse` reads again. Each of these forms is also written to `path`, if that is given.

        >>> print(QueryTable([["u"], ["u+e1"]]).to_text(), end="")
        node 1 | u
        node 2 | u+e1
        """
        return _saved(writer.text(self), path)

    def to_csv(self, path: Destination = None) -> str:
        """For a spreadsheet, which then takes no cell for a number or a formula.

        >>> print(QueryTable([["u"], ["u+e1"]]).to_csv(), end="")
        node,subquery 1
        node 1,u
        node 2,u+e1
        """
        return _saved(writer.comma_separated(self), path)

    def to_latex(self, path: Destination = None) -> str:
        """A `tabular`, with the symbols in bold as in the paper.

        >>> QueryTable([["u"], ["u+e1"]]).to_latex().count("mathbf")
        3
        """
        return _saved(writer.latex(self), path)

    def to_svg(self, path: Destination = None) -> str:
        """The text of an SVG file, for slides and papers.

        >>> "<svg" in QueryTable([["u"], ["u+e1"]]).to_svg()
        True
        """
        return _saved(picture.to_svg(self), path and picture.svg_path(path))

    def __repr__(self) -> str:
        more = f"… and {self.d - 24:,} more subqueries: see to_text()" if self.d > 24 else ""
        titles = [title.lower() for title in self.layer_titles]
        return (writer.text(self, most=24, titles=titles) + more).rstrip()

    def _repr_html_(self) -> str:
        return markup.standalone(drawing.draw(self))


def _saved(text: str, path: Destination) -> str:
    if path is not None:
        write_text(path, text)
    return text


def _cell(entry: object, node: int, subquery: int) -> Cell | None:
    if entry is None or isinstance(entry, Cell):
        return entry
    if not isinstance(entry, str):
        raise TypeError(f"row {node}, column {subquery}: a cell is text such as 'u1+e2', or None, not {entry!r}")
    try:
        return parse_cell(entry)
    except TableError as error:
        raise TableError(f"row {node}, column {subquery}: {error}") from None
