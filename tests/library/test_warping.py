"""Vlasov's torsion in bars, against closed forms, sectionproperties and steel tables."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import random_rotation
from stanchion.model.axes import roll
from stanchion.verification.thinwall import STEEL, WALLS, twisted_cantilever

E, G = 2.1e8, 2.1e8 / 2.6
J, CW = (2 * 0.2 * 0.01**3 + 0.4 * 0.008**3) / 3, 0.01 * 0.2**3 * 0.4**2 / 24
K = np.sqrt(G * J / (E * CW))
CHANNEL = st.ThinWalled(
    [(0.1, 0.1, 0, 0.1, 0.005), (0, 0.1, 0, -0.1, 0.005), (0, -0.1, 0.1, -0.1, 0.005)]
)
ZED = st.ThinWalled(
    [(0.1, 0.1, 0, 0.1, 0.005), (0, 0.1, 0, -0.1, 0.005), (0, -0.1, -0.1, -0.1, 0.005)]
)


def line(length=3.0, pieces=1, section=WALLS, **given):
    model = st.Model()
    nodes = model.add_nodes(np.outer(np.linspace(0, length, pieces + 1), (1, 0, 0)))
    ends = np.c_[nodes[:-1], nodes[1:]]
    bars = model.add_bars(ends, section=section, material=STEEL, warping=True, **given)
    return model, nodes, bars, model.add_load_case("L")


def held(*arguments, **given):
    model, nodes, bars, case = line(*arguments, **given)
    model.add_supports(nodes[0])
    model.set_warping(nodes[0], "held")
    return model, nodes, bars, case


def test_the_constants_of_a_channel_and_a_zed_are_those_of_the_textbooks():
    b, h, t = 0.1, 0.2, 0.005
    channel, zed = CHANNEL.sectorial, ZED.sectorial
    assert_allclose(channel.shear_centre, (-(3 * b * b / (6 * b + h) + b * b / (2 * b + h)), 0))
    assert_allclose(channel.Cw, t * b**3 * h**2 / 12 * (3 * b + 2 * h) / (6 * b + h))
    assert_allclose(zed.Cw, t * b**3 * h**2 / 12 * (b + 2 * h) / (2 * b + h))
    assert_allclose([*zed.shear_centre, zed.J], (0, 0, (2 * b + h) * t**3 / 3))
    assert_allclose(WALLS.sectorial.at(np.array([(0.1, 0.2), (0.1, -0.2)])), (-0.02, 0.02))
    assert_allclose(WALLS.constants.Ay, 5 / 6 * 2 * 0.2 * 0.01, 0.01)


@pytest.mark.parametrize(
    "section",
    [CHANNEL, ZED, st.ISection(0.2, 0.4, 0.005, 0.008), st.Channel(0.08, 0.2, 0.003, 0.004)],
)
def test_middle_lines_agree_with_the_finite_element_analysis_of_the_outline(section):
    thin, whole = section.sectorial, st.Outline(section.rings()[0]).sectorial
    assert_allclose(thin.shear_centre, whole.shear_centre, atol=2e-4)
    assert_allclose([thin.Cw, thin.J], [whole.Cw, whole.J], 0.025)
    points = thin.lines.reshape(-1, 2)
    assert_allclose(thin.at(points), whole.at(points), atol=0.04 * np.abs(thin.omegas).max())


@pytest.mark.parametrize(
    ("name", "table", "slack"),
    [("IPE 300", 125.9e-9, 0.005), ("HEB 200", 171.1e-9, 0.005), ("UPN 200", 9.07e-9, 0.03)],
)
def test_warping_constants_are_those_of_the_steel_tables(name, table, slack):
    assert_allclose(st.catalogue.section(name).sectorial.Cw, table, slack)


@pytest.mark.parametrize(("length", "pieces"), [(3, 1), (3, 7), (0.02, 2), (600, 1)])
def test_a_cantilever_is_exact_however_it_is_divided(length, pieces):
    model, nodes, _, case = held(length, pieces)
    case.add_nodal_loads(nodes[-1], moment=(1, 0, 0))
    found = st.solve(model)["L"].bar_torsion(at=(0, 0.3, 1))
    x = found.stations + length / pieces * np.arange(pieces)[:, None]
    sinh, cosh = (f(K * (length - x)) / np.cosh(K * length) for f in (np.sinh, np.cosh))
    assert_allclose(found.B, -sinh / K, atol=1e-8 * length)
    assert_allclose([found.Tw, found.Ts], [cosh, 1 - cosh], atol=1e-8)
    twist = (x - (np.tanh(K * length) - sinh) / K) / (G * J)
    assert_allclose(found.twist, twist, atol=1e-7 * twist.max())


@pytest.mark.parametrize("ends", ["free", "held"])
def test_a_distributed_torque(ends):
    model, nodes, bars, case = line(6)
    model.add_supports(nodes, "x y z rx")
    model.set_warping(nodes, ends)
    case.add_bar_loads(bars, moment=(2, 0, 0))
    found = st.solve(model)["L"].bar_torsion()
    shape = np.cosh(K * (found.stations - 3))
    part = shape / np.cosh(3 * K) if ends == "free" else 3 * K * shape / np.sinh(3 * K)
    assert_allclose(found.B, 2 / K**2 * (1 - part), atol=1e-9)


def test_a_triangular_torque():
    model, nodes, bars, case = line(6)
    model.add_supports(nodes, "x y z rx")
    case.add_bar_loads(bars, end_moment=(2, 0, 0))
    found = st.solve(model)["L"].bar_torsion()
    x = found.stations
    assert_allclose(found.B, 2 / K**2 * (x / 6 - np.sinh(K * x) / np.sinh(6 * K)), atol=1e-9)


@pytest.mark.parametrize(
    "given", [{"bimoment": 0.2}, {"force": (10, 0, 0), "eccentricity": (0.1, -0.2)}]
)
def test_a_bimoment_at_the_tip_dies_away_and_stresses_the_flanges(given):
    model, _, bars, case = held()
    case.add_point_loads(bars, 1, **given)
    results = st.solve(model)["L"]
    found = results.bar_torsion(at=(0, 0.5, 1))
    assert_allclose(found.B, 0.2 * np.cosh(K * found.stations) / np.cosh(3 * K))
    assert_allclose(found.T, 0, atol=1e-12)
    stresses = results.bar_stresses(1, 1)
    assert_allclose(stresses.warping.max(), 0.2 * 0.02 / CW)
    tip = np.argmin(np.linalg.norm(stresses.points - (0.1, -0.205), axis=2))
    plane = 10 / 0.0072 + 1 * 0.1 / WALLS.constants.Iz + 2 * 0.205 / WALLS.constants.Iy
    assert_allclose(stresses.total.flat[tip], 0.2 * 0.02 / CW + plane * ("force" in given))


def test_a_channel_twists_unless_its_load_passes_through_the_shear_centre():
    own = CHANNEL.sectorial
    model, nodes, bars, case = held(section=CHANNEL)
    case.add_nodal_loads(nodes[1], force=(0, 0, -1))
    model.add_load_case("S").add_bar_loads(bars, force=(0, 0, -1), eccentricity=own.shear_centre)
    results, arm, k = st.solve(model), own.shear_centre[0], np.sqrt(G * own.J / (E * own.Cw))
    assert_allclose(results["S"].bar_torsion().twist, 0, atol=1e-12)
    assert_allclose(results["S"].displacements(2)[0, 2], -81 / (8 * E * CHANNEL.constants.Iy))
    twist = arm * (3 - np.tanh(3 * k) / k) / (G * own.J)
    sag = -9 / (E * CHANNEL.constants.Iy) - arm * twist
    assert_allclose(results["L"].displacements(2)[0, 2:4], (sag, twist))
    assert_allclose(results["L"].bar_displacements(1, 1)[0, 0, 2:4], (sag, twist))
    assert_allclose(results["L"].bar_forces().T, 0, atol=1e-12)


def test_an_angle_has_a_shear_centre_and_no_bimoment():
    angle = st.Angle(0.1, 0.1, 0.006)
    model, nodes, _, case = held(section=angle)
    case.add_nodal_loads(nodes[1], force=(0, 0, -1))
    found = st.solve(model)["L"].bar_torsion(at=1)
    assert_allclose(
        [found.B.item(), found.twist.item()],
        [0, 3 * (0.003 - 0.02724) / (G * angle.constants.J)],
        1e-3,
    )


def test_warping_passes_unchanged_through_a_stiff_insert():
    model, nodes, bars, case = held(3.5, 2)
    model.assign(bars[0], rigid_end=0.5)
    case.add_nodal_loads(nodes[-1], moment=(1, 0, 0))
    assert_allclose(st.solve(model)["L"].bar_torsion(1, at=0).B, -2.139341, 1e-6)


def test_a_release_of_torque_leaves_a_bimoment_to_pass():
    model, nodes, bars, case = line(3, release_end="rx")
    model.add_supports(nodes)
    case.add_point_loads(bars, 0, bimoment=1)
    found = st.solve(model)["L"].bar_torsion(at=(0, 0.5))
    assert_allclose(found.B, -np.sinh(K * (3 - found.stations)) / np.sinh(3 * K))


@pytest.mark.parametrize(("release", "passes"), [("rx ry rz", False), ("rz", False), ("rx", True)])
def test_a_hinge_passes_no_bimoment(release, passes):
    model, nodes, bars, case = line(4, 2)
    model.assign(bars[0], release_end=release)
    model.add_supports(nodes)
    case.add_point_loads(bars[0], 0, bimoment=1)
    assert (np.abs(st.solve(model)["L"].bar_torsion(bars[1]).B).max() > 1e-9) == passes


def test_a_load_through_a_channels_shear_centre_is_still_so_in_its_mirror():
    model, _, bars, case = held(section=CHANNEL)
    case.add_bar_loads(bars, force=(0, 0, -1), eccentricity=CHANNEL.sectorial.shear_centre)
    model.mirror(bars, (0, 1, 0), (0, 1, 0))
    assert_allclose(st.solve(model)["L"].bar_torsion().B, 0, atol=1e-10)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"section": ZED}, "continuous at node 2, where the section changes"),
        ({"rotation": np.pi / 2}, "continuous at node 2, where the section changes or turns"),
        ({"foundation": (0, 1e3)}, "The foundation of bar 2 acts under the shear centre"),
    ],
)
def test_doubtful_warping_is_warned_of(given, words):
    model, _, bars, case = held(4, 2, section=CHANNEL)
    case.add_bar_loads(bars, force=(0, 0, -0.1))
    assert not st.solve(model).warnings
    model.assign(bars[1], **given)
    assert any(words in each for each in st.solve(model).warnings)


def frame(seed, turn=None, divide=False, flip=False):
    """Warping and ordinary bars, with a shell, a spring and loads of every kind."""
    rng, turn = np.random.default_rng(seed), np.eye(3) if turn is None else turn
    model, points = (
        st.Model(),
        np.array([(0, 0, 0), (2, 0, 0), (4, 0, 0), (4, 2, 0), (2, 2, 0), (2, 2, -2.0)]),
    )
    nodes = model.add_nodes(points @ turn.T)
    case = model.add_load_case("L")
    for pair, section in (
        ((0, 1), CHANNEL),
        ((1, 2), CHANNEL),
        ((2, 3), ZED),
        ((4, 5), st.Tube(0.1, 0.005)),
    ):
        up = turn @ ((1, 0, 0) if pair == (4, 5) else (0, 0, 1))
        bar = model.add_bars(
            nodes[list(pair)],
            section=section,
            material=STEEL,
            warping=pair != (4, 5),
            rotation=roll(turn @ (points[pair[1]] - points[pair[0]]), up),
            shear_deformation=True,
        )
        sizes = rng.normal(size=(7, 3))
        eccentricity = 0.05 * sizes[6, :2]
        case.add_bar_loads(
            bar,
            *sizes[:2],
            end_force=sizes[2],
            end_moment=sizes[3],
            start=0.1,
            end=0.8,
            axes="local",
            eccentricity=eccentricity,
        )
        case.add_point_loads(
            bar,
            0.4,
            *sizes[4:6],
            axes="local",
            eccentricity=eccentricity,
            bimoment=0.1 * (pair != (4, 5)),
        )
    model.add_shells(nodes[1:5], thickness=0.01, material=STEEL)
    model.add_supports(nodes[[0, 5]])
    model.set_warping(nodes[0], "held")
    model.set_warping(nodes[2], "inverse")
    if divide:
        model.divide(model.elements("bar"), 3)
    return model


@pytest.mark.parametrize("seed", range(3))
def test_results_are_the_same_when_turned_divided_mirrored_or_saved(seed, tmp_path):
    model, turn = frame(seed), random_rotation(seed)
    results = st.solve(model)
    own = results["L"]
    assert own.equilibrium.error < 1e-10
    turned = st.solve(frame(seed, turn))["L"]
    assert_allclose(turned.bar_torsion().B, own.bar_torsion().B, atol=1e-7)
    assert_allclose(turned.displacements()[:, :3], own.displacements()[:, :3] @ turn.T, atol=1e-9)
    divided = st.solve(frame(seed, divide=True))["L"]
    assert_allclose(divided.displacements(model.nodes), own.displacements(), atol=1e-9)
    model.save(tmp_path / "frame.stanchion")
    st.save_results(results, tmp_path / "results")
    again = st.read_results(tmp_path / "results", st.read(tmp_path / "frame.stanchion"))
    assert_allclose(again["L"].bar_torsion().B, own.bar_torsion().B, atol=1e-12)
    ends = own.bar_torsion([1, 2, 3], at=(0, 1))
    assert_allclose(
        [ends.B[0, 1], ends.warping[1, 1], ends.B[1, 1], ends.B[2, 1]],
        [ends.B[1, 0], -ends.warping[2, 0], -ends.B[2, 0], 0],
        atol=1e-9,
    )


def test_a_mirror_reverses_bimoments():
    model, _, bars, case = held()
    case.add_point_loads(bars, 0.6, force=(5, 0, -1), eccentricity=(0.1, 0.2), bimoment=0.3)
    before = st.solve(model)["L"].bar_torsion().B
    model.mirror(bars, (0, 1, 0), (0, 1, 0))
    assert_allclose(st.solve(model)["L"].bar_torsion().B, -before, atol=1e-10)


def test_a_prescribed_twist_and_combinations():
    model, nodes, _, case = held()
    model.add_supports(nodes[1], "rx")
    case.add_displacements(nodes[1], turn=(0.01, 0, 0))
    model.add_load_case("B").add_point_loads(1, 0.5, bimoment=1)
    model.add_combination("Both", {"L": 2, "B": -3})
    results, torque = st.solve(model), 0.01 * G * J / (3 - np.tanh(3 * K) / K)
    assert_allclose(results["L"].reactions(2)[0, 3], torque)
    assert_allclose(
        results["Both"].bar_torsion().B,
        2 * results["L"].bar_torsion().B - 3 * results["B"].bar_torsion().B,
        atol=1e-12,
    )


def test_modes_spectra_and_second_order_feel_the_warping():
    model = twisted_cantilever()
    arm = model.add_nodes([(3, 1, 0)])
    model.add_rigid_link([2, *arm])
    model.add_masses(arm, 2)
    model.set_mass_source(directions="z")
    model.set_analysis(
        "Quake", st.ResponseSpectrum(st.Tabulated((0, 9), (0.5, 0.5)), directions={"z": 1})
    )
    model.set_analysis("Sway", st.PDelta(("T",)))
    results = st.solve(model)
    flexibility = (3 - np.tanh(3 * K) / K) / (G * J) + 9 / (E * WALLS.constants.Iy)
    quake = results.analysis("Quake")
    assert_allclose(quake.periods, 2 * np.pi * np.sqrt(2 * flexibility))
    assert_allclose(results["Quake"].bar_torsion(1, at=0).B, 2.139341 * quake.base_shears[2], 1e-6)
    assert_allclose(results["T"].bar_torsion(1, at=0).B, -2.139341, 1e-6)


@pytest.mark.parametrize(
    ("section", "words"),
    [
        (st.Box(0.1, 0.2, 0.005, name="RHS"), "'RHS' is closed.*bar 1"),
        (st.Tube(0.1, 0.005), "is closed"),
        (st.Rectangle(0.1, 0.2), "is solid"),
        (st.Section(1, 1, 1, 1), "no warping constant"),
    ],
)
def test_a_section_that_the_theory_does_not_cover_is_named(section, words):
    with pytest.raises(st.ModelError, match=words):
        st.solve(held(section=section)[0])


@pytest.mark.parametrize(
    ("walls", "words"),
    [
        ([(0, 0, 1, 0, 0.1), (1, 0, 0, 1, 0.1), (0, 1, 0, 0, 0.1)], "closed"),
        ([(0, 0, 1, 0, 0.1), (0, 1, 1, 2, 0.1)], "separate"),
        ([(0, 0, 1, 0, 0.1), (1, 0, 2, 0, 0.1)], "all parallel"),
        ([(0, 0, 1, 0, 0), (0, 0, 0, 1, 0.1)], "thickness"),
        ([(0, 0, 2, 0, 0.1), (0, 0, 1, 0, 0.1), (0, 0, 0, 1, 0.1)], "overlap"),
        ([(0, 0, 2, 0, 0.1), (0, 0, 1, 1, 0.1), (1, 1, 1, -1, 0.1)], "cross"),
        ([(0, 0, 1, 0)], "rows of"),
    ],
)
def test_bad_walls_are_refused(walls, words):
    with pytest.raises(st.ModelError, match=words):
        st.ThinWalled(walls)


def test_what_warping_does_not_cover_is_said():
    model = frame(0)
    model.set_warping(3, "continuous")
    assert any("at an angle at node 3" in each for each in st.solve(model).warnings)
    with pytest.raises(st.ModelError, match="No warping bar ends at node 6"):
        model.set_warping(6, "held")
    with pytest.raises(st.ModelError, match=r"does not cover warping.*bars 1, 2 and 3"):
        st.analyse(model, st.LargeDisplacement("L"))
    model.assign(1, warping=False)
    with pytest.raises(st.ModelError, match="bar 1: a bimoment needs warping"):
        st.solve(model)
