"""The jib crane's hand calculation, after T. Knapec, "Jib type crane" (2013)."""

import math

import numpy as np

from .....design.errors import MODELLING, refusal
from .....design.linkages.crane_layout import inner_bolts
from .....design.machines.jib_crane import JibCrane
from .....design.units import GRAVITY
from ...codes.fatigue import check_ranges, enter_duty
from ...codes.hoisting import hoisting_factor
from ...elements.bolts import check_bolt_circle
from ...elements.cylinders import check_ram, cylinder_speed
from ...elements.fatigue import SODERBERG, endurance_limit, soderberg
from ...elements.members import Envelope, beam_reference, force_diagrams, nominal_stress, section_modulus
from ...elements.pins import check_clevis_bending, check_pin
from ...elements.slewing import check_slewing
from ...elements.tipping import check_tipping
from ...masses import round_bar, structure_mass
from ...sheet import Diagram, Sheet, evaluated
from ...statics.planar import Equilibrium, worst
from .details import check_fittings, check_sag, check_side_load, check_walls, check_welds
from .statics import Posed, travel

_LEVEL = "level, extension in"
_STATICS = "planar statics"


def calculate(crane: JibCrane) -> Sheet:
    sheet, load, chart = Sheet(), crane.load, crane
    if load.hoisting_class and load.hoist_speed:
        hoisted = load.rated * hoisting_factor(sheet, load.hoisting_class, load.hoist_speed)
        crane = crane.model_copy(update={"load": load.model_copy(update={"rated": hoisted})})
    poses = travel(crane)
    statics = poses.one_beam()
    enter_duty(sheet, crane.duty, "the load is lifted and put down, in the worst pose")
    sheet.assumptions += [
        "There is no wind or slope, and no dynamic factor without load.hoisting_class. The side load is checked by hand alone.",
        "The load follows the load chart as the extension runs out; nothing in the calculation enforces that.",
        "The publication's fatigue safeties cover only the tubes' plain metal.",
    ]
    sheet.not_assessed += [
        "the slewing ring, cylinders and carrier beyond their ratings",
        "fatigue of the bolts, and the stress in the plates that they join",
    ]
    _loads(sheet, crane, poses)
    for section in (_boom, _extension, _column, _cylinder, _pins):
        section(sheet, crane, poses, statics)
    sheet.given("kg", m=load.rated)
    sheet.given("1", q=sheet["load.chart_factor"])
    sheet.step("extension.rated_load", "Rated load, fully out", "m_x = q * m", "kg", "Knapec appendix 2")
    _base(sheet, crane, poses)
    check_fittings(sheet, crane, poses, statics)
    for details in (check_side_load, check_walls, check_sag):
        details(sheet, crane)
    check_welds(sheet, crane, poses, statics)
    check_ranges(sheet, {"cylinder_pin.equivalent_stress": 1, "pivot_pin.equivalent_stress": 1})
    _plots(sheet, chart, poses, statics)
    pins = sum(
        round_bar(pin.diameter, 1.2 * crane.boom.section.width) for pin in (crane.pivot_pin, *[crane.cylinder_pin] * 2)
    )
    tubes = {f"{body} with fittings": poses.mass(body) for body in ("boom", "extension", "column")}
    structure_mass(sheet, tubes | {"cylinder": crane.cylinder.mass, "pins": pins})
    return sheet


def _loads(sheet: Sheet, crane: JibCrane, poses: Posed) -> None:
    sheet.given("kg", m=crane.load.rated)
    sheet.given("mm", L=crane.boom.length, c=crane.boom.cylinder_at, x=crane.extension.travel)
    sheet.step("load.force", "Weight of the load", "F = m * g", "N", "Knapec eq. 4.2")
    sheet.step("load.overhang", "Boom beyond the cylinder's pin", "a = L - c", "mm", "geometry")
    sheet.step("load.chart_factor", "Share of the load, fully out", "q = a / (a + x)", "1", "Knapec appendix 2")
    level, moving = Posed(crane, math.pi / 2, 0).one_beam(self_weight=False), poses.one_beam(self_weight=False)
    source = f"{_STATICS}, without self-weight"
    for joint, symbol in (("cylinder", "F_c"), ("pivot", "R")):
        title, forces = f"Payload's {joint} force", moving.magnitude(joint)
        sheet.found(f"payload.{joint}_force_level", title, symbol, float(level.magnitude(joint)), "N", source, _LEVEL)
        sheet.found(
            f"payload.{joint}_force_max", title, symbol, forces.max(), "N", source, poses.describe(worst(forces))
        )
    sheet.step("payload.base_moment", "Payload's moment at the base", "M = F * L", "N*m", "Knapec 4.4", _LEVEL)


