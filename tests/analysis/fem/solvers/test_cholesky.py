import sys

import numpy as np
import pytest
import scipy.sparse as sp
from liftwright.analysis.fem.elasticity.stiffness import assemble
from liftwright.analysis.fem.solvers import conjugate_gradients
from liftwright.analysis.fem.solvers.cholesky import Factor, NotDefinite
from liftwright.analysis.fem.solvers.holds import constrain
from liftwright.analysis.fem.solvers.ordering import plan_fronts
from liftwright.geometry.shapes import Z, on_plane, rod
from liftwright.pipelines import AnalysisError
from scipy.sparse.linalg import spsolve


@pytest.fixture(scope="module")
def tube(bench):
    problem = bench.problem(rod(60, Z, (0, 200), bore=50), {"foot": on_plane((0, 0, -1), 0)}, symmetry=False)
    mesh = bench.mesh(problem, 16)
    matrix, nodes = assemble(mesh, problem.materials), mesh.nodes_of("foot")
    constrain(matrix, nodes, np.tile(np.eye(3), (len(nodes), 1, 1)))
    load = np.random.default_rng(0).standard_normal(mesh.points.shape)
    return problem, mesh, matrix, load, spsolve(bench.as_scipy(matrix).tocsc(), load.ravel()).reshape(-1, 3)


@pytest.mark.parametrize("threads", [1, 2, 7])
@pytest.mark.parametrize("has_metis", [True, False])
@pytest.mark.parametrize("by_vertices", [True, False])
def test_the_factor_equals_scipy_s_solve(tube, threads, has_metis, by_vertices, monkeypatch):
    _, mesh, matrix, load, expected = tube
    if not has_metis:
        monkeypatch.setitem(sys.modules, "pymetis", None)
    fronts = plan_fronts(matrix, mesh.parents if by_vertices else None)
    assert abs(Factor(matrix, fronts, threads)(load) - expected).max() < 1e-8 * abs(expected).max()
    assert np.diff(fronts.bounds) @ np.diff(fronts.row_starts) < 0.15 * len(mesh.points) ** 2


def test_the_flexibility_of_sparse_rows_equals_their_solves(tube):
    _, mesh, matrix, _, _ = tube
    rows = sp.random(12, mesh.unknowns, 0.001, "csr", random_state=0)
    factor = Factor(matrix, plan_fronts(matrix, mesh.parents), 1)
    expected = rows @ np.array([factor(row.reshape(-1, 3)).ravel() for row in rows.toarray()]).T
    assert abs(factor.flexibility(rows) - expected).max() < 1e-9 * abs(expected).max()


def test_a_preconditioner_that_falls_short_is_replaced(tube, monkeypatch):
    _, mesh, matrix, load, expected = tube
    monkeypatch.setitem(conjugate_gradients._MOST_ITERATIONS, "single-precision factor", 1)
    solver = conjugate_gradients.Solver(matrix, mesh, 2)
    assert solver.method == "single-precision factor"
    assert abs(solver.solve(load) - expected).max() < 1e-8 * abs(expected).max()
    assert solver.method == "factor"


def test_a_matrix_without_supports_gives_no_answer(tube):
    problem, mesh, _, load, _ = tube
    free = assemble(mesh, problem.materials)
    with pytest.raises(AnalysisError, match="could not be solved"):
        conjugate_gradients.Solver(free, mesh, 2).solve(load)
    free.blocks[:] *= -1
    with pytest.raises(NotDefinite):
        Factor(free, plan_fronts(free), 2)
