"""Every way to pass a shape, and the ways that must be refused."""

from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import lapy
import numpy as np
import pytest
import pyvista
import specdesc
import trimesh
from common import lumpy, sphere, write
from numpy.testing import assert_allclose, assert_array_equal
from pyFM.mesh import TriMesh

# Whole coordinates, which every type holds exactly.
V, F = np.round(100 * lumpy(2)[0]), lumpy(2)[1]
UNALIGNED = np.frombuffer(b"\0" + V.tobytes(), offset=1).reshape(-1, 3)

FORMS: dict[str, Callable[[], tuple[Any, ...]]] = {
    "pair": lambda: ((V, F),),
    "lists": lambda: (V.tolist(), F.tolist()),
    "narrow": lambda: (V.astype(np.float32), F.astype(np.uint8)),
    "integers": lambda: (V.astype(np.int16), F.astype(np.uint64)),
    "big-endian": lambda: (V.astype(">f8"), F.astype(">u4")),
    "Fortran": lambda: (np.asfortranarray(V), np.asfortranarray(F)),
    "strided": lambda: (np.repeat(V, 2, axis=1)[:, ::2], F[::-1].copy()[::-1]),
    "unaligned and read-only": lambda: (UNALIGNED, F),
    "matrix": lambda: (V.view(np.matrix), F.view(np.matrix)),
    "path": lambda: (write(Path("é.off"), (V, F)),),
    "text path": lambda: (str(write(Path("a.off"), (V, F))),),
    "trimesh": lambda: (trimesh.Trimesh(V, F, process=False),),
    "PyVista": lambda: (pyvista.PolyData.from_regular_faces(V, F),),
    "PyVista grid": lambda: (pyvista.UnstructuredGrid({pyvista.CellType.TRIANGLE: F}, V),),
    "pyFM": lambda: (TriMesh(V, F),),
    "LaPy": lambda: (lapy.TriaMesh(V, F),),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_the_same_mesh(form: str) -> None:
    found = specdesc.laplacian(*FORMS[form]())
    for own, wanted in zip(found, specdesc.laplacian(V, F), strict=True):
        assert_array_equal(own.toarray(), wanted.toarray())


@pytest.mark.parametrize(
    "wrap", [np.asarray, trimesh.PointCloud, pyvista.PolyData, lambda points: (points, F[:0])]
)
def test_points_on_a_sphere_have_its_spectrum(wrap: Any) -> None:
    values = specdesc.spectrum(wrap(sphere()[0]), k=5).eigenvalues
    assert_allclose(values, [0, 2, 2, 2, 6], rtol=0.03, atol=1e-9)


def test_pyvista_quads_keep_their_points() -> None:
    plane = pyvista.Plane(i_size=3, j_size=2)
    wanted = np.linalg.norm(plane.points - plane.points[0], axis=1)
    assert_allclose(specdesc.geodesics(plane, sources=0), wanted, atol=0.02)


def test_read_mesh_gives_what_was_written() -> None:
    for own, wanted in zip(specdesc.read_mesh(write(Path("a.off"), lumpy())), lumpy(), strict=True):
        assert_array_equal(own, wanted, strict=True)
    with pytest.raises(IsADirectoryError):
        specdesc.read_mesh(".")


@pytest.mark.parametrize(
    ("arguments", "kind", "words"),
    [
        ((V.T, F), ValueError, "transpose"),
        ((V, F.T), ValueError, "transpose"),
        ((V[:, :2], F), ValueError, "z = 0"),
        ((V[None], F), ValueError, "one shape"),
        ((V, F.ravel()), ValueError, r"\(n, 3\)"),
        ((V, F[:, [0, 1, 2, 0]]), ValueError, "triangles"),
        ((V, [[0, 1, 2], [0, 2, 3, 4]]), ValueError, "rectangular"),
        ((V, F - 1), ValueError, "-1 is not a vertex"),
        ((V, F + 1), ValueError, "there are 162 vertices"),
        ((V, F + 2**32), ValueError, "not a vertex"),
        ((V * np.nan, F), ValueError, "finite"),
        ((np.ma.masked_less(V, 0), F), ValueError, "masked"),
        ((V * 0, F), ValueError, "zero area"),
        ((V[:0], F[:0]), ValueError, "point"),
        ((V, F, 163), ValueError, "162 usable vertices"),
        ((V, F, -1), ValueError, "k must be"),
        ((pyvista.ImageData(dimensions=(3, 3, 3)),), ValueError, "extract_surface"),
        ((pyvista.Line(),), ValueError, "not a surface"),
        ((V, F * 1.0), TypeError, "integers"),
        ((V * 1j, F), TypeError, "real"),
        (((V, F), 10), TypeError, "second argument"),
        ((None,), TypeError, "not a shape"),
        ((trimesh.Scene(),), TypeError, "not a shape"),
        ((SimpleNamespace(vertices=V, triangles=F),), TypeError, "not a shape"),
    ],
)
def test_bad_input(arguments: tuple[Any, ...], kind: Any, words: str) -> None:
    with pytest.raises(kind, match=words):
        specdesc.spectrum(*arguments)


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"landmarks": [[0, 162]]}, ValueError, "second shape: a landmark is vertex 162"),
        ({"landmarks": [[0, 1], [0, 2]]}, ValueError, "two matches"),
        ({"landmarks": [0, 1]}, ValueError, r"\(p, 2\)"),
        ({"mirror": "no"}, ValueError, "mirror must be"),
        ({"descriptor": "hsk"}, ValueError, "hks"),
        ({"descriptor": Path("missing.json")}, FileNotFoundError, "missing.json"),
    ],
)
def test_bad_options(options: dict[str, Any], kind: Any, words: str) -> None:
    with pytest.raises(kind, match=words):
        specdesc.correspond((V, F), (V, F), **options)


def test_a_repair_is_a_warning_at_the_caller() -> None:
    with pytest.warns(specdesc.RepairWarning, match="1 unreferenced") as caught:
        found = specdesc.spectrum(np.vstack([[9, 9, 9], V]), F + 1, k=4)
    assert caught[0].filename == __file__
    assert not found.eigenvectors[0].any()
    assert_array_equal(found.eigenvectors[1:], specdesc.spectrum(V, F, k=4).eigenvectors)


def test_a_doubt_is_a_warning() -> None:
    with pytest.warns(specdesc.ResultWarning, match="no boundary"):
        specdesc.spectrum(V, F, k=4, dirichlet=True)
