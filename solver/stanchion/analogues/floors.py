"""A model's floor levels, worked out from its mesh if it has no storeys."""

from collections.abc import Iterable

import numpy as np

from stanchion.arrays import Floats, unit
from stanchion.model.axes import area_vectors
from stanchion.model.mesh import Mesh

_LOWEST_STOREY = 1.5  # m


def floors_of(mesh: Mesh, lintel_tops: Iterable[float] = ()) -> dict[str, float]:
    """The levels of a model's storeys, by name.

    Without storeys they are its base, the levels of its slabs, and its top. If slabs give no
    floor then beams are tried, and then the tops of lintels.
    """
    if mesh.snapshot.storeys or not len(mesh.points):
        return dict(mesh.snapshot.storeys)
    base = float(mesh.points[:, 2].min())
    top = float(mesh.points[:, 2].max())

    levels = [base]
    for candidates in (_slab_levels(mesh), _beam_levels(mesh), np.fromiter(lintel_tops, float)):
        for level in np.unique(candidates.round(3)).tolist():
            if level - levels[-1] >= _LOWEST_STOREY:
                levels.append(level)
        if len(levels) > 1:
            break
    if len(levels) == 1 or top - levels[-1] >= _LOWEST_STOREY:
        levels.append(top)
    return {f"Storey {index}" if index else "Base": level for index, level in enumerate(levels)}


def _slab_levels(mesh: Mesh) -> Floats:
    """The level of each horizontal shell."""
    levels: list[Floats] = [np.empty(0)]
    for cell, block in mesh.blocks.items():
        if cell.kind == "shell":
            horizontal = np.abs(unit(area_vectors(block.corners))[:, 2]) > 0.9999
            levels.append(block.xyz[horizontal, 0, 2])
    return np.concatenate(levels)


def _beam_levels(mesh: Mesh) -> Floats:
    """The level of each horizontal bar."""
    levels: list[Floats] = [np.empty(0)]
    for cell, block in mesh.blocks.items():
        if cell.kind == "bar":
            horizontal = np.ptp(block.xyz[..., 2], axis=1) < 1e-3
            levels.append(block.xyz[horizontal, 0, 2])
    return np.concatenate(levels)
