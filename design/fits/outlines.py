"""Outlines that several machines share."""

from typing import Any

import numpy as np

from ..cylinder_shape import CylinderShape
from .clearance import Outline, gap

Pairs = list[tuple[Outline, Outline]]


def cylinder_outlines(shape: CylinderShape, foot: Any, head: Any, y: float = 0.0) -> list[Outline]:
    """Barrel, rod, and the stems of both eyes. The eyes are left out."""
    way = np.exp(1j * np.angle(head - foot))
    start, end = (foot + along * way for along in shape.barrel_span)
    return [
        Outline([(at + side * 0.5j * size * way, 0.0) for at in ends for side in (-1, 1)], (y - size / 2, y + size / 2))
        for ends, size in (
            ((start, end), shape.outside),
            ((start, head - shape.neck * way), shape.rod),
            ((foot, head), shape.stem_depth),
        )
    ]


def nearest(pairs: Pairs) -> Pairs:
    """The one pair with the least gap. Parts of different layers slide past each other, even with no gap between them.

    The gap of two boxes is cheap, and never more than that of the outlines in them, so few need working out.
    """
    pairs = [(one, other) for one, other in pairs if max(one.y[0] - other.y[1], other.y[0] - one.y[1]) < -1e-6]
    boxes = {outline: _box(outline) for outline in {outline for pair in pairs for outline in pair}}
    bounds = [np.maximum(boxes[a][0] - boxes[b][1], boxes[b][0] - boxes[a][1]).max(axis=0).min() for a, b in pairs]
    least, best = np.inf, pairs[:1]
    for k in np.argsort(bounds):
        if bounds[k] < least and (found := np.min(gap(*pairs[k]))) < least:
            least, best = found, [pairs[k]]
    return best


def _box(outline: Outline) -> tuple[Any, Any]:
    """Its least and its greatest x and z, in each pose."""
    centres = np.array(np.broadcast_arrays(*(centre for centre, _ in outline.discs)), complex).reshape(
        len(outline.discs), -1
    )
    places, radii = np.array([np.real(centres), np.imag(centres)]), np.array([[radius] for _, radius in outline.discs])
    return (places - radii).min(axis=1), (places + radii).max(axis=1)
