"""A part's yield strength and the two limits that follow from it."""

from ...design.materials import Material, Stressed
from .sheet import Sheet


def peak_limit(sheet: Sheet, part: str, material: Material, thickness: float, safety: float) -> None:
    """Records the yield strength, as symbol R_e, and the limit on local FE stress."""
    strength, source = material.strength(part, thickness)
    sheet.found(f"{part}.yield_strength", "Yield strength", "R_e", strength, "MPa", source)
    sheet.given("1", k_p=safety)
    sheet.step(f"{part}.allowable_peak", "Limit on local FE stress", "sigma_p = R_e / k_p", "MPa", "peak_safety")


def allowable_stress(sheet: Sheet, part: str, table: Stressed, thickness: float) -> float:
    """Records both limits, and returns the one on nominal stress (symbol sigma_a)."""
    peak_limit(sheet, part, table.material, thickness, table.local_safety)
    sheet.given("1", k=table.required_safety)
    return sheet.step(
        f"{part}.allowable_stress", "Limit on nominal stress", "sigma_a = R_e / k", "MPa", "required_safety"
    )
