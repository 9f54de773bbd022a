"""Sections that cross elements, against statics and uniform states of stress."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import BEAM, CONCRETE, DENSITY, GRAVITY, E, mixed, random_rotation, wall
from stanchion.meshing.structured import fill_grid
from stanchion.model.cells import cell_of

SHELLS, SOLIDS = (3, 4, 6, 8), (4, 10, 6, 15, 8, 20)
PLAIN = st.Material("Plain", E=E, nu=0.0, density=DENSITY)


def distorted(kind, nodes, size=(2, 0.6, 6), divisions=(4, 2, 8), seed=0, **given):
    """A wall or prism on z = 0, whose inner nodes are moved at random. Its faces stay plane."""
    own = [0, 2] if kind == "shell" else [0, 1, 2]
    marks = [np.linspace(0, size[a], divisions[a] + 1) if a in own else [0.0] for a in range(3)]
    grid = np.stack(np.meshgrid(*marks, indexing="ij"), axis=-1)
    shifts = np.random.default_rng(seed).uniform(-0.25, 0.25, grid.shape) * np.divide(
        size, divisions
    )
    if kind == "solid" and nodes not in (4, 10):  # extruded, so that no face is warped
        shifts = np.broadcast_to(shifts[:, :1] * (1, 0, 1), grid.shape)
    grid = grid + shifts * ((grid > 0) & (grid < size))
    grid = grid[:, 0] if kind == "shell" else grid.transpose(1, 2, 0, 3)
    model = st.Model()
    cells = model.add_nodes(fill_grid(cell_of(kind, nodes), grid), merge=True).reshape(-1, nodes)
    if kind == "shell":
        model.add_shells(cells, thickness=0.2, material=PLAIN, **given)
    else:
        model.add_solids(cells, material=PLAIN)
    model.add_supports(model.find_nodes(z=0))
    return model


FAMILIES = [("shell", n) for n in SHELLS] + [("solid", n) for n in SOLIDS]


@pytest.mark.parametrize(("kind", "nodes"), FAMILIES)
@pytest.mark.parametrize("side", ["before", "after"])
def test_a_cut_anywhere_balances_the_loads_beyond_it(kind, nodes, side):
    model = distorted(kind, nodes)
    case, area = model.add_load_case("all"), 2 * (0.2 if kind == "shell" else 0.6)
    case.add_self_weight()
    if kind == "shell":
        case.add_edge_loads(model.find_nodes(x=0), (3, 0, 0))
        case.add_pressure(model.elements(), (0, 0.5, 0))
    else:
        case.add_face_loads(model.find_nodes(x=0), pressure=5)
        case.add_face_loads(model.find_nodes(y=0), (0, 0.5, 0))
    stations = np.sort(np.random.default_rng(1).uniform(0, 6, 12))
    model.add_analogue("P", elements=model.elements(), start=(0, 0, 0), end=(0, 0, 6))
    results = st.solve(model)
    for forces in (results["all"].analogue_forces("P", side, own) for own in (stations, None)):
        above = 6 - forces.stations
        expected = [
            -DENSITY * GRAVITY * area * above,
            above,
            -3 * above,
            0 * above,
            1.5 * above**2,
            -0.5 * above**2,
        ]
        assert len(above) > 6
        assert_allclose(forces.areas, area, rtol=2e-3)
        assert_allclose(forces.values, np.transpose(expected), atol=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_an_oblique_cut_through_bars_shells_and_solids_balances_the_reactions(seed):
    model, _ = mixed(seed)
    rng = np.random.default_rng(seed)
    model.load_cases["mixed"].remove_loads(nodes=model.nodes, elements=model.elements())
    model.load_cases["mixed"].add_nodal_loads(model.find_nodes(z=3), rng.normal(size=3))
    axis = np.r_[rng.uniform(-0.2, 0.2, 2), 1]
    start = np.array([2, 1, 1.4])
    model.add_analogue("Cut", elements=model.elements(), start=start, end=start + 0.3 * axis)
    case = st.solve(model)["mixed"]
    forces, reactions = case.analogue_forces("Cut"), case.reactions()
    for values, centroid in zip(forces.values, forces.centroids, strict=True):
        moment = (
            reactions[:, 3:] + np.cross(model.coordinates() - centroid, reactions[:, :3])
        ).sum(axis=0)
        force, along = reactions[:, :3].sum(axis=0), axis / np.linalg.norm(axis)
        assert_allclose(values[[0, 3]], [-force @ along, -moment @ along], atol=1e-7)
        assert_allclose(
            np.linalg.norm(values.reshape(2, 3), axis=1), np.linalg.norm([force, moment], axis=1)
        )


@pytest.mark.parametrize(("kind", "nodes"), FAMILIES)
def test_a_partial_cut_is_exact_under_uniform_stress(kind, nodes):
    """The strip runs at an angle to the pull, so it has shear as well. The model is large, so that
    taking nodes within 2 mm of a plane to be in it makes no difference.
    """
    model = distorted(kind, nodes, (200, 60, 600))
    case, depth = model.add_load_case("pull"), 0.2 if kind == "shell" else 60
    if kind == "shell":
        case.add_edge_loads(model.find_nodes(z=600), (0, 0, depth))
    else:
        case.add_face_loads(model.find_nodes(z=600), (0, 0, 1))
    (sin, cos), start = (0.28, 0.96), np.array([70, 0, 200])
    axis = {"start": start, "end": start + 200 * np.array([sin, 0, cos])}
    model.add_analogue("Strip", elements=model.elements(), bounds=(-100, 100, -40, 30), **axis)
    found = (
        st.solve(model)["pull"].analogue_forces("Strip").values
        / (70 * depth)
        / np.repeat([1, 70], 3)
    )
    count = 4 if nodes == 3 else 6  # drilling moments of triangles leave an error of second order
    assert_allclose(found[:, :count] - [cos**2, 0, -sin * cos, 0, 0, 0][:count], 0, atol=1e-4)


def strip_error(size):
    """A cantilever in pure bending plus shear: the middle third against beam theory."""
    count = round(1 / size)
    errors = []
    for seed in range(3):
        model = distorted("shell", 4, (2, 1, 12), (2 * count, 1, 12 * count), seed)
        model.add_load_case("tip").add_edge_loads(model.find_nodes(z=12), (5, 0, 0))
        model.add_analogue("Part", start=(0.5, 0, 4), end=(0.5, 0, 8), width=0.6)
        forces = st.solve(model)["tip"].analogue_forces("Part", stations=np.linspace(0.1, 3.9, 9))
        moment, inertia = 10 * (8 - forces.stations), 2**3 / 12
        shear = 10 / inertia / 2 * (0.6 - (0.8**3 - 0.2**3) / 3)
        errors += [forces.N / (moment * 0.6 * 0.5 / inertia) - 1, -forces.Vz / shear - 1]
    return np.sqrt(np.mean(np.square(errors).reshape(3, 2, -1), axis=(0, 2)))


def test_a_partial_cut_converges_to_beam_theory_at_second_order():
    coarse, fine = strip_error(0.5), strip_error(0.125)
    assert (fine < coarse / 4**2).all()


@pytest.mark.parametrize("nodes", SHELLS)
def test_strips_of_a_slab_add_up_to_the_whole_and_carry_their_share(nodes):
    model = distorted("shell", nodes, (3, 1, 6), (8, 1, 16))
    model.add_load_case("q").add_pressure(model.elements(), (0, 2, 0))
    edges = 0, 0.8, 1.9, 3
    for index in range(3):
        x, width = (edges[index] + edges[index + 1]) / 2, edges[index + 1] - edges[index]
        model.add_analogue(
            f"S{index}", start=(x, 0, 0), end=(x, 0, 6), width=width, stations=[0.9, 2.3]
        )
    case, moment = st.solve(model)["q"], -((6 - np.array([0.9, 2.3])) ** 2)
    strips = np.array([case.analogue_forces(f"S{index}").Mz for index in range(3)])
    assert_allclose(strips.sum(axis=0), 3 * moment, rtol=2e-3)
    assert_allclose(strips, np.outer(np.diff(edges), moment), rtol=0.03 if nodes == 3 else 0.015)


@pytest.mark.parametrize("nodes", [3, 4])
@pytest.mark.parametrize("thickness", [0.02, 0.2])
def test_a_strip_of_a_plate_in_pure_bending_has_no_shear(nodes, thickness):
    model = distorted("shell", nodes, (3, 1, 6), (8, 1, 16))
    model.assign(model.elements(), thickness=thickness)
    top = model.find_nodes(z=6)
    top = top[np.argsort(model.coordinates(top)[:, 0])]
    widths = np.convolve(np.diff(model.coordinates(top)[:, 0]), [0.5, 0.5])
    model.add_load_case("M").add_nodal_loads(top, moment=np.outer(widths, (5, 0, 0)))
    model.add_analogue("S", start=(1.3, 0, 0), end=(1.3, 0, 6), width=1.1)
    forces = st.solve(model)["M"].analogue_forces("S", stations=[0.9, 2.3, 4.41])
    assert_allclose(forces.values[:, :5], 0, atol=1e-6)
    assert_allclose(forces.Mz, 5.5, atol=5 * 0.002)  # nodes within 2 mm count as in the plane


def test_a_cut_through_a_raft_takes_in_the_ground_beneath_it():
    """A long strip on springs under a line load, against Hetényi's infinite beam."""
    model = st.Model()
    raft = model.draw_plate(
        (-15, 0, 0), (30, 0, 0), (0, 1, 0), size=0.25, thickness=0.2, material=PLAIN, foundation=2e4
    )
    model.add_supports(1, "x y rz")
    model.add_load_case("P").add_edge_loads(model.find_nodes(x=0), (0, 0, -100))
    model.add_analogue("Strip", elements=raft, start=(0, 0.5, 0), end=(4, 0.5, 0))
    x = np.array([0.07, 0.6, 1.33])
    forces, beta = (
        st.solve(model)["P"].analogue_forces("Strip", stations=x),
        (2e4 / (4 * E * 0.2**3 / 12)) ** 0.25,
    )
    assert_allclose(forces.Vz, -50 * np.exp(-beta * x) * np.cos(beta * x), atol=0.4)
    assert_allclose(
        forces.My, 25 / beta * np.exp(-beta * x) * (np.cos(beta * x) - np.sin(beta * x)), atol=0.4
    )


