"""Bimoments from shells, bars turned into shells, and the correction of lapped joints."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from test_warping import CHANNEL, ZED, held

import lapped_joint
import stanchion as st
import two_span_frame
from stanchion.analysis import system
from stanchion.verification.thinwall import STEEL, WALLS, twisted_cantilever

CONCRETE = st.Material("Concrete", 3e7, 0.2)


def core(plan, height=40.0, thickness=0.2, **given):
    model = st.Model()
    model.set_mesh(size=0.7)
    walls = [
        model.add_wall((*a, 0), (*b, 0), height, thickness=thickness, material=CONCRETE, **given)
        for a, b in pairwise(plan)
    ]
    model.add_edge_supports(model.find_nodes(z=0))
    model.add_diaphragm(top := model.find_nodes(z=height))
    model.add_load_case("T").add_nodal_loads(top[0], moment=(0, 0, 100))
    model.add_analogue("Core", elements=walls, start=(0, 0, 0), end=(0, 0, height))
    return model


@pytest.mark.parametrize("shape", ["quads", "triangles"])
def test_an_open_core_has_vlasovs_bimoment_at_any_cut(shape):
    results, stations = (
        st.solve(core([(3, 2), (0, 2), (0, -2), (3, -2)], shape=shape)),
        np.array([0, 3.3, 11.1, 25.2]),
    )
    own, cw, j = results.sectorial("Core", 3.3), 0.2 * 27 * 16 / 12 * 17 / 22, 10 * 0.2**3 / 3
    assert_allclose([own.Cw, own.J, np.hypot(*own.shear_centre)], [cw, j, 27 / 22 + 0.9])
    k = np.sqrt(j / (2.4 * cw))
    exact = -100 / k * np.sinh(k * (40 - stations)) / np.cosh(40 * k)
    for side in ("before", "after"):
        assert_allclose(
            results["T"].analogue_bimoments("Core", side, stations).B, exact, atol=0.02 * -exact[0]
        )
    assert results.open_analogues() == ["Core"]


def test_a_closed_core_is_said_to_be_so_except_at_its_door():
    model = core([(3, 2), (0, 2), (0, -2), (3, -2), (3, 2)], 7)
    results = st.solve(model)
    assert results.open_analogues() == []
    with pytest.raises(st.AnalogueError, match=r"'Core' has no bimoment 0 m .* is closed"):
        results["T"].analogue_bimoments("Core")
    model.add_opening([(3, -1, 1), (3, 1, 1), (3, 1, 4), (3, -1, 4)])
    found = st.solve(model)["T"].analogue_bimoments("Core")
    assert found.stations.min() == 1
    assert found.stations.max() < 4
    assert all("is closed" in each for each in found.left_out)


@pytest.mark.parametrize("section", [WALLS, CHANNEL, ZED])
def test_shells_take_over_the_loads_and_agree_with_the_bar(section):
    model, _, bars, case = held(4, section=section)
    case.add_bar_loads(
        bars, (0.5, 0.2, -1), (0.1, 0, 0), end_force=(0, 0, -2), start=0.2, eccentricity=(0.05, 0.1)
    )
    case.add_point_loads(bars, 0.63, (3, 0, 1), (0.2, 0.1, 0), bimoment=0.05)
    found = st.compare_with_shells(model, bars)
    assert_allclose(found.shells["L"].reactions(1), found.results["L"].reactions(1), atol=1e-7)
    (own,) = found.compared("L")
    clear = np.abs(own.stations - 2.52) > 0.1
    assert_allclose(own.shells[clear], own.bars[clear], atol=0.04 * np.abs(own.bars).max())
    (own,) = found.compared("L", "My")
    assert_allclose(own.shells[clear], own.bars[clear], atol=0.005 * np.abs(own.bars).max())


@pytest.mark.parametrize("chosen", [[1], [2], [3], [1, 3], [2, 3]])
def test_warping_passes_between_shells_and_the_bars_that_are_left(chosen):
    model, nodes, _, case = held(3, 3)
    case.add_nodal_loads(nodes[-1], moment=(1, 0, 0))
    whole = st.solve(model)["L"]
    model.model_as_shells(chosen)
    results, left = st.solve(model), model.elements("bar")
    assert results.warnings == ()
    assert_allclose(
        results["L"].bar_torsion(left, (0, 1)).B, whole.bar_torsion(left, (0, 1)).B, atol=0.03
    )
    assert_allclose(results["L"].displacements(4)[0, 3], whole.displacements(4)[0, 3], 0.02)


def corner(kind, way):
    model = twisted_cantilever()
    model.load_cases["T"].remove_loads(nodes=2)
    tip = model.add_nodes([np.add((3, 0, 0), way)])
    model.add_bars([(2, *tip)], section=WALLS, material=STEEL, warping=True)
    model.set_warping(2, kind)
    model.load_cases["T"].add_point_loads(2, 1, bimoment=1)
    return model


@pytest.mark.parametrize(("kind", "way"), [("direct", (0, 3, 0)), ("inverse", (0, 0, 3))])
def test_joints_pass_warping_on_in_the_sense_that_their_shells_do(kind, way):
    first, _ = st.compare_with_shells(corner(kind, way), [1, 2]).compared("T")
    assert 0.6 < first.shells[0] / first.bars[0] < 1.2


def test_the_correction_adds_the_papers_bimoments_on_one_factorisation(monkeypatch):
    made, factorise = [], system.factorise
    monkeypatch.setattr(system, "factorise", lambda *given: made.append(1) or factorise(*given))
    model = lapped_joint.build()
    model.remove_analysis("Shells")
    model.add_combination("Twice", {"Couple": 2})
    results = st.solve(model)
    joints, flange, web = results.analysis("Joints"), 0.04375, 0.0924 * 0.0045
    shear_centre = 3 * flange**2 * 0.0076 / (6 * flange * 0.0076 + web)
    for case, factor in (("Couple", 1), ("Twice", 2)):
        beam, channel = results[case].bar_torsion([1, 2], at=(1, 0)).B.diagonal()
        assert_allclose(beam + channel, factor * (0.6 * 0.096 + shear_centre))
    assert_allclose(joints.uncorrected("Twice").bar_torsion().B, 0, atol=1e-9)
    assert made == [1]


def test_the_correction_brings_a_frame_nearer_to_its_shells_in_a_few_iterations():
    results = st.solve(two_span_frame.build())
    assert 3 <= len(results.analysis("Joints").bimoments["Loads"]) <= 6
    found = results.analysis("Shells").compared("Loads")
    corrected, plain = (np.concatenate([each[n] - each.shells for each in found]) for n in (3, 4))
    assert np.linalg.norm(corrected) < 0.5 * np.linalg.norm(plain)


def test_a_rigid_link_is_a_stiff_insert_and_one_way_bars_change_nothing():
    model = lapped_joint.build()
    model.remove_analysis("Shells")
    before = st.solve(model)["Couple"].bar_torsion().B
    top, anchor = model.add_nodes([(1, 0, lapped_joint.APART), (1, 1, 0)])
    model.reconnect(2, [top, 3])
    model.assign(2, offset_start=(0, 0, 0))
    model.add_rigid_link([2, top])
    model.add_bars([(2, anchor)], section=st.Circle(0.01), material="Steel", tension_only=True)
    model.add_supports(anchor)
    results = st.solve(model)
    assert results["Couple"].slack_bars.tolist() == [3]
    assert_allclose(results["Couple"].bar_torsion([1, 2]).B, before, atol=1e-7)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"rotation": -np.pi / 2}, "'Channel 10P' must be"),
        ({"section": ZED}, "must be an I"),
        (
            {"offset_start": (0, 0, 0.2), "offset_end": (0, 0, 0.2 - lapped_joint.APART)},
            "would touch at",
        ),
        ({"offset_start": (0, 0, 0), "offset_end": (0, 0, -lapped_joint.APART)}, "axes meet"),
        ({"offset_end": (0.3, 0, 0)}, "not square"),
        ({"warping": False}, "two lines"),
        ({"warping_start": "direct"}, "both direct and lapped"),
    ],
)
def test_a_joint_that_the_correction_does_not_cover_is_named(change, words):
    model = lapped_joint.build()
    model.assign(2, **change)
    with pytest.raises(st.ModelError, match=f"joint at node 2 .*{words}"):
        st.solve(model)


def test_a_joint_becomes_shells_that_are_saved_and_solved_by_themselves(tmp_path):
    model = lapped_joint.build()
    assert [each.name for each in model.model_as_shells([1, 2])] == ["Bar 1", "Bar 2"]
    assert not model.analyses
    assert not model.check()
    model.save(tmp_path / "joint.stanchion")
    results = st.solve(st.read(tmp_path / "joint.stanchion"))
    assert results.warnings == ()
    assert_allclose(results["Couple"].analogue_forces("Bar 1").Mz, 1)
    assert_allclose(results["Couple"].reactions(1)[0], (0, 0, 0, 0, 0, -1), atol=1e-8)


def test_members_are_modelled_with_those_that_join_along_them():
    model, given = st.Model(), {"section": WALLS, "material": STEEL, "warping": True}
    members = model.add_members([(0, 0, 0), (2, 0, 0)], [(4, 0, 0), (2, 2, 0)], **given)
    model.add_supports(model.find_nodes(x=0).tolist() + model.find_nodes(x=4).tolist())
    model.set_warping(model.find_nodes(x=2, y=0), "direct")
    model.add_load_case("L").add_bar_loads(members, force=(0, 0, -1))
    found = st.compare_with_shells(model, members, size=0.1)
    assert [(each.bar, each.start) for each in found.stretches] == [
        (1, 0),
        (1, pytest.approx(2.1)),
        (2, pytest.approx(0.1)),
    ]
    for own in found.compared("L", "T"):
        assert_allclose(own.shells, own.bars, atol=1e-6)


@pytest.mark.parametrize(
    ("change", "bars", "words"),
    [
        ({}, [1], "as a whole"),
        ({"warping": False}, [1, 2], "Bar 2 .* warping is off"),
        ({"release_end": "ry"}, [1, 2], "end release"),
        ({"rotation": 0.3}, [1, 2], "not square"),
        ({"section": st.Outline([(0, 0), (0.1, 0), (0, 0.1)])}, [1, 2], "given by its walls"),
        ({"warping_start": "free"}, [1, 2], "free or held between"),
    ],
)
def test_what_cannot_be_modelled_as_shells_is_named_and_left(change, bars, words):
    model = corner("inverse", (0, 0, 3))
    model.assign(2, **change)
    before = model.snapshot
    with pytest.raises(st.ModelError, match=words):
        model.model_as_shells(bars)
    assert model.snapshot is before


def test_shells_buckle_sideways_under_a_moment_that_a_section_link_brings():
    """Ziegler's cantilever under a semitangential moment. A cross has no warping constant."""
    cross = st.ThinWalled([(0, -0.2, 0, 0, 0.01), (0, 0, 0, 0.2, 0.01), (-0.03, 0, 0.03, 0, 0.01)])
    model, nodes, bars, case = held(8, section=cross)
    case.add_nodal_loads(nodes[-1], moment=(0, 1, 0))
    model.model_as_shells(bars, size=0.05)
    model.set_analysis("B", st.Buckling("L", count=1))
    own = cross.constants
    exact = np.pi / 8 * 2.1e8 * np.sqrt((own.Iz + 0.4 * 0.01**3 / 12) * own.J / 2.6)
    assert_allclose(st.solve(model).analysis("B").factors, exact, 0.05)


def test_a_joint_of_the_wrong_kind_for_its_flanges_is_warned_of():
    assert "that is direct" in "".join(st.solve(corner("inverse", (0, 3, 0))).warnings)
    assert "that is direct" not in "".join(st.solve(corner("inverse", (0, 0, 3))).warnings)
