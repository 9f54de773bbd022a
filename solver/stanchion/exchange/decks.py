"""The loads that Abaqus and Nastran decks have in common."""

from collections.abc import Mapping

import numpy as np

from stanchion.analysis.checks import check_elements
from stanchion.analysis.linear import prepare
from stanchion.api.model import Model
from stanchion.api.reading import Record
from stanchion.arrays import Floats, scatter
from stanchion.elements import FAMILIES
from stanchion.elements.family import NO_SPANS, Load
from stanchion.exchange.draft import Draft
from stanchion.model.axes import area_vectors, shell_axes
from stanchion.model.blanks import refuse_blanks
from stanchion.model.materials import GRAVITY
from stanchion.model.mesh import Mesh


def add_pressure(draft: Draft, case: str, shell: Record, pressure: float) -> None:
    """Along the normal that the order of its nodes gives."""
    corners = draft.xyz(shell["nodes"][: 3 if len(shell["nodes"]) in (3, 6) else 4])
    sign = np.sign(area_vectors(corners) @ shell_axes(corners[None])[0, 2])
    draft.load(case, "pressure", element=shell["id"], force=[0, 0, sign * pressure], axes="local")


def add_gravity(draft: Draft, case: str, accelerations: Mapping[int, Floats]) -> None:
    """By element, in m/s². It is self-weight if it is alike on all and acts along Z."""
    if not accelerations:
        return
    first = next(iter(accelerations.values()))
    alike = all((each == first).all() for each in accelerations.values())
    if alike and not first[:2].any() and len(accelerations) == len(draft.elements):
        draft.case(case)["self_weight"] -= float(first[2] / GRAVITY)
    else:
        draft.later.append(lambda model: _as_loads(model, draft.case(case)["name"], accelerations))


def _as_loads(model: Model, case: str, accelerations: Mapping[int, Floats]) -> None:
    refuse_blanks(model.snapshot)
    loads = model.load_cases[case]
    check_elements(mesh := Mesh(model.snapshot))
    prepare(mesh)
    for block in mesh.select(np.array(list(accelerations))):
        family = FAMILIES[block.cell]
        each = np.array([accelerations[number] for number in block.ids.tolist()])
        force, none = each * family.mass_per_unit(block)[:, None], np.zeros(len(block))
        if block.cell.kind == "bar":
            loads.add_bar_loads(block.ids, force)
        elif block.cell.kind == "shell":
            loads.add_pressure(block.ids, force)
        else:
            shares = family.consistent_loads(block, Load(force, none, 0 * force, none, NO_SPANS))
            nodes, slots = np.unique(block["nodes"].ravel(), return_inverse=True)
            loads.add_nodal_loads(nodes, scatter(slots, shares.reshape(-1, 3), len(nodes)))
