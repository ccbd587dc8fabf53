"""The lifting lug's design file."""

import math
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from ..catalogues.materials import Assessed, Material
from ..catalogues.rolled import ISection
from ..catalogues.sections import section_among
from ..catalogues.shackles import usual_lever
from ..duty import Throat
from ..errors import Problem
from ..figures import figure
from ..lifting_codes import BTH_1, DNV_CONTAINERS, DNV_UNITS, CodeDuty, CodeName, Electrode, Lift
from ..padeye import Cheeks, Gussets, Padeye
from ..schema import (
    ASSUMED,
    Angle,
    Distance,
    Length,
    Margin,
    RatedLoad,
    Spec,
    Table,
    exceeds,
    mm,
    quantity,
    stays_under,
)
from ..shackle import Shackle
from ..shared_tables import between

_PLATE_KEYS, _BEAM_KEYS = ("thickness", "length", "width"), ("section", "span", "stiffener_thickness")


class Load(Table):
    """`side_angle` turns the load out of the plate's plane. `side_load` adds that share of it, square to the plane."""

    rated: RatedLoad
    angle: Angle = 0.0
    side_angle: Angle = 0.0
    side_load: Annotated[float, quantity("%", "non-negative")] | None = None
    dynamic_factor: Margin = ASSUMED


class Plate(Assessed, Padeye):
    material: Material


class Pin(Table):
    """A pin that is made for the lug, between two ears."""

    diameter: Length
    material: Material
    inside_width: Length | None = None  # between the ears
    gap: Distance = ASSUMED  # or from the lug to each ear
    ear_thickness: Length = ASSUMED
    jaw_width: Length | None = None  # the first name of ear_thickness
    lever: Distance = ASSUMED  # from its centre to where a side load acts

    def defaults(self, has_side_load: bool) -> dict[str, str]:
        return {
            **({} if self.inside_width else {"pin.gap": "2 mm"}),
            **({} if self.jaw_width else {"pin.ear_thickness": mm(0.7 * self.diameter)}),
            **({"pin.lever": mm(round(usual_lever(self.diameter)))} if has_side_load else {}),
        }

    def problems(self, hole: float, bearing_length: float) -> Iterator[Problem]:
        yield from stays_under("pin.diameter", self.diameter, hole * (1 + 1e-9), "the hole")
        if self.jaw_width and self.ear_thickness:
            remedy = "Leave it out. The width between the ears is pin.inside_width"
            yield Problem("pin.jaw_width", "is another name of pin.ear_thickness", remedy)
        if self.inside_width and self.gap is not None:
            yield Problem("pin.gap", "follows from pin.inside_width", "Give only one of them")
        if self.inside_width:
            yield from exceeds("pin.inside_width", self.inside_width, bearing_length * (1 - 1e-9), "the lug")


class Weld(Table):
    throat: Throat
    electrode: Electrode | None = None


class Base(Assessed):
    """What the lug stands on the middle of: a plate that is welded all round, or the flange of a beam on two supports.

    `length` and `span` run along the lug.
    """

    material: Material | None = None
    thickness: Length = ASSUMED
    length: Length = ASSUMED
    width: Length = ASSUMED
    section: Annotated[ISection, section_among(ISection, names="I sections (IPE, HEA, HEB, W)")] | None = None
    span: Length = ASSUMED
    stiffener_thickness: Length | None = None  # of one on each side of the web, under the hole

    def problems(self, foot_length: float, foot_width: float) -> Iterator[Problem]:
        needed, others = (_BEAM_KEYS[:2], _PLATE_KEYS) if self.section else (_PLATE_KEYS, _BEAM_KEYS)
        remedy = "Give a plate's thickness, length and width, or a beam's section and span"
        wrong = [Problem(f"base.{key}", "is missing", remedy) for key in needed if not getattr(self, key)]
        wrong += [
            Problem(f"base.{key}", "is for the other kind of base", remedy) for key in others if getattr(self, key)
        ]
        if wrong:
            yield from wrong
        elif self.section:
            yield from exceeds("base.span", self.span, max(foot_length, self.section.depth) * 2, "a beam")
            yield from stays_under(
                "base.stiffener_thickness", self.stiffener_thickness or 0, foot_length / 2, "the lug"
            )
            if foot_width >= self.section.width:
                cause = f"its flange of {self.section.width:g} mm is too narrow for the lug with its welds and gussets"
                yield Problem("base.section", cause, f"Choose one that is wider than {figure(foot_width, 5)} mm")
        else:
            yield from exceeds("base.length", self.length, foot_length, "the lug and its weld")
            yield from exceeds("base.width", self.width, foot_width, "the lug with its welds and gussets")


