"""Times the clevis beside CalculiX's surface-to-surface contact, on the same mesh and two threads. Needs `ccx`."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from liftwright.analysis.fem.meshing.meshers import Meshers
from liftwright.analysis.fem.solving.statics import solve_cases
from liftwright.analysis.worker import Worker
from liftwright.pipelines import load, run
from liftwright.pipelines.planning.problems import make_problem
from liftwright.pipelines.stages.hand import calculate
from liftwright.pipelines.stages.solids import build_model, plan_cases
from liftwright.pipelines.stages.solve import GMSH_JOB

if __name__ == "__main__":
    spec = load("clevis").spec
    problem = make_problem(plan_cases(spec, calculate(spec), build_model(spec)).parts[0])
    with tempfile.TemporaryDirectory() as folder, Worker(GMSH_JOB) as gmsh:
        deck = Path(
            folder, run("clevis", draft=True, export="calculix", out=folder, cache=False).cases["part/pull"].deck or ""
        )
        mesh, start = Meshers(problem, gmsh).first(10**6), time.perf_counter()
        assert mesh
        list(solve_cases(mesh, problem, 2, {}))
        ours, start = time.perf_counter() - start, time.perf_counter()
        subprocess.run(
            ["ccx", deck.stem],
            cwd=deck.parent,
            env=os.environ | {"OMP_NUM_THREADS": "2"},
            check=True,
            capture_output=True,
        )
        print(
            f"{mesh.unknowns:,} DOF: liftwright {ours:.2f} s, with its symmetry; CalculiX "
            f"{time.perf_counter() - start:.1f} s"
        )
