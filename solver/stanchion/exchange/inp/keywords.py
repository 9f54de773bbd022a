"""A deck as keywords with their parameters and lines of data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from stanchion.errors import ModelError
from stanchion.exchange.draft import Draft
from stanchion.exchange.options import Scale
from stanchion.exchange.sources import Line, lines_with_includes, number

UNITS_COMMENT = "** Stanchion units: kN, m, t, s"


@dataclass
class Keyword:
    """`name` is in capitals without spaces, as are the keys of `parameters`."""

    name: str
    parameters: dict[str, str]
    line: Line
    data: list[Line] = field(default_factory=list)

    def __getitem__(self, key: str) -> str:
        if not self.parameters.get(key):
            raise ModelError(f"{self.title} needs {key}=.")
        return self.parameters[key]

    @property
    def title(self) -> str:
        return self.line.text.split(",")[0].strip().upper()[:40]

    def choice(self, key: str) -> str:
        return self.parameters.get(key, "").upper()

    def rows(self, draft: Draft) -> Iterator[list[str]]:
        """The words of each line. The draft's place follows them."""
        for line in self.data:
            draft.place = line.place
            yield words_of(line)
        draft.place = self.line.place

    def numbers(self, draft: Draft, row: int = 0, least: int = 1) -> list[float]:
        words = words_of(self.data[row]) if row < len(self.data) else []
        draft.place = (self.data[row] if words else self.line).place
        if len(words) < least:
            raise ModelError(f"{self.title} lacks some of its values.")
        return [real(word) for word in words]


def words_of(line: Line) -> list[str]:
    return [word.strip().strip('"') for word in line.text.rstrip(", \t").split(",")]


def real(word: str) -> float:
    """As Fortran reads it."""
    return number(re.sub(r"(?<=[\d.])[dD]", "e", word) or 0, "A value")


def keywords(path: Path, draft: Draft) -> tuple[list[Keyword], Scale | None]:
    """With the units, if the deck was written here."""
    found: list[Keyword] = []
    stated = None
    lines = lines_with_includes(path, _included, draft.assume)
    for line in lines:
        text = line.text.strip()
        if text == UNITS_COMMENT:
            stated = Scale()
        if not text or text.startswith("**"):
            continue
        if text[0] != "*":
            if not found:
                raise line.fault("a deck starts with a keyword, such as *NODE.")
            if found[-1].data or not found[-1].line.text.rstrip().endswith(",") or "=" not in text:
                found[-1].data.append(line)
            else:
                found[-1].parameters |= _parameters(text)
            continue
        name, _, rest = text[1:].partition(",")
        found.append(Keyword(name.upper().replace(" ", ""), _parameters(rest), line))
    return found, stated


def _parameters(text: str) -> dict[str, str]:
    pairs = (part.partition("=") for part in re.findall(r'(?:[^,"]|"[^"]*")+', text))
    return {key.upper().replace(" ", ""): value.strip().strip('"') for key, _, value in pairs}


def _included(text: str, _: Iterator[str]) -> str | None:
    """Any keyword may take its data from a file, but only *INCLUDE is followed."""
    if text.lstrip()[:8].upper() != "*INCLUDE":
        return None
    return _parameters(text).get("INPUT", "")
