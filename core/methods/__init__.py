"""The equations, one small module a method. Each has `solve(figures) -> Solution`; its profile names it."""

from core.methods.figures import Figures, Solution
from core.methods.loading import equations

__all__ = ["Figures", "Solution", "solve"]


def solve(figures: Figures) -> Solution:
    return equations(figures.method.id)(figures)
