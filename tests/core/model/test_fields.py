from core.model.profile import common_fields


def test_a_round_thing_is_shown_with_its_diameter():
    assert common_fields()["setup.radius_m"].show(0.03) == "3 cm (diameter 6 cm)"
    assert common_fields()["gauge.area_m2"].show(0.007854) == "78.54 cm2 (diameter 10 cm)"
