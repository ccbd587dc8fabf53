"""The Hertz zone: under a concentrated contact the metal yields a little and beds in. There only its tension is judged."""

from collections.abc import Sequence

import numpy as np
from numpy import ndarray
from scipy.spatial.distance import cdist

from ..elasticity.recovery import tensor
from ..solving.solution import JointPressure, StressField

_FADE = 0.25, 0.5  # of the limit: the contact's own stress, over which tension takes the place of von Mises
_STAYS = 0.85  # of the limit
_MOST_SOURCES = 300


def highest_pressure(pressures: Sequence[JointPressure], is_clear: ndarray) -> float:
    return max((float(contact.pressure[is_clear].max(initial=0)) for contact in pressures), default=0.0)


def hertz_share(field: StressField, is_clear: ndarray, limit: float, had_zone: bool) -> ndarray | None:
    """At each node, from 0 to 1. None unless a pressure is above the onset, clear of the singular edges."""
    mesh, onset = field.mesh, limit
    if field.case.service:  # a range is a principal stress, in which a lower pressure would count in full
        onset *= _FADE[1]
    elif had_zone:  # a pressure near the limit must not switch the rule from mesh to mesh
        onset *= _STAYS
    hard = [
        contact for contact in field.pressures if contact.is_from_rest and highest_pressure([contact], is_clear) > onset
    ]
    if not hard:
        return None
    corners = mesh.points[mesh.facets[:, :3]]
    areas = mesh.facet_areas()
    forces = areas * np.sum([contact.pressure[mesh.facets[:, 3:]].mean(axis=1) for contact in hard], axis=0)
    centres, forces, areas = corners[forces > 0].mean(axis=1), forces[forces > 0], areas[forces > 0]
    # Evenly through the force, so that each stands for the same share of it.
    chosen = np.searchsorted(np.cumsum(forces), (np.arange(_MOST_SOURCES) + 0.5) * forces.sum() / _MOST_SOURCES)
    # Summed along a line, this is Flamant's 2 Q / π r.
    spread = [
        (1 / (cdist(points, centres[chosen], "sqeuclidean") + areas[chosen] / 4)).sum(axis=1)
        for points in np.array_split(mesh.points, 20)
    ]
    stress = 2 / np.pi**2 * forces.sum() / _MOST_SOURCES * np.concatenate(spread)
    return np.interp(stress / limit, _FADE, (0, 1))


def towards_tension(values: ndarray, stress: ndarray, share: ndarray) -> ndarray:
    """The values, with this share of each replaced by the largest principal tension."""
    values, near = values.copy(), share > 0
    tension = np.clip(np.linalg.eigvalsh(tensor(stress[near]))[:, -1], 0, values[near])
    values[near] += share[near] * (tension - values[near])
    return values
