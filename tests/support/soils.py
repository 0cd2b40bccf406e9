"""A soil for which the flow is known in closed form."""

from dataclasses import dataclass

import numpy as np

from core.unsaturated.soil import Array


@dataclass(frozen=True)
class Exponential:
    """K/k = S = exp(−α s): the soil for which Wooding's steady flow is known."""

    alpha: float
    air_entry: float = 0.0

    def saturation(self, suction: Array) -> Array:
        return np.exp(-self.alpha * np.maximum(suction - self.air_entry, 0))

    def conductivity(self, suction: Array) -> Array:
        return self.saturation(suction)
