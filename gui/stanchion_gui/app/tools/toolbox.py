"""One of each tool, and which is in use."""

from stanchion_gui.app.selection import Selection
from stanchion_gui.app.tools.assign import LoadTool, SupportTool
from stanchion_gui.app.tools.base import Tool
from stanchion_gui.app.tools.draw import BarTool, BlockTool, PlateTool
from stanchion_gui.app.tools.select import SelectTool
from stanchion_gui.app.workspace import Workspace


class Toolbox:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.reset()

    def reset(self) -> None:
        """Forget what was entered for another model."""
        workspace = self._workspace
        self._tools: dict[str, Tool] = {
            "select": SelectTool(workspace),
            "bar": BarTool(workspace),
            "plate": PlateTool(workspace),
            "block": BlockTool(workspace),
            "support": SupportTool(workspace),
            "load": LoadTool(workspace),
        }
        self._active = self._tools[workspace.tool]

    @property
    def active(self) -> Tool:
        if (tool := self._tools[self._workspace.tool]) is not self._active:
            self._active.cancel()
            self._active = tool
        return tool

    def choose(self, name: str) -> None:
        """Every tool but Select edits the model, so it brings the model into view."""
        self._workspace.update(tool=name)
        if name != "select":
            self._workspace.show(mode="model")

    def escape(self) -> None:
        """Drop what is under way; or else leave the tool; or else clear the selection."""
        if self.active.cancel():
            self._workspace.update()
        elif self._workspace.tool != "select":
            self._workspace.update(tool="select")
        else:
            self._workspace.update(selection=Selection())
