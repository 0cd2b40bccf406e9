import io
import random
import struct
import sys
import tomllib
import zlib

import pytest
from pypdf import PdfReader

from core.basics.text import PROFILES, InputError, set_language
from core.basics.units import scientific
from core.model.profile import all_methods, method
from core.results.result import evaluate
from core.running import edits
from core.running.clock import SteppedClock
from core.unsaturated.charts import charts
from core.unsaturated.estimate import Estimate, Fit, FittedCurve
from core.unsaturated.stored import store_fit
from fieldapp.report import pdf
from fieldapp.wording.result import fit_lines
from tests.support.report_builders import AWKWARD, START, minimal, named, odd_ones, published, usual


def pages(tests):
    return PdfReader(io.BytesIO(pdf(tests))).pages


def text_of(*each):
    """Without spaces, which depend on where the lines break."""
    return squeezed("".join(page.extract_text() for page in each))


def squeezed(text):
    return "".join(str(text).replace("\u200b", "").replace("k_fs", "kfs").replace(" m3/", " m³/").split())


def has_missing_glyph(text):
    """Glyph 0 is the box that stands for a missing one."""
    operations = [each for page in pages(named(minimal(remarks=text))) for each in page.get_contents().operations]
    runs = [run for operands, name in operations if name == b"TJ" for run in operands[0]]
    runs += [operands[0] for operands, name in operations if name == b"Tj"]
    codes = b"".join(getattr(run, "original_bytes", b"") for run in runs)
    return (0,) in struct.iter_unpack(">H", codes)


def png(width, height):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rng = random.Random(0)
    rows = b"".join(b"\0" + rng.randbytes(width) for _ in range(height))
    head = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", head) + chunk(b"IDAT", zlib.compress(rows, 0)) + chunk(b"IEND", b"")


@pytest.mark.parametrize("lang", ["en", "ja"])
@pytest.mark.parametrize("profile", all_methods(), ids=lambda each: each.id)
def test_a_usual_sheet_is_two_a4_pages_with_every_item(profile, lang):
    set_language(lang)
    session = usual(profile.id)
    first, second = pages(named(session))
    assert [round(side) for side in first.mediabox[2:]] == [595, 842]
    result, text = evaluate(session), text_of(first)
    expected = [f"{item.clause[1:]}){item.words}" if item.clause else item.words for item in profile.items]
    expected += [*result.solution.working, *result.solution.findings, *result.warnings, profile.source_words]
    expected += [scientific(k) for k in (result.k, result.k15, *result.solution.cross_checks.values()) if k]
    expected.append({"en": "Checked by", "ja": "照査者"}[lang])
    assert [each for each in expected if squeezed(each) not in text] == []
    assert ("kfs" in text) == profile.jgs_1319
    assert squeezed(profile.steps[0].words) in text_of(second)


def test_the_font_has_every_sign_of_the_shipped_wording():
    def strings(value):
        if isinstance(value, dict | list):
            return "".join(map(strings, value.values() if isinstance(value, dict) else value))
        return str(value)

    names = ("result", "report", "site", "kinds", "steady", "unsaturated", "fields", "units")
    files = [
        *(PROFILES / "text" / f"{name}.toml" for name in names),
        *PROFILES.glob("methods/*.toml"),
        *PROFILES.glob("*.toml"),
    ]
    wording = "".join(strings(tomllib.loads(path.read_text("utf-8"))) for path in files)
    wording += "".join(line for each in all_methods() for line in evaluate(usual(each.id)).solution.working)
    signs = " ".join(sorted({sign for sign in wording if not sign.isspace()}))
    assert not has_missing_glyph(signs)
    assert has_missing_glyph("🌧")


def test_gaps_are_shown_as_gaps():
    text = text_of(*pages(named(minimal())))
    assert squeezed("Not recorded: Location, Ground level") in text
    assert squeezed("needs the water temperature") in text
    for session, shown in zip(
        odd_ones(), ("No result", "No result", "k_fs <", "Not obtained", "provisional"), strict=True
    ):
        assert squeezed(shown) in text_of(*pages(named(session)))