def _strength(sheet: Sheet, part: str, poses: Posed, statics: Equilibrium) -> Posed:
    """Checks the member in its worst pose, which it returns."""
    tube, forces = getattr(poses.crane, part), Envelope.of(statics, poses.member(part))
    nominal_stress(sheet, part, tube, forces, poses.describe)
    sheet.at_most(f"{part}.nominal_stress", sheet[f"{part}.allowable_stress"])
    index = forces.governing(tube)
    force_diagrams(sheet, part, forces, index, poses.describe(index))
    sheet.poses[part] = poses.pick(index)
    return poses.pick(index)


def _fatigue(sheet: Sheet, part: str, poses: Posed, statics: Equilibrium, at: float) -> None:
    """`at` is the section's place along the member. With the load put down, the crane's own weight stays."""
    tube, fatigue = getattr(poses.crane, part), poses.crane.fatigue

    def stresses(pose: Posed, with_weight: Equilibrium) -> tuple[np.ndarray, np.ndarray]:
        both = with_weight, pose.one_beam(self_weight=False)
        loaded, payload = (
            -equilibrium.section_forces(pose.member(part), np.full((*equilibrium.shape, 1), at))[2][..., 0]
            / tube.section.modulus
            for equilibrium in both
        )
        return loaded - payload, loaded

    level_pose = Posed(poses.crane, math.pi / 2, 0)
    (empty, loaded), level = stresses(poses, statics), stresses(level_pose, level_pose.one_beam())
    limit = endurance_limit(sheet, part, tube, fatigue.reliability_factor)
    soderberg(
        sheet,
        f"{part}.fatigue_safety_luffing",
        "Fatigue safety, luffing loaded",
        part,
        loaded[0].min(),
        loaded[0].max(),
    )
    title = "Fatigue safety, load on and off"
    safety = soderberg(sheet, f"{part}.fatigue_safety", title, part, float(level[0]), float(level[1]), _LEVEL)
    sheet.at_least(f"{part}.fatigue_safety", fatigue.required_safety)
    with np.errstate(divide="ignore"):
        damage = 1 / evaluated(
            SODERBERG, sigma_min=empty, sigma_max=loaded, sigma_e=limit, R_e=sheet[f"{part}.yield_strength"]
        )
    if damage.max() * safety > 1.001:
        index = worst(damage)
        soderberg(
            sheet, f"{part}.fatigue_safety_worst", title, part, empty[index], loaded[index], poses.describe(index)
        )
        sheet.at_least(f"{part}.fatigue_safety_worst", fatigue.required_safety)


def _boom(sheet: Sheet, crane: JibCrane, poses: Posed, statics: Equilibrium) -> None:
    boom = crane.boom
    section_modulus(sheet, "boom", boom)
    sheet.given("kg", m_b=poses.mass("boom"), m_e=poses.mass("extension"))
    sheet.step("boom.carried_mass", "Boom and extension, with fittings", "m_w = m_b + m_e", "kg", "Knapec eq. 6.1")
    formula = "M = (F + m_w * g * a / (2 * L)) * a"
    sheet.step("boom.moment_level", "Moment at the cylinder's pin", formula, "N*m", "Knapec eq. 6.14", _LEVEL)
    sheet.step("boom.bending_stress_level", "Bending stress", "sigma = M / W", "MPa", "Knapec eq. 6.16", _LEVEL)
    pose = _strength(sheet, "boom", poses, statics)
    _fatigue(sheet, "boom", poses, statics, boom.cylinder_at * (1 + 1e-9))
    fitting = 2 * max(crane.cylinder_pin.diameter, crane.extension.pad_length / 4)
    beam_reference(
        sheet, "boom", boom, pose.telescope(), pose.member("boom"), (0, boom.length), fitting, pose.describe()
    )


