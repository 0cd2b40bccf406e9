"""Where the flow is heading, and how long until it can be called steady."""

import math

from core.steady.evidence import AVERAGED_SHARE, DOUBT, LEAST_STEPS, LEAST_TIME_S, MARGIN, Evidence
from core.steady.faults import Kind
from core.steady.outcome import Projection
from core.text import Message
from core.units import clock_text, duration

FURTHEST = 0.7  # a projection that takes away more of the flow than this is mostly guesswork
VAGUEST = 0.5  # so is one with a larger standard error
MODEL_SHARE = 0.3  # real curves follow 1/√t only roughly: so much of the projected fall is in doubt
MODEL_FLOOR = 0.04  # and so much of the flow, for a slow tail that no short record shows
WORKING_DAY_S = 8 * 3600.0


def misfit(evidence: Evidence) -> Message | None:
    """Why the curve allows no projection."""
    if evidence.just_jumped and (jump := evidence.screened.latest(Kind.JUMP)):
        return Message("steady.withheld-jump", time=clock_text(jump.t_s))
    if evidence.excess is None:
        return None
    if evidence.rising:
        return Message("steady.withheld-rising")
    if evidence.screened.latest(Kind.SAG):
        return Message("steady.withheld-sealing")
    if evidence.excess > FURTHEST and evidence.excess_error <= VAGUEST:
        return Message("steady.withheld-steep")
    return None


def project(evidence: Evidence) -> Projection | None:
    """For a curve with no misfit. None while the readings are too few or too coarse."""
    flow, error, excess = evidence.measured.flow, evidence.measured.error, evidence.excess
    if flow is None or error is None or excess is None or evidence.excess_error > VAGUEST:
        return None
    fall = max(excess, 0.0)
    doubt = math.hypot(2 * evidence.excess_error, error / flow, MODEL_SHARE * fall + MODEL_FLOOR)
    limit = flow * (1 - fall)
    return Projection(limit, max(limit - doubt * flow, limit / 10), min(limit + doubt * flow, flow + error))


def time_to_steady(evidence: Evidence) -> float:
    """For a curve with a projection: seconds until the limits should be met, and at least the next reading."""
    fall = max(evidence.excess or 0.0, 0.0)
    # With u = √(now / then), the fall shrinks as u, its error as u², and Q_s itself to 1 - fall + fall u.
    square, linear, constant = DOUBT * evidence.excess_error, fall * (1 - MARGIN), MARGIN * (1 - fall)
    growth = ((linear + math.sqrt(linear**2 + 4 * square * constant)) / (2 * constant)) ** 2
    growth = max(growth, LEAST_STEPS / evidence.measured.steps, 1 + AVERAGED_SHARE / 4)
    return max(growth * evidence.end_s, LEAST_TIME_S + 30) - evidence.end_s


def wait_words(now_s: float, wait_s: float) -> Message:
    if wait_s > 3600 and now_s + wait_s > WORKING_DAY_S:
        return Message("steady.wait-not-today")
    grain = 60 if wait_s < 900 else 300 if wait_s < 5400 else 1800
    return Message("steady.wait-about", time=duration(max(120, round(wait_s / grain) * grain)))
