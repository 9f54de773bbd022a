"""Moving, copying and merging, with everything that rests on the nodes and elements."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from stanchion.arrays import Array, Bools, Floats, Ints, nearest_rows
from stanchion.errors import ModelError, name_ids
from stanchion.model.axes import member_axes, roll, shell_axes
from stanchion.model.cells import BAR2
from stanchion.model.edits import with_stretched_analogues
from stanchion.model.recognised import name_of_copy
from stanchion.model.sections import BaseSection
from stanchion.model.sections.polygons import moments
from stanchion.model.snapshot import Analogue, Loads, Snapshot
from stanchion.model.supports import merged_supports, support_axes, support_rotation
from stanchion.model.table import Table
from stanchion.model.topology import edge_keys, surface_edges

SAME_PLACE = 1e-6


@dataclass(frozen=True)
class Motion:
    """`place` takes points to their new positions, and `turn` directions. It may be a mirror."""

    place: Callable[[Floats], Floats]
    turn: Floats

    @classmethod
    def about(cls, centre: Floats, turn: Floats, shift: Floats | float = 0.0) -> "Motion":
        return cls(
            lambda points: (centre + (points - centre) @ turn.T + shift).round(9) + 0.0, turn
        )

    @property
    def handedness(self) -> float:
        return float(np.sign(np.linalg.det(self.turn)))


def moved(snapshot: Snapshot, nodes: Ints, motion: Motion) -> Snapshot:
    """Elements that have only some of the nodes are stretched. Nodes that land on others merge."""
    rows, whole = snapshot.node_rows(nodes), snapshot.elements_within(nodes)
    points = motion.place(snapshot.nodes["xyz"][rows])
    after = replace(snapshot, nodes=snapshot.nodes.assign(rows, {"xyz": points}))
    if not np.array_equal(motion.turn, np.eye(3)):
        after = _reoriented(snapshot, after, nodes, whole, motion)
    carried = set(whole.tolist())
    analogues = {
        name: _moved_analogue(each, motion) if carried.issuperset(each.elements) else each
        for name, each in snapshot.analogues.items()
    }
    rest = snapshot.nodes.take(np.delete(np.arange(len(snapshot.nodes)), rows))
    targets = _nodes_at(rest, points)
    after = with_stretched_analogues(snapshot, replace(after, analogues=analogues))
    return merged(after, nodes[targets > 0], targets[targets > 0])


def copied(
    snapshot: Snapshot, nodes: Ints, elements: Ints, motion: Motion, supports: bool = True
) -> tuple[Snapshot, Ints]:
    """The model with a copy, and the new elements. `nodes` include all those of `elements`.

    Nothing is doubled: what is there already stays as it is, and gets only loads of a kind and case
    that it has none of.
    """
    part = _only(snapshot, nodes, elements)
    part = moved(part, nodes, motion)
    ids = _nodes_at(snapshot.nodes, part.nodes["xyz"])
    fresh = ids == 0
    ids[fresh] = snapshot.next_node + np.arange(fresh.sum())

    def renumbered(table: Table) -> Table:
        keys = table.columns.keys() & {"node", "nodes"}
        return Table({**table.columns, **{key: ids[part.node_rows(table[key])] for key in keys}})

    tables, number = dict(snapshot.elements), snapshot.next_element
    names: dict[int, int] = {}
    twins: dict[int, int] = {}
    for cell, table in part.elements.items():
        table, old = (
            renumbered(table),
            tables[cell].take(np.isin(tables[cell]["nodes"], ids).all(axis=1)),
        )
        present = dict(zip(map(frozenset, old["nodes"].tolist()), old["id"].tolist(), strict=True))
        found = np.array(
            [present.get(frozenset(row), 0) for row in table["nodes"].tolist()], np.int64
        )
        # Loads along a bar or on a face go by its order of nodes, so only those in the same order.
        same = np.flatnonzero(found)
        if len(cell.faces) != 1:
            same = same[
                (old["nodes"][old.find(found[same])[0]] == table["nodes"][same]).all(axis=1)
            ]
        twins |= zip(table["id"][same].tolist(), found[same].tolist(), strict=True)
        table = table.take(found == 0)
        if len(table):
            new = number + np.arange(len(table))
            names |= dict(zip(table["id"].tolist(), new.tolist(), strict=True))
            tables[cell], number = (
                tables[cell].append({**table.columns, "id": new}),
                number + len(new),
            )

    def joined(old: Table, table: Table) -> Table:
        table = renumbered(table)
        if "element" in table.columns:
            owners = np.array(
                [names.get(each) or twins.get(each, 0) for each in table["element"].tolist()],
                dtype=np.int64,
            )
            table = Table({**table.columns, "element": owners}).take(
                (owners > 0) & ~np.isin(owners, old["element"])
            )
        else:
            table = table.take(~np.isin(_places(table), _places(old)))
        return old.append(table.columns) if len(table) else old

    cases = {}
    for name, loads in snapshot.load_cases.items():
        extra = {
            k: t for k, t in part.load_cases[name].tables.items() if supports or k != "displacement"
        }
        tables_of = {k: joined(t, extra[k]) if k in extra else t for k, t in loads.tables.items()}
        cases[name] = replace(loads, tables=tables_of)
    analogues, links = dict(snapshot.analogues), dict(snapshot.links)
    for each in part.analogues.values():
        if names.keys() >= set(each.elements):
            name = name_of_copy(each, snapshot.storeys, analogues) or _next_name(
                each.name, analogues
            )
            analogues[name] = replace(
                each, name=name, elements=tuple(sorted(map(names.__getitem__, each.elements)))
            )
    for link in part.links.values():
        own = tuple(sorted(ids[part.node_rows(np.array(link.nodes))].tolist()))
        if all(own != other.nodes for other in links.values()):
            name = _next_name(link.name, links)
            links[name] = replace(link, name=name, nodes=own)
    result = replace(
        snapshot,
        nodes=snapshot.nodes.append({"id": ids[fresh], "xyz": part.nodes["xyz"][fresh]}),
        elements=tables,
        load_cases=cases,
        masses=joined(snapshot.masses, part.masses),
        analogues=analogues,
        links=links,
        next_node=snapshot.next_node + int(fresh.sum()),
        next_element=number,
    )
    if supports:
        result = replace(
            result,
            supports=joined(snapshot.supports, part.supports).sorted_by("node"),
            edge_supports=joined(snapshot.edge_supports, part.edge_supports),
        )
    return result, np.arange(snapshot.next_element, number)


def merged(snapshot: Snapshot, nodes: Ints, keepers: Ints) -> Snapshot:
    """Each of `nodes` gives way to its keeper, which takes over all that rested on it."""
    if not len(nodes):
        return snapshot
    lookup = snapshot.nodes["id"].copy()
    lookup[snapshot.node_rows(nodes)] = keepers

    def kept(ids: Ints) -> Ints:
        return lookup[snapshot.node_rows(ids)]

    def renumbered(table: Table) -> Table:
        keys = table.columns.keys() & {"node", "nodes"}
        return Table({**table.columns, **{key: kept(table[key]) for key in keys}})

    def distinct(ids: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(np.unique(kept(np.array(ids, dtype=np.int64))).tolist())

    elements = {cell: renumbered(table) for cell, table in snapshot.elements.items()}
    for cell, table in elements.items():
        if len(flat := table["id"][(np.diff(np.sort(table["nodes"])) == 0).any(axis=1)]):
            raise ModelError(
                f"That would bring two nodes of {name_ids(cell.kind, flat)} together: "
                "delete it first.",
                elements=flat,
            )
    links = {
        name: replace(link, nodes=distinct(link.nodes)) for name, link in snapshot.links.items()
    }
    return replace(
        snapshot,
        nodes=snapshot.nodes.take(~np.isin(snapshot.nodes["id"], nodes)),
        elements=elements,
        supports=merged_supports(renumbered(snapshot.supports)),
        edge_supports=renumbered(snapshot.edge_supports),
        masses=renumbered(snapshot.masses),
        links={name: link for name, link in links.items() if len(link.nodes) > 1},
        groups={
            name: replace(each, nodes=distinct(each.nodes))
            for name, each in snapshot.groups.items()
        },
        load_cases={
            name: replace(loads, tables={kind: renumbered(t) for kind, t in loads.tables.items()})
            for name, loads in snapshot.load_cases.items()
        },
    )


def _nodes_at(nodes: Table, points: Floats) -> Ints:
    return np.append(nodes["id"], 0)[nearest_rows(nodes["xyz"], points, SAME_PLACE)]


def _places(table: Table) -> Ints:
    return table["node"] if "node" in table.columns else edge_keys(table["nodes"])


def _next_name(name: str, taken: Container[str]) -> str:
    """'P2' after 'P1', and 'Core 2' after 'Core'."""
    stem = name.rstrip("0123456789")
    stem = stem if stem != name else f"{name} "
    return next(each for number in count(2) if (each := f"{stem}{number}") not in taken)


def _only(snapshot: Snapshot, nodes: Ints, elements: Ints) -> Snapshot:
    """These nodes and elements, with what rests wholly on them."""
    tables = {
        cell: snapshot.elements[cell].take(rows) for cell, rows, _ in snapshot.locate(elements)
    }
    sides = [edge_keys(table["nodes"][:, cell.edges]).ravel() for cell, table in tables.items()]
    edges, chosen, points = (
        np.concatenate([nodes[:0], *sides]),
        set(elements.tolist()),
        set(nodes.tolist()),
    )

    def own(table: Table) -> Table:
        if "element" in table.columns:
            return table.take(np.isin(table["element"], elements))
        if "node" in table.columns or not len(table):
            return table.take(np.isin(_places(table), nodes))
        free = ~np.isin(_places(table), edge_keys(surface_edges(snapshot)))
        return table.take(
            np.isin(_places(table), edges) | (free & np.isin(table["nodes"], nodes).all(axis=1))
        )

    return replace(
        snapshot,
        nodes=snapshot.nodes.take(snapshot.node_rows(nodes)),
        elements={BAR2: snapshot.elements[BAR2].take(slice(0)), **tables},
        supports=own(snapshot.supports),
        masses=own(snapshot.masses),
        edge_supports=own(snapshot.edge_supports),
        links={
            name: link for name, link in snapshot.links.items() if points.issuperset(link.nodes)
        },
        analogues={
            name: a for name, a in snapshot.analogues.items() if chosen.issuperset(a.elements)
        },
        load_cases={
            name: replace(loads, tables={kind: own(table) for kind, table in loads.tables.items()})
            for name, loads in snapshot.load_cases.items()
        },
    )


def _moved_analogue(analogue: Analogue, motion: Motion) -> Analogue:
    moved = analogue.placed(motion.place)
    up = motion.turn @ member_axes(np.subtract(analogue.end, analogue.start), analogue.rotation)[2]
    bounds = analogue.bounds
    if bounds is not None and motion.handedness < 0:
        bounds = -bounds[1], -bounds[0], *bounds[2:]
    return replace(
        moved, rotation=float(roll(np.subtract(moved.end, moved.start), up)), bounds=bounds
    )


def _reoriented(
    before: Snapshot, after: Snapshot, nodes: Ints, elements: Ints, motion: Motion
) -> Snapshot:
    """Sections, offsets, supports and local loads turn with their owners. Global loads stay."""
    bars, turn = before.elements[BAR2], motion.turn
    rows = np.flatnonzero(np.isin(bars["id"], elements))
    offsets = np.stack([bars["offset_start"][rows], bars["offset_end"][rows]], axis=1)
    spans = np.diff(before.coordinates(bars["nodes"][rows]) + offsets, axis=1)[:, 0]
    ups = member_axes(spans, bars["rotation"][rows])[:, 2] @ turn.T
    offsets = (offsets @ turn.T).round(12) + 0.0
    changes = {
        "rotation": roll(spans @ turn.T, ups),
        "offset_start": offsets[:, 0],
        "offset_end": offsets[:, 1],
    }

    def loads_of(loads: Loads) -> Loads:
        return replace(
            loads,
            tables={
                kind: _local_loads(before, after, t, elements, motion)
                for kind, t in loads.tables.items()
            },
        )

    return replace(
        after,
        elements={**after.elements, BAR2: bars.assign(rows, changes)},
        supports=_turned_supports(after.supports, np.isin(after.supports["node"], nodes), turn),
        edge_supports=_turned_supports(
            after.edge_supports, np.isin(after.edge_supports["nodes"], nodes).all(axis=1), turn
        ),
        load_cases={name: loads_of(loads) for name, loads in after.load_cases.items()},
    )


def _local_loads(
    before: Snapshot, after: Snapshot, loads: Table, elements: Ints, motion: Motion
) -> Table:
    if "axes" not in loads.columns and "change" not in loads.columns:
        return loads
    chosen = np.isin(loads["element"], elements)
    if motion.handedness < 0 and "eccentricity" in loads.columns and chosen.any():
        # A section is not mirrored, so the loads on an unsymmetric one keep their place on it.
        names = before.column(loads["element"][chosen], "section")
        even = [name for name in set(names) if _is_its_own_mirror(before.sections[name])]
        rows = np.flatnonzero(chosen)[np.isin(names, even)]
        for name, flips in (("eccentricity", (-1, 1)), ("bimoment", -1)):
            if name in loads.columns:
                loads = loads.assign(rows, {name: loads[name][rows] * flips + 0.0})
    rows = np.flatnonzero(
        chosen & (loads["axes"] == "local") if "axes" in loads.columns else chosen
    )
    # From the old local axes to the new. A mirrored bar keeps x and z, and so reverses y.
    turns = np.tile(np.diag([1, motion.handedness, 1]), (len(rows), 1, 1))
    for cell, found, places in before.locate(loads["element"][rows]):
        if cell.kind in ("shell", "panel"):
            corners = before.elements[cell]["nodes"][found, : cell.corner_count]
            old, new = (shell_axes(each.coordinates(corners)) for each in (before, after))
            turns[places] = (new @ motion.turn @ old.transpose(0, 2, 1)).round(12)
    changes: dict[str, Array] = {}
    for name, column in loads.take(rows).columns.items():
        if name.removeprefix("end_") in ("force", "moment"):
            sign = motion.handedness if name.endswith("moment") else 1
            changes[name] = sign * (turns @ column[..., None])[..., 0] + 0.0
        elif name.startswith("gradient"):
            axis = "xyz".index(name[-1])
            changes[name] = np.where(turns[:, axis, axis] < 0, -column, column) + 0.0
    return loads.assign(rows, changes)


def _is_its_own_mirror(section: BaseSection) -> bool:
    """When y is reversed."""
    if not (rings := section.rings()):
        return not getattr(section, "ys", 0)
    points = (np.concatenate(rings) - moments(rings)[1]) @ (1, 1j)
    return np.abs(points[:, None] + points.conj()).min(axis=1).max() < 0.02 * np.abs(points).max()


def _turned_supports(supports: Table, chosen: Bools, turn: Floats) -> Table:
    """A support that acts the same after the turn, as a fixed one does, keeps its axes."""
    rows = np.flatnonzero(chosen)
    own = supports.take(rows)
    old = support_axes(own["rotation"])
    new = old @ turn.T
    weights = np.c_[own["fixed"], own["springs"]].reshape(-1, 4, 3, 1)
    actions = [axes.transpose(0, 2, 1)[:, None] @ (weights * axes[:, None]) for axes in (old, new)]
    pushes = [own["compression_only"][:, None] @ axes for axes in (old, new)]
    same = np.isclose(actions[0], actions[1]).all(axis=(1, 2, 3))
    same &= np.isclose(pushes[0], pushes[1]).all(axis=(1, 2))
    flip = np.array([1, np.sign(np.linalg.det(turn)), 1], dtype=np.int8)
    changes: Mapping[str, Array] = {
        "rotation": support_rotation(new * flip[:, None])[~same],
        "compression_only": (own["compression_only"] * flip)[~same],
    }
    return supports.assign(rows[~same], changes)
