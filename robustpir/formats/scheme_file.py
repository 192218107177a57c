"""A whole scheme as a TOML file: its code, its tables and the client's secret. docs/scheme-files.md has the format."""

import difflib
import json
import os
import re
import reprlib
import tomllib
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

from ..checks import SettingError, coalitions_of, setting, whole, within
from ..codes.constructors import call_that_builds, evident_name
from ..codes.names import read_name
from ..core import Code, QueryTable, TableError
from ..field import Field, field_of
from ..notation.reader.tables import Found, read_table
from ..notation.reading import Choices
from ..schemes.draws import Draw
from ..schemes.written import TableScheme
from ..textfile import read_text, write_text
from .saved_schemes import check_that_it_loads, is_its_tables
from .toml_lines import Key, Lines, line_of_a_long_key

VERSION = 2  # it only adds `code`, and a file without that is written as version 1
CODE_KEYS = ("code", "field", "polynomial", "generator")
READING_KEYS = ("nodes", "header", "labels", "dashes", "fonts", "omit", "separator")
SCHEME_KEYS = ("name", "files", "hide", "order", "shared", "read", "t", "coalitions", "nu", "liars", "narrow", "let")
KEYS = ("version", *CODE_KEYS, "stripes", "table", "tables", *SCHEME_KEYS, *READING_KEYS)
DRAW_KEYS = ("wanted", "chance", "table")
OTHER_NAMES = {"alpha": "stripes", "q": "field", "m": "files", "probability": "chance"}
_PLAIN_MARKS = str.maketrans("“”„‘’\u00a0", '"""\'\' ', "\u200b")


