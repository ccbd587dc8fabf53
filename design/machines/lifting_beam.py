"""The lifting beam's design file."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from ..catalogues.materials import Assessed, Material
from ..catalogues.rolled import ISection
from ..catalogues.sections import HollowSection, RoundSection, section_among
from ..duty import Throat
from ..errors import Problem
from ..figures import figure
from ..lifting_codes import BTH_1, DNV_CONTAINERS, DNV_N001, DNV_UNITS, CodeDuty, CodeName, Electrode, Lift
from ..padeye import Padeye
from ..schema import ASSUMED, Angle, Distance, Length, Margin, RatedLoad, Spec, Table, exceeds, stays_under
from ..shackle import Shackle
from ..shared_tables import between

BeamSection = ISection | HollowSection | RoundSection
_KINDS = "I sections (IPE, HEA, HEB, W), and rectangular or round hollow ones"


class Load(Table):
    rated: RatedLoad
    off_centre: Distance = ASSUMED
    max_tilt: Angle = ASSUMED
    dynamic_factor: Margin = ASSUMED
    carried_by: Literal["one pair", "all pairs"] = ASSUMED  # of load lugs


class Beam(Assessed):
    section: Annotated[BeamSection, section_among(ISection, HollowSection, RoundSection, names=_KINDS)]
    material: Material
    span: Length
    length: Length = ASSUMED
    hung_from: Literal["lug", "slings"] = "lug"
    sling_angle: Angle = ASSUMED  # from the horizontal
    stiffener_thickness: Length = ASSUMED
    electrode: Electrode | None = None


class Pair(Table):
    """Two more load lugs, between the outer ones."""

    span: Length
    rated: RatedLoad | None = None


class Lug(Padeye):
    """In the beam's material. Its root is the beam's flange. The hand calculation chooses the sizes that are left out."""

    shackle: Shackle | None = None
    pin: Length = ASSUMED
    thickness: Length = ASSUMED
    hole: Length = ASSUMED
    width: Length = ASSUMED
    end_distance: Length = ASSUMED
    height: Length = ASSUMED
    throat: Throat = ASSUMED

    @property
    def pin_diameter(self) -> float:
        return self.shackle.size.pin if self.shackle else self.pin


@dataclass(frozen=True)
class Rigging:
    """One way of using the beam: the `rated` mass, on the pairs of load lugs with these spans, by their numbers from 1."""

    name: str
    rated: float
    spans: dict[int, float]


def pair_holes(number: int) -> tuple[str, str]:
    return ("left", "right") if number == 1 else (f"left_{number}", f"right_{number}")


class LiftingBeam(Spec):
    sized_by = ("beam.section=sections",)
    has_chosen_sizes = True

    code: CodeName
    load: Load
    lift: Lift = Field(default_factory=Lift)
    duty: CodeDuty = Field(default_factory=CodeDuty)
    beam: Beam
    pairs: list[Pair] = []
    top_lug: Lug = Field(default_factory=Lug)
    load_lug: Lug = Field(default_factory=Lug)

    @property
    def is_spreader(self) -> bool:
        return self.beam.hung_from == "slings"

    @property
    def has_end_plates(self) -> bool:
        """A round spreader's two eyes at each end are then one plate, which needs no stiffener."""
        return isinstance(self.beam.section, RoundSection) and self.is_spreader and not self.pairs

    @property
    def spans(self) -> dict[int, float]:
        return dict(enumerate([self.beam.span, *(pair.span for pair in self.pairs)], 1))

    @property
    def riggings(self) -> list[Rigging]:
        rated = self.load.rated
        if self.load.carried_by == "all pairs":
            return [Rigging("lift", rated, self.spans)]
        inner = [Rigging(f"pair_{k}", pair.rated or rated, {k: pair.span}) for k, pair in enumerate(self.pairs, 2)]
        return [Rigging("lift", rated, {1: self.beam.span}), *inner]

    @property
    def holes(self) -> dict[str, complex]:
        """As x + iz, from the middle of the beam's axis."""
        half, face = self.beam.span / 2, self.beam.section.depth / 2
        top, low = face + self.top_lug.height, -face - self.load_lug.height
        holes = (
            {"top_left": complex(-half, top), "top_right": complex(half, top)}
            if self.is_spreader
            else {"top": 1j * top}
        )
        for number, span in self.spans.items():
            holes |= dict(zip(pair_holes(number), (complex(-span / 2, low), complex(span / 2, low)), strict=True))
        return holes

    @property
    def stiffeners(self) -> list[float]:
        """Their places along the beam: one at each lug, and a cap in each end of a round tube."""
        at_lugs = [] if self.has_end_plates else sorted({hole.real for hole in self.holes.values()})
        end = (self.beam.length - self.beam.stiffener_thickness) / 2
        return [-end, *at_lugs, end] if isinstance(self.beam.section, RoundSection) else at_lugs

    @property
    def end_lug_width(self) -> float:
        return max(self.load_lug.root_width, self.top_lug.root_width * self.is_spreader)

    @property
    def least_length(self) -> float:
        caps = 2 * self.beam.stiffener_thickness * isinstance(self.beam.section, RoundSection)
        return self.beam.span + self.end_lug_width + caps

    def lug_at(self, hole: str) -> Lug:
        return self.top_lug if hole.startswith("top") else self.load_lug

    def defaults(self) -> dict[str, Any]:
        return {
            "load.off_centre": "0 mm",
            "load.max_tilt": "6 deg",
            "load.dynamic_factor": 1,
            **({"load.carried_by": "one pair"} if self.pairs else {}),
            **Lift.defaults(self.code, self.load.rated, is_determinate=True),
            **({"beam.sling_angle": "60 deg"} if self.is_spreader else {}),
            **({"beam.electrode": "E70"} if self.code == BTH_1 else {}),
        }

    def problems(self) -> Iterator[Problem]:
        yield from self.layout_problems()
        for name in ("top_lug", "load_lug"):
            yield from self.lug_problems(name)
        yield from exceeds("beam.length", self.beam.length, self.least_length, "the lugs at its ends")

    def layout_problems(self) -> Iterator[Problem]:
        """Those that no size of the lugs can cure."""
        if self.code in (DNV_UNITS, DNV_CONTAINERS):
            yield Problem("code", f"{self.code} is for a unit's own padeyes", f'For a beam, use "{DNV_N001}"')
        shortest = min(max(rigging.spans.values()) for rigging in self.riggings)
        yield from stays_under("load.off_centre", self.load.off_centre, 0.45 * shortest, "between the lugs")
        yield from between("load.max_tilt", self.load.max_tilt, 0, math.pi / 4)
        if self.is_spreader:
            yield from between("beam.sling_angle", self.beam.sling_angle, math.radians(14.99), math.radians(85))
        for k, pair in enumerate(self.pairs):
            yield from stays_under(f"pairs.{k}.span", pair.span, self.beam.span, "between the outer lugs")
            if pair.rated and self.load.carried_by == "all pairs":
                yield Problem(f"pairs.{k}.rated", "has no meaning when all pairs share load.rated", "Leave it out")
        for name, lug in (("top_lug", self.top_lug), ("load_lug", self.load_lug)):
            yield from lug.shackle.problems(f"{name}.shackle") if lug.shackle else ()
            if lug.shackle and lug.pin:
                yield Problem(f"{name}.pin", "cannot stand beside a shackle, which brings its own", "Leave it out")

    def lug_problems(self, name: str) -> Iterator[Problem]:
        lug: Lug = getattr(self, name)
        yield from stays_under(f"{name}.pin", lug.pin or 0, lug.hole * (1 + 1e-9), "the hole")
        yield from lug.problems(name, f"{name}.shackle" if lug.shackle else f"{name}.pin", lug.pin_diameter)
        room = _seat(self.beam.section) - 3 * lug.throat - 1
        yield from stays_under(f"{name}.thickness", lug.thickness, room, "the flange, with its welds")
        yield from stays_under("beam.stiffener_thickness", self.beam.stiffener_thickness, lug.width / 2, "the lugs")
        yield from exceeds("beam.span", self.beam.span, 2 * max(lug.root_width, self.beam.section.depth), "a beam")
        for k, pair in enumerate(self.pairs) if name == "load_lug" else ():
            # A lug's neighbours are its own twin and the lugs of the other pairs.
            apart = min(pair.span, *(abs(pair.span - span) / 2 for n, span in self.spans.items() if n != k + 2))
            if apart <= (least := lug.root_width + 3 * lug.throat + 1):
                cause = f"its lugs are {apart:g} mm from their neighbours, so that they or their welds touch"
                yield Problem(
                    f"pairs.{k}.span", cause, f"Keep them more than {figure(least, 5)} mm apart, or make them narrower"
                )


def _seat(section: BeamSection) -> float:
    """The width on which a lug can stand."""
    if isinstance(section, RoundSection):
        return 0.7 * section.diameter
    return section.width - 2 * (max(section.corner, section.wall) if isinstance(section, HollowSection) else 0)


SCHEMA = LiftingBeam
