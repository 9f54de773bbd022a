"""The symbols of units, and their sizes in kN, m, t, K and radians."""

import math
import re
from functools import cache

_FOOT, _KIP, _TONNE_FORCE = 0.3048, 4.4482216152605, 9.80665
# By their powers of length, force, mass, temperature and angle: each symbol in the library's units.
_SYMBOLS: dict[tuple[int, ...], dict[str, float]] = {
    (1, 0, 0, 0, 0): {
        "m": 1,
        "cm": 0.01,
        "mm": 0.001,
        "ft": _FOOT,
        "in": 0.0254,
        "'": _FOOT,
        '"': 0.0254,
    },
    (0, 1, 0, 0, 0): {
        "N": 0.001,
        "kN": 1,
        "MN": 1000,
        "tf": _TONNE_FORCE,
        "kgf": _TONNE_FORCE / 1000,
        "kip": _KIP,
        "kips": _KIP,
        "lbf": _KIP / 1000,
    },
    (1, 1, 0, 0, 0): {"Nm": 0.001, "kNm": 1, "Nmm": 1e-6},
    (-1, 1, 0, 0, 0): {"klf": _KIP / _FOOT, "plf": _KIP / _FOOT / 1000},
    (-2, 1, 0, 0, 0): {
        "Pa": 0.001,
        "kPa": 1,
        "MPa": 1e3,
        "GPa": 1e6,
        "ksf": _KIP / _FOOT**2,
        "psf": _KIP / _FOOT**2 / 1000,
        "ksi": _KIP / 0.0254**2,
        "psi": _KIP / 0.0254**2 / 1000,
    },
    (0, 0, 1, 0, 0): {"t": 1, "kg": 0.001, "lb": 0.00045359237},
    (-3, 0, 1, 0, 0): {"pcf": 0.00045359237 / _FOOT**3},
    (0, 0, 0, 1, 0): {"K": 1, "°C": 1, "°F": 5 / 9},
    (0, 0, 0, 0, 1): {"rad": 1, "mrad": 0.001, "°": math.pi / 180, "deg": math.pi / 180},
    (0, 0, 0, 0, 0): {"10⁻⁶": 1e-6, "s": 1},
}
_POWERS = {"²": 2, "³": 3, "⁴": 4, "⁶": 6, "2": 2, "3": 3, "4": 4}


@cache
def measure(unit: str) -> tuple[float, tuple[int, ...]] | None:
    """A unit's size in the library's units, and its dimension. None if it is unknown."""
    size = 1.0
    dimension: tuple[int, ...] = (0,) * 5
    for joint, word in re.findall(r"([/·*]?)([^/·*]+)", unit):
        power = _POWERS.get(word[-1], 1) if word[0].isalpha() else 1
        symbol = word[:-1].rstrip("^") if power > 1 else word
        power *= -1 if joint == "/" else 1
        known = [
            (own, s[key])
            for own, s in _SYMBOLS.items()
            for key in s
            if key.lower() == symbol.lower()
        ]
        if not known:
            return None
        size *= known[0][1] ** power
        dimension = tuple(a + power * b for a, b in zip(dimension, known[0][0], strict=True))
    return size, dimension
