"""The hook block's hand calculation, after M. Straka, "Crane hook block, lifting capacity 16 tons" (2013)."""

import numpy as np

from .....design.machines.hook_block import HookBlock
from .....design.units import from_unit
from ...codes.fatigue import check_ranges, enter_duty
from ...codes.hoisting import hoisting_factor
from ...masses import round_bar, structure_mass, warn_if_heavier
from ...sheet import Diagram, Sheet
from ...strength import allowable_stress
from .hook import check_hook


def calculate(block: HookBlock) -> Sheet:
    sheet = Sheet(idle=0.05)
    sheet.assumptions += [
        "The load hangs plumb, and the sheaves share it equally.",
        "One sheave runs outside each side plate and the others evenly between them; a single sheave runs between.",
        "Bearing life is taken at the fully factored load, which is on the safe side.",
    ]
    sheet.not_assessed += ["sheaves, rope and bearings beyond their ratings"]
    enter_duty(sheet, block.duty, "the design force comes and goes")
    for section in (_load, _rope, _traverse, _side_plate, _axle, _nut, check_hook, _bearings, _mass):
        section(sheet, block)
    warn_if_heavier(sheet, "load.block_mass", block.load.block_mass)
    check_ranges(
        sheet, {"side_plate.notch_stress": 1, "axle.notch_stress": 1, "hook.inner_stress": 1, "hook.undercut_stress": 3}
    )
    return sheet


def _load(sheet: Sheet, block: HookBlock) -> None:
    load = block.load
    sheet.given("kg", m=load.rated, m_b=load.block_mass)
    sheet.given("1", gamma=load.overload_factor)
    sheet.given("m/s", v=load.hoist_speed)
    sheet.given("s/m", c=from_unit(0.26, "s/m"))
    sheet.step("load.static_force", "Static force", "F_s = (m * gamma + m_b) * g", "N", "Straka eq. 2")
    if load.hoisting_class:
        hoisting_factor(sheet, load.hoisting_class, load.hoist_speed)
    else:
        sheet.step("load.dynamic_factor", "Dynamic factor", "delta = 1.2 + c * v", "1", "ČSN 27 0103; Straka eq. 4")
    sheet.step("load.design_force", "Design force", "F = F_s * delta", "N", "Straka eq. 3")


def _rope(sheet: Sheet, block: HookBlock) -> None:
    reeving, rope, sheaves = block.reeving, block.rope, block.sheaves
    sheet.given("1", n=reeving.falls, z=reeving.drum_ends, eta_1=reeving.sheave_efficiency, k=rope.required_safety)
    sheet.given("1", alpha=sheaves.min_ratio, alpha_e=sheaves.equaliser_min_ratio)
    sheet.given("N", F_u=rope.breaking_force)
    sheet.given("mm", d_r=rope.diameter)
    sheet.step("reeving.ratio", "Reeving ratio", "i = n / z", "1", "Straka eq. 1")
    efficiency = "eta = (1 - eta_1**i) / (i * (1 - eta_1))" if reeving.sheave_efficiency < 1 else "eta = eta_1"
    sheet.step("reeving.efficiency", "Reeving efficiency", efficiency, "1", "Straka eq. 5")
    sheet.step("rope.force", "Rope force", "F_r = F / (n * eta)", "N", "Straka eq. 6")
    sheet.step("rope.required_breaking_force", "Breaking force needed", "F_req = k * F_r", "N", "Straka eq. 7")
    sheet.step("rope.safety", "Rope safety", "k_r = F_u / F_r", "1", "Straka eq. 8")
    sheet.at_least("rope.safety", rope.required_safety)
    sheet.step("sheaves.min_diameter", "Least sheave diameter", "D_min = (alpha - 1) * d_r", "mm", "Straka eq. 10")
    sheet.at_most("sheaves.min_diameter", sheaves.diameter)
    sheet.step(
        "sheaves.equaliser_min_diameter", "Least equaliser diameter", "D_e = (alpha_e - 1) * d_r", "mm", "Straka eq. 10"
    )
    sheet.at_most("sheaves.equaliser_min_diameter", sheaves.equaliser_diameter)


