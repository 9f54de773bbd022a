"""Selecting by click and by box."""

import numpy as np

from stanchion_gui.app.forms import Group
from stanchion_gui.app.pages.elements import selection_page
from stanchion_gui.app.pages.items import item_page
from stanchion_gui.app.selection import Selection
from stanchion_gui.app.tools.base import Pointer, Tool

_GUIDE = """\
1.  Draw bars (B) and plates (P).

2.  Assign supports (S) and loads (L).

3.  Select a wall's nodes and choose Bar analogue (A).

4.  Solve (F5).

Drag with the right button to orbit, and with the middle button to pan. The wheel zooms."""


class SelectTool(Tool):
    def hint(self) -> str:
        return (
            "Click or drag a box to select. Ctrl adds; a box drawn leftwards takes all it touches."
        )

    def page(self) -> list[Group]:
        if (item := self.workspace.selection.item) is not None:
            return item_page(self.workspace, item)
        return selection_page(self.workspace) or [Group("Nothing selected", note=_GUIDE)]

    def move(self, pointer: Pointer) -> None:
        if self.pressed is not None and (self.box or pointer.dragged_from(self.pressed)):
            self.box = self.pressed, pointer

    def release(self, pointer: Pointer) -> None:
        self.move(pointer)
        start, boxed = self.pressed, self.box is not None
        if not self.cancel() or start is None:
            return
        selection = self.workspace.selection if pointer.adding else Selection()
        if boxed:
            corners = np.array([(start.x, start.y), (pointer.x, pointer.y)])
            picked = pointer.picker.within(corners, crossing=pointer.x < start.x)
        else:
            picked = pointer.picker.at(pointer.x, pointer.y)
        self.workspace.update(selection=selection.toggled(picked))
