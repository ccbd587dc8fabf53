"""The jib crane's design file."""

import math
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field, StrictBool

from ..catalogues.sections import Tube
from ..catalogues.threads import BoltGrade, MetricThread
from ..duty import Duty, Throat
from ..errors import Problem
from ..schema import (
    ASSUMED,
    Angle,
    Coordinate,
    Count,
    Distance,
    Factor,
    Flow,
    Force,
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
    Torque,
    exceeds,
    mm,
    stays_under,
)
from ..shared_tables import HoistingClass, Pin, Ram, between


class Load(Table):
    rated: RatedLoad
    side_share: Fraction = ASSUMED  # of the load's weight
    reach_over_sag: Factor = ASSUMED
    hoisting_class: HoistingClass | None = None
    hoist_speed: Speed | None = None


class Lug(Table):
    """Each of a pair of plates. `length` is that over which it meets its tube."""

    thickness: Length = ASSUMED
    radius: Length = ASSUMED
    length: Length = ASSUMED

    def defaults(self, table: str, tube: "Boom | Column", pin: float) -> dict[str, str]:
        section, radius = tube.section, self.radius or 1.1 * pin
        thickness = max(section.corner / 2, section.wall) + max(section.wall, pin / 4)
        length = max(3 * radius, 2.6 * (tube.pin_offset - section.depth / 2))
        return {f"{table}.thickness": mm(thickness), f"{table}.radius": mm(radius), f"{table}.length": mm(length)}


class Pose(Table):
    angle: Angle = math.pi / 2
    extension: Distance = 0.0


class Boom(Tube):
    length: Length
    cylinder_at: Length
    pin_offset: Distance
    min_angle: Angle
    max_angle: Angle
    pivot_lug: Lug = Field(default_factory=Lug)
    cylinder_lug: Lug = Field(default_factory=Lug)
    collar_thickness: Length = ASSUMED
    end_plate_thickness: Length = ASSUMED
    fittings_mass: MassOrZero


class Extension(Tube):
    travel: Length
    overlap: Length
    fittings_mass: MassOrZero
    pad_length: Length
    pad_width: Length
    pad_allowable_pressure: Stress
    end_plate_thickness: Length = ASSUMED

    @property
    def length(self) -> float:
        """From the rear pad to the hook."""
        return self.travel + self.overlap


class Column(Tube):
    height: Length
    cylinder_at: Length
    pin_offset: Distance
    cylinder_lug: Lug = Field(default_factory=Lug)
    head_thickness: Length = ASSUMED
    flange_thickness: Length = ASSUMED
    fittings_mass: MassOrZero


class LuffingCylinder(Ram):
    closed_length: Length
    stroke: Length
    mass: MassOrZero
    flow: Flow


class CylinderPin(Pin):
    eye_width: Length


class PivotPin(Pin):
    bush_length: Length


class Fatigue(Table):
    reliability_factor: Share
    required_safety: Margin


class Slewing(Table):
    race_diameter: Length
    friction: Share
    module: Length
    ring_teeth: Count
    pinion_teeth: Count
    allowable_tooth_force: Force
    motor_torque: Torque


class BoltCircle(Table):
    count: Annotated[Count, Field(ge=3)]
    size: MetricThread
    circle: Length


class Bolts(Table):
    grade: BoltGrade
    required_safety: Margin
    preloaded: StrictBool = False
    inner: BoltCircle
    outer: BoltCircle
    anchor: BoltCircle

    @property
    def circles(self) -> dict[str, BoltCircle]:
        return {"inner": self.inner, "outer": self.outer, "anchor": self.anchor}


class Carrier(Table):
    mass: Mass
    track: Length
    crane_mass: MassOrZero
    crane_centre: Coordinate
    mount_offset: Coordinate
    required_stability: Factor


class Welds(Table):
    """Each is a throat, or "butt"."""

    boom_lugs: Throat = ASSUMED
    column_lugs: Throat = ASSUMED
    collar: Throat = ASSUMED
    end_plates: Throat = ASSUMED
    flange: Throat = ASSUMED


