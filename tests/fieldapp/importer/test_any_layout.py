"""One known test, written down in random ways: the answer is its k or a question, and never another k."""

import math
import os
import random
from datetime import timedelta

import pytest
from pytest import approx

from fieldapp.importer import UnclearError
from tests.support.import_samples import K, at, k_of, load

# Each gives the words of its header, its units with the mL in one of each, and how it counts.
LENGTHS = {"mm": 2, "cm": 20, "m": 2000, "in": 50.8, "ft": 609.6}
VOLUMES = {"mL": 1, "cc": 1, "L": 1000, "gal": 3785.41}
GAUGES = [
    (("Level", "Reservoir reading", "水位", "目盛"), LENGTHS, "either"),
    (("Mass", "Weight", "質量"), {"g": 1, "kg": 1000, "lb": 453.59}, "down"),
    (("Volume", "Water", "水量"), VOLUMES, "any"),
    (("Cumulative volume", "Total added", "累積注水量"), VOLUMES, "up"),
    (("Drop", "Fall", "低下量", "Increment"), LENGTHS, "steps"),
    (("Pressure", "Abs Pres", "水圧"), {"kPa": 203.94, "psi": 1406.1, "hPa": 20.394}, "down"),
    (("Flow", "Q", "流量"), {"mL/min": 1, "L/h": 1000 / 60, "gpm": 3785.41}, "rate"),
]


def soaked(minute):
    return 25 * minute + 40 * (1 - math.exp(-minute / 2))


def time_columns(chance, minutes, titled):
    gaps = [after - before for before, after in zip([minutes[0], *minutes], minutes, strict=False)]
    word = chance.choice(["Time", "Elapsed", "経過時間", "t"])
    return chance.choice(
        [
            ([[titled(word, "min"), *minutes]], {"time_counts": "running"}),
            ([[titled(word, "s"), *(60 * m for m in minutes)]], {"time_counts": "running"}),
            ([[titled(word, "min"), *gaps]], {"time_counts": "intervals"}),
            (
                [[word, *(f"{m // 1:.0f}:{m % 1 * 60:02.0f}" for m in minutes)]],
                {"time_unit": "min", "time_counts": "running"},
            ),
            ([[word, *(str(timedelta(minutes=m)) for m in minutes)]], {"time_counts": "running"}),
            ([["Date Time", *(f"{at(m):%m/%d/%y %I:%M:%S %p}" for m in minutes)]], {"date_order": "mdy"}),
            ([["Date", *(46154.4 + m / 1440 for m in minutes)]], {}),
            (
                [["min", *(m // 1 for m in minutes)], ["sec", *(m % 1 * 60 for m in minutes)]],
                {"time_counts": "running"},
            ),
        ]
    )


def gauge_column(chance, minutes, titled):
    words, units, counts = chance.choice(GAUGES)
    counts = chance.choice({"either": ["up", "down"], "any": ["up", "down", "steps"]}.get(counts, [counts]))
    unit, totals = chance.choice(list(units)), [soaked(m) for m in minutes]
    figures = {
        "up": totals,
        "down": [totals[-1] + 1500 - each for each in totals],
        "steps": [after - before for before, after in zip([0, *totals], totals, strict=False)],
        "rate": [25 + 20 * math.exp(-m / 2) for m in minutes],
    }[counts]
    decimals = math.ceil(math.log10(units[unit])) + chance.choice([1, 2] if counts in ("steps", "rate") else [0, 1])
    return [titled(chance.choice(words), unit), *(f"{each / units[unit]:.{decimals}f}" for each in figures)], counts


def written(seed):
    """The table, and the true answer to each question that it might raise."""
    chance = random.Random(seed)
    titled = chance.choice(["{} ({})", "{} [{}]", "{}_{}", "{}（{}）"]).format
    step, grows = chance.choice([0.5, 1.5, 2, 5]), chance.choice([0, 0.5])
    minutes = [step * n + grows * n * (n - 1) / 2 for n in range(int(40 / step) // (1 + 2 * bool(grows)) + 8)]
    times, answers = time_columns(chance, minutes, titled)
    gauge, counts = gauge_column(chance, minutes, titled)
    extras = [["No.", *range(1, len(minutes) + 1)], ["Air temp (°C)", *(18 + n / 10 for n in range(len(minutes)))]]
    blocks = [times, [gauge], *([each] for each in extras if chance.random() < 0.4)]
    chance.shuffle(blocks)
    separator = chance.choice(",;\t")
    comma = separator != "," and chance.random() < 0.6

    def text(cell):
        cell = cell if isinstance(cell, str) else f"{cell:.11g}"
        return cell.replace(".", ",") if comma and cell[0].isdigit() else cell

    rows = [
        separator.join(map(text, row)) for row in zip(*(column for block in blocks for column in block), strict=True)
    ]
    table = "\n".join(["Ring test, north field"] * chance.randint(0, 1) + rows)
    answers |= {"counts": counts, "decimal": "comma" if comma else "point"}
    return table.encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp932"])), answers


@pytest.mark.parametrize("seed", range(int(os.environ.get("FIELDAPP_LAYOUTS", "150"))))
def test_the_right_k_or_a_question(seed):
    (table, answers), options = written(seed), {}
    for _ in range(len(answers) + 1):
        try:
            assert k_of(load(table, **options)) == approx(K, rel=0.03, abs=0)
            return
        except UnclearError as question:
            assert question.option in answers.keys() - options.keys()
            options[question.option] = answers[question.option]
