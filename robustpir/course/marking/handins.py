"""Finding hand-ins in a folder or a zip, whatever they are called. Nothing is unpacked to disk, and nothing is run."""

import io
import json
import re
import reprlib
import zipfile
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, NamedTuple

from ... import limits
from ...checks import within
from ...textfile import decode, parse_json
from .sets import HAND_IN_FORMAT, VERSION

_ZIP, _ZIP_ENTRY = b"PK\x03\x04", b"PK\x01\x02"
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|(\._[^/]*|\.DS_Store|Thumbs\.db|desktop\.ini)$)")
_RECEIPT = re.compile(r"Name: .*\s+Assignment: ")  # Blackboard adds one to each attempt
_DAMAGE = (OSError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)
_ASK = "ask for the .json file that the sheet's “Save hand-in” makes"
_LEAST_COST = 2**14  # of a file in a zip, so that a million empty ones count too
NEVER = datetime.min.replace(tzinfo=UTC)


class HandIn(NamedTuple):
    file: str
    student: str
    answers: dict[str, str]
    sheet: str | None = None
    saved: datetime = NEVER


class Rejected(NamedTuple):
    file: str
    why: str


def find_hand_ins(source: Path, skip: Collection[Path] = ()) -> Iterator[HandIn | Rejected]:
    """Each file in `source`, as a hand-in or with the reason why it is none. `skip` lists our own files and folders."""
    if source.is_file():
        yield from _on_disk(source, source.name)
    elif source.is_dir():
        yield from _in_folder(source, source, {path.resolve() for path in skip})
    else:
        raise ValueError(f"there is no folder or zip {source}: give the one that holds the hand-ins")


def _in_folder(folder: Path, top: Path, skip: set[Path]) -> Iterator[HandIn | Rejected]:
    for path in sorted(folder.iterdir()):
        name = printable(path.relative_to(top).as_posix())
        try:
            if path.is_symlink() or not (path.is_dir() or path.is_file()):
                yield Rejected(name, "it is a link or a device, and those are not followed")
            elif path.resolve() in skip or _CLUTTER.search(name):
                continue
            elif path.is_dir():
                yield from _in_folder(path, top, skip)
            else:
                yield from _on_disk(path, name)
        except OSError as error:
            yield Rejected(name, f"it cannot be opened ({error.strerror})")


def _on_disk(path: Path, name: str) -> Iterator[HandIn | Rejected]:
    with path.open("rb") as file:
        data = file.read(limits.HAND_IN_BYTES + 1)
        if data.startswith(_ZIP):
            yield from _in_zip(file, name, _Allowance(limits.HAND_IN_ZIP_BYTES))
        else:
            yield from _in_file(data, name)


@dataclass
class _Allowance:
    """The bytes that a zip may yet unpack to. One inside it gets an eighth, so that a bomb spoils only itself."""

    left: int
    outer: "_Allowance | None" = None

    def spend(self, size: int) -> None:
        self.left -= size
        if self.outer:
            self.outer.spend(size)


