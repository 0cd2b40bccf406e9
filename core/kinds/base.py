"""What the screens and the result need from any kind of measurement."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from core.basics.chart import Chart
from core.basics.text import Message, Words
from core.model.definition import Method
from core.model.verdict import Check, State
from core.session import Gauge, Reading, Session, Stage
from core.steady import Projection, Verdict


@dataclass(frozen=True)
class Slot:
    """One figure that is asked for at each prompt."""

    target: Literal["value", "water_content", "levels_m"]
    label: Words
    unit: str
    size: float = 1.0  # one of that unit, as stored
    index: int = 0  # in levels_m

    def stored(self, reading: Reading) -> float | None:
        if self.target == "levels_m":
            return reading.levels_m[self.index] if self.index < len(reading.levels_m) else None
        return reading.value if self.target == "value" else reading.water_content

    def typed(self, reading: Reading) -> float | None:
        """The same in this slot's unit."""
        stored = self.stored(reading)
        return None if stored is None else stored / self.size


@dataclass
class Assessment:
    """A stage as far as it has gone."""

    state: State
    reason: Message
    checks: tuple[Check, ...] = ()
    figures: dict[str, list[float]] = field(default_factory=dict)  # for the equation; empty if there are too few data
    errors: dict[str, list[float]] = field(default_factory=dict)
    window: tuple[float, float] | None = None
    warnings: tuple[Message, ...] = ()
    verdict: Verdict | None = None  # of a flow
    adopted: Projection | None = None  # a forecast that stands in `figures` in place of the measured flow

    @property
    def final(self) -> Projection | None:
        """Where the flow ends, as adopted or else as forecast."""
        return self.adopted or (self.verdict.projection if self.verdict else None)

    @property
    def measured_flow(self) -> float | None:
        return self.verdict.flow if self.verdict else self.flow

    @property
    def enough(self) -> bool:
        return self.verdict is not None and self.verdict.enough

    @property
    def is_settled(self) -> bool:
        """Whether it has an answer: measured, or forecast and adopted."""
        return self.state is State.STEADY or self.adopted is not None

    @property
    def flow(self) -> float | None:
        return self.figures["flow_m3_s"][-1] if "flow_m3_s" in self.figures else None


class Kind(ABC):
    gauges: ClassVar[tuple[str, ...]]  # what its gauge may read
    has_head: ClassVar[bool] = False
    has_window: ClassVar[bool] = False
    done_word: ClassVar[str] = "steady"

    def __init__(self, session: Session, method: Method) -> None:
        self.session = session
        self.method = method

    @property
    def gauge(self) -> Gauge:
        assert self.session.gauge is not None  # no stage exists without one
        return self.session.gauge

    @property
    def needs(self) -> tuple[str, ...]:
        """Fields without which the readings mean nothing."""
        return ()

    @abstractmethod
    def assess(self, stage: Stage) -> Assessment: ...

    @abstractmethod
    def chart(self, stage: Stage, assessment: Assessment) -> Chart: ...

    @abstractmethod
    def next_interval(self, stage: Stage, assessment: Assessment) -> float:
        """Seconds from the last reading to the next."""

    def slots(self) -> list[Slot]:
        reads = next(choice for choice in self.method.field("gauge.reads").choices if choice.value == self.gauge.reads)
        return [Slot("value", reads.words, self.gauge.unit)]

    def advice(self, stage: Stage, assessment: Assessment) -> list[Message]:
        return []

    def question(self, stage: Stage) -> Message | None:
        """A doubt about the newest reading, which is already saved."""
        return None

    def expected(self, stage: Stage, t_s: float) -> float | None:
        return None

    def replay(self, stage: Stage) -> list[tuple[Assessment, float]]:
        """What was said after each kept reading, and the interval that followed."""
        kept = stage.kept
        moments = (Stage(head_m=stage.head_m, readings=kept[: count + 1]) for count in range(len(kept)))
        return [(said := self.assess(moment), self.next_interval(moment, said)) for moment in moments]

    def state_word(self, state: State) -> Message:
        return Message(f"kinds.state-{self.done_word if state is State.STEADY else state}")

    def status_word(self, said: Assessment) -> Message:
        """The same, unless the forecast is already enough."""
        return (
            Message("kinds.state-enough")
            if said.enough and said.state is not State.STEADY
            else self.state_word(said.state)
        )


def time_axis(stage: Stage) -> tuple[Message, float]:
    """The label of a time axis, and the seconds in its unit."""
    last = stage.readings[-1].t_s if stage.readings else 0.0
    unit, seconds = ("h", 3600.0) if last > 6 * 3600 else ("min", 60.0)
    return Message("kinds.time-axis", unit=unit), seconds


def scaled(window: tuple[float, float] | None, seconds: float) -> tuple[float, float] | None:
    return (window[0] / seconds, window[1] / seconds) if window else None
