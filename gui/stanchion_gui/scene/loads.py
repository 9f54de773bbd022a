"""The loads of a case or combination, as arrows with their values."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import pyvista as pv

from stanchion.arrays import Floats, Ints, dot, unit
from stanchion.elements.loading import spread_in_global_axes
from stanchion.model.axes import area_vectors
from stanchion.model.mesh import Mesh
from stanchion.model.snapshot import Snapshot
from stanchion.model.table import Table
from stanchion.model.topology import edge_keys
from stanchion_gui.scene.figures import figure
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Label, Layer, Picture, symbols

_LENGTH = 42  # pixels, for the largest load of each kind
_MOST_LABELS = 60


@dataclass(frozen=True)
class _Arrows:
    unit: str
    points: Floats
    vectors: Floats


@cache
def _arrow(heads: int) -> pv.PolyData:
    """Ends at the origin. A moment has two heads."""
    arrow = pv.Cylinder(
        center=(-_LENGTH / 2 - 4, 0, 0), radius=0.9, height=_LENGTH - 8, resolution=4
    )
    for head in range(heads):
        arrow += pv.Cone(center=(-5 - 8 * head, 0, 0), height=10, radius=3.8, resolution=6)
    return arrow


def loads(snapshot: Snapshot, case: str, colours: Palette) -> Picture:
    """Loads in one place are summed, so that none hides another."""
    mesh, factors = Mesh(snapshot), snapshot.factors(case)
    layers, labels = [], []
    for arrows in _arrows(mesh, case):
        sizes = np.linalg.norm(arrows.vectors, axis=1)
        shown = _spread_out(arrows.points, sizes, mesh.size / 45)
        if not len(shown):
            continue
        points, sizes, directions = arrows.points[shown], sizes[shown], unit(arrows.vectors[shown])
        lengths = 0.55 + 0.45 * sizes / sizes.max()
        symbol = _arrow(2 if "·" in arrows.unit else 1)
        layers.append(
            Layer(symbols(points, directions * lengths[:, None]), colours["load"], symbol=symbol)
        )
        _, groups = np.unique((sizes / sizes.max()).round(4), return_inverse=True)
        for group in range(groups.max(), max(groups.max() - _MOST_LABELS, -1), -1):
            alike = np.flatnonzero(groups == group)
            for row in alike if len(alike) <= 4 else [alike[len(alike) // 2]]:
                text, gap = f"{figure(sizes[row])} {arrows.unit}", _LENGTH * lengths[row] + 2
                labels.append(Label(points[row], text, colours["load"], -directions[row], gap))
    weight = sum(factor * snapshot.load_cases[name].self_weight for name, factor in factors.items())
    note = f"With self-weight × {weight:g}" if weight else ""
    return Picture(layers, labels, f"Loads: {case}" if layers or weight else "", note)


def _arrows(mesh: Mesh, case: str) -> Iterator[_Arrows]:
    snapshot = mesh.snapshot
    nodal = _factored(snapshot, case, "nodal")
    points = snapshot.coordinates(nodal["node"])
    yield _summed("kN", nodal["node"], points, nodal["force"])
    yield _summed("kN·m", nodal["node"], points, nodal["moment"])
    edges = _factored(snapshot, case, "edge")
    ends = snapshot.coordinates(edges["nodes"])
    yield _summed("kN/m", edge_keys(edges["nodes"]), ends.mean(axis=1), edges["force"])
    for kind in ("bar", "pressure", "face"):
        table = _factored(snapshot, case, kind)
        for cell, rows, places in snapshot.locate(table["element"]):
            block, own = mesh.blocks[cell].take(rows), table.take(places)
            if kind == "face":
                corners = np.array(cell.faces)[own["face"]]
                xyz = np.take_along_axis(block.xyz, corners[..., None], axis=1)
                centres, normals = xyz.mean(axis=1), unit(area_vectors(xyz))
                inward = np.sign(dot(normals, block.xyz.mean(axis=1) - centres))
                forces = own["force"] + normals * (inward * own["pressure"])[:, None]
                yield _summed("kPa", block.ids * 8 + own["face"], centres, forces)
            elif kind == "pressure":
                forces = spread_in_global_axes(block, own)
                yield _summed("kPa", block.ids, block.xyz.mean(axis=1), forces)
            else:
                at = np.linspace(0.04, 0.96, 7)[:, None]
                points = (1 - at) * block.xyz[:, :1] + at * block.xyz[:, 1:]
                keys = block.ids[:, None] * len(at) + np.arange(len(at))
                forces = np.repeat(spread_in_global_axes(block, own), len(at), axis=0)
                yield _summed("kN/m", keys.ravel(), points.reshape(-1, 3), forces)


def _factored(snapshot: Snapshot, case: str, kind: str) -> Table:
    parts = [(f, snapshot.load_cases[n].tables[kind]) for n, f in snapshot.factors(case).items()]
    scaled = ("force", "moment", "pressure")
    return Table(
        {
            name: np.concatenate([f * t[name] if name in scaled else t[name] for f, t in parts])
            for name in parts[0][1].columns
        }
    )


def _summed(unit_name: str, keys: Ints, points: Floats, vectors: Floats) -> _Arrows:
    _, first, slot = np.unique(keys, return_index=True, return_inverse=True)
    sums = np.zeros((len(first), 3))
    np.add.at(sums, slot, vectors)
    return _Arrows(unit_name, points[first], sums)


def _spread_out(points: Floats, sizes: Floats, spacing: float) -> Ints:
    """Rows to draw. Where there are many: one in each cube of side `spacing`, the largest."""
    rows = np.flatnonzero(sizes > 0)
    if len(rows) <= 60:
        return rows
    rows = rows[np.argsort(-sizes[rows].astype(np.float32), kind="stable")]
    cubes = ((points[rows] - points[rows].min(axis=0)) / spacing + 1e-6).astype(np.int64)
    return np.sort(rows[np.unique(cubes @ (1, 1 << 20, 1 << 40), return_index=True)[1]])
