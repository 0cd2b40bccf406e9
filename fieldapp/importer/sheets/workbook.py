"""An xlsx workbook to sheets."""

import io
import re
import warnings
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any

from core.basics.files import MOST_BYTES
from core.basics.text import InputError, Message
from fieldapp.importer.sheets.cells import UNCALCULATED, Cell, Sheet, SheetRow, add_row, tidy

MOST_CELLS = 3_000_000  # blank ones too: a tiny file can put one cell a billion rows down
_FORMULA_WITHOUT_RESULT = re.compile(rb"(</f>|<f [^<>]*/>)(<v ?/>|<v></v>|</c>)")


def _unpacked(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MOST_BYTES:
            raise InputError("import.unpacks-too-large", megabytes=MOST_BYTES // 1_000_000)
        # Only these two methods are unpacked bit by bit, so that a false size cannot fill the memory.
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
            raise InputError("import.not-a-workbook")
        contents = b"".join(archive.open(part).read(part.file_size + 1) for part in parts)
    if b"<!ENTITY" in contents.replace(b"\x00", b""):  # XML can expand itself too; no spreadsheet writes this
        raise InputError("import.not-a-workbook")
    return contents


def _colon_text(seconds: float, number_format: str) -> str:
    minutes, second = divmod(round(seconds, 3), 60)
    text = f"{minutes // 60:.0f}:{minutes % 60:02.0f}"
    # Excel takes a typed 1:30 as h:mm whatever was meant, so that stays as open as it is in a text file.
    return text if not second and "s" not in number_format.lower() else f"{text}:{second:06.3f}"


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str | bool):
        return tidy(str(value))
    if isinstance(value, int | float):
        return f"{100 * value:.10g}%" if "%" in cell.number_format else float(value)
    if isinstance(value, datetime) and value.year <= 1900:  # a time of 24 hours or more
        value -= datetime(1899, 12, 31)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return _colon_text(value.total_seconds(), cell.number_format)
    return str(value)


def _rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # the size that a sheet claims is often wrong
    return sheet.iter_rows()


def _sheets(data: bytes) -> list[Sheet]:
    has_bare_formulas = _FORMULA_WITHOUT_RESULT.search(_unpacked(data))
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False) if has_bare_formulas else None
    sheets, seen = [], 0
    for sheet in book.worksheets:
        rows: list[SheetRow] = []
        written = _rows(formulas[sheet.title]) if formulas else None
        for number, row in enumerate(_rows(sheet), 1):
            if (seen := seen + len(row) + 1) > MOST_CELLS:
                raise InputError("import.too-many-cells", most=MOST_CELLS)
            cells = list(map(_cell, row))
            for index, cell in enumerate(next(written) if written else ()):
                if cell.data_type == "f" and row[index].value is None and row[index].data_type == "n":
                    cells[index] = UNCALCULATED
            add_row(rows, number, cells)
        source = Message("import.sheet", name=sheet.title)
        sheets.append(Sheet(sheet.title, rows, source, hidden=sheet.sheet_state != "visible"))
    return sheets


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            return _sheets(data)
    except InputError:
        raise
    except Exception:  # a damaged workbook can raise nearly anything
        raise InputError("import.not-a-workbook") from None
