"""The scissor lift's design file."""

import math
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from ..catalogues.retaining_rings import ring_for
from ..catalogues.sections import Rectangular, Round, Tube
from ..cylinder_shape import barrel_diameter
from ..duty import Duty, Throat
from ..errors import Problem
from ..schema import (
    ASSUMED,
    Angle,
    Count,
    Distance,
    Factor,
    Fraction,
    Length,
    MassOrZero,
    RatedLoad,
    Spec,
    Stress,
    Table,
    mm,
    stays_under,
)
from ..shared_tables import PLAY, Pin, Ram, between
from ..units import GRAVITY

SLEEVE = 1.8  # pin diameters


class Load(Table):
    rated: RatedLoad
    off_centre: Distance = ASSUMED  # across the platform
    side_share: Fraction = ASSUMED  # of the load's weight, when raised
    required_stability: Factor = ASSUMED


class Pose(Table):
    angle: Angle | None = None


class Platform(Table):
    mass: MassOrZero
    length: Length
    width: Length
    overhang: Distance
    section: Rectangular = ASSUMED  # of its rails and cross beams, in the arms' material


class Base(Table):
    thickness: Length = ASSUMED  # of its plate, in the arms' material


class Arms(Tube):
    stages: Annotated[Count, Field(le=12)]
    length: Length
    raised_angle: Angle
    lowered_angle: Angle


class LiftCylinder(Ram):
    lower_at: Distance
    upper_at: Distance
    cross_tube: Round = ASSUMED  # in the arms' material


class Pins(Pin):
    gap: Distance
    allowable_stress: Stress = Field()  # required here


class Welds(Table):
    """Each is a throat, or "butt"."""

    sleeves: Throat = ASSUMED
    cross_tubes: Throat = ASSUMED


