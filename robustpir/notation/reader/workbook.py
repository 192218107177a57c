"""Reading one sheet of an .xlsx workbook as a grid."""

import io
import re
import warnings
import zipfile
from collections.abc import Container
from typing import Any

from ... import limits
from ...core import TableError
from ..reading import AmbiguousTableError, Aside, Way
from .grid import Grid, Row, refuse_past

_CELL = re.compile(rb"<(?:\w+:)?c[ >]")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")


def is_workbook(data: bytes) -> bool:
    """Whether this is a zip archive that names a workbook among its parts."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook" in data


def cut(data: bytes, sheet: str | None = None) -> Grid:
    """The sheet of that name, or else the only one that is not empty."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and the like, which play no part
            grids = _sheets(data)
    except (TableError, ImportError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have many of their own
        raise TableError(f"the workbook is damaged ({error}): save it again, or save it as CSV") from None
    if sheet is None and len(grids) > 1:
        raise AmbiguousTableError(Way(f"it is on the sheet {name!r}", {"sheet": name}) for name in grids)
    if not grids:
        raise TableError("the workbook is empty: check that it is the right file")
    if sheet is not None and sheet not in grids:
        raise TableError(f"no sheet {sheet!r} has anything on it: choose from {', '.join(map(repr, grids))}")
    grid = grids.pop(next(iter(grids)) if sheet is None else sheet)
    grid.set_aside += [Aside(f"the sheet {name!r}", "not the chosen one") for name in grids]
    return grid


def refuse_uncalculated(grid: Grid, columns: Container[int] | None = None) -> None:
    """A formula that was never calculated has no value, and would pass for an empty cell in the `columns` in use."""
    for place, column in grid.uncalculated.items():
        if columns is None or column in columns:
            raise TableError(f"{place} is a formula with no value: open the workbook and save it")


def _sheets(data: bytes) -> dict[str, Grid]:
    import openpyxl  # here, because it is slow to import and seldom needed

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        refuse_past("WORKBOOK_BYTES", sum(part.file_size for part in archive.infolist()), "it unpacks to {} bytes")
        parts = {part.filename: _unpacked(archive, part) for part in archive.infolist()}
    refuse_past("TABLE_CELLS", sum(len(_CELL.findall(xml)) for xml in parts.values()), "the workbook has {} cells")
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
        for data_only in (True, False)
    )
    grids, size = {}, 0
    for sheet in values.worksheets:
        xml = parts[sheet._worksheet_path]  # type: ignore[attr-defined]  # openpyxl tells no more when it streams
        rows = _rows(sheet)
        size += len(rows) * max((len(row.cells) + 1 for row in rows), default=0)
        refuse_past("TABLE_CELLS", size, "the workbook spans {} cells or more")
        uncalculated = _uncalculated(sheet, formulas[sheet.title]) if _FORMULA.search(xml) else {}
        width = max((row.used for row in rows), default=0)
        if width or uncalculated:
            rows = [Row(row.line, [row.at(column) for column in range(width)]) for row in rows]
            _merge(rows, _MERGED.findall(xml))
            grids[sheet.title] = Grid(f"the sheet {sheet.title!r}", rows, uncalculated=uncalculated)
    return grids


def _unpacked(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    with archive.open(part) as file:
        return file.read(part.file_size + 1)  # never more than it claims to hold


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # programs state them wrongly
    rows, size = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        size += len(values) + 1
        if size > limits.TABLE_CELLS:
            refuse_past("TABLE_CELLS", size, "a sheet spans {} cells or more")
        rows.append(Row(line, [_text(value) for value in values]))
    return rows


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value).strip()


def _uncalculated(values: Any, formulas: Any) -> dict[str, int]:
    formulas.reset_dimensions()
    return {
        formula.coordinate: formula.column - 1
        for shown, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True)
        for value, formula in zip(shown, written, strict=True)
        if formula.data_type == "f" and value.value is None and value.data_type == "n"
    }


def _merge(rows: list[Row], ranges: list[bytes]) -> None:
    """Repeat the text of each merged cell in the cells that it covers."""
    from openpyxl.worksheet.cell_range import CellRange

    size = 0
    for area in (CellRange(text.decode()) for text in ranges):
        lines = range(area.min_row - 1, min(area.max_row, len(rows)))
        columns = range(area.min_col - 1, min(area.max_col, len(rows[0].cells)))
        size += len(lines) * len(columns)
        refuse_past("TABLE_CELLS", size, "merged cells cover {} cells or more")
        for index in lines if columns else ():
            row = rows[index]
            row.cells[columns.start : columns.stop] = [rows[lines[0]].cells[columns[0]]] * len(columns)
            from_above = row.from_above.union(columns if index > lines[0] else ())
            rows[index] = row._replace(from_left=row.from_left.union(columns[1:]), from_above=from_above)
