from core.running import edits
from core.running.clock import Clock
from tests.support.samples import auger_test


def test_another_unit_keeps_the_size_of_the_gauges_own_figures():
    session = auger_test()
    session.stages, session.gauge.empty_at = [], 750.0
    edits.set_unit(session, "cm", Clock())
    assert (session.gauge.step, session.gauge.empty_at) == (0.1, 75)
