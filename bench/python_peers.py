"""SciPy and LaPy as workers: `python_peers.py scipy|lapy`. See `worker.py`."""

import sys
from importlib.util import find_spec
from pathlib import Path

import lapy  # type: ignore[import-untyped]
import numpy as np
from meshes import Floats, Mesh
from scipy.sparse import linalg  # type: ignore[import-untyped]

TOLERANCE = 1e-6
HAS_CHOLMOD = find_spec("cholespy") is not None


def solve_scipy(mesh: Mesh, count: int) -> tuple[Floats, Floats]:
    """Shift-invert ARPACK, with SuperLU told that the matrix is positive definite."""
    stiffness, mass = mesh.matrices()
    shift = -1 / mass.sum()
    factor = linalg.splu(
        stiffness - shift * mass,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    inverse = linalg.LinearOperator(mass.shape, factor.solve, dtype=np.float64)
    values, vectors = linalg.eigsh(
        stiffness, count, mass.tocsr(), shift, OPinv=inverse, tol=TOLERANCE, rng=0
    )
    return values, vectors


def solve_lapy(mesh: Mesh, count: int) -> tuple[Floats, Floats]:
    """LaPy's own assembly and solver, which has no setting for the tolerance."""
    surface = lapy.TriaMesh(mesh.positions, mesh.triangles.astype(np.int32))
    solver = lapy.Solver(surface, use_cholmod=HAS_CHOLMOD)
    values, vectors = solver.eigs(count, sigma=-1 / solver.mass.sum(), rng=0)
    return values, vectors


def main() -> None:
    """Answers commands until the input ends."""
    solve = {"scipy": solve_scipy, "lapy": solve_lapy}[sys.argv[1]]
    output = sys.stdout.buffer
    for line in sys.stdin:
        command, _, argument = line.rstrip("\n").partition(" ")
        if command == "load":
            mesh = Mesh.load(Path(argument))
            values = vectors = np.empty(0)
        elif command == "solve":
            values, vectors = solve(mesh, int(argument))
        else:
            order = np.argsort(values)
            output.write(values[order].tobytes())
            for index in order:
                output.write(vectors[:, index].tobytes())
        output.write(b"\n")
        output.flush()


if __name__ == "__main__":
    main()
