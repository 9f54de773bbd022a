"""Span loads, springs, rigid zones, offsets, foundations and temperature, against beam theory."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import BEAM, CONCRETE, IY, NU, E, beam, random_rotation

EI, WARM = E * IY, st.Material("Warm", E, NU, alpha=1e-5)
PINNED = {"release_start": "ry", "release_end": "ry"}


def span(length=6, ends=(0, 1), **properties):
    model, nodes, bar = beam([(0, 0, 0), (length, 0, 0)], **properties)
    model.add_supports(nodes[list(ends)])
    return model, model.add_load_case("q"), bar


def solved(model):
    return st.solve(model)["q"]


def test_a_point_load_and_both_sides_of_its_jump():
    model, case, bar = span()
    case.add_point_loads(bar, 1 / 3, (9, 0, -27))
    results = solved(model)
    assert_allclose(results.bar_forces(at=[0, 1 / 3, 1]).My, [[-24, 16, -12]])
    for side, expected in (("before", [6, 20]), ("after", [-3, -7])):
        forces = results.bar_forces(at=1 / 3, side=side)
        assert_allclose([forces.N[0, 0], forces.Vz[0, 0]], expected)
    assert_allclose(results.reactions()[:, [0, 2]], [[-6, 20], [-3, 7]])
    diagram = results.bar_diagrams()
    assert_allclose(diagram.Vz[np.isclose(diagram.stations, 2)], [20, -7])


def test_couples_give_the_right_reactions():
    model, case, bar = span(**PINNED)
    case.add_point_loads(bar, 0.25, moment=(8, 12, 0))
    case.add_bar_loads(bar, moment=(1, 3, 0))
    results = solved(model)
    assert_allclose(results.reactions()[:, 2:4], [[-5, -9], [5, -5]])
    assert_allclose(results.bar_forces(at=[0, 0.25, 1]).My, [[0, 9, 0]], atol=1e-9)


def test_a_triangular_load_with_its_peak_and_an_axial_part():
    model, case, bar = span(**PINNED)
    case.add_bar_loads(bar, end_force=(6, 0, -9))
    results = solved(model)
    assert_allclose(results.reactions()[:, [0, 2]], [[-6, 9], [-12, 18]])
    assert results.bar_diagrams().My.max() == pytest.approx(9 * 36 / (9 * np.sqrt(3)))
    assert results.bar_displacements(at=0.5)[0, 0, 2] == pytest.approx(-5 * 9 * 6**4 / (768 * EI))


def test_a_load_on_half_a_fixed_beam():
    model, case, bar = span(8)
    case.add_bar_loads(bar, (0, 0, -3), end=0.5)
    assert_allclose(solved(model).bar_forces(at=[0, 1]).My, [[-11, -5]])


@pytest.mark.parametrize(
    ("axes", "total"), [("global", (0, -50)), ("projected", (0, -40)), ("local", (30, -40))]
)
def test_the_axes_of_a_load_on_a_rafter_and_on_a_roof(axes, total):
    model, nodes, bar = beam([(0, 0, 0), (4, 0, 3)])
    model.add_supports(nodes)
    roof = model.draw_plate(
        (0, 5, 0), (4, 0, 3), (0, 1, 0), size=9, thickness=0.2, material=CONCRETE
    )
    model.add_supports(model.nodes_of(roof))
    model.add_load_case("bar").add_bar_loads(bar, (0, 0, -10), axes=axes)
    model.add_load_case("roof").add_pressure(roof, (0, 0, -10), axes=axes)
    for case in st.solve(model).values():
        assert_allclose(case.equilibrium.loads[[0, 2]], total, atol=1e-9)


def test_partial_releases():
    spring = {"ry": 2 * EI / 6}
    model, case, bar = span(spring_start=spring, spring_end=spring)
    case.add_bar_loads(bar, (0, 0, -10))
    results = solved(model)
    assert_allclose(results.bar_forces().My, [[-15, 30, -15]])
    assert results.bar_displacements(at=0)[0, 0, 4] == pytest.approx(15 / spring["ry"])


def test_rigid_zones_shorten_the_span_and_carry_their_own_loads():
    model, case, bar = span(rigid_start=1, rigid_end=0.5)
    case.add_bar_loads(bar, (0, 0, -12))
    case.add_point_loads(bar, 0.1, (0, 0, -5))
    results, face = solved(model), -12 * 4.5**2 / 12
    expected = [face - 27 - 6 - 3, face, -face / 2, face, face - 13.5 - 1.5]
    at = np.array([0, 1, 3.25, 5.5, 6]) / 6
    assert_allclose(results.bar_forces(at=at).My[0], expected)
    assert_allclose(results.reactions()[:, 2], [44, 33])
    assert results.bar_displacements(at=at[2])[0, 0, 2] == pytest.approx(-12 * 4.5**4 / (384 * EI))


def test_an_offset_axis_bends_under_a_pull_through_the_nodes():
    model, case, _ = span(4, [0], offset_start=(0, 0, -0.2), offset_end=(0, 0, -0.2))
    case.add_nodal_loads(2, (100, 0, 0))
    results = solved(model)
    assert_allclose(results.bar_forces().My, -20)
    assert_allclose(results.reactions(1), [[-100, 0, 0, 0, 0, 0]], atol=1e-9)
    assert results.displacements(2)[0, 0] == pytest.approx(400 / (E * 0.15) + 16 / EI)


def test_a_beam_offset_below_a_slab_is_a_tee_and_so_is_its_analogue():
    model, plain = st.Model(), st.Material("Plain", E, 0)
    model.draw_plate(
        (0, -0.3, 0), (12, 0, 0), (0, 0.6, 0), size=0.15, thickness=0.1, material=plain
    )
    drop = {"offset_start": (0, 0, -0.3), "offset_end": (0, 0, -0.3)}
    model.draw_bar((0, 0, 0), (12, 0, 0), section=BEAM, material=plain, **drop)
    model.add_supports(model.find_nodes(x=0))
    tip = model.find_nodes(12, 0)
    model.add_load_case("q").add_nodal_loads(tip, (0, 0, -1))
    tee = model.add_analogue("Tee", nodes=model.nodes)
    inertia = IY + 0.6 * 0.1**3 / 12 + 0.15 * 0.06 / 0.21 * 0.3**2
    results = solved(model)
    assert results.displacements(tip)[0, 2] == pytest.approx(
        -(12**3) / (3 * E * inertia), rel=0.003
    )
    forces = results.analogue_forces(tee)
    assert_allclose(forces.centroids[:, 2], -0.3 * 0.15 / 0.21)
    assert_allclose(forces.My, forces.stations - 12, atol=1e-7)


@pytest.mark.parametrize("beta_length", [0.5, 2.7, 2.9, 10, 2000])
def test_a_free_beam_on_a_foundation_is_exact_in_one_element(beta_length):
    """Hetényi's beam with a central load."""
    beta = beta_length / 6
    bedding = 4 * EI * beta**4
    model, _, bar = beam([(0, 0, 0), (6, 0, 0)], foundation=(bedding, bedding))
    model.add_supports(1, "x rx")
    model.add_load_case("q").add_point_loads(bar, 0.5, (0, 0, -100))
    model.add_load_case("ramp").add_bar_loads(bar, (0, 0, -4), end_force=(0, 0, -10))
    results, t = st.solve(model), min(beta_length, 50)
    below = np.sinh(t) + np.sin(t)
    sag = 100 * beta / (2 * bedding) * (np.cosh(t) + np.cos(t) + 2) / below
    assert results["q"].bar_displacements(at=0.5)[0, 0, 2] == pytest.approx(-sag, rel=1e-8)
    assert results["q"].bar_diagrams().My.max() == pytest.approx(
        25 / beta * (np.cosh(t) - np.cos(t)) / below
    )
    assert results["q"].equilibrium.foundations[2] == pytest.approx(100)
    assert_allclose(results["ramp"].displacements()[:, 2], np.array([-4, -10]) / bedding)


