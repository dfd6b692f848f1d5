"""Times an older specdesc beside a newer one, on `describe` and the paper's run."""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from multiprocessing import Pool
from pathlib import Path
from statistics import median_low
from typing import TypeVar

from meshes import Mesh

HUMAN = "0001.null.0.off"
HUMAN_RUNS = 5
LONG_RUNS = 3
HEADLINE_METRICS = (
    "first_match_fps",
    "first_match_uniform",
    "tpr_at_fpr_1",
    "tnr_at_fnr_1",
    "mean_geodesic_error",
)
HEADING = "| Older | Newer | Older / newer |\n|---|--:|--:|--:|"


@dataclass(frozen=True, order=True)
class Usage:
    """A process's seconds of wall time, and its peak resident bytes."""

    wall: float
    memory: int


@dataclass(frozen=True, order=True)
class Paper:
    """What a cold run of the paper took and found."""

    usage: Usage
    cache_bytes: int
    stage_seconds: dict[str, float] = field(compare=False)
    metrics: dict[str, float] = field(compare=False)


Run = TypeVar("Run", Usage, Paper)


def in_turns(
    binaries: list[Path], count: int, measure: Callable[[Path], Run]
) -> tuple[list[Run], list[list[Run]]]:
    """Each binary's median run, and every turn. Turns share any drift in speed."""
    turns = [[measure(binary) for binary in binaries] for _ in range(count)]
    return [median_low(own) for own in zip(*turns, strict=True)], turns


def run(*command: str | Path) -> Usage:
    """Runs a command, whose output is shown only if it fails."""
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=log, stderr=log)
        _, status, resources = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{log.read()}{command[0]} ended with status {process.returncode}")
    return Usage(wall, 1024 * resources.ru_maxrss)


def row(name: str, values: list[float], unit: str) -> str:
    """The older and the newer binary's value, and their ratio."""
    older, newer = values
    ratio = f"{older / newer:.2f}" if older and newer else ""
    return f"| {name} | {older:.2f} {unit} | {newer:.2f} {unit} | {ratio} |"


def usage_rows(name: str, usages: list[Usage]) -> Iterator[str]:
    """Time and memory."""
    yield row(f"{name}: time", [usage.wall for usage in usages], "s")
    yield row(f"{name}: peak memory", [usage.memory / 1e9 for usage in usages], "GB")


def subdivide_twice(source: Path, target: Path) -> int:
    """Writes the finer mesh, and gives its number of vertices."""
    mesh = Mesh.read_off(source).subdivided().subdivided()
    mesh.write_off(target)
    return len(mesh.positions)


def describe(binaries: list[Path], human: Path) -> Iterator[str]:
    """The table for `describe`."""
    with tempfile.TemporaryDirectory() as folder:
        fine, out = Path(folder, "fine.off"), Path(folder, "out.npy")
        # In another process: Linux counts this one's peak memory towards its children's.
        with Pool(1) as pool:
            vertices = pool.apply(subdivide_twice, (human, fine))

        def each(mesh: Path, runs: int) -> list[Usage]:
            medians, _ = in_turns(
                binaries, runs, lambda binary: run(binary, "describe", mesh, "-o", out)
            )
            return medians

        small, large = each(human, HUMAN_RUNS), each(fine, LONG_RUNS)
    yield f"| `describe` {HEADING}"
    yield from usage_rows("the human", small)
    yield from usage_rows(f"subdivided twice, {vertices:,} vertices", large)
    older, newer = (a.wall / b.wall for a, b in zip(large, small, strict=True))
    yield f"| subdivided / human: time | {older:.1f} | {newer:.1f} | |\n"


def run_paper(binary: Path, experiment: Path, data: Path) -> Paper:
    """Runs the experiment with an empty cache, and deletes all that it wrote."""
    with tempfile.TemporaryDirectory() as folder:
        cache, out = Path(folder, "cache"), Path(folder, "out")
        places: list[str | Path] = ["--cache", cache, "--out", out]
        usage = run(binary, "run", experiment, "--data", f"shrec10={data}", *places)
        (record,) = out.glob("*/run.json")
        with (record.parent / "tables/summary.csv").open() as table:
            metrics = {
                f"{line['metric']} of {line['descriptor']}": float(line["value"])
                for line in csv.DictReader(table)
                if line["transformation"] == "all"
                and line["metric"] in HEADLINE_METRICS
            }
        stored = sum(path.stat().st_size for path in cache.rglob("*") if path.is_file())
        stages = json.loads(record.read_text())["timings"]["stages"]
        return Paper(usage, stored, stages, metrics)


def paper(binaries: list[Path], experiment: Path, data: Path) -> Iterator[str]:
    """The table for the paper's run, with each stage that took either a second."""
    runs, turns = in_turns(
        binaries, LONG_RUNS, lambda binary: run_paper(binary, experiment, data)
    )
    older, newer = runs
    yield f"| The paper on real data, cold {HEADING}"
    yield from usage_rows("the run", [each.usage for each in runs])
    yield row("its cache", [each.cache_bytes / 1e9 for each in runs], "GB")
    stages = {
        stage: [each.stage_seconds.get(stage, 0.0) for each in runs]
        for stage in older.stage_seconds | newer.stage_seconds
    }
    for stage, seconds in sorted(stages.items(), key=lambda item: -max(item[1])):
        if max(seconds) >= 1:
            yield row(f"stage `{stage}`", seconds, "s")
    ratios = (f"{old.usage.wall / new.usage.wall:.2f}" for old, new in turns)
    yield f"\nThe ratio of the times in each turn: {', '.join(ratios)}."
    name = max(older.metrics, key=lambda m: abs(older.metrics[m] - newer.metrics[m]))
    before, after = older.metrics[name], newer.metrics[name]
    yield (
        f"\nThe largest difference in {len(older.metrics)} headline metrics is "
        f"{abs(after - before):.4f}: {name} goes from {before:.4f} to {after:.4f}."
    )


def main() -> None:
    """Prints Markdown as it measures."""
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("older", type=Path, help="the older binary")
    add("newer", type=Path, help="the newer binary")
    add("--data", type=Path, required=True, help=f"SHREC'10's folder, with {HUMAN}")
    add("--describe", action="store_true", help="time the human, plain and subdivided")
    add(
        "--paper",
        type=Path,
        metavar="TOML",
        help="time the older experiments/paper.toml",
    )
    options = parser.parse_args()
    if not options.describe and not options.paper:
        parser.error("give --describe, --paper or both")
    binaries = [options.older.resolve(), options.newer.resolve()]
    human = options.data / HUMAN
    for path in (*binaries, human, options.paper):
        if path and not path.is_file():
            parser.error(f"{path} is not a file")
    if options.describe:
        print(*describe(binaries, human), sep="\n", flush=True)
    if options.paper:
        print(*paper(binaries, options.paper, options.data), sep="\n")


if __name__ == "__main__":
    main()
