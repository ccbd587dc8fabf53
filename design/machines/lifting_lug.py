"""The lifting lug's design file."""

import math
from collections.abc import Iterator
from typing import Any

from pydantic import Field

from ..catalogues.materials import Assessed, Material
from ..duty import Throat
from ..errors import Problem
from ..padeye import CodeDuty, CodeName, Padeye
from ..schema import ASSUMED, Angle, Distance, Length, Margin, RatedLoad, Spec, Stress, Table, exceeds, mm, stays_under
from ..shared_tables import between


class Load(Table):
    rated: RatedLoad
    angle: Angle = 0.0
    side_angle: Angle = 0.0
    dynamic_factor: Margin = ASSUMED


class Plate(Assessed, Padeye):
    material: Material


class Cheeks(Table):
    """A disc on each side of the plate, in its material."""

    thickness: Length
    diameter: Length
    throat: Length


class Pin(Table):
    diameter: Length
    material: Material
    gap: Distance = ASSUMED  # to each of the shackle's jaws
    jaw_width: Length = ASSUMED


class Weld(Table):
    throat: Throat
    electrode: Stress | None = None


class LiftingLug(Spec):
    sized_by = ("plate.thickness=stock",)

    code: CodeName
    load: Load
    duty: CodeDuty = Field(default_factory=CodeDuty)
    plate: Plate
    cheeks: Cheeks | None = None
    pin: Pin
    weld: Weld

    @property
    def bearing_length(self) -> float:
        return self.plate.thickness + 2 * (self.cheeks.thickness if self.cheeks else 0)

    def defaults(self) -> dict[str, Any]:
        return {"load.dynamic_factor": 1, "pin.gap": "2 mm", "pin.jaw_width": mm(0.7 * self.pin.diameter)}

    def problems(self) -> Iterator[Problem]:
        plate = self.plate
        yield from plate.problems("plate", "pin.diameter", self.pin.diameter)
        yield from between("load.angle", self.load.angle, -math.pi / 2 - 1e-9, math.pi / 2 + 1e-9)
        yield from between("load.side_angle", self.load.side_angle, -math.pi / 3, math.pi / 3)
        if self.cheeks:
            room = 2 * (min(plate.width / 2, plate.end_distance, plate.height) - self.cheeks.throat)
            yield from stays_under("cheeks.diameter", self.cheeks.diameter, room, "the plate, with its weld")
            yield from exceeds("cheeks.diameter", self.cheeks.diameter, 1.2 * plate.hole, "the hole")
            yield from stays_under(
                "cheeks.throat", self.cheeks.throat, 0.71 * self.cheeks.thickness, "the cheek's edge"
            )


SCHEMA = LiftingLug
