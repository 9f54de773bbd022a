"""Reinforced sections, against closed forms and structuralcodes."""

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose
from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection

import stanchion as st

CONCRETE, STEEL = st.ParabolaRectangle(20e3), st.SteelLaw(435e3)
OUTLINES = {
    "rectangle": st.Rectangle(0.3, 0.6),
    "T": [
        (-0.15, 0),
        (0.15, 0),
        (0.15, 0.5),
        (0.5, 0.5),
        (0.5, 0.7),
        (-0.5, 0.7),
        (-0.5, 0.5),
        (-0.15, 0.5),
    ],
    "L": [(0, 0), (0.8, 0), (0.8, 0.25), (0.25, 0.25), (0.25, 0.6), (0, 0.6)],
    "round": st.Circle(0.5),
}


def section(name, **given):
    steel = st.Reinforcement(diameter=0.02, spacing=0.25, **given)
    return st.ConcreteSection(OUTLINES[name], steel, CONCRETE, STEEL)


def peer(own):
    """In N and mm."""
    concrete = GenericMaterial(2500, ParabolaRectangle(20.0))
    steel = GenericMaterial(7850, ElasticPlastic(2e5, 435.0, eps_su=0.045))
    geometry = SurfaceGeometry(shapely.Polygon(1000 * own.shape.corners), concrete, concrete=True)
    for y, z, area in own.bars:
        geometry = add_reinforcement(
            geometry, (1000 * y, 1000 * z), 2000 * np.sqrt(area / np.pi), steel
        )
    return BeamSection(geometry).section_calculator


@pytest.mark.parametrize("name", OUTLINES)
def test_capacities_agree_with_another_library(name):
    own = section(name, bottom=10e-4 * (name != "round"))
    other, misses = peer(own), []
    for angle in (0, 0.6, np.pi / 2, 2.5, np.pi):
        for axial in (300, 0, -700, -1800):
            found = other.calculate_bending_strength(angle, 1000 * axial)
            # Its My stretches the top.
            misses.append(own.utilisation(axial, -found.m_y / 1e6, found.m_z / 1e6) - 1)
    assert_allclose(misses, 0, atol=0.01)


def test_a_cracked_section_has_the_neutral_axis_of_the_textbook():
    own = st.ConcreteSection(
        st.Rectangle(0.3, 0.5), [(0, -0.2, 15e-4)], st.LinearConcrete(3e7), st.SteelLaw(1e9)
    )
    found, ratio = own.respond(My=[10, 200]), 15e-4 * 20 / 3 / (0.3 * 0.45)
    depth = 0.45 * (np.sqrt(ratio**2 + 2 * ratio) - ratio)
    assert_allclose(found.offset, 0.25 - depth, 1e-4)
    assert_allclose(found.angle, 0, atol=1e-9)
    assert_allclose(found.rigidities[:, 1], 37047, 1e-4)
    assert_allclose(found.tangent, found.secant, atol=1e-4 * found.secant.max())


@pytest.mark.parametrize("name", OUTLINES)
def test_many_states_are_found_at_once_and_the_tangent_is_their_slope(name):
    own, rng = section(name), np.random.default_rng(1)
    forces = rng.standard_normal((200, 3)) * (800, 100, 100)
    forces *= (rng.uniform(0.05, 0.98, 200) / own.utilisation(*forces.T))[:, None]
    found = own.respond(*forces.T)
    assert_allclose((found.secant @ found.strains[..., None])[..., 0], forces, atol=1e-3)
    step = 1e-5 * found.strains[:, [1, 2, 0]]
    change = own.forces(found.strains + step) - own.forces(found.strains - step)
    predicted = 2 * (found.tangent @ step[..., None])[..., 0]
    assert np.median(np.abs(change - predicted).max(axis=1) / np.abs(change).max(axis=1)) < 1e-4


def test_moment_curvature_agrees_with_another_library():
    own = section("rectangle")
    curvatures, moments = own.moment_curvature(N=-500)
    chosen = [3, 15, 30, 45]
    other = peer(own).calculate_moment_curvature(0, -500e3, chi=-curvatures[chosen] / 1000)
    assert_allclose(moments[chosen], np.abs(other.m_y) / 1e6, 2e-3)


def test_an_overloaded_section_says_how_much_it_carries():
    own = section("rectangle")
    with pytest.raises(st.ModelError, match=r"fails at 0\.8 times"):
        own.respond(My=1.25 * own.capacity())


@pytest.mark.parametrize(
    ("outline", "bars", "message"),
    [
        (st.Section(1, 1, 1, 1), [(0, 0, 1e-3)], "needs an outline"),
        (st.Rectangle(0.3, 0.5), [(0.2, 0, 1e-3)], "outside the concrete"),
        (st.Rectangle(0.3, 0.5), [], "one or more bars"),
        (st.Rectangle(0.08, 0.5), st.Reinforcement(diameter=0.01), "no room"),
    ],
)
def test_an_impossible_section_is_refused(outline, bars, message):
    with pytest.raises(st.ModelError, match=message):
        st.ConcreteSection(outline, bars, CONCRETE, STEEL)
