"""Pins, and the retaining rings that keep them in."""

from dataclasses import dataclass, replace

import cadquery as cq

from ..design.catalogues.materials import Material
from ..design.catalogues.retaining_rings import ring_for
from .fittings import posed
from .model import DARK, STEEL, Part, Placement, Point, make_part
from .shapes import Span, Y, centred, rod


def ring_part(name: str, shaft: float, axis: Point = Y) -> Part:
    ring = ring_for(shaft)
    shape = rod(ring.outside, axis, centred(ring.thickness), bore=ring.groove_diameter)
    return replace(make_part(name, shape, DARK, label="spring steel"), rating=ring.name)


def ring_levels(shaft: float, held: Span) -> Span:
    """The middles of the two rings, on either side of the parts that they hold."""
    half = ring_for(shaft).thickness / 2
    return held[0] - half, held[1] + half


def ring_groove(shaft: float, level: float, axis: Point = Y) -> cq.Shape:
    """To cut away."""
    ring = ring_for(shaft)
    return rod(1.01 * shaft, axis, centred(ring.thickness, level), bore=ring.groove_diameter)


@dataclass(frozen=True)
class RetainedPin:
    """A pin along y with a ring at each end. `grip` is the length between the rings."""

    pin: Part
    ring: Part
    diameter: float
    grip: float

    def at(self, point: complex, y: float = 0.0) -> list[Placement]:
        rings = [posed(self.ring, point, y=level) for level in ring_levels(self.diameter, centred(self.grip, y))]
        return [posed(self.pin, point, y=y), *rings]


def retained_pin(
    name: str, diameter: float, grip: float, bore: float = 0.0, material: Material | None = None
) -> RetainedPin:
    blank = rod(diameter, Y, centred(grip + 2 * ring_for(diameter).overhang), bore=bore)
    grooves = [ring_groove(diameter, level) for level in ring_levels(diameter, centred(grip))]
    pin = make_part(name, blank.cut(*grooves), STEEL, material)
    return RetainedPin(pin, ring_part(f"{name}_ring", diameter), diameter, grip)
