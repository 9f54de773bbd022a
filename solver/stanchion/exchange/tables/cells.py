"""Numbers as people write them in cells."""

import re
from collections.abc import Iterable, Sequence

from stanchion.errors import ModelError
from stanchion.exchange.sources import number

Grid = Sequence[tuple[int, Sequence[object]]]  # the rows that are not empty, with their numbers
_PLAIN = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<gap>[., '\u2019])\d{3}((?P=gap)\d{3})*(?P<part>[.,]\d+)?"
)


def text_of(cell: object) -> str:
    whole = isinstance(cell, float) and cell.is_integer()
    return "" if cell is None else f"{cell:.0f}" if whole else " ".join(str(cell).split())


class Numbers:
    """Whether 1,250 is a thousand or one goes by the file's other numbers."""

    def __init__(self, cells: Iterable[object], decimal: str | None) -> None:
        marks = set()
        for cell in cells if decimal is None else ():
            if isinstance(cell, str) and ("," in cell or "." in cell):
                text = _signed(cell)
                if (match := _GROUPED.fullmatch(text)) and match["part"]:
                    marks.add(match["part"][0])
                elif _PLAIN.fullmatch(text) and not _THOUSANDS.fullmatch(text):
                    marks.add("," if "," in text else ".")
        self._chosen, self._marks = decimal is not None, marks if decimal is None else {decimal}

    def __call__(self, cell: object, what: str) -> float:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return number(cell, what)
        text = _signed(cell)
        if match := _THOUSANDS.fullmatch(text):
            if self._marks == {match[1]} or (not self._marks and match[1] == "."):
                return float(text.replace(",", "."))
            if not self._chosen:
                raise ModelError(
                    f"{what} is '{text}', which is ambiguous: it may be "
                    f"{text.replace(match[1], '')} or {text.replace(',', '.')}. Say which the "
                    f"decimal mark is."
                )
            return float(text.replace(match[1], ""))
        if not _PLAIN.fullmatch(text) and (match := _GROUPED.fullmatch(text)):
            text = text.replace(match["gap"], "")
        if not _PLAIN.fullmatch(text):
            raise ModelError(f"{what} must be a number, not '{text_of(cell)[:40]}'.")
        return number(text.replace(",", "."), what)


def _signed(cell: object) -> str:
    return text_of(cell).replace("−", "-").replace("–", "-")
