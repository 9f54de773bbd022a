"""Where panels, the faces of blocks and members meet."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely

from stanchion.arrays import Floats, Ints, box_pairs, dot, unit
from stanchion.model.regions import Region


@dataclass(eq=False)
class Face:
    """A panel, or one face of a block. The mesh must have edges along its `lines`."""

    owner: int
    region: Region
    size: float
    of_block: bool = False
    lines: list[Floats] = field(default_factory=list)

    def segments(self) -> Floats:
        return np.concatenate([self.region.boundary, *self.lines])


class Contact(NamedTuple):
    """`overlap` is the area that two faces in one plane both cover."""

    faces: tuple[Face, Face]
    segments: Floats
    points: Floats
    overlap: float


def face_contacts(faces: list[Face], near: float) -> list[Contact]:
    boxes, contacts = [face.region.outline for face in faces], []
    for first, second in box_pairs(boxes, boxes, near).tolist():
        one, other = faces[first], faces[second]
        if first < second and one.owner != other.owner:
            segments, points, overlap = _meeting(one.region, other.region)
            if len(points) or overlap:
                contacts.append(Contact((one, other), segments, points, overlap))
    return contacts


def _meeting(one: Region, other: Region) -> tuple[Floats, Floats, float]:
    heights = one.heights(other.outline)
    if np.abs(heights).max() <= one.near:
        segments, points = map(
            np.concatenate, zip(one.clip(other.boundary), other.clip(one.boundary), strict=True)
        )
        moved = shapely.transform(other.polygon, lambda xy: one.flat(other.lifted(xy)))
        shared = one.polygon.intersection(shapely.make_valid(moved))
        return segments, points, shared.area * (shared.area > one.near * shared.length)
    if heights.min() > one.near or heights.max() < -one.near:
        return np.empty((0, 2, 3)), np.empty((0, 3)), 0.0
    direction = unit(np.cross(one.axes[2], other.axes[2]))
    inward = np.cross(other.axes[2], direction)
    base = other.origin - inward * one.heights(other.origin) / (inward @ one.axes[2])
    reach = (one.outline - base) @ direction
    line = base + np.array([[reach.min() - 1], [reach.max() + 1]]) * direction
    pieces, touches = one.clip(line[None])
    segments, points = other.clip(pieces)
    return segments, np.r_[points, touches[other.holds(touches)]], 0.0


def embed_members(faces: list[Face], members: Floats, near: float) -> Floats:
    """Give each face the members (n, 2, 3) that lie in it. Returns where any meets one."""
    found: list[Floats] = [np.empty((0, 3))]
    pairs = box_pairs([face.region.outline for face in faces], members, near)
    for own in np.split(pairs, np.flatnonzero(np.diff(pairs[:, 0])) + 1) if len(pairs) else ():
        face, lines = faces[own[0, 0]], members[own[:, 1]]
        heights = face.region.heights(lines)
        heights[np.abs(heights) <= near] = 0
        pieces, touches = face.region.clip(lines[(heights == 0).all(axis=1)])
        face.lines.append(pieces)
        through = heights.prod(axis=1) < 0
        start, end = heights[through].T[..., None]
        pierced = (end * lines[through, 0] - start * lines[through, 1]) / (end - start)
        found += [touches, pierced[face.region.holds(pierced)]]
    return np.concatenate(found)


def closest_approach(lines: Floats, within: float) -> tuple[Ints, Floats, Floats]:
    """Pairs of lines (n, 2, 3) that pass closely, away from their ends: rows, point and gap."""
    pairs = box_pairs(lines, lines, within)
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    one, other = lines[pairs.T]
    spans, step = (
        np.array([one[:, 1] - one[:, 0], other[:, 1] - other[:, 0]]),
        other[:, 0] - one[:, 0],
    )
    normal, lengths = np.cross(*spans), np.linalg.norm(spans, axis=2)
    size = dot(normal, normal)
    skew = size > 1e-12 * lengths.prod(axis=0) ** 2
    shares = dot(np.cross(step, spans[::-1]), normal) / np.where(skew, size, 1)
    inner = (np.minimum(shares, 1 - shares) * lengths > within).all(axis=0)
    gaps = np.abs(dot(step, unit(normal)))
    kept = skew & inner & (gaps <= within)
    return pairs[kept], (one[:, 0] + shares[0, :, None] * spans[0])[kept], gaps[kept]
