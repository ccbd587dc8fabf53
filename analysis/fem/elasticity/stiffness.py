"""The elements' matrices: elastic stiffness, geometric stiffness and mass."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from .. import kernels
from ..element import CURVED, STRAIGHT, Rule
from ..meshing.mesh import Mesh
from ..problem import Elastic
from ..solvers.block_matrix import BlockMatrix, empty_matrix


def assemble(
    mesh: Mesh, materials: Sequence[Elastic], threads: int = 1, which: ndarray | slice = slice(None)
) -> BlockMatrix:
    tets, curved = mesh.tets[which], mesh.is_curved[which]
    moduli = mesh.moduli(materials)[which]
    return summed(mesh, tets, moduli, ((~curved, STRAIGHT), (curved, CURVED)), threads)


def summed(
    mesh: Mesh, tets: ndarray, moduli: ndarray, rules: Sequence[tuple[ndarray | slice, Rule]], threads: int
) -> BlockMatrix:
    """The stiffness of these elements, each with its two Lamé constants and by the rule that selects it."""
    matrix = empty_matrix(tets, len(mesh.points))
    groups = [(tets[which], rule.slopes, rule.weights, moduli[which]) for which, rule in rules]

    def add_rows(first: int, last: int) -> None:
        for group in groups:
            kernels.add_stiffness(mesh.points, *group, *matrix.arrays, first, last)

    bounds = [len(mesh.points) * k // threads for k in range(threads + 1)]
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(add_rows, bounds[:-1], bounds[1:]))
    return matrix


@kernels.compiled
def _geometric_blocks(gradients: ndarray, volumes: ndarray, stress: ndarray, out: ndarray) -> None:
    for tet in range(len(out)):
        for point in range(4):
            s, g, volume = stress[tet, point], gradients[tet, point], volumes[tet, point]
            for a in range(10):
                x = volume * (s[0] * g[0, a] + s[3] * g[1, a] + s[5] * g[2, a])
                y = volume * (s[3] * g[0, a] + s[1] * g[1, a] + s[4] * g[2, a])
                z = volume * (s[5] * g[0, a] + s[4] * g[1, a] + s[2] * g[2, a])
                for b in range(10):
                    out[tet, a, b] += x * g[0, b] + y * g[1, b] + z * g[2, b]


def geometric_matrix(mesh: Mesh, gauss_stress: ndarray) -> sp.csr_matrix:
    """The stiffness that tension adds and compression takes away. It has a row for each node, and acts in each direction."""
    blocks = np.zeros((len(mesh.tets), 10, 10))
    _geometric_blocks(*mesh.gauss_gradients(), gauss_stress, blocks)
    return _scalar_matrix(mesh, blocks)


def mass_matrix(mesh: Mesh, materials: Sequence[Elastic]) -> sp.csr_matrix:
    """Consistent. It has a row for each node, and acts in each direction."""
    products = np.einsum("q,qa,qb->qab", CURVED.weights, CURVED.shape, CURVED.shape)
    masses = mesh.densities(materials)[mesh.tets[:, :1]] * mesh.determinants(CURVED.slopes)
    return _scalar_matrix(mesh, masses @ products.reshape(len(products), -1))


def _scalar_matrix(mesh: Mesh, blocks: ndarray) -> sp.csr_matrix:
    """The sum of the elements' blocks, as a product, which spares sorting their entries."""
    rows = np.arange(0, blocks.size + 1, 10)
    by_element = sp.csr_matrix((blocks.ravel(), np.tile(mesh.tets, 10).ravel(), rows))
    gather = sp.csc_matrix((np.ones(mesh.tets.size), mesh.tets.ravel(), np.arange(mesh.tets.size + 1)))
    return gather.tocsr() @ by_element
