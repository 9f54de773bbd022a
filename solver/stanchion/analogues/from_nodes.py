"""Work out an analogue's elements and axis from nodes."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from stanchion.analogues.cuts import cut
from stanchion.analogues.member import Member, plane_tolerance
from stanchion.arrays import Bools, Floats, Ints, dot, unit
from stanchion.errors import AnalogueError, name_ids
from stanchion.model.axes import Z, area_vectors
from stanchion.model.mesh import Block, Mesh
from stanchion.model.snapshot import Analogue, Point
from stanchion.model.topology import incidence


def point(xyz: Floats) -> Point:
    x, y, z = (xyz + 0.0).tolist()
    return x, y, z


def between_sections(
    mesh: Mesh, name: str, start: Ints, end: Ints, elements: Ints | None = None
) -> Analogue:
    """The member from one set of nodes to another. Its axis is square to both."""
    for which, nodes in (("start", start), ("end", end)):
        if not len(nodes):
            raise AnalogueError(f"Analogue '{name}': its {which} section is empty: give its nodes.")
    blocks = _blocks(mesh, name, elements)
    tolerance = _tolerance_at(mesh, name, blocks, np.r_[start, end])
    direction = _normal(mesh, name, start, end, tolerance)
    return _between(mesh, name, _Ends.of(mesh, start, end, direction, tolerance), elements)


def is_one_section(mesh: Mesh, nodes: Ints) -> bool:
    """Whether nodes are one stretch of edges or faces in one plane, and no member themselves."""
    if not len(nodes):
        return False
    rows = mesh.snapshot.node_rows(nodes)
    span = _span(mesh.points[rows] - mesh.points[rows[0]], 2e-3)
    within = mesh.select(mesh.snapshot.elements_within(nodes))
    level = np.ptp(mesh.points[rows, 2]) < 2e-3
    if len(span) > 2 or (within and not (level and len(nodes) > 2 and _is_rim(mesh, rows))):
        return False
    return len(np.unique(_groups(mesh, rows)[0])) == 1


def _is_rim(mesh: Mesh, rows: Ints) -> bool:
    """Whether each of these level nodes is on an edge that a wall stands on or ends in."""
    chosen, walled = np.zeros((2, len(mesh.points)), dtype=bool)
    chosen[rows] = True
    for cell, block in mesh.blocks.items():
        if cell.kind == "shell":
            upright = block.node_rows[np.ptp(block.xyz[..., 2], axis=1) > 2e-3]
            walled[upright[chosen[upright].sum(axis=1) > 1]] = True
    return bool(walled[rows].all())


def _groups(mesh: Mesh, rows: Ints) -> tuple[Ints, Ints]:
    """For each of these nodes, the set that edges between them join it to; and those edges."""
    chosen = np.zeros(len(mesh.points), dtype=bool)
    chosen[rows] = True
    edges = [b.node_rows[:, b.cell.segments].reshape(-1, 2) for b in mesh.blocks.values()]
    own = np.concatenate([rows[:0].reshape(0, 2), *edges])
    own = own[chosen[own].all(axis=1)]
    links = scipy.sparse.coo_array((np.ones(len(own)), own.T), (len(chosen), len(chosen)))
    return scipy.sparse.csgraph.connected_components(links)[1][rows], own


def over_nodes(mesh: Mesh, name: str, nodes: Ints, direction: Floats | None = None) -> Analogue:
    """The member that a selection marks out: all of its nodes, or only those of its two ends."""
    if len(nodes) < 2:
        raise AnalogueError(f"Analogue '{name}' is empty: select the nodes of both its ends.")
    blocks = _blocks(mesh, name, None)
    tolerance = _tolerance_at(mesh, name, blocks, nodes)
    rows = mesh.snapshot.node_rows(nodes)
    if direction is None:
        direction = _likely_direction(mesh, name, rows, tolerance)
    distances = mesh.points[rows] @ unit(direction)
    start = nodes[distances <= distances.min() + tolerance]
    end = nodes[distances >= distances.max() - tolerance]
    if np.ptp(distances) <= 2 * tolerance:
        raise AnalogueError(
            f"Analogue '{name}' has no length in that direction: its nodes lie in one section.",
            nodes=nodes,
        )
    ends = _Ends.of(mesh, start, end, unit(direction), tolerance)
    within = mesh.snapshot.elements_within(nodes)
    if len(start) + len(end) == len(nodes) or not len(within):
        return _between(mesh, name, ends, None)
    return _centred(mesh, name, ends, within)


@dataclass(frozen=True)
class _Ends:
    """The two end sections: which of the model's nodes they hold, and where their planes are."""

    chosen: Bools
    distances: Floats  # of every node, from the start plane
    origin: Floats
    direction: Floats
    length: float
    tolerance: float

    @classmethod
    def of(cls, mesh: Mesh, start: Ints, end: Ints, direction: Floats, tolerance: float) -> "_Ends":
        origin = mesh.snapshot.coordinates(start).mean(axis=0)
        length = float((mesh.snapshot.coordinates(end).mean(axis=0) - origin) @ direction)
        chosen = np.isin(mesh.node_ids, np.r_[start, end])
        return cls(chosen, (mesh.points - origin) @ direction, origin, direction, length, tolerance)

    def spanning(self, block: Block) -> Bools:
        """Elements that have some length between the two planes."""
        distances = self.distances[block.node_rows].clip(0, self.length)
        return np.ptp(distances, axis=1) > self.tolerance

    def abuts(self, block: Block) -> Bools:
        """Elements with a whole end, edge or face among the chosen nodes."""
        chosen = self.chosen[block.node_rows]
        return np.any([chosen[:, facet].all(axis=1) for facet in block.cell.facets], axis=0)

    def left_out(self, block: Block) -> Bools:
        """(elements, nodes): nodes in an end plane that were not chosen."""
        distances = self.distances[block.node_rows]
        in_plane = np.minimum(abs(distances), abs(distances - self.length)) <= self.tolerance
        return in_plane & ~self.chosen[block.node_rows]


