"""Concrete design does not depend on how a member is drawn, and says what it leaves out."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st

C30 = st.catalogue.material("C30/37")


def pier(angle=0.0, height=4):
    model, along = st.Model(), np.array([np.cos(angle), np.sin(angle), 0])
    model.set_mesh(size=1)
    wall = model.add_wall((0, 0, 0), 2 * along, height, thickness=0.16, material=C30)
    model.add_edge_supports(model.find_nodes(z=0), "fixed")
    loads = model.add_load_case("G")
    loads.add_edge_loads(model.find_nodes(z=height), 100 * along - (0, 0, 700))
    model.add_combination("U", {"G": 1})
    model.add_analogue("P", elements=wall, direction="z")
    model.set_reinforcement("R", st.Reinforcement(), analogues="P")
    return model


def design(model):
    return st.design_concrete(st.solve(model))


def length_of(model, member):
    return design(model)[member][0].demand.actions.lengths[0]


@pytest.mark.parametrize("angle", [0.1, 0.9])
def test_a_wall_needs_the_same_steel_at_any_angle_in_plan(angle):
    assert_allclose(design(pier(angle)).needed("P")[0], design(pier()).needed("P")[0], 1e-3)


def test_an_analogues_own_stations_do_not_limit_its_design():
    (model := pier()).edit_analogue("P", stations=[2, 4])
    assert_allclose(design(model).needed("P")[0], design(pier()).needed("P")[0])


def test_a_wall_is_held_only_by_the_floors_that_meet_it():
    model, beam = pier(height=6), {"section": st.Rectangle(0.3, 0.5), "material": C30}
    model.edit_analogue("P", end=(1, 0, 2))
    model.add_members((9, 0, 3), (12, 0, 3), **beam)
    model.add_supports(model.find_nodes(z=3))
    assert_allclose(length_of(model, "P"), 6)
    model.add_members((2, 0, 4), (2, 3, 4), **beam)
    assert_allclose(length_of(model, "P"), 4)
    model.set_storeys({"Base": 0, "First": 3, "Roof": 6})
    assert_allclose(length_of(model, "P"), 3)


def bar(end=(6, 0, 0), section=None, **given):
    model = st.Model()
    nodes = model.add_nodes([(0, 0, 0), end])
    model.add_bars(nodes, section=section or st.Rectangle(0.3, 0.5), material=C30)
    model.add_supports(nodes, ["fixed", "x y" if end[2] else "y z"])
    model.add_load_case("G", "permanent").add_bar_loads(1, force=(0, 0, -4))
    model.add_combination("U", {"G": 1.35})
    model.set_reinforcement("R", st.Reinforcement(**given), elements=1)
    return model


def test_a_divided_column_keeps_its_length():
    (model := bar((0, 0, 6))).divide(1, 3)
    assert_allclose(length_of(model, 1), 6)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"top": 1.6e-4, "bottom": 1.6e-4}, "under the least area of bars"),
        ({"top": 80e-4, "bottom": 80e-4}, "over 4% of steel"),
        ({"links": 1e-4}, "under the least area of links"),
        ({"fck": 40e3}, "takes fck as 40 MPa, in members of C30/37"),
    ],
)
def test_what_passes_by_its_utilisation_alone_is_named(given, words):
    (warning,) = design(bar(**given)).warnings
    assert words in warning


def test_a_list_for_service_is_not_preferred_and_what_is_left_out_is_named():
    model = bar()
    model.add_envelope("SLS", ["G"])
    assert "leaves out greater loads, in 'U'" in design(model).warnings[0]
    model.add_envelope("ULS", ["U"])
    assert (design(model).over, design(model).warnings) == ("ULS", ())
    model.set_analysis("Quake", st.ResponseSpectrum(st.EN1998(), count=2))
    assert design(model).warnings == ("No combination of 'ULS' has 'Quake'.",)


def test_combinations_that_p_delta_leaves_out_are_named():
    model = bar()
    model.set_analysis("Sway", st.PDelta(["U"]))
    model.add_combination("Later", {"G": 1.5})
    assert "P-Delta leaves out 'Later'" in design(model).warnings[0]


def test_stages_follow_a_renamed_group():
    model = bar()
    model.set_group("Prop", nodes=2)
    model.set_analysis("S", st.Stages([st.Stage("a", {"G": 1}), st.Stage("b", remove="Prop")]))
    model.rename_group("Prop", "Shore")
    assert_allclose(st.solve(model)["G"].reactions(1)[0, 2], 24)
