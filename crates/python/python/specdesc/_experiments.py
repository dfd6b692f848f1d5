"""Experiments, and their tables."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeAlias

from . import _functions, _native, _toml
from ._arguments import PathLike, count
from ._functions import Functions
from ._warnings import report

_Changes: TypeAlias = tuple[list[str], list[tuple[str, Path]], list[tuple[str, str]]]


@dataclass(frozen=True)
class Results:
    """What an experiment wrote. Printing it shows the headline table.

    Attributes:
        folder: The result folder, with `report.html`, `tables/`, `figures/` and `models/`.
        tables: Each table's Parquet file by its name, for `pandas.read_parquet` or
            `polars.read_parquet`.
        summary: The headline table, as text.
        notes: What was decided, and what stood in for what, such as generated shapes for a
            missing dataset.
        failures: Each part that failed, and why. The tables hold the rest.
    """

    folder: Path
    tables: Mapping[str, Path]
    summary: str
    notes: tuple[str, ...]
    failures: tuple[str, ...]

    def __str__(self) -> str:
        return "\n".join([*(f"note: {note}" for note in self.notes), self.summary.rstrip()])


def run(
    experiment: PathLike,
    *,
    descriptors: Functions | None = None,
    data: Mapping[str, PathLike] | None = None,
    overrides: Mapping[str, object] | None = None,
    out: PathLike = "results",
    cache: PathLike | None = None,
    memory: int | None = None,
) -> Results:
    """Run an experiment file, as `specdesc run` does. Progress goes to standard error.

    If only some parts fail, the rest is returned with a `ResultWarning`.

    Args:
        experiment: A TOML file, or "builtin:experiments/NAME.toml" for a shipped one.
        descriptors: Functions to score beside the experiment's own descriptors, by name. Each
            takes the vertices and faces of a test shape, and returns an (n, d) array.
        data: The folder of each dataset, by name.
        overrides: Keys of the experiment to change, such as {"sampler.seed": 7}.
        out: The results go to a folder in this one, named after the experiment.
        cache: The stage cache. The default is `SPECDESC_CACHE`, or else ".specdesc-cache".
        memory: Bytes to stay within. The default is half of the machine's.
    """
    load = partial(_native.Experiment.load, Path(experiment))
    results = _execute(load, descriptors, data, overrides, _places(out, cache, memory))
    report("the results are incomplete", doubts=results.failures)
    return results


def evaluate(
    folder: PathLike,
    *,
    descriptors: Functions | None = None,
    baselines: Sequence[PathLike] = (),
    layout: str | None = None,
    overrides: Mapping[str, object] | None = None,
    out: PathLike = "results",
    cache: PathLike | None = None,
    memory: int | None = None,
) -> Results:
    """Compare descriptors on one folder of meshes, as `specdesc evaluate` does.

    Meshes without ground truth are matched to generated copies of themselves, and class folders
    are tested for retrieval. Arguments that are not listed here are as for `run`.

    Args:
        folder: A folder of meshes, or a manifest.
        baselines: Built-in names, model files, or patterns such as "features/{name}.npy". The
            default is hks, wks and wks_tuned, or for class folders the usual signatures.
        layout: How the folder is arranged. The default is the layout that fits best.
    """
    names = [baselines] if isinstance(baselines, str) else [os.fspath(one) for one in baselines]
    load = partial(_native.Experiment.of_folder, Path(folder), layout, names)
    results = _execute(load, descriptors, None, overrides, _places(out, cache, memory))
    report("the results are incomplete", doubts=results.failures)
    return results


def _places(
    out: PathLike, cache: PathLike | None, memory: int | None
) -> tuple[Path, Path, int | None]:
    store = cache or os.environ.get("SPECDESC_CACHE") or ".specdesc-cache"
    budget = None if memory is None else count(memory, "memory", 2**63)
    return Path(out).absolute(), Path(store).absolute(), budget


def _execute(
    load: Callable[[_Changes], _native.Experiment],
    functions: Functions | None,
    data: Mapping[str, PathLike] | None,
    overrides: Mapping[str, object] | None,
    places: tuple[Path, Path, int | None],
) -> Results:
    keys = [f"{key}={_toml.text(value)}" for key, value in (overrides or {}).items()]
    folders = [(name, Path(folder).expanduser()) for name, folder in (data or {}).items()]
    files: list[tuple[str, str]] = []
    if functions is not None:
        _functions.check(functions)
    if functions:
        # Which shapes there are does not depend on where their descriptors will be.
        draft = load((keys, folders, [(name, "{name}.npy") for name in functions]))
        files = _functions.save_values(functions, draft, places)
    folder, summary, notes, failures = load((keys, folders, files)).run(places)
    tables = {path.stem: path for path in sorted(folder.glob("tables/*.parquet"))}
    return Results(folder, tables, summary, tuple(notes), tuple(failures))