def channel(legs=((2, 0), (0, 0), (0, 3), (2, 3)), height=24):
    model = st.Model()
    for start, end in pairwise(legs):
        model.add_wall((*start, 0), (*end, 0), height, thickness=0.1, material=PLAIN)
    model.add_edge_supports(model.find_nodes(z=0))
    return model


def test_the_constants_outline_and_stresses_of_a_channel():
    model = channel()
    model.add_load_case("pull").add_edge_loads(model.find_nodes(z=24), (0.2, 0, 1))
    model.add_analogue("C", elements=model.elements())
    results = st.solve(model)
    section, centre = results.section("C", 10.1), 4 / 7
    assert (section.shape, section.warning) == ("C", "")
    assert_allclose([section.area, *section.centroid], [0.7, centre, 1.5, 10.1])
    assert section.Iy == pytest.approx(0.2 * 8 / 3 - 0.7 * centre**2 + 3 * 0.1**3 / 12)
    assert section.Iz == pytest.approx(0.1 * 27 / 12 + 0.4 * 1.5**2 + 4 * 0.1**3 / 12)
    stresses = results["pull"].section_stresses("C", 10.1)
    assert_allclose(
        stresses.plane, 10 - 1.4 * 13.9 * stresses.triangles[..., 1] / section.Iy, atol=1e-6
    )
    assert stresses.departure < 0.02
    drifts = results["pull"].analogue_displacements("C", [24])
    shearing = 1.4 * 24 / (E / 2 * 0.4 / 1.2)
    assert drifts[0, 0] == pytest.approx(1.4 * 24**3 / (3 * E * section.Iy) + shearing, rel=0.025)
    assert drifts[0, 4] == pytest.approx(1.4 * 24**2 / (2 * E * section.Iy), rel=0.01)


