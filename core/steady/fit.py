"""Least squares on the curve: a straight line for the measured flow, and V = c + Q t + S √t for the trend."""

import math
from dataclasses import dataclass

import numpy as np

from core.steady.curve import Curve, Floats

EYE_STEPS = 0.5  # the standard error of one reading, in divisions: rounding and the eye together
TIMING_S = 1.0  # and of the moment at which it was taken
TREND_POINTS = 5  # three unknowns, and two points to spare


@dataclass(frozen=True)
class Line:
    flow: float
    error: float  # half the width of the 95 % interval


@dataclass(frozen=True)
class Trend:
    limit: float  # Q, the flow after a long time
    sorption: float  # S
    sorption_error: float  # one standard error
    noise: float  # the least standard error of a reading, in m3
    basis: Floats  # orthonormal rows that span the model
    residuals: Floats
    squares: float  # the sum of the squared residuals

    def flow_at(self, t_s: float) -> float:
        return self.limit + self.sorption / (2 * math.sqrt(max(t_s, 1.0)))


def reading_noise(curve: Curve, flow: float) -> float:
    """The error of one point, in m3. However neat the figures look, it is taken to be no less."""
    if curve.instantaneous:
        return math.hypot(EYE_STEPS * curve.step, 0.01 * flow) * curve.span_s / (len(curve) - 1)
    return math.hypot(EYE_STEPS * curve.step, TIMING_S * flow)


def _variance(noise: float, squares: float, spare: int, count: int) -> float:
    """The variance to give each point. Scatter beyond the gauge's own may be the soil's, and does not average out.

    A random walk spoils a slope as much as independent errors of 1.5 × count times its variance would.
    """
    beyond = max(0.0, squares / spare - noise**2) if spare > 0 else 0.0
    return noise**2 + beyond * 1.5 * count


def fit_line(curve: Curve) -> Line:
    count = len(curve)
    seconds = curve.seconds - curve.seconds.sum() / count
    volumes = curve.volumes - curve.volumes.sum() / count
    spread = float(seconds.dot(seconds))
    flow = float(seconds.dot(volumes)) / spread
    residuals = volumes - flow * seconds
    variance = _variance(reading_noise(curve, flow), float(residuals.dot(residuals)), count - 2, count)
    error = 2 * math.sqrt(variance / spread)
    # A meter that rests on one mark is rounded the same way every time.
    return Line(flow, math.hypot(error, curve.step / 2) if curve.instantaneous else error)


def fit_trend(curve: Curve) -> Trend | None:
    """None if the points are too few, or too close in time to tell √t from t."""
    count = len(curve)
    if count < TREND_POINTS:
        return None
    basis = np.empty((3, count))
    basis[0] = 1 / math.sqrt(count)
    seconds, roots, volumes = curve.rows[2:] - curve.rows[2:].sum(axis=1, keepdims=True) / count
    length = math.sqrt(seconds.dot(seconds))
    basis[1] = seconds / length
    shared = float(roots.dot(basis[1]))
    bend = roots - shared * basis[1]
    leverage = math.sqrt(bend.dot(bend))
    if leverage <= 1e-7 * shared or not leverage:
        return None
    basis[2] = bend / leverage
    weights = basis.dot(volumes)
    residuals = volumes - weights.dot(basis)
    squares = float(residuals.dot(residuals))
    _, along, across = weights.tolist()
    sorption = across / leverage
    noise = reading_noise(curve, along / length)
    # A bend takes up most of a random walk, so what is left over understates it no more than for a slope.
    error = math.sqrt(_variance(noise, squares, count - 3, count // 3)) / leverage
    return Trend((along - sorption * shared) / length, sorption, error, noise, basis, residuals, squares)
