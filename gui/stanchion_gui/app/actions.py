"""The one table of commands, which feeds the menus, the toolbar, shortcuts and the search."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from stanchion_gui.app import edits
from stanchion_gui.app.files import Files
from stanchion_gui.app.tools.toolbox import Toolbox
from stanchion_gui.app.viewport import Viewport
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.quantities import DIAGRAMS


@dataclass(frozen=True)
class Command:
    """`place` is a menu's title, and a number that keeps related commands together.

    `toolbar` is "icon", "text" for an icon with its text, or empty.
    """

    id: str
    place: tuple[str, int]
    text: str
    run: Callable[[], object]
    keys: str = ""
    icon: str = ""
    toolbar: str = ""
    enabled: Callable[[], bool] | None = None
    checked: Callable[[], bool] | None = None
    needs_model: bool = True


def commands(
    workspace: Workspace,
    toolbox: Toolbox,
    files: Files,
    view: Viewport,
    leave: Callable[[], object],
) -> list[Command]:
    document, history, solver = workspace.document, workspace.document.history, workspace.solver

    def tool(name: str, menu: str, text: str, keys: str) -> Command:
        run = partial(toolbox.choose, name)
        return Command(
            name, (menu, 0), text, run, keys, name, "text", None, lambda: workspace.tool == name
        )

    def item(group: str) -> Command:
        run = partial(edits.add_item, workspace, group)
        return Command(group, ("&Model", 2), f"New {edits.NOUNS[group]}", run)

    def look(name: str, text: str, keys: str) -> Command:
        return Command(name, ("&View", 0), text, partial(view.look, name), keys, name, "icon")

    def switch(name: str, text: str) -> Command:
        def shown() -> bool:
            return getattr(workspace.display, name)

        return Command(
            f"show_{name}",
            ("&View", 1),
            text,
            lambda: workspace.show(**{name: not shown()}),
            checked=shown,
        )

    def mode(name: str, keys: str) -> Command:
        def possible() -> bool:
            fits = name != "diagram" or DIAGRAMS["N"].applies_to(workspace.snapshot)
            return name == "model" or (document.results is not None and fits)

        def run() -> None:
            toolbox.choose("select")
            workspace.show(mode=name)

        return Command(
            name,
            ("&Results", 1),
            name.title(),
            run,
            keys,
            name,
            "",
            possible,
            lambda: workspace.display.mode == name,
        )

    def selected() -> bool:
        return bool(workspace.selection) or workspace.selection.item is not None

    def dark() -> bool:
        return workspace.theme == "dark"

    def change_theme() -> None:
        workspace.update(theme="light" if dark() else "dark")

    export = partial(files.export_image, view.image)
    delete, analogue = (
        partial(edits.delete_selection, workspace),
        partial(edits.add_analogue, workspace),
    )
    file, edit = ("&File", 0), ("&Edit", 0)
    # fmt: off
    return [
        Command("new", file, "New", files.new, "Ctrl+N", "new", "icon", needs_model=False),
        Command("open", file, "Open…", files.browse, "Ctrl+O", "open", "icon", needs_model=False),
        Command("save", file, "Save", files.save, "Ctrl+S", "save", "icon"),
        Command("save_as", file, "Save as…", files.save_as, "Ctrl+Shift+S"),
        Command("export", ("&File", 1), "Export image…", export, "Ctrl+E", "image", "icon"),
        Command("quit", ("&File", 2), "Quit", leave, "Ctrl+Q", needs_model=False),
        Command("undo", edit, "Undo", history.undo, "Ctrl+Z", "undo", "icon", history.canUndo),
        Command("redo", edit, "Redo", history.redo, "Ctrl+Y; Ctrl+Shift+Z", "redo", "icon",
                history.canRedo),
        Command("select_all", ("&Edit", 1), "Select all", partial(edits.select_all, workspace),
                "Ctrl+A"),
        Command("escape", ("&Edit", 1), "Cancel or deselect", toolbox.escape, "Esc"),
        Command("delete", ("&Edit", 1), "Delete", delete, "Del; Backspace", "delete", "", selected),
        tool("select", "&Model", "Select", "V"),
        tool("bar", "&Model", "Bar", "B"),
        tool("plate", "&Model", "Plate", "P"),
        tool("block", "&Model", "Block", "K"),
        tool("support", "&Model", "Supports", "S"),
        tool("load", "&Model", "Loads", "L"),
        Command("analogue", ("&Model", 1), "Bar analogue", analogue, "A", "analogue", "text"),
        Command("rigid_link", ("&Model", 1), "Rigid link",
                partial(edits.add_link, workspace, False), icon="link"),
        Command("diaphragm", ("&Model", 1), "Diaphragm", partial(edits.add_link, workspace, True)),
        *map(item, ("materials", "sections", "load_cases", "combinations")),
        Command("solve", ("&Results", 0), "Solve", workspace.solve, "F5", "solve", "text",
                lambda: not solver.busy),
        Command("cancel", ("&Results", 0), "Cancel the solve", solver.cancel, "Shift+F5", "cancel",
                "", lambda: solver.busy),
        mode("model", "F6"),
        mode("deformed", "F7"),
        mode("mosaic", "F8"),
        mode("diagram", "F9"),
        Command("fit", ("&View", 0), "Zoom to fit", view.fit, "F", "fit", "icon"),
        look("3d", "3D view", "1"),
        look("front", "Front view (XZ)", "2"),
        look("side", "Side view (YZ)", "3"),
        look("plan", "Plan view (XY)", "4"),
        switch("supports", "Show supports, hinges and links"),
        switch("loads", "Show loads"),
        switch("analogues", "Show bar analogues"),
        Command("theme", ("&View", 2), "Dark theme", change_theme, checked=dark, needs_model=False),
    ]
    # fmt: on
