"""The mass by which variants are compared. It comes from plain shapes, so that it needs no CAD."""

import math
from collections.abc import Mapping

from ...design.catalogues.grades import STEEL_DENSITY
from ...design.shared_tables import Cylinder
from ...design.units import in_unit
from .sheet import Sheet


def round_bar(diameter: float, length: float, density: float = STEEL_DENSITY) -> float:
    return math.pi / 4 * diameter**2 * length * density


def cylinder_mass(cylinder: Cylinder, length: float) -> float:
    """The rod, and a barrel with a third of the bore's volume."""
    return round_bar(cylinder.rod, length) + round_bar(cylinder.bore, length) / 3


def structure_mass(sheet: Sheet, parts: Mapping[str, float]) -> None:
    symbols = {f"m_{k}": mass for k, mass in enumerate(parts.values(), 1)}
    sheet.given("kg", **symbols)
    source = "as plain shapes: " + ", ".join(parts)
    sheet.step("structure.mass", "Mass of the sized parts", "m = " + " + ".join(symbols), "kg", source)


def warn_if_heavier(sheet: Sheet, key: str, declared: float) -> None:
    """Follows `structure_mass`."""
    if (mass := sheet["structure.mass"]) > declared:
        sheet.warnings.append(f"{key} is too low: the sized parts alone weigh about {in_unit(mass, 'kg'):.0f} kg.")
