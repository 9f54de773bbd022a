"""Results as a VTU file."""

from collections.abc import Iterable
from xml.sax.saxutils import escape

import numpy as np
import pyvista as pv
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from stanchion import Results
from stanchion.arrays import Array, Floats, Ints
from stanchion.model.presentation import FACES
from stanchion.model.quantities import MEMBER_FORCES

_TYPES = {
    "bar": {2: 3},
    "shell": {3: 5, 4: 9, 6: 22, 8: 23},
    "solid": {4: 10, 6: 13, 8: 12, 10: 24, 15: 26, 20: 25},
}


def vtu(results: Results, cases: Iterable[str]) -> bytes:
    """In kN and m. A cell has zeros for the quantities of other kinds of element."""
    mesh, blocks = results.mesh, list(results.mesh.blocks.values())
    cells = [np.insert(b.node_rows, 0, b.cell.node_count, axis=1).ravel() for b in blocks]
    types = [np.full(len(b), _TYPES[b.cell.kind][b.cell.node_count]) for b in blocks]
    grid = pv.UnstructuredGrid(np.concatenate(cells), np.concatenate(types), mesh.points.copy())
    ids = np.concatenate([block.ids for block in blocks])
    kinds = np.concatenate([np.full(len(b), list(_TYPES).index(b.cell.kind) + 1) for b in blocks])
    at_points: dict[str, Array] = {"node": mesh.node_ids}
    at_cells: dict[str, Array] = {
        "element": ids,
        "object": results.meshed.owners(ids),
        "dimension": kinds,
    }

    def spread(own: Ints, values: Floats) -> Floats:
        found = np.zeros(len(ids))
        found[own] = values
        return found

    for name in cases:
        case, peaks = results[name], results.snapshot.has_spectrum(name)
        at_points[f"{name}: displacement [m]"] = case.displacements()[:, :3]
        at_points[f"{name}: rotation [rad]"] = case.displacements()[:, 3:]
        at_points[f"{name}: reaction force [kN]"] = case.reactions()[:, :3]
        at_points[f"{name}: reaction moment [kN m]"] = case.reactions()[:, 3:]
        bars, shells, solids = (np.flatnonzero(kinds == n) for n in (1, 2, 3))
        found: list[tuple[str, Ints, Floats]] = []
        if len(bars):
            middles = case.bar_forces(ids[bars], 0.5)
            for key, values in zip(MEMBER_FORCES, middles.values[:, 0].T, strict=True):
                found.append((f"bar {key} [kN{' m' * (key[0] in 'TM')}]", bars, values))
        if len(shells):
            for key, values in vars(case.shell_forces(ids[shells])).items():
                found.append((f"shell {key} [kN{' m' * (key[0] == 'M')}/m]", shells, values))
            for face in () if peaks else FACES:
                mises = case.shell_stresses(ids[shells], face=face).mises
                found.append((f"shell mises, {face} [kPa]", shells, mises))
        if len(solids):
            stresses = case.solid_stresses(ids[solids])
            for key, values in (
                vars(stresses) | ({} if peaks else {"mises": stresses.mises})
            ).items():
                found.append((f"solid {key} [kPa]", solids, values))
        at_cells |= {f"{name}: {key}": spread(own, values) for key, own, values in found}
    for arrays, data in ((at_points, grid.point_data), (at_cells, grid.cell_data)):
        for key, array in arrays.items():  # VTK writes names as they are
            data.set_array(
                np.array(array),
                escape(key, {'"': "&quot;"}).encode("ascii", "xmlcharrefreplace").decode(),
            )
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetDataModeToBinary()
    writer.WriteToOutputStringOn()
    writer.Write()
    return writer.GetOutputString().encode()
