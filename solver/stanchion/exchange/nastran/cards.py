"""A deck as its case control and its cards, in small, large or free fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import TypeVar

from stanchion.errors import ModelError
from stanchion.exchange.draft import Draft
from stanchion.exchange.sources import MOST_NODES, Line, lines_with_includes, number, whole

T = TypeVar("T")


@dataclass
class Card:
    """`fields` are those after the name, eight to a line."""

    name: str
    fields: list[str]
    line: Line

    def text(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def integer(self, index: int, default: int | None = None) -> int:
        if not self.text(index) and default is not None:
            return default
        return whole(self.text(index), f"Field {index + 2} of {self.name}")

    def real(self, index: int) -> float:
        """0 if it is blank. The E of an exponent may be left out."""
        text = re.sub(r"(?<=[\d.])(?:D|(?=[+-]))", "E", self.text(index))
        return number(text or 0, f"Field {index + 2} of {self.name}")

    def reals(self, index: int, count: int = 3) -> list[float]:
        return [self.real(index + step) for step in range(count)]

    def ids(self, index: int, known: dict[int, int]) -> list[int]:
        """The model's ids for those listed from this field on. A range may have gaps."""
        words, found = [word for word in self.fields[index:] if word], []
        for place, word in enumerate(words):
            if word == "THRU" and 0 < place < len(words) - 1:
                first, last = (whole(words[place + side], "A range") for side in (-1, 1))
                if last - first > 25 * MOST_NODES:
                    raise ModelError("The range is too long.")
                span = range(first, last + 1)
                small, large = (span, known) if len(span) < len(known) else (known, span)
                found += [known[each] for each in small if each in large]
            elif "THRU" not in words[max(place - 1, 0) : place + 2]:
                found.append(look_up(known, whole(word, "An id"), "grid point or element"))
        return found


def look_up(known: dict[int, T], key: int, noun: str) -> T:
    if key not in known:
        raise ModelError(f"There is no {noun} {key}.")
    return known[key]


def parsed(path: Path, draft: Draft) -> tuple[list[Line], list[Card]]:
    lines = [
        line._replace(text=text)
        for line in lines_with_includes(path, _included, draft.assume)
        if (text := line.text.partition("$")[0].rstrip())
    ]
    start = next(
        (n + 1 for n, e in enumerate(lines) if re.match(r"(?i)\s*BEGIN\s+BULK", e.text)), 0
    )
    cards: list[Card] = []
    for line in lines[start:]:
        name, fields = _fields(line.text.upper())
        if name.startswith("ENDDATA"):
            break
        if name[:1] not in ("", "+", "*"):
            if not re.fullmatch(r"[A-Z][A-Z0-9]*\*?", name):
                raise line.fault(f"'{name[:20]}' is not the name of a Nastran card.")
            cards.append(Card(name.rstrip("*"), fields, line))
        elif cards:
            cards[-1].fields += fields
    else:
        if start:
            raise lines[-1].fault("there is no ENDDATA, so the file is cut short.")
    return lines[:start], cards


def _fields(text: str) -> tuple[str, list[str]]:
    if "," in text:
        name, *words = (word.strip() for word in text.split(","))
        count = 4 if "*" in name else 8
        if len(words) > count + 1:  # one long line, with no marks of continuation
            return name, words + [""] * (-len(words) % count)
        return name, (words + [""] * count)[:count]
    text = text.expandtabs(8)
    name = text[:8].strip()
    width = 16 if "*" in name else 8
    return name, [text[place : place + width].strip() for place in range(8, 72, width)]


def _included(text: str, following: Iterator[str]) -> str | None:
    if text.lstrip()[:7].upper() != "INCLUDE":
        return None
    name = text.strip()[7:].strip()
    if (quote := name[:1]) not in ("'", '"'):
        return name.partition("$")[0].strip()
    for more in islice(following, 20) if name.count(quote) < 2 else ():
        if (name := name + more.strip()).count(quote) > 1:
            break
    return name.split(quote)[1]
