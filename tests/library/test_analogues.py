"""Bar analogues against statics."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import BEAM, CONCRETE, DENSITY, GRAVITY, mixed, quads, triangles, wall
from stanchion.verification.case import solved_example

AXIS = {"start": (1, 0, 0), "end": (1, 0, 6)}


@pytest.mark.parametrize("name", ["Shells", "Solids"])
def test_the_papers_column_has_the_right_axial_force_and_shears(name):
    forces = solved_example("paper-column")["load"].analogue_forces(name)
    assert_allclose(forces.N, -10_000, rtol=1e-8)
    assert_allclose(forces.Vy, 10, rtol=1e-7)
    assert_allclose(forces.Vz, -10, rtol=1e-7)
    assert_allclose(forces.My, 10 * (10 - forces.stations), atol=1e-5)
    assert_allclose(forces.Mz, -10 * (10 - forces.stations), atol=1e-5)


@pytest.mark.parametrize("cells", [quads, triangles])
@pytest.mark.parametrize("side", ["before", "after"])
def test_spread_loads_give_beam_diagrams_at_every_station(cells, side):
    model, grid, shells = wall(cells=cells)
    case = model.add_load_case("all")
    case.add_self_weight()
    case.add_edge_loads(grid[:, 0], (3, 0, 0))
    case.add_pressure(shells, (0, 0.5, 0))
    pier = model.add_analogue("P", elements=shells, **AXIS)
    forces = st.solve(model)["all"].analogue_forces(pier, side)
    above = 6 - forces.stations
    weight = DENSITY * GRAVITY * 0.4
    expected = [-weight * above, above, -3 * above, 0 * above, 1.5 * above**2, -0.5 * above**2]
    assert_allclose(forces.values, np.transpose(expected), atol=1e-7)


def test_both_sides_of_a_jump():
    model, grid, shells = wall()
    model.add_load_case("P").add_edge_loads(grid[6], (5, 0, 0))
    model.add_analogue("P", elements=shells, stations=[0, 3, 6], **AXIS)
    case = st.solve(model)["P"]
    assert_allclose(case.analogue_forces("P", "before").Vz, [-10, -10, 0], atol=1e-8)
    assert_allclose(case.analogue_forces("P", "after").Vz, [-10, 0, 0], atol=1e-8)


def test_the_centroid_follows_the_abutting_areas():
    model, grid, shells = wall()
    model.assign(shells.reshape(12, 4)[:6, :2], thickness=0.6)
    model.add_load_case("P").add_edge_loads(grid[-1], (0, 0, -50))
    model.add_analogue("P", elements=shells, stations=[3], **AXIS)
    case = st.solve(model)["P"]
    below, above = (case.analogue_forces("P", side) for side in ("before", "after"))
    assert_allclose([below.centroids[0], above.centroids[0]], [(0.75, 0, 3), (1, 0, 3)])
    assert_allclose([below.areas[0], above.areas[0]], [0.8, 0.4])
    assert_allclose([below.My[0], above.My[0]], [25, 0], atol=1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_a_mix_of_bars_shells_and_solids_balances_the_reactions(seed):
    model, _ = mixed(seed)
    case = st.solve(model)["mixed"]
    forces, reactions = case.analogue_forces("All"), case.reactions()
    arms = model.coordinates() - forces.centroids[0]
    fx, fy, fz = -reactions[:, :3].sum(axis=0)
    mx, my, mz = -(reactions[:, 3:] + np.cross(arms, reactions[:, :3])).sum(axis=0)
    assert_allclose(forces.values[0], [fz, fy, -fx, mz, my, mx], atol=1e-7)
    assert forces.areas[0] == pytest.approx(0.4 + 0.3 + np.pi * 0.15**2)


def test_a_section_may_cross_a_bar_between_its_nodes():
    model, _, shells = wall()
    ends = model.add_nodes([(4, 0, 6), (4, 0, 0)])
    column = model.add_bars(ends, section=BEAM, material=CONCRETE)
    model.add_supports(ends[1])
    model.add_load_case("q").add_bar_loads(column, (2, 0, 0))
    model.add_analogue("Both", elements=[shells, column], **AXIS)
    forces = st.solve(model)["q"].analogue_forces("Both")
    assert_allclose(forces.My, (6 - forces.stations) ** 2, atol=1e-8)


def test_every_way_of_giving_a_pier_finds_the_same_one():
    model, grid, shells = wall()
    wall(model=model, x=5)
    for number, given in enumerate(
        [
            {"start_nodes": grid[0], "end_nodes": grid[-1]},
            {"start_nodes": grid[0], "end_nodes": grid[-1], "elements": shells},
            {"nodes": grid},
            {"nodes": [grid[-1], grid[0]]},
        ]
    ):
        pier = model.add_analogue(str(number), **given)
        assert pier.elements == tuple(shells)
        assert_allclose([pier.start, pier.end], list(AXIS.values()), atol=1e-12)


def test_selected_nodes_of_a_squat_wall_run_upwards_and_of_a_lintel_along_it():
    model, grid, _ = wall(width=6, height=2, across=12, up=4)
    assert model.add_analogue("Squat", nodes=grid).end == (3, 0, 2)
    assert model.add_analogue("Lintel", nodes=grid[3:, 2:9]).end == (4, 0, 1.75)
    assert model.add_analogue("Strip", nodes=grid, direction=(-1, 0, 0)).end == (0, 0, 1)


def test_an_analogue_added_later_needs_no_new_solve():
    model, grid, _ = wall()
    model.add_load_case("P").add_nodal_loads(grid[-1, 0], (10, 0, 0))
    results = st.solve(model)
    pier = model.add_analogue("Late", nodes=grid)
    assert results["P"].analogue_forces(pier).My[0] == pytest.approx(60)
    assert results.updated(model.snapshot)["P"].analogue_forces("Late").My[0] == pytest.approx(60)
    model.add_supports(grid[-1])
    with pytest.raises(st.ModelError, match="solve again"):
        results.updated(model.snapshot)


def test_sections_that_are_empty_or_not_plane_are_refused_by_name():
    model, grid, shells = wall()
    with pytest.raises(st.AnalogueError, match=r"'Long'.* is empty"):
        model.add_analogue("Long", elements=shells, start=(1, 0, 0), end=(1, 0, 7))
    with pytest.raises(st.AnalogueError, match=r"'Bent'.* not plane") as caught:
        model.add_analogue("Bent", start_nodes=[*grid[0, :4], grid[1, 4]], end_nodes=grid[-1])
    assert caught.value.nodes == (grid[1, 4],)
    with pytest.raises(st.AnalogueError, match=r"'None'.* is empty"):
        model.add_analogue("None", start_nodes=[], end_nodes=grid[-1])
    with pytest.raises(st.AnalogueError, match=r"'Part'.* leave out"):
        model.add_analogue("Part", start_nodes=grid[0, [0, 1, 3, 4]], end_nodes=grid[-1])
    assert not model.analogues


def test_a_ramp_on_supports_gets_an_axis_along_its_slope():
    model = st.Model()
    model.draw_plate((0, 0, 0), (4, 0, 3), (0, 1, 0), size=0.5, thickness=0.2, material=CONCRETE)
    model.add_supports(model.find_nodes(z=0))
    assert_allclose(model.add_analogue("Ramp", nodes=model.nodes).end, (4, 0.5, 3))
    assert_allclose(model.add_analogue("Across", nodes=model.nodes, direction="Y").end, (2, 1, 1.5))
