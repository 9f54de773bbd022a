"""Everything that the window's parts share. They read it, change it, and follow its signals."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

import stanchion as st
from stanchion.analysis.monitor import Monitor
from stanchion.arrays import Floats
from stanchion.design.concrete_design import Design, kept_design
from stanchion.errors import counted
from stanchion.meshing.expansion import mesh_model
from stanchion.model.meshed import Meshed
from stanchion.model.presentation import RESULT_MODES, Display
from stanchion.model.snapshot import Snapshot
from stanchion.results.modal import SpectrumResults
from stanchion.results.outcomes import CrackingResults
from stanchion_gui.app.document import Document, Edit
from stanchion_gui.app.selection import Item, Selection
from stanchion_gui.app.studying import Studying
from stanchion_gui.app.valid_display import fitting
from stanchion_gui.app.work_plane import WorkPlane
from stanchion_gui.app.worker import Worker
from stanchion_gui.scene.display import Composer
from stanchion_gui.scene.geometry import geometry_of
from stanchion_gui.scene.palette import Palette, palette
from stanchion_gui.scene.picking import Picked
from stanchion_gui.scene.picture import Legend, Member
from stanchion_gui.scene.units import Units
from stanchion_gui.scene.views import View


class Cursor(NamedTuple):
    """Places that a table, a chart or the pointer singles out, and where they are on a member."""

    points: Floats
    member: Member | None = None
    station: float = 0.0


class Workspace(QObject):
    changed = Signal()
    said = Signal(str, str)  # "info", "warning" or "error", and the message
    solved = Signal()
    table_wanted = Signal(str)
    tool_wanted = Signal(str)
    command_wanted = Signal(str)
    view_wanted = Signal(str)  # a saved one
    cursor_moved = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.workers = [Worker(self) for _ in range(6)]
        self.solver, self._mesher, self._helper, self.writer, self.tracer, self._designer = (
            self.workers
        )
        self.studies = Studying(self.document, Worker(self), self)
        self.workers.append(self.studies.worker)
        self.preparer = Worker(self)  # which nobody waits for
        self.importer = Worker(self)  # which its dialog waits for
        self._kept = Composer()
        self.keep = self._kept.keep
        self.selection = Selection()
        self.hidden = Picked()
        # Of each view. They are alike, unless they are `separate`.
        self.displays: tuple[Display, ...] = (Display(),) * 3
        self.separate = self.linked = self.animating = False
        self._result_modes = ["", "", ""]  # that were last shown, and return after a solve
        self.legends: dict[int, Legend | None] = {}  # as each view has drawn it
        self.cursor: Cursor | None = None
        self.image_options: dict[str, Any] = {"width": 2400, "height": 1600, "dpi": 200}
        self.image_options |= {"block": True, "format": "png"}
        self.views: tuple[View, ...] = (View(),)
        self.active = 0  # of the views
        self.step: float | None = None  # of the work plane, if not the usual one
        self.ortho = False
        self._designing: st.Results | None = None
        self._warned: set[str] = set()  # what has been said of the latest solve
        # The stretch whose calculation is shown, as its member and its number; and a chosen stage.
        self.stretch: tuple[int | str, int] | None = None
        self.stage = 0
        self.repeat = "this"  # which storeys get what is drawn: "this", "above" or "all"
        self.tool = "select"
        self.theme = "light"
        # The last refusal. It is shown, with its nodes and elements, until the next change.
        self.problem: st.StanchionError | None = None
        # Each with the model that it was made for.
        self.findings: tuple[Snapshot, list[st.Finding]] | None = None
        self._mesh: tuple[Snapshot, Meshed | None] = Snapshot(), None
        self.document.changed.connect(self._follow_document)
        for worker in self.workers:
            worker.failed.connect(self._take_failure)

    @property
    def snapshot(self) -> Snapshot:
        return self.document.snapshot

    @property
    def display(self) -> Display:
        return self.displays[self.active]

    @display.setter
    def display(self, display: Display) -> None:
        own = enumerate(self.displays)
        self.displays = tuple(
            old if self.separate and n != self.active else display for n, old in own
        )

    @property
    def colours(self) -> Palette:
        return palette(self.theme)

    @property
    def units(self) -> Units:
        return Units(self.snapshot.display_units)

    @property
    def view(self) -> View:
        return self.views[self.active]

    def plane_of(self, view: View) -> WorkPlane:
        usual = 0.3048 if self.units.label("m") == "ft" else 0.5
        return WorkPlane(view.normal, view.level, self.step or usual)

    @property
    def busy(self) -> bool:
        return any(worker.busy for worker in self.workers)

    @property
    def meshed(self) -> Meshed | None:
        """The mesh of the shapes as they are now, if it has been made."""
        snapshot, (source, meshed) = self.snapshot, self._mesh
        if self.document.results is not None:
            return self.document.results.meshed
        if not snapshot.has_objects:
            return self._kept.keep(
                "plain", lambda: Meshed(snapshot), snapshot.nodes, snapshot.elements
            )
        return meshed if _meshes_alike(source, snapshot) else None

    @property
    def case_results(self) -> st.CaseResults | None:
        results, case = self.document.results, self.display.case
        if results is None or case is None or self.refusal or self.shows_envelope:
            return None
        return self._kept.case(results, case)

    @property
    def shows_envelope(self) -> bool:
        return self.display.case in self.snapshot.envelopes

    @property
    def refusal(self) -> st.StanchionError | None:
        """Why the chosen case has no results, though others have."""
        results = self.document.results
        return None if results is None else results.refusals.get(self.display.case or "")

    def update(self, **state: Any) -> None:
        """Set any of the attributes above, and tell everyone."""
        if "selection" in state:
            self.cursor = None
        for name, value in {"problem": None, **state}.items():
            setattr(self, name, value)
        results = self.document.results
        self.displays = tuple(fitting(each, self.snapshot, results) for each in self.displays)
        for index, each in enumerate(self.displays):
            if each.mode in RESULT_MODES:
                self._result_modes[index] = each.mode
        self._mesh_if_wanted()
        if any(each.quantity and each.quantity.designed for each in self.displays):
            self.design()
        self.changed.emit()

    def show(self, **choices: Any) -> bool:
        """Change fields of the display. A mosaic's range is for one quantity, so it goes
        with it.
        """
        if choices.get("mosaic", self.display.mosaic) != self.display.mosaic:
            choices = {"limits": None, **choices}
        try:
            display = replace(self.display, **choices)
        except st.ModelError as error:
            self.refuse(error)
            return False
        self.update(display=display)
        return True

    def wish(self, display: Display) -> None:
        """Show this now, or if it needs results, after the next solve."""
        self.display = display
        for index, each in enumerate(self.displays):
            if each is display and each.mode in RESULT_MODES:
                self._result_modes[index] = each.mode

    def point_at(self, cursor: Cursor | None) -> None:
        if cursor is not None or self.cursor is not None:
            self.cursor = cursor
            self.cursor_moved.emit()

    def start_afresh(self) -> None:
        """Before another model is opened. Files that are being written are still finished."""
        for worker in (
            self.solver,
            self._mesher,
            self._helper,
            self.preparer,
            self.tracer,
            self._designer,
        ):
            worker.drop()
        self.studies.forget()
        self.separate = self.linked = self.animating = False
        self.display, self._result_modes, self.cursor = Display(), ["", "", ""], None
        self.update(
            selection=Selection(),
            hidden=Picked(),
            tool="select",
            findings=None,
            step=None,
            repeat="this",
        )

    def set_view(self, view: View) -> None:
        """Of the active one."""
        views = self.views
        self.update(views=(*views[: self.active], view, *views[self.active + 1 :]))

    def select_item(self, item: Item) -> None:
        """Show a named item's properties, and a case's loads or results too."""
        is_case = item.group in ("load_cases", "combinations", "envelopes")
        display = replace(self.display, case=item.name) if is_case else self.display
        if item.group == "analyses":
            display = self.showing_analysis(item.name)
        selection = Selection(item=item).surviving(self.snapshot)
        self.update(selection=selection, tool="select", display=display)
        if item.group == "views":
            self.view_wanted.emit(item.name)
        elif item.group == "analyses" and self.document.results is not None:
            self.table_wanted.emit("Analysis")
        elif item.group == "studies":
            self.table_wanted.emit("Study")

    def showing_analysis(self, name: str) -> Display:
        """The display with its first state, unless it has one of them already."""
        results, display = self.document.results, self.display
        if results is None or (outcome := results.outcomes.get(name)) is None:
            return display
        if (results.outcome_of(display.case or "") or [None])[0] is outcome:
            return display
        if isinstance(outcome, SpectrumResults):
            return replace(display, case=name)
        if isinstance(outcome, CrackingResults) and not outcome.listed:
            return replace(display, mode="mosaic", mosaic="stiffness", limits=None)
        if not outcome.listed:
            return display
        return replace(display, case=outcome.case_name(outcome.listed[0]), mode="deformed")

    def edit(self, text: str, change: Edit) -> bool:
        """One undoable step, named by `text`. A refusal is reported, and changes nothing."""
        try:
            self.document.edit(text, change)
        except st.StanchionError as error:
            self.refuse(error)
            return False
        return True

    def edit_on_mesh(self, text: str, change: Edit, then: Callable[[], object]) -> None:
        """An edit that has to mesh the objects, which must not hold up the window."""
        before, changed = self.snapshot, self.document.model

        def take(model: st.Model) -> None:
            if self.snapshot is not before:
                raise st.ModelError(f"The model changed meanwhile, so this was not done: {text}.")
            model.snapshot = changed.snapshot

        def done(_: object) -> None:
            if self.edit(text, take):
                then()

        if self._helper.busy:
            self.refuse(
                st.ModelError("The last step is still being worked on: try again in a moment.")
            )
        elif before.has_objects:
            self.in_background("Meshing", lambda: change(changed), done)
        elif self.edit(text, change):
            then()

    def refuse(self, error: st.StanchionError) -> None:
        self.update(problem=error)
        self.said.emit("error", str(error))

    def solve(self) -> None:
        model, case = self.document.model, self.display.case
        self._mesher.drop()
        self.preparer.drop()
        self._mesh = Snapshot(), None
        self.solver.start("The solve", partial(_solved, model, case), self._take_results)
        self.update()

    def open_results(self, path: Path) -> None:
        model, case = self.document.model, self.display.case

        def read(monitor: Monitor) -> st.Results:
            return _ready(st.read_results(path, model), case, monitor)

        self.solver.start("Reading the results", read, partial(self._take_results, verb="Read"))
        self.update()

    def check(self) -> None:
        model = self.document.model

        def done(findings: list[st.Finding]) -> None:
            self.update(findings=(model.snapshot, findings))
            self.table_wanted.emit("Check")

        self.in_background("Checking", model.check, done)

    def in_background(
        self, step: str, work: Callable[[], object], done: Callable[[Any], object]
    ) -> None:
        self._helper.start(step, lambda _: work(), done)
        self.update()

    def cancel(self) -> None:
        if self._mesher.busy:
            self.displays = tuple(replace(d, mesh=False, mode="model") for d in self.displays)
            self._mesh = Snapshot(), None
            self.selection = Selection()
        if self._designer.busy:
            self._designing, self.tool = None, "select"
            self.displays = tuple(replace(each, mosaic="u") for each in self.displays)
        for worker in self.workers:
            worker.cancel()

    def design(self) -> Design | st.ModelError | None:
        """None without results, or while it is being found."""
        if (results := self.document.results) is None:
            return None

        def work(monitor: Monitor) -> object:
            with suppress(st.ModelError):  # which is kept in its place
                st.design_concrete(results, monitor.report)
            return kept_design(results)

        def done(found: object) -> None:
            self._designing = None
            self.update()
            if isinstance(found, Design):
                self.said.emit("info", found.summary)
                for warning in found.warnings:
                    self.said.emit("warning", warning)

        if (found := kept_design(results)) is None and self._designing is not results:
            self._designing = results
            self._designer.start("Designing", work, done)
        return found

    def _mesh_if_wanted(self) -> None:
        snapshot, item = self.snapshot, self.selection.item
        wanted = any(each.mesh or each.mode == "quality" for each in self.displays)
        wanted |= item is not None and item.group == "analogues"
        tried = _meshes_alike(self._mesh[0], snapshot)
        if not wanted or tried or self.solver.busy or self.meshed is not None:
            return

        def done(meshed: Meshed) -> None:
            self._mesh = snapshot, meshed
            self.update(problem=self.problem)

        self._mesh = snapshot, None
        self._mesher.start("Meshing", lambda monitor: _meshed(snapshot, monitor), done)

    def _follow_document(self) -> None:
        snapshot, self.cursor = self.snapshot, None
        views = tuple(view.following(snapshot) for view in self.views)
        self.update(selection=self.selection.surviving(snapshot), views=views)
        self.studies.drop_if_gone()
        self._say_new_warnings()

    def _say_new_warnings(self) -> None:
        """A combination or an analogue needs no new solve, but may meet a limit of the analysis."""
        results = self.document.results
        for warning in results.warnings if results is not None else ():
            if warning not in self._warned:
                self._warned.add(warning)
                self.said.emit("warning", warning)

    def _take_failure(self, error: st.StanchionError) -> None:
        if isinstance(error, st.Cancelled):
            self.said.emit("info", str(error))
            self.update()
        else:
            self.refuse(error)

    def _take_results(self, results: st.Results, verb: str = "Solved") -> None:
        self._warned = set(results.warnings)
        self.document.accept(results)
        errors = [case.equilibrium.error for case in results.values()]
        done = [counted(len(results), "case")] * bool(errors)
        done += [
            f"{len(results.outcomes)} analys{'i' if len(results.outcomes) == 1 else 'e'}s"
        ] * bool(results.outcomes)
        self.said.emit(
            "info",
            f"{verb} {' and '.join(done)} with {counted(results.unknowns, 'unknown')}."
            + f" Equilibrium error: {max(errors, default=0):.0e}." * bool(errors),
        )
        if self.document.results is not None:
            usual, first = (
                "diagram" if self.snapshot.analogues else "deformed",
                next(iter(results), None),
            )
            displays = tuple(
                replace(
                    old,
                    mode=mode or usual,
                    case=first if old.case in results.refusals else old.case,
                )
                for old, mode in zip(self.displays, self._result_modes, strict=True)
            )
            item = self.selection.item
            self.update(displays=displays, selection=Selection(), tool="select")
            if item is not None and item.group == "analyses":
                self.select_item(item)
            self.preparer.start("", partial(_prepare_mosaics, results), lambda _: None)
            self.solved.emit()
        for warning in results.warnings:
            self.said.emit("warning", warning)


def _meshes_alike(one: Snapshot, other: Snapshot) -> bool:
    return (
        one.nodes is other.nodes and one.elements is other.elements and one.meshing == other.meshing
    )


def _meshed(snapshot: Snapshot, monitor: Monitor) -> Meshed:
    meshed = mesh_model(snapshot, lambda done: monitor.report(done, "Meshing"))
    geometry_of(meshed.snapshot).prepare()
    return meshed


def _solved(model: st.Model, case: str | None, monitor: Monitor) -> st.Results:
    results = st.solve(model, progress=monitor.progress, cancelled=monitor.cancelled)
    return _ready(results, case, monitor)


def _prepare_mosaics(results: st.Results, monitor: Monitor) -> None:
    results.prepare_mosaics(monitor.cancelled or bool)


def _ready(results: st.Results, case: str | None, monitor: Monitor) -> st.Results:
    """Does what the first picture would otherwise keep the window waiting for."""
    geometry_of(results.meshed.snapshot).prepare()
    results.warnings  # noqa: B018
    shown = results.get(case or "") or next(iter(results.values()), None)
    if shown is None:
        return results
    shown.bar_diagrams()
    for name in results.snapshot.analogues:
        for side in ("before", "after"):
            monitor.report(1.0, "Summing analogues")
            shown.analogue_forces(name, side)
    return results
