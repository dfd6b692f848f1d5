"""The Python package against SciPy and pyFM: `python_speed.py [MESH [OTHER_MESH]]`.

It needs specdesc and `requirements-maps.txt`. With no mesh, it generates one of 50,000 vertices.
pyFM maps the second mesh, or else a renumbered copy, to the first.
"""

import sys
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np
from meshes import Mesh

# The checks of this folder run without these, or without their annotations.
specdesc = import_module("specdesc")
linalg = import_module("scipy.sparse.linalg")
TriMesh = import_module("pyFM.mesh").TriMesh
FunctionalMapping = import_module("pyFM.functional").FunctionalMapping

EIGENPAIRS = 200
REPEATS = 3
# A call that takes more seconds than this is not repeated.
REPEAT_BELOW = 3.0


def timed(call: Callable[[], Any], repeats: int = REPEATS) -> tuple[float, Any]:
    """The shortest time of some calls, and the last result."""
    seconds: list[float] = []
    while len(seconds) < repeats and min(seconds, default=0) < REPEAT_BELOW:
        start = time.perf_counter()
        result = call()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def row(work: str, theirs: float, ours: float, agreement: str) -> None:
    print(
        f"| {work} | {theirs:.1f} s | {ours:.2f} s | {theirs / ours:.1f} | {agreement} |"
    )


def compare_solvers(shape: Any, lumped: bool) -> None:
    mesh = TriMesh(*shape, area_normalize=True)
    stiffness, mass = specdesc.laplacian(mesh, lumped=lumped)
    arguments = (stiffness.tocsc(), EIGENPAIRS, mass.tocsc(), -0.01)
    theirs, (wanted, _) = timed(lambda: linalg.eigsh(*arguments))
    ours, (found, _) = timed(lambda: specdesc.eigsh(*arguments))
    gap = np.abs(found[1:] / np.sort(wanted)[1:] - 1).max()
    work = f"`eigsh`, {'lumped' if lumped else 'consistent'} mass"
    row(work, theirs, ours, f"eigenvalues within {gap:.0e}")


def pyfm_map(shapes: list[Any], with_our_spectra: bool) -> Any:
    """The pipeline of docs/python.md."""
    meshes = [TriMesh(*shape, area_normalize=True) for shape in shapes]
    for mesh in meshes if with_our_spectra else []:
        mesh.compute_operators()
        mesh.eigenvalues, mesh.eigenvectors = specdesc.eigsh(
            mesh.stiffness, EIGENPAIRS, mesh.mass
        )
    model = FunctionalMapping(*meshes)
    model.preprocess(n_descr=100, subsample_step=5, k_process=EIGENPAIRS)
    model.fit(K=(30, 30))
    return model.get_p2p()


def main(paths: list[str]) -> None:
    shapes = [specdesc.read_mesh(path) for path in paths]
    if not shapes:
        generated = Mesh.generate(50_000)
        shapes.append((generated.positions, generated.triangles))
    vertices, faces = shapes[0]
    if len(shapes) == 1:
        places = np.random.default_rng(0).permutation(len(vertices))
        shapes.append((vertices[places.argsort()], places[faces]))

    print(f"{len(vertices):,} vertices, k = {EIGENPAIRS}\n")
    print(
        "| work | on SciPy | on specdesc | ratio | agreement |\n|---|---|---|---|---|"
    )
    for lumped in (True, False):
        compare_solvers(shapes[0], lumped)
    theirs, wanted = timed(lambda: pyfm_map(shapes, False), 1)
    ours, found = timed(lambda: pyfm_map(shapes, True), 1)
    same = np.mean(found == wanted)
    row(
        "pyFM, from two meshes to a map",
        theirs,
        ours,
        f"{same:.1%} of the matches are the same",
    )


if __name__ == "__main__":
    if len(sys.argv) > 3:
        sys.exit(__doc__)
    main(sys.argv[1:])
