"""A stage's readings, newest first, to correct or strike out. The old value always stays in the file."""

from functools import partial

from core.basics.text import LANGUAGES, t
from core.basics.units import clock_text, plain
from core.kinds import Slot
from core.model.fields import Field
from core.running import edits
from core.running.live import LiveTest
from core.session import Reading, Stage
from fieldapp.tui.dialogs.number import NumberPad
from fieldapp.tui.page import Choose, Option, TestPage
from fieldapp.tui.widgets.rows import Entry, Row, Text


class Readings(TestPage):
    def __init__(self, test: LiveTest, stage: Stage) -> None:
        super().__init__(test)
        self._stage = stage

    def guide(self) -> object:
        return t("measure.readings-guide")

    def _title(self, reading: Reading) -> str:
        figures = ((slot, slot.typed(reading)) for slot in self.test.kind.slots())
        shown = [f"{plain(value)} {slot.unit}" for slot, value in figures if value is not None]
        return f"{clock_text(reading.t_s)}   {reading.typed + ' ?' if reading.typed else '   '.join(shown)}"

    def _row(self, reading: Reading) -> Row:
        notes = [t(f"measure.is-{flag}") for flag in ("struck", "refill") if getattr(reading, flag)]
        olds = (change.old for change in reading.corrections if change.key == "value")
        notes += [t("measure.was", value=plain(old) if isinstance(old, float) else old) for old in olds]
        return Row(self._title(reading), ", ".join(notes), partial(self._change, reading))

    def entries(self, width: int) -> list[Entry]:
        rows: list[Entry] = [partial(self._row, reading) for reading in reversed(self._stage.readings)]
        return rows or [Text(t("measure.no-readings"))]

    async def _change(self, reading: Reading) -> None:
        # A later hole's level cannot be filled in while an earlier one is missing.
        slots = [slot for slot in self.test.kind.slots() if slot.index <= len(reading.levels_m)]
        options = [Option[Slot | str](slot, t("measure.correct-figure", name=slot.label)) for slot in slots]
        if not reading.typed:
            options.append(Option("struck", t("measure.restore" if reading.struck else "measure.strike")))
        if self.test.kind.gauge.counts:
            options.append(Option("refill", t("measure.not-refill" if reading.refill else "measure.mark-refill")))
        options.append(Option("t_s", t("measure.correct-time")))
        what = await self.ask(Choose(self._title(reading), options))
        if isinstance(what, Slot):
            await self._correct_figure(reading, what)
        elif what == "t_s":
            figure = await self.ask(NumberPad(self.method.field("reading.t_s"), reading.t_s))
            if figure and figure.value is not None:
                edits.correct_time(self._stage, reading, figure.value, self.clock)
        elif what:
            if what == "struck" and reading.struck:
                edits.correct_time(self._stage, reading, reading.t_s, self.clock)  # it must still be in order
            edits.correct(reading, what, not getattr(reading, what), self.clock)
        if what:
            self.test.save()

    async def _correct_figure(self, reading: Reading, slot: Slot) -> None:
        label = {lang: slot.label.text(lang) for lang in LANGUAGES}
        dimension = "length" if slot.target == "levels_m" else None
        field = Field("reading", slot.target, label, dimension=dimension, unit=slot.unit)
        if slot.target == "water_content":
            field = self.method.field("reading.water_content")
        figure = await self.ask(NumberPad(field, None if reading.typed else slot.stored(reading)))
        if figure is None or figure.value is None:
            return
        levels = [*reading.levels_m[: slot.index], figure.value, *reading.levels_m[slot.index + 1 :]]
        edits.correct(reading, slot.target, levels if slot.target == "levels_m" else figure.value, self.clock)