class SchemeFileError(TableError):
    """A mistake in a scheme file. `line` is where it is, unless something is lacking altogether."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


def load_scheme(path: str | os.PathLike[str]) -> TableScheme:
    """Read a scheme file. Unless it has a `name`, the scheme is named after the file.

    >>> import tempfile
    >>> import robustpir as rp
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = rp.save_scheme(rp.SunJafarPIR(rp.Code.replication(2)), f"{folder}/capacity.toml")
    ...     rp.audit(rp.load_scheme(path)).cpop
    Fraction(3, 2)
    """
    if isinstance(path, str) and "\n" in path:
        raise TypeError("load_scheme takes a file's path: for its text, use rp.parse_scheme(text)")
    text = read_text(path, "TABLE_TEXT_BYTES", SchemeFileError)
    try:
        return parse_scheme(text, name=Path(path).stem)
    except SchemeFileError as error:
        raise SchemeFileError(f"{Path(path).name}: {error}", error.line) from None


def parse_scheme(text: str, name: str | None = None) -> TableScheme:
    """Read the text of a scheme file. `name` serves if it has none.

    >>> parse_scheme('''
    ... field = 2
    ... generator = [[1, 1]]
    ... table = "u \\\\n u+e1"
    ... ''')
    TableScheme on a (2,1) code over GF(2), ν = 0, α = 1
    """
    if not isinstance(text, str):
        raise TypeError(f"parse_scheme reads text, not a {type(text).__name__}: for a file, use rp.load_scheme(path)")
    within("TABLE_TEXT_BYTES", len(text), "the scheme file has {} characters", "check that it is the right file")
    text = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff")).rstrip("\x00\x1a")
    text = re.sub(r"\A\s*```\w*[ \t]*(?=\n)|\n```\s*\Z", lambda fence: "\n" * fence[0].count("\n"), text)
    try:
        written = _toml(text)
    except SchemeFileError:  # word processors, mail and web pages change quotes and spaces
        text = text.translate(_PLAIN_MARKS)
        written = _toml(text)
    lines = Lines(text)
    try:
        scheme = _scheme(written, lines, name)
    except SettingError as error:
        line = lines.of(error.key) or (lines.of(("table",)) if error.key[0] == "tables" else None)
        where = f"line {line}, " if line else ""
        raise SchemeFileError(where + _in_the_files_words(str(error)), line) from None
    scheme.source = text
    return scheme


def is_scheme_file(text: str) -> bool:
    """Whether a text sets a key that every scheme file has, as no table does."""
    return bool(re.search(r"^[ \t]*(?:(?:field|generator|table)[ \t]*=|\[\[tables\]\])", text, re.MULTILINE))


def save_scheme(scheme: TableScheme, path: str | os.PathLike[str]) -> Path:
    """Write a scheme that is given by its tables as a scheme file, atomically.

    >>> import tempfile
    >>> import robustpir as rp
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_scheme(rp.StaircasePIR(rp.Code.replication(3, field=5), nu=1), f"{folder}/steps.toml").name
    'steps.toml'
    """
    text = scheme_text(scheme)
    if not is_its_tables(scheme):
        raise ValueError(f"{scheme.name} has a planner or a quorum, which a file cannot hold: keep it in a notebook")
    within("TABLE_TEXT_BYTES", len(text.encode()), "the scheme file would take {} bytes", "use smaller or fewer tables")
    check_that_it_loads(scheme, lambda: parse_scheme(text))
    return write_text(path, text)


def scheme_text(scheme: TableScheme) -> str:
    """The text of a scheme file that gives this scheme again."""
    if not isinstance(scheme, TableScheme):
        raise TypeError(
            "only a scheme that is given by its tables fits a file: use rp.TableScheme(scheme.table(), scheme.code)"
        )
    field, called, settings = scheme.code.gf, _name_that_rebuilds(scheme.code), scheme.settings
    let = settings.pop("let", {})
    head = {"version": 2 if called else 1, "name": settings.pop("name", None), "code": called, "field": field.order}
    if field.polynomial != field_of(field.order).polynomial:
        head["polynomial"] = field.polynomial
    head |= {"generator": None if called else scheme.code.matrix.tolist(), "stripes": settings.pop("alpha")}
    usual = {"t": scheme.t if scheme.coalitions else 1, "liars": 0, "nu": len(settings.get("read", [0])) - 1}
    head |= {key: value for key, value in settings.items() if value != usual.get(key)}
    sections = ["[let]\n" + _section(let)] if let else []
    if scheme.secret.choice is None:
        head["table"] = scheme.draws[0].table
    else:
        for draw in scheme.draws:
            entry = {"wanted": draw.wanted, "chance": str(draw.chance), "table": draw.table}
            sections.append("[[tables]]\n" + _section(entry))
    return "\n".join([_section(head), *sections])


def _name_that_rebuilds(code: Code) -> str | None:
    """None where the generator says as much. A label is taken on trust, so it may be another code's name."""
    if code.name in (None, evident_name(code)):
        return None
    with suppress(ValueError):  # there is no such code over this field
        if Code.named(str(code.name), code.gf) == code:
            return code.name
    return None


def _section(values: Mapping[str, object]) -> str:
    text = ""
    for key, value in values.items():
        name = key if re.fullmatch(r"[A-Za-z0-9_]+", key) else _value(key)
        if value is not None:
            text += f"{name} = {_value(value)}\n"
    return text


def _value(value: object) -> str:
    if isinstance(value, QueryTable):
        return f'"""\n{value.to_text()}"""'
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")  # so far, JSON is TOML too


def _toml(text: str) -> dict[str, Any]:
    if at := line_of_a_long_key(text):
        raise SchemeFileError(f"line {at}: a key has more than 16 dotted parts: check that it is the right file", at)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise SchemeFileError(
            "brackets are nested too deeply for a scheme file: check that it is the right file"
        ) from None
    except ValueError as error:
        found = re.fullmatch(r"(.*?)(?: \(at (?:line (\d+), column \d+|end of document)\))?", str(error), re.DOTALL)
        assert found  # all of the pattern is optional
        number = int(found[2] or text.rstrip("\n").count("\n") + 1)
        line = text.split("\n")[number - 1].strip()
        fault = (
            f"{reprlib.repr(line)} is not TOML ({found[1][0].lower()}{found[1][1:]}): {_remedy(found[1], line, text)}"
        )
        raise SchemeFileError(f"line {number}: {fault}", number) from None