def _traverse(sheet: Sheet, block: HookBlock) -> None:
    traverse, thrust = block.traverse, block.thrust_bearing
    allowed = allowable_stress(sheet, "traverse", traverse, min(traverse.width, traverse.height))
    sheet.given("mm", t=block.side_plate.thickness, d=traverse.trunnion_diameter, L=traverse.length, b=traverse.width)
    sheet.given("mm", h=traverse.height, d_b=traverse.bore, h_s=traverse.seat_depth)
    sheet.given("mm", D_i=thrust.bore, D_o=thrust.outside_diameter)
    sheet.given("1", K_t=traverse.notch_factor)
    for value_id, title, formula, unit, source in (
        ("trunnion_moment", "Trunnion moment", "M = F / 2 * (t / 2)", "N*m", "Straka eq. 12"),
        ("trunnion_min_diameter", "Least trunnion diameter", "d_min = cbrt(32 * K_t * M / (pi * sigma_a))", "mm",
         "Straka eq. 13"),
        ("trunnion_nominal_stress", "Trunnion bending stress", "sigma = 32 * M / (pi * d**3)", "MPa", "beam theory"),
        ("trunnion_notch_stress", "Trunnion stress with notch", "sigma_K = K_t * sigma", "MPa", "Straka eq. 13"),
        ("trunnion_mean_shear", "Trunnion mean shear", "tau = 2 * F / (pi * d**2)", "MPa", "half the load on each"),
        ("trunnion_shear_stress", "Trunnion shear, as von Mises", "sigma_v = sqrt(3) * 4 * tau / 3", "MPa",
         "Jourawski, at the axis of a round bar"),
        ("trunnion_von_mises", "Von Mises stress at the trunnion's root", "sigma_v = sqrt(sigma**2 + 3 * tau**2)", "MPa",
         "bending with the mean shear"),
        ("span", "Span between plate mid-planes", "s = L + t", "mm", "geometry"),
        ("seat_radius", "Mean radius of the thrust bearing", "r = (D_i + D_o) / 4", "mm", "geometry"),
        ("centre_moment", "Moment at the centre", "M_c = F / 2 * (s / 2 - 2 * r / pi)", "N*m",
         "statics; half a ring's centroid lies at 2r/π"),
        ("centre_nominal_stress", "Bending stress at the centre", "sigma_c = 6 * M_c / ((b - d_b) * (h - h_s)**2)",
         "MPa", "beam theory, beside the bore and under the recess"),
        ("centre_von_mises", "Von Mises stress at the centre", "sigma_v = sigma_c", "MPa", "by symmetry there is no shear"),
    ):  # fmt: skip
        sheet.step(f"traverse.{value_id}", title, formula, unit, source)
    for stress in ("trunnion_notch_stress", "trunnion_shear_stress", "trunnion_von_mises", "centre_nominal_stress"):
        sheet.at_most(f"traverse.{stress}", allowed)


def _side_plate(sheet: Sheet, block: HookBlock) -> None:
    plate, holes = block.side_plate, (block.traverse.trunnion_diameter, block.axle.diameter)
    allowed = allowable_stress(sheet, "side_plate", plate, plate.thickness)
    sheet.given("mm", b=plate.width, d_max=max(holes), d_min=min(holes))
    sheet.given("1", K_t=plate.notch_factor)
    sheet.given("MPa", p_a=plate.allowable_pressure)
    for value_id, title, formula, unit, equation in (
        ("force", "Force on one plate", "F_p = F / 2", "N", 11),
        ("nominal_stress", "Net-section stress", "sigma = F_p / (t * (b - d_max))", "MPa", 15),
        ("notch_stress", "Stress beside the hole", "sigma_K = K_t * sigma", "MPa", 15),
        ("pressure", "Bearing pressure in the hole", "p = F_p / (t * d_min)", "MPa", 16),
        ("min_thickness_tension", "Least thickness for tension", "t_1 = K_t * F_p / (sigma_a * (b - d_max))", "mm", 15),
        ("min_thickness_pressure", "Least thickness for pressure", "t_2 = F_p / (p_a * d_min)", "mm", 16),
    ):
        sheet.step(f"side_plate.{value_id}", title, formula, unit, f"Straka eq. {equation}")
    sheet.given("mm", e=plate.end_distance)
    formula = "sigma_v = sqrt(3) * F_p / (t * (2 * e - d_max))"
    sheet.step(
        "side_plate.tear_out",
        "Tear-out, as von Mises",
        formula,
        "MPa",
        "two shear planes as long as the end's ligament",
    )
    sheet.at_most("side_plate.tear_out", allowed)
    sheet.at_most("side_plate.notch_stress", allowed)
    sheet.at_most("side_plate.pressure", plate.allowable_pressure)


