"""Where in a view a leader can point at a solid, so that nobody takes it for another."""

from collections.abc import Mapping, Sequence

import cadquery as cq
import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from .projection import View, points_of

_MOST_EDGES, _MOST_POINTS = 150, 10  # of one name
_AROUND = np.array([0.3, 0.4, 0.5, 0.6, 0.7])


def sampled(lines: Sequence[ndarray], step: float) -> ndarray:
    """Points along the lines, at most a step apart."""
    if not lines:
        return np.zeros(0, complex)
    starts, ends = np.concatenate([line[:-1] for line in lines]), np.concatenate([line[1:] for line in lines])
    counts = (abs(ends - starts) / step).astype(int) + 2
    shares = (np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)) / np.repeat(counts - 1, counts)
    return np.repeat(starts, counts) + shares * np.repeat(ends - starts, counts)


def _plane(points: ndarray) -> ndarray:
    return np.stack([np.real(points), np.imag(points)], axis=-1)


class Sight:
    """The visible lines of a view."""

    def __init__(self, view: View) -> None:
        self._flat, points = view.direction.flat, np.concatenate(view.visible)
        self._step = float(np.hypot(*np.ptp(_plane(points), axis=0))) / 1000
        self._seen = KDTree(_plane(sampled(view.visible, self._step)))

    def shows(self, points: ndarray) -> ndarray:
        return np.asarray(self._seen.query(_plane(points))[0]) < self._step

    def anchors(self, edges: Mapping[str, Sequence[ndarray]]) -> dict[str, tuple[int, ndarray]]:
        """By name, the middles of edges and their rank: 2 if they are seen and no other's, 1 if seen, and else 0."""
        lines = {name: [self._flat(edge) for edge in own] for name, own in edges.items()}
        points = [sampled(own, 2 * self._step) for own in lines.values()]
        owners = np.repeat(np.arange(len(points)), [len(each) for each in points])
        every, found = KDTree(_plane(np.concatenate(points))), {}
        for number, (name, own) in enumerate(lines.items()):
            longest = sorted(own, key=lambda line: -abs(np.diff(line)).sum())[:_MOST_EDGES]
            longest = [line for line in longest if abs(np.diff(line)).sum() > 2 * self._step] or longest  # not end on
            marks = np.array([np.interp(_AROUND * (len(line) - 1), np.arange(len(line)), line) for line in longest])
            near = every.query_ball_point(_plane(marks[:, 2]), 1.5 * self._step)
            ranks = self.shows(marks).all(axis=1) * np.array([1 + (owners[each] == number).all() for each in near])
            best = marks[ranks == ranks.max(), 2]
            found[name] = int(ranks.max()), best[:: len(best) // _MOST_POINTS + 1]
        return found


def edges_of(shapes: Sequence[cq.Shape], sag: float) -> list[ndarray]:
    lines = (points_of(edge, sag) for shape in shapes for edge in shape.Edges())
    return [line for line in lines if len(line) > 1]
