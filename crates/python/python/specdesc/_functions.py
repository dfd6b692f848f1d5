"""Python functions as descriptors: their values on an experiment's shapes, saved as files."""

from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias
from urllib.parse import quote

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Doubles, Indices, Singles, reals
from ._shapes import read_mesh

Functions: TypeAlias = Mapping[str, Callable[[Doubles, Indices], ArrayLike]]


def check(functions: Functions) -> None:
    """Raise unless each name has a function."""
    if not isinstance(functions, Mapping) or not all(map(callable, functions.values())):
        raise TypeError('descriptors must map names to functions, as in {"mine": f}')


def save_values(
    functions: Functions, experiment: _native.Experiment, places: tuple[Path, Path, int | None]
) -> list[tuple[str, str]]:
    """Apply each function to each shape, and return each name with the pattern of its files.

    The files stay beside the result folder, so that its `config.toml` can be run again.
    """
    folders = {
        name: places[0] / quote(f"{experiment.name}.{name}.features", safe=" ")
        for name in functions
    }
    with TemporaryDirectory(prefix="specdesc-") as scratch:
        meshes, pattern = experiment.export(places, Path(scratch))
        for mesh in meshes:
            relative = mesh.relative_to(scratch)
            vertices, faces = read_mesh(mesh)
            for name, function in functions.items():
                # A function may well centre or scale its arguments in place.
                values = function(vertices.copy(), faces.copy())
                subject = f"the descriptor {name!r} of {relative.with_suffix('')}"
                rows = _rows(values, len(vertices), subject)
                path = folders[name] / relative.with_suffix(".npy")
                path.parent.mkdir(parents=True, exist_ok=True)
                np.save(path, rows)
    return [(name, str(folder / f"{pattern}.npy")) for name, folder in folders.items()]


def _rows(values: ArrayLike, vertices: int, subject: str) -> Singles:
    array = reals(values, subject)
    if array.ndim not in (1, 2) or len(array) != vertices or not array.size:
        raise ValueError(f"{subject} has the shape {array.shape}, but should be ({vertices}, d)")
    return np.ascontiguousarray(array.reshape(vertices, -1), np.float32)
