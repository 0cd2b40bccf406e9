"""Which column is the head, and its figures in metres."""

from itertools import pairwise

from core.basics.text import Message
from core.model.definition import Method
from fieldapp.importer.columns.headers import HEAD_ROLES
from fieldapp.importer.columns.layout import Column, Layout, unit_of
from fieldapp.importer.columns.numbers import held_on, numbers
from fieldapp.importer.columns.plateaus import find_plateaus, held_level
from fieldapp.importer.figures import takes_suction
from fieldapp.importer.request import NO_COLUMN, Options, UnclearError
from fieldapp.importer.sheets.cells import is_figure, shown

STAGE_ROWS = 4  # on average; a coarse gauge also dwells on each figure for a row or two


def doubt_head(table: Layout, columns: list[Column], doubt: Message) -> UnclearError:
    return UnclearError(doubt, "head_column", [*table.choices(columns), (NO_COLUMN, Message("import.choice-no-head"))])


def choose_head_column(table: Layout, options: Options) -> Column | None:
    if options.head_column:
        return None if options.head_column == NO_COLUMN else table.named(options.head_column, "head_column")
    gauge = table.named(options.value_column, "value_column") if options.value_column else None
    free = [each for each in table.filled if each is not gauge]
    likely = [each for each in free if each.heading.role in HEAD_ROLES and "absolute" not in each.heading.tags]
    others = [each for each in free if each.index not in table.accounted and each not in likely]
    if not gauge and not any(
        each.heading.is_gauge or not (each.heading.role or each.heading.is_time) for each in others
    ):
        return None  # a pressure that stands alone is the gauge
    if not likely and (gauge or sum(each.heading.is_gauge for each in free) > 1):
        lettered = [each for each in free if each.heading.role == "height" and not each.heading.mark]
        likely = [each for each in lettered if 2 * len(set(each.cells)) <= len(each.cells)]
    if len(likely) > 1:
        raise doubt_head(table, likely, Message("import.which-head"))
    return likely[0] if likely else None


def read_heads(table: Layout, column: Column, profile: Method, options: Options, notes: list[Message]) -> list[float]:
    """In metres, for every row. A head that is written once holds until the next."""
    unit = unit_of(column, options.head_unit, "head_unit", ["cm", "mm", "m", "in", "hPa", "kPa"])
    figures = numbers(table, column, options)
    known = [each for each in figures if each is not None]
    if not known:
        raise doubt_head(table, [], Message("import.head-not-held", column=column.name))
    for (row, _), cell, figure, following in zip(table.rows, column.cells, figures, [*figures[1:], 0.0], strict=True):
        if figure is None and following is None and is_figure(cell):  # a whole stage would take the head before
            cause = Message("units.not-a-number", text=shown(cell))
            raise doubt_head(table, [], Message("import.bad-head", column=column.name, row=row, cause=cause))
    is_suction = column.heading.role == "suction" or takes_suction(profile)
    size = -unit.size if is_suction and sum(known) > 0 else unit.size
    notes.append(Message("import.suction" if size < 0 else "import.head", column=column.name, unit=unit.name))
    return [figure * size for figure in held_on(figures, known[0])]


def check_no_hidden_head(table: Layout, options: Options) -> None:
    """A length that steps between held levels is probably the head, whatever it is called. To miss it merges stages."""
    for column in table.filled:
        if (
            column.index not in table.accounted
            and column.heading.is_gauge
            and (unit := column.heading.unit)
            and unit.dimension == "length"
        ):
            lengths = [each * unit.size for each in numbers(table, column, options) if each is not None]
            spans = find_plateaus(lengths) if lengths else []
            held = [lengths[span.start : span.stop] for span in spans]
            moves = sum(before != after for before, after in pairwise(lengths))
            creeps = moves > 2 * len(spans) and lengths in (sorted(lengths), sorted(lengths, reverse=True))
            if 2 <= len(spans) <= len(lengths) / STAGE_ROWS and not creeps and all(map(held_level, held)):
                raise doubt_head(table, [column], Message("import.may-be-head", column=column.name))
