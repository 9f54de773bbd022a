"""Giving bars a node of their own where they meet shells or solids, coupled over their sections."""

from dataclasses import replace

import numpy as np

from stanchion.arrays import Bools
from stanchion.meshing.footprints import footprints
from stanchion.meshing.hinges import with_twins, without_hinged_plates
from stanchion.model.cells import BAR2
from stanchion.model.joints import Joints
from stanchion.model.loads import keys_acting_on
from stanchion.model.mesh import Mesh
from stanchion.model.meshed import Meshed
from stanchion.model.snapshot import Snapshot
from stanchion.model.table import Table


def with_joints(meshed: Meshed) -> Meshed:
    """The mesh that is solved. It is the same one if it has no bar to couple, and no line hinge."""
    return with_twins(_with_hubs(meshed))


def _with_hubs(meshed: Meshed) -> Meshed:
    snapshot = meshed.snapshot
    coupled = _coupled_ends(snapshot)
    if not coupled.any():
        return meshed
    mesh = Mesh(snapshot)
    prints = footprints(mesh, mesh.blocks[BAR2], coupled, snapshot.meshing.footprints)
    prints = without_hinged_plates(prints, mesh)
    rows, joint_of = np.unique(prints.joints, return_inverse=True)
    if not len(rows):
        return meshed
    hubs = snapshot.next_node + np.arange(len(rows))
    joints = Joints(mesh.node_ids[rows], hubs, replace(prints, joints=joint_of))

    def on_hubs(table: Table, column: str) -> Table:
        return Table({**table.columns, column: joints.on_hubs(table[column])})

    # A point load on a column's head goes down the column, and does not punch the slab first.
    moved = [key for key in keys_acting_on("node") if key != "displacement"]
    load_cases = {
        name: replace(
            case,
            tables={**case.tables, **{key: on_hubs(case.tables[key], "node") for key in moved}},
        )
        for name, case in snapshot.load_cases.items()
    }
    jointed = replace(
        snapshot,
        nodes=snapshot.nodes.append({"id": hubs, "xyz": mesh.points[rows]}),
        elements={**snapshot.elements, BAR2: on_hubs(snapshot.elements[BAR2], "nodes")},
        masses=on_hubs(snapshot.masses, "node"),
        load_cases=load_cases,
        joints=joints,
        next_node=snapshot.next_node + len(hubs),
    )
    return replace(meshed, snapshot=jointed, plain=meshed.plain or snapshot)


def wants_joints(bars: Table) -> Bools:
    """The bars that are coupled over their sections. A truss bar has no moment to pass on."""
    chosen = (bars["joint"] == "section") | (bars["member"] & (bars["joint"] == "auto"))
    return chosen & ~bars["truss"] & ~bars["tension_only"]


def _coupled_ends(snapshot: Snapshot) -> Bools:
    """(bars, 2). A rigid link, or a support that holds everything, is a joint by itself."""
    bars = snapshot.elements[BAR2]
    wanted = wants_joints(bars)
    if not wanted.any():
        return np.zeros(bars["nodes"].shape, dtype=bool)
    plates = [table["nodes"].ravel() for cell, table in snapshot.elements.items() if cell.faces]
    linked = [n for link in snapshot.links.values() if link.kind != "diaphragm" for n in link.nodes]
    clamped = snapshot.supports["node"][snapshot.supports["fixed"].all(axis=1)]
    on_plates = np.isin(bars["nodes"], np.concatenate(plates))
    return wanted[:, None] & on_plates & ~np.isin(bars["nodes"], [*linked, *clamped])
