"""One mesh, solved for its load cases."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ....design.errors import AnalysisError
from ..meshing.mesh import Mesh
from ..model import Case, Load, Materials, Study
from ..solvers.bordered import Bordered, balancing, left_free, redundant
from ..solvers.conjugate_gradients import TARGET, Solver
from .balance import require_balance, require_undriven
from .loads import Loader
from .mean_supports import MeanSupports, Rope
from .recovery import Stress, recover
from .rigid_motions import RigidBody, motion_names
from .stiffness import Springs, assemble, constrain
from .supports import NodalHolds, free_motions, restrain, steadied

_MOST_TURNS = 8

Solve = Callable[[ndarray, float], ndarray]  # displacements from forces, to a relative residual


@dataclass(frozen=True, eq=False)
class Holding:
    """What holds a solved case: projectors at the nodes, rows of mean movements, ropes, and an assembly's closed joints."""

    held: ndarray
    rows: ndarray
    ropes: Sequence[Rope]
    joints: Callable[[], Springs] | None = None


@dataclass(frozen=True, eq=False)
class Yielding:
    """A case as it collapses. `forces` balance where `held` does not hold, and the `redundant` patterns may add to them."""

    held: ndarray
    forces: ndarray
    redundant: ndarray
    joints: Springs | None = None  # on the sector


@dataclass(frozen=True, eq=False)
class Touch:
    """A solid's faces in one joint, and the pressure at each of its nodes."""

    place: str
    faces: Sequence[int]
    is_bonded: bool
    pressure: ndarray
    is_from_rest: bool = True  # so that the stress's sign tells tension from compression


def total_pressure(touches: Sequence[Touch], mesh: Mesh) -> ndarray:
    return sum((each.pressure for each in touches), np.zeros(len(mesh.points)))


@dataclass(frozen=True, eq=False)
class Solution:
    """`loads` and `forces` take in the reactions of the mean supports. `reactions` are nodal forces, by face."""

    case: Case
    mesh: Mesh
    loader: Loader
    loads: Sequence[Load]
    holding: Holding
    yielding: Yielding
    solve: Solve
    forces: ndarray
    displacement: ndarray
    stress: Stress
    imbalance: float
    reactions: Mapping[str, ndarray]
    tensions: Mapping[str, float]
    free_motions: Sequence[str]
    touches: Sequence[Touch] = ()


class System:
    """A mesh's equations under one set of supports. `held` has a projector onto the held directions of every node."""

    def __init__(
        self,
        mesh: Mesh,
        material: Materials,
        held: ndarray,
        threads: int,
        factorise: bool = False,
        joints: Springs | None = None,
        softening: sp.csr_matrix | None = None,
    ) -> None:
        holds, matrix = NodalHolds(held), assemble(mesh, material, threads)
        matrix = joints.added_to(matrix) if joints else matrix
        if softening is not None:
            matrix.subtract(softening)
        constrain(matrix, holds.nodes, holds.projectors)
        self.released, self.solver = holds.released, Solver(matrix, mesh, threads, factorise)

    def solve(self, forces: ndarray, target: float = TARGET) -> ndarray:
        return self.released(self.solver.solve(self.released(forces), target))

    def solve_roughly(self, forces: ndarray) -> ndarray:
        return self.released(self.solver.solve_roughly(self.released(forces)))


def solve_cases(mesh: Mesh, study: Study, threads: int) -> Iterator[Solution]:
    """Cases with the same supports share one matrix and its preconditioner."""
    loader, body = Loader(mesh, study.marks, study.material.density), RigidBody(mesh)
    for supports in dict.fromkeys(case.supports for case in study.cases):
        cases = [case for case in study.cases if case.supports == supports]
        supported = _Supported(mesh, study, cases[0], loader, body, threads)
        loads = [supported.checked_loads(case) for case in cases]
        yield from map(supported.solution, cases, loads)


