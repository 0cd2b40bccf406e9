"""A home-made logger: one line of figures at a time, with or without labels and a unit. It is sent nothing."""

import re
from collections.abc import Iterator

from core.model.dialects import spelt_unit
from core.sources.link import Link
from core.sources.sample import Heard, Sample

_FIELD = re.compile(
    r" *((?P<label>[A-Za-z_][\w()]*) *[:=] *)?(?P<value>[+-]?(\d{1,12}(\.\d*)?|\.\d+)|nan|-?inf|ovf)"
    r"( *(?P<unit>[A-Za-z%][A-Za-z3/]*)(?![\w()]* *[:=]))?( *[,;\t]| +|$)",
    re.IGNORECASE,
)
FAILED = (-127.0, -9999.0)  # what common libraries give for a sensor that does not answer


def pick(line: str, column: int | str | None, unit: str | None) -> Sample | None:
    """None for a banner or a fault. Of several figures, one is taken only if it is named or alone has a unit."""
    fields, at = [], 0
    if ";" in line or "\t" in line:  # the comma is then free to be a decimal mark
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    elif not column and re.search(r"\d,\d", line):  # 123,4 g could be one figure or two
        return None
    while at < len(line := line.rstrip()):
        if (found := _FIELD.match(line, at)) is None:
            return None
        fields.append(found)
        at = found.end()
    if isinstance(column, str):
        fields = [each for each in fields if (each["label"] or "").lower() == column.lower()]
    elif column:
        fields = fields[column - 1 : column]
    elif len(fields) > 1:
        fields = [each for each in fields if each["unit"] and spelt_unit(each["unit"])]
    if len(fields) != 1 or fields[0]["value"][-1].isalpha() or (value := float(fields[0]["value"])) in FAILED:
        return None
    if sent := fields[0]["unit"]:
        return Sample(value, unit) if (unit := spelt_unit(sent)) else None
    return Sample(value, unit)


def samples(link: Link) -> Iterator[Heard]:
    while True:
        yield from (pick(line, link.source.column, link.unit) for line in link.lines())
        yield None
