import errno
import os
import shutil
from pathlib import Path

import pytest
from rich.cells import cell_len

from core import edits, settings, store
from core.clock import SteppedClock
from core.profile import method
from core.result import evaluate
from core.session import Gauge
from core.text import t
from core.unsaturated.stored import stored_fit
from fieldapp.demo import DemoApp
from fieldapp.screens.result import ResultPage
from fieldapp.widgets.lines import wrap
from tests.driver import MORNING, in_loop, operating
from tests.samples import auger_test, written

HOSTILE = "[/]../<b>\x1b[2J{x}"
PROBE = Path(__file__).parents[1] / "reference" / "ring-with-probe.toml"


def ring_to_prepare(folder):
    clock = SteppedClock(MORNING)
    session = edits.new_session("ring", clock)
    session.gauge, session.setup = Gauge(reads="mass", unit="g", counts="down"), {"alpha_per_m": 12.0}
    for step in method("ring").steps[:2]:
        edits.tick(session, step, clock)
    return written(folder / "ring.toml", session)


@in_loop
async def test_a_leaking_ring_goes_back_to_driving_and_a_diameter_is_halved(tmp_path):
    path = ring_to_prepare(tmp_path)
    async with operating(tmp_path, file=path) as operator:
        await operator.press("enter", "d")
        await operator.press("1", "1")
        assert "DIAMETER" in operator.screen and "= 5.5 cm (diameter 11 cm)" in operator.screen
        await operator.enter()
        await operator.enter()
        await operator.tap("It leaks")
        assert "Drive it again" in operator.screen
        await operator.enter()
        assert ">3) [ ] 5.1.2c" in operator.screen
    assert store.load(path).setup["radius_m"] == 0.055


@in_loop
async def test_skips_and_measurements_outside_the_clause_become_deviations(tmp_path):
    path = ring_to_prepare(tmp_path)
    async with operating(tmp_path, file=path) as operator:
        await operator.tap("Measure how far")
        await operator.enter("-2")
        assert "must be at least 0 cm" in operator.screen
        await operator.press("backspace", "backspace")
        await operator.enter("2")
        await operator.tap("Go on as it is")
        await operator.press("n")
        await operator.tap("Skip them")
        await operator.press("escape")
        assert not any(tick.skipped for tick in store.load(path).checklist)
        await operator.press("s")
        await operator.tap("The equipment was")
    deviations = [str(each) for each in evaluate(store.load(path)).deviations]
    assert deviations[0].startswith("5.1.2c was skipped") and deviations[0].endswith("The equipment was not at hand")
    assert deviations[1].startswith("5.1.2d: The ring went in 2 cm")


@in_loop
async def test_same_as_last_time_carries_the_set_up_but_no_measurement(tmp_path):
    last = auger_test(8)
    last.site |= {"project": "Levee", "elevation_m": 3.0, "depth_m": 0.6, "remarks": "roots"}
    last.setup["water_temperature_c"] = 20.0
    written(tmp_path / "2026-05-11_090000_B-2.toml", last)
    async with operating(tmp_path) as operator:
        await operator.tap("Same as last time")
        await operator.until("B-3")
        await operator.tap("B-3")
    new = store.load(tmp_path / "2026-05-12_100000_B-3_auger-hole.toml")
    assert (new.site, new.gauge, new.stages) == ({"project": "Levee", "location": "B-3"}, last.gauge, [])
    assert new.setup == {"alpha_per_m": 12.0, "soil": "loam", "radius_m": 0.03}
    assert len(store.session_files(tmp_path)) == 2


@in_loop
async def test_an_own_instrument_is_saved_and_offered_first(tmp_path):
    async with operating(tmp_path) as operator:
        for row in ("New test", "Ring", "Instrument", "Mariotte"):
            await operator.tap(row)
        await operator.enter("d10")
        await operator.tap("Instrument and timing")
        await operator.tap("Unit")
        await operator.tap("cm")
        await operator.tap("As water leaves")
        await operator.tap("Up")
        await operator.press("s")
        await operator.enter("青タンク")
        await operator.press("c")
        assert ">1) 青タンク" in operator.screen
    (own,) = settings.own_instruments()
    assert (own.gauge.counts, own.gauge.empty_at) == ("up", None)
    assert (own.gauge.unit, own.gauge.step, own.gauge.area_m2) == ("cm", 0.1, pytest.approx(0.007854, rel=1e-4))


@in_loop
async def test_the_chooser_narrows_the_methods(tmp_path):
    async with operating(tmp_path) as operator:
        await operator.tap("New test")
        await operator.press("h")
        for answer in ("Above the water", "In a hole", "Designing a soakaway"):
            await operator.tap(answer)
        assert "Infiltration hole" in operator.screen and "Borehole" not in operator.screen


