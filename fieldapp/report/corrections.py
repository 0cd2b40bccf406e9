"""Every correction to a test, with what it replaced."""

from collections.abc import Iterator
from typing import Any

from core.basics.text import t
from core.basics.units import plain
from core.kinds import Slot, kind_of
from core.model.fields import Field
from core.results.result import Result
from core.session import Change, Session
from fieldapp.report import blocks
from fieldapp.report.blocks import Part
from fieldapp.report.record import reading_time, when


def _with_successors(changes: list[Change], now: dict[str, Any]) -> list[tuple[Change, Any]]:
    """Each change with the value that it led to: the next change's old one, or else today's."""
    later, found = dict(now), []
    for change in reversed(changes):
        found.append((change, later.get(change.key)))
        later[change.key] = change.old
    return found[::-1]


def _plainly(value: Any) -> str:
    if isinstance(value, bool):
        return t("report.yes" if value else "report.no")
    if isinstance(value, list):
        return ", ".join(map(_plainly, value))
    return "-" if value is None else plain(value) if isinstance(value, float) else str(value)


def _reading_change(key: str, values: tuple[Any, Any], slots: list[Slot]) -> list[str]:
    """What was changed, from what and to what."""
    if key == "t_s":
        return [
            t("report.time"),
            *(reading_time(v) if isinstance(v, float) and 0 <= v <= 1e9 else _plainly(v) for v in values),
        ]
    if not (own := [slot for slot in slots if slot.target == key]):
        return [t(f"report.{key}") if key in ("struck", "refill") else key, *map(_plainly, values)]

    def typed(value: Any) -> Any:
        if isinstance(value, list):
            return [typed(each) for each in value]
        return value / own[0].size if isinstance(value, float) else value

    return [" / ".join(str(slot.label) for slot in own), *(f"{_plainly(typed(v))} {own[0].unit}" for v in values)]


def _setup_rows(session: Session, result: Result) -> Iterator[list[str]]:
    fields = result.method.fields
    now = {
        key: field.get(session) for key, field in fields.items() if field.table in ("site", "setup", "gauge", "plan")
    }
    for number, stage in enumerate(session.stages, 1):
        now |= {f"stage.{number}.head_m": stage.head_m, f"stage.{number}.ended": when(stage.ended) or None}
    for change, new in _with_successors(session.changes, now):
        table, *middle, name = change.key.split(".") if "." in change.key else ("", change.key)
        field = fields.get(f"{table}.{name}")
        where = t("result.stage", n=middle[0]) if middle else t("report.setup")
        what = str(field.title) if field else t("report.stage-end") if name == "ended" else change.key
        yield [where, what, *(_field_value(field, value) for value in (change.old, new)), when(change.at)]


def _field_value(field: Field | None, value: Any) -> str:
    try:
        return field.show(value) if field and value is not None else _plainly(value)
    except (TypeError, ValueError):  # an old value is kept as it was, and was never checked
        return _plainly(value)


def corrections(session: Session, result: Result) -> list[Part]:
    rows = list(_setup_rows(session, result))
    slots = kind_of(session).slots() if session.gauge else []
    for stage_number, stage in enumerate(session.stages, 1):
        for number, reading in enumerate(stage.readings, 1):
            now = {change.key: getattr(reading, change.key, None) for change in reading.corrections}
            for change, new in _with_successors(reading.corrections, now):
                where = t("report.reading-at", stage=stage_number, n=number)
                rows.append([where, *_reading_change(change.key, (change.old, new), slots), when(change.at)])
    head = t("report.correction-columns").split("|")
    return (
        [blocks.heading(t("report.corrections")), blocks.table("2.8 4 3.8 3.8 2.8", rows, head=head, small=True)]
        if rows
        else []
    )
