"""Drawing bars, rectangular plates and blocks between snapped points."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np

import stanchion as st
from stanchion.arrays import Floats, unit
from stanchion.errors import name_ids
from stanchion.model.joints import unjoined_nodes
from stanchion.model.mesh import Mesh
from stanchion.model.values import number
from stanchion_gui.app.edits import CONCRETE, SECTION
from stanchion_gui.app.forms import Field, Group, choice
from stanchion_gui.app.pages.elements import property_fields
from stanchion_gui.app.tools.base import Pointer, Tool
from stanchion_gui.app.workspace import Workspace
from stanchion_gui.scene.figures import figure
from stanchion_gui.scene.picture import Label, Layer, Picture, dots, lines, polygons

_PLANES = {1: "XZ (front)", 0: "YZ (side)", 2: "XY (plan)"}
_SIZE = Field("size", "Mesh size", "number", "m")
_SHELLS = {4: "4-node quads", 8: "8-node quads", 3: "3-node triangles", 6: "6-node triangles"}
_SOLIDS = {
    8: "8-node bricks",
    20: "20-node bricks",
    6: "6-node wedges",
    15: "15-node wedges",
    4: "4-node tetrahedra",
    10: "10-node tetrahedra",
}


class DrawTool(Tool):
    """Takes two points, by two clicks or by one drag."""

    draws = True
    title: str
    steps: tuple[str, str]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.start: Floats | None = None

    @abstractmethod
    def fields(self) -> list[Field]: ...

    @abstractmethod
    def draw(self, start: Floats, end: Floats) -> None: ...

    @abstractmethod
    def outline(self, start: Floats, end: Floats) -> tuple[Floats, str]:
        """The chain of points that would be drawn, and its size in words."""

    def hint(self) -> str:
        return self.steps[self.start is not None]

    def page(self) -> list[Group]:
        plane = self.workspace.work_plane
        plane_fields = [
            choice("normal", "Plane", _PLANES),
            Field("level", f"At {'XYZ'[plane.normal]}", "number", "m"),
            Field("step", "Grid step", "number", "m"),
        ]
        return [
            Group(self.title, self.fields(), self.properties(), self.set_option),
            Group("Work plane", plane_fields, vars(plane), self._change_plane),
        ]

    def properties(self) -> dict[str, Any]:
        """The options, with a material and section that the model has, if it has any."""
        snapshot, given = self.workspace.snapshot, dict(self.options)
        for key, known, spare in (
            ("material", snapshot.materials, CONCRETE),
            ("section", snapshot.sections, SECTION),
        ):
            if key in given and given[key] not in known:
                given[key] = next(iter(known), spare)
        return given

    def move(self, pointer: Pointer) -> None:
        self.point = self.workspace.work_plane.snap(pointer.picker, pointer.x, pointer.y)

    def press(self, pointer: Pointer) -> None:
        self.move(pointer)
        if self.point is None:
            message = "The work plane is seen edge-on: turn the view, or choose another plane."
            self.workspace.refuse(st.ModelError(message))
        elif self.start is None:
            self.start, self.pressed = self.point, pointer
        else:
            self._finish()

    def release(self, pointer: Pointer) -> None:
        pressed, self.pressed = self.pressed, None
        if pressed is not None and pointer.dragged_from(pressed):
            self.move(pointer)
            self._finish()

    def cancel(self) -> bool:
        busy, self.start = self.start is not None, None
        return super().cancel() or busy

    def preview(self) -> Picture:
        if self.point is None:
            return Picture()
        colour = self.workspace.colours["accent"]
        layers = [Layer(dots(self.point[None]), colour, 9, on_top=True)]
        if self.start is None:
            return Picture(layers)
        chain, size = self.outline(self.start, self.point)
        layers.append(Layer(lines(chain[None]), colour, 2, on_top=True))
        if len(chain) > 2:
            layers.append(Layer(polygons(chain[None, :-1]), colour, opacity=0.2, on_top=True))
        return Picture(layers, [Label(self.point, size, colour, gap=12)])

    def _finish(self) -> None:
        if self.start is not None and self.point is not None and (self.start != self.point).any():
            before = self.workspace.snapshot
            self.draw(self.start, self.point)
            new = unjoined_nodes(Mesh(self.workspace.snapshot))
            if len(new) and len(new := np.setdiff1d(new, unjoined_nodes(Mesh(before)))):
                self.workspace.said.emit(
                    "warning",
                    f"The mesh is not joined at {name_ids('node', new)}, where elements touch. "
                    "Draw from node to node, with mesh sizes that match.",
                )

    def _change_plane(self, key: str, value: Any) -> bool:
        try:
            if key == "step":
                number(value, "The grid step", positive=True)
        except st.ModelError as error:
            self.workspace.refuse(error)
            return False
        self.workspace.update(work_plane=replace(self.workspace.work_plane, **{key: value}))
        return True


class BarTool(DrawTool):
    title = "New bars"
    steps = ("Click the bar's start.", "Click its end. The next bar starts there; Esc stops.")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        free = [False] * 6
        self.options = {"material": "", "section": "", "truss": False, "tension_only": False}
        self.options |= {"release_start": free, "release_end": free}

    def fields(self) -> list[Field]:
        return property_fields(self.workspace.snapshot, "bar", self.options)

    def outline(self, start: Floats, end: Floats) -> tuple[Floats, str]:
        return np.array([start, end]), f"{figure(float(np.linalg.norm(end - start)))} m"

    def draw(self, start: Floats, end: Floats) -> None:
        if self.workspace.edit("Draw bar", lambda m: m.draw_bar(start, end, **self.properties())):
            self.start = end


class PlateTool(DrawTool):
    """Corners at one height give a slab, and any others a wall."""

    title = "New plates"
    steps = ("Click a corner of the plate.", "Click the opposite corner. Esc cancels.")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.options = {
            "material": "",
            "thickness": 0.2,
            "formulation": "standard",
            "size": 0.5,
            "nodes": 4,
        }

    def fields(self) -> list[Field]:
        own = property_fields(self.workspace.snapshot, "shell", list(self.options)[:3])
        return [*own, _SIZE, choice("nodes", "Elements", _SHELLS)]

    def outline(self, start: Floats, end: Floats) -> tuple[Floats, str]:
        first, second = _sides(end - start)
        size = " × ".join(figure(float(np.linalg.norm(side))) for side in (first, second))
        return np.array([start, start + first, end, start + second, start]), f"{size} m"

    def draw(self, start: Floats, end: Floats) -> None:
        sides, given = _sides(end - start), self.properties()
        if self.workspace.edit("Draw plate", lambda m: m.draw_plate(start, *sides, **given)):
            self.start = None


class BlockTool(PlateTool):
    """A rectangle, as for a plate, and a depth square to it."""

    title = "New blocks"
    steps = ("Click a corner of the block's face.", "Click the opposite corner. Esc cancels.")

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.options = {"material": "", "depth": 1.0, "size": 0.5, "nodes": 8}

    def fields(self) -> list[Field]:
        depth = Field("depth", "Depth", "number", "m", tip="Along +X, +Y or +Z. Negative goes back")
        own = property_fields(self.workspace.snapshot, "solid", ["material"])
        return [*own, depth, _SIZE, choice("nodes", "Elements", _SOLIDS)]

    def draw(self, start: Floats, end: Floats) -> None:
        (first, second), given = _sides(end - start), self.properties()
        normal = unit(np.cross(first, second))
        third = normal * np.sign(normal[np.abs(normal).argmax()]) * given.pop("depth")
        if self.workspace.edit(
            "Draw block", lambda m: m.draw_block(start, first, second, third, **given)
        ):
            self.start = None


def _sides(diagonal: Floats) -> tuple[Floats, Floats]:
    first = diagonal * ((1, 1, 0) if abs(diagonal[2]) > 1e-9 else (1, 0, 0))
    return first, diagonal - first
