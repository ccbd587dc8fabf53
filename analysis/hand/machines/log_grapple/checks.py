"""The log grapple's hand calculation, after M. Suchý, "Drapákové kleštiny nakládací ruky" (2010)."""

import math

from .....design.figures import figure
from .....design.machines.log_grapple import Jaw, LogGrapple
from ...codes.fatigue import enter_duty
from ...elements.curved_beams import winkler
from ...elements.cylinders import cylinder_force, cylinder_speed
from ...elements.pins import check_clevis_bending, check_pin
from ...elements.struts import EULER, JOHNSON, limit_slenderness
from ...elements.tipping import check_tipping
from ...masses import cylinder_mass, round_bar, structure_mass, warn_if_heavier
from ...sheet import Diagram, Sheet, evaluated
from ...strength import allowable_stress, fe_limits
from .frame import frame_mass
from .travel import check_travel

_MOMENT = "M = F * (y_t - (r_i + h / 2) * cos(omega))"
_NEUTRAL = "r_n = h / ln(1 + h / r_i)"
_WINKLER = winkler("t * h", "r_i + h / 2")
_INNER = f"sigma_i = {_WINKLER} - F * cos(omega) / (t * h)"
_STRAIGHT = "sigma = 6 * abs(M) / (t * h**2)"


def calculate(grapple: LogGrapple) -> Sheet:
    sheet, carrier = Sheet(), grapple.carrier
    sheet.assumptions += [
        "The jaw stalls on a log with the cylinder at its highest pressure: closed or part open, at the tip or in the belly.",
        "A jaw's plates share the load equally. Each takes its side load alone, without help from the cross tubes.",
        "Each of the two links is checked for the cylinder's whole force. Their cranks and pins share it.",
    ]
    sheet.not_assessed += [
        "the rotator, its pin and the cylinder beyond their ratings",
        "impact",
        "the pivot's and the cylinder's pins in bending between a jaw and its cranks, when one jaw alone meets the load",
    ]
    if enter_duty(sheet, grapple.duty, "the jaw stalls on a log, in the worst pose, and lets go"):
        sheet.not_assessed.append("fatigue of the frame's weld toes")
    _opening(sheet, grapple)
    _cylinder(sheet, grapple)
    _jaw(sheet, grapple)
    push, pivot = sheet["cylinder.force_max"], grapple.pivot_pin
    check_pin(sheet, "cylinder_pin", grapple.cylinder_pin, push, 2 * grapple.cylinder_pin.boss_width)
    check_clevis_bending(sheet, "cylinder_pin", grapple.cylinder_pin)
    _bush(sheet, grapple)
    check_pin(sheet, "link_pin", grapple.link_pin, push, 2 * grapple.link_pin.boss_width)
    check_clevis_bending(sheet, "link_pin", grapple.link_pin)
    sheet.given("1", n=grapple.jaw.plates)
    force = sheet.step("pivot_pin.force", "One plate's pivot force", "R = P / n + F", "N", "Suchý eq. 5.13")
    check_pin(sheet, "pivot_pin", pivot, force, 2 * pivot.cheek_thickness, bore=pivot.grease_bore)
    _link(sheet, grapple)
    check_travel(sheet, grapple)
    crane, load = (carrier.crane_mass, carrier.crane_centre), (carrier.load_at_reach, carrier.reach)
    check_tipping(sheet, "carrier.stability", carrier.outrigger, carrier.mass, crane, load, carrier.required_stability)
    _mass(sheet, grapple)
    warn_if_heavier(sheet, "load.grapple_mass", grapple.load.grapple_mass)
    if (plates := grapple.jaw.plates) % 2:
        sheet.warnings.append(f"Plates come in pairs, so a jaw is built with {plates + 1}. All loads are for {plates}.")
    return sheet


def _opening(sheet: Sheet, grapple: LogGrapple) -> None:
    load = grapple.load
    sheet.given("kg", m=load.rated, m_c=load.crane_capacity, m_g=load.grapple_mass)
    sheet.given("kg/m^3", rho=load.wood_density)
    sheet.given("mm", l=load.log_length, r_i=grapple.jaw.inner_radius)
    sheet.given("1", phi=load.fill_factor)
    needed = sheet.step("opening.area", "Area that the logs need", "A = m / (rho * l * phi)", "m^2", "Suchý eq. 2.3")
    sheet.step("opening.diameter", "Diameter of that area", "d = sqrt(4 * A / pi)", "mm", "Suchý eq. 2.4")
    enclosed = sheet.step(
        "opening.enclosed_area", "Area inside the closed jaws", "A_j = pi * r_i**2", "m^2", "geometry"
    )
    if enclosed < needed:
        sheet.warnings.append(
            f"The jaws enclose {figure(enclosed / 1e6, 3)} m², less than the {figure(needed / 1e6, 3)} m² of the rated load."
        )
    sheet.step("load.wood_weight", "Largest weight of wood", "G = (m_c - m_g) * g", "N", "Suchý eq. 4.7")


