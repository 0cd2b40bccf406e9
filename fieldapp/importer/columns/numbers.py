"""A column's cells to numbers. What "1,250" means is settled by the cells around it, or else asked."""

import re
from itertools import pairwise
from typing import TypeVar

from core.basics.text import InputError, Message
from core.basics.units import LARGEST, parse_number
from fieldapp.importer.columns.layout import Column, Layout
from fieldapp.importer.request import Options, unclear_word
from fieldapp.importer.sheets.cells import Cell

MARKS = {"point": ".", "comma": ","}
NO_READING = (-999.0, -9999.0, -99999.0, -999.9, -7999.0)  # as loggers write it
NEAR = 10.0  # neighbouring readings are within this factor, which the other meaning, 1000 times off, cannot be
SMALL_UNITS, LARGE_UNITS = ("g", "mL", "cm3", "mm", "Pa", "hPa", "mbar", "mL/min", "mL/h", "mm/h"), ("m", "ft")

Blank = TypeVar("Blank", float, None)

_SIMPLE = re.compile(r"-?[0-9]{1,9}(\.[0-9]{1,2}|\.[0-9]{4,12})?")  # most cells, which need none of the rest
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"[-+]?[\d.,' ]*([.,])\d+(e[-+]?\d+)?", re.IGNORECASE)
_SPACED = re.compile(r"[-+]?\d{1,3}([ ']\d{3})+([.,]\d+)?")


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _number(cell: Cell, mark: str) -> float | None:
    if not isinstance(cell, str):
        return cell if abs(cell) <= LARGEST else None
    if _SIMPLE.fullmatch(cell):
        return float(cell)
    if either := _EITHER.fullmatch(cell):
        cell = cell.replace(either[1], "." if either[1] == mark else "")
    elif _SPACED.fullmatch(cell):
        cell = cell.replace(" ", "").replace("'", "")
    try:
        return parse_number(cell) if cell else None
    except InputError:
        return None


def _plain_marks(cells: list[Cell]) -> set[str]:
    """The decimal marks of the cells that can be read in only one way."""
    return {
        match[1] if cell.count(match[1]) == 1 else _other(match[1])
        for cell in cells
        if isinstance(cell, str)
        and (match := _DECIMAL.fullmatch(cell))
        and not _EITHER.fullmatch(cell)
        and _number(cell, ".") is not None
    }


def _mark_by_neighbours(cells: list[Cell]) -> str | None:
    """As in 950 followed by 1,050."""
    votes = []
    for pair in pairwise(cell for cell in cells if _number(cell, ".")):
        if sum(isinstance(cell, str) and bool(_EITHER.fullmatch(cell)) for cell in pair) == 1:
            for mark in MARKS.values():
                first, second = (abs(_number(cell, mark) or 1.0) for cell in pair)
                if 1 / NEAR < first / second < NEAR:
                    votes.append(mark)
    return votes[0] if len(set(votes)) == 1 else None


def _decimal_mark(table: Layout, column: Column, options: Options) -> str:
    if options.decimal:
        return MARKS[options.decimal]
    if table.whole:
        whole = table.whole.columns[column.index]
        whole.mark = whole.mark or _decimal_mark(table.whole, whole, options)
        return whole.mark
    doubtful = [(at, match) for at, cell in enumerate(column.cells) if (match := _EITHER.fullmatch(str(cell)))]
    doubtful = [(at, match) for at, match in doubtful if isinstance(column.cells[at], str)]
    if not doubtful:
        return "."
    own, written = _plain_marks(column.cells), {match[1] for _, match in doubtful}
    if len(own) == 1 and own == written:
        return own.pop()
    if mark := _mark_by_neighbours(column.cells):
        return mark
    if len(own) == 1:
        return own.pop()
    others = set[str]().union(*(_plain_marks(each.cells) for each in table.filled if each.heading.role != "date"))
    unit = column.heading.unit.name if column.heading.unit else None
    # Thousandths of a gram are less likely than thousands, where the comma is free to be the decimal mark.
    may_be_thousands = unit in SMALL_UNITS and table.sheet.separator != "," and "." not in others
    if written == {"."} and "," not in others and not may_be_thousands:
        return "."
    if not own and written == {","} and (others == written or unit in LARGE_UNITS):
        return ","
    at, match = doubtful[0]
    doubt = Message("import.which-decimal", row=table.rows[at][0], column=column.name, text=match[0])
    raise unclear_word(doubt, "decimal")


def numbers(table: Layout, column: Column, options: Options) -> list[float | None]:
    """One for each row; None where the cell holds no number."""
    if column.numbers is None:
        mark = _decimal_mark(table, column, options)
        parsed = (_number(cell, mark) for cell in column.cells)
        column.numbers = [None if number in NO_READING else number for number in parsed]
    return column.numbers


def is_steps_of(steps: list[float | None], totals: list[float | None]) -> bool:
    """Whether one column holds the differences between the rows of another."""
    pairs = [
        (abs(step), abs(after - before))
        for step, (before, after) in zip(steps[1:], pairwise(totals), strict=True)
        if step and before is not None and after is not None
    ]
    return len(pairs) >= 3 and sum(abs(step - move) <= 0.01 * step for step, move in pairs) >= 0.75 * len(pairs)


def holds_steps(table: Layout, column: Column, options: Options) -> bool:
    """Whether the header, or a running total beside it, shows that each row stands for its own interval."""
    if column.heading.mark:
        return column.heading.mark == "steps"
    own = column.heading
    return any(
        is_steps_of(numbers(table, column, options), numbers(table, other, options))
        for other in table.filled
        if other is not column
        and other.heading.unit == own.unit
        and (other.heading.is_time, other.heading.is_gauge) == (own.is_time, own.is_gauge)
        and (own.is_time or own.is_gauge)
    )


def held_on(figures: list[float | None], before_first: Blank) -> list[float | Blank]:
    """A figure that is written once holds until the next."""
    latest: float | Blank = before_first
    return [latest := latest if each is None else each for each in figures]
