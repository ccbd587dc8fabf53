"""Which stress governs, how sure it is, and where the next mesh must be finer."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ....design.errors import refusal
from ..element import vector
from ..meshing.locating import Located, in_volume
from ..meshing.mesh import Mesh
from ..model import Accuracy, Study, Vector
from ..results import Contact, Narrowest, Peak, Probe, Round, SingularPlace, State
from ..system.recovery import von_mises
from ..system.statics import Solution
from .crushing import crushed_share, eased, highest_pressure
from .cuts import crossed
from .hot_spots import FLANK, NEAR, Singularities, find_singularities
from .influence import far_errors
from .landscape import Landscape
from .narrowest import Cuts, find_cuts
from .next_sizes import evened_out, node_sizes
from .nominal import Nominal
from .places import Places, hot_spots, unshielding, worst_spots
from .ranges import local_range, weight
from .singular_edges import HELD_LINE

# Averaging cancels part of the elements' disagreement. docs/verification.md sets this estimate beside true errors.
_ERROR_SHARE = 0.5
_AIM = 0.6  # of the allowed error, so that one more mesh is usually enough
_BACKGROUND = 5.0  # tolerances: a larger error anywhere could be hiding a peak
_CORE = 0.4  # zone radii
_LOW_RANGE = 0.7  # of the allowed one; below that, a range's error is measured against this
_BESIDE_CONTACT = "tensile stress beside a hard contact"
_RIVAL_SECTION = 0.6  # of the judged stress
_FIRST_SECTION_ERROR = 0.1
# A first mesh of this many unknowns leaves no room to refine hundreds of details whose stress is far below the limit.
_CROWDED, _IDLE_IF_CROWDED = 500_000, 0.25


@dataclass(frozen=True, eq=False)
class _Probed:
    point: ndarray
    found: Located
    around: Places
    scale: float
    is_singular: bool


@dataclass(frozen=True, eq=False)
class Assessment:
    peak: Peak
    watches: dict[str, Peak]
    probes: dict[str, Probe]
    singular_places: list[SingularPlace]
    singular_zone: ndarray
    narrowest: Narrowest | None
    sections: list[Nominal]  # the narrowest first
    wanted: list[ndarray]  # x, y, z and size, wherever the next mesh must be finer
    solids: Sequence["Assessment"] = ()  # an assembly's
    contacts: Mapping[tuple[int, int], Contact] = field(default_factory=dict)
    ranges: ndarray | None = None  # of a cycle, at the nodes

    @property
    def is_settled(self) -> bool:
        peaks = [each.peak for each in self.solids or [self]]
        goals = (*peaks, *self.watches.values(), *self.probes.values(), *self.contacts.values())
        return all(goal.state != "unconverged" for goal in goals)


@dataclass
class Tracker:
    """Follows one case from mesh to mesh."""

    study: Study
    accuracy: Accuracy
    _singularities: Singularities | None = None
    _cuts: Cuts | None = None
    _scale: float = 0.0  # errors are fractions of the peak, but never of less than this
    _crushed: ndarray | None = None
    _last: Assessment | None = None
    _wanted: list[ndarray] = field(default_factory=list)

    def assess(self, solution: Solution, landscape: Landscape) -> Assessment:
        mesh, last = solution.mesh, self._last
        singularities = self._singularities = self._singularities or find_singularities(
            solution, landscape, self.study.mirrors
        )
        clearance, sizes = singularities.node_clearance(landscape), node_sizes(mesh)
        service, count = solution.case.service, len(mesh.points)
        values = (local_range if service else von_mises)(solution.stress.nodal)
        self._crushed = crushed_share(solution, clearance >= 1, self.study.strength.limit, self._crushed is not None)
        if self._crushed is not None:
            values = eased(values, solution.stress.nodal, self._crushed)
            clearance = singularities.node_clearance(landscape, self._crushed >= 1)
        nodes = Places(
            mesh.points,
            np.zeros((count, 3)),
            values * weight(service),
            weight(service)
            * _ERROR_SHARE
            * solution.stress.error
            * (1 if self._crushed is None else 1 - 0.7 * self._crushed),
            sizes,
            np.full(count, 1e-5 * mesh.diagonal),
            np.full(count, -1),
            np.arange(count),
        )
        # On the flank of a singular edge the stress climbs towards it; only a summit there is a peak of its own.
        is_summit = values >= _highest_neighbour(mesh, values)
        is_judged = ~singularities.spoken_for(landscape, sizes)
        is_real = is_judged & ((clearance >= FLANK) | ((clearance >= 1) & is_summit))
        self._cuts = self._cuts or find_cuts(solution, landscape, singularities.zones)
        sections = [
            (k, replace(each, stress=each.stress * weight(service, singularities.zones[k].place)))
            for k, each in self._cuts.read(solution, landscape)
        ]
        sections.sort(key=lambda each: -each[1].stress)
        narrowest = self._narrowest(sections)
        # Under even pressure von Mises is round-off, and no mesh would settle that against itself.
        pressure, limit = float(np.median(abs(solution.stress.nodal[:, :3].mean(axis=1)))), self.study.strength.limit
        least = max(min(pressure, limit), 1e-9 * limit)
        is_crowded = (last.peak.history[0].unknowns if last else mesh.unknowns) > _CROWDED
        idle_share = max(self.study.strength.idle, _IDLE_IF_CROWDED * is_crowded)
        # The ridge of stress under a line of contact is sampled differently by each mesh.
        idle = max(idle_share * limit, min(highest_pressure(solution.touches, clearance >= 1), limit))
        self._scale = max(_LOW_RANGE * service.allowed(service.toe_category) if service else idle, least)
        spots = hot_spots(solution, singularities, nodes, landscape, self._crushed)
        places = nodes[is_real] + spots
        candidates = {"": places if len(places.values) else nodes}
        for name in solution.case.watches:
            own = mesh.nodes_of(name)
            candidates[name] = nodes[own[is_real[own]] if is_real[own].any() else own]
        highest = max(float(candidates[""].values.max()), narrowest.stress if narrowest else 0.0, least)
        probed = {name: self._locate(name, solution, nodes, highest) for name in solution.case.probes}
        notable = max(highest, self._scale * is_crowded)
        goals = [each.top(least if name else notable) for name, each in candidates.items()]
        goals += [(each.point, each.scale) for each in probed.values() if not each.is_singular]
        shares = far_errors(solution, self.study, goals, clearance[mesh.tets].max(axis=1) >= _CORE)
        allowed = self.accuracy.tolerance * max(highest, self._scale)
        is_rival = (spots.values + spots.errors > highest) & (spots.errors > _AIM * allowed)
        self._wanted, far = unshielding(spots[is_rival], singularities, nodes, landscape), float(shares.sum())
        is_cut_off = ~is_summit & (_highest_neighbour(mesh, 1.0 * ~is_real) > 0)
        peak = self._settle(candidates.pop(""), mesh, far, is_cut_off, last and last.peak, narrowest)
        peaks = {
            name: self._settle(each, mesh, far, is_cut_off, last and last.watches[name])
            for name, each in candidates.items()
        }
        followed = sections[:1] + [each for each in sections[1:] if each[1].stress > _RIVAL_SECTION * notable]
        for _, section in followed:
            if section.stress > _RIVAL_SECTION * highest:
                self._wanted.append(np.column_stack([section.spots, np.full(len(section.spots), section.size)]))
        if notable > highest:  # a ribbon that stays coarse is noise, and would soon be the highest
            self._cuts = self._cuts.with_ribbons_of({zone for zone, _ in followed})
        probes = {name: self._probe(name, each, solution, far) for name, each in probed.items()}
        self._wanted.append(evened_out(mesh, shares, self.accuracy.tolerance))
        for zone in singularities.zones:
            if zone.place.startswith(HELD_LINE):
                # A held line is as stiff as its elements are large, so it supports evenly only on an even mesh.
                self._wanted.append(
                    np.column_stack([zone.line, np.full(len(zone.line), _CORE * NEAR * zone.thickness)])
                )
        self._want(nodes[is_judged & (clearance >= FLANK) & (nodes.errors > _BACKGROUND * allowed)], 0.7)
        for name, cut in solution.case.sections.items():
            self._sharpen(nodes[np.unique(mesh.tets[crossed(mesh, name, cut).tets])], highest)
        worst, nominals = worst_spots(singularities, spots, sections), [each for _, each in sections]
        ranges = _with_toes(nodes, spots, clearance < 1) if service else None
        self._last = Assessment(
            peak, peaks, probes, worst, clearance < 1, narrowest, nominals, self._wanted, ranges=ranges
        )
        return self._last

    def _narrowest(self, sections: list[tuple[int, Nominal]]) -> Narrowest | None:
        if not sections:
            return None
        assert self._singularities
        (zone, top), before = sections[0], self._last and self._last.narrowest
        error = abs(top.stress - before.stress) / max(top.stress, self._scale) / 2 if before else _FIRST_SECTION_ERROR
        place = self._singularities.zones[zone].place
        return Narrowest(top.stress, top.area, vector(top.at), vector(top.normal), place, error)

    def _want(self, places: Places, factor: ndarray | float) -> None:
        sizes, is_spot = np.maximum(places.sizes * factor, places.finest), places.zone >= 0
        self._wanted.append(np.column_stack([places.points, sizes]))
        for distance, growth in ((1.0, 1.0), (FLANK, 1.5)):
            self._wanted.append(np.column_stack([places.points + distance * places.reach, growth * sizes])[is_spot])

    def _shrink(self, errors: ndarray, allowed: ndarray | float) -> ndarray:
        """Stress error falls with the square of the size."""
        return np.clip(np.sqrt(_AIM * allowed / (errors + 1e-300)), 0.3, 0.8)

    def _settle(
        self, places: Places, mesh: Mesh, far: float, is_cut_off: ndarray, before: Peak | None,
        narrowest: Narrowest | None = None,
    ) -> Peak:  # fmt: skip
        tolerance, top = self.accuracy.tolerance, int(places.values.argmax())
        value = max(float(places.values[top]), narrowest.stress if narrowest else 0.0)
        scale = max(value, self._scale)
        # Any place whose error could carry it above the top counts, not only the top itself.
        error = math.hypot(max(float((places.values + places.errors).max()) - value, 0.0) / scale, far)
        if before:
            error = max(error, abs(value - before.von_mises) / scale / 2)
        # The top may be noise and a rival may be hidden by it, so both are given the benefit of the doubt.
        sure = max(float((places.values - places.errors).max()), narrowest.stress if narrowest else 0.0)
        allowed = tolerance * scale + np.maximum(sure - places.values - places.errors, 0) / 2
        rivals = places.errors > _AIM * allowed
        at, place, judged_by = self._reading(places, top, mesh, is_cut_off)
        if narrowest and narrowest.stress >= value:
            at, place, judged_by = narrowest.at, narrowest.place, "nominal stress on the narrowest section"
        else:
            rivals[top] = True
        self._want(places[rivals], self._shrink(places.errors[rivals], allowed[rivals]))
        state: State = "converged" if judged_by in ("local stress", _BESIDE_CONTACT) else "singular"
        history = [*(before.history if before else ()), Round(mesh.unknowns, value, error)]
        return Peak(
            value, at, error, state if before and error <= tolerance else "unconverged", place, judged_by, history,
            scale if scale > value else None,
        )  # fmt: skip

    def _reading(self, places: Places, top: int, mesh: Mesh, is_cut_off: ndarray) -> tuple[Vector, str, str]:
        """Where this one is, the name of that place, and what kind of stress it is."""
        assert self._singularities
        zones, point = self._singularities.zones, places.points[top]
        if places.zone[top] >= 0:
            return vector(point), zones[places.zone[top]].place, "hot-spot stress"
        if is_cut_off[places.node[top]]:
            zone = min(zones, key=lambda each: np.linalg.norm(each.line - point, axis=1).min() / each.thickness)
            return vector(point), zone.place, "stress at the border of a singular zone"
        is_eased = self._crushed is not None and self._crushed[places.node[top]] > 0
        return vector(point), _face_at(mesh, places.node[top]), _BESIDE_CONTACT if is_eased else "local stress"

    def _sharpen(self, section: Places, highest: float) -> None:
        """Errors mostly cancel in a section's integrals, so the stress on it need only be as good as the peak."""
        allowed = self.accuracy.tolerance * max(np.quantile(section.values, 0.9), 0.05 * highest)
        if np.median(section.errors) > allowed:
            rough = section[section.errors > allowed]
            self._want(rough, np.maximum(self._shrink(rough.errors, allowed), 0.55))

    def _locate(self, name: str, solution: Solution, nodes: Places, highest: float) -> _Probed:
        mesh, point = solution.mesh, np.array(solution.case.probes[name], float)
        found = in_volume(mesh, point)
        around = nodes[found.nodes[0]]
        if found.distance[0] > max(0.03 * around.sizes.mean(), 1e-4 * mesh.diagonal):
            cause = f"the point lies about {found.distance[0]:.3g} mm outside the part"
            raise refusal(f"probes.{name}", cause, "Move it onto or into the material")
        assert self._singularities
        is_singular = bool(self._singularities.clearance(point) < 0.15)
        # A probe at a place with next to no stress is settled against the peak.
        scale = max(float(von_mises(found.read(solution.stress.nodal)[0])), 0.1 * highest)
        return _Probed(point, found, around, scale, is_singular)

    def _probe(self, name: str, probed: _Probed, solution: Solution, far: float) -> Probe:
        stress, tolerance = probed.found.read(solution.stress.nodal)[0], self.accuracy.tolerance
        local = float(probed.around.errors.max()) / probed.scale
        error = math.hypot(local, far)
        if self._last:
            error = max(error, float(abs(stress - self._last.probes[name].stress).max()) / probed.scale / 2)
        state: State = "converged" if self._last and error <= tolerance else "unconverged"
        if probed.is_singular:
            state = "singular"
        else:
            size = probed.around.sizes.mean() * self._shrink(np.array(local), tolerance)
            self._wanted.append(np.array([[*probed.point, max(size, probed.around.finest[0])]]))
        displacement = vector(probed.found.read(solution.displacement)[0])
        return Probe(vector(probed.point), displacement, stress.tolist(), float(von_mises(stress)), error, state)


