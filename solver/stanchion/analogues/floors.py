"""A model's floors, where it has not been given storeys."""

from collections.abc import Iterable

import numpy as np

from stanchion.arrays import Floats, unit
from stanchion.model.axes import area_vectors
from stanchion.model.mesh import Mesh

_LOWEST_STOREY = 1.5  # m


def floors_of(mesh: Mesh, lintel_tops: Iterable[float] = ()) -> dict[str, float]:
    """Its storeys. Failing that its base, and the levels of its slabs, or beams, or lintels."""
    if mesh.snapshot.storeys or not len(mesh.points):
        return dict(mesh.snapshot.storeys)
    slabs: list[Floats] = [np.empty(0)]
    beams: list[Floats] = [np.empty(0)]
    for cell, block in mesh.blocks.items():
        if cell.kind == "shell":
            slabs.append(block.xyz[np.abs(unit(area_vectors(block.corners))[:, 2]) > 0.9999, 0, 2])
        elif cell.kind == "bar":
            beams.append(block.xyz[np.ptp(block.xyz[..., 2], axis=1) < 1e-3, 0, 2])
    levels, top = [float(mesh.points[:, 2].min())], float(mesh.points[:, 2].max())
    for found in (np.concatenate(slabs), np.concatenate(beams), np.fromiter(lintel_tops, float)):
        if len(levels) == 1:
            for level in np.unique(found.round(3)).tolist():
                levels += [level] * (level - levels[-1] >= _LOWEST_STOREY)
    levels += [top] * (top - levels[-1] >= _LOWEST_STOREY or len(levels) == 1)
    return {f"Storey {index}" if index else "Base": level for index, level in enumerate(levels)}
