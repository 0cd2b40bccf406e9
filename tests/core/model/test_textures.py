from pytest import approx

from core.model.profile import common_fields
from core.model.textures import textures
from core.unsaturated.soil import SoilTable, VanGenuchten


def test_k_is_carsel_and_parrishs_as_quoted_in_cm_an_hour():
    quoted = [29.7, 14.59, 4.42, 1.04, 0.45, 0.25, 1.31, 0.26, 0.07, 0.12, 0.02, 0.2]
    assert [each.k * 360000 for each in textures().values()] == approx(quoted, rel=1e-3)
    assert list(textures()) == [choice.value for choice in common_fields()["setup.texture"].choices]


def test_the_capillary_alpha_follows_from_the_retention_curve():
    for each in textures().values():
        length = SoilTable(VanGenuchten(each.alpha_per_m, each.n, 0.02)).ponded_potential(0)
        assert each.capillary_per_m == approx(1 / length, abs=0.051)
