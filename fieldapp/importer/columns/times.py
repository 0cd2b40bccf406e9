"""A time column to seconds."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median

from core.basics.text import Message
from fieldapp.importer.columns.clock import DAY, HOUR, LONGEST_TEST_DAYS, clock_seconds
from fieldapp.importer.columns.headers import Heading, read_unit
from fieldapp.importer.columns.layout import Column, Layout, unit_of
from fieldapp.importer.columns.numbers import holds_steps, numbers
from fieldapp.importer.columns.stamps import Stamp, read_day, read_duration, read_stamp
from fieldapp.importer.request import Options, UnclearError, unclear_word
from fieldapp.importer.sheets.cells import shown

LATE_INTERVALS = 12
EARLIEST_START_H = 4  # a test that starts at 9:05 is timed by the clock, and not in minutes and seconds
_BARE_CLOCK = re.compile(r"([01]?\d|2[0-3])([.,]?)([0-5]\d)")
SERIALS = (25_569, 73_051)  # Excel counts days from 1899-12-30; these are 1970 and 2100


@dataclass
class Times:
    column: Column
    seconds: list[float | None]
    form: Message | str
    clock: bool = False  # its zero means nothing
    steps: bool = False  # it was added up from the length of each interval
    starts: list[float | None] | None = None  # of each row's own run, which ends at `seconds`
    date: str | None = None  # of the first reading, where that is certain
    notes: list[Message] = field(default_factory=list)


def _added_up(times: Times) -> Times:
    total = 0.0
    for at, seconds in enumerate(times.seconds):
        if seconds is not None:
            times.seconds[at] = total = total + seconds
        elif not total and times.column.cells[at] in ("", "-"):  # the first reading has no interval before it
            times.seconds[at] = 0.0
    times.steps, times.form = True, Message("import.form-steps", unit=times.form)
    return times


def _is_intervals(table: Layout, times: Times, options: Options) -> bool:
    """Whether each row holds the length of its own interval. Such figures level off, which running time never does."""
    column, known = times.column, [each for each in times.seconds if each is not None]
    if options.time_counts:
        return options.time_counts == "intervals"
    gaps = [after - before for before, after in pairwise(known)]
    if len(gaps) < 3 or column.heading.mark == "total":
        return column.heading.mark == "steps" or not any(gaps)
    if holds_steps(table, column, options) or not any(gaps):
        if not 0 < min(gaps) == max(gaps):
            return True
    elif gaps.count(0) < max(2, len(gaps) / 5):  # running time does not repeat itself
        late, half = known[len(known) // 2 :], len(gaps) // 2
        if max(late) - min(late) > median(late) / 4 or abs(median(gaps[half:])) > abs(median(gaps[:half])) / 3:
            return False
    raise unclear_word(Message("import.which-time-counting", column=column.name), "time_counts")


def _serial_times(column: Column, days: list[float | None]) -> Times | None:
    """A spreadsheet's dates, or its times of day, that have lost their format."""
    known = [each for each in days if each is not None]
    if not known or all(each.is_integer() for each in known):
        return None
    is_dated = SERIALS[0] < min(known) and max(known) < min(SERIALS[1], min(known) + LONGEST_TEST_DAYS)
    if not (is_dated or (column.heading.role == "clock" and 0 < min(known) <= max(known) < 1)):
        return None
    began = f"{datetime(1899, 12, 30) + timedelta(seconds=round(known[0] * DAY)):%Y-%m-%d %H:%M}" if is_dated else None
    seconds = [None if each is None else round((each - int(known[0])) * DAY, 2) for each in days]
    return Times(column, seconds, Message("import.form-serial"), clock=True, date=began)


def _plain_times(table: Layout, column: Column, options: Options) -> Times:
    figures = numbers(table, column, options)
    if not (options.time_unit or column.heading.unit) and (serial := _serial_times(column, figures)):
        return serial
    unit = unit_of(column, options.time_unit, "time_unit", ["s", "min", "h", "day"])
    seconds = [
        read_duration(str(cell)) if number is None else round(number * unit.size, 6)
        for number, cell in zip(figures, column.cells, strict=True)
    ]
    return Times(column, seconds, unit.name, clock=column.heading.role == "clock")


def _starts_late(stamps: list[Stamp]) -> bool:
    """A stopwatch starts near zero; a clock starts many intervals away from it."""
    seconds = [stamp.seconds("h") for stamp in stamps]
    gap = next((abs(after - before) for before, after in pairwise(seconds) if after != before), 0.0)
    if stamps[0].third is not None:
        return DAY > seconds[0] >= max(HOUR, 3 * min(gap, DAY - gap))
    # More is asked of 10:00, where a mistake would be sixtyfold. A night shift may write 25:30.
    return seconds[0] > max(HOUR - 1, LATE_INTERVALS * min(gap, DAY - gap)) and max(seconds) <= DAY + 6 * HOUR