@pytest.mark.parametrize(
    ("shape", "legs"),
    [
        ("rectangle", [(0, 0), (1, 1), (2, 2)]),
        ("L", [(2, 0), (0, 0), (0, 3)]),
        ("Z", [(2, 0), (0, 0), (0, 3), (-2, 3)]),
        ("C", [(2, 1), (2, 0), (0, 0), (0, 3), (2, 3), (2, 2)]),
        ("closed", [(0, 0), (2, 0), (2, 3), (0, 3), (0, 0)]),
    ],
)
def test_shapes_are_named_and_a_squat_member_is_pointed_out(shape, legs):
    model = channel(legs, 3)
    model.add_load_case("weight").add_self_weight()
    model.add_analogue("A", elements=model.elements())
    section = st.solve(model).section("A", 1.2)
    assert section.shape == shape
    assert "do not stay plane" in section.warning
    spread = np.array([[section.Iz, section.Iyz], [section.Iyz, section.Iy]])
    assert_allclose(sorted(section.principal), np.linalg.eigvalsh(spread), atol=1e-12)


def test_the_centroid_may_be_weighted_by_modulus():
    model, grid, shells = wall()
    model.assign(shells.reshape(12, 4)[:, :2], material=st.Material("Stiff", 3 * E, 0.2))
    model.add_load_case("P").add_edge_loads(grid[-1], (0, 0, -50))
    for name in ("plain", "weighted"):
        model.add_analogue(name, elements=shells, weighted=name == "weighted", stations=[2.7])
    results = st.solve(model)
    plain, weighted = (results["P"].analogue_forces(name) for name in model.analogues)
    assert_allclose(
        [plain.centroids[0, 0], weighted.centroids[0, 0], weighted.My[0]], [1, 0.75, 25]
    )
    assert results["P"].section_stresses("plain", 2.7).departure < 0.02


