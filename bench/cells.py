"""What `compare.py` measures, as Markdown tables and a plot."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from accuracy import Accuracy
from matplotlib.figure import Figure
from worker import Cost

OURS = "specdesc"
GENERATED = "generated"


@dataclass(frozen=True)
class Result:
    """One solver's best solve; `effort` is its operations and bytes, if asked for."""

    cost: Cost
    accuracy: Accuracy
    effort: tuple[float, float] | None


@dataclass(frozen=True)
class Cell:
    """Every solver's result for one mesh and one number of eigenpairs."""

    mesh: str
    vertices: int
    count: int
    results: dict[str, Result]

    def heading(self) -> str:
        """The first three columns of its rows."""
        return f"| {self.mesh} | {self.vertices:,} | {self.count:,}"


def summary(cells: list[Cell]) -> Iterator[str]:
    """A row of times for each cell."""
    names = list(cells[0].results)
    yield f"| Mesh | Vertices | k | {' | '.join(names)} | Fastest peer / ours |"
    yield "|---|" + "--:|" * (len(names) + 3)
    for cell in cells:
        walls = {name: result.cost.wall for name, result in cell.results.items()}
        times = " | ".join(f"{wall:.3g} s" for wall in walls.values())
        ours = walls.pop(OURS)
        yield f"{cell.heading()} | {times} | **{min(walls.values()) / ours:.1f}** |"


def details(cells: list[Cell]) -> Iterator[str]:
    """A row of memory and accuracy for each solver in each cell."""
    yield "Memory is the peak of the whole process. Eigenvalue error is relative,"
    yield "against the Rayleigh quotients of the most accurate other solver.\n"
    yield (
        "| Mesh | Vertices | k | Solver | Wall | CPU | Peak memory "
        "| Eigenvalue error | Residual | Orthonormality |"
    )
    yield "|---|--:|--:|---|" + "--:|" * 6
    for cell in cells:
        for name, result in cell.results.items():
            cost, accuracy = result.cost, result.accuracy
            others = [r.accuracy for r in cell.results.values() if r is not result]
            yield (
                f"{cell.heading()} | {name} | {cost.wall:.3g} s | {cost.cpu:.3g} s "
                f"| {cost.memory / 1e6:,.0f} MB "
                f"| {accuracy.eigenvalue_error(others):.0e} "
                f"| {accuracy.residual:.0e} | {accuracy.orthonormality:.0e} |"
            )


def shares(cells: list[Cell], limits: tuple[float, float]) -> Iterator[str]:
    """Our rates where the effort is known, beside the machine's GFLOP/s and GB/s."""
    yield f"The machine's limits are {limits[0]:.0f} GFLOP/s in double precision,"
    yield f"and {limits[1]:.0f} GB/s of reading from memory."
    for cell in cells:
        ours = cell.results[OURS]
        if ours.effort is None:
            continue
        yield f"\n| The {cell.mesh}, k = {cell.count} | Amount | Rate | Of the limit |"
        yield "|---|--:|--:|--:|"
        kinds = [("arithmetic", "GFLOP"), ("read and written, also in cache", "GB")]
        for (kind, unit), amount, limit in zip(kinds, ours.effort, limits, strict=True):
            rate = amount / 1e9 / ours.cost.wall
            yield (
                f"| {kind} | {amount / 1e9:.1f} {unit} "
                f"| {rate:.1f} {unit}/s | {rate / limit:.0%} |"
            )


def plot(cells: Iterable[Cell], path: Path) -> None:
    """Time against size on the generated meshes, with a panel for each k."""
    panels: dict[int, list[Cell]] = {}
    for cell in sorted(cells, key=lambda cell: (cell.count, cell.vertices)):
        if cell.mesh == GENERATED:
            panels.setdefault(cell.count, []).append(cell)
    widths = [len(series) + 0.5 for series in panels.values()]
    figure = Figure(figsize=(4 + 2.5 * len(panels), 4), dpi=130, layout="constrained")
    figure.suptitle("Time to k eigenpairs, on generated meshes")
    grid = figure.subplots(
        1, len(panels), sharey=True, squeeze=False, width_ratios=widths
    )
    for axes, (count, series) in zip(grid[0], panels.items(), strict=True):
        sizes = [cell.vertices for cell in series]
        for name, marker in zip(series[0].results, "os^vD", strict=True):
            walls = [cell.results[name].cost.wall for cell in series]
            width = 2.5 if name == OURS else 1.2
            axes.loglog(sizes, walls, marker=marker, linewidth=width, label=name)
        axes.set(title=f"k = {count}", xlabel="vertices")
        axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
        axes.set_xticks([], minor=True)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.margins(x=0.1)
        axes.grid(alpha=0.3)
    grid[0, 0].set_ylabel("seconds")
    figure.legend(handles=list(grid[0, 0].lines), loc="outside right center")
    figure.savefig(path)
