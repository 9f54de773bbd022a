"""Prestress and least weight, against closed forms and SLSQP."""

from itertools import chain

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose

import stanchion as st
from stanchion.verification.studies import ten_bar, two_spans
from studied import S355, truss


def test_a_jack_balances_the_support_against_the_spans():
    found = st.run_study(two_spans(), "Jack")
    peak = 10 * 36 * (3 - 2 * np.sqrt(2)) / 2
    assert_allclose([found.margin, found.unstressed_margin], (1 - peak / 50, 0.1), 2e-3)
    stiffness = 2e8 * 0.1 * 0.2**3 / 12
    assert_allclose(found.jacks[2], -(45 - peak) * 36 / (3 * stiffness), 0.01)


def test_no_feasible_prestress_is_said_and_not_applied():
    found = st.run_study(model := two_spans(25), "Jack")
    assert not found.feasible
    assert "No prestress is feasible" in found.warnings[0]
    with pytest.raises(st.ModelError, match="feasible"):
        found.apply(model)


def pair(criterion, **tie):
    """Two equal bars in line. A load between them gives 60 kN in the first and −60 in the other."""
    model = st.Model()
    nodes = model.add_nodes([(0, 0, 0), (2, 0, 0), (4, 0, 0)])
    model.add_bars([nodes[:2], nodes[1:]], section=st.Circle(0.05), material=S355, truss=True)
    model.assign(2, **tie or {"truss": True})
    model.add_supports(nodes, ["x y z", "y z", "x y z"])
    model.add_load_case("P").add_nodal_loads(2, force=(120, 0, 0))
    model.set_group("Tie", elements=2)
    model.set_response("N", st.Response("bar", "N", limit=200, least=-50))
    model.set_study("T", st.Prestress(ties="Tie", criterion=criterion))
    return model


def test_the_largest_least_margin_is_where_two_margins_meet():
    found = st.run_study(model := pair("largest"), "T")
    assert_allclose([found.ties[2] / 2, found.margin], (36, 0.52))  # (60 + n) / 200 = (60 − n) / 50
    model.add_combination("Both", {"P": 1, found.apply(model): 1})
    assert_allclose(st.solve(model)["Both"].bar_forces().N[:, 0], (96, -24))


def test_equalised_margins_have_the_greatest_product():
    def loss(n):
        return -np.log([140 - n, 50 + n, 200 - n, n - 10]).sum()

    best = scipy.optimize.minimize_scalar(loss, bounds=(11, 139), options={"xatol": 1e-8})
    assert_allclose(st.run_study(pair("equal"), "T").ties[2] / 2, best.x, 1e-5)


def test_equalised_margins_are_the_same_for_one_member_over_both_spans():
    def loss(moment):  # over the support, by the jack
        x = np.linspace(0, 6, 2001)
        loaded, jacked = 22.5 * x - 5 * x**2, moment * x / 6
        return -(50 - loaded.clip(0) - jacked).min() * (50 + loaded.clip(None, 0) + jacked).min()

    best = scipy.optimize.minimize_scalar(loss, bounds=(-4, 40)).x
    for member in (False, True):
        model, section = st.Model(), st.Rectangle(0.1, 0.2)
        nodes = model.add_nodes([(0, 0, 0), (6, 0, 0), (12, 0, 0)])
        ends = [(1, 3)] if member else [(1, 2), (2, 3)]
        bars = model.add_bars(ends, section=section, material=S355, member=member)
        model.add_supports(nodes, ["x y z rx", "y z", "y z"])
        model.add_load_case("q").add_bar_loads(bars, force=(0, 0, -10))
        model.set_group("Jack", nodes=2)
        model.set_response("M", st.Response("bar", limit=50))
        model.set_study("P", st.Prestress(jacks="Jack", criterion="equal"))
        jack = st.run_study(model, "P").jacks[2]
        assert_allclose(jack, -best * 36 / (3 * S355.E * section.constants.Iy), 0.05)


def test_a_tension_only_tie_is_kept_taut():
    assert_allclose(st.run_study(pair("largest", tension_only=True), "T").ties[2] / 2, 60)


def test_gradient_projection_agrees_with_slsqp():
    own, other = (st.run_study(ten_bar(method=m), "Least") for m in ("projection", "SLSQP"))
    assert own.converged
    assert own.optimum.feasible
    assert_allclose([own.optimum.weight, other.optimum.weight], 5076.7, 1e-3)


