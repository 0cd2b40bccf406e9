"""From readings to the figures of an equation."""

from math import exp, sqrt

from pytest import approx

from core.kinds import kind_of
from core.results.result import evaluate
from core.session import Gauge, Reading, Session, Stage
from tests.support.samples import auger_test


def test_a_recovery_is_taken_at_the_middle_of_its_valid_part():
    readings = [Reading(t_s=20.0 * n, value=100 + 40 * exp(-n / 20)) for n in range(6)]
    setup = {"radius_m": 0.05, "depth_m": 1.2, "rest_depth_m": 1.0}
    gauge, stage = Gauge(reads="depth", unit="cm", step=0.1), Stage(readings=readings)
    figures = evaluate(Session(method="auger-recovery", setup=setup, gauge=gauge, stages=[stage])).figures
    middle = 0.4 * sqrt(exp(-0.25))
    assert (figures["level_m"], figures["rise_m_s"]) == approx((1.2 - middle, middle / 400), rel=1e-9, abs=0)


def test_the_levels_of_a_well_are_typed_in_centimetres():
    session = Session(method="pumping-well", setup={"distances_m": [5.0]}, gauge=Gauge(reads="flow", unit="L/min"))
    slot = kind_of(session).slots()[1]
    assert (slot.typed(Reading(t_s=0, value=1, levels_m=[2.5])), slot.unit) == (250, "cm")


def test_a_reservoirs_area_is_good_to_one_per_cent():
    assert evaluate(auger_test(12)).flow_scale_error == 0.01
