"""A whole solve: the load cases, and then each of the model's analyses on the same mesh."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from stanchion.analysis.context import Context
from stanchion.analysis.history.running import time_history
from stanchion.analysis.interaction import interaction
from stanchion.analysis.linear import solve_linear
from stanchion.analysis.modal import modal, response_spectrum
from stanchion.analysis.monitor import Monitor
from stanchion.analysis.path import large_displacements
from stanchion.analysis.stability import buckling, p_delta
from stanchion.errors import Cancelled, StanchionError
from stanchion.model.analyses import kind_of
from stanchion.model.meshed import Meshed
from stanchion.model.snapshot import Snapshot
from stanchion.parallel import one_blas_thread
from stanchion.results.outcomes import Outcome
from stanchion.results.static import Results

_RUN: dict[str, Callable[[str, Any, Context], Outcome]] = {
    "modes": modal,
    "response spectrum": response_spectrum,
    "time history": time_history,
    "buckling": buckling,
    "P-Delta": p_delta,
    "large displacements": large_displacements,
    "interaction": interaction,
}


def run(
    snapshot: Snapshot, meshed: Meshed, monitor: Monitor, solver: str | None, loaded: bool
) -> Results:
    analyses = snapshot.active_analyses
    results, statics = solve_linear(
        snapshot, meshed, monitor.part(0, len(analyses) + 1), solver, loaded
    )
    if not analyses:
        return results
    context, warnings = Context(results, statics, monitor), list(results.warnings)
    for index, (name, analysis) in enumerate(analyses.items(), 1):
        context.monitor = monitor.part(index, len(analyses) + 1, name)
        try:
            with one_blas_thread():
                outcome = results.outcomes[name] = _RUN[kind_of(analysis)](name, analysis, context)
        except Cancelled:
            raise
        except StanchionError as error:
            error.args = (f"Analysis '{name}': {error}",)
            raise
        if snapshot.one_way and outcome.labels:
            outcome.warnings.append(
                "Tension-only bars and compression-only supports act both ways in it."
            )
        warnings += [f"Analysis '{name}': {text}" for text in outcome.warnings]
    context.monitor = Monitor()  # states and series are found later, when nobody can cancel
    monitor.report(1.0, "Solved")
    return replace(results, warnings=tuple(warnings))
