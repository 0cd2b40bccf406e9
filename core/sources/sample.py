"""What an instrument says at one moment."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Sample:
    value: float  # as it was sent
    unit: str | None = None  # in the app's spelling; None if neither the instrument nor its settings say
    stable: bool = True


@dataclass(frozen=True, slots=True)
class Fix:
    latitude: float
    longitude: float
    accuracy: float | None  # in metres, roughly

    @property
    def text(self) -> str:
        return f"{self.latitude:.6f}, {self.longitude:.6f}" + (f" ±{self.accuracy:.2g} m" if self.accuracy else "")


Heard = Sample | Fix | None  # None when a moment has passed without a value