def _colon_unit(column: Column, stamps: list[Stamp], options: Options) -> str:
    """Whether 1:30 is m:ss ("min") or h:mm ("h")."""
    short = [stamp for stamp in stamps if stamp.third is None]
    if not short or any(stamp.of_day for stamp in stamps):
        return "h"
    told = read_unit(options.time_unit) if options.time_unit else None
    if told and told.name in ("min", "h"):
        return told.name
    heading = column.heading
    if len(short) < len(stamps):  # 59:30 then 1:00:30, or 10:00 then 10:00:30: the one that runs smoothly
        return min(("h", "min"), key=lambda u: sum(abs(b.seconds(u) - a.seconds(u)) for a, b in pairwise(stamps)))
    if heading.colon:
        return heading.colon
    if any(stamp.fraction for stamp in short):
        return "min"
    unit = heading.unit.name if heading.unit else None
    if unit == "h" or (unit == "min" and not _starts_late(stamps)):
        return unit
    if heading.role != "elapsed" and unit is None and _starts_late(stamps):
        return "h"
    if heading.role == "clock" and stamps[0].seconds("h") > 0 and all(stamp.first < 24 for stamp in stamps):
        return "h"
    example = f"{short[-1].first}:{short[-1].second:02}"
    doubt = Message("import.which-colon", column=column.name, text=example)
    raise UnclearError(doubt, "time_unit", [("min", "m:ss"), ("h", "h:mm")])


def _is_rewritten(column: Column, stamps: list[Stamp], options: Options) -> bool:
    """Whether times such as 25:30:00 are really m:ss, as Excel rewrites them. Only the header can raise that doubt."""
    if column.heading.colon != "min" or any(stamp.third or stamp.fraction for stamp in stamps):
        return False
    if all(stamp.third is None for stamp in stamps) or not any(stamp.first > 3 for stamp in stamps):
        return False
    if options.time_unit not in ("min", "h"):
        doubt = Message("import.which-colon", column=column.name, text=shown(column.cells[-1]))
        raise UnclearError(doubt, "time_unit", [("min", "m:ss"), ("h", "h:mm")])
    return options.time_unit == "min"


def _without_colons(column: Column) -> list[str] | None:
    """Times of day that are written 0905 or 9.05, with their colons put in."""
    heading, found = column.heading, [_BARE_CLOCK.fullmatch(shown(cell)) for cell in column.cells]
    known = [match for match in found if match]
    if len(known) < max(3, column.figure_count) or int(known[0][1]) < EARLIEST_START_H:
        return None
    if known[0][2]:
        is_clock = heading.unit is None and heading.role != "elapsed"
    else:
        is_clock = known[0][0].startswith("0") or (
            heading.unit.name == "h" if heading.unit else heading.role == "clock"
        )
    return [f"{match[1]}:{match[3]}" if match else "" for match in found] if is_clock else None


def _as_written(table: Layout, column: Column, options: Options) -> Times:
    texts = [cell if isinstance(cell, str) else "" for cell in column.cells]
    if not options.time_unit and (clocked := _without_colons(column)):
        texts, column = clocked, replace(column, heading=Heading("clock"))
    stamps = [read_stamp(text) if ":" in text or "時" in text else None for text in texts]
    known = [stamp for stamp in stamps if stamp]
    if 2 * len(known) <= column.figure_count:
        durations = [read_duration(text) for text in texts]
        if 2 * sum(each is not None for each in durations) > column.figure_count and not column.heading.unit:
            return Times(column, [0.0 if text == "0" else read_duration(text) for text in texts], "h min s")
        return _plain_times(table, column, options)
    if _is_rewritten(column, known, options):
        return Times(column, [60.0 * each.first + each.second if each else None for each in stamps], "m:ss")
    colon = _colon_unit(column, known, options)
    if colon == "h" and (column.heading.role == "clock" or known[-1].of_day or _starts_late(known)):
        # A workbook, or the program that saved it, may leave out a time of 00:00.
        for at, text in enumerate(texts if known[-1].day else ()):
            if stamps[at] is None and (day := read_day(text[:60])):
                stamps[at] = Stamp(0, 0, 0, 0.0, True, day=day)
        seconds, date, notes = clock_seconds(table, column, stamps, options)
        return Times(column, seconds, Message("import.form-clock"), clock=True, date=date, notes=notes)
    form = "m:ss" if colon == "min" else "h:mm" if known[-1].third is None else "h:mm:ss"
    seconds = [
        stamp.seconds(colon) if stamp else 0.0 if cell in ("0", 0.0) else None
        for stamp, cell in zip(stamps, column.cells, strict=True)
    ]
    return Times(column, seconds, form)


def finer_parts(table: Layout, column: Column, options: Options) -> list[Column]:
    """The columns that go on from this one, as seconds do from minutes, or milliseconds from a clock."""
    size = column.heading.unit.size if column.heading.unit else 1.0
    part = next((each for each in table.columns if each.index == column.index + 1), None)
    if not (part and (unit := part.heading.unit) and part.heading.is_time and unit.size < size):
        return []
    is_own = part.heading.mark in (None, column.heading.mark) and part.heading.role in (None, column.heading.role)
    if not is_own or (size > 1 and any(each and not each.is_integer() for each in numbers(table, column, options))):
        return []
    fits = all(0 <= (each or 0) * unit.size < size for each in numbers(table, part, options))
    return [part, *finer_parts(table, part, options)] if fits else []


def read_times(table: Layout, column: Column, options: Options) -> Times:
    times = _as_written(table, column, options)
    for part in finer_parts(table, column, options):
        assert part.heading.unit is not None
        whole = 0.0  # a blank stands for the one above
        for at, (seconds, more) in enumerate(zip(times.seconds, numbers(table, part, options), strict=True)):
            whole = whole if seconds is None else seconds
            if more is not None and (seconds is not None or column.cells[at] == ""):
                times.seconds[at] = round(whole + more * part.heading.unit.size, 6)
        times.clock |= times.form == "h" and (times.seconds[0] or 0) >= EARLIEST_START_H * HOUR
        times.notes.append(Message("import.finer", column=part.name))
        table.account(part)
    return _added_up(times) if not times.clock and _is_intervals(table, times, options) else times
