"""Sections against closed forms, published tables and sectionproperties."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import beam
from stanchion.model.sections.polygons import analysed

CM, INCH = np.array([1e-4, 1e-8, 1e-8, 1e-8]), 0.0254 ** np.array([2, 4, 4, 4])


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("IPE 300", CM * (53.8, 8356, 604, 20.1)),
        ("hea100", CM * (21.24, 349.2, 133.8, 5.2)),
        ("HEB 500", CM * (238.6, 107_200, 12_620, 538)),
        ("UPN 200", CM * (32.2, 1910, 148, 11.9)),
        ("CHS 26.9×3,2", CM * (2.38, 1.70, 1.70, 3.4)),
        ("SHS 40x40x2.5", CM * (3.68, 8.54, 8.54, 13.6)),
        ("RHS 50x30x2.5", CM * (3.68, 11.8, 5.22, 11.7)),
        ("W44X408", INCH * (120, 38_700, 1520, 134)),
    ],
)
def test_catalogue_sections_have_their_published_constants(name, published):
    constants = st.catalogue.section(name).constants
    assert_allclose(constants[:3], published[:3], rtol=0.01)
    assert pytest.approx(published[3], rel=0.02) == constants.J


def test_every_catalogue_entry_is_sound_and_a_slip_gets_a_hint():
    for names in st.catalogue.section_names().values():
        assert [st.catalogue.section(name).name for name in names] == names
    moduli = {name: st.catalogue.material(name).E for name in st.catalogue.material_names()}
    assert (moduli["C30/37"], moduli["C50/60"], moduli["S355"]) == (33e6, 37e6, 210e6)
    with pytest.raises(st.ModelError, match=r"Did you mean .*'IPE 300'"):
        st.catalogue.section("IPE 310")


@pytest.mark.parametrize(
    "section",
    [
        st.ISection(0.2, 0.41, 0.008, 0.01),
        st.ISection(0.2, 0.41, 0.004, 0.016, 0.01),
        st.catalogue.section("HEA 260"),
        st.catalogue.section("IPE 600"),
        st.Box(0.2, 0.4, 0.016),
        st.Tube(0.2, 0.02),
    ],
    ids=lambda section: section.default_name(),
)
def test_formulas_agree_with_an_analysis_of_the_outline(section):
    ours, theirs = section.constants, analysed(section.rings())
    assert pytest.approx(theirs.J, rel=0.04) == ours.J
    assert_allclose([ours.Ay, ours.Az], [theirs.Ay, theirs.Az], rtol=0.13)


def test_outlines_have_the_constants_of_elasticity():
    triangle = st.Outline([(0, 0), (1, 0), (0.5, np.sqrt(3) / 2)]).constants
    assert_allclose(triangle[:4], np.sqrt(3) / np.array([4, 96, 96, 80]), rtol=1e-3)
    square = [(0, 0), (0, 1), (1, 1), (1, 0)]
    assert_allclose(st.Outline(square).constants[3:6], [0.140577, 5 / 6, 5 / 6], rtol=1e-3)
    hollow = st.Outline(square, [np.array(square) / 2 + 0.25]).constants
    assert_allclose(hollow[:2], [0.75, (1 - 0.5**4) / 12])


def test_a_tee_and_a_channel_by_the_parallel_axis_rule():
    parts = 0.15**3 / 12 + 0.3 * 0.45**3 / 12 + 0.15 * 0.135 / 0.285 * 0.3**2
    assert pytest.approx(parts) == st.Tee(1, 0.6, 0.3, 0.15).constants.Iy
    channel = st.Channel(0.1, 0.3, 0.01, 0.02).constants
    assert pytest.approx((0.1 * 0.3**3 - 0.09 * 0.26**3) / 12) == channel.Iy


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: st.Tube(0.1, 0.05), "thinner than the radius"),
        (lambda: st.ISection(0.1, 0.2, 0.01, 0.1), "leave a web"),
        (lambda: st.Angle(0.1, 0.1, 0.01, -0.01), "radius cannot be negative"),
        (lambda: st.Outline([(0, 0), (1, 1), (1, 0), (0, 1)]), "not cross itself"),
        (lambda: st.Outline([(0, 0), (1, 1)]), "three or more"),
    ],
)
def test_impossible_sections_are_refused(make, words):
    with pytest.raises(st.ModelError, match=words):
        make()


def test_every_shape_is_saved(tmp_path):
    model, _, _ = beam([(0, 0, 0), (1, 0, 0)])
    for name in ("IPE 80", "UPN 80", "CHS 26.9x3.2", "RHS 50x30x3"):
        model.add_section(st.catalogue.section(name))
    ring = np.array([(0, 0), (1, 0), (0, 1)])
    for each in (st.Tee(1, 1, 0.2, 0.2), st.Angle(1, 1, 0.1), st.Outline(ring, [ring / 4 + 0.1])):
        model.add_section(each)
    model.save(tmp_path / "a.stanchion")
    assert st.read(tmp_path / "a.stanchion").sections == model.sections
