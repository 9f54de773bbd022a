"""Running analyses."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from stanchion.analysis.monitor import Monitor, Progress
from stanchion.analysis.running import run
from stanchion.api.model import Model
from stanchion.errors import StanchionError, name_ids
from stanchion.meshing.dividing import with_divided_bars
from stanchion.meshing.expansion import mesh_model
from stanchion.model.analyses import Analysis, Modal, PDelta, ResponseSpectrum, Stages, Stiffening
from stanchion.model.blanks import refuse_blanks
from stanchion.model.meshed import Meshed
from stanchion.model.snapshot import Snapshot
from stanchion.results.modal import ModalResults
from stanchion.results.static import Results


def solve(
    model: Model,
    *,
    progress: Progress | None = None,
    cancelled: Callable[[], bool] | None = None,
    solver: str | None = None,
) -> Results:
    """Mesh any objects, solve every load case, check its equilibrium, and run the analyses.

    `progress(fraction, step)` is called as the work goes on. Once `cancelled()` returns true,
    the solve stops by raising `Cancelled`. `solver` is "pardiso" or "superlu"; by default the
    faster of those installed.
    """
    return _solved(model.snapshot, Monitor(progress, cancelled), solver, True)


def analyse(
    model: Model,
    analysis: Analysis | str,
    *,
    progress: Progress | None = None,
    cancelled: Callable[[], bool] | None = None,
    solver: str | None = None,
) -> Any:
    """Run one analysis by itself: one of the model's by its name, or any other.

    Its `results` have the load cases too, if it is an analysis that changes them.
    """
    name = analysis if isinstance(analysis, str) else "Analysis"
    chosen = model._analysis(analysis) if isinstance(analysis, str) else analysis
    # The model's stages and cracking make the structure that any analysis is of.
    kinds = tuple(kind for kind in (Stiffening, Stages) if not isinstance(chosen, kind))
    kept = {
        k: each for k, each in model.snapshot.active_analyses.items() if isinstance(each, kinds)
    }
    own = Model(replace(model.snapshot, analyses=kept))
    own._set_analysis(name, chosen)
    own.set_analysis(name, replace(chosen, active=True))
    loaded = isinstance(chosen, ResponseSpectrum | PDelta | Stiffening | Stages)
    return _solved(own.snapshot, Monitor(progress, cancelled), solver, loaded).analysis(name)


def modes(model: Model, count: int = 12, **options: Any) -> ModalResults:
    """The natural modes of the longest periods. It takes the options of `analyse`."""
    return analyse(model, Modal(count), **options)


def _solved(source: Snapshot, monitor: Monitor, solver: str | None, loaded: bool) -> Results:
    refuse_blanks(source)
    meshed = mesh_model(source, lambda done: monitor.report(0.0, "Meshing"))
    if source.active_analyses:
        meshed = with_divided_bars(meshed)
    try:
        return run(source, meshed, monitor, solver, loaded)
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
