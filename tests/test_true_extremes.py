"""Tables and pictures give the true extremes of what they hold."""

import json

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from stanchion.api.presentation import described_view
from stanchion_gui import output
from stanchion_gui.__main__ import main
from stanchion_gui.scene.display import Subject
from stanchion_gui.scene.page import PAPER
from stanchion_gui.scene.saved import picture_of
from stanchion_gui.tables.catalogue import result_sheet
from virtual_display import ensure_display

C30 = {"material": st.catalogue.material("C30/37")}


def purlin(**given):
    """One member over four spans of 6 m, under 2 kN/m."""
    model = st.Model()
    steel = {"section": st.catalogue.section("IPE 200"), "material": st.catalogue.material("S235")}
    bar = model.add_members((0, 0, 0), (24, 0, 0), **steel, **given)
    model.add_nodes([(x, 0, 0) for x in (6, 12, 18)])
    model.add_supports(model.nodes, "x y z rx")
    model.add_load_case("G", "permanent").add_bar_loads(bar, force=(0, 0, -2))
    model.add_envelope("ULS", "EN 1990 ultimate")
    return model


@pytest.mark.parametrize(("case", "factor"), [("G", 1), ("ULS", 1.35)])
def test_the_bar_table_has_the_peak_of_each_span_and_both_sides_of_each_support(case, factor):
    results = st.solve(purlin())
    data = result_sheet(
        "Bar forces", results, results[case] if case == "G" else results.envelope(case)
    ).data
    x, forces = data["x"], data["forces"] / factor
    assert (np.diff(x) > -1e-9).all()
    # By the three-moment equation, the supports have −3/28 and −2/28 of q l².
    outer, inner = (11 / 28) ** 2 / 2, (15 / 28) ** 2 / 2 - 3 / 28
    peaks = [forces[(x > start) & (x < start + 6), 4].max() for start in (0, 6, 12, 18)]
    assert_allclose(peaks, 72 * np.array([outer, inner, inner, outer]), 1e-3)
    shears = forces[np.isclose(x, 6), 2]
    assert_allclose([shears.min(), shears.max()], (-12 * 17 / 28, 12 * 15 / 28))


def test_the_bar_table_has_the_moment_under_a_point_load_and_no_more_rows_than_it_needs():
    model = st.Model()
    model.add_members((0, 0, 0), (10, 0, 0), section=st.Rectangle(0.3, 0.5), **C30)
    model.add_supports([1, 2], "x y z rx")
    model.add_load_case("Even").add_bar_loads(1, force=(0, 0, -2))
    model.add_load_case("Point").add_point_loads(1, 0.37, force=(0, 0, -10))
    results = st.solve(model)
    even, point = (result_sheet("Bar forces", results, case).data for case in results.values())
    assert_allclose(even["x"], np.linspace(0, 10, 5))
    assert_allclose(point["forces"][:, 4].max(), 100 * 0.37 * 0.63)


def test_the_torsion_table_and_the_command_line_have_the_peaks_too(tmp_path, capsys):
    model = purlin(warping=True)
    model.load_cases["G"].add_point_loads(1, 0.1, moment=(1, 0, 0))
    results = st.solve(model)
    data = result_sheet("Bar torsion", results, results["G"]).data
    assert_allclose(np.abs(data["B"]).max(), np.abs(results["G"].bar_torsion(1, 0.1).B).item())
    model.save(tmp_path / "a.stanchion")
    main(["solve", str(tmp_path / "a.stanchion"), "--json"])
    extremes = json.loads(capsys.readouterr().out)["cases"]["G"]["bar_extremes"]
    assert_allclose(extremes["most"][0][4], 72 * (11 / 28) ** 2 / 2)


@pytest.fixture(scope="module")
def building():
    """Its wall and its columns are each drawn through both storeys."""
    ensure_display()
    model = st.templates.grid_only([6], [6], [3, 3])
    model.set_mesh(size=1)
    wall = model.add_wall((0, 0, 0), (0, 6, 0), 6, thickness=0.25, **C30)
    posts = [(6, 0), (6, 6)]
    model.add_members([(*p, 0) for p in posts], [(*p, 6) for p in posts], section="Column", **C30)
    for z in (3, 6):
        model.add_panel([(0, 0, z), (6, 0, z), (6, 6, z), (0, 6, z)], thickness=0.2, **C30)
    model.add_supports(model.find_nodes(z=0))
    model.add_edge_supports(model.find_nodes(x=0, z=0))
    model.add_load_case("Wind").add_nodal_loads(model.find_nodes(0, 0, 6), force=(0, 2500, 0))
    model.add_combination("U", {"Dead": 1, "Wind": 1})
    model.add_analogue("Pier", elements=wall, direction="z")
    model.set_reinforcement("R", st.Reinforcement(), analogues="Pier")
    return st.solve(model)


