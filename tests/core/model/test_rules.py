"""The figures that the profiles take from their sources."""

from core.model.profile import all_methods, method


def test_the_timing_and_stopping_rules():
    rules = {each.id: (each.interval_s, each.stop_after_s, each.hold_m, each.hold_s) for each in all_methods()}
    assert {name: rule for name, rule in rules.items() if any(rule)} == {
        "doken": (300, 7200, None, 0),
        "infiltration-hole": (300, 7200, None, 0),
        "double-ring": (None, 21600, None, 0),
        "cased-hole": (300, None, 0.05, 540),
        "pumping-well": (None, None, 0.01, 1800),
        "injection-well": (900, None, 0.01, 1800),
        "sounding-hole": (None, None, 0.01, 600),
    }
    assert [method(name).valid_share for name in ("tube", "piezometer", "auger-recovery")] == [0.8, 0.8, 0.25]


def test_the_limits_of_the_clauses():
    steps = [step for each in all_methods() for step in each.steps]
    assert {limit.field: (limit.min, limit.max, limit.below) for step in steps for limit in step.limits} == {
        "insertion_m": (0.03, 0.05, None),
        "tilt_deg": (None, None, 2),
        "stone_d15_m": (None, None, 5),
        "radius_after_m": (0.9, 1.1, None),
        "stage.head_m": (None, 1, None),
    }
