"""Springs, skew supports, settlements, links, and members that act one way."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

import stanchion as st
from builders import BEAM, CONCRETE, IY, E, beam, bricks, mixed, wall

pytestmark = pytest.mark.usefixtures("each_solver")
EI, BAR = E * IY, {"section": BEAM, "material": CONCRETE}


def test_a_spring_shares_the_load_and_reports_its_reaction():
    model, nodes, _ = beam([(0, 0, 0), (4, 0, 0)])
    model.add_supports(nodes[0])
    model.add_supports(nodes[1], springs={"z": 3 * 3 * EI / 64})
    model.add_load_case("P").add_nodal_loads(nodes[1], (0, 0, -8))
    assert_allclose(st.solve(model)["P"].reactions()[:, 2], [2, 6])


@pytest.mark.parametrize("support", [{"fixed": "y z"}, {"fixed": "y", "springs": {"z": 900}}])
def test_a_roller_on_a_slope_pushes_along_its_normal(support):
    model, nodes, bar = beam([(0, 0, 0), (6, 0, 0)])
    model.add_supports(nodes[0], "x y z rx")
    model.add_supports(nodes[1], rotation=(0, np.radians(-30), 0), **support)
    model.add_load_case("q").add_bar_loads(bar, (0, 0, -10))
    assert_allclose(st.solve(model)["q"].reactions(nodes[1])[0, :3], [-30 / np.sqrt(3), 0, 30])


def test_skew_axes_turn_about_x_then_y_then_z():
    model, nodes, _ = beam([(0, 0, 0), (4, 0, 0)])
    model.add_supports(nodes[0], rotation=(0.3, -0.5, 1.1))
    model.add_load_case("move").add_displacements(nodes[0], (0.01, 0.02, 0.03))
    expected = Rotation.from_euler("xyz", (0.3, -0.5, 1.1)).apply((0.01, 0.02, 0.03))
    assert_allclose(st.solve(model)["move"].displacements(nodes[1])[0, :3], expected)


def test_a_skew_roller_that_leaves_a_truss_node_free_is_a_mechanism():
    model, nodes, _ = beam([(0, 0, 0), (3, 0, 4), (6, 0, 8)], truss=True)
    model.add_supports(nodes[[0, 2]], "x y z")
    model.add_supports(nodes[1], "y z", rotation=(0, np.arctan(3 / 4), 0))
    model.add_load_case("none")
    with pytest.raises(st.MechanismError, match="can"):
        st.solve(model)


def test_a_settlement_counts_once_beside_a_spring_and_combines():
    model, nodes, _ = beam([(0, 0, 0), (5, 0, 0)])
    model.add_supports(nodes, springs={"z": 700}, fixed="fixed")
    model.add_load_case("s").add_displacements(nodes[1], (0, 0, -0.01))
    model.add_combination("twice", {"s": 2})
    shear = 12 * EI * 0.02 / 125
    assert_allclose(st.solve(model)["twice"].reactions()[:, 2], [shear, -shear])
    model.remove_supports(nodes[1])
    with pytest.raises(st.ModelError, match="node 2 in a direction that no rigid support holds"):
        st.solve(model)


def test_a_chain_of_rigid_links_carries_a_load_to_a_column():
    model, nodes, _ = beam([(0, 0, 0), (0, 0, 3)])
    arm = model.add_nodes([(1, 0, 3), (2, 0, 3)])
    model.add_rigid_link([nodes[1], arm[0]])
    model.add_rigid_link(arm)
    model.add_supports(nodes[0])
    model.add_load_case("P").add_nodal_loads(arm[1], (0, 0, -10))
    results = st.solve(model)
    assert results.warnings == ()
    assert_allclose(results["P"].bar_forces().My, 20)
    sag = 30 / (E * 0.15) + 2 * 20 * 3 / EI
    assert results["P"].displacements(arm[1])[0, 2] == pytest.approx(-sag)


def test_a_rigid_link_passes_a_beams_moment_into_solids_and_may_be_supported():
    model = st.Model()
    grid = model.add_nodes([(x, y, z) for x in (0, 1) for z in (0, 1) for y in (0, 1)])
    model.add_solids(bricks(grid.reshape(2, 2, 2)), material=CONCRETE)
    anchor, root, tip = model.add_nodes([(-1, 0.5, 0.5), (1, 0.5, 0.5), (4, 0.5, 0.5)])
    model.add_bars([root, tip], **BAR)
    model.add_rigid_link([grid[:4], anchor])
    model.add_rigid_link([grid[4:], root])
    model.add_supports(anchor)
    model.add_load_case("P").add_nodal_loads(tip, (0, 0, -2))
    assert_allclose(st.solve(model)["P"].reactions(anchor), [[0, 0, 2, 0, -10, 0]], atol=1e-8)


def columns_under_a_diaphragm():
    model, section = st.Model(), st.Section(A=1, Iy=1e-3, Iz=1e-3, J=2e-3)
    plan = [(0, 0), (6, 0), (6, 4), (0, 4)]
    feet, heads = (model.add_nodes([(*p, z) for p in plan]) for z in (0, 3))
    model.add_bars(np.c_[feet, heads], section=section, material=CONCRETE)
    model.add_supports(feet)
    model.add_diaphragm(heads)
    model.add_load_case("P").add_nodal_loads(heads[0], (40, 0, 0))
    return model, feet, heads


def test_a_diaphragm_shares_shear_and_torque_among_columns():
    model, feet, heads = columns_under_a_diaphragm()
    sway, twist = 3 * E * 1e-3 / 27, E / 2.4 * 2e-3 / 3
    turn = 80 / (4 * (13 * sway + twist))
    case = st.solve(model)["P"]
    assert_allclose(case.displacements(heads)[:, 5], turn)
    assert_allclose(-case.reactions(feet)[:, 0], 10 + sway * turn * np.array([2, 2, -2, -2]))


def test_supports_that_a_diaphragm_joins_are_pointed_out_and_must_move_together():
    model, feet, _ = columns_under_a_diaphragm()
    model.add_diaphragm(feet)
    assert "nodes 1, 2, 3 and 4, so only the sum" in st.solve(model).warnings[0]
    model.load_cases["P"].add_displacements(feet[0], (0.01, 0, 0))
    with pytest.raises(st.ModelError, match="cannot then move as prescribed"):
        st.solve(model)
    with pytest.raises(st.ModelError, match="not level: see node 5"):
        model.add_diaphragm([1, 2, 5])


def braced_bay(braces=((0, 2), (1, 3))):
    model = st.Model()
    nodes = model.add_nodes([(0, 0, 0), (4, 0, 0), (4, 0, 3), (0, 0, 3)])
    warm = st.Material("Steel", 2e8, 0.3, alpha=1e-5)
    model.add_bars(nodes[[[0, 3], [1, 2], [3, 2]]], truss=True, **BAR)
    model.add_bars(
        nodes[np.array(braces)], tension_only=True, section=st.Circle(0.02), material=warm
    )
    model.add_supports(nodes[:2], "x y z")
    model.add_supports(nodes[2:], "y")
    model.add_load_case("gravity").add_nodal_loads(nodes[2:], (0, 0, -500))
    model.add_load_case("wind").add_nodal_loads(nodes[3], (8, 0, 0))
    model.add_combination("left", {"gravity": 1, "wind": -1.5})
    return model


def test_crossed_ties_are_solved_for_each_combination_and_never_superposed():
    model = braced_bay()
    model.add_load_case("heat").add_temperature(4, 30)
    results = st.solve(model)
    for name, forces in (
        ("gravity", [0, 0]),
        ("wind", [10, 0]),
        ("left", [0, 15]),
        ("heat", [0, 0]),
    ):
        assert_allclose(results[name].bar_forces([4, 5]).N[:, 0], forces, atol=1e-7)
    assert results["left"].slack_bars.tolist() == [4]
    model.add_combination("new", {"wind": 2})
    with pytest.raises(st.ModelError, match="solve again"):
        results.updated(model.snapshot)


def test_a_combination_that_cannot_stand_is_named_and_the_rest_are_solved():
    results = st.solve(braced_bay([(0, 2)]))
    assert list(results) == ["gravity", "wind"]
    assert "Under 'left' the structure cannot stand with no thrust in bar 4" in results.warnings[0]
    with pytest.raises(st.ModelError, match="cannot stand"):
        results["left"]


def test_a_beam_lifts_off_a_rigid_support():
    model, nodes, bars = beam([(0, 0, 0), (5, 0, 0), (10, 0, 0)])
    model.add_supports(nodes[0], "x y z rx")
    model.add_supports(nodes[1:], "y z", compression_only="z")
    model.add_load_case("one").add_bar_loads(bars[0], (0, 0, -8))
    model.add_load_case("other").add_bar_loads(bars[1], (0, 0, -8))
    model.add_combination("both", {"one": 1, "other": 1})
    results = st.solve(model)
    assert_allclose(results["one"].reactions()[:, 2], [20, 20, 0], atol=1e-7)
    assert results["one"].lifted_nodes.tolist() == [3]
    assert results["one"].displacements(3)[0, 2] == pytest.approx(5 * 8 * 125 / (24 * EI))
    assert_allclose(results["both"].reactions()[:, 2], [15, 50, 15])


def test_a_stiff_footing_lifts_until_its_pressure_is_a_triangle_and_then_overturns():
    xs = (np.arange(120) + 0.5) / 40
    model, nodes, _ = beam([(x, 0, 0) for x in xs])
    centre = model.add_nodes((1.5, 0, 1))
    model.add_rigid_link([nodes, centre])
    model.add_supports(nodes, springs={"z": 1000}, compression_only="z")
    model.add_supports(centre, "x y rx rz")
    model.add_load_case("N").add_nodal_loads(centre, (0, 0, -300))
    model.add_load_case("M").add_nodal_loads(centre, moment=(0, -300, 0))
    model.add_combination("e = 1", {"N": 1, "M": 1})
    model.add_combination("e = 1.6", {"N": 1, "M": 1.6})
    results = st.solve(model)
    assert set(results.refusals) == {"M", "e = 1.6"}
    pressure = 40 * results["e = 1"].reactions(nodes)[:, 2]
    assert_allclose(pressure, 400 * np.maximum(1 - xs / 1.5, 0), atol=0.3)


def test_a_rocking_wall_pushes_only_and_keeps_its_base_moment():
    model, grid, _ = wall(across=8)
    model.remove_supports(grid[0])
    model.add_supports(grid[0], "x y z rx", compression_only="z")
    case = model.add_load_case("P")
    case.add_edge_loads(grid[-1], (5, 0, -50))
    pier = model.add_analogue("Pier", nodes=grid)
    results = st.solve(model)["P"]
    pushes, lifts = results.reactions(grid[0])[:, 2], results.displacements(grid[0])[:, 2]
    assert pushes.min() > -1e-7 and lifts.min() >= 0 and lifts.max() > 0
    assert_allclose(pushes * lifts, 0, atol=1e-12)
    assert results.analogue_forces(pier).My[0] == pytest.approx(60)


@pytest.mark.parametrize("plan", [(2, 0, 0), (1.2, 1.6, 0)])
def test_plane_elements_need_no_support_out_of_their_plane_and_take_no_load_there(plan):
    model, given = st.Model(), {"thickness": 1, "material": CONCRETE, "formulation": "plane strain"}
    model.draw_plate((0, 0, 0), plan, (0, 0, 3), size=1, **given)
    model.add_supports(model.find_nodes(z=0), "z")
    model.add_supports(1, "x y")
    top, case = model.find_nodes(z=3), model.add_load_case("q")
    case.add_edge_loads(top, (0, 0, -100))
    assert_allclose(st.solve(model)["q"].displacements(top)[:, 2], -300 * (1 - 0.2**2) / E)
    case.add_nodal_loads(top[0], (0, 1, 0))
    with pytest.raises(st.MechanismError, match="Nothing resists the force along"):
        st.solve(model)


def test_the_solvers_agree(each_solver):
    model, _ = mixed()
    ours, other = st.solve(model), st.solve(model, solver="superlu")
    assert_allclose(ours["mixed"].reactions(), other["mixed"].reactions(), atol=1e-8)


def test_rigid_one_way_supports_under_a_rigid_link_are_refused_with_the_cure():
    model, nodes, _ = beam([(x, 0, 0) for x in range(4)])
    model.add_rigid_link(nodes)
    model.add_supports(nodes, compression_only="z")
    model.add_load_case("g").add_self_weight()
    with pytest.raises(st.ModelError, match="give them springs"):
        st.solve(model)


def test_an_offset_beam_in_a_diaphragm_and_slender_jidr_plates_are_pointed_out():
    model, _, heads = columns_under_a_diaphragm()
    model.add_bars(heads[:2], offset_start=(0, 0, -0.2), offset_end=(0, 0, -0.2), **BAR)
    model.add_shells(heads, thickness=0.2, material=CONCRETE, formulation="jidr")
    beam_warning, plate_warning = st.solve(model).warnings
    assert "offset bar 5" in beam_warning
    assert "JIDR shell 6 may be too stiff" in plate_warning
