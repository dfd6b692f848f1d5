"""`eigsh` against SciPy and closed forms, on other libraries' matrices."""

from collections.abc import Callable
from typing import Any

import igl
import lapy
import numpy as np
import pytest
import robust_laplacian
import specdesc
from common import Floats, lumpy
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, sparse, spatial
from scipy.sparse import csgraph
from scipy.sparse import linalg as arpack

Pencil = tuple[Any, Any]


def libigl(mass: Any = igl.MASSMATRIX_TYPE_VORONOI) -> Pencil:
    return -igl.cotmatrix(*lumpy(4)), igl.massmatrix(*lumpy(4), mass)


def finite_elements(geometry: Any) -> Pencil:
    solver = lapy.Solver(geometry)
    return solver.stiffness, solver.mass


def tetrahedra() -> Pencil:
    points = np.mgrid[:14, :12, :10].reshape(3, -1).T.astype(float)
    is_inner = (points > 0) & (points < points.max(axis=0))
    points += is_inner * np.random.default_rng(0).uniform(-0.2, 0.2, points.shape)
    cells = spatial.Delaunay(points).simplices
    volumes = np.abs(np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]))
    return finite_elements(lapy.TetMesh(points, cells[volumes > 1e-3]))


def neighbours(normed: bool = False, clusters: int = 1) -> Pencil:
    points = np.random.default_rng(0).normal(size=(2000, 5))
    points[:, 0] += 100 * (np.arange(2000) % clusters)
    nearest = spatial.KDTree(points).query(points, 9)[1][:, 1:]
    graph = sparse.csr_matrix((np.ones(16000), nearest.ravel(), np.arange(0, 16001, 8)))
    graph.resize(2000, 2000)
    return csgraph.laplacian(graph.maximum(graph.T), normed=normed), None


PENCILS: dict[str, Callable[[], Pencil]] = {
    "libigl": libigl,
    "libigl, full mass": lambda: libigl(igl.MASSMATRIX_TYPE_FULL),
    "robust mesh": lambda: robust_laplacian.mesh_laplacian(*lumpy(4)),
    "robust cloud": lambda: robust_laplacian.point_cloud_laplacian(lumpy(4)[0]),
    "LaPy triangles": lambda: finite_elements(lapy.TriaMesh(*lumpy(4))),
    "LaPy tetrahedra": tetrahedra,
    "graph": neighbours,
    "normalised graph": lambda: neighbours(normed=True),
    "graph in three pieces": lambda: neighbours(clusters=3),
    "float32": lambda: (libigl()[0].astype(np.float32), libigl()[1].astype(np.float32)),
}


def path_graph(size: int = 50) -> tuple[Any, Floats]:
    """Its Laplacian, in integers, and its eigenvalues."""
    links = sparse.eye(size, k=1, dtype=int) + sparse.eye(size, k=-1, dtype=int)
    return csgraph.laplacian(links).tocsr(), 2 - 2 * np.cos(np.pi * np.arange(size) / size)


@pytest.mark.parametrize("name", PENCILS)
def test_agrees_with_scipy(name: str) -> None:
    A, M = PENCILS[name]()
    values, vectors = specdesc.eigsh(A, 60, M, sigma=-0.01)

    A, M = A.astype(float).tocsc(), sparse.eye(A.shape[0]) if M is None else M.astype(float)
    wanted, basis = arpack.eigsh(A, 70, M.tocsc(), sigma=-0.01, rng=0)
    assert_allclose(values, np.sort(wanted)[:60], rtol=1e-8, atol=1e-10)
    assert_allclose(vectors.T @ (M @ vectors), np.eye(60), atol=1e-8)
    # Within a repeated eigenvalue, any basis is right.
    assert_allclose(np.linalg.norm(basis.T @ (M @ vectors), axis=0), 1, rtol=1e-8)
    assert np.abs(A @ vectors - M @ vectors * values).max() < 1e-5 * np.abs(A @ vectors).max()


@pytest.mark.parametrize(
    "form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr", "array", "dense"]
)
def test_any_format(form: str) -> None:
    A, wanted = path_graph()
    assert_allclose(specdesc.eigsh(A.asformat(form))[0], wanted[:6], atol=1e-12)


def test_unsorted_and_repeated_entries_add_up_and_are_left_as_they_are() -> None:
    A = sparse.csr_array(([-1.0, 1, 1, 2, -1], [1, 0, 0, 1, 0], [0, 3, 5]))
    assert_allclose(specdesc.eigsh(A, 2)[0], [1, 3])
    assert_array_equal(A.indices, [1, 0, 0, 1, 0])


def test_a_dense_pencil() -> None:
    A, M = (root @ root.T for root in np.random.default_rng(0).normal(size=(2, 40, 60)))
    assert_allclose(specdesc.eigsh(A, 40, M)[0], linalg.eigvalsh(A, M), rtol=1e-8)


@pytest.mark.parametrize(
    "options",
    [
        {"sigma": -0.01, "which": "LM"},
        {"sigma": -0.01, "which": "LA"},
        {"sigma": 1e-8},
        {"sigma": 0.06},
        {"which": "SM"},
        {"which": "SA", "tol": 1e-12, "ncv": 30, "maxiter": 1000, "v0": np.arange(50.0)},
    ],
)
def test_calls_written_for_scipy(options: dict[str, Any]) -> None:
    A = path_graph()[0].astype(float)
    wanted = np.sort(arpack.eigsh(A, return_eigenvectors=False, **options))
    assert_allclose(specdesc.eigsh(A, return_eigenvectors=False, **options), wanted, atol=1e-10)


@pytest.mark.parametrize("sigma", [0, 1e-8])
def test_a_tiny_shift_among_many_zeros(sigma: float) -> None:
    A = sparse.block_diag([path_graph(10)[0]] * 5)
    assert_allclose(specdesc.eigsh(A, 3, sigma=sigma)[0], 0, atol=1e-12)


@pytest.mark.parametrize(
    "options",
    [
        {"sigma": 0.08},
        {"sigma": 100},
        {"which": "LM"},
        {"which": "BE"},
        {"sigma": -0.01, "which": "SM"},
        {"sigma": -0.01, "mode": "buckling"},
    ],
)
def test_other_eigenvalues_are_refused(options: dict[str, Any]) -> None:
    with pytest.raises(ValueError, match="other eigenvalues than the smallest"):
        specdesc.eigsh(path_graph()[0], **options)


PATH = path_graph()[0]


@pytest.mark.parametrize(
    ("arguments", "kind", "words"),
    [
        ((sparse.triu(PATH),), ValueError, "symmetric"),
        ((-PATH,), ValueError, "semi-definite"),
        ((PATH - 0.5 * sparse.eye(50),), ValueError, "semi-definite"),
        ((PATH, 6, -sparse.eye(50)), ValueError, "definite"),
        ((PATH * np.nan,), ValueError, "NaN"),
        ((PATH, 6, sparse.eye(49)), ValueError, "49"),
        ((PATH[:40],), ValueError, "square"),
        ((PATH, 0), ValueError, "from 1 to 50"),
        ((PATH, 51), ValueError, "from 1 to 50"),
        ((PATH, 6, None, np.nan), ValueError, "finite"),
        ((PATH, 2.5), TypeError, "integer"),
        ((PATH * 1j,), TypeError, "real"),
        ((arpack.aslinearoperator(PATH),), TypeError, "LinearOperator"),
    ],
)
def test_bad_input(arguments: tuple[Any, ...], kind: Any, words: str) -> None:
    with pytest.raises(kind, match=words):
        specdesc.eigsh(*arguments)
