"""Buckling, P-Delta, large displacements and the interaction of two modes."""

from dataclasses import replace

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose

import column_impact
import ribbed_plate
import stanchion as st
from builders import E, mixed, random_rotation, wall
from stanchion.verification.case import Patch
from stanchion.verification.dynamics import UNIT, column, plate_buckling, toggle

EULER = np.pi**2 * 1000 / 25


def strut(foot="x y z rz", head="x y", force=(0, 0, -1), **properties):
    model, ends, bar = column(5, 1000)
    model.add_supports(ends[0], foot)
    if head:
        model.add_supports(ends[1], head)
    if properties:
        model.assign(bar, **properties)
    model.add_load_case("P").add_nodal_loads(ends[1], force=force)
    return model, ends, bar


@pytest.mark.parametrize(
    ("foot", "head", "ratio"),
    [("fixed", "", 0.25), ("fixed", "x y", 2.04575), ("fixed", "x y rx ry", 4)],
)
def test_columns_buckle_at_eulers_loads(foot, head, ratio, each_solver):
    found = st.analyse(strut(foot, head)[0], st.Buckling("P", 2))
    assert_allclose(found.factors, np.array([1, 2]) * ratio * EULER, 1e-3)


def test_releases_count_in_buckling():
    model, *_ = strut("fixed", "x y rx ry rz", release_start="ry rz", release_end="ry rz")
    assert_allclose(st.analyse(model, st.Buckling("P", 1)).factors, EULER, 1e-3)


def test_a_column_buckles_under_its_own_weight_at_greenhills_load():
    model, _, bar = strut("fixed", "")
    model.add_load_case("q").add_bar_loads(bar, force=(0, 0, -1))
    assert_allclose(st.analyse(model, st.Buckling("q", 1)).factors, 7.837 * 1000 / 125, 0.01)


@pytest.mark.parametrize("arm", ["link", "truss"])
def test_a_rigid_strut_on_a_spring_buckles(arm):
    model, ends, bar = strut("x y z rz", "y")
    model.add_supports(ends[1], "", springs={"x": 10})
    if arm == "link":
        model.add_rigid_link(ends, "Arm")
    else:
        model.assign(bar, truss=True)
    assert_allclose(st.analyse(model, st.Buckling("P", 1)).factors, 50, 1e-6)


@pytest.mark.parametrize("nodes", [3, 6, 8])
def test_each_shell_buckles_as_a_plate_does(nodes):
    assert_allclose(plate_buckling(nodes, 16 if nodes == 3 else 8), 4, 0.015)


@pytest.mark.parametrize("nodes", [8, 10, 20])
def test_solids_buckle_as_a_column_does(nodes):
    model, material = st.Model(), st.Material("Elastic", E, 0)
    mesh = Patch(
        model, lambda u, v, w: (0.2 * u, 0.3 * v, 6 * w), (1, 1, 20), nodes, material=material
    )
    model.add_supports(mesh.at(w=0))
    model.add_load_case("P").add_face_loads(mesh.at(w=1), force=(0, 0, -1 / 0.06))
    critical = np.pi**2 * E * 0.3 * 0.2**3 / 12 / 144
    assert_allclose(st.analyse(model, st.Buckling("P", 1)).factors, critical, 0.01)


@pytest.mark.parametrize("seed", range(2))
def test_buckling_depends_on_neither_direction_nor_numbering(seed):
    models = mixed(seed)[0], mixed(seed, random_rotation(seed), shuffle=True)[0]
    assert_allclose(*(st.analyse(each, st.Buckling("mixed", 3)).factors for each in models), 1e-5)


def test_tension_buckles_nothing_and_an_overload_is_said():
    assert "Nothing buckles" in st.analyse(strut(force=(0, 0, 1))[0], st.Buckling("P")).warnings[0]
    found = st.analyse(strut(force=(0, 0, -2 * EULER))[0], st.Buckling("P"))
    assert found.warnings == ["'P' is above the critical load, which is 0.5 times it."]


