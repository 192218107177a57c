"""Read a table from text or from a file, and save it in another form."""

import re
from pathlib import Path

from ..core import QueryTable, TableError
from ..core.table import FilePath
from ..textfile import read_bytes, write_text
from .reader.tables import read_table
from .reading import Choices


def parse(text: str, choices: Choices, cls: type[QueryTable]) -> QueryTable:
    if not isinstance(text, str):
        raise TypeError(f"parse reads text, not a {type(text).__name__}: for a file, use QueryTable.load(path)")
    return table_in(text, choices, cls)


def load(path: FilePath, choices: Choices, cls: type[QueryTable]) -> QueryTable:
    try:
        data = read_bytes(path, "TABLE_TEXT_BYTES")
    except ValueError as error:
        raise TableError(f"{Path(path).name}: {error}") from None
    return table_in(data, choices, cls)


def table_in(source: str | bytes, choices: Choices, cls: type[QueryTable] = QueryTable) -> QueryTable:
    """From a text, or from the content of a file."""
    try:
        found = read_table(source, choices)
    except TableError:
        _refuse_what_is_no_table(source)
        raise
    if found.chances:
        raise TableError(
            "each row has a chance, so the client draws one of several tables: "
            "put this text in a scheme file, as table = '''…'''"
        )
    table = cls(found.table.rows(), found.table.widths)
    table.reading = found.table.reading
    return table


def _refuse_what_is_no_table(source: str | bytes) -> None:
    """People also give a scheme file, or a file's name, in place of a table's text."""
    text = source if isinstance(source, str) else source.decode(errors="replace")
    if re.search(r"""^[ \t]*table[ \t]*=[ \t]*["']""", text, re.MULTILINE):
        remedy = "read it with rp.load_scheme(path) or rp.parse_scheme(text)"
        raise TableError(f"this is a scheme file, not a table: {remedy}") from None
    if isinstance(source, str) and re.fullmatch(r"[^\n|&]{1,260}\.(?:txt|md|csv|tsv|tex|xlsx|toml)", source.lower()):
        reader = "rp.load_scheme" if source.lower().endswith(".toml") else "rp.QueryTable.load"
        raise TableError(f"{source!r} is a file's name, not a table: read it with {reader}(path)") from None


def no_stripe_warning(table: QueryTable) -> str | None:
    """What to tell an author whose table asks for no stripe."""
    if any(symbol.is_stripe for symbol in table.symbols):
        return None
    if not table.symbols:
        return "The table has no stripe, nor any other query: nothing is sent."
    *others, last = sorted({symbol.letter for symbol in table.symbols})
    pads = f"{', '.join(others)} and {last} were read as pads" if others else f"{last} was read as a pad"
    warning = f"The table has no stripe, so it asks for no file: {pads}. Stripes are written e1, e2, …"
    files = "".join([*others, last])
    if not others and all(symbol.second for symbol in table.symbols):  # W_{1,3} is stripe 3 of file 1
        files = "abcdfghijklmnopqrstuvwxyz"[: max(symbol.number or 1 for symbol in table.symbols)]
    if len(files) > 1 and "u" not in files:
        warning += f' If these are stripes of files, put the table in a scheme file with files = "{files}".'
    return warning


def saved(text: str, path: FilePath | None) -> str:
    if path is not None:
        write_text(path, text)
    return text
