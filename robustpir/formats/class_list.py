"""Reading a class list: plain names, or the export of a course system, of which only names and IDs are kept."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..checks.words import counted
from ..notation.reader import workbook
from ..notation.reader.grid import Grid, Row
from ..notation.reading import AmbiguousTableError, Aside
from ..textfile import decoded, read_bytes

# Column titles, without spaces or punctuation, the most trusted first.
FULL_NAMES = ("fullname", "studentname", "displayname", "sortablename", "name", "names", "student", "students")
FIRST_NAMES = ("firstname", "givenname", "givennames", "forename", "first", "vorname", "prénom")
LAST_NAMES = ("lastname", "surname", "familyname", "last", "nachname", "nom", "nomdefamille", "name")
IDS = (
    *("sisuserid", "studentid", "studentnumber", "studentno", "idnumber", "orgdefinedid", "matrikelnummer", "sid"),
    *("id", "userid", "identifier", "username", "sisloginid", "login", "emailaddress", "email"),
)
HEADER_WITHIN = 10  # rows, which leaves room for titles
_NO_STUDENT = re.compile(r"points possible|student, test|test student|.*_previewuser|```", re.IGNORECASE)
_STATISTIC = re.compile(
    r"(?:(?:class|course|overall) )?(?:total|average|mean|median|(?:std?|standard)\.? ?dev(?:\.|iation)?):?",
    re.IGNORECASE,
)
_RULE = re.compile(r"(?=.*[-=])[-=:|+ ]+")  # under a Markdown header, say
_GRADE = re.compile(r"[0-9]{1,3}(?:[.,/][0-9]+)? ?%?|[A-F][+-]?")
_ASK = "give --name-column or --id-column, by title or by number"


class Student(NamedTuple):
    """`name` heads the sheet and decides the set. It has the ID added only where two students share a name."""

    name: str
    id: str | None = None


@dataclass(frozen=True)
class ClassList:
    """The students, and the record of how they were read."""

    students: list[Student]
    source: str
    set_aside: list[Aside]
    guess: str | None = None

    def __str__(self) -> str:
        lines = [f"Read {counted(len(self.students), 'student')}: {self.source}."]
        lines += [f"Set aside: {part}." for part in self.set_aside]
        without_id = [student.name for student in self.students if not student.id]
        if 0 < len(without_id) < len(self.students):
            lines.append(f"Note: {counted(len(without_id), 'student')} with no ID, such as “{without_id[0]}”.")
        if self.guess:
            accented = [f"“{student.name}”" for student in self.students if not student.name.isascii()]
            lines.append(f"Note: {self.guess}." + (f" It gives {', '.join(accented[:3])}." if accented else ""))
        return "\n".join(lines)


class _Columns(NamedTuple):
    name: list[int]  # joined by spaces
    id: list[int]  # the candidates, the most trusted first


def read_class_list(
    path: str | os.PathLike[str],
    *,
    name_columns: Sequence[str] = (),
    id_column: str | None = None,
    whole_lines: bool = False,
    sheet: str | None = None,
    encoding: str | None = None,
) -> ClassList:
    """A column is given by its title or its number. With `whole_lines`, each line is a name, whatever it holds."""
    data, guess = read_bytes(path, "TABLE_TEXT_BYTES"), None
    grid = Grid("text", [])
    if workbook.is_workbook(data):
        try:
            grid = workbook.cut(data, sheet)
        except AmbiguousTableError as error:
            sheets = ", ".join(repr(way.choices["sheet"]) for way in error.ways)
            raise ValueError(f"the workbook has several sheets: give --sheet, with one of {sheets}") from None
        rows = [row for row in grid.rows if row.used]
        lines = {row.line: " ".join(row.cells) for row in rows}
    else:
        text, guess = decoded(data, encoding)
        lines = {number: "" if _RULE.fullmatch(line) else line for number, line in enumerate(text.splitlines(), 1)}
        rows = _rows(list(lines.values()))
    rows = [row._replace(cells=[" ".join(cell.replace("\0", "").split()) for cell in row.cells]) for row in rows]
    header = _header(rows, [*name_columns, id_column or ""])
    is_chosen = bool(name_columns or id_column)
    if whole_lines or not (is_chosen or (header and header.used > 1)):
        workbook.refuse_uncalculated(grid)
        if not whole_lines:
            _refuse_columns([row for row in rows if row is not header], lines)
        return _plain(lines, None if whole_lines else header, guess)
    columns = _columns(rows, header, name_columns, id_column)
    workbook.refuse_uncalculated(grid, [*columns.name, *columns.id[:1]])
    return _exported(rows, header, columns, guess)


def _rows(lines: list[str]) -> list[Row]:
    """Cut at the separator that gives a header, or else at the one that cuts the most lines. Wide gaps are one too."""
    cuts = []
    for mark in "\t;,|":
        reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=mark, skipinitialspace=True)
        try:
            cuts.append([Row(reader.line_num, cells) for cells in reader if "".join(cells).strip()])
        except csv.Error:
            raise ValueError(
                f'line {reader.line_num}: a cell is far too long: look for a " that is not closed'
            ) from None
    cuts.append(
        [Row(number, re.split(r"\s{2,}", line.strip())) for number, line in enumerate(lines, 1) if line.strip()]
    )

    def merit(rows: list[Row]) -> tuple[bool, int, int]:
        header = _header(rows, [])
        return header is not None, header.used if header else 0, sum(len(row.cells) > 1 for row in rows)

    return max(cuts, key=merit)


def _key(title: str) -> str:
    return "".join(filter(str.isalnum, title.casefold()))


def _header(rows: list[Row], chosen: Sequence[str]) -> Row | None:
    """The row that titles the columns. People are called Last or Student too, so one title alone is weak evidence."""
    asked = {_key(title) for title in chosen if title and not title.isdecimal()}
    at_the_top = None
    for index, row in enumerate(rows[:HEADER_WITHIN]):
        titles = set(map(_key, row.cells))
        known = titles.intersection([*FULL_NAMES, *IDS]) - {"sid"}
        has_both_names = titles.intersection(FIRST_NAMES) and titles.intersection(LAST_NAMES)
        if has_both_names or titles & asked or len(known) > 1 or (known and row.used > 2):
            return row
        if known and index == 0 and not any(other.cells[0] == row.cells[0] for other in rows[1:]):
            at_the_top = None if _NO_STUDENT.fullmatch(", ".join(row.cells)) else row
    return at_the_top


def _refuse_columns(rows: list[Row], lines: dict[int, str]) -> None:
    """Without a header, whole lines are names, unless they seem to hold more, which may be grades."""
    if doubtful := _with_more_than_a_name(rows, lines):
        raise ValueError(
            f"line {doubtful[0].line} seems to hold more than a name, and no header says which column holds the names: "
            f"{_ASK}; or --whole-lines if each line is a name"
        )


def _with_more_than_a_name(rows: list[Row], lines: dict[int, str]) -> list[Row]:
    """Lines with three parts, if most have them; or else those whose last part is unlike a given name or a long ID."""
    parts = {row.line: [cell for cell in row.cells if cell] for row in rows}
    wide = [row for row in rows if len(parts[row.line]) > 1]
    widest = [row for row in wide if len(parts[row.line]) > 2]
    if widest and 2 * len(widest) >= len(rows):
        return widest
    graded = [row for row in wide if _is_no_name(parts[row.line][-1], parts[row.line][0])]
    if graded and (2 * len(graded) >= len(wide) or any(parts[row.line][-1][0].isdigit() for row in graded)):
        return graded
    endings = [parts[row.line][-1] for row in wide]
    if len(wide) > 3 and 2 * len(set(endings)) <= len(wide) and not endings[0].endswith("."):  # grades repeat
        return wide
    is_worded = all(" " in parts[row.line][0] and parts[row.line][-1].isalpha() for row in wide)
    if len(wide) == len(rows) > 1 and is_worded and not any(", " in lines[row.line] for row in wide):
        return wide  # a whole name, and then another column
    numbered = [row for row in rows if re.fullmatch(rf"\S+ \S.* (?=[0-9])(?:{_GRADE.pattern})", row.first[:200])]
    counts_up = all(row.first.endswith((f" {i}", f" {i:02}", f" {i:03}")) for i, row in enumerate(numbered, 1))
    return numbered if 2 * len(numbered) > len(rows) and not counts_up else []


def _is_no_name(part: str, name: str) -> bool:
    """A mark, or a word in lower case beside a name that is not. An abbreviation, such as jr., belongs to the name."""
    return bool(_GRADE.fullmatch(part)) or (part.islower() and not name.islower() and not part.endswith("."))


def _plain(lines: dict[int, str], header: Row | None, guess: str | None) -> ClassList:
    students, set_aside = [], []
    for number, line in lines.items():
        name = " ".join(line.split()).strip(" ,;")
        if re.fullmatch(r'"(?:[^"]|"")*"', name):
            name = name[1:-1].replace('""', '"').strip()
        if header and number == header.line:
            set_aside.append(header.aside("a header"))
        elif name:
            students.append(Student(name))
    return ClassList(students, "a name on each line", set_aside, guess)


def _columns(rows: list[Row], header: Row | None, names: Sequence[str], id_column: str | None) -> _Columns:
    titles = [_key(cell) for cell in header.cells] if header else []
    listed = f"; the columns are {', '.join(map(repr, header.cells[:20]))}" if header else ""

    def found(known: Sequence[str]) -> list[int]:
        return [titles.index(title) for title in known if title in titles]

    def chosen(column: str) -> int:
        if column.isdecimal() and 1 <= int(column) <= max((row.used for row in rows), default=0):
            return int(column) - 1
        if titles.count(_key(column)) != 1:
            raise ValueError(f"there is no one column {column!r}: {_ASK}{listed}")
        return titles.index(_key(column))

    first, last, full = found(FIRST_NAMES), found(LAST_NAMES), found(FULL_NAMES)
    below = [row for row in rows if header and row.line > header.line]
    if names:
        name = [chosen(column) for column in names]
    elif first and last:
        name = [first[0], last[0]]
    elif "name" in titles and len(last) > 1 and not all(row.at(last[0]) in row.at(last[-1]) for row in below):
        name = [titles.index("name"), last[0]]  # beside a surname that it does not hold, a name is the given one
    else:
        name = full[:1]
    if not names and (not name or titles.count(titles[name[0]]) > 1) and not id_column:
        raise ValueError(f"it is not clear which column holds the names: {_ASK}{listed}")
    return _Columns(name, [chosen(id_column)] if id_column else found(IDS))


def _exported(rows: list[Row], header: Row | None, columns: _Columns, guess: str | None) -> ClassList:
    header = header or _unknown_header(rows)
    set_aside = [row.aside("a title") for row in rows if header and row.line < header.line]
    if header:
        set_aside.append(Aside(f"line {header.line}", "the header"))
    people: dict[int, tuple[str, Row]] = {}
    body = rows[rows.index(header) + 1 if header else 0 :]
    is_foot = False  # from the first statistic on, a row needs an ID to be a student's
    for row in body:
        if header and row.used > len(header.cells):
            raise ValueError(f'line {row.line} has more cells than the header: put "…" around a name with a comma')
        name = " ".join(row.at(column) for column in columns.name if row.at(column))
        has_id = any(map(row.at, columns.id))
        is_statistic = bool(_STATISTIC.fullmatch(name)) and not has_id
        is_foot = is_foot or (is_statistic and bool(people))
        if is_statistic or _NO_STUDENT.fullmatch(name) or (is_foot and not has_id and _all_have_ids(people, columns)):
            set_aside.append(Aside(f"line {row.line}", "no student", name))
        elif name or has_id:
            people[row.line] = name, row
        else:
            set_aside.append(Aside(f"line {row.line}", "without a name or an ID"))
    id_column = _id_column([row for _, row in people.values()], columns.id)
    if header:
        _refuse_shifted([row for _, row in people.values()], header, columns.name, id_column)
    counts = Counter(name for name, _ in people.values())
    students = []
    for line, (name, row) in people.items():
        number = None if id_column is None else row.at(id_column).removeprefix("#") or None  # Brightspace adds the #
        if not name and not number:
            raise ValueError(f"line {line} has neither a name nor an ID in the chosen columns: fill one in")
        if name and number and counts[name] > 1:
            name = f"{name} ({number})"
        students.append(Student(name or str(number), number))

    def called(column: int) -> str:
        return f"“{header.at(column)}”" if header and header.at(column) else f"column {column + 1}"

    source = [f"names from {' and '.join(map(called, columns.name))}" if columns.name else "no names"]
    source.append("no IDs" if id_column is None else f"IDs from {called(id_column)}")
    unused = [c for c in range(max((row.used for row in rows), default=0)) if c not in (*columns.name, id_column)]
    if unused:
        more = f" and {len(unused) - 12} more" if unused[12:] else ""
        set_aside.append(Aside(f"every other column ({', '.join(map(called, unused[:12]))}{more})", "not used"))
    return ClassList(students, ", and ".join(source), set_aside, guess)


def _all_have_ids(people: dict[int, tuple[str, Row]], columns: _Columns) -> bool:
    return all(any(map(row.at, columns.id)) for _, row in people.values())


def _refuse_shifted(rows: list[Row], header: Row, names: list[int], id_column: int | None) -> None:
    """Any cell may be the one that a short row lacks. So its name needs letters, and its ID must look like others'."""

    def look(row: Row) -> tuple[bool, int]:
        cell = "" if id_column is None else row.at(id_column)
        return any(map(str.isalpha, cell)), sum(map(str.isdigit, cell))

    usual = {look(row) for row in rows if len(row.cells) >= header.used}
    for row in rows:
        has_name = not names or any(character.isalpha() for column in names for character in row.at(column))
        has_odd_id = usual and look(row) not in usual and look(row) != (False, 0)
        if len(row.cells) < header.used and (has_odd_id or not has_name):
            raise ValueError(f"line {row.line} has fewer cells than the header: give it each one, even if empty")


def _unknown_header(rows: list[Row]) -> Row | None:
    """A first row without digits is a header if some column has them, or lower case alone, in all other rows."""
    if len(rows) < 2:
        return None
    for column, title in enumerate(rows[0].cells):
        below = [row.at(column) for row in rows[1:] if row.at(column)]
        is_numeric = below and all(re.fullmatch(r"[0-9][0-9.,/ %]*", cell) for cell in below)
        is_lower = below and all(map(str.islower, below)) and not title.islower()
        if (is_numeric or is_lower) and re.search(r"[^\W\d_]{2}", title):
            return rows[0]
    return None


def _id_column(rows: list[Row], candidates: list[int]) -> int | None:
    """The most trusted column in which everyone has an ID of their own, or else the one that comes nearest."""
    counts = {column: len({row.at(column) for row in rows} - {""}) for column in candidates}
    best = max(candidates, key=counts.__getitem__, default=None)
    return best if best is not None and counts[best] else None
