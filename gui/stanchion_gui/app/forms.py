"""Descriptions of forms: what a page asks for, apart from the widgets that ask."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from stanchion import ModelError
from stanchion.arrays import Array


class _Varies:
    """The value of a field whose items disagree. Left so, each keeps its own."""


VARIES = _Varies()
# Units that are shown in place of the library's, and how many of them make one of those.
_SHOWN_PER_STORED = {
    "°": 180 / math.pi,
    "MPa": 1e-3,
    "mm": 1e3,
    "mrad": 1e3,
    "10⁻⁶/K": 1e6,
    "cm²": 1e4,
    "cm⁴": 1e8,
}


@dataclass(frozen=True)
class Field:
    """`kind` is "number", "vector", "text", "choice", "check", "freedoms" or "fact" (read-only).

    A vector has a number for each of its `parts`, which are labelled unless they are empty.
    `choices` pair values with their labels. An `optional` number may be left empty, for None.
    """

    key: str
    label: str
    kind: str
    unit: str = ""
    choices: tuple[tuple[Any, str], ...] = ()
    optional: bool = False
    tip: str = ""
    parts: tuple[str, ...] = ("", "", "")

    def text(self, value: float) -> str:
        return f"{value * _SHOWN_PER_STORED.get(self.unit, 1):z.8g}"

    def number(self, text: str) -> float:
        return parse_number(text, self.label) / _SHOWN_PER_STORED.get(self.unit, 1)


@dataclass(frozen=True)
class Button:
    label: str
    run: Callable[[], object] = field(compare=False)
    primary: bool = False


@dataclass(frozen=True)
class Group:
    """Groups that compare equal have the same widgets, so a panel need only refill them."""

    title: str = field(compare=False)
    fields: Sequence[Field] = ()
    values: Mapping[str, Any] = field(default_factory=dict, compare=False)
    # Takes a field's key and new value, and returns False if that was refused.
    change: Callable[[str, Any], object] = field(default=lambda key, value: None, compare=False)
    buttons: Sequence[Button] = ()
    note: str = field(default="", compare=False)


def choice(key: str, label: str, options: Any, tip: str = "") -> Field:
    """From a mapping of values to labels, or from names that are their own labels."""
    pairs = options.items() if isinstance(options, dict) else ((name, name) for name in options)
    return Field(key, label, "choice", choices=tuple(pairs), tip=tip)


def parse_number(text: str, what: str) -> float:
    """A number with a decimal point or comma. "1,500" could be either, so it is refused."""
    plain = text.strip().replace("−", "-")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", plain):
        raise ModelError(
            f"{what}: '{plain}' is ambiguous. "
            f"Write {plain.replace(',', '')} or {plain.replace(',', '.')}."
        )
    if not re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?", plain):
        raise ModelError(f"{what} must be a number, not '{text}'.")
    return float(plain.replace(",", "."))


def common(column: Array) -> Any:
    """The value that all rows share, or VARIES; for rows of several values, a list of those."""
    if column.ndim > 1:
        return [common(part) for part in column.T]
    return column[:1].tolist()[0] if (column == column[0]).all() else VARIES


def merged(column: Array, value: Any) -> Any:
    """A field's new value for each row, keeping the parts that were left as VARIES."""
    if column.ndim == 1:
        return value
    parts = zip(column.T, value, strict=True)
    return np.column_stack([old if new is VARIES else np.full(len(old), new) for old, new in parts])
