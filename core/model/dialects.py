"""The kinds of instrument that can take readings, and the checks on a source that names one."""

import re
from functools import cache
from typing import Literal

from msgspec import Struct, convert

from core.basics.text import InputError, shipped
from core.basics.units import LARGEST, UNITS, WATER_PA_M, find_unit
from core.session import GAUGE_DIMENSIONS, Gauge, Source

SENSED_DIMENSIONS = ("mass", "length", "volume", "flow", "pressure")


class Dialect(Struct, frozen=True, forbid_unknown_fields=True):
    reader: Literal["balance", "line", "sdi12", "modbus", "nmea"]
    name: str
    baud: int = 9600
    framing: str = "8N1"
    request: str = ""
    older_request: str = ""
    listen_s: float = 0.3  # for lines that come unasked, before the first request
    line: str = ""
    settings: tuple[str, ...] = ()  # of a source, that the app offers


@cache
def dialects() -> dict[str, Dialect]:
    return convert(shipped("dialects"), dict[str, Dialect])


def spelt_unit(text: str) -> str | None:
    """In the app's spelling, if it is a unit that a gauge could read."""
    return next(filter(None, (find_unit(text, dimension) for dimension in SENSED_DIMENSIONS)), None)


def gauge_units(unit: str | None, gauge: Gauge) -> float | None:
    """How many of the gauge's units one of these makes. None if it measures something else."""
    if unit is None:
        return 1.0
    dimension = GAUGE_DIMENSIONS[gauge.reads]
    if dimension == "length" and unit in UNITS["pressure"]:
        return UNITS["pressure"][unit] / WATER_PA_M / gauge.size
    return UNITS[dimension][unit] / gauge.size if unit in UNITS[dimension] else None


def check_source(source: Source) -> None:
    if source.dialect not in dialects():
        raise InputError("sources.unknown-dialect", name=source.dialect[:40], known=", ".join(dialects()))
    address, modbus = str(source.address or 1), dialects()[source.dialect].reader == "modbus"
    sound = {
        "baud": source.baud is None or 50 <= source.baud <= 1_000_000,
        "framing": source.framing is None or re.fullmatch("[78][NEO][12]", source.framing),
        "unit": source.unit is None or spelt_unit(source.unit),
        "scale": 0 < abs(source.scale) <= LARGEST,
        "offset": abs(source.offset) <= LARGEST,
        "column": not isinstance(source.column, int) or 1 <= source.column <= 99,
        # These two are sent, so they must not be able to hold another command.
        "address": re.fullmatch(r"[0-9]{1,3}" if modbus else "[0-9A-Za-z]", address)
        and not (modbus and int(address) > 255),
        "line_end": source.line_end in (None, "", "\r", "\n", "\r\n"),
        "register": source.register is None or 0 <= source.register <= 65534,
        "decimals": 0 <= source.decimals <= 9,
    }
    for key in (key for key, fits in sound.items() if not fits):
        raise InputError("sources.bad-setting", key=key, value=repr(getattr(source, key))[:40])