def test_temperature_in_a_fixed_and_in_a_free_bar():
    model, case, bar = span(material=WARM)
    case.add_temperature(bar, 20, gradient_y=30, gradient_z=40)
    expected = [-E * 0.15 * 2e-4, 0, 0, 0, EI * 4e-4, E * BEAM.constants.Iz * 3e-4]
    assert_allclose(solved(model).bar_forces().values[0] - expected, 0, atol=1e-8)
    model.remove_supports(2)
    assert_allclose(solved(model).displacements(2)[0, :3], [6 * 2e-4, -18 * 3e-4, -18 * 4e-4])


def test_modifiers_change_stiffness_and_not_weight():
    model, case, _ = span(ends=[0], modifiers={"Iy": 0.35, "A": 0.5})
    case.add_self_weight()
    weight = 2.5 * 9.80665 * 0.15
    assert solved(model).displacements(2)[0, 2] == pytest.approx(-weight * 6**4 / (8 * 0.35 * EI))


def test_an_angle_bends_about_its_principal_axes():
    model, case, _ = span(2, [0], section=st.Angle(0.06, 0.1, 0.01))
    case.add_nodal_loads(2, (0, 0, -1))
    about_y, about_z, product = 1.5125e-6, 0.4125e-6, -0.45e-6
    size = 8 / (3 * E * (about_y * about_z - product**2))
    results = solved(model)
    assert_allclose(results.displacements(2)[0, 1:3], [size * product, -size * about_z])
    assert_allclose(results.bar_forces(at=0).values[0, 0], [0, 0, 1, 0, -2, 0], atol=1e-9)