@pytest.mark.parametrize("sign", [-1, 1])
def test_moments_along_a_beam_column_are_those_of_its_equation(sign):
    model, _, bar = strut(force=(0, 0, sign * 0.6 * EULER))
    model.load_cases["P"].add_bar_loads(bar, force=(-2, 0, 0))
    model.set_analysis("Second order", st.PDelta(("P",)))
    at, k = np.linspace(0, 1, 22), np.sqrt(-sign * 0.6 * EULER / 1000 + 0j)
    exact = (2 / k**2 * (np.cos(k * 5 * (at - 0.5)) / np.cos(k * 2.5) - 1)).real
    case = st.solve(model)["P"]
    assert_allclose(case.bar_forces(bar, at).My[0], exact, atol=5e-4 * exact.max())
    assert_allclose(case.reactions()[:2, 0], 5)


def test_an_analogue_has_the_second_order_moment():
    model, grid, shells = wall(width=0.5, height=10, across=2, up=40)
    model.add_analogue("Pier", elements=shells, start=(0.25, 0, 0), end=(0.25, 0, 10))
    model.add_supports(model.nodes, "y")
    model.add_load_case("P").add_edge_loads(grid[-1], force=(20, 0, -1600))
    model.set_analysis("Second order", st.PDelta(("P",)))
    case, k = st.solve(model)["P"], np.sqrt(800 / (E * 0.2 * 0.5**3 / 12))
    forces = case.analogue_forces("Pier")
    assert_allclose(
        np.abs(forces.My), 10 * np.sin(k * (10 - forces.stations)) / (k * np.cos(10 * k)), atol=1.0
    )
    sway = case.displacements(grid[-1])[:, 0].mean()
    assert_allclose(abs(forces.My[0]), 100 + 800 * sway, 2e-3)


def test_a_combination_above_the_critical_load_loses_only_its_own_results(each_solver):
    model, *_ = strut(force=(0, 0, -0.8 * EULER))
    model.add_combination("ULS", {"P": 1.6})
    model.set_analysis("Second order", st.PDelta(("P", "ULS")))
    results = st.solve(model)
    assert list(results) == ["P"]
    assert "'ULS' is above the critical load, which is 0.7813 times it" in results.warnings[0]
    with pytest.raises(st.StanchionError, match="critical load"):
        results["ULS"]


def test_a_cantilever_rolls_into_a_circle():
    model, ends, bar = strut("fixed", "")
    model.add_load_case("M").add_nodal_loads(ends[1], moment=(0, 2 * np.pi * 1000 / 5, 0))
    path = st.analyse(model, st.LargeDisplacement("M"))
    assert path.complete
    assert_allclose(path[-1].displacements(ends[1])[0, :3], (0, 0, -5), atol=0.01)
    assert_allclose(np.abs(path[-1].bar_forces(bar).My), 2 * np.pi * 200, 1e-6)


def test_an_imperfect_column_follows_the_elastica():
    model, ends, _ = strut("fixed", "", (0, 0, -EULER / 4))
    m = np.sin(np.radians(40)) ** 2  # the tip turns by 80°
    first = scipy.special.ellipk(m)
    path = st.analyse(model, st.LargeDisplacement("P", (2 * first / np.pi) ** 2, imperfection=1e-3))
    x, _, z = path[-1].displacements(ends[1])[0, :3]
    assert_allclose(
        [x, 5 + z], [10 * m**0.5 / first, 10 * scipy.special.ellipe(m) / first - 5], 5e-3
    )
    assert not path.warnings


def test_a_perfect_column_past_its_critical_load_is_said():
    path = st.analyse(strut(force=(0, 0, -1.5 * EULER))[0], st.LargeDisplacement("P"))
    assert "passed a critical load" in path.warnings[0]


def test_a_curved_cantilever_moves_in_space_as_published():
    """Bathe and Bolourchi's 45° bend, with the tip that Crisfield (1990) found under 600."""
    model, angles = st.Model(), np.radians(np.linspace(0, 45, 9))
    nodes = model.add_nodes(np.c_[100 * (1 - np.cos(angles)), 100 * np.sin(angles), 0 * angles])
    section = st.Section(A=1, Iy=1 / 12, Iz=1 / 12, J=1 / 6)
    model.add_bars(
        np.c_[nodes[:-1], nodes[1:]], section=section, material=st.Material("Bend", 1e7, 0)
    )
    model.add_supports(nodes[0])
    model.add_load_case("P").add_nodal_loads(nodes[-1], force=(0, 0, 600))
    moved = st.analyse(model, st.LargeDisplacement("P"))[-1].displacements(nodes[-1])[0, :3]
    assert_allclose(model.coordinates(nodes[-1])[0] + moved, (15.61, 46.84, 53.71), atol=0.35)


