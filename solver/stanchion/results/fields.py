"""Shell forces and solid stresses over the whole mesh, kept so that they can be shown at once."""

from collections.abc import Callable, Mapping
from threading import Lock
from typing import cast

import numpy as np

from stanchion.arrays import Floats
from stanchion.elements import FAMILIES
from stanchion.elements.family import Continuum, Load
from stanchion.elements.state import State
from stanchion.errors import unknown_name
from stanchion.model.cells import SHELL3
from stanchion.model.mesh import ElementBatch, Mesh
from stanchion.model.presentation import FACES
from stanchion.parallel import threaded
from stanchion.results.corners import Corners
from stanchion.results.quantities import ShellForces, ShellStresses, SolidStresses
from stanchion.results.triangle_shear import TriangleShear

PLACES = ("centre", "nodes", "smoothed")
_BUDGET = 400e6  # bytes
_COUNTS = {"shell": 9, "solid": 6}


class FieldStore:
    """Arrays (corners, quantities). A shell's last is the force along z of plane strain."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh, self._lock = mesh, Lock()
        self._corners: dict[str, Corners] = {}
        self._kept: dict[tuple[object, ...], Floats] = {}
        self._triangle_shear: TriangleShear | None = None

    def emptied(self) -> "FieldStore":
        """For other solutions on the same mesh."""
        found = FieldStore(self._mesh)
        found._corners = self._corners
        return found

    def corners(self, kind: str) -> Corners:
        if kind not in self._corners:
            self._corners[kind] = Corners(self._mesh, kind)
        return self._corners[kind]

    @property
    def capacity(self) -> int:
        """How many cases can be kept."""
        size = sum(8 * count * len(self.corners(kind).nodes) for kind, count in _COUNTS.items())
        return int(_BUDGET / max(size, 1))

    def of(self, kind: str, factors: Mapping[str, float], state: Callable[[], State]) -> Floats:
        key = kind, *factors.items()
        with self._lock:
            found = self._kept.get(key)
            parts = [(f, self._kept.get((kind, (name, 1.0)))) for name, f in factors.items()]
        if found is not None:
            return found
        known = [factor * part for factor, part in parts if part is not None]
        if len(known) == len(parts) and not self._mesh.snapshot.one_way:
            return sum(known[1:], known[0])
        found = self._computed(self.corners(kind), state())
        with self._lock:
            while self._kept and sum(each.nbytes for each in self._kept.values()) > _BUDGET:
                self._kept.popitem()  # the load cases come first, and serve every combination
            self._kept[key] = found
        return found

    def _computed(self, corners: Corners, state: State) -> Floats:
        def compute(block: ElementBatch) -> Floats:
            load = state.loading.on(block)
            nodal = cast(Continuum, FAMILIES[block.cell]).fields(block, state.of(block), load)
            if corners.kind == "solid":
                return nodal
            return np.dstack([nodal, _restraint(block, nodal, load)])

        found = np.empty((len(corners.nodes), _COUNTS[corners.kind]))
        chunks = [chunk for block in corners.blocks for _, chunk in block.chunks()]
        for chunk, nodal in zip(chunks, threaded(compute, chunks), strict=True):
            found[corners.of(chunk)] = nodal + 0.0
        if corners.kind == "shell" and (triangles := self._triangles()) is not None:
            triangles.correct(found)
        found.flags.writeable = False
        return found

    def _triangles(self) -> TriangleShear | None:
        block = self._mesh.blocks.get(SHELL3)
        if self._triangle_shear is None and block is not None and block["standard"].any():
            standard = block.take(block["standard"])
            self._triangle_shear = TriangleShear(self.corners("shell"), standard)
        return self._triangle_shear


def _restraint(block: ElementBatch, nodal: Floats, load: Load) -> Floats:
    """t σz. The block has the constants that make plane strain into plane stress."""
    nu = block["nu"] / (1 + block["nu"])
    stiffness = block["E"] * block["modifiers"][:, 0] * block["thickness"]
    thermal = stiffness * block["alpha"] / (1 + nu) * load.heat[:, 0]
    force = nu[:, None] * (nodal[..., 0] + nodal[..., 1]) - thermal[:, None]
    return force * (block["formulation"] == "plane strain")[:, None]


class Sampled:
    """One case's fields, with a row for each element's "centre", or else for each corner."""

    def __init__(self, corners: Corners, nodal: Floats, at: str) -> None:
        if at not in PLACES:
            raise unknown_name("place", at, PLACES)
        self.corners, self._centred = corners, at == "centre"
        self.values = corners.smoothed(nodal) if at == "smoothed" else nodal
        if self._centred:
            self.values = corners.to_centres @ nodal

    @property
    def forces(self) -> ShellForces:
        return ShellForces(*self.values.T[:8])

    @property
    def solid(self) -> SolidStresses:
        return SolidStresses(*self.values.T)

    def of(self, source: str, face: str) -> ShellForces | ShellStresses | SolidStresses:
        """Whichever holds the quantities of a source."""
        if source == "shell stress":
            return self.stresses(face)
        return self.solid if source == "solid" else self.forces

    def stresses(self, face: str) -> ShellStresses:
        """The top is the +z side."""
        if face not in FACES:
            raise unknown_name("face", face, FACES)
        thickness = self.corners.thickness[slice(None) if self._centred else self.corners.owners]
        direct, bending = self.values.T[:3] / thickness, 6 * self.values.T[3:6] / thickness**2
        Sx, Sy, Sxy = direct + (FACES.index(face) - 1) * bending
        return ShellStresses(Sx, Sy, Sxy, self.values[:, 8] / thickness)
