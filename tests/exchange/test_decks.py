"""Abaqus, CalculiX and Nastran decks, and meshes."""

import re
import shutil
import subprocess

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import CONCRETE, beam, mixed, wall
from foreign import BULK, DECK, NASTRAN, summary


def test_a_deck_of_parts_and_steps(read):
    model = read("bar.inp", DECK, units="N, mm")
    assert_allclose(model.coordinates(9), [(0, 2, 0.5)], atol=1e-12)
    assert model.groups["Tip"].nodes == (9, 10, 11, 12)
    assert summary(model).skipped == {"The keyword *PLASTIC": 1}
    results, stiffness = st.solve(model), 2e8 * 0.01 / 2
    assert "skipped 1 item" in results.warnings[0]
    assert_allclose(results["Pull"].displacements(9)[0, 1], 10 / stiffness)
    assert_allclose(results["Push too"].displacements(9)[0, 1], (10 - 30) / stiffness)
    assert_allclose(results["Weight"].equilibrium.loads[:3], (7.85 * 9.81 * 0.02, 0, 0), atol=1e-9)


def test_a_nastran_deck_with_an_include(read, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "bulk.blk").write_text(BULK)
    model = read("main.bdf", NASTRAN.format("INCLUDE 'parts/\n  bulk.blk'\n"))
    assert_allclose(model.coordinates([3, 5]), [(2, 0, 0), (1, 1, 0)], atol=1e-12)
    assert summary(model).skipped == {"The card CONM2": 1}
    case = st.solve(model)["Both"]
    assert_allclose(case.equilibrium.loads[:3], (20, 0, -4 + 1), atol=1e-9)  # they wind both ways
    assert case.displacements(7)[0, 0] == pytest.approx(20 * 3**3 / (3 * 3e7 * 2e-4))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.inp", DECK.replace("2.D3", "NaN"), "line 13: A value must be a number, not 'NaN'"),
        ("a.inp", DECK.replace("11, 12, 7", "11, 99, 7"), "line 20: There is no node 99"),
        ("a.inp", DECK.replace("200000.", "-200000."), "line 40: .*greater than zero"),
        ("a.inp", DECK[:-12], "line 55: this step has no"),
        ("a.inp", "*INCLUDE, INPUT=a.inp", "line 1: 'a.inp' includes itself"),
        ("a.inp", "*INCLUDE, INPUT=gone.inp", "line 1: the included file 'gone.inp' is not there"),
        ("a.bdf", NASTRAN.format(BULK)[:-10], "no ENDDATA"),
        (
            "a.bdf",
            NASTRAN.format(BULK.replace("GRID,7,", "GRID,8,")),
            "line 22: There is no grid point 7",
        ),
        ("a.bdf", BULK.replace(".2      1", "-.2     1"), "line 12: thickness must be greater"),
        ("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9\n1 0", "cut short, at line 6"),
        ("a.msh", "$MeshFormat\n9.9 0 8\n$EndMeshFormat\n", "damaged, or is no gmsh mesh"),
        ("a.vtu", "<VTKFile", "damaged, or is no vtu mesh"),
    ],
)
def test_a_damaged_file_is_refused_with_the_place(read, name, text, words):
    with pytest.raises(st.FileError, match=words):
        read(name, text)


def test_a_bare_mesh_keeps_its_groups_and_waits_to_be_filled_in(tmp_path):
    model, grid, _ = wall()
    cells = [
        ("line", np.c_[grid[0, :-1], grid[0, 1:]] - 1),
        ("quad", [model.corners(n) - 1 for n in model.elements()]),
    ]
    tags = [np.full(4, 1), np.full(48, 2)]
    names = {"Base": np.array([1, 1]), "Wall": np.array([2, 2])}
    data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
    meshio.Mesh(1000 * model.coordinates(), cells, cell_data=data, field_data=names).write(
        tmp_path / "wall.msh", "gmsh22"
    )
    mesh = st.read(tmp_path / "wall.msh", units="mm")
    assert_allclose(mesh.coordinates(), model.coordinates())
    assert mesh.groups["Base"].nodes == tuple(grid[0])
    assert [len(each.elements) for each in mesh.check() if each.kind == "missing"] == [48, 48, 0]
    for refused in (st.solve, st.Model.find_analogues):
        with pytest.raises(st.ModelError, match="thickness is needed for 48 plates"):
            refused(mesh)
    mesh.assign(mesh.groups["Wall"].elements, thickness=0.2)
    assert len(mesh.find_analogues()) == 1


@pytest.mark.parametrize("ending", ["vtu", "vtk"])
def test_a_mesh_is_written_and_read_again(tmp_path, in_process, ending):
    model, _ = mixed()
    model.set_group("Pier", nodes=[1, 2], elements=model.elements("solid"))
    assert st.write(model, tmp_path / f"a.{ending}").skipped["Loads"]
    again = st.read(tmp_path / f"a.{ending}")
    assert_allclose(again.coordinates(), model.coordinates())
    assert again.groups["Pier"].nodes == (1, 2)
    assert_allclose(
        again.nodes_of(again.groups["Pier"].elements), model.nodes_of(model.elements("solid"))
    )
    assert len(again.elements("bar")) == 3


