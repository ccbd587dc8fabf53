"""Each solid of an assembly is followed like a part of its own, and each contact by its peak pressure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.spatial import KDTree

from ..element import vector
from ..meshing.locating import in_volume
from ..meshing.mesh import Mesh
from ..model import Accuracy, Assembly, BodyLoad, Case, Problem, Study
from ..results import Contact
from ..stress.landscape import Landscape
from ..stress.refinement import Assessment, Tracker
from ..system.loads import Loader
from ..system.statics import Solution
from .assembly import Assembled, Pressed

_ACROSS = 4.0  # elements from a contact's middle to its rim
_IDLE = 0.2  # of the limit; a lower pressure is settled against this
_AT_EDGE = 5.0  # tolerances, for a pressure that still rises towards the edge, and so depends on where it is read


@dataclass
class _Pressure:
    contact: Contact
    wanted: ndarray


class AssemblyTracker:
    def __init__(self, assembly: Assembly, accuracy: Accuracy) -> None:
        self._assembly, self._accuracy = assembly, accuracy
        self._trackers = [Tracker(each, accuracy) for each in assembly.solids]
        self._probes: dict[str, int] = {}
        self._before: dict[tuple[int, int], Contact] = {}

    def assess(self, solution: Solution, landscape: Landscape) -> Assessment:
        assert isinstance(solution, Assembled)
        mesh, solids = solution.mesh, self._assembly.solids
        self._probes = self._probes or {
            name: int(np.argmin([in_volume(part, np.array(at, float)).distance[0] for part in mesh.parts]))
            for name, at in solution.case.probes.items()
        }
        each = [tracker.assess(self._view(solution, k), landscape.parts[k]) for k, tracker in enumerate(self._trackers)]
        zone = np.concatenate([own.singular_zone for own in each])
        pressures = {
            joint.interface.joint.solids: self._pressure(joint, mesh, zone)
            for joint in solution.joints
            if not joint.interface.joint.is_bonded
        }
        self._before = {pair: own.contact for pair, own in pressures.items()}
        worst = max(range(len(each)), key=lambda k: each[k].peak.von_mises / solids[k].strength.limit)
        weakest = self._assembly.strength.yield_strength
        return Assessment(
            peak=each[worst].peak,
            watches={name: peak for own in each for name, peak in own.watches.items()},
            probes={name: each[k].probes[name] for name, k in self._probes.items()},
            singular_places=[
                replace(place, place=f"{solid.part}: {place.place}")
                for solid, own in zip(solids, each, strict=True)
                for place in own.singular_places
            ],
            singular_zone=zone,
            narrowest=each[worst].narrowest or next(filter(None, (own.narrowest for own in each)), None),
            # As they would be in the weakest material, for the proof against collapse.
            sections=[
                replace(section, stress=section.stress * weakest / solids[k].strength.yield_strength)
                for k in sorted(range(len(each)), key=lambda k: k != worst)
                for section in each[k].sections
            ],
            wanted=[*(wanted for own in each for wanted in own.wanted), *(own.wanted for own in pressures.values())],
            solids=each,
            contacts=self._before,
        )

    def _view(self, whole: Solution, solid: int) -> Solution:
        mesh, part = whole.mesh, whole.mesh.parts[solid]
        nodes = mesh.node_solid == solid
        stress = whole.stress.within(mesh.solid == solid, nodes)

        def solve(forces: ndarray, target: float) -> ndarray:
            everywhere = np.zeros_like(mesh.points)
            everywhere[nodes] = forces
            return whole.solve(everywhere, target)[nodes]

        return replace(
            whole,
            case=self._own_case(whole.case, part, solid),
            mesh=part,
            loader=Loader(part, self._assembly.marks, 0.0),
            loads=[each for each in whole.loads if not isinstance(each, BodyLoad) and len(part.facets_of(each.face))],
            solve=solve,
            displacement=stress.displacement,
            stress=stress,
            touches=[
                replace(each, pressure=each.pressure[nodes])
                for each in whole.touches
                if np.isin(part.facet_face, each.faces).any()
            ],
        )

    def _own_case(self, case: Case, part: Mesh, solid: int) -> Case:
        def is_cut(at: Sequence[float], normal: Sequence[float], reach: float) -> bool:
            heights = (part.points - at)[np.linalg.norm(part.points - at, axis=1) < 0.7 * reach] @ normal
            return heights.min(initial=0) < 0 < heights.max(initial=0)

        return replace(
            case,
            loads=[],
            supports=tuple(each for each in case.supports if len(part.facets_of(each.face))),
            probes={name: at for name, at in case.probes.items() if self._probes[name] == solid},
            sections={name: cut for name, cut in case.sections.items() if is_cut(cut.at, cut.normal, cut.reach)},
            watches=[name for name in case.watches if len(part.facets_of(name))],
        )

    def _pressure(self, joint: Pressed, mesh: Mesh, singular: ndarray) -> _Pressure:
        interface, sector, tolerance = joint.interface, mesh.sector, self._accuracy.tolerance
        nodes, pair, raw = interface.springs.nodes, interface.joint.solids, -joint.pulls / interface.areas
        force = vector(joint.forces[mesh.node_solid == pair[1]].sum(axis=0))
        if not (closed := raw > 0).any():
            return _Pressure(
                Contact(force, 0.0, 0.0, 0.0, "unconverged" if self._accuracy.draft else "converged"), np.empty((0, 4))
            )
        around = _neighbours(joint.piece, interface.slave, nodes) @ sp.diags(interface.areas)
        smooth, points = around @ raw / (around @ np.ones(len(raw))), joint.piece.points[nodes]
        # The edge of a contact is singular, so the peak is looked for clear of it. Either solid may have that edge.
        others = np.unique(joint.piece.facets[interface.master])
        both = np.stack([nodes, others[KDTree(joint.piece.points[others]).query(points)[1]]])
        is_clear = closed & ~singular[sector.own[both] if sector else both].any(axis=0)
        counted = is_clear if is_clear.any() else _middle(joint, mesh, points, closed)
        top = int(np.argmax(smooth * counted))
        peak, before = float(smooth[top]), self._before.get(pair)
        scale = max(peak, _IDLE * min(self._assembly.solids[k].strength.limit for k in pair))
        half_width = KDTree(points[~closed]).query(points[closed])[0].max() if not closed.all() else np.inf
        is_high = counted & (smooth > 0.9 * peak)
        error = (
            max(
                float(np.sqrt(np.mean((raw - smooth)[is_high] ** 2))) / 2,
                abs(peak - before.peak_pressure) / 2 if before else 0,
            )
            / scale
        )
        error = max(error, peak / scale * min(float(interface.sizes[top] / half_width) ** 2 / 4, 0.5))
        is_at_edge = (
            not is_clear.any() or bool((around @ (closed & ~is_clear))[top]) and smooth[closed].max() > 1.02 * peak
        )
        tolerance *= _AT_EDGE if is_at_edge else 1
        state = "unconverged" if not before or error > tolerance else "singular" if is_at_edge else "converged"
        sizes = np.where(around @ closed > 0, np.maximum(half_width / _ACROSS, 0.35 * interface.sizes), np.inf)
        if error > 0.7 * tolerance:
            sizes[is_high] = np.minimum(sizes, 0.65 * interface.sizes)[is_high]
        is_finer = (sizes < 0.9 * interface.sizes) & (peak > 0.1 * scale)
        # A vertex on the rim stands for an area that is closed only in part.
        shares = np.where(around @ ~closed > 0, np.minimum(raw / np.maximum(smooth, 1e-300), 1), 1) * closed
        area = float(interface.areas @ shares) * (sector.copies if sector else 1)
        return _Pressure(Contact(force, area, peak, error, state), np.column_stack([points, sizes])[is_finer])


def _middle(joint: Pressed, mesh: Mesh, points: ndarray, closed: ndarray) -> ndarray:
    """Of a contact so narrow that its edges' zones cover it."""
    faces = joint.interface.joint.faces
    rims = [
        np.bincount(mesh.facets[np.isin(mesh.facet_face, each), 3:].ravel(), minlength=len(mesh.points)) == 1
        for each in faces
    ]
    room = closed * KDTree(mesh.points[np.any(rims, axis=0)]).query(points)[0]
    return room > 0.6 * room.max() if room.any() else closed


def tracker_of(problem: Problem, accuracy: Accuracy) -> Tracker | AssemblyTracker:
    return Tracker(problem, accuracy) if isinstance(problem, Study) else AssemblyTracker(problem, accuracy)


def _neighbours(mesh: Mesh, facets: ndarray, vertices: ndarray) -> sp.csr_matrix:
    """Among these vertices. Each counts for itself about as much as for all its neighbours."""
    corners = mesh.facets[facets, :3]
    by_facet = sp.csr_matrix(
        (np.ones(corners.size), corners.ravel(), np.arange(0, corners.size + 1, 3)),
        shape=(len(facets), len(mesh.points)),
    )
    shared = (by_facet.T @ by_facet).tocsr()[vertices][:, vertices]
    return sp.csr_matrix(shared + sp.diags(shared.diagonal()))
