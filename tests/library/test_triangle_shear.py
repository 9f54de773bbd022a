"""Plate shear in 3-node shells, against statics and Navier's series."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import random_rotation


def navier(points):
    """Qx and Qy of a simply supported plate 6 × 4, under 10 kPa."""
    odd = np.arange(1, 120, 2)
    alpha, beta = odd[:, None, None] * np.pi / 6, odd[:, None] * np.pi / 4
    terms = 160 / (24 * alpha * beta) / (alpha**2 + beta**2)
    x, y = alpha * points[:, 0], beta * points[:, 1]
    shears = alpha * np.cos(x) * np.sin(y), beta * np.sin(x) * np.cos(y)
    return np.transpose([(terms * each).sum(axis=(0, 1)) for each in shears])


def slab(size, thickness, two_way=False, unstructured=False):
    model = st.Model()
    model.set_mesh(size=size)
    corners, concrete = [(0, 0, 0), (6, 0, 0), (6, 4, 0), (0, 4, 0)], st.Material("C", 3e7, 0)
    panel = model.add_panel(corners, thickness=thickness, material=concrete, shape="triangles")
    for x in (0, 6):
        model.add_edge_supports(model.find_nodes(x=x), "x y z rx")
    for y in (0, 4) * two_way:
        model.add_edge_supports(model.find_nodes(y=y), "z ry")
    if unstructured:
        line = model.add_nodes([(1.1, 1.2, 0), (4.3, 2.9, 0)])
        model.add_load_case("Skew").add_edge_loads([line], (0, 0, -1))
    model.add_load_case("Q").add_pressure(panel, (0, 0, -10))
    return model


@pytest.mark.parametrize("unstructured", [False, True])
@pytest.mark.parametrize("two_way", [False, True])
@pytest.mark.parametrize("thickness", [0.2, 0.02])
def test_the_shear_converges(thickness, two_way, unstructured):
    errors = []
    for size in (0.5, 0.25):
        results = st.solve(slab(size, thickness, two_way, unstructured))
        centres, forces = results.fields.corners("shell").centres, results["Q"].shell_forces()
        exact = navier(centres) if two_way else np.c_[30 - 10 * centres[:, 0], 0 * centres[:, 0]]
        found = np.c_[forces.Qx, forces.Qy]
        errors.append(np.linalg.norm(found - exact) / np.linalg.norm(exact))
    assert_allclose((found * exact).sum() / (exact**2).sum(), 1, 0.01)
    assert errors[1] < 0.8 * errors[0]


@pytest.mark.parametrize("seed", range(2))
def test_the_shear_is_the_same_when_the_slab_is_turned_and_wound_the_other_way(seed):
    model = slab(1, 0.2).mesh()
    before = st.solve(model)["Q"].shell_forces()
    shells, turn = model.elements("shell"), random_rotation(seed)
    model.load_cases["Q"].remove_loads(elements=shells)
    model.load_cases["Q"].add_pressure(shells, (0, 0, -10), axes="local")
    for shell in shells[::3]:
        model.reconnect(shell, model.corners(shell)[::-1])
    model.rotate(shells, 1 + seed, (0, 0, 0), axis=turn[0])
    after = st.solve(model)["Q"].shell_forces()
    assert_allclose(np.hypot(after.Qx, after.Qy), np.hypot(before.Qx, before.Qy), atol=1e-5)
