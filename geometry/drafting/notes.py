"""What a machine tells the drawings. A size only says where to look: its figure is measured on the solid."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...design.catalogues.rolled import ISection
from ...design.catalogues.sections import HollowSection, RoundSection
from ...design.machines import machine_module
from ...design.schema import Spec
from ...design.shared_tables import Cylinder, Pin
from ..model import Point
from ..shapes import Span, centred


@dataclass(frozen=True)
class Between:
    """From the face, edge or centre nearest to one end of `span`, along x, y or z, to that nearest to the other."""

    key: str
    axis: str
    span: Span


@dataclass(frozen=True)
class Round:
    """The cylinder that is nearest to this diameter, and of several the one nearest to a point."""

    key: str
    diameter: float
    near: Point = (0, 0, 0)
    is_radius: bool = False


Size = Between | Round


@dataclass(frozen=True)
class Fit:
    """An ISO 286 class for every hole of this diameter if it is in capitals, and else for every shaft."""

    diameter: float
    grade: str

    @property
    def is_hole(self) -> bool:
        return self.grade[0].isupper()


@dataclass(frozen=True)
class Threaded:
    """A thread on the plain cylinder of this `diameter`, cut to the diameter `root`. Without a `span`, all along it."""

    name: str
    diameter: float
    root: float
    span: Span | None = None


@dataclass(frozen=True)
class Notes:
    """By part. `fits` and `threads` may be for a "part/piece", and `remarks` for the "assembly".

    `bought` has ratings, and may name items that are not drawn. The part `marked` carries the `marking` of the load limit.
    """

    sizes: Mapping[str, Sequence[Size]] = field(default_factory=dict)
    stock: Mapping[str, str] = field(default_factory=dict)
    bought: Mapping[str, str] = field(default_factory=dict)
    fits: Mapping[str, Sequence[Fit]] = field(default_factory=dict)
    threads: Mapping[str, Sequence[Threaded]] = field(default_factory=dict)
    remarks: Mapping[str, Sequence[str]] = field(default_factory=dict)
    marking: str = ""
    marked: str = ""


def notes_of(spec: Spec) -> Notes:
    """A user's own part has its notes from its solids: see `own_part`."""
    return machine_module("geometry.drafting", spec.machine).notes(spec) if spec.is_built_in else Notes()


def load_limit(rated: float) -> str:
    """Of a mass. It is rounded down, since a marking must not exceed what was checked."""
    step = 10.0 ** (math.floor(math.log10(rated) + 1e-9) - 3)
    tonnes = math.floor(rated / step + 1e-6) * step
    return f"WLL {tonnes:.6g} t" if tonnes >= 1 else f"WLL {1e3 * tonnes:.6g} kg"


def running_fits(*diameters: float) -> list[Fit]:
    """For pins that turn in their holes."""
    return [Fit(diameter, grade) for diameter in diameters for grade in ("H9", "f8")]


def section_sizes(
    table: str, section: HollowSection | RoundSection | ISection, at: float = 0.0, axis: str = "z"
) -> list[Size]:
    """With its middle `at` that level of the `axis` of its depth."""
    key = f"{table}.section"
    if isinstance(section, RoundSection):
        return [Round(key, section.diameter)]
    return [Between(key, axis, centred(section.depth, at)), Between(key, "y", centred(section.width))]


def cylinder_rating(cylinder: Cylinder) -> dict[str, str]:
    rating = f"bore {cylinder.bore:g} mm, rod {cylinder.rod:g} mm, {cylinder.working_pressure:g} MPa"
    return {"cylinder_barrel": rating, "cylinder_rod": "comes with the barrel"}


def pin_steel(pin: Pin) -> list[str]:
    return [
        f"In service its steel must stand {pin.allowable_stress:g} MPa in bending and {pin.allowable_shear:g} MPa in shear."
    ]
