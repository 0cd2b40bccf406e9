"""One cell that holds a time of day, a date and time, or a duration."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
REIWA_BEFORE = 2018

_TIME = re.compile(
    r"(?P<early>午前|午後|(?<![a-z])[ap]m)? ?(?<![\d:])(?P<first>\d{1,4}):(?P<second>[0-5]?\d)(?::(?P<third>[0-5]?\d))?"
    r"(?P<fraction>[.,]\d+)? ?(?P<late>[ap]\.?m\.?)? ?(?:z|utc|jst|(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d))?$"
)
_KANJI_TIME = re.compile(r"(\d+)時(?!間) ?(?:(\d+)分)? ?(?:(\d+)秒)?$")
_PART = r"(\d{1,6}(?:\.\d+)?) ?"
_DURATION = re.compile(
    rf"(?:{_PART}(?:h|hrs?|時間) ?)?(?:{_PART}(?:m|mins?|分|'|′) ?)?(?:{_PART}(?:s|secs?|秒|\"|″|''))?"
)
_DATE = re.compile(r"(\d{1,4})[-/.年 ] ?(\d{1,2})(?:[-/.月 ] ?(\d{1,4}))?[日.]?")

Day = tuple[int, int, int, str | None]  # as written, with its order where the cell itself shows that


@dataclass(frozen=True)
class Stamp:
    first: int
    second: int
    third: int | None
    fraction: float
    of_day: bool  # by its AM or PM, its date or its 時
    zone_s: int = 0
    day: Day | None = None

    def seconds(self, colon: str) -> float:
        """`colon` is the unit before the colon of a time in two parts."""
        if self.third is None and colon == "min":
            return 60 * self.first + self.second + self.fraction
        return 3600 * self.first + 60 * self.second + (self.third or 0) + self.fraction - self.zone_s


def read_duration(text: str) -> float | None:
    """Such as 1分30秒 or 1h 5min."""
    if not text or not (match := _DURATION.fullmatch(text.lower())):
        return None
    return sum(float(part or 0) * size for part, size in zip(match.groups(), (3600, 60, 1), strict=True))


@lru_cache(maxsize=100)
def read_day(text: str) -> Day | None:
    text = re.sub(r"\(.{1,3}\)|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)t$|00:00:00$", "", text.lower()).strip(" ,")
    text = re.sub(r"^(?:令和|r)(\d\d?)", lambda era: str(REIWA_BEFORE + int(era[1])), text)
    if month := next((name for name in MONTHS if name in text), None):
        figures = [int(each) for each in re.findall(r"\d{1,4}", text)]
        if len(figures) != 2:
            return None
        return figures[0], MONTHS.index(month) + 1, figures[1], "ymd" if figures[0] > 31 else "dmy"
    if match := re.fullmatch(r"(\d\d?)月(\d\d?)日", text):
        return 0, int(match[1]), int(match[2]), "ymd"
    if not (match := _DATE.fullmatch(text)):
        return None
    return int(match[1]), int(match[2]), int(match[3] or 0), "ymd" if len(match[1]) == 4 else None


def calendar_day(day: Day, order: str) -> date | None:
    parts = dict(zip(day[3] or order, day[:3], strict=True))
    try:
        return date(parts["y"] + (2000 if parts["y"] < 100 else 0), parts["m"], parts["d"])
    except ValueError:
        return None


def read_stamp(text: str) -> Stamp | None:
    text, kanji = _KANJI_TIME.subn(lambda m: f"{m[1]}:{m[2] or 0}:{m[3] or 0}", text[:60].lower())
    if not (match := _TIME.search(text)):
        return None
    before = text[: match.start()].strip()
    day = read_day(before) if before else None
    if before and day is None:
        return None
    hour, half = int(match["first"]), match["early"] or match["late"]
    if half and hour <= 12:
        hour = hour % 12 + (12 if half[0] == "p" or half == "午後" else 0)
    zone = match["zone"]
    return Stamp(
        hour,
        int(match["second"]),
        int(match["third"]) if match["third"] else None,
        float((match["fraction"] or "0").replace(",", ".")),
        bool(half or day or kanji),
        3600 * int(zone) + 60 * int(zone[0] + match["zone_minutes"]) if zone else 0,
        day,
    )
