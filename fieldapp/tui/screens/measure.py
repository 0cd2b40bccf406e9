"""The measuring screen: when to read, whether it is steady, and k so far."""

from collections.abc import Awaitable, Iterable
from functools import partial

from textual import events
from textual.containers import Container, Vertical
from textual.widget import Widget

from core.basics.text import InputError, t
from core.basics.units import AmbiguousNumberError, plain, quantity
from core.model.verdict import State
from core.running import edits
from core.running.live import LiveTest
from fieldapp.tui.dialogs.number import ask_meaning, is_typing
from fieldapp.tui.page import Choose, Option, Page
from fieldapp.tui.screens import panels
from fieldapp.tui.screens.readings import Readings
from fieldapp.tui.screens.stage import StagePage
from fieldapp.tui.screens.staging import ask_to_end, begin_stage
from fieldapp.tui.widgets.keys import Action, Key, Keypad
from fieldapp.tui.widgets.lines import Lines

GET_READY_S = 10


class Measure(Page):
    phase = "measure"
    prompts_itself = True
    test: LiveTest

    def __init__(self, test: LiveTest) -> None:
        super().__init__()
        self.test = test
        self._countdown = Lines(partial(panels.countdown, test), id="countdown")
        self._indicator = Lines(partial(panels.indicator, test), id="indicator", on_tap=lambda: self.act(self._details))
        self._entry = Lines(partial(panels.entry, test), id="entry")
        self._plot = Lines(partial(panels.plot, test), id="plot")
        self._record_key = Key(t("measure.record"), self._record, "enter", main=True)
        self._advice: object = ""
        self.set_class(test.is_due, "-due")

    def heading(self) -> object:
        head = self.test.stage.head_m
        return f"{super().heading()}{'' if head is None else '  h ' + quantity(head, 'cm')}"

    def body(self) -> Iterable[Widget]:
        refill = [Key(t("measure.refill"), self._refill, "r")] if self.test.kind.gauge.counts else []
        side = Vertical(
            *refill,
            Key(t("measure.correct"), self._correct, "c"),
            Key(t("measure.details"), self._details, "i"),
            id="side",
        )
        return [
            Container(self._countdown, self._plot, id="top"),
            self._indicator,
            Container(self._entry, Keypad(self.test.type, self.test.rub_out), side, id="hands"),
        ]

    def bar(self) -> list[Key]:
        return [
            self.back_key(),
            Key(t("measure.end"), self._end, "e"),
            Key(t("measure.mark"), self._mark, "space"),
            Key("-", partial(self.test.type, "-")),
            self._record_key,
        ]

    def guide(self) -> object:
        test = self.test
        if test.question:
            return f"?? {test.question} {t('measure.question-tail')}"
        if test.time_is_unsure:
            return t("measure.time-unsure")
        if test.draft.slot:
            return t("measure.next-figure", name=test.slot.label)
        if test.draft.refill:
            return t("measure.refill-guide")
        if (mark := test.next_mark) is not None:
            prompt = t("measure.press-at-mark", value=f"{plain(mark)} {test.slot.unit}")
        elif test.is_due:
            prompt = t("measure.read-now")
        elif test.due_s - test.elapsed <= GET_READY_S:
            prompt = t("measure.get-ready")
        else:
            prompt = (
                ""
                if self._advice
                else t("measure.may-end" if test.assessment.state is State.STEADY else "measure.wait")
            )
        return f"{prompt} {self._advice}".strip()

    def tick(self) -> None:
        if self.test.session.running:
            self.set_class(self.test.is_due, "-due")
            super().tick()
            self._countdown.redraw()

    def redraw(self) -> None:
        test = self.test
        if not test.session.running:  # the stage has just ended, and the next screen is on its way
            return
        advice = test.kind.advice(test.stage, test.assessment)
        self._advice = f"!! {advice[0]}" if advice else ""
        if not self._indicator.has_class(state := f"-{test.assessment.state}"):
            self._indicator.set_classes(state)
        at_mark = test.next_mark is not None and not test.draft.text
        self._record_key.relabel(
            t("measure.at-mark", value=plain(test.next_mark or 0)) if at_mark else t("measure.record")
        )
        self.tick()
        for panel in (self._indicator, self._entry, self._plot):
            panel.redraw()

    def action_for(self, event: events.Key) -> Action | None:
        if event.key in ("backspace", "delete"):
            return self.test.rub_out
        if is_typing(event, self.test.draft.text):
            return partial(self.test.type, event.character or "")
        return super().action_for(event)

    def on_paste(self, event: events.Paste) -> None:
        self.act(partial(self.test.type, event.text.strip()))

    def refuse(self, error: InputError) -> None:
        self.notice = f"!! {error}"

    def _mark(self) -> Awaitable[None] | None:
        if self.test.next_mark is not None and not self.test.draft.text:
            return self._record()
        self.test.mark()
        return None

    def _record(self) -> Awaitable[None] | None:
        test = self.test
        if not test.draft.text and not test.draft.slot and test.next_mark is None:
            raise InputError("app.type-a-figure")
        doubt = test.enter()
        return self._settle(doubt) if doubt else None

    async def _settle(self, doubt: AmbiguousNumberError) -> None:
        test, reading = self.test, self.test.stage.readings[-1]
        if (meaning := await ask_meaning(self, doubt, test.kind.gauge.unit)) is not None:
            edits.correct(reading, "value", meaning, test.clock)
            test.save()
            test.question = test.kind.question(test.stage)

    def _refill(self) -> Awaitable[None] | None:
        if self.test.question and not self.test.draft.refill:
            return self._which_refill()
        self.test.draft.refill = not self.test.draft.refill
        return None

    async def _which_refill(self) -> None:
        """The reading in question may itself have been the first after a refill."""
        test, reading = self.test, self.test.stage.readings[-1]
        options = [
            Option("last", t("measure.was-refill", value=plain(reading.value))),
            Option("next", t("measure.refill-now")),
        ]
        if which := await self.ask(Choose(t("measure.refill"), options)):
            test.question, test.draft.refill = None, which == "next"
            if which == "last":
                edits.correct(reading, "refill", True, test.clock)
                test.save()

    def _correct(self) -> None:
        self.test.question = None
        self.open(Readings(self.test, self.test.stage))

    def _details(self) -> None:
        self.open(StagePage(self.test, len(self.test.session.stages) - 1))

    async def _end(self) -> None:
        if (ending := await ask_to_end(self, self.test)) is None:
            return
        if ending == "another":
            await begin_stage(self, self.test)
        self.station.show(self.test, finishing=True)
