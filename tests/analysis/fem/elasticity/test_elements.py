"""The fast kernels against scikit-fem's plain forms and against theory."""

import numpy as np
import pytest
import skfem
from liftwright.analysis.fem.elasticity.recovery import element_forces, recover, tensor
from liftwright.analysis.fem.elasticity.stiffness import assemble
from liftwright.analysis.fem.elasticity.tractions import Loader
from liftwright.analysis.fem.element import CURVED_ORDER
from liftwright.analysis.fem.meshing.mesh import Mesh, repaired
from liftwright.analysis.fem.problem import Bearing, BodyLoad, Case, Force, Moment, Support, SupportKind
from liftwright.analysis.fem.solvers import conjugate_gradients
from liftwright.analysis.fem.solvers.holds import constrain
from liftwright.analysis.fem.solvers.linear import FixedSolver
from liftwright.analysis.fem.solvers.springs import Springs
from liftwright.analysis.fem.solving.rigid_motions import RigidBody
from liftwright.analysis.fem.solving.statics import solve_cases
from liftwright.geometry.shapes import X, Z, box, centred, on_cylinder, on_plane, rod
from skfem.models.elasticity import linear_elasticity


def solver_of(mesh, materials, held):
    return FixedSolver(mesh, assemble(mesh, materials), Springs.joined([], mesh.unknowns), held, 1)


@pytest.fixture(scope="module")
def ring(bench):
    faces = {"bore": on_cylinder(40, Z), "top": on_plane(Z, 30)}
    problem = bench.problem(rod(100, Z, (0, 30), bore=40), faces, symmetry=False)
    mesh = bench.mesh(problem, 14)
    assert mesh.is_curved.any() and not mesh.is_curved.all()
    return problem, mesh


@pytest.mark.parametrize("threads", [1, 3])
def test_stiffness_equals_the_plain_form_on_a_curved_mesh(bench, ring, threads):
    problem, mesh = ring
    basis = skfem.Basis(mesh.as_skfem(), skfem.ElementVector(skfem.ElementTetP2()), intorder=CURVED_ORDER)
    order = np.empty(mesh.unknowns, int)
    order[(3 * mesh.tets[:, :, None] + np.arange(3)).reshape(-1, 30)] = basis.element_dofs.T
    plain = linear_elasticity(*problem.materials[0].lame).assemble(basis)[order][:, order]
    assert abs(bench.as_scipy(assemble(mesh, problem.materials, threads)) - plain).max() < 1e-11 * abs(plain).max()


def test_the_elements_forces_add_up_to_the_stiffnesss_on_a_curved_mesh(ring):
    problem, mesh = ring
    displacement, total = np.random.default_rng(1).normal(size=mesh.points.shape), np.zeros_like(mesh.points)
    stress = recover(mesh, problem.materials, displacement)
    np.add.at(total, mesh.tets, element_forces(mesh, stress, np.arange(len(mesh.tets))))
    expected = assemble(mesh, problem.materials) @ displacement
    assert abs(total - expected).max() < 1e-10 * abs(expected).max()


def test_patch_test_is_exact_on_a_curved_mesh(ring):
    problem, mesh = ring
    gradient = np.random.default_rng(1).normal(size=(3, 3)) * 1e-4
    exact, boundary = mesh.points @ gradient.T, np.unique(mesh.facets)
    held, start = np.zeros((len(exact), 3, 3)), np.zeros_like(exact)
    held[boundary], start[boundary] = np.eye(3), exact[boundary]
    inside = solver_of(mesh, problem.materials, held).solve(-(assemble(mesh, problem.materials) @ start), 1e-13)
    lame, shear = problem.materials[0].lame
    stress = lame * np.trace(gradient) * np.eye(3) + shear * (gradient + gradient.T)
    assert abs(start + inside - exact).max() < 1e-10 * abs(exact).max()
    assert abs(tensor(recover(mesh, problem.materials, start + inside).nodal) - stress).max() < 1e-8 * abs(stress).max()


def test_two_level_preconditioner_equals_its_plain_form(bench, ring):
    problem, mesh = ring
    matrix, nodes = assemble(mesh, problem.materials), mesh.nodes_of("top")
    constrain(matrix, nodes, np.tile(np.eye(3), (len(nodes), 1, 1)))
    stiffness, node = bench.as_scipy(matrix).toarray(), np.arange(mesh.unknowns) // 3
    vertices = np.unique(mesh.tets[:, :4])
    spread = np.kron((mesh.parents[:, :, None] == vertices).mean(axis=1), np.eye(3))
    load = np.random.default_rng(2).normal(size=mesh.unknowns)
    x = np.linalg.solve(stiffness * (node[:, None] <= node), load)
    x += spread @ np.linalg.solve(spread.T @ stiffness @ spread, spread.T @ (load - stiffness @ x))
    x += np.linalg.solve(stiffness * (node[:, None] >= node), load - stiffness @ x)
    fast = conjugate_gradients.two_level(matrix, mesh, 1)(load.reshape(-1, 3)).ravel()
    assert np.linalg.norm(fast - x) < 1e-4 * np.linalg.norm(x)


