"""An SDI-12 sensor behind a USB adapter, which makes the bus's break and timing."""

import re
from collections.abc import Generator, Iterator

from core.basics.system import uptime
from core.sources.link import Link
from core.sources.sample import Heard, Sample

REPLY_S = 0.7
_VALUES = re.compile(r"([+-](\d{1,7}(\.\d*)?|\.\d+))+")
VOID = (-9999.0, -9992.0, -9991.0, 9999999.0, -9999999.0)  # makers' error codes, which stand in a value's place


def crc(text: str) -> str:
    total = 0
    for byte in text.encode("ascii"):
        total ^= byte
        for _ in range(8):
            total = total >> 1 ^ 0xA001 if total & 1 else total >> 1
    return "".join(chr(0x40 | total >> shift & 0x3F) for shift in (12, 6, 0))


def values_in(reply: str, *, checked: bool) -> list[float]:
    """None at all from a reply that is damaged."""
    body = reply[:-3] if checked else reply
    if (checked and crc(body) != reply[-3:]) or not _VALUES.fullmatch(body[1:]):
        return []
    return [float(value) for value in re.findall(r"[+-][^+-]+", body[1:])]


def _await(link: Link, pattern: str, seconds: float, sent: str = "") -> Generator[None, None, str]:
    """The first line that fits, or nothing. Some adapters send the command back first."""
    until = uptime() + seconds
    while uptime() < until:
        for line in link.lines():
            if re.fullmatch(pattern, line := line.removeprefix(sent), re.DOTALL):
                return line
        yield None
    return ""


def _ask(link: Link, command: str, pattern: str) -> Generator[None, None, str]:
    link.send(command + (link.source.line_end or ""))
    return (yield from _await(link, pattern, REPLY_S, command))


def samples(link: Link) -> Iterator[Heard]:
    """With a CRC, unless the sensor is too old to answer that request."""
    address, checked, known = str(link.source.address or 0), True, False
    column = link.source.column if isinstance(link.source.column, int) else 1
    yield from _await(link, "", link.dialect.listen_s)
    while True:
        again_at = uptime() + 0.5
        if not (promise := (yield from _ask(link, f"{address}M{'C' * checked}!", rf"{address}\d{{4}}"))):
            checked = checked if known else not checked
            continue
        known, seconds, count = True, int(promise[1:4]), int(promise[4])
        yield from _await(link, address, seconds)  # any command before then would abort the measurement
        values: list[float] = []
        for page in range(10):
            if len(values) >= min(column, count):
                break
            if not (
                more := values_in(
                    (yield from _ask(link, f"{address}D{page}!", rf"{address}([+-].*)?")), checked=checked
                )
            ):
                break
            values += more
        yield (
            Sample(values[column - 1], link.unit) if len(values) >= column and values[column - 1] not in VOID else None
        )
        yield from _await(link, "", again_at - uptime())
