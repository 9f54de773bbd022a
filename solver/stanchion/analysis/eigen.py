"""The largest eigenvalues of a symmetric operator, by Lanczos' method on blocks of vectors.

Floors that are alike give clusters of modes, on which ARPACK's single vector needs hundreds of
substitutions and may miss a repeated mode. A block takes them together, at a fraction of the cost.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from stanchion.arrays import Floats
from stanchion.errors import SolveError

Operator = Callable[[Floats], Floats]  # on rows
_NOTHING = 1e-12  # of the largest eigenvalue
_DENSE = 400  # unknowns, up to which all eigenvalues are found at once
_BLOCKS = 4, 16  # the fewest and most vectors in one
_MOST_ROUNDS, _PATIENCE, _BASIS = 400, 40, 240


def largest_eigenvalues(
    apply: Operator, size: int, count: int, tolerance: float, weight: Any = None
) -> tuple[Floats, Floats]:
    """Those that are clearly positive, with their vectors as rows.

    The operator is symmetric, or is so in the inner product of the matrix `weight`.
    """
    if size <= max(_DENSE, 4 * count):
        dense = np.eye(size) if weight is None else weight.toarray()
        matrix = apply(np.eye(size)) @ dense
        values, columns = scipy.linalg.eigh((matrix + matrix.T) / 2, dense)
        return _kept(values[::-1], columns.T[::-1], count)
    block = int(np.clip(count, *_BLOCKS))
    values, vectors = _lanczos(apply, size, count, tolerance, weight, block)
    # A block finds as many equal eigenvalues as it has vectors, so there may be more of these.
    if block < count and (values[block - 1 :] > (1 - 1e-6) * values[: 1 - block]).any():
        return _lanczos(apply, size, count, tolerance, weight, count)
    return values, vectors


def _lanczos(
    apply: Operator, size: int, count: int, tolerance: float, weight: Any, block: int
) -> tuple[Floats, Floats]:
    def weighed(rows: Floats) -> Floats:
        return rows if weight is None else (weight @ rows.T).T

    def orthonormal(rows: Floats, floor: float) -> Floats:
        squares, turn = np.linalg.eigh(rows @ weighed(rows).T)
        kept = squares > max(floor, 1e-14 * squares[-1])
        return (turn[:, kept] / np.sqrt(squares[kept])).T @ rows

    room = min(max(_BASIS, 2 * count + 4 * block), size)
    basis, projected, used = np.empty((room, size)), np.zeros((room, room)), 0
    following = orthonormal(np.random.default_rng(0).standard_normal((block, size)), 0)
    near = 0  # what the operator makes of a block has no part in the basis before this row
    for rounds in range(_MOST_ROUNDS):
        own = slice(used, used := used + len(following))
        basis[own], rest = following, apply(following)
        products = weighed(rest) @ basis[near:used].T
        projected[own, near:used], rest = products, rest - products @ basis[near:used]
        near = own.start
        values, turn = (each[..., ::-1] for each in np.linalg.eigh(projected[:used, :used]))
        last, largest = turn[own, :count], np.abs(values).max()
        squares = np.einsum("ai,ab,bi->i", last, rest @ weighed(rest).T, last)
        positive = values[:count] > _NOTHING * largest
        settled = squares <= (tolerance * values[:count]) ** 2 + (_NOTHING * largest) ** 2
        following = orthonormal(rest, (_NOTHING * largest) ** 2)
        enough = positive.sum() == count or rounds >= _PATIENCE
        if not len(following) or (enough and settled[positive].all()):
            return _kept(values, turn[:, :count].T @ basis[:used], count)
        following -= weighed(following) @ basis[:used].T @ basis[:used]
        following = orthonormal(following, 0.0)
        if used + len(following) > room:  # start again from the best that is known
            kept = count + block
            basis[:kept], projected[:] = turn[:, :kept].T @ basis[:used], 0
            projected[:kept, :kept], used, near = np.diag(values[:kept]), kept, 0
    raise SolveError("The modes did not converge: ask for fewer.")


def _kept(values: Floats, vectors: Floats, count: int) -> tuple[Floats, Floats]:
    """From the largest down."""
    found = int((values[:count] > _NOTHING * np.abs(values).max()).sum())
    return values[:found], vectors[:found]
