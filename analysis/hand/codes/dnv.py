"""DNV-ST-N001's factors on a lift, and the padeyes of DNV 2.7-3 (portable units) and 2.7-1 (containers)."""

from bisect import bisect_left

from ....design.figures import figure
from ....design.lifting_codes import DNV_CONTAINERS, DNV_N001, DNV_UNITS, Lift
from ....design.padeye import Eye
from ..sheet import Sheet, evaluated

CONSEQUENCE = 1.3  # of a lift point or a spreader
LATERAL_SHARE = 0.03  # of the sling's force, at the shackle's bow

_HOOK_LOADS = 100, 300, 1000, 2500  # t
_DYNAMIC_FACTORS = {
    "onshore": ("1.10", "1.05", "1.05", "1.03", "1.03"),
    "inshore": ("1.07 + 0.05 * sqrt(m_0 / m_h)", "1.12", "1.10", "1.08", "1.05"),
    # The sources disagree on a light lift, so the higher of their two formulas counts.
    "offshore": ("max(1 + 0.25 * sqrt(m_0 / m_h), 1.15 + 0.15 * sqrt(m_0 / m_h))", "1.25", "1.20", "1.15", "1.10"),
}
_LEAST_HOOK_LOAD = 3.0
_CLASS_TERMS = {"R60": 0.8, "R45": 0.6, "R30": 0.4}
_DESIGN_FACTOR = "DF = 1.4 + k_R * sqrt(m_0 / min(m, m_0))"
_HEAVY_UNIT = 50.0  # t
_SKEW, _USAGE = 1.2, 0.85
_CLOSE_FIT = 0.94  # the least pin over its hole


def dynamic_amplification(sheet: Sheet, lift: Lift) -> None:
    sheet.given("t", m_0=_HOOK_LOADS[0], m_h=max(lift.hook_load, _LEAST_HOOK_LOAD))
    formula = _DYNAMIC_FACTORS[lift.site][bisect_left(_HOOK_LOADS, lift.hook_load)]
    source = f"{DNV_N001}: {lift.site}, with {figure(lift.hook_load)} t on the hook"
    sheet.step("lift.dynamic_factor", "Dynamic amplification factor", f"DAF = {formula}", "1", source)


def unit_factor(lift: Lift, mass: float) -> float:
    """On the sling's force, against yield."""
    return _SKEW * evaluated(_DESIGN_FACTOR, k_R=_CLASS_TERMS[lift.operational_class], m_0=_HEAVY_UNIT, m=mass) / _USAGE


def container_factor(lift: Lift) -> float:
    """A lone padeye has no other to fall back on. Its 5 is model-recalled, and stricter than the sources' 3."""
    return 3.0 if lift.legs > 1 else 5.0


def design_sling_force(sheet: Sheet, code: str, lift: Lift) -> None:
    """The symbols m and F must hold the unit's mass and the sling's force."""
    if code == DNV_UNITS:
        sheet.given("1", k_R=_CLASS_TERMS[lift.operational_class])
        sheet.given("t", m_0=_HEAVY_UNIT)
        sheet.step("lift.design_factor", "Design factor", _DESIGN_FACTOR, "1", f"{code}, {lift.operational_class}")
    formula = f"{_SKEW} * DF * F" if code == DNV_UNITS else f"{container_factor(lift):g} * F"
    sheet.step("lift.sling_force", "The sling's design force", f"R_s = {formula}", "N", code)


def padeye(sheet: Sheet, name: str, code: str, eye: Eye, cheek: Eye | None, modulus: float, strength: float) -> None:
    """Follows `design_sling_force`. Cheeks count with their own radius."""
    sheet.given("mm", D_h=eye.hole, D_p=eye.pin, t=eye.thickness, R=min(eye.side, eye.end) + eye.hole / 2)
    sheet.given("MPa", E=modulus)
    length, area = "t", "(2 * R - D_h) * t"
    if cheek:
        sheet.given("mm", t_c=cheek.thickness, R_c=cheek.end_radius)
        length, area = "(t + 2 * t_c)", f"{area} + 2 * (2 * R_c - D_h) * t_c"
    is_container = code == DNV_CONTAINERS
    bearing = f"23.7 * sqrt(R_s / (D_h * {length}))" if is_container else f"0.045 * sqrt(R_s * E / (D_h * {length}))"
    if eye.pin < _CLOSE_FIT * eye.hole:
        bearing = f"max({bearing}, 0.18 * sqrt(R_s * E * (1 / D_p - 1 / D_h) / {length}))"
    tear_out = f"{3 if is_container else 2} * R_s / ({area})"
    for key, title, formula in (("bearing", "Bearing", bearing), ("tear_out", "Tear-out", tear_out)):
        sheet.step(f"{name}.{key}_stress", title, f"sigma = {formula}", "MPa", f"{code}, in N and mm")
        sheet.at_most(f"{name}.{key}_stress", strength * (1 if is_container else _USAGE))
