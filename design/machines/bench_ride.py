"""The bench ride's design file."""

import math
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from ..catalogues.grades import STEEL_DENSITY
from ..catalogues.materials import Stressed
from ..catalogues.retaining_rings import ring_for
from ..catalogues.sections import Rectangular, Tube
from ..duty import Duty, Throat
from ..errors import Problem
from ..schema import (
    ASSUMED,
    Angle,
    Count,
    Factor,
    Force,
    Fraction,
    Length,
    Life,
    Margin,
    Mass,
    Share,
    Spec,
    Stress,
    Table,
    exceeds,
    mm,
    number,
    quantity,
    stays_under,
)
from ..shared_tables import PLAY

SLEEVE = 1.5  # pin diameters


class Load(Table):
    riders: Count
    rider_mass: Mass
    bench_mass: Mass


class Motion(Table):
    speed: Annotated[float, quantity("rpm")]
    run_up_angle: Annotated[float, quantity("deg")]
    braking_angle: Annotated[float, quantity("deg")] = ASSUMED


class Pose(Table):
    angle: Angle = math.pi / 2


class Arm(Tube):
    length: Length
    pin_diameter: Length = ASSUMED  # in the shaft's material


class CounterArm(Arm):
    weight_at: Length
    balanced_occupancy: Fraction


class Shaft(Stressed):
    bench_overhang: Length
    bearing_span: Length
    counter_overhang: Length
    end_diameter: Length
    seat_diameter: Length
    shoulder_diameter: Length
    fillet: Length


class Spline(Table):
    mean_diameter: Length
    teeth: Count
    length: Length
    flank_height: Length
    contact_share: Share
    allowable_pressure: Stress


class Bearings(Table):
    dynamic_rating: Force
    application_factor: Margin
    reliability: Annotated[float, number(), Field(lt=1)]
    required_life: Life


class Drive(Table):
    displacement: Annotated[float, quantity("cm^3")]
    pressure: Stress
    gear_ratio: Factor


class Frame(Tube):
    height: Length
    span: Length


class Member(Table):
    section: Rectangular = ASSUMED


class CouplingRod(Table):
    depth: Length = ASSUMED
    thickness: Length = ASSUMED


class Welds(Table):
    """Each is a throat, or "butt"."""

    hubs: Throat = ASSUMED
    sleeves: Throat = ASSUMED
    corners: Throat = ASSUMED
    feet: Throat = ASSUMED


