"""What is taken on a sheet, in cells of a millimetre, and the nearest free place for a callout or a detail."""

import numpy as np
from numpy import ndarray
from scipy.ndimage import binary_fill_holes

from ...geometry.drafting.sighting import sampled
from .paper import RING, Callout, Paper

_REACHES = np.array([8, 12, 17, 23, 30, 39, 50, 64, 82, 105, 140, 200])
_WAYS = np.exp(1j * np.radians([quarter + angle for quarter in (0, 90, 180, 270) for angle in (18, 36, 54, 72)]))
_OFFSETS = np.outer(_REACHES, _WAYS).ravel()
_OUTLINES = "visible", "thin", "hatch", "cut"
_ALONG = np.linspace(0.03, 1, 64)
# What a leader pays, in mm of its length: for each cell of these that it crosses, and for the other two.
_LINE, _LEADER, _LABEL = 1.0, 14.0, 60.0
_ON_THE_PART, _ASKEW, _TAKEN = 30.0, 25.0, 1e4


class Space:
    """Between the corners `low` and `high`, with what is on the `paper` already."""

    def __init__(self, paper: Paper, low: complex, high: complex) -> None:
        self._paper, self._cost = paper, np.full((int(high.real + low.real), int(high.imag + low.imag)), _LABEL)
        self._cost[int(low.real) + 1 : int(high.real) - 1, int(low.imag) + 1 : int(high.imag) - 1] = 0
        outlines = np.zeros(self._cost.shape, bool)
        outlines[self._cells(sampled([line for style in _OUTLINES for line in paper.lines[style]], 0.5))] = True
        self._metal = _summed(np.asarray(binary_fill_holes(outlines)))
        self._mark(paper)

    def _cells(self, points: ndarray) -> tuple[ndarray, ndarray]:
        width, height = self._cost.shape
        return np.real(points).astype(int).clip(0, width - 1), np.imag(points).astype(int).clip(0, height - 1)

    def _mark(self, paper: Paper, cost: float = _LINE) -> None:
        cells = self._cells(sampled([line for lines in paper.lines.values() for line in lines], 0.5))
        self._cost[cells] = np.maximum(self._cost[cells], cost)
        for label in paper.labels:
            self.reserve(label.at - label.half, label.at + label.half)

    def reserve(self, low: complex, high: complex) -> None:
        x, y = self._cells(np.array([low, high]))
        self._cost[x[0] : x[1] + 1, y[0] : y[1] + 1] = _LABEL

    def _count(self, sums: ndarray, lows: ndarray, highs: ndarray) -> ndarray:
        (left, bottom), (right, top) = self._cells(lows), (cells + 1 for cells in self._cells(highs))
        return sums[right, top] - sums[left, top] - sums[right, bottom] + sums[left, bottom]

    def place(self, callout: Callout) -> bool:
        """Draws it in the best place, and says whether that was free, with no figure under its leader."""
        symbols = {side: callout.symbol(side) for side in (1, -1)}
        anchors, offsets = np.repeat(callout.anchors, len(_OFFSETS)), np.tile(_OFFSETS, len(callout.anchors))
        ends, is_right = anchors + offsets, np.real(offsets) > 0
        lows, highs = (
            ends + np.where(is_right, right, left) + clear * (1 + 1j)
            for right, left, clear in zip(symbols[1].bounds, symbols[-1].bounds, (-0.8, 0.8), strict=True)
        )
        taken = self._count(_summed(self._cost > 0), lows, highs)
        costs = abs(offsets) + _TAKEN * (taken > 0) + taken + _ON_THE_PART * (self._count(self._metal, lows, highs) > 0)
        if callout.ways is not None:
            costs += _ASKEW * abs(np.imag(offsets / abs(offsets) / np.repeat(callout.ways, len(_OFFSETS))))
        tried = np.argsort(costs, kind="stable")[:600]
        crossed = self._cost[self._cells(anchors[tried, None] + offsets[tried, None] * _ALONG)]
        choice = int((costs[tried] + crossed.mean(axis=1) * abs(offsets[tried])).argmin())
        best = tried[choice]
        self._draw(callout, symbols[1 if is_right[best] else -1], complex(anchors[best]), complex(ends[best]))
        return not taken[best] and crossed[choice].max() < _LABEL

    def _draw(self, callout: Callout, symbol: Paper, anchor: complex, end: complex) -> None:
        drawn, way = Paper(), (end - anchor) / abs(end - anchor)
        drawn.add(symbol, end)
        drawn.draw("witness", [anchor, end - callout.radius * way])
        drawn.draw("head", anchor + (0.6 * RING if callout.radius else 2.6 * way * np.array([0, 1 + 0.17j, 1 - 0.17j])))
        self._mark(drawn, _LEADER)
        self.reserve(symbol.bounds[0] + end, symbol.bounds[1] + end)
        self._paper.add(drawn, 0)


def _summed(cells: ndarray) -> ndarray:
    return np.pad(cells.cumsum(axis=0, dtype=np.int32).cumsum(axis=1), ((1, 0), (1, 0)))


Box = tuple[complex, complex]


def free_shift(blocks: list[Box], room: Box, taken: list[Box], towards: complex) -> complex | None:
    """What moves the `blocks` into the room and clear of those `taken`, with their middle nearest to a point."""
    corners = np.array(blocks).ravel()
    low, high = (complex(pick(np.real(corners)), pick(np.imag(corners))) for pick in (np.min, np.max))
    least, most = room[0] - low, room[1] - high
    if least.real > most.real or least.imag > most.imag:
        return None
    shifts = (np.linspace(least.real, most.real, 61)[:, None] + 1j * np.linspace(least.imag, most.imag, 41)).ravel()
    for start, end in blocks:
        for other_start, other_end in taken:
            gaps = np.array([start + shifts - other_end, other_start - end - shifts])
            shifts = shifts[np.maximum(np.real(gaps), np.imag(gaps)).max(axis=0) > 3]
    return complex(shifts[abs(shifts + (low + high) / 2 - towards).argmin()]) if len(shifts) else None
