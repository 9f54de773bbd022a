"""The colours of a theme, by role."""

import json
from collections.abc import Mapping
from functools import cache

from stanchion_resources import FOLDER

Palette = Mapping[str, str]


@cache
def palette(theme: str) -> Palette:
    """The "light" or "dark" colours, as #rrggbb."""
    return json.loads((FOLDER / "themes" / f"{theme}.json").read_text("utf-8"))


def rgb(colour: str) -> tuple[float, float, float]:
    red, green, blue = (part / 255 for part in bytes.fromhex(colour[1:]))
    return red, green, blue
