"""Every make of balance, by its line and its request in profiles/dialects.toml."""

import re
from collections.abc import Iterator
from functools import cache

from core.basics.system import uptime
from core.sources.link import Link
from core.sources.sample import Heard, Sample

_PARTS = {"{number}": r"(?P<sign>[+-]?) *(?P<digits>\d{1,9}([.,]\d{1,7})?)", "{unit}": "(?P<unit>(?i:kg|g))"}
ASK_AFTER_S, ASK_AGAIN_S = 0.15, 1.2  # after an answer, and without one


@cache
def _pattern(line: str) -> re.Pattern[str]:
    for name, part in _PARTS.items():
        line = line.replace(name, part)
    return re.compile(line)


def weigh(pattern: str, line: str, last_unit: str | None) -> Sample | None:
    """None for an overload, an error or any other line. Some makes leave the unit out while the mass is moving."""
    found = _pattern(pattern).fullmatch(line.replace("[", "").replace("]", "").strip())  # they mark a last digit
    if found is None:
        return None
    value = float(found["sign"] + found["digits"].replace(",", "."))
    return Sample(
        value,
        (found["unit"] or "").lower() or last_unit,
        bool(found["unit"]) and found.groupdict().get("unstable") is None,
    )


def samples(link: Link) -> Iterator[Heard]:
    """A balance that sends by itself is not asked."""
    dialect, unit = link.dialect, link.unit
    request, ask_at, asked = dialect.request, uptime() + dialect.listen_s, False
    while True:
        for line in link.lines():
            ask_at, asked = uptime() + (ASK_AFTER_S if asked else ASK_AGAIN_S), False
            if sample := weigh(dialect.line, line, unit):
                unit = sample.unit
                yield sample
            elif line.strip() == "ES" and dialect.older_request:
                request = dialect.older_request if request == dialect.request else dialect.request
        if link.source.poll and uptime() >= ask_at:
            link.send(request)
            ask_at, asked = uptime() + ASK_AGAIN_S, True
        yield None
