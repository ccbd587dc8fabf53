"""The gap between parts that move in the x–z plane. Points are x + iz: numbers, or arrays with an entry for each pose."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np

from .fit import Fit

Span = tuple[float, float]
LEAST_GAP = 0.5  # mm


@dataclass(frozen=True, eq=False)
class Outline:
    """The convex hull of some discs, each a centre and a radius, drawn out over the span `y`. A corner has no radius."""

    discs: Sequence[tuple[Any, float]]
    y: Span = (-np.inf, np.inf)

    def posed(self, at: Any, direction: Any = 1) -> "Outline":
        return Outline([(at + centre * direction, radius) for centre, radius in self.discs], self.y)


def rectangle(x: Span, z: Span, y: Span = (-np.inf, np.inf)) -> Outline:
    return Outline([(complex(*corner), 0.0) for corner in product(x, z)], y)


def gap(first: Outline, second: Outline) -> Any:
    """In each pose. It is negative where they overlap.

    Two convex shapes are furthest apart along the normal of a straight side, or along the line between two centres.
    """
    discs = [*first.discs, *second.discs]
    centres = np.stack(np.broadcast_arrays(*(np.asarray(centre, complex) for centre, _ in discs)), axis=-1)
    radii, count = np.array([radius for _, radius in discs]), len(first.discs)
    sides = [pair for part in (range(count), range(count, len(discs))) for pair in combinations(part, 2)]
    start, end = np.array([*sides, *product(range(count), range(count, len(discs)))]).T
    chords = centres[..., end] - centres[..., start]
    rise = np.clip((radii[start] - radii[end]) / np.maximum(abs(chords), 1e-9), -1, 1)
    turns = np.where(np.arange(len(start)) < len(sides), np.arccos(rise), 0.0)
    ways = np.exp(1j * np.concatenate([np.angle(chords) + turns, np.angle(chords) - turns], axis=-1))
    levels = np.real(centres[..., None, :] / ways[..., None])
    low, high = levels - radii, levels + radii
    ahead = low[..., count:].min(axis=-1) - high[..., :count].max(axis=-1)
    behind = low[..., :count].min(axis=-1) - high[..., count:].max(axis=-1)
    across = max(first.y[0] - second.y[1], second.y[0] - first.y[1])
    return np.maximum(np.maximum(ahead, behind).max(axis=-1), across)


def clearance(
    name: str, title: str, pairs: Sequence[tuple[Outline, Outline]], key: str, remedy: str,
    describe: Callable[[int], str] = lambda _: "",
) -> Fit:  # fmt: skip
    """The least gap of these pairs over all poses. `describe` names a pose by its number."""
    gaps = np.min(np.broadcast_arrays(*(np.atleast_1d(gap(*pair)) for pair in pairs)), axis=0).ravel()
    return Fit(name, title, LEAST_GAP, float(gaps.min()), key, remedy, where=describe(int(gaps.argmin())))
