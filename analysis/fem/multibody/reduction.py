"""A part reduced to its rigid motions and its static answers to a unit load at each port (attachment modes).

In statics that is exact for the mesh. For buckling it is a Ritz basis, which holds the part's overall shapes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ....design.errors import AnalysisError
from ..elasticity.stiffness import assemble
from ..elasticity.tractions import Loader, Patch
from ..meshing.mesh import Mesh
from ..problem import BodyLoad, Elastic
from ..solvers.linear import FixedSolver
from ..solvers.springs import Springs
from ..solving.rigid_motions import InertiaRelief, RigidBody, RigidMotions
from .model import Port

_RESIDUAL = 1e-9
_DEPENDENT = 1e-9  # of the largest energy, below which a shape is a mixture of the others
_RIGID_STEP = 1e-3  # mm, about what an elastic shape of unit energy moves


@dataclass(frozen=True, eq=False)
class ReducedPort:
    """`motion` gives its mean movement and rotation from the part's coordinates. `second` is ∫ r rᵀ dA about its centre."""

    centre: ndarray
    second: ndarray
    motion: ndarray


@dataclass(frozen=True, eq=False)
class ReducedPart:
    """`shapes` are (coordinates, nodes, 3). The first six are rigid. The others each have unit stiffness, and no coupling."""

    mesh: Mesh
    material: Elastic
    shapes: ndarray
    ports: Mapping[Port, ReducedPort]

    @property
    def mass(self) -> float:
        return self.material.density * float(self.mesh.node_moments[:, 0].sum())

    def work_of(self, load: BodyLoad) -> ndarray:
        return np.tensordot(self.shapes, Loader(self.mesh, {}, self.material.density).forces(load), 2)

    def displacement(self, coordinates: ndarray) -> ndarray:
        return np.tensordot(coordinates, self.shapes, 1)


def reduce_part(name: str, mesh: Mesh, material: Elastic, ports: Sequence[Port], threads: int) -> ReducedPart:
    patches = [_patch(name, mesh, port) for port in ports]
    unit_loads = [_unit_loads(patch) for patch in patches]
    loads = np.concatenate([*unit_loads, _stretching_loads(mesh)])
    body, springs, free = RigidBody(mesh), Springs.joined([], mesh.unknowns), np.zeros((len(mesh.points), 3, 3))
    motions = RigidMotions(mesh, free, springs)
    relief = InertiaRelief(mesh, np.ones(len(mesh.points)), motions.motions)
    solver = FixedSolver(mesh, assemble(mesh, [material], threads), springs, motions.stopped, threads, True)
    answers = np.array(
        [relief.without_drift(solver.solve(load + relief.inertia_forces(load), _RESIDUAL)) for load in loads]
    )
    rigid = body.modes.reshape(6, -1, 3) * (_RIGID_STEP * np.repeat([1, 1 / body.size], 3))[:, None, None]
    shapes = np.concatenate([rigid, _of_unit_energy(loads, answers)])
    reduced = {
        port: _reduced_port(patch, units, shapes) for port, patch, units in zip(ports, patches, unit_loads, strict=True)
    }
    return ReducedPart(mesh, material, shapes, reduced)


def _patch(name: str, mesh: Mesh, port: Port) -> Patch:
    """Its weights fade to nothing at the port's reach, so that the facets need not end there."""
    patch = Patch(mesh, mesh.facets_of(port.face))
    patch.weights = patch.weights * np.maximum(1 - ((patch.points - port.near) / port.reach) ** 8, 0).prod(axis=-1)
    patch.area = float(patch.weights.sum())
    if np.count_nonzero(patch.weights) < 3:
        raise AnalysisError(f'{name}: the face "{port.face}" does not reach its joint. Check the proportions')
    return patch


def _unit_loads(patch: Patch) -> ndarray:
    """Three forces and three moments."""
    forces = [np.broadcast_to(axis / patch.area, patch.points.shape) for axis in np.eye(3)]
    return np.array([patch.nodal(traction) for traction in (*forces, *map(patch.couple, np.eye(3)))])


def _stretching_loads(mesh: Mesh) -> ndarray:
    """Those of a spin. Weight and an angular acceleration need no shape of their own, since inertia relief cancels them."""
    arms = mesh.node_moments[:, 1:] - np.outer(mesh.node_moments[:, 0], RigidBody(mesh).centre)
    gradients = [np.outer(*np.eye(3)[[i, j]]) for i, j in zip(*np.triu_indices(3), strict=True)]
    return np.array([arms @ (gradient + gradient.T) for gradient in gradients])


def _of_unit_energy(loads: ndarray, answers: ndarray) -> ndarray:
    flexibility = np.tensordot(loads, answers, ((1, 2), (1, 2)))
    scale = np.diag(flexibility) ** -0.5
    energies, mixtures = np.linalg.eigh((flexibility + flexibility.T) / 2 * np.outer(scale, scale))
    is_kept = energies > _DEPENDENT * energies.max()
    return np.tensordot((scale[:, None] * mixtures[:, is_kept] / energies[is_kept] ** 0.5).T, answers, 1)


def _reduced_port(patch: Patch, unit_loads: ndarray, shapes: ndarray) -> ReducedPort:
    arms = patch.points - patch.centre
    second = patch.integral(arms[..., :, None] * arms[..., None, :])
    return ReducedPort(patch.centre, second, np.tensordot(unit_loads, shapes, ((1, 2), (1, 2))))
