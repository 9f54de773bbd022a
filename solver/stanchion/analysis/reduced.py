"""The model in terms of its unknowns, for the analyses that need more than its stiffness."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from stanchion.analysis.assembly import assemble_stiffness, node_graph
from stanchion.analysis.factorisation import SOLVERS
from stanchion.analysis.matrix import BlockMatrix
from stanchion.analysis.monitor import Monitor
from stanchion.analysis.system import System
from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.model.mesh import Block, Mesh

Solve = Callable[[Floats], Floats]
_NOTHING = 1e-12  # of the largest eigenvalue
_DENSE = 400  # unknowns, up to which all eigenvalues are found at once


class Reduced:
    """Vectors of the nodes are (nodes, 6), and those of the unknowns are flat."""

    def __init__(self, system: System) -> None:
        if system.matrix is None:
            raise ModelError("Every freedom is held, so nothing can move.")
        self.system, self.mesh, self._matrix = system, system.mesh, system.matrix
        self.basis = system.basis()
        self._transposed = self.basis.T.tocsr()
        self.size = self.basis.shape[1]

    @cached_property
    def stiffness(self) -> scipy.sparse.csr_array:
        return self._matrix.whole()

    def to_nodes(self, unknowns: Floats) -> Floats:
        return (self.basis @ unknowns).reshape(-1, 6)

    def from_nodes(self, forces: Floats) -> Floats:
        return self._transposed @ forces.ravel()

    def of(self, matrix: scipy.sparse.csr_array) -> scipy.sparse.csr_array:
        """From a matrix of the nodes' freedoms."""
        return self._transposed @ (matrix @ self.basis)

    def solve(self, loads: Floats) -> Floats:
        return self.system.substitute(loads[None])[0]

    def factorised(self, matrix: scipy.sparse.csr_array) -> Solve | None:
        """None unless it is positive definite."""
        if ((diagonal := matrix.diagonal()) <= 0).any():
            return None
        scale = scipy.sparse.diags_array(1 / np.sqrt(diagonal))
        scaled, sizes = (scale @ matrix @ scale).tocsr(), scale.diagonal()
        if self.size <= _DENSE:
            try:
                inverse = scipy.linalg.cho_solve(
                    scipy.linalg.cho_factor(scaled.toarray()), np.diag(sizes)
                )
            except scipy.linalg.LinAlgError:
                return None
            return lambda loads: sizes * (inverse @ loads)
        factor = SOLVERS[self.system.solver](BlockMatrix.of(scaled, self._matrix.data.shape[1]))
        if not (factor.factorise() and getattr(factor, "positive", True)):
            return None
        return lambda loads: sizes * factor.solve((sizes * loads)[None])[0]


def assembled(
    mesh: Mesh, of: Callable[[Block], Floats], monitor: Monitor
) -> scipy.sparse.csr_array:
    found = assemble_stiffness(mesh, node_graph(mesh), lambda _: monitor.check(), of).whole()
    found.eliminate_zeros()
    return found


def diagonal(values: Floats) -> scipy.sparse.csr_array:
    return scipy.sparse.diags_array(values.ravel(), format="csr")


def largest_eigenvalues(
    apply: Solve,
    size: int,
    count: int,
    weight: tuple[scipy.sparse.csr_array, Solve] | None = None,
) -> tuple[Floats, Floats]:
    """Of A x = θ W x, those that are clearly positive, with their vectors as rows.

    `weight` is W and its inverse. Lanczos' method may pass over one that is repeated, so the search
    goes on among the rest until they hold nothing larger.
    """
    if size <= max(_DENSE, 3 * count):
        matrix = np.array([apply(column) for column in np.eye(size)])
        values, columns = scipy.linalg.eigh((matrix + matrix.T) / 2, weight and weight[0].toarray())
        return _kept(values, columns.T, count)
    operator, rng = scipy.sparse.linalg.LinearOperator, np.random.default_rng(0)
    options = (
        {}
        if weight is None
        else {"M": weight[0], "Minv": operator((size, size), weight[1], dtype=float)}
    )
    values, vectors = np.empty(0), np.empty((0, size))
    for wanted in [count] + [1] * count:
        weighted = vectors if weight is None else (weight[0] @ vectors.T).T

        def rest(x: Floats, found: Floats = weighted, sizes: Floats = values) -> Floats:
            return apply(x) - (sizes * (found @ x)) @ found

        def search(
            tolerance: float, start: Floats, wanted: int = wanted, rest: Solve = rest
        ) -> Any:
            own = operator((size, size), rest, dtype=float)
            room = min(size - 1, 2 * wanted + (10 if wanted > 1 or tolerance < 1e-6 else 6))
            return scipy.sparse.linalg.eigsh(
                own, wanted, which="LA", v0=start, ncv=room, tol=tolerance, maxiter=500, **options
            )

        start = rng.standard_normal(size)
        least = np.sort(values)[-count] if len(values) else -np.inf
        try:
            if len(values):  # a rough look is enough to see that nothing was missed
                rough, columns = search(3e-2, start)
                if rough[0] < max(0.97 * least, _NOTHING * values.max()):
                    break
                start = columns[:, 0]
            more, columns = search(1e-9, start)
        except scipy.sparse.linalg.ArpackNoConvergence as error:
            more, columns = error.eigenvalues, error.eigenvectors
        if not len(more) or more.max() <= max(least * (1 + 1e-9), 0):
            break
        values, vectors = np.r_[values, more], np.r_[vectors, columns.T]
    return _kept(values, vectors, count)


def _kept(values: Floats, vectors: Floats, count: int) -> tuple[Floats, Floats]:
    order = np.argsort(-values, kind="stable")[:count]
    order = order[values[order] > _NOTHING * np.abs(values).max(initial=0)]
    return values[order], vectors[order]
