"""The parts of a structure by the names that engineers give them."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from stanchion.arrays import Ints, unit
from stanchion.errors import counted, join_words
from stanchion.model.axes import area_vectors
from stanchion.model.cells import BAR2
from stanchion.model.roles import is_wall
from stanchion.model.snapshot import Snapshot

ELEMENT_CATEGORIES = (
    "column",
    "beam",
    "brace",
    "wall",
    "slab",
    "opening",
    "block",
    "shell",
    "solid",
)


@lru_cache(maxsize=2)
def categories(snapshot: Snapshot) -> dict[str, Ints]:
    """Ids, ascending. Bars are told apart by their slope, and so are panels."""
    bars = snapshot.elements[BAR2]
    rise = np.abs(unit(np.diff(snapshot.coordinates(bars["nodes"]), axis=1))[:, 0, 2])
    walls = [bars["id"][:0]]
    for cell, table in snapshot.elements.items():
        if cell.kind == "panel":
            normals = unit(area_vectors(snapshot.coordinates(table["nodes"])))
            walls.append(table["id"][is_wall(normals)])
    found = {
        "column": bars["id"][rise > 0.95],
        "beam": bars["id"][rise < 0.3],
        "brace": bars["id"][(rise >= 0.3) & (rise <= 0.95)],
        "wall": np.sort(np.concatenate(walls)),
    }
    found["slab"] = np.setdiff1d(snapshot.element_ids("panel"), found["wall"])
    return found | {kind: snapshot.element_ids(kind) for kind in ELEMENT_CATEGORIES[5:]}


def supported_nodes(snapshot: Snapshot) -> Ints:
    return np.union1d(snapshot.supports["node"], snapshot.edge_supports["nodes"])


def described(snapshot: Snapshot, elements: Ints, nodes: Iterable[int] = ()) -> str:
    """Such as "2 walls, 1 slab and 6 nodes"."""
    counts = {name: int(np.isin(ids, elements).sum()) for name, ids in categories(snapshot).items()}
    counts["node"] = len(np.asarray(nodes))
    return join_words(counted(count, name) for name, count in counts.items() if count)
