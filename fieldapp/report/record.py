"""The record behind a result: the checklist and every reading."""

from collections.abc import Iterator
from datetime import datetime
from math import ceil

from core.basics.text import t
from core.basics.units import UNITS, clock_text, flow_unit, plain
from core.kinds import Slot, kind_of
from core.model.intervals import reading_flows
from core.results import compliance
from core.results.result import Result, StageResult
from core.session import Gauge, Reading, Session
from fieldapp.report import blocks
from fieldapp.report.blocks import Part, TableCell
from fieldapp.wording.result import projection_line, stage_line

DIGITS_ACROSS = 121  # the page's width
LEAST_DIGITS = 6  # a column's, to hold its heading
ROWS_DOWN = 20  # in one block, which is never split between pages
MOST_SLOTS = 8  # more figures of a reading than this go on in another table


def when(moment: datetime | None) -> str:
    return f"{moment:%Y-%m-%d %H:%M}" if moment else ""


def _step_row(session: Session, result: Result, status: compliance.StepStatus) -> list[TableCell]:
    step = status.step
    words = [("" if step.required else t("cli.advised")) + str(step.words)]
    fields = [result.method.field(key) for key in (*step.fields, *step.optional) if key != "site.remarks"]
    values = [
        f"{each.title}: {each.show(value)}" for each in fields if (value := each.get(session)) not in (None, "", [])
    ]
    words += [f"→ {'; '.join(values)}"] if values else []
    if earlier := [when(tick.at) for tick in session.checklist if tick.step == step.id and tick.redone and tick.at]:
        words.append(t("report.redone", times=", ".join(earlier)))
    flags = [str(breach) for breach in compliance.breaches(session, step)]
    flags += [t("report.reason", reason=status.reason)] if status.reason else []
    state = t("report.gap" if status.state == "open" else f"report.{status.state}")
    shown = blocks.flagged("", state) if step.required and status.state != "done" else state
    return [step.clause, blocks.flagged("\n".join(words), " ".join(flags)), shown, when(status.at)]


def checklist_table(session: Session, result: Result) -> list[Part]:
    steps = [each for each in compliance.checklist(session) if not (each.step.extra and each.state == "open")]
    rows = [_step_row(session, result, status) for status in steps]
    found = [
        blocks.heading(t("report.checklist-jgs" if result.method.jgs_1319 else "report.checklist")),
        blocks.table("1.4 10.9 2.3 2.6", rows, head=t("report.checklist-columns").split("|"), small=True),
    ]
    if any(status.step.clause == "+" for status in steps):
        found.append(blocks.lines([t("report.added-step")], small=True))
    return found


def reading_time(t_s: float, tenths: bool = True) -> str:
    whole, tenth = divmod(round(10 * t_s), 10)
    return f"{clock_text(whole)}.{tenth}" if tenths else clock_text(whole)


def _figure_column(slot: Slot, readings: list[Reading]) -> list[str]:
    """With the same decimals all the way down, as in a field book."""
    values = [slot.typed(reading) for reading in readings]
    texts = {plain(value, 7) for value in values if value is not None}
    decimals = max((len(text.partition(".")[2]) for text in texts), default=0)
    style = ".4g" if decimals > 5 or any("e" in text or len(text) > 9 for text in texts) else f".{decimals}f"
    cells = ["-" if value is None else format(value, style) for value in values]
    return [f"({cell})" if reading.struck else cell for cell, reading in zip(cells, readings, strict=True)]


def _reading_columns(gauge: Gauge, slots: list[Slot], each: StageResult) -> list[tuple[str, list[str]]]:
    readings = each.stage.readings
    tenths = any(round(10 * reading.t_s) % 10 for reading in readings)
    numbers = [f"{'R ' * own.refill}{'* ' * bool(own.corrections)}{n}" for n, own in enumerate(readings, 1)]
    columns = [(t("report.number"), numbers), (t("report.time"), [reading_time(own.t_s, tenths) for own in readings])]
    columns += [(f"{slot.label}\n{slot.unit}", _figure_column(slot, readings)) for slot in slots]
    if gauge.reads not in ("flow", "depth"):
        unit = flow_unit(each.assessment.flow or 0.0)
        flows = reading_flows(gauge, each.stage)
        cells = ["-" if flow is None else _three_digits(flow / UNITS["flow"][unit]) for flow in flows]
        columns.append((f"{t('report.flow')}\n{unit}", cells))
    return columns


def _three_digits(value: float) -> str:
    return f"{value:z#.3g}" if abs(value) < 99.9 else plain(value, 3)


def _reading_blocks(columns: list[tuple[str, list[str]]]) -> Iterator[Part]:
    """The table cut into strips that stand side by side. Each column of a strip is one text, which is quick to set."""
    count = len(columns[0][1])
    # Wide enough for the longest figure, since one that wrapped would put its column out of step.
    widths = [max([LEAST_DIGITS if index else 3, *map(len, cells)]) + 1.3 for index, (_, cells) in enumerate(columns)]
    across = max(1, min(4, int(DIGITS_ACROSS / (sum(widths) + 1))))
    shape = {"kind": "readings", "head": [title for title, _ in columns], "widths": widths, "across": across}
    for first in range(0, count, across * ROWS_DOWN):
        last = min(count, first + across * ROWS_DOWN)
        down = ceil((last - first) / across)
        tops = range(first, last, down)
        yield shape | {
            "strips": [["\n".join(cells[top : min(top + down, last)]) for _, cells in columns] for top in tops]
        }


def _stage_lines(session: Session, result: Result, each: StageResult) -> list[str]:
    stage, said = each.stage, each.assessment
    moments = (("report.started", stage.started), ("report.ended", stage.ended))
    facts = [t(key, time=when(moment)) for key, moment in moments if moment]
    if said.window:
        chosen = stage.window_from_s is not None or stage.window_to_s is not None
        start, end = map(clock_text, said.window)
        facts.append(t("report.window-chosen" if chosen else "report.window-auto", start=start, end=end))
    facts += [str(said.reason), projection_line(each) or ""]
    marked = any(own.refill or own.struck or own.corrections for own in stage.readings)
    title = stage_line(result, each, str(kind_of(session).state_word(said.state)))
    return [title, " ".join(facts) + (f"\n{t('report.marks')}" if marked else "")]


def readings(session: Session, result: Result, figures: list[Part]) -> list[Part]:
    if not (session.gauge and session.stages):
        return []
    found, slots = [blocks.heading(t("report.readings")), *figures], kind_of(session).slots()
    for each in result.stages:
        title, facts = _stage_lines(session, result, each)
        found.append({"kind": "stage", "title": title, "facts": facts})
        for start in range(0, len(slots), MOST_SLOTS):
            found += _reading_blocks(_reading_columns(session.gauge, slots[start : start + MOST_SLOTS], each))
    return found
