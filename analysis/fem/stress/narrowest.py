"""The narrowest sections at a case's singular edges. They are chosen on the first mesh, and read on every one."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ..element import dot, unit
from ..system.recovery import von_mises
from ..system.statics import Solution
from .hot_spots import Zone
from .landscape import Landscape
from .nominal import Nominal, Plane, Ribbon
from .singular_edges import Stations, stations_on

_PROBES, _RIBBON_STATIONS = 5, 48
_IDLE, _IDLE_NECK = 0.2, 0.05  # of the highest stress on the first mesh
_RIVAL = 0.4  # of the highest nominal stress on the first mesh
_MOST_FOLLOWED, _MOST_SEARCHED = 8, 40


@dataclass(frozen=True, eq=False)
class Cuts:
    """Each cut with the number of its zone."""

    planes: Sequence[tuple[int, Plane]]
    ribbons: Sequence[tuple[int, Ribbon]]

    def with_ribbons_of(self, zones: Container[int]) -> "Cuts":
        return Cuts(self.planes, [each for each in self.ribbons if each[0] in zones])

    def read(self, solution: Solution, landscape: Landscape) -> list[tuple[int, Nominal]]:
        pieces = [(zone, landscape.section(plane).piece_at(plane.through, True)) for zone, plane in self.planes]
        whole = [(zone, piece.nominal(solution.stress)) for zone, piece in pieces if piece]
        # Where a plane cuts just the same neck, it has the exact forces.
        partial = [(zone, ribbon.nominal(solution.mesh, solution.stress)) for zone, ribbon in self.ribbons]
        return whole + [
            (zone, each)
            for zone, each in partial
            if each and not any(zone == other and abs(plane.area / each.area - 1) < 0.1 for other, plane in whole)
        ]


def find_cuts(solution: Solution, landscape: Landscape, zones: Sequence[Zone]) -> Cuts:
    mesh, stress = solution.mesh, von_mises(solution.stress.nodal)
    on_seams = [stress[landscape.seams.nodes[zone.edge.seams]].max() for zone in zones]
    ribbons, ranked = [], {}
    for number in _searched(zones, on_seams, float(stress.max())):
        zone = zones[number]
        length = mesh.edge_lengths[landscape.seams.nodes[zone.edge.seams, 1]].sum()
        stations = stations_on(mesh, landscape.seams, zone.edge, length / _RIBBON_STATIONS)
        probes = stations[_spread(stations.points)]
        across = landscape.least_cuts(probes)
        width = np.linalg.norm(across, axis=1).min()
        is_neck = width < length / 4 and not zone.is_bounded and (zone.is_cramped or width < 0.7 * zone.thickness)
        if is_neck and (ribbon := _ribbon(stations, landscape, width)):
            ribbons.append((number, ribbon))
        for planes in (_planes(probes, across), _bisecting(probes)):
            pieces = {landscape.section(plane).piece_at(plane.through, False): plane for plane in planes}
            pieces.pop(None, None)
            for piece, plane in pieces.items():
                assert piece
                ranked[piece, zone.place] = piece.nominal(solution.stress).stress, number, plane
            if pieces:
                break
    followed, places, highest = [], set(), max((each[0] for each in ranked.values()), default=0.0)
    for value, number, plane in sorted(ranked.values(), key=lambda each: -each[0]):
        if zones[number].place not in places or (value > _RIVAL * highest and len(followed) < _MOST_FOLLOWED):
            followed.append((number, plane))
            places.add(zones[number].place)
    return Cuts(followed, ribbons)


def _searched(zones: Sequence[Zone], stresses: Sequence[float], highest: float) -> list[int]:
    """The most stressed zone of each kind, those that could govern, and any that may be a neck. Mirror images count once."""
    chosen, places, last = [], set(), -1.0
    for number in np.argsort(stresses, kind="stable")[::-1].tolist():
        zone, stress = zones[number], stresses[number]
        least = _IDLE_NECK if zone.is_cramped and len(chosen) < 3 * _MOST_FOLLOWED else _IDLE
        could_govern = stress > least * highest and (zone.is_cramped or len(chosen) < _MOST_FOLLOWED)
        if zone.place not in places or (
            could_govern and abs(stress - last) > 1e-9 * stress and len(chosen) < _MOST_SEARCHED
        ):
            chosen.append(number)
        places.add(zone.place)
        last = stress
    return chosen


def _spread(points: ndarray) -> ndarray:
    """A few stations: the most central one, and each next as far as may be from those before."""
    chosen = [int(np.linalg.norm(points - points.mean(axis=0), axis=1).argmin())]
    while len(chosen) < min(_PROBES, len(points)):
        chosen.append(int(KDTree(points[chosen]).query(points)[0].argmax()))
    return np.array(chosen)


def _planes(probes: Stations, across: ndarray) -> Iterator[Plane]:
    """The least cut, a flat face carried on into the material at an inner corner, and a flat face that is held or loaded."""
    widths = np.linalg.norm(across, axis=1)
    for k in np.argsort(widths)[:2]:
        if np.isfinite(widths[k]):
            yield Plane(probes.points[k], _canonical(np.cross(probes.tangents[k], across[k])))
    for face in np.unique(probes.faces):
        station, side = np.nonzero(probes.faces == face)
        point, normals = probes.points[station[0]], probes.normals[station, side]
        if dot(normals, normals[0]).min() > 0.9999 and probes.is_flat[station[0], side[0]]:
            if probes.is_inner[station[0]]:
                yield Plane(point, _canonical(normals[0]))
            if probes.is_acted_on[station[0], side[0]]:
                yield Plane(point, -normals[0], (int(face),))


def _bisecting(probes: Stations) -> Iterator[Plane]:
    """The last resort: straight into the material from the edge."""
    yield Plane(probes.points[0], _canonical(np.cross(probes.tangents[0], probes.normals[0].sum(axis=0))))


def _canonical(normal: ndarray) -> ndarray:
    normal = unit(np.where(abs(normal) < 1e-6 * np.linalg.norm(normal), 0.0, normal))
    return normal * np.sign(normal[abs(normal).argmax()]) + 0.0


def _ribbon(stations: Stations, landscape: Landscape, width: float) -> Ribbon | None:
    across = landscape.least_cuts(stations)
    narrow = np.linalg.norm(across, axis=1) < 2 * width
    if stations.spacing[narrow].sum() < 4 * width:
        return None
    return Ribbon(stations.points[narrow], stations.tangents[narrow], across[narrow], stations.spacing[narrow])
