"""Load stiffness: how the work of a force changes as its face turns.

Nodal forces keep their direction and move with their nodes. That is wrong for a force that really acts elsewhere.
Forces f at arms r do the work ½ θ · (S − tr S · I) θ in a rotation θ, where S is the symmetric part of Σ r ⊗ f.
"""

from collections.abc import Sequence

import numpy as np
from numpy import ndarray

from ..elasticity.tractions import Patch, radial_offsets
from .domain import Domain
from .term import GeometricStiffness


def rotational_stiffness(first_moment: ndarray) -> ndarray:
    """The 3×3 stiffness against turning of a rigid body whose forces have this Σ r ⊗ f."""
    return np.trace(first_moment) * np.eye(3) - (first_moment + first_moment.T) / 2


def on_a_lever(domain: Domain, face: str, forces: ndarray, at: ndarray) -> GeometricStiffness:
    """Moves the nodal `forces` on a face to the end of a rigid lever."""
    shift = (at - domain.whole.points).T @ forces
    return GeometricStiffness(
        rows=[domain.loader.patch(face).rotation(np.eye(3))], couplings=[rotational_stiffness(shift)]
    )


def arms_from_axes(domain: Domain, faces: Sequence[int]) -> ndarray:
    """From each round face's axis to its nodes, and zero at all others."""
    mesh, arms = domain.whole, np.zeros_like(domain.whole.points)
    for face in faces:
        nodes = mesh.facets[mesh.facet_face == face].ravel()
        arms[nodes] = radial_offsets(mesh.points[nodes], domain.problem.marks[face])
    return arms


def through_the_axis(domain: Domain, faces: Sequence[int], patch: Patch, forces: ndarray) -> GeometricStiffness:
    """Without friction a round face slides under its pin, whose force keeps passing through the axis."""
    arms, rotation = arms_from_axes(domain, faces), patch.rotation(np.array([domain.problem.marks[faces[0]].axis]))
    return GeometricStiffness(rows=[rotation], couplings=[np.array([[-np.sum(arms * forces)]])])


def pressed_by_a_pin(domain: Domain, face: str, forces: ndarray) -> GeometricStiffness:
    return through_the_axis(domain, domain.whole.named[face], domain.loader.patch(face), forces)
