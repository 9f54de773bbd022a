"""Reinforcing, designing, cracking and staging in the window."""

import pytest
from PySide6.QtCore import QPoint

import concrete_frame
import reinforced_wall
from stanchion.verification.concrete import cantilever


def design_rows(user, title):
    tables = user.window.tables
    tables.bring_up(title)
    user.idle()
    cells = tables.tabs["Design"].view.cells
    return [
        {head: cells.index(row, column).data() for column, head in enumerate(cells.heads)}
        for row in range(len(cells.sheet))
    ]


def test_a_beam_is_reinforced_designed_and_checked_with_bars_placed_by_clicking(user):
    model = cantilever()
    model.add_load_case("M").add_nodal_loads(2, moment=(0, -200, 0))
    user.open(model)
    user.click((2, 0, 0))
    user.command("New reinforcement")
    user.type("fck", 25)
    user.solve()
    user.keys("F12")
    user.idle()
    assert "factored loads" in user.window.properties._forms[0].group.note
    user.command("Parameters of the code")
    user.choose("over", "M")
    user.keys("F12")
    user.idle()
    assert design_rows(user, "Steel in bars")[0]["As bottom [cm²]"] == "11.55"
    assert user.view.picture.title == "Steel in members: M"
    assert {
        "Clause": "3.1.6",
        "Quantity": "fcd = αcc fck / γc",
        "Value": "16.67 MPa",
    } in design_rows(user, "Calculation sheet")
    for kind in ("Moment and curvature", "Interaction of N and M", "Interaction of My and Mz"):
        user.choose("kind", kind)
        user.wait(lambda: not user.field("plot").pending)
    user.pick("reinforcements", "Steel 1")
    plot = user.field("section")
    for offset in (-25, 0, 25, 0):
        user.press(plot, QPoint(plot.width() // 2 + offset, 182))
    bars = user.model.reinforcements["Steel 1"].bars
    assert [bar[1:] for bar in bars] == [(-0.2, 0.02)] * 2
    assert float(design_rows(user, "Steel in bars")[0]["Bars used"]) == pytest.approx(
        1.74, abs=0.01
    )
    assert "Bar 1 is overloaded" in user.messages()
    user.keys(*["Ctrl+Z"] * 7)
    assert not user.model.reinforcements


def test_every_analogue_of_a_wall_is_given_steel_and_one_that_is_too_small_is_shown(user):
    model = reinforced_wall.build()
    model.remove_reinforcement("C30, B500")
    model.load_cases["Wind"].add_edge_loads(model.find_nodes(x=0), force=(120, 0, 0))
    user.open(model)
    user.solve()
    user.command("New reinforcement")
    user.button("All analogues")
    user.keys("F12")
    user.idle()
    assert "fails" in [row["Asw z [cm²/m]"] for row in design_rows(user, "Steel in analogues")]
    user.choose(user.window.result_bar.quantity, "Links")
    assert "fails" in user.labels()
    user.answering(lambda: user.command("Export all result tables"), user.folder / "all.xlsx")
    user.idle()
    assert (user.folder / "all.xlsx").exists()


def test_cracking_shows_its_convergence_and_the_stiffness_that_is_left(user):
    model = concrete_frame.build()
    model.remove_analysis("Cracking")
    user.open(model)
    user.command("New analysis: engineering nonlinearity 2")
    user.command("New analysis: stiffness factors")
    assert "cannot both be active" in user.problem
    user.pick("analyses", "Nonlinearity 2")
    user.solve()
    assert user.view.picture.title == "Remaining stiffness: Nonlinearity 2"
    assert user.view.picture.legend.least < 70
    assert user.window.tables.outcome.plot.curves.title == "Convergence"
    user.command("New analysis: stepwise nonlinear")
    user.solve()
    assert user.view.picture.title == "Deformed shape: Stepwise: step 10"


def test_stages_are_made_by_storey_and_edited_and_each_shows_what_stands(user):
    user.open(reinforced_wall.build())
    user.command("New analysis: construction stages")
    user.choose("stage", "Storey 6")
    user.button("Add after")
    user.type("title", "In use")
    user.type("load:Live", 1)
    stages = user.model.analyses["Stages"].stages
    assert [(each.name, each.loads) for each in stages[::6]] == [
        ("Storey 1", {"Dead": 1}),
        ("In use", {"Live": 1}),
    ]
    user.solve()
    user.choose(user.window.result_bar.case, "Stages: Storey 2")
    assert user.view.picture.points[:, 2].max() == pytest.approx(6, abs=0.5)
    for key in ("F8", "F9", "F10"):
        user.keys(key)
        assert "Stages: Storey 2" in user.view.picture.title
