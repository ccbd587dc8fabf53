"""The swept meshes of the slender members (rods and tubes) that were cut out of a piece."""

import numpy as np
from numpy import ndarray

from ..problem import Piece
from .element_sizes import GROWTH, Sizing
from .layers import Gap

FEWEST = 10  # layers
_SHORT = 1.5  # widths


class SlenderMembers:
    """`order` has the piece's number for each of gmsh's faces."""

    def __init__(self, piece: Piece, order: ndarray) -> None:
        self.ends = np.argsort(order)[np.array([member.ends for member in piece.slender_members], int).reshape(-1, 2)]
        self.shifts = np.reshape([member.shift for member in piece.slender_members], (-1, 3))
        self._starts = np.reshape([piece.marks[member.ends[0]].centre for member in piece.slender_members], (-1, 3))
        self._widths = np.array([member.width for member in piece.slender_members])
        self._lengths = np.linalg.norm(self.shifts, axis=1)
        self.volume = float(self._lengths @ [piece.marks[member.ends[0]].area for member in piece.slender_members])
        self.longest = float(self._lengths.max(initial=0.0)) / FEWEST

    def _sources_in(self, k: int, sources: ndarray) -> tuple[ndarray, ndarray]:
        """The distance along member `k`, and the element size, of each size source that lies in it."""
        axis = self.shifts[k] / self._lengths[k]
        along = (offsets := sources[:, :3] - self._starts[k]) @ axis
        is_in = np.linalg.norm(offsets - np.outer(along, axis), axis=1) < 0.75 * self._widths[k]
        is_in &= (along > -self._widths[k]) & (along < self._lengths[k] + self._widths[k])
        return along[is_in], sources[is_in, 3]

    def gaps(self, sizing: Sizing) -> list[Gap]:
        """Long layers are polygons. At the ends, and wherever refinement looks, they are short and follow the CAD."""
        found = []
        for k, (width, length) in enumerate(zip(self._widths, self._lengths, strict=True)):
            levels = np.linspace(_SHORT * width, length - _SHORT * width, min(int(8 * length / width), 20_000))
            wanted = np.full(len(levels), length / FEWEST)
            for level, size in zip(*self._sources_in(k, sizing.sources), strict=True):
                wanted = np.minimum(wanted, size + GROWTH * abs(levels - level))
            counts = np.r_[0, np.cumsum(np.diff(levels) / wanted[1:])]
            levels = np.r_[0, np.interp(np.linspace(0, counts[-1], round(counts[-1]) + 1), counts, levels), length]
            is_long = np.diff(levels) > 1.01 * _SHORT * width
            found.append(Gap(self.shifts[k] / length, levels, np.r_[is_long, False] | np.r_[False, is_long]))
        return found
