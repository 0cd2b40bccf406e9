"""The customary rule of three like readings."""

from core.model.intervals import is_readable
from core.steady.curve import Curve

INTERVALS = 3
LIKE = 0.10


def spread(curve: Curve) -> float | None:
    """The range of the last three flows over their mean. None if they are not there, or are too small to read."""
    last = curve.part(-INTERVALS - 1)
    if len(last) <= INTERVALS or not is_readable(last.moved, last.division):
        return None
    seconds, volumes = last.seconds.tolist(), last.volumes.tolist()
    flows: list[float] = [(volumes[i + 1] - volumes[i]) / (seconds[i + 1] - seconds[i]) for i in range(INTERVALS)]
    return (max(flows) - min(flows)) * INTERVALS / sum(flows) if sum(flows) > 0 else None


def is_met(found: float | None) -> bool:
    return found is not None and found <= LIKE + 1e-9
