"""One mesh of an assembly, solved for its load cases."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray
from scipy.optimize import nnls
from scipy.spatial import KDTree

from ....design.errors import AnalysisError, refusal
from ..meshing.locating import Surface
from ..meshing.mesh import Mesh
from ..model import Assembly, Case, Joint, Problem, Study
from ..solvers.bordered import left_free
from ..system.loads import Loader
from ..system.mean_supports import MeanSupports
from ..system.recovery import recover
from ..system.rigid_motions import RigidBody, direction_name
from ..system.statics import Holding, Solution, Touch, Yielding, solve_cases, total_pressure
from ..system.stiffness import Springs, assemble
from ..system.supports import free_motions, restrain, steadied, stopping
from .mortar import Interface, all_springs, interfaces
from .settling import Means, Settler

_MOST_DRIVE = 0.005  # of the loads
_BEDDING = 0.01  # of a joint's size: a gap that yielding closes before anything collapses
_RIGID = 1e3  # a mean support's stiffness, in that of a cube of the assembly's size
_MOST_TURNS = 6

Memory = dict[str, tuple[ndarray, ndarray]]  # by case: the last mesh's springs' places, and which were closed


@dataclass(frozen=True, eq=False)
class Pressed:
    """One joint of the solved `piece`, which is the sector if there is one. `pulls` are its springs' forces."""

    piece: Mesh
    interface: Interface
    pulls: ndarray
    forces: ndarray  # on the whole mesh's nodes


@dataclass(frozen=True, eq=False)
class Assembled(Solution):
    joints: Sequence[Pressed] = ()


def solve_problem(mesh: Mesh, problem: Problem, threads: int, memory: Memory) -> Iterator[Solution]:
    if isinstance(problem, Study):
        return solve_cases(mesh, problem, threads)
    joined = _Joined(mesh, problem, threads)
    return (joined.solution(case, memory) for case in problem.cases)


