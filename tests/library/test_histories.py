"""Time histories, and soil that lets waves out."""

import tracemalloc

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose

import stanchion as st
import subway
from builders import beam, mixed, wall
from stanchion.analysis.history import running
from stanchion.verification.case import Patch
from stanchion.verification.dynamics import oscillator

SOIL = st.Material("Soil", E=1e5, nu=0.3, density=1.8)
SHAKING = st.Record.from_spectrum([2, 5, 9], [1, 1, 1], 0.5)


def pulse(length):
    times = np.linspace(0, length, 41)
    return st.Record(times, np.sin(np.pi * times / length) ** 2)


@pytest.mark.parametrize("scheme", ["newmark", "central"])
def test_a_damped_oscillator_follows_its_equation(scheme):
    model, node = oscillator(0.4)
    model.set_record("Ground", SHAKING)
    given = st.TimeHistory(ground={"x": "Ground"}, duration=1.5, step=5e-4, scheme=scheme)
    history, rate = st.analyse(model, given), 2 * np.pi / 0.4
    system = scipy.signal.lti([-1], [1, 0.1 * rate, rate**2])
    exact = scipy.signal.lsim(system, SHAKING.at(history.times), history.times)[1]
    motion, size = history.node(node), np.abs(exact).max()
    assert_allclose(motion.displacements[:, 0], exact, atol=2e-3 * size)
    restoring = rate**2 * exact + 0.1 * rate * np.gradient(exact, history.times)
    assert_allclose(motion.accelerations[:, 0], -restoring, atol=3e-3 * size * rate**2)
    assert_allclose(
        history.peak_velocity()[0], np.abs(np.gradient(exact, history.times)).max(), 3e-3
    )


def test_each_material_has_its_own_damping():
    model, first = oscillator(0.5)
    ends = model.add_nodes([(0, 1, 0), (1, 1, 0)])
    material = st.Material("Damped", E=16 * np.pi**2, nu=0, density=2)
    model.add_bars(
        ends, section=st.Section(A=1, Iy=1, Iz=1, J=1, name="Rod"), material=material, truss=True
    )
    model.add_supports(ends, ["fixed", "y z"])
    model.add_load_case("F").add_nodal_loads([first, ends[1]], force=(16 * np.pi**2, 0, 0))
    model.set_record("Step", st.Record([0, 0.6], [1, 1]))
    given = st.TimeHistory(
        {"F": "Step"}, step=1e-3, damping=0.02, materials={"Damped": 0.2}, periods=(2, 0.5)
    )
    ratios = np.array([0.02, 0.2])
    peaks = st.analyse(model, given).greatest.displacements([first, ends[1]])[:, 0]
    assert_allclose(peaks, 1 + np.exp(-np.pi * ratios / np.sqrt(1 - ratios**2)), 2e-4)


@pytest.mark.parametrize("scheme", ["newmark", "central"])
def test_an_analogue_balances_the_reactions_at_every_step_and_is_free_at_the_top(scheme):
    model, _ = mixed()
    model.set_record("Ground", SHAKING)
    model.set_record("Pulse", pulse(0.05))
    given = st.TimeHistory(
        {"mixed": "Pulse"}, {"x": "Ground", "z": "Ground"}, 0.1, 1e-3, scheme, damping=0.1
    )
    history = st.analyse(model, given)
    base, reactions = history.analogue("All"), history.base_reactions
    assert_allclose(
        np.abs(base[:, [2, 1, 0]]), np.abs(reactions), atol=1e-7 * np.abs(reactions).max()
    )
    middle, bar = history.analogue("All", 1.3), model.elements("bar")[0]
    for frame in (7, 60):
        state = history[frame]
        forces, own = state.analogue_forces("All", stations=[1.3]), state.bar_forces(bar, at=0.25)
        assert_allclose(middle[frame, [0, 2, 4]], np.r_[forces.N, forces.Vz, forces.My], 1e-5)
        assert_allclose(
            history.bar(bar, 0.25)[frame, [0, 2, 4]], np.r_[own.N, own.Vz, own.My][:, 0], 1e-5
        )
        assert_allclose(state.reactions()[:, :3].sum(axis=0), reactions[frame], 1e-6)
    assert_allclose(history.greatest.analogue_forces("All").My[0], base[:, 4].max())
    assert_allclose(history.least.bar_forces(bar, at=0).My[0, 0], history.bar(bar)[:, 4].min())


