"""The lifting beam's design file."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import Field

from ..catalogues.materials import Assessed, Material
from ..catalogues.rolled import ISection
from ..catalogues.sections import HollowSection, section_among
from ..duty import Throat
from ..errors import Problem
from ..padeye import CodeDuty, CodeName, Padeye
from ..schema import ASSUMED, Angle, Distance, Length, Margin, RatedLoad, Spec, Table, exceeds, mm, stays_under
from ..shared_tables import between
from ..units import GRAVITY

_KINDS = "I sections (IPE, HEA, HEB, W) and rectangular hollow ones"


class Load(Table):
    rated: RatedLoad
    off_centre: Distance = ASSUMED
    max_tilt: Angle = ASSUMED
    dynamic_factor: Margin = ASSUMED


class Beam(Assessed):
    section: Annotated[ISection | HollowSection, section_among(ISection, HollowSection, names=_KINDS)]
    material: Material
    span: Length
    hung_from: Literal["lug", "slings"] = "lug"
    sling_angle: Angle = ASSUMED  # from the horizontal
    stiffener_thickness: Length = ASSUMED


class Lug(Padeye):
    """In the beam's material. Its root is the beam's flange."""

    pin: Length = ASSUMED
    thickness: Length = ASSUMED
    hole: Length = ASSUMED
    width: Length = ASSUMED
    end_distance: Length = ASSUMED
    height: Length = ASSUMED
    throat: Throat = ASSUMED

    def defaults(self, table: str, force: float, strength: float) -> dict[str, str]:
        """Round a shackle's usual pin for this force."""
        pin = self.pin or (0.93 * self.hole if self.hole else math.ceil(0.14 * math.sqrt(force) + 2))
        hole = self.hole or math.ceil(1.07 * pin)
        thickness, width = self.thickness or math.ceil(force / (0.25 * strength * pin)), self.width or 4 * hole
        sizes = {"pin": pin, "hole": hole, "thickness": thickness, "width": width, "end_distance": width / 2}
        sizes |= {"height": 1.5 * hole, "throat": math.ceil(thickness / 2)}
        return {f"{table}.{key}": mm(size) for key, size in sizes.items()}


class LiftingBeam(Spec):
    sized_by = ("beam.section=sections",)

    code: CodeName
    load: Load
    duty: CodeDuty = Field(default_factory=CodeDuty)
    beam: Beam
    top_lug: Lug = Field(default_factory=Lug)
    load_lug: Lug = Field(default_factory=Lug)

    @property
    def is_spreader(self) -> bool:
        return self.beam.hung_from == "slings"

    @property
    def length(self) -> float:
        """The beam runs on a little beyond its end lugs."""
        return self.beam.span + 1.4 * max(self.load_lug.width, self.top_lug.width * self.is_spreader)

    @property
    def holes(self) -> dict[str, complex]:
        """As x + iz, from the middle of the beam's axis."""
        half, face = self.beam.span / 2, self.beam.section.depth / 2
        top, low = face + self.top_lug.height, -face - self.load_lug.height
        above = (
            {"top_left": complex(-half, top), "top_right": complex(half, top)}
            if self.is_spreader
            else {"top": 1j * top}
        )
        return above | {"left": complex(-half, low), "right": complex(half, low)}

    def lug_at(self, hole: str) -> Lug:
        return self.top_lug if hole.startswith("top") else self.load_lug

    def defaults(self) -> dict[str, Any]:
        material, weight = self.beam.material, self.load.rated * GRAVITY * (self.load.dynamic_factor or 1)
        strength = material.yield_strength or (material.grade.yield_strength[0] if material.grade else 0)
        angle = self.beam.sling_angle or math.pi / 3
        top = weight * (0.55 / max(math.sin(angle), 0.1) if self.is_spreader else 1)
        return {
            "load.off_centre": "0 mm",
            "load.max_tilt": "6 deg",
            "load.dynamic_factor": 1,
            **({"beam.sling_angle": "60 deg"} if self.is_spreader else {}),
            "beam.stiffener_thickness": mm(math.ceil(self.beam.section.wall)),
            **self.top_lug.defaults("top_lug", top, strength),
            **self.load_lug.defaults("load_lug", 0.55 * weight, strength),
        }

    def problems(self) -> Iterator[Problem]:
        beam, section = self.beam, self.beam.section
        flat = section.width - 2 * (max(section.corner, section.wall) if isinstance(section, HollowSection) else 0)
        for name, lug in (("top_lug", self.top_lug), ("load_lug", self.load_lug)):
            yield from lug.problems(name, f"{name}.pin", lug.pin)
            yield from stays_under(
                f"{name}.thickness", lug.thickness, flat - 3 * lug.throat - 1, "the flange, with its welds"
            )
            yield from stays_under("beam.stiffener_thickness", beam.stiffener_thickness, lug.width / 2, "the lugs")
        yield from exceeds(
            "beam.span", beam.span, 2 * max(self.top_lug.width, self.load_lug.width, section.depth), "a beam"
        )
        yield from stays_under("load.off_centre", self.load.off_centre, 0.45 * beam.span, "between the lugs")
        yield from between("load.max_tilt", self.load.max_tilt, 0, math.pi / 4)
        if self.is_spreader:
            yield from between("beam.sling_angle", beam.sling_angle, math.radians(14.99), math.radians(85))


SCHEMA = LiftingBeam
