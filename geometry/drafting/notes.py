"""What a machine tells the drawings. A size only says where to look: its figure is measured on the solid."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...design.catalogues.rolled import ISection
from ...design.catalogues.sections import HollowSection, RoundSection
from ...design.machines import machine_module
from ...design.schema import Spec
from ...design.shared_tables import Cylinder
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
class Notes:
    """All by part. `bought` has ratings, and may name items that are not drawn.

    `stand_ins` are parts whose solid is simpler than what was checked, each with what that was.
    """

    sizes: Mapping[str, Sequence[Size]] = field(default_factory=dict)
    stock: Mapping[str, str] = field(default_factory=dict)
    bought: Mapping[str, str] = field(default_factory=dict)
    stand_ins: Mapping[str, str] = field(default_factory=dict)


def notes_of(spec: Spec) -> Notes:
    return machine_module("geometry.drafting", spec.machine).notes(spec) if spec.is_built_in else Notes()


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
