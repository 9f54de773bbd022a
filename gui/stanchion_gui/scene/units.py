"""The units that the window and images show, and numbers as users type them."""

import ast
import math
import operator
import re
from dataclasses import dataclass
from typing import Any

from stanchion import ModelError
from stanchion.model.measures import measure
from stanchion.model.snapshot import UNIT_SYSTEMS

# What is shown for each kind of value, in the order of UNIT_SYSTEMS. Other kinds never change.
_SHOWN = {
    "m": ("m", "mm", "m", "ft"),
    "section": ("m", "mm", "m", "in"),
    "mm": ("mm", "mm", "mm", "in"),
    "m²": ("m²", "m²", "m²", "ft²"),
    "m³": ("m³", "m³", "m³", "ft³"),
    "m⁴": ("m⁴", "m⁴", "m⁴", "ft⁴"),
    "cm²": ("cm²", "mm²", "cm²", "in²"),
    "cm²/m": ("cm²/m", "mm²/m", "cm²/m", "in²/ft"),
    "cm⁴": ("cm⁴", "mm⁴", "cm⁴", "in⁴"),
    "cm⁶": ("cm⁶", "mm⁶", "cm⁶", "in⁶"),
    "m⁶": ("m⁶", "m⁶", "m⁶", "ft⁶"),
    "kPa": ("kPa", "kPa", "tf/m²", "psf"),
    "stress": ("kPa", "MPa", "tf/m²", "ksi"),
    "MPa": ("MPa", "MPa", "tf/m²", "ksi"),
    "t/m³": ("t/m³", "t/m³", "t/m³", "pcf"),
    "t": ("t", "t", "t", "lb"),
    "mm/s": ("mm/s", "mm/s", "mm/s", "in/s"),
    "m/s²": ("m/s²", "m/s²", "m/s²", "ft/s²"),
    "K": ("K", "K", "K", "°F"),
    "K/m": ("K/m", "K/m", "K/m", "°F/ft"),
    "10⁻⁶/K": ("10⁻⁶/K", "10⁻⁶/K", "10⁻⁶/K", "10⁻⁶/°F"),
    **{
        force: (
            force,
            force,
            force.replace("kN", "tf"),
            force.replace("kN", "kip").replace("m", "ft"),
        )
        for force in (
            "kN",
            "kN·m",
            "kN·m²",
            "kN/m",
            "kN·m/m",
            "kN/m²",
            "kN/m³",
            "kN·m/rad",
            "kN·m/rad/m",
        )
    },
}
_NUMBER = r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?"
_WORD = r"[A-Za-z°]+(?:\^?[234](?![\d.,])|[²³⁴⁶])?"
_TERM = re.compile(rf"({_NUMBER})\s*(['\"]|{_WORD}(?:[/·*]{_WORD})*)?\s*")
_OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


@dataclass(frozen=True)
class Units:
    """A `kind` is a key of `_SHOWN`, or a unit that is the same in every system."""

    system: str = UNIT_SYSTEMS[0]

    def label(self, kind: str) -> str:
        return _SHOWN[kind][UNIT_SYSTEMS.index(self.system)] if kind in _SHOWN else kind

    def shown(self, value: Any, kind: str) -> Any:
        """From the library's units."""
        return value / (measure(self.label(kind)) or (1.0,))[0]

    def titled(self, name: str, kind: str) -> str:
        return f"{name} [{self.label(kind)}]" if kind else name

    def text(self, value: float, kind: str) -> str:
        return f"{self.shown(value, kind):z.8g}"

    def parse(self, text: str, kind: str, what: str) -> float:
        """In the library's units, from text such as "2*1,5", "300 mm" or "12 ft 6 in"."""
        size, dimension = measure(self.label(kind)) or (1.0, (0,) * 5)

        def term(match: re.Match[str]) -> float:
            number, unit = match.groups()
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}", number):
                choices = f"{number.replace(',', '')} or {number.replace(',', '.')}"
                raise ModelError(f"{what}: '{number}' is ambiguous. Write {choices}.")
            given = measure(unit) if unit else (size, dimension)
            if given is None or given[1] != dimension:
                example = f", such as {self.label(kind)}" if any(dimension) else ""
                raise ModelError(f"{what}: '{unit}' is not a unit that fits here{example}.")
            return float(number.replace(",", ".")) * given[0] / size

        def run(match: re.Match[str]) -> str:
            terms = list(_TERM.finditer(match[0]))  # feet and inches stand side by side
            return (
                repr(sum(map(term, terms))) if len(terms) == 1 or all(t[2] for t in terms) else "?"
            )

        plain = text.strip().replace("−", "-").replace("×", "*")[:200]
        try:
            value = _evaluated(
                ast.parse(re.sub(f"(?>{_TERM.pattern})+", run, plain), mode="eval").body
            )
        except ModelError:
            raise
        except (SyntaxError, ValueError, KeyError, ZeroDivisionError, RecursionError):
            value = math.nan
        if not math.isfinite(value):
            raise ModelError(f"{what} must be a number, not '{text}'.")
        # So that 300 mm is 0.3 in the file, and not 0.30000000000000004.
        short = float(f"{value * size:.12g}")
        return short if math.isclose(short, value * size, rel_tol=1e-15) else value * size


def _evaluated(node: ast.expr) -> float:
    if isinstance(node, ast.BinOp):
        return _OPERATORS[type(node.op)](_evaluated(node.left), _evaluated(node.right))
    if isinstance(node, ast.UnaryOp):
        return _OPERATORS[type(node.op)](_evaluated(node.operand))
    return node.value if isinstance(node, ast.Constant) and type(node.value) is float else math.nan
