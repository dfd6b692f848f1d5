"""Shapes whose answers are known, and the installed command."""

import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import trimesh
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mesh = tuple[Floats, NDArray[np.int64]]

COMMAND = Path(sysconfig.get_path("scripts")) / "specdesc"


def sphere(level: int = 3) -> Mesh:
    """The unit sphere, with 10 * 4**level + 2 vertices."""
    made = trimesh.creation.icosphere(level)
    return np.array(made.vertices), np.array(made.faces)


def lumpy(level: int = 3) -> Mesh:
    """A ball with no symmetry."""
    vertices, faces = sphere(level)
    x, y, z = vertices.T
    return np.column_stack([x * (2 + y), y + 0.5 * x * z + 0.3 * x * x, z * (1 + 0.4 * x)]), faces


def shuffled(mesh: Mesh) -> tuple[Mesh, NDArray[np.int64]]:
    """A turned, larger and renumbered copy, and where each vertex went."""
    vertices, faces = mesh
    places = np.random.default_rng(0).permutation(len(vertices))
    return (2 * vertices[places.argsort()][:, [2, 0, 1]], places[faces]), places


def sheet(width: float = 2, height: float = 1, cells: int = 40) -> Mesh:
    """A flat rectangle with vertex 0 in a corner."""
    x, y = np.meshgrid(np.linspace(0, width, cells + 1), np.linspace(0, height, cells + 1))
    low = np.arange(x.size).reshape(x.shape)[:-1, :-1].reshape(-1, 1)
    faces = np.vstack([low + [0, 1, cells + 2], low + [0, cells + 2, cells + 1]])
    return np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)]), faces.astype(np.int64)


def write(path: Path, mesh: Mesh) -> Path:
    """Save `mesh` as OFF, to the last bit."""
    vertices, faces = mesh
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w") as out:
        out.write(f"OFF\n{len(vertices)} {len(faces)} 0\n")
        np.savetxt(out, vertices, "%.17g")
        np.savetxt(out, faces, "3 %d %d %d")
    return path


def command(*arguments: object, status: int = 0) -> subprocess.CompletedProcess[str]:
    """Run `specdesc`, which must end with `status`."""
    done = subprocess.run(
        [COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False
    )
    assert done.returncode == status, done.stderr
    return done
