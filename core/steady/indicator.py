"""Puts a verdict together, and remembers an earlier call so that the state does not flicker."""

from bisect import bisect_right

from core.flow import is_readable, record
from core.session import Session, Stage
from core.steady import customary, forecast, wording
from core.steady.cautions import cautions
from core.steady.curve import Curve, cumulate
from core.steady.evidence import Evidence, gather, measure
from core.steady.outcome import Verdict
from core.steady.window import with_chosen_window
from core.text import Message
from core.verdict import State

# A call is made only when the record has grown by this factor since the last review. Dense readings
# then get no extra chances to pass by luck, and looking back for an earlier call stays cheap.
REVIEW_GROWTH = 1.08


class _Indicator:
    """The verdicts of one stage. A moment is named by how many intervals had been measured by then."""

    def __init__(self, session: Session, stage: Stage) -> None:
        assert session.gauge is not None
        self.record = record(session.gauge, stage)
        self._customary = session.plan.criterion == "customary"
        self._rows = cumulate(self.record)
        self._reviews: list[int] = []
        self._wrong_ways: list[int] = []
        self._steady_at: dict[int, bool] = {}
        due_s = 0.0
        for count, interval in enumerate(self.record.intervals, 1):
            if interval.end_s >= due_s:
                self._reviews.append(count)
                due_s = interval.end_s * REVIEW_GROWTH
            if interval.volume < 0 and is_readable(-interval.volume, interval.step):
                self._wrong_ways.append(count)

    def curve(self, count: int) -> Curve:
        return Curve(self._rows[:, : count + 1], self.record.intervals[count - 1].step, self.record.instantaneous)

    def _is_steady(self, count: int, evidence: Evidence) -> bool:
        """Whether a call was earned at some review, and has been kept at each one since and now."""
        if not evidence.keeps_steady:
            return False
        steady, visited = False, []
        for review in reversed(self._reviews[: bisect_right(self._reviews, count)]):
            if review in self._steady_at:
                steady = self._steady_at[review]
                break
            then = evidence if review == count else gather(self.curve(review))
            visited.append(review)
            steady = then.earns_steady
            if steady or not then.keeps_steady:
                break
        self._steady_at.update(dict.fromkeys(visited, steady))
        return steady

    def _wrong_way_s(self, count: int) -> float | None:
        so_far = bisect_right(self._wrong_ways, count)
        return self.record.intervals[self._wrong_ways[so_far - 1] - 1].end_s if so_far else None

    def verdict(self, t_s: float, count: int) -> Verdict:
        if not count:
            return Verdict(t_s, State.COLLECTING, Message("steady.too-few"))
        curve = self.curve(count)
        evidence = gather(curve)
        measured, steady = evidence.measured, self._is_steady(count, evidence)
        state, reason = (State.STEADY, wording.steady_reason(evidence)) if steady else wording.unsteady(evidence)
        checks = wording.checks(evidence, steady)
        withheld = forecast.misfit(evidence)
        projection = None if withheld else forecast.project(evidence)
        wait_s = forecast.time_to_steady(evidence) if projection and not steady else None

        warnings = []
        if self._customary:
            spread = customary.spread(curve)
            checks, wait_s = (wording.customary_check(spread),), None
            if customary.is_met(spread):
                measured = measure(curve.part(-customary.INTERVALS - 1))
                state, reason = State.STEADY, Message("steady.like")
                warnings = [] if steady else [Message("steady.customary-early")]
            elif spread is not None:
                state, reason = State.CHANGING, Message("steady.unlike", share=wording.percent(spread))
            elif state is not State.COLLECTING:
                state, reason = State.COLLECTING, Message("steady.too-coarse")
        return Verdict(
            t_s=t_s,
            state=state,
            reason=reason,
            checks=checks,
            flow=measured.flow,
            flow_error=measured.error,
            upper_bound=measured.upper_bound,
            window=(measured.window.start_s, measured.window.end_s),
            projection=projection,
            withheld=withheld,
            wait_s=wait_s,
            wait=None if wait_s is None else forecast.wait_words(t_s, wait_s),
            warnings=(*cautions(evidence.screened.faults, measured, self._wrong_way_s(count)), *warnings),
            unconfirmed=evidence.unconfirmed,
        )


def judge(session: Session, stage: Stage) -> Verdict:
    """The verdict on all the kept readings of a stage."""
    indicator, kept = _Indicator(session, stage), stage.kept
    count = len(indicator.record.intervals)
    verdict = indicator.verdict(kept[-1].t_s if kept else 0.0, count)
    if count and (stage.window_from_s is not None or stage.window_to_s is not None):
        return with_chosen_window(verdict, indicator.curve(count), stage)
    return verdict


def replay(session: Session, stage: Stage) -> list[Verdict]:
    """What the indicator said after each kept reading, with the automatic window."""
    indicator = _Indicator(session, stage)
    moments = zip(stage.kept, indicator.record.known, strict=True)
    return [indicator.verdict(reading.t_s, count) for reading, count in moments]
