"""Stress at the nodes, and an estimate of its error from how far the elements disagree."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from .. import kernels
from ..element import CURVED, STRAIGHT, TET, from_gauss_points
from ..meshing.mesh import Mesh
from ..problem import Elastic

_TO_NODES = from_gauss_points(TET.doflocs)


@dataclass(frozen=True, eq=False)
class Stress:
    gauss: ndarray  # (elements, 4, 6), raw
    nodal: ndarray  # (nodes, 6), recovered
    error: ndarray  # (nodes,), MPa
    disagreement: ndarray  # (elements,), MPa: raw against recovered stress
    displacement: ndarray  # (nodes, 3), which gives it
    moduli: ndarray  # (elements, 2)
    is_linear: bool = True  # in the displacement

    def within(self, tets: slice, nodes: slice) -> "Stress":
        return Stress(
            self.gauss[tets], self.nodal[nodes], self.error[nodes], self.disagreement[tets], self.displacement[nodes],
            self.moduli[tets], self.is_linear,
        )  # fmt: skip


def von_mises(stress: ndarray) -> ndarray:
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    return np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (xy**2 + yz**2 + xz**2))


def tensor(stress: ndarray) -> ndarray:
    return stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def largest_tension(stress: ndarray) -> ndarray:
    """The largest principal stress, or zero."""
    return np.maximum(np.linalg.eigvalsh(tensor(stress))[..., -1], 0)


def element_forces(mesh: Mesh, stress: Stress, tets: ndarray) -> ndarray:
    """What holds each of these elements in balance, at its nodes: (elements, 10, 3).

    They add up to the loads only by the stiffness's own rule, which in a curved element has more than four points.
    """
    rule, at_points = STRAIGHT, stress.gauss[tets]
    if stress.is_linear:
        rule, at_points = CURVED, np.empty((len(tets), len(CURVED.weights), 6))
        kernels.gauss_stress(
            mesh.points, mesh.tets[tets], rule.slopes, stress.displacement, stress.moduli[tets], at_points
        )
    gradients, volumes = mesh.gauss_gradients(tets, rule)
    return (tensor(at_points * volumes[..., None]) @ gradients).sum(axis=1).swapaxes(1, 2)


def nodal_mean(mesh: Mesh, values: ndarray) -> ndarray:
    """Of the elements round each node. Flat elements count for less, since their stress is noise."""
    nodes = mesh.tets.ravel()
    return np.bincount(nodes, np.repeat(mesh.quality * values, 10)) / np.bincount(nodes, np.repeat(mesh.quality, 10))


@kernels.compiled
def _average(
    tets: ndarray, quality: ndarray, to_nodes: ndarray, gauss: ndarray, nodal: ndarray, disagreement: ndarray
) -> None:
    """Carries each element's stress to its nodes and averages it there; then measures the elements against that."""
    weights, raw = np.zeros(len(nodal)), np.empty(6)
    for is_averaged in (False, True):
        for tet in range(len(tets)):
            squares = 0.0
            for k in range(10):
                node = tets[tet, k]
                for i in range(6):
                    raw[i] = -nodal[node, i] if is_averaged else 0.0
                    for point in range(4):
                        raw[i] += to_nodes[k, point] * gauss[tet, point, i]
                if is_averaged:
                    squares += ((raw[0] - raw[1]) ** 2 + (raw[1] - raw[2]) ** 2 + (raw[2] - raw[0]) ** 2) / 2
                    squares += 3 * (raw[3] ** 2 + raw[4] ** 2 + raw[5] ** 2)
                else:
                    weights[node] += quality[tet]
                    for i in range(6):
                        nodal[node, i] += (raw[i] - nodal[node, i]) * quality[tet] / weights[node]
            disagreement[tet] = (squares / 10) ** 0.5


def averaged(mesh: Mesh, gauss: ndarray) -> tuple[ndarray, ndarray]:
    """Stress at the nodes from that at the Gauss points, and each element's disagreement with it."""
    nodal, disagreement = np.zeros((len(mesh.points), 6)), np.empty(len(mesh.tets))
    _average(mesh.tets, mesh.quality, _TO_NODES, gauss, nodal, disagreement)
    return nodal, disagreement


def recover(mesh: Mesh, materials: Sequence[Elastic], displacement: ndarray) -> Stress:
    return stress_of(mesh, mesh.moduli(materials), displacement)


def stress_of(mesh: Mesh, moduli: ndarray, displacement: ndarray) -> Stress:
    gauss = np.empty((len(mesh.tets), 4, 6))
    kernels.gauss_stress(mesh.points, mesh.tets, STRAIGHT.slopes, displacement, moduli, gauss)
    nodal, disagreement = averaged(mesh, gauss)
    return Stress(gauss, nodal, nodal_mean(mesh, disagreement), disagreement, displacement, moduli)
