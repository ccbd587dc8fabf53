"""Each solver, from a mesh in memory to nodal stress. `python solvers.py NAME MODEL.pickle THREADS` runs one."""

import json
import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

Stages = dict[str, float]


class Clock:
    def __init__(self) -> None:
        self.stages: Stages = {}
        self._last = time.perf_counter()

    def __call__(self, stage: str) -> None:
        now = time.perf_counter()
        self.stages[stage], self._last = now - self._last, now


def ours(model: Any, threads: int) -> tuple[np.ndarray, Stages]:
    from liftwright.analysis.fem.elasticity.recovery import recover
    from liftwright.analysis.fem.elasticity.stiffness import assemble
    from liftwright.analysis.fem.solvers.conjugate_gradients import Solver
    from liftwright.analysis.fem.solvers.holds import constrain
    from threadpoolctl import threadpool_limits

    threadpool_limits(1)
    # The first pass, on a small mesh, loads the compiled kernels, as importing loads the peers'.
    for problem in (model.warm_up, model):
        clock, nodes = Clock(), np.unique(problem.held[0])
        projectors = np.zeros((len(nodes), 3, 3))
        projectors[np.searchsorted(nodes, problem.held[0]), problem.held[1], problem.held[1]] = 1
        matrix = assemble(problem.mesh, [problem.material], threads)
        constrain(matrix, nodes, projectors)
        clock("assemble")
        solver = Solver(matrix, problem.mesh, threads)
        clock("factorise")
        displacement = solver.solve(problem.forces)
        clock("solve")
        recover(problem.mesh, [problem.material], displacement)
        clock("stress")
    return displacement, clock.stages


def plain_scikit_fem(model: Any, _threads: int) -> tuple[np.ndarray, Stages]:
    import skfem
    from skfem.helpers import sym_grad
    from skfem.models.elasticity import linear_elasticity, linear_stress

    clock, mesh = Clock(), model.mesh.as_skfem()
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTetP2()))
    matrix = linear_elasticity(*model.material.lame).assemble(basis)
    clock("assemble")
    dofs = np.empty(model.forces.shape, int)
    dofs[model.mesh.tets] = basis.element_dofs.T.reshape(-1, 10, 3)
    forces = basis.zeros()
    forces[dofs] = model.forces
    solution = skfem.solve(*skfem.condense(matrix, forces, D=dofs[model.held]))
    clock("solve")
    linear_stress(*model.material.lame)(sym_grad(basis.interpolate(solution)))
    clock("stress")
    return solution[dofs], clock.stages


