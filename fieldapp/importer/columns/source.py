"""A file to the one table in it that holds the readings."""

from pathlib import Path

from core.basics.files import read_bytes
from core.basics.text import InputError, Message
from fieldapp.importer.columns.headers import HEAD_ROLES, fold
from fieldapp.importer.columns.layout import Layout, find_table
from fieldapp.importer.request import UnclearError
from fieldapp.importer.sheets.ags import read_ags
from fieldapp.importer.sheets.cells import Cell, Sheet, is_figure, shown
from fieldapp.importer.sheets.delimited import read_text
from fieldapp.importer.sheets.logger_xml import read_xml
from fieldapp.importer.sheets.workbook import OLD_EXCEL, ZIP, read_workbook


def read_sheets(path: Path, encoding: str | None) -> list[Sheet]:
    data = read_bytes(path)
    if data.startswith((ZIP, OLD_EXCEL)):
        return read_workbook(data)
    start = data[:200].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith(b'"GROUP","'):
        return [read_ags(data)]
    return [read_xml(data) if start.startswith((b"<?xml", b"<Body")) else read_text(data, encoding)]


def _named(sheets: list[Sheet], name: str) -> Sheet:
    for sheet in sheets:
        if fold(sheet.name) == fold(name):
            return sheet
    for number, sheet in enumerate(sheets, 1):
        if str(number) == fold(name):
            return sheet
    choices = [(sheet.name, sheet.name) for sheet in sheets]
    raise UnclearError(Message("import.no-such-sheet", name=shown(name)), "sheet", choices)


def _figures(columns: list[list[Cell]]) -> set[tuple[Cell, ...]]:
    return {row for row in zip(*columns, strict=True) if all(map(is_figure, row))}


def _repeats(part: Layout, whole: Layout) -> bool:
    """Whether every reading of one table is in the other too, as on a sheet made for a chart."""
    own = [each for each in part.filled if each.heading.is_time or each.heading.is_gauge]
    own += [each for each in part.filled if each.heading.role in HEAD_ROLES]
    others = {column.heading: column.cells for column in reversed(whole.filled)}
    if any(column.heading not in others for column in own):
        return False
    return _figures([column.cells for column in own]) <= _figures([others[column.heading] for column in own])


def choose_table(sheets: list[Sheet], sheet_name: str | None, notes: list[Message]) -> Layout:
    if sheet_name and sheets and sheets[0].name:
        sheets = [_named(sheets, sheet_name)]
    tables = [table for sheet in sheets if (table := find_table(sheet))]
    if not tables:
        raise InputError("import.no-table")
    likely = [table for table in tables if table.is_recognised] or tables
    likely = [table for table in likely if not table.sheet.hidden] or likely
    fullest = max(likely, key=lambda table: sum(column.figure_count for column in table.columns if column.header))
    if not all(each is fullest or (each.is_recognised and _repeats(each, fullest)) for each in likely):
        raise UnclearError(Message("import.which-sheet"), "sheet", [(each.sheet.name,) * 2 for each in likely])
    notes.append(fullest.sheet.source)
    for table in tables:
        if table is not fullest:
            key = "import.sheet-repeats" if any(table is each for each in likely) else "import.sheet-unused"
            notes.append(Message(key, name=table.sheet.name))
    return fullest
