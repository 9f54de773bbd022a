"""The drawing tools, snaps and views."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

import stanchion as st
from driver import LEFT, PLAIN
from pixels import painted
from stanchion.model.regions import panel_regions
from stanchion_gui.app.new_model import TEMPLATES
from stanchion_gui.scene.sprites import TRIAD

BEAM = {"section": "Beam", "material": "C30/37"}


def corners(user, element=None):
    model = user.model
    return model.coordinates(model.corners(model.elements()[-1] if element is None else element))


def snap(user, point, offset=(2, 2)):
    user._mouse(QTest.mouseMove, user.place(point, offset))
    found = user.window.toolbox.active.snap
    assert found.kind == "grid" or found.kind in user.labels()
    return found.kind, found.point.round(6).tolist()


def test_snaps_ortho_and_escape(user):
    model = st.templates.grid_only()
    model.add_members([(1, 1.2, 3), (2.2, 0.7, 3)], [(11.2, 1.2, 3), (5.2, 3.7, 3)], **BEAM)
    user.open(model)
    user.keys("Alt+1", "B")
    assert snap(user, (11.2, 1.2, 3)) == ("node", [11.2, 1.2, 3])
    assert snap(user, (3.7, 2.2, 3)) == ("midpoint", [3.7, 2.2, 3])
    assert snap(user, (2.7, 1.2, 3)) == ("intersection", [2.7, 1.2, 3])
    assert snap(user, (12, 6, 3)) == ("intersection", [12, 6, 3])
    assert snap(user, (14.45, 8.55, 3), (0, 0)) == ("grid", [14.5, 8.5, 3])
    user.enter("9.3; 4")
    assert snap(user, (9.3, 1.2, 3)) == ("perpendicular", [9.3, 1.2, 3])
    assert "2.8 m" in user.labels()
    user.keys("F3")
    assert snap(user, (15, 5, 3), (0, 0)) == ("ortho", [15, 4, 3])
    user.enter("12 ft")
    assert_allclose(corners(user), [(9.3, 4, 3), (12.9576, 4, 3)])
    user.enter("3,4")
    assert "ambiguous" in user.problem
    states = []
    for _ in range(3):
        user.keys("Esc")
        tool = user.window.toolbox.active
        states.append(
            (
                user.window.status.entry.text(),
                bool(getattr(tool, "points", ())),
                user.workspace.tool,
            )
        )
    assert states == [("", True, "beam"), ("", False, "beam"), ("", False, "select")]


def test_polygons_circles_blocks_and_nodes(user):
    user.new()
    user.keys("P")
    user.choose("outline", "Polygon")
    for point in ((0, 0), (12, 0), (12, 6), (6, 12)):
        user.click((*point, 3))
    user.keys("Return")
    user.keys("O")
    user.choose("outline", "Circle")
    user.click((6, 6, 3))
    user.hover((9, 6, 3))
    assert "R 3 m" in user.labels()
    user.enter("1")
    area = panel_regions(user.workspace.snapshot)[0][1].polygon.area
    assert area == pytest.approx(90 - 8 * np.sin(np.pi / 8))  # a hole of sixteen chords
    user.drag(user.place((16, 10, 3)), user.place((17, 10, 3)))
    assert "cut nothing" in user.problem
    user.keys("Esc", "P")
    user.choose("outline", "Circle")
    user.drag(user.place((16, 4, 3)), user.place((18, 4, 3)))
    assert_allclose(np.linalg.norm(corners(user) - (16, 4, 3), axis=1), 2)
    user.keys("PgDown", "K")
    user.drag(user.place((0, 0, 0)), user.place((3, 2, 0)))
    assert_allclose([corners(user).min(axis=0), corners(user).max(axis=0)], [(0, 0, -1), (3, 2, 0)])
    user.keys("N")
    user.enter("1; 2; 7")
    assert len(user.model.find_nodes(1, 2, 7)) == 1


def test_nothing_is_drawn_twice_and_the_grid_fills_with_beams(user):
    user.new()
    user.keys("C")
    user.click((6, 6, 3))
    user.click((6, 6, 3))
    assert "there already" in user.problem
    user.keys("PgUp")
    user.choose("repeat", "This and those above")
    user.box((0, 0, 6), (18, 12, 6))
    assert len(user.model.elements()) == 1 + 2 * 12
    user.keys("B")
    user.choose("outline", "On the grid in a box")
    user.box((0, 0, 6), (6, 6, 6))
    user.box((0, 0, 6), (18, 12, 6))
    assert len(user.model.elements()) == 25 + 2 * 17
    assert not [each for each in user.model.check() if each.kind in ("duplicate", "overlap")]


def test_each_view_has_its_own_part_and_work_plane(user):
    user.open(st.templates.building(storeys=(3, 3, 3), beams=True))
    user.keys("Alt+3")
    user.look("Elevation: 1", pane=2)
    user.keys("B")
    user.enter("0; 0", "6; 3")
    assert_allclose(corners(user), [(0, 0, 0), (6, 0, 3)])
    user.keys("Esc", "Esc", "Ctrl+A")
    assert not user.model.coordinates(user.workspace.selection.nodes)[:, 1].any()
    user.look("Plan: Storey 2")
    user.keys("Ctrl+A")
    assert set(user.model.coordinates(user.workspace.selection.nodes)[:, 2]) == {5, 6}
    user.keys("Esc")
    user.click((0, 0, 6))
    user.click((0, 0, 6))  # through the node
    assert corners(user, user.workspace.selection.elements[0])[:, 2].max() == 6
    user.keys("Z")
    assert user.view.camera.pixel < 0.03
    user._mouse(
        QTest.mouseClick,
        user.view.mapTo(user.window, QPoint(TRIAD, user.view.height() - TRIAD)),
        LEFT,
        PLAIN,
    )
    assert user.workspace.view.title == "3D view"


def test_a_plan_pans_where_a_3d_view_orbits(user):
    user.new()
    angles, start = user.view.camera.angles, user.place((6, 6, 3))
    user.drag(start, start + QPoint(40, 20), Qt.MouseButton.RightButton)
    assert (user.view.camera.angles, user.place((6, 6, 3))) == (angles, start + QPoint(40, 20))


def test_each_annotation_can_be_switched(user):
    model = st.templates.building(storeys=(3,), beams=True)
    model.assign(model.elements("bar"), release_end="ry")
    model.load_cases["Dead"].add_nodal_loads(2, (5, 0, 0))
    user.open(model)
    user.keys("Ctrl+1")
    for name in (
        "supports",
        "hinges",
        "loads",
        "analogues",
        "grid",
        "mesh",
        "axes",
        "numbers",
        "extruded",
    ):
        before = user.view.plotter.screenshot()
        user.window.menus.actions[f"show_{name}"].trigger()
        user.idle()
        assert (user.view.plotter.screenshot() != before).any(axis=2).sum() > 30, name
    user.command("mesh quality")
    assert user.view.picture.legend.most == pytest.approx(1)


def test_hovering_highlights_without_selecting(user):
    user.open(st.templates.plane_frame())
    user.hover((3, 0, 3.5))
    assert (
        painted(user.view.plotter.screenshot().astype(int), user.workspace.colours["hovered"]).sum()
        > 100
    )
    assert "beam" in user.window.status.hint.text()
    assert not user.workspace.selection


@pytest.mark.parametrize("title", list(TEMPLATES)[1:5])
def test_each_template_solves_as_it_is(user, title):
    user.new(title, **({} if title == "Truss" else {"storeys": "2 x 3"}))
    user.solve()
    assert user.workspace.document.results.warnings == ()


def test_us_units_are_shown_and_read(user):
    model = st.templates.plane_frame((6.096,), (3.048,))
    user.open(model)
    user.choose(user.window.status.units, "kip, ft")
    user.click((0, 0, 3.048))
    assert user.field("position").lines[2].text() == "10"
    user.keys("L")
    user.type("force", 10)
    user.button("Add")
    assert "10 kip" in user.labels()
    assert user.model.load_cases["Dead"].loads("nodal")["force"][0, 0] == pytest.approx(44.48222)
    user.solve()
    assert sum(float(row["Fx [kip]"]) for row in user.table("Reactions")) == pytest.approx(
        -10, abs=1e-3
    )
