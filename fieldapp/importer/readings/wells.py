"""A well test: its flow, and a column of levels for each observation hole."""

from typing import Any

from core.basics.text import InputError, Message
from core.basics.units import UNITS
from core.model.definition import Method
from core.session import Gauge, Reading, Session, Stage
from fieldapp.importer.columns.grouping import in_titled_order
from fieldapp.importer.columns.headers import HEIGHT_DIMENSIONS
from fieldapp.importer.columns.layout import Column, Layout
from fieldapp.importer.columns.numbers import held_on
from fieldapp.importer.columns.times import Times
from fieldapp.importer.columns.values import read_values
from fieldapp.importer.figures import BASES, DISTANCES, FLOW, missing, needed
from fieldapp.importer.readings.levels import says_height
from fieldapp.importer.readings.rows import Unused, in_order, read_points, split_at_restarts
from fieldapp.importer.request import Options, UnclearError, unclear_word

FLOW_UNIT = "L/min"


def _level_columns(table: Layout, profile: Method, count: int, options: Options) -> list[Column]:
    if options.level_columns:
        found = [table.named(name, "level_columns") for name in options.level_columns.split(",")]
    else:
        free = [each for each in table.filled if each.index not in table.accounted]
        found = [each for each in free if each.heading.dimension in HEIGHT_DIMENSIONS and each.heading.role != "other"]
        found = found or [each for each in free if each.heading.role in (None, "state", "height")]
    if len(found) > 1 and not count:
        raise missing(profile, DISTANCES)
    if len(found) < (count := count or 1):
        raise InputError("import.too-few-holes", n=len(found), wanted=count)
    if len(found) > count:
        sets = (table.choices(found[start : start + count]) for start in range(len(found) - count + 1))
        choices = [(",".join(name for name, _ in each), " / ".join(label for _, label in each)) for each in sets]
        raise UnclearError(Message("import.which-holes", n=count), "level_columns", choices)
    return found


def _flows(
    table: Layout, profile: Method, figures: dict[str, Any], options: Options, notes: list[Message]
) -> list[float]:
    """In FLOW_UNIT, for every row. One that is written once holds until the next."""
    named = [table.named(options.value_column, "value_column")] if options.value_column else []
    likely = named or [each for each in table.filled if each.heading.dimension == "flow"]
    if len(likely) > 1:
        raise UnclearError(Message("import.which-value"), "value_column", table.choices(likely))
    values = read_values(table, likely[0], Options(decimal=options.decimal), ("flow",)) if likely else None
    size = UNITS["flow"][FLOW_UNIT]
    if values is None or (first := next(filter(None, values.numbers), None)) is None:
        return [needed(profile, figures, FLOW) / size] * len(table.rows)
    table.account(values.column)
    notes.append(Message("import.values-rate", column=values.column.name, unit=values.unit.name))
    return [each * values.unit.size / size for each in held_on(values.numbers, first)]


def add_well_readings(
    session: Session,
    table: Layout,
    times: Times,
    profile: Method,
    figures: dict[str, Any],
    options: Options,
    unused: Unused,
    notes: list[Message],
) -> None:
    flows, given = _flows(table, profile, figures, options, notes), figures.get(DISTANCES, [])
    columns = _level_columns(table, profile, len(given), options)
    if len(bases := figures.get(BASES, [])) not in (1, len(columns)):
        raise missing(profile, BASES)
    distances = in_titled_order([each.header for each in columns], given)
    bases = bases * len(columns) if len(bases) == 1 else [bases[given.index(each)] for each in distances]
    session.setup |= {"base_depths_m": bases} | ({"distances_m": distances} if distances else {})
    holes = []
    for column, base in zip(columns, bases, strict=True):
        values = read_values(table, column, options, HEIGHT_DIMENSIONS)
        if not options.level_is and says_height(values) is not False:
            raise unclear_word(Message("import.which-well-level", column=column.name), "level_is")
        is_height, is_drawdown = options.level_is == "height", "drawdown" in column.heading.tags
        zero = base if is_height else needed(profile, figures, "setup.rest_depth_m") if is_drawdown else 0.0
        size = -values.unit.size if is_height else values.unit.size
        holes.append([None if each is None else round(zero + each * size, 6) for each in values.numbers])
        notes.append(
            Message(
                f"import.values-{'height' if is_height else 'drawdown' if is_drawdown else 'depth'}",
                column=column.name,
                unit=values.unit.name,
            )
        )
    table.account(*columns)
    values.numbers = [None if None in levels else flow for flow, *levels in zip(flows, *holes, strict=True)]
    session.gauge = Gauge(reads="flow", unit=FLOW_UNIT)
    for run in split_at_restarts(in_order(read_points(table, times, values, unused), notes), times.clock, unused):
        origin = run[0].seconds if times.clock else 0.0
        readings = [
            Reading(
                t_s=each.seconds - origin, value=round(each.value, 6), levels_m=[hole[each.at] or 0.0 for hole in holes]
            )
            for each in run
        ]
        session.stages.append(Stage(readings=readings))
