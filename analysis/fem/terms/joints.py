"""Joints between solids: ties, and contact."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ..elasticity.mortar import Interface, interface_of, penalty_of
from ..elasticity.tractions import Patch
from ..problem import FaceMark, Joint
from .domain import Domain
from .friction import Friction
from .load_stiffness import through_the_axis
from .term import GeometricStiffness, Iterate, Prestress, SpringTerm, Tangent


@dataclass(frozen=True, eq=False)
class JointTerm(SpringTerm):
    interface: Interface  # on the mesh that the static case is solved on

    @property
    def joint(self) -> Joint:
        return self.interface.joint

    @property
    def slave_side(self) -> int:
        return self.interface.slave_side


class Tie(JointTerm):
    """The two sides move as one."""


class Contact(JointTerm):
    """The two sides can only press on each other, and slide only a little."""

    def pin_faces(self) -> tuple[list[int], list[int]] | None:
        """The cylinders of each side, if the joint has one inside another."""
        marks = self.domain.problem.marks
        first, second = ([face for face in side if marks[face].axis] for side in self.joint.faces)
        if first and second and all(_is_inside(marks[first[0]], marks[face]) for face in (*first, *second)):
            return first, second
        return None

    def perturbation_tangent(self, iterate: Iterate) -> Tangent:
        """A pin lies in its hole as in a cradle, though with clearance it presses only along a line."""
        springs, mesh = self.springs, self.domain.mesh
        is_closed = springs.closed(springs.stretches(iterate.displacement))
        if sides := self.pin_faces():
            faces = [*sides[0], *sides[1]]
            on_pin = np.isin(springs.nodes, mesh.facets[np.isin(mesh.facet_face, faces)])
            if (is_closed & on_pin).any():
                points = mesh.points[springs.nodes]
                distances = KDTree(points[is_closed & on_pin]).query(points)[0]
                is_closed |= on_pin & (distances < min(self.domain.problem.marks[face].radius for face in faces))
        stuck = [self.friction.stuck(is_closed)] if self.friction and self.joint.is_bolted else None
        return Tangent(springs=[springs[is_closed], *(stuck or self.needed_friction(is_closed))])

    def geometric_stiffness(self, prestress: Prestress) -> GeometricStiffness:
        mesh, stiffness = self.domain.whole, GeometricStiffness()
        tensions = self.tensions(prestress.iterate)
        if prestress.at_rest is not None:
            tensions = tensions - self.tensions(Iterate(prestress.at_rest))
        forces = -self.springs.on_nodes(tensions)
        for faces in self.pin_faces() or ():
            patch = Patch(mesh, np.flatnonzero(np.isin(mesh.facet_face, faces)))
            stiffness += through_the_axis(self.domain, faces, patch, forces)
        return stiffness

    def first_closed(self) -> ndarray:
        """The springs that are nearest to touching before any load."""
        gaps = self.springs.gaps
        return gaps <= max(gaps.min(), 0) + 1e-5 * self.interface.sizes


def _is_inside(one: FaceMark, other: FaceMark) -> bool:
    """Whether two cylinders are parallel, and the smaller one's axis lies in the larger."""
    axis = np.array(one.axis)
    apart = np.linalg.norm(np.cross(np.array(other.axis_point) - one.axis_point, axis))
    return bool(np.linalg.norm(np.cross(axis, np.array(other.axis))) < 0.02 and apart < min(one.radius, other.radius))


def joint_terms(domain: Domain) -> list[JointTerm]:
    interfaces = filter(None, (interface_of(domain.mesh, domain.problem, joint) for joint in domain.problem.joints))
    return [
        (Tie if found.joint.is_bonded else Contact)(domain, found.springs, found, friction=_friction_of(found))
        for found in interfaces
    ]


def _friction_of(interface: Interface) -> Friction | None:
    rows = interface.sliding_rows
    return (
        None
        if rows is None
        else Friction.beside(interface.springs, penalty_of(interface.joint), rows, interface.joint.friction)
    )
