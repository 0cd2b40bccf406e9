"""A session, or typed figures, to a result. The screen, the command line and the report all show this one."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import exp, hypot, inf, log
from typing import NamedTuple

from core.basics.text import InputError, Message, Words
from core.basics.units import clock_text, quantity, scientific
from core.kinds import Assessment, kind_of
from core.methods import Figures, Solution, solve
from core.methods.uncertainty import alpha_interval, k_with, log_width
from core.methods.water import viscosity_ratio
from core.model.definition import Method
from core.model.keys import unknown_keys
from core.model.profile import method
from core.model.verdict import State
from core.results import compliance
from core.results.doubts import doubt_of_k, doubts, typed_values, values_of
from core.session import Session, Stage

NINETY_TO_95 = 1.96 / 1.645
GROUND = ((1e-3, "gravel"), (1e-5, "sand"), (1e-7, "silt"), (1e-9, "clayey"), (0.0, "clay"))


class KRange(NamedTuple):
    k: float
    low: float
    high: float


@dataclass(frozen=True)
class StageResult:
    number: int
    stage: Stage
    assessment: Assessment

    @property
    def head(self) -> float | None:
        """The constant head that k rests on, which some methods measure instead of setting."""
        set_head = self.stage.head_m
        return None if set_head is None else self.assessment.figures.get("head_m", [set_head])[-1]


@dataclass
class Result:
    figures: Figures
    solution: Solution
    stages: list[StageResult] = field(default_factory=list)
    reported: StageResult | None = None  # the stage that gives k; the last one used, if all of them do
    warnings: list[Message] = field(default_factory=list)
    deviations: list[Words] = field(default_factory=list)
    problem: Message | None = None  # why the set-up allows no result
    upper_bound: float | None = None  # on k, when the gauge has not moved
    flow_scale_error: float = 0.0
    void: str | None = None  # why the test does not count

    @property
    def method(self) -> Method:
        return self.figures.method

    @property
    def k(self) -> float | None:
        return None if self.method.finding else self.value

    @property
    def value(self) -> float | None:
        """What the working gives, in m/s: k, or the method's own finding."""
        return self.solution.value

    @property
    def has_outcome(self) -> bool:
        return bool(self.value or self.upper_bound or self.solution.findings)

    @property
    def findings(self) -> list[Message]:
        """In words, what the method gives in place of k."""
        if not (self.method.finding and self.value):
            return self.solution.findings
        named = {"name": self.method.quantity_words, "symbol": self.method.symbol}
        return [Message("result.finding", value=scientific(self.value), **named)]

    @property
    def k15(self) -> float | None:
        if self.k is None or "water_temperature_c" not in self.figures:
            return None
        return self.k * viscosity_ratio(self.figures["water_temperature_c"])

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        """Only for measured figures: nothing is known of how good typed ones are. It holds any fall still to come."""
        if (value := self.value) is None or not self.figures.errors:
            return None
        figures = self.figures
        if self.is_forecast:  # the forecast's own range is added below
            figures = replace(figures, errors={"flow_m3_s": [0.0] * len(figures.each("flow_m3_s"))})
        width = log_width(figures, value, self.solution.scatter, self.flow_scale_error)
        low, high = value * exp(-width), value * exp(width)
        if forecast := self.forecast:
            below, above = (hypot(width, NINETY_TO_95 * log(k / forecast.k)) for k in (forecast.low, forecast.high))
            low = min(low, forecast.k * exp(-below))
            high = max(high, forecast.k * exp(above)) if self.is_forecast else high
        return low, high

    @property
    def alpha_interval(self) -> tuple[float, float] | None:
        return alpha_interval(self.figures, self.k) if self.k else None

    @property
    def used(self) -> list[StageResult]:
        return [each for each in self.stages if each.assessment.figures and not each.stage.left_out]

    @property
    def basis(self) -> list[StageResult]:
        """The stages that k rests on."""
        return self.used if self.method.heads == "several" else [self.reported] if self.reported else []

    @property
    def state(self) -> State | None:
        """Of those, the least settled."""
        return min((each.assessment.state for each in self.basis), key=list(State).index, default=None)

    @property
    def is_forecast(self) -> bool:
        return any(each.assessment.adopted for each in self.basis)

    def _k_from(self, flow_of: Callable[[Assessment], float | None]) -> float | None:
        """k with other flows for the stages that it rests on, which are the last in `figures`."""
        flows = [flow_of(each.assessment) for each in self.basis]
        if not (self.value and flows and all(flows)):
            return None
        return k_with(self.figures, flow_m3_s=[*self.figures.each("flow_m3_s")[: -len(flows)], *flows])

    @property
    def measured_value(self) -> float | None:
        return self._k_from(lambda said: said.measured_flow) if self.is_forecast else self.value

    @cached_property
    def forecast(self) -> KRange | None:
        """k from the final flow. It stands beside k, unless the operator has adopted it."""
        if not any(each.assessment.final for each in self.basis):
            return None
        k = self._k_from(lambda said: said.final.flow if said.final else said.flow)
        low = self._k_from(lambda said: said.final.low if said.final else said.flow)
        high = self._k_from(lambda said: said.final.high if said.final else said.flow)
        return KRange(k, min(k, low, high), max(k, low, high)) if k and low and high else None

    @property
    def ground(self) -> Message | None:
        return next((Message(f"result.ground-{name}") for least, name in GROUND if self.k and self.k >= least), None)

    def stage_forecast(self, stage: StageResult) -> KRange | None:
        """Of one stage alone, which need not be the reported one."""
        if (final := stage.assessment.final) is None or not stage.assessment.figures:
            return None
        figures = self.figures.changed(**stage.assessment.figures)
        k, low, high = (k_with(figures, flow_m3_s=[flow]) for flow in (final.flow, final.low, final.high))
        return KRange(k, low, high) if k and low and high else None

    def stage_value(self, stage: StageResult) -> float | None:
        return k_with(self.figures, **stage.assessment.figures) if stage.assessment.figures else None

    def stage_k(self, stage: StageResult) -> float | None:
        return None if self.method.finding else self.stage_value(stage)

    def stage_measured_k(self, stage: StageResult) -> float | None:
        flow = stage.assessment.measured_flow
        return k_with(self.figures.changed(**stage.assessment.figures), flow_m3_s=[flow]) if flow else None


