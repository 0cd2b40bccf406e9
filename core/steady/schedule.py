"""When to read next, and what to do about the reservoir."""

from core.basics.text import Message
from core.basics.ticks import round_down
from core.basics.units import clock_text, volume_text
from core.model.intervals import divisions, unit_volume
from core.session import Gauge, Reading, Session, Stage
from core.steady import Verdict

ROUND_INTERVALS_S = (30, 60, 90, 120, 180, 240, 300, 420, 600, 900, 1200, 1800, 2700, 3600)
SHORTEST_S = 15.0  # to read, type and look up again
GROWTH = 0.18  # of the elapsed time: the flow changes by about as much in each such interval
RESOLVED_STEPS = 4  # divisions that the gauge should pass between readings
RESERVE = 0.8  # read again before more than this share of the water has gone
DRY_NOTICE_S = 300.0
SLOW_STEPS_PER_S, FAST_STEPS_PER_S = 1 / 60, 1.0  # the range of speeds in which a scale is easily read


def _speed(gauge: Gauge, verdict: Verdict) -> float | None:
    """How fast the gauge moves at most, in its own unit a second."""
    flow = verdict.flow or verdict.upper_bound
    return flow / unit_volume(gauge) if flow and gauge.reads != "flow" else None


def _time_to_dry(gauge: Gauge, last: Reading, verdict: Verdict) -> float | None:
    if verdict.dry:
        return 0.0
    if gauge.empty_at is None or gauge.reads == "flow":
        return None
    left = (gauge.empty_at - last.value) * gauge.direction
    if left <= 0:
        return 0.0
    speed = _speed(gauge, verdict)
    return left / speed if speed and verdict.flow else None


def _interval(session: Session, last: Reading, step: float, verdict: Verdict) -> float:
    gauge, plan = session.gauge, session.plan
    assert gauge is not None
    speed = _speed(gauge, verdict)
    if plan.timing == "marks" and plan.mark_step and speed:
        return min(max(plan.mark_step / speed, 1.0), 86400.0)
    if plan.interval_s:
        return plan.interval_s
    wanted = GROWTH * last.t_s
    if speed:
        # An early estimate of a slow flow is rough, so it may at most double the elapsed time.
        wanted = max(wanted, min(RESOLVED_STEPS * step / speed, last.t_s))
    if verdict.unconfirmed:
        wanted /= 2
    interval = min(ROUND_INTERVALS_S, key=lambda seconds: abs(seconds - wanted))
    dry_s = _time_to_dry(gauge, last, verdict)
    if dry_s is not None and interval > RESERVE * dry_s:
        return round_down(RESERVE * dry_s, (SHORTEST_S, *ROUND_INTERVALS_S))
    return float(interval)


def next_interval(session: Session, stage: Stage, verdict: Verdict) -> float:
    """Seconds from the last reading to the next."""
    assert session.gauge is not None
    if not (kept := stage.kept):
        return session.plan.interval_s or float(ROUND_INTERVALS_S[0])
    return _interval(session, kept[-1], divisions(session.gauge, kept)[-1], verdict)


def replay_intervals(session: Session, stage: Stage, verdicts: list[Verdict]) -> list[float]:
    """The interval that followed each verdict of `replay`."""
    assert session.gauge is not None
    kept = stage.kept
    moments = zip(kept, divisions(session.gauge, kept), verdicts, strict=True)
    return [_interval(session, reading, step, verdict) for reading, step, verdict in moments]


def _other_reservoir(gauge: Gauge, step: float, verdict: Verdict) -> Message | None:
    speed = _speed(gauge, verdict)
    if gauge.reads != "level" or not (speed and gauge.area_m2 and gauge.other_area_m2):
        return None
    here = speed / step
    there = here * gauge.area_m2 / gauge.other_area_m2
    if here < SLOW_STEPS_PER_S and here < there <= FAST_STEPS_PER_S:
        return Message("steady.use-narrow")
    # The first rush is no reason to change: go by where the flow is heading.
    if verdict.projection and verdict.flow:
        settled = verdict.projection.flow / verdict.flow
        if here * settled > FAST_STEPS_PER_S and SLOW_STEPS_PER_S <= there * settled < here * settled:
            return Message("steady.use-wide")
    return None


def _water_short(session: Session, last: Reading, verdict: Verdict) -> Message | None:
    """Whether the water at hand, or else what the reservoir holds, will last until the steady call."""
    gauge, needed = session.gauge, verdict.water_to_come
    assert gauge is not None
    if session.plan.water_m3 and verdict.soaked:
        left = session.plan.water_m3 - verdict.soaked + session.setup.get("presoak_m3", 0.0)
    elif gauge.empty_at is not None and gauge.is_cumulative:
        left = (gauge.empty_at - last.value) * gauge.direction * unit_volume(gauge)
    else:
        return None
    if needed is None or needed <= left:
        return None
    return Message("steady.water-short", left=volume_text(max(left, 0.0)), needed=volume_text(needed))


def advice(session: Session, stage: Stage, verdict: Verdict, now_s: float = 0.0) -> list[Message]:
    """What the operator should know about the reservoir, most urgent first."""
    gauge, kept = session.gauge, stage.kept
    assert gauge is not None
    if not kept:
        return []
    found = []
    step = divisions(gauge, kept)[-1]
    dry_s = _time_to_dry(gauge, kept[-1], verdict)
    dry_s = dry_s and max(dry_s - max(now_s - kept[-1].t_s, 0.0), 0.0)
    if dry_s == 0:
        found.append(Message("steady.dry"))
    elif dry_s is not None and dry_s <= max(DRY_NOTICE_S, 2 * _interval(session, kept[-1], step, verdict)):
        found.append(Message("steady.dry-soon", time=clock_text(dry_s)))
    if short := _water_short(session, kept[-1], verdict):
        found.append(short)
    if other := _other_reservoir(gauge, step, verdict):
        found.append(other)
    return found
