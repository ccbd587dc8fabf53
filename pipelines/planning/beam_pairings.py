"""What the pin-jointed machines' FE plans share: planar forces in a part's own axes, and FE beside beam theory."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...analysis.fem.problem import BodyLoad, Cut, Vector
from ...analysis.fem.results import Solved
from ...analysis.hand.sheet import Sheet
from ...analysis.hand.statics.planar import DOWN
from .plan import BEAM_THEORY, Measure, Pairing, bending

_DEFLECTION = 0.05  # the shear area is itself an approximation, and shear is much of a short span's deflection


def to_part_axes(force: Any, direction: Any = 1) -> Vector:
    """A force of the plane, in the x–z axes of a part whose x lies along `direction`."""
    turned = complex(force / direction)
    return turned.real, 0.0, turned.imag


def weight(direction: Any = 1, factor: float = 1.0) -> BodyLoad:
    return BodyLoad(to_part_axes(DOWN * factor, direction))


def distinct(poses: Mapping[str, Any]) -> dict[str, Any]:
    """Each pose once, under its first name."""
    return {name: pose for name, pose in poses.items() if name == next(k for k, v in poses.items() if v == pose)}


def sag(root: str, tip: str) -> Measure:
    """How far one section moves sideways from the tangent at another."""

    def measure(solved: Solved) -> float:
        start, end = solved.sections[root], solved.sections[tip]
        arm = np.subtract(end.centroid, start.centroid)
        motion = np.subtract(end.displacement, start.displacement) - np.cross(start.rotation, arm)
        return float(np.linalg.norm(np.cross(motion, arm)) / np.linalg.norm(arm))

    return measure


def beside_beam(sheet: Sheet, part: str, cut: Callable[[float], Cut]) -> tuple[dict[str, Cut], list[Pairing]]:
    """The sections and pairings of a member's span, if it has one clear of its fittings."""
    if not (span := sheet.spans.get(part)):
        return {}, []
    return {"span": cut(span.root), "span_end": cut(span.tip)}, [
        Pairing(
            f"{part}.span_stress",
            bending("span"),
            BEAM_THEORY,
            "The hand value spreads the weight evenly along the tube, where FE has it at the solid's real places.",
        ),
        Pairing(
            f"{part}.span_deflection",
            sag("span", "span_end"),
            _DEFLECTION,
            "Beam theory keeps the section rigid and uniform; the real walls give way under a load, and fittings stiffen them.",
        ),
    ]