def _cylinder(sheet: Sheet, grapple: LogGrapple) -> None:
    cylinder = grapple.cylinder
    cylinder_force(sheet, cylinder)
    sheet.given("MPa", p_max=cylinder.max_pressure)
    sheet.given(
        "mm", x_p=grapple.jaw.pivot_offset, a=grapple.jaw.cylinder_lever, l_0=cylinder.closed_length, s=cylinder.stroke
    )
    sheet.step("cylinder.force_max", "Push at the highest pressure", "P = p_max * A_p", "N", "Suchý eq. 4.4")
    sheet.step("cylinder.force_needed", "Push that holds the wood", "F_n = G * x_p / a", "N", "Suchý eq. 4.8")
    sheet.at_most("cylinder.force_needed", sheet["cylinder.force_available"])
    sheet.step("cylinder.length_max", "Extended length", "l_max = l_0 + s", "mm", "Suchý eq. 4.11")
    cylinder_speed(sheet, cylinder.flow)
    sheet.at_most("cylinder.speed", cylinder.max_speed)


def _bush(sheet: Sheet, grapple: LogGrapple) -> None:
    """Follows the pin's own bending. Bush and pin bend together, as one round bar."""
    pin = grapple.cylinder_pin
    sheet.given("mm", l_e=grapple.bush_length(0), D_e=pin.bush_diameter)
    formula = "sigma = 32 * P / 2 * (l_e / 2 + c + P / (4 * d * p_a)) / (pi * D_e**3)"
    source = "beam theory; the cylinder's force in the middle, and each boss bearing as the pin's span has it"
    sheet.step("cylinder_pin.bush_stress", "Bending of the longer bush with its pin", formula, "MPa", source)
    sheet.at_most("cylinder_pin.bush_stress", pin.allowable_stress)


def _section(sheet: Sheet, name: str, angle: float, depth: float) -> str:
    """Records a radial section's moment and neutral radius, and returns its description."""
    where = f"{figure(math.degrees(angle))}° from the tip"
    sheet.given("deg", omega=angle)
    sheet.given("mm", h=depth)
    sheet.step(f"jaw.{name}_moment", "Moment in one plate", _MOMENT, "N*m", "statics", where)
    sheet.step(f"jaw.{name}_neutral_radius", "Neutral radius", _NEUTRAL, "mm", "Winkler", where)
    return where


def _inner_stress(sheet: Sheet, name: str, where: str) -> float:
    return sheet.step(f"jaw.{name}_inner_stress", "Inner fibre of a curved beam", _INNER, "MPa", "Winkler", where)


def _jaw(sheet: Sheet, grapple: LogGrapple) -> None:
    jaw = grapple.jaw
    safety = max(jaw.material.strength("jaw", jaw.thickness)[0] / jaw.allowable_stress, 1.0)
    fe_limits(sheet, "jaw", jaw.material, jaw.thickness, safety, jaw.peak_safety or safety, table=jaw)
    sheet.given("MPa", sigma_a=jaw.allowable_stress)
    sheet.given("mm", t=jaw.thickness, y_p=jaw.pivot_height, y_t=abs(jaw.tip), d=grapple.pivot_pin.diameter)
    sheet.given("1", n=jaw.plates)
    sheet.step("jaw.tip_force", "Tip force on one plate", "F = P * a / (n * y_p)", "N", "Suchý eq. 5.1")
    for k, section in enumerate(jaw.sections, 1):
        name = f"section_{k}"
        where = _section(sheet, name, section.angle, section.depth)
        sheet.step(
            f"jaw.{name}_min_depth",
            "Least depth",
            "h_min = sqrt(6 * abs(M) / (t * sigma_a))",
            "mm",
            "Suchý eq. 5.4",
            where,
        )
        straight = sheet.step(
            f"jaw.{name}_straight_stress",
            "Bending of a straight beam",
            _STRAIGHT,
            "MPa",
            "beam theory",
            where,
        )
        stress = max(straight, abs(_inner_stress(sheet, name, where)))
        sheet.check(
            f"jaw.{name}_stress", "The larger of straight and curved beam", stress, jaw.allowable_stress, "MPa", where
        )
    where = _section(sheet, "pivot", jaw.pivot_angle, jaw.pivot_depth)
    formula = f"sigma_i = {_WINKLER} * h**3 / (h**3 - d**3) + F * abs(cos(omega)) / (t * (h - d))"
    sheet.step(
        "jaw.pivot_stress",
        "Inner fibre beside the pivot's hole",
        formula,
        "MPa",
        "Winkler, on the net section, without the boss",
        where,
    )
    sheet.at_most("jaw.pivot_stress", jaw.allowable_stress)
    _whole_outline(sheet, jaw)


