"""Shapes, from files, arrays and other libraries' objects."""

import os
from pathlib import Path
from typing import Any, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Doubles, Indices, PathLike, flat, indices, reals


class _HasVertices(Protocol):
    """trimesh and pyFM."""

    @property
    def vertices(self) -> Any: ...


class _HasPoints(Protocol):
    """PyVista."""

    @property
    def points(self) -> Any: ...


class _HasV(Protocol):
    """LaPy."""

    @property
    def v(self) -> Any: ...


ShapeLike: TypeAlias = (
    PathLike | ArrayLike | tuple[ArrayLike, ArrayLike | None] | _HasVertices | _HasPoints | _HasV
)

# The attributes that hold vertices and faces in trimesh and pyFM, and in LaPy.
_ATTRIBUTES = [("vertices", "faces"), ("v", "t")]
_VTK_TRIANGLE = 5


def read_mesh(path: PathLike) -> tuple[Doubles, Indices]:
    """Read a mesh or a point cloud, in any format that the command line reads.

    Returns the (n, 3) vertices in the file's order, and the (m, 3) faces. Polygons are cut into
    triangles. A point cloud has m = 0.
    """
    coordinates, corners = _native.Shape.read(Path(path)).arrays()
    return coordinates.reshape(-1, 3), corners.reshape(-1, 3)


def label(shape: ShapeLike, otherwise: str = "") -> str:
    """What messages call `shape`."""
    return os.fspath(shape) if isinstance(shape, str | os.PathLike) else otherwise


def checked(shape: ShapeLike, faces: ArrayLike | None = None) -> _native.Shape:
    """The library's form of `shape`, or of the vertices `shape` with `faces`."""
    is_path = isinstance(shape, str | os.PathLike)
    whole = None if is_path else _arrays_of(shape)
    if faces is not None and (is_path or whole is not None):
        raise TypeError("the second argument is for faces, which this shape has; name the others")
    if isinstance(shape, str | os.PathLike):
        return _native.Shape.read(Path(shape))
    vertices, faces = whole or (cast(ArrayLike, shape), faces)
    coordinates = _triples(reals(vertices, "vertices"), "vertices", "give a flat shape z = 0")
    corners = np.empty(0, np.uint32) if faces is None else reals(faces, "faces")
    if corners.size:
        _triples(corners, "faces", "pass the triangles of a surface, with polygons cut up")
    return _native.Shape(flat(coordinates, np.float64), indices(corners, "faces"))


def _triples(array: NDArray[Any], name: str, remedy: str) -> NDArray[Any]:
    if array.ndim == 2 and array.shape[1] == 3:
        return array
    if array.ndim != 2:
        remedy = "pass one shape, with a row for each"
    elif len(array) == 3:
        remedy = "transpose the array"
    raise ValueError(f"{name}: expected an array of shape (n, 3), not {array.shape}; {remedy}")


def _arrays_of(shape: Any) -> tuple[Any, Any] | None:
    """The vertices and faces of a pair or an object, or None if it can only be vertices."""
    # Two points would be too few for a cloud.
    if isinstance(shape, tuple | list) and len(shape) == 2:
        return shape[0], shape[1]
    if hasattr(shape, "points") and hasattr(shape, "n_cells"):
        return _arrays_of_pyvista(shape)
    for vertices, faces in _ATTRIBUTES:
        if hasattr(shape, vertices) and hasattr(shape, faces):
            return getattr(shape, vertices), getattr(shape, faces)
    # Any other object with vertices may keep faces under a name that we do not know.
    if type(shape).__name__ == "PointCloud" and hasattr(shape, "vertices"):
        return shape.vertices, None
    if isinstance(shape, tuple | list) or hasattr(shape, "__array__"):
        return None
    raise TypeError(f"a {type(shape).__name__} is not a shape; pass (vertices, faces) or a path")


def _arrays_of_pyvista(data: Any) -> tuple[Any, Any]:
    if data.n_cells == getattr(data, "n_verts", 0):
        return data.points, None
    if hasattr(data, "regular_faces"):
        if not data.is_all_triangles:
            # This keeps the points and their order, and drops lines.
            data = data.triangulate(pass_verts=False, pass_lines=False)
        if data.n_cells:
            return data.points, data.regular_faces
    elif hasattr(data, "cells_dict") and np.all(data.celltypes == _VTK_TRIANGLE):
        return data.points, data.cells_dict[_VTK_TRIANGLE]
    raise ValueError(
        f"this {type(data).__name__} is not a surface of polygons; "
        "pass its .extract_surface(), or its .points as a cloud"
    )
