"""The elastic-plastic solids of a mesh: their forces and their tangent."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ..element import STRAIGHT
from ..meshing.mesh import Mesh
from ..solvers.block_matrix import BlockMatrix, empty_matrix
from ..solving.solution import Solution
from ..stress.bolt_bearing import bearing_gains
from ..stress.regions import element_strengths
from . import plasticity

_NEVER_YIELDS = 1e12  # MPa
_FROM_MANDEL = np.array([1, 1, 1, 0.5**0.5, 0.5**0.5, 0.5**0.5])
_ELEMENTS_PER_THREAD = 1500  # fewer are done before a thread has started
_WORST_POINTS = 40
_LEAST_HARDENING = 1e-3  # of the shear modulus


@dataclass(frozen=True, eq=False)
class Response:
    """Of the solids to one displacement. `history` is what the next load step starts from."""

    forces: ndarray
    history: ndarray
    mandel_stress: ndarray
    largest_strain: float

    @property
    def stress(self) -> ndarray:
        """At the Gauss points, in axes that turn with the metal."""
        return self.mandel_stress * _FROM_MANDEL

    @property
    def plastic_strain(self) -> ndarray:
        return self.history[..., plasticity.EQUIVALENT]


def element_materials(mesh: Mesh, solution: Solution, can_yield: bool) -> ndarray:
    """A row for each element, as the kernels take it."""
    problem = solution.model.domain.problem
    lame, shear = mesh.moduli(problem.materials).T
    counts, strengths = [len(part.tets) for part in mesh.solids], [solid.strength for solid in problem.solids]
    onset = np.full(len(mesh.tets), _NEVER_YIELDS)
    if can_yield:
        onset = element_strengths(mesh, problem) * bearing_gains(mesh, solution)
    rise = np.repeat([strength.hardening_ratio - 1 for strength in strengths], counts) * onset
    at_strain = np.repeat([strength.uniform_strain for strength in strengths], counts)
    return np.column_stack([lame + 2 * shear / 3, shear, onset, rise / at_strain, onset + rise])


class ElasticPlasticSolids:
    def __init__(self, mesh: Mesh, materials: ndarray, threads: int) -> None:
        self.mesh, self.materials = mesh, materials
        self._threads = max(1, min(threads, len(mesh.tets) // _ELEMENTS_PER_THREAD))
        self._gradients, self.volumes = mesh.gauss_gradients()

    @property
    def virgin(self) -> ndarray:
        """The history before any load."""
        return np.zeros((len(self.mesh.tets), 4, plasticity.HISTORY))

    def _shares(self, count: int) -> list[tuple[int, int]]:
        return list(pairwise(count * k // self._threads for k in range(self._threads + 1)))

    def respond(self, displacement: ndarray, history: ndarray) -> Response:
        new, stress = np.empty_like(history), np.empty((len(history), 4, 6))
        forces = np.zeros((self._threads, *displacement.shape))
        given = self.mesh.tets, self._gradients, self.volumes, self.materials, history

        def add(share: tuple[int, int], into: ndarray) -> float:
            own = slice(*share)
            return plasticity.add_forces(*(array[own] for array in given), displacement, new[own], stress[own], into)

        if self._threads == 1:
            largest = add((0, len(history)), forces[0])
        else:
            with ThreadPoolExecutor(self._threads) as pool:
                largest = max(pool.map(add, self._shares(len(history)), forces))
        return Response(forces.sum(axis=0), new, stress, largest)

    @cached_property
    def _pattern(self) -> BlockMatrix:
        return empty_matrix(self.mesh.tets, len(self.mesh.points))

    def tangent(self, displacement: ndarray, history: ndarray, leap: ndarray, is_exact: bool = True) -> BlockMatrix:
        """An inexact one only guides a search. It has no geometric stiffness and some hardening, so it is stable."""
        matrix, materials = replace(self._pattern, blocks=np.zeros(self._pattern.blocks.shape)), self.materials
        if not is_exact:
            hardening = np.maximum(materials[:, 3], _LEAST_HARDENING * materials[:, 1])
            materials = np.column_stack([materials[:, :3], hardening, np.full(len(materials), _NEVER_YIELDS)])
        given = self.mesh.tets, self._gradients, self.volumes, materials, history, displacement, leap

        def add(rows: tuple[int, int]) -> None:
            plasticity.add_tangent(*given, float(is_exact), *matrix.arrays, *rows)

        with ThreadPoolExecutor(self._threads) as pool:
            list(pool.map(add, self._shares(len(displacement))))
        return matrix

    def _squared_turns(self, displacement: ndarray) -> ndarray:
        gradient = self._gradients[:, 0] @ displacement[self.mesh.tets]
        return ((gradient - gradient.swapaxes(1, 2)) ** 2).sum(axis=(1, 2)) / 8

    def turn(self, displacement: ndarray) -> float:
        """The largest rotation of an element in a small displacement, in radians."""
        return float(np.sqrt(self._squared_turns(displacement).max()))

    def stretching_work(self, displacement: ndarray) -> float:
        """A turn through θ along straight lines also stretches by θ² / 2. This is the work against that stretch."""
        moduli = self.materials[:, 0] + self.materials[:, 1] / 3
        return float(2 * (moduli * self._squared_turns(displacement) ** 2) @ self.volumes.sum(axis=1))

    @cached_property
    def _gauss_points(self) -> KDTree:
        return KDTree((STRAIGHT.shape @ self.mesh.points[self.mesh.tets]).reshape(-1, 3), balanced_tree=False)

    def averaged_strain(self, response: Response) -> float:
        """The highest plastic strain, as a mean over a ball one wall thick. At a sharp corner the peak has no limit."""
        strains, volumes = response.plastic_strain.ravel(), self.volumes.ravel()
        if not strains.any():
            return 0.0
        worst, tree = np.argsort(-strains)[:_WORST_POINTS], self._gauss_points
        balls = tree.query_ball_point(tree.data[worst], self.mesh.mean_wall / 2)
        return max(float(np.average(strains[ball], weights=volumes[ball])) for ball in balls)
