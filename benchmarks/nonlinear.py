"""Times the nonlinear analysis beside CalculiX, on the same mesh, imperfection, load steps and threads.

Needs CalculiX's `ccx` on the path. Prints a Markdown table.
"""

import argparse
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from liftwright.analysis.fem.meshing.element_sizes import Sizing
from liftwright.analysis.fem.meshing.mesher import Mesher
from liftwright.analysis.fem.nonlinear.equilibrium import length
from liftwright.analysis.fem.nonlinear.imperfections import imperfections_of
from liftwright.analysis.fem.nonlinear.load_path import LoadPath
from liftwright.analysis.fem.nonlinear.record import model_of
from liftwright.analysis.fem.nonlinear.structure import Options, Structure
from liftwright.analysis.fem.problem import Case, Force, Support, SupportKind
from liftwright.analysis.fem.results import NonlinearModel
from liftwright.analysis.fem.solving.buckling import buckling_factors
from liftwright.analysis.fem.solving.eigenproblems import with_eigenproblems
from liftwright.analysis.fem.solving.restraint import Restraint
from liftwright.analysis.fem.solving.statics import ContactMemory, solve_cases
from liftwright.analysis.worker import Worker
from liftwright.geometry.shapes import Z, box, centred, rod
from liftwright.outputs.files.calculix_nonlinear import write_nonlinear_deck
from liftwright.pipelines.planning.problems import make_problem
from liftwright.pipelines.stages.solve import GMSH_JOB
from liftwright.pipelines.verify.stress_answers import Benchmark, ends
from threadpoolctl import threadpool_limits

STEPS = 10
_CLAMP = (Support("left", SupportKind.FIXED),)


@dataclass(frozen=True)
class CalculixRun:
    """`share` is how much of the step's load it reached, and `movement` the largest displacement at the end."""

    share: float
    movement: float
    seconds: float


def run_calculix(model: NonlinearModel, threads: int) -> CalculixRun:
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder) / "job.inp"
        write_nonlinear_deck(model, deck, STEPS)
        start, environment = time.perf_counter(), os.environ | {"OMP_NUM_THREADS": str(threads)}
        subprocess.run(["ccx", deck.stem], cwd=folder, env=environment, capture_output=True, check=False)
        seconds = time.perf_counter() - start
        increments = [line.split() for line in deck.with_suffix(".sta").read_text().splitlines()[2:]]
        share = max((float(columns[5]) for columns in increments), default=0.0)
        return CalculixRun(share, _movement(deck.with_suffix(".frd")) if share > 0.9999 else np.nan, seconds)


def _movement(results: Path) -> float:
    block = results.read_text().split("\n -4  DISP")[-1].split("\n -3")[0]
    rows = [line for line in block.splitlines() if line.startswith(" -1")]
    return length(np.array([[float(line[13 + 12 * k : 25 + 12 * k]) for k in range(3)] for line in rows]))


def plate_with_a_hole() -> tuple[Benchmark, float]:
    """Pulled to 95 % of its net section's yield load. With the element size."""
    shape = box(centred(300), centred(100), centred(20)).cut(rod(40, Z, centred(40)))
    case = Case("case", [Force("right", (0.95 * 355 * 60 * 20, 0, 0))], _CLAMP)
    return Benchmark(shape, ends(300), case, print, None), 5.9  # type: ignore


def column() -> tuple[Benchmark, float]:
    """A free-standing bar, at 92 % of the load of its buckling curve."""
    case = Case("case", [Force("right", (-0.92 * 0.54 * 355 * 60 * 40, 0, 0))], _CLAMP)
    return Benchmark(box(centred(440), centred(60), centred(40)), ends(440), case, print, None), 6.8  # type: ignore


def structure_of(benchmark: Benchmark, size: float, gmsh: Worker, threads: int) -> tuple[Structure, float]:
    """With its imperfection, if it has one, and that mode's buckling factor."""
    problem = make_problem(benchmark.plan("part"), use_symmetry=False)
    mesh = Mesher(problem, problem.solids[0].piece, gmsh).mesh(Sizing(size), 10**7)
    solution, problems = next(
        iter(with_eigenproblems(solve_cases(mesh, problem, threads, ContactMemory(), problem.cases)))
    )
    restraint = Restraint(solution, problems)
    for found in imperfections_of(solution, buckling_factors(restraint, 1)):
        return Structure(restraint, Options(), found.shape), found.critical
    return Structure(restraint, Options()), np.inf


def load_in_steps(structure: Structure, critical: float) -> LoadPath:
    path = LoadPath(structure, critical=critical)
    for step in range(1, STEPS + 1):
        assert path.follow(step / STEPS, 0.01)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=2)
    threads = parser.parse_args().threads
    threadpool_limits(1)
    print("| problem | DOF | ours | CalculiX | ratio | our displacement | theirs |\n" + "| --- " * 7 + "|")
    with Worker(GMSH_JOB) as gmsh:
        for make in (plate_with_a_hole, column):
            benchmark, size = make()
            load_in_steps(*structure_of(benchmark, 3 * size, gmsh, threads))  # loads the compiled kernels
            structure, critical = structure_of(benchmark, size, gmsh, threads)
            start = time.perf_counter()
            path = load_in_steps(structure, critical)
            seconds, theirs = time.perf_counter() - start, run_calculix(model_of(structure, 1.0), threads)
            print(
                f"| {make.__name__.replace('_', ' ')} | {structure.linear.size:,} | {seconds:.1f} s | {theirs.seconds:.0f} s "
                f"| {theirs.seconds / seconds:.0f} | {length(path.points[-1].displacement):.4f} mm | {theirs.movement:.4f} mm |",
                flush=True,
            )


if __name__ == "__main__":
    main()