class _Supported:
    """A mesh on the supports of this case."""

    def __init__(self, mesh: Mesh, study: Study, case: Case, loader: Loader, body: RigidBody, threads: int) -> None:
        self._mesh, self._study, self._loader, self._body, self._threads = mesh, study, loader, body, threads
        self._restraint = restrain(mesh, case.supports, study.marks, f"cases.{case.name}")
        self._held, self._means = self._restraint.held(), MeanSupports(loader, case.supports, mesh.points.shape)
        self._motions = free_motions(mesh, self._held)
        self._free = left_free(self._motions, self._means.rows()[0])

    @cached_property
    def _solve(self) -> Solve:
        """From forces on the whole part to its displacements, through the sector if there is one."""
        sector, (piece, held) = self._mesh.sector, solved_piece(self._mesh, self._held)
        system = System(piece, self._study.material, held, self._threads)
        if not sector:
            return system.solve
        return lambda forces, target: sector.unfold(system.solve(sector.fold(forces), target))

    def checked_loads(self, case: Case) -> list[ndarray]:
        loads = [self._loader.forces(load) for load in case.loads] or [np.zeros_like(self._mesh.points)]
        if case.supports:
            require_undriven(case, loads, self._body, self._loader, self._means, self._motions, self._free)
        else:
            require_balance(case, *self._body.imbalance(loads))
        return loads

    def _pushed_back(self, displacement: ndarray) -> ndarray:
        """The elements' forces at and beside the held nodes."""
        touching = np.unique(self._mesh.tets_around[self._restraint.nodes].indices)
        return assemble(self._mesh, self._study.material, which=touching) @ displacement

    def solution(self, case: Case, loads: list[ndarray]) -> Solution:
        mesh, body, means, solve = self._mesh, self._body, self._means, self._solve
        free, forced = body.mixtures(self._free), self._restraint.forced()
        forces, dragged = body.relieved(np.sum(loads, axis=0), free), self._pushed_back(forced) if forced.any() else 0
        rows, directions = means.rows()
        totals = means.totals(balancing(self._motions, rows, forces), directions)
        for _ in range(_MOST_TURNS):
            (rows, directions), before = means.rows(totals), totals
            bordered = Bordered(lambda each: solve(each, TARGET), self._motions, rows, mesh.symmetrised)
            displacement, sizes = bordered.settle(forces, lambda each: solve(each - dragged, TARGET) + forced)
            if not means.have_turned(before, totals := means.totals(sizes, directions)):
                break
        else:
            raise AnalysisError(f"{case.name}: the bearings' reactions did not settle on a side. Check the supports")
        displacement, forces = body.without_motion(displacement, free), forces + np.tensordot(sizes, rows, 1)
        reactions = self._restraint.share(self._pushed_back(displacement) - forces) if self._held.any() else {}
        # A forced displacement collapses nothing, so there the force that it takes is what is multiplied.
        moved = {each.face for each in case.supports if any(each.displacement)}
        yields = sum((reactions[face] for face in moved), forces)
        is_rope = np.array([means.supports[k].kind == "sling" for k in means.owners], bool)
        held = self._restraint.held(moved) if moved else self._held
        yielding = Yielding(
            held, yields, redundant(free_motions(mesh, held) if moved else self._motions, rows[~is_rope])
        )
        for support, each in zip(means.supports, means.totals(sizes, rows), strict=True):
            reactions[support.face] = reactions.get(support.face, 0) + each
        return Solution(
            case=case,
            mesh=mesh,
            loader=self._loader,
            loads=[*case.loads, *means.as_loads(totals)],
            holding=Holding(self._held, rows, means.ropes(totals)),
            yielding=yielding,
            solve=lambda each, target: bordered.settle(each, lambda whole: solve(whole, target))[0],
            forces=forces,
            displacement=displacement,
            stress=recover(mesh, self._study.material, displacement),
            imbalance=body.imbalance([*loads, *reactions.values()])[0],
            reactions=reactions,
            tensions=means.tensions(totals, f"cases.{case.name}"),
            free_motions=motion_names(free) if case.supports and not case.is_hanging else [],
        )


def solved_piece(mesh: Mesh, held: ndarray, joints: Springs | None = None) -> tuple[Mesh, ndarray]:
    """The sector if there is one, and its held directions, which leave it no rigid motion."""
    if sector := mesh.sector:
        mesh, held = sector.mesh, held[sector.own] + sector.on_plane[:, :, None] * np.eye(3)
    return mesh, steadied(mesh, held, joints)