def _remedy(error: str, line: str, text: str) -> str:
    if not is_scheme_file(text):
        return "a scheme file sets code (or field, generator) and table. For a table alone, give its code separately"
    if "overwrite" in error or "twice" in error:
        return "give each key once"
    if "\\" in line:
        return "put LaTeX between ''' and ''', where a backslash is only a backslash"
    if capital := re.search(r"=\s*(true|false)\b", line, re.IGNORECASE):
        return f"write {capital[1].lower()} in small letters, without quotes"
    if "=" in line:
        return 'put words and fractions in quotes, as in hide = "permute", and a table between """ and """'
    return 'write each setting as key = value, and a table between """ and """'


def _scheme(written: dict[str, Any], lines: Lines, name: str | None) -> TableScheme:
    with setting("version"):
        if whole("it", written.get("version", VERSION), 1) > VERSION:
            raise ValueError(f"this robustpir reads up to {VERSION}, not {written['version']}: upgrade it")
    _refuse_unknown(written, KEYS)
    if isinstance(written.get("let"), dict):
        _refuse_strays(written["let"], ("let",))
    tables = _tables(written, lines)
    heights = [draw.table.n for draw in tables] if isinstance(tables, list) else [tables.n]
    code = _named_code(written, max(heights, default=None)) if "code" in written else _code(written)
    settings: dict[str, Any] = {key: _uncased(written[key]) for key in SCHEME_KEYS if key in written}
    settings["name"] = name if _uncased(written.get("name", "")) == "" else written["name"]
    _check_settings(written, code.n)
    try:
        return TableScheme(tables, code, alpha=written.get("stripes"), **settings)
    except SettingError:
        raise
    except ValueError as error:  # all else has been checked
        raise SettingError("tables" if "tables" in written else "table", str(error)) from None


def _refuse_unknown(written: Mapping[str, object], known: Collection[str]) -> None:
    for key in written:
        if key not in known:
            close = difflib.get_close_matches(OTHER_NAMES.get(key.lower(), key.lower()), known, n=1)
            remedy = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
            raise SettingError(key, f"there is no such key: {remedy}")


def _refuse_strays(section: Mapping[str, object], where: Key) -> None:
    """In TOML, all that follows a heading belongs to it."""
    heading, own = ("[let]", ()) if where == ("let",) else ("[[tables]]", DRAW_KEYS)
    for key in section:
        if key in KEYS and key not in own:
            raise SettingError((*where, key), f"this stands under {heading}, and so belongs to it: move it to the top")


def _required(written: Mapping[str, Any], key: str, example: str) -> Any:
    if key not in written:
        raise SettingError(key, f"this key is lacking: add a line such as {key} = {example}")
    return written[key]


def _code(written: Mapping[str, Any]) -> Code:
    generator = written.get("generator")
    if call_that_builds(generator):
        raise SettingError("generator", f"this is a code's name, not a matrix: write code = {_value(generator)}")
    by_name = 'or name the code, as in code = "lrc(6,2,2)"'
    if generator is None:
        _required(written, "field", f"2, {by_name}")
    field, generator = _field(written), _required(written, "generator", f"[[1, 1]], {by_name}")
    with setting("generator"):
        return Code(generator, field)


def _named_code(written: Mapping[str, Any], nodes: int | None) -> Code:
    if "generator" in written:
        raise SettingError("code", "a file has a code's name, or its generator: drop one of the two")
    if not isinstance(written["code"], str):
        raise SettingError("code", 'must be a name, such as "lrc(6,2,2)": for a matrix, the key is generator')
    field = _field(written) if written.keys() & {"field", "polynomial"} else None
    with setting("code"):
        return Code.named(str(read_name(written["code"], nodes)), field)


