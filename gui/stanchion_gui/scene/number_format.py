"""Numbers as engineers write them."""

import math


def figure(value: float, largest: float | None = None) -> str:
    """`value` to the precision at which `largest` has four significant digits."""
    size = abs(value if largest is None else largest)
    if size == 0:
        return "0"
    if not 1e-5 <= size < 1e10:
        return f"{value:.3e}" if abs(value) > 1e-4 * size else "0"
    text = f"{value:z.{max(0, 3 - math.floor(math.log10(size)))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def round_up(value: float) -> float:
    """The least of 1, 2, 2.5 and 5 times a power of ten that is no smaller than `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 2, 2.5, 5, 10) if step * power >= value * (1 - 1e-9))
