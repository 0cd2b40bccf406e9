"""The tube: Kawakami's equation 23, with a line fitted to his table 1."""

from math import log, pi

from core.basics.text import InputError
from core.methods.figures import Figures, Solution
from core.methods.formula import worked

LAPLACE_SHAPE = 2.95  # E/2r of an open pipe end; derived


def recovery(name: str, figures: Figures, shape: float) -> Solution:
    """k = π r² ln(h0/h1) / (E t) for a pipe of shape factor E. SI units."""
    heads, radius, time = figures.each("head_m"), figures["radius_m"], figures["time_s"]
    if len(heads) != 2:
        raise InputError("tube.two-heads")
    if heads[1] >= heads[0]:
        raise InputError("tube.wrong-way")
    working = worked("k = π*{r}²*ln({h0}/{h1}) / ({E}*{t})", r=radius, h0=heads[0], h1=heads[1], E=shape, t=time)
    return Solution(name, pi * radius**2 * log(heads[0] / heads[1]) / (shape * time), working, {"E": shape})


def solve(figures: Figures) -> Solution:
    diameter, depth = 2 * figures["radius_m"], figures["depth_m"]
    shape = diameter * (2.61 - 0.0135 * depth / diameter)
    if shape <= 0:
        raise InputError("tube.too-deep")
    solution = recovery("Kawakami (23)", figures, shape)
    solution.working[:0] = worked("E = {D}*(2.61 - 0.0135*{d}/{D})", D=diameter, d=depth)
    solution.expect("d/2r", depth / diameter, 1, 25)
    solution.cross_checks["laplace"] = (solution.k or 0.0) * shape / (LAPLACE_SHAPE * diameter)
    return solution
