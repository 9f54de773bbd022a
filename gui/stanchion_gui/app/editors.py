"""The widget for each kind of field."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QWidget,
)

from stanchion import ModelError
from stanchion.model.values import FREEDOMS
from stanchion_gui.app.forms import VARIES, Field


def plain_label(text: str = "", name: str = "", wrap: bool = True) -> QLabel:
    """A label that never takes its text for markup. `name` picks its style."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setObjectName(name)
    return label


def finish_typing() -> None:
    """Take in what is being typed, as leaving the field would. Shortcuts do not move the focus."""
    line = QApplication.focusWidget()
    if isinstance(line, QLineEdit) and line.isModified():
        line.editingFinished.emit()


class Editor(QWidget):
    edited = Signal(object)
    refused = Signal(object)  # the error

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self.setObjectName(field.key)
        self.setToolTip(field.tip)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(3)
        # Whether it still shows something that was not accepted.
        self.unsettled = False

    @property
    def typing(self) -> bool:
        return any(line.isModified() for line in self.findChildren(QLineEdit))

    def fill(self, value: Any) -> None:
        """Show a value, without signalling."""

    def mark(self, unsettled: bool) -> None:
        """Only what was typed is worth keeping: a refused choice or tick just springs back."""


class Typed(Editor):
    """Text, a number, or the numbers of a vector."""

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self.lines = [QLineEdit() for _ in range(len(field.parts) if field.kind == "vector" else 1)]
        self._values: list[Any] = []
        self._typed: list[QLineEdit] = []
        for column, line in enumerate(self.lines):
            line.setMinimumWidth(40)
            line.editingFinished.connect(self._finish)
            row, place = divmod(column, 3)
            self._grid.addWidget(line, row, 2 * place + 1)
            if part := field.parts[column]:
                self._grid.addWidget(plain_label(part, "note", wrap=False), row, 2 * place)
        self.setFocusProxy(self.lines[0])

    def fill(self, value: Any) -> None:
        self._values = list(value) if self.field.kind == "vector" else [value]
        for line, each in zip(self.lines, self._values, strict=True):
            empty = each is VARIES or each is None
            text = "" if empty else each if self.field.kind == "text" else self.field.text(each)
            line.setPlaceholderText("varies" if each is VARIES else "")
            if line.text() != text:
                line.setText(text)
                line.setCursorPosition(0)
        self.mark(False)

    def mark(self, unsettled: bool) -> None:
        for line in self.lines:
            if (refused := unsettled and line in self._typed) != bool(line.property("refused")):
                line.setProperty("refused", refused)
                line.style().polish(line)
        self.unsettled = unsettled

    def _finish(self) -> None:
        if not self.typing:
            return
        self._typed = [line for line in self.lines if line.isModified()]
        for line in self._typed:
            line.setModified(False)
        try:
            values = list(map(self._read, self.lines, self._values))
        except ModelError as error:
            self.mark(True)
            self.refused.emit(error)
            return
        self.mark(False)
        if any(value is not VARIES for value in values):
            self.edited.emit(values if self.field.kind == "vector" else values[0])

    def _read(self, line: QLineEdit, old: Any) -> Any:
        text = line.text().strip()
        if self.field.kind == "text":
            return text
        if not text and (old is VARIES or self.field.optional):
            return VARIES if old is VARIES else None
        # What was not retyped keeps the digits that are not shown.
        untouched = old is not None and old is not VARIES and text == self.field.text(old)
        return old if untouched else self.field.number(text)


class Chosen(Editor):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self.box = QComboBox()
        self.box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.box.setPlaceholderText("varies" if field.choices else "none yet")
        self.box.addItems([label for _, label in field.choices])
        self.box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.box.installEventFilter(self)
        self.box.activated.connect(self._choose)
        self._grid.addWidget(self.box)

    def fill(self, value: Any) -> None:
        values = [each for each, _ in self.field.choices]
        self.box.setCurrentIndex(values.index(value) if value in values else -1)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Scrolling the panel must not edit the model.
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False

    def _choose(self, index: int) -> None:
        self.edited.emit(self.field.choices[index][0])


class Ticked(Editor):
    """One tick, or one for each freedom."""

    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self.boxes = [QCheckBox(name) for name in (FREEDOMS if field.kind == "freedoms" else [""])]
        for index, box in enumerate(self.boxes):
            box.clicked.connect(self._tick)
            self._grid.addWidget(box, *divmod(index, 3))

    def fill(self, value: Any) -> None:
        for box, each in zip(self.boxes, value if len(self.boxes) > 1 else [value], strict=True):
            if each is VARIES:
                box.setCheckState(Qt.CheckState.PartiallyChecked)
            else:
                box.setCheckState(Qt.CheckState.Checked if each else Qt.CheckState.Unchecked)
                box.setTristate(False)

    def _tick(self) -> None:
        mixed = Qt.CheckState.PartiallyChecked
        values = [VARIES if box.checkState() == mixed else box.isChecked() for box in self.boxes]
        self.edited.emit(values if len(values) > 1 else values[0])


class Fact(Editor):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self.label = plain_label()
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._grid.addWidget(self.label)

    def fill(self, value: Any) -> None:
        self.label.setText(str(value))


EDITORS: dict[str, Callable[[Field], Editor]] = {
    "number": Typed,
    "vector": Typed,
    "text": Typed,
    "choice": Chosen,
    "check": Ticked,
    "freedoms": Ticked,
    "fact": Fact,
}
