"""Element sizes: one for the whole part, and smaller ones that spread out from source points."""

from dataclasses import dataclass, field

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

GROWTH = 0.55  # of the size, per unit of distance from a source
_SMALL_CHANGE = 0.08  # of a solid's size
_LEVEL_STEP = 1.25  # gmsh searches once per distinct size, so sizes come in steps


@dataclass(frozen=True, eq=False)
class Sizing:
    """Sources above `size`, and up to `longest`, only shorten layers."""

    size: float
    sources: ndarray = field(default_factory=lambda: np.empty((0, 4)))  # x, y, z, size
    longest: float = 0.0

    @property
    def small(self) -> ndarray:
        return self.sources[self.sources[:, 3] < 0.9 * self.size]

    def finer(self, points: ndarray, sizes: ndarray, overall: float = 1.0) -> "Sizing":
        levels = _LEVEL_STEP ** np.round(np.log(sizes) / np.log(_LEVEL_STEP))
        sources = np.concatenate([self.sources, np.column_stack([points, levels])])
        size = self.size * overall
        return Sizing(size, _thinned(sources[sources[:, 3] < 0.9 * max(size, self.longest)]), self.longest)


def _thinned(sources: ndarray) -> ndarray:
    """Drops the sources that a neighbour of the same size or less makes needless."""
    kept = [np.empty((0, 4))]
    for level in np.unique(sources[:, 3]):
        same = sources[sources[:, 3] == level]
        cells = np.floor((same[:, :3] - same[:, :3].min(axis=0)) / level).astype(np.int64) @ (1, 1 << 21, 1 << 42)
        same = same[np.sort(np.unique(cells, return_index=True)[1])]
        finer = np.concatenate(kept)
        if len(finer):
            distance, nearest = KDTree(finer[:, :3], balanced_tree=False).query(
                same[:, :3], distance_upper_bound=level / GROWTH
            )
            same = same[finer[nearest % len(finer), 3] + GROWTH * distance > level]
        kept.append(same)
    return np.concatenate(kept)


@dataclass(frozen=True, eq=False)
class Seed:
    """The sources that a solid with these `corners` ended with, for one much like it to start from."""

    corners: ndarray
    sources: ndarray

    def moved_to(self, corners: ndarray) -> ndarray:
        """A step coarser, so that what is no longer needed fades from run to run. No sources for another shape."""
        if corners.shape != self.corners.shape or len(corners) < 2:
            return self.sources[:0]
        moves = corners - self.corners
        if np.linalg.norm(moves, axis=1).max() > _SMALL_CHANGE * np.linalg.norm(np.ptp(corners, axis=0)):
            return self.sources[:0]
        distances, nearest = KDTree(self.corners).query(self.sources[:, :3], min(4, len(corners)))
        weights = 1 / (np.asarray(distances) + 1e-9) ** 2
        shifts = np.einsum("sk,skx->sx", weights / weights.sum(axis=1, keepdims=True), moves[nearest])
        return np.column_stack([self.sources[:, :3] + shifts, _LEVEL_STEP * self.sources[:, 3]])
