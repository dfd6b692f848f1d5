"""Times specdesc's eigensolver beside SciPy, LaPy, Spectra and PRIMME."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from pathlib import Path

from accuracy import Accuracy
from cells import GENERATED, OURS, Cell, Result, details, plot, shares, summary
from meshes import Mesh, Sparse
from python_peers import HAS_CHOLMOD
from worker import Cost, Worker

HUMAN = "human"
CORES = len(os.sched_getaffinity(0))
# The batch and the real mesh use the paper's number of eigenpairs.
PAPER_COUNT = 300
# A solve shorter than this many seconds is timed three times, and the best kept.
REPEAT_BELOW = 3.0
# Vertices of the generated meshes, for each number of eigenpairs.
SIZES = {50: [5_000, 16_000, 50_000, 160_000], PAPER_COUNT: [5_000, 16_000]}
EPILOG = "BENCH_WORKER and BENCH_VENV name a ready bench_worker and Python environment."


@dataclass(frozen=True)
class Solver:
    """A worker's command, and its threads for a single mesh."""

    command: list[str]
    threads: int = CORES


Solvers = dict[str, Solver]


@dataclass(frozen=True)
class Case:
    """A mesh, and the file from which the workers read it."""

    name: str
    mesh: Mesh
    path: Path

    @cached_property
    def matrices(self) -> tuple[Sparse, Sparse]:
        """Stiffness and mass."""
        return self.mesh.matrices()


def prepare(name: str, mesh: Mesh, folder: Path) -> Case:
    """Saves a mesh for the workers."""
    path = folder / f"{name}-{len(mesh.positions)}"
    mesh.save(path)
    return Case(name, mesh, path)


def tuned(command: list[str], trial: Case) -> Solver:
    """A peer on all cores, unless its threads clearly slow it down."""
    with closing(Worker(command, 1)) as worker:
        worker.load(trial.path)
        alone = worker.solve(100).wall
    with closing(Worker(command, CORES)) as worker:
        worker.load(trial.path)
        try:
            worker.solve(100, 1.1 * alone)
        except TimeoutError:
            return Solver(command, 1)
    return Solver(command)


def measure(solver: Solver, case: Case, count: int, *, with_effort: bool) -> Result:
    """Times one solver, and judges its result."""
    costs: list[Cost] = []
    with closing(Worker(solver.command, solver.threads)) as worker:
        while not costs or (len(costs) < 3 and min(costs).wall < REPEAT_BELOW):
            worker.load(case.path)
            costs.append(worker.solve(count))
        effort = worker.effort() if with_effort else None
        values, vectors = worker.dump(len(case.mesh.positions), count)
    return Result(min(costs), Accuracy.measure(*case.matrices, values, vectors), effort)


def cell(solvers: Solvers, case: Case, count: int) -> Cell:
    """Runs every solver to its end, and says so on standard error."""
    vertices, results = len(case.mesh.positions), {}
    for name, solver in solvers.items():
        is_main = (name, case.name) == (OURS, HUMAN)
        results[name] = measure(solver, case, count, with_effort=is_main)
        progress = f"{case.name}, {vertices:,} vertices, k = {count}: {name}"
        print(f"{progress} {results[name].cost.wall:.3g} s", file=sys.stderr)
    return Cell(case.name, vertices, count, results)


def machine_limits(program: str) -> tuple[float, float]:
    """GFLOP/s and GB/s on all cores, from `limits.cpp`."""
    environment = os.environ | {"OMP_NUM_THREADS": str(CORES)}
    arithmetic, bandwidth = subprocess.check_output([program], env=environment).split()
    return float(arithmetic), float(bandwidth)


def meshes_a_minute(command: list[str], case: Case, each: int) -> float:
    """Throughput with a one-thread process on each core, solving `each` meshes."""

    def work(worker: Worker) -> None:
        for _ in range(each):
            worker.load(case.path)
            worker.solve(PAPER_COUNT)

    with ExitStack() as stack, ThreadPoolExecutor(CORES) as pool:
        workers = [
            stack.enter_context(closing(Worker(command, 1))) for _ in range(CORES)
        ]
        for worker in workers:
            worker.load(case.path)  # Leaves start-up and imports out of the time.
        start = time.perf_counter()
        list(pool.map(work, workers))
        return 60 * each * CORES / (time.perf_counter() - start)