class BenchRide(Spec):
    credit = "B. Paraska, “Design of bench rotating mechanism”, Brno University of Technology, 2012"
    has_fits = True

    load: Load
    duty: Duty | None = None
    welds: Welds = Field(default_factory=Welds)
    motion: Motion
    pose: Pose = Field(default_factory=Pose)
    bench_arm: Arm
    counter_arm: CounterArm
    shaft: Shaft
    spline: Spline
    bearings: Bearings
    drive: Drive
    frame: Frame
    transverse_beam: Member = Field(default_factory=Member)  # in the frame's material
    bench: Member = Field(default_factory=Member)  # in the bench arm's
    coupling_rod: CouplingRod = Field(default_factory=CouplingRod)  # in the counter arm's

    @property
    def beam(self) -> Frame:
        return self.frame.model_copy(update={"section": self.transverse_beam.section})

    def travel(self) -> dict[str, tuple[float, float, str]]:
        return {"pose.angle": (0, 360, "deg")}

    def defaults(self) -> dict[str, Any]:
        pin = 0.25 * self.counter_arm.section.depth
        return {
            "welds.hubs": mm(max(self.bench_arm.section.wall, self.counter_arm.section.wall)),
            "welds.sleeves": mm(self.bench_arm.section.wall),
            "welds.corners": mm(self.frame.section.wall / 2),
            "welds.feet": mm(self.frame.section.wall / 2),
            "motion.braking_angle": f"{math.degrees(self.motion.run_up_angle):g} deg",
            "bench_arm.pin_diameter": mm(0.25 * self.bench_arm.section.depth),
            "counter_arm.pin_diameter": mm(pin),
            "transverse_beam.section": self.frame.section.name,
            "bench.section": self.bench_arm.section.name,
            "coupling_rod.depth": mm(pin),
            "coupling_rod.thickness": mm(0.65 * pin),
        }

    @property
    def stations(self) -> dict[str, float]:
        """Along a shaft, from the frame's plane towards the back."""
        half = self.shaft.bearing_span / 2
        bench, counter = -half - self.shaft.bench_overhang, half + self.shaft.counter_overhang
        return {"bench_arm": bench, "bearing_a": -half, "bearing_b": half, "counter_arm": counter}

    @property
    def bearing_width(self) -> float:
        return min(0.4 * self.shaft.seat_diameter, self.shaft.bearing_span / 2)

    def hub_width(self, arm: str) -> float:
        section = getattr(self, arm).section
        return max(section.width + 4 * section.wall, self.spline.length + 4 * self.shaft.fillet)

    def load_radius(self, arm: str) -> float:
        return self.bench_arm.length if arm == "bench_arm" else self.counter_arm.weight_at

    def hub_diameter(self, arm: str) -> float:
        return max(1.2 * getattr(self, arm).section.depth, 1.5 * self.shaft.end_diameter)

    def arm_end(self, arm: str) -> float:
        """With its cap."""
        table = getattr(self, arm)
        return max(table.length, self.load_radius(arm) + 1.2 * table.pin_diameter + table.section.wall)

    @property
    def housing_bore(self) -> float:
        """A heavy ball bearing's outside, where the frame's wall leaves room for it."""
        return min(2.1 * self.shaft.seat_diameter, self.frame.section.depth - 3 * self.frame.section.wall)

    @property
    def corner_width(self) -> float:
        """Of the frame, along a shaft."""
        return max(self.frame.section.width, self.beam.section.width, self.shaft.bearing_span + self.bearing_width)

    @property
    def counterweight(self) -> tuple[float, float]:
        """The diameter and the thickness of one of an arm's two discs, which have the mass of the hand calculation."""
        load, arm = self.load, self.counter_arm
        volume = (load.bench_mass + arm.balanced_occupancy * load.riders * load.rider_mass) / 4 / STEEL_DENSITY
        room = self.stations["counter_arm"] - self.hub_width("counter_arm") / 2 - self.corner_width / 2 - 2 * PLAY
        thickness = max(min(0.35 * volume ** (1 / 3), room - ring_for(arm.pin_diameter).overhang), PLAY)
        return math.sqrt(4 * volume / (math.pi * thickness) + arm.pin_diameter**2), thickness

    @property
    def bench_offset(self) -> float:
        """From the bench arm's middle plane to the bench's, which must pass in front of the hubs. It is negative."""
        return -(self.hub_width("bench_arm") + self.bench.section.width) / 2 - PLAY

    @property
    def rod_offset(self) -> float:
        """From the counter arm's middle plane to the coupling rod's, behind the outer disc."""
        return self.hub_width("counter_arm") / 2 + self.counterweight[1] + self.coupling_rod.thickness / 2 + 2 * PLAY

    def pin_grip(self, arm: str) -> tuple[float, float]:
        """What its pin holds, from the arm's middle plane."""
        if arm == "bench_arm":
            return self.bench_offset - self.bench.section.width / 2, self.bench_arm.section.width / 2
        return -self.hub_width(arm) / 2 - PLAY - self.counterweight[
            1
        ], self.rod_offset + self.coupling_rod.thickness / 2

    def problems(self) -> Iterator[Problem]:
        shaft, frame = self.shaft, self.frame
        for name, arm in (("bench_arm", self.bench_arm), ("counter_arm", self.counter_arm)):
            inside = arm.section.depth - 2 * max(arm.section.wall, arm.section.corner)
            yield from stays_under(f"{name}.pin_diameter", arm.pin_diameter, inside / 1.6, "the arm with its sleeve")
        yield from stays_under(
            "coupling_rod.depth", self.coupling_rod.depth, 2 * self.counter_arm.pin_diameter, "the rod's eyes"
        )
        if self.counter_arm.weight_at > self.counter_arm.length:
            yield Problem(
                "counter_arm.weight_at", "is beyond the arm's end", f"Give at most {self.counter_arm.length:g} mm"
            )
        yield from exceeds("shaft.seat_diameter", shaft.seat_diameter, shaft.end_diameter, "a step up from the end")
        yield from exceeds(
            "shaft.shoulder_diameter", shaft.shoulder_diameter, shaft.seat_diameter, "a step up from the seat"
        )
        yield from exceeds(
            "frame.height", frame.height, max(self.bench_arm.length, self.counter_arm.length), "the arms to turn"
        )
        yield from exceeds("frame.span", frame.span, frame.section.depth, "the two columns")


SCHEMA = BenchRide
