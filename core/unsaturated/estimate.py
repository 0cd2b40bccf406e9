"""What a fit found: plain data that can be stored in a session file or passed between processes."""

from msgspec import Struct


class Estimate(Struct, frozen=True):
    """A value with its 95 % interval. Unless it is `pinned`, the data say too little and it must not be shown."""

    value: float
    low: float
    high: float
    pinned: bool


class FittedCurve(Struct, frozen=True):
    """Measured and fitted values at the same times. A long record is averaged in groups."""

    t_s: list[float]
    measured: list[float]
    fitted: list[float]


class Fit(Struct, frozen=True, kw_only=True):
    """Van Genuchten-Mualem parameters, with θr = 0."""

    alpha_per_m: Estimate
    n: Estimate
    theta_s: Estimate
    k_m_s: Estimate
    forward_runs: int
    notes: list[str]  # keys of messages that take no figures
    volume_m3: FittedCurve  # cumulative, without what went in unmeasured across a refill
    water_content: FittedCurve
