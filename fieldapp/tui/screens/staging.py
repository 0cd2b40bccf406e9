"""The questions that begin and end a stage."""

from typing import Literal

from core.basics.text import t
from core.model.verdict import State
from core.results import compliance
from core.running import edits
from core.running.live import Draft, LiveTest
from core.storage.validation import needed_to_measure
from fieldapp.tui.dialogs.asking import CANCELLED, ask_missing, ask_value
from fieldapp.tui.page import Choose, Option, Page

ADVISED_HEADS = 3
Ending = Literal["finish", "another"]


async def begin_stage(page: Page, test: LiveTest) -> bool:
    """Ask for the head, then wait for the moment at which the water is let in."""
    session, profile, head = test.session, test.method, None
    if not await ask_missing(page, test, needed_to_measure(session)):
        return False
    step = next(step for step in profile.steps if step.ticked_by == "start")
    text: list[object] = [f"{step.clause}  {step.words}"]
    if test.kind.has_head:
        field = profile.field("stage.head_m")
        if (head := await ask_value(page, field, None, diagram=profile.diagram)) is CANCELLED:
            return False
        text.append(f"{field.title}: {field.show(head)}")
        text += [f"!! {breach}" for breach in compliance.breaches_at(session, step, head)]
    if not await page.ask(
        Choose(page.heading(), [Option(True, t("measure.start"), t("measure.start-detail"))], text=text)
    ):
        return False
    edits.start_stage(session, head, test.clock)
    test.draft, test.question = Draft(), None
    test.save()
    return True


async def ask_to_end(page: Page, test: LiveTest) -> Ending | None:
    """The operator decides. Ending before the indicator agrees is warned of, and recorded."""
    said, profile = test.assessment, test.method
    satisfied = said.state is State.STEADY or profile.ran_its_time(test.stage)
    text: list[object] = [f"{test.kind.state_word(said.state)}: {said.reason}"]
    options: list[Option[Ending | None]] = [Option("finish", t("measure.end-finish"))]
    if profile.heads != "one":
        wanted = profile.heads == "several" and len(test.session.stages) < ADVISED_HEADS
        another = Option[Ending | None]("another", t("measure.end-another"), t(f"measure.heads-{profile.heads}"))
        options.insert(0 if wanted else 1, another)
    options.insert(len(options) if satisfied else 0, Option(None, t("measure.keep-measuring")))
    if not satisfied:
        text.append(t("measure.ending-early"))
    if test.draft.text:
        text.append(t("measure.draft-unsaved", text=test.draft.text))
    ending = await page.ask(Choose(t("measure.end-question"), options, text=text, current=options[0].value))
    if ending and test.session.running:
        edits.end_stage(test.session, said.state, test.clock)
        test.save()
    return ending
