"""Points and lists of lengths, as users type them."""

import re
from itertools import groupby

import numpy as np

from stanchion import ModelError
from stanchion.arrays import Floats, unit
from stanchion_gui.scene.units import Units

_PLAIN = r"[+-]?(\d+[.,]?\d*|[.,]\d+)"
_MOST_REPEATS = 500


def typed_point(
    text: str,
    units: Units,
    normal: int,
    level: float,
    last: Floats | None,
    pointer: Floats | None,
) -> Floats:
    """From "x; y; z", two coordinates in the work plane, "@" and a step from the `last` point,
    "length<angle", or a length towards the `pointer`.
    """
    plain, in_plane = text.strip(), [axis for axis in range(3) if axis != normal]
    relative, polar = plain.startswith("@"), "<" in plain
    plain = plain.removeprefix("@")
    words = plain.split("<", 1) if polar else _coordinates(plain, relative or last is None)
    if len(words) > 3:
        raise ModelError(f"'{text}' has too many numbers: give X; Y; Z.")
    point: Floats = np.zeros(3)
    if len(words) > 1 and not polar:
        numbers = [units.parse(word, "m", "A coordinate") for word in words]
        point[in_plane if len(numbers) == 2 else slice(None)] = numbers
        if not relative:
            point[normal] = level if len(numbers) == 2 else point[normal]
            return point
    elif polar:
        angle = units.parse(words[1], "°", "The angle")
        point[in_plane] = (
            units.parse(words[0], "m", "The length") * np.r_[np.cos(angle), np.sin(angle)]
        )
    elif last is not None:
        length = units.parse(words[0], "m", "The length")
        if pointer is None or (pointer == last).all():
            raise ModelError("Point the way with the mouse, or give an angle, as in 5<90.")
        point = length * unit(pointer - last)
    if last is None:
        raise ModelError(f"'{text}' needs a point to start from. Give coordinates, as in 3; 4.")
    return (last + point).round(9) + 0.0


def _coordinates(text: str, cannot_be_a_length: bool) -> list[str]:
    if ";" in text:
        return text.split(";")
    if ", " in text:
        return text.split(", ")
    if re.fullmatch(rf"{_PLAIN}(\s+{_PLAIN})+", text):
        return text.split()
    if text.count(",") > 1 or ("," in text and (cannot_be_a_length or "." in text)):
        return text.split(",")
    if re.fullmatch(r"[+-]?\d+,[+-]?\d+", text):
        raise ModelError(
            f"'{text}' is ambiguous. Write {text.replace(',', '; ')} for a point, "
            f"or {text.replace(',', '.')} for a length."
        )
    return [text]


def typed_lengths(text: str, units: Units, what: str) -> list[float]:
    """From text such as "4.5; 3 × 6"."""
    lengths: list[float] = []
    for part in filter(str.strip, text.replace(", ", ";").split(";")):
        repeat = re.fullmatch(r"\s*(\d+)\s*[xX×*]\s*(.+)", part)
        count, size = (int(repeat[1]), repeat[2]) if repeat else (1, part)
        if len(lengths) + count > _MOST_REPEATS:
            raise ModelError(f"{what}: give at most {_MOST_REPEATS}.")
        lengths += [units.parse(size, "m", what)] * count
    return lengths


def lengths_text(lengths: list[float], units: Units) -> str:
    runs = [(len(list(run)), text) for text, run in groupby(units.text(x, "m") for x in lengths)]
    return "; ".join(text if count == 1 else f"{count} × {text}" for count, text in runs)


def typed_numbers(text: str, units: Units, kind: str, what: str) -> list[float]:
    """Parted by semicolons or spaces, as a row or column from a spreadsheet is."""
    return [units.parse(word, kind, what) for word in re.split(r"(?:,?\s|;)+", text) if word]
