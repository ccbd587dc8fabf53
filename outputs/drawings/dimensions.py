"""Dimensions beside a view, in lanes so that no two meet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ...geometry.drafting.stock import rounded
from .paper import RING, TEXT, Label, Paper, width_of

_LANE, _HEAD = 7.0, 2.2


@dataclass(frozen=True, eq=False)
class Dimension:
    """Each of its `ends` has the points on the paper that a witness line may start from."""

    text: str
    ends: Sequence[ndarray]


def dimension_side(paper: Paper, dimensions: Sequence[Dimension], outward: complex, edge: float) -> None:
    """`edge` is how far the view reaches in the direction `outward`. The shortest lie nearest to it."""
    along = 1 if outward.imag else 1j

    def start_of(points: ndarray) -> tuple[float, float]:
        nearest = complex(points[np.real(points / outward).argmax()])
        return (nearest / along).real, (nearest / outward).real

    placed = [
        (dimension.text, min(map(start_of, dimension.ends)), max(map(start_of, dimension.ends)))
        for dimension in dimensions
    ]
    lanes: list[list[tuple[float, float]]] = []
    for text, low, high in sorted(placed, key=lambda span: span[2][0] - span[1][0]):
        room, is_roomy = width_of(text) + 2, high[0] - low[0] > 2.5 * _HEAD
        middle = (low[0] + high[0]) / 2 if room < high[0] - low[0] else high[0] + _HEAD + room / 2
        taken = low[0] - (0 if is_roomy else 1.5 * _HEAD), max(high[0], middle + room / 2)
        is_free = [all(b <= taken[0] + 1e-6 or a >= taken[1] - 1e-6 for a, b in occupied) for occupied in lanes]
        lane = is_free.index(True) if any(is_free) else len(lanes)
        lanes += [[]] * (lane == len(lanes))
        lanes[lane].append(taken)
        level = edge + (lane + 1) * _LANE + TEXT * (outward in (1, -1j))
        paper.draw("witness", [position * along + level * outward for position in taken])
        for (at, start), inward in ((low, 1), (high, -1)):
            tip, back = at * along + level * outward, inward * along * _HEAD * (1 if is_roomy else -1)
            paper.draw("witness", [at * along + (start + 0.8) * outward, tip + 1.2 * outward])
            paper.draw("head", [tip, tip + back * (1 + 0.17j), tip + back * (1 - 0.17j)])
        paper.labels.append(Label(text, middle * along + level * outward + 0.7j * TEXT * along, is_upright=along == 1j))


def running_side(paper: Paper, marks: Sequence[ndarray], scale: float, outward: complex, edge: float) -> None:
    """Running dimensions by ISO 129-1, below the view or to its right. Each of the `marks` has the points at one level.

    The first is the origin, which gets a ring. Figures that would meet are moved apart, on a bent line.
    """
    along, level = 1 if outward.imag else 1j, edge + _LANE
    starts = [complex(points[np.real(points / outward).argmax()]) for points in marks]
    origin = (starts[0] / along).real
    starts.sort(key=lambda start: (start / along).real)
    places = [(start / along).real for start in starts]
    paper.draw("witness", [place * along + level * outward for place in (places[0], places[-1])])
    paper.draw("witness", origin * along + level * outward + 0.9 * RING)
    for start, place, moved in zip(starts, places, _spread(places, TEXT + 0.3), strict=True):
        tip, end = place * along + level * outward, moved * along + (level + 4) * outward
        paper.draw("witness", [start + 0.8 * outward, tip + 1.2 * outward, end])
        if back := np.sign(origin - place) * along * _HEAD:
            paper.draw("head", [tip, tip + back * (1 + 0.17j), tip + back * (1 - 0.17j)])
        text = rounded(abs(place - origin) / scale)
        paper.labels.append(Label(text, end + (0.5 + width_of(text) / 2) * outward, is_upright=along == 1))


def _spread(places: Sequence[float], pitch: float) -> list[float]:
    """Sorted places, moved as little as will keep them a pitch apart."""
    runs: list[list[float]] = []
    for k, place in enumerate(places):
        runs.append([place - k * pitch])
        while len(runs) > 1 and np.mean(runs[-2]) > np.mean(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    return [float(mean) + k * pitch for k, mean in enumerate(np.mean(run) for run in runs for _ in run)]
