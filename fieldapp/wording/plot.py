"""A chart in characters, with round values on its axes. It needs only three rows beside the points."""

import math
from collections.abc import Sequence
from itertools import pairwise

from rich.cells import cell_len, set_cell_size

from core.basics.chart import Chart, Trace
from core.basics.ticks import even_ticks, log_ticks
from core.basics.units import plain, scientific

HALF_BLOCKS = " ▀▄█"  # solid, since braille dots are lost in the sun; a point fills half a cell
BAND, DASH = "░", "╌"
Canvas = list[list[str]]  # rows from the bottom up


class _Axis:
    """Over so many cells. On a plain axis every tick falls in the middle of a cell."""

    def __init__(self, values: Sequence[float], cells: int, most_steps: int, *, log: bool, from_zero: bool) -> None:
        self._log, self.cells = log, cells
        low, high = min(values), max(values)
        if log:
            self.ticks = log_ticks(low, high, most_steps)
            self._per_cell = math.log10(self.ticks[-1] / self.ticks[0]) / (cells - 1)
        else:
            choices = (
                even_ticks(min(low, 0.0) if from_zero else low, high, steps)
                for steps in range(2, max(most_steps, 2) + 1)
            )
            # The finest scale that holds them, then ticks to the end of the axis.
            self._per_cell, apart, first = min(
                ((each[1] - each[0]) / (gap := (cells - 1) // (len(each) - 1)), gap, each[0]) for each in choices
            )
            self.ticks = [first + cell * self._per_cell for cell in range(0, cells, apart)]

    def place(self, value: float) -> float:
        return (math.log10(value / self.ticks[0]) if self._log else value - self.ticks[0]) / self._per_cell

    def cell(self, value: float) -> int:
        return min(max(round(self.place(value)), 0), self.cells - 1)

    def labels(self) -> dict[int, str]:
        return {
            self.cell(tick): scientific(tick, 1) if self._log and self.ticks[0] < 1e-3 else plain(round(tick, 14), 6)
            for tick in self.ticks
        }


def _trace(rows: Canvas, chart: Chart, line: Trace, across: _Axis, up: _Axis) -> None:
    """Level pieces, joined by corners where the line changes its row."""
    before = None
    for (x0, y0), (x1, y1) in pairwise(sorted((across.place(x), up.place(y)) for x, y in chart.drawable(line.points))):
        for column in range(round(x0) + (before is not None), round(x1) + 1):
            share = min(max((column - x0) / (x1 - x0), 0.0), 1.0) if x1 != x0 else 0.0
            row = min(max(round(y0 + share * (y1 - y0)), 0), up.cells - 1)
            if before is None or before == row:
                rows[row][column] = DASH if line.dashed else "─"
            else:
                for between in range(min(before, row) + 1, max(before, row)):
                    rows[between][column] = "│"
                rows[before][column], rows[row][column] = "┘┌" if row > before else "┐└"
            before = row


def _paint(chart: Chart, across: _Axis, up: _Axis) -> Canvas:
    rows = [[" "] * across.cells for _ in range(up.cells)]
    for row in range(up.cell(chart.band[0]), up.cell(chart.band[1]) + 1) if chart.band else ():
        rows[row] = [BAND] * across.cells
    for line in sorted(chart.lines, key=lambda each: not each.dashed):
        if not (line.dashed and chart.band):  # the band stands for the forecast
            _trace(rows, chart, line, across, up)
    for x, y in chart.drawable(chart.unused):
        rows[up.cell(y)][across.cell(x)] = "^" if up.place(y) > up.cells - 0.5 else "x"
    for x, y in chart.drawable(chart.points):
        row, column = up.cell(y), across.cell(x)
        rows[row][column] = HALF_BLOCKS[max(HALF_BLOCKS.find(rows[row][column]), 0) | (1 if up.place(y) >= row else 2)]
    return rows


def _heading(chart: Chart, width: int) -> str:
    title = f"{chart.y_label}{' (log)' * chart.log_y}"
    legend = "  ".join(f"{BAND * 2 if chart.band else DASH * 2} {line.label}" for line in chart.lines if line.dashed)
    spare = width - cell_len(title + legend)
    return title + " " * spare + legend if spare > 0 else title


def _foot(chart: Chart, across: _Axis, margin: int) -> tuple[str, str]:
    """The axis, heavy along the window that the result rests on, and under it the values and its name."""
    first, last = map(across.cell, chart.window) if chart.window else (1, 0)
    labels = across.labels()
    rule = ("─┬━┳"[2 * (first <= cell <= last) + (cell in labels)] for cell in range(across.cells))
    name, values = f"{chart.x_label}{' (log)' * chart.log_x}", ""
    room = margin + 1 + across.cells
    for cell, label in labels.items():
        start = min(max(margin + 1 + cell - len(label) // 2, 0), room - len(label))
        if start > len(values) or not values:
            values = values.ljust(start) + label
    # The name takes the place of the last values, unless the axis stops short enough for both.
    while values and len(values) + cell_len(name) + 2 > room:
        values = values.rpartition(" ")[0].rstrip()
    return f"{'':>{margin}}└{''.join(rule)}", values.ljust(room - cell_len(name)) + name


def draw(chart: Chart, width: int, height: int) -> list[str]:
    if not (shown := chart.shown) or height < 6 or width < 24:
        return [str(chart.y_label)]
    rows = height - 3
    zero = chart.from_zero and rows > 12  # a few rows cannot be spent on empty space
    up = _Axis([y for _, y in shown], rows, min(rows - 1, 10), log=chart.log_y, from_zero=zero)
    labels = {row: label.lstrip("-") if chart.downward else label for row, label in up.labels().items()}
    margin = max(map(len, labels.values()))
    cells = width - margin - 1
    across = _Axis([x for x, _ in shown], cells, max(2, cells // 6), log=chart.log_x, from_zero=chart.from_zero)
    body = [
        f"{labels.get(index, ''):>{margin}}{'┤' if index in labels else '│'}{''.join(row)}"
        for index, row in enumerate(_paint(chart, across, up))
    ]
    lines = [_heading(chart, width), *reversed(body), *_foot(chart, across, margin)]
    return [set_cell_size(line, width).rstrip() for line in lines]
