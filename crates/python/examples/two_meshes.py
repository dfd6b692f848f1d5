"""From two meshes to a map and a picture: `python two_meshes.py A B picture.png`.

B is coloured by position, and each vertex of A takes the colour of its match.
"""

import sys

import numpy as np
import specdesc
from matplotlib import pyplot
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Floats = NDArray[np.float64]


def upright(vertices: Floats) -> Floats:
    """The vertices along their principal axes: the longest up, the shortest towards the viewer."""
    centred = vertices - vertices.mean(axis=0)
    up, right, _ = np.linalg.svd(centred, full_matrices=False)[2]
    turned: Floats = centred @ np.column_stack([right, up, np.cross(right, up)])
    return turned


def aligned(vertices: Floats, matches: Floats) -> Floats:
    """The vertices, turned to lie as their matches do."""
    centred = vertices - vertices.mean(axis=0)
    rotation, _ = Rotation.align_vectors(matches - matches.mean(axis=0), centred)
    turned: Floats = rotation.apply(centred)
    return turned


def painted(vertices: Floats, faces: NDArray[np.int64], colours: Floats) -> PolyCollection:
    """The faces, lit from the front, with the farthest first."""
    faces = faces[vertices[faces, 2].mean(axis=1).argsort()]
    a, b, c = vertices[faces.T]
    normals = np.cross(b - a, c - a)
    light = np.abs(normals[:, 2:]) / (np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300)
    shades = colours[faces].mean(axis=1) * (0.5 + 0.5 * light)
    return PolyCollection(vertices[faces, :2], facecolors=shades, edgecolors="face", linewidths=0.2)


def main(path_a: str, path_b: str, picture: str) -> None:
    """Map A to B, and draw both."""
    (V, F), (W, G) = specdesc.read_mesh(path_a), specdesc.read_mesh(path_b)
    m = specdesc.correspond((V, F), (W, G))
    print(f"vertex 0 of A goes to vertex {m.vertex_map[0]} of B; confidence {m.confidence:.2f}")

    W = upright(W)
    V = aligned(V, W[m.vertex_map])
    colours = 0.15 + 0.85 * (W - W.min(axis=0)) / (np.ptp(W, axis=0) + 1e-300)
    panels = {
        "A, in the colours of its matches": painted(V, F, colours[m.vertex_map]),
        "B": painted(W, G, colours),
    }
    figure, both = pyplot.subplots(1, 2, figsize=(8, 6), layout="constrained")
    for axes, (title, faces) in zip(both, panels.items(), strict=True):
        axes.add_collection(faces)
        axes.autoscale()
        axes.set(title=title, aspect="equal")
        axes.axis("off")
    figure.savefig(picture, dpi=150)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
