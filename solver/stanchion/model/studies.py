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
    """The "modulus" or "strength" of a material, the factor on a "load" case, one `dimension` of a
    "section", the "thickness" of a group's plates, or a shift of the "position" of a group's nodes
    along the `dimension` x, y or z. With `about`, that shift stretches them about this coordinate.

    With `low` and `high` it can be swept and optimised. With a `distribution` it is random, about
    the model's own value, by the coefficient of `variation`. A modulus or strength may `spread` as
    "one" value, one per "member" or "element", or a "field" with a correlation `length`. A
    strength's `value` takes the place of the material's fy.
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
    """The value of largest size of a `quantity`, in a group or an analogue that is its `target`.

    Without a target it is of the whole model. Without a `case` or envelope it is over all the
    combinations, or else the first envelope that suits it, or else all the load cases. It fails
    where its size passes the `limit`: a number, or the name of a strength. Negative values fail at
    `least`, where that is given.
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
    """Each parameter takes even `steps` between its bounds: by itself, or on a `grid` of all."""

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
    """A trial fails when any of its responses passes its limit."""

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
    """It moves each support of the group `jacks` along its own `direction`, and pretensions each
    bar of the group `ties`, for the "largest" least margin or for "equal" margins to the limits.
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
    """The least weight within the responses' limits, or with a `price` per tonne, the least cost,
    which adds `painting` per m² of the bars' surface.

    Steel bars are at most as slender as `pushed` or `pulled`. A hollow section's wall is at least
    `wall` thick, and its width at most `walls` thicknesses. A hollow bar that meets the group of
    `chords` is from 0.3 to 1 times as wide as they are. It ends by rounding to the `catalogue`,
    within each section's "own" family, or among the "European" or "American" `families`.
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
