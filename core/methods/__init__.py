"""The equations, one small module a method. Each has `solve(figures) -> Solution`; its profile names it."""

from importlib import import_module

from core.methods.figures import Figures, Solution

__all__ = ["Figures", "Solution", "solve"]


def solve(figures: Figures) -> Solution:
    solution: Solution = import_module(f"core.methods.{figures.method.module}").solve(figures)
    return solution
