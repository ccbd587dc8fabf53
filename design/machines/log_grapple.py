"""The log grapple's design file, and the outline of a jaw that follows from it.

Points are complex numbers for the closed right-hand jaw, with the origin at the opening's centre.
"""

import cmath
import math
from bisect import bisect
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field

from ..catalogues.materials import Assessed, Material, Stressed
from ..cylinder_shape import EYE, barrel_diameter
from ..duty import Duty, Throat
from ..errors import Problem
from ..figures import figure
from ..schema import (
    ASSUMED,
    Angle,
    Coordinate,
    Count,
    Density,
    Distance,
    Factor,
    Flow,
    Fraction,
    Length,
    Margin,
    Mass,
    MassOrZero,
    RatedLoad,
    Share,
    Spec,
    Speed,
    Stress,
    Table,
    exceeds,
    mm,
    stays_under,
)
from ..shared_tables import PLAY, Cylinder, Pin, between
from ..units import GRAVITY

BOSS = 1.8  # pin diameters
MOST_LAG = math.radians(5)  # of one jaw behind the other, without a warning


class Load(Table):
    rated: RatedLoad
    log_length: Length
    wood_density: Density
    fill_factor: Share
    crane_capacity: RatedLoad
    grapple_mass: Mass
    side_share: Fraction = ASSUMED  # of the tip force


class Pose(Table):
    opening: Fraction = 0.0


class JawSection(Table):
    angle: Angle
    depth: Length


class Jaw(Assessed):
    material: Material
    allowable_stress: Stress
    peak_safety: Margin | None = None
    plates: Annotated[Count, Field(le=12)]
    thickness: Length
    inner_radius: Length
    tip_depth: Length
    sections: Annotated[list[JawSection], Field(min_length=1, max_length=20)]
    pivot_offset: Length
    pivot_height: Length
    cylinder_lever: Length

    @property
    def tip(self) -> complex:
        return -1j * (self.inner_radius + self.tip_depth / 2)

    @property
    def pivot(self) -> complex:
        return self.tip + complex(self.pivot_offset, self.pivot_height)

    @property
    def pivot_angle(self) -> float:
        return cmath.phase(1j * self.pivot)

    @property
    def pivot_depth(self) -> float:
        return 2 * (abs(self.pivot) - self.inner_radius)

    def at(self, angle: float, height: float) -> complex:
        """The point `height` outside the inner edge, at an angle from the tip."""
        return -1j * cmath.rect(self.inner_radius + height, angle)

    @cached_property
    def _knots(self) -> tuple[list[float], list[float], list[float]]:
        given = sorted(
            [
                (0.0, self.tip_depth),
                *((section.angle, section.depth) for section in self.sections),
                (self.pivot_angle, self.pivot_depth),
            ]
        )
        chords = [(after[1] - before[1]) / (after[0] - before[0]) for before, after in pairwise(given)]
        slopes = [2 * a * b / (a + b) if a * b > 0 else 0.0 for a, b in pairwise(chords)]
        return [knot[0] for knot in given], [knot[1] for knot in given], [chords[0], *slopes, chords[-1]]

    def depth(self, angle: float) -> float:
        """A smooth curve that never overshoots the given depths. SciPy has one, but loads too slowly for `check`."""
        angles, depths, slopes = self._knots
        k = min(max(bisect(angles, angle), 1), len(angles) - 1)
        step = angles[k] - angles[k - 1]
        s = (angle - angles[k - 1]) / step
        blend = depths[k - 1] + (depths[k] - depths[k - 1]) * s * s * (3 - 2 * s)
        return blend + step * s * (1 - s) * (slopes[k - 1] * (1 - s) - slopes[k] * s)


class GrappleCylinder(Cylinder):
    closed_length: Length
    stroke: Length
    max_pressure: Stress
    flow: Flow
    max_speed: Speed


class BossPin(Pin):
    boss_width: Length


class CylinderPin(BossPin):
    bush_diameter: Length = ASSUMED  # of each of the cylinder's eyes, which fills the gap between its jaw's bosses


class PivotPin(Pin):
    grease_bore: Distance
    cheek_thickness: Length


class Link(Stressed):
    length: Length
    depth: Length
    thickness: Length


