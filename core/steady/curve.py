"""The cumulative infiltration curve, with refills and other gaps closed up."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.model.intervals import Record

Floats = NDArray[np.float64]

EVEN_POINTS = 40  # of a denser record a sample is taken, so that every verdict costs about the same
ARRIVED, LEFT, SECONDS, ROOT, VOLUME = range(5)


@dataclass(frozen=True)
class Curve:
    """One column for each point. Time, √t and volume are summed over the measured intervals only.

    V = c + Q t + S √t therefore holds straight across a gap. A gap is one point, with two clock times:
    when the curve arrived there and when it left.
    """

    rows: Floats
    step: float  # one division of the gauge: m3, or m3/s if instantaneous
    instantaneous: bool

    def __len__(self) -> int:
        return int(self.rows.shape[1])

    @property
    def times(self) -> Floats:
        return self.rows[ARRIVED, :]

    @property
    def seconds(self) -> Floats:
        return self.rows[SECONDS, :]

    @property
    def roots(self) -> Floats:
        return self.rows[ROOT, :]

    @property
    def volumes(self) -> Floats:
        return self.rows[VOLUME, :]

    @property
    def start_s(self) -> float:
        return self.left_at(0)

    @property
    def end_s(self) -> float:
        return self.rows.item(ARRIVED, -1)

    @property
    def span_s(self) -> float:
        return self._growth(SECONDS)

    @property
    def moved(self) -> float:
        return self._growth(VOLUME)

    @property
    def root_rate(self) -> float:
        """The mean of d√t/dt, which turns S into a flow."""
        return self._growth(ROOT) / self.span_s

    @property
    def division(self) -> float:
        """The volume that one division makes over the whole curve."""
        return self.step * self.span_s if self.instantaneous else self.step

    def _growth(self, row: int) -> float:
        return self.rows.item(row, -1) - self.rows.item(row, 0)

    def left_at(self, point: int) -> float:
        return self.rows.item(LEFT, point)

    def _with(self, rows: Floats) -> "Curve":
        return Curve(rows, self.step, self.instantaneous)

    def part(self, first: int, stop: int | None = None) -> "Curve":
        return self._with(self.rows[:, first:stop])

    def since(self, t_s: float, least: int = 2) -> "Curve":
        """From the point nearest to this time, but with at least so many points if there are."""
        first = min(int(self.times.searchsorted(t_s)), len(self) - 1)
        if first and t_s - self.left_at(first - 1) < self.rows.item(ARRIVED, first) - t_s:
            first -= 1
        return self.part(max(0, min(first, len(self) - least)))

    def between(self, start_s: float, end_s: float) -> "Curve":
        return self._with(self.rows[:, (self.rows[LEFT] >= start_s) & (self.times <= end_s)])

    def sampled(self) -> "Curve":
        """Evenly spread points, and ever closer ones toward the end, so that a fresh change shows at once."""
        last = len(self) - 1
        if last <= EVEN_POINTS:
            return self
        stride = math.ceil(last / EVEN_POINTS)
        newest, back = [], 0
        while back < 3 * stride:
            newest.append(last - back)
            back += back // 2 or 1
        return self._with(self.rows.take([0, *range(last - back, 0, -stride)[::-1], *newest[::-1]], axis=1))

    def followed_by(self, later: "Curve") -> "Curve":
        """Joined to a curve that starts where this one ends."""
        rows = later.rows[:, 1:].copy()
        rows[SECONDS:] += (self.rows[SECONDS:, -1] - later.rows[SECONDS:, 0])[:, None]
        return self._with(np.hstack([self.rows, rows]))

    def without_point(self, point: int) -> "Curve":
        return self._with(np.delete(self.rows, point, axis=1))

    def without_interval(self, point: int) -> "Curve":
        """With the interval that ends at this point made into a gap."""
        rows = self.rows.copy()
        rows[SECONDS:, point:] -= (rows[SECONDS:, point] - rows[SECONDS:, point - 1])[:, None]
        rows[LEFT, point - 1] = rows[LEFT, point]
        return self._with(np.delete(rows, point, axis=1))


def cumulate(record: Record) -> Floats:
    """The rows of the whole curve. Point i is where interval i starts."""
    intervals = record.intervals
    rows = np.zeros((5, len(intervals) + 1))
    if intervals:
        rows[:, 1:] = np.array([(i.end_s, i.end_s, i.seconds, i.root, i.volume) for i in intervals]).T
        rows[LEFT, :-1] = [each.start_s for each in intervals]
        rows[ARRIVED, 0] = rows[LEFT, 0]
        rows[SECONDS:] = rows[SECONDS:].cumsum(axis=1)
    return rows
