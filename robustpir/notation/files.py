"""Read a table from text or from a file, and save it in another form."""

from pathlib import Path

from ..core import QueryTable, TableError
from ..core.table import FilePath
from ..textfile import read_bytes, write_text
from .input_hints import mixup_in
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


def table_in(
    source: str | bytes, choices: Choices, cls: type[QueryTable] = QueryTable, first_line: int = 1
) -> QueryTable:
    """From a text, or from the content of a file."""
    try:
        found = read_table(source, choices, first_line)
    except TableError:
        if mixup := mixup_in(source):
            raise TableError(mixup) from None
        raise
    table = cls(found.rows, found.layers)
    table.reading = found.reading
    return table


def no_stripe_warning(table: QueryTable) -> str | None:
    """What to tell an author whose table asks for no stripe."""
    if any(symbol.is_stripe for symbol in table.symbols):
        return None
    if not table.symbols:
        return "The table has no stripe, nor any other query: nothing is sent."
    *others, last = sorted({symbol.letter for symbol in table.symbols})
    pads = f"{', '.join(others)} and {last} were read as pads" if others else f"{last} was read as a pad"
    return f"The table has no stripe, so it asks for no file: {pads}. Stripes are written e1, e2, …"


def saved(text: str, path: FilePath | None) -> str:
    if path is not None:
        write_text(path, text)
    return text
