"""Moving, copying, merging, and checking the model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import BEAM, CONCRETE
from stanchion.io.writing import model_text

BAR, PANEL = {"section": BEAM, "material": CONCRETE}, {"thickness": 0.2, "material": CONCRETE}


def bay():
    """A wall, an offset beam and a column on a skew roller, with loads in local axes only."""
    model = st.Model()
    wall = model.add_wall((0, 0, 0), (2, 0, 0), 3, **PANEL)
    beam = model.add_members((2, 0, 3), (5, 1, 3), offset_end=(0, 0.2, -0.1), rotation=0.3, **BAR)
    column = model.add_members((5, 1, 0), (5, 1, 3), **BAR)
    model.add_edge_supports(model.find_nodes(y=0, z=0))
    model.add_supports(
        model.find_nodes(5, 1, 0), "x z", springs={"ry": 900}, rotation=(0.2, 0.3, 0)
    )
    case = model.add_load_case("q")
    case.add_pressure(wall, (1, -2, 3), axes="local")
    case.add_bar_loads([beam, column], (1, 2, -3), (0.5, 1, 2), axes="local")
    model.add_analogue("P1", elements=wall, start=(1, 0, 0), end=(1, 0, 3))
    return model


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_turned_or_mirrored_copy_behaves_like_the_original(mirrored):
    model = bay()
    if mirrored:
        new = model.mirror(model.elements(), (9, 0, 0), (1, 0.4, 0), copy=True)
    else:
        new = model.rotate(model.elements(), 2.5, (9, 0, 0), copies=1)
    case, signs = st.solve(model)["q"], (1, -1, 1, -1, 1, -1) if mirrored else 1
    bars = np.intersect1d(new, model.elements("bar"))
    assert_allclose(case.bar_forces(bars).values * signs, case.bar_forces([2, 3]).values, atol=1e-6)
    assert_allclose(
        case.analogue_forces("P2").values * signs, case.analogue_forces("P1").values, atol=1e-6
    )


def test_an_array_of_bays_doubles_nothing_that_they_share():
    model = st.templates.plane_frame([5], [3])
    model.load_cases["Dead"].add_nodal_loads(model.find_nodes(z=3), (0, 0, -7))
    assert len(model.move(model.elements(), (5, 0, 0), copies=3)) == 6
    assert (len(model.nodes), model.supports().all(axis=1).sum()) == (10, 5)
    assert model.check() == []
    model.load_cases["Dead"].add_self_weight(-1)
    assert st.solve(model)["Dead"].reactions()[:, 2].sum() == pytest.approx(35)


def test_moving_stretches_what_stays_attached():
    model = st.templates.plane_frame([5], [3])
    model.move(3, (0, 0, 1))
    assert sorted(model.coordinates()[:, 2]) == [0, 0, 4, 4]


def test_copies_fit_each_storey_and_leave_the_supports_behind():
    model = st.templates.wall_with_openings(storeys=[3], opening_height=2)
    model.set_storeys({"Base": 0, "One": 3, "Two": 7, "Three": 9.5})
    model.copy_to_storeys(model.on_storey("One"), ["Two", "Three"])
    assert sorted(set(model.coordinates()[:, 2])) == [0, 2, 3, 5, 7, 9, 9.5]
    assert len(model.on_storey("Two")) == 2
    results = st.solve(model)
    held = model.mesh().coordinates(results.nodes[results["Dead"].reactions().any(axis=1)])
    assert (held[:, 2] == 0).all()


def test_extruding_a_node_a_member_and_a_panel_in_turn():
    model = st.Model()
    member = model.extrude([], (3, 0, 0), nodes=model.add_nodes((0, 0, 0)), **BAR)
    panel = model.extrude(member, (0, 2, 0), **PANEL)
    block = model.extrude(panel, (0, 0, 1), material=CONCRETE)
    assert_allclose(np.ptp(model.coordinates(model.corners(block)), axis=0), (3, 2, 1))
    assert len(model.mesh().elements("solid")) == 48


def test_dividing_and_splitting():
    model = st.Model()
    bars = model.add_members([(0, 0, 0), (1, -1, 0)], [(6, 0, 0), (1, 1, 0)], **BAR)
    model.set_group("All", elements=bars)
    assert len(model.divide(bars[0], 3)) == 3
    assert len(model.split_at_intersections(model.elements())) == 6
    assert len(model.find_nodes(1, 0, 0)) == 1
    assert len(model.groups["All"].elements) == 6


def test_merged_nodes_keep_the_supports_loads_and_analogues_of_both():
    model = st.Model()
    left, right = (
        model.add_bars(model.add_nodes([(x, 0, 0), (x + 3, 0, 0)]), **BAR) for x in (0, 3.0004)
    )
    model.add_supports(2, "x y z")
    model.add_supports(3, "rx ry rz")
    model.add_load_case("q").add_nodal_loads([1, 2, 3, 4], (0, 0, -5))
    model.add_analogue("Left", elements=left, start=(0, 0, 0), end=(3, 0, 0))
    model.add_analogue("Right", elements=right, start=(3.0004, 0, 0), end=(6.0004, 0, 0))
    assert [finding.kind for finding in model.check()].count("duplicate") == 1
    assert model.merge_nodes().tolist() == [3]
    case = st.solve(model)["q"]
    assert case.reactions(2)[0, 2] == pytest.approx(20)
    moments = case.analogue_forces("Left").My[-1], case.analogue_forces("Right").My[0]
    assert moments == pytest.approx((-15, -15), rel=1e-3)


def test_check_model_lists_each_kind_of_slip():
    model = st.templates.building((6,), (6,), (3,), core=0)
    weightless = st.Material("Air", 1e6, 0)
    model.add_members((0, 0, 0), (0, 0, 3), **BAR)
    model.add_members((6, 0, 1), (6, 0, 3), **BAR)
    model.add_members((3, 3, 0), (3, 3, 2.98), section=BEAM, material=weightless)
    model.add_panel([(5, 5, 3), (7, 5, 3), (7, 7, 3), (5, 7, 3)], **PANEL)
    model.add_opening([(0, 0, 9), (1, 0, 9), (0, 1, 9)])
    texts = "\n".join(finding.text for finding in model.check())
    for words in (
        "Bars 1 and 6 have the same nodes",
        "Bars 3 and 7 overlap",
        "Panels 5 and 9 overlap by 1 m²",
        "misses panel 5 by 20 mm",
        "Bar 8 ends at node 10, where nothing holds it",
        "'Air' has no density",
        "Opening 10 cuts no panel",
    ):
        assert words in texts


def test_objects_and_their_layout_are_saved(tmp_path):
    model = st.templates.building(storeys=(3, 4))
    model.add_round_panel((30, 0, 0), 2, size=0.3, shape="triangles", **PANEL)
    model.add_panel([(40, 0, 0), (42, 0, 0), (41, 2, 0)], **PANEL)
    model.add_block((50, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), material=CONCRETE)
    model.edit_analogue("Core", bounds=(-3, 3, -3, 0))
    model.set_group("Columns", elements=model.elements("bar"), nodes=[1])
    model.set_mesh(size=0.75, order=2)
    model.set_display_units("kip, ft")
    model.save(tmp_path / "a.stanchion")
    opened = st.read(tmp_path / "a.stanchion")
    assert model_text(opened.snapshot) == model_text(model.snapshot)
    assert model_text(opened.mesh().snapshot) == model_text(model.mesh().snapshot)
