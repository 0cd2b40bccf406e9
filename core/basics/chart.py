"""What to plot, apart from how: the screen and the data sheet draw the same chart."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from core.basics.text import Words

Point = tuple[float, float]


@dataclass(frozen=True)
class Trace:
    label: Words
    points: Sequence[Point]
    dashed: bool = False


@dataclass(frozen=True)
class Chart:
    """Values are in the units that the labels name."""

    x_label: Words
    y_label: Words
    points: Sequence[Point] = ()
    unused: Sequence[Point] = ()  # measured, but left out of the result
    lines: Sequence[Trace] = ()
    window: tuple[float, float] | None = None  # the range of x that the result rests on
    band: tuple[float, float] | None = None  # the range of y in which a forecast lies
    log_x: bool = False
    log_y: bool = False
    downward: bool = False  # y is minus a depth, and is labelled as the depth
    from_zero: bool = False  # so that noise on a constant value is not blown up

    def drawable(self, points: Iterable[Point]) -> list[Point]:
        """Those that have a place on these axes."""
        return [(x, y) for x, y in points if (x > 0 or not self.log_x) and (y > 0 or not self.log_y)]

    @property
    def shown(self) -> list[Point]:
        """What sets the axes. A point that was left out sets only x, so a slip cannot flatten the rest."""
        counted = self.drawable([*self.points, *(point for line in self.lines for point in line.points)])
        if not counted:
            return self.drawable(self.unused)
        x, y = counted[0]
        band = [(x, end) for end in self.band or ()]
        return [*counted, *self.drawable([*band, *((own, y) for own, _ in self.unused)])]
