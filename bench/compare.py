"""Times specdesc's eigensolver beside SciPy, LaPy and Spectra; start it by `run`."""

import argparse
import os
import re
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
from meshes import Mesh, Sparse
from python_peers import HAS_CHOLMOD
from worker import Cost, Worker, WorkerError

OURS = "specdesc"
CORES = len(os.sched_getaffinity(0))
# The batch and the real mesh use the paper's number of eigenpairs.
PAPER_COUNT = 300
# A solve shorter than this many seconds is timed three times, and the best kept.
REPEAT_BELOW = 3.0
# A peer is never stopped before it has had this multiple of specdesc's time.
LEAST_MARGIN = 1.25
LEGEND = """
Times cover assembly and solution. Memory is the peak of the whole process.
Eigenvalue error is relative, against the Rayleigh quotients of the most accurate other
solver; † marks a solver's own quotients, where no other finished.
"""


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


def measure(
    solver: Solver, case: Case, count: int, limit: float | None
) -> tuple[Cost, Accuracy]:
    """Times one solver, and judges its result."""
    costs: list[Cost] = []
    with closing(Worker(solver.command, solver.threads)) as worker:
        while not costs or (len(costs) < 3 and min(costs).wall < REPEAT_BELOW):
            worker.load(case.path)
            costs.append(worker.solve(count, limit))
        values, vectors = worker.dump(len(case.mesh.positions), count)
    return min(costs), Accuracy.measure(*case.matrices, values, vectors)


def cell(
    solvers: Solvers, case: Case, count: int, limit: float | None
) -> Iterator[str]:
    """The table's rows for one mesh and one number of eigenpairs."""
    results = {OURS: measure(solvers[OURS], case, count, None)}
    ours = results[OURS][0].wall
    limit = limit and max(limit, LEAST_MARGIN * ours)
    unfinished = {}
    for name in list(solvers)[1:]:
        try:
            results[name] = measure(solvers[name], case, count, limit)
        except TimeoutError:
            assert limit
            unfinished[name] = f"> {limit:.0f} s | > {limit / ours:.1f}"
        except WorkerError as error:
            unfinished[name] = f"failed: {error} |"
    for name in solvers:
        start = f"| {case.name} | {len(case.mesh.positions):,} | {count:,} | {name}"
        if name in unfinished:
            yield f"{start} | {unfinished[name]} | | | | | |"
            continue
        cost, accuracy = results[name]
        others = [result[1] for other, result in results.items() if other != name]
        yield (
            f"{start} | {cost.wall:.3g} s | {cost.wall / ours:.1f} | {cost.cpu:.3g} s "
            f"| {cost.memory / 1e6:,.0f} MB | {accuracy.eigenvalue_error(others)} "
            f"| {accuracy.residual:.0e} | {accuracy.orthonormality:.0e} |"
        )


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


def report(options: argparse.Namespace, folder: Path) -> Iterator[str]:
    """Every line of the report, as soon as it is measured."""

    def prepare(name: str, mesh: Mesh) -> Case:
        path = folder / f"{name}-{len(mesh.positions)}"
        mesh.save(path)
        return Case(name, mesh, path)

    peers = [sys.executable, str(Path(__file__).with_name("python_peers.py"))]
    trial = prepare("trial", Mesh.generate(15_000))
    solvers = {
        OURS: Solver([options.specdesc]),
        "SciPy": tuned([*peers, "scipy"], trial),
        "LaPy": tuned([*peers, "lapy"], trial),
        "Spectra": tuned([options.spectra], trial),
    }
    threads = ", ".join(f"{name} {solver.threads}" for name, solver in solvers.items())
    model = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    yield (
        f"{CORES} cores of {model[0] if model else os.uname().machine}. "
        f"SciPy {version('scipy')}; LaPy {version('lapy')} "
        f"{'with' if HAS_CHOLMOD else 'without'} CHOLMOD. Threads: {threads}.{LEGEND}"
    )
    human = options.human and prepare("human", Mesh.read_off(options.human))
    if options.batch:
        middle = sorted(options.vertices or [50_000])[len(options.vertices) // 2]
        case = human or prepare("generated", Mesh.generate(middle))
        yield from batch(solvers, case, options.batch)
    yield (
        "\n| Mesh | Vertices | k | Solver | Wall | Time / ours | CPU | Peak memory "
        "| Eigenvalue error | Residual | Orthonormality |\n|---|--:|--:|---|"
        + "--:|"
        * 7
    )
    if human:
        yield from cell(solvers, human, PAPER_COUNT, None)
    for vertices in options.vertices:
        case = prepare("generated", Mesh.generate(vertices))
        for count in options.counts:
            if count < vertices:
                yield from cell(solvers, case, count, options.peer_limit)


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
    parser = argparse.ArgumentParser("bench/run", description=__doc__)
    add = parser.add_argument
    add("--specdesc", required=True, help=argparse.SUPPRESS)
    add("--spectra", required=True, help=argparse.SUPPRESS)
    add("--human", type=Path, metavar="OFF", help="SHREC'10's 0001.null.0.off")
    sizes, counts = [5_000, 50_000, 500_000], [50, 300, 1000]
    add("--vertices", type=at_least(1000), nargs="*", default=sizes, help=f"{sizes}")
    add("--counts", type=at_least(2), nargs="*", default=counts, help=f"k; {counts}")
    add("--batch", type=at_least(0), default=2, help="meshes a core in the batch; 2")
    add(
        "--peer-limit",
        type=at_least(1),
        metavar="SECONDS",
        help=f"stop a peer after this, or {LEAST_MARGIN} times our time if longer; "
        "never on the human or in the batch",
    )
    add("--out", type=Path, default=Path(os.devnull), help="a copy of the report")
    options = parser.parse_args()
    if options.human and not options.human.is_file():
        parser.error(f"{options.human} is not a file")
    with tempfile.TemporaryDirectory() as folder, options.out.open("w") as copy:
        for line in report(options, Path(folder)):
            for file in (sys.stdout, copy):
                print(line, file=file, flush=True)


if __name__ == "__main__":
    main()
