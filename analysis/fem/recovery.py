"""Stress at the nodes, and an estimate of its error from how far the elements disagree."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from . import kernels
from .element import STRAIGHT, TET, from_gauss_points
from .mesh import Mesh
from .model import Elastic

_TO_NODES = from_gauss_points(TET.doflocs)


@dataclass(frozen=True, eq=False)
class Stress:
    gauss: ndarray  # (elements, 4, 6), raw
    nodal: ndarray  # (nodes, 6), recovered
    error: ndarray  # (nodes,), MPa
    disagreement: ndarray  # (elements,), MPa: raw against recovered stress


def von_mises(stress: ndarray) -> ndarray:
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    return np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (xy**2 + yz**2 + xz**2))


def tensor(stress: ndarray) -> ndarray:
    return stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def nodal_mean(mesh: Mesh, values: ndarray) -> ndarray:
    """From (elements, 10, k) to (nodes, k). Flat elements count for less, since their stress is noise."""
    nodes, weights = mesh.tets.ravel(), np.repeat(mesh.quality, 10)
    weights /= np.bincount(nodes, weights)[nodes]
    return sp.csc_matrix((weights, nodes, np.arange(len(nodes) + 1))) @ values.reshape(len(nodes), -1)


def recover(mesh: Mesh, material: Elastic, displacement: ndarray) -> Stress:
    gauss = np.empty((len(mesh.tets), 4, 6))
    kernels.gauss_stress(mesh.points, mesh.tets, STRAIGHT.slopes, displacement, *material.lame, gauss)
    raw = _TO_NODES @ gauss
    nodal = nodal_mean(mesh, raw)
    disagreement = np.mean(von_mises(raw - nodal[mesh.tets]) ** 2, axis=1) ** 0.5
    return Stress(gauss, nodal, nodal_mean(mesh, np.repeat(disagreement, 10))[:, 0], disagreement)
