"""One interface to the sparse solvers, for symmetric matrices scaled to about a unit diagonal."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
import scipy

from stanchion.analysis import pardiso
from stanchion.analysis.matrix import BlockMatrix
from stanchion.arrays import Floats
from stanchion.errors import SolveError, unknown_name


class Factor(Protocol):
    bytes_needed: int  # by `factorise`, or 0 if that is not known beforehand

    def take(self, matrix: BlockMatrix) -> bool:
        """Go over to another matrix, keeping the symbolic factorisation. False if it cannot."""

    def factorise(self) -> bool:
        """False if the matrix is singular."""

    def solve(self, loads: Floats) -> Floats:
        """For (cases, unknowns)."""


class SuperLU:
    bytes_needed = 0

    def __init__(self, matrix: BlockMatrix, repeated: bool = False) -> None:
        self._matrix = matrix

    def take(self, matrix: BlockMatrix) -> bool:
        """It has no symbolic factorisation to keep."""
        self._matrix = matrix
        return True

    def factorise(self) -> bool:
        # Symmetric mode without pivoting is several times faster than the defaults here.
        options = {"SymmetricMode": True}
        try:
            self._factors = scipy.sparse.linalg.splu(
                self._matrix.whole().T, "MMD_AT_PLUS_A", 0, options=options
            )
        except RuntimeError as error:
            if "singular" not in str(error):
                raise MemoryError from error
            return False
        return True

    def solve(self, loads: Floats) -> Floats:
        return self._factors.solve(loads.T).T

    @property
    def positive(self) -> bool:
        return bool((self._factors.U.diagonal() > 0).all())


# Each takes the matrix, and whether it will be solved again and again.
SOLVERS: dict[str, Callable[[BlockMatrix, bool], Factor]] = {
    "pardiso": pardiso.best_ordered,
    "superlu": SuperLU,
}


def choose_solver(name: str | None) -> str:
    """By default, the fastest that is installed."""
    if name is None:
        return "pardiso" if pardiso.library() else "superlu"
    if name not in SOLVERS:
        raise unknown_name("solver", name, SOLVERS)
    if name == "pardiso" and not pardiso.library():
        raise SolveError("Pardiso needs the mkl package, which is for x86-64: choose 'superlu'.")
    return name


def factorise(factor: Factor, matrix: BlockMatrix) -> bool:
    """Returns whether the matrix was singular, and was shifted a little to find its mechanism."""
    for shift in (0, 1e-13, 1e-11, 1e-9):
        np.einsum("nii->ni", matrix.data)[matrix.own] += shift
        if factor.factorise():
            return shift > 0
    raise SolveError("The stiffness cannot be factorised: look for extreme values in the model.")
