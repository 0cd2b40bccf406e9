"""The questions that begin and end a stage."""

from contextlib import suppress
from typing import Literal

from core.basics.text import InputError, t
from core.model.verdict import State
from core.results import compliance
from core.results.result import StageResult, reach_words
from core.running import edits
from core.running.live import Draft, LiveTest
from core.steady.plan import needs
from core.storage.validation import needed_to_measure
from fieldapp.tui.dialogs.asking import CANCELLED, ask_missing, ask_value
from fieldapp.tui.page import Choose, Option, Page
from fieldapp.wording.plan import need_lines
from fieldapp.wording.result import forecast_words, measured_words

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
        with suppress(InputError):  # there is no plan for some methods, nor without a soil class
            text.append(" ".join(need_lines(profile, needs(profile, session.setup, head))))
        text += [f"!! {breach}" for breach in compliance.breaches_at(session, step, head)]
    if not await page.ask(
        Choose(page.heading(), [Option(True, t("measure.start"), t("measure.start-detail"))], text=text)
    ):
        return False
    edits.start_stage(session, head, test.clock)
    test.draft, test.question = Draft(), None
    test.save()
    return True


def _endings(test: LiveTest) -> list[Option[Ending | None]]:
    """The measured flow comes first, as the standard asks for it."""
    said, profile = test.assessment, test.method
    options: list[Option[Ending | None]] = [Option("finish", t("measure.end-finish"))]
    if profile.heads != "one":
        wanted = profile.heads == "several" and len(test.session.stages) < ADVISED_HEADS
        another = Option[Ending | None]("another", t("measure.end-another"), t(f"measure.heads-{profile.heads}"))
        options.insert(0 if wanted else 1, another)
    satisfied = said.state is State.STEADY or profile.ran_its_time(test.stage)
    options.insert(len(options) if satisfied else 0, Option(None, t("measure.keep-measuring")))
    return options


async def choose_basis(page: Page, test: LiveTest, each: StageResult) -> bool | None:
    """Whether to report the forecast in place of the measured flow. None if the operator went back."""
    said = each.assessment
    assert said.verdict is not None
    options = [
        Option(False, t("measure.report-measured"), measured_words(test.result, each)),
        Option(True, t("measure.adopt"), forecast_words(test.result, each)),
    ]
    text = [f"{t('measure.adopt-note')} {reach_words(said)}"]
    return await page.ask(Choose(t("measure.which-k"), options, text=text, current=said.adopted is not None))


async def ask_to_end(page: Page, test: LiveTest) -> Ending | None:
    """The operator decides. Ending before the indicator agrees is warned of, and recorded."""
    said, options = test.assessment, _endings(test)
    text: list[object] = [f"{test.kind.status_word(said)}: {said.reason}"]
    if options[0].value is None:
        text.append(t("measure.ending-on-enough" if said.enough else "measure.ending-early"))
    if test.draft.text:
        text.append(t("measure.draft-unsaved", text=test.draft.text))
    ending = await page.ask(Choose(t("measure.end-question"), options, text=text, current=options[0].value))
    adopting: bool | None = False
    if ending and said.enough and said.state is not State.STEADY:
        adopting = await choose_basis(page, test, test.result.stages[-1])
    if not ending or adopting is None or not test.session.running:
        return None
    said = test.assessment
    edits.end_stage(
        test.session, said.state, test.clock, said.verdict.projection if adopting and said.verdict else None
    )
    test.save()
    return ending
