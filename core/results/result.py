"""A session, or typed figures, to a result. The screen, the command line and the report all show this one."""

from dataclasses import dataclass, field
from functools import cached_property

from core.basics.text import InputError, Message, Words
from core.basics.units import scientific
from core.kinds import Assessment, kind_of
from core.methods import Figures, Solution, solve
from core.methods.uncertainty import alpha_interval, k_interval, k_with
from core.methods.water import viscosity_ratio
from core.model.definition import Method
from core.model.profile import method
from core.model.verdict import State
from core.results import compliance
from core.session import Session, Stage

GROUND = ((1e-3, "gravel"), (1e-5, "sand"), (1e-7, "silt"), (1e-9, "clayey"), (0.0, "clay"))


@dataclass(frozen=True)
class StageResult:
    number: int
    stage: Stage
    assessment: Assessment


@dataclass
class Result:
    figures: Figures
    solution: Solution
    stages: list[StageResult] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    deviations: list[Words] = field(default_factory=list)
    problem: Message | None = None  # why the set-up allows no result
    upper_bound: float | None = None  # on k, when the gauge has not moved
    flow_scale_error: float = 0.0

    @property
    def method(self) -> Method:
        return self.figures.method

    @property
    def k(self) -> float | None:
        return self.solution.k

    @property
    def k15(self) -> float | None:
        if self.k is None or "water_temperature_c" not in self.figures:
            return None
        return self.k * viscosity_ratio(self.figures["water_temperature_c"])

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        """Only for measured figures: nothing is known of how good typed ones are."""
        if self.k is None or not self.figures.errors:
            return None
        return k_interval(self.figures, self.k, self.solution.scatter, self.flow_scale_error)

    @property
    def alpha_interval(self) -> tuple[float, float] | None:
        return alpha_interval(self.figures, self.k) if self.k else None

    @property
    def used(self) -> list[StageResult]:
        return [each for each in self.stages if each.assessment.figures and not each.stage.left_out]

    @property
    def state(self) -> State | None:
        """Of the stages that k rests on, the least settled."""
        basis = self.used if self.method.heads == "several" else self.used[-1:]
        return min((each.assessment.state for each in basis), key=list(State).index, default=None)

    @property
    def projected_k(self) -> float | None:
        """k from the projected final flow of the last stage. It stands beside k, never in its place."""
        verdict = self.used[-1].assessment.verdict if self.k and self.used else None
        if not (verdict and verdict.projection) or self.method.heads == "several":
            return None
        return k_with(self.figures, flow_m3_s=[*self.figures.each("flow_m3_s")[:-1], verdict.projection.flow])

    @property
    def ground(self) -> Message | None:
        return next((Message(f"result.ground-{name}") for least, name in GROUND if self.k and self.k >= least), None)

    def stage_k(self, stage: StageResult) -> float | None:
        return k_with(self.figures, **stage.assessment.figures) if stage.assessment.figures else None


def from_figures(figures: Figures) -> Result:
    """Raises InputError if a figure is missing or impossible."""
    solution = solve(figures)
    return Result(figures, solution, warnings=list(solution.warnings), deviations=list(solution.deviations))


def _gather(session: Session, stages: list[StageResult]) -> Figures:
    """The set-up with what the stages measured. Heads add up to a list; other kinds have one stage that counts."""
    values: dict[str, list[float]] = {}
    errors: dict[str, list[float]] = {}
    for each in stages if kind_of(session).has_head else stages[-1:]:
        for gathered, own in ((values, each.assessment.figures), (errors, each.assessment.errors)):
            for name, figures in own.items():
                gathered.setdefault(name, []).extend(figures)
    profile = method(session.method)
    setup = {name: value for name, value in session.setup.items() if f"setup.{name}" in profile.fields and value != []}
    return Figures(profile, setup | values, errors)


def _stage_warnings(profile: Method, each: StageResult, several: bool) -> list[Message]:
    found, said, stage = list(each.assessment.warnings), each.assessment, each.stage
    if stage.running:
        found.append(Message("result.running"))
    elif said.state is not State.STEADY:
        if profile.ran_its_time(stage):
            found.append(Message("result.stopped-at-limit"))
        else:
            found.append(Message("result.not-steady" if said.verdict else "result.ended-early", reason=said.reason))
    if stage.anchor and stage.anchor.unsure_after_s is not None:
        found.append(Message("result.time-unsure"))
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
    figures = _gather(session, used)
    result = Result(figures, Solution(""))
    try:
        if used:
            result = from_figures(figures)
        elif counted and (verdict := counted[-1].assessment.verdict) and verdict.upper_bound:
            bound = solve(figures.changed(head_m=counted[-1].stage.head_m, flow_m3_s=verdict.upper_bound))
            result.upper_bound, result.solution.equation = bound.k, bound.equation
    except InputError as error:
        result.problem = error.message
        result.warnings.append(error.message)
    result.stages = stages
    if result.upper_bound:
        result.warnings.append(Message("result.upper-bound", k=scientific(result.upper_bound, 2)))
    elif not used:
        result.warnings.append(Message("result.no-readings"))
    elif used[-1] is not counted[-1]:
        result.warnings.append(Message("result.earlier-stage", n=used[-1].number))
    if session.gauge and session.gauge.reads == "level":
        result.flow_scale_error = profile.field("gauge.area_m2").tolerance
    for each in counted:
        result.warnings += _stage_warnings(profile, each, several=len(stages) > 1)
    result.warnings += compliance.warnings(session)
    result.deviations += compliance.deviations(session)
    return result
