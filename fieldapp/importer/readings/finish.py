"""A stage's readings as the session keeps them, with its pauses and top-ups, and the account of them."""

from core.basics.text import Message
from core.basics.units import clock_text, plain, quantity
from core.session import Gauge, Reading, Stage
from fieldapp.importer.columns.values import Values
from fieldapp.importer.readings.stages import StageRows


def _with_breaks(part: StageRows, readings: list[Reading], values: Values, gauge: Gauge) -> list[Reading]:
    """A row that holds the water of its own run begins with a reading of its own, after a pause or a top-up."""
    if not (values.steps or values.column.heading.mark == "total"):
        return readings
    # A hole cannot have fallen by more than its head without being topped up.
    always = values.steps and gauge.own_level and readings[-1].value * gauge.size > (part.head or 0.0)
    found = [Reading(t_s=0.0, value=0.0)] if values.steps and readings[0].t_s > 0 else []
    for index, (point, reading) in enumerate(zip(part.points, readings, strict=True)):
        if index:
            start = found[-1].t_s if point.from_s is None else max(found[-1].t_s, point.from_s - part.origin_s)
            if (start > found[-1].t_s or always or point.at in values.topped_up) and start < reading.t_s:
                found.append(Reading(t_s=round(start, 6), value=found[-1].value, refill=True))
        found.append(reading)
    return found


def finished_stage(
    number: int, part: StageRows, readings: list[Reading], values: Values, gauge: Gauge, notes: list[Message]
) -> Stage:
    notes.append(
        Message(
            "import.stage" if part.head is not None else "import.stage-without-head",
            n=number,
            head=quantity(part.head or 0.0, "cm"),
            first=part.points[0].row,
            last=part.points[-1].row,
            count=len(readings),
            time=clock_text(readings[-1].t_s),
        )
    )
    for point, reading in zip(part.points, readings, strict=True):
        if reading.struck:
            notes.append(Message("import.struck", row=point.row, value=plain(point.value)))
        elif reading.refill:
            notes.append(Message("import.gap" if point.after_gap else "import.refill", row=point.row))
    return Stage(head_m=part.head, readings=_with_breaks(part, readings, values, gauge))
