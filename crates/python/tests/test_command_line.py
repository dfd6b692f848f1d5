"""The wheel's command, and that each call gives what it gives."""

import signal
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import pytest
import specdesc
from common import COMMAND, command, lumpy, sheet, shuffled, write
from numpy.testing import assert_array_equal
from scipy import sparse


def flags(options: dict[str, bool]) -> list[str]:
    return [f"--{'' if on else 'no-'}{name.replace('_', '-')}" for name, on in options.items()]


@pytest.mark.parametrize("options", [{}, {"lumped": True}, {"dirichlet": True, "refine": True}])
def test_spectrum(options: dict[str, bool]) -> None:
    mesh = sheet(cells=10)
    command("spectrum", write(Path("a.off"), mesh), "-k", 12, "-o", "a.npz", *flags(options))
    found, wanted = specdesc.spectrum(*mesh, k=12, **options), np.load("a.npz")
    assert_array_equal(found.eigenvalues, wanted["eigenvalues"])
    assert_array_equal(found.eigenvectors, wanted["eigenvectors"])
    assert_array_equal(found.mass.toarray(), sparse.load_npz("a.npz").toarray())


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("best", {}),
        ("shot", {}),
        ("hks", {"refine": True}),
        ("hks", {"fill_holes": True}),
        ("hks", {"denoise": True}),
        ("hks", {"intrinsic_delaunay": True}),
    ],
)
def test_describe(name: str, options: dict[str, bool]) -> None:
    vertices, faces = lumpy()
    mesh = vertices + np.random.default_rng(0).normal(0, 0.03, vertices.shape), faces[1:]
    path = write(Path("a.off"), mesh)
    command("describe", path, "--descriptor", name, "-o", "a.npy", *flags(options))
    found = specdesc.describe(*mesh, descriptor=name, **options)
    assert_array_equal(found, np.load("a.npy"), strict=True)


def test_correspond() -> None:
    a, (b, places) = lumpy(), shuffled(lumpy())
    landmarks = [[5, places[5]], [300, places[300]]]
    np.savetxt("pairs.txt", landmarks, "%d")
    outputs = [
        "-o",
        "map.npy",
        "--points",
        "points.npy",
        "--confidence",
        "c.npy",
        "--functional-map",
        "f.npz",
    ]
    paths = write(Path("a.off"), a), write(Path("b.off"), b)
    command("correspond", *paths, "--mirror", "auto", "--landmarks", "pairs.txt", *outputs)
    found = specdesc.correspond(a, b, mirror="auto", landmarks=landmarks)
    assert_array_equal(found.vertex_map, np.load("map.npy"), strict=True)
    assert_array_equal(np.hstack([found.corners, found.weights]), np.load("points.npy"))
    assert_array_equal(found.vertex_confidence, np.load("c.npy"))
    assert_array_equal(found.functional_map, np.load("f.npz")["functional_map"])
    assert_array_equal(found.eigenfunctions[1], np.load("f.npz")["eigenfunctions_b"])


def test_match() -> None:
    paths = write(Path("a.off"), lumpy()), write(Path("b.off"), shuffled(lumpy(2))[0])
    command("match", *paths, "--descriptor", "wks", "-o", "map.npy")
    assert_array_equal(specdesc.match_vertices(*paths, "wks"), np.load("map.npy"))


@pytest.mark.parametrize(("name", "options"), [("combined", {}), ("shape_dna", {"refine": True})])
def test_signature(name: str, options: dict[str, bool]) -> None:
    path = write(Path("a.off"), lumpy(2))
    command("signature", path, "--signature", name, "-o", "a.parquet", *flags(options))
    wanted = pandas.read_parquet("a.parquet").filter(regex=r"^s\d+$").to_numpy()[0]
    assert_array_equal(specdesc.signature(path, signature=name, **options), wanted)


@pytest.mark.parametrize(
    ("name", "kind"), [("cut.off", ValueError), ("missing.off", FileNotFoundError)]
)
def test_a_bad_file_has_the_same_message(name: str, kind: Any) -> None:
    Path("cut.off").write_text("OFF\n3 1 0\n0 0 0\n")
    with pytest.raises(kind) as caught:
        specdesc.read_mesh(name)
    assert command("spectrum", name, "-o", "a.npz", status=1).stderr == f"error: {caught.value}\n"


def test_usage() -> None:
    assert command("--version").stdout == f"specdesc {specdesc.__version__}\n"
    assert "Usage: specdesc spectrum" in command("spectrum", status=2).stderr


def test_slurm_jobs_run_the_script_and_not_python() -> None:
    write(Path("meshes/a.off"), lumpy())
    plan = command("evaluate", "meshes", "--executor", "slurm", "--dry-run").stdout
    assert f"exec {COMMAND} --threads" in plan


def test_ctrl_c_ends_the_command() -> None:
    with subprocess.Popen(
        [COMMAND, "reproduce"],
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background inherits an ignored signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    ) as process:
        assert process.stderr and "experiment paper" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == -signal.SIGINT
