"""The check of a model's steel bars, over its combinations."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import numpy as np

from stanchion.arrays import Floats, Ints
from stanchion.design import en1993
from stanchion.design.bar_reader import BarReader
from stanchion.design.combinations import Combinations
from stanchion.design.steel_sections import SteelSection, steel_section
from stanchion.errors import ModelError, name_ids
from stanchion.model import bars as geometry
from stanchion.model.mesh import Block, Mesh
from stanchion.model.sections import BaseSection, Outline, ThinWalled
from stanchion.model.snapshot import Snapshot
from stanchion.results.static import Results

# The signs with which the peaks of a spectrum are tried: both for N, and the worse for the rest.
_SIGNS = np.array(list(product((-1, 1), *[(0,)] * 6)))


@dataclass(frozen=True, eq=False)
class SteelCheck:
    """`ratios` are (combinations, bars, 4), for strength, shear, buckling and the walls'
    slenderness.

    `pushed` (combinations, bars) is NEd / Nb,Rd, and `slenderness` the larger l / i of each bar.
    """

    over: str
    bars: Ints
    ratios: Floats
    pushed: Floats
    slenderness: Floats
    label: Callable[[int], str]
    warnings: tuple[str, ...]
    not_checked: tuple[str, ...] = en1993.NOT_CHECKED

    @cached_property
    def _counted(self) -> Floats:
        """Walls count only where they are too slender."""
        return self.ratios * np.where((np.arange(4) < 3) | (self.ratios > 1), 1, 0)

    @property
    def utilisation(self) -> Floats:
        return self._counted.max(axis=(0, 2))

    @property
    def governing(self) -> list[tuple[str, str]]:
        """For each bar, the check and the combination."""
        rows, checks = np.divmod(
            self._counted.swapaxes(0, 1).reshape(len(self.bars), -1).argmax(axis=1), 4
        )
        labels = {row: self.label(row) for row in set(rows.tolist())}
        return [
            (en1993.CHECKS[check], labels[row])
            for row, check in zip(rows.tolist(), checks, strict=True)
        ]


def check_steel(results: Results) -> SteelCheck:
    """Of every bar whose material has a yield strength, to EN 1993-1-1."""
    if not isinstance(results, Results):
        raise ModelError("The check takes what st.solve(model) returns.")
    snapshot = results.snapshot
    sources = [snapshot.steel_code, snapshot.envelopes, snapshot.combinations, snapshot.natures]
    if (kept := results.derived.get("steel")) is None or kept[0] != sources:
        kept = results.derived["steel"] = (
            sources,
            checked(results, snapshot.steel_bars(), snapshot.steel_code.over),
        )
    return kept[1]


def sections_of(snapshot: Snapshot, block: Block) -> Any:
    """A `SteelSection` with an array for each of its fields."""
    keys = list(zip(block["section"].tolist(), block["warping"].tolist(), strict=True))
    known = {key: steel_section(snapshot.sections[key[0]], key[1]) for key in set(keys)}
    return SteelSection(*np.transpose([known[key] for key in keys]))


def with_outlines(snapshot: Snapshot, ids: Ints) -> np.ndarray:
    names = snapshot.column(ids, "section") if len(ids) else ids
    return np.isin(names, [name for name in set(names) if _has_outline(snapshot.sections[name])])


@lru_cache(maxsize=4096)
def _has_outline(section: BaseSection) -> bool:
    return bool(section.rings())


def checked(
    results: Results, ids: Ints, over: str | None, strengths: Floats | None = None
) -> SteelCheck:
    """`strengths`, for each of the `ids`, take the place of the materials' own."""
    snapshot, shaped = results.snapshot, with_outlines(results.snapshot, ids)
    if not shaped.any():
        raise ModelError(
            "No bar can be checked as steel: that needs a material with fy, and a section with a "
            "shape."
        )
    (block,) = Mesh(snapshot).select(ids[shaped], "bar")
    fy = (
        np.array([snapshot.materials[name].fy for name in block["material"]])
        if strengths is None
        else strengths[shaped]
    )
    combinations, section = Combinations(results, over), sections_of(snapshot, block)
    forces, rows = combinations.combined(*combinations.read(BarReader(results, block)), _SIGNS)
    lengths = geometry.lengths(block)[:, None] * block["buckling"]
    # Which way an angle's principal axes lie is no guide to how it is held.
    lengths = np.where(section.turn[:, None] != 0, lengths.max(axis=1, keepdims=True), lengths)
    ratios, pushed = en1993.ratios(
        section, block["E"], fy, lengths, np.moveaxis(forces, 2, 0), snapshot.steel_code
    )
    # A long beam buckles far below its yield moment, so almost any bending counts.
    bent = (
        np.abs(forces[..., 4:6]).max(axis=(0, 2)) > 0.01 * (np.c_[section.Wy, section.Wz].T * fy).T
    )
    deep = np.c_[section.Iy > 1.5 * section.Iz, section.Iz > 1.5 * section.Iy]
    free_form = [k for k, s in snapshot.sections.items() if isinstance(s, Outline | ThinWalled)]
    doubts = {
        "Sections that have no shape are not checked: see": ids[~shaped],
        "The walls of free-form sections may be of class 4, which is not checked: see": block.ids[
            np.isin(block["section"], free_form)
        ],
        "Lateral-torsional buckling is not checked, and may govern in": block.ids[
            (bent & deep).any(axis=1) & (section.wall == 0)
        ],
    }
    warnings = [f"{words} {name_ids('bar', own)}." for words, own in doubts.items() if len(own)]
    slenderness = (lengths / np.sqrt(np.c_[section.Iy, section.Iz] / section.A[:, None])).max(
        axis=1
    )
    return SteelCheck(
        combinations.name,
        block.ids,
        ratios,
        pushed,
        slenderness,
        lambda row: combinations.label(rows[row]),
        (*combinations.warnings, *warnings),
    )
