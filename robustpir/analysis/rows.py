"""A list of results that shows as a table, saves as CSV and goes straight into `pandas.DataFrame`."""

import csv
import dataclasses
import io
import os
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeVar

from ..checks.words import counted
from ..display import markup
from ..textfile import write_text

Row = TypeVar("Row")
SHOWN = 20


class Rows(list[Row]):
    def records(self) -> list[dict[str, Any]]:
        """Flat dicts of plain numbers and text: fractions become floats, and a tuple becomes a column for each node."""
        return [dict(pair for name, value in self._values(row) for pair in _flat(name, value)) for row in self]

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """The CSV text, which is also written to `path` if that is given."""
        records, text = self.records(), io.StringIO()
        writer = csv.DictWriter(text, list(records[0]) if records else [], lineterminator="\n")
        writer.writeheader()
        writer.writerows({name: _inert(value) for name, value in record.items()} for record in records)
        if path is not None:
            write_text(path, text.getvalue())
        return text.getvalue()

    def _headline(self) -> str:
        return counted(len(self), "row")

    def _left_out(self) -> set[str]:
        """Fields that would say nothing in these rows, and get no column."""
        return set()

    def _fields(self, row: Any) -> list[dataclasses.Field[Any]]:
        return [field for field in dataclasses.fields(row) if field.name not in self._left_out()]

    def _values(self, row: Row) -> list[tuple[str, Any]]:
        return [(field.name, getattr(row, field.name)) for field in self._fields(row)]

    def _values_shown(self, row: Row) -> list[tuple[str, Any]]:
        return self._values(row)

    def _in_order_shown(self) -> list[Row]:
        return self

    def _grid(self) -> tuple[list[str], list[list[str]], str]:
        shown = self._in_order_shown()[:SHOWN]
        header = _titles(self._fields(shown[0])) if shown else []
        more = f"… and {len(self) - SHOWN:,} more" * (len(self) > SHOWN)
        return header, [[_readable(value) for _, value in self._values_shown(row)] for row in shown], more

    def __repr__(self) -> str:
        header, rows, more = self._grid()
        return "\n".join([self._headline(), markup.text_table([header, *rows]), more]).rstrip()

    def _repr_html_(self) -> str:
        header, rows, more = self._grid()
        return markup.standalone(markup.tag("p", self._headline()), markup.html_table(header, rows), more)


def _titles(fields: list[dataclasses.Field[Any]]) -> list[str]:
    """A column that is shown says what it counts, if its field has a unit. In CSV and records it has its bare name."""
    titles = []
    for field in fields:
        name = field.name.replace("cpop", "cPoP")
        titles.append(f"{name} ({field.metadata['unit']})" if "unit" in field.metadata else name)
    return titles


def _flat(name: str, value: Any) -> list[tuple[str, Any]]:
    if isinstance(value, tuple):
        return [pair for node, entry in enumerate(value, 1) for pair in _flat(f"{name}_{node}", entry)]
    if isinstance(value, frozenset | Mapping):
        return [(name, _readable(value))]
    return [(name, float(value) if isinstance(value, Fraction) else value)]  # a spreadsheet reads 5/3 as a date


def _readable(value: Any) -> str:
    if isinstance(value, frozenset):
        return "{" + ", ".join(map(str, sorted(value))) + "}"
    if isinstance(value, Mapping):
        return str(dict(value))
    if isinstance(value, tuple):
        return " ".join(map(_readable, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "–" if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula, even if it starts a cell at each line, tab or semicolon."""
    if not isinstance(value, str):
        return value
    return re.sub(r'(^|;)(?=[ "]*[=+@-])', r"\1'", " ".join(value.split()))
