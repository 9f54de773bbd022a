"""What a user can tell a reader, where a file does not say."""

import re
from dataclasses import dataclass

from stanchion.errors import ModelError
from stanchion.model import values
from stanchion.model.measures import measure

_FIELDS: dict[object, str] = {(1, 0, 0, 0, 0): "length_name", (0, 1, 0, 0, 0): "force_name"}


@dataclass(frozen=True)
class Scale:
    """A consistent system of units, in which time is in seconds."""

    force_name: str = "kN"
    length_name: str = "m"

    @property
    def force(self) -> float:
        return (measure(self.force_name) or (1.0,))[0]

    @property
    def length(self) -> float:
        return (measure(self.length_name) or (1.0,))[0]

    @property
    def stress(self) -> float:
        return self.force / self.length**2

    @property
    def density(self) -> float:
        return self.force / self.length**4

    def __str__(self) -> str:
        return f"{self.force_name} and {self.length_name}"


@dataclass(frozen=True)
class Options:
    units: str | None = None
    tolerance: float = 0.15
    underlay: bool = False
    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        self.given_units()
        if not 0 <= values.number(self.tolerance, "The tolerance") <= 2:
            raise ModelError("The tolerance must be from 0 to 2 m.")
        if self.decimal not in (None, ".", ","):
            raise ModelError("The decimal mark must be '.' or ','.")
        try:
            b"ab".decode(self.encoding or "utf-8", "replace")
        except (LookupError, TypeError, ValueError):
            raise ModelError(f"'{self.encoding}' is no encoding, such as cp1252.") from None

    def given_units(self) -> dict[str, str]:
        """Some of the fields of a `Scale`."""
        found = {}
        for word in re.findall(r"[^\s,;-]+", "" if self.units is None else str(self.units)):
            key = _FIELDS.get((measure(word) or (0, None))[1])
            if key is None or key in found:
                raise ModelError(
                    f"The units must be a length, a force or both, such as 'N, mm', not "
                    f"'{self.units}'."
                )
            found[key] = word
        return found
