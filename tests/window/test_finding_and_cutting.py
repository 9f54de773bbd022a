"""Finding, drawing and cutting analogues, and their combinations and tables."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint

import stanchion as st
from pixels import painted
from stanchion.io.writing import model_text
from stanchion_gui.scene.page import PAPER


def windy_wall():
    """Four storeys, 8 wide, with a door in each and 2 kN/m on one edge."""
    model = st.templates.wall_with_openings()
    model.add_load_case("Wind").add_edge_loads(model.find_nodes(x=0), (2, 0, 0))
    return model


def found_and_solved(user):
    model = windy_wall()
    model.add_analogues(model.find_analogues())
    user.open(model)
    user.solve()
    user.choose(user.window.result_bar.case, "Wind")


def test_what_is_found_is_previewed_edited_accepted_and_undone(user):
    user.open(windy_wall())
    start = model_text(user.workspace.snapshot)
    user.tool("find")
    user.idle()
    assert {"P1 Storey 1–4", "P2 Storey 1–4"} <= set(user.labels())
    assert not user.model.analogues
    entries = user.field("entries").entries
    user.press(entries.viewport(), entries.visualItemRect(entries.item(2)).topLeft() + QPoint(9, 8))
    user.press(entries.viewport(), entries.visualItemRect(entries.item(0)).center())
    user.keys("F2", "Ctrl+A")
    user.enter("West")
    assert "West" in user.labels()
    user.button("Accept")
    assert list(user.model.analogues) == [
        "West",
        "P2 Storey 1–4",
        *(f"L1 Storey {n}" for n in (2, 3, 4)),
    ]
    user.pick("analogues", "West")
    user.idle()
    rows, columns = np.nonzero(
        painted(user.view.plotter.screenshot().astype(int), PAPER["selection"])
    )
    assert len(rows) > 300
    assert columns.max() < user.view.camera.project(np.array([3.5, 0, 0]))[0]
    user.keys("Ctrl+Z")
    assert model_text(user.workspace.snapshot) == start


def test_a_design_strip_is_drawn_on_a_slab(user):
    model = st.templates.grid_only([6], [4], [3])
    slab = model.add_panel(
        [(0, 0, 3), (6, 0, 3), (6, 4, 3), (0, 4, 3)],
        thickness=0.2,
        material=st.Material("Plain", 3e7, 0),
    )
    for x in (0, 6):
        model.add_edge_supports(model.find_nodes(x=x), "x y z")
    model.load_cases["Dead"].add_pressure(slab, (0, 0, -10))
    user.open(model)
    user.tool("strip")
    user.drag(user.place((0, 2, 3)), user.place((6, 2, 3)))
    user.idle()
    user.pick("analogues", "S1")
    user.type("width", 1.3)
    user.idle()
    user.solve()
    assert max(float(row["My [kN·m]"]) for row in user.table("Analogue forces")) == pytest.approx(
        13 * 36 / 8
    )


def test_a_slider_moves_a_live_cut(user):
    model = windy_wall()
    model.add_analogue("Wall", elements=model.elements("panel"))
    user.open(model)
    user.solve()
    user.choose(user.window.result_bar.case, "Wind")
    user.tool("section")
    assert "My = 144 kN·m" in user.labels()
    user.type("station", 2.37)
    assert {"My = 92.74 kN·m", "Vz = -19.26 kN"} <= set(user.labels())
    assert user.field("Area").label.text() == "2"
    slider = user.field("share").slider
    user.press(slider, QPoint(slider.width() - 3, slider.height() // 2))
    station = user.window.toolbox.active.options["station"]
    assert station > 3
    assert float(user.field("T, My, Mz").label.text().split(";")[1]) == pytest.approx(
        (12 - station) ** 2, rel=1e-3
    )
    assert user.view.picture.layers[1].data.bounds[4] == pytest.approx(station)
    user.wait(lambda: not user.field("plot").pending)
    assert not user.field("plot").label.pixmap().isNull()


def test_kinds_an_envelope_and_its_governing_combinations(user):
    found_and_solved(user)
    user.command("new envelope")
    assert "give one to 'Wind'" in user.problem + user.messages()
    user.pick("load_cases", "Wind")
    user.choose("kind", "Wind")
    user.tick("reversible")
    user.pick("envelopes", "Envelope 1")
    user.type("gamma_Q", 1.6)
    user.keys("F9")
    assert user.view.picture.title.endswith("Envelope 1")
    rows = [row for row in user.table("Analogue forces") if row["x [m]"] == "0.000"]
    least, most = rows[:2]
    assert (least["Combination"], most["Combination"]) == (
        "1.35 Dead − 1.6 Wind",
        "Dead + 1.6 Wind",
    )
    weight = 2.5 * 9.80665 * 0.25 * (96 - 4 * 1.5 * 2.1) / 2
    assert float(least["N [kN]"]) + float(most["N [kN]"]) == pytest.approx(-2.35 * weight, abs=0.01)
    for title in ("Bar forces", "Reactions", "Displacements", "Storey forces"):
        assert bool(user.table(title)) == (title in ("Reactions", "Displacements"))
    user.button("List combinations")
    assert len(user.model.combinations) == 6
    assert not user.workspace.document.stale


def test_the_storey_tables(user):
    found_and_solved(user)
    rows = {row["Part"]: row for row in user.table("Storey forces") if row["Storey"] == "Storey 2"}
    assert (rows["All"]["Fx [kN]"], rows["Applied above"]["My [kN·m]"], rows["All"]["Check"]) == (
        "18.000",
        "81.000",
        "Adds up",
    )
    assert sum(float(rows[f"P{n} Storey 1–4"]["Share [%]"]) for n in (1, 2)) == pytest.approx(
        100, abs=0.1
    )
    drifts = [row for row in user.table("Storey drifts") if row["Analogue"].startswith("P1")]
    assert [row["Storey"] for row in drifts] == [f"Storey {n}" for n in (4, 3, 2, 1)]
    top = next(r for r in user.table("Analogue displacements") if r["x [m]"] == "12.000")
    assert top["ux [mm]"] == drifts[0]["Sway X [mm]"] != "0.000"


def test_a_composite_rod_from_the_piers_or_typed_in(user):
    found_and_solved(user)
    user.command("composite rod")
    rod = user.model.rods["Rod 1"]
    assert (rod.distance, rod.span, rod.load) == pytest.approx((4.75, 1.5, 2))
    for key, texts in {
        "height": [48],
        "E": [32500],
        "areas": [0.09, 0.09],
        "inertias": ["0.3*0.027/12"] * 2,
        "distance": [5.7],
        "span": [5.7],
        "lintel_inertia": [0.0054],
        "load": [1],
    }.items():
        user.type(key, *texts)
    assert user.field("drifts").label.text().split()[1::2] == [
        "39.81",
        "41.11",
        "41.58",
        "41.69",
        "41.7",
    ]
    user.wait(lambda: not user.field("plot").pending)
