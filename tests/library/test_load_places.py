"""Loads act where they are in dynamics and buckling: along bars, on offsets, and on flanges."""

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose

import stanchion as st

E, G, EI = 3e7, 9.80665, 3e7 * 0.4**4 / 12
LIGHT, STEEL = st.Material("Light", E, 0.2), st.Material("Steel", 2.1e8, 0.3)
BEAM = st.ISection(0.2, 0.4, 0.008, 0.013)


def column(height=6, section=None, **given):
    model = st.Model()
    nodes = model.add_nodes([(0, 0, 0), (0, 0, height)])
    section = section or st.Rectangle(0.4, 0.4)
    model.add_bars(nodes, section=section, material=LIGHT, shear_deformation=False, **given)
    model.add_supports(1)
    return model


def warnings_of(model, analysis):
    model.set_analysis("A", analysis)
    return " ".join(st.solve(model).warnings)


@pytest.mark.parametrize("at", [0.37, 1])
def test_a_point_load_is_a_mass_at_its_own_place(at):
    model = column()
    model.add_load_case("L").add_point_loads(1, at, force=(0, 0, -100 * G))
    model.set_mass_source(cases={"L": 1}, directions="x")
    period = 2 * np.pi * np.sqrt(100 * (6 * at) ** 3 / (3 * EI))
    assert_allclose(st.modes(model, count=1).periods, period, 1e-6)


def critical(length, arm):
    """Of a cantilever that is loaded at the top of a rigid arm."""
    root = scipy.optimize.brentq(lambda x: x * np.tan(x) - length / arm, 0.01, 1.57)
    return root**2 * EI / length**2


def test_a_load_within_a_rigid_zone_buckles_from_its_own_height():
    model = column(rigid_start=0.6, rigid_end=0.6)
    model.add_load_case("L").add_point_loads(1, 0.95, force=(0, 0, -1))
    assert_allclose(st.analyse(model, st.Buckling("L", 1)).factors, critical(4.8, 0.3), 1e-3)


def test_the_load_on_an_offset_bar_acts_at_its_axis():
    model, lifted = column(4), {"offset_start": (0, 0, 1), "offset_end": (0, 0, 1)}
    model.add_nodes([(0, -1, 4), (0, 1, 4)])
    cap = model.add_bars([(3, 2), (2, 4)], section=st.Rectangle(1, 1), material=LIGHT, **lifted)
    model.add_load_case("L").add_bar_loads(cap, force=(0, 0, -500))
    model.set_mass_source(cases={"L": 1}, directions="x")
    assert_allclose(st.analyse(model, st.Buckling("L", 1)).factors, critical(4, 1) / 1000, 1e-3)
    period = 2 * np.pi * np.sqrt(1000 / G * (5**3 - 1) / (3 * EI))
    assert_allclose(st.modes(model, count=1).periods, period, 0.04)  # an eighth is at the nodes


@pytest.mark.parametrize("height", [0.2, -0.2])
def test_shells_buckle_sideways_by_the_height_of_their_load(height):
    model = st.Model()
    bar = model.add_members((0, 0, 0), (6, 0, 0), section=BEAM, material=STEEL, warping=True)
    model.add_supports(model.nodes, ["x y z rx", "y z rx"])
    model.add_load_case("L").add_bar_loads(bar, force=(0, 0, -1), eccentricity=(0, height))
    model.model_as_shells(bar, size=0.15)
    own, lever = BEAM.constants, 0.454 * height  # C1 and C2 of the three-factor formula
    euler = np.pi**2 * 2.1e8 * own.Iz / 36
    root = np.sqrt(BEAM.sectorial.Cw / own.Iz + 2.1e8 / 2.6 * own.J / euler + lever**2)
    factors = st.analyse(model, st.Buckling("L", 1)).factors
    assert_allclose(4.5 * factors, 1.127 * euler * (root - lever), 0.02)


def test_a_truss_bar_near_its_own_euler_load_is_named():
    model = column(truss=True)
    model.add_supports(2, "x y")
    model.add_load_case("L").add_nodal_loads(2, force=(0, 0, -0.5 * np.pi**2 * EI / 36))
    assert "hinged bar 1 between the nodes, from a factor of 2." in warnings_of(
        model, st.Buckling("L")
    )
    assert "50% of the Euler load" in warnings_of(model, st.PDelta(["L"]))


def test_a_rule_beside_p_delta_is_said_to_be_of_first_order():
    model = column()
    model.add_load_case("G", "permanent").add_nodal_loads(2, force=(1, 0, -100))
    model.add_combination("U", {"G": 1.35})
    model.add_envelope("ULS", "EN 1990 ultimate")
    assert "'ULS' adds load cases up" in warnings_of(model, st.PDelta(["U"]))


def test_a_history_says_when_its_defaults_understate_the_peak():
    model = column(4, st.Rectangle(0.1, 2))
    model.add_masses(2, 10)
    model.set_record("Pulse", st.Record([0, 0.005, 0.01], [0, 1, 0]))
    said = warnings_of(model, st.TimeHistory(ground={"x": "Pulse"}))
    assert "give a duration" in said
    assert "give the periods" in said
    assert not warnings_of(model, st.TimeHistory(ground={"y": "Pulse"}, duration=1))


def channels(ends, **given):
    model, section = st.Model(), st.Channel(0.08, 0.2, 0.006, 0.01)
    model.add_nodes([(0, 0, 0), (0.2, 0, 0), (4, 0, 0)])
    bars = model.add_bars(ends, section=section, material=STEEL, warping=True, **given)
    model.add_supports([1, 2, 3])
    model.add_load_case("L").add_bar_loads(bars, force=(0, 0, -1))
    return " ".join(st.solve(model).warnings)


def test_doubtful_warping_is_named():
    assert "does not warp or twist" in channels([(1, 2), (2, 3)], truss=True)
    assert "the section changes or turns" in channels([(1, 2), (3, 2)])
    assert "wholly within its rigid zone" in channels([(1, 3)], member=True, rigid_start=0.3)