def _in_zip(file: IO[bytes], name: str, allowance: _Allowance) -> Iterator[HandIn | Rejected]:
    try:
        archive = zipfile.ZipFile(file)
    except _DAMAGE:
        yield Rejected(name, "this zip is damaged: download it again, or ask for it again")
        return
    if {"[Content_Types].xml", "mimetype"}.intersection(archive.namelist()):
        yield Rejected(name, f"it is an office document: {_ASK}")
        return
    for member in archive.infolist():
        inner = printable(f"{name}/{member.filename}").replace("\\", "/")
        if allowance.left <= 0:
            yield Rejected(name, f"it unpacks to too much (limits.HAND_IN_ZIP_BYTES): reading stopped at {inner}")
            return
        allowance.spend(_LEAST_COST)
        if inner.endswith("/") or _CLUTTER.search(inner):
            continue
        try:
            data = _unpacked(archive, member, allowance)
        except _DAMAGE as error:
            yield Rejected(inner, f"it cannot be unpacked ({printable(str(error))})")
            continue
        if data.startswith(_ZIP):
            yield from _in_inner_zip(data, inner, _Allowance(allowance.left // 8, allowance))
        else:
            yield from _in_file(data, inner)


def _in_inner_zip(data: bytes, name: str, allowance: _Allowance) -> list[HandIn | Rejected]:
    """One that is too large, or full of other things, is named once, and not by each of its files."""
    too_much = Rejected(name, "it unpacks to too much for a zip inside a zip (limits.HAND_IN_ZIP_BYTES)")
    if data.count(_ZIP_ENTRY) * _LEAST_COST > allowance.left:  # even the list of its files would take long to read
        return [too_much]
    found = list(_in_zip(io.BytesIO(data), name, allowance))
    hand_ins = [file for file in found if isinstance(file, HandIn)]
    if allowance.left <= 0:
        return [*hand_ins, too_much]
    if not hand_ins and len(found) > 10:
        return [Rejected(name, f"it holds many files, or too much to unpack, and no hand-in was found: {_ASK}")]
    return found


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo, allowance: _Allowance) -> bytes:
    """All of a zip; of any other file, no more than a hand-in could be."""
    if member.flag_bits & 1:
        raise ValueError("it has a password")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others unpack without a bound
        raise ValueError("its compression is not the usual one: unpack it yourself")
    with archive.open(member) as file:
        data = file.read(limits.HAND_IN_BYTES + 1)
        if data.startswith(_ZIP):
            if member.file_size > allowance.left // 8:
                allowance.spend(len(data))
                raise ValueError("it is too large for a zip inside a zip: see limits.HAND_IN_ZIP_BYTES")
            data += file.read(member.file_size)
    allowance.spend(len(data))
    return data


def _in_file(data: bytes, name: str) -> Iterator[HandIn | Rejected]:
    try:
        text = _text(data)
        if not _RECEIPT.match(text):
            yield _hand_in(text, name)
    except ValueError as error:
        yield Rejected(name, printable(str(error)))


def _text(data: bytes) -> str:
    for start, kind in ((b"%PDF", "a PDF"), (b"\x89PNG", "a picture"), (b"\xff\xd8\xff", "a picture")):
        if data.startswith(start):
            raise ValueError(f"it is {kind}: mark it by hand, or {_ASK}")
    within("HAND_IN_BYTES", len(data), "it has {} bytes or more", _ASK)
    try:
        return decode(data).strip(" \t\r\n\ufeff\0\x1a")
    except ValueError:
        raise ValueError(f"it is not plain text: {_ASK}") from None


def _hand_in(text: str, name: str) -> HandIn:
    if text.startswith("<") and "data-blank=" in text:
        raise ValueError(f"it is the sheet itself, which holds no answers: {_ASK}")
    if not text.startswith("{"):
        raise ValueError(f"it is {'not a hand-in, which begins with a brace' if text else 'empty'}: {_ASK}")
    try:
        found = parse_json(text, parse_int=str, parse_float=str)
    except json.JSONDecodeError as error:
        raise ValueError(f"it is damaged at line {error.lineno} ({error.msg}): {_ASK}") from None
    except ValueError:  # nested too deeply
        raise ValueError(f"it is not a hand-in: {_ASK}") from None
    student, answers = found.get("student"), found.get("answers")
    version = str(found.get("version", VERSION)).removesuffix(".0")
    if found.get("format") == HAND_IN_FORMAT and version != str(VERSION):
        raise ValueError(f"its version is {reprlib.repr(version)}, not {VERSION}: update robustpir")
    if not isinstance(student, str) or not isinstance(answers, dict):
        raise ValueError(f"it is not a hand-in, which has a student's name and an object of answers: {_ASK}")
    typed = {box: _typed(answer) for box, answer in answers.items()}
    sheet = str(found["sheet"]) if found.get("sheet") else None
    return HandIn(name, student, typed, sheet, _time(found.get("saved")))


def _typed(answer: object) -> str:
    if answer is None:
        return ""
    return answer.encode(errors="replace").decode() if isinstance(answer, str) else reprlib.repr(answer)


def _time(text: object) -> datetime:
    try:
        time = datetime.fromisoformat(str(text))
    except ValueError:
        return NEVER
    return time if time.tzinfo else time.replace(tzinfo=UTC)


def printable(text: str) -> str:
    """Text from a student, fit for a terminal and for a line of a report."""
    return "".join(character if character.isprintable() else "?" for character in text[:500])
