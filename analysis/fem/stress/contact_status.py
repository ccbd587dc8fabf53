"""Where each contact and floor is open, slips or sticks."""

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ..results import ContactStatus
from ..solving.solution import Solution
from ..terms.joints import Contact
from ..terms.resting_supports import RestingSupport
from ..terms.term import Iterate, SpringTerm


def _status_of(term: SpringTerm, iterate: Iterate) -> ndarray:
    """At each of its springs. Without friction, whatever is closed slips."""
    status = np.where(term.tensions(iterate) < 0, ContactStatus.SLIPS, ContactStatus.OPEN)
    return status if (sticks := term.sticks(iterate)) is None else np.where(sticks, ContactStatus.STICKS, status)


def contact_status(solution: Solution) -> ndarray | None:
    """At the nodes of one side of each, if the part has bolts or friction."""
    model, domain = solution.model, solution.model.domain
    if not model.frictions and not domain.problem.bolts:
        return None
    mesh, status = domain.mesh, np.zeros(len(domain.mesh.points), np.uint8)
    for term in (term for term in model.terms if isinstance(term, Contact | RestingSupport) and len(term.springs)):
        faces = term.joint.faces[term.slave_side] if isinstance(term, Contact) else mesh.named[term.support.face]
        nodes = np.unique(mesh.facets[np.isin(mesh.facet_face, faces)])
        nearest = KDTree(mesh.points[term.springs.nodes]).query(mesh.points[nodes])[1]
        status[nodes] = _status_of(term, solution.iterate)[nearest]
    return domain.extend(status)
