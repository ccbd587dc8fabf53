"""A solved case, on the whole mesh."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..elasticity.recovery import Stress, stress_of
from ..elasticity.tractions import Loader
from ..element import vector
from ..meshing.locating import Surface
from ..meshing.mesh import Mesh
from ..problem import Bolt, Case, Joint, Load, Support, Vector
from ..results import BoltForces, FreeMotions
from ..terms.bolts import Bolts
from ..terms.joints import JointTerm
from ..terms.resting_supports import RestingSupport
from ..terms.term import Iterate, Prestress
from .model import Model


@dataclass(frozen=True, eq=False)
class JointPressure:
    """A joint, with the contact pressure at each node of both its sides."""

    joint: Joint
    pressure: ndarray
    is_from_rest: bool = True  # so that the stress's sign tells tension from compression


@dataclass(frozen=True, eq=False)
class StressField:
    """All that is needed to assess a stress: a case's, a cycle's range, or one solid's share of either.

    `loads` take in the reactions of the mean supports. `solve` gives the displacement under other forces, to a residual.
    """

    case: Case
    mesh: Mesh
    loader: Loader
    loads: Sequence[Load]
    stress: Stress
    pressures: Sequence[JointPressure]
    solve: Callable[[ndarray, float], ndarray]
    bolts: Sequence[Bolt] = ()

    @property
    def tied_faces(self) -> list[int]:
        """The CAD faces on both sides of each bonded joint."""
        return [face for each in self.pressures if each.joint.is_bonded for face in each.joint.all_faces]

    @property
    def total_pressure(self) -> ndarray:
        return sum((joint.pressure for joint in self.pressures), np.zeros(len(self.mesh.points)))


@dataclass(frozen=True, eq=False)
class JointForces:
    """`tensions` are those of the term's springs, and `forces` act on the whole mesh's nodes."""

    term: JointTerm
    tensions: ndarray
    forces: ndarray
    sticks: ndarray | None = None  # for each spring, if there is friction

    @classmethod
    def of(cls, term: JointTerm, iterate: Iterate) -> "JointForces":
        return cls(
            term, term.tensions(iterate), term.domain.unfold_forces(-term.residual(iterate)), term.sticks(iterate)
        )

    @property
    def joint(self) -> Joint:
        return self.term.joint

    def pressure(self) -> JointPressure:
        mesh, interface = self.term.domain.mesh, self.term.interface
        pressure = np.zeros(len(mesh.points))
        if not self.joint.is_bonded:
            np.maximum.at(pressure, interface.springs.nodes, -self.tensions / interface.areas)
            slave, master = np.unique(mesh.facets[interface.slave]), np.unique(mesh.facets[interface.master])
            pressure[slave] = pressure[mesh.parents[slave]].mean(axis=1)
            found = Surface(replace(mesh, facets=mesh.facets[interface.slave])).nearest(mesh.points[master])
            is_near = found.distance < 2 * self.joint.reach + 0.2 * np.median(interface.sizes)
            pressure[master] = np.maximum(found.read(pressure), 0) * is_near
        return JointPressure(self.joint, self.term.domain.extend(pressure))


@dataclass(frozen=True, eq=False)
class Solution:
    """`forces` are all that act on the solids but for their joints and nodal supports. `reactions` are nodal forces."""

    model: Model
    iterate: Iterate  # on the mesh that was solved
    field: StressField
    forces: ndarray
    reactions: Mapping[Support, ndarray]
    joints: Sequence[JointForces]
    imbalance: float
    sling_tensions: Mapping[str, float]
    free_motions: FreeMotions
    plastic_strain: ndarray | None = None  # at the nodes, in a nonlinear solution
    at_rest: ndarray | None = None  # the displacement before any load, if that took a step of its own
    slides: bool = False  # friction cannot hold it, and has been made endless for the linear fields

    def without_factor(self) -> "Solution":
        """For keeping, once no other forces are to be solved for."""

        def refuse(_forces: ndarray, _target: float) -> ndarray:
            raise AssertionError("the factor has been freed")

        return replace(self, field=replace(self.field, solve=refuse))

    @property
    def overturns(self) -> bool:
        """Then its floor has been made to pull too, for the linear fields."""
        return any(
            len(floor.springs) and not floor.springs.presses.any() for floor in self.model.terms_of(RestingSupport)
        )

    @property
    def case(self) -> Case:
        return self.model.case

    @property
    def bonded_groups(self) -> ndarray:
        """For each node, a number that all solids which are bonded together share."""
        groups = np.arange(len(self.mesh.solids))
        for first, second in (forces.joint.solids for forces in self.joints if forces.joint.is_bonded):
            groups[groups == groups[first]] = groups[second]
        return groups[self.mesh.node_solid]

    @property
    def mesh(self) -> Mesh:
        return self.field.mesh

    @property
    def displacement(self) -> ndarray:
        return self.field.stress.displacement

    @cached_property
    def reactions_by_face(self) -> dict[str, ndarray]:
        sums: dict[str, ndarray] = {}
        for support, forces in self.reactions.items():
            sums[support.face] = sums.get(support.face, 0.0) + forces
        return sums

    @property
    def max_displacement(self) -> float:
        return float(np.linalg.norm(self.displacement, axis=1).max())

    @property
    def reaction_forces(self) -> dict[str, Vector]:
        return {face: vector(forces.sum(axis=0)) for face, forces in self.reactions_by_face.items()}

    @property
    def reaction_moments(self) -> dict[str, Vector]:
        """About each face's centroid."""
        return {
            face: vector(np.cross(self.mesh.points - self.field.loader.patch(face).centre, forces).sum(axis=0))
            for face, forces in self.reactions_by_face.items()
        }

    @cached_property
    def whole_model(self) -> Model:
        return self.model.without_symmetry()

    @cached_property
    def prestress(self) -> Prestress:
        """Only the stress that the loads add, since a factor on them does not raise a preload."""
        stress = self.field.stress
        if self.at_rest is not None:
            stress = stress_of(self.mesh, stress.moduli, self.displacement - self.at_rest)
        return Prestress(
            replace(self.iterate, displacement=self.displacement), stress.gauss, self.reactions, self.at_rest
        )

    @cached_property
    def bolt_forces(self) -> list[BoltForces]:
        return [forces for term in self.model.terms_of(Bolts) for forces in term.forces(self.iterate)]
