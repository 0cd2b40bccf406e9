"""What the panels of the measuring screen say, for a given width and height."""

from core.basics.text import t
from core.basics.units import clock_text, flow_text, plain, scientific
from core.model.verdict import State
from core.running.live import LONGEST_ENTRY, LiveTest
from fieldapp.tui.widgets.digits import HEIGHT, big
from fieldapp.tui.widgets.lines import Line, both_ends, shorten
from fieldapp.wording.plot import draw
from fieldapp.wording.result import forecast_words, headline
from fieldapp.wording.wrapping import wrap

LONGEST_SHOWN_S = 100 * 3600 - 1  # more digits would not fit
# The state is told by a word and a gauge as well as by colour.
PROGRESS = {State.COLLECTING: "[#---]", State.CHANGING: "[##--]", State.LEVELLING: "[###-]", State.STEADY: "[####]"}


def countdown(test: LiveTest, width: int, height: int) -> list[Line]:
    now = test.elapsed
    left = test.due_s - now
    label = t("measure.due" if test.next_mark is None else "measure.watch") if test.is_due else t("measure.next")
    shown = (
        f"+{clock_text(min(-left, LONGEST_SHOWN_S))}" if test.is_due else clock_text(min(left + 0.99, LONGEST_SHOWN_S))
    )
    top = both_ends(label, t("measure.elapsed", time=clock_text(now)), width)
    return [(top, "bold"), *((row, "") for row in big(shown, width, height - 1))]


def plot(test: LiveTest, width: int, height: int) -> list[Line]:
    return [(line, "") for line in draw(test.kind.chart(test.stage, test.assessment), width, height)]


def _outlook(test: LiveTest, width: int) -> str:
    said = test.assessment
    wait = said.verdict.wait if said.verdict else None
    outlook = forecast_words(test.result, test.result.stages[-1])
    return (
        both_ends(outlook, str(wait), width)
        if wait and len(wrap(f"{outlook}  {wait}", width)) == 1
        else f"{outlook}  {wait or ''}"
    )


def indicator(test: LiveTest, width: int, height: int) -> list[Line]:
    said, result = test.assessment, test.result
    current = bool(said.figures) or not result.used  # an earlier stage's k is not this stage's
    k = headline(result) if current and (result.k or result.upper_bound or result.solution.findings) else ""
    flow = f"Q {flow_text(said.flow)}" if said.flow else ""
    state = f"{PROGRESS[said.state]} {test.kind.status_word(said)}"
    lines = [(both_ends(f"{state}   {flow}", k, width), "bold")]
    lines += [
        (line, "") for text in (result.problem or said.reason, _outlook(test, width)) for line in wrap(text, width)
    ]
    if height >= HEIGHT + 4 and k and result.k:
        lines += [("", "")] * (height - HEIGHT - len(lines))
        digits = big(scientific(result.k, 2), width - 6)
        lines += [
            ((row + ("  m/s" if index == HEIGHT - 1 else " " * 5)).rjust(width), "") for index, row in enumerate(digits)
        ]
    return lines


def entry(test: LiveTest, width: int, height: int) -> list[Line]:
    draft, slot, last = test.draft, test.slot, test.last
    box = both_ends(f" {draft.text[-LONGEST_ENTRY:]}_", f"{slot.unit} ", min(width, 30))
    blank = (" " * min(width, 30), "reverse")
    facts = []
    if draft.t_s is not None and not draft.slot and (draft.text or draft.marked):
        facts.append(t("measure.read-at", time=clock_text(draft.t_s)))
    if draft.refill:
        facts.append(t("measure.after-refill"))
    if last:
        key = "measure.last-unsaved" if test.file.trouble else "measure.last"
        facts.append(t(key, value=plain(last.value), time=clock_text(last.t_s)))
        expected = (
            None if draft.slot or draft.refill else test.kind.expected(test.stage, max(test.due_s, draft.t_s or 0))
        )
        if expected is not None and test.next_mark is None:
            step = test.kind.gauge.step
            facts.append(t("measure.expect", value=plain(round(expected / step) * step if step else expected, 6)))
    facts.append(t("result.reading-count", n=len(test.stage.readings)))
    if height < 9:  # in portrait the facts share lines
        facts = wrap("   ".join(facts), width)
    return [
        (shorten(slot.label, width), "bold"),
        blank,
        (box, "bold reverse"),
        blank,
        *((shorten(fact, width), "") for fact in facts),
    ]
