"""Every feature of the element library, assigned in the window, matches the same script."""

import numpy as np
import pytest

import stanchion as st
from builders import CONCRETE, beam
from stanchion.io.writing import model_text


def assert_same_and_undoable(user, script, start):
    assert not user.problem
    assert model_text(user.workspace.snapshot) == model_text(script.snapshot)
    user.view.setFocus()
    user.keys(*["Ctrl+Z"] * user.workspace.document.history.count())
    assert model_text(user.workspace.snapshot) == start


def test_bar_properties_and_loads(user):
    script, _, bar = beam([(0, 0, 0), (6, 0, 0)])
    case, start = script.add_load_case("q"), model_text(script.snapshot)
    user.open(script)
    user.click((2, 0, 0))
    user.type("spring_start", 0, 0, 0, 0, 5000)
    user.type("rigid_end", 0.25)
    user.type("offset_start", 0, 0, -0.1)
    user.type("foundation", 0, 2000)
    user.type("modifiers", 0.5)
    script.assign(bar, spring_start={"ry": 5000}, rigid_end=0.25, offset_start=(0, 0, -0.1))
    script.assign(bar, foundation={"z": 2000}, modifiers={"A": 0.5})
    user.tool("load")
    user.choose("kind", "On part of bars")
    user.type("start", 0.25)
    user.type("end_force", 0, 0, -9)
    user.choose("axes", "Global, projected")
    user.button("Add")
    case.add_bar_loads(bar, end_force=(0, 0, -9), start=0.25, axes="projected")
    user.choose("kind", "At a point of bars")
    user.type("moment", 0, 12)
    user.button("Add")
    case.add_point_loads(bar, 0.5, moment=(0, 12, 0))
    user.choose("kind", "Temperature")
    user.type("change", 20)
    user.button("Add")
    case.add_temperature(bar, 20)
    assert {"+20 K", "12 kN·m"} <= set(user.labels())
    assert_same_and_undoable(user, script, start)


def test_supports_settlements_and_links(user):
    script, nodes, _ = beam([(0, 0, 0), (3, 0, 0), (6, 0, 0)])
    case, start = script.add_load_case("q"), model_text(script.snapshot)
    user.open(script)
    user.tool("support")
    user.click((0, 0, 0))
    user.type("springs", 0, 0, 800)
    user.type("rotation", 0, 90)
    user.choose("compression_only", "Pushes along z")
    user.button("Assign")
    skew = {"rotation": (0, np.pi / 2, 0), "compression_only": "z"}
    script.add_supports(nodes[0], "x y rx ry rz", springs={"z": 800}, **skew)
    user.tool("load")
    user.choose("kind", "Support movement")
    user.type("move", 10)
    user.button("Add")
    case.add_displacements(nodes[0], (0.01, 0, 0))
    for command, add in (
        ("rigid link", script.add_rigid_link),
        ("diaphragm", script.add_diaphragm),
    ):
        user.box((3, 0, 0), (6, 0, 0))
        user.command(command)
        add(nodes[1:])
    assert_same_and_undoable(user, script, start)


def test_quadratic_panels_blocks_and_catalogues(user):
    script = st.templates.empty()
    start = model_text(script.snapshot)
    user.new("Empty")
    user.keys("W")
    user.drag(user.place((0, 0, 0)), user.place((1, 0, 1)))
    user.tool("block")
    user.choose("shape", "Wedges")
    user.drag(user.place((3, 0, 0)), user.place((4, 0, 1)))
    user.tool("mesh")
    user.choose("order", "Second (mid-side nodes)")
    user.tool("select")
    user.pick("structure", "wall")
    user.choose("shape", "Triangles")
    user.choose("formulation", "JIDR plate")
    given = {"thickness": 0.2, "shape": "triangles", "formulation": "jidr"}
    script.add_wall((0, 0, 0), (1, 0, 0), 1, material="C30/37", **given)
    script.add_block((3, 0, 0), (1, 0, 0), (0, 0, 1), (0, -1, 0), material="C30/37", shape="wedges")
    script.set_mesh(order=2)
    user.pick("materials", "S355")
    user.choose("grade", "S235")
    script.replace_material("S355", st.catalogue.material("S235"))
    user.pick("sections", "Beam")
    user.choose("shape", "Outline")
    user.type("points", "0 0; 0,3 0; 0 0,6")
    assert user.field("A").label.text() == "900"
    assert len(user.field("drawing").drawing.rings[0]) == 3
    user.choose("family", "IPE")
    user.choose("size", "IPE 300")
    script.replace_section("Beam", st.catalogue.section("IPE 300"))
    assert_same_and_undoable(user, script, start)


def test_lift_off_and_a_case_that_cannot_stand(user):
    model, nodes, bars = beam([(0, 0, 0), (5, 0, 0), (10, 0, 0)])
    model.add_supports(nodes[0], "x y z rx")
    model.add_supports(nodes[1:], "y z", compression_only="z")
    model.add_load_case("uplift").add_bar_loads(bars, (0, 0, 1))
    model.add_load_case("one span").add_bar_loads(bars[0], (0, 0, -8))
    user.open(model)
    user.solve()
    assert "Under 'uplift' the structure cannot stand" in user.messages()
    assert user.view.picture.subtitle.endswith("1 lifted support")
    assert [row["State"] for row in user.table("Reactions")] == ["", "", "lifted"]
    user.choose(user.window.result_bar.case, "uplift")
    assert "cannot stand" in user.problem
    assert user.table("Reactions") == []


def test_the_pressure_under_a_raft(user):
    model = st.Model()
    raft = model.draw_plate(
        (0, 0, 0), (4, 0, 0), (0, 3, 0), size=1, nodes=8, thickness=0.4, material=CONCRETE
    )
    model.add_supports(1, "x y rz")
    model.add_load_case("q").add_pressure(raft, (0, 0, -30))
    user.open(model)
    user.pick("structure", "shell")
    user.type("foundation", 20000)
    user.solve()
    user.keys("F8")
    user.choose(user.window.result_bar.quantity, "Foundation pressure p")
    legend = user.view.picture.legend
    assert (legend.least, legend.most) == pytest.approx((30, 30))


def test_water_in_a_tank(user):
    script = st.Model()
    corners = [(0, 0, 0), (5, 0, 0), (4, 4, 0), (0, 4, 0)]
    plate = {"thickness": 0.25, "material": CONCRETE}
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        script.add_wall(start, end, 3, **plate)
    script.add_panel(corners, **plate)
    script.add_edge_supports(script.find_nodes(z=0))
    water, start = script.add_load_case("Water"), model_text(script.snapshot)
    user.open(script)
    user.view.setFocus()
    user.keys("Ctrl+A")
    user.command("Loads")
    user.choose("kind", "Hydrostatic pressure")
    user.type("level", 2.5)
    user.type("inside", 2, 2, 1)
    user.button("Add")
    assert "25 kPa" in user.labels()
    assert user.table("Hydrostatic pressure")[0]["Level [m]"] == "2.5"
    plates = script.elements("panel")
    water.add_loads("hydrostatic", plates, unit_weight=10, level=2.5, inside=(2, 2, 1))
    assert_same_and_undoable(user, script, start)
