"""A flow that settles at constant head. The judging itself is in core.steady."""

from dataclasses import replace
from statistics import fmean

from core import steady
from core.basics.chart import Chart, Trace
from core.basics.text import Message
from core.basics.units import UNITS, duration, flow_unit, quantity
from core.kinds.base import Assessment, Kind, Slot, scaled, time_axis
from core.model.fingerprint import forecast_data
from core.model.intervals import interval_flows
from core.model.verdict import Check, State
from core.session import Reading, Stage
from core.steady import plausibility, schedule

AGREEING_DEPTHS = 3


class SettlingFlow(Kind):
    gauges = ("level", "mass", "volume", "flow")
    has_head = True
    has_window = True

    def assess(self, stage: Stage) -> Assessment:
        found = self._assessment(stage, steady.judge(self.session, stage), stage.kept)
        if adopted := stage.adopted:
            if adopted.data in (None, forecast_data(self.session, stage)):
                found.adopted = steady.Projection(adopted.flow_m3_s, adopted.low_m3_s, adopted.high_m3_s)
                found.figures = {"head_m": [stage.head_m or 0.0]} | found.figures | {"flow_m3_s": [adopted.flow_m3_s]}
                found.errors = {"flow_m3_s": [(adopted.high_m3_s - adopted.low_m3_s) / 2]}
            else:
                found.warnings += (Message("kinds.forecast-withdrawn"),)
        return found

    def _assessment(self, stage: Stage, verdict: steady.Verdict, readings: list[Reading]) -> Assessment:
        if self.method.hold_m:  # the supply is held by hand, so it has no course to forecast
            verdict = replace(verdict, projection=None, withheld=None, enough=False, wait_s=None, wait=None)
        found = Assessment(
            verdict.state, verdict.reason, verdict.checks, {}, {}, verdict.window, verdict.warnings, verdict
        )
        if verdict.flow:
            found.figures = {"head_m": [stage.head_m or 0.0], "flow_m3_s": [verdict.flow]}
            found.errors = {"flow_m3_s": [verdict.flow_error or 0.0]}
            if self.method.hold_m:
                self._judge_by_level(found, readings, self.method.hold_m)
        return found

    def _judge_by_level(self, found: Assessment, readings: list[Reading], hold: float) -> None:
        """Where the supply is held constant, it is the depth of water that must settle, and that is the head."""
        levels = [reading.levels_m[0] for reading in readings if reading.levels_m][-AGREEING_DEPTHS:]
        if not levels:
            return
        found.figures["head_m"] = [fmean(levels)]
        if len(levels) < AGREEING_DEPTHS:
            found.state, found.reason = State.COLLECTING, Message("kinds.too-few")
            return
        spread = max(levels) - min(levels)
        held = spread <= hold + 1e-9
        shown = quantity(spread, "cm", 3)
        found.checks = (Check(Message("kinds.check-spread"), shown, f"≤ {quantity(hold, 'cm')}", held),)
        found.state = State.STEADY if held else State.CHANGING
        found.reason = Message("kinds.depths-agree" if held else "kinds.depths-differ", spread=shown)

    def replay(self, stage: Stage) -> list[tuple[Assessment, float]]:
        verdicts, kept = steady.replay(self.session, stage), stage.kept
        intervals = schedule.replay_intervals(self.session, stage, verdicts)
        return [
            (self._assessment(stage, verdict, kept[max(0, index + 1 - AGREEING_DEPTHS) : index + 1]), interval)
            for index, (verdict, interval) in enumerate(zip(verdicts, intervals, strict=True))
        ]

    def chart(self, stage: Stage, assessment: Assessment) -> Chart:
        flows = interval_flows(self.gauge, stage)
        unit = flow_unit(assessment.flow or 0.0)
        size = UNITS["flow"][unit]
        x_label, seconds = time_axis(stage)
        lines = []
        band = None
        if (measured := assessment.measured_flow) and (window := scaled(assessment.window, seconds)):
            lines.append(Trace(Message("kinds.measured-flow"), [(x, measured / size) for x in window]))
        if flows and (projection := assessment.final):
            band = (projection.low / size, projection.high / size)
            level = [(x, projection.flow / size) for x in (0.0, stage.readings[-1].t_s / seconds)]
            lines.append(Trace(Message("kinds.projected"), level, dashed=True))
        points = [(t_s / seconds, flow / size) for t_s, flow in flows]
        y_label = Message("result.flow-axis", unit=unit)
        window = scaled(assessment.window, seconds)
        return Chart(x_label, y_label, points, lines=lines, window=window, band=band, from_zero=True)

    def next_interval(self, stage: Stage, assessment: Assessment) -> float:
        assert assessment.verdict is not None
        return schedule.next_interval(self.session, stage, assessment.verdict)

    def slots(self) -> list[Slot]:
        slots = super().slots()
        if self.method.probe and self.method.probe in self.session.setup:
            probe = self.method.field("reading.water_content")
            slots.append(Slot("water_content", probe.title, probe.unit, probe.size))
        if self.method.hold_m:
            depth = self.method.field("reading.levels_m")
            slots.append(Slot("levels_m", depth.title, depth.unit, depth.size))
        return slots

    def advice(self, stage: Stage, assessment: Assessment) -> list[Message]:
        assert assessment.verdict is not None
        found = schedule.advice(self.session, stage, assessment.verdict)
        if self.method.ran_its_time(stage):
            found.insert(0, Message("kinds.time-is-up", time=duration(self.method.stop_after_s or 0.0)))
        return found

    def question(self, stage: Stage) -> Message | None:
        return plausibility.question(self.gauge, stage)

    def expected(self, stage: Stage, t_s: float) -> float | None:
        return plausibility.expected_value(self.gauge, stage, t_s)
