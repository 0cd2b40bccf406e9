"""A chart in characters. It needs only two rows beside the points, so it fits the measuring screen."""

import math
from collections.abc import Sequence
from itertools import pairwise

from rich.cells import cell_len, set_cell_size

from core.basics.chart import Chart
from core.basics.units import plain

HALF_BLOCKS = " ▀▄█"  # solid, since braille dots are lost in the sun; a point fills half a cell


class _Axis:
    def __init__(self, values: Sequence[float], cells: int, *, log: bool, down_to: float = 1.0) -> None:
        """A plain axis reaches at least down to the share `down_to` of its highest value."""
        self.log, self.cells = log, cells
        scaled = [self._scale(value) for value in values]
        scaled.append(max(scaled) * (1.0 if log else down_to))
        self.low, self.high = min(scaled), max(scaled)
        if self.high - self.low <= 1e-9 * abs(self.high):
            margin = 0.1 * abs(self.high) or 1.0
            self.low, self.high = self.low - margin, self.high + margin

    def _scale(self, value: float) -> float:
        return math.log10(value) if self.log else value

    def place(self, value: float) -> float:
        return (self._scale(value) - self.low) / (self.high - self.low) * (self.cells - 1)

    def label(self, share: float) -> str:
        value = self.low + share * (self.high - self.low)
        return plain(10**value if self.log else value, 3)


def _paint(chart: Chart, across: _Axis, up: _Axis) -> list[list[str]]:
    """Rows from the bottom up. The vertical axis counts half cells."""
    rows = [[" "] * across.cells for _ in range(up.cells // 2)]
    for line in chart.lines:
        for (x0, y0), (x1, y1) in pairwise((across.place(x), up.place(y)) for x, y in chart.drawable(line.points)):
            for column in range(round(min(x0, x1)), round(max(x0, x1)) + 1):
                share = min(max((column - x0) / (x1 - x0), 0.0), 1.0) if x1 != x0 else 0.0
                if not (line.dashed and column % 2):
                    rows[round(y0 + share * (y1 - y0)) // 2][column] = "-"
    for x, y in chart.drawable(chart.unused):
        rows[round(up.place(y)) // 2][round(across.place(x))] = "x"
    for x, y in chart.drawable(chart.points):
        (row, upper), column = divmod(round(up.place(y)), 2), round(across.place(x))
        rows[row][column] = HALF_BLOCKS[max(HALF_BLOCKS.find(rows[row][column]), 0) | (1 if upper else 2)]
    return rows


def _heading(chart: Chart, width: int) -> str:
    title = f"{chart.y_label}{' (log)' * chart.log_y}"
    legend = "  ".join(f"- - {line.label}" for line in chart.lines if line.dashed)
    return (
        title + " " * max(2, width - cell_len(title + legend)) + legend if cell_len(title + legend) < width else title
    )


def _foot(chart: Chart, across: _Axis) -> str:
    """The time axis, doubled along the window that the result rests on."""
    cells = ["-"] * across.cells
    if chart.window:
        first, last = (min(max(round(across.place(x)), 0), across.cells - 1) for x in chart.window)
        cells[first : last + 1] = "=" * (last + 1 - first)
    low, high = f"{across.label(0)} {chart.x_label}{' (log)' * chart.log_x} ", f" {across.label(1)}"
    return low + "".join(cells[cell_len(low) : across.cells - len(high)]) + high


def draw(chart: Chart, width: int, height: int) -> list[str]:
    shown = chart.shown
    if not shown or height < 4 or width < 20:
        return [str(chart.y_label)]
    floor = 1.0 if not chart.from_zero else 0.0 if height > 8 else 0.7  # a few rows cannot be spent on empty space
    up = _Axis([y for _, y in shown], 2 * (height - 2), log=chart.log_y, down_to=floor)
    labels = {0: up.label(0), height - 3: up.label(1)}
    if height > 8:
        labels[(height - 3) // 2] = up.label((2 * ((height - 3) // 2) + 0.5) / (up.cells - 1))
    margin = max(map(len, labels.values()))
    across = _Axis([x for x, _ in shown], width - margin - 1, log=chart.log_x, down_to=float(not chart.from_zero))
    body = [f"{labels.get(index, ''):>{margin}}|{''.join(row)}" for index, row in enumerate(_paint(chart, across, up))]
    lines = [_heading(chart, width), *reversed(body), f"{'':>{margin}} {_foot(chart, across)}"]
    return [set_cell_size(line, width).rstrip() for line in lines]
