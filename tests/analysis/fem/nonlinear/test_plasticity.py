"""The compiled elastic-plastic kernels against scikit-fem's plain form, and against their own derivative."""

import numpy as np
import pytest
import skfem
from liftwright.analysis.fem.nonlinear import solids
from liftwright.analysis.fem.nonlinear.solids import ElasticPlasticSolids
from liftwright.geometry.shapes import box
from scipy.spatial.transform import Rotation
from skfem.helpers import ddot, grad

BULK, SHEAR, YIELD, HARDENING, TENSILE = 175e3, 80e3, 355.0, 2000.0, 510.0
TURN = Rotation.from_rotvec([0.4, -0.7, 0.5]).as_matrix()


@pytest.fixture(scope="module")
def mesh(bench):
    return bench.mesh(bench.problem(box((0, 60), (0, 30), (0, 20)), symmetry=False), 10)


def block(mesh, threads=1):
    return ElasticPlasticSolids(mesh, np.tile([BULK, SHEAR, YIELD, HARDENING, TENSILE], (len(mesh.tets), 1)), threads)


def turned(mesh, displacement):
    return (mesh.points + displacement) @ TURN.T - mesh.points


def bent_and_sheared(mesh):
    x, y, z = mesh.points.T
    return turned(mesh, np.column_stack([4e-5 * x * z + 2e-4 * x, 6e-5 * x**2, 1e-5 * y * z]))


def product(a, b):
    return np.einsum("ij...,jk...->ik...", a, b)


@skfem.LinearForm
def plain_forces(v, w):
    one = np.eye(3)[:, :, None, None]
    deformation = one + grad(w["u"])
    green = (product(deformation.swapaxes(0, 1), deformation) - one) / 2
    strain = green - product(green, green)
    trial = 2 * SHEAR * (strain - np.trace(strain) / 3 * one)
    equivalent = np.sqrt(1.5 * ddot(trial, trial))
    flow = np.maximum(equivalent - YIELD, 0) / (3 * SHEAR + HARDENING)
    stress = trial * (1 - 3 * SHEAR * flow / equivalent) + BULK * np.trace(strain) * one
    return ddot(product(deformation, stress - product(green, stress) - product(stress, green)), grad(v))


@pytest.mark.parametrize("threads", [1, 3])
def test_forces_equal_the_plain_form_in_a_turned_and_partly_plastic_block(mesh, threads, monkeypatch):
    monkeypatch.setattr(solids, "_ELEMENTS_PER_THREAD", 1)
    basis = skfem.Basis(mesh.as_skfem(), skfem.ElementVector(skfem.ElementTetP2()), intorder=2)
    dofs, field, ours = np.empty(mesh.points.shape, int), basis.zeros(), block(mesh, threads)
    dofs[mesh.tets] = basis.element_dofs.T.reshape(-1, 10, 3)
    field[dofs] = displacement = bent_and_sheared(mesh)
    response, plain = ours.respond(displacement, ours.virgin), plain_forces.assemble(basis, u=basis.interpolate(field))
    assert 0.2 < (response.plastic_strain > 0).mean() < 0.8
    assert abs(response.forces - plain[dofs]).max() < 1e-9 * abs(plain).max()


@pytest.mark.parametrize("threads", [1, 3])
def test_the_tangent_is_the_derivative_of_the_forces(bench, mesh, threads, monkeypatch):
    """A rough field, after an earlier one, so that points flow, unload and shed their pressure."""
    monkeypatch.setattr(solids, "_ELEMENTS_PER_THREAD", 1)
    ours, (before, now, change) = block(mesh, threads), np.random.default_rng(1).normal(size=(3, *mesh.points.shape))
    history, displacement = ours.respond(0.004 * before, ours.virgin).history, turned(mesh, 0.004 * (before + now / 2))
    ahead, behind = (ours.respond(displacement + step * change, history).forces for step in (1e-9, -1e-9))
    exact = bench.as_scipy(ours.tangent(displacement, history, 0 * change)) @ change.ravel()
    assert np.linalg.norm((ahead - behind).ravel() / 2e-9 - exact) < 1e-4 * np.linalg.norm(exact)


def test_a_rigid_turn_strains_nothing(mesh):
    ours = block(mesh)
    assert abs(ours.respond(turned(mesh, 0), ours.virgin).stress).max() < 1e-8