def test_cantilever_converges_at_fourth_order():
    """Saint-Venant's flexure of a rectangle is cubic for ν = 0, so the energy error must fall with h⁴."""
    from liftwright.analysis.fem.problem import Elastic

    material, length, load = Elastic(1000.0, 0.0, 1.0), 4.0, 1.0
    second_moment, errors = 1 / 12, []
    for divisions in (2, 4, 8):
        across = np.linspace(-0.5, 0.5, divisions + 1)
        grid = skfem.MeshTet2.from_mesh(
            skfem.MeshTet.init_tensor(np.linspace(0, length, 4 * divisions + 1), across, across).oriented()
        )
        basis = skfem.Basis(grid, skfem.ElementTetP2())
        empty = np.empty(0, int)
        mesh = Mesh(
            basis.doflocs.T.copy(),
            basis.element_dofs.T.astype(np.int32, order="C"),
            np.empty((0, 6), int),
            empty,
            empty,
            {},
        )
        x, _, z = mesh.points.T
        exact = (
            load
            / (material.modulus * second_moment)
            * np.column_stack([-z * (length * x - x**2 / 2) + z / 4 - z**3 / 3, 0 * x, length * x**2 / 2 - x**3 / 6])
        )
        held, start, forces = np.zeros((len(x), 3, 3)), np.zeros_like(exact), np.zeros_like(exact)
        held[x == 0], start[x == 0] = np.eye(3), exact[x == 0]
        tip = skfem.FacetBasis(grid, basis.elem, facets=grid.facets_satisfying(lambda p: p[0] == length), intorder=4)
        forces[:, 2] = skfem.LinearForm(lambda v, w: 6 * load * (0.25 - w.x[2] ** 2) * v).assemble(tip)
        solved = start + solver_of(mesh, [material], held).solve(forces - assemble(mesh, [material]) @ start, 1e-12)
        errors.append(abs(np.vdot(forces, solved) - load**2 * length**3 / (3 * material.modulus * second_moment)))
    assert np.log2(errors[1] / errors[2]) == pytest.approx(4, abs=0.35)


def test_each_load_has_its_exact_resultant(ring):
    problem, mesh = ring
    loader, body = Loader(mesh, problem.marks, problem.materials[0].density), RigidBody(mesh)
    for load in (
        Bearing("bore", (300, -400, 0)),
        Bearing("bore", (300, -400, 0), crowned=True),
        Force("top", (300, -400, 0)),
    ):
        assert loader.forces(load).sum(axis=0) == pytest.approx([300, -400, 0], abs=1e-8)
    assert body.resultant(loader.forces(Moment("top", (1e3, 2e3, 3e3)))) == pytest.approx(
        [0, 0, 0, 1e3, 2e3, 3e3], abs=1e-7
    )
    weight = 7850e-12 * 9810 * np.pi / 4 * (100**2 - 40**2) * 30
    assert loader.forces(BodyLoad((0, 0, -9810)))[:, 2].sum() == pytest.approx(-weight, rel=1e-3)


def test_a_pin_presses_by_a_cosine_on_half_the_hole(ring):
    problem, mesh = ring
    loader = Loader(mesh, problem.marks, 0)
    pressure = np.linalg.norm(loader.traction(Bearing("bore", (1e4, 0, 0))), axis=-1)
    cosine = np.maximum(loader.patch("bore").points[..., 0] / 20, 0)
    assert pressure == pytest.approx(4 / np.pi * 1e4 / (40 * 30) * cosine, abs=0.1)


def test_an_inverted_curved_element_is_repaired(ring):
    _, mesh = ring
    points, (start, middle) = mesh.points.copy(), mesh.tets[0, [0, 4]]
    points[middle] = points[start]
    bent = Mesh(points, mesh.tets, mesh.facets, mesh.facet_tet, mesh.facet_face, mesh.named)
    assert len(bent.distorted())
    assert not len(repaired(bent).distorted())


def test_a_sector_gives_the_whole_mesh_s_answer(bench):
    from dataclasses import replace

    faces = {"root": on_plane((-1, 0, 0), 0), "tip": on_plane(X, 100)}
    case = Case("pull", [Force("tip", (1e4, 0, 0))], (Support("root", SupportKind.FIXED),))
    problem = bench.problem(box((0, 100), centred(20), centred(30)), faces, case)
    mesh = bench.mesh(problem, 9)
    by_sector, by_whole = (next(solve_cases(version, problem, 1)) for version in (mesh, replace(mesh, sector=None)))
    assert [mirror.axis for mirror in problem.mirrors] == [1, 2]
    assert by_sector.displacement == pytest.approx(by_whole.displacement, abs=1e-8)
    assert by_sector.reactions_by_face["root"].sum(axis=0) == pytest.approx((-1e4, 0, 0), abs=0.01)
    bent = replace(case, loads=[Force("tip", (0, 0, 1e3))])
    assert [mirror.axis for mirror in bench.problem(box((0, 100), centred(20), centred(30)), faces, bent).mirrors] == [
        1
    ]
