"""Shell forces and solid stresses against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import CONCRETE, NU, E, bricks, quads, triangles, wall


def both(grid):
    return [quads(grid[:3]), triangles(grid[2:])]


@pytest.mark.parametrize("cells", [lambda g: [quads(g)], lambda g: [triangles(g)], both])
def test_a_distorted_patch_carries_uniform_tension_and_moment_exactly(cells):
    points = np.array([[(x, y, 0.0) for y in range(4)] for x in range(5)])
    points[1:-1, 1:-1, :2] += np.random.default_rng(1).uniform(-0.3, 0.3, (3, 2, 2))
    model = st.Model()
    grid = model.add_nodes(points).reshape(5, 4)
    for each in cells(grid):
        model.add_shells(each, thickness=0.1, material=CONCRETE)
    model.add_supports(grid[0], "x ry")
    model.add_supports(grid[0, 0], "y z")
    model.add_supports(grid[0, -1], "z")
    case = model.add_load_case("uniform")
    case.add_edge_loads(grid[-1], (7, 0, 0))
    case.add_nodal_loads(grid[-1], moment=np.outer([0.5, 1, 1, 0.5], (0, -2, 0)))
    fields = np.array(list(vars(st.solve(model)["uniform"].shell_forces()).values())).T
    assert_allclose(fields - [7, 0, 0, 2, 0, 0, 0, 0], 0, atol=1e-7)


@pytest.mark.parametrize("cells", [quads, triangles])
def test_drilling_stiffness_passes_a_moment_into_the_wall_and_none_to_the_ground(cells):
    model, grid, _ = wall(cells=cells)
    model.remove_supports(grid[0])
    model.add_supports(grid[0], "x y z rx")
    model.add_load_case("M").add_nodal_loads(grid[-2, 2], moment=(0, 10, 0))
    reactions = st.solve(model)["M"].reactions(grid[0])
    assert reactions[:, 2] @ np.linspace(0, 2, 5) == pytest.approx(10)


def test_one_layer_of_bricks_is_exact_in_pure_bending():
    model = st.Model()
    points = [(x, y, z) for x in range(6) for z in (-0.1, 0.1) for y in (0, 0.3)]
    grid = model.add_nodes(points).reshape(6, 2, 2)
    model.add_solids(bricks(grid), material=CONCRETE)
    model.add_supports(grid[0], "x")
    model.add_supports(grid[0, 0], "z")
    model.add_supports(grid[0, 0, 0], "y")
    model.add_load_case("M").add_nodal_loads(grid[-1], np.outer([10, 10, -10, -10], (1, 0, 0)))
    case, inertia = st.solve(model)["M"], 0.3 * 0.2**3 / 12
    assert_allclose(case.displacements(grid[-1, 0])[:, 2], 4 * 25 / (2 * E * inertia), rtol=1e-7)
    stress = case.solid_stresses(at="nodes")
    assert_allclose(stress.Sx[0], 4 * 0.1 / inertia * np.array([1, 1, -1, -1] * 2), rtol=1e-7)
    assert_allclose(stress.mises, 4 * 0.1 / inertia, rtol=1e-7)


@pytest.mark.parametrize("thickness", [0.001, 0.3])
def test_a_one_way_slab_neither_locks_nor_misses_shear(thickness):
    model = st.Model()
    slab = model.draw_plate(
        (0, 0, 0), (2, 0, 0), (0, 0.1, 0), size=0.1, thickness=thickness, material=CONCRETE
    )
    model.add_supports(model.nodes, "x y rx")
    model.add_supports(model.find_nodes(x=0))
    model.add_load_case("P").add_edge_loads(model.find_nodes(x=2), (0, 0, -1))
    case = st.solve(model)["P"]
    rigidity = E * thickness**3 / (12 * (1 - NU**2))
    expected = 8 / (3 * rigidity) + 2 / (5 / 6 * E / (2 * (1 + NU)) * thickness)
    assert_allclose(case.displacements(model.find_nodes(x=2))[:, 2], -expected, rtol=1e-3)
    forces = case.shell_forces(slab)
    assert_allclose(forces.Mx, np.linspace(-1.95, -0.05, 20), atol=1e-6)
    assert_allclose(forces.Qx, 1, rtol=1e-6)
