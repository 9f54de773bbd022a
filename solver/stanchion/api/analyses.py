"""Running analyses."""

from collections.abc import Callable

import numpy as np

from stanchion.analysis.linear import solve_linear
from stanchion.analysis.monitor import Monitor, Progress
from stanchion.api.model import Model
from stanchion.errors import StanchionError, name_ids
from stanchion.meshing.expansion import mesh_model
from stanchion.model.blanks import refuse_blanks
from stanchion.model.meshed import Meshed
from stanchion.results.static import Results


def solve(
    model: Model,
    *,
    progress: Progress | None = None,
    cancelled: Callable[[], bool] | None = None,
    solver: str | None = None,
) -> Results:
    """Mesh any objects, solve every load case, and check that each is in equilibrium.

    `progress(fraction, step)` is called as the work goes on. Once `cancelled()` returns true,
    the solve stops by raising `Cancelled`. `solver` is "pardiso" or "superlu"; by default the
    faster of those installed.
    """
    source, monitor = model.snapshot, Monitor(progress, cancelled)
    refuse_blanks(source)
    meshed = mesh_model(source, lambda done: monitor.report(0.0, "Meshing"))
    try:
        return solve_linear(source, meshed, monitor, solver)
    except StanchionError as error:
        error.mesh = meshed.snapshot
        _name_objects(error, meshed)
        raise


def _name_objects(error: StanchionError, meshed: Meshed) -> None:
    """Say which objects the mesh's nodes and elements in an error belong to."""
    if not len(meshed.parents):
        return
    touched = [np.array(error.elements, dtype=np.int64)]
    if not error.elements:
        touched += [
            t["id"][np.isin(t["nodes"], error.nodes).any(axis=1)]
            for t in meshed.snapshot.elements.values()
        ]
    if len(owners := np.unique(meshed.owners(np.concatenate(touched)))):
        error.args = (f"{error} See {name_ids('object', owners)}.",)
