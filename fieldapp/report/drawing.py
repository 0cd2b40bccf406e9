"""Shapes on paper, in millimetres from the top left, for report.typ to draw."""

from math import floor, log10
from typing import Literal

from core.basics.chart import Point
from core.basics.units import quantity
from fieldapp.report.blocks import Part

Paint = Literal["soil", "water", "solid", "paper", "outline", "heavy", "thin", "dashed"]
Align = Literal["left", "center", "right"]


class Drawing:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self._shapes: list[Part] = []

    def path(self, paint: Paint, *points: Point) -> None:
        self._shapes.append({"paint": paint, "points": [[round(x, 2), round(y, 2)] for x, y in points]})

    def box(self, paint: Paint, left: float, top: float, right: float, bottom: float) -> None:
        self.path(paint, (left, top), (right, top), (right, bottom), (left, bottom), (left, top))

    def dot(self, x: float, y: float) -> None:
        self._shapes.append({"paint": "dot", "points": [[round(x, 2), round(y, 2)]]})

    def label(self, x: float, y: float, text: str, align: Align = "left") -> None:
        """`y` is its middle."""
        self._shapes.append({"paint": "label", "points": [[round(x, 2), round(y, 2)]], "text": text, "align": align})

    def height_of(self, x: float, top: float, bottom: float, text: str, align: Align = "left") -> None:
        """A dimension line, with its label on one side."""
        self.path("thin", (x, top), (x, bottom))
        for y in (top, bottom):
            self.path("thin", (x - 1, y), (x + 1, y))
        self.label(x + (1.5 if align == "left" else -1.5), (top + bottom) / 2, text, align)

    def width_of(self, y: float, left: float, right: float, text: str) -> None:
        self.path("thin", (left, y), (right, y))
        for x in (left, right):
            self.path("thin", (x, y - 1), (x, y + 1))
        self.label((left + right) / 2, y + 2.8, text, "center")

    def scale_bar(self, x: float, y: float, mm_per_m: float, most_mm: float) -> None:
        most = most_mm / mm_per_m
        length = max(size for factor in (1, 2, 5) if (size := factor * 10.0 ** floor(log10(most))) <= most * 1.0001)
        self.box("solid", x, y - 0.35, x + length * mm_per_m, y + 0.35)
        self.label(x + length * mm_per_m + 1.5, y, quantity(length, "m" if length >= 1 else "cm", 7))

    def figure(self, caption: str) -> Part:
        return {"caption": caption, "shapes": self._shapes, "size": [self.width, self.height]}
