"""What the analyses of one solve share."""

from functools import cached_property
from typing import NamedTuple

from stanchion.analysis.concrete.staged_stiffness import Building
from stanchion.analysis.linear import Statics
from stanchion.analysis.monitor import Monitor
from stanchion.analysis.reduced import Reduced
from stanchion.arrays import Floats
from stanchion.elements.mass import Mass
from stanchion.errors import ModelError
from stanchion.results.static import Results


class Modes(NamedTuple):
    """`shapes` (modes, nodes, 6) have unit modal mass. They are exactly what the inertia of the
    masses' `swings` (modes, nodes, 3) gives, and differ from those only by the tolerance.
    """

    periods: Floats
    shapes: Floats
    swings: Floats


class Context:
    """`monitor` is that of the analysis that is running."""

    def __init__(
        self, results: Results, statics: Statics, monitor: Monitor, building: Building
    ) -> None:
        self.building = building
        self.results, self.statics, self.monitor = results, statics, monitor
        self.mesh, self.snapshot = results.mesh, results.snapshot
        # The most modes that were asked for so far, and those that were found.
        self.modes: tuple[int, Modes] | None = None

    @cached_property
    def reduced(self) -> Reduced:
        return Reduced(self.statics.system)

    @cached_property
    def mass(self) -> Mass:
        mass = Mass(self.mesh)
        if not mass.total.any():
            raise ModelError(
                "The model has no mass: give the materials a density, or add point masses or load "
                "cases to the mass source."
            )
        return mass