def _whole_outline(sheet: Sheet, jaw: Jaw) -> None:
    """Checks the jaw along its whole outline, since the given sections need not be the weakest."""
    force, inner = sheet["jaw.tip_force"], jaw.inner_radius
    angles = [jaw.pivot_angle * k / 60 for k in range(61)]
    straight, curved = [], []
    for angle in angles:
        depth = jaw.depth(angle)
        at = {"F": force, "y_t": abs(jaw.tip), "r_i": inner, "h": depth, "t": jaw.thickness, "omega": angle}
        at |= {"M": evaluated(_MOMENT, **at), "r_n": evaluated(_NEUTRAL, **at)}
        straight.append(evaluated(_STRAIGHT, **at))
        curved.append(evaluated(_INNER, **at))
    angle = angles[curved.index(max(curved))]
    _inner_stress(sheet, "weakest", _section(sheet, "weakest", angle, jaw.depth(angle)))
    sheet.at_most("jaw.weakest_inner_stress", jaw.allowable_stress)
    curves = {
        "curved beam, inner fibre": curved,
        "straight beam": straight,
        "allowable": [jaw.allowable_stress] * len(angles),
    }
    degrees = [math.degrees(angle) for angle in angles]
    sheet.diagrams["jaw-stress"] = Diagram(
        "Stress along the jaw", "angle from the tip (°)", "stress (MPa)", degrees, curves
    )


def _link(sheet: Sheet, grapple: LogGrapple) -> None:
    link = grapple.link
    allowed = allowable_stress(sheet, "link", link, min(link.thickness, link.depth))
    sheet.given("mm", l=link.length, h=link.depth, t=link.thickness)
    sheet.given("MPa", E=link.material.elastic_modulus)
    sheet.step("link.area", "Section area", "A = h * t", "mm^2", "geometry")
    sheet.step("link.nominal_stress", "Compressive stress", "sigma = P / A", "MPa", "Suchý eq. 5.30")
    sheet.at_most("link.nominal_stress", allowed)
    slenderness = sheet.step(
        "link.slenderness", "Slenderness", "lamda = l * sqrt(12) / min(h, t)", "1", "pinned, weak axis"
    )
    is_stocky = slenderness < limit_slenderness(link.material.elastic_modulus, sheet["link.yield_strength"])
    title = "Euler's load, outside its range" if is_stocky else "Euler's load"
    sheet.step("link.euler_load", title, EULER, "N", "Suchý eq. 5.28")
    if is_stocky:
        sheet.step(
            "link.johnson_load", "Johnson's load", JOHNSON, "N", "Euler's stress is above half the yield strength"
        )
    formula, name = ("k = F_J / P", "Johnson") if is_stocky else ("k = F_E / P", "Euler")
    sheet.step("link.buckling_safety", f"Buckling safety ({name})", formula, "1", name)
    sheet.at_least("link.buckling_safety", link.required_safety)


def _mass(sheet: Sheet, grapple: LogGrapple) -> None:
    jaw, link, cylinder = grapple.jaw, grapple.link, grapple.cylinder
    depths = [jaw.depth(jaw.pivot_angle * (k + 0.5) / 30) for k in range(30)]
    area = sum(depth * (jaw.inner_radius + depth / 2) for depth in depths) * jaw.pivot_angle / 30
    area += jaw.pivot_depth * abs(grapple.horn - jaw.pivot)
    pins = (grapple.pivot_pin, grapple.cylinder_pin, grapple.link_pin)
    structure_mass(
        sheet,
        {
            "jaw plates": 2 * jaw.plates * area * jaw.thickness * jaw.material.density,
            "links": 2 * (link.length + 2 * link.depth) * link.depth * link.thickness * link.material.density,
            "frame and cranks": frame_mass(grapple),
            "pins": 2 * sum(round_bar(pin.diameter, jaw.inner_radius) for pin in pins),
            "cylinder": cylinder_mass(cylinder, cylinder.closed_length),
        },
    )
