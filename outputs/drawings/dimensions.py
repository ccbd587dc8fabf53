"""Dimensions beside a view, in lanes so that no two meet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from .paper import TEXT, Label, Paper, width_of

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
