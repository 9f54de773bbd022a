"""Typing and pasting into the model's tables."""

import pytest
from numpy.testing import assert_allclose
from PySide6.QtWidgets import QApplication

import stanchion as st
from builders import mixed
from stanchion.io.writing import model_text
from stanchion_gui.tables.loads import LOAD_SHEETS
from stanchion_gui.tables.structure import MODEL_SHEETS


def test_a_frame_pasted_from_a_spreadsheet(user):
    user.new("Empty")
    user.paste(
        "Nodes", -1, "Node", "node\tZ (mm)\tX [m]\tY\r\n10\t0\t0\t0\r\n20\t0\t4,5\t0\r\n\r\n"
    )
    user.paste("Nodes", -1, "X", "4.5\t0\t2*1.5\n0\t0\t3\n")
    assert user.model.nodes.tolist() == [10, 20, 21, 22]
    user.paste("Members", -1, "Start node", "10\t20\tBeam\n")
    user.paste("Panels", -1, "Corner nodes", "10 20 21 22\t200 mm\n")
    user.paste("Supports", -1, "Nodes", "10\tfixed\n20 21\tx z\n")
    user.paste("Along bars", -1, "Bar", "1\t0\t0\t-5\n1\t0\t0\t-5\t0\t0\t0\n")
    script = st.templates.empty()
    assert not user.problem
    loads = user.model.load_cases["Dead"].loads("bar")
    assert loads["end_force"][:, 2].tolist() == [-5, 0]
    assert_allclose(user.model.coordinates(user.model.corners(2))[2], (4.5, 0, 3))
    assert user.table("Supports")[1]["Held"] == "x z"
    user.view.setFocus()
    user.keys(*["Ctrl+Z"] * 6)
    assert model_text(user.workspace.snapshot) == model_text(script.snapshot)


@pytest.mark.parametrize(
    ("title", "head", "text", "words"),
    [
        ("Nodes", "X", "1\t2\t3\n4\tfive\t6\n", "Pasted row 2: Y must be a number"),
        ("Nodes", "X", "1\t2\n", "Z is missing"),
        ("Nodes", "X", "1\t2\t3\t4\n", "room for 3"),
        ("Nodes", "X", "X\tY\tZ\tMass\n1\t2\t3\t4\n", "no column 'Mass'"),
        ("Nodes", "X", "X [kN]\tY\tZ\n1\t2\t3\n", "not a unit that fits"),
        ("Members", "Start node", "1\t999\n", "no node 999"),
        ("Members", "Start node", "1\t4\tIPE\n", "no section named 'IPE'"),
        ("Supports", "Nodes", "1 2 3\tfixed\n", "one node"),
        ("On nodes", "Case", "Snow\t1\t0\t0\t-1\n", "no load case named 'Snow'"),
        ("Grid", "Name", "A\tX\t40\n", "two grid lines"),
    ],
)
def test_a_bad_paste_is_refused_whole(user, title, head, text, words):
    user.open(st.templates.plane_frame())
    user.paste(title, -1, head, text)
    assert words in user.problem
    assert not user.workspace.document.modified


def test_every_table_pastes_back_onto_itself_unchanged(user):
    for model in (mixed()[0], st.templates.building(storeys=(3,))):
        user.open(model)
        for title in (*MODEL_SHEETS, *LOAD_SHEETS):
            view = user.sheet(title)
            if len(view.cells.sheet):
                user.cell(title, 0, view.cells.heads[0])
                user.keys("Ctrl+A", "Ctrl+C", "Ctrl+V")
                assert QApplication.clipboard().text().count("\n") == len(view.cells.sheet) + 1
                assert not user.problem, title
                assert model_text(user.workspace.snapshot) == model_text(model.snapshot), title


def test_typing_in_cells_and_deleting_rows(user):
    user.open(st.templates.plane_frame((6,), (3, 3)))
    user.cell("Members", 0, "Section")
    assert user.workspace.selection.elements.tolist() == [1]
    user.enter("Beam", "Beam")
    assert user.model.properties([1, 2, 3], "section").tolist() == ["Beam", "Beam", "Column"]
    user.cell("Storeys", 1, "Height")
    user.enter("4")
    assert set(user.model.coordinates()[:, 2]) == set(user.model.storeys.values()) == {0, 4, 7}
    user.cell("Storeys", -1, "Name")
    user.enter("Roof\t2,5")
    assert user.model.storeys["Roof"] == 9.5
    user.cell("Supports", 0, "Held")
    user.keys("Del")
    assert (len(user.model.nodes), len(user.table("Supports"))) == (6, 1)
