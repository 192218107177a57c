"""Reading and writing users' text files."""

import codecs
import json
import os
import re
import secrets
import shutil
import stat
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from . import limits
from .checks import within
from .checks.words import named

_MARKS = {  # UTF-32 first: its mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF", b"\x89PNG", b"\x1f\x8b", b"{\\rtf")
_STRAY = re.compile("[\udc80-\udcff]")  # how Python keeps a byte that is not UTF-8
_JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')
_JSON_DEPTH = 100  # far more than any saved format has


class Decoded(NamedTuple):
    """A file's text. `guess` says so if its encoding had to be guessed."""

    text: str
    guess: str | None = None


def read_bytes(path: str | os.PathLike[str], limit: str) -> bytes:
    """A file's content. `limit` names its largest size."""
    with Path(path).open("rb") as file:
        data = file.read(getattr(limits, limit) + 1)
    within(limit, len(data), "the file has {} bytes or more", "check that it is the right file")
    return data


def read_text(path: str | os.PathLike[str], limit: str, error: type[ValueError] = ValueError) -> str:
    """A file's text, in whichever usual encoding it was saved. `limit` names its largest size."""
    try:
        return decode(read_bytes(path, limit))
    except ValueError as cause:
        raise error(f"{Path(path).name}: {cause}") from None


def decode(data: bytes) -> str:
    """The text alone, for a format that is ASCII wherever it matters."""
    return decoded(data).text


def decoded(data: bytes, encoding: str | None = None) -> Decoded:
    """The text in `data`, by the given encoding, or else by its byte-order mark, as UTF-8, or by a guess."""
    if data.startswith(_NOT_TEXT):
        raise ValueError("this is a workbook, a document or an archive, not text: save it as CSV or plain text")
    if encoding is not None:
        try:
            return Decoded(data.decode(encoding).removeprefix("\ufeff"))
        except LookupError:
            raise ValueError(f"there is no text encoding {encoding!r}: give one such as utf-8 or cp1250") from None
        except UnicodeError as error:
            raise ValueError(f"this is not {encoding} text ({error}): give the encoding that it was saved in") from None
    wide = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not wide and data.rstrip(b"\0").count(0) > len(data) / 4:  # UTF-16 without its mark
        wide = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        return Decoded(data.decode(wide or "utf-8-sig"))
    except UnicodeDecodeError:
        if wide:
            raise ValueError(f"this looks like {wide} text, but is damaged: save it again as UTF-8") from None
        return _guessed(data)


def _guessed(data: bytes) -> Decoded:
    """Either UTF-8 with stray bytes in it, or a code page, which no file names."""
    remedy = "if letters look wrong, give the encoding, as in --encoding cp1250"
    text = data.decode("utf-8-sig", errors="surrogateescape")
    accented = {number: line for number, line in enumerate(text.splitlines(), 1) if not line.isascii()}
    damaged = [number for number, line in accented.items() if _STRAY.search(line)]
    stray = len(_STRAY.findall(text))
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - stray
    if sound < stray and len(damaged) == len(accented) and not data.startswith(codecs.BOM_UTF8):
        guess = f"the file is not UTF-8, so its encoding was guessed to be Windows-1252: {remedy}"
        return Decoded(data.decode("cp1252", errors="replace"), guess)
    mended = text.translate({0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)})
    where = named("line", damaged[:5]) + (" and others" if len(damaged) > 5 else "")
    return Decoded(
        mended, f"the file is UTF-8 but for {where}, where Windows-1252 was guessed: check the letters there"
    )


def parse_json(text: str, **options: Any) -> Any:
    """`json.loads`, which must not see deep nesting: in a browser, that overflows the stack and ends the kernel."""
    depth = 0
    for bracket in re.finditer(r"[\[\]{}]", _JSON_STRING.sub("", text)):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > _JSON_DEPTH:
            raise ValueError(f"its brackets are nested more than {_JSON_DEPTH} deep")
    return json.loads(text, **options)


def write_text(path: str | os.PathLike[str], text: str) -> Path:
    """Write UTF-8, so that a failure leaves the old file whole. The target keeps its kind, mode, owner and links."""
    data, target = _STRAY.sub("\ufffd", text).encode(), Path(os.path.realpath(path))
    try:
        old = Path(path).stat()
    except FileNotFoundError:
        if not target.parent.is_dir():
            raise FileNotFoundError(f"cannot write {target.name}: make the folder {target.parent} first") from None
        old = None
    try:
        if old is None:
            _replace(target, data, old)
        elif descriptor := _standard_stream(old):
            sys.stdout.flush()
            with os.fdopen(os.dup(descriptor), "wb") as stream:
                stream.write(data)
        elif not stat.S_ISREG(old.st_mode):  # a pipe or a device
            Path(path).write_bytes(data)
        elif old.st_nlink != 1 or not os.access(target, os.W_OK):  # a read-only file is then refused by the system
            _overwrite(Path(path), data)
        else:
            try:
                _replace(target, data, old)
            except PermissionError:  # the folder, or the file, is another user's
                _overwrite(target, data)
    except OSError as error:
        raise OSError(error.errno, f"cannot write {path}: {error.strerror or error}") from None
    return target


def _standard_stream(file: os.stat_result) -> int | None:
    """1 or 2 if this is where standard output or error goes, as /dev/stdout is."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if file.st_ino and os.path.samestat(file, os.fstat(descriptor)):
                return descriptor
    return None


def _replace(target: Path, data: bytes, old: os.stat_result | None) -> None:
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        draft.touch(0o600 if old else 0o666, exist_ok=False)
        with draft.open("wb") as file:
            if old:
                new = draft.stat()
                if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
                    os.chown(draft, old.st_uid, old.st_gid)
                shutil.copystat(target, draft)
                os.utime(draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _overwrite(target: Path, data: bytes) -> None:
    """Write in place. The room is claimed first, so that a full disk leaves the old content."""
    size = target.stat().st_size
    with target.open("r+b") as file:
        try:
            with target.open("ab") as end:
                end.write(data[size:])
        except OSError:
            file.truncate(size)
            raise
        file.write(data)
        file.truncate()
