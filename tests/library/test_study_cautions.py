"""What studies read by default, what they warn of, and how they follow the model's names."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import random_wall
import stanchion as st
from stanchion.verification.studies import two_spans
from studied import S355

STIFFNESS, MODULUS = S355.E * 0.1 * 0.2**3 / 12, 0.1 * 0.2**2 / 6


def beam():
    """One bar over 6 m, under 10 kN/m of permanent load and 4 of imposed."""
    model = st.Model()
    nodes = model.add_nodes([(0, 0, 0), (6, 0, 0)])
    section = st.Rectangle(0.1, 0.2, name="Beam")
    model.add_bars(nodes, section=section, material=S355, shear_deformation=False)
    model.add_supports(nodes, ["x y z rx", "y z"])
    model.add_load_case("G", "permanent").add_bar_loads(1, force=(0, 0, -10))
    model.add_load_case("Q", "imposed").add_bar_loads(1, force=(0, 0, -4))
    model.add_envelope("ULS", "EN 1990 ultimate")
    model.add_envelope("SLS", "EN 1990 characteristic")
    model.set_parameter("E", st.Parameter("modulus", S355.name, low=1e8, high=3e8))
    model.set_response("Sag", st.Response("displacement", limit=0.02))
    model.set_study("S", st.Sweep(steps=3))
    return model


def test_sag_is_read_between_nodes_for_service_and_forces_for_strength():
    model = beam()
    for of in ("bar", "stress"):
        model.set_response(of, st.Response(of))
    found, moment = st.run_study(model, "S"), (1.35 * 10 + 1.5 * 4) * 36 / 8
    sags = 5 * 14 * 6**4 / (384 * STIFFNESS) * S355.E / found.parameters["E"]
    assert_allclose(found.responses["Sag"], sags)
    assert_allclose(found.responses["bar"], moment)
    assert_allclose(found.responses["stress"], moment / MODULUS)
    assert not found.warnings


def without_envelopes(model):
    model.remove_case("ULS")
    model.remove_case("SLS")


def with_idle_load(model):
    model.add_combination("C", {"G": 1})
    model.set_parameter("q", st.Parameter("load", "Q", low=0, high=2))


def with_idle_section(model):
    model.add_section(st.Circle(0.1, name="Spare"))
    model.set_parameter("d", st.Parameter("section", "Spare", "diameter", low=0.1, high=0.2))


def with_other_material(model):
    ends = model.add_nodes([(6, 0, 0), (7, 0, 0)], merge=True)
    model.add_bars(ends, section="Beam", material=replace(S355, name="Other"))
    model.set_parameter("fy", st.Parameter("strength", S355.name))
    model.set_response("S", st.Response("stress", limit="fy"))


def with_unchecked_steel(model):
    model.vary_sections()
    model.set_study("S", st.LeastWeight())


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (without_envelopes, "each load case alone"),
        (with_idle_load, "No response depends on 'q'"),
        (with_idle_section, "No response depends on 'd'"),
        (with_other_material, "other materials never fail"),
        (with_unchecked_steel, "of steel are not checked"),
        (lambda model: model.set_response("U", st.Response("utilisation")), "Lateral-torsional"),
    ],
)
def test_what_the_numbers_would_hide_is_said(change, words):
    change(model := beam())
    (warning,) = st.run_study(model, "S").warnings
    assert words in warning


def test_a_prestress_names_what_it_leaves_out_and_what_it_adds_to():
    model = two_spans()
    model.set_response("S", st.Response("stress", limit=1e3))
    found = st.run_study(model, "Jack")
    assert "leaves out 'S'" in found.warnings[0]
    found.apply(model)
    assert "comes on top" in st.run_study(model, "Jack").warnings[-1]
    with pytest.raises(st.ModelError, match="has changed"):
        found.apply(model, "Again")


def test_groups_and_analogues_are_followed_when_renamed_and_kept_while_used():
    model = two_spans()
    group = model.studies["Jack"].jacks
    model.rename_group(group, "Pier")
    assert st.run_study(model, "Jack").feasible
    with pytest.raises(st.ModelError, match="'Pier' is used in study 'Jack'"):
        model.remove_group("Pier")
    wall = random_wall.build(size=1)
    wall.edit_analogue("Pier", name="Core")
    assert wall.responses["Cracking"].target == "Core"


def test_random_trials_outlast_a_renaming(tmp_path):
    model = random_wall.build(size=1, trials=4)
    first = st.run_study(model, "Risk", journal=tmp_path / "trials")
    model.rename_parameter("Tensile strength", "ft")
    model.rename_response("Cracking", "Tension")
    again = st.run_study(model, "Risk", journal=tmp_path / "trials")
    assert again.solved == 0
    assert_array_equal(again.ratios["Tension"], first.ratios["Cracking"])


def test_a_limit_that_is_only_just_met_at_a_bound_does_not_stall_the_search():
    model = beam()
    ends = model.add_nodes([(0, 1, 0), (6, 1, 0)])
    model.add_bars(ends, section=st.Circle(0.015, name="Rod"), material=S355, truss=True)
    model.add_supports(ends, "x y z")
    model.vary_sections()  # up to 60 mm, whose l / i is exactly 400
    model.set_response("U", st.Response("utilisation"))
    model.set_study("S", st.LeastWeight())
    found = st.run_study(model, "S")
    assert found.converged
    assert_allclose(found.optimum.values["Rod: diameter"], 0.06)


@pytest.mark.parametrize(("diameter", "listed"), [(0.2191, True), (0.2, False)])
def test_rounding_keeps_the_sizes_that_are_no_parameters(diameter, listed):
    model = beam()
    model.replace_section("Beam", st.Tube(diameter, 0.02, name="Beam"))
    model.set_parameter("t", st.Parameter("section", "Beam", "thickness", low=0.003, high=0.03))
    model.set_response("U", st.Response("utilisation"))
    model.set_study("S", st.LeastWeight(["t"], ["U"]))
    found = st.run_study(model, "S")
    if listed:
        assert np.isclose(st.catalogue.section(found.rounded.sections["Beam"]).diameter, diameter)
    else:
        assert found.rounded is None
        assert "fixed sizes of 'Beam'" in found.warnings[0]
