"""Named parameters and responses, and the studies that evaluate a model with them many times."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

from stanchion.errors import ModelError
from stanchion.model import values
from stanchion.model.checked import Checked

# By what a parameter is of: what its target names.
TARGETS = {
    "modulus": "material",
    "strength": "material",
    "load": "load case",
    "section": "section",
    "thickness": "group",
    "position": "group",
}
DISTRIBUTIONS = "normal", "lognormal"
SPREADS = "one", "member", "element", "field"
_FORCES = "My", "Mz", "N", "Vy", "Vz", "T"
# By what a response is of: its quantities, of which the first is the default.
RESPONSES: Mapping[str, tuple[str, ...]] = {
    "displacement": ("u", "ux", "uy", "uz"),
    "stress": ("mises", "tension", "compression"),
    "bar": _FORCES,
    "analogue": (*_FORCES, "tension", "compression"),
    "utilisation": ("steel", "concrete"),
    "weight": ("weight",),
}
_SECTION_UNITS = {"A": "cm²", "Ay": "cm²", "Az": "cm²", "Cw": "cm⁶", "slope": ""}
_SECTION_UNITS |= dict.fromkeys(("Iy", "Iz", "J"), "cm⁴")
SIZES = "diameter", "width", "height", "thickness", "web", "flange", "A"  # of sections
MOST_TRIALS = 1_000_000


@dataclass(frozen=True)
class Parameter(Checked):
    """A value of the model that studies vary: between bounds, or at random about the model's own
    value.

    What it is `of` decides its target and its unit:

    - "modulus": the E of a material, in kPa.
    - "strength": the `fy` of a material, in kPa.
    - "load": a factor on all the loads of a load case.
    - "section": one dimension of a section, in that dimension's unit, such as m.
    - "thickness": the thickness of a group's plates, in m.
    - "position": a shift of a group's nodes, in m.

    Args:
        of: One of the kinds above.
        target: The name of the material, load case, section or group.
        dimension: For a section, such as "height". For a position, "x", "y" or "z".
        low: The least value, for sweeps and optimisation.
        high: The greatest value, for sweeps and optimisation.
        about: For a position, a coordinate in m at which nodes stay. The farthest move by the whole
            shift.
        value: For a strength, a value in kPa in place of the material's `fy`. It only limits
            stresses.
        distribution: "normal" or "lognormal", to make it random in a `st.Reliability`.
        variation: Its standard deviation over its mean.
        spread: How a random modulus or strength varies in space: "one" value, one per "member" or
            "element", or a "field".
        length: The correlation length of a field, in m.
    """

    of: str
    target: str
    dimension: str = ""
    _: KW_ONLY
    low: float | None = None
    high: float | None = None
    about: float | None = None
    value: float | None = None
    distribution: str | None = None
    variation: float = 0.1
    spread: str = "one"
    length: float = 1.0

    def __post_init__(self) -> None:
        self._choice("of", TARGETS, "kind")
        values.name(self.target, f"The {TARGETS[self.of]}")
        self._numbers("low", "high", optional=True, positive=self.of not in ("load", "position"))
        self._numbers("about", optional=True)
        self._numbers("value", optional=True, positive=True)
        self._numbers("variation", "length", positive=True)
        self._choice("spread", SPREADS if self.of in ("modulus", "strength") else SPREADS[:1])
        if self.of == "position":
            self._choice("dimension", "xyz")
        elif self.of == "section":
            values.name(self.dimension, "The section's dimension")
        for name, owners in (
            ("dimension", ("section", "position")),
            ("about", ("position",)),
            ("value", ("strength",)),
        ):
            if getattr(self, name) not in (None, "") and self.of not in owners:
                raise ModelError(f"A parameter of a {self.of} takes no {name}.")
        if self.distribution is not None:
            self._choice("distribution", DISTRIBUTIONS)
            if self.of == "position":
                raise ModelError("A shift is about zero, so it has no coefficient of variation.")
        if self.variation > 2:
            raise ModelError("variation is the standard deviation over the mean, such as 0.1.")
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise ModelError("low must be under high.")

    @property
    def bounded(self) -> bool:
        return self.low is not None and self.high is not None

    @property
    def unit(self) -> str:
        if self.of == "section":
            return _SECTION_UNITS.get(self.dimension, "section")
        return {"load": "", "thickness": "section", "position": "m"}.get(self.of, "MPa")


@dataclass(frozen=True)
class Response(Checked):
    """A result that studies read: the value of largest size of one quantity, with any limit on it.

    What it is `of` decides its quantities, of which the first is the default:

    - "displacement": "u", "ux", "uy" or "uz", in m.
    - "stress": "mises", "tension" or "compression", in kPa.
    - "bar": "My", "Mz", "N", "Vy", "Vz" or "T", in kN and kN·m.
    - "analogue": those of a bar, or the stress "tension" or "compression" in kPa.
    - "utilisation": "steel" or "concrete", with a limit of 1 unless given.
    - "weight": the weight, in kN.

    Args:
        of: One of the kinds above.
        quantity: One of that kind's quantities.
        target: The name of the analogue, or of a group. By default, the whole model.
        case: The name of a load case, combination or envelope. By default it is over all
            combinations. If there are none, it takes the first envelope that suits it, or else all
            load cases.
        limit: The size at which it fails, in the quantity's unit. For a stress it may be the name
            of a strength parameter.
        least: A negative value under which it fails, where the two signs have different limits.
    """

    of: str
    quantity: str = ""
    target: str | None = None
    _: KW_ONLY
    case: str | None = None
    limit: float | str | None = None
    least: float | None = None

    def __post_init__(self) -> None:
        self._choice("of", RESPONSES, "kind")
        self._set("quantity", RESPONSES[self.of][0] if self.quantity == "" else self.quantity)
        self._choice("quantity", RESPONSES[self.of])
        if self.of == "analogue" and self.target is None:
            raise ModelError("Give the name of the analogue as its target.")
        for name in ("target", "case"):
            if getattr(self, name) is not None:
                values.name(getattr(self, name), f"The {name} of a response")
        if self.of == "utilisation" and self.limit is None:
            self._set("limit", 1.0)
        if not isinstance(self.limit, str):
            self._numbers("limit", optional=True, positive=True)
        elif self.unit != "MPa":
            raise ModelError("Only a stress can have a strength as its limit.")
        self._numbers("least", optional=True)
        if self.least is not None and (self.least >= 0 or not isinstance(self.limit, float)):
            raise ModelError("least must be negative, and goes with a limit that is a number.")

    @property
    def unit(self) -> str:
        if self.quantity in _FORCES:
            return "kN·m" if self.quantity[0] in "MT" else "kN"
        return {"displacement": "mm", "utilisation": "", "weight": "kN"}.get(self.of, "MPa")

    @property
    def linear(self) -> bool:
        return self.quantity in (*_FORCES, "ux", "uy", "uz")


@dataclass(frozen=True)
class Study(Checked):
    """Where it lists no `parameters` or no `responses`, it takes all that suit it."""

    kind: ClassVar[str]
    parameters: tuple[str, ...] = ()
    responses: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if isinstance(self.parameters, int | float):
            raise ModelError("A study's settings go by name, as in trials=500 or steps=5.")
        self._names("parameters")
        self._names("responses")

    def takes(self, parameter: Parameter) -> bool:
        return parameter.bounded

    def reads(self, response: Response) -> bool:
        return True

    def _groups(self, *names: str) -> None:
        for name in names:
            if getattr(self, name) is not None:
                values.name(getattr(self, name), f"The group of {name}")


@dataclass(frozen=True, kw_only=True)
class Sweep(Study):
    """A parametric study, which takes parameters in even steps between their bounds.

    Args:
        parameters: The names of the parameters to vary. By default, all that suit the study.
        responses: The names of the responses to read. By default, all that suit the study.
        steps: The number of values of each parameter, from 2 to 1,000.
        grid: If true, all combinations of those values are solved. If false, each parameter varies
            by itself.
    """

    kind = "sweep"
    steps: int = 5
    grid: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._whole("steps", 1000)
        self._flags("grid")
        if self.steps < 2:
            raise ModelError("A sweep needs two or more steps.")


@dataclass(frozen=True, kw_only=True)
class Reliability(Study):
    """A probabilistic study, which estimates the probability of failure and the reliability index
    β.

    A trial fails when any response passes its limit, or when it cannot be solved.

    Args:
        parameters: The names of the random parameters. By default, all that have a distribution.
        responses: The names of the responses to read. By default, all that suit the study.
        trials: The number of random models to solve, up to 1,000,000.
        seed: The seed of the random numbers. The same seed gives the same trials.
        sampling: "monte carlo" or "latin hypercube".
    """

    kind = "reliability"
    trials: int = 1000
    seed: int = 1
    sampling: str = "monte carlo"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._whole("trials", MOST_TRIALS)
        if (seed := values.number(self.seed, "seed")) % 1 or not 0 <= seed < 2**53:
            raise ModelError("seed must be a whole number, from 0.")
        self._set("seed", int(seed))
        self._choice("sampling", ("monte carlo", "latin hypercube"))

    def takes(self, parameter: Parameter) -> bool:
        return parameter.distribution is not None


@dataclass(frozen=True, kw_only=True)
class Prestress(Study):
    """A study that chooses the movements of supports and the pretension of ties, for the best
    margins to the limits.

    A margin is the share of a limit that is left. The model must be linear.

    Args:
        parameters: It takes none, so leave this empty.
        responses: The names of the responses. By default, all forces and components of displacement
            that have limits.
        jacks: The name of the group whose supports are moved.
        direction: The axis of each support along which it moves: "x", "y" or "z".
        ties: The name of the group whose bars are pretensioned.
        criterion: "largest" for the largest least margin, or "equal" to even the margins out.
    """

    kind = "prestress"
    jacks: str | None = None
    direction: str = "z"
    ties: str | None = None
    criterion: str = "largest"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._groups("jacks", "ties")
        self._choice("direction", "xyz")
        self._choice("criterion", ("largest", "equal"))

    def takes(self, parameter: Parameter) -> bool:
        return False

    def reads(self, response: Response) -> bool:
        return response.linear and isinstance(response.limit, float)


@dataclass(frozen=True, kw_only=True)
class LeastWeight(Study):
    """An optimisation of sections, thicknesses and positions, for the least weight or cost within
    the responses' limits.

    Give it a response of "utilisation" for the strength, buckling and slenderness of steel. The
    optimum is a local one.

    Args:
        parameters: The names of the parameters. By default, all sections, thicknesses and positions
            that have bounds.
        responses: The names of the responses. By default, all that have limits.
        price: The price per tonne. With one, it finds the least cost.
        painting: The price per m² of the bars' surface. It needs a `price`.
        pushed: The greatest slenderness l / i of steel bars in compression, or None for no limit.
        pulled: The same for bars in tension.
        wall: The least thickness of a hollow section's wall, in m.
        walls: The greatest width of a hollow section over its thickness.
        chords: The name of a group. Hollow bars that meet it are from 0.3 to 1 times as wide as its
            bars.
        catalogue: If true, it ends by rounding each section to one of the catalogue.
        families: Where it rounds to: each section's "own" family, or the "European" or "American"
            ones.
        method: "projection" for gradient projection, or scipy's "SLSQP".
    """

    kind = "least weight"
    price: float | None = None
    painting: float = 0.0
    pushed: float | None = 150.0
    pulled: float | None = 400.0
    wall: float = 0.0025
    walls: float = 90.0
    chords: str | None = None
    catalogue: bool = True
    families: str = "own"
    method: str = "projection"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._numbers("price", "pushed", "pulled", optional=True, positive=True)
        self._numbers("wall", "walls", positive=True)
        self._numbers("painting")
        if self.painting < 0 or (self.painting and self.price is None):
            raise ModelError("painting cannot be negative, and needs a price beside it.")
        self._groups("chords")
        self._flags("catalogue")
        self._choice("families", ("own", "European", "American"))
        self._choice("method", ("projection", "SLSQP"))

    def takes(self, parameter: Parameter) -> bool:
        return parameter.bounded and parameter.of in ("section", "thickness", "position")

    def reads(self, response: Response) -> bool:
        return response.limit is not None


STUDIES: dict[str, type[Study]] = {
    each.kind: each for each in (Sweep, Reliability, Prestress, LeastWeight)
}