@in_loop
async def test_before_you_leave_leads_to_each_gap_and_figures_can_be_corrected(tmp_path):
    path = written(tmp_path / "b2.toml", auger_test(12))
    async with operating(tmp_path, file=path) as operator:
        k = operator.test.result.k
        await operator.tap("Before you leave")
        await operator.tap("Take the temperature")
        await operator.enter("20")
        await operator.tap("Place and ground")
        await operator.enter("12.5")
        left = await operator.all_pages()
        assert "6e" not in left and "8a" not in left and "8i" not in left and "8b" in left
        await operator.press("escape", "c")
        await operator.tap("Hole radius")
        await operator.enter("4")
        await operator.press("escape")
        assert operator.test.result.k < k and "At 15 °C: " in operator.screen
    assert [(change.key, change.old) for change in store.load(path).changes] == [("setup.radius_m", 0.03)]


@in_loop
async def test_any_text_stays_text_on_screen_and_in_the_file_name(tmp_path):
    session = auger_test(12, location=HOSTILE)
    session.site |= {"project": HOSTILE, "remarks": HOSTILE * 50}
    store.OpenTest.create(tmp_path / "tests", session).close()
    assert [path.name for path in store.session_files(tmp_path / "tests")] == ["b-2J-x_auger-hole.toml"]
    async with operating(tmp_path / "tests") as operator:
        await operator.tap("Stored tests")
        await operator.tap("[/]../<b>")
        assert "[/]../<b> [2J{x}" in operator.lines[0]
        await operator.press("c")
        assert "\x1b" not in await operator.all_pages()


@in_loop
async def test_a_damaged_file_is_named_left_alone_and_its_good_copy_offered(tmp_path):
    file = store.OpenTest.create(tmp_path, auger_test(12))
    file.close()
    damaged = file.path.read_text().replace("radius_m =", "radius_m")
    file.path.write_text(damaged)
    async with operating(tmp_path) as operator:
        await operator.tap("Stored tests")
        await operator.tap("!! B-2")
        assert f"damaged at line {damaged[: damaged.index('radius_m')].count(chr(10)) + 1}" in operator.screen
        await operator.tap("Open the last good")
        assert isinstance(operator.app.screen, ResultPage) and len(operator.test.stage.readings) == 12
    assert file.path.read_text() == damaged


@in_loop
async def test_a_full_disk_leaves_a_standing_warning_until_a_retry_works(tmp_path, monkeypatch):
    path = written(tmp_path / "b2.toml", auger_test(started=MORNING))

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    async with operating(tmp_path, file=path) as operator:
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", full)
            await operator.enter("12")
            assert "NOT SAVED" in operator.lines[1] and "UNSAVED 12" in operator.screen
            assert not store.load(path).stages[0].readings
        await operator.until("saved 12")
        assert "NOT SAVED" not in operator.screen
    assert store.load(path).stages[0].readings[0].value == 12


@in_loop
async def test_after_a_pulled_card_the_test_is_saved_elsewhere(tmp_path):
    path = written(tmp_path / "card" / "b2.toml", auger_test(started=MORNING))
    async with operating(tmp_path, file=path) as operator:
        await operator.enter("12")
        shutil.rmtree(path.parent)
        await operator.wait(30)
        await operator.enter("17")
        await operator.press("f8")
        await operator.tap("Save on this tablet")
        await operator.press("escape")
        await operator.wait(30)
        await operator.enter("22")
    (rescued,) = store.session_files(settings.rescue_folder())
    assert [each.value for each in store.load(rescued).stages[0].readings] == [12, 17, 22]
    assert not path.parent.exists()
    async with operating(path.parent) as operator:
        assert [test.file.path for test in operator.app.tests] == [rescued]


@in_loop
async def test_language_and_theme_are_remembered(tmp_path):
    async with operating(tmp_path) as operator:
        assert operator.app.theme == "sunlight"
        await operator.tap_key("日本語")
        await operator.press("t")
        assert "新しい試験" in operator.screen
    assert settings.Settings.load() == settings.Settings(language="ja", theme="dark")


def contrast(style):
    def luminance(colour):
        linear = [(c / 12.92 if c <= 0.03928 else ((c + 0.055) / 1.055) ** 2.4) for c in colour.triplet.normalized]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    return max(ratio := luminance(style.color) / luminance(style.bgcolor), 1 / ratio)


@pytest.mark.parametrize("theme", ["sunlight", "dark"])
@in_loop
async def test_all_text_has_a_contrast_of_seven(tmp_path, theme):
    settings.Settings(theme=theme).save()
    path = written(tmp_path / "b2.toml", auger_test(started=MORNING))
    async with operating(tmp_path, file=path) as operator:

        def least():
            strips = operator.app.screen._compositor.render_strips()
            return min(contrast(style) for strip in strips for text, style, _ in strip if text.strip())

        assert least() >= 7  # a reading is due
        await operator.enter("1")
        for state in ("collecting", "changing", "levelling", "steady"):
            operator.app.screen.query_one("#indicator").set_classes(f"-{state}")
            await operator.settle()
            assert least() >= 7
        await operator.press("escape")
        await operator.wait(60)
        for row in ("New test", "Ring", "Location"):
            assert least() >= 7
            await operator.tap(row)
        await operator.press("a")
        assert least() >= 7


