"""One ring test, saved in many ways. Each must give the same k as the clean file, or ask."""

import math
import random
import zipfile
from datetime import datetime, time, timedelta

import pytest
from openpyxl import Workbook
from pytest import approx

from core.result import evaluate
from core.text import InputError
from fieldapp.exchange.tables import MissingFigureError, Options, UnclearError, import_table

RADIUS, AREA = 0.055, 0.002
RING = {"setup.radius_m": RADIUS, "setup.insertion_m": 0.03, "setup.alpha_per_m": 12.0}
FIGURES = RING | {"stage.head_m": 0.1, "gauge.area_m2": AREA}
SHAPE = 0.316 * 0.03 / RADIUS + 0.184
K = 12 * SHAPE * (25e-6 / 60) / (RADIUS * 12 * 0.1 + RADIUS + SHAPE * 12 * math.pi * RADIUS**2)  # at 25 mL/min
MINUTES = range(31)
START = datetime(2026, 5, 12, 23, 50)
WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F) if chr(code) != ","}


def millilitres(minute):
    return round(25 * minute + 40 * (1 - math.exp(-minute / 2)))


def level(minute):
    return millilitres(minute) / 2


def flow(minute):
    return 25 + 20 * math.exp(-minute / 2)


def lines(header, row=lambda m: f"{m},{level(m)}", minutes=MINUTES):
    return "\n".join([header, *map(row, minutes)]) + "\n"


def at(minute):
    return START + timedelta(minutes=minute)


CLEAN = lines("time (min),level (mm)")
JAPANESE = lines("経過時間（分）,水位（ｍｍ）")


