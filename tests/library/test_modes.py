"""Natural modes and response spectra."""

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose

import stanchion as st
from builders import BEAM, CONCRETE, DENSITY, GRAVITY, IY, IZ, E, beam, mixed, random_rotation, wall
from stanchion.verification.case import Patch
from stanchion.verification.dynamics import UNIT, membrane, oscillator, square_plate

FLAT = st.Tabulated((0, 10), (0.3, 0.3))


def shear_frame(masses, stiffnesses):
    """Masses in a row along X, with their own matrices."""
    model = st.Model()
    nodes = model.add_nodes([(x, 0, 0) for x in range(len(masses) + 1)])
    for index, stiffness in enumerate(stiffnesses):
        section = st.Section(A=stiffness, Iy=1, Iz=1, J=1, name=f"Spring {index}")
        model.add_bars(nodes[index : index + 2], section=section, material=UNIT, truss=True)
    model.add_supports(nodes, ["fixed"] + ["y z"] * len(masses))
    model.add_masses(nodes[1:], masses)
    stretch = np.eye(len(masses)) - np.eye(len(masses), k=-1)
    return model, nodes, np.diag(masses), stretch.T @ np.diag(stiffnesses) @ stretch


def test_a_beam_drawn_as_one_bar_has_the_frequencies_of_beam_theory():
    model, nodes, _ = beam([(0, 0, 0), (8, 0, 0)])
    model.add_supports(nodes, ["x y z rx", "y z"])
    rates = [
        n**2 * (np.pi / 8) ** 2 * np.sqrt(E * i / (DENSITY * 0.15))
        for n in (1, 2)
        for i in (IZ, IY)
    ]
    assert_allclose(2 * np.pi * st.modes(model, 4).frequencies, sorted(rates), 5e-4)


def test_freedoms_without_mass_give_no_modes(each_solver):
    model, nodes, _ = beam([(0, 0, 0), (0, 0, 4)], material=st.Material("Light", E, 0.2))
    model.add_supports(nodes[0])
    model.add_masses(nodes[1], 5)
    modes = st.modes(model, 20)
    stiffnesses = np.array([3 * E * IZ / 64, 3 * E * IY / 64, E * 0.15 / 4])
    assert_allclose(modes.periods, 2 * np.pi * np.sqrt(5 / stiffnesses), 1e-8)
    assert_allclose(modes.mass_ratios, np.eye(3)[[1, 0, 2]], atol=1e-9)
    assert modes.warnings == ["The model has only 3 modes."]


def test_every_one_of_many_equal_modes_is_found(each_solver):
    model = st.Model()
    for x in range(10):
        nodes = model.add_nodes([(x, 0, z) for z in np.linspace(0, 6, 25)])
        model.add_bars(
            np.c_[nodes[:-1], nodes[1:]], section=st.Rectangle(0.4, 0.4), material=CONCRETE
        )
        model.add_supports(nodes[0])
    modes = st.modes(model, 24)
    rates = np.repeat([1.875104, 4.694091], [20, 4]) ** 2 / 36 * np.sqrt(E * 0.4**2 / 12 / DENSITY)
    assert_allclose(2 * np.pi * modes.frequencies, rates, 2e-3)
    assert_allclose(modes.mass_ratios[:2, :2], 0.6131 * np.eye(2), atol=0.015)


@pytest.mark.parametrize("nodes", [3, 4, 6, 8])
def test_each_shell_has_the_published_frequencies(nodes):
    assert_allclose(
        st.modes(membrane(nodes, (24, 12)), 3).frequencies, (44.623, 130.03, 162.70), 0.015
    )
    assert_allclose(
        st.modes(square_plate(nodes), 4).frequencies, (2.377, 5.942, 5.942, 9.507), 0.025
    )


@pytest.mark.parametrize("nodes", [4, 6, 8, 10, 15, 20])
def test_each_solid_has_the_frequency_of_a_rod(nodes):
    model, material = st.Model(), st.Material("Rod", E, 0, DENSITY)
    mesh = Patch(model, lambda u, v, w: (10 * u, v, w), (16, 1, 1), nodes, material=material)
    model.add_supports(model.nodes, "y z")
    model.add_supports(mesh.at(u=0))
    assert_allclose(st.modes(model, 1).frequencies, np.sqrt(E / DENSITY) / 40, 2e-3)