def axle_forces(block: HookBlock, sheet: Sheet) -> list[tuple[float, float]]:
    """(position, upward force) at each sheave and plate, from left to right."""
    sheaves = [(x, sheet["axle.sheave_force"]) for x in block.sheave_positions]
    return sorted(sheaves + [(side * block.span / 2, -sheet["side_plate.force"]) for side in (-1, 1)])


def axle_moment(forces: list[tuple[float, float]], at: float) -> float:
    return sum(force * (at - x) for x, force in forces if x < at)


def _axle(sheet: Sheet, block: HookBlock) -> None:
    axle, positions = block.axle, block.sheave_positions
    allowed = allowable_stress(sheet, "axle", axle, axle.diameter, is_round=True)
    sheet.given("mm", d=axle.diameter, a=axle.overhang if len(positions) > 1 else 0)
    sheet.given("mm", Sigma_x=sum(x for x in positions if x > 0))
    sheet.given("1", K_t=axle.notch_factor)
    sheet.step("axle.sheave_force", "Force from one sheave", "F_k = 2 * F / n", "N", "Straka eq. 17")
    sheet.step("axle.moment_at_plate", "Moment at a plate", "M_p = F_k * a", "N*m", "Straka eq. 18")
    sheet.step(
        "axle.moment_at_centre", "Moment at the centre", "M_c = abs(F_k * Sigma_x - F_p * s / 2)", "N*m",
        "Straka eq. 19; Σx sums the sheaves' distances on one side",
    )  # fmt: skip
    # Between the plates every load has one sign, so the moment's extremes are at a plate and at the centre.
    sheet.step("axle.moment", "Governing moment", "M = max(M_p, M_c)", "N*m", "statics")
    sheet.step("axle.nominal_stress", "Axle bending stress", "sigma = 32 * M / (pi * d**3)", "MPa", "beam theory")
    sheet.step("axle.notch_stress", "Axle stress with notch", "sigma_K = K_t * sigma", "MPa", "Straka eq. 20")
    sheet.step(
        "axle.min_diameter", "Least axle diameter", "d_min = cbrt(32 * K_t * M / (pi * sigma_a))", "mm", "Straka eq. 20"
    )
    sheet.at_most("axle.notch_stress", allowed)
    forces = axle_forces(block, sheet)
    places = [x for x, _ in forces]
    moments = [axle_moment(forces, x) / 1e3 for x in places]
    shears = np.repeat(np.cumsum([0, *(force for _, force in forces)]), 2)[1:-1] / 1e3
    sheet.found("axle.shear_force", "Largest shear force", "V", 1e3 * abs(shears).max(), "N", "statics")
    formula = "sigma_v = sqrt(3) * 16 * V / (3 * pi * d**2)"
    sheet.step("axle.shear_stress", "Axle shear, as von Mises", formula, "MPa", "Jourawski, at the axis of a round bar")
    sheet.at_most("axle.shear_stress", allowed)
    sheet.step("axle.pressure", "Bearing pressure under a plate", "p = F_p / (t * d)", "MPa", "on the projected area")
    sheet.at_most("axle.pressure", min(allowed, block.side_plate.allowable_pressure))
    along = "position along the axle (mm)"
    sheet.diagrams["axle-shear"] = Diagram(
        "Axle: shear force", along, "V (kN)", np.repeat(places, 2).tolist(), {"V": shears.tolist()}
    )
    sheet.diagrams["axle-moment"] = Diagram("Axle: bending moment", along, "M (N·m)", places, {"M": moments})


