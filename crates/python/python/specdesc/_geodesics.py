"""Distances along a surface."""

from numpy.typing import ArrayLike

from . import _native
from ._arguments import Doubles, indices, reals
from ._shapes import ShapeLike, checked, label
from ._warnings import report


def geodesics(
    shape: ShapeLike, faces: ArrayLike | None = None, *, sources: ArrayLike, weld: bool = True
) -> Doubles:
    """The distance along a mesh from each vertex of `sources` to every vertex, by fast marching.

    Returns (n,) distances for one source, and (s, n) for a list of s. They are infinite where no
    path leads. `shape`, `faces` and `weld` are as for `spectrum`.
    """
    mesh, starts = checked(shape, faces), reals(sources, "sources")
    distances, notes = _native.geodesics(mesh, indices(starts, "sources"), weld)
    report(label(shape), notes)
    return distances.reshape(*starts.shape, mesh.vertex_count)
