"""The state, the sentence and the rows of checks that the evidence gives."""

from core.basics.text import Message
from core.basics.units import clock_text
from core.model.verdict import Check, State
from core.steady import customary
from core.steady.evidence import (
    FALL_RELEASE,
    FITTED_POINTS,
    LEAST_STEPS,
    LEAST_TIME_S,
    RISE_MARGIN,
    RISE_RELEASE,
    Evidence,
    margin,
)
from core.steady.forecast import FURTHEST, VAGUEST, fall_to_come

UNKNOWN = "-"


def percent(share: float | None) -> str:
    if share is None:
        return UNKNOWN
    return f"{round(100 * share)} %" if share < 10 else "> 999 %"


def _looks_constant(evidence: Evidence) -> bool:
    """The customary rule on the fitted flows, where noise cannot switch it on and off."""
    trend, flow, curve = evidence.screened.trend, evidence.measured.flow, evidence.screened.curve
    if trend is None or flow is None:
        return False
    first, last = curve.times.item(-customary.INTERVALS), curve.end_s
    return trend.flow_at(first) - trend.flow_at(last) <= customary.LIKE * flow


def unsteady(evidence: Evidence) -> tuple[State, Message]:
    """The state of a flow that is not called steady, and why."""
    measured, excess = evidence.measured, evidence.excess
    vague = excess is None or evidence.excess_error > VAGUEST
    if evidence.jump and (evidence.just_jumped or vague):
        return State.CHANGING, Message("steady.jumped", time=clock_text(evidence.jump.t_s))
    if measured.flow is None:
        return State.COLLECTING, Message("steady.unmoved" if measured.upper_bound else "steady.backwards")
    if excess is None or not evidence.long_enough:
        return State.COLLECTING, Message("steady.too-few")
    if evidence.rising:
        return State.CHANGING, Message("steady.rising")
    if evidence.sagging:
        return State.CHANGING, Message("steady.sagging")
    if vague or not evidence.moved_enough:
        return State.COLLECTING, Message("steady.too-coarse")
    if excess > FURTHEST:
        return State.CHANGING, Message("steady.falling-fast")
    if evidence.fall_at_most <= margin(evidence.end_s):
        return State.LEVELLING, Message("steady.nearly")
    fall = fall_to_come(excess)
    if fall < max(evidence.excess_error, 0.01):
        return State.LEVELLING, Message("steady.unsure", share=percent(min(evidence.fall_at_most, 1.0)))
    if _looks_constant(evidence):
        return State.LEVELLING, Message("steady.levelling", share=percent(fall))
    return State.CHANGING, Message("steady.falling", share=percent(fall))


def steady_reason(evidence: Evidence) -> Message:
    if evidence.unconfirmed:
        return Message("steady.steady-unconfirmed")
    fall = fall_to_come(evidence.excess or 0.0)
    return Message("steady.steady") if fall < 0.02 else Message("steady.steady-falling", share=percent(fall))


def _row(name: str, statistic: str, threshold: str, passed: bool) -> Check:
    return Check(Message(f"steady.check-{name}"), statistic, threshold, passed)


def _share_row(name: str, share: float | None, limit: float) -> Check:
    return _row(name, percent(share), f"≤ {percent(limit)}", share is not None and share <= limit)


def checks(evidence: Evidence, steady: bool) -> tuple[Check, ...]:
    """The limits for making a call; or, once it is only being kept, the wider ones for that."""
    breaks = _row("breaks", str(int(not evidence.unbroken)), "0", evidence.unbroken)
    if steady and not evidence.earns_steady:
        fall = _share_row("sure-fall", evidence.fall_at_least, FALL_RELEASE)
        return fall, _share_row("rise", evidence.rise, RISE_RELEASE), breaks
    count, steps = len(evidence.screened.curve), max(0, min(int(evidence.measured.steps), 999_999))
    fitted = evidence.excess is not None
    return (
        _row("readings", str(count), f"≥ {FITTED_POINTS}", count >= FITTED_POINTS),
        _row("time", clock_text(evidence.end_s), f"≥ {clock_text(LEAST_TIME_S)}", evidence.end_s >= LEAST_TIME_S),
        _row("moved", str(steps), f"≥ {LEAST_STEPS}", evidence.moved_enough),
        _share_row("fall", evidence.fall_at_most if fitted else None, margin(evidence.end_s)),
        _share_row("rise", evidence.rise if fitted else None, RISE_MARGIN),
        breaks,
    )


def customary_check(spread: float | None) -> Check:
    return _row("like", percent(spread), f"≤ {percent(customary.LIKE)}", customary.is_met(spread))
