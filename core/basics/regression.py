"""A straight line through points, by least squares."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

_STUDENT_95 = (12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26, 2.23)


@dataclass(frozen=True)
class StraightLine:
    slope: float
    intercept: float
    scatter: float  # the standard deviation about the line; 0 for two points
    count: int
    mean_x: float
    spread_x: float  # √Σ(x − mean)²

    def at(self, x: float) -> float:
        return self.intercept + self.slope * x

    @property
    def slope_error(self) -> float:
        """One standard error."""
        return self.scatter / self.spread_x


def fit_line(xs: Sequence[float], ys: Sequence[float]) -> StraightLine:
    """The x must not all be the same."""
    slope, intercept = statistics.linear_regression(xs, ys)
    squares = sum((y - intercept - slope * x) ** 2 for x, y in zip(xs, ys, strict=True))
    scatter = math.sqrt(squares / (len(xs) - 2)) if len(xs) > 2 else 0.0
    mean_x = statistics.fmean(xs)
    return StraightLine(slope, intercept, scatter, len(xs), mean_x, math.hypot(*(x - mean_x for x in xs)))


def student_95(freedom: int) -> float:
    """How many standard errors make a 95 % interval. A table, since scipy is too slow to import for it."""
    return _STUDENT_95[max(freedom, 1) - 1] if freedom <= len(_STUDENT_95) else 1.96 + 2.6 / freedom