def _blocks(mesh: Mesh, name: str, elements: Ints | None) -> list[Block]:
    blocks = list(mesh.blocks.values()) if elements is None else mesh.select(elements)
    if not blocks:
        raise AnalogueError(f"Analogue '{name}' is empty: it has no elements.")
    return blocks


def _tolerance_at(mesh: Mesh, name: str, blocks: list[Block], nodes: Ints) -> float:
    mesh.snapshot.node_rows(nodes)
    near = [block.take(np.isin(block["nodes"], nodes).any(axis=1)) for block in blocks]
    if not any(len(block) for block in near):
        raise AnalogueError(f"Analogue '{name}' is empty: no element meets its nodes.", nodes=nodes)
    return plane_tolerance([block for block in near if len(block)])


def _span(offsets: Floats, tolerance: float) -> Floats:
    """Orthonormal rows that span the offsets."""
    directions = np.linalg.svd(offsets, full_matrices=False)[2]
    return directions[np.abs(offsets @ directions.T).max(axis=0) > tolerance]


def _normal(mesh: Mesh, name: str, start: Ints, end: Ints, tolerance: float) -> Floats:
    """The direction that is square to both sections, from the first to the second."""
    points = [mesh.snapshot.coordinates(nodes) for nodes in (start, end)]
    offsets = [each - each.mean(axis=0) for each in points]
    step = points[1].mean(axis=0) - points[0].mean(axis=0)

    def across(spread: Floats) -> Floats:
        within = _span(spread, tolerance)
        return step - within.T @ (within @ step)

    if np.linalg.norm(normal := across(np.concatenate(offsets))) > 2 * tolerance:
        return unit(normal)
    # One section may still be sound: it then shows which nodes of the other are astray.
    for sound, which, nodes, xyz in ((1, "start", start, points[0]), (0, "end", end, points[1])):
        if np.linalg.norm(normal := across(offsets[sound])) > 2 * tolerance:
            distances = xyz @ unit(normal)
            astray = nodes[np.abs(distances - np.median(distances)) > tolerance]
            raise AnalogueError(
                f"Analogue '{name}': its {which} section is not plane, or not parallel to the "
                f"other: see {name_ids('node', astray)}.",
                nodes=astray,
            )
    raise AnalogueError(
        f"Analogue '{name}': its start and end sections are not plane, or lie in the same plane. "
        "Choose the nodes of two parallel sections.",
        nodes=np.r_[start, end],
    )