class JibCrane(Spec):
    credit = "T. Knapec, “Jib type crane”, Brno University of Technology, 2013"
    has_fits = True

    load: Load
    duty: Duty | None = None
    welds: Welds = Field(default_factory=Welds)
    pose: Pose = Field(default_factory=Pose)
    boom: Boom
    extension: Extension
    column: Column
    cylinder: LuffingCylinder
    cylinder_pin: CylinderPin
    pivot_pin: PivotPin
    fatigue: Fatigue
    slewing: Slewing
    bolts: Bolts
    carrier: Carrier

    @property
    def head_height(self) -> float:
        """From the top of the column's tube to the pivot: enough for the boom's tail to swing down behind it."""
        column, rise = self.column, min(max(self.boom.max_angle - math.pi / 2, 0), math.pi / 3)
        back, clear = column.pin_offset + column.section.depth / 2, self.boom.pin_offset - self.boom.section.depth / 2
        return max(column.section.depth, (back * math.sin(rise) - 0.9 * clear) / math.cos(rise))

    @property
    def lugs(self) -> dict[str, tuple[Lug, Boom | Column, float]]:
        """Each pair with its tube and its pin's diameter."""
        small, large, boom, column = self.cylinder_pin.diameter, self.pivot_pin.diameter, self.boom, self.column
        return {
            "boom.pivot_lug": (boom.pivot_lug, boom, large),
            "boom.cylinder_lug": (boom.cylinder_lug, boom, small),
            "column.cylinder_lug": (column.cylinder_lug, column, small),
        }

    def travel(self) -> dict[str, tuple[float, float, str]]:
        return {
            "pose.angle": (math.degrees(self.boom.min_angle), math.degrees(self.boom.max_angle), "deg"),
            "pose.extension": (0, self.extension.travel, "mm"),
        }

    def defaults(self) -> dict[str, Any]:
        boom, column = self.boom.section.wall, self.column.section.wall
        return {
            "welds.boom_lugs": mm(boom),
            "welds.column_lugs": mm(column),
            "welds.collar": mm(0.7 * boom),
            "welds.end_plates": mm(self.extension.section.wall),
            "welds.flange": mm(1.25 * column),
            "load.side_share": 0.05,
            "load.reach_over_sag": 100,
            **{
                key: value
                for name, (lug, tube, pin) in self.lugs.items()
                for key, value in lug.defaults(name, tube, pin).items()
            },
            "boom.collar_thickness": mm(1.5 * boom),
            "boom.end_plate_thickness": mm(1.5 * boom),
            "extension.end_plate_thickness": mm(2.25 * self.extension.section.wall),
            "column.head_thickness": mm(3 * column),
            "column.flange_thickness": mm(3 * column),
            **self.cylinder_pin.defaults("cylinder_pin"),
            **self.pivot_pin.defaults("pivot_pin"),
        }

    def problems(self) -> Iterator[Problem]:
        if bool(self.load.hoisting_class) != bool(self.load.hoist_speed):
            missing = "load.hoist_speed" if self.load.hoisting_class else "load.hoisting_class"
            yield Problem(missing, "is missing", "The hoisting factor needs both a hoisting_class and a hoist_speed")
        for name, (lug, tube, pin) in self.lugs.items():
            yield from exceeds(f"{name}.radius", lug.radius, 0.6 * pin, "the pin")
            yield from exceeds(f"{name}.length", lug.length, 2.2 * lug.radius, "the eye")
            sunk = max(tube.section.corner / 2, tube.section.wall)
            yield from exceeds(f"{name}.thickness", lug.thickness, sunk + 1, "its seat in the tube's corner")
        boom, extension, outer, inner = self.boom, self.extension, self.boom.section, self.extension.section
        yield from self.cylinder.problems()
        yield from between("boom.min_angle", boom.min_angle, 0, boom.max_angle)
        yield from between("boom.max_angle", boom.max_angle, 0, math.pi)
        if self.pose.extension > extension.travel:
            yield Problem("pose.extension", "is beyond the travel", f"Give at most {extension.travel:g} mm")
        yield from stays_under("boom.cylinder_at", boom.cylinder_at, boom.length, "the boom's length")
        yield from stays_under("column.cylinder_at", self.column.cylinder_at, self.column.height, "the column's height")
        yield from stays_under(
            "cylinder.stroke", self.cylinder.stroke, self.cylinder.closed_length, "the closed length"
        )
        if inner.depth >= outer.depth - 2 * outer.wall or inner.width >= outer.width - 2 * outer.wall:
            cause = f"{inner.name} does not slide inside the boom's {outer.name}"
            yield Problem("extension.section", cause, "Choose a smaller one, or a larger boom.section")
        yield from stays_under("extension.pad_length", extension.pad_length, extension.overlap, "the overlap")
        for name, bolts in self.bolts.circles.items():
            yield from self.bolts.grade.problems(f"bolts.{name}.size", bolts.size)
            yield from exceeds(
                f"bolts.{name}.circle", bolts.circle, bolts.count * bolts.size.diameter / math.pi, "its bolts"
            )


SCHEMA = JibCrane