def _with_toes(nodes: Places, spots: Places, is_singular: ndarray) -> ndarray:
    """Each node in a singular zone has the value of the nearest hot spot."""
    values = nodes.values.copy()
    if len(spots.values):
        values[is_singular] = spots.values[KDTree(spots.points).query(nodes.points[is_singular])[1]]
    return values


def _highest_neighbour(mesh: Mesh, values: ndarray) -> ndarray:
    around = mesh.tets_around
    return np.maximum.reduceat(values[mesh.tets].max(axis=1)[around.indices], around.indptr[:-1])


def _face_at(mesh: Mesh, node: int) -> str:
    faces = mesh.facet_face[(mesh.facets == node).any(axis=1)]
    return next(filter(None, map(mesh.face_name, faces)), "surface" if len(faces) else "inside")


def details_that_matter(details: ndarray, solution: Solution, assessment: Assessment) -> ndarray:
    """A first mesh may skim over small holes and fillets, and then shows only about half of their peaks."""
    mesh = solution.mesh
    around = np.reshape(
        mesh.centre_tree.query(details[:, :3], min(4, len(mesh.tets)))[1], (len(details), min(4, len(mesh.tets)))
    )
    stress = von_mises(solution.stress.nodal)[mesh.tets[around]].max(axis=(1, 2), initial=0)
    return details[stress > 0.5 * (assessment.peak.error_of or assessment.peak.von_mises)]