class Crank(Table):
    """Of the link's material."""

    radius: Length = ASSUMED
    thickness: Length = ASSUMED


class Frame(Table):
    """Of the link's material."""

    cheek_radius: Length = ASSUMED
    head_thickness: Length = ASSUMED
    stub_diameter: Length = ASSUMED  # for the rotator


class Carrier(Table):
    mass: Mass
    outrigger: Length
    crane_mass: MassOrZero
    crane_centre: Coordinate
    reach: Length
    load_at_reach: RatedLoad
    required_stability: Factor


class Welds(Table):
    """Each is a throat, or "butt"."""

    bosses: Throat = ASSUMED
    cheeks: Throat = ASSUMED
    stub: Throat = ASSUMED


class LogGrapple(Spec):
    credit = "M. Suchý, “Drapákové kleštiny nakládací ruky”, Brno University of Technology, 2010"
    has_fits = True

    load: Load
    duty: Duty | None = None
    welds: Welds = Field(default_factory=Welds)
    pose: Pose = Field(default_factory=Pose)
    jaw: Jaw
    cylinder: GrappleCylinder
    cylinder_pin: CylinderPin
    pivot_pin: PivotPin
    link_pin: BossPin
    link: Link
    carrier: Carrier
    crank: Crank = Field(default_factory=Crank)
    frame: Frame = Field(default_factory=Frame)

    @property
    def horn(self) -> complex:
        """The cylinder's pin."""
        return complex(
            (self.cylinder.closed_length + self.cylinder.stroke) / 2, self.jaw.pivot.imag + self.jaw.cylinder_lever
        )

    @property
    def swing(self) -> float:
        """The angle through which the stroke turns a jaw."""
        arm = self.horn - self.jaw.pivot
        return math.acos((arm.real - self.cylinder.stroke / 2) / abs(arm)) - cmath.phase(arm)

    @property
    def boss_width(self) -> float:
        return max(self.cylinder_pin.boss_width, self.jaw.thickness)

    @property
    def link_eye(self) -> float:
        """Its outer diameter."""
        return max(2.2 * self.link_pin.diameter, 1.2 * self.link.depth)

    @property
    def upright_half(self) -> float:
        """Half the length over which a cheek meets the head."""
        return 0.2 * self.cylinder.closed_length

    @property
    def cheeks(self) -> list[float]:
        """The y of each cheek on one side. The innermost just clears the barrel."""
        thickness = self.pivot_pin.cheek_thickness
        first, pitch = (
            (barrel_diameter(self.cylinder.bore) + thickness) / 2 + PLAY,
            self.boss_width + thickness + 2 * PLAY,
        )
        return [first + k * pitch for k in range(2 * math.ceil(self.jaw.plates / 2) + 1)]

    def layers(self, side: int) -> list[float]:
        """The y of the plates, on one side of the cylinder, of the right (0) or the left (1) jaw."""
        return [(inner + outer) / 2 for inner, outer in pairwise(self.cheeks)][1 - side :: 2]

    def bush_length(self, side: int) -> float:
        return 2 * (self.layers(side)[0] - PLAY) - self.boss_width

    def travel(self) -> dict[str, tuple[float, float, str]]:
        return {"pose.opening": (0, 1, "")}

    def defaults(self) -> dict[str, Any]:
        """Cranks, bushes and head are made as thick as their moments need, and the cheeks' eyes clear the bushes."""
        pins = {name: getattr(self, name) for name in ("cylinder_pin", "pivot_pin", "link_pin")}
        radius, link = self.crank.radius or 1.3 * max(pin.diameter for pin in pins.values()), self.link
        push, arm = self.cylinder.max_pressure * math.pi * self.cylinder.bore**2 / 4, abs(self.horn - self.jaw.pivot)
        allowed = (
            link.material.yield_strength or min(link.material.grade.yield_strength if link.material.grade else ())
        ) / link.required_safety
        pivot, bush = self.pivot_pin.diameter, self.cylinder_pin.bush_diameter or self._bush_for(push)
        # The link's levers on the two jaws differ, which raises one crank's moment by 10 to 20 %.
        crank = 1.25 * push * arm / 2 / (allowed * max(8 * radius**3 - pivot**3, 1) / (12 * radius))
        stub = self.frame.stub_diameter or math.floor(1.2 * min(self.upright_half, self.cheeks[-1])) or 1
        moment = self.load.crane_capacity * GRAVITY / 2 * (max(self.cheeks[-1] - stub / 2, 0) + self.jaw.pivot_offset)
        needed = math.ceil(math.sqrt(1.05 * 3 * moment / (self.upright_half * allowed)))
        head = self.frame.head_thickness or max(2 * self.pivot_pin.cheek_thickness, needed)
        return {
            "welds.bosses": mm(self.jaw.thickness / 2),
            "welds.cheeks": mm(self.pivot_pin.cheek_thickness / 2),
            "welds.stub": mm(math.ceil(head / 2)),
            "load.side_share": 0.03,
            **{key: value for name, pin in pins.items() for key, value in pin.defaults(name).items()},
            "cylinder_pin.bush_diameter": mm(bush),
            "crank.radius": mm(radius),
            "crank.thickness": mm(max(math.ceil(crank), self.link_pin.boss_width)),
            "frame.cheek_radius": mm(max(min(1.5 * pivot, math.floor(arm - bush / 2 - PLAY)), 0.75 * pivot)),
            "frame.head_thickness": mm(head),
            "frame.stub_diameter": mm(stub),
        }

    def _bush_for(self, push: float) -> float:
        pin = self.cylinder_pin
        lever = self.bush_length(0) / 2 + PLAY + push / (4 * pin.diameter * pin.allowable_pressure)
        needed = (1.02 * 16 * push * lever / (math.pi * (pin.allowable_stress or 2.5 * pin.allowable_shear))) ** (1 / 3)
        return math.ceil(max(EYE * pin.diameter, needed))

    def problems(self) -> Iterator[Problem]:
        yield from exceeds(
            "crank.radius",
            self.crank.radius,
            0.6 * max(self.pivot_pin.diameter, self.cylinder_pin.diameter),
            "the pins",
        )
        yield from exceeds(
            "frame.cheek_radius", self.frame.cheek_radius, 0.6 * self.pivot_pin.diameter, "the pivot's pin"
        )
        pin = self.cylinder_pin
        yield from exceeds("cylinder_pin.bush_diameter", pin.bush_diameter, 1.1 * pin.diameter, "the pin")
        jaw, cylinder, arm = self.jaw, self.cylinder, self.horn - self.jaw.pivot
        yield from cylinder.problems()
        if self.load.grapple_mass >= self.load.crane_capacity:
            yield Problem("load.grapple_mass", "leaves nothing of the crane's capacity", "Check both masses")
        if cylinder.max_pressure < cylinder.working_pressure:
            yield Problem(
                "cylinder.max_pressure", "is below the working pressure", "It is the design case: give at least that"
            )
        if jaw.pivot_depth <= self.pivot_pin.diameter:
            cause = f"the plate, centred on the pivot, is {figure(jaw.pivot_depth, 3)} mm deep there, too little for the pin"
            yield Problem("jaw.pivot_height", cause, "Move the pivot further from the opening's centre")
        yield from exceeds("jaw.tip_depth", jaw.tip_depth, jaw.inner_radius / 1000, "a plate")
        for k, section in enumerate(jaw.sections):
            yield from exceeds(f"jaw.sections.{k}.depth", section.depth, jaw.inner_radius / 1000, "a plate")
            yield from between(f"jaw.sections.{k}.angle", section.angle, 0, jaw.pivot_angle)
            if any(abs(section.angle - other.angle) < 1e-3 for other in jaw.sections[:k]):
                yield Problem(f"jaw.sections.{k}.angle", "is given twice", "Give each angle one depth")
        yield from stays_under(
            "cylinder.stroke", cylinder.stroke, 2 * (arm.real + abs(arm)), "the horn's swing to its dead centre"
        )
        yield from stays_under("pivot_pin.grease_bore", self.pivot_pin.grease_bore, self.pivot_pin.diameter, "the pin")
        yield from exceeds(
            "link.length", self.link.length, 3 * max(self.link.depth, 2 * self.link_pin.diameter), "two eyes and a bar"
        )


SCHEMA = LogGrapple
