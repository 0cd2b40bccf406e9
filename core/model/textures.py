"""Typical figures for the twelve USDA soil textures."""

from functools import cache

import msgspec

from core.basics.text import shipped


class Texture(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    k_cm_day: float
    alpha_per_m: float  # van Genuchten's
    n: float
    capillary_per_m: float  # the α of the standard's equations

    @property
    def k(self) -> float:
        return self.k_cm_day / 100 / 86400


@cache
def textures() -> dict[str, Texture]:
    return msgspec.convert(shipped("textures"), dict[str, Texture])