@pytest.fixture
def load(tmp_path):
    def load(content, figures=FIGURES, method="ring", **options):
        path = tmp_path / "table"
        if isinstance(content, Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return import_table(path, method, figures, Options(**options))

    return load


def k_of(imported):
    return evaluate(imported.session).k


def told(imported):
    assert all(message.text("ja") for message in imported.understood)
    return "\n".join(map(str, imported.understood))


def book(**sheets):
    made = Workbook()
    made.remove(made.active)
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return made


def cells(header=("time (min)", "level (mm)"), row=lambda m: (m, level(m))):
    return [header, *map(row, MINUTES)]


def timed(header, text):
    return lines(f"{header},level (mm)", lambda m: f"{text(m)},{level(m)}")


def gauged(header, text):
    return lines(f"time (min),{header}", lambda m: f"{m},{text(m)}")


def stepped(m):
    return millilitres(m) - millilitres(m - 1) if m else ""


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
    "gozen and gogo": timed("時刻", lambda m: f"{'午後' if m < 10 else '午前'}{at(m):%I時%M分}"),
    "iso": timed("timestamp", lambda m: f"{at(m).isoformat()}+09:00"),
    "day first": timed("Date/Time", lambda m: f"{at(m):%d.%m.%Y %H:%M}"),
    "month first": timed("Date", lambda m: f"{at(m):%m/%d/%y %I:%M:%S %p}"),
    "either order": timed("Time", lambda m: f"{at(m) - timedelta(9):%d/%m/%Y %H:%M}"),
    "month name": timed("Time", lambda m: f"{at(m):%d %b %Y %H:%M}"),
    "kanji date": timed("日時", lambda m: f"{at(m):%Y年%m月%d日 %H:%M}"),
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
def test_an_ordinary_file_gives_the_clean_result(load, form):
    imported = load(ORDINARY[form])
    assert k_of(imported) == approx(K, rel=0.005, abs=0), told(imported)
    assert len(imported.session.stages) == 1
    assert told(imported)


UNCLEAR = {
    "no unit": (gauged("level", level), "unit", "mm"),
    "unknown unit": (gauged("Volume (10 mL)", millilitres), "unit", "mL"),
    "no time unit": (timed("time", str), "time_unit", "min"),
    "m:ss or h:mm": (timed("Time", lambda m: f"{m}:00"), "time_unit", "min"),
    "m:ss from ten": (lines("Time,h (mm)", lambda m: f"{m}:00,{level(m)}", range(10, 23)), "time_unit", "min"),
    "m:ss as excel rewrote it": (timed("Time (mm:ss)", lambda m: f"{m}:00:00"), "time_unit", "min"),
    "two gauges": (gauged("Level A (mm),Level B (mm)", lambda m: f"{2 * level(m)},{level(m)}"), "value_column", "C"),
    "wrong rate": (gauged("Level (mm),Flow (mL/min)", lambda m: f"{level(m)},{m + 40}"), "value_column", "B"),
    "two times": (timed("t1 (min),t2 (min)", lambda m: f"{m},{2 * m}"), "time_column", "A"),
    "1,250": (gauged("Mass (g)", lambda m: f'"{5000 - millilitres(m):,}"'), "decimal", "point"),
    "unmarked steps": (gauged("Volume (mL)", stepped), "counts", "steps"),
    "smooth unmarked steps": (gauged("Mass (g)", lambda m: f"{flow(m):.3f}"), "counts", "steps"),
    "total called a difference": (gauged("Level difference (mm)", level), "counts", "up"),
    "unmarked intervals": (timed("Time (s)", lambda m: 60), "time_counts", "intervals"),
    "two sheets": (book(A=cells(row=lambda m: (m, 2 * level(m))), B=cells()), "sheet", "B"),
}


@pytest.mark.parametrize("form", UNCLEAR)
def test_an_ambiguous_file_names_the_option_that_settles_it(load, form):
    content, option, answer = UNCLEAR[form]
    with pytest.raises(UnclearError) as raised:
        load(content)
    assert raised.value.option == option
    assert "--" + option.replace("_", "-") in str(raised.value)
    assert raised.value.message.text("ja")
    assert answer in dict(raised.value.choices)
    assert k_of(load(content, **{option: answer})) == approx(K, rel=0.005, abs=0)


@pytest.mark.parametrize("name", ["level b (MM)", "Level B", "c", "3"])
def test_a_column_is_named_by_header_letter_or_number(load, name):
    assert k_of(load(UNCLEAR["two gauges"][0], value_column=name)) == approx(K, rel=0.005, abs=0)


def test_a_table_without_a_header_keeps_its_first_row(load):
    imported = load(CLEAN.partition("\n")[2], time_column="A", time_unit="min", unit="mm")
    assert [reading.t_s for reading in imported.session.stages[0].readings] == [60 * m for m in MINUTES]


def test_every_row_that_is_not_used_is_named(load):
    text = told(load("Title\n" + ORDINARY["blank and remark cells"].replace("\n5,", "\n50,") + "Dry weather\n"))
    for row in (1, 8, 23, 25, 27, 34):
        assert f"Row {row} was not used" in text
    assert text.count("was not used") == 6


def test_refills_slips_and_blips_are_told_apart(load):
    def reading(m):
        return {5: 99, 12: 4000}.get(m, 1000 - 20 * m + (300 if m >= 20 else 0))

    imported = load(gauged("Mass (g)", reading))
    readings = imported.session.stages[0].readings
    assert [m for m in MINUTES if readings[m].struck] == [5, 12]
    assert [m for m in MINUTES if readings[m].refill] == [20]
    assert "Row 22: a refill" in told(imported)
    slow = load(gauged("Level (mm)", lambda m: m - 2 * (m == 14))).session.stages[0].readings
    assert not any(each.refill or each.struck for each in slow)


@pytest.mark.parametrize("header", ["Mass (g)", "Volume (mL)"])
def test_a_noisy_logger_has_only_its_true_refill(load, header):
    noise = random.Random(1)
    table = lines(
        f"time (s),{header}", lambda s: f"{s},{900 - 25 * (s % 1500) / 60 + noise.gauss(0, 1):.1f}", range(2400)
    )
    imported = load(table)
    assert [each.t_s for each in imported.session.stages[0].readings if each.refill] == [1500]
    assert k_of(imported) == approx(K, rel=0.01, abs=0)


@pytest.mark.parametrize(
    ("value", "step"), [(level, 0.5), (millilitres, 1), (lambda m: 20 * m, 1), (lambda m: 5 * round(2.3 * m), 5)]
)
def test_the_step_is_judged_from_the_values(load, value, step):
    assert load(gauged("level (mm)", value)).session.gauge.step == step


@pytest.mark.parametrize("field_id", FIGURES)
def test_a_missing_figure_is_asked_for(load, field_id):
    with pytest.raises(MissingFigureError) as raised:
        load(CLEAN, {key: value for key, value in FIGURES.items() if key != field_id})
    assert raised.value.field_id == field_id


def test_a_missing_figure_is_asked_for_though_the_gauge_never_moved(load):
    with pytest.raises(MissingFigureError):
        load(gauged("level (mm)", lambda m: 100), {"stage.head_m": 0.1, "gauge.area_m2": AREA})


@pytest.mark.parametrize(
    ("header", "scale"), [("体積含水率(%)", 100), ("theta", 1), ("VWC (m³/m³)", 1), ("Moisture", 100)]
)
def test_water_contents_come_with_the_readings(load, header, scale):
    table = gauged(f"level (mm),{header},水温(℃)", lambda m: f"{level(m)},{(0.1 + m / 100) * scale:.4g},18.5")
    session = load(table, FIGURES | {"setup.probe_depth_m": 0.1}).session
    assert [each.water_content for each in session.stages[0].readings] == approx([0.1 + m / 100 for m in MINUTES])
    assert session.setup["water_temperature_c"] == 18.5


def staged(header, heads, text=str, restart_time=False, restart_total=False):
    rows, total = [f"time (min),{header},volume (mL)"], 0
    for number, head in enumerate(heads):
        for m in range(20):
            volume = total + m * (30 + head)
            rows.append(f"{m if restart_time else 20 * number + m},{text(head)},{volume}")
        total = 0 if restart_total else volume
    return "\n".join(rows)


def heads_and_flows(imported):
    return [(100 * each.stage.head_m, 6e7 * each.assessment.flow) for each in evaluate(imported.session).stages]


def expected(*heads):
    return [approx((head, 30 + head), rel=0.03) for head in heads]


@pytest.mark.parametrize("restart_time", [False, True])
@pytest.mark.parametrize("restart_total", [False, True])
def test_a_head_column_splits_the_stages(load, restart_time, restart_total):
    imported = load(staged("水頭(cm)", [20, 5, 10], str, restart_time, restart_total), RING)
    assert heads_and_flows(imported) == expected(20, 5, 10)
    assert [stage.readings[0].t_s for stage in imported.session.stages] == [0, 0, 0]
    assert "refill" not in told(imported)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("heads", "share"), [((5, 20, 5, 20), 0.03), ((20, 21.5), 0.003), ((10,), 0.04)])
