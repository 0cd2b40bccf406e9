"""How much water a soil holds, and how well it conducts, at each suction. Suction is in metres of water."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Soil(Protocol):
    @property
    def alpha(self) -> float:
        """1/m: the reciprocal of a typical suction."""

    @property
    def air_entry(self) -> float:
        """m: the soil stays saturated up to this suction."""

    def saturation(self, suction: Array) -> Array:
        """(θ − θr) / (θs − θr)."""

    def conductivity(self, suction: Array) -> Array:
        """As a share of the saturated conductivity."""


@dataclass(frozen=True)
class VanGenuchten:
    """Van Genuchten's retention curve with Mualem's conductivity; n > 1, m = 1 − 1/n.

    S = (1 + (α s)^n)^−m and K/k = √S (1 − (1 − S^(1/m))^m)², each divided by its value at the air entry.
    """

    alpha: float
    n: float
    air_entry: float = 1e-4  # next to none; at 0 the slope of K is infinite at saturation when n < 2

    def saturation(self, suction: Array) -> Array:
        return self._retained(np.maximum(suction, self.air_entry)) / self._retained(np.array(self.air_entry))

    def conductivity(self, suction: Array) -> Array:
        return self._mualem(np.maximum(suction, self.air_entry)) / self._mualem(np.array(self.air_entry))

    def _retained(self, suction: Array) -> Array:
        return (1 + (self.alpha * suction) ** self.n) ** (1 / self.n - 1)

    def _mualem(self, suction: Array) -> Array:
        # expm1 and log1p keep the digits of 1 − (1 − S^(1/m))^m in dry soil.
        filled = -np.expm1((1 / self.n - 1) * np.log1p((self.alpha * suction) ** -self.n))
        return np.asarray(np.sqrt(self._retained(suction)) * filled**2)


class CellState(NamedTuple):
    saturation: Array
    potential: Array  # Kirchhoff's, ∫ K/k dh from dry soil up to the pressure head h; in m
    conductivity: Array  # K/k


class SoilTable:
    """A soil as straight pieces against wetness = saturation + α × potential + conductivity.

    Saturation says nothing once the soil is full, and the potential next to nothing while it is dry; in clay the
    conductivity leaps while both stand still. None changes faster than the sum of the three, so with that as the
    unknown Newton's method needs no switch between variables.
    """

    def __init__(self, soil: Soil) -> None:
        beyond_entry = np.concatenate([np.geomspace(1e12, 110, 200), np.geomspace(100, 1e-5, 1200), [0]]) / soil.alpha
        suction = soil.air_entry + beyond_entry
        saturation, conductivity = soil.saturation(suction), soil.conductivity(suction)
        pieces = -np.diff(suction) * np.sqrt(conductivity[1:] * conductivity[:-1])
        potential = np.concatenate([[0], np.cumsum(pieces)])
        self._potential_at_zero_head = float(potential[-1] + soil.air_entry)

        # The end pieces are extended: below zero only storage changes, and above saturation only the potential.
        rows = np.array([saturation, potential, conductivity])[:, saturation > 1e-9]
        rows = np.column_stack([(-1, 0, 0), (0, 0, 0), rows, (1, potential[-1] + 1, 1)])
        wetness = rows[0] + soil.alpha * rows[1] + rows[2]
        self._wetness, self._rows = wetness, rows
        self._slopes = np.diff(rows) / np.diff(wetness)

    def ponded_potential(self, head: float) -> float:
        """The potential under `head` metres of water."""
        return self._potential_at_zero_head + head

    def wetness(self, saturation: float) -> float:
        return float(np.interp(saturation, self._rows[0, :-1], self._wetness[:-1]))

    def look_up(self, wetness: Array) -> tuple[CellState, CellState]:
        """The state of each cell, and its derivative by wetness."""
        piece = np.searchsorted(self._wetness[1:-1], wetness)
        slopes = self._slopes.take(piece, axis=1)
        return CellState(*(self._rows.take(piece, axis=1) + slopes * (wetness - self._wetness[piece]))), CellState(
            *slopes
        )
