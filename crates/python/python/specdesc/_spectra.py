"""The Laplace-Beltrami operator of a shape, and its eigenpairs."""

from dataclasses import dataclass

from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from . import _native
from ._arguments import Doubles, Indices, count
from ._shapes import ShapeLike, checked, label
from ._warnings import report


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Solutions of K φ = λ M φ, in the shape's units.

    Attributes:
        eigenvalues: (k,), ascending.
        eigenvectors: (n, k). They are zero at a vertex that is in no usable face.
        mass: The sparse (n, n) matrix M, under which the eigenvectors are orthonormal. After
            refinement, they are so only as far as the shape's own vertices resolve them.
    """

    eigenvalues: Doubles
    eigenvectors: Doubles
    mass: csr_array


def spectrum(
    shape: ShapeLike,
    faces: ArrayLike | None = None,
    k: int = 300,
    *,
    lumped: bool = False,
    dirichlet: bool = False,
    refine: bool = False,
    weld: bool = True,
) -> Spectrum:
    """The `k` smallest eigenpairs of the Laplace-Beltrami operator, by linear finite elements.

    Args:
        shape: A whole shape, or the vertices of `faces`.
        faces: The triangles, if `shape` is only vertices.
        k: The number of eigenpairs.
        lumped: Use the diagonal mass matrix, not the consistent one.
        dirichlet: Hold the eigenfunctions at zero on the boundary, which is otherwise free.
        refine: Solve on a finer triangulation of the same surface, where edges are too long for k.
        weld: Make one vertex of boundary vertices that lie at one place.
    """
    (values, vectors), mass, remarks = _native.spectrum(
        checked(shape, faces), count(k, "k"), lumped, dirichlet, refine, weld
    )
    report(label(shape), *remarks)
    return Spectrum(values, vectors.reshape(len(values), -1).T, _square(mass))


def laplacian(
    shape: ShapeLike, faces: ArrayLike | None = None, *, lumped: bool = False, weld: bool = True
) -> tuple[csr_array, csr_array]:
    """The stiffness and mass matrices (K, M) that `spectrum` solves, with the same arguments.

    K is the cotangent matrix, positive semi-definite. Both are (n, n). A vertex that is in no
    usable face, or is welded to another, has an empty row and column.
    """
    stiffness, mass, notes = _native.laplacian(checked(shape, faces), lumped, weld)
    report(label(shape), notes)
    return _square(stiffness), _square(mass)


def _square(parts: tuple[Doubles, Indices, Indices]) -> csr_array:
    size = len(parts[2]) - 1
    return csr_array(parts, shape=(size, size))