def _solved(figures: Figures) -> Result:
    solution = solve(figures)
    warnings = [*doubt_of_k(figures.method, solution.value), *solution.warnings]
    return Result(figures, solution, warnings=warnings, deviations=list(solution.deviations))


def from_figures(figures: Figures) -> Result:
    """Of typed figures. Raises InputError if one is missing or impossible."""
    result = _solved(figures)
    result.warnings[:0] = [doubt.warning for doubt in doubts(figures.method, typed_values(figures))]
    return result


def _reported(session: Session, used: list[StageResult]) -> StageResult | None:
    """The lowest of several fills; else the one that the file names; else the last with an answer; else the last."""
    if (profile := method(session.method)).fills:
        setup = Figures(profile, session.setup)
        return min(used, key=lambda each: k_with(setup, **each.assessment.figures) or inf, default=None)
    named = [each for each in used if each.number == session.reported_stage]
    settled = [each for each in used if each.assessment.is_settled]
    fitting = used if profile.heads == "several" else named or settled or used
    return fitting[-1] if fitting else None


def _gather(session: Session, used: list[StageResult], reported: StageResult | None) -> Figures:
    """The set-up with what the stages measured. Heads add up to a list that ends in the reported one."""
    profile = method(session.method)
    others = [each for each in used if each is not reported and profile.heads != "one"]
    values: dict[str, list[float]] = {}
    errors: dict[str, list[float]] = {}
    for each in [*others, reported] if reported else ():
        for gathered, own in ((values, each.assessment.figures), (errors, each.assessment.errors)):
            for name, figures in own.items():
                gathered.setdefault(name, []).extend(figures)
    setup = {name: value for name, value in session.setup.items() if f"setup.{name}" in profile.fields and value != []}
    return Figures(profile, setup | values, errors)