@in_loop
async def test_a_small_terminal_gets_a_message_and_the_test_goes_on(tmp_path):
    path = written(tmp_path / "b2.toml", auger_test(started=MORNING))
    async with operating(tmp_path, (70, 20), file=path) as operator:
        assert "too small: 70 x 20" in operator.screen
        await operator.enter("5")
        await operator.pilot.resize_terminal(80, 24)
        await operator.until("saved 5")


@pytest.mark.parametrize("size, lang", [((80, 24), "ja"), ((60, 50), "en")])
@in_loop
async def test_the_tools_write_reports_and_never_over_a_file(tmp_path, size, lang):
    for name in "ABC":
        written(tmp_path / f"{name}.toml", auger_test(12, location=name))
    async with operating(tmp_path, size, lang) as operator:
        await operator.tap(t("home.tools"))
        await operator.tap(t("home.check"))
        for _ in range(9):
            await operator.tap_key(t("home.tap-here"))
        assert t("home.taps-work", n=9) in operator.screen
        await operator.press("escape")
        await operator.tap(t("home.site-detail"))
        await operator.until(t("home.n-tests", n=3))
        await operator.all_pages()
        for keys in ("p", "p", "x3"):
            for key in keys:
                await operator.press(key)
            await operator.until(t("outcome.written"))
            await operator.enter()
    made = sorted(path.name for path in tmp_path.glob("*site*"))
    assert made == ["2026-05-12_site-2.pdf", "2026-05-12_site.ags", "2026-05-12_site.pdf"]


@in_loop
async def test_import_asks_what_is_unclear_and_saves_only_after_the_preview(tmp_path, monkeypatch):
    (tmp_path / "notes.csv").write_text("time_min,volume\n" + "".join(f"{n},{60 * n}\n" for n in range(12)))
    monkeypatch.chdir(tmp_path)
    async with operating(tmp_path / "tests") as operator:
        for row in ("Site summary, import", "Import readings", "notes.csv", "Borehole"):
            await operator.tap(row)
        for asked, answer in (("mL", "1"), ("Head h", "100"), ("Hole radius", "5")):
            await operator.until(asked)
            await (operator.tap("mL") if asked == "mL" else operator.enter(answer))
        await operator.until("Nothing is saved")
        assert not store.session_files(tmp_path / "tests")
        await operator.tap_key("Save")
        assert isinstance(operator.app.screen, ResultPage)
    session = store.load(*store.session_files(tmp_path / "tests"))
    assert session.imported_from == "notes.csv"
    assert evaluate(session).stages[0].assessment.flow == pytest.approx(1e-6, rel=1e-6, abs=0)


@in_loop
async def test_a_probe_adds_a_water_content_to_each_prompt(tmp_path):
    session = store.load(PROBE)
    session.stages[0].readings, session.stages[0].started = [], MORNING
    path = written(tmp_path / "probe.toml", session)
    async with operating(tmp_path, file=path) as operator:
        await operator.enter("0")
        assert "Water content" in operator.screen and len(store.load(path).stages[0].readings) == 1
        await operator.enter("7.8")
        await operator.wait(30)
        await operator.enter("20")
        await operator.enter()
    assert [each.water_content for each in store.load(path).stages[0].readings] == [0.078, None]


@in_loop
async def test_the_fit_can_be_cancelled_lets_prompts_through_and_is_kept(tmp_path):
    path = Path(shutil.copy(PROBE, tmp_path / "probe.toml"))
    other = written(tmp_path / "other.toml", auger_test(started=MORNING, location="North"))
    async with operating(tmp_path) as operator:
        await operator.tap("Stored tests")
        await operator.tap("Ring")
        await operator.tap_key("Fit")
        await operator.tap_key("Cancel")
        assert store.load(path).fit is None
        await operator.tap_key("Fit")
        await operator.until("Model run 1")
        await operator.press("f9")
        await operator.enter("5")
        assert store.load(other).stages[0].readings and store.load(path).fit is None
        await operator.press("escape")
        await operator.until("θs =", seconds=240)
        await operator.all_pages()
    session = store.load(path)
    assert stored_fit(session).theta_s.value == pytest.approx(0.30, abs=0.02)
    session.stages[0].readings[3].value += 5
    assert stored_fit(session) is None


@in_loop
async def test_the_demo_reaches_a_marked_result_by_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(DemoApp, "tick_s", 0.03)
    async with operating(tmp_path, app=DemoApp(tmp_path, pause_s=0.25)) as operator:
        await operator.until("[RESULT]", seconds=120)
        assert "DEMO" in operator.lines[0]
    session = store.load(*store.session_files(tmp_path))
    assert session.demo and session.stages[0].ended_as == "steady"
    assert evaluate(session).k == pytest.approx(2e-5, rel=0.3, abs=0)


def test_japanese_wraps_anywhere_but_before_a_closing_mark():
    lines = wrap("水位は 1 cm 以内で、安定しています。", 18)
    assert "".join(lines).replace(" ", "") == "水位は1cm以内で、安定しています。"
    assert all(cell_len(line) <= 18 and line[0] not in "、。" for line in lines)
