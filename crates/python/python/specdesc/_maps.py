"""Maps from the vertices of one shape to another."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Indices, PathLike, Singles, indices, reals
from ._descriptors import Model, loaded
from ._shapes import ShapeLike, checked, label
from ._warnings import report

_SUBJECTS = ("the first shape", "the second shape")


@dataclass(frozen=True, eq=False)
class Correspondence:
    """A map from the n vertices of a shape A to the surface of a shape B.

    `values[m.vertex_map]` carries values at B's vertices to A's.

    Attributes:
        vertex_map: (n,). The vertex of B that is nearest to each match.
        corners: (n, 3). Three vertices of B around each match.
        weights: (n, 3). The match is the mean of its corners under these.
        confidence: The mean of `vertex_confidence` over the surface, or over its worst part.
        vertex_confidence: (n,). The estimated chance that a match is within 0.05 √area of the
            truth.
        functional_map: The matrix C with Φ_B[vertex_map] ≈ Φ_A C.
        eigenfunctions: Φ_A and Φ_B, with a row for each vertex and a mean square of 1. They cover
            A's largest part and its match, and are 0 elsewhere.
        mirrored: Whether that part was matched as its mirror image.
        notes: What was decided about mirror images and separate parts.
    """

    vertex_map: Indices
    corners: Indices
    weights: Singles
    confidence: float
    vertex_confidence: Singles
    functional_map: Singles
    eigenfunctions: tuple[Singles, Singles]
    mirrored: bool
    notes: tuple[str, ...]


def correspond(
    a: ShapeLike,
    b: ShapeLike,
    descriptor: Model | PathLike = "handed",
    *,
    mirror: bool | Literal["auto"] = False,
    landmarks: ArrayLike | None = None,
    weld: bool = True,
    denoise: bool | None = None,
    fill_holes: bool | None = None,
    refine: bool | None = None,
    intrinsic_delaunay: bool | None = None,
) -> Correspondence:
    """A dense, smooth map from the vertices of `a` to the surface of `b`.

    Units, place in space, winding and meshing do not matter. A doubtful map comes with a
    `ResultWarning`. The last five arguments are as for `describe`.

    Args:
        a: A whole shape, such as (vertices, faces).
        b: Another.
        descriptor: The one to start from. Of the built-in ones, only "handed" tells left from
            right.
        mirror: Whether `a` is a mirror image of `b`, as a left hand is of a right one. "auto"
            tries both ways.
        landmarks: (p, 2) known matches, each a vertex of `a` and one of `b`.
    """
    if mirror not in (False, True, "auto"):
        raise ValueError(f'mirror must be False, True or "auto", not {mirror!r}')
    fields, (*on_shapes, (notes, doubts)) = _native.correspond(
        checked(a),
        checked(b),
        loaded(descriptor),
        None if mirror == "auto" else bool(mirror),
        _pairs(landmarks),
        (weld, denoise, fill_holes, refine, intrinsic_delaunay),
    )
    for shape, subject, remarks in zip((a, b), _SUBJECTS, on_shapes, strict=True):
        report(label(shape, subject), *remarks)
    report("", doubts=doubts)
    return Correspondence(**fields, notes=tuple(notes))


def match_vertices(
    a: ShapeLike,
    b: ShapeLike,
    descriptor: Model | PathLike = "best",
    *,
    weld: bool = True,
    denoise: bool | None = None,
    fill_holes: bool | None = None,
    refine: bool | None = None,
    intrinsic_delaunay: bool | None = None,
) -> Indices:
    """For each vertex of `a`, the vertex of `b` with the nearest descriptor.

    This is `specdesc match`. The map need not be smooth; `correspond` gives a better one. The
    other arguments are as for `describe`.
    """
    steps = (weld, denoise, fill_holes, refine, intrinsic_delaunay)
    matches, on_shapes = _native.match_vertices(checked(a), checked(b), loaded(descriptor), steps)
    for shape, subject, remarks in zip((a, b), _SUBJECTS, on_shapes, strict=True):
        report(label(shape, subject), *remarks)
    return matches


def _pairs(landmarks: ArrayLike | None) -> NDArray[np.uint32]:
    array = reals([] if landmarks is None else landmarks, "landmarks")
    if array.size and array.shape[1:] != (2,):
        raise ValueError(f"landmarks: expected an array of shape (p, 2), not {array.shape}")
    vertices = indices(array, "landmarks")
    matches: dict[int, int] = {}
    for own, other in vertices.reshape(-1, 2).tolist():
        if matches.setdefault(own, other) != other:
            raise ValueError(f"landmarks: vertex {own} of the first shape has two matches")
    return vertices