def reach_words(said: Assessment) -> Message:
    """A forecast cannot see past the water."""
    reach = said.verdict.reach if said.verdict else None
    return (
        Message("result.reach", distance=quantity(reach, "cm", 1 + (reach >= 0.1)))
        if reach
        else Message("result.reach-unknown")
    )


def _stage_warnings(profile: Method, each: StageResult, several: bool) -> list[Message]:
    found, said, stage = list(each.assessment.warnings), each.assessment, each.stage
    if stage.running:
        found.append(Message("result.running"))
    elif said.adopted:
        found.append(Message("result.forecast", reach=reach_words(said)))
    elif said.state is not State.STEADY:
        if profile.ran_its_time(stage):
            found.append(Message("result.stopped-at-limit"))
        elif said.figures or not profile.fills:  # a fill without a result has its own warning
            found.append(Message("result.not-steady" if said.verdict else "result.ended-early"))
    if stage.anchor and stage.anchor.unsure_after_s is not None:
        found.append(Message("result.time-unsure"))
    if stage.gaps:
        lost = clock_text(sum(end - start for start, end in stage.gaps))
        found.append(Message("result.signal-gap", n=len(stage.gaps), total=lost, time=clock_text(stage.gaps[0][0])))
    if any(reading.typed for reading in stage.readings):
        found.append(Message("result.unsettled-reading"))
    return [InStage(each.number, warning) for warning in found] if several else found


class InStage(Message):
    """A warning that names its stage and keeps its own code."""

    def __init__(self, number: int, warning: Message) -> None:
        super().__init__(warning.key)
        self._whole = Message("result.in-stage", n=number, warning=warning)

    def text(self, lang: str) -> str:
        return self._whole.text(lang)


def evaluate(session: Session) -> Result:
    """Never raises for a session that loaded: what stands in the way of k is in `problem` or the warnings."""
    kind, profile = kind_of(session), method(session.method)
    stages = [StageResult(number, stage, kind.assess(stage)) for number, stage in enumerate(session.stages, 1)]
    counted = [each for each in stages if not each.stage.left_out]
    used = [each for each in counted if each.assessment.figures]
    reported = _reported(session, used)
    figures = _gather(session, used, reported)
    result = Result(figures, Solution(""))
    try:
        if used:
            result = _solved(figures)
        elif counted and (verdict := counted[-1].assessment.verdict) and verdict.upper_bound:
            bound = solve(figures.changed(head_m=counted[-1].stage.head_m, flow_m3_s=verdict.upper_bound))
            result.upper_bound, result.solution.equation = bound.value, bound.equation
    except InputError as error:
        result.problem = error.message
        result.warnings.append(error.message)
    result.stages, result.reported = stages, reported
    if result.upper_bound:
        result.warnings.append(
            Message("result.upper-bound", symbol=profile.symbol, k=scientific(result.upper_bound, 2))
        )
    elif not used:
        result.warnings.append(profile.says("result.no-readings"))
    elif reported and used[-1] is not counted[-1] and not profile.fills:
        result.warnings.append(Message("result.earlier-stage", n=reported.number))
    if 0 < len(used) < profile.fills:
        result.warnings.append(Message("result.few-fills", n=len(used), wanted=profile.fills))
    if session.gauge and session.gauge.reads == "level":
        result.flow_scale_error = profile.field("gauge.area_m2").tolerance
    for each in counted:
        result.warnings += _stage_warnings(profile, each, several=len(stages) > 1)
    result.warnings += compliance.warnings(session)
    result.warnings[:0] = [
        *unknown_keys(session),
        *(doubt.warning for doubt in doubts(profile, values_of(profile, session))),
    ]
    if (reason := session.void) is not None:
        result.void = reason
        result.warnings.insert(0, Message("result.void", reason=reason))
    result.deviations += compliance.deviations(session)
    for each in counted:
        if each.assessment.adopted:
            result.deviations.append(Message("result.forecast-adopted", n=each.number))
        elif each.stage.ended_as not in (None, State.STEADY) and not profile.ran_its_time(each.stage):
            result.deviations.append(Message("result.ended-before-steady", n=each.number))
    return result
