"""Far from any other feature, stress changes only slowly along a straight edge. A few sampling points stand for it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ..element import unit
from ..meshing.mesh import Mesh
from ..meshing.seams import Seams
from .edges import Stations

_APART = 0.15  # of the distance to a feature; a smooth summit between two sampling points is then missed by about 0.5 %
_CLEAR = 25.0  # wall thicknesses from a feature, within which every station counts
_HALF_WINDOW = 0.6  # wall thicknesses, as a mean along the edge needs
# Elements above this size, in wall thicknesses, are stiffer than those at a sampling point and take stress off it,
# by this share for each doubling. On a tray of sheet, those of 4 to 6 thicknesses take 5 %.
_BETWEEN, _SHIELDING = 0.7, 0.02


def sampling_points(mesh: Mesh, seams: Seams, stations: Stations, thickness: float) -> Stations:
    """A feature is an end of this edge, or any edge that does not run along it."""
    along = stations.tangents[0]
    if stations.spacing.sum() < 3 * _CLEAR * thickness or abs(stations.tangents @ along).min() < 1 - 1e-9:
        return stations
    lines, levels = mesh.points[seams.nodes], stations.points @ along
    if np.ptp(stations.points - np.outer(levels, along), axis=0).max() > 1e-3 * thickness:
        return stations
    across = lines[abs(unit(lines[:, 1] - lines[:, 0]) @ along) < 1 - 1e-9]
    order = np.argsort(levels)
    levels, spacing = levels[order], stations.spacing[order]
    room = KDTree(across.reshape(-1, 3)).query(stations.points[order])[0]
    room = np.minimum(room, np.minimum(levels - levels[0], levels[-1] - levels))
    counts = np.cumsum(spacing / (_APART * np.maximum(room, thickness)))
    counts -= np.interp((levels[0] + levels[-1]) / 2, levels, counts)
    aside = abs(counts - np.round(counts)) * _APART * room
    is_kept = (room < _CLEAR * thickness) | (aside < _HALF_WINDOW * thickness) | (spacing > thickness / 2)
    return stations[np.sort(order[is_kept])]


@dataclass(frozen=True, eq=False)
class SampledEdge:
    """An edge that is read only at some `levels` along it. `points` lie all along it, a wall thickness apart."""

    along: ndarray
    levels: ndarray
    points: ndarray
    thickness: float

    @classmethod
    def of(cls, kept: Stations, line: ndarray, thickness: float) -> Self:
        along = kept.tangents[0]
        points = line[np.unique(np.floor(line @ along / thickness), return_index=True)[1]]
        return cls(along, np.sort(kept.points @ along), points, thickness)

    def unsampled_nodes(self, mesh: Mesh, on_edge: ndarray, sizes: ndarray) -> ndarray:
        """The nodes of the elements round those `on_edge`, but for a band of them across the edge at each sampling point."""
        nodes = np.unique(mesh.tets[np.unique(mesh.tets_around[on_edge].indices)])
        aside = KDTree(self.levels[:, None]).query((mesh.points[nodes] @ self.along)[:, None])[0]
        return nodes[aside > sizes[nodes] / 2]

    def shielding(self, toes: ndarray, sizes: ndarray) -> ndarray:
        """The share of its stress that stiffer neighbours may take off each toe. `sizes` are those at the `points`."""
        low, high = self._stretches(toes)
        sums = np.r_[0, np.cumsum(np.log2(np.maximum(sizes / (_BETWEEN * self.thickness), 1)))]
        return _SHIELDING * (sums[high] - sums[low]) / np.maximum(high - low, 1)

    def unshielding_sizes(self, toes: ndarray, sizes: ndarray) -> ndarray:
        """Size sources along the edge beside these toes, small enough that no stiffer element takes stress off them."""
        low, high = self._stretches(toes)
        is_near = np.cumsum(np.subtract(*(np.bincount(end, minlength=len(sizes) + 1) for end in (low, high)))) > 0
        return np.column_stack([self.points, np.maximum(0.8 * _BETWEEN * self.thickness, 0.3 * sizes)])[is_near[:-1]]

    def _stretches(self, toes: ndarray) -> list[ndarray]:
        """From each toe to the next sampling point on either side, as a range of the `points`."""
        levels, window = toes @ self.along, 2.5 * _HALF_WINDOW * self.thickness
        ends = np.searchsorted(self.levels, levels - window) - 1, np.searchsorted(self.levels, levels + window)
        return [np.searchsorted(self.points @ self.along, self.levels.take(end, mode="clip")) for end in ends]