def test_a_noisy_pressure_gives_the_true_stages(load, seed, heads, share):
    noise = random.Random(seed)
    table = staged("Pressure (kPa)", heads, lambda head: f"{0.0980665 * head * noise.gauss(1, share):.3f}")
    assert heads_and_flows(load(table, RING)) == expected(*heads)


def test_a_ramp_belongs_to_the_stage_that_it_leads_to(load):
    def row(s):
        return f"{s},{5 if s < 600 else min(20, 5 + (s - 600) / 4)},{35 if s < 600 else 50}"

    assert heads_and_flows(load(lines("t (s),head (cm),Q (mL/min)", row, range(1200)), RING)) == expected(5, 20)


@pytest.mark.parametrize(
    ("header", "text"),
    [
        ("Suction (cm)", lambda head: -head),
        ("負圧(mm)", lambda head: 10 * head),
        ("head_cm", str),
        ("Pressure (hPa)", lambda head: -0.980665 * head),
    ],
)
def test_a_disc_has_negative_heads(load, header, text):
    imported = load(staged(header, [-6, -0.5, -3, -1], text, restart_time=True), {"setup.radius_m": 0.1}, "disc")
    assert heads_and_flows(imported) == expected(-6, -0.5, -3, -1)


def test_restarts_need_one_head_each(load):
    table = staged("remarks", [5, 10], lambda head: "", restart_time=True)
    assert heads_and_flows(load(table, RING | {"stage.head_m": [0.05, 0.1]})) == expected(5, 10)
    with pytest.raises(MissingFigureError) as raised:
        load(table)
    assert (raised.value.field_id, raised.value.count) == ("stage.head_m", 2)