def _extension(sheet: Sheet, crane: JibCrane, poses: Posed, _: Equilibrium) -> None:
    extension, out, statics = crane.extension, "level, fully out", poses.telescope()
    section_modulus(sheet, "extension", extension)
    sheet.given("N/m", w=extension.mass_per_length * GRAVITY)
    sheet.given("mm", o=extension.overlap, l_p=extension.pad_length, b_p=extension.pad_width)
    sheet.step(
        "extension.moment", "Moment at the front pad", "M = q * F * x + w * x**2 / 2", "N*m", "Knapec eq. 5.8", out
    )
    sheet.step("extension.bending_stress", "Bending stress", "sigma = M / W", "MPa", "beam theory", out)
    formula = "p = (q * F + w * (x + o) / 2) * (x + o) / (o * l_p * b_p)"
    sheet.step("extension.pad_pressure", "Pressure on the front pad", formula, "MPa", "a beam on two pads", out)
    pads = np.maximum(statics.magnitude("front_pad"), statics.magnitude("rear_pad"))
    sheet.given("N", R=pads.max())
    source = f"{_STATICS}, with the fittings' weight"
    sheet.step(
        "extension.pad_pressure_max",
        "Largest pad pressure",
        "p = R / (l_p * b_p)",
        "MPa",
        source,
        poses.describe(worst(pads)),
    )
    sheet.at_most("extension.pad_pressure_max", extension.pad_allowable_pressure)
    sheet.poses |= {"pads": poses.pick(worst(pads)), "hook": poses.pick(worst(poses.rated * abs(np.cos(poses.angle))))}
    flat = extension.section.width - 2 * extension.section.corner
    if extension.pad_width > flat * (1 + 1e-9):
        sheet.warnings.append(
            f"extension.pad_width is more than the tube's flat of {flat:g} mm, so the real pressure is higher."
        )
    pose = _strength(sheet, "extension", poses, statics)
    member, ends = pose.member("extension"), (0, extension.length)
    beam_reference(
        sheet, "extension", extension, pose.telescope(), member, ends, extension.pad_length / 2, pose.describe()
    )


def _column(sheet: Sheet, crane: JibCrane, poses: Posed, statics: Equilibrium) -> None:
    column = crane.column
    section_modulus(sheet, "column", column)
    sheet.given("kg", m_c=crane.cylinder.mass)
    sheet.given("mm", e=column.pin_offset)
    formula = "M = (F + m_w * g / 2) * L + (F + (m_w + m_c) * g) * e"
    sheet.step(
        "column.moment", "Moment below the cylinder's pin", formula, "N*m", "Knapec eq. 6.29, with the offset", _LEVEL
    )
    sheet.step("column.bending_stress", "Bending stress", "sigma = M / W", "MPa", "Knapec eq. 6.31", _LEVEL)
    pose = _strength(sheet, "column", poses, statics)
    _fatigue(sheet, "column", poses, statics, (column.height - column.cylinder_at) / 2)
    ends, fitting = (0, column.height - crane.head_height), 2 * crane.cylinder_pin.diameter
    beam_reference(sheet, "column", column, pose.one_beam(), pose.member("column"), ends, fitting, pose.describe())


def _cylinder(sheet: Sheet, crane: JibCrane, poses: Posed, statics: Equilibrium) -> None:
    cylinder, level = crane.cylinder, Posed(crane, math.pi / 2, 0).one_beam()
    sheet.found("cylinder.force_level", "Cylinder force", "F_c", float(level.sizes["cylinder"]), "N", _STATICS, _LEVEL)
    check_ram(sheet, cylinder, statics.sizes["cylinder"], poses.cylinder_length, poses.describe)
    sheet.at_least("cylinder.length_min", cylinder.closed_length)
    sheet.at_most("cylinder.length_max", cylinder.closed_length + cylinder.stroke)
    cylinder_speed(sheet, cylinder.flow)
    sheet.step("cylinder.luffing_time", "Time to luff through the travel", "t = s / v", "s", "Knapec eq. 7.6")
    sheet.poses["cylinder"] = poses.pick(worst(statics.sizes["cylinder"]))


def _pins(sheet: Sheet, crane: JibCrane, poses: Posed, statics: Equilibrium) -> None:
    sheet.given("N", F_c=sheet["cylinder.force_max"])
    where = sheet.values["cylinder.force_max"].where
    force = sheet.step("cylinder_pin.force", "Pin force", "R = F_c + m_c * g", "N", "Knapec 6.5.1", where)
    check_pin(sheet, "cylinder_pin", crane.cylinder_pin, force, crane.cylinder_pin.eye_width, where=where)
    check_clevis_bending(sheet, "cylinder_pin", crane.cylinder_pin, where)
    forces = statics.magnitude("pivot")
    length = 2 * crane.pivot_pin.bush_length
    for name, pin_forces in (("pivot_pin", forces[:1]), ("pivot_pin_extended", forces)):
        if name == "pivot_pin" or pin_forces.max() > forces[0].max():
            where = poses.describe(worst(pin_forces))
            force = sheet.found(
                f"{name}.force", "Pin force", "R", pin_forces.max(), "N", f"{_STATICS}, over the travel", where
            )
            check_pin(sheet, name, crane.pivot_pin, force, length, where=where)
            check_clevis_bending(sheet, name, crane.pivot_pin, where)
    sheet.poses["pivot"] = poses.pick(worst(forces))


