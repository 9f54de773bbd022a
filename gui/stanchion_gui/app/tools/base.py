"""What every tool provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

from stanchion.arrays import Floats
from stanchion_gui.app.forms import Group
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.picking import Picker
from stanchion_gui.scene.picture import Picture

DRAG = 5  # pixels: a press that moves less is a click


@dataclass(frozen=True)
class Pointer:
    x: float
    y: float
    picker: Picker
    adding: bool = False  # Ctrl or Shift is down

    def dragged_from(self, start: "Pointer") -> bool:
        return max(abs(self.x - start.x), abs(self.y - start.y)) >= DRAG


class Tool(ABC):
    """Takes the left button in the view, and fills the properties panel while it is active."""

    draws = False  # whether it needs the work plane's grid

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        # What was entered on its page. It stays for the next use.
        self.options: dict[str, Any] = {}
        self.pressed: Pointer | None = None
        # The corners of a selection box, and the point that a click would give.
        self.box: tuple[Pointer, Pointer] | None = None
        self.point: Floats | None = None

    @abstractmethod
    def hint(self) -> str:
        """The next step, for the status bar."""

    @abstractmethod
    def page(self) -> list[Group]: ...

    def press(self, pointer: Pointer) -> None:
        self.pressed = pointer

    @abstractmethod
    def move(self, pointer: Pointer) -> None: ...

    @abstractmethod
    def release(self, pointer: Pointer) -> None: ...

    def cancel(self) -> bool:
        """Drop what is under way. Returns whether anything was."""
        busy = self.pressed is not None
        self.pressed = self.box = self.point = None
        return busy

    def preview(self) -> Picture:
        return Picture()

    def set_option(self, key: str, value: Any) -> None:
        self.options[key] = value
        self.workspace.update()