def test_a_bars_section_turned_any_way_has_the_stress_of_beam_theory():
    model, turn = st.Model(), random_rotation(3)
    ends = model.add_nodes([turn @ (4, 0, 0), (0, 0, 0)])
    bar = model.add_bars(ends, section=st.Angle(0.2, 0.1, 0.01), material=CONCRETE, rotation=0.4)
    model.add_supports(ends[1])
    model.add_load_case("P").add_nodal_loads(ends[0], (3, 4, 5))
    model.add_analogue("A", elements=bar, start=(0, 0, 0), end=turn @ (4, 0, 0))
    results = st.solve(model)
    assert results.section("A", 1).shape == "L"
    assert results["P"].section_stresses("A", 1).departure < 1e-8
    assert_allclose(
        results["P"].analogue_displacements("A", [4]),
        results["P"].displacements(ends[0]),
        atol=1e-9,
    )


def test_one_section_gives_the_member_that_stands_on_it():
    model, grid, shells = wall()
    wall(model=model, x=5)
    for number, row in enumerate((grid[0], grid[-1])):
        pier = model.add_analogue(str(number), nodes=row)
        assert (pier.elements, pier.start, pier.end) == (tuple(shells), (1, 0, 0), (1, 0, 6))
    core = channel(height=3)
    core.add_members((5, 0, 0), (5, 0, 3), section=BEAM, material=PLAIN)
    found = core.add_analogue("C", nodes=core.find_nodes(z=0)[:4])
    assert (found.elements, found.end[2], found.regions) == ((1, 2, 3), 3, ())
    assert core.add_analogue("Column", start_nodes=core.find_nodes(5, 0, 0)).elements == (4,)


def test_a_strip_follows_a_mirrored_copy_a_stretch_and_a_new_mesh():
    model = channel([(0, 0), (4, 0)], 6)
    model.add_load_case("P").add_edge_loads(model.find_nodes(z=6), (0, 0, -10))
    model.add_analogue("P1", start=(1, 0, 0), end=(1, 0, 6), width=1.3)
    model.mirror(model.elements(), (6, 0, 0), (1, 1, 0), copy=True)
    model.move((), (0, 0, 2), nodes=model.find_nodes(z=6))
    for size in (0.5, 0.37):
        model.set_mesh(size=size)
        case = st.solve(model)["P"]
        for name, place in (("P1", (1, 0)), ("P2", (6, 5))):
            forces = case.analogue_forces(name)
            assert_allclose(forces.N, -13, rtol=1e-3)
            assert_allclose(forces.centroids[-1], (*place, 8), atol=1e-9)
