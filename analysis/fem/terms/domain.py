"""The mesh on which terms give their forces and matrices: the whole part, or its symmetry model."""

from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..elasticity.stiffness import assemble
from ..elasticity.tractions import Loader
from ..meshing.mesh import Mesh
from ..problem import Problem
from ..solvers.block_matrix import BlockMatrix
from ..solvers.springs import Springs


class Domain:
    """Loads and supports are defined on the `whole` mesh, and folded onto the `mesh` that is solved.

    Modes need not be symmetric, so they take the domain `without_symmetry`.
    """

    def __init__(self, whole: Mesh, problem: Problem, threads: int, use_symmetry: bool = True) -> None:
        self.whole, self.problem, self.threads = whole, problem, threads
        self.loader = Loader(whole, problem.marks, whole.densities(problem.materials))
        self._sector = whole.sector if use_symmetry else None
        self.mesh = self._sector.mesh if self._sector else whole
        self.copies = self._sector.copies if self._sector else 1

    @property
    def without_symmetry(self) -> "Domain":
        return self._unfolded if self._sector else self

    @cached_property
    def _unfolded(self) -> "Domain":
        unfolded = Domain(self.whole, self.problem, self.threads, use_symmetry=False)
        unfolded.loader = self.loader  # with the patches that it has made
        return unfolded

    @cached_property
    def stiffness(self) -> BlockMatrix:
        return assemble(self.mesh, self.problem.materials, self.threads)

    @cached_property
    def on_mirrors(self) -> ndarray:
        """For each node, the projector onto the normals of the mirror planes that it lies on."""
        on_plane = self._sector.on_plane if self._sector else np.zeros(self.mesh.points.shape, bool)
        return on_plane[:, :, None] * np.eye(3)

    def restrict(self, values: ndarray) -> ndarray:
        """From the whole mesh's nodes."""
        return values[self._sector.nodes] if self._sector else values

    def extend(self, values: ndarray) -> ndarray:
        """Of a scalar, to the whole mesh's nodes."""
        return values[self._sector.source] if self._sector else values

    def fold(self, forces: ndarray) -> ndarray:
        """The symmetric part of forces on the whole mesh."""
        return self._sector.fold(forces) * ~self._sector.on_plane if self._sector else forces

    def fold_rows(self, rows: ndarray) -> ndarray:
        """A row that no symmetric motion can feel becomes zero."""
        if not self._sector:
            return rows
        folded = np.reshape([self.fold(row) for row in rows], (len(rows), *self.mesh.points.shape))
        return folded * (abs(folded).sum(axis=(1, 2)) > 1e-6 * abs(rows).sum(axis=(1, 2)))[:, None, None]

    def unfold(self, displacement: ndarray) -> ndarray:
        return self._sector.unfold(displacement) if self._sector else displacement

    def unfold_forces(self, forces: ndarray) -> ndarray:
        """A node on a mirror plane gets a share from each side."""
        if not (sector := self._sector):
            return forces
        return sector.unfold(forces * ~sector.on_plane * 2.0 ** sector.on_plane.sum(axis=1, keepdims=True))

    @cached_property
    def spread(self) -> sp.csr_matrix:
        """`unfold` as a matrix, on flattened displacements."""
        count = self.mesh.unknowns
        signed = self.unfold(np.arange(1.0, count + 1).reshape(-1, 3)).ravel()
        entries = np.sign(signed), abs(signed).astype(int) - 1, np.arange(len(signed) + 1)
        return sp.csr_matrix(entries, shape=(len(signed), count))

    def fold_springs(self, springs: Springs) -> Springs:
        """From the whole mesh. Each keeps its stretch, and has this mesh's share of its force."""
        if not (sector := self._sector):
            return springs
        rows, nodes = sp.csr_matrix(springs.rows @ self.spread), sector.source[springs.nodes]
        return replace(springs, rows=rows, stiffness=springs.stiffness / self.copies, nodes=nodes)

    def unfold_springs(self, springs: Springs) -> Springs:
        """With their mirror images."""
        if not (sector := self._sector):
            return springs
        bits, count = np.array([1, 2, 4]), len(self.mesh.points)
        numbers = np.zeros((count, 8), int)
        numbers[sector.source, (sector.signs < 0) @ bits] = np.arange(len(sector.source))
        images = []
        choices = [(False, True) if sector.on_plane[:, axis].any() else (False,) for axis in range(3)]
        for is_flipped in map(np.array, product(*choices)):
            nodes = numbers[np.arange(count), (is_flipped & ~sector.on_plane) @ bits]
            columns = (3 * nodes[:, None] + np.arange(3)).ravel()
            signs = np.tile(1.0 - 2 * is_flipped, count)
            mirror = sp.csr_matrix((signs, columns, np.arange(3 * count + 1)), shape=(3 * count, self.whole.unknowns))
            images.append(replace(springs, rows=sp.csr_matrix(springs.rows @ mirror), nodes=nodes[springs.nodes]))
        return Springs.joined(images, self.whole.unknowns)