def _nut(sheet: Sheet, block: HookBlock) -> None:
    nut = block.hook_nut
    sheet.given("mm", D=nut.thread.diameter, P=nut.thread.pitch, h=nut.height)
    sheet.given("MPa", p_a=nut.allowable_pressure)
    sheet.step("hook_nut.pitch_diameter", "Thread pitch diameter", "d_2 = D - P / 2", "mm", "ISO 2904")
    sheet.step("hook_nut.flank_depth", "Flank overlap", "H_1 = P / 2", "mm", "ISO 2904")
    sheet.step(
        "hook_nut.min_height", "Least nut height", "h_min = F * P / (pi * d_2 * H_1 * p_a)", "mm", "Straka eq. 21"
    )
    sheet.step("hook_nut.pressure", "Thread pressure", "p = F * P / (pi * d_2 * H_1 * h)", "MPa", "Straka eq. 21")
    sheet.at_most("hook_nut.pressure", nut.allowable_pressure)


def _bearings(sheet: Sheet, block: HookBlock) -> None:
    bearing, thrust = block.sheave_bearing, block.thrust_bearing
    sheet.given("1", n_b=bearing.per_sheave)
    sheet.given("N", C=bearing.dynamic_rating, C_0=bearing.static_rating, C_0a=thrust.static_rating)
    sheet.given("mm", D=block.sheaves.diameter)
    sheet.step("sheave_bearing.load", "Load on one bearing", "P = F_k / n_b", "N", "Straka eq. 22")
    speed = sheet.step(
        "sheave_bearing.speed", "Speed of the fastest sheave", "omega = 2 * (i - 1) * v / (D + d_r)", "rpm",
        "Straka eq. 26, on the rope's pitch circle",
    )  # fmt: skip
    if speed > 0:
        sheet.step(
            "sheave_bearing.life", "Sheave bearing life", "L_10h = 10**6 * (C / P)**3 * 2 * pi / omega", "h", "ISO 281"
        )
        sheet.at_least("sheave_bearing.life", bearing.required_life)
    else:
        sheet.assumptions.append("The block's only sheave is an equaliser and does not turn: no bearing life applies.")
    sheet.step("sheave_bearing.static_safety", "Sheave bearing static safety", "s_0 = C_0 / P", "1", "ISO 76")
    sheet.at_least("sheave_bearing.static_safety", bearing.required_static_safety)
    sheet.step("thrust_bearing.static_safety", "Thrust bearing static safety", "s_0 = C_0a / F", "1", "Straka eq. 27")
    sheet.at_least("thrust_bearing.static_safety", thrust.required_static_safety)


def _mass(sheet: Sheet, block: HookBlock) -> None:
    traverse, plate, axle, nut = block.traverse, block.side_plate, block.axle, block.hook_nut
    body = traverse.length * traverse.width * traverse.height - round_bar(traverse.bore, traverse.height, 1)
    body += 2 * round_bar(traverse.trunnion_diameter, traverse.trunnion_length, 1)
    blank = (
        plate.width * (plate.hole_spacing + 2 * plate.end_distance)
        - (4 - np.pi) * min(plate.width / 2, plate.end_distance) ** 2
    )
    blank -= round_bar(axle.diameter, 1, 1) + round_bar(traverse.trunnion_diameter, 1, 1)
    length = max(2 * max(block.sheave_positions) + block.sheave_width, block.span + plate.thickness)
    structure_mass(
        sheet,
        {
            "traverse": body * traverse.material.density,
            "side plates": 2 * blank * plate.thickness * plate.material.density,
            "axle": round_bar(axle.diameter, length, axle.material.density),
            "nut": round_bar(block.thrust_bearing.outside_diameter, nut.height)
            - round_bar(nut.thread.diameter, nut.height),
        },
    )