def test_mass_comes_from_self_weight_load_cases_and_points():
    model, nodes, bars = beam([(0, 0, 0), (4, 0, 0)])
    model.add_supports(nodes, "rx", springs={"x": 1e3, "y": 1e3, "z": 1e3})
    dead, live = model.add_load_case("dead"), model.add_load_case("live")
    dead.add_self_weight()
    dead.add_bar_loads(bars, force=(0, 0, -5))
    live.add_nodal_loads(nodes[1], force=(7, 0, -20))
    model.add_masses(nodes[0], 1.25)
    model.set_mass_source(cases={"dead": 1, "live": 0.3})
    modes = st.modes(model, 100)
    total = DENSITY * 0.15 * 4 + (20 + 6) / GRAVITY + 1.25
    assert_allclose(modes.total_mass, total)
    assert_allclose(modes.effective_masses.sum(axis=0), total)
    model.set_mass_source(self_weight=0, directions="x")
    assert_allclose(st.modes(model, 1).total_mass, (total - 1.5, 0, 0))


def test_a_diaphragm_turns_with_the_inertia_of_its_masses():
    model, light = st.Model(), st.Material("Light", E, 0.2)
    corners = [(x, y) for x in (-3, 3) for y in (-2, 2)]
    ends = model.add_nodes([(x, y, z) for x, y in corners for z in (0, 3)]).reshape(4, 2)
    model.add_bars(ends, section=st.Section(A=1, Iy=1e-3, Iz=1e-3, J=1e-12), material=light)
    model.add_supports(ends[:, 0])
    model.add_diaphragm(ends[:, 1], "Roof")
    model.add_masses(ends[:, 1], 10)
    assert_allclose(st.modes(model, 3).periods, 2 * np.pi * np.sqrt(10 * 27 / (3 * E * 1e-3)), 1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_periods_depend_on_neither_direction_nor_numbering(seed):
    plain = st.modes(mixed(seed)[0], 6)
    turned = st.modes(mixed(seed, random_rotation(seed), shuffle=True)[0], 6)
    assert_allclose(turned.periods, plain.periods, 1e-7)
    assert_allclose(turned.effective_masses.sum(axis=1), plain.effective_masses.sum(axis=1), 1e-5)


def test_an_analogue_carries_the_inertia_of_a_mode():
    model, _, shells = wall(height=12, up=24)
    model.add_analogue("Wall", elements=shells, start=(1, 0, 0), end=(1, 0, 12))
    modes = st.modes(model, 6)
    for index, period in enumerate(modes.periods):
        forces = modes[index].analogue_forces("Wall")
        inertia = (2 * np.pi / period) ** 2 * modes.participation[index]
        base = np.abs([forces.Vz[0], forces.Vy[0], forces.N[0]])
        assert_allclose(base, np.abs(inertia), atol=1e-6 * (2 * np.pi / period) ** 2)
        assert_allclose(forces.Vz[-1], 0, atol=1e-6 * (2 * np.pi / period) ** 2)


def test_a_model_without_mass_is_refused():
    model, node = oscillator(1)
    model.remove_masses(node)
    with pytest.raises(st.ModelError, match="no mass"):
        st.modes(model)


def test_spectra_have_the_ordinates_of_their_codes():
    periods = np.array([0, 0.1, 0.3, 1.2, 3])
    elastic = st.EN1998(0.25, "C", 1, None).at(periods) / (0.25 * GRAVITY * 1.15)
    assert_allclose(elastic, (1, 1.75, 2.5, 1.25, 2.5 * 0.6 * 2 / 9))
    design = st.EN1998(0.25, "A", 1, 4).at(periods) / (0.25 * GRAVITY)
    assert_allclose(design, (2 / 3, 2 / 3 + 2 / 3 * (0.625 - 2 / 3), 0.625, 0.625 / 3, 0.2))
    assert_allclose(
        st.EN1998(1, "A", 2, None).at(periods[1:2], 0.1, True) / GRAVITY, 1.35 * (2 / 3) ** 0.5
    )
    american = st.ASCE7(1.2, 0.6, 2, R=6, Ie=1.5).at(np.r_[0.05, periods]) / GRAVITY * 4
    assert_allclose(american, (0.84, 0.48, 1.2, 1.2, 0.5, 1.2 / 9))


@pytest.mark.parametrize("rule", ["CQC", "SRSS"])
def test_modal_peaks_combine_as_by_hand(rule):
    model, nodes, mass, stiffness = shear_frame([100.0, 1.0], [4000.0, 40.0])
    model.set_analysis("E", st.ResponseSpectrum(FLAT, {"x": 1}, 2, modal=rule))
    results = st.solve(model)
    squares, shapes = scipy.linalg.eigh(stiffness, mass)
    peaks = shapes * (shapes.T @ mass.sum(axis=1)) * 0.3 * GRAVITY / squares
    r = np.sqrt(squares[0] / squares[1])
    rho = 0.02 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 0.01 * r * (1 + r) ** 2) * (rule == "CQC")

    def combined(a, b):
        return np.sqrt(a**2 + 2 * rho * a * b + b**2)

    assert_allclose(results["E"].displacements(nodes[1:])[:, 0], combined(*peaks.T))
    forces = combined(*(np.diff(peaks, axis=0, prepend=0) * [[4000], [40]]).T)
    assert_allclose(results["E"].bar_forces().N[:, 0], forces)
    assert_allclose(results.analysis("E").base_shears[0], forces[0])
    assert any("SRSS is not safe" in each for each in results.warnings) == (rule == "SRSS")


