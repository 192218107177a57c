"""Checks of the files that a user gives to be stored, and of their names."""

import difflib
import os
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

from markupsafe import escape

from . import numbered


def files_by_name(files: Any) -> dict[str, Any]:
    """The files of a list are called "file 1", "file 2" and so on."""
    if isinstance(files, str | bytes | bytearray | memoryview | set) or not isinstance(files, Iterable):
        raise TypeError(
            f"files must be a list such as [b'one', b'two'], or a dict from names to bytes, not {reprlib.repr(files)}"
        )
    if not isinstance(files, Mapping):
        files = {f"file {number}": content for number, content in enumerate(files, 1)}
    if not files:
        raise ValueError("there are no files to store: give at least one, as in encode([b'one', b'two'])")
    by_name = {_name(name): content for name, content in files.items()}
    if len(by_name) < len(files):
        raise ValueError("two files have one name, once as text and once as bytes: rename one of them")
    return by_name


def file_number(file: int | str | bytes, numbers: Mapping[str, int]) -> int:
    if not isinstance(file, str | bytes):
        return numbered("file", file, len(numbers))
    name = os.fsdecode(file)
    if name not in numbers:
        close = difflib.get_close_matches(name, list(numbers), n=5, cutoff=0)
        remedy = f"give a number from 1 to {len(numbers)}, or a name such as {close}"
        raise ValueError(f"no file is named {name!r}: {remedy}")
    return numbers[name]


def as_bytes(name: str, content: Any) -> bytes:
    if not isinstance(content, bytes | bytearray | memoryview):
        remedy = "write b'…' or text.encode() for text, and path.read_bytes() for a file on disk"
        raise TypeError(f"{name} must be bytes, not the {type(content).__name__} {reprlib.repr(content)}: {remedy}")
    return bytes(content)


def _name(given: object) -> str:
    if not isinstance(given, str | bytes):
        raise TypeError(f"file names must be strings, not {given!r}: use str(name), or give a list of files")
    name = os.fsdecode(given)
    try:
        name.encode()
    except UnicodeEncodeError:
        return UndecodedName("".join(name))  # the characters themselves, where str(name) might be how they are shown
    return name


class UndecodedName(str):
    """A name that is not UTF-8, as os.listdir gives it. It equals that string, but shows a stray byte as \\xe9.

    Python keeps such bytes as lone surrogates, which can be neither printed nor saved as text.
    """

    def __str__(self) -> str:
        return "".join(map(_printable, self))

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __html__(self) -> str:
        return escape(str(self))


def _printable(character: str) -> str:
    if "\udc80" <= character <= "\udcff":
        return f"\\x{ord(character) - 0xDC00:x}"
    return character.encode(errors="backslashreplace").decode()