class LiftingLug(Spec):
    sized_by = ("plate.thickness=stock",)

    code: CodeName
    load: Load
    lift: Lift = Field(default_factory=Lift)
    duty: CodeDuty = Field(default_factory=CodeDuty)
    plate: Plate
    cheeks: Cheeks | None = None
    gussets: Gussets | None = None
    shackle: Shackle | None = None
    pin: Pin | None = None
    weld: Weld
    base: Base | None = None

    @property
    def bearing_length(self) -> float:
        return self.plate.thickness + 2 * (self.cheeks.thickness if self.cheeks else 0)

    @property
    def pin_diameter(self) -> float:
        return self.shackle.size.pin if self.shackle else self.pin.diameter if self.pin else 0.0

    @property
    def ear_gap(self) -> float:
        """From the lug to each ear."""
        inside = self.shackle.size.jaw if self.shackle else self.pin and self.pin.inside_width
        return max(inside - self.bearing_length, 0) / 2 if inside else self.pin.gap if self.pin else 0.0

    @property
    def ear_thickness(self) -> float:
        """A shackle's is only drawn, in its usual proportion."""
        return (self.pin.jaw_width or self.pin.ear_thickness) if self.pin else 0.85 * self.pin_diameter

    @property
    def foot_width(self) -> float:
        """Across the plate and its gussets."""
        return self.plate.thickness + 2 * (self.gussets.width if self.gussets else 0)

    @property
    def base_material(self) -> Material:
        return (self.base and self.base.material) or self.plate.material

    def defaults(self) -> dict[str, Any]:
        has_side_load = bool(self.load.side_angle or self.load.side_load) or self.code.startswith("DNV-ST")
        throat = mm(self.weld.throat) if self.weld.throat else "butt"
        has_fillets = self.weld.throat or self.cheeks or (self.gussets and self.gussets.throat)
        return {
            "load.dynamic_factor": 1,
            **Lift.defaults(self.code, self.load.rated, is_determinate=False),
            **(self.pin.defaults(has_side_load) if self.pin else {}),
            **({"gussets.throat": throat} if self.gussets else {}),
            **({"weld.electrode": "E70"} if self.code == BTH_1 and has_fillets else {}),
        }

    def problems(self) -> Iterator[Problem]:
        plate, leg = self.plate, 2**0.5 * self.weld.throat
        if bool(self.shackle) == bool(self.pin):
            cause = "cannot stand beside [shackle], which brings its own pin" if self.pin else "is missing"
            yield Problem("pin", cause, 'Give either [shackle] with its wll, like "25 t", or [pin]')
            return
        yield from self.shackle.problems("shackle") if self.shackle else ()
        yield from self.pin.problems(plate.hole, self.bearing_length) if self.pin else ()
        yield from plate.problems("plate", "pin.diameter" if self.pin else "shackle.wll", self.pin_diameter)
        yield from self._load_problems()
        yield from self.cheeks.problems(plate) if self.cheeks else ()
        clear = self.cheeks.diameter / 2 + self.cheeks.throat if self.cheeks else 0.55 * plate.hole
        yield from self.gussets.problems(plate, clear) if self.gussets else ()
        yield from (
            self.base.problems(plate.root_width + 2 * leg + 1, self.foot_width + 2 * leg + 1) if self.base else ()
        )

    def _load_problems(self) -> Iterator[Problem]:
        load = self.load
        # These two codes find the sling's force from the weight, and a level sling would have no limit.
        steepest = math.radians(75) if self.code in (DNV_UNITS, DNV_CONTAINERS) else math.pi / 2
        yield from between("load.angle", load.angle, -steepest - 1e-9, steepest + 1e-9)
        yield from between("load.side_angle", load.side_angle, -math.pi / 3, math.pi / 3)
        if load.side_load and load.side_angle:
            yield Problem("load.side_load", "cannot stand beside load.side_angle", "Give only one of them")
        if (load.side_load or 0) > 1:
            yield Problem("load.side_load", "is more than the load itself", 'Give a share of it, like "5 %"')


SCHEMA = LiftingLug