def test_a_slow_force_gives_the_static_forces_on_top_of_the_initial_case():
    model, nodes, bar = beam([(0, 0, 0), (6, 0, 0)])
    model.add_supports(nodes, ["x y z rx", "y z"])
    model.add_load_case("G").add_bar_loads(bar, force=(0, 0, -4))
    model.add_load_case("Q").add_bar_loads(bar, force=(0, 0, -10))
    model.set_record("Slow", pulse(40))
    history = st.analyse(model, st.TimeHistory({"Q": "Slow"}, step=0.2, initial="G"))
    assert_allclose(history.bar(bar, 0.5)[[0, 100], 4], (18, 63), 1e-3)


def shaken_wall(duration):
    model, _, shells = wall(height=12, across=6, up=30)
    model.add_analogue("Wall", elements=shells, start=(1, 0, 0), end=(1, 0, 12), stations=[0])
    model.set_record("Ground", SHAKING)
    return st.analyse(model, st.TimeHistory(ground={"x": "Ground"}, duration=duration, step=0.005))


def test_memory_does_not_grow_with_steps_times_unknowns(monkeypatch):
    whole = shaken_wall(1).analogue("Wall", 3)
    monkeypatch.setattr(running, "BUDGET", 1e6)
    kept = []
    for duration in (1, 6):
        tracemalloc.start()
        history = shaken_wall(duration)
        kept.append(tracemalloc.get_traced_memory()[0])
        tracemalloc.stop()
    assert kept[1] - kept[0] < 0.05 * 1000 * 217 * 6 * 8
    assert_allclose(history.analogue("Wall", 3)[:201], whole, atol=1e-9)


def test_a_step_too_coarse_for_the_record_is_said():
    model, _ = oscillator(5)
    model.set_record("Ground", SHAKING)
    analysis = st.TimeHistory(ground={"x": "Ground"}, step=0.1, duration=5)
    (warning,) = st.analyse(model, analysis).warnings
    assert "too coarse for the record 'Ground'" in warning


def test_a_force_above_the_critical_load_keeps_the_steps_before():
    model, nodes, _ = beam([(0, 0, 0), (0, 0, 8)])
    model.add_supports(nodes, ["x y z rz", "x y"])
    model.add_load_case("P").add_nodal_loads(nodes[1], force=(0, 0, -20_000))
    model.set_record("Rise", st.Record([0, 1, 5], [0, 1, 1]))
    history = st.analyse(model, st.TimeHistory({"P": "Rise"}, second_order=True, imperfection=0.01))
    assert "above the critical one" in history.warnings[0]
    assert float(history.warnings[0].split()[1]) == pytest.approx(0.26, abs=0.005)
    assert 0.26 < history.times[-1] < 1
    assert np.isfinite(history[-1].displacements()).all()


def test_a_history_reports_progress_and_can_be_cancelled():
    model, _ = oscillator(1)
    model.set_record("Ground", SHAKING)
    model.set_analysis("Quake", st.TimeHistory(ground={"x": "Ground"}))
    steps = []
    with pytest.raises(st.Cancelled):
        st.solve(
            model,
            progress=lambda *a: steps.append(a),
            cancelled=lambda: bool(steps) and steps[-1][0] > 0.8,
        )
    assert steps[-1][1] == "Quake: Stepping through time"


def ground(half, depth, boundary, nodes=4, size=1.0, **options):
    """A pulse on the surface of plane soil: the motion 4 m away."""
    model, given = st.Model(), {"thickness": 1, "material": SOIL, "formulation": "plane strain"}
    divisions = round(2 * half / size), round(depth / size)
    mesh = Patch(
        model, lambda u, v: (half * (2 * u - 1), 0, depth * (v - 1)), divisions, nodes, **given
    )
    model.add_supports(np.r_[mesh.at(u=0), mesh.at(u=1), mesh.at(v=0)])
    model.add_load_case("F").add_nodal_loads(model.find_nodes(x=0, z=0), force=(30, 0, -100))
    model.set_record("Pulse", pulse(0.1))
    options = {"duration": 0.4, "step": 0.002, "damping": 0, **options}
    history = st.analyse(model, st.TimeHistory({"F": "Pulse"}, boundary=boundary, **options))
    return history.node(model.find_nodes(x=4, z=0)[0]).displacements[:, [0, 2]]


def miss(found, far):
    return (np.abs(found - far).max(axis=0) / np.abs(far).max(axis=0)).max()


def test_absorbing_boundaries_stand_for_a_much_larger_mesh():
    far = ground(56, 52, "fixed")  # no wave comes back from there in time
    assert miss(ground(10, 10, "unbounded"), far) < 0.05
    assert miss(ground(10, 10, "unbounded", scheme="central"), far) < 0.05
    # Dashpots hold no lasting force, so what they get right is the velocity.
    viscous, fixed = (np.diff(ground(10, 10, each), axis=0) for each in ("viscous", "fixed"))
    assert miss(viscous, np.diff(far, axis=0)) < 0.2 * miss(fixed, np.diff(far, axis=0))


