"""Where the table lies in a sheet: its header, its row of units and the rows below."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

from core.basics.text import InputError, Message
from fieldapp.importer.columns.headers import Heading, Unit, fold, read_heading, read_unit
from fieldapp.importer.request import UnclearError
from fieldapp.importer.sheets.cells import Cell, Sheet, SheetRow, check_size, is_data, is_figure, shown

NEAR_ROWS = 8
PREAMBLE_ROWS = 100
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+) ?([^\d\s.,:][^\d]{0,12}3?(?:/\w+)?)")


@dataclass(eq=False)
class Column:
    index: int
    header: str
    heading: Heading
    cells: list[Cell]
    numbers: list[float | None] | None = None  # kept once they are parsed
    mark: str | None = None  # its decimal mark, kept for the tests that share it

    @property
    def letter(self) -> str:
        high, low = divmod(self.index, 26)
        return (chr(64 + high) if high else "") + chr(65 + low)

    @property
    def name(self) -> Message:
        return Message("import.column" if self.header else "import.bare-column", letter=self.letter, header=self.header)

    @property
    def labels(self) -> list[str]:
        """Its cells as text. One that is written once holds until the next."""
        latest = ""
        return [latest := shown(cell) or latest for cell in self.cells]

    @cached_property
    def figure_count(self) -> int:
        return sum(map(is_figure, self.cells))


@dataclass
class Layout:
    sheet: Sheet
    columns: list[Column]
    rows: list[SheetRow]  # below the header; a column has one cell for each
    above: list[SheetRow]
    misaligned: set[int] = field(default_factory=set)  # indexes of rows whose cells cannot be put in columns
    whole: "Layout | None" = None  # the table of which this is one test
    accounted: set[int] = field(default_factory=set)  # indexes of the columns that were used, or shown to agree

    def part(self, indexes: list[int], without: list[Column]) -> "Layout":
        columns = [
            Column(each.index, each.header, each.heading, [each.cells[at] for at in indexes])
            for each in self.columns
            if each not in without
        ]
        misaligned = {new for new, at in enumerate(indexes) if at in self.misaligned}
        return Layout(self.sheet, columns, [self.rows[at] for at in indexes], self.above, misaligned, self)

    def account(self, *columns: Column | None) -> None:
        self.accounted |= {column.index for column in columns if column}

    @property
    def filled(self) -> list[Column]:
        return [column for column in self.columns if column.figure_count]

    @property
    def is_recognised(self) -> bool:
        headings = [column.heading for column in self.filled]
        return any(each.is_time for each in headings) and any(each.is_gauge for each in headings)

    def choices(self, columns: list[Column]) -> list[tuple[str, str]]:
        headers = {fold(column.header) for column in self.columns}
        return [
            (str(each.index + 1) if fold(each.letter) in headers else each.letter, each.header or each.letter)
            for each in columns
        ]

    def named(self, name: str, option: str) -> Column:
        wanted = fold(name)
        for found in (
            [each for each in self.columns if fold(each.header) == wanted],
            [each for each in self.columns if wanted in (each.letter.lower(), str(each.index + 1))],
            [each for each in self.columns if re.split(r" ?[(\[]", fold(each.header))[0] == wanted],
            [each for each in self.columns if len(wanted) > 1 and wanted in fold(each.header)],
        ):
            if len(found) == 1:
                return found[0]
        raise UnclearError(Message("import.no-such-column", name=shown(name)), option, self.choices(self.filled))


def unit_of(column: Column, told: str | None, option: str, offered: list[str]) -> Unit:
    """The option is offered only where the header states no unit, since it converts nothing."""
    unit = read_unit(told) if told else column.heading.unit
    if unit and unit.dimension in {each.dimension for each in map(read_unit, offered) if each}:
        return unit
    if column.heading.stated and not told:
        raise InputError(
            "import.unusable-unit", column=column.name, unit=column.heading.stated, known=", ".join(offered)
        )
    raise UnclearError(Message("import.no-unit", column=column.name), option, [(name, name) for name in offered])


def _headings(cells: list[Cell]) -> dict[int, Heading]:
    return {i: read_heading(cell) for i, cell in enumerate(cells) if isinstance(cell, str) and not is_figure(cell)}


def _is_unit(cell: Cell) -> bool:
    if not isinstance(cell, str) or not cell:
        return False
    heading = read_heading(f"({cell})")
    return (heading.role in (None, "height") and bool(heading.colon)) or read_unit(cell) is not None


def _is_unit_row(cells: list[Cell]) -> bool:
    # 時間 and h are units, but they are also names, which then have other names beside them.
    units = [cell for cell in cells if _is_unit(cell)]
    names = [i for i, each in _headings(cells).items() if each.is_gauge and each.role and not _is_unit(cells[i])]
    return bool(units) and not names and not is_data(cells)


def _score(rows: list[SheetRow], at: int) -> int:
    """How much of a header this row is: 0 unless it names a time and a gauge that have figures below them."""
    cells = rows[at][1]
    if is_data(cells) or _is_unit_row(cells):
        return 0
    below = [row for _, row in rows[at + 1 : at + 1 + NEAR_ROWS]]
    headings = [
        heading
        for index, heading in _headings(cells).items()
        if sum(index < len(row) and is_figure(row[index]) for row in below) >= 2
    ]
    if not (any(each.is_time for each in headings) and any(each.is_gauge or each.role == "head" for each in headings)):
        return 0
    return sum(2 * bool(each.role) + bool(each.unit) for each in headings)


def _header_row(rows: list[SheetRow]) -> int | None:
    best, best_score, data_since = None, 0, 0
    for at in range(len(rows)):
        if (score := _score(rows, at)) and (score >= best_score or data_since):
            best, best_score, data_since = at, score, 0
        elif best is not None and (data_since := data_since + is_data(rows[at][1])) >= 2:
            break
    return best


def _unknown_header(rows: list[SheetRow]) -> tuple[int | None, int]:
    """Where no words are known: the row of text above the longest run of figures, and where that run starts."""
    starts, start = Counter[int](), 0
    for at, (_, cells) in enumerate(rows):
        if is_data(cells):
            starts[start] += 1
        elif len(cells) - cells.count("") >= 2 and not any(map(is_figure, cells)):
            start = at + 1
    start = starts.most_common(1)[0][0] if starts else 0
    if start >= 2 and _is_unit_row(rows[start - 1][1]):
        upper, units = rows[start - 2][1], rows[start - 1][1]
        if not any(map(is_figure, upper)) and len(upper) - upper.count("") >= len(units) - units.count(""):
            return start - 2, start - 1
    return (start - 1 if start else None), start


def _unit_above(header: str, above: list[SheetRow]) -> str | None:
    """From a logger's preamble, which names a channel and then its unit."""
    text = "\n".join(fold(" ".join(map(shown, cells))) for _, cells in above[-PREAMBLE_ROWS:])
    found = re.search(rf"^{re.escape(fold(header))}\W*(?:units?|単位)\b[ :=]*\n?(.+)", text, re.MULTILINE)
    return found[1].strip() if found else None


