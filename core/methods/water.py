"""The viscosity of water, for k at 15 °C."""


def _viscosity(celsius: float) -> float:
    """In µPa s; within 0.003 % of IAPWS from 0 to 50 °C."""
    x = (celsius + 273.15) / 300
    return float(280.68 * x**-1.9 + 511.45 * x**-7.7 + 61.131 * x**-19.6 + 0.45903 * x**-40)


def viscosity_ratio(celsius: float) -> float:
    """η(T) / η(15 °C): k15 is k times this."""
    return _viscosity(celsius) / _viscosity(15.0)
