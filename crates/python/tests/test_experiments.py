"""Experiments, and Python functions as descriptors."""

import json
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import polars
import pytest
import specdesc
from common import command, lumpy, write
from numpy.testing import assert_array_equal

EXPERIMENT = """
include = "builtin:configs/protocols/one_folder.toml"
evaluate = ["hks"]
spectrum.eigenpairs = 40
evaluation.triplets = 2000
datasets.own = { layout = "indexed", path = "elsewhere" }
sets.all = { dataset = "own", transformations = ["noise"], strengths = [1] }
"""
QUICK = {"evaluation.triplets": 2000, "sets.all.strengths": np.array([1])}


@pytest.fixture(autouse=True)
def _experiment(_empty_folder: None) -> None:
    write(Path("meshes/ball0.off"), lumpy())
    Path("mine.toml").write_text(EXPERIMENT)


def run(**options: Any) -> specdesc.Results:
    return specdesc.run(Path("mine.toml"), data={"own": Path("meshes")}, **options)


def scores(results: specdesc.Results) -> Any:
    table = pandas.read_parquet(results.tables["summary"])
    return table.pivot(index=["transformation", "metric"], columns="descriptor", values="value")


def test_tables_are_those_of_the_command_line() -> None:
    results = run(overrides={"sampler": {"seed": 7}, "name": "2026"}, out="ours", cache="own")
    flags = ["--data", "own=meshes", "--set", "sampler.seed=7"]
    assert command("run", "mine.toml", *flags).stdout.strip() == results.summary.strip()
    assert results.folder == Path("ours/2026").absolute()
    assert {"summary", "by_shape", "curves"} <= results.tables.keys()
    for name, path in results.tables.items():
        wanted = polars.read_parquet(f"results/mine/tables/{name}.parquet")
        assert polars.read_parquet(path).equals(wanted)
    assert pickle.loads(pickle.dumps(results)) == results


def test_a_model_from_an_experiment_outlives_its_file() -> None:
    path = run().folder / "models/hks.json"
    command("describe", "meshes/ball0.off", "--descriptor", path, "-o", "a.npy")
    assert_array_equal(specdesc.describe(lumpy(), descriptor=path), np.load("a.npy"))
    saved = pickle.dumps(specdesc.Model(path))
    path.unlink()
    model = pickle.loads(saved)
    assert_array_equal(specdesc.describe(lumpy(), descriptor=model), np.load("a.npy"))
    assert model.dimensions == np.load("a.npy").shape[1]


def test_a_function_scores_as_the_descriptor_that_it_computes() -> None:
    model = run().folder / "models/hks.json"

    def noise(vertices: Any, faces: Any) -> Any:
        vertices *= 0
        return np.random.default_rng().random(len(vertices))

    functions = {"my noise/1.0": noise, "mine": lambda V, F: specdesc.describe(V, F, model)}
    results = run(descriptors=functions)
    table = scores(results)
    first = table.loc["all", "first_match_uniform"]
    assert first["mine"] == pytest.approx(first["hks"], abs=0.01)
    assert first["my noise/1.0"] < first["hks"] / 3
    assert scores(specdesc.run(results.folder / "config.toml", out="again")).equals(table)


def test_a_changed_function_is_not_served_from_the_cache() -> None:
    place, height = (
        scores(run(descriptors={"mine": function})).loc["all", "first_match_uniform"]["mine"]
        for function in (lambda V, F: V, lambda V, F: V[:, 2])
    )
    assert place > 2 * height


def test_evaluate_adds_a_function_to_the_usual_descriptors() -> None:
    results = specdesc.evaluate("meshes", descriptors={"xyz": lambda V, F: V}, overrides=QUICK)
    assert set(scores(results)) == {"hks", "wks", "wks_tuned", "xyz"}
    assert "no ground truth" in str(results)
    results = specdesc.evaluate("meshes", baselines=["shot"], overrides=QUICK)
    assert set(scores(results)) == {"shot"}


def test_a_part_that_fails_is_a_warning() -> None:
    with pytest.warns(specdesc.ResultWarning, match="must be finite"):
        results = run(descriptors={"mine": lambda V, F: V * np.nan})
    assert results.failures
    assert set(scores(results)) == {"hks"}
    assert not json.loads((results.folder / "run.json").read_text())["complete"]


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"descriptors": {"mine": lambda V, F: V.T}}, ValueError, r"should be \(642, d\)"),
        ({"descriptors": {"mine": lambda V, F: None}}, TypeError, "'mine' of ball"),
        ({"descriptors": {"mine": lambda V, F: 1 / 0}}, ZeroDivisionError, "zero"),
        ({"descriptors": {"hks": lambda V, F: V}}, ValueError, "already in the experiment"),
        ({"descriptors": ["hks"]}, TypeError, "names to functions"),
        ({"overrides": {"sampler.sead": 1}}, ValueError, "seed"),
        ({"overrides": {"sampler.seed": None}}, TypeError, "None"),
        ({"out": "mine.toml"}, OSError, "mine.toml"),
    ],
)
def test_bad_input(options: dict[str, Any], kind: Any, words: str) -> None:
    with pytest.raises(kind, match=words):
        run(**options)


def test_what_is_not_there() -> None:
    with pytest.raises(FileNotFoundError, match="missing.toml"):
        specdesc.run("missing.toml")
    with pytest.raises(FileNotFoundError, match="missing"):
        specdesc.evaluate("missing")
    with pytest.raises(ValueError, match="indexed"):
        specdesc.evaluate("meshes", layout="numbered")
