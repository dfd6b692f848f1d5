"""The benchmark's meshes, their file format, and their FEM matrices in SciPy."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_matrix  # type: ignore[import-untyped]
from scipy.spatial import ConvexHull  # type: ignore[import-untyped]

Floats: TypeAlias = NDArray[np.float64]
Sparse: TypeAlias = Any


@dataclass(frozen=True)
class Mesh:
    """Positions (n x 3) and triangles (m x 3)."""

    positions: Floats
    triangles: NDArray[np.uint32]

    @staticmethod
    def generate(vertices: int) -> "Mesh":
        """One lumpy closed surface at any resolution, triangulated irregularly."""
        index = np.arange(vertices)
        height = 1 - (2 * index + 1) / vertices
        angle = index * np.pi * (3 - np.sqrt(5))
        ring = np.sqrt(1 - height**2)
        points = np.column_stack([ring * np.cos(angle), ring * np.sin(angle), height])
        spacing = np.sqrt(4 * np.pi / vertices)
        points += np.random.default_rng(0).uniform(-0.2, 0.2, points.shape) * spacing
        points /= np.linalg.norm(points, axis=1, keepdims=True)
        triangles = ConvexHull(points).simplices.astype(np.uint32)
        x, y, z = points.T
        radius = 1 + 0.25 * np.sin(3 * x + 1) * np.cos(4 * y) + 0.15 * np.sin(5 * z + x)
        return Mesh(points * radius[:, None] * [1.0, 0.7, 1.6], triangles)

    @staticmethod
    def read_off(path: Path) -> "Mesh":
        """A plain OFF file of triangles, without comments or colours."""
        words = path.read_text().removeprefix("OFF").split()
        numbers = np.array(words, dtype=np.float64)
        vertices, faces = int(numbers[0]), int(numbers[1])
        positions, rest = np.split(numbers[3:], [3 * vertices])
        triangles = rest.reshape(faces, 4)[:, 1:].astype(np.uint32)
        return Mesh(positions.reshape(vertices, 3), triangles)

    def subdivided(self) -> "Mesh":
        """The same surface with each triangle cut into four at its sides' midpoints."""
        sides = np.stack([self.triangles, np.roll(self.triangles, -1, axis=1)], axis=2)
        ends = np.sort(sides.reshape(-1, 2), axis=1)
        edges, edge_of_side = np.unique(ends, axis=0, return_inverse=True)
        a, b, c = self.triangles.T
        ab, bc, ca = len(self.positions) + edge_of_side.reshape(-1, 3).T
        quarters = np.array([[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]])
        return Mesh(
            np.vstack([self.positions, self.positions[edges].mean(axis=1)]),
            quarters.transpose(2, 0, 1).reshape(-1, 3).astype(np.uint32),
        )

    def write_off(self, path: Path) -> None:
        """Writes what `read_off` reads."""
        with path.open("w") as file:
            file.write(f"OFF\n{len(self.positions)} {len(self.triangles)} 0\n")
            np.savetxt(file, self.positions, fmt="%.9g")
            np.savetxt(file, self.triangles, fmt="3 %d %d %d")

    def save(self, path: Path) -> None:
        """Writes the two counts (u64), positions (f64) and triangles (u32)."""
        counts = np.array([len(self.positions), len(self.triangles)], dtype=np.uint64)
        parts = (counts, self.positions, self.triangles)
        path.write_bytes(b"".join(part.tobytes() for part in parts))

    @staticmethod
    def load(path: Path) -> "Mesh":
        """Reads what `save` wrote."""
        with path.open("rb") as file:
            vertices, faces = map(int, np.fromfile(file, np.uint64, 2))
            positions = np.fromfile(file, np.float64, 3 * vertices).reshape(-1, 3)
            triangles = np.fromfile(file, np.uint32, 3 * faces).reshape(-1, 3)
        return Mesh(positions, triangles)

    def matrices(self) -> tuple[Sparse, Sparse]:
        """Stiffness `e_i . e_j / 4A` and consistent mass `(1 + [i = j]) A / 12`."""
        corners = self.positions[self.triangles]
        edges = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
        normals = np.cross(edges[:, 0], edges[:, 1])
        areas = np.linalg.norm(normals, axis=1)[:, None, None] / 2
        stiffness = edges @ edges.transpose(0, 2, 1) / (4 * areas)
        mass = (1 + np.eye(3)) * areas / 12
        rows = np.repeat(self.triangles, 3, axis=1).ravel()
        columns = np.tile(self.triangles, 3).ravel()
        return (
            csc_matrix((stiffness.ravel(), (rows, columns))),
            csc_matrix((mass.ravel(), (rows, columns))),
        )
