"""Where the flow is heading, and how long until it can be called steady."""

import math

from core.basics.text import Message
from core.basics.units import clock_text, duration
from core.steady.evidence import DOUBT, LEAST_STEPS, LEAST_TIME_S, Evidence, margin
from core.steady.outcome import Projection

FURTHEST = 0.7  # a projection that takes away more of the flow than this is mostly guesswork
VAGUEST = 0.5  # so is one with a larger standard error
# Gravity's part of the flow is still growing while √t is fitted, so the fitted limit comes out low.
GRAVITY_TO_COME = 1.05
# Curves follow 1/√t only roughly, and more often flatten early than late: the shares of the fall in doubt.
MAY_FALL_MORE, MAY_FALL_LESS = 0.3, 0.5
MODEL_FLOOR = 0.04  # and so much of the flow, for a slow tail that no short record shows
SOONEST = 1.1  # times the elapsed time: about the next review
WORKING_DAY_S = 8 * 3600.0


def misfit(evidence: Evidence) -> Message | None:
    """Why the curve allows no projection."""
    if evidence.jump:
        return Message("steady.withheld-jump", time=clock_text(evidence.jump.t_s))
    if evidence.excess is None:
        return None
    if evidence.rising:
        return Message("steady.withheld-rising")
    if evidence.sagging:
        return Message("steady.withheld-sealing")
    if evidence.excess > FURTHEST and evidence.excess_error <= VAGUEST:
        return Message("steady.withheld-steep")
    return None


def fall_to_come(excess: float) -> float:
    """The share of Q_s that the projection takes away."""
    return max(0.0, 1 - GRAVITY_TO_COME * (1 - excess))


def project(evidence: Evidence) -> Projection | None:
    """For a curve with no misfit. None while the readings are too few or too coarse."""
    flow, error, excess = evidence.measured.flow, evidence.measured.error, evidence.excess
    if flow is None or error is None or excess is None or evidence.excess_error > VAGUEST:
        return None
    fall = max(excess, 0.0)
    limit = flow * (1 - fall_to_come(excess))
    noise = math.hypot(DOUBT * evidence.excess_error * flow, error)
    below = math.hypot(noise, (MAY_FALL_MORE * fall + MODEL_FLOOR) * flow)
    above = math.hypot(noise, MAY_FALL_LESS * fall * flow)
    return Projection(limit, max(limit - below, limit / 10), min(limit + above, flow + error))


def time_to_steady(evidence: Evidence) -> float:
    """For a curve with a projection: seconds until the limits should be met, and at least the next reading."""
    fall = max(evidence.excess or 0.0, 0.0)
    now_s = then_s = evidence.end_s
    for _ in range(2):  # the margin depends a little on the answer
        # With u = √(now / then), the fall shrinks as u, its error as u², and Q_s itself to 1 - fall + fall u.
        square, linear = DOUBT * evidence.excess_error, fall * (1 - margin(then_s))
        constant = margin(then_s) * (1 - fall)
        then_s = now_s * ((linear + math.sqrt(linear**2 + 4 * square * constant)) / (2 * constant)) ** 2
    return max(then_s, now_s * LEAST_STEPS / evidence.measured.steps, now_s * SOONEST, LEAST_TIME_S + 30) - now_s


def wait_words(now_s: float, wait_s: float) -> Message:
    if wait_s > 3600 and now_s + wait_s > WORKING_DAY_S:
        return Message("steady.wait-not-today")
    grain = 60 if wait_s < 900 else 300 if wait_s < 5400 else 1800
    return Message("steady.wait-about", time=duration(max(120, round(wait_s / grain) * grain)))
