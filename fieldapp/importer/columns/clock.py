"""Clock times, with or without dates, to seconds that run on through midnight."""

from datetime import date

from core.basics.text import InputError, Message
from fieldapp.importer.columns.layout import Column, Layout
from fieldapp.importer.columns.stamps import Day, Stamp, calendar_day, read_day
from fieldapp.importer.request import WORDS, Options, unclear_word

HOUR, HALF_DAY, DAY = 3600, 43200, 86400
LONGEST_TEST_DAYS = 14  # a swapped day and month puts at least 28 days between two readings


def _days(table: Layout, stamps: list[Stamp | None]) -> list[Day | None]:
    days = [stamp.day if stamp else None for stamp in stamps]
    dated = [each for each in table.filled if each.heading.role == "date"]
    if any(days) or len(dated) != 1:
        return days
    table.account(dated[0])
    return [read_day(cell[:60]) if isinstance(cell, str) else None for cell in dated[0].cells]


def _calendar(column: Column, days: list[Day | None], options: Options) -> tuple[dict[Day, date], bool]:
    """Each written date as a real one, and whether that is the only way to read them."""
    written = list(dict.fromkeys(day for day in days if day))
    readings = {}
    for order in [options.date_order] if options.date_order else WORDS["date_order"]:
        dates = [found for day in written if (found := calendar_day(day, order))]
        if len(dates) == len(written):
            readings[order] = dates
    if not readings:
        raise InputError("import.bad-dates", column=column.name)
    brief = {
        order: dates
        for order, dates in readings.items()
        if not dates or (max(dates) - min(dates)).days <= LONGEST_TEST_DAYS
    }
    likely = list((brief or readings).values())
    if len({tuple(each - dates[0] for each in dates) for dates in likely}) > 1:
        raise unclear_word(Message("import.which-date-order", column=column.name), "date_order", readings)
    has_year = all(day[0] and day[2] for day in written)
    return dict(zip(written, likely[0], strict=True)), has_year and all(dates == likely[0] for dates in likely)


def clock_seconds(
    table: Layout, column: Column, stamps: list[Stamp | None], options: Options
) -> tuple[list[float | None], str | None, list[Message]]:
    """Each row's seconds since the first midnight, the first date and time if that is certain, and what was assumed."""
    days = _days(table, stamps)
    calendar, certain = _calendar(column, days, options)
    found: list[float | None] = [None] * len(stamps)
    began, notes = None, []
    today = first_day = next(iter(calendar.values()), date.min)
    twelve_hours = all(1 <= stamp.first <= 12 for stamp in stamps if stamp)
    midnight, latest = 0, None
    for at, (stamp, day) in enumerate(zip(stamps, days, strict=True)):
        if day and calendar[day] != today:
            today = calendar[day]
            midnight = (today - first_day).days * DAY
        if stamp is None:
            continue
        seconds = midnight + stamp.seconds("h")
        if latest is None and calendar and certain:
            began = f"{today} {stamp.first:02}:{stamp.second:02}"
        if latest is not None and seconds < latest - HALF_DAY:
            midnight += DAY
            notes.append(Message("import.midnight", row=table.rows[at][0]))
        elif latest is not None and twelve_hours and seconds < latest - HALF_DAY + 2 * HOUR:
            midnight += HALF_DAY
            notes.append(Message("import.noon", row=table.rows[at][0]))
        elif latest is not None and not calendar and seconds > latest + DAY - 2 * HOUR:  # the newest row is first
            midnight -= DAY
        found[at] = latest = midnight + stamp.seconds("h")
    return found, began, notes
