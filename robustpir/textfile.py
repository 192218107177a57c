"""Reading and writing users' text files."""

import codecs
import os
import secrets
from pathlib import Path

from . import limits
from .checks import within

_MARKS = {  # UTF-32 first: its mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF", b"\x89PNG", b"\x1f\x8b", b"{\\rtf")


def read_text(path: str | os.PathLike[str], limit: str, error: type[ValueError] = ValueError) -> str:
    """A file's text, in whichever usual encoding it was saved. `limit` names its largest size."""
    with Path(path).open("rb") as file:
        data = file.read(getattr(limits, limit) + 1)
    try:
        within(limit, len(data), "the file has {} bytes or more", "check that it is the right file")
        return decode(data)
    except ValueError as cause:
        raise error(f"{Path(path).name}: {cause}") from None


def decode(data: bytes) -> str:
    if data.startswith(_NOT_TEXT):
        raise ValueError("this is a workbook, a document or an archive, not text: save it as CSV or plain text")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data.rstrip(b"\0").count(0) > len(data) / 4:  # UTF-16 without its mark
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8-sig":
            raise ValueError(f"this looks like {encoding} text, but is damaged: save it again as UTF-8") from None
        return data.decode("cp1252", errors="replace")


def write_text(path: str | os.PathLike[str], text: str) -> Path:
    """Write UTF-8 through a temporary file, so that a failure leaves the old file whole."""
    target = Path(path).resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {target.name}: make the folder {target.parent} first")
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("x", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    return target
