"""Steel in slabs and walls: Wood and Armer's moments, with half the membrane forces on
each face.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from stanchion.arrays import Bools, Floats, Ints
from stanchion.design.codes import rules_for
from stanchion.design.combinations import Combinations
from stanchion.design.rules import Rules
from stanchion.errors import ModelError, name_ids
from stanchion.results.static import Results

_SIGNS = np.array([(a, b, 0, c, c, 0) for a, b, c in product((1, -1), repeat=3)])


@dataclass(frozen=True, eq=False)
class PlateDesign:
    """For each of the `shells`, at its centre.

    `steel` (n, 4) is in m²/m: along x and y at the bottom, then at the top. It is infinite where
    the plate is too thin. `moments` are Wood and Armer's, and `combinations` govern each. The
    `utilisation` is the steel over what is given, and 0 where none is.
    """

    shells: Ints
    steel: Floats
    moments: Floats
    combinations: np.ndarray
    utilisation: Floats


def wood_armer(moments: Floats) -> Floats:
    """(..., 2) along x and y for the face that (..., 3) stretch where they are positive."""
    plain, twist = moments[..., :2], np.abs(moments[..., 2:])
    other = plain[..., ::-1]
    relief = np.where(other < -twist, twist**2 / np.maximum(-other, 1e-300), twist)
    return (plain + relief).clip(0)


def plate_steel(
    forces: Floats, thickness: Floats, cover: float, rules: Rules
) -> tuple[Floats, Floats, Bools]:
    """For rows of Nx, Ny, Nxy, Mx, My and Mxy: steel and moments (n, 4), and where it is
    too thin.
    """
    law, depth = rules.concrete, (thickness - cover)[:, None]
    # The compressed zone's mean stress, and the depth of its centre over its own.
    shares = (np.arange(200) + 0.5) / 200
    stresses = -law.stress(-law.ultimate * shares)
    mean, centre = stresses.mean(), stresses @ (1 - shares) / stresses.sum()
    steel, moments, thin = [], [], np.zeros(len(forces), dtype=bool)
    for sense in (1, -1):
        moments.append(own := wood_armer(sense * forces[:, 3:]))
        zone = (1 - np.sqrt((1 - 4 * centre * own / (mean * depth**2)).clip(0))) / (2 * centre)
        thin |= (zone > rules.depth).any(axis=1)
        lever = depth * (1 - centre * zone)
        pulls = [
            wood_armer(sense * forces[:, 3:] / lever[:, [axis]] + forces[:, :3] / 2)[:, axis]
            for axis in (0, 1)
        ]
        steel.append(np.transpose(pulls) / rules.steel.fy)
    ties, (nx, ny, nxy) = wood_armer(forces[:, :3]), forces[:, :3].T
    struts = np.where(
        ties.any(axis=1), ties.sum(axis=1) - nx - ny, np.hypot((nx - ny) / 2, nxy) - (nx + ny) / 2
    )
    cracked = ties.max(axis=1) > 0.05 * struts
    return (
        np.hstack(steel),
        np.hstack(moments),
        thin | (struts > thickness * rules.crushing(cracked)),
    )


def check_cover(thickness: Floats, cover: float, name: str, owners: Ints) -> None:
    if len(thin := np.unique(owners[thickness <= 2 * cover - 1e-9])):
        raise ModelError(
            f"The cover of '{name}' is over half the thickness of {name_ids('plate', thin)}.",
            elements=thin,
        )


def design_plates(results: Results, combinations: Combinations) -> PlateDesign:
    snapshot, corners = results.snapshot, results.fields.corners("shell")
    names = corners.column("reinforcement") if len(corners.ids) else np.empty(0, object)
    rows = np.flatnonzero((names != "") & ~np.isin(corners.ids, results.absent()))
    (steel, moments), governing = np.zeros((2, len(rows), 4)), np.zeros((len(rows), 4), dtype=int)
    utilisation = np.zeros(len(rows))
    if len(rows):
        signed, peaks = combinations.read(
            lambda case: case.sampled("shell", "centre").values[rows, :6]
        )
    for name in set(names[rows].tolist()):
        given, rules, own = (
            snapshot.reinforcements[name],
            rules_for(snapshot, name),
            np.flatnonzero(names[rows] == name),
        )
        thickness = corners.thickness[rows]
        check_cover(
            thickness[own], given.cover, name, results.meshed.owners(corners.ids[rows[own]])
        )
        for part in np.array_split(own, 1 + len(own) * len(combinations.factors) // 100_000):
            forces, which = combinations.combined(signed[:, part], peaks[:, part], _SIGNS)
            areas, bending, thin = plate_steel(
                forces.reshape(-1, 6), np.tile(thickness[part], len(forces)), given.cover, rules
            )
            areas = np.where(thin[:, None], np.inf, areas).reshape(len(forces), -1, 4)
            steel[part], governing[part] = areas.max(axis=0), which[areas.argmax(axis=0)]
            moments[part] = bending.reshape(areas.shape).max(axis=0)
        if any(given.mesh):
            needed = np.where(steel[own] > 1e-6, steel[own], 0)
            utilisation[own] = np.divide(
                needed, given.mesh, np.where(needed, np.inf, 0), where=np.array(given.mesh) > 0
            ).max(axis=1)
        upright = np.abs(corners.axes[rows[own], 2, 2]) < 0.5
        finite = np.nan_to_num(steel[own], posinf=0)
        steel[own] = np.maximum(steel[own], rules.least_in_plates(thickness[own], upright, finite))
        steel[
            own[
                np.maximum(*(steel[own, axis::2].sum(axis=1) for axis in (0, 1)))
                > rules.most * thickness[own]
            ]
        ] = np.inf
    labels = np.array(
        [combinations.label(n) for n in range(len(combinations.factors))], dtype=object
    )
    return PlateDesign(corners.ids[rows], steel, moments, labels[governing], utilisation)
