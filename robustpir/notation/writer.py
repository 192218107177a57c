"""Tables as text, CSV and LaTeX, each of which reads in again unchanged."""

from collections.abc import Callable, Sequence

from ..core import Cell, QueryTable, Symbol
from ..display.markup import text_table


def text(table: QueryTable, most: int | None = None, titles: Sequence[str] = ()) -> str:
    """`titles` replace the layers' names, in a text that is only to be looked at."""
    rows = _layer_header(table, titles) + _rows(table, str, "-")
    return text_table([row[: most and most + 1] for row in rows], " | ") + "\n"


def preview(table: QueryTable) -> str:
    more = f"… and {table.d - 24:,} more subqueries: see to_text()" if table.d > 24 else ""
    return (text(table, most=24, titles=[title.lower() for title in table.layer_titles]) + more).rstrip()


def comma_separated(table: QueryTable) -> str:
    header = ["node", *(f"subquery {s}" for s in range(1, table.d + 1))]
    rows = [*_layer_header(table), header, *_rows(table, _for_spreadsheet, "")]
    return "".join(",".join(row) + "\n" for row in rows)


def latex(table: QueryTable) -> str:
    rows = _rows(table, lambda cell: f"${cell.written(_latex_symbol)}$", r"$\emptyset$")
    if len(table.layers) > 1:
        spans = [rf"\multicolumn{{{len(layer)}}}{{c|}}{{Layer {i}}}" for i, layer in enumerate(table.layers, 1)]
        rows.insert(0, ["", *spans])
    lines = [" & ".join(row) + r" \\ \hline" for row in rows]
    return "\n".join([rf"\begin{{tabular}}{{|l|{'c|' * table.d}}}", r"\hline", *lines, r"\end{tabular}", ""])


def _rows(table: QueryTable, write: Callable[[Cell], str], not_sent: str) -> list[list[str]]:
    return [
        [f"node {index + 1}", *(not_sent if (c := column[index]) is None else write(c) for column in table.columns)]
        for index in range(table.n)
    ]


def _layer_header(table: QueryTable, titles: Sequence[str] = ()) -> list[list[str]]:
    titles = titles or [f"layer {number}" for number in range(1, len(table.layers) + 1)]
    row = [title if s == layer[0] else "" for title, layer in zip(titles, table.layers, strict=True) for s in layer]
    return [["", *row]] if len(table.layers) > 1 else []


def _for_spreadsheet(cell: Cell) -> str:
    """A spreadsheet takes -e1 for a formula, and 2e1 for the number 20."""
    written = str(cell)
    if len(cell) == 1 and cell[0].symbol.is_wanted and abs(cell[0].coefficient) != 1:
        written = written.replace("e", "*e")
    if written.startswith("-"):
        written = "'" + written
    return f'"{written}"' if "," in written else written


def _latex_symbol(symbol: Symbol) -> str:
    below = f"_{{{symbol.below}}}" if symbol.below else ""
    above = f"^{{{symbol.above}}}" if symbol.above else ""
    return rf"\mathbf{{{symbol.letter}}}{below}{above}"
