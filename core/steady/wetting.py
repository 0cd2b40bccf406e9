"""What the geometry alone says about the fall of the flow, before any reading.

The time that a flow takes to settle varies a hundredfold between soils, but the water soaked in by then hardly does:
q = Q (1 + 0.25 (V25 / V)^p), where V25 is the water soaked in when the flow is still a quarter above its end.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import exp, log, log1p, pi
from typing import Any

from core.model.definition import Method
from core.model.intervals import measure_intervals
from core.model.profile import method
from core.session import Session, Stage

QUARTER = 0.25
FITTED_RADII_M = (0.03, 0.15)  # the effect of size is not carried beyond the simulated set-ups
SUMMED_READINGS = 200
FILLED_PORES = 0.25  # the share of the soil's volume that the water newly fills; a usual figure


@dataclass(frozen=True)
class Law:
    """The likely V25 and p, and the standard deviations of their logarithms."""

    water: float
    power: float
    doubt: float
    power_doubt: float = 0.2


@dataclass(frozen=True)
class Wetted:
    """The surface through which water enters the soil."""

    radius: float
    wall: float  # the wetted height of a hole
    insertion: float | None  # of a ring

    @property
    def area(self) -> float:
        return pi * self.radius * (self.radius + 2 * self.wall)

    @property
    def law(self) -> Law:
        """Regressions of each simulated curve's own V25 and p; docs/steady.md names the curves."""
        scale = self.area**1.5
        if self.insertion is not None:  # the flow drops steeply until the wetting front passes the ring's edge
            depth = min(self.insertion / self.radius, 1.0)
            return Law(scale * exp(-2.4 + 0.45 * depth), exp(0.25 + 0.4 * depth), 0.25)
        # A slender hole settles late. A wide one settles early, since gravity has more say there.
        slender = log1p(self.wall / self.radius)
        size = log(min(max(self.radius, FITTED_RADII_M[0]), FITTED_RADII_M[1]) / 0.05)
        return Law(scale * exp(-1.8 + 0.45 * slender - 0.4 * size), exp(-0.04 - 0.09 * slender + 0.17 * size), 0.6)

    def reach(self, water: float) -> float:
        """About how far this much water has spread from the surface, as an even shell round it."""
        r, low, high = self.radius, 0.0, (water / FILLED_PORES) ** (1 / 3)
        for _ in range(20):
            x = (low + high) / 2
            shell = pi * x * (r * r + pi * r * x / 2 + 2 * x * x / 3 + self.wall * (2 * r + x))
            low, high = (x, high) if shell * FILLED_PORES < water else (low, x)
        return float(high)


def wetted(profile: Method, setup: Mapping[str, Any], head: float | None) -> Wetted | None:
    """None where a dimension is lacking, or the ground is saturated and so has no pores to fill."""
    wall = {"floor": 0.0, "ring": 0.0, "wall": head, "section": setup.get("length_m")}.get(profile.wets)
    if wall is None or wall < 0 or not setup.get("radius_m") or profile.water == "below":
        return None
    return Wetted(setup["radius_m"], wall, setup.get("insertion_m", 0.0) if profile.wets == "ring" else None)


@dataclass(frozen=True)
class Ground:
    """What is known as a stage begins."""

    surface: Wetted | None
    earlier_water: float  # let in by a recorded soak, and by the stages before this one
    presoaked: bool


def _thinned(stage: Stage) -> Stage:
    """A dense log with few enough readings that adding up its water is quick, and its noise adds little."""
    readings, stride = stage.readings, len(stage.readings) // SUMMED_READINGS + 1
    ends = {len(readings) - 1, *(at - back for at, each in enumerate(readings) if each.refill for back in (0, 1))}
    return Stage(readings=[readings[at] for at in sorted({*range(0, len(readings), stride), *ends} - {-1})])


def ground_of(session: Session, stage: Stage) -> Ground:
    assert session.gauge is not None
    before = next((index for index, each in enumerate(session.stages) if each is stage), 0)
    earlier = (measure_intervals(session.gauge, _thinned(each)).intervals for each in session.stages[:before])
    water = sum(max(interval.volume, 0.0) for intervals in earlier for interval in intervals)
    soak = session.setup.get("presoak_m3", 0.0)
    return Ground(wetted(method(session.method), session.setup, stage.head_m), water + soak, soak > 0)
