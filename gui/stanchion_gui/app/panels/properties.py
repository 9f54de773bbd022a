"""The panel on the right: the active tool's page, edited in place."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from stanchion_gui.app.editors import EDITORS, Editor, finish_typing, plain_label
from stanchion_gui.app.forms import Group
from stanchion_gui.app.tools.toolbox import Toolbox
from stanchion_gui.app.workspace import Workspace

_NARROWEST = 310


class _Form(QWidget):
    def __init__(self, group: Group, workspace: Workspace) -> None:
        super().__init__()
        self.group, self._workspace = group, workspace
        self._heading, self._note = plain_label(name="heading"), plain_label(name="note")
        self._note.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._editors: list[Editor] = []
        layout = QFormLayout(self)
        layout.setContentsMargins(10, 0, 10, 6)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        layout.addRow(self._heading)
        for field in group.fields:
            editor = EDITORS[field.kind](field)
            editor.edited.connect(self._change)
            editor.refused.connect(workspace.refuse)
            self._editors.append(editor)
            label = plain_label(f"{field.label} [{field.unit}]" if field.unit else field.label)
            if field.kind == "vector":  # several numbers need the panel's whole width
                layout.addRow(label)
                layout.addRow(editor)
            else:
                label.setFixedWidth(122)
                layout.addRow(label, editor)
        layout.addRow(self._note)
        row = QHBoxLayout()
        for index, button in enumerate(group.buttons):
            widget = QPushButton(button.label)
            widget.setProperty("primary", button.primary)
            widget.setAutoDefault(True)
            widget.clicked.connect(partial(self._press, index))
            row.addWidget(widget)
        layout.addRow(row)

    def fill(self, group: Group) -> None:
        self.group = group
        self._heading.setText(group.title)
        self._note.setText(group.note)
        self._note.setVisible(bool(group.note))
        # A form layout does not ask again for the height of wrapped text that has changed.
        self._note.setMinimumHeight(self._note.heightForWidth(_NARROWEST - 40) if group.note else 0)
        for editor in self._editors:
            # What is being typed, or was just refused, stays there to be put right.
            if not editor.typing and not (editor.unsettled and self._workspace.problem):
                editor.fill(group.values[editor.field.key])

    def _change(self, value: Any) -> None:
        editor = self.sender()
        if isinstance(editor, Editor):
            editor.mark(True)
            if self.group.change(editor.field.key, value) is not False:
                editor.mark(False)

    def _press(self, index: int, _checked: bool = False) -> None:
        finish_typing()
        if not any(editor.unsettled for editor in self._editors):  # else the reason is on show
            self.group.buttons[index].run()


class PropertiesPanel(QWidget):
    def __init__(self, workspace: Workspace, toolbox: Toolbox) -> None:
        super().__init__()
        self._workspace, self._toolbox = workspace, toolbox
        self._forms: list[_Form] = []
        self._problem = plain_label(name="problem")
        page = QWidget()
        self._column = QVBoxLayout(page)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(page)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scroll)
        layout.addWidget(self._problem)
        self.setMinimumWidth(_NARROWEST)
        workspace.changed.connect(self._follow)

    def _follow(self) -> None:
        problem, groups = self._workspace.problem, self._toolbox.active.page()
        self._problem.setText(str(problem))
        self._problem.setVisible(problem is not None)
        # Widgets are kept where they can be, so that Tab goes on to the next field after an edit.
        if groups != [form.group for form in self._forms]:
            old, self._forms = self._forms, [_Form(group, self._workspace) for group in groups]
            for form in old:
                for editor in form.findChildren(Editor):
                    editor.blockSignals(True)
                self._column.removeWidget(form)
                form.hide()
                form.deleteLater()
            for index, form in enumerate(self._forms):
                self._column.insertWidget(index, form)
                form.show()
        for form, group in zip(self._forms, groups, strict=True):
            form.fill(group)