def test_unbounded_soil_takes_quadratic_elements():
    assert miss(ground(6, 4, "unbounded", 8), ground(8, 8, "unbounded", 8)) < 0.05


def test_unbounded_soil_comes_to_rest():
    motion = np.abs(ground(6, 6, "unbounded", duration=8, step=0.004))
    assert motion[-200:].max() < 0.01 * motion.max()


def test_a_wave_leaves_a_column_of_solids_through_its_viscous_foot():
    model = st.Model()
    mesh = Patch(model, lambda u, v, w: (u, v, 20 * w), (1, 1, 80), 8, material=SOIL)
    model.add_supports(model.nodes, "x y")
    model.add_supports(mesh.at(w=0))
    model.add_load_case("F").add_face_loads(mesh.at(w=1), force=(0, 0, 50))
    model.set_record("Pulse", pulse(0.1))
    given = st.TimeHistory({"F": "Pulse"}, duration=0.5, step=5e-4, damping=0, boundary="viscous")
    history = st.analyse(model, given)
    impedance = np.sqrt(1.8 * 1e5 * 0.7 / (1.3 * 0.4))
    exact = 50 * pulse(0.1).at(history.times) / impedance
    assert_allclose(
        history.node(mesh.at(0, 0, 1)[0]).velocities[:, 2], exact, atol=0.01 * exact.max()
    )
    assert not history.within_limit()


def test_a_record_from_a_spectrum_has_its_amplitudes():
    record = st.Record.from_spectrum([10, 25], [2e-3, 1e-3], 5, velocities=True, seed=3)
    times = np.arange(1, 4, 1e-3)
    sizes = np.abs(np.fft.rfft(record.at(times)))[[30, 75]] / 1500
    assert_allclose(sizes, 2 * np.pi * np.array([10 * 2e-3, 25 * 1e-3]), 0.01)


def test_fixed_boundaries_overstate_the_vibration_beside_a_tunnel():
    results = st.solve(subway.build())
    unbounded, viscous, fixed = (results.analysis(n).peak_velocity()[0] for n in subway.BOUNDARIES)
    assert_allclose(viscous, unbounded, 0.25)
    assert fixed > 2 * unbounded
    (warning,) = results.warnings
    assert "viscous" in warning.lower()


@pytest.mark.parametrize("truss", [False, True])
def test_series_and_envelopes_are_exact_between_the_nodes(truss):
    model, nodes, bar = beam([(0, 0, 0), (8, 0, 0)], truss=truss)
    model.add_supports(nodes, ["x y z rx", "y z"])
    case = model.add_load_case("Q")
    if truss:
        case.add_bar_loads(bar, force=(0, 0, -10))
    else:
        case.add_point_loads(bar, 0.3, (0, 0, -10))
    model.set_record("Slow", st.Record([0, 40, 50], [0, 1, 1]))
    history = st.analyse(model, st.TimeHistory({"Q": "Slow"}, step=0.2))
    assert_allclose(history.bar(bar, 0.29)[-1, 4], 65.888 if truss else 16.24, 2e-3)
    assert_allclose(history.greatest.bar_diagrams(bar).My.max(), 80 if truss else 16.8, 2e-3)


def test_a_foundation_is_among_the_base_reactions():
    model, nodes, _ = beam([(0, 0, 0), (4, 0, 0)], foundation=(1000, 100))
    model.add_supports(nodes[0], "x rx")
    model.set_record("Ground", SHAKING)
    history = st.analyse(model, st.TimeHistory(ground={"z": "Ground"}, damping=0))
    sinking = history.node(nodes[0]).displacements[:, 2]
    assert_allclose(
        history.base_reactions[:, 2], -400 * sinking, atol=2e-3 * np.abs(400 * sinking).max()
    )


def test_a_point_mass_is_damped_as_the_material_that_bears_it():
    model, node = oscillator(1)
    model.add_load_case("F").add_nodal_loads(node, force=(4 * np.pi**2, 0, 0))
    model.set_record("Step", st.Record([0, 1], [1, 1]))
    history = st.analyse(model, st.TimeHistory({"F": "Step"}, step=2e-3, materials={"Unit": 0.01}))
    assert_allclose(history.greatest.displacements(node)[0, 0], 1 + np.exp(-0.01 * np.pi), 2e-4)
