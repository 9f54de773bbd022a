"""The analyses that a model can hold, besides the linear static one."""

from stanchion.model.analyses.base import SEPARATOR, Analysis, split_state
from stanchion.model.analyses.cracking import (
    Cracking,
    Nonlinearity1,
    Nonlinearity2,
    Stage,
    Stages,
    Stepwise,
    Stiffening,
    StiffnessFactors,
)
from stanchion.model.analyses.dynamics import (
    BOUNDARIES,
    EXTREMES,
    SCHEMES,
    MassSource,
    Modal,
    ResponseSpectrum,
    TimeHistory,
)
from stanchion.model.analyses.stability import Buckling, Interaction, LargeDisplacement, PDelta
from stanchion.model.analyses.thin_walled import JointCorrection, ShellComparison
from stanchion.model.spectra import SPECTRA

__all__ = [
    "ANALYSES",
    "BOUNDARIES",
    "EXTREMES",
    "SCHEMES",
    "SEPARATOR",
    "Analysis",
    "Buckling",
    "Cracking",
    "Interaction",
    "JointCorrection",
    "LargeDisplacement",
    "MassSource",
    "Modal",
    "Nonlinearity1",
    "Nonlinearity2",
    "PDelta",
    "ResponseSpectrum",
    "ShellComparison",
    "Stage",
    "Stages",
    "Stepwise",
    "Stiffening",
    "StiffnessFactors",
    "TimeHistory",
    "kind_of",
    "split_state",
]

ANALYSES: dict[str, type[Analysis]] = {
    "modes": Modal,
    "response spectrum": ResponseSpectrum,
    "time history": TimeHistory,
    "buckling": Buckling,
    "P-Delta": PDelta,
    "large displacements": LargeDisplacement,
    "interaction": Interaction,
    "stiffness factors": StiffnessFactors,
    "engineering nonlinearity 1": Nonlinearity1,
    "engineering nonlinearity 2": Nonlinearity2,
    "stepwise nonlinear": Stepwise,
    "construction stages": Stages,
    "joint correction": JointCorrection,
    "shell comparison": ShellComparison,
}


def kind_of(item: object) -> str:
    """Of an analysis or a spectrum."""
    return next(name for name, kind in {**ANALYSES, **SPECTRA}.items() if type(item) is kind)
