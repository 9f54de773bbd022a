"""Models that cannot be solved are refused, with the place and the direction."""

import numpy as np
import pytest

import stanchion as st
from builders import BEAM, CONCRETE, beam, bricks, random_rotation, wall

pytestmark = pytest.mark.usefixtures("each_solver")


def refusal(model, kind=st.MechanismError):
    if not model.load_cases:
        model.add_load_case("weight").add_self_weight()
    with pytest.raises(kind) as caught:
        st.solve(model)
    return caught.value


def test_an_empty_model():
    assert "no elements" in str(refusal(st.Model(), st.ModelError))


def test_a_part_with_no_support():
    model, _, _ = wall()
    loose = model.add_nodes([(5, 0, 0), (5, 0, 3)])
    model.add_bars(loose, section=BEAM, material=CONCRETE)
    error = refusal(model)
    assert error.nodes == tuple(loose)
    assert f"nodes {loose[0]} and {loose[1]} has no support" in str(error)


@pytest.mark.parametrize(
    ("fixed", "words"), [("y z rx", "move freely along X"), ("x y z", "turn freely about X")]
)
def test_supports_that_leave_a_rigid_motion(fixed, words):
    model, nodes, _ = beam([(0, 0, 0), (3, 0, 0), (6, 0, 0)])
    model.add_supports(nodes[[0, 2]], fixed)
    assert words in str(refusal(model))


def test_three_hinges_in_a_line():
    model, nodes, _ = beam([(0, 0, 0), (3, 0, 0), (6, 0, 0)], release_end=["ry", ""])
    model.add_supports(nodes[[0, 2]], "x y z rx")
    error = refusal(model)
    assert error.nodes == (nodes[1],)
    assert str(error) == "Node 2 can move freely along Z: add a support or remove a hinge."


@pytest.mark.parametrize("seed", range(6))
def test_a_sway_mechanism_with_no_zero_on_the_diagonal(seed):
    points = np.array([(0, 0, 0), (0, 0, 3), (5, 0, 3), (5, 0, 0)]) @ random_rotation(seed)
    hinge = "ry rz"
    model, nodes, _ = beam(points, release_start=[hinge, hinge, ""], release_end=["", hinge, hinge])
    model.add_supports(nodes[[0, 3]])
    assert set(refusal(model).nodes) <= {2, 3}


def test_a_wall_that_hangs_on_a_line_of_solid_nodes():
    model = st.Model()
    grid = model.add_nodes([(x, y, z) for z in (0, 1) for y in (0, 1) for x in (0, 1)])
    model.add_solids(bricks(grid.reshape(2, 2, 2)), material=CONCRETE)
    model.add_supports(grid[:4], "x y z")
    model.draw_plate((0, 0, 1), (1, 0, 0), (0, 0, 1), size=1, thickness=0.2, material=CONCRETE)
    error = refusal(model)
    assert error.nodes == (9, 10)
    assert "along Y" in str(error)


def test_a_moment_on_a_node_of_solids():
    model = st.Model()
    grid = model.add_nodes([(x, y, z) for z in (0, 1) for y in (0, 1) for x in (0, 1)])
    model.add_solids(bricks(grid.reshape(2, 2, 2)), material=CONCRETE)
    model.add_supports(grid[:4], "x y z")
    model.add_load_case("M").add_nodal_loads(grid[-1], moment=(0, 5, 0))
    assert "Nothing resists the moment about Y at node 8" in str(refusal(model))


def test_a_load_on_a_node_that_no_element_uses():
    model, _, _ = wall()
    stray = model.add_nodes((9, 9, 9))
    model.add_load_case("P").add_nodal_loads(stray, (0, 0, -1))
    assert refusal(model).nodes == tuple(stray)


def test_an_unloaded_stray_node_and_an_empty_case_are_warnings():
    model, _, _ = wall(across=1, up=1)
    model.add_nodes((9, 9, 9))
    model.add_load_case("none")
    assert st.solve(model).warnings == ("No element uses node 5.", "Load case 'none' has no loads.")


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([(0, 0, 0), (0, 0, 0)], "no length"),
        ([(0, 0, 0), (1, 0, 0), (2, 0, 0)], "no area"),
        ([(0, 0, 0), (1, 0, 0), (1, 0, 0), (0, 1, 0)], "coincide"),
        ([(0, 0, 0), (2, 0, 0), (0, 1, 0), (1, 1, 0)], "crossed"),
        ([(0, 0, 0), (2, 0, 0), (0.5, 0.5, 0), (0, 2, 0)], "concave"),
        ([(x, y, z) for z in (0, 1) for y in (0, 1) for x in (0, 1)], "twisted"),
    ],
)
def test_degenerate_elements(points, words):
    model = st.Model()
    nodes = model.add_nodes(points)
    if len(nodes) == 2:
        model.add_bars(nodes, section=BEAM, material=CONCRETE)
    elif len(nodes) == 8:
        model.add_solids(nodes, material=CONCRETE)
    else:
        model.add_shells(nodes, thickness=0.2, material=CONCRETE)
    error = refusal(model, st.ModelError)
    assert error.elements == (1,)
    assert words in str(error)


def test_cancelling_stops_the_solve_and_progress_only_rises():
    model, _, _ = wall()
    model.add_load_case("g").add_self_weight()
    seen = []
    st.solve(model, progress=lambda fraction, step: seen.append(fraction))
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)
    with pytest.raises(st.Cancelled):
        st.solve(model, cancelled=lambda: True)


def test_a_model_too_large_for_the_memory_is_refused_before_assembly(monkeypatch):
    monkeypatch.setattr("stanchion.analysis.memory.free_bytes", lambda: 2e7)
    model, steps = wall()[0], []
    model.add_load_case("weight").add_self_weight()
    with pytest.raises(
        st.SolveError, match=r"needs about 0\.\d+ GB of memory, and 0\.02 GB is free"
    ):
        st.solve(model, progress=lambda fraction, step: steps.append(step))
    assert "Assembling" not in steps


@pytest.mark.parametrize("corner", [(0, 0, 1.3), (0.1, 0, 1.3), (0, 0.001, 1.5)])
def test_a_slab_that_touches_a_wall_without_sharing_nodes_is_pointed_out(corner):
    model, _, _ = wall()
    model.draw_plate(corner, (1, 0, 0), (0, 1, 0), size=1, thickness=0.2, material=CONCRETE)
    model.add_supports(model.nodes[-2:])
    model.add_load_case("weight").add_self_weight()
    assert "not joined at node" in st.solve(model).warnings[0]


def test_a_filled_in_door_and_a_slip_of_units_are_pointed_out():
    model, grid, shells = wall()
    model.add_analogue("Wall", elements=np.delete(shells, [1, 2]), start=(1, 0, 0), end=(1, 0, 6))
    model.add_load_case("P").add_nodal_loads(grid[-1, 0], (1e7, 0, 0))
    door, units = st.solve(model).warnings
    assert "'Wall' leaves out shells 2 and 3" in door
    assert "check the supports and the units" in units
