"""What the readings up to one moment show, and the limits that they must meet to be called steady."""

import math
from dataclasses import dataclass

from core.flow import READABLE_STEPS, is_readable
from core.steady.curve import Curve
from core.steady.faults import Kind, Screened, screen
from core.steady.fit import fit_line

FITTED_SHARE = 0.8  # of the elapsed time; the first wetting follows another law
AVERAGED_SHARE = 0.4
FITTED_POINTS = 6
LEAST_TIME_S = 180.0
LEAST_STEPS = 5  # divisions passed in the averaging window
MARGIN = 0.20  # how far Q_s may stand above the limit, with its doubt
DOUBT = 1.5  # standard errors
RISE_MARGIN = 0.10
RELEASE = 0.25  # a call is withdrawn only beyond this, so that noise cannot make it flicker


@dataclass(frozen=True)
class Measured:
    """The flow over a window, or its upper bound, or neither if the gauge went the wrong way."""

    window: Curve
    flow: float | None = None
    error: float | None = None
    upper_bound: float | None = None

    @property
    def steps(self) -> float:
        return self.window.moved / self.window.division


@dataclass(frozen=True)
class Evidence:
    screened: Screened
    measured: Measured
    excess: float | None  # the part of Q_s that the trend says is still to go; negative if the flow is rising
    excess_error: float
    unconfirmed: bool  # the newest reading was left out

    @property
    def end_s(self) -> float:
        return self.screened.curve.end_s

    @property
    def long_enough(self) -> bool:
        return len(self.screened.curve) >= FITTED_POINTS and self.end_s >= LEAST_TIME_S

    @property
    def moved_enough(self) -> bool:
        return self.measured.steps >= LEAST_STEPS

    @property
    def just_jumped(self) -> bool:
        jump = self.screened.latest(Kind.JUMP)
        return jump is not None and jump.t_s > (1 - AVERAGED_SHARE) * self.end_s

    @property
    def unbroken(self) -> bool:
        return not self.just_jumped and self.screened.latest(Kind.SAG) is None

    @property
    def rising(self) -> bool:
        return self.excess is not None and self.excess + self.excess_error < -RISE_MARGIN

    @property
    def fall_bound(self) -> float:
        """The most that the flow is likely still to fall, as a share of Q_s."""
        return math.inf if self.excess is None else max(self.excess, 0.0) + DOUBT * self.excess_error

    @property
    def earns_steady(self) -> bool:
        ready = self.long_enough and self.moved_enough and not self.unconfirmed
        return ready and self.keeps_steady and not self.rising and self.fall_bound <= MARGIN

    @property
    def keeps_steady(self) -> bool:
        return self.excess is not None and self.unbroken and abs(self.excess) - self.excess_error <= RELEASE


def measure(window: Curve) -> Measured:
    line = fit_line(window)
    if is_readable(window.moved, window.division) and line.flow > 0:
        return Measured(window, line.flow, line.error)
    if window.instantaneous and window.moved >= 0.999 * window.division and line.flow > 0:
        return Measured(window, line.flow, line.error)  # a meter that has left zero shows a flow
    if is_readable(abs(window.moved), window.division):
        return Measured(window)
    hidden = 1 if window.instantaneous else READABLE_STEPS - 1
    return Measured(window, upper_bound=(max(window.moved, 0.0) + hidden * window.division) / window.span_s)


def gather(curve: Curve) -> Evidence:
    """The evidence at the end of a curve of two points or more."""
    fitted = curve.since((1 - FITTED_SHARE) * curve.end_s, FITTED_POINTS)
    if len(fitted) == len(curve) > 3 and fitted.start_s < (1 - FITTED_SHARE) * curve.end_s / 4:
        fitted = fitted.part(1)  # the first interval also fills the ring or the hole
    screened = screen(fitted.sampled())
    clean, trend = screened.curve, screened.trend
    measured = measure(clean.since((1 - AVERAGED_SHARE) * clean.end_s, least=3 if len(clean) > 3 else 2))
    if measured.upper_bound is not None:
        measured = measure(clean if screened.faults or len(curve) > FITTED_POINTS else curve)
    excess, error = None, 0.0
    if trend and measured.flow:
        share = measured.window.root_rate / measured.flow
        excess, error = trend.sorption * share, trend.sorption_error * share
    return Evidence(screened, measured, excess, error, clean.end_s < curve.end_s)
