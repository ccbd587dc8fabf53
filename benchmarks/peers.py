"""Times liftwright beside CalculiX, NGSolve and plain scikit-fem, on the same meshes, loads and threads.

Needs `pip install ".[benchmark]"` and CalculiX's `ccx` on the path. Prints a Markdown table.
"""

import argparse
import json
import pickle
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import psutil
from liftwright.analysis.fem.elasticity.tractions import Loader
from liftwright.analysis.fem.meshing.element_sizes import Sizing
from liftwright.analysis.fem.meshing.mesh import Mesh
from liftwright.analysis.fem.meshing.mesher import Mesher
from liftwright.analysis.fem.problem import Problem
from liftwright.analysis.fem.solvers.springs import Springs
from liftwright.analysis.fem.solving.rigid_motions import InertiaRelief, RigidMotions
from liftwright.analysis.worker import Worker
from liftwright.pipelines import load
from liftwright.pipelines.planning.problems import make_problem
from liftwright.pipelines.stages.hand import calculate
from liftwright.pipelines.stages.solids import build_model, plan_cases
from liftwright.pipelines.stages.solve import GMSH_JOB
from solvers import SOLVERS

# Each part's machine, its element size at about 200,000 DOF, and the power by which the count follows the size.
MODELS = {"traverse": ("hook-block", 7.0, 2.8), "boom": ("jib-crane", 16.5, 1.9)}
_STAGES = ("assemble", "factorise", "solve", "stress")
_EQUAL = 5e-3  # CalculiX and NGSolve integrate curved elements with fewer points
_LARGEST_PLAIN = 70_000


def make_model(problem: Problem, mesh: Mesh) -> Any:
    """The free body under its first case's loads, held in six directions that take no load."""
    densities = mesh.densities(problem.materials)
    loader = Loader(mesh, problem.marks, densities)
    forces = np.sum([loader.forces(applied) for applied in problem.cases[0].loads], axis=0)
    rigid = RigidMotions(mesh, np.zeros((len(forces), 3, 3)), Springs.joined([], mesh.unknowns))
    forces += InertiaRelief(mesh, densities, rigid.motions).inertia_forces(forces)
    held = np.nonzero(np.einsum("nii->ni", rigid.stopped))
    forces[held] = 0
    bare = Mesh(mesh.points, mesh.tets, mesh.facets, mesh.facet_tet, mesh.facet_face, mesh.named)
    return SimpleNamespace(mesh=bare, material=problem.materials[0], forces=forces, held=held)


def sized_model(part: str, dof: int, gmsh: Worker) -> Any:
    machine, size, power = MODELS[part]
    design = load(machine)
    problem = make_problem(
        plan_cases(design.spec, calculate(design.spec), build_model(design.spec), [part]).parts[0], use_symmetry=False
    )
    mesher, count = Mesher(problem, problem.solids[0].piece, gmsh), 200_000
    warm_up = make_model(problem, mesher.mesh(Sizing(2.2 * size), 10**7))
    for _ in range(3):
        size *= (count / dof) ** (1 / power)
        mesh = mesher.mesh(Sizing(size), 10**7)
        if abs((count := mesh.unknowns) / dof - 1) < 0.06:
            break
    return SimpleNamespace(**vars(make_model(problem, mesh)), warm_up=warm_up)


def measure(solver: str, folder: Path, threads: int, limit: float) -> tuple[dict[str, float] | str, float]:
    """The stages' seconds, or why there are none, and the peak memory of the largest process in GB."""
    command = [
        sys.executable,
        str(Path(__file__).with_name("solvers.py").absolute()),
        solver,
        "model.pickle",
        str(threads),
    ]
    process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    start, memory = time.monotonic(), 0
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            memory = max(memory, *(member.memory_info().rss for member in family))
            is_late = time.monotonic() - start > limit
            if is_late or memory > 0.7 * psutil.virtual_memory().total:
                for member in reversed(family):
                    member.kill()
                process.wait()
                return f"over {limit:.0f} s" if is_late else "out of memory", memory / 1e9
        time.sleep(0.1)
    return "failed" if process.returncode else json.loads((folder / "stages.json").read_text()), memory / 1e9


def compare(part: str, model: Any, options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, reference, ours = Path(name), None, 0.0
        (folder / "model.pickle").write_bytes(pickle.dumps(model))
        for solver in SOLVERS:
            is_wanted = solver == "liftwright" or any(peer.lower() in solver.lower() for peer in options.peers)
            if not is_wanted or (solver == "scikit-fem" and model.forces.size > _LARGEST_PLAIN):
                continue
            stages, memory = measure(solver, folder, options.threads, options.limit)
            cells = [""] * 4 + [str(stages), "", f"{memory:.2f}", ""]
            if isinstance(stages, dict):
                answer, total = np.load(folder / "answer.npy"), sum(stages.values())
                reference, ours = (answer, total) if reference is None else (reference, ours)
                difference = abs(answer - reference).max() / abs(reference).max()
                cells[:6] = [
                    *(f"{stages[stage]:.2f}" if stage in stages else "" for stage in _STAGES),
                    f"{total:.2f}",
                    f"{total / ours:.1f}",
                ]
                cells[7] = f"{difference:.0e}" + ("" if difference < _EQUAL else " DIFFERS")
            print(f"| {part} | {model.forces.size:,} | {solver} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", choices=list(MODELS), default=list(MODELS))
    parser.add_argument("--unknowns", nargs="+", type=int, default=[50_000, 100_000, 200_000, 1_000_000])
    parser.add_argument("--peers", nargs="*", default=["ngsolve", "calculix", "scikit-fem"])
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--limit", type=float, default=120, help="seconds for one solver on one model")
    options = parser.parse_args()
    headings = ["model", "DOF", "solver", *_STAGES, "total (s)", "× ours", "memory (GB)", "difference"]
    print(f"| {' | '.join(headings)} |\n|{' --- |' * len(headings)}")
    for part in options.models:
        for dof in options.unknowns:
            with Worker(GMSH_JOB) as gmsh:
                model = sized_model(part, dof, gmsh)
            compare(part, model, options)


if __name__ == "__main__":
    main()
