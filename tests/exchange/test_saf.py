"""SAF workbooks, both ways."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import CONCRETE, IY, E, beam, mixed, wall
from foreign import everything, summary


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row.split("|") if isinstance(row, str) else row)
    book.save(path)
    return path


def cantilever(**changes):
    """3 m along X, 300 × 500 mm, with 10 kN at its tip."""
    return {
        "Model": ["SAF Version|2.1.0"],
        "StructuralMaterial": ["Name|E modulus [MPa]|Poisson coefficient", ["M", 30000, 0.2]],
        "StructuralCrossSection": [
            "Name|Material|Cross-section type|Shape|Parameters",
            "S|M|Parametric|Rectangle|500; 300",
        ],
        "StructuralPointConnection": [
            "Coordinate X|Coordinate Y|Coordinate Z|Name",
            "0|0|0|A",
            "3|0|0|B",
        ],
        "StructuralCurveMember": [
            "Name|Cross section|Nodes|LCS|Coordinate Y",
            "B1|S|A; B|y by vector|1",
        ],
        "StructuralPointSupport": [
            "Name|Node|ux|uy|uz|fix|fiy|fiz|Stiffness Fiy",
            "S1|A" + "|Rigid" * 6,
        ],
        "StructuralLoadCase": ["Name|Action type", "G|Permanent"],
        "StructuralPointAction": [
            "Name|Direction|Force action|Reference node|Value|Load case",
            "F|Z|In node|B|-10|G",
        ],
    } | changes


def tip(path):
    return st.solve(st.read(path))["G"].displacements()[1, :3]


def test_a_file_as_the_specification_has_it(tmp_path):
    assert_allclose(
        tip(workbook(tmp_path / "a.xlsx", **cantilever())), (0, 0, -90 / (E * IY)), atol=1e-12
    )


def test_y_may_be_vertical(tmp_path):
    sheets = cantilever(Model=["Global coordinate system|Y vertical"])
    assert_allclose(tip(workbook(tmp_path / "a.xlsx", **sheets)), (0, 90 / (E * IY), 0), atol=1e-12)


def test_imperial_units(tmp_path):
    sheets = cantilever(
        Model=["System of units|Imperial"],
        StructuralMaterial=["Name|E modulus|Poisson coefficient", ["M", 29000, 0.3]],
    )
    inches = -10 * 36**3 / (3 * 29000 * 300 * 500**3 / 12)
    assert tip(workbook(tmp_path / "a.xlsx", **sheets))[2] == pytest.approx(
        0.0254 * inches, rel=1e-9, abs=0
    )


@pytest.mark.parametrize(
    ("sheet", "row", "words"),
    [
        ("Model", "SAF Version|3.0.0", "SAF 3.0.0 is newer"),
        (
            "StructuralCurveMember",
            "B1|S|A;C",
            "row 2 of the sheet 'StructuralCurveMember': Nodes names 'C'",
        ),
        ("StructuralPointConnection", "NaN|0|0|B", "row 3 .*Coordinate X must be a number"),
        (
            "StructuralPointSupport",
            "S|A" + "|Rigid" * 4 + "|Flexible|Rigid|-1",
            "row 2 .*cannot be negative",
        ),
        ("StructuralMaterial", "M|=1+1|0.2", "the formula has no value yet"),
    ],
)
def test_a_damaged_file_is_refused_with_the_place(tmp_path, sheet, row, words):
    sheets = cantilever()
    sheets[sheet][-1] = row
    with pytest.raises(st.FileError, match=words):
        st.read(workbook(tmp_path / "a.xlsx", **sheets))


def disc():
    model = st.Model()
    panel = model.add_round_panel((0, 0, 0), 3, thickness=0.2, material=CONCRETE)
    hole = model.add_round_opening((0, 0, 0), 1)
    model.add_edge_supports(model.corners(panel), "x y z")
    model.add_load_case("Rim").add_edge_loads(model.corners(hole), (0, 0, -5))
    return model


def meshed_wall():
    model, grid, shells = wall()
    model.add_load_case("Wind").add_edge_loads(grid[:, 0], (3, 1, 0))
    model.add_diaphragm(grid[-1])
    model.add_analogue("Pier", elements=shells, start=(1, 0, 0), end=(1, 0, 6))
    return model


def building():
    model = st.templates.building(bays_x=[5, 5, 5], bays_y=[5, 5, 5], storeys=[3, 3])
    model.set_mesh(size=1.5, order=2)
    return model


@pytest.mark.parametrize(
    "make",
    [everything, lambda: everything(True), disc, meshed_wall, building, lambda: building().mesh()],
)
def test_a_round_trip_keeps_the_results(tmp_path, make):
    model = make()
    st.write(model, tmp_path / "a.xlsx")
    again = st.read(tmp_path / "a.xlsx")
    assert not summary(again).skipped
    assert (again.envelopes, again.groups, again.links) == (
        model.envelopes,
        model.groups,
        model.links,
    )
    first, second = st.solve(model), st.solve(again)
    assert list(first) == list(second)
    for name, case in first.items():
        moves = case.displacements(np.intersect1d(model.nodes, first.nodes))
        assert_allclose(
            second[name].displacements(np.intersect1d(model.nodes, first.nodes)),
            moves,
            atol=1e-7 * np.abs(moves).max(),
        )
        for each in model.analogues:
            assert_allclose(
                second[name].analogue_forces(each).values,
                case.analogue_forces(each).values,
                atol=1e-5,
            )


def test_the_standards_own_columns_hold_a_usual_model(tmp_path):
    """As another program sees the file."""
    model = st.templates.building(bays_x=[5, 5, 5], bays_y=[5, 5, 5], storeys=[3, 3])
    st.write(model, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    del book["Stanchion"]
    for page in book:
        if page.cell(1, page.max_column).value == "Stanchion":
            page.delete_cols(page.max_column)
    book["Model"]["B3"] = "Another program"
    book.save(tmp_path / "b.xlsx")
    first, second = st.solve(model), st.solve(st.read(tmp_path / "b.xlsx"))
    for name, case in first.items():
        assert_allclose(
            *(np.abs(each.displacements()).max(axis=0) for each in (case, second[name])),
            rtol=1e-6,
            atol=1e-12,
        )


@pytest.mark.parametrize(
    "section",
    [
        st.Circle(0.3),
        st.ISection(0.2, 0.4, 0.008, 0.012, 0.01),
        st.Tee(1.0, 0.6, 0.3, 0.15),
        st.Channel(0.08, 0.2, 0.008, 0.012),
        st.Channel(0.08, 0.2, 0.008, 0.012, slope=0.05),
        st.Angle(0.1, 0.15, 0.01, 0.012),
        st.Outline([(0, 0), (1, 0), (0, 2)], [[(0.1, 0.1), (0.3, 0.1), (0.1, 0.4)]]),
    ],
)
def test_sections_keep_their_shapes(tmp_path, section):
    st.write(beam([(0, 0, 0), (1, 0, 0)], section=section)[0], tmp_path / "a.xlsx")
    (found,) = st.read(tmp_path / "a.xlsx").sections.values()
    for one, other in zip(found.rings(), section.rings(), strict=True):
        assert_allclose(
            np.unique(one.round(8), axis=0), np.unique(other.round(8), axis=0), atol=1e-7
        )


def test_analogues_are_members_with_their_forces(tmp_path):
    model, grid, shells = wall()
    model.add_load_case("=Wind").add_nodal_loads(grid[-1, 2], (10, 0, -30))
    model.add_analogue("P1", elements=shells, start=(1, 0, 0), end=(1, 0, 6))
    st.write(st.solve(model), tmp_path / "a.xlsx", analogues=True)
    page = openpyxl.load_workbook(tmp_path / "a.xlsx")["ResultInternalForce1D"]
    heads, first, *_ = page.values
    row = dict(zip(heads, first, strict=True))
    assert (row["Member"], row["Load case"], page["D2"].data_type) == ("P1", "=Wind", "s")
    assert [
        row[each] for each in ("Section at [m]", "N [kN]", "Vz [kN]", "My [kNm]")
    ] == pytest.approx([0, -30, -10, 60])
    members = st.read(tmp_path / "a.xlsx")
    assert members.sections["P1"] == st.Rectangle(0.2, 2, name="P1")
    assert_allclose(members.coordinates(), [(1, 0, 0), (1, 0, 6)])


def test_solids_are_refused(tmp_path):
    with pytest.raises(st.ModelError, match="SAF has no solids"):
        st.write(mixed()[0], tmp_path / "a.xlsx")
