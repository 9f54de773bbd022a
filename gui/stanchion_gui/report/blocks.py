"""What a report is made of, whatever its format."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from stanchion_gui.scene.sprites import sized_font

WIDTH = 172  # mm of text, which suits A4 and Letter


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Table:
    """The `numeric` columns are aligned on the right, and are not wrapped."""

    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int] = ()
    bold: Sequence[tuple[int, int]] = ()  # rows and columns of numbers


@dataclass(frozen=True)
class Figure:
    png: bytes = field(repr=False)
    size: tuple[float, float]  # mm
    caption: str


@dataclass(frozen=True)
class Figures:
    """Side by side."""

    items: Sequence[Figure]


Block = Heading | Table | Figures | str


@dataclass(frozen=True)
class Document:
    """Its headings and captions have their numbers."""

    title: str
    details: Sequence[tuple[str, str]]
    blocks: Sequence[Block]
    header: str
    footer: str
    paper: str

    @property
    def headings(self) -> list[Heading]:
        return [block for block in self.blocks if isinstance(block, Heading)]

    @property
    def letters(self) -> set[str]:
        texts = [text for _, text in self.details]
        for block in self.blocks:
            if isinstance(block, Table):
                texts += [cell for row in block.rows for cell in row]
            elif isinstance(block, Figures):
                texts += [each.caption for each in block.items]
            else:
                texts.append(block if isinstance(block, str) else block.text)
        return set("".join(texts))


SIGNATURES = Table(
    ("", "Name", "Date", "Signature"), [("Prepared by", "", "", ""), ("Checked by", "", "", "")]
)


def numbers(values: ArrayLike, digits: int = 4, most: int = 4) -> list[list[str]]:
    """Rows, with the decimals that give the largest value its `digits`, but no more than `most`."""
    array = np.atleast_2d(np.asarray(values, dtype=float))
    largest = np.abs(array).max(initial=0)
    decimals = digits - 1 - math.floor(math.log10(largest)) if largest > 0.5 * 10.0**-most else 0
    form = f"z.{min(max(decimals, 0), most)}f"
    return [[format(value, form).replace("-", "−") for value in row] for row in array.tolist()]


def id_ranges(ids: Iterable[int], most: int = 6) -> str:
    """Such as "1–4, 9 and 12 more"."""
    ordered = np.unique(list(ids))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    texts = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:most]]
    rest = sum(map(len, runs[most:]))
    return ", ".join(texts) + f" and {rest:,} more" * bool(rest)


def column_widths(table: Table) -> list[float]:
    """In mm. Where the page is too narrow, headings wrap first, and then the longest texts."""

    def width(text: str, bold: bool = False) -> float:
        return sized_font(73, bold).getlength(text) / 28.3 + 3.2

    cells = [max((width(row[n]) for row in table.rows), default=0) for n in range(len(table.heads))]
    wanted = np.maximum(cells, [width(head, True) for head in table.heads])
    if wanted.sum() > WIDTH:
        words = [max(width(word, True) for word in ["", *head.split()]) for head in table.heads]
        wanted = np.maximum(cells, words)
    texts, cap = np.setdiff1d(range(len(wanted)), table.numeric), wanted.max()
    while wanted.sum() > WIDTH and cap > 12:
        cap -= 1
        wanted[texts] = wanted[texts].clip(max=cap)
    return (wanted * WIDTH / wanted.sum()).tolist()
