"""A peak with its error, and whether it has converged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ...states import State
from ..element import vector
from ..meshing.mesh import Mesh
from ..problem import Strength, Vector
from ..results import CriticalSection, JudgedBy, Peak, Round
from ..singularities.edges import EdgeKind
from ..singularities.zones import Zone
from ..solving.solution import StressField
from .candidates import Candidates
from .hertz_zone import highest_pressure
from .local_stress import LocalStress
from .next_sizes import AIM, shrinking

_LOW_RANGE = 0.7  # of the allowed one
_IDLE_IF_CROWDED = 0.25  # of the limit


@dataclass(frozen=True)
class ErrorScale:
    """An error is a fraction of its stress, but no mesh converges a stress of next to nothing against itself."""

    noise: float  # the stress that round-off is relative to
    idle: float  # a lower stress cannot matter, so its error is measured against this


def error_scale(field: StressField, local: LocalStress, strength: Strength, is_crowded: bool) -> ErrorScale:
    """A crowded mesh has no room to refine hundreds of details whose stress is far below the limit."""
    limit, service = strength.limit, field.case.service
    # Under even pressure von Mises is round-off.
    mean_pressure = float(np.median(abs(field.stress.nodal[:, :3].mean(axis=1))))
    noise = max(min(mean_pressure, limit), 1e-9 * limit)
    if service:
        return ErrorScale(noise, max(_LOW_RANGE * service.allowed(service.toe_category), noise))
    idle = max(strength.idle, _IDLE_IF_CROWDED * is_crowded) * limit
    # The ridge of stress under a line of contact is sampled differently by each mesh.
    under_contact = min(highest_pressure(field.pressures, ~local.in_singular_zone), limit)
    return ErrorScale(noise, max(idle, under_contact, noise))


@dataclass(frozen=True)
class Reading:
    """Where a peak is, and what kind of stress. `edge` is the singular edge that it stands for."""

    at: Vector
    place: str
    judged_by: JudgedBy
    edge: EdgeKind | None = None


def reading_of(candidates: Candidates, mesh: Mesh, local: LocalStress, zones: Sequence[Zone]) -> Reading:
    """Of the highest candidate."""
    top = int(candidates.values.argmax())
    point, node = candidates.points[top], candidates.node[top]
    if candidates.zone[top] >= 0:
        zone = zones[candidates.zone[top]]
        return Reading(vector(point), zone.place, JudgedBy.HOT_SPOT, zone.edge.kind)
    if local.is_at_border[node]:
        zone = min(zones, key=lambda zone: np.linalg.norm(zone.line - point, axis=1).min() / zone.thickness)
        return Reading(vector(point), zone.place, JudgedBy.ZONE_BORDER)
    faces = mesh.facet_face[(mesh.facets == node).any(axis=1)]
    place = next(filter(None, map(mesh.face_name, faces)), "surface" if len(faces) else "inside")
    is_beside_contact = local.hertz is not None and local.hertz[node] > 0
    plain = JudgedBy.PRINCIPAL if local.is_brittle else JudgedBy.LOCAL
    return Reading(vector(point), place, JudgedBy.BESIDE_CONTACT if is_beside_contact else plain)


def peak_error(candidates: Candidates, value: float, scale: float, far_error: float, before: Peak | None) -> float:
    """The larger of two estimates: the elements' disagreement with the error from afar, and half the last change.

    Any candidate whose error could carry it above the top counts, not only the top itself.
    """
    local_error = max(float((candidates.values + candidates.errors).max()) - value, 0.0) / scale
    change = abs(value - before.von_mises) / scale if before else 0.0
    return max(math.hypot(local_error, far_error), change / 2)


def peak_state(error: float, tolerance: float, judged_by: JudgedBy, is_first_mesh: bool) -> State:
    """One mesh alone shows no convergence."""
    if is_first_mesh or error > tolerance:
        return State.UNCONVERGED
    return State.SINGULAR if judged_by.is_singular else State.CONVERGED


def rival_sizes(candidates: Candidates, allowed_error: float, section_stress: float) -> ndarray:
    """The top may be noise and may hide a rival, so a candidate is refined the more, the nearer it could be to the top."""
    certain = max(float((candidates.values - candidates.errors).max()), section_stress)
    allowed = allowed_error + np.maximum(certain - candidates.values - candidates.errors, 0) / 2
    is_rival = candidates.errors > AIM * allowed
    is_rival[candidates.values.argmax()] |= section_stress < candidates.values.max()
    return candidates[is_rival].refined(shrinking(candidates.errors[is_rival], allowed[is_rival]))


@dataclass(frozen=True, eq=False)
class JudgedPeak:
    """`wanted` are size sources for the next mesh."""

    peak: Peak
    edge: EdgeKind | None
    section: CriticalSection | None
    wanted: ndarray


@dataclass(frozen=True, eq=False)
class PeakJudge:
    """What the peaks of one solid on one mesh share."""

    mesh: Mesh
    local: LocalStress
    zones: Sequence[Zone]
    tolerance: float
    far_error: float

    def judged(
        self, candidates: Candidates, least_scale: float, before: Peak | None, section: CriticalSection | None = None,
        section_edge: EdgeKind | None = None,
    ) -> JudgedPeak:  # fmt: skip
        """The highest of the candidates and the section."""
        section_stress = section.stress if section else 0.0
        value = max(float(candidates.values.max()), section_stress)
        scale = max(value, least_scale)
        if section and section_stress >= value:
            reading = Reading(section.at, section.place, JudgedBy.CRITICAL_SECTION, section_edge)
        else:
            reading = reading_of(candidates, self.mesh, self.local, self.zones)
        error = peak_error(candidates, value, scale, self.far_error, before)
        peak = Peak(
            von_mises=value,
            at=reading.at,
            error=error,
            state=peak_state(error, self.tolerance, reading.judged_by, before is None),
            place=reading.place,
            judged_by=reading.judged_by,
            history=[*(before.history if before else ()), Round(self.mesh.unknowns, value, error)],
            error_of=scale if scale > value else None,
        )
        return JudgedPeak(peak, reading.edge, section, rival_sizes(candidates, self.tolerance * scale, section_stress))
