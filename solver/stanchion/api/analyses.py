"""Running analyses."""

from collections.abc import Callable

from stanchion.analysis.linear import solve_linear
from stanchion.analysis.monitor import Monitor, Progress
from stanchion.api.model import Model
from stanchion.results.static import Results


def solve(
    model: Model,
    *,
    progress: Progress | None = None,
    cancelled: Callable[[], bool] | None = None,
    solver: str | None = None,
) -> Results:
    """Solve every load case, and check that each is in equilibrium.

    `progress(fraction, step)` is called as the work goes on. Once `cancelled()` returns true,
    the solve stops by raising `Cancelled`. `solver` is "pardiso" or "superlu"; by default the
    faster of those installed.
    """
    return solve_linear(model.snapshot, Monitor(progress, cancelled), solver)