def _between(mesh: Mesh, name: str, ends: _Ends, elements: Ints | None) -> Analogue:
    blocks = [block.take(ends.spanning(block)) for block in _blocks(mesh, name, elements)]
    if elements is None or any(ends.left_out(block).any() for block in blocks):
        blocks = _without_passers_by(_inside_hull(mesh, blocks, ends), ends)
    if not blocks or not sum(len(block) for block in blocks):
        raise AnalogueError(f"Analogue '{name}' is empty: no element lies between its sections.")
    missed = np.concatenate([block["nodes"][ends.left_out(block)] for block in blocks])
    if len(missed):
        raise AnalogueError(
            f"Analogue '{name}': its end sections leave out {name_ids('node', missed)}, which its "
            "elements also have in those planes. Include them, or give the elements.",
            nodes=np.unique(missed),
        )
    used = np.concatenate([block["nodes"].ravel() for block in blocks])
    if len(idle := np.setdiff1d(mesh.node_ids[ends.chosen], used)):
        raise AnalogueError(
            f"Analogue '{name}': its section is empty at {name_ids('node', idle)}, where no "
            "element between the two sections ends. Leave these out, or give the elements.",
            nodes=idle,
        )
    return _centred(mesh, name, ends, np.concatenate([block.ids for block in blocks]))


def _centred(mesh: Mesh, name: str, ends: _Ends, elements: Ints) -> Analogue:
    """The analogue whose axis begins at the centroid of its first section."""
    step = ends.length * ends.direction
    ids = tuple(np.sort(elements).tolist())
    draft = Analogue(name, ids, point(ends.origin), point(ends.origin + step))
    centroid = cut(Member(mesh, draft), np.zeros(1), 1).centroids[0]
    return replace(draft, start=point(centroid.round(12)), end=point((centroid + step).round(12)))


def _inside_hull(mesh: Mesh, blocks: list[Block], ends: _Ends) -> list[Block]:
    """The elements within the convex hull of the two sections, which may be flat or a line."""
    corners = mesh.points[ends.chosen] - ends.origin
    basis = _span(corners, ends.tolerance)
    faces = (
        scipy.spatial.ConvexHull(corners @ basis.T).equations
        if len(basis) > 1
        else np.zeros((1, 2))
    )

    def inside(points: Floats) -> Bools:
        local = (points - ends.origin) @ basis.T
        apart = np.linalg.norm(points - ends.origin - local @ basis, axis=-1)
        beyond = (local @ faces[:, :-1].T + faces[:, -1]).max(axis=-1)
        return np.maximum(apart, beyond) <= ends.tolerance

    def kept(block: Block) -> Bools:
        if block.cell.faces:
            return inside(block.xyz.mean(axis=1))
        # A bar may run on past the sections, so test the part of it that lies between them.
        distances = ends.distances[block.node_rows]
        share = (distances.clip(0, ends.length) - distances[:, :1]) / np.diff(distances)
        return inside(block.xyz[:, :1] + share[..., None] * np.diff(block.xyz, axis=1)).all(axis=1)

    return [inner for block in blocks if len(inner := block.take(kept(block)))]


