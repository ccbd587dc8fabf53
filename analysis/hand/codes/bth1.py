"""ASME BTH-1: a pinned plate, its fillet welds, and fatigue by service class."""

import math

from ....design.figures import figure
from ....design.lifting_codes import E70, CodeDuty
from ....design.padeye import Eye
from ....design.units import from_unit
from ..sheet import Sheet
from .welds import Throat

DESIGN_FACTORS = {"A": 2.0, "B": 3.0, "C": 6.0}
_CLAUSE = "ASME BTH-1, 3-3.3"
# By stress category, in ksi for service classes 1 to 4. They are model-recalled, so EN 1993-1-9 is always checked too.
_STRESS_RANGES = {"C": (35, 21, 13, 10), "E": (22, 13, 8, 5), "F": (15, 12, 9, 8)}


def pinned_plate(sheet: Sheet, name: str, eye: Eye, design_factor: float) -> None:
    """Its three capacities in tension. The symbols F_y and F_u must hold its strengths."""
    sheet.given("mm", t=eye.thickness, D_p=eye.pin, D_h=eye.hole, b_e=eye.side, a=eye.end)
    sheet.given("1", N_d=design_factor)
    sheet.given("deg", phi_0=math.radians(55))
    steps = [
        ("clearance_factor", "Clearance factor", "C_r = 1 - 0.275 * sqrt(1 - (D_p / D_h)**2)", "1"),
        ("effective_width", "Effective width", "b_f = min(b_e, 4 * t, 0.6 * b_e * F_u / F_y * sqrt(D_h / b_e))", "mm"),
        ("tension_capacity", "Tension through the hole", "P_t = C_r * F_u / (1.2 * N_d) * 2 * t * b_f", "N"),
        ("fracture_capacity", "Fracture beyond the hole",
         "P_b = C_r * F_u / (1.2 * N_d) * t * (1.13 * a + 0.92 * b_e / (1 + b_e / D_h))", "N"),
        ("shear_angle", "Angle of the shear planes", "phi = phi_0 * D_p / D_h", "deg"),
    ]  # fmt: skip
    sheet.given("mm", Z=0.0)
    if math.isfinite(eye.end_radius):
        sheet.given("mm", r_e=eye.end_radius)
        steps.append(
            ("shear_loss", "Length lost to the round end", "Z = r_e - sqrt(r_e**2 - (D_p * sin(phi) / 2)**2)", "mm")
        )
    shear = "P_v = 0.7 * F_u / (1.2 * N_d) * 2 * t * (a + D_p / 2 * (1 - cos(phi)) - Z)"
    for value_id, title, formula, unit in (*steps, ("shear_capacity", "Shear on two planes", shear, "N")):
        sheet.step(f"{name}.{value_id}", title, formula, unit, _CLAUSE)


def bearing(sheet: Sheet, name: str, pin: float, thickness: float, yield_strength: float, turns: bool) -> None:
    """Follows `pinned_plate`. The strength is the lower of the pin's and the plate's."""
    sheet.given("mm", D_p=pin, t=thickness)
    sheet.given("MPa", F_y=yield_strength)
    title, factor = ("Bearing of a pin that turns under load", 0.63) if turns else ("Bearing", 1.25)
    sheet.step(f"{name}.bearing_capacity", title, f"P_p = {factor} * F_y / N_d * D_p * t", "N", _CLAUSE)


def fillet(size: float, electrode: float | None, parent: float, design_factor: float) -> Throat:
    """The `parent` metal shears along the leg, which is √2 throats wide, so a far stronger electrode gains nothing."""
    strength = min(electrode or E70, 2**0.5 * parent)
    limit = 3**0.5 * 0.6 * strength / (1.2 * design_factor)
    source = f"ASME BTH-1, 3-3.4: 0.6 Exx / (1.2 Nd), with Exx = {figure(strength)} MPa"
    return Throat(size, limit, limit, source, is_directional=False)


def enter_service_class(sheet: Sheet, duty: CodeDuty) -> None:
    number = duty.governing_class
    if duty.service_class is not None and number > duty.service_class:
        sheet.warnings.append(
            f"duty.service_class is {duty.service_class}, but the cycles are those of class {number}, which is used."
        )
    if duty.category == "A" and number:
        sheet.warnings.append(
            f"BTH-1 keeps category A to service class 0 (model-recalled), and this is class {number}."
        )
    if duty.pin_turns and not duty.blocks:
        sheet.warnings.append("duty.pin_turns lowers the bearing limit from service class 1 on. No class is given.")
    for category, ranges in _STRESS_RANGES.items() if number else ():
        sheet.given("MPa", F_sr=from_unit(ranges[number - 1], "ksi"))
        title, source = f"Allowed stress range in category {category}", f"ASME BTH-1, 3-4, service class {number}"
        sheet.step(f"duty.category_{category}_range", title, "sigma_r = F_sr", "MPa", f"{source} (model-recalled)")


def check_range(sheet: Sheet, check_id: str, place: str, nominal_range: float, category: str) -> None:
    """Only if a service class was entered that needs it."""
    if sheet.has(limit := f"duty.category_{category}_range"):
        sheet.check(check_id, f"Fatigue {place}, in BTH-1's category {category}", nominal_range, sheet[limit], "MPa")