def ngsolve(model: Any, threads: int, iterative: bool) -> tuple[np.ndarray, Stages]:
    """Building its own mesh object is not timed."""
    import ngsolve as ng
    from netgen import meshing

    ours = model.mesh
    order = np.argsort(ours.edge_lengths > 0, kind="stable")  # Netgen wants the vertices first
    number, vertices = np.argsort(order).astype(np.int32), int((ours.edge_lengths == 0).sum())
    raw = meshing.Mesh(dim=3)
    raw.AddPoints(ours.points[order])
    raw.AddElements(
        3,
        raw.AddRegion("part", dim=3),
        np.ascontiguousarray(number[ours.tets[:, [0, 2, 1, 3, 6, 4, 7, 5, 9, 8]]]),
        base=0,
    )
    mesh = ng.Mesh(raw)
    ends = np.array([[vertex.nr for vertex in edge.vertices] for edge in mesh.edges])
    known = np.sort(number[ours.parents], axis=1).astype(np.int64) @ (vertices, 1)
    sorter = np.argsort(known)
    middles = sorter[np.searchsorted(known, np.sort(ends, axis=1) @ (vertices, 1), sorter=sorter)]
    # Its basis is hierarchical: an edge's function is −1/8 at the middle, on top of the two vertices' halves.
    forces = np.concatenate([model.forces[order[:vertices]], -model.forces[middles] / 8])
    np.add.at(forces, ends, model.forces[middles, None] / 2)
    lame, shear = model.material.lame

    def stress(field: Any) -> Any:
        return 2 * shear * ng.Sym(ng.Grad(field)) + lame * ng.Trace(ng.Grad(field)) * ng.Id(3)

    ng.SetNumThreads(threads)
    clock = Clock()
    with ng.TaskManager():
        space = ng.VectorH1(mesh, order=2, wb_withedges=False)
        for node, axis in zip(*model.held, strict=True):
            for free in (space.FreeDofs(), space.FreeDofs(True)):
                free.Clear(int(axis * len(forces) + number[node]))
        u, v = space.TnT()
        form = ng.BilinearForm(ng.InnerProduct(stress(u), ng.Sym(ng.Grad(v))).Compile() * ng.dx, symmetric=True)
        preconditioner = ng.Preconditioner(form, "bddc", inverse="sparsecholesky") if iterative else None
        form.Assemble()
        clock("assemble")
        solution = ng.GridFunction(space)
        load = solution.vec.CreateVector()
        load.FV().NumPy()[:] = forces.T.ravel()
        if preconditioner:
            inverse = ng.CGSolver(form.mat, preconditioner.mat, precision=1e-7, maxsteps=2000, printrates=False)
        else:
            inverse = form.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        clock("factorise")
        solution.vec.data = inverse * load
        clock("solve")
        ng.GridFunction(ng.H1(mesh, order=1, dim=9)).Set(stress(solution).Reshape((9,)).Compile())
        clock("stress")
    values, displacement = solution.vec.FV().NumPy().reshape(3, -1).T, np.empty_like(ours.points)
    displacement[order[:vertices]] = values[:vertices]
    displacement[middles] = values[ends].mean(axis=1) - values[vertices:] / 8
    return displacement, clock.stages


def calculix(model: Any, threads: int, solver: str) -> tuple[np.ndarray, Stages]:
    """One process, whose stages cannot be told apart. It includes reading the deck and writing the result."""
    from types import SimpleNamespace

    from liftwright.outputs.files.calculix import write_deck

    mesh, displacement = model.mesh, np.zeros_like(model.forces)
    field: Any = SimpleNamespace(
        points=mesh.points, tets=mesh.tets, material=model.material, forces=model.forces, displacement=displacement,
        held_nodes=model.held[0], held=np.eye(3)[model.held[1]],
    )  # fmt: skip
    with tempfile.TemporaryDirectory(dir=".") as folder:
        write_deck(field, deck := Path(folder, "model.inp"))
        deck.write_text(deck.read_text().replace("*STATIC", f"*STATIC, SOLVER={solver}"))
        clock = Clock()
        subprocess.run(
            ["ccx", "model"],
            cwd=folder,
            env=os.environ | {"OMP_NUM_THREADS": str(threads)},
            capture_output=True,
            check=True,
        )
        clock("all")
        block = deck.with_suffix(".frd").read_text().partition(" DISP ")[2].partition("\n -3")[0]
    rows = [line for line in block.splitlines() if line.startswith(" -1")]
    return np.array([[float(line[k : k + 12]) for k in (13, 25, 37)] for line in rows]), clock.stages


SOLVERS: dict[str, Callable[[Any, int], tuple[np.ndarray, Stages]]] = {
    "liftwright": ours,
    "NGSolve, Cholesky": lambda model, threads: ngsolve(model, threads, False),
    "NGSolve, BDDC": lambda model, threads: ngsolve(model, threads, True),
    "CalculiX, SPOOLES": lambda model, threads: calculix(model, threads, "SPOOLES"),
    "CalculiX, iterative": lambda model, threads: calculix(model, threads, "ITERATIVE CHOLESKY"),
    "scikit-fem": plain_scikit_fem,
}

if __name__ == "__main__":
    answer, stages = SOLVERS[sys.argv[1]](pickle.loads(Path(sys.argv[2]).read_bytes()), int(sys.argv[3]))
    np.save("answer.npy", answer)
    Path("stages.json").write_text(json.dumps(stages))
