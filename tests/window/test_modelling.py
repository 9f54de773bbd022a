"""Selecting, editing in place, undoing and saving."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMessageBox

import stanchion as st
from builders import BEAM, CONCRETE, mixed, wall
from driver import CTRL
from stanchion.io.writing import model_text


def selected(user):
    return user.workspace.selection.nodes.tolist(), user.workspace.selection.elements.tolist()


def test_click_and_box_selection(user):
    model, _, _ = wall(across=2, up=3)
    model.draw_bar((2, 0, 6), (5, 0, 6), section=BEAM, material=CONCRETE)
    user.open(model)
    user.click((1, 0, 2))
    assert selected(user) == ([5], [])
    user.click((1.5, 0, 3), CTRL)
    user.click((3.5, 0, 6), CTRL)
    assert selected(user) == ([5], [4, 7])
    user.click((1, 0, 2), CTRL)
    assert selected(user) == ([], [4, 7])
    user.box((0, 0, 0), (1.5, 0, 3))
    assert selected(user) == ([1, 2, 4, 5], [1])
    user.drag(user.place((4, 0, 6.3)), user.place((1.5, 0, 5)))
    assert selected(user) == ([12], [6, 7])
    user.click((4, 0, 2))
    assert selected(user) == ([], [])


def test_a_click_takes_the_foremost_face_after_orbiting(user):
    model = st.Model()
    for y in (0, 1):
        model.draw_plate((0, y, 0), (4, 0, 0), (0, 0, 4), size=4, thickness=1, material=CONCRETE)
    user.open(model)
    user.keys("Ctrl+2")
    user.click((2, 0, 2))
    assert selected(user) == ([], [1])
    start = user.place((2, 0, 2)) - QPoint(225, 0)
    user.drag(start, start + QPoint(450, 0), Qt.MouseButton.RightButton)
    user.click((2, 1, 2))
    assert selected(user) == ([], [2])


def test_properties_of_several_elements_are_edited_in_place(user):
    model, _, shells = wall(across=2, up=1)
    model.assign(shells[0], thickness=0.3)
    model.add_material(st.Material("<b>Steel", E=2e8, nu=0.3))
    user.open(model)
    user.keys("Ctrl+A")
    assert user.field("thickness").lines[0].placeholderText() == "varies"
    user.type("thickness", "0,25")
    user.choose("material", "<b>Steel")
    assert model_text(user.workspace.snapshot).count('"<b>Steel", "thickness": 0.25') == 2


@pytest.mark.parametrize(
    ("text", "words"), [("-1", "greater than zero"), ("nan", "a number"), ("1,500", "ambiguous")]
)
def test_a_bad_value_is_refused_and_stays_to_be_corrected(user, text, words):
    user.open(wall()[0])
    user.pick("structure", "shell")
    user.type("thickness", text)
    assert words in user.problem
    assert user.field("thickness").lines[0].text() == text
    assert not user.workspace.document.modified


def test_named_items_are_edited_and_every_step_undoes(user):
    user.open(mixed()[0])
    states = [model_text(user.workspace.snapshot)]

    def step(act, *arguments):
        act(*arguments)
        states.append(model_text(user.workspace.snapshot))
        assert states[-1] != states[-2], user.problem

    user.pick("materials", "Concrete")
    step(user.type, "E", 33000)
    step(user.type, "name", "C30/37")
    assert pytest.approx(3.3e7) == user.model.materials["C30/37"].E
    user.pick("sections", "Circle 0.3")
    step(user.type, "diameter", 0.45)
    assert list(user.model.sections) == ["Circle 0.45"]
    step(user.choose, "shape", "Rectangle")
    user.pick("load_cases", "mixed")
    step(user.type, "self_weight", 1.1)
    user.pick("analogues", "All")
    step(user.type, "stations", "0; 1; 3")
    step(user.type, "rotation", 90)
    assert user.model.analogues["All"].rotation == pytest.approx(np.pi / 2)
    user.pick("structure", "column")
    step(user.tick, "release_end", 4)
    user.pick("structure", "support")
    step(user.tick, "fixed", 5)
    user.pick("structure", "solid")
    step(user.keys, "Del")
    assert "lost some of its elements" in user.messages()
    for state in reversed(states[:-1]):
        user.keys("Ctrl+Z")
        assert model_text(user.workspace.snapshot) == state
    user.keys(*["Ctrl+Y"] * len(states))
    assert model_text(user.workspace.snapshot) == states[-1]


def test_save_open_and_the_question_about_changes(user, tmp_path):
    user.new("Empty")
    user.keys("B")
    user.drag(user.place((0, 0, 0)), user.place((3, 0, 4)))
    user.answering(user.window.close, QMessageBox.Cancel)
    assert user.window.isVisible()
    user.answering(lambda: user.keys("Ctrl+S"), tmp_path / "frame")
    assert not user.window.isWindowModified()
    user.new("Empty")
    assert not len(user.model.nodes)
    user.answering(lambda: user.keys("Ctrl+O"), tmp_path / "frame.stanchion")
    assert_allclose(user.model.coordinates(), [(0, 0, 0), (3, 0, 4)])
    assert user.window.files.recent() == [(tmp_path / "frame.stanchion").resolve()]


def test_a_damaged_file_leaves_the_open_model(user, tmp_path):
    user.open(wall()[0])
    (tmp_path / "bad.stanchion").write_text("{")
    text = user.answering(
        lambda: user.window.files.open(tmp_path / "bad.stanchion"), QMessageBox.Ok
    )
    assert "bad.stanchion" in text
    assert len(user.model.elements()) == 48


def test_every_command_has_its_own_shortcut_and_a_menu(user):
    actions = user.window.menus.actions.values()
    keys = [key.toString() for action in actions for key in action.shortcuts()]
    assert len(keys) == len(set(keys))
    listed = {action for menu in user.window.menus.menus.values() for action in menu.actions()}
    assert set(actions) <= listed