def fully_featured(seed, backwards=False):
    """One skew bar with everything on it, held by springs."""
    rng = np.random.default_rng(seed)
    start, end = ("end", "start") if backwards else ("start", "end")
    properties = {
        f"spring_{start}": {"ry": 4e4, "x": 1e6},
        f"release_{end}": "rz",
        f"rigid_{start}": 0.4,
        f"rigid_{end}": 0.2,
        "offset_start": (0.1, 0.2, -0.1),
        "offset_end": (0.1, 0.2, -0.1),
        "shear_deformation": True,
        "foundation": (3e3, 5e5 * (seed % 2)),
    }
    points = np.outer([0, 5], random_rotation(seed)[0])
    model = st.Model()
    nodes = model.add_nodes(points)
    bar = model.add_bars(
        nodes[:: -1 if backwards else 1], section=BEAM, material=WARM, **properties
    )
    model.add_supports(nodes, springs=np.full(6, 1e5))
    case, sizes = model.add_load_case("q"), rng.uniform(-9, 9, (3, 2, 3))
    first, last = sizes[1::-1] if backwards else sizes[:2]
    limits = {"start": 0.3, "end": 0.95} if backwards else {"start": 0.05, "end": 0.7}
    case.add_bar_loads(bar, *first, end_force=last[0], end_moment=last[1], **limits)
    for at in (0, 0.08, 0.6, 0.99):
        case.add_point_loads(bar, 1 - at if backwards else at, *sizes[2])
    case.add_temperature(bar, 10, gradient_z=20)
    return model, points


@pytest.mark.parametrize("seed", range(4))
def test_reversing_or_dividing_a_bar_changes_nothing(seed):
    model, points = fully_featured(seed)
    whole, reverse = solved(model), solved(fully_featured(seed, backwards=True)[0])
    assert_allclose(reverse.displacements(), whole.displacements(), atol=1e-11)
    at = np.array([0.03, 0.3, 0.65, 0.98])
    mirrored = reverse.bar_forces(at=1 - at).values * (1, 1, -1, 1, 1, -1)
    assert_allclose(mirrored, whole.bar_forces(at=at).values, atol=1e-6)
    assert_allclose(
        reverse.bar_displacements(at=1 - at), whole.bar_displacements(at=at), atol=1e-11
    )

    model.load_cases["q"].add_temperature(1, -10)  # a divided bar shares out its zones' growth anew
    whole = solved(model)
    joint = points[1] * 0.4
    model.draw_bar(joint, np.add(joint, (0, 0, 1)), section=BEAM, material=WARM)
    divided = solved(model)
    assert_allclose(divided.displacements([1, 2]), whole.displacements(), atol=1e-11)
    assert_allclose(
        divided.bar_forces(2, at=0.5).values, whole.bar_forces(at=0.7).values, atol=1e-6
    )


def test_a_torque_on_a_truss_bar_and_heat_without_expansion_are_refused():
    model, case, bar = span(truss=True)
    case.add_temperature(bar, 10)
    with pytest.raises(st.ModelError, match="bar 1: give the material its expansion"):
        st.solve(model)
    case.remove_loads(elements=bar)
    case.add_point_loads(bar, 0.5, moment=(1, 0, 0))
    with pytest.raises(st.ModelError, match="torque"):
        st.solve(model)


def test_rigid_zones_expand_with_the_bar():
    model, case, bar = span(4, [0], material=WARM, rigid_start=1, rigid_end=1)
    case.add_temperature(bar, 100)
    at = np.linspace(0, 1, 9)
    assert_allclose(solved(model).bar_displacements(at=at)[0, :, 0], 0.004 * at, atol=1e-15)


def test_a_spring_of_zero_is_not_taken_for_a_rigid_joint():
    with pytest.raises(st.ModelError, match=r"ry is 0\. Release it for a hinge"):
        span(spring_start={"ry": 0})
