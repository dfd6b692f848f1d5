"""SciPy's `eigsh`, for the smallest eigenpairs of a positive semi-definite pencil."""

import math
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from . import _native
from ._arguments import Doubles, count, flat, reals

# Eigenvalues are equal if they differ by this share of the largest, and a sigma is as good as zero
# below the second share of it.
_ROUNDING = 1e-12
_TINY_SHIFT = 1e-6


@overload
def eigsh(
    A: Any,
    k: int = ...,
    M: Any = ...,
    sigma: float | None = ...,
    which: str | None = ...,
    v0: object = ...,
    ncv: object = ...,
    maxiter: object = ...,
    tol: object = ...,
    return_eigenvectors: Literal[True] = ...,
    Minv: object = ...,
    OPinv: object = ...,
    mode: str = ...,
    rng: object = ...,
) -> tuple[Doubles, Doubles]: ...


@overload
def eigsh(
    A: Any,
    k: int = ...,
    M: Any = ...,
    sigma: float | None = ...,
    which: str | None = ...,
    *,
    return_eigenvectors: Literal[False],
    mode: str = ...,
    **tuning: object,
) -> Doubles: ...


def eigsh(  # type: ignore[misc]
    A: Any,
    k: int = 6,
    M: Any = None,
    sigma: float | None = None,
    which: str | None = None,
    v0: object = None,
    ncv: object = None,
    maxiter: object = None,
    tol: object = 0,
    return_eigenvectors: bool = True,
    Minv: object = None,
    OPinv: object = None,
    mode: str = "normal",
    rng: object = None,
) -> tuple[Doubles, Doubles] | Doubles:
    """The `k` smallest eigenpairs of A x = λ M x, with the arguments of SciPy's `eigsh`.

    With neither `sigma` nor `which`, SciPy gives the largest; this still gives the smallest.
    Arguments that ask for other eigenvalues raise `ValueError`. `v0`, `ncv`, `maxiter`, `tol`,
    `Minv`, `OPinv` and `rng` tune SciPy's method, and are ignored.

    Args:
        A: A real, symmetric, positive semi-definite matrix: sparse in any format, or dense.
        k: The number of eigenpairs.
        M: A positive semi-definite matrix of the same size, or None for the identity.
        sigma: Any shift to which the k smallest are the nearest, such as -0.01, 0 or 1e-8.
        which: "SM" or "SA" without `sigma`, and "LM" with it.
        return_eigenvectors: If false, return only the eigenvalues.
        mode: Only "normal".

    Returns:
        The (k,) eigenvalues, ascending, and the (n, k) eigenvectors, orthonormal under M. Both
        are float64.
    """
    shift = _shift(sigma, which, mode)
    stiffness = _compressed(A, "A")
    mass = None if M is None else _compressed(M, "M")
    wanted = count(k, "k", stiffness.shape[0])
    values, vectors = _solve(stiffness, mass, wanted)
    if 2 * shift > values[0] + values[-1] and shift > 0 and wanted < stiffness.shape[0]:
        _check_nearest(shift, stiffness, mass, wanted)
    return (values, vectors.reshape(wanted, -1).T) if return_eigenvectors else values


def _shift(sigma: float | None, which: str | None, mode: str) -> float:
    """`sigma` or else 0, unless the arguments ask for other eigenvalues than the smallest."""
    if mode != "normal":
        raise _not_smallest(f"mode={mode!r}")
    if sigma is None:
        if which not in (None, "SM", "SA"):
            raise _not_smallest(f"which={which!r} without sigma")
        return 0.0
    if np.iscomplexobj(sigma) or not math.isfinite(sigma):
        raise ValueError(f"sigma must be a finite real number, not {sigma!r}")
    # With a shift, `which` is about 1 / (λ - sigma).
    if which not in (None, "LM") and not (which == "LA" and sigma < 0):
        raise _not_smallest(f"which={which!r} with sigma={sigma}")
    return float(sigma)


def _check_nearest(shift: float, stiffness: Any, mass: Any, wanted: int) -> None:
    """Raise if the first eigenvalue left out is nearer to `shift` than the smallest is."""
    values, _ = _solve(stiffness, mass, wanted + 1)
    largest = stiffness.diagonal().mean() / (1 if mass is None else mass.diagonal().mean())
    are_all_equal = values[-1] - values[0] <= _ROUNDING * largest
    slack = _TINY_SHIFT * largest if are_all_equal else 0
    if shift > (values[0] + values[-1]) / 2 + slack:
        raise _not_smallest(f"sigma={shift}, which lies inside or above the spectrum,")


def _not_smallest(arguments: str) -> ValueError:
    return ValueError(
        f"{arguments} asks for other eigenvalues than the smallest, and specdesc.eigsh gives only "
        "those; leave it out, or use scipy.sparse.linalg.eigsh"
    )


def _compressed(matrix: Any, name: str) -> sparse.csr_array:
    if not sparse.issparse(matrix):
        if hasattr(matrix, "matvec"):
            raise TypeError(f"{name} is a LinearOperator; pass a matrix, which can be factorised")
        matrix = reals(matrix, name)
    if matrix.dtype.kind not in "iuf":
        raise TypeError(f"{name}: expected a matrix of real numbers, not {matrix.dtype}")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise ValueError(f"{name}: expected a square matrix, not one of shape {matrix.shape}")
    return sparse.csr_array(matrix.astype(np.float64, copy=False))


def _solve(stiffness: Any, mass: Any, wanted: int) -> tuple[Doubles, Doubles]:
    return _native.eigenpairs(_parts(stiffness), None if mass is None else _parts(mass), wanted)


def _parts(matrix: sparse.csr_array) -> tuple[Doubles, NDArray[np.uint32], NDArray[np.uintp]]:
    # SciPy may keep spare room after the last entry.
    values, columns = matrix.data[: matrix.nnz], matrix.indices[: matrix.nnz]
    return flat(values, np.float64), flat(columns, np.uint32), flat(matrix.indptr, np.uintp)
