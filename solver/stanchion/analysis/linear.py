"""Linear statics: one factorisation for all load cases."""

import numpy as np

from stanchion.analogues.cuts import cut_analogue
from stanchion.analysis.checks import check_elements, check_supports, find_warnings
from stanchion.analysis.monitor import Monitor
from stanchion.analysis.system import System
from stanchion.elements import FAMILIES
from stanchion.elements.loading import Loading
from stanchion.elements.state import State
from stanchion.errors import ModelError, SolveError
from stanchion.model.mesh import Mesh
from stanchion.model.snapshot import Snapshot
from stanchion.results.static import Results, Solution

EQUILIBRIUM_TOLERANCE = 1e-6


def solve_linear(snapshot: Snapshot, monitor: Monitor) -> Results:
    monitor.report(0.0, "Checking the model")
    mesh = Mesh(snapshot)
    check_elements(mesh)
    check_supports(mesh)
    if not snapshot.load_cases:
        raise ModelError("The model has no load cases: add one, with some loads.")
    mesh.blocks = {cell: FAMILIES[cell].prepare(b, mesh) for cell, b in mesh.blocks.items()}
    for analogue in snapshot.analogues.values():
        cut_analogue(mesh, analogue)

    system = System(mesh, monitor)
    monitor.report(0.85, "Solving the load cases")
    loads = np.array([Loading(mesh, {name: 1.0}).total() for name in snapshot.load_cases])
    solutions = {}
    warnings = find_warnings(mesh)
    for name, load, displacements in zip(
        snapshot.load_cases, loads, system.solve(loads), strict=True
    ):
        monitor.report(0.95, "Checking equilibrium")
        reactions = State(Loading(mesh, {name: 1.0}), displacements).reactions()
        solutions[name] = Solution(displacements, load, reactions)
        error = solutions[name].equilibrium(mesh).error
        if not error <= EQUILIBRIUM_TOLERANCE:
            raise SolveError(
                f"In load case '{name}' the reactions miss the loads by {error:.1e} of their size: "
                "look for a near-mechanism, or for elements far stiffer than their neighbours."
            )
        if not load.any():
            warnings.append(f"Load case '{name}' has no loads.")
    monitor.report(1.0, "Solved")
    return Results(snapshot, mesh, solutions, system.unknowns, tuple(warnings))
