"""What a header says: the column's role and its unit. The words are in profiles/headers.toml."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from core.basics.text import shipped
from core.basics.units import UNITS, WATER_PA_M, find_unit

TIME_ROLES = ("time", "elapsed", "clock")
HEAD_ROLES = ("head", "suction")
GAUGE_ROLES = ("flux", "flow", "infiltration", "amount", "state", "volume", "height")
VALUE_DIMENSIONS = ("length", "volume", "mass", "flow", "speed", "pressure")
HEIGHT_DIMENSIONS = ("length", "pressure")

_BRACKET = re.compile(r"[(\[{【〔<]([^()\[\]{}【】〔〕<>]*)[)\]}】〕>]")
_SCALED = re.compile(r"[x×*] ?10|10 ?\^|10-\d|1e-?\d|0\.\d|1/10")
_MEASURE = re.compile(r"(?<![\d.,])(\d{1,6}(?:\.\d+)?) ?(mm|cm|m|in|ft)(?![a-z/])")
_COLON_FORMS = (
    ("min", re.compile(r"(?<![a-z:])(?<!h[_ ])((mm?|min):(ss?|sec)|mm[_ ]?ss|min[_ ]sec)\b|(?<![時:])分:?秒")),
    ("h", re.compile(r"(?<![a-z])(hh?:(mm?|min)|hh[_ ]mm|h_mm_ss|hms)(?![a-z])|時:?分")),
)


@dataclass(frozen=True)
class Unit:
    name: str
    dimension: str
    size: float  # in SI; a pressure in metres of water


_FURTHER_UNITS = {
    "ms": Unit("ms", "time", 1e-3),
    "lb": Unit("lb", "mass", 0.45359237),
    **{f"g/{time}": Unit(f"g/{time}", "flow", 1e-6 / seconds) for time, seconds in UNITS["time"].items()},
    **{f"kg/{time}": Unit(f"kg/{time}", "flow", 1e-3 / seconds) for time, seconds in UNITS["time"].items()},
    "cm3/cm3": Unit("m3/m3", "fraction", 1.0),
}


@dataclass(frozen=True)
class Heading:
    role: str | None = None
    unit: Unit | None = None
    mark: str | None = None  # total | steps
    colon: str | None = None  # the unit before the colon, if the header shows a form such as mm:ss
    tags: frozenset[str] = frozenset()
    stated: str | None = None  # a unit that the header gives, but that cannot be used

    @property
    def dimension(self) -> str | None:
        return self.unit.dimension if self.unit else None

    @property
    def is_time(self) -> bool:
        return self.role in TIME_ROLES or (self.role is None and (self.dimension == "time" or bool(self.colon)))

    @property
    def is_gauge(self) -> bool:
        return self.role in GAUGE_ROLES or (self.role is None and self.dimension in VALUE_DIMENSIONS)


def fold(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").replace("∆", "Δ").lower().split())


@cache
def _spellings() -> dict[str, str]:
    return {other: usual for usual, others in shipped("headers")["spellings"].items() for other in others}


@lru_cache(maxsize=1000)
def read_unit(text: str) -> Unit | None:
    """The unit that this text is, as a whole: mL/min, ml_per_min or mL min-1."""
    text = re.sub(r"^(単位|units?)[: ]*|^in (?=(?!h2o|of ).)| ?(h2o|of water|水柱)$", "", fold(text).strip("()[] ."))
    text = re.sub(r"^gl ?[-+]? ?(?=[a-z])| (bgl|btoc)$", "", text)
    text = re.sub(r"[ ·・.]+([a-z]+)\^?-1$", r"/\1", text.replace("毎", "/"))
    parts = [part for part in re.split(r"[/_ ]", text) if part not in ("", "per")]
    spelled = "/".join(_spellings().get(part, part) for part in parts)
    for dimension in ("time", *VALUE_DIMENSIONS, "fraction", "temperature"):
        if name := find_unit(spelled, dimension):
            return Unit(name, dimension, UNITS[dimension][name] / (WATER_PA_M if dimension == "pressure" else 1.0))
    return _FURTHER_UNITS.get(spelled)


@cache
def _patterns(table: str) -> dict[str, re.Pattern[str]]:
    def pattern(word: str) -> str:
        return rf"(?<![a-z]){word}(?![a-z])" if word[-1].isascii() and word[-1].isalpha() else re.escape(word)

    return {name: re.compile("|".join(map(pattern, words))) for name, words in shipped("headers")[table].items()}


def _matches(table: str, text: str) -> list[str]:
    words = re.sub(r"[-_/. ]+", " ", text)
    return [name for name, pattern in _patterns(table).items() if pattern.search(words)]


def _suffix_unit(text: str) -> tuple[Unit | None, str]:
    """The longest ending that is a unit, and what stands before it."""
    for start in re.finditer(r"^|(?<=[-_ ,/:])|(?<=[a-z]\.)|(?<=[^\x00-\x7f])(?=[a-z%分秒])", text):
        before, ending = text[: start.start()], text[start.start() :]
        if (
            ending in ("時間", "時", "日", "d") and "時間" not in before and text != "時"
        ):  # the word for time, not the unit
            continue
        if ending in ("'", '"') or (ending == "in" and not re.search(r"[_/,] ?$|^$", before)):  # as in "water in"
            continue
        if re.fullmatch(r"[δ ]*h", text) or (re.search(r"\d ?$", before) and ending[:1] in "分秒"):
            continue
        if unit := read_unit(ending):
            return unit, before
    return None, text


def _unit_and_words(text: str) -> tuple[Unit | None, str]:
    for bracket in reversed(list(_BRACKET.finditer(text))):
        if unit := read_unit(bracket[1]):
            return unit, f"{text[: bracket.start()]} {text[bracket.end() :]}"
        if unit := read_unit(re.split("[,;、]", bracket[1])[-1]):  # as in (total, mL)
            return unit, text
    # Any other bracket is passed over whole, so that (10 mL) is not taken for mL.
    unit, words = _suffix_unit(_BRACKET.sub(" ", text).strip())
    return unit, " ".join([words, *_BRACKET.findall(text)])


def _fits(role: str, unit: Unit) -> bool:
    if role in TIME_ROLES:
        return unit.dimension == "time"
    if role in HEAD_ROLES:
        return unit.dimension in HEIGHT_DIMENSIONS
    if role in GAUGE_ROLES:
        return unit.dimension in VALUE_DIMENSIONS
    return role in ("other", "figure", "water_content", "water_temperature")


def _unknown_unit(text: str) -> str | None:
    """A short bracket that holds no known word is most likely a unit."""
    inside = (each.strip() for each in _BRACKET.findall(text))
    unknown = (each for each in inside if not any(_matches(table, each) for table in ("roles", "marks", "tags")))
    return next((each for each in unknown if 1 < len(each) <= 10 and re.search(r"[^\W\d]", each)), None)


@lru_cache(maxsize=1000)
def read_heading(header: str) -> Heading:
    text = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header[:200])).lstrip("# ") or fold(header[:1])
    colon = next((name for name, form in _COLON_FORMS if form.search(text)), None)
    unit, words = (None, text) if colon else _unit_and_words(text)
    roles, tags = _matches("roles", words), frozenset(_matches("tags", text))
    mark = next(iter(_matches("marks", words)), None)
    stated = unit.name if unit else None if colon else _unknown_unit(text)
    if unit and (
        scaled := _SCALED.search(re.sub(r"= ?[\d.]+", "", words))
    ):  # such as "×10-3 cm/s": the bare unit would be wrong
        unit, stated = None, f"{scaled[0]}… {stated}"
    if unit:
        fitting = [role for role in roles if _fits(role, unit)]
        if roles and not fitting:
            return Heading("other" if unit.dimension == "temperature" else roles[0], None, mark, None, tags, stated)
        roles = fitting or (["head"] if unit.dimension == "pressure" else [])
    return Heading(roles[0] if roles else None, unit, mark, colon, tags, stated)


def lengths_in(text: str) -> list[float]:
    """In metres, as in the title "Head = 5 cm"."""
    return [float(number) * UNITS["length"][unit] for number, unit in _MEASURE.findall(fold(text))]
