"""The rows that hold a reading, in order of time, and an account of every other row."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from core.basics.text import InputError, Message
from core.model.intervals import last_digit
from fieldapp.importer.columns.headers import read_heading, read_unit
from fieldapp.importer.columns.layout import Column, Layout
from fieldapp.importer.columns.times import Times
from fieldapp.importer.columns.values import Values
from fieldapp.importer.request import unclear_word
from fieldapp.importer.sheets.cells import UNCALCULATED, Cell, is_figure, shown

UNREADABLE_SHARE = 0.25  # beyond it the column was misunderstood, and the rest cannot be trusted
IDLE_ROWS = 3
LONG_WAIT = 10  # times the longest interval before it


@dataclass
class Observed:
    at: int  # its index among the table's rows
    row: int
    seconds: float
    value: float
    after_gap: bool = False  # the water since the point before is unknown
    from_s: float | None = None  # when its own run began, if the table says


class Unused:
    """The rows that gave no reading. Neighbours with one reason are told together."""

    def __init__(self, table: Layout) -> None:
        self._rows = [*table.above, *table.rows]
        self._offset = len(table.above)
        self._reasons = dict.fromkeys(range(self._offset), "above")

    def add(self, at: int, reason: str) -> None:
        self._reasons[self._offset + at] = reason

    def messages(self) -> list[Message]:
        runs: list[list[int]] = []
        for at in sorted(self._reasons):
            if runs and runs[-1][-1] == at - 1 and self._reasons[at - 1] == self._reasons[at]:
                runs[-1].append(at)
            else:
                runs.append([at])
        return [
            Message(
                "import.row-unused" if len(run) == 1 else "import.rows-unused",
                first=self._rows[run[0]][0],
                last=self._rows[run[-1]][0],
                why=Message(f"import.why-{self._reasons[run[0]]}"),
                text=shown(" | ".join(shown(cell) for cell in self._rows[run[0]][1] if cell != "")),
            )
            for run in runs
        ]


def _is_other_header(cell: Cell, column: Column) -> bool:
    if not isinstance(cell, str) or not cell or is_figure(cell):
        return False
    unit = read_unit(cell) or read_heading(cell).unit
    return unit is not None and unit != column.heading.unit


def _check_skipped(table: Layout, columns: tuple[Column, Column], skipped: list[int], points: list[Observed]) -> None:
    garbled = []
    for at in skipped:
        cells = [column.cells[at] for column in columns]
        if UNCALCULATED in cells and "" not in cells:
            raise InputError("import.uncalculated", row=table.rows[at][0])
        is_header = all(cell != "" and not is_figure(cell) for cell in cells)
        if is_header and points and points[0].at < at < points[-1].at and any(map(_is_other_header, cells, columns)):
            raise InputError("import.second-table", row=table.rows[at][0])
        if all(map(is_figure, cells)):
            garbled.append(at)
    if len(garbled) > max(2, UNREADABLE_SHARE * (len(points) + len(garbled))):
        text = " | ".join(shown(column.cells[garbled[0]]) for column in columns)
        raise InputError("import.unreadable-rows", n=len(garbled), row=table.rows[garbled[0]][0], text=text)
    if len(points) < 2:
        raise InputError("import.too-few", time=columns[0].name, value=columns[1].name)


def _drop_footer(points: list[Observed], columns: tuple[Column, Column], unused: Unused) -> None:
    """A last row of figures under labels of its own, such as a mean and a total, is no reading."""
    if len(points) > 2:
        for at in range(points[-2].at + 1, points[-1].at):
            labels = [(column.cells[at], column.header) for column in columns]
            if all(cell != "" and not is_figure(cell) and not header.startswith(str(cell)) for cell, header in labels):
                unused.add(points.pop().at, "below")
                return


def read_points(table: Layout, times: Times, values: Values, unused: Unused) -> list[Observed]:
    points: list[Observed] = []
    skipped, gap = [], False
    for at, (seconds, value) in enumerate(zip(times.seconds, values.numbers, strict=True)):
        starts = not points or (seconds is not None and seconds < points[-1].seconds)
        if values.steps and starts and value is None and values.column.cells[at] in ("", "-"):
            value = 0.0  # the first reading has no interval before it
        if at in table.misaligned:
            reason = "misaligned"
        elif seconds is None or (seconds < 0 and not times.clock) or (times.starts and times.starts[at] is None):
            reason = "no-time" if is_figure(values.column.cells[at]) or is_figure(times.column.cells[at]) else "text"
        elif value is None:
            reason = "no-value"
        else:
            points.append(
                Observed(at, table.rows[at][0], seconds, value, gap, times.starts[at] if times.starts else None)
            )
            gap = False
            continue
        unused.add(at, reason)
        skipped.append(at)
        gap = gap or (reason != "text" and (values.steps or (times.steps and seconds is None)))
    _drop_footer(points, (times.column, values.column), unused)
    _check_skipped(table, (times.column, values.column), skipped, points)
    return points


def in_order(points: list[Observed], notes: list[Message]) -> list[Observed]:
    moves = [after.seconds - before.seconds for before, after in pairwise(points)]
    if not any(move > 0 for move in moves) and any(moves):
        notes.append(Message("import.newest-first"))
        return points[::-1]
    return points


def drop_late_end(run: list[Observed], values: Values, unused: Unused) -> None:
    """Nothing follows the last time to contradict it, but after a long wait the gauge would have moved a long way."""
    if len(run) < 5 or values.is_rate or values.steps:
        return
    *waits, wait = (after.seconds - before.seconds for before, after in pairwise(run))
    usual, move = (abs(after.value - before.value) for before, after in pairwise(run[-3:]))
    if wait > LONG_WAIT * max(waits) and move < 2 * usual:
        unused.add(run.pop().at, "late")


def drop_idle_start(run: list[Observed], values: Values, unused: Unused) -> bool:
    """A logger runs before the water is let in, and perhaps while the tank is filled. Returns whether it did."""
    figures = [point.value for point in run]
    if len(run) < 4 * IDLE_ROWS or values.is_rate or values.steps:
        return False
    lag = len(run) // 10 or 1
    sign = 1 if median(b - a for a, b in zip(figures, figures[lag:], strict=False)) > 0 else -1
    bends = (abs(a - 2 * b + c) for a, b, c in zip(figures, figures[1:], figures[2:], strict=False))
    slack = max(1.01 * min(map(last_digit, figures[:200])), 3 * median(bends))
    under_way, fullest, start = max(4 * slack, (max(figures) - min(figures)) / 20), figures[0], 0
    for at, figure in enumerate(figures):
        fullest = figure if (gone := (figure - fullest) * sign) < 0 else fullest
        start = at if gone <= slack else start
        if gone > under_way:
            waited, took = run[start].seconds - run[0].seconds, run[at].seconds - run[start].seconds
            if start < IDLE_ROWS or waited < 4 * took * slack / gone:
                return False
            for point in run[:start]:
                unused.add(point.at, "before")
            del run[:start]
            return True
    return False


def split_at_restarts(points: list[Observed], clock: bool, unused: Unused) -> list[list[Observed]]:
    """Runs in which time goes forward. A single time that is out of order is a slip, and is left out."""
    runs = [[points[0]]]
    for index, point in enumerate(points[1:], 1):
        run = runs[-1]
        following = points[index + 1].seconds if index + 1 < len(points) else None
        if point.seconds >= run[-1].seconds:
            run.append(point)
        elif len(run) > 1 and point.seconds > run[-2].seconds:
            unused.add(run[-1].at, "out-of-order")
            run[-1], point.after_gap = point, True
        elif following is None or following >= run[-1].seconds:
            unused.add(point.at, "out-of-order")
            if following is not None:
                points[index + 1].after_gap = True
        elif not clock and len(run) > 1 and point.seconds <= max(run[1].seconds, following - point.seconds):
            runs.append([point])
        else:
            raise InputError("import.time-backwards", row=point.row)
    if len(points) - sum(map(len, runs)) > max(2, UNREADABLE_SHARE * len(points)) or any(
        run[0].seconds == run[-1].seconds for run in runs
    ):
        raise unclear_word(Message("import.time-stands"), "time_counts", ["intervals"])
    return runs
