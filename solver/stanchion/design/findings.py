"""What a design of concrete warns of."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from stanchion.design.demands import Demand, member_name
from stanchion.design.members import SectionDesign
from stanchion.design.plates import PlateDesign
from stanchion.errors import name_ids
from stanchion.model.snapshot import Snapshot
from stanchion.results.static import Results

_STOCKY = 25  # l / i, under which buckling hardly counts


def design_warnings(
    results: Results, members: Mapping[int | str, list[SectionDesign]], plates: PlateDesign
) -> Iterator[str]:
    for member, stretches in members.items():
        worst = max(stretches, key=lambda each: each.utilisation or 0)
        if failed := next((each for each in stretches if each.failure), None):
            yield f"{member_name(member)} is too small at {failed.span[0]:.2f} m. {failed.failure}."
        elif (worst.utilisation or 0) > 1:
            yield (
                f"{member_name(member)} is overloaded at {worst.span[0]:.2f} m, and fails at "
                f"{1 / (worst.utilisation or 1):.0%} of its design forces."
            )
        if breached := next((each for each in stretches if each.breach), None):
            yield f"{member_name(member)} is given {breached.breach}, at {breached.span[0]:.2f} m."
        if any(_buckles_askew(each.demand) for each in stretches):
            yield (
                f"{member_name(member)} is most slender about a skew axis, which is not checked: "
                "give its section square to its axes, and turn it by its rotation."
            )
    yield from _about_reinforcements(results.snapshot, members)
    owners, thin = results.meshed.owners(plates.shells), np.isinf(plates.steel).any(axis=1)
    for own, fault in ((thin, "too thin"), (~thin & (plates.utilisation > 1), "short of steel")):
        if own.any():
            yield f"Parts are {fault} in {name_ids('plate', np.unique(owners[own]))}."


def _buckles_askew(demand: Demand) -> bool:
    if demand.layout == "beam":
        return False
    inertias = demand.shape.gross[1:, 1:] / demand.shape.area
    weakest = np.linalg.eigvalsh(inertias)[0]
    slender = demand.actions.lengths.max() > _STOCKY * np.sqrt(weakest)
    return bool(slender and weakest < 0.9 * inertias.diagonal().min())


def _about_reinforcements(
    snapshot: Snapshot, members: Mapping[int | str, list[SectionDesign]]
) -> Iterator[str]:
    in_members = {each.demand.reinforcement for own in members.values() for each in own}
    for name, given in snapshot.reinforcements.items():
        ids = snapshot.reinforced(name)
        if len(ids) and (given.has_bars or given.links) and name not in in_members:
            yield f"The bars and links of '{name}' do not count in plates, which take its mesh."
        walls = [
            each.elements for each in snapshot.analogues.values() if each.reinforcement == name
        ]
        ids = np.concatenate([ids, *walls]).astype(np.int64)
        for material in sorted(set(snapshot.column(ids, "material"))) if len(ids) else ():
            if (grade := re.match(r"C(\d+)/\d+", material)) and 1e3 * int(grade[1]) < given.fck:
                yield f"'{name}' takes fck as {given.fck / 1e3:g} MPa, in members of {material}."