def _field(written: Mapping[str, Any]) -> Field:
    order = _required(written, "field", "2")
    if isinstance(order, str) and (digits := re.fullmatch(r"(?:GF)?\(?([0-9]{1,12})\)?", order.strip().upper())):
        order = int(digits[1])
    with setting("field"):
        field = field_of(whole("its order", order, 2))
    if "polynomial" not in written:
        return field
    with setting("polynomial"):
        return field_of(order, whole("it", written["polynomial"]))


def _tables(written: Mapping[str, Any], lines: Lines) -> QueryTable | list[Draw]:
    choices = cast(Choices, {key: written[key] for key in READING_KEYS if key in written})
    if "tables" not in written:
        text = _required(written, "table", '"""…""", with a line for each node')
        with setting("table"):
            found = _found(text, choices, lines.of_text(("table",)))
            rows = zip(found.table.layers, found.chances, strict=False)
            return [Draw(QueryTable(found.table.rows(row)), chance) for row, chance in rows] or found.table
    if "table" in written:
        raise SettingError("table", "a file has one table, or [[tables]] to draw among: drop one of the two")
    if not isinstance(written["tables"], list) or not all(isinstance(entry, dict) for entry in written["tables"]):
        raise SettingError("tables", "begin each with a line [[tables]], and then give its chance and its table")
    with setting("tables"):
        within("DRAWN_TABLES", len(written["tables"]), "there are {} tables", "in Python, use rp.KeyedScheme")
    draws, cells = [], 0
    for number, entry in enumerate(written["tables"], 1):
        _refuse_strays(entry, ("tables", number))
        with setting(("tables", number)):
            _refuse_unknown(entry, DRAW_KEYS)
            text, chance = _required(entry, "table", '"""…"""'), _required(entry, "chance", '"1/2"')
            with setting("table"):
                found = _found(text, choices, lines.of_text(("tables", number, "table")))
                if found.chances:
                    raise TableError("this table has one chance, so its rows can have none: give each its own table")
            draws.append(Draw(found.table, chance, _uncased(entry.get("wanted"))))
            cells += found.table.n * found.table.d
            within("TABLE_CELLS", cells, "the tables so far have {} cells", "use fewer tables")
    return draws


def _found(text: object, choices: Choices, first_line: int) -> Found:
    if not isinstance(text, str):
        raise TableError(f'must be text between """ and """, with a line for each node, not {reprlib.repr(text)}')
    if re.search(r"[\x08\x0c]|\t(?:ext|heta|imes|oprule)", text):
        raise TableError("TOML took a backslash for an escape: put LaTeX between ''' and ''' instead")
    return read_table(text, choices, first_line)


def _check_settings(written: Mapping[str, Any], n: int) -> None:
    """`TableScheme` checks these too, but does not say under which key."""
    for key, least in {"stripes": 1, "t": 0, "nu": 0, "liars": 0}.items():
        with setting(key):
            count = whole("it", written.get(key, least), least)
            if key == "stripes":
                within("TABLE_CELLS", count, "{} stripes need as many cells", "use fewer")
            elif count > n:
                raise ValueError(f"it counts nodes, so it is at most n = {n}, not {count}")
    with setting("coalitions"):
        if coalitions_of(written.get("coalitions"), n) and "t" in written:
            raise ValueError("these stand in place of t: drop one of the two")


def _uncased(value: Any) -> Any:
    """A table's A1 is its a1, so the same goes for the letters and words in a setting."""
    return value.strip().lower() if isinstance(value, str) else value


def _in_the_files_words(message: str) -> str:
    """The table's reader offers its choices as keywords and as flags. Here they are keys."""
    message = re.sub(r" \(--[a-z]+ [^)]*\)", "", message)
    message = message.replace("True or False", "true or false, without quotes")
    return re.sub(r"\b(header|labels)=(True|False)", lambda choice: f"{choice[1]} = {choice[2].lower()}", message)
