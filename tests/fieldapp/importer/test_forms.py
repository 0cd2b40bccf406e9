"""One ring test, saved in many ways. Each must give the same k as the clean file."""

import math
from datetime import time, timedelta

import pytest
from pytest import approx

from tests.support.import_samples import (
    CLEAN,
    JAPANESE,
    MINUTES,
    RADIUS,
    WIDE,
    K,
    at,
    book,
    cells,
    flow,
    gauged,
    k_of,
    level,
    lines,
    load,
    millilitres,
    stepped,
    timed,
    told,
)

ORDINARY = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": JAPANESE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "shift-jis": JAPANESE.encode("cp932"),
    "windows-1252": gauged("Volume (cm³),Température (°C)", lambda m: f"{millilitres(m)},18").encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": gauged("level (mm)", lambda m: f'"{level(m)}"'.replace(".", ",")),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": lines("Elapsed time (min)   Water level (mm)", lambda m: f"{m:18}   {level(m):16}"),
    "full width": JAPANESE.translate(WIDE),
    "full-width commas": JAPANESE.translate(WIDE).replace(",", "，"),
    "capitals": CLEAN.upper(),
    "titles and notes": "Ring test B-2\nDate,2026-05-12,Start time,10:00\nRadius (cm),5.5\n\n"
    + CLEAN.replace("\n9,", "\n\n,\n9,")
    + '\n"Rain at noon\nTotal,395\n',
    "settings table above": "Start time,Head (cm),Volume (L)\n10:00,10,2\n\n" + CLEAN,
    "figures below": CLEAN + "\nradius (mm),insertion (cm)\n55,3\n",
    "last time mistyped": CLEAN.replace("\n30,", "\n300,"),
    "logger header": lines(
        '"TOA5","1234","5"\n"TIMESTAMP","RECORD","Mass","BattV"\n"TS","RN","g","Volts"\n"","","Smp","Smp"',
        lambda m: f'"{at(m)}",{m},{millilitres(m)},12.{m}',
    ),
    "shifted": "".join(f",,{line},\n" for line in CLEAN.splitlines()),
    "comment header": "# " + CLEAN,
    "suffixes": lines("time_min,level_mm"),
    "camel case": lines("ElapsedMin,LevelMm"),
    "slashes": lines("t/min,h/mm"),
    "japanese suffixes": lines("経過時間_分,給水タンク水位mm"),
    "lenticular brackets": lines("時間【分】,目盛［㎜］"),
    "unit row": lines("Time,Level\nmin,mm"),
    "japanese unit row": lines("時間,水位\n（分）,（mm）"),
    "two-line header": lines("経過時間,水位\nTime,Level\n[min],[mm]"),
    "unknown words": lines("Zeit [min],Pegel [mm]"),
    "unknown words with unit row": lines("Zeit,Pegel\nmin,mm"),
    "units in cells": lines("time,level", lambda m: f"{m} min,{level(m)} mm"),
    "row numbers and remarks": lines("No.,time (min),level (mm),remarks", lambda m: f"{m + 1},{m},{level(m)},ok"),
    "repeated header": CLEAN.replace("\n15,", "\ntime (min),level (mm)\n15,"),
    "newest first": lines("time (min),level (mm)", minutes=MINUTES[::-1]),
    "seconds": timed("time_s", lambda m: 60 * m),
    "hours": timed("経過時間(時間)", lambda m: m / 60),
    "h:mm:ss": timed("Elapsed", lambda m: timedelta(minutes=m)),
    "mm:ss by header": timed("Time (mm:ss)", lambda m: f"{m}:00"),
    "mm:ss by unit": timed("Time (min)", lambda m: f"{m}:00"),
    "h:mm by header": timed("Elapsed (h:mm)", lambda m: f"0:{m:02}"),
    "mm:ss into hours": lines(
        "Elapsed,level (mm)", lambda m: f"{f'{m}:00' if m < 60 else timedelta(minutes=m)},{level(m)}", range(0, 80, 4)
    ),
    "kanji duration": timed("経過時間", lambda m: f"{m}分0秒"),
    "intervals": timed("Interval (s)", lambda m: 60 if m else ""),
    "clock": timed("Time", lambda m: f"{at(m):%H:%M}"),
    "clock just before midnight": timed("Time", lambda m: f"{at(m + 9):%H:%M:%S}"),
    "clock from midnight": timed("時刻", lambda m: f"{at(m + 10):%H:%M:%S}"),
    "am and pm": timed("Time", lambda m: f"{at(m):%I:%M %p}"),
    "12-hour clock": timed("Time", lambda m: f"{at(m + 60):%I:%M}"),
    "gozen and gogo": timed("時刻", lambda m: f"{'午後' if m < 10 else '午前'}{at(m):%I}時{at(m):%M}分"),
    "iso": timed("timestamp", lambda m: f"{at(m).isoformat()}+09:00"),
    "day first": timed("Date/Time", lambda m: f"{at(m):%d.%m.%Y %H:%M}"),
    "month first": timed("Date", lambda m: f"{at(m):%m/%d/%y %I:%M:%S %p}"),
    "either order": timed("Time", lambda m: f"{at(m) - timedelta(9):%d/%m/%Y %H:%M}"),
    "month name": timed("Time", lambda m: f"{at(m):%d %b %Y %H:%M}"),
    "kanji date": timed("日時", lambda m: "{0:%Y}年{0:%m}月{0:%d}日 {0:%H:%M}".format(at(m))),
    "date column": timed("Date,Time", lambda m: f"{at(m):%Y/%m/%d,%H:%M}"),
    "date written once": timed("日付,時刻", lambda m: f"{'' if m else '2026/5/12'},{at(m):%H:%M}"),
    "clock and elapsed": timed("時刻,経過時間(分)", lambda m: f"{at(m):%H:%M},{m}"),
    "level down in cm": gauged("Level (cm)", lambda m: round(50 - level(m) / 10, 2)),
    "mass down": gauged("質量(kg)", lambda m: round(5 - millilitres(m) / 1000, 3)),
    "mass that ends in 1.250": gauged("mass (kg)", lambda m: f"{2 - millilitres(m) / 1000:.3f}"),
    "negative mass": gauged("Mass (g)", lambda m: -millilitres(m)),
    "volume": gauged("Volume (mL)", millilitres),
    "volume down": gauged("water_ml", lambda m: 900 - millilitres(m)),
    "thousands by neighbours": gauged("Mass (g)", lambda m: f'"{1500 - millilitres(m):,}"'),
    "thousands by decimals": gauged("Mass (g)", lambda m: f'"{5000 - millilitres(m) + m % 2 / 2:,g}"'),
    "thousands by points": lines("t (min);Mass (g)", lambda m: f"{m};{1500 - millilitres(m):,}".replace(",", ".")),
    "decimals by other cells": lines(
        "t (min);V (L)", lambda m: f"{m};{1.5 - millilitres(m) / 1e3:.3f}".replace(".", ",")
    ),
    "steps": gauged("区間注水量(mL)", stepped),
    "steps beside a total": gauged("Volume (mL),Cumulative volume (mL)", lambda m: f"{stepped(m)},{millilitres(m)}"),
    "flow": gauged("流量(mL/分)", lambda m: f"{flow(m):.2f}"),
    "flow called volume": gauged("Volume (mL/s)", lambda m: f"{flow(m) / 60:.4f}"),
    "flow by exponent": gauged("Q (L h⁻¹)", lambda m: f"{flow(m) * 0.06:.3f}"),
    "mass flow": gauged("flow_g_per_min", lambda m: f"{flow(m):.2f}"),
    "flux": gauged("flux_m_s", lambda m: f"{flow(m) / 6e7 / (math.pi * RADIUS**2):.4E}"),
    "falling speed": gauged("Rate of fall (cm/min)", lambda m: f"{flow(m) / 20:.3f}"),
    "level and its rate": gauged("Level (mm),Flow (mL/min)", lambda m: f"{level(m)},{stepped(m)}"),
    "held level": gauged("Water level (cm),Volume (mL)", lambda m: f"{10 + m % 3 / 100},{millilitres(m)}"),
    "refills": gauged("Level (mm)", lambda m: 120 - level(m) + level(m - m % 8)),
    "one slip": gauged("Level (mm)", lambda m: level(m) / (10 if m == 25 else 1)),
    "blank and remark cells": gauged("Level (mm)", lambda m: {20: "", 22: "missed", 24: -9999}.get(m, level(m))),
    "second sheet": book(Notes=[["Site", "B-2"], ["Radius", 5.5]], Data=[["Ring test"], [], *cells()]),
    "copied sheet": book(Chart=cells()[:12], Data=cells()),
    "excel times": book(Data=cells(("Time", "level (mm)"), lambda m: (at(m).time(), level(m)))),
    "excel dates": book(Data=cells(("Time", "level (mm)"), lambda m: (at(m), level(m)))),
    "excel date column": book(Data=cells(("Date", "Time", "h (mm)"), lambda m: (at(m).date(), at(m).time(), level(m)))),
    "excel durations": book(Data=cells(("Elapsed", "level (mm)"), lambda m: (timedelta(minutes=m), level(m)))),
    "excel stopwatch": book(Data=cells(("Time (mm:ss)", "level (mm)"), lambda m: (time(0, m), level(m)))),
    "excel text": book(Data=cells(row=lambda m: (str(m), f" {level(m)} ".translate(WIDE)))),
}


@pytest.mark.parametrize("form", ORDINARY)
def test_an_ordinary_file_gives_the_clean_result(form):
    imported = load(ORDINARY[form])
    assert k_of(imported) == approx(K, rel=0.005, abs=0), told(imported)
    assert len(imported.session.stages) == 1
    assert told(imported)
