"""The tube: Kawakami's equation 23, with a line fitted to his table 1."""

from math import log, pi

from core.basics.text import InputError
from core.methods.figures import Figures, Solution
from core.methods.formula import worked

LAPLACE_SHAPE = 2.95  # E/2r of an open pipe end; derived


def two_heads(figures: Figures) -> list[float]:
    heads = figures.each("head_m")
    if len(heads) != 2:
        raise InputError("tube.two-heads")
    if heads[1] >= heads[0]:
        raise InputError("tube.wrong-way")
    return heads


def recovery(name: str, figures: Figures, shape: float) -> Solution:
    """k = π r² ln(h0/h1) / (E t) for an intake of shape factor E, where the level moves in a pipe of radius r."""
    (first, last), time = two_heads(figures), figures["time_s"]
    symbol, radius = ("rc", figures["casing_radius_m"]) if "casing_radius_m" in figures else ("r", figures["radius_m"])
    template = "k = π*{r}²*ln({h0}/{h1}) / ({E}*{t})".replace("{r}", f"{{{symbol}}}")
    working = worked(template, h0=first, h1=last, E=shape, t=time, **{symbol: radius})
    return Solution(name, pi * radius**2 * log(first / last) / (shape * time), working, {"E": shape})


def solve(figures: Figures) -> Solution:
    diameter, depth = 2 * figures["radius_m"], figures["depth_m"]
    shape = diameter * (2.61 - 0.0135 * depth / diameter)
    if shape <= 0:
        raise InputError("tube.too-deep")
    solution = recovery("Kawakami (23)", figures, shape)
    solution.working[:0] = worked("E = {D}*(2.61 - 0.0135*{d}/{D})", D=diameter, d=depth)
    solution.expect("d/2r", depth / diameter, 1, 25)
    solution.cross_checks["laplace"] = (solution.value or 0.0) * shape / (LAPLACE_SHAPE * diameter)
    return solution
