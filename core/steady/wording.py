"""The state, the sentence and the rows of checks that the evidence gives."""

from core.steady import customary
from core.steady.evidence import FITTED_POINTS, LEAST_STEPS, LEAST_TIME_S, MARGIN, RELEASE, RISE_MARGIN, Evidence
from core.steady.faults import Kind
from core.steady.forecast import FURTHEST, VAGUEST
from core.text import Message
from core.units import clock_text
from core.verdict import Check, State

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
    if evidence.just_jumped and (jump := evidence.screened.latest(Kind.JUMP)):
        return State.CHANGING, Message("steady.jumped", time=clock_text(jump.t_s))
    if measured.flow is None:
        return State.COLLECTING, Message("steady.unmoved" if measured.upper_bound else "steady.backwards")
    if excess is None or not evidence.long_enough:
        return State.COLLECTING, Message("steady.too-few")
    if evidence.rising:
        return State.CHANGING, Message("steady.rising")
    if not evidence.unbroken:
        return State.CHANGING, Message("steady.sagging")
    if evidence.excess_error > VAGUEST or not evidence.moved_enough:
        return State.COLLECTING, Message("steady.too-coarse")
    if excess > FURTHEST:
        return State.CHANGING, Message("steady.falling-fast")
    if not _looks_constant(evidence):
        return State.CHANGING, Message("steady.falling", share=percent(excess))
    if evidence.fall_bound <= MARGIN:
        return State.LEVELLING, Message("steady.nearly")
    if excess < evidence.excess_error:
        return State.LEVELLING, Message("steady.unsure", share=percent(evidence.fall_bound))
    return State.LEVELLING, Message("steady.levelling", share=percent(excess))


def steady_reason(evidence: Evidence) -> Message:
    if evidence.unconfirmed:
        return Message("steady.steady-unconfirmed")
    return Message("steady.steady", share=percent(max(evidence.excess or 0.0, 0.01)))


def _row(name: str, statistic: str, threshold: str, passed: bool) -> Check:
    return Check(Message(f"steady.check-{name}"), statistic, threshold, passed)


def checks(evidence: Evidence, steady: bool) -> tuple[Check, ...]:
    """The limits for making a call; or, once it is only being kept, the wider ones for that."""
    excess, error = evidence.excess, evidence.excess_error
    breaks = _row("breaks", str(int(not evidence.unbroken)), "0", evidence.unbroken)
    if steady and not evidence.earns_steady:
        drift = max(abs(excess or 0.0) - error, 0.0)
        return _row("drift", percent(drift), f"≤ {percent(RELEASE)}", True), breaks
    count, steps = len(evidence.screened.curve), max(0, min(int(evidence.measured.steps + 1e-6), 999_999))
    fall, rise = (None, None) if excess is None else (evidence.fall_bound, max(-excess - error, 0.0))
    return (
        _row("readings", str(count), f"≥ {FITTED_POINTS}", count >= FITTED_POINTS),
        _row("time", clock_text(evidence.end_s), f"≥ {clock_text(LEAST_TIME_S)}", evidence.end_s >= LEAST_TIME_S),
        _row("moved", str(steps), f"≥ {LEAST_STEPS}", evidence.moved_enough),
        _row("fall", percent(fall), f"≤ {percent(MARGIN)}", evidence.fall_bound <= MARGIN),
        _row("rise", percent(rise), f"≤ {percent(RISE_MARGIN)}", excess is not None and not evidence.rising),
        breaks,
    )


def customary_check(spread: float | None) -> Check:
    return _row("like", percent(spread), f"≤ {percent(customary.LIKE)}", customary.is_met(spread))
