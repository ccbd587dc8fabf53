"""A peak with its error, and whether it has converged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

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
from .local_stress import HIDDEN, LocalStress
from .net_section import FIRST_ERROR
from .next_sizes import AIM

SHAKEDOWN = 2.0  # times the limit, which a secondary stress may reach
_LEAST_BORDER_ERROR = 0.005  # the stress at a zone's border is a node's, and each mesh has that node elsewhere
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
    # So is the stress that a preload spreads beyond the metal which its bolt clamps.
    beside_bolts = limit * any(bolt.preload for bolt in field.bolts)
    return ErrorScale(noise, max(idle, under_contact, beside_bolts, noise))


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


def estimated_error(candidates: Candidates, value: float, scale: float, far_error: float) -> float:
    """From one mesh: the elements' disagreement, with the error from afar.

    Any candidate whose error could carry it above the top counts, not only the top itself.
    """
    return math.hypot(max(float((candidates.values + candidates.errors).max()) - value, 0.0) / scale, far_error)


def peak_error(estimate: float, value: float, scale: float, before: Peak | None, last_estimate: float = 0.0) -> float:
    """The estimate, or half the last change if that is more. Of a change that was foreseen, less is still to come."""
    if not before:
        return max(estimate, FIRST_ERROR * value / scale)
    still_to_come = min(0.5, 2 * estimate / max(last_estimate, 1e-300))
    return max(estimate, still_to_come * abs(value - before.von_mises) / scale)


def _since_convergence(history: Sequence[Round], value: float, scale: float, tolerance: float) -> float:
    """A peak that has converged stays so while the mesh is refined for something else, unless its value moves."""
    converged = [earlier for earlier in history[1:] if earlier.error <= tolerance]
    return min((earlier.error + abs(value - earlier.von_mises) / scale for earlier in converged), default=math.inf)


def _most(candidates: Candidates) -> ndarray:
    """What each could be, if no refinement has ever looked at it."""
    return candidates.values + 2 * HIDDEN * candidates.errors


def is_inherited(candidates: Candidates, refined_at: ndarray) -> bool:
    """Whether the peak lies where another case has converged, and nothing elsewhere could be higher."""
    return bool(_most(candidates)[~refined_at[candidates.node]].max(initial=0) < candidates.values.max())


def peak_state(error: float, tolerance: float, judged_by: JudgedBy, is_first_mesh: bool) -> State:
    """One mesh alone shows no convergence."""
    if is_first_mesh or error > tolerance:
        return State.UNCONVERGED
    return State.SINGULAR if judged_by.is_singular else State.CONVERGED


def rival_sizes(
    candidates: Candidates, allowed_error: float, section_stress: float, is_thorough: bool = True
) -> ndarray:
    """The top may be noise and may hide a rival, so a candidate is refined the more, the nearer it could be to the top.

    A hot spot need only be shown to be lower, and in a large model so need any rival of one.
    """
    values, errors = candidates.values, candidates.errors
    certain, highest = (max(float(each.max()), section_stress) for each in (values - errors, values))
    is_node = candidates.zone < 0
    is_cautious = is_node & (is_thorough or is_node[values.argmax()])
    allowed = allowed_error + np.where(is_cautious, np.maximum(certain - values - errors, 0) / 2, highest - values)
    is_rival = errors > AIM * allowed
    is_rival[values.argmax()] |= section_stress < values.max()
    return candidates[is_rival].refined_to(allowed[is_rival])


@dataclass(frozen=True, eq=False)
class JudgedPeak:
    """`wanted` are size sources for the next mesh, which is needed for as long as the peak `is_open`."""

    peak: Peak
    edge: EdgeKind | None
    section: CriticalSection | None
    wanted: ndarray
    is_open: bool = False
    estimate: float = 0.0  # of its error, from this mesh alone
    is_first_mesh: bool = False


def bounded(judged: JudgedPeak, limit: float) -> JudgedPeak:
    """A peak that does not govern need not converge, if it is safely below its limit."""
    peak = judged.peak
    is_bound = peak.state == State.UNCONVERGED and not judged.is_first_mesh and peak.upper_bound < limit
    return replace(judged, peak=replace(peak, state=State.AT_MOST)) if is_bound else judged


def for_the_verdict(
    judged: JudgedPeak, candidates: Candidates, limit: float, governing: float, tolerance: float
) -> JudgedPeak:
    """Refined only until it is shown to be under the `governing` stress, and safe unless that one fails anyway."""
    peak, values, errors = judged.peak, candidates.values, candidates.errors
    could_govern = (values + errors).max() > (1 + tolerance) * governing
    room, could_fail = governing - values, False
    if governing >= limit:  # the case can then pass only as a secondary stress
        limit *= SHAKEDOWN
    if governing < limit:
        room = np.minimum(room, (limit - values) / 2)
        could_fail = peak.upper_bound >= limit or judged.is_first_mesh
    allowed = tolerance * governing + room
    is_rival = errors > AIM * allowed
    is_open = judged.is_open and bool(could_govern or could_fail)
    return replace(judged, wanted=candidates[is_rival].refined_to(allowed[is_rival]), is_open=is_open)


@dataclass(frozen=True, eq=False)
class PeakJudge:
    """What the peaks of one solid on one mesh share.

    Another case may have converged on this mesh. `refined_at` then marks the nodes where its stress was high.
    """

    mesh: Mesh
    local: LocalStress
    zones: Sequence[Zone]
    tolerance: float
    far_error: float
    is_thorough: bool = True
    refined_at: ndarray | None = None

    def judged(
        self, candidates: Candidates, least_scale: float, before: Peak | None, section: CriticalSection | None = None,
        section_edge: EdgeKind | None = None, last_estimate: float = 0.0,
    ) -> JudgedPeak:  # fmt: skip
        """The highest of the candidates and the section."""
        section_stress = section.stress if section else 0.0
        value = max(float(candidates.values.max()), section_stress)
        scale = max(value, least_scale)
        if section and section_stress >= value:
            reading = Reading(section.at, section.place, JudgedBy.CRITICAL_SECTION, section_edge)
        else:
            reading = reading_of(candidates, self.mesh, self.local, self.zones)
        estimate = estimated_error(candidates, value, scale, self.far_error)
        error = peak_error(estimate, value, scale, before, 0.0 if self.is_thorough else last_estimate)
        is_first_mesh = not before and self.refined_at is None
        if not before and self.refined_at is not None:
            if is_inherited(candidates, self.refined_at) and estimate <= self.tolerance:
                error = estimate
            else:  # as on a first mesh, and also at any lower place that could be hiding a peak
                error = max(error, HIDDEN * estimate, (float(_most(candidates).max()) - value) / 2 / scale)
        elif not before and candidates.zone[candidates.values.argmax()] < 0:
            error = max(error, HIDDEN * estimate)  # elements that are too coarse for a notch all read it too low
        if before and error > self.tolerance:
            error = min(error, _since_convergence(before.history, value, scale, self.tolerance))
        if reading.judged_by == JudgedBy.ZONE_BORDER:
            error = max(error, min(_LEAST_BORDER_ERROR * value / scale, self.tolerance))
        if section and section_stress * (1 + section.error) > value:
            error = max(error, (section_stress * (1 + section.error) - value) / scale)
        peak = Peak(
            von_mises=value,
            at=reading.at,
            error=error,
            state=peak_state(error, self.tolerance, reading.judged_by, is_first_mesh),
            place=reading.place,
            judged_by=reading.judged_by,
            history=[*(before.history if before else ()), Round(self.mesh.unknowns, value, error)],
            error_of=scale if scale > value else None,
        )
        wanted = rival_sizes(candidates, self.tolerance * scale, section_stress, self.is_thorough)
        return JudgedPeak(peak, reading.edge, section, wanted, peak.state == State.UNCONVERGED, estimate, is_first_mesh)
