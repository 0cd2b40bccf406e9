"""Which column holds the time, or which two hold the start and the end of each run."""

from dataclasses import replace
from itertools import pairwise, permutations

from core.basics.text import InputError, Message
from fieldapp.importer.columns.layout import Column, Layout
from fieldapp.importer.columns.stamps import read_stamp
from fieldapp.importer.columns.times import EARLIEST_START_H, Times, finer_parts, read_times
from fieldapp.importer.request import Options, UnclearError


def _gaps(times: Times) -> list[float | None]:
    return [None if a is None or b is None or b < a else b - a for a, b in pairwise(times.seconds)]


def _agree(one: Times, other: Times) -> bool:
    pairs = [(a, b) for a, b in zip(_gaps(one), _gaps(other), strict=True) if a is not None and b is not None]
    # A clock is often noted only to the minute.
    coarse = any(each.clock and not any(gap % 60 for gap in _gaps(each) if gap) for each in (one, other))
    close = [(a, b) for a, b in pairs if abs(a - b) <= max(60.0 if coarse else 1.0, 0.02 * a)]
    total, other_total = sum(a for a, _ in close), sum(b for _, b in close)
    return len(close) > 0.8 * len(pairs) and abs(total - other_total) <= max(60.0 * coarse, 0.05 * total)


def _is_stamped(column: Column) -> bool:
    return any(read_stamp(str(cell)) for cell in column.cells[:3])


def _candidates(table: Layout, options: Options) -> list[Column]:
    timed = [each for each in table.filled if each.heading.is_time or (not each.heading.role and _is_stamped(each))]
    parts = [part for each in timed for part in finer_parts(table, each, options)]
    timed = [each for each in timed if each not in parts]
    telling = [
        each
        for each in timed
        if len(set(each.cells) - {""}) > 1 or each.heading.mark == "steps" or finer_parts(table, each, options)
    ]
    dated = [each for each in table.filled if _is_stamped(each) or each.heading.role == "date"]
    return telling or timed or dated


def _runs(table: Layout, first: Column, last: Column, options: Options) -> Times | None:
    """If each row starts after the one before has ended, and then ends."""
    is_named = "start" in first.heading.tags and "end" in last.heading.tags
    are_alike = _is_stamped(first) and _is_stamped(last) and first.heading.role == last.heading.role
    if not (is_named or (are_alike and "end" not in first.heading.tags)):
        return None
    stamp = next(filter(None, (read_stamp(str(cell)) for cell in first.cells[:3])), None)
    if is_named and stamp and stamp.first >= EARLIEST_START_H and not options.time_unit:
        first, last = (replace(each, heading=replace(each.heading, role="clock")) for each in (first, last))
    starts, ends = (read_times(table, each, replace(options, time_counts="running")) for each in (first, last))
    moments = [each for pair in zip(starts.seconds, ends.seconds, strict=True) for each in pair if each is not None]
    if sum(after < before for before, after in pairwise(moments)) > len(moments) / 5 or starts.seconds == ends.seconds:
        return None
    table.account(first)
    ends.starts, ends.date = starts.seconds, starts.date
    ends.notes.append(Message("import.runs", column=first.name))
    return ends


def _check_lengths(table: Layout, runs: Times, likely: list[Column], options: Options) -> None:
    """A column that gives the length of each run must agree with its start and end."""
    for column in (each for each in likely if each.heading.mark == "steps"):
        stated = read_times(table, column, replace(options, time_counts="running")).seconds
        rows = [(a, b, c) for a, b, c in zip(runs.starts or (), runs.seconds, stated, strict=True) if a and b and c]
        if sum(abs(end - start - length) > max(60, length / 10) for start, end, length in rows) > len(rows) / 5:
            raise UnclearError(Message("import.which-time"), "time_column", table.choices(likely))
        table.account(column)
        runs.notes.append(Message("import.agrees", column=column.name, used=runs.column.name))


def choose_times(table: Layout, options: Options) -> Times:
    likely = _candidates(table, options)
    named = table.named(options.time_column, "time_column") if options.time_column else None
    for pair in permutations(likely[:6], 2):
        if (not named or named in pair) and (runs := _runs(table, *pair, options)):
            _check_lengths(table, runs, [] if named else likely, options)
            return runs
    if named:
        return read_times(table, named, options)
    found, doubts = [], []
    for column in likely:
        try:
            found.append(read_times(table, column, options))
        except InputError as doubt:
            doubts.append(doubt)
    if len(doubts) == 1 and not found:
        raise doubts[0]
    # A stopwatch is best: it shows when the water was let in, and where a stage began anew.
    found.sort(key=lambda each: (each.steps, each.clock, each.seconds.count(None)))
    if not found or not all(_agree(found[0], other) for other in found[1:]):
        raise UnclearError(Message("import.which-time"), "time_column", table.choices(likely or table.filled))
    best, *others = found
    best.date = next((each.date for each in found if each.date), None)
    best.notes += [Message("import.agrees", column=each.column.name, used=best.column.name) for each in others]
    table.account(*(each.column for each in others))
    return best
