"""A part's yield strength and the limits that follow from it."""

from contextlib import suppress
from dataclasses import dataclass

from ...design.catalogues.materials import Assessed, Material, Stressed
from ...design.errors import DesignError, refusal
from .sheet import Sheet

# EN 1993-1-1, table 6.1
IMPERFECTION_FACTORS = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}
_STRAIN_LIMIT = 0.05  # EN 1993-1-5, C.8
_BRITTLE_STRAIN = 1e-4  # stands for none


@dataclass(frozen=True)
class Metal:
    """How a part behaves beyond its elastic range. A tensile strength of zero is not known, so it does not harden.

    If the part may yield locally, it must keep no set after its loads times `proof_factor`.
    """

    tensile_strength: float = 0.0
    strain_limit: float = _STRAIN_LIMIT
    is_brittle: bool = False
    imperfection_factor: float = IMPERFECTION_FACTORS["c"]
    proof_factor: float | None = None


def _metal(part: str, material: Material, thickness: float, is_round: bool, curve: str, proof: float | None) -> Metal:
    tensile = 0.0
    with suppress(DesignError):
        tensile = material.strength(part, thickness, "tensile_strength", is_round)[0]
    if not material.is_brittle:
        strain_limit = min(_STRAIN_LIMIT, (material.elongation or 1.0) / 2)
        return Metal(tensile, strain_limit, False, IMPERFECTION_FACTORS[curve], proof)
    if proof:
        cause = f'"{material.name}" is brittle, so it cracks where another would yield'
        raise refusal(f"{part}.acceptance", cause, 'Use "elastic", or give an elongation of 5 % or more')
    return Metal(tensile, _BRITTLE_STRAIN, True, IMPERFECTION_FACTORS[curve])


def fe_limits(
    sheet: Sheet, part: str, material: Material, thickness: float, safety: float, local_safety: float,
    is_round: bool = False, table: Assessed = Assessed(),  # noqa: B008
) -> None:  # fmt: skip
    """Records the yield strength, as symbol R_e, the limit on local FE stress and the safety against collapse."""
    strength, source = material.strength(part, thickness, is_round=is_round)
    sheet.found(f"{part}.yield_strength", "Yield strength", "R_e", strength, "MPa", source)
    sheet.given("1", k_p=local_safety)
    sheet.step(f"{part}.allowable_peak", "Limit on local FE stress", "sigma_p = R_e / k_p", "MPa", "peak_safety")
    proof = local_safety if table.acceptance == "plastic" else None
    if proof:
        title = "Limit on local FE stress where the part may yield"
        sheet.step(f"{part}.shakedown_limit", title, "sigma_sd = 2 * R_e", "MPa", "it yields once, not at each lift")
    sheet.metals[part] = _metal(part, material, thickness, is_round, table.buckling_curve, proof)
    sheet.safeties[part] = safety
    if (listed := material.listed_strength(thickness, is_round)) and listed < strength <= material.listed_strength(0):
        sheet.warnings.append(
            f'{part}: the file\'s yield_strength of {strength:g} MPa is used, but at {thickness:g} mm "{material.name}" '
            f"guarantees only {listed:g} MPa."
        )


def allowable_stress(sheet: Sheet, part: str, table: Stressed, thickness: float, is_round: bool = False) -> float:
    """Records every limit, and returns the one on nominal stress (symbol sigma_a)."""
    fe_limits(sheet, part, table.material, thickness, table.required_safety, table.local_safety, is_round, table)
    sheet.given("1", k=table.required_safety)
    return sheet.step(
        f"{part}.allowable_stress", "Limit on nominal stress", "sigma_a = R_e / k", "MPa", "required_safety"
    )
