"""The widgets of one group of fields."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QPushButton, QWidget

from stanchion import StanchionError
from stanchion_gui.app.editors import EDITORS, Editor, finish_typing, plain_label
from stanchion_gui.app.forms import Group
from stanchion_gui.app.wide_editors import WIDE_EDITORS
from stanchion_gui.scene.units import Units

NARROWEST = 310


class Form(QWidget):
    def __init__(
        self, group: Group, units: Units, refuse: Callable[[StanchionError], None]
    ) -> None:
        super().__init__()
        self.group, self.units = group, units
        self._heading, self._note = plain_label(name="heading"), plain_label(name="note")
        self._note.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.editors: list[Editor] = []
        layout = QFormLayout(self)
        layout.setContentsMargins(10, 0, 10, 6)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        layout.addRow(self._heading)
        for field in group.fields:
            editor = (EDITORS | WIDE_EDITORS)[field.kind](field, units)
            editor.edited.connect(self._change)
            editor.refused.connect(refuse)
            self.editors.append(editor)
            if field.kind in WIDE_EDITORS:
                layout.addRow(editor)
            elif field.kind == "vector":  # several numbers need the panel's whole width
                layout.addRow(plain_label(field.title(units)))
                layout.addRow(editor)
            else:
                label = plain_label(field.title(units))
                label.setFixedWidth(122)
                layout.addRow(label, editor)
        for index, button in enumerate(group.buttons):
            if index % 3 == 0:
                row = QHBoxLayout()
                layout.addRow(row)
            widget = QPushButton(button.label)
            widget.setProperty("primary", button.primary)
            widget.setAutoDefault(True)
            widget.clicked.connect(partial(self._press, index))
            row.addWidget(widget)
        layout.addRow(self._note)  # last, so that the buttons stay put as it grows

    @property
    def unsettled(self) -> bool:
        return any(editor.unsettled for editor in self.editors)

    def fill(self, group: Group, keep_refused: bool) -> None:
        self.group = group
        self._heading.setText(group.title)
        self._heading.setVisible(bool(group.title))
        self._note.setText(group.note)
        self._note.setVisible(bool(group.note))
        # A form layout does not ask again for the height of wrapped text that has changed.
        self._note.setMinimumHeight(self._note.heightForWidth(NARROWEST - 40) if group.note else 0)
        for editor in self.editors:
            # What is being typed, or was just refused, stays there to be put right.
            if not editor.typing and not (editor.unsettled and keep_refused):
                editor.fill(group.values[editor.field.key])

    def put_away(self) -> None:
        """Hide it, and forget what was half typed, which losing the focus would otherwise apply."""
        for editor in self.editors:
            editor.forget_typing()
        self.hide()

    def _change(self, value: Any) -> None:
        editor = self.sender()
        if isinstance(editor, Editor):
            editor.mark(True)
            if self.group.change(editor.field.key, value) is not False:
                editor.mark(False)

    def _press(self, index: int, _checked: bool = False) -> None:
        finish_typing()
        if not self.unsettled:  # else the reason is on show
            self.group.buttons[index].run()