def _without_passers_by(blocks: list[Block], ends: _Ends) -> list[Block]:
    """Drop walls and columns that stand within the hull but were not chosen, as inside a core."""
    kept = []
    for kind, shared in (("bar", 1), ("shell", 2), ("solid", 3)):
        group = [block for block in blocks if block.cell.kind == kind]
        if not group:
            continue
        nodes = incidence((block.node_rows for block in group), len(ends.chosen))
        pairs = (nodes @ nodes.T).tocoo()
        heading = np.concatenate([_heading(block) for block in group])
        smooth = (pairs.data >= shared) & (abs(dot(heading[pairs.row], heading[pairs.col])) > 0.9)
        links = scipy.sparse.coo_array((pairs.data[smooth], (pairs.row[smooth], pairs.col[smooth])))
        _, runs = scipy.sparse.csgraph.connected_components(links)
        foreign = np.concatenate([ends.left_out(block).any(axis=1) for block in group])
        abuts = np.concatenate([ends.abuts(block) for block in group])
        keep = np.isin(runs, runs[abuts]) | ~np.isin(runs, runs[foreign])
        flags = np.split(keep, np.cumsum([len(block) for block in group[:-1]], dtype=int))
        kept += [block.take(each) for block, each in zip(group, flags, strict=True)]
    return kept


def _heading(block: Block) -> Floats:
    """What stays the same along one run of elements: a bar's direction, a shell's normal."""
    if block.cell.kind == "bar":
        return unit(block.xyz[:, 1] - block.xyz[:, 0])
    return (
        unit(area_vectors(block.corners))
        if block.cell.kind == "shell"
        else np.tile(Z, (len(block), 1))
    )


def _likely_direction(mesh: Mesh, name: str, rows: Ints, tolerance: float) -> Floats:
    """From one end section to the other; upwards for what stands on supports; else the longest."""
    (groups, edges), points, nodes = _groups(mesh, rows), mesh.points[rows], mesh.node_ids[rows]
    within = mesh.snapshot.elements_within(nodes)
    if len(np.unique(groups)) == 2 and not len(within):
        first = groups == groups[0]
        return forwards(_normal(mesh, name, nodes[first], nodes[~first], tolerance))
    heights = points[:, 2] - points[:, 2].min()
    lowest, highest = heights <= tolerance, heights >= heights.max() - tolerance
    middle, base = points[:, :2].mean(axis=0), points[lowest, :2]
    upright = (abs(middle - middle.clip(base.min(axis=0), base.max(axis=0))) <= tolerance).all()
    stands = upright and np.isin(nodes[lowest], mesh.snapshot.supports["node"]).all()
    if not lowest.all() and (stands or ((lowest | highest).all() and len(np.unique(groups)) > 1)):
        return Z
    if not len(within):
        raise AnalogueError(
            f"Analogue '{name}': the nodes do not mark out a member. Select all of its nodes, "
            "or those of both its end sections.",
            nodes=nodes,
        )
    # The mesh's own lines are the candidates; the longest that ends on whole sections wins.
    lines = forwards(unit(np.diff(mesh.points[edges], axis=1)[:, 0]))
    _, first, counts = np.unique(lines.round(3), axis=0, return_index=True, return_counts=True)
    candidates = np.r_[[Z], lines[first[np.argsort(-counts, kind="stable")[:12]]]]
    distances = points @ candidates.T
    square = np.minimum(
        (distances <= distances.min(axis=0) + tolerance).sum(axis=0),
        (distances >= distances.max(axis=0) - tolerance).sum(axis=0),
    )
    reach = np.ptp(distances, axis=0)
    if (ends_square := (square > 1) & (reach > 2 * tolerance)).any():
        reach = reach * ends_square
    return candidates[np.argmax(reach >= reach.max() - tolerance)]


def forwards(directions: Floats) -> Floats:
    """The sense that points up, or else along +X, or else along +Y."""
    ordered = directions[..., [2, 0, 1]]
    leading = np.take_along_axis(ordered, (np.abs(ordered) > 1e-3).argmax(axis=-1)[..., None], -1)
    return directions * np.sign(leading) + 0.0
