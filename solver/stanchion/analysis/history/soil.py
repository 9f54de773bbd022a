"""Boundaries that let waves out of the soil. They take the place of its fixed supports."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy

from stanchion.analysis.context import Context
from stanchion.analysis.history.unbounded import Edges, impulse_response
from stanchion.analysis.monitor import Monitor
from stanchion.analysis.reduced import Reduced, diagonal
from stanchion.analysis.system import System
from stanchion.arrays import Bools, Floats, Ints, unit
from stanchion.elements.shapes import length_shares, surface_shares
from stanchion.errors import ModelError
from stanchion.model.axes import area_vectors
from stanchion.model.mesh import ElementBatch, Mesh
from stanchion.model.supports import Supports
from stanchion.model.topology import unshared


class Facets(NamedTuple):
    """Edges or faces on the boundary, with a block that has the element of each."""

    block: ElementBatch
    rows: Ints

    def moduli(self) -> tuple[Floats, Floats]:
        """The constrained and the shear modulus."""
        block = self.block
        if block.cell.kind == "shell":
            constrained = block["membrane"] / block["thickness"]
            return constrained, constrained * (1 - block["nu"]) / 2
        shear = block["E"] / (2 * (1 + block["nu"]))
        return shear * (2 - 2 * block["nu"]) / (1 - 2 * block["nu"]), shear


class Soil:
    """`damping` and `stiffness` are to be added to those of `reduced`, which lacks those
    supports.
    """

    def __init__(self, context: Context, kind: str, step: float) -> None:
        mesh = context.mesh
        if not (facets := list(_boundary(mesh))):
            raise ModelError(
                "There is no boundary to absorb waves: hold the edges of plane-strain elements, or "
                "the faces of solids, along X, Y and Z."
            )
        self._rows = np.unique(np.concatenate([each.rows.ravel() for each in facets]))
        self._weights: Floats = np.empty((0, 0))
        self.reduced, springs = _released(context, self._rows, facets)
        self.stiffness = -self.reduced.of(springs)
        if kind == "viscous":
            self.damping = self.reduced.of(
                sum(_dashpots(each, len(mesh.points)) for each in facets)
            )
        else:
            self._unbounded(mesh, facets, step, context.monitor)

    def _unbounded(self, mesh: Mesh, facets: list[Facets], step: float, monitor: Monitor) -> None:
        points, normal = mesh.points[self._rows], unit(area_vectors(facets[0].block.corners[0]))
        if (
            any(each.block.cell.kind != "shell" for each in facets)
            or np.ptp(points @ normal) > 1e-6 * mesh.size
        ):
            raise ModelError("The unbounded soil is for plane models: choose viscous boundaries.")
        first = unit(np.cross(normal, np.eye(3)[np.abs(normal).argmin()]))
        plane = np.array([first, np.cross(normal, first)])
        edges = [
            Edges(
                np.searchsorted(self._rows, f.rows),
                *f.moduli(),
                f.block["density"],
                f.block["thickness"],
            )
            for f in facets
        ]
        at_once, self._springs, self._weights = impulse_response(
            points @ plane.T, edges, step, monitor
        )
        moving = self.reduced.basis[(6 * self._rows[:, None] + np.arange(3)).ravel()]
        self._to_plane = (
            scipy.sparse.kron(scipy.sparse.eye_array(len(points)), plane, "csr") @ moving
        )
        self._from_plane = self._to_plane.T.tocsr()
        self.damping = 0 * self.stiffness
        self.stiffness += self._from_plane @ scipy.sparse.csr_array(at_once) @ self._to_plane

    def delayed(self) -> Callable[[Floats], Floats] | None:
        """Takes each step's displacements in turn, and gives the next one's force from the past."""
        if not self._weights.size:
            return None
        weights, length = scipy.sparse.csr_array(self._weights), self._weights.shape[1]
        # Each is stored twice, so that the newest and all before it are always one slice.
        past, newest = np.zeros((2 * length, len(self._springs))), 0

        def force(unknowns: Floats) -> Floats:
            nonlocal newest
            newest = (newest - 1) % length
            past[newest::length] = self._to_plane @ unknowns
            return self._from_plane @ (self._springs @ (weights @ past[newest:][:length]).ravel())

        return force


def _boundary(mesh: Mesh) -> Iterator[Facets]:
    """The outer edges and faces of the soil whose nodes are all wholly held."""
    supports, held = Supports(mesh.snapshot), np.zeros((len(mesh.points), 3, 3))
    own = supports.directions[:, :3, :3]
    held[supports.rows] = (own.transpose(0, 2, 1) * supports.fixed[:, None, :3]) @ own
    found: dict[int, list[Facets]] = {}
    for cell, block in mesh.blocks.items():
        if cell.kind == "bar":
            continue
        free = np.eye(3) - held[block.node_rows]
        if cell.kind == "shell":
            plane = block["formulation"] == "plane strain"
            block, free = block.take(plane), free[plane]
            normals = unit(area_vectors(block.corners))[:, None]
            free = free @ (np.eye(3) - normals[..., None] * normals[..., None, :])
        fixed: Bools = np.abs(free).max(axis=(2, 3), initial=0) < 1e-6
        for facet in cell.facets:
            chosen = fixed[:, facet].all(axis=1)
            found.setdefault(len(facet) * (1 if cell.kind == "solid" else -1), []).append(
                Facets(block.take(chosen), block.node_rows[chosen][:, facet])
            )
    for alike in found.values():
        if len(rows := np.concatenate([each.rows for each in alike])):
            outer = np.split(unshared(rows), np.cumsum([len(each.rows) for each in alike]))
            for each, kept in zip(alike, outer, strict=False):
                if kept.any():
                    yield Facets(each.block.take(kept), each.rows[kept])


def _released(context: Context, rows: Ints, facets: list[Facets]) -> tuple[Reduced, Any]:
    """The model on springs there, which only serve to prove it stable, and their matrix."""
    mesh, supports = context.mesh, context.mesh.snapshot.supports
    spring = float(facets[0].moduli()[1][0] * np.ptp(facets[0].block.xyz[0], axis=0).max()) / 100
    own = np.isin(supports["node"], mesh.node_ids[rows])
    springs, fixed = supports["springs"][own].copy(), supports["fixed"][own].copy()
    springs[:, :3], fixed[:, :3] = spring, False
    if facets[0].block.cell.kind == "shell":  # out of its plane, it stays held
        across = unit(area_vectors(facets[0].block.corners[0]))
        fixed[:, :3] = np.abs(Supports(mesh.snapshot).directions[own, :3, :3] @ across) > 1 - 1e-9
        fixed[:, 3:] &= ~fixed[:, :3]
    free = Mesh(
        replace(mesh.snapshot, supports=supports.assign(own, {"springs": springs, "fixed": fixed}))
    )
    free.blocks = mesh.blocks
    added = np.zeros((len(mesh.points), 6))
    added[rows, :3] = spring
    quiet = Monitor(None, context.monitor.cancelled)
    return Reduced(System(free, quiet, context.statics.system.solver)), diagonal(added)


def _dashpots(facets: Facets, count: int) -> Any:
    """Lysmer and Kuhlemeyer's (1969): the density times the speed of each kind of wave."""
    block, xyz = facets.block, facets.block.points[facets.rows]
    pressure, shear = (
        np.sqrt(modulus * block["density"])[:, None, None] for modulus in facets.moduli()
    )
    moving: Floats = np.tile(np.eye(3), (len(block), 1, 1))
    if block.cell.kind == "solid":
        shares, vectors = surface_shares(xyz)
        normals = unit(vectors.sum(axis=1))
    else:
        shares, across = (
            length_shares(xyz) * block["thickness"][:, None],
            unit(area_vectors(block.corners)),
        )
        normals = unit(np.cross(xyz[:, 1] - xyz[:, 0], across))
        moving -= across[:, :, None] * across[:, None]
    if (shares <= 1e-9 * shares.max()).any():  # as at the corners of a quadratic face
        shares = np.broadcast_to(shares.mean(axis=1, keepdims=True), shares.shape)
    each = shear * moving + (pressure - shear) * normals[:, :, None] * normals[:, None]
    blocks = np.zeros((count, 6, 6))
    np.add.at(blocks[:, :3, :3], facets.rows, shares[..., None, None] * each[:, None])
    found = scipy.sparse.bsr_array((blocks, np.arange(count), np.arange(count + 1))).tocsr()
    found.eliminate_zeros()
    return found
