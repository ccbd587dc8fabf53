"""A plate with a round end and a hole, standing on a point."""

from dataclasses import dataclass

import cadquery as cq

from ...design.padeye import Padeye
from ..padeye import padeye as plate_of
from ..shapes import X, Z, on_cylinder
from .arguments import Coordinates, direction, point, size, square_to
from .block import Block


@dataclass(frozen=True, eq=False)
class PlacedPadeye(Block):
    """The `plane` has its origin in the hole's centre, its x along the root, and its normal away from the root."""

    plate: Padeye
    plane: cq.Plane

    def blank(self) -> cq.Shape:
        return plate_of(self.plate).moved(self.plane.location)

    def faces(self) -> dict[str, list[cq.Face]]:
        is_hole = on_cylinder(self.plate.hole, self.plane.yDir.toTuple(), self.plane.origin.toTuple())
        return {"hole": list(filter(is_hole, self.fitted.Faces()))}


def padeye(
    at: Coordinates, hole: float, thickness: float, radius: float, height: float, width: float | None = None,
    up: Coordinates = Z, along: Coordinates = X,
) -> PlacedPadeye:  # fmt: skip
    """Its root is `width` long and centred on `at`, and its hole is `height` above that. It lies along `up` and `along`."""
    upright = direction("up", up)
    if (root := square_to(upright, direction("along", along))) is None:
        raise ValueError("up and along are parallel. Give along as the direction of the padeye's root")
    plate = _plate(
        size("hole", hole), size("thickness", thickness), size("radius", radius), size("height", height), width
    )
    return PlacedPadeye(plate, cq.Plane(point("at", at) + upright * plate.height, root, upright))


def _plate(hole: float, thickness: float, radius: float, height: float, width: float | None) -> Padeye:
    root = 2 * radius if width is None else size("width", width)
    for name, room in (("radius", radius), ("height", height)):
        if hole >= 2 * room:
            raise ValueError(f"a hole of {hole:g} mm breaks out of the plate. Make {name} more than {hole / 2:g} mm")
    if root < 2 * radius * (1 - 1e-9):
        raise ValueError(f"a width of {root:g} mm is less than the round end's. Make it {2 * radius:g} mm or more")
    # The table's own validation is for design files, whose lengths have units.
    return Padeye.model_construct(
        thickness=thickness, hole=hole, width=2 * radius, base_width=root, end_distance=radius, height=height
    )
