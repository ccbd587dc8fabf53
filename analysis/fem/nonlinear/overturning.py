"""Which loads hold a loose body down. Raised with the others, they would hide that it overturns (EN 1990's EQU)."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy import ndarray
from scipy.linalg import null_space

from ..problem import BodyLoad, Case, Load
from ..solving.eigenproblems import can_lift_off
from ..solving.solution import Solution
from ..terms.loads import AppliedLoad
from ..terms.resting_supports import RestingSupport
from ..terms.term import SpringTerm

_EDGES = 72  # directions in which a body may tip
_ONE_WAY = 0.7  # a seat whose mean normal is shorter than this encloses the body

# By the number of an applied load, a projector onto the part of it that the load factor does not raise.
Unfactored = Mapping[int, ndarray]


def holding_loads(solution: Solution, ample: float) -> Iterator[Unfactored]:
    """For each body that, taken as rigid, tips over an edge of its seat below the `ample` factor on its other loads."""
    loads = solution.whole_model.terms_of(AppliedLoad)
    for is_in_body, seat, up in _seats(solution) if solution.case.supports else ():
        parts = [(k, part) for k, load in enumerate(loads) for part in _parts(load.load, solution.case, up)]
        points, forces = solution.mesh.points[is_in_body], [loads[k].forces[is_in_body] @ part for k, part in parts]
        moments = np.array([_tipping_moments(points, each, seat, up) for each in forces])
        holding, tipping = np.maximum(-moments, 0).sum(axis=0), np.maximum(moments, 0).sum(axis=0)
        edge = int((tipping / (holding + tipping + 1e-300)).argmax())
        if 0 < holding[edge] < ample * tipping[edge]:
            held = [part for part, moment in zip(parts, moments[:, edge], strict=True) if moment < 0]
            yield {k: sum((part for j, part in held if j == k), np.zeros((3, 3))) for k, _ in held}


def _parts(load: Load, case: Case, up: ndarray) -> list[ndarray]:
    """A mass has a weight, and apart from that an inertia force along the floor. Any other load is one."""
    if isinstance(load, BodyLoad) or any(load.face in mass.shares for mass in case.masses):
        return [np.outer(up, up), np.eye(3) - np.outer(up, up)]
    return [np.eye(3)]


def _tipping_moments(points: ndarray, forces: ndarray, seat: ndarray, up: ndarray) -> ndarray:
    """About the seat's outermost point in each direction."""
    angles = np.linspace(0, 2 * np.pi, _EDGES, endpoint=False)
    outward = np.column_stack([np.cos(angles), np.sin(angles)]) @ null_space(up[None]).T
    pivots = seat[(seat @ outward.T).argmax(axis=0)]
    about_pivots = np.cross(points, forces).sum(axis=0) - np.cross(pivots, forces.sum(axis=0))
    return np.einsum("ij,ij->i", about_pivots, np.cross(up, outward))


def _seats(solution: Solution) -> Iterator[tuple[ndarray, ndarray, ndarray]]:
    """Each body's nodes, the points on which it stands, and the way off them. On a floor the whole part is a body too."""
    mesh, groups = solution.mesh, solution.bonded_groups
    terms = [term for term in solution.whole_model.terms if isinstance(term, SpringTerm) and can_lift_off(term)]
    floors = [term for term in terms if isinstance(term, RestingSupport)]
    bodies = [(groups == group, terms) for group in np.unique(groups)]
    for is_in_body, under in [*bodies, *[(groups >= 0, floors)] * (len(bodies) > 1)]:
        pushes = sum((term.springs.on_nodes(term.springs.stiffness) for term in under), np.zeros_like(mesh.points))
        pushes[~is_in_body] = 0
        total, sizes = pushes.sum(axis=0), np.linalg.norm(pushes, axis=1)
        if np.linalg.norm(total) > _ONE_WAY * sizes.sum():
            yield is_in_body, mesh.points[sizes > 0], total / np.linalg.norm(total)
