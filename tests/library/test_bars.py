"""Bars against beam theory."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import BEAM, CONCRETE, DENSITY, GRAVITY, IY, IZ, NU, E, beam, random_rotation

pytestmark = pytest.mark.usefixtures("each_solver")

G = E / (2 * (1 + NU))
AT = np.linspace(0, 1, 9)


@pytest.mark.parametrize("shear", [False, True])
def test_cantilever_under_six_tip_actions(shear):
    model, nodes, bar = beam([(0, 0, 0), (4, 0, 0)], shear_deformation=shear)
    model.add_supports(nodes[0])
    model.add_load_case("tip").add_nodal_loads(nodes[1], (100, 2, -3), (5, 0, 0))
    case = st.solve(model)["tip"]
    slip = shear * 4 / (G * 0.15 / 1.2)
    expected = [
        100 * 4 / (E * 0.15),
        2 * (4**3 / (3 * E * IZ) + slip),
        -3 * (4**3 / (3 * E * IY) + slip),
        5 * 4 / (G * BEAM.constants.J),
        3 * 4**2 / (2 * E * IY),
        2 * 4**2 / (2 * E * IZ),
    ]
    assert_allclose(case.displacements(nodes[1])[0], expected, rtol=1e-10)
    assert_allclose(case.bar_forces(bar, at=0).values[0, 0], [100, -2, 3, 5, -12, 8], rtol=1e-10)
    assert_allclose(case.reactions(nodes[0])[0], [-100, -2, 3, -5, -12, -8], rtol=1e-10)


def test_torsion_constant_of_a_square():
    assert pytest.approx(0.140577, rel=1e-5) == st.Rectangle(1, 1).constants.J


def test_fixed_beam_has_the_exact_parabola_and_curve_from_one_element():
    model, nodes, bar = beam([(0, 0, 0), (6, 0, 0)])
    model.add_supports(nodes)
    model.add_load_case("q").add_bar_loads(bar, (4, 0, -10))
    case, x = st.solve(model)["q"], 6 * AT
    forces = case.bar_forces(bar, at=AT)
    assert_allclose(forces.My[0], -30 + 30 * x - 5 * x**2, atol=1e-9)
    assert_allclose(forces.Vz[0], 30 - 10 * x, atol=1e-9)
    assert_allclose(forces.N[0], 12 - 4 * x, atol=1e-9)
    sag = -10 * x**2 * (6 - x) ** 2 / (24 * E * IY)
    assert_allclose(case.bar_displacements(bar, at=AT)[0, :, 2], sag, atol=1e-14)


def test_a_combination_keeps_the_parabola():
    model, nodes, bar = beam([(0, 0, 0), (6, 0, 0)], release_start="ry", release_end="ry")
    model.add_supports(nodes)
    model.add_load_case("q").add_bar_loads(bar, (0, 0, -10))
    model.add_load_case("g").add_self_weight()
    model.add_combination("ULS", {"g": 1.35, "q": 1.5})
    q, x = 15 + 1.35 * DENSITY * GRAVITY * 0.15, 6 * AT
    assert_allclose(st.solve(model)["ULS"].bar_forces(at=AT).My[0], q * x * (6 - x) / 2, atol=1e-9)


@pytest.mark.parametrize(
    "releases", [{"release_end": ["ry", ""]}, {"release_start": ["", "ry"]}, "both"]
)
def test_either_bar_may_carry_the_hinge(releases):
    if releases == "both":
        releases = {"release_end": ["ry", ""], "release_start": ["", "ry"]}
    model, nodes, bars = beam([(0, 0, 0), (4, 0, 0), (7, 0, 0)], **releases)
    model.add_supports(nodes[0])
    model.add_supports(nodes[2], "y z")
    model.add_load_case("q").add_bar_loads(bars, (0, 0, -10))
    moments = st.solve(model)["q"].bar_forces().My
    assert_allclose(moments, [[-140, -50, 0], [0, 11.25, 0]], atol=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_local_forces_do_not_depend_on_orientation(seed):
    direction = random_rotation(seed)[0] if seed else np.array([0, 0, 1.0])
    model, nodes, bar = beam([(0, 0, 0), 5 * direction], rotation=0.7 * seed, release_end="ry rz")
    model.add_supports(nodes)
    model.add_load_case("q").add_bar_loads(bar, (0, -2, -8), axes="local")
    start = st.solve(model)["q"].bar_forces(at=0).values[0, 0]
    assert_allclose(start, [0, 6.25, 25, 0, -25, -6.25], atol=1e-9)


def test_a_vertical_bar_has_its_height_along_global_x():
    model, nodes, _ = beam([(0, 0, 0), (0, 0, 3)])
    model.add_supports(nodes[0])
    model.add_load_case("x").add_nodal_loads(nodes[1], (1, 0, 0))
    case = st.solve(model)["x"]
    assert case.displacements(nodes[1])[0, 0] == pytest.approx(27 / (3 * E * IY))
    assert case.bar_forces(at=0).My[0, 0] == pytest.approx(3)


@pytest.mark.parametrize("releases", [("ry rz", "ry rz"), ("rx ry rz", "rx ry rz")])
def test_a_space_truss_needs_no_rotational_supports(releases):
    model = st.Model()
    angles = np.radians([10, 130, 250])
    feet = model.add_nodes(np.c_[3 * np.cos(angles), 3 * np.sin(angles), [0, 0, 0]])
    top = model.add_nodes((0, 0, 4))[0]
    model.add_bars(
        [(foot, top) for foot in feet],
        section=BEAM,
        material=CONCRETE,
        release_start=releases[0],
        release_end=releases[1],
    )
    model.add_supports(feet, "x y z")
    model.add_load_case("P").add_nodal_loads(top, (0, 0, -120))
    forces = st.solve(model)["P"].bar_forces()
    assert_allclose(forces.N, -50, rtol=1e-9)
    assert_allclose(forces.values[..., 1:], 0, atol=1e-8)


def test_a_cantilever_of_a_thousand_elements_is_solved_exactly():
    model, nodes, _ = beam([(x, 0, 0) for x in np.linspace(0, 10, 1001)])
    model.add_supports(nodes[0])
    model.add_load_case("P").add_nodal_loads(nodes[-1], (0, 0, -1))
    case = st.solve(model)["P"]
    assert case.displacements(nodes[-1])[0, 2] == pytest.approx(-1000 / (3 * E * IY), rel=1e-7)
    assert case.reactions(nodes[0])[0, 4] == pytest.approx(-10, rel=1e-7)


@pytest.mark.parametrize("contrast", 10.0 ** np.arange(4, 9))
@pytest.mark.parametrize("tip", [0.3, 1, 2, 3])
def test_stiffness_contrasts_up_to_1e8_are_solved(contrast, tip):
    stiff = st.Material("Stiff", E=E * contrast, nu=NU)
    model, nodes, _ = beam([(0, 0, 0), (3, 0, 0), (3 + tip, 0, 0)], material=[CONCRETE, stiff])
    model.add_supports(nodes[0])
    model.add_load_case("P").add_nodal_loads(nodes[-1], (0, 0, -1))
    case = st.solve(model)["P"]
    sag = ((3 + tip) ** 3 - tip**3 * (1 - 1 / contrast)) / (3 * E * IY)
    assert case.displacements(nodes[-1])[0, 2] == pytest.approx(-sag, rel=1e-6)
    assert_allclose(case.bar_forces(1).My, [[-3 - tip, -1.5 - tip, -tip]], rtol=1e-6)


def test_torsion_through_a_hinge_holds_the_bar():
    model, nodes, _ = beam([(0, 0, 0), (4, 0, 0)], release_start="ry rz")
    model.add_supports(nodes[0])
    model.add_supports(nodes[1], "y z")
    model.add_load_case("T").add_nodal_loads(nodes[1], moment=(3, 0, 0))
    assert_allclose(st.solve(model)["T"].bar_forces().T, 3)


def test_a_diagram_has_its_peak_among_its_stations():
    model, nodes, bar = beam([(0, 0, 0), (8, 0, 0)], release_end="ry")
    model.add_supports(nodes)
    model.add_load_case("q").add_bar_loads(bar, (0, 0, -10))
    diagram = st.solve(model)["q"].bar_diagrams()
    assert diagram.My.max() == pytest.approx(9 / 128 * 10 * 64)
    assert diagram.stations[0, diagram.My.argmax()] == pytest.approx(5)
