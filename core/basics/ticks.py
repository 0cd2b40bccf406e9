"""Round values, for an axis or a schedule."""

from collections.abc import Sequence
from math import ceil, floor, log10


def even_ticks(low: float, high: float, most_steps: int) -> list[float]:
    """They span the values in at most so many steps, which must be two or more."""
    if high - low <= 1e-5 * max(abs(high), 1e-20):
        margin = 0.1 * abs(high) or 1.0
        low, high = low - margin * (low != 0), high + margin
    power = 10.0 ** floor(log10((high - low) / most_steps))
    for step in (factor * power for factor in (1, 2, 5, 10, 20, 50)):
        first, last = floor(low / step + 1e-9), ceil(high / step - 1e-9)
        if last - first <= most_steps:
            break
    return [n * step for n in range(first, last + 1)]


def log_ticks(low: float, high: float, most_steps: int) -> list[float]:
    margin = 1.1 if high / low < 1.01 else 1 - 1e-9  # an end that is on a tick needs none beyond it
    low, high = low / margin, high * margin
    first, last = floor(log10(low)), ceil(log10(high))
    if high / low > 50:
        stride = ceil((last - first) / most_steps)
        return [10.0**power for power in range(first, last + stride, stride)]
    factors = (1, 2, 5) if high / low > 3 else range(1, 10)
    ticks = [factor * 10.0**power for power in range(first - 1, last + 1) for factor in factors]
    start, end = max(tick for tick in ticks if tick <= low), min(tick for tick in ticks if tick >= high)
    return [tick for tick in ticks if start <= tick <= end]


def round_down(value: float, choices: Sequence[float]) -> float:
    """The largest choice that is not above it, or else the smallest."""
    return float(max((each for each in choices if each <= value), default=min(choices)))
