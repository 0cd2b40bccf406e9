"""The piezometer: Kawakami's equation 23 with Hvorslev's shape factor, since the source's chart is lost."""

from math import asinh, inf, pi

from core.methods.figures import Figures, Solution
from core.methods.formula import worked
from core.methods.tube import recovery


def solve(figures: Figures) -> Solution:
    radius, length = figures["radius_m"], figures["length_m"]
    solution = recovery("Kawakami (23), Hvorslev", figures, 2 * pi * length / asinh(length / (2 * radius)))
    solution.working[:0] = worked("E = 2π*{L} / asinh({L} / (2*{r}))", L=length, r=radius)
    solution.expect("L/2r", length / (2 * radius), 1, inf)
    if "depth_m" in figures:  # the factor is for a cavity with saturated ground all round it
        solution.expect("d/L", figures["depth_m"] / length, 1, inf)
    return solution
