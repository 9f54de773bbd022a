"""Cholesky factorisation by MKL's Pardiso, which is threaded and releases the GIL.

It is called directly, since pypardiso takes no block matrices. Ordering nodes in place of single
unknowns nearly halves the time. Parameters are numbered from 0, as in MKL's C interface.
"""

import ctypes
import re
import weakref
from functools import cache
from importlib import metadata
from typing import Any

import numpy as np

from stanchion.analysis.matrix import BlockMatrix
from stanchion.arrays import Array, Floats
from stanchion.errors import SolveError

_ANALYSE, _FACTORISE, _SUBSTITUTE, _RELEASE = 11, 22, 33, -1
_POSITIVE_DEFINITE = 2
_OWN_SETTINGS, _ORDERING, _FACTOR_SIZE, _FROM_ZERO, _BLOCK_SIZE = 0, 1, 17, 34, 36
_TWO_LEVELS, _PARTITIONED = 23, 24
_MINIMUM_DEGREE, _NESTED_DISSECTION = 0, 2
# Minimum degree is quick to find and suits buildings. Beyond this many blocks in the factor for
# each row, as in a mass of solids, nested dissection is worth trying too.
_HEAVY_FILL = 60
_OUT_OF_MEMORY = -2, -9
_NOT_POSITIVE = -4, -13  # the first is documented; block matrices give the second


@cache
def library() -> Any:
    """MKL, or None where it is not installed or will not load."""
    try:
        files = metadata.files("mkl") or []
        path = next(f for f in files if re.fullmatch(r"(lib)?mkl_rt\.(so[.\d]*|\d+\.dll)", f.name))
        return ctypes.CDLL(str(path.locate()))
    except (metadata.PackageNotFoundError, StopIteration, OSError):
        return None


class Pardiso:
    """Making one finds the ordering. The matrix's values may then change between factorisations."""

    def __init__(self, matrix: BlockMatrix, ordering: int, threaded: bool = False) -> None:
        self._matrix = matrix
        self._pattern = matrix.starts.astype(np.int32), matrix.columns.astype(np.int32)
        self._handle, self._settings = np.zeros(64, np.int64), np.zeros(64, np.int32)
        places = [_OWN_SETTINGS, _ORDERING, _FACTOR_SIZE, _FROM_ZERO, _BLOCK_SIZE]
        self._settings[places] = 1, ordering, -1, 1, matrix.data.shape[1]
        # With nested dissection, this nearly halves the time of a substitution.
        self._settings[[_TWO_LEVELS, _PARTITIONED]] = threaded, 2 * threaded
        nothing = np.zeros((1, 1))
        weakref.finalize(
            self, _call, self._handle, self._settings, _RELEASE, nothing, self._pattern, nothing
        )
        self._run(_ANALYSE, nothing)
        self.bytes_needed = 8 * int(self._settings[_FACTOR_SIZE]) * matrix.data[0].size

    def take(self, matrix: BlockMatrix) -> bool:
        """Go over to another matrix, if it has the same pattern and so the same ordering."""
        own = self._matrix
        same = own.data.shape == matrix.data.shape
        if same := same and bool(
            ((own.rows == matrix.rows) & (own.columns == matrix.columns)).all()
        ):
            self._matrix = matrix
        return same

    def factorise(self) -> bool:
        """False if the matrix is not positive definite."""
        return self._run(_FACTORISE, np.zeros((1, 1))) is not None

    def solve(self, loads: Floats) -> Floats:
        """For (cases, unknowns)."""
        solution = self._run(_SUBSTITUTE, np.ascontiguousarray(loads))
        assert solution is not None
        return solution

    def _run(self, phase: int, loads: Floats) -> Floats | None:
        arguments = self._handle, self._settings, phase, self._matrix.data, self._pattern, loads
        error, solution = _call(*arguments)
        if error in _OUT_OF_MEMORY:
            raise MemoryError
        if error and not (phase == _FACTORISE and error in _NOT_POSITIVE):
            raise SolveError(f"MKL Pardiso failed with error {error}: try the solver 'superlu'.")
        return None if error else solution


def best_ordered(matrix: BlockMatrix, repeated: bool = False) -> Pardiso:
    if repeated:
        return Pardiso(matrix, _NESTED_DISSECTION, threaded=True)
    quick = Pardiso(matrix, _MINIMUM_DEGREE)
    if quick.bytes_needed < 8 * _HEAVY_FILL * matrix.size * matrix.data.shape[1]:
        return quick
    return min(quick, Pardiso(matrix, _NESTED_DISSECTION), key=lambda each: each.bytes_needed)


def _call(
    handle: Array,
    settings: Array,
    phase: int,
    data: Floats,
    pattern: tuple[Array, Array],
    loads: Floats,
) -> tuple[int, Floats]:
    solution, error = np.empty_like(loads), np.zeros(1, np.int32)
    head = np.array([[1], [1], [_POSITIVE_DEFINITE], [phase], [len(pattern[0]) - 1]], np.int32)
    no_permutation, cases, quiet = np.array([[0], [len(loads)], [0]], np.int32)
    arrays = [
        handle,
        *head,
        data,
        *pattern,
        no_permutation,
        cases,
        settings,
        quiet,
        loads,
        solution,
        error,
    ]
    library().pardiso(*(ctypes.c_void_p(array.ctypes.data) for array in arrays))
    return int(error[0]), solution
