"""The sparse factorisation of a symmetric matrix with a unit diagonal."""

from collections.abc import Callable

from scipy import sparse
from scipy.sparse.linalg import splu

from stanchion.arrays import Floats

Solve = Callable[[Floats], Floats]


def factorise(matrix: sparse.csr_array) -> Solve:
    """Factorise once, for any number of right-hand sides (unknowns, cases).

    A singular matrix is shifted a little, so that the caller can find its mechanism.
    """
    try:
        return _superlu(matrix)
    except RuntimeError:
        return _superlu(matrix + 1e-13 * sparse.eye_array(matrix.shape[0], format="csr"))


def _superlu(matrix: sparse.csr_array) -> Solve:
    # Symmetric mode without pivoting is several times faster than the defaults on these matrices.
    return splu(
        matrix.T, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    ).solve