def test_a_stage_column_splits_where_time_runs_on(load):
    assert heads_and_flows(load(staged("Stage", [1, 2]), RING | {"stage.head_m": [0.01, 0.02]})) == expected(1, 2)


@pytest.mark.parametrize(
    "table",
    [
        staged("head (cm)", [5]),
        staged("suction (cm)", [10]),
        gauged("head (cm),level (mm)", lambda m: f"{20 - m / 2},{level(m)}"),
        gauged("head (cm),level (mm)", lambda m: f"{({0: 10, 15: '2O'}).get(m, '')},{level(m)}"),
    ],
    ids=["against the given head", "suction in a ring", "falling head", "mistyped"],
)
def test_a_doubtful_head_column_stops_the_import(load, table):
    with pytest.raises(UnclearError) as raised:
        load(table)
    assert raised.value.option == "head_column"
    assert load(table, head_column="none").session.stages[0].head_m == 0.1


def test_a_recovery_is_read_as_depths_to_water(load):
    table = lines(
        "time (s),depth to water (cm)", lambda s: f"{s},{50 + 40 * math.exp(-s / 200):.1f}", range(0, 200, 10)
    )
    figures = {"setup.radius_m": 0.03, "setup.depth_m": 0.6, "setup.rest_depth_m": 0.5}
    assert k_of(load(table, figures, "tube")) == approx(math.pi * 0.03 * 2 / 11 / 200, rel=0.5, abs=0)


REFUSED = {
    "No table": "",
    "not a table": b"%PDF-1.7\x00\x00 binary" * 50,
    "not a readable xlsx": b"PK\x03\x04 broken",
    "more cells than the header": CLEAN.replace(".", ","),
    "goes backwards": timed("time (min)", lambda m: m if m < 20 else m - 8),
    "Another table": CLEAN + lines("time (min),level (cm)", minutes=range(31, 40)),
    "cannot be read": gauged("level (mm)", lambda m: f"{level(m)}{'?' * (m % 2)}"),
    "formula": book(Data=cells(row=lambda m: (m, f"=A{m + 2}*12" if m > 3 else 12 * m))),
    "too many readings": lines("t (s),h (mm)", lambda s: "1,1", range(101_001)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(load, cause):
    with pytest.raises(InputError, match=cause):
        load(REFUSED[cause])


def altered(tmp_path, old, new):
    book(Data=cells()).save(tmp_path / "plain.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "plain.xlsx") as plain,
        zipfile.ZipFile(tmp_path / "altered.xlsx", "w", zipfile.ZIP_DEFLATED) as out,
    ):
        assert old in plain.read("xl/worksheets/sheet1.xml")
        for name in plain.namelist():
            out.writestr(name, plain.read(name).replace(old, new))
    return (tmp_path / "altered.xlsx").read_bytes()


@pytest.mark.parametrize("claim", [b"A1:XFD1048576", b"A1:A1"])
def test_the_size_that_a_sheet_claims_is_ignored(load, tmp_path, claim):
    assert len(load(altered(tmp_path, b"A1:B32", claim)).session.stages[0].readings) == 31


def test_a_workbook_is_limited_when_unpacked(load, tmp_path):
    with pytest.raises(InputError, match="too large when unpacked"):
        load(altered(tmp_path, b"</sheetData>", b" " * 21_000_000 + b"</sheetData>"))


def test_a_row_far_down_is_refused(load, tmp_path, monkeypatch):
    monkeypatch.setattr("fieldapp.exchange.tables.workbook.MOST_CELLS", 10_000)
    with pytest.raises(InputError, match="too large"):
        load(altered(tmp_path, b'<row r="32"', b'<row r="2000000000"'))
