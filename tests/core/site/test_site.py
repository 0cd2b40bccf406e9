import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from core.methods.water import viscosity_ratio
from core.site.anova import full_grid, one_way, p_value, two_way
from core.site.statistics import depth_chart, summarise
from tests.support.report_builders import PUBLISHED, minimal, named, odd_ones, published, usual


def effects(summary):
    return {effect.factor: effect for analysis in summary.analyses for effect in analysis.effects}


def codes(messages):
    return [message.code for message in messages]


@pytest.mark.parametrize("temperature", [None, 15.0])
def test_the_published_table_comes_from_all_18_tests(temperature):
    summary = summarise(named(*published(temperature)), by=["location", "depth"], scale="linear")
    found = effects(summary).values()
    assert [(each.factor, each.df) for each in found] == [("location", 3), ("depth", 1), ("interaction", 3)]
    assert [each.f for each in found] == approx([1.358, 8.789, 1.011], abs=1e-3)
    assert [each.p for each in found] == approx([0.323, 0.018, 0.437], abs=1e-3)
    assert [each.contribution_percent for each in found] == approx([4.5, 32.6, 0.1], abs=0.05)
    assert [str(note)[-11:] for note in summary.analysis_notes] == ["location 2."]
    assert len(summary.counted) == 18
    assert summary.geometric_mean == approx(1e-4 * stats.gmean(list(PUBLISHED.values()), axis=None), rel=1e-4, abs=0)
    assert summary.spread == approx(stats.gstd(list(PUBLISHED.values()), axis=None), rel=1e-4)


def test_the_default_is_both_factors_on_log_k():
    assert effects(summarise(named(*published())))["depth"].f == approx(30.70, abs=0.01)


def test_one_factor_keeps_every_test():
    groups = [[math.log(k) for (at, _), ks in PUBLISHED.items() if at == point for k in ks] for point in "12345"]
    found = effects(summarise(named(*published()), by=["location"]))
    assert list(found) == ["location"]
    assert (found["location"].f, found["location"].p) == approx(tuple(stats.f_oneway(*groups)), rel=1e-4)


@pytest.mark.parametrize("df", [1, 3, 40, 900])
@pytest.mark.parametrize("error_df", [1, 8, 1000, 20000])
def test_p_agrees_with_scipy(df, error_df):
    for f in (0.0, 0.01, 0.9, 1.0, 1.1, 4.0, 1e3):
        assert p_value(f, df, error_df) == approx(stats.f.sf(f, df, error_df), rel=1e-7, abs=1e-250)


def test_unequal_repeats_agree_with_comparing_regressions():
    rows, columns = [0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 2], [0, 0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 1]
    values = np.random.default_rng(1).normal(size=12) + columns

    def left_over(*factors):
        design = np.hstack([np.eye(6)[levels] for levels in factors])
        return np.sum((values - design @ np.linalg.lstsq(design, values, rcond=None)[0]) ** 2)

    both, cells = left_over(rows, columns), left_over(2 * np.array(rows) + columns)
    found = two_way(list(values), {"a": rows, "b": columns})
    assert [each.squares for each in found.effects] == approx(
        [left_over(columns) - both, left_over(rows) - both, both - cells]
    )
    assert (found.error_df, found.error_squares) == (6, approx(cells))


def test_without_repeats_there_is_no_interaction():
    summary = summarise(named(*published()[::2]))
    assert list(effects(summary)) == ["location", "depth"]
    assert summary.analyses[0].error_df == 3
    assert "no-repeats" in codes(summary.analysis_notes)


def test_an_odd_depth_is_dropped_rather_than_every_other_location():
    summary = summarise(named(*published(), minimal(location="1", depth_m=2.5), minimal(location="1")))
    assert effects(summary)["depth"].f == approx(30.70, abs=0.01)
    assert codes(summary.analysis_notes) == ["without-depth", "locations-dropped", "depths-dropped"]
    assert full_grid("aabb", [0, 1, 2, 3]) == []


def test_without_shared_depths_each_factor_is_taken_alone():
    tests = [minimal(k * 1e-5, location=at, depth_m=depth) for at, depth in (("A", 0), ("B", 1)) for k in (1, 2)]
    summary = summarise(named(*tests), by=["depth", "location"])
    assert (len(summary.analyses), codes(summary.analysis_notes)) == (2, ["no-grid"])


def test_equal_values_give_no_f():
    assert one_way([0.1, 0.1, 0.1, 0.7, 0.7, 0.7], "a", "aaabbb").effects[0].f is None
    assert one_way([0.1, 0.2], "a", "ab") is None


def test_corrected_and_uncorrected_k_are_never_mixed():
    warm = minimal(1e-5, 30.0)
    assert summarise(named(warm, warm)).geometric_mean == approx(1e-5 * viscosity_ratio(30), rel=1e-4, abs=0)
    mixed = summarise(named(warm, minimal(1e-5)))
    assert mixed.geometric_mean == approx(1e-5, rel=1e-4, abs=0)
    assert codes(mixed.notes) == ["uncorrected"]


def test_what_is_mixed_or_left_out_is_said():
    demo = minimal(1e-3, 15.0)
    demo.demo = True
    summary = summarise(named(minimal(1e-5, 15.0), usual(), demo, *odd_ones()))
    assert len(summary.counted) == 2
    assert codes(summary.notes) == [
        "mixed-methods",
        *(f"left-out-{why}" for why in ("demo", "running", "bound", "no-k")),
    ]
    practice = summarise(named(demo))
    assert (len(practice.counted), practice.demo, codes(practice.notes)) == (1, True, ["demo"])


def test_an_outlier_is_judged_against_its_own_depth():
    shallow = [minimal(k * 1e-6, location=f"S{n}", depth_m=0) for n, k in enumerate((1, 1.2, 0.9, 1.1, 1.3, 1, 50))]
    deep = [minimal(k * 1e-6, location=f"D{n}", depth_m=2) for n, k in enumerate((50, 60, 45, 55))]
    summary = summarise(named(*shallow, *deep))
    assert [test.location for test in summary.tests if test.outlier] == ["S6"]
    assert {level for _, level in depth_chart(summary).points} == {0, -2}


def test_locations_are_in_natural_order_and_full_width_is_the_same_place():
    summary = summarise(named(*(minimal(location=name) for name in ("B-10", "Ｂ－２ ", "B-2", 7))))
    assert [test.location for test in summary.tests] == ["7", "B-2", "B-2", "B-10"]


def test_no_tests():
    assert summarise([]).geometric_mean is None


def test_the_interval_of_the_mean_agrees_with_scipy():
    ks = [1e-5, 2e-5, 4.5e-5, 0.7e-5, 1.6e-5]
    summary, logs = summarise(named(*map(minimal, ks))), np.log(ks)
    expected = np.exp(stats.t.interval(0.95, 4, logs.mean(), stats.sem(logs)))
    assert summary.interval == approx(expected, rel=0.003, abs=0)
    assert (summary.geometric_mean, summary.spread) == approx((stats.gmean(ks), stats.gstd(ks)), rel=1e-4, abs=0)