def test_two_bars_take_the_least_weight_at_forty_five_degrees():
    model = st.Model()
    nodes = model.add_nodes([(-2, 0, 0), (2, 0, 0), (0, 0, -1)])
    section = st.Section(1e-3, 1e-6, 1e-6, 1e-6, name="Rod")
    model.add_bars([(1, 3), (2, 3)], section=section, material=S355, truss=True)
    model.add_supports(nodes, ["x y z", "x y z", "y"])
    model.add_load_case("P").add_nodal_loads(3, force=(0, 0, -100))
    model.set_group("Apex", nodes=3)
    model.set_parameter("A", st.Parameter("section", "Rod", "A", low=1e-5, high=1e-2))
    model.set_parameter("z", st.Parameter("position", "Apex", "z", low=-3, high=0.5))
    model.set_response("S", st.Response("stress", limit=2e5))
    model.set_study("L", st.LeastWeight(price=1000))
    found = st.run_study(model, "L")
    assert_allclose(found.optimum.objective, 1000 * 7.85 * 4 * 100 / 2e5, 5e-4)
    found.apply(model)
    assert_allclose(model.coordinates(3)[0], (0, 0, -2), atol=0.03)


def sized(**settings):
    model = truss()
    model.vary_sections()
    model.set_response("Steel", st.Response("utilisation"))
    model.set_group("Chords", elements=1)
    model.set_study("L", st.LeastWeight(**settings))
    return model


def test_tubes_are_fully_used_rounded_and_verified():
    found = st.run_study(model := sized(), "L")
    own = found.optimum.values
    area = np.pi * (own["Tie: diameter"] - own["Tie: thickness"]) * own["Tie: thickness"]
    assert_allclose(area, 200 / 355e3, 1e-3)
    assert_allclose(
        found.optimum.weight, st.run_study(sized(method="SLSQP"), "L").optimum.weight, 1e-3
    )
    found.apply(model)
    assert (
        model.sections["Strut"].diameter
        == st.catalogue.section(found.rounded.sections["Strut"]).diameter
    )
    assert 0.7 < st.check_steel(st.solve(model)).utilisation.max() <= 1
    assert found.optimum.weight < found.rounded.weight < found.start.weight


@pytest.mark.parametrize(
    ("wanted", "families"), [("own", "HEB"), ("European", "IPE HEA HEB"), ("American", "W")]
)
def test_a_beam_is_rounded_to_the_lightest_listed_size_that_is_stiff_enough(wanted, families):
    model, first, load = st.Model(), st.catalogue.section("HEB 300"), 15
    nodes = model.add_nodes([(0, 0, 0), (4, 0, 0), (8, 0, 0)])
    bars = model.add_bars([(1, 2), (2, 3)], section=first, material=S355, shear_deformation=False)
    model.add_supports(nodes, ["x y z rx", "y", "y z"])
    model.add_load_case("q").add_bar_loads(bars, force=(0, 0, -load))
    model.vary_sections()
    model.set_response("Sag", st.Response("displacement", "uz", limit=0.02))
    model.set_study("L", st.LeastWeight(families=wanted))
    needed = 5 * load * 8**4 / (384 * S355.E * 0.02)
    listed = map(
        st.catalogue.section, chain(*map(st.catalogue.section_names().get, families.split()))
    )
    areas = [
        each.constants.A
        for each in listed
        if each.constants.Iy >= needed
        and all(p.low <= getattr(each, p.dimension) <= p.high for p in model.parameters.values())
    ]
    (size,) = st.run_study(model, "L").rounded.sections.values()
    assert_allclose(st.catalogue.section(size).constants.A, min(areas))


def test_slenderness_walls_and_joints_bind():
    found = st.run_study(model := sized(pushed=50, wall=0.005, chords="Chords"), "L")
    found.apply(model, rounded=False)
    strut, tie = model.sections["Strut"], model.sections["Tie"]
    assert_allclose(st.check_steel(st.solve(model)).slenderness[0], 50, 1e-3)
    assert_allclose([tie.thickness, tie.diameter / strut.diameter], (0.005, 0.3), 1e-3)


def test_limits_that_no_design_meets_are_said():
    model = sized()
    model.set_response("u", st.Response("displacement", limit=1e-6))
    found = st.run_study(model, "L")
    assert "No design was found" in found.warnings[0]
    with pytest.raises(st.ModelError, match="does not meet"):
        found.apply(model)