def batch(solvers: Solvers, case: Case, each: int) -> Iterator[str]:
    """The throughput table."""
    yield (
        f"Batch: the {case.name} mesh ({len(case.mesh.positions):,} vertices) "
        f"{each * CORES} times at k = {PAPER_COUNT}, one process on each core.\n"
    )
    yield "| Solver | Meshes a minute | Time / ours |\n|---|--:|--:|"
    rates = {}
    for name, solver in solvers.items():
        rates[name] = meshes_a_minute(solver.command, case, each)
        yield f"| {name} | {rates[name]:.3g} | {rates[OURS] / rates[name]:.1f} |"


def setting(solvers: Solvers) -> Iterator[str]:
    """The machine, and the peers' versions and threads."""
    threads = ", ".join(f"{name} {solver.threads}" for name, solver in solvers.items())
    model = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    yield f"{CORES} cores of {model[0] if model else os.uname().machine}."
    yield (
        f"SciPy {version('scipy')}; LaPy {version('lapy')} "
        f"{'with' if HAS_CHOLMOD else 'without'} CHOLMOD; PRIMME {version('primme')}."
    )
    yield f"Threads: {threads}. Times cover assembly and solution."


def report(options: argparse.Namespace, folder: Path) -> list[Iterator[str]]:
    """Measures every cell, draws the plot, and gives the report's paragraphs."""
    peers = [sys.executable, str(Path(__file__).with_name("python_peers.py"))]
    human = options.human and prepare(HUMAN, Mesh.read_off(options.human), folder)
    trial = prepare("trial", Mesh.generate(15_000), folder)
    solvers = {
        OURS: Solver([options.specdesc]),
        "SciPy": tuned([*peers, "scipy"], trial),
        "LaPy": tuned([*peers, "lapy"], trial),
        "Spectra": tuned([options.spectra], trial),
        "PRIMME": tuned([*peers, "primme"], trial),
    }
    limits = machine_limits(options.limits)
    cells = [cell(solvers, human, PAPER_COUNT)] if human else []
    for vertices, count in generated_cells(options):
        case = prepare(GENERATED, Mesh.generate(vertices), folder)
        cells.append(cell(solvers, case, count))
    parts = [summary(cells), setting(solvers), shares(cells, limits), details(cells)]
    if options.plot:
        plot(cells, options.plot)
    if options.batch:
        case = human or prepare(GENERATED, Mesh.generate(50_000), folder)
        parts.append(batch(solvers, case, options.batch))
    return parts


def generated_cells(options: argparse.Namespace) -> list[tuple[int, int]]:
    """The vertices and the eigenpairs of each cell that the flags ask for."""
    usual, chosen = SIZES[PAPER_COUNT], options.vertices
    return [
        (vertices, count)
        for count in options.counts
        for vertices in (SIZES.get(count, usual) if chosen is None else chosen)
        if count < vertices
    ]


def at_least(least: int) -> Callable[[str], int]:
    """A parser of whole numbers from `least` up."""

    def number(text: str) -> int:
        if int(text) < least:
            message = f"{text} is less than {least}"
            raise argparse.ArgumentTypeError(message)
        return int(text)

    return number


def main() -> None:
    """Prints the report, and copies it to `--out`."""
    parser = argparse.ArgumentParser("bench/run", description=__doc__, epilog=EPILOG)
    add = parser.add_argument
    add("--specdesc", required=True, help=argparse.SUPPRESS)
    add("--spectra", required=True, help=argparse.SUPPRESS)
    add("--limits", required=True, help=argparse.SUPPRESS)
    add("--human", type=Path, metavar="OFF", help="SHREC'10's 0001.null.0.off")
    add("--vertices", type=at_least(1000), nargs="*", help=f"by k, {SIZES}")
    add(
        "--counts", type=at_least(2), nargs="*", default=[*SIZES], help=f"k; {[*SIZES]}"
    )
    add("--batch", type=at_least(0), default=0, help="meshes a core in a batch; none")
    add("--out", type=Path, default=Path(os.devnull), help="a copy of the report")
    add("--plot", type=Path, metavar="PNG", help="time against size; beside --out")
    options = parser.parse_args()
    if options.human and not options.human.is_file():
        parser.error(f"{options.human} is not a file")
    if not generated_cells(options):
        if options.plot or not options.human:
            parser.error("--vertices and --counts leave no generated mesh to measure")
    elif not options.plot and options.out != Path(os.devnull):
        options.plot = options.out.with_suffix(".png")
    for path in (options.out, options.plot):
        if path and not path.parent.is_dir():
            parser.error(f"{path.parent} is not a folder")
    with tempfile.TemporaryDirectory() as folder:
        text = "\n\n".join("\n".join(part) for part in report(options, Path(folder)))
    print(text)
    options.out.write_text(f"{text}\n")


if __name__ == "__main__":
    main()
