"""The correction of lapped joints, and the comparison of thin-walled bars with shells."""

from dataclasses import dataclass

from stanchion.errors import ModelError
from stanchion.model import values
from stanchion.model.analyses.base import Analysis


@dataclass(frozen=True)
class JointCorrection(Analysis):
    """Serpik and Shkolyarenko's correction of the bimoments at lapped joints, in all load cases.

    `Model.set_warping` adds it. It leaves out the joint's size and stiffness, so check a joint that
    matters with `st.compare_with_shells`.

    Args:
        tolerance: The iteration ends when no bimoment changes by more than this share of the
            largest. It is from 1e-10 to 0.05.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

    tolerance: float = 1e-3

    def __post_init__(self) -> None:
        super().__post_init__()
        self._numbers("tolerance", positive=True)
        if not 1e-10 <= self.tolerance <= 0.05:
            raise ModelError("tolerance is from 1e-10 to 0.05.")


@dataclass(frozen=True)
class ShellComparison(Analysis):
    """An analysis that also solves a copy of the model in which thin-walled bars are shells.

    Args:
        group: The name of the group that holds the warping bars.
        size: The size of the shells, in m. By default, four span the narrowest section.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

    group: str
    size: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        values.name(self.group, "The group")
        self._numbers("size", positive=True, optional=True)

    def groups_used(self) -> list[str]:
        return [self.group]
