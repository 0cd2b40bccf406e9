"""The injection well: Kawakami's equation 22."""

from core.basics.text import Message
from core.methods.figures import Figures, Solution
from core.methods.pumping_well import thiem

DEEPEST_WATER_M = 10.0


def solve(figures: Figures) -> Solution:
    solution = thiem("Kawakami (22)", figures, -1)
    if max(*figures.each("level_m"), figures.values.get("well_water_m", 0.0)) > DEEPEST_WATER_M:
        solution.warnings.append(Message("injection-well.too-deep"))
    return solution
