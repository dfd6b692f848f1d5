"""Results against closed forms, libigl and pyFM, and the example."""

import subprocess
import sys
from pathlib import Path

import igl
import numpy as np
import pytest
import specdesc
from common import lumpy, sheet, shuffled, sphere, write
from matplotlib import image
from numpy.testing import assert_allclose, assert_array_equal
from pyFM.functional import FunctionalMapping
from pyFM.mesh import TriMesh


def test_sphere_eigenvalues_are_l_times_l_plus_one() -> None:
    found = specdesc.spectrum(*sphere(4), k=9)
    assert_allclose(found.eigenvalues, [0, 2, 2, 2, 6, 6, 6, 6, 6], rtol=0.01)
    assert_allclose(found.eigenvectors.T @ found.mass @ found.eigenvectors, np.eye(9), atol=1e-10)
    assert found.eigenvectors.flags.writeable


@pytest.mark.parametrize("lumped", [False, True])
def test_the_matrices_are_those_of_libigl(lumped: bool) -> None:
    stiffness, mass = specdesc.laplacian(*lumpy(), lumped=lumped)
    kind = igl.MASSMATRIX_TYPE_BARYCENTRIC if lumped else igl.MASSMATRIX_TYPE_FULL
    assert_allclose(stiffness.toarray(), -igl.cotmatrix(*lumpy()).toarray(), atol=1e-10)
    assert_allclose(mass.toarray(), igl.massmatrix(*lumpy(), kind).toarray(), atol=1e-14)
    wanted = specdesc.spectrum(*lumpy(), k=20, lumped=lumped).eigenvalues
    assert_allclose(specdesc.eigsh(stiffness, 20, mass)[0], wanted, rtol=1e-8, atol=1e-10)


def test_geodesics_on_a_sphere_are_angles() -> None:
    vertices, faces = sphere(4)
    angles = np.arccos(np.clip(vertices[[7, 2000]] @ vertices.T, -1, 1))
    assert_allclose(specdesc.geodesics(vertices, faces, sources=[7, 2000]), angles, 0.015, 1e-7)
    assert specdesc.geodesics(vertices, faces, sources=[]).shape == (0, len(vertices))


def test_geodesics_cross_seams_and_keep_the_numbering() -> None:
    vertices, faces = sheet(cells=10)
    halves = np.vstack([[[9, 9, 9]], vertices, vertices + [2, 0, 0]])
    mesh = halves, 1 + np.vstack([faces, faces + len(vertices)])
    welded, cut = (specdesc.geodesics(mesh, sources=1, weld=weld) for weld in (True, False))
    assert_allclose(welded, [np.inf, *np.linalg.norm(halves[1:], axis=1)], atol=0.01)
    assert_array_equal(np.flatnonzero(np.isfinite(cut)), 1 + np.arange(len(vertices)))
    assert_array_equal(specdesc.geodesics(mesh, sources=0), [0] + [np.inf] * 2 * len(vertices))


def test_geodesics_that_cannot_be_had() -> None:
    with pytest.raises(ValueError, match="there are 642 vertices"):
        specdesc.geodesics(sphere(), sources=642)
    with pytest.raises(ValueError, match="needs faces"):
        specdesc.geodesics(sphere()[0], sources=0)
    with pytest.raises(ValueError, match="fewer sources"):
        specdesc.geodesics(sheet(cells=500), sources=np.zeros(10**7, np.uint32))


@pytest.mark.parametrize("mirror", [False, True])
def test_a_copy_is_mapped_to_itself(mirror: bool) -> None:
    (vertices, faces), places = shuffled(lumpy())
    found = specdesc.correspond(lumpy(), (-vertices if mirror else vertices, faces), mirror=mirror)
    assert (found.vertex_map == places).mean() > 0.95
    assert found.confidence > 0.9
    assert found.mirrored == mirror


def test_pyfm_finds_the_same_map_on_our_spectra(monkeypatch: pytest.MonkeyPatch) -> None:
    copy, places = shuffled(lumpy())

    def found_by(meshes: list[TriMesh]) -> object:
        model = FunctionalMapping(*meshes)
        model.preprocess(n_descr=20, k_process=60, k_descr=60)
        model.fit(K=(15, 15))
        return model.get_p2p(model.zoomout_refine(nit=15, step=2))

    own, ours = ([TriMesh(*mesh, area_normalize=True) for mesh in (copy, lumpy())] for _ in "12")
    assert_array_equal(found_by(own), places)
    monkeypatch.delattr("scipy.sparse.linalg.eigsh")
    for mesh in ours:
        mesh.compute_operators()
        mesh.eigenvalues, mesh.eigenvectors = specdesc.eigsh(mesh.stiffness, 60, mesh.mass)
    assert_array_equal(found_by(ours), places)


def test_the_example_draws_two_coloured_shapes() -> None:
    copy, places = shuffled(lumpy())
    example = Path(__file__).parents[1] / "examples/two_meshes.py"
    paths = write(Path("a.off"), lumpy()), write(Path("b.off"), copy)
    said = subprocess.check_output([sys.executable, example, *paths, "map.png"], text=True)
    assert f"goes to vertex {places[0]} of B" in said
    left, right = np.array_split(image.imread("map.png")[..., :3], 2, axis=1)
    for half in left, right:
        assert (np.ptp(half, axis=2) > 0.1).mean() > 0.1
