"""Everything that the window's parts share. They read it, change it, and follow its signals."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

import stanchion as st
from stanchion.errors import counted
from stanchion.model.snapshot import Snapshot
from stanchion_gui.app.document import Document, Edit
from stanchion_gui.app.selection import Item, Selection
from stanchion_gui.app.solver_thread import Solver
from stanchion_gui.app.work_plane import WorkPlane
from stanchion_gui.scene.display import Composer, Display
from stanchion_gui.scene.geometry import Geometry
from stanchion_gui.scene.palette import Palette, palette
from stanchion_gui.scene.quantities import MOSAICS


class Workspace(QObject):
    changed = Signal()
    said = Signal(str, str)  # "info", "warning" or "error", and the message
    solved = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.solver = Solver(self)
        self.composer = Composer()
        self.selection = Selection()
        self.display = Display()
        self.work_plane = WorkPlane()
        self.tool = "select"
        self.theme = "light"
        # The last refusal. It is shown, with its nodes and elements, until the next change.
        self.problem: st.StanchionError | None = None
        self.document.changed.connect(self._follow_document)
        self.solver.ended.connect(self._take_outcome)

    @property
    def snapshot(self) -> Snapshot:
        return self.document.snapshot

    @property
    def geometry(self) -> Geometry:
        return self.composer.geometry(self.snapshot)

    @property
    def colours(self) -> Palette:
        return palette(self.theme)

    @property
    def case_results(self) -> st.CaseResults | None:
        results, case = self.document.results, self.display.case
        if results is None or case is None or self.refusal:
            return None
        return self.composer.case(results, case)

    @property
    def refusal(self) -> st.StanchionError | None:
        """Why the chosen case has no results, though others have."""
        results = self.document.results
        return None if results is None else results.refusals.get(self.display.case or "")

    def update(self, **state: Any) -> None:
        """Set any of the attributes above, and tell everyone."""
        for name, value in {"problem": None, **state}.items():
            setattr(self, name, value)
        self.changed.emit()

    def show(self, **choices: Any) -> None:
        """Change fields of the display."""
        self.update(display=replace(self.display, **choices))

    def select_item(self, item: Item) -> None:
        """Show a named item's properties, and a case's loads or results too."""
        is_case = item.group in ("load_cases", "combinations")
        display = replace(self.display, case=item.name) if is_case else self.display
        self.update(selection=Selection(item=item), tool="select", display=display)

    def edit(self, text: str, change: Edit) -> bool:
        """One undoable step, named by `text`. A refusal is reported, and changes nothing."""
        try:
            self.document.edit(text, change)
        except st.StanchionError as error:
            self.refuse(error)
            return False
        return True

    def refuse(self, error: st.StanchionError) -> None:
        self.update(problem=error)
        self.said.emit("error", str(error))

    def solve(self) -> None:
        self.solver.start(self.snapshot)
        self.update()

    def _follow_document(self) -> None:
        snapshot, display = self.snapshot, self.display
        if display.case not in list(snapshot.case_names()):
            display = replace(display, case=next(snapshot.case_names(), None))
        if self.document.results is None:
            display = replace(display, mode="model")
        if not MOSAICS[display.mosaic].applies_to(snapshot):
            display = replace(display, mosaic="u")
        self.update(selection=self.selection.surviving(snapshot), display=display)

    def _take_outcome(self, outcome: st.Results | st.StanchionError) -> None:
        if isinstance(outcome, st.Cancelled):
            self.said.emit("info", str(outcome))
            self.update()
        elif isinstance(outcome, st.StanchionError):
            self.refuse(outcome)
        else:
            self._take_results(outcome)

    def _take_results(self, results: st.Results) -> None:
        self.document.accept(results)
        error = max(case.equilibrium.error for case in results.values())
        self.said.emit(
            "info",
            f"Solved {counted(len(results), 'case')} with "
            f"{counted(results.unknowns, 'unknown')}. Equilibrium error: {error:.0e}.",
        )
        if self.document.results is not None:
            mode = "diagram" if self.snapshot.analogues else "deformed"
            case = next(iter(results)) if self.refusal else self.display.case
            display = replace(self.display, mode=mode, case=case)
            self.update(display=display, selection=Selection(), tool="select")
            self.solved.emit()
        for warning in results.warnings:
            self.said.emit("warning", warning)
