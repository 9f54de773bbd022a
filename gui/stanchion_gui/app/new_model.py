"""The dialog that starts a model from a template."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QListWidget,
    QVBoxLayout,
    QWidget,
)

import stanchion as st
from stanchion.model.snapshot import UNIT_SYSTEMS
from stanchion_gui.app.editors import finish_typing, plain_label
from stanchion_gui.app.form_widget import NARROWEST, Form
from stanchion_gui.app.forms import Field, Group, choice
from stanchion_gui.app.guard import guarded
from stanchion_gui.app.sketch import Sketch
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.units import Units

TEMPLATES: dict[str, Callable[..., st.Model]] = {
    "Grid and storeys": st.templates.grid_only,
    "Building": st.templates.building,
    "Plane frame": st.templates.plane_frame,
    "Truss": st.templates.truss,
    "Wall with openings": st.templates.wall_with_openings,
    "Empty": st.templates.empty,
}
_FIELDS = {
    field.key: field
    for field in (
        Field("bays_x", "Bays along X", "lengths", "m"),
        Field("bays_y", "Bays along Y", "lengths", "m"),
        Field("bays", "Bays", "lengths", "m"),
        Field("storeys", "Storey heights", "lengths", "m"),
        Field("slab", "Slab", "number", "section"),
        Field("core", "Core walls", "number", "section", tip="0 leaves the core out"),
        Field("beams", "With beams", "check"),
        Field("span", "Span", "number", "m"),
        Field("depth", "Depth", "number", "m"),
        Field("panels", "Panels", "number"),
        Field("length", "Length", "number", "m"),
        Field("thickness", "Thickness", "number", "section"),
        Field("openings", "Openings on each storey", "number"),
        Field("opening_width", "Their width", "number", "m"),
        Field("opening_height", "Their height", "number", "m"),
        Field("sill", "Their sill", "number", "m"),
    )
}
_MOST_MEMBERS = 50_000


def _in_feet(field: Field, value: Any) -> Any:
    """The nearest whole number of feet, or for a thickness, of inches."""
    step = {"m": 0.3048, "section": 0.0254}.get(field.unit)
    return value if step is None else (np.round(np.divide(value, step)) * step).round(9).tolist()


@guarded
class NewModelDialog(QDialog):
    def __init__(self, parent: QWidget, colours: Palette, system: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("New model")
        self._system = system
        self._values = {
            title: {key: each.default for key, each in inspect.signature(make).parameters.items()}
            for title, make in TEMPLATES.items()
        }
        self.templates, self._sketch = QListWidget(), Sketch(colours)
        self.templates.addItems(list(TEMPLATES))
        self.templates.setFixedWidth(160)
        self.templates.setSpacing(3)
        self._problem, self._column = plain_label(name="problem"), QVBoxLayout()
        self._column.addStretch()
        self._column.addWidget(self._problem)
        self._form: Form | None = None
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        create = buttons.addButton("Create", QDialogButtonBox.ButtonRole.AcceptRole)
        create.setProperty("primary", True)
        create.setDefault(True)
        buttons.accepted.connect(self._create)
        buttons.rejected.connect(self.reject)
        grid = QGridLayout(self)
        grid.addWidget(self.templates, 0, 0)
        grid.addLayout(self._column, 0, 1)
        grid.addWidget(self._sketch, 0, 2)
        grid.addWidget(buttons, 1, 0, 1, 3)
        grid.setColumnStretch(2, 1)
        self.templates.currentRowChanged.connect(self._rebuild)
        self.templates.setCurrentRow(0)

    @property
    def model(self) -> st.Model:
        return self._sketch.model

    def keyPressEvent(self, event: Any) -> None:
        """Enter in a field shows its effect, and does not yet create the model."""
        typing = self._form is not None and self._form.isAncestorOf(self.focusWidget())
        if not (typing and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    @property
    def _title(self) -> str:
        return self.templates.currentItem().text()

    def _rebuild(self) -> None:
        values = self._values[self._title]
        fields = [choice("units", "Units", UNIT_SYSTEMS), *(_FIELDS[key] for key in values)]
        listed = any(field.kind == "lengths" for field in fields)
        note = "Lists take a semicolon between lengths, and repeats, as in 4.5; 9 × 3." * listed
        group = Group(
            self._title, fields, {**values, "units": self._system}, self._change, note=note
        )
        if self._form is not None:
            self._form.put_away()
            self._form.deleteLater()
        self._form = Form(group, Units(self._system), self._refuse)
        self._form.setFixedWidth(NARROWEST)
        self._form.fill(group, False)
        self._column.insertWidget(0, self._form)
        self._build()

    def _change(self, key: str, value: Any) -> None:
        if key == "units":
            self._system = value
            if Units(value).label("m") == "ft":
                self._values = {
                    title: {k: _in_feet(_FIELDS[k], v) for k, v in own.items()}
                    for title, own in self._values.items()
                }
            self._rebuild()
            return
        whole = key in ("panels", "openings") and value == int(value)
        self._values[self._title][key] = int(value) if whole else value
        self._build()

    def _build(self) -> bool:
        values = self._values[self._title]
        try:
            if (
                np.prod([len(v) + 1 for v in values.values() if isinstance(v, list | tuple)])
                > _MOST_MEMBERS
            ):
                raise st.ModelError("That is too many bays and storeys to draw.")
            model = TEMPLATES[self._title](**values)
        except st.ModelError as error:
            self._refuse(error)
            return False
        model.set_display_units(self._system)
        self._sketch.model = model
        self._sketch.update()
        self._problem.hide()
        return True

    def _refuse(self, error: st.StanchionError) -> None:
        self._problem.setText(str(error))
        self._problem.show()

    def _create(self) -> None:
        finish_typing()
        if self._form is not None and not self._form.unsettled and self._build():
            self.accept()
