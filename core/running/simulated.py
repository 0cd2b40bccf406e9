"""The demo's test: a Guelph permeameter in simulated sandy loam."""

import math
import random

from core.methods.auger_hole import auger_conductivity
from core.running import edits
from core.running.clock import Clock
from core.session import Gauge, Session

TRUE_K = 1e-5
HEAD_M, RADIUS_M, DEMO_ALPHA = 0.10, 0.03, 12.0
AREA_M2 = 0.003522
SETTLING_S = 70.0  # the time at which capillary uptake equals the steady flow
EYE_ERROR_MM = 0.3


def demo_session(clock: Clock) -> Session:
    session = edits.new_session("auger-hole", clock)
    session.demo = True
    session.site = {"location": "DEMO", "elevation_m": 12.5, "depth_m": 0.4, "weather": "fine"}
    session.setup = {"radius_m": RADIUS_M, "alpha_per_m": DEMO_ALPHA, "soil": "sand", "texture": "sandy-loam"}
    session.gauge = Gauge(reads="level", unit="mm", counts="up", step=1.0, area_m2=AREA_M2, instrument="Guelph 2800K1")
    return session


def soaked_m3(head: float, t_s: float) -> float:
    """Steady flow for this soil, plus uptake that fades as 1/√t."""
    steady = TRUE_K / auger_conductivity(1.0, head, RADIUS_M, DEMO_ALPHA, "sand")
    return steady * (t_s + 2 * math.sqrt(SETTLING_S * t_s))


def level_mm(head: float, t_s: float) -> int:
    """What the reservoir shows, with the eye's error."""
    return round(20 + 1000 * soaked_m3(head, t_s) / AREA_M2 + random.Random(int(t_s)).gauss(0, EYE_ERROR_MM))