def _base(sheet: Sheet, crane: JibCrane, poses: Posed) -> None:
    ends = [Posed(crane, math.pi / 2, extension) for extension in (0.0, crane.extension.travel)]
    level = max(ends, key=lambda pose: (pose.rated + sheet["boom.carried_mass"] / 2) * pose.reach)
    sheet.given("kg", m=level.rated, m_s=poses.mass("column"))
    sheet.given("mm", r=level.reach)
    weight = sheet.step(
        "base.force", "Weight on the ring", "F_a = (m + m_w + m_c + m_s) * g", "N", "Knapec eq. 6.9", level.describe()
    )
    moment = sheet.step(
        "base.moment", "Moment on the ring", "M = (m + m_w / 2) * g * r", "N*m", "Knapec eq. 6.10", level.describe()
    )
    check_slewing(sheet, crane.slewing, moment, weight)
    for name, bolts in crane.bolts.circles.items():
        allowed = crane.bolts.grade.yield_strength / crane.bolts.required_safety
        check_bolt_circle(sheet, f"bolts.{name}", bolts.count, bolts.size, bolts.circle, moment, weight, allowed)
    _lost_bolts(sheet, crane)
    carrier = crane.carrier
    line, crane_weight = carrier.track / 2, (carrier.crane_mass, carrier.mount_offset + carrier.crane_centre)
    near, far = ((pose.rated, carrier.mount_offset + pose.reach) for pose in ends)
    check_tipping(sheet, "carrier.stability", line, carrier.mass, crane_weight, far, carrier.required_stability)
    if near[0] * (near[1] - line) > max(far[0] * (far[1] - line), 0):
        check_tipping(
            sheet, "carrier.stability_extension_in", line, carrier.mass, crane_weight, near, carrier.required_stability
        )


def _lost_bolts(sheet: Sheet, crane: JibCrane) -> None:
    """Those under the column's wall cannot be fitted, and the others take their share of the moment."""
    fitted, lost = inner_bolts(crane)
    if not lost:
        return
    if len(fitted) < 3:
        raise refusal("bolts.inner.circle", "its bolts fall under the column's wall", "Change it, or column.pin_offset")
    sheet.warnings.append(
        f"{MODELLING}{len(lost)} of the inner bolts fall under the column's wall, and are left out. "
        "Change column.pin_offset or bolts.inner.count to fit them all."
    )
    places, every = np.real(fitted), np.real([*fitted, *lost])
    modulus = np.sum((places - places.mean()) ** 2) / abs(places - places.mean()).max()
    sheet.given("mm", W_n=float(every @ every) / (crane.bolts.inner.circle / 2), W_f=modulus)
    sheet.given("MPa", sigma=sheet["bolts.inner_stress"])
    source = "Σx² over the furthest x, of all the bolts and of those that are fitted"
    sheet.step("as_built.bolts.inner_stress", "Bolt stress", "sigma_f = sigma * W_n / W_f", "MPa", source)
    sheet.at_most("as_built.bolts.inner_stress", sheet.checks["bolts.inner_stress"].capacity)


def _plots(sheet: Sheet, unfactored: JibCrane, poses: Posed, statics: Equilibrium) -> None:
    curves = {
        f"{joint}, extension {name}": (statics.magnitude(joint)[row] / 1e3).tolist()
        for joint in ("cylinder", "pivot")
        for row, name in ((0, "in"), (-1, "out"))
    }
    angles = np.degrees(poses.angle[0]).tolist()
    sheet.diagrams["forces"] = Diagram("Forces over the travel", "boom angle (°)", "force (kN)", angles, curves)
    chart = Posed(unfactored, math.pi / 2, np.linspace(0, poses.crane.extension.travel, 19))
    rated = {"rated load": (1e3 * chart.rated).tolist()}
    sheet.diagrams["load-chart"] = Diagram("Load chart", "pivot to hook (mm)", "load (kg)", chart.reach.tolist(), rated)
