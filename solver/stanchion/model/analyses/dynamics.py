"""Mass, modes, response spectra and time histories."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from stanchion.errors import ModelError
from stanchion.model import values
from stanchion.model.analyses.base import Analysis
from stanchion.model.checked import Checked
from stanchion.model.spectra import EN1998, Spectrum

EXTREMES = "least", "greatest"  # the states of a time history that are no moment of it
SCHEMES = "newmark", "central"
BOUNDARIES = "fixed", "viscous", "unbounded"


def _ratio(value: float) -> None:
    if not 0 <= value < 1:
        raise ModelError(f"A damping ratio is from 0 to under 1, such as 0.05, not {value:g}.")


@dataclass(frozen=True)
class MassSource(Checked):
    """Factors on the self-weight, and on the downward loads of `cases`. Point masses always count.

    The mass acts along the global `directions`.
    """

    self_weight: float = 1.0
    cases: Mapping[str, float] = field(default_factory=dict)
    directions: str = "x y z"

    def __post_init__(self) -> None:
        self._numbers("self_weight")
        if min([self.self_weight, *self._named("cases").values()]) < 0:
            raise ModelError("A factor on mass cannot be negative.")
        flags = values.freedoms_for_each(self.directions, 1, "directions")[0]
        if flags[3:].any() or not flags.any():
            raise ModelError("The mass acts along one or more of x, y and z.")
        self._set("directions", values.freedom_text(flags))


@dataclass(frozen=True)
class Modal(Analysis):
    """An analysis of the natural modes of vibration (eigenmodes) with the longest periods.

    Its results have `periods` in s, `frequencies` in Hz, `effective_masses` in t and `mass_ratios`.
    `Model.set_mass_source` says what has mass.

    Args:
        count: The number of modes, up to 1,000.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.

    Example:
        model.set_analysis("Modes", st.Modal(20))
        model.set_mass_source(cases={"Dead": 1})
    """

    count: int = 12

    def __post_init__(self) -> None:
        super().__post_init__()
        self._whole("count", 1000)


@dataclass(frozen=True)
class ResponseSpectrum(Analysis):
    """A seismic analysis by modes and a response spectrum.

    It gives the results of the seismic load case of its own name, which can be combined. The
    missing mass, accidental torsion, scaling to a static base shear and the factor on displacements
    (q or Cd) are not included.

    Args:
        spectrum: A `st.EN1998`, `st.ASCE7` or `st.Tabulated`. By default, `st.EN1998()`.
        directions: The factor on the spectrum along global "x", "y" and "z". By default, {"x": 1,
            "y": 1}.
        count: The number of modes, up to 1,000.
        damping: The ratio to critical damping, such as 0.05 for 5%.
        modal: How modes are combined: "CQC" or "SRSS".
        directional: How directions are combined: "SRSS" or "100/30".
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

    spectrum: Spectrum = field(default_factory=EN1998)
    directions: Mapping[str, float] = field(default_factory=lambda: {"x": 1.0, "y": 1.0})
    count: int = 12
    damping: float = 0.05
    modal: str = "CQC"
    directional: str = "SRSS"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.spectrum, Spectrum):
            raise ModelError("spectrum must be an EN1998, an ASCE7 or a Tabulated.")
        self._directions("directions")
        self._whole("count", 1000)
        self._numbers("damping", positive=True)
        _ratio(self.damping)
        self._choice("modal", ("CQC", "SRSS"))
        self._choice("directional", ("SRSS", "100/30"))
        if not any(self.directions.values()):
            raise ModelError("A response spectrum needs a factor in one direction at least.")


@dataclass(frozen=True)
class TimeHistory(Analysis):
    """A linear dynamic analysis, step by step, under loads or a ground motion that vary in time.

    Records are named as in `Model.set_record`.

    Args:
        forces: For each load case that varies, by its name, the name of the record of its factor.
        ground: For global "x", "y" or "z", the name of the record of the ground's acceleration.
        duration: The time to follow, in s. By default, that of the longest record.
        step: The time step, in s. By default it follows from the finest record's step and the first
            period.
        scheme: "newmark" for average acceleration, or "central" for implicit central differences.
        damping: Rayleigh's ratio to critical damping, such as 0.05 for 5%.
        materials: Damping ratios of single materials, by name, in place of `damping`.
        periods: The two periods at which those ratios hold, in s. By default, the first period and
            a tenth of it.
        boundary: For a mesh of soil under `forces`: "fixed" keeps its supports, "viscous" puts
            dashpots in their place, and "unbounded" plane soil without end.
        initial: The name of a case that acts before the start and throughout.
        second_order: If true, the loads' static axial forces change the stiffness.
        imperfection: With `second_order`, the size of an initial bow in the first buckling mode, in
            m.
        velocity_limit: The limit on any component of velocity, in m/s, for the check of vibration.
        watched: The name of the group that this limit is for. By default, every node.
        active: Set it to False to keep the analysis in the model, but leave it out of a solve.
    """

    forces: Mapping[str, str] = field(default_factory=dict)
    ground: Mapping[str, str] = field(default_factory=dict)
    duration: float | None = None
    step: float | None = None
    scheme: str = "newmark"
    damping: float = 0.05
    materials: Mapping[str, float] = field(default_factory=dict)
    periods: tuple[float, float] | None = None
    boundary: str = "fixed"
    initial: str | None = None
    second_order: bool = False
    imperfection: float = 0.0
    velocity_limit: float = 0.005
    watched: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._named("forces", texts=True)
        self._directions("ground", texts=True)
        self._numbers("duration", "step", positive=True, optional=True)
        self._numbers("damping", "imperfection")
        self._numbers("velocity_limit", positive=True)
        self._choice("scheme", SCHEMES)
        self._choice("boundary", BOUNDARIES)
        self._flags("second_order")
        for ratio in (self.damping, *self._named("materials").values()):
            _ratio(ratio)
        if self.initial is not None:
            values.name(self.initial, "The initial case")
        if self.watched is not None:
            values.name(self.watched, "The watched group")
        if self.periods is not None:
            pair = values.numbers_for_each(self.periods, 2, "periods", positive=True)
            self._set("periods", tuple(pair.tolist()))

    def cases_used(self) -> list[str]:
        return [*self.forces, *filter(None, [self.initial])]

    def groups_used(self) -> list[str]:
        return list(filter(None, [self.watched]))

    def with_case_renamed(self, old: str, new: str) -> Self:
        forces = {new if case == old else case: record for case, record in self.forces.items()}
        return replace(self, forces=forces, initial=new if self.initial == old else self.initial)
