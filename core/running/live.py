"""An open test as the operator meets it: when to read, what is half typed, and what follows from it so far."""

from dataclasses import dataclass
from functools import cached_property

from core.basics.text import Message
from core.basics.units import AmbiguousNumberError, parse_number
from core.kinds import Assessment, Slot, kind_of
from core.model.profile import method
from core.results.result import Result, evaluate
from core.running import edits
from core.running.clock import Clock, elapsed
from core.session import Reading, Stage
from core.storage.store import OpenTest

RETYPE_S = 30.0  # a figure that is rubbed out and typed again within this keeps the time of its first key
WATCH_FROM = 0.85  # of the expected time to the next mark
LONGEST_ENTRY = 16


@dataclass
class Draft:
    """The reading being typed. It belongs to its test, so it survives a visit to any other screen."""

    text: str = ""
    t_s: float | None = None
    marked: bool = False
    refill: bool = False
    slot: int = 0


class LiveTest:
    def __init__(self, file: OpenTest, clock: Clock) -> None:
        self.file, self.clock, self.session = file, clock, file.session
        self.method, self.kind = method(self.session.method), kind_of(self.session)
        self.draft = Draft()
        self.question: Message | None = None  # about the newest reading

    def save(self) -> None:
        """Call after every change. The file is written before anything is worked out."""
        self.file.save()
        for derived in ("result", "_interval_s", "last"):
            self.__dict__.pop(derived, None)

    @cached_property
    def result(self) -> Result:
        return evaluate(self.session)

    @property
    def stage(self) -> Stage:
        return self.session.stages[-1]

    @property
    def assessment(self) -> Assessment:
        return self.result.stages[-1].assessment

    @property
    def elapsed(self) -> float:
        return elapsed(self.stage, self.clock)

    @property
    def time_is_unsure(self) -> bool:
        elapsed(self.stage, self.clock)  # which notices a restart
        return self.stage.anchor is not None and self.stage.anchor.unsure_after_s is not None

    @cached_property
    def last(self) -> Reading | None:
        return next((reading for reading in reversed(self.stage.readings) if not reading.struck), None)

    @cached_property
    def _interval_s(self) -> float:
        return self.kind.next_interval(self.stage, self.assessment)

    @property
    def next_mark(self) -> float | None:
        """The value that a bare press records, when readings are taken as the level passes each mark."""
        plan, gauge = self.session.plan, self.kind.gauge
        if plan.timing != "marks" or not plan.mark_step or self.last is None or self.draft.refill or self.draft.slot:
            return None
        return round(self.last.value + gauge.direction * plan.mark_step, 9)

    @property
    def due_s(self) -> float:
        """The elapsed time at which the next reading is wanted."""
        if self.last is None:
            return 0.0
        if self.draft.refill or self.draft.slot:
            return self.last.t_s
        return self.last.t_s + self._interval_s * (1.0 if self.next_mark is None else WATCH_FROM)

    @property
    def is_due(self) -> bool:
        return self.session.running is not None and self.elapsed >= self.due_s - 0.05

    @property
    def slot(self) -> Slot:
        slots = self.kind.slots()
        return slots[min(self.draft.slot, len(slots) - 1)]

    def type(self, text: str) -> None:
        draft, now = self.draft, self.elapsed
        if not draft.text and not draft.marked and (draft.t_s is None or now - draft.t_s > RETYPE_S):
            draft.t_s = now
        draft.text = (draft.text + text)[:LONGEST_ENTRY]

    def rub_out(self) -> None:
        if not self.draft.text:
            self.draft.t_s, self.draft.marked = None, False
        self.draft.text = self.draft.text[:-1]

    def mark(self) -> None:
        """The gauge is being read at this moment; its figure follows."""
        self.draft.t_s, self.draft.marked = self.elapsed, True

    def enter(self) -> AmbiguousNumberError | None:
        """Save what was typed. An ambiguous figure is saved too, struck out, and returned to be asked about.

        Raises InputError, keeping the draft, for text that is no number.
        """
        draft = self.draft
        if draft.slot:
            self._enter_companion()
            return None
        t_s = round(draft.t_s if draft.t_s is not None and (draft.text or draft.marked) else self.elapsed, 2)
        reading, doubt = Reading(t_s=t_s, value=0.0, refill=draft.refill), None
        try:
            reading.value = (
                self.next_mark if self.next_mark is not None and not draft.text else parse_number(draft.text)
            )
        except AmbiguousNumberError as error:
            reading.value, reading.typed, reading.struck, doubt = error.meanings[0], draft.text, True, error
        edits.record(self.session, reading, self.clock)
        self.draft = Draft(slot=1 % len(self.kind.slots()))
        self.save()
        self.question = None if doubt else self.kind.question(self.stage)
        return doubt

    def _enter_companion(self) -> None:
        """A further figure of the reading that was just saved. An empty entry passes over the rest."""
        slot, reading, following = self.slot, self.stage.readings[-1], 0
        if self.draft.text:
            value = round(parse_number(self.draft.text) * slot.size, 9)
            if slot.target == "water_content":
                self.method.field("reading.water_content").check(value)
                reading.water_content = value
            else:
                reading.levels_m.append(value)
            following = (self.draft.slot + 1) % len(self.kind.slots())
        self.draft = Draft(slot=following)
        self.save()
