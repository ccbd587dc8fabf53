"""A loose pin that is loaded directly, as by a shackle that is not in the model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..elasticity.recovery import tensor
from ..elasticity.tractions import Patch
from ..problem import Case
from .domain import Domain
from .joints import Contact, JointTerm
from .load_stiffness import rotational_stiffness
from .term import GeometricStiffness, Prestress, Term


@dataclass(frozen=True, eq=False)
class LoadedPin(Term):
    """Squeezed between its load and its seat, the pin alone is an inverted pendulum. But the jaws that load it also keep
    it from rocking. So this cancels that stiffness, and the load acts where the pin bears, as on a part without its pin.
    """

    solid: int
    faces: Sequence[int]  # that bear in a hole

    def geometric_stiffness(self, prestress: Prestress) -> GeometricStiffness:
        mesh, tets = self.domain.whole, self.domain.whole.tets_of(self.solid)
        volumes = mesh.gauss_gradients(tets)[1]
        first_moment = tensor(np.tensordot(volumes, prestress.gauss_stress[tets], 2))
        across = np.linalg.svd(np.array([self.domain.problem.marks[self.faces[0]].axis]))[2][1:]
        rocking = Patch(mesh, np.flatnonzero(np.isin(mesh.facet_face, self.faces))).rotation(across)
        return GeometricStiffness(rows=[rocking], couplings=[-across @ rotational_stiffness(first_moment) @ across.T])


def loaded_pins(domain: Domain, case: Case, joints: Sequence[JointTerm]) -> Iterator[LoadedPin]:
    """The solids that have a load, no support, and no joint but the holes that they lie in."""
    problem = domain.problem
    loaded, held = (
        {face for item in items for face in problem.named[item.face]} for items in (case.face_loads, case.supports)
    )
    for number, solid in enumerate(problem.solids):
        faces = {face for body in solid.bodies for face in body.faces}
        seats = [_faces_in_a_hole(term, number) for term in joints if number in term.joint.solids]
        if seats and all(seats) and faces & loaded and not faces & held:
            yield LoadedPin(domain, number, [face for seat in seats for face in seat])


def _faces_in_a_hole(term: JointTerm, solid: int) -> list[int]:
    sides = term.pin_faces() if isinstance(term, Contact) else None
    faces = sides[term.joint.solids.index(solid)] if sides else []
    return [face for face in faces if not term.domain.problem.marks[face].is_hollow]
