"""A descriptor for each vertex, and a signature for a whole shape."""

import os

from numpy.typing import ArrayLike

from . import _native
from ._arguments import PathLike, Singles
from ._shapes import ShapeLike, checked, label
from ._warnings import report


class Model:
    """A descriptor, loaded once for many calls. It can be pickled, and then needs no file.

    Args:
        source: A built-in name, such as "best", "handed", "hks" or "wks", or a file that an
            experiment wrote to its `models/`.
    """

    def __init__(self, source: PathLike) -> None:
        self._name = os.fspath(source)
        self._loaded = _native.Model.load(self._name)

    @property
    def dimensions(self) -> int:
        """How many numbers it gives each vertex."""
        return self._loaded.dimensions

    @property
    def trained_on(self) -> tuple[str, ...]:
        """The shapes that it has learned from."""
        return tuple(self._loaded.trained_on)

    def __repr__(self) -> str:
        return f"specdesc.Model({self._name!r})"

    def __getstate__(self) -> tuple[str, str]:
        return self._name, self._loaded.to_json()

    def __setstate__(self, state: tuple[str, str]) -> None:
        self._name, text = state
        self._loaded = _native.Model.from_json(text)


def loaded(descriptor: Model | PathLike) -> _native.Model:
    """The library's form of `descriptor`."""
    return (descriptor if isinstance(descriptor, Model) else Model(descriptor))._loaded


def describe(
    shape: ShapeLike,
    faces: ArrayLike | None = None,
    descriptor: Model | PathLike = "best",
    *,
    weld: bool = True,
    denoise: bool | None = None,
    fill_holes: bool | None = None,
    refine: bool | None = None,
    intrinsic_delaunay: bool | None = None,
) -> Singles:
    """An (n, d) descriptor: for each vertex, a short vector that bending the shape leaves alone.

    The last four arguments turn a step of preparing the surface on or off. None leaves it as the
    descriptor has it, and a step that is on does only what the surface needs.

    Args:
        shape: A whole shape, or the vertices of `faces`.
        faces: The triangles, if `shape` is only vertices.
        descriptor: A `Model`, a name or a file that one can be made from, or "shot".
        weld: Make one vertex of boundary vertices that lie at one place.
        denoise: Remove noise, spikes and voxel steps.
        fill_holes: Close holes, but not the rim of an open patch.
        refine: Split long edges.
        intrinsic_delaunay: Flip edges into well-shaped triangles of the same surface.
    """
    steps = (weld, denoise, fill_holes, refine, intrinsic_delaunay)
    if descriptor == "shot":
        if steps != (True, None, None, None, None):
            raise ValueError("shot describes a mesh as it is; drop the arguments that change it")
        return _native.shot(checked(shape, faces))
    features, remarks = _native.describe(checked(shape, faces), loaded(descriptor), steps)
    report(label(shape), *remarks)
    return features


def signature(
    shape: ShapeLike,
    faces: ArrayLike | None = None,
    signature: PathLike = "combined",
    *,
    refine: bool = False,
) -> Singles:
    """One vector for the whole shape. Similar shapes have theirs at a small Euclidean distance.

    Args:
        shape: A whole shape, or the vertices of `faces`.
        faces: The triangles, if `shape` is only vertices.
        signature: A built-in name, such as "combined", "bag" or "shape_dna", or a file that a
            retrieval experiment wrote to its `models/`.
        refine: Work on a finer triangulation, so that coarse meshes compare with fine ones.
    """
    values, remarks = _native.signature(checked(shape, faces), os.fspath(signature), refine)
    report(label(shape), *remarks)
    return values
