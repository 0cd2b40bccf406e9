"""A time column to seconds."""

from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from core.basics.text import Message
from fieldapp.importer.columns.clock import DAY, HOUR, clock_seconds
from fieldapp.importer.columns.headers import read_unit
from fieldapp.importer.columns.layout import Column, Layout
from fieldapp.importer.columns.numbers import holds_steps, numbers
from fieldapp.importer.columns.stamps import Stamp, read_day, read_duration, read_stamp
from fieldapp.importer.request import Options, UnclearError, unclear_word
from fieldapp.importer.sheets.cells import shown

LATE_INTERVALS = 12


@dataclass
class Times:
    column: Column
    seconds: list[float | None]
    form: Message | str
    clock: bool = False  # its zero means nothing
    steps: bool = False  # it was added up from the length of each interval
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
    if len(gaps) < 3 or times.clock or column.heading.mark == "total":
        return column.heading.mark == "steps"
    if holds_steps(table, column, options):
        if not 0 < min(gaps) == max(gaps):
            return True
    else:
        late, half = known[len(known) // 2 :], len(gaps) // 2
        if max(late) - min(late) > median(late) / 4 or abs(median(gaps[half:])) > abs(median(gaps[:half])) / 3:
            return False
    raise unclear_word(Message("import.which-time-counting", column=column.name), "time_counts")


def _plain_times(table: Layout, column: Column, options: Options) -> Times:
    unit = read_unit(options.time_unit) if options.time_unit else column.heading.unit
    if unit is None or unit.dimension != "time":
        units = [(name, name) for name in ("s", "min", "h", "day")]
        raise UnclearError(Message("import.no-unit", column=column.name), "time_unit", units)
    seconds = [
        read_duration(str(cell)) if number is None else round(number * unit.size, 6)
        for number, cell in zip(numbers(table, column, options), column.cells, strict=True)
    ]
    times = Times(column, seconds, unit.name, clock=column.heading.role == "clock")
    return _added_up(times) if _is_intervals(table, times, options) else times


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


def read_times(table: Layout, column: Column, options: Options) -> Times:
    texts = [cell if isinstance(cell, str) else "" for cell in column.cells]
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
    times = Times(column, seconds, form)
    return _added_up(times) if _is_intervals(table, times, options) else times


def _gaps(times: Times) -> list[float | None]:
    return [None if a is None or b is None or b < a else b - a for a, b in pairwise(times.seconds)]


def _agree(one: Times, other: Times) -> bool:
    pairs = [(a, b) for a, b in zip(_gaps(one), _gaps(other), strict=True) if a is not None and b is not None]
    # A clock is often noted only to the minute.
    coarse = any(each.clock and not any(gap % 60 for gap in _gaps(each) if gap) for each in (one, other))
    close = [(a, b) for a, b in pairs if abs(a - b) <= max(60.0 if coarse else 1.0, 0.02 * a)]
    total, other_total = sum(a for a, _ in close), sum(b for _, b in close)
    return len(close) > 0.8 * len(pairs) and abs(total - other_total) <= max(60.0 * coarse, 0.05 * total)


def choose_times(table: Layout, options: Options) -> Times:
    if options.time_column:
        return read_times(table, table.named(options.time_column, "time_column"), options)
    likely = [each for each in table.filled if each.heading.is_time and len(set(each.cells) - {""}) > 1]
    likely = likely or [each for each in table.filled if each.heading.is_time]
    likely = likely or [each for each in table.filled if any(read_stamp(str(cell)) for cell in each.cells[:3])]
    found, doubts = [], []
    for column in likely:
        try:
            found.append(read_times(table, column, options))
        except UnclearError as doubt:
            doubts.append(doubt)
    if len(doubts) == 1 and not found:
        raise doubts[0]
    # A stopwatch is best: it shows when the water was let in, and where a stage began anew.
    found.sort(key=lambda each: (each.steps, each.clock, each.seconds.count(None)))
    if not found or not all(_agree(found[0], other) for other in found[1:]):
        raise UnclearError(Message("import.which-time"), "time_column", table.choices(likely or table.filled))
    found[0].date = next((each.date for each in found if each.date), None)
    return found[0]