def test_corrections_and_skipped_steps_are_recorded():
    session, clock, profile = usual(), SteppedClock(START), method("ring")
    reading = session.stages[0].readings[2]
    reading.value = 360.0
    for value in (63.0, 36.0):
        edits.correct(reading, "value", value, clock)
    edits.correct_time(session.stages[0], reading, 185.0, clock)
    edits.correct(session.stages[0].readings[5], "struck", True, clock)
    edits.set_field(session, profile.field("insertion_m"), 0.04, clock)
    edits.set_stage(session, session.stages[0], "head_m", 0.12, clock)
    edits.tick(session, profile.steps[1], clock, skipped="too stony")
    text = text_of(*pages(named(session)))
    for shown in (
        "360 mm 63 mm",
        "63 mm 36 mm",
        "3:01.0 3:05.0",
        "(67)",
        "3 cm 4 cm",
        "10 cm 12 cm",
        "Reason: too stony",
    ):
        assert squeezed(shown) in text


def test_awkward_text_long_notes_and_2000_readings_lay_out_with_the_demo_mark():
    session = usual(count=2000, location=AWKWARD, remarks="A long note. " * 900 + "x" * 500 + " THE END")
    session.demo = True
    found = [text_of(page) for page in pages(named(session))]
    assert all("DEMO" in page for page in found)
    assert len(found) < 20
    for shown in (
        '#panic("x") $x$ [/] ../',
        "*b* <a> @r \\ //",
        "THE END",
        f"{session.stages[0].readings[-1].value:.0f}",
    ):
        assert squeezed(shown) in "".join(found)


def test_a_large_photograph_is_shown_small(tmp_path):
    (tmp_path / "写真 1.jpg").write_bytes(png(3000, 2000))
    data = pdf([(tmp_path / "test.toml", usual("disc", photo="写真 1.jpg"))])
    (picture,) = (each.get_object() for each in PdfReader(io.BytesIO(data)).pages[0]["/Resources"]["/XObject"].values())
    assert (picture["/Width"], picture["/Height"]) == (720, 480)
    assert len(data) < 1_500_000


@pytest.mark.parametrize(
    "name", ["gone.jpg", "cut.png", "text.jpg", "huge.png", "../outside.png", ".", "a\0b", "x" * 300]
)
def test_a_photograph_that_cannot_be_shown_is_a_note(tmp_path, name):
    (folder := tmp_path / "tests").mkdir()
    (tmp_path / "outside.png").write_bytes(png(9, 9))
    (folder / "cut.png").write_bytes(png(99, 99)[:500])
    (folder / "text.jpg").write_text("<svg/>")
    with (folder / "huge.png").open("wb") as file:
        file.truncate(30_000_000)
    assert squeezed("is not shown") in text_of(*pages([(folder / "test.toml", usual("disc", photo=name))]))


def test_several_tests_begin_with_the_site_summary():
    steps = []
    found = PdfReader(io.BytesIO(pdf(named(*published()), lambda *step: steps.append(step))))
    for shown in ("Site summary", "4.01e-4", "30.699", "location 2.", "k against depth"):
        assert squeezed(shown) in text_of(found.pages[0])
    assert len(found.outline) == 19
    assert steps == [(done, 20) for done in range(1, 21)]


def test_a_report_bound_from_single_sheets_reads_the_same(monkeypatch):
    tests = named(usual(), usual("disc", count=200))
    together = pages(tests)
    monkeypatch.setattr("fieldapp.report.MOST_AT_ONCE", 1)
    bound = PdfReader(io.BytesIO(pdf(tests)))
    assert list(map(text_of, bound.pages)) == list(map(text_of, together))
    assert [bound.get_destination_page_number(mark) for mark in bound.outline] == [0, 1, 3]


def test_a_stored_fit_is_shown_until_its_readings_change():
    session, curve = named(usual())[0][1], FittedCurve([0.0, 60.0], [0.1, 0.2], [0.1, 0.21])
    values = {"alpha_per_m": 5.4, "n": 1.9, "theta_s": 0.3, "k_m_s": 5e-4}
    estimates = {name: Estimate(value, 0.9 * value, 1.1 * value, True) for name, value in values.items()}
    fit = Fit(**estimates, forward_runs=9, notes=[], volume_m3=curve, water_content=curve)
    store_fit(session, fit)
    expected = [*fit_lines(fit), *(chart.y_label for chart in charts(fit))]
    text = text_of(*pages(named(session)))
    assert [each for each in expected if squeezed(each) not in text] == []
    session.stages[0].readings[1].value += 1
    assert "Unsaturated" not in text_of(*pages(named(session)))


def test_without_typst_the_error_says_why(monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(InputError, match="no ready-made build"):
        pdf(named(usual()))