class _Joined:
    def __init__(self, mesh: Mesh, assembly: Assembly, threads: int) -> None:
        self._mesh, self._assembly, self._threads = mesh, assembly, threads
        self._piece = piece = mesh.sector.mesh if mesh.sector else mesh
        self._loader = Loader(mesh, assembly.marks, mesh.densities(assembly.material))
        self._matrix, self._interfaces = assemble(piece, assembly.material, threads), interfaces(piece, assembly)
        self._springs = all_springs(self._interfaces, piece.unknowns)
        self._gaps = np.concatenate([np.empty(0), *(each.gaps for each in self._interfaces)])

    def _fold(self, forces: ndarray) -> ndarray:
        return sector.fold(forces) * ~sector.on_plane if (sector := self._mesh.sector) else forces

    def _fold_each(self, rows: ndarray) -> ndarray:
        """Those that symmetric motions can feel."""
        folded = np.reshape([self._fold(each) for each in rows], (len(rows), *self._piece.points.shape))
        return folded * (abs(folded).sum(axis=(1, 2)) > 1e-7 * abs(rows).sum(axis=(1, 2)))[:, None, None]

    def _unfold(self, displacement: ndarray) -> ndarray:
        return sector.unfold(displacement) if (sector := self._mesh.sector) else displacement

    def _unfold_forces(self, forces: ndarray) -> ndarray:
        sector = self._mesh.sector
        return (
            sector.unfold(forces * ~sector.on_plane * 2.0 ** sector.on_plane.sum(axis=1, keepdims=True))
            if sector
            else forces
        )

    def solution(self, case: Case, memory: Memory) -> Assembled:
        mesh, piece, sector, springs, material = (
            self._mesh,
            self._piece,
            self._mesh.sector,
            self._springs,
            self._assembly.material,
        )
        restraint = restrain(mesh, case.supports, self._assembly.marks, f"cases.{case.name}")
        supports, whole_held = MeanSupports(self._loader, case.supports, mesh.points.shape), restraint.held()
        held = whole_held[sector.own] + sector.on_plane[:, :, None] * np.eye(3) if sector else whole_held
        loads = [self._loader.forces(each) for each in case.loads] or [np.zeros_like(mesh.points)]
        rows, directions = supports.rows()
        felt = np.array([each for each in self._fold_each(rows) if each.any()]).reshape(-1, *piece.points.shape)
        free = left_free(free_motions(piece, held, springs), felt)
        forces = self._balanced(case, self._fold(np.sum(loads, axis=0)), held, felt, free)
        held = stopping(piece, held, free)
        settler = Settler(piece, self._matrix, springs, self._gaps, held, steadied(piece, held), self._threads)
        copies = sector.copies if sector else 1
        rigid = _RIGID * material[0].modulus * mesh.diagonal
        x, totals = restraint.forced()[sector.own if sector else slice(None)], np.zeros((len(supports.supports), 3))
        guess = self._guess(memory.get(case.name))
        for _ in range(_MOST_TURNS):
            means = Means(self._fold_each(rows), rigid * copies)
            x, guess = settler.settle(forces, x, means, guess), settler.is_closed
            sizes = -rigid * copies * np.tensordot(means.rows, x, 2)
            if not supports.have_turned(totals, totals := supports.totals(sizes, directions)):
                break
            rows, directions = supports.rows(totals)
        else:
            raise AnalysisError(f"{case.name}: the bearings' reactions did not settle on a side. Check the supports")
        memory[case.name] = piece.points[springs.nodes], settler.is_closed
        stretches = settler.stretches(x)
        joints = list(self._pressed(settler.pulls(stretches)))
        displacement = self._unfold(
            x - np.tensordot(np.linalg.lstsq(free.reshape(len(free), x.size).T, x.ravel())[0], free, 1)
        )
        applied = self._unfold_forces(forces) + np.tensordot(sizes, rows, 1)
        touching = np.unique(mesh.tets_around[restraint.nodes].indices)
        inner = assemble(mesh, material, which=touching) @ displacement if len(touching) else 0 * applied
        reactions = restraint.share(inner - applied - sum(each.forces for each in joints))
        moved = {each.face for each in case.supports if any(each.displacement)}
        yielding = Yielding(
            restraint.held(moved), sum((reactions[face] for face in moved), applied), rows[:0], self._bedded(stretches)
        )
        for support, each in zip(supports.supports, supports.totals(sizes, rows), strict=True):
            reactions[support.face] = reactions.get(support.face, 0) + each
        touches = [self._touch(each) for each in joints]
        return Assembled(
            case=case,
            mesh=mesh,
            loader=self._loader,
            loads=[*case.loads, *supports.as_loads(totals)],
            holding=Holding(whole_held, rows, supports.ropes(totals), lambda: self._closed(touches)),
            yielding=yielding,
            solve=lambda each, target: self._unfold(settler.solve(self._fold(each), means, target)),
            forces=applied,
            displacement=displacement,
            stress=recover(mesh, material, displacement),
            imbalance=RigidBody(mesh).imbalance([*loads, *reactions.values()])[0] if case.loads else 0.0,
            reactions=reactions,
            tensions=supports.tensions(totals, f"cases.{case.name}"),
            free_motions=[],
            touches=touches,
            joints=joints,
        )

    def _balanced(self, case: Case, forces: ndarray, held: ndarray, rows: ndarray, free: ndarray) -> ndarray:
        """Refuses loads that no pressure could hold. What little they do in the `free` motions is taken off them."""
        piece, springs = self._piece, self._springs
        motions = left_free(free_motions(piece, held, springs[~springs.presses]), rows)
        if len(motions) and forces.any():
            drive, levers = np.tensordot(motions, forces, 2), springs.rows @ motions.reshape(len(motions), -1).T
            left = drive + levers.T @ nnls(levers.T, -drive, maxiter=100 * len(levers))[0] if len(levers) else drive
            escape = np.tensordot(left, motions, 1)
            if left @ left > _MOST_DRIVE * np.linalg.norm(forces, axis=1).sum() * np.linalg.norm(escape, axis=1).max():
                moves = [escape[piece.node_solid == k] for k in range(len(piece.parts))]
                sizes = [np.linalg.norm(each, axis=1).mean() for each in moves]
                names = [
                    f'"{each.part}"'
                    for each, size in zip(self._assembly.solids, sizes, strict=True)
                    if size > 0.2 * max(sizes)
                ]
                way = moves[int(np.argmax(sizes))].mean(axis=0)
                how = f"away along {direction_name(way)}" if np.linalg.norm(way) > 0.7 * max(sizes) else "round"
                raise refusal(
                    f"cases.{case.name}",
                    f"the loads would pull solid {' and '.join(names)} {how}, since contact can only press and has no friction",
                    "Add a support or a bonded joint, or check the loads' directions",
                )
        flat = free.reshape(len(free), forces.size)
        inertia = flat * np.repeat(abs(piece.node_moments[:, 0]), 3)
        return forces - (np.linalg.solve(flat @ inertia.T, flat @ forces.ravel()) @ inertia).reshape(-1, 3)

    def _guess(self, last: tuple[ndarray, ndarray] | None) -> ndarray:
        if last and len(last[0]):
            return last[1][KDTree(last[0]).query(self._piece.points[self._springs.nodes])[1]]
        return np.concatenate(
            [
                np.empty(0, bool),
                *(each.gaps <= max(each.gaps.min(), 0) + 1e-5 * each.sizes for each in self._interfaces),
            ]
        )

    def _pressed(self, pulls: ndarray) -> Iterator[Pressed]:
        ends = np.cumsum([len(each.gaps) for each in self._interfaces])
        for interface, own in zip(self._interfaces, np.split(pulls, ends), strict=False):
            yield Pressed(
                self._piece, interface, own, self._unfold_forces(-(interface.springs.rows.T @ own).reshape(-1, 3))
            )

    def _bedded(self, stretches: ndarray) -> Springs:
        """Those that are closed at collapse, about as stiff as their elements would be with a unit modulus."""
        copies, found = self._mesh.sector.copies if self._mesh.sector else 1, self._interfaces
        limits = np.concatenate(
            [[], *(np.full(len(each.gaps), _BEDDING * (copies * each.areas.sum()) ** 0.5) for each in found)]
        )
        springs = replace(
            self._springs, stiffness=np.concatenate([[], *(8 * each.areas / each.sizes for each in found)])
        )
        return springs[~springs.presses | (stretches < limits)]

    def _touch(self, pressed: Pressed) -> Touch:
        """With the pressure on both sides."""
        piece, interface, pressure = self._piece, pressed.interface, np.zeros(len(self._piece.points))
        if not interface.joint.is_bonded:
            pressure[interface.springs.nodes] = -pressed.pulls / interface.areas
            own, others = np.unique(piece.facets[interface.slave]), np.unique(piece.facets[interface.master])
            pressure[own] = pressure[piece.parents[own]].mean(axis=1)
            found = Surface(replace(piece, facets=piece.facets[interface.slave])).nearest(piece.points[others])
            is_near = found.distance < 2 * interface.joint.reach + 0.2 * np.median(interface.sizes)
            pressure[others] = np.maximum(found.read(pressure), 0) * is_near
        joint, sector = interface.joint, self._mesh.sector
        place = " and ".join(f'"{self._assembly.solids[k].part}"' for k in joint.solids)
        return Touch(
            place, [*joint.faces[0], *joint.faces[1]], joint.is_bonded, pressure[sector.source] if sector else pressure
        )

    def _closed(self, touches: Sequence[Touch]) -> Springs:
        """On the whole mesh. A pin lies in its hole as in a cradle, though with clearance it presses only along a line."""
        found, points = interfaces(self._mesh, self._assembly), self._mesh.points
        pressure = total_pressure(touches, self._mesh)
        closed = [np.empty(0, bool)]
        for each in found:
            nodes = each.springs.nodes
            is_closed = ~each.springs.presses | (pressure[nodes] > 0)
            if is_closed.any() and (radius := self._pin_radius(each.joint)):
                is_closed = KDTree(points[nodes[is_closed]]).query(points[nodes])[0] < radius
            closed.append(is_closed)
        return all_springs(found, self._mesh.unknowns)[np.concatenate(closed)]

    def _pin_radius(self, joint: Joint) -> float:
        """Zero unless the joint is one cylinder inside another."""
        marks = [self._assembly.face_marks[face] for side in joint.faces for face in side]
        if not all(each.axis and each.axis_point for each in marks):
            return 0.0
        radius, offsets = min(each.radius for each in marks), np.array([each.axis_point for each in marks])
        apart = np.linalg.norm(np.cross(offsets - offsets[0], np.array(marks[0].axis)), axis=1).max()
        return radius * bool(apart < radius)
