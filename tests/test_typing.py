"""Numbers, units and points as users type them. Factors are from NIST SP 811."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from stanchion import ModelError
from stanchion.model.snapshot import UNIT_SYSTEMS
from stanchion_gui.scene.parse_input import lengths_text, typed_lengths, typed_point
from stanchion_gui.scene.units import _SHOWN, Units, measure


@pytest.mark.parametrize(
    ("system", "kind", "text", "value"),
    [
        ("kN, m", "m", "300 mm", 0.3),
        ("kN, m", "m", "12 ft", 3.6576),
        ("kN, m", "m", "2*1.5", 3),
        ("kN, m", "m", "2,5", 2.5),
        ("kN, m", "m", "0,250", 0.25),
        ("kN, m", "m", "−(1 m + 20cm)/2", -0.6),
        ("kN, m", "m", "-12' 6\"", -3.81),
        ("kN, m", "m", "1e-3", 0.001),
        ("kN, m", "°", "90", math.pi / 2),
        ("kN, m", "MPa", "30 GPa", 3e7),
        ("kN, m", "kPa", "2 kN/m2", 2),
        ("kN, mm", "m", "3000", 3),
        ("kN, mm", "m", "3 m", 3),
        ("tf, m", "kN", "10", 98.0665),
        ("tf, m", "kN·m", "1", 9.80665),
        ("kip, ft", "section", "12", 0.3048),
        ("kip, ft", "kN", "1", 4.448222),
        ("kip, ft", "kN·m", "1", 1.355818),
        ("kip, ft", "kN/m", "1", 14.59390),
        ("kip, ft", "kPa", "100", 4.788026),
        ("kip, ft", "MPa", "1", 6894.757),
        ("kip, ft", "t/m³", "150", 2.402769),
        ("kip, ft", "K", "18", 10),
    ],
)
def test_a_field_is_read_in_the_librarys_units(system, kind, text, value):
    assert Units(system).parse(text, kind, "It") == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "1,500",
        "3 kN",
        "3 furlongs",
        "1 000",
        "1/0",
        "2**9",
        "nan",
        "1e999",
        "__import__('os')",
        "1..2",
        "(" * 150,
    ],
)
def test_what_is_not_surely_a_length_is_refused(text):
    with pytest.raises(ModelError, match="Width"):
        Units().parse(text, "m", "Width")


@pytest.mark.parametrize("units", list(map(Units, UNIT_SYSTEMS)))
def test_what_is_shown_reads_back_with_or_without_its_unit(units):
    for kind in _SHOWN:
        assert measure(units.label(kind))[1] == measure(Units().label(kind))[1]
        text = units.text(0.37, kind)
        assert units.parse(text, kind, "It") == pytest.approx(0.37, rel=1e-7)
        if not kind.startswith("10"):
            assert Units().parse(f"{text} {units.label(kind)}", kind, "It") == pytest.approx(0.37)


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("3; 4", (3, 4, 9)),
        ("3 4", (3, 4, 9)),
        ("3, 4", (3, 4, 9)),
        ("3.5,4", (3.5, 4, 9)),
        ("3,5; 4", (3.5, 4, 9)),
        ("3,4,5", (3, 4, 5)),
        ("@3,4", (4, 5, 9)),
        ("@0; 0; -300 mm", (1, 1, 8.7)),
        ("5", (4, 5, 9)),
        ("2<90", (1, 3, 9)),
        ("@2,5<180", (-1.5, 1, 9)),
    ],
)
def test_typed_points(text, point):
    last, pointer = np.array([1.0, 1, 9]), np.array([7.0, 9, 9])
    assert_allclose(typed_point(text, Units(), 2, 9, last, pointer), point, atol=1e-12)


@pytest.mark.parametrize(
    ("text", "last", "words"),
    [
        ("3,4", np.zeros(3), "ambiguous"),
        ("5", np.zeros(3), "Point the way"),
        ("5", None, "start from"),
        ("@1; 2", None, "start from"),
        ("1;2;3;4", None, "too many"),
        ("1;", None, "must be a number"),
    ],
)
def test_an_unclear_point_is_refused(text, last, words):
    with pytest.raises(ModelError, match=words):
        typed_point(text, Units(), 2, 0, last, None)


def test_lists_of_lengths():
    lengths = typed_lengths("4,5; 2 x 3; 2*300 cm", Units(), "Bays")
    assert lengths == [4.5, 3, 3, 3, 3]
    assert lengths_text(lengths, Units("kN, mm")) == "4500; 4 × 3000"
