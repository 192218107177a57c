"""The table or scheme file that a command is given, and the options that say how to read it."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path
from typing import cast

from .. import limits
from ..core import QueryTable
from ..formats.scheme_file import is_scheme_file, load_scheme, parse_scheme
from ..notation.files import table_in
from ..notation.reading import Choices
from ..schemes.written import TableScheme
from ..textfile import decode
from . import codes


def add_options(parser: ArgumentParser) -> None:
    reading = parser.add_argument_group("reading the table, where it does not speak for itself")
    reading.add_argument("--nodes", choices=("rows", "columns"), help="which of the two are the nodes")
    reading.add_argument("--header", choices=("yes", "no"), help="whether a first row such as v1 | v2 is a header")
    reading.add_argument("--labels", choices=("yes", "no"), help="whether a first column such as w1, w2 is labels")
    reading.add_argument("--dashes", choices=("rule", "unsent"), help="what a row such as --- | --- is")
    reading.add_argument("--fonts", choices=("same", "distinct"), help="whether a bold u and a plain u are one pad")
    reading.add_argument("--omit", metavar="HEADINGS", help="what to leave out, such as Stores,Answer; or none")
    reading.add_argument("--separator", metavar="MARK", help="one of | , ; & tab spaces every-space")
    reading.add_argument("--sheet", metavar="NAME", help="of a workbook with several")
    reading.add_argument("--encoding", help="such as cp1250, in place of a guess")


def choices_of(options: Namespace) -> Choices:
    choices = {name: getattr(options, name) for name in Choices.__annotations__}
    answers = {name: choices[name] == "yes" for name in ("header", "labels") if choices[name]}
    return cast(Choices, choices | answers)


def given(options: Namespace) -> QueryTable | TableScheme:
    """The table in the file that was named or, if that is a scheme file, its scheme."""
    if options.table.lower().endswith((".py", ".ipynb")):
        raise ValueError(
            f"{Path(options.table).name} is code, which a command never runs: "
            "judge a planner in Python, with rp.audit(scheme) or rp.sweep(scheme)"
        )
    if options.table == "-":
        data = sys.stdin.buffer.read(limits.TABLE_TEXT_BYTES + 1)
        if not _is_scheme_file(data):
            return table_in(data, choices_of(options))
        scheme = parse_scheme(decode(data))
    elif (options.table.lower().endswith(".toml") and not codes.is_given(options)) or (
        Path(options.table).is_file() and _is_scheme_file(_start_of(options.table))
    ):
        scheme = load_scheme(options.table)
    else:
        return QueryTable.load(options.table, **choices_of(options))
    for flag in (*codes.WAYS, "n", "field", "alpha", *choices_of(options)):
        if getattr(options, flag) is not None:
            raise ValueError(
                f"a scheme file gives its own code, stripes and reading: leave --{flag.replace('_', '-')} out"
            )
    return scheme


def _start_of(path: str) -> bytes:
    with Path(path).open("rb") as file:
        return file.read(limits.TABLE_TEXT_BYTES)


def _is_scheme_file(data: bytes) -> bool:
    with suppress(ValueError):  # it is not text
        return is_scheme_file(decode(data))
    return False