def drawn_wall(order=1):
    model = st.Model()
    model.set_mesh(size=0.25, order=order)
    panel = model.add_wall((0, 0, 0), (4, 3, 0), 6, thickness=0.2, material=CONCRETE)
    model.add_opening([(1.6, 1.2, 2), (2.4, 1.8, 2), (2.4, 1.8, 4), (1.6, 1.2, 4)])
    model.add_edge_supports([model.corners(panel)[:2]])
    model.add_load_case("Shear").add_edge_loads([model.corners(panel)[2:]], (40, 30, 0))
    model.add_load_case("Weight").add_self_weight()
    model.add_load_case("Wind").add_pressure(panel, (0, 0, 1), axes="local")
    return model


def block(shape):
    model = st.Model()
    model.set_mesh(size=0.5, order=2)
    model.add_block((0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, -3), material=CONCRETE, shape=shape)
    base = model.find_nodes(z=-3)
    model.add_edge_supports(base, "x y z")
    model.add_supports(model.find_nodes(0, 0, 0), "y", springs={"x": 1e5}, rotation=(0, 0, 0.5))
    model.add_load_case("Push").add_face_loads(model.find_nodes(x=0), pressure=50)
    model.add_load_case("Move").add_displacements(model.find_nodes(0, 0, 0), (0, 1e-3, 0))
    return model


def frame():
    model, nodes, bars = beam(
        [(0, 0, 0), (0, 0, 4), (7, 0, 4), (7, 0, 0)], section=st.catalogue.section("IPE 300")
    )
    model.add_bars(nodes[[0, 2]], section=st.Circle(0.01), material=CONCRETE, truss=True)
    model.add_supports(nodes[[0, 3]])
    model.add_load_case("Sway").add_nodal_loads(nodes[1], (10, 0, 0))
    model.load_cases["Sway"].add_bar_loads(bars[1], (0, 0, -3))
    return model


MODELS = {
    "wall": drawn_wall,
    "quadratic wall": lambda: drawn_wall(2),
    "bricks": lambda: block("bricks"),
    "wedges": lambda: block("wedges"),
    "tetrahedra": lambda: block("tetrahedra"),
    "frame": frame,
}


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize("name", MODELS)
def test_calculix_solves_an_exported_deck_and_agrees(tmp_path, name):
    model = MODELS[name]()
    assert not st.write(model, tmp_path / "job.inp").skipped
    subprocess.run(["ccx", "job"], cwd=tmp_path, check=True, capture_output=True)
    results, steps = st.solve(model), (tmp_path / "job.dat").read_text().split("displacements")[1:]
    for case, text in zip(results.values(), steps, strict=True):
        rows = np.array(
            [line.split()[:4] for line in re.findall(r"(?m)^ +\d+ .*E.*[^L]$", text)], float
        )
        rows = rows[np.isin(rows[:, 0], results.nodes)]
        moves = case.displacements(rows[:, 0].astype(int))[:, :3]
        assert len(rows) >= len(results.nodes) - 1
        assert_allclose(rows[:, 1:], moves, rtol=0, atol=0.03 * np.abs(moves).max())


def test_an_exported_deck_is_read_again(tmp_path):
    model = drawn_wall()
    st.write(model, tmp_path / "wall.inp")
    again = st.read(tmp_path / "wall.inp")
    assert not summary(again).assumed
    for first, second in zip(st.solve(model).values(), st.solve(again).values(), strict=True):
        assert_allclose(second.displacements(), first.displacements(), atol=1e-10)


def test_what_a_deck_cannot_hold_is_listed_in_it(tmp_path):
    model = frame()
    model.assign(2, release_end="ry")
    assert st.write(model, tmp_path / "frame.inp").skipped == {"End releases": 1}
    assert "**   End releases: 1" in (tmp_path / "frame.inp").read_text()


def test_gravity_in_another_direction_adds_to_what_is_inherited(read):
    more = "*Step, name=Both\n*Static\n*Dload\n, GRAV, 9810., 0., 0., -1.\n*End Step\n"
    loads = st.solve(read("a.inp", DECK + more, units="N, mm"))["Both"].equilibrium.loads
    assert_allclose(loads[:3], 7.85 * 9.81 * 0.02 * np.array([1, 0, -1]), atol=1e-9)


def test_a_nastran_shells_own_thicknesses_and_a_bars_shear_factors(read):
    bulk = BULK.replace("5       4\n", "5       4\n,,,.4,.4,.4,.4\n").replace(
        "1.-4\n", "1.-4,9.\n,\n,.5,.5\n"
    )
    model = read("a.bdf", NASTRAN.format(bulk))
    assert_allclose(model.properties([1, 2], "thickness"), [0.4, 0.2])
    assert summary(model).skipped["Masses that are not structural"] == 1
    sway = 20 * 3**3 / (3 * 3e7 * 2e-4) + 20 * 3 / (1.25e7 * 0.005)
    assert st.solve(model)["Both"].displacements(7)[0, 0] == pytest.approx(sway)