def legend(results, show, **choices):
    view = described_view(results.snapshot, show, {"case": "Dead", **choices})
    found = picture_of(view, Subject(results.snapshot, results.meshed, results), PAPER).legend
    return found.least, found.most


def test_a_plans_extremes_are_those_of_its_slab_and_an_elevations_those_of_its_wall(building):
    forces = building["Dead"].shell_forces
    slab, wall = forces(4).Ny, forces(1).Mx
    assert_allclose(legend(building, "mosaic:Ny", plan="Storey 1"), (slab.min(), slab.max()))
    assert_allclose(legend(building, "mosaic:Mx", elevation="A"), (wall.min(), wall.max()))
    on_the_line = building.mesh.points[:, 0] == 0
    sags = 1e3 * building["Dead"].displacements()[on_the_line, 2]
    assert_allclose(legend(building, "mosaic:uz", elevation="A")[0], sags.min())
    from_aside = legend(building, "mosaic:Ny", plan="Storey 1", look="3d")
    assert_allclose(from_aside[0], forces(1).Ny.min())


def test_a_plan_has_only_its_own_storey_of_a_tall_member(building):
    upper = building["Dead"].bar_forces(2, at=0.5).N.item()
    least, _ = legend(building, "mosaic:bar.N", plan="Storey 2", analogues=False)
    assert_allclose(least, upper, 0.01)
    stretches = st.design_concrete(building)["Pier"]
    steel = [1e4 * own.steel.sum() for own in stretches if sum(own.span) > 6]
    assert_allclose(legend(building, "mosaic:As", plan="Storey 2")[1], max(steel))
    assert max(steel) < 0.7e4 * stretches[0].steel.sum()


def test_the_report_has_the_warnings_and_what_the_design_left_out(building, tmp_path):
    model = st.Model(building.snapshot)
    model.assign(2, section=st.catalogue.section("HEB 300"))
    model.set_report_options(parts=["design"])
    output.write_report(st.solve(model), tmp_path / "report.html", "Building")
    text = (tmp_path / "report.html").read_text("utf-8")
    assert "give it a steel" in text
    assert "Left out, with no reinforcement: elements 2, 3, 4 and 5" in text


@pytest.mark.parametrize("case", ["G", "ULS"])
def test_the_bar_table_keeps_both_sides_of_a_joint_when_modes_divide_the_bars(case):
    model = st.Model()
    bar = model.add_members((0, 0, 0), (12, 0, 0), section=st.Rectangle(0.3, 0.5), **C30)
    model.add_nodes([(6, 0, 0)])
    model.add_supports(model.nodes)
    model.add_load_case("G", "permanent").add_bar_loads(bar, force=(0, 0, -10), end=0.5)
    model.add_envelope("ULS", "EN 1990 ultimate", gamma_G=1)
    model.set_analysis("Modes", st.Modal(2))
    results = st.solve(model)
    shown = results[case] if case == "G" else results.envelope(case)
    data = result_sheet("Bar forces", results, shown).data
    assert_allclose(data["forces"][np.isclose(data["x"], 6)].min(axis=0)[[2, 4]], (-30, -30))


def test_exported_tables_keep_a_spectrum_in_the_columns_of_the_load_cases(tmp_path):
    model = st.templates.wall_with_openings()
    model.set_mesh(size=2)
    model.set_analysis("Quake", st.ResponseSpectrum(st.EN1998(q=2), {"y": 1}, count=3))
    model.add_analogue("Wall", elements=model.elements("panel"))
    results = st.solve(model)
    output.write_tables(results, tmp_path / "all.xlsx")
    book = openpyxl.load_workbook(tmp_path / "all.xlsx")

    def column(title, heading):
        heads, *rows = book[title].values
        return [row[heads.index(heading)] for row in rows if row[0] == "Quake"]

    assert_allclose(column("Shell forces", "My [kN·m/m]"), results["Quake"].shell_forces().My)
    assert not any(column("Shell forces", "M1 [kN·m/m]"))
    assert all("q = 2" in remark for remark in column("Storey drifts", "For design"))