@pytest.mark.parametrize(("rule", "factor"), [("SRSS", 1), ("100/30", 0.8 + 0.3 * 0.6)])
def test_directions_combine(rule, factor):
    model, nodes, bar = beam(
        [(0, 0, 0), (0, 0, 4)], material=st.Material("Light", E, 0.2), rotation=np.arctan2(3, 4)
    )
    model.add_supports(nodes[0])
    model.add_masses(nodes[1], 5)
    found = st.analyse(model, st.ResponseSpectrum(FLAT, directional=rule))
    forces = found.results[found.name].bar_forces(bar, at=0)
    assert_allclose([forces.My[0, 0], forces.Mz[0, 0]], factor * 5 * 0.3 * GRAVITY * 4)


def shaken_wall():
    model, grid, shells = wall(height=12, up=24)
    model.add_analogue("Wall", elements=shells, start=(1, 0, 0), end=(1, 0, 12))
    model.add_load_case("G", "permanent").add_self_weight()
    model.set_analysis("E", st.ResponseSpectrum(st.EN1998(), {"x": 1}, 30))
    model.add_combination("G-E", {"G": 1, "E": -1})
    return model, grid


def test_analogues_are_combined_after_each_mode_is_summed():
    model, grid = shaken_wall()
    results = st.solve(model)
    modes, peaks = results.analysis("E"), results["E"].analogue_forces("Wall")
    assert_allclose(peaks.Vz[0], modes.base_shears[0], 1e-7)
    # The reactions' peaks along the base would add up to an axial force that no mode has.
    assert peaks.N[0] < 1e-6 * results["E"].reactions(grid[0])[:, 2].sum()
    own = results["G-E"].analogue_forces("Wall")
    assert_allclose([own.N[0], own.My[0]], (-4.8 * DENSITY * GRAVITY, -peaks.My[0]), 1e-6)


def test_a_spectrum_enters_the_combinations_of_a_code_with_both_signs():
    model, _ = shaken_wall()
    model.add_envelope("Seismic", "EN 1990 ultimate")
    results = st.solve(model)
    peak, bounds = (
        results["E"].analogue_forces("Wall").My,
        results.envelope("Seismic").analogue_forces("Wall"),
    )
    assert_allclose([bounds.least[:, 4], bounds.most[:, 4]], [-peak, peak], atol=1e-6)


def test_too_few_modes_for_the_mass_are_said():
    model, _ = shaken_wall()
    found = st.analyse(model, st.ResponseSpectrum(directions={"x": 1}, count=2))
    assert "of the mass along X" in found.warnings[0]


def test_a_spectrum_has_no_principal_stresses_of_its_own_peaks():
    model, _ = shaken_wall()
    forces = st.solve(model)["E"].shell_forces()
    assert forces.Ny.min() >= 0
    with pytest.raises(st.ModelError, match="do not act together"):
        _ = forces.N1


def test_dividing_bars_changes_no_static_result_and_gives_no_warning():
    model, nodes = mixed()
    ends = model.add_nodes([(1, 2, 0), (0, 0, 3), (0, 0, 0), (1, 2, 3)], merge=True)
    model.add_bars(ends.reshape(2, 2), section=BEAM, material=CONCRETE, release_start="rx ry rz")
    plain = st.solve(model)
    model.set_analysis("Modes", st.Modal(1))
    divided = st.solve(model)
    assert divided.warnings == plain.warnings
    for read in (lambda case: case.displacements(nodes), lambda case: case.bar_forces().values):
        assert_allclose(read(divided["mixed"]), read(plain["mixed"]), 1e-6, 1e-9)


def test_a_spectrum_does_not_take_over_a_load_case_that_has_loads():
    model, _ = shaken_wall()
    with pytest.raises(st.ModelError, match="has loads"):
        model.set_analysis("G", st.ResponseSpectrum())