def _column(index: int, header: str, cells: list[Cell], above: list[SheetRow]) -> Column:
    """A unit that is written above the table, or in the cells as in "12 mm", moves to the heading."""
    heading = read_heading(header)
    if heading.role and not heading.stated and (stated := _unit_above(header, above)):
        heading = read_heading(f"{header} ({stated})")
    written = {
        at: (match[1], unit)
        for at, cell in enumerate(cells)
        if isinstance(cell, str) and (match := _WITH_UNIT.fullmatch(cell)) and (unit := read_unit(match[2]))
    }
    units = {unit for _, unit in written.values()}
    if heading.unit is None and len(units) == 1 and 2 * len(written) > sum(map(is_figure, cells)):
        heading = replace(heading, unit=read_heading(f"{header} ({units.pop().name})").unit)
    for at, (figure, unit) in written.items():
        if unit == heading.unit:
            cells[at] = figure
    return Column(index, shown(header), heading, cells)


def _misaligned(sheet: Sheet, header: list[Cell], body: list[SheetRow]) -> set[int]:
    if sheet.separator == ",":
        for number, cells in body if header else ():
            if len(cells) > len(header) and str(cells[len(header)]).isdigit() and is_figure(cells[0]):
                raise InputError("import.extra-cells", row=number)
    if sheet.separator != " ":
        return set()
    # Between spaces a blank cell leaves no trace, and its neighbours slide into its place.
    counts = [sum(map(is_figure, cells)) for _, cells in body]
    usual = Counter(count for count in counts if count > 1).most_common(1)[0][0]
    return {at for at, count in enumerate(counts) if 1 < count < usual}


def find_table(sheet: Sheet) -> Layout | None:
    rows = sheet.rows
    at = _header_row(rows)
    at, start = _unknown_header(rows) if at is None else (at, at + 1)
    header = rows[at][1] if at is not None else []
    names = dict(enumerate(cell if isinstance(cell, str) else shown(cell) for cell in header))
    while at is not None and start < min(len(rows), at + 3) and not any(map(is_figure, rows[start][1])):
        if not any(map(_is_unit, rows[start][1])) and not _score(rows, start):
            break
        for index, cell in enumerate(rows[start][1]):
            if cell != "":
                names[index] = f"{names.get(index, '')} ({str(cell).strip('()[]')})".strip()
        start += 1
    body = rows[start:]
    widths = [len(cells) for _, cells in body if is_data(cells)]
    if len(widths) < 2:
        return None
    width, above = max(*widths, len(header)), rows[: at or 0]
    check_size(0, width * len(body))
    columns = [
        _column(index, names.get(index, ""), [cells[index] if index < len(cells) else "" for _, cells in body], above)
        for index in range(width)
    ]
    return Layout(sheet, columns, body, above, _misaligned(sheet, header, body))
