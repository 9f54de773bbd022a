"""Hydrostatic pressure against closed forms."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st

PLATE = {"thickness": 0.3, "material": st.Material("C30", 3e7, 0.0)}


def retaining_wall(level, order=1, **given):
    """2 m long and 4 m high, with water on its −Y side."""
    model = st.Model()
    model.set_mesh(size=0.5, order=order)
    wall = model.add_wall((0, 0, 0), (2, 0, 0), 4, **PLATE, **given)
    model.add_edge_supports(model.find_nodes(z=0))
    model.add_load_case("Water").add_loads(
        "hydrostatic", wall, unit_weight=10, level=level, inside=(1, -1, 0)
    )
    model.add_analogue("Wall", elements=wall, direction="z")
    return model


def tank(outline, **load):
    model = st.Model()
    model.set_mesh(size=1)
    plates = [
        model.add_wall((*a, 0), (*b, 0), 3, **PLATE) for a, b in pairwise([*outline, outline[0]])
    ]
    plates.append(model.add_panel([(*corner, 0) for corner in outline], **PLATE))
    model.add_edge_supports(model.find_nodes(z=0))
    model.add_load_case("Water").add_loads("hydrostatic", plates, unit_weight=10, level=2.4, **load)
    return model


@pytest.mark.parametrize("level", [4, 3.3, 0.2])
@pytest.mark.parametrize("shape", ["quads", "triangles"])
@pytest.mark.parametrize("order", [1, 2])
def test_the_shear_and_moment_of_a_wall_wherever_the_surface_cuts_its_mesh(level, shape, order):
    results = st.solve(retaining_wall(level, order, shape=shape))
    assert results.warnings == ()
    stations = np.array([0, 1, 2.5])
    depths = (level - stations).clip(0)
    forces = results["Water"].analogue_forces("Wall", stations=stations)
    assert_allclose(results["Water"].reactions()[:, 1].sum(), -10 * level**2)
    assert_allclose(np.abs(forces.Vy), 2 * 10 * depths**2 / 2, atol=1e-6)
    assert_allclose(np.abs(forces.Mz), 2 * 10 * depths**3 / 6, atol=1e-6)


def test_the_deflection_of_a_cantilever_under_a_triangle_of_load():
    """q L⁴ / 30 EI from bending, and q L² / 6 κGA from shear."""
    expected = 40 * 4**4 / (30 * 3e7 * 0.3**3 / 12) + 40 * 4**2 / (6 * 5 / 6 * 1.5e7 * 0.3)
    tip = st.solve(retaining_wall(4))["Water"].displacements([3, 4])[:, 1]
    assert_allclose(tip.mean(), expected, 0.02)


@pytest.mark.parametrize(("liquid", "sense"), [("inside", 1), ("outside", -1)])
def test_a_tank_carries_its_water_and_a_basement_floats(liquid, sense):
    """Archimedes, on a trapezium of 14 m² with its centroid at (37 / 21, 40 / 21)."""
    results = st.solve(tank([(0, 0), (4, 0), (3, 4), (0, 4)], inside=(1, 1, 1), liquid=liquid))
    assert results.warnings == ()
    reactions = results["Water"].reactions(results.nodes[results.mesh.points[:, 2] == 0])
    places = results.mesh.points[results.mesh.points[:, 2] == 0]
    weight = sense * np.array([0, 0, 10 * 2.4 * 14])
    moment = (np.cross(places, reactions[:, :3]) + reactions[:, 3:]).sum(axis=0)
    assert_allclose(reactions[:, :3].sum(axis=0), weight, atol=1e-6)
    assert_allclose(moment, np.cross((37 / 21, 40 / 21, 0), weight), atol=1e-6)


@pytest.mark.parametrize(("inside", "in_sight"), [((1, 1, 1), True), ((5, 1, 1), False)])
def test_a_wall_that_the_point_inside_sees_from_behind_is_named(inside, in_sight):
    model = tank([(0, 0), (6, 0), (6, 2), (2, 2), (2, 6), (0, 6)], inside=inside)
    named = ["one side of plate 4," in warning for warning in st.solve(model).warnings]
    assert named == ([] if in_sight else [True])


def test_bad_values_are_refused_by_their_cause():
    model = retaining_wall(3)
    water = model.load_cases["Water"]
    with pytest.raises(st.ModelError, match="'level' is missing"):
        water.add_loads("hydrostatic", 1, unit_weight=10, inside=(0, 1, 0))
    with pytest.raises(st.ModelError, match="no value of a hydrostatic load named 'depth'"):
        water.add_loads("hydrostatic", 1, depth=3)
    with pytest.raises(st.ModelError, match="cannot be negative"):
        water.add_loads("hydrostatic", 1, unit_weight=-10, level=3, inside=(0, 1, 0))
    water.add_loads("hydrostatic", 1, unit_weight=10, level=3, inside=(5, 0, 0))
    with pytest.raises(st.ModelError, match=r"\(5, 0, 0\), lies in the plane"):
        st.solve(model)
