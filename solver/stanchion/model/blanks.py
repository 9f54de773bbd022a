"""The materials, sections and thicknesses that an import left to be filled in."""

from collections.abc import Iterator

import numpy as np

from stanchion.arrays import Ints
from stanchion.errors import ModelError, counted, join_words
from stanchion.model.sections import UnknownSection
from stanchion.model.snapshot import Snapshot

NOT_GIVEN = "Not given"  # the name of one that the file did not even name


def blanks(snapshot: Snapshot, materials: bool = True) -> Iterator[tuple[str, Ints]]:
    """A sentence for each, with the elements that wait for it."""

    def users(column: str, value: object) -> Ints:
        tables = (table for table in snapshot.elements.values() if column in table.columns)
        return np.concatenate([table["id"][table[column] == value] for table in tables])

    for name, each in snapshot.materials.items() if materials else ():
        needs = {"a modulus": each.E, "a Poisson's ratio": each.nu}
        lacking = [words for words, value in needs.items() if value is None]
        if lacking and len(ids := users("material", name)):
            used = counted(len(ids), "element")
            yield f"The material '{name}', of {used}, needs {join_words(lacking)}.", ids
    for name, section in snapshot.sections.items():
        if isinstance(section, UnknownSection) and len(ids := users("section", name)):
            yield f"The section '{name}', of {counted(len(ids), 'bar')}, needs a shape.", ids
    if len(ids := users("thickness", 0)):
        yield f"A thickness is needed for {counted(len(ids), 'plate')}.", ids


def refuse_blanks(snapshot: Snapshot, materials: bool = True) -> None:
    if found := list(blanks(snapshot, materials)):
        more = f" Check model lists {len(found) - 3} more." * (len(found) > 3)
        raise ModelError(
            " ".join(text for text, _ in found[:3]) + more,
            elements=np.unique(np.concatenate([ids for _, ids in found])),
        )
