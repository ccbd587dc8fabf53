"""A part's yield strength and the limits that follow from it."""

from ...design.catalogues.materials import Material, Stressed
from .sheet import Sheet


def fe_limits(
    sheet: Sheet, part: str, material: Material, thickness: float, safety: float, local_safety: float,
    is_round: bool = False,
) -> None:  # fmt: skip
    """Records the yield strength, as symbol R_e, the limit on local FE stress and the safety against collapse."""
    strength, source = material.strength(part, thickness, is_round=is_round)
    sheet.found(f"{part}.yield_strength", "Yield strength", "R_e", strength, "MPa", source)
    sheet.given("1", k_p=local_safety)
    sheet.step(f"{part}.allowable_peak", "Limit on local FE stress", "sigma_p = R_e / k_p", "MPa", "peak_safety")
    sheet.safeties[part] = safety
    if (listed := material.listed_strength(thickness, is_round)) and listed < strength <= material.listed_strength(0):
        sheet.warnings.append(
            f'{part}: the file\'s yield_strength of {strength:g} MPa is used, but at {thickness:g} mm "{material.name}" '
            f"guarantees only {listed:g} MPa."
        )


def allowable_stress(sheet: Sheet, part: str, table: Stressed, thickness: float, is_round: bool = False) -> float:
    """Records every limit, and returns the one on nominal stress (symbol sigma_a)."""
    fe_limits(sheet, part, table.material, thickness, table.required_safety, table.local_safety, is_round)
    sheet.given("1", k=table.required_safety)
    return sheet.step(
        f"{part}.allowable_stress", "Limit on nominal stress", "sigma_a = R_e / k", "MPa", "required_safety"
    )
