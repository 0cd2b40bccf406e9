"""Figures of the set-up that the table states, in a column that does not change or above its header."""

import re
from collections.abc import Iterator
from math import isclose
from typing import Any

from core.basics.text import InputError, Message, shipped
from core.basics.units import parse_quantity
from core.model.definition import Method
from core.model.fields import Field
from fieldapp.importer.columns.headers import fold
from fieldapp.importer.columns.layout import PREAMBLE_ROWS, Layout
from fieldapp.importer.columns.numbers import numbers
from fieldapp.importer.figures import HEAD, import_fields
from fieldapp.importer.request import Options, unclear_word
from fieldapp.importer.sheets.cells import shown

AGREES_WITHIN = 0.05


def _above(table: Layout, field: Field, names: list[str]) -> Iterator[float]:
    """As in "Radius: 5.5 cm", or "Radius (cm)" with 5.5 beside it."""
    form = re.compile(
        rf"(?:^|\|)(?:{'|'.join(names)}) ?(?:[(\[](.+?)[)\]])?[ :=|]+([\d.,]+)[ |]?([a-z][a-z23]*)?(?=\||$)"
    )
    for _, cells in table.above[-PREAMBLE_ROWS:]:
        for bracketed, figure, unit in form.findall(fold("|".join(map(shown, cells)))):
            try:
                yield parse_quantity(f"{figure} {bracketed or unit}", field.dimension or "")
            except InputError:
                continue


def _stated(table: Layout, field: Field, names: list[str], options: Options) -> set[float]:
    for column in table.filled if field.id != HEAD else ():  # a column of heads makes stages
        unit = column.heading.unit
        if unit and unit.dimension == field.dimension and re.split(r" ?[(\[_]", fold(column.header))[0] in names:
            found = {round(each * unit.size, 9) for each in numbers(table, column, options) if each}
            table.account(column if len(found) == 1 else None)
            return found
    return set(_above(table, field, names))


def stated_figures(
    table: Layout, profile: Method, given: dict[str, Any], options: Options, notes: list[Message]
) -> dict[str, Any]:
    """Those to be used. One that contradicts a given figure is asked about."""
    found: dict[str, Any] = {}
    for field in import_fields(profile).values() if options.figures_from != "command" else ():
        names = shipped("headers")["figures"].get(field.id)
        if not names or len(stated := _stated(table, field, names, options)) != 1:
            continue
        value, typed = stated.pop(), given.get(field.id)
        if field.id == HEAD:  # only to check a single one
            if len(typed or ()) != 1:
                continue
            value, typed = -value if field.negate else value, given[HEAD][0]
        if typed is not None and isclose(value, typed, rel_tol=AGREES_WITHIN):
            continue
        if typed is not None and not options.figures_from:
            texts = {"stated": field.number_text(value), "given": field.number_text(typed)}
            raise unclear_word(Message("import.figures-differ", label=field.title, **texts), "figures_from")
        field.check(value)
        found[field.id] = [value] if field.id == HEAD else value
        notes.append(Message("import.figure", label=field.title, value=field.show(value)))
    return found
