"""The steps of an import, in order."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from core.basics.text import InputError, Message
from core.basics.units import clock_text, plain, quantity
from core.model.definition import Method
from core.model.profile import method
from core.session import Reading, Session, Stage
from core.storage.validation import validate
from fieldapp.importer.columns.headers import read_unit
from fieldapp.importer.columns.heads import check_no_hidden_head, choose_head_column
from fieldapp.importer.columns.source import read_table
from fieldapp.importer.columns.times import choose_times
from fieldapp.importer.columns.values import choose_values
from fieldapp.importer.figures import HEAD, check_solvable, checked, needed
from fieldapp.importer.readings.extras import add_temperature, add_water_contents, choose_water_column
from fieldapp.importer.readings.gauge import build_gauge
from fieldapp.importer.readings.rows import Unused, drop_late_end, in_order, read_points, split_at_restarts
from fieldapp.importer.readings.stages import StageRows, find_stages
from fieldapp.importer.request import WORDS, Imported, Options, unclear_word

IMPORTABLE_KINDS = ("flow", "recovery", "level")


def importable(method_id: str) -> Method:
    profile = method(method_id)
    if profile.kind not in IMPORTABLE_KINDS:
        raise InputError("import.wrong-kind", method=profile.title)
    return profile


def _settled(options: Options) -> Options:
    for option, words in WORDS.items():
        if (word := getattr(options, option)) and word not in words:
            raise unclear_word(Message("import.no-such-choice", name=word[:40]), option)
    # No gauge reads in minutes, so such a unit can only be meant for the time.
    if options.unit and not options.time_unit and (unit := read_unit(options.unit)) and unit.dimension == "time":
        return replace(options, unit=None, time_unit=unit.name)
    return options


def _stage(number: int, part: StageRows, readings: list[Reading], steps: bool, notes: list[Message]) -> Stage:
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
    if steps and readings[0].t_s > 0:  # the first row's water went in from the start of the stage
        readings = [Reading(t_s=0.0, value=0.0), *readings]
    return Stage(head_m=part.head, readings=readings)


def _new_session(path: Path, profile: Method, figures: dict[str, Any], date: str | None) -> Session:
    session = Session(method=profile.id, imported_from=path.name, site={"date": date} if date else {})
    for key, value in figures.items():
        if (field := profile.field(key)).table in ("site", "setup"):
            field.put(session, value)
    if profile.kind == "recovery":
        needed(profile, figures, "setup.rest_depth_m")
    return session


def import_table(path: Path, method_id: str, figures: dict[str, Any], options: Options) -> Imported:
    """A session that has a result, or an InputError. Nothing is written.

    `figures` holds SI values by field id. "stage.head_m" is one head, or a list with one for each stage.
    "gauge.step" is a number in the column's own unit, or text with a unit.
    """
    profile = importable(method_id)
    figures, options = checked(profile, figures), _settled(options)
    notes: list[Message] = []
    table = read_table(path, options.sheet, notes)

    times = choose_times(table, options)
    notes += [Message("import.times", column=times.column.name, form=times.form), *times.notes]
    heads = choose_head_column(table, options) if profile.kind == "flow" else None
    water = choose_water_column(table, profile, figures, options)
    taken = [column for column in (times.column, heads, water) if column]
    values = choose_values(table, times, taken, profile, figures, options, notes)
    if values.column in taken:
        raise InputError("import.column-twice", column=values.column.name)
    if profile.kind == "flow" and not heads and not options.head_column and len(figures.get(HEAD, [])) < 2:
        check_no_hidden_head(table, [*taken, values.column], options)

    unused = Unused(table)
    points = in_order(read_points(table, times, values, unused), notes)
    runs = split_at_restarts(points, times.clock, unused)
    for run in runs if profile.kind == "flow" else ():
        drop_late_end(run, values, unused)
    parts = find_stages(table, runs, heads, times.clock, profile, figures, options, unused, notes)

    session = _new_session(path, profile, figures, times.date)
    session.gauge, series = build_gauge(parts, values, profile, figures, options, notes)
    if water:
        add_water_contents(table, water, parts, series, options, notes)
    used = [*taken, values.column, add_temperature(table, session, profile, options, notes)]
    if idle := [column.header or column.letter for column in table.filled if column not in used]:
        notes.append(Message("import.columns-unused", columns=", ".join(idle)))
    for number, (part, readings) in enumerate(zip(parts, series, strict=True), 1):
        session.stages.append(_stage(number, part, readings, values.steps, notes))

    validate(session)
    check_solvable(session, profile)
    return Imported(session, notes + unused.messages())