def test_a_shallow_truss_snaps_through_along_its_closed_form():
    model = st.Model()
    left, crown, right = model.add_nodes([(-4, 0, 0), (0, 0, 0.3), (4, 0, 0)])
    section = st.Section(A=1e5, Iy=1, Iz=1, J=1)
    model.add_bars([(left, crown), (crown, right)], section=section, material=UNIT, truss=True)
    model.add_supports([left, crown, right], ["pinned", "y", "pinned"])
    model.add_load_case("P").add_nodal_loads(crown, force=(0, 0, -30))
    path = st.analyse(model, st.LargeDisplacement("P", steps=400))
    rise = 0.3 + path.displacements[:, 2]
    load = 2e5 * rise * (1 / np.hypot(4, rise) - 1 / np.hypot(4, 0.3))
    assert_allclose(30 * path.factors, load, atol=1e-5)
    assert path.complete
    assert path.factors.min() < -0.5
    assert_allclose(30 * path.limit, 2e5 * 0.3**3 / (3 * 3**0.5 * 4**3), 0.01)


def test_a_path_that_runs_out_of_steps_keeps_its_last_state():
    path = st.analyse(toggle(), st.LargeDisplacement("P", 60, steps=4))
    assert not path.complete
    assert "That state is kept" in path.warnings[0]
    assert_allclose(path[-1].reactions()[:, 2].sum(), path.factors[-1])


def test_large_displacements_of_shells_are_refused():
    model, grid, _ = wall()
    model.add_load_case("P").add_nodal_loads(grid[-1], force=(1, 0, 0))
    with pytest.raises(st.ModelError, match="use P-Delta"):
        st.analyse(model, st.LargeDisplacement("P"))


@pytest.mark.parametrize("imperfection", [0, -0.5, 0.2])
def test_the_curves_of_two_modes_satisfy_the_equations_of_equilibrium(imperfection):
    given = st.Interaction(imperfection=imperfection)
    found = st.analyse(toggle(), given)
    load, overall, local = np.concatenate([found.uncoupled, *found.coupled]).T
    first = (1 - load) * overall + given.d1 * overall**2 + given.d2 * local**2
    assert_allclose(first, load * imperfection, atol=1e-8)
    assert_allclose(local * (1 - given.k * load + given.d3 * overall), 0, atol=1e-8)


def test_the_interaction_has_the_papers_loads():
    skin = st.Interaction(-0.0069, -0.503, -0.051, 1.287)
    assert_allclose(st.Interaction().critical_loads, (0.6733, 0.99558), 1e-3)
    assert_allclose(skin.critical_loads, (0.777, 1.0459), 2e-3)
    assert_allclose(replace(skin, imperfection=0.5).limit_loads, (0.889, 1.125), 1e-3)


def test_a_ribbed_plate_buckles_as_a_strut_and_as_an_outstand():
    overall, local = ribbed_plate.critical_stresses(ribbed_plate.build())
    areas = np.array([0.24 * 0.01, 0.1 * 0.005])
    inertia = areas @ np.array([0.01, 0.1]) ** 2 / 12 + areas.prod() / areas.sum() * 0.05**2
    euler = np.pi**2 * 2e8 * inertia / 1.25**2
    assert_allclose(overall, euler / (1 + euler / (areas[1] * 2e8 / 2.6 / 1.2)) / areas.sum(), 0.03)
    # Between a hinged and a clamped foot (Timoshenko and Gere), and nearer the clamped.
    assert 0.85 < local / (np.pi**2 * 2e8 / 10.92 * 0.05**2) < 1.28


def test_a_column_under_impact_follows_equation_4():
    found, exact = column_impact.compare()
    assert_allclose(found, exact, 1e-3)


def test_a_load_part_way_up_a_column_buckles_only_what_is_below_it():
    model, _, bar = strut("fixed", "")
    model.add_load_case("Crane").add_point_loads(bar, 0.52, (0, 0, -1))
    assert_allclose(st.analyse(model, st.Buckling("Crane", 1)).factors, EULER / 1.04**2, 1e-3)


def test_a_long_bar_on_a_foundation_buckles_in_short_waves():
    model, *_ = strut(foundation=(1e8, 1e8))
    assert_allclose(st.analyse(model, st.Buckling("P", 1)).factors, 2 * np.sqrt(1e11), 0.015)
