"""The peers in Python as workers: `python_peers.py scipy|lapy|primme`; see `worker`."""

import sys
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

import lapy  # type: ignore[import-untyped]
import numpy as np
from meshes import Floats, Mesh, Sparse
from scipy.sparse import linalg  # type: ignore[import-untyped]

TOLERANCE = 1e-6
HAS_CHOLMOD = find_spec("cholespy") is not None


def inverse(matrix: Sparse) -> Sparse:
    """SuperLU's factors as an operator, told that the matrix is positive definite."""
    factor = linalg.splu(
        matrix,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    return linalg.LinearOperator(
        matrix.shape, factor.solve, matmat=factor.solve, dtype=np.float64
    )


def solve_scipy(mesh: Mesh, count: int) -> tuple[Floats, Floats]:
    """Shift-invert ARPACK."""
    stiffness, mass = mesh.matrices()
    shift = -1 / mass.sum()
    solve = inverse(stiffness - shift * mass)
    values, vectors = linalg.eigsh(
        stiffness, count, mass.tocsr(), shift, OPinv=solve, tol=TOLERANCE, rng=0
    )
    return values, vectors


def solve_primme(primme: ModuleType, mesh: Mesh, count: int) -> tuple[Floats, Floats]:
    """Block generalised Davidson, preconditioned by the factors that SciPy gets."""
    stiffness, mass = mesh.matrices()
    area = mass.sum()
    # PRIMME's own test is relative to the largest eigenvalue, which grows with the
    # mesh. This one is relative to each `|vMx|`, where `|Mx|` is about `scale`.
    scale = np.sqrt(area / len(mesh.positions))

    def converged(value: float, _: Floats, residual: float) -> bool:
        return bool(residual < TOLERANCE * max(value, 1 / area) * scale)

    block, basis = (8, 64) if count < 150 else (32, 256)
    values, vectors = primme.eigsh(
        stiffness.tocsr(),
        count,
        mass.tocsr(),
        which="SA",
        OPinv=inverse(stiffness + mass / area),
        method="PRIMME_GD",
        maxBlockSize=block,
        ncv=basis,
        minRestartSize=basis // 2,
        convtest=converged,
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
    solve = {"scipy": solve_scipy, "lapy": solve_lapy}.get(sys.argv[1])
    # Only its own worker loads PRIMME, which brings a second BLAS with its threads.
    solve = solve or partial(solve_primme, import_module("primme"))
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