class ScissorLift(Spec):
    credit = "“Lifting platform, scissor mechanism, loading capacity 500 kg”, Czech Technical University in Prague"
    has_fits = True

    load: Load
    duty: Duty | None = None
    welds: Welds = Field(default_factory=Welds)
    pose: Pose = Field(default_factory=Pose)
    platform: Platform
    base: Base = Field(default_factory=Base)
    arms: Arms
    cylinder: LiftCylinder
    pins: Pins

    @property
    def arm_numbers(self) -> range:
        return range(1, 2 * self.arms.stages + 1)

    @property
    def cylinder_pins(self) -> dict[int, float]:
        """The two arms that carry the cylinder, foot first, and how far along each."""
        return {1: self.cylinder.lower_at, 3 if self.arms.stages > 1 else 2: self.cylinder.upper_at}

    def holes(self, arm: int) -> list[float]:
        """How far along the arm each of its pins lies."""
        return sorted({0.0, self.arms.length / 2, self.arms.length, self.cylinder_pins.get(arm, 0.0)})

    def corners(self, arm: int) -> tuple[tuple[int, int], tuple[int, int]]:
        """An arm's lower and upper end, each as side (0 fixed, 1 roller) and level."""
        level, side = (arm - 1) // 2, arm - 1 if arm <= 2 else arm % 2
        return (side, level), (1 - side, level + 1)

    def mate(self, arm: int, along: float) -> int | None:
        """The other arm on the pin that lies this far along."""
        if along == self.arms.length / 2:
            return arm + 1 if arm % 2 else arm - 1
        corner = dict(zip((0, self.arms.length), self.corners(arm), strict=True)).get(along)
        return next((other for other in self.arm_numbers if other != arm and corner in self.corners(other)), None)

    @property
    def wheel_width(self) -> float:
        """And the thickness of a bracket."""
        return 0.4 * self.arms.section.width

    @property
    def wheel_radius(self) -> float:
        return 0.75 * self.arms.section.depth

    @property
    def sleeve(self) -> float:
        return SLEEVE * self.pins.diameter

    @property
    def neck_length(self) -> float:
        """Between a cross tube and its arm: room to weld them."""
        return self.sleeve / 6

    @property
    def eye_wall(self) -> float:
        """Of a cylinder's eye round its cross tube. The collars beside it are as wide."""
        return 0.3 * self.cylinder.rod

    def layer(self, arm: int) -> float:
        """The y of the arm's middle. Those that rise towards the rollers run inside the others.

        Arm 3 runs inside them all, or its cross tube would have to pass through them.
        """
        width = self.arms.section.width
        inwards = 2 if arm == 3 else 1 - self.corners(arm)[0][0]
        return self.platform.width / 2 - self.wheel_width - PLAY - width / 2 - inwards * (width + self.pins.gap)

    @property
    def cylinder_room(self) -> float:
        """The largest y at which a cylinder clears the arms and their pins, and its eyes' collars are on the tubes."""
        barrel = barrel_diameter(self.cylinder.bore) / 2 + ring_for(self.pins.diameter).overhang
        eye = self.cylinder.rod / 2 + self.eye_wall + self.neck_length
        return min(map(self.layer, self.cylinder_pins)) - self.arms.section.width / 2 - PLAY - max(barrel, eye)

    @property
    def least_cylinder_offset(self) -> float:
        return max(barrel_diameter(self.cylinder.bore) / 2, self.cylinder.rod / 2 + self.eye_wall + PLAY) + PLAY / 2

    @property
    def cylinder_offset(self) -> float:
        """The y of a cylinder."""
        return max(self.cylinder_room, self.least_cylinder_offset)

    def travel(self) -> dict[str, tuple[float, float, str]]:
        return {"pose.angle": (math.degrees(self.arms.lowered_angle), math.degrees(self.arms.raised_angle), "deg")}

    @property
    def base_width(self) -> float:
        """Of the metal on both sides of its window."""
        return self.platform.width - 2 * self.layer(1) + self.arms.section.width

    def _base_needs(self, allowed: float) -> float:
        """The thickness that holds the fixed pins down, with the load at the far end and without the arms' weight."""
        beyond = self.platform.length - self.platform.overhang - self.arms.length * math.cos(self.arms.raised_angle)
        moment = (
            self.load.rated * max(beyond, 0) + self.platform.mass * max(beyond - self.platform.length / 2, 0)
        ) * GRAVITY
        return math.sqrt(6 * moment / (self.base_width * allowed))

    def defaults(self) -> dict[str, Any]:
        """The cross tubes are made as large as the cylinders' whole force needs."""
        arms, cylinder = self.arms, self.cylinder
        lever = max(max(map(self.layer, self.cylinder_pins)) - self.cylinder_offset, 0)
        allowed = (
            arms.material.yield_strength or min(arms.material.grade.yield_strength if arms.material.grade else ())
        ) / arms.required_safety
        modulus = cylinder.working_pressure * math.pi * cylinder.bore**2 / 4 * lever / allowed
        diameter = 5 * math.ceil(max((modulus / 0.08) ** (1 / 3), 2 * self.pins.diameter) / 5)
        return {
            "welds.sleeves": mm(arms.section.wall),
            "welds.cross_tubes": mm(self.cylinder.cross_tube.wall if self.cylinder.cross_tube else diameter / 5),
            "base.thickness": mm(math.ceil(max(0.2 * self.wheel_radius, self._base_needs(allowed)))),
            "load.off_centre": mm(self.platform.width / 4),
            "load.side_share": 0.1,
            "load.required_stability": 1.3,
            "platform.section": arms.section.name,
            "cylinder.cross_tube": f"CHS {diameter:g}x{diameter / 5:g}",
        }

    def problems(self) -> Iterator[Problem]:
        yield from stays_under("load.off_centre", self.load.off_centre, 0.5001 * self.platform.width, "the platform")
        tube = self.cylinder.cross_tube
        if tube.diameter - 2 * tube.wall < self.pins.diameter:
            yield Problem(
                "cylinder.cross_tube", "its bore is smaller than the pins", "Choose a larger tube, or a thinner wall"
            )
        arms = self.arms
        yield from self.cylinder.problems()
        yield from between("arms.lowered_angle", arms.lowered_angle, 0, arms.raised_angle)
        yield from between("arms.raised_angle", arms.raised_angle, 0, math.pi / 2)
        yield from stays_under(
            "platform.overhang", self.platform.overhang, self.platform.length, "the platform's length"
        )
        yield from stays_under("pins.diameter", self.pins.diameter, arms.section.depth, "the arms' depth")
        for key in ("lower_at", "upper_at"):
            if getattr(self.cylinder, key) > arms.length:
                yield Problem(f"cylinder.{key}", "is beyond the arm's end", f"Give at most {arms.length:g} mm")


SCHEMA = ScissorLift
