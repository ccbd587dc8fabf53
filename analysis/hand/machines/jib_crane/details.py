"""The jib crane's fittings and welds, its side load, the buckling of its walls and the sag of its tip."""

import math

import numpy as np

from .....design.machines.jib_crane import JibCrane
from .....design.units import GRAVITY
from ...codes.welds import Throat, check_rectangle, check_throat, throat_of
from ...elements.plates import check_cover, check_eye
from ...sheet import Sheet
from ...statics.planar import Equilibrium
from .statics import Posed

_TUBES = ("boom", "extension", "column")


def check_fittings(sheet: Sheet, crane: JibCrane, poses: Posed, statics: Equilibrium) -> None:
    """A plate in local bending is held to the local limit."""
    for name, (lug, tube, pin) in crane.lugs.items():
        part, force = name.partition(".")[0], statics.magnitude("pivot" if "pivot" in name else "cylinder").max() / 2
        check_eye(sheet, name, force, pin, lug.radius, lug.thickness, sheet[f"{part}.allowable_stress"])
        sheet.given("mm", e=max(tube.pin_offset - tube.section.depth / 2, 0), l=lug.length)
        formula = "sigma = R / (t * l) * sqrt((6 * e / l)**2 + 3)"
        sheet.step(
            f"{name}_root_stress", "The lug where it leaves its tube", formula, "MPa", "the whole force along the tube"
        )
        sheet.at_most(f"{name}_root_stress", sheet[f"{part}.allowable_peak"])
    boom, column, sliding = crane.boom, crane.column, poses.telescope()
    sheet.given("N", R=sliding.magnitude("front_pad").max())
    sheet.given(
        "mm",
        b=boom.section.width - boom.section.wall,
        t=boom.section.wall + boom.collar_thickness,
        l=crane.extension.pad_length,
    )
    sheet.step(
        "boom.collar_stress",
        "Bending of the collar under the pad",
        "sigma = 6 * (R * b / 8) / (l * t**2)",
        "MPa",
        "a strip, clamped at both webs",
    )
    sheet.at_most("boom.collar_stress", sheet["boom.allowable_peak"])
    for part in ("boom", "extension"):
        thickness = getattr(crane, part).end_plate_thickness
        check_cover(
            sheet,
            f"{part}.end_plate_stress",
            sliding.magnitude("thrust").max(),
            thickness,
            sheet[f"{part}.allowable_peak"],
        )
    sheet.given("N*m", M=sheet["base.moment"])
    sheet.given("mm", D=crane.bolts.inner.circle, t=column.flange_thickness)
    source = "half the moment on each side of the tube, over the bolt circle's width"
    sheet.step("column.flange_stress", "Bending of the flange", "sigma = 6 * (M / 2) / (D * t**2)", "MPa", source)
    sheet.at_most("column.flange_stress", sheet["column.allowable_peak"])


def check_welds(sheet: Sheet, crane: JibCrane, poses: Posed, statics: Equilibrium) -> None:
    """A lug counts as welded all round where it leaves its tube, and takes its whole force along the tube."""
    boom, column, extension, welds = crane.boom, crane.column, crane.extension, crane.welds

    def throat(part: str, size: float) -> Throat:
        tube = getattr(crane, part)
        return throat_of(part, size, tube.material, tube.section.wall, tube.required_safety)

    for name, (lug, tube, _) in crane.lugs.items():
        part, force = name.partition(".")[0], statics.magnitude("pivot" if "pivot" in name else "cylinder").max() / 2
        forces = 0, 0, force, 0, force * max(tube.pin_offset - tube.section.depth / 2, 0), 0
        lug_throat = throat(part, getattr(welds, f"{part}_lugs"))
        check_rectangle(sheet, f"{name}_weld", lug_throat, lug.length, lug.thickness, forces)
    pivot, seat = statics.force("pivot", "column") / 2, column.section.depth - 2 * column.section.corner
    moment = abs(np.imag(np.conj(complex(column.pin_offset, crane.head_height)) * pivot)).max()
    forces = abs(np.imag(pivot)).max(), 0, abs(np.real(pivot)).max(), 0, moment, 0
    check_rectangle(
        sheet, "column.head_weld", throat("column", welds.column_lugs), seat, crane.pivot_pin.bush_length, forces
    )
    forces = sheet["base.force"], 0, 0, 0, max(sheet["base.moment"], sheet["column.moment"]), 0
    check_rectangle(
        sheet, "column.flange_weld", throat("column", welds.flange), column.section.depth, column.section.width, forces
    )
    load, section = sheet["load.force"], extension.section
    forces = load, 0, load, 0, load * math.hypot(boom.pin_offset, extension.pad_length), 0
    check_rectangle(
        sheet, "extension.end_plate_weld", throat("extension", welds.end_plates), section.depth, section.width, forces
    )
    sheet.given("N", R=poses.telescope().magnitude("front_pad").max())
    sheet.given("mm", t=boom.section.wall + boom.collar_thickness)
    local = throat_of("boom", welds.collar, boom.material, boom.section.wall, boom.local_safety)
    source = "the shear flow that makes wall and collar bend as one, on two welds; held to the local limit"
    check_throat(sheet, "boom.collar_weld", local, "q = 1.5 * (R / 2) / (2 * t)", source)


def check_side_load(sheet: Sheet, crane: JibCrane) -> None:
    """Level, with the extension in or out. The pivot alone holds the boom sideways."""
    slewing, ends = crane.slewing, [Posed(crane, math.pi / 2, extension) for extension in (0.0, crane.extension.travel)]
    sheet.given("N*m", T_m=slewing.motor_torque)
    sheet.given("1", z_r=slewing.ring_teeth, z_p=slewing.pinion_teeth, s=crane.load.side_share)
    torque = sheet.step(
        "slewing.stall_torque", "The drive's whole torque on the ring", "T_s = T_m * z_r / z_p", "N*m", "no losses"
    )
    sheet.given("mm", r=crane.boom.length)
    sheet.given("N", F=sheet["load.force"])
    sheet.step(
        "load.side_force",
        "Side pull and slewing force at the hook",
        "F_s = s * F + T_s / r",
        "N",
        "load.side_share",
        ends[0].describe(),
    )
    formula = "sigma_v = sqrt((sigma + M_s / W_z)**2 + 3 * (T / W_t)**2)"
    for part in _TUBES:
        section, loads = getattr(crane, part).section, []
        for pose in ends:
            side = crane.load.side_share * sheet["load.force"] * pose.rated / crane.load.rated + torque / pose.reach
            across, twist = {
                "boom": (pose.reach, crane.boom.pin_offset),
                "extension": (pose.extension, crane.boom.pin_offset),
                "column": (crane.column.height, pose.reach + crane.column.pin_offset),
            }[part]
            loads.append((side * across, side * twist))
        sheet.given("N*m", M_s=max(moment for moment, _ in loads), T=max(torsion for _, torsion in loads))
        sheet.given("cm^3", W_z=section.modulus_lateral, W_t=section.torsion_modulus)
        sheet.given("MPa", sigma=sheet[f"{part}.nominal_stress"])
        source = "the largest of each, taken together; a rare load, held to 1.25 times the limit"
        sheet.step(f"{part}.side_stress", "Stress with the side load", formula, "MPa", source)
        sheet.at_most(
            f"{part}.side_stress", min(1.25 * sheet[f"{part}.allowable_stress"], sheet[f"{part}.allowable_peak"])
        )


def check_walls(sheet: Sheet, crane: JibCrane) -> None:
    for part in _TUBES:
        tube, section = getattr(crane, part), getattr(crane, part).section
        sheet.given("MPa", E=tube.material.elastic_modulus, sigma=sheet[f"{part}.nominal_stress"])
        sheet.given("1", nu=tube.material.poisson_ratio)
        sheet.given("mm", t=section.wall, b=section.width - section.wall, h=section.depth - section.wall)
        formula = "sigma_cr = pi**2 * E * t**2 / (12 * (1 - nu**2)) * min(4 / b**2, 23.9 / h**2)"
        sheet.step(
            f"{part}.wall_buckling_stress", "Buckling stress of flange or web", formula, "MPa", "Bryan; hinged edges"
        )
        sheet.step(
            f"{part}.wall_buckling_safety", "Safety against wall buckling", "k = sigma_cr / sigma", "1", "elastic"
        )
        sheet.at_least(f"{part}.wall_buckling_safety", tube.required_safety)


def check_sag(sheet: Sheet, crane: JibCrane) -> None:
    """Checks the tip's deflection with the boom level.

    The extension is in or out, whichever makes the deflection the larger share of the reach.
    """
    poses = [Posed(crane, math.pi / 2, extension) for extension in (0.0, crane.extension.travel)]
    sag, pose = max(
        zip(map(_sag, poses), poses, strict=True), key=lambda sag_and_pose: sag_and_pose[0] / sag_and_pose[1].reach
    )
    source = "virtual work in the three tubes' bending; pins, pads and cylinder are rigid"
    sheet.found("load.tip_deflection", "The hook's sag under the load", "w", sag, "mm", source, pose.describe())
    sheet.at_most("load.tip_deflection", pose.reach / crane.load.reach_over_sag)


def _sag(pose: Posed) -> float:
    crane, work = pose.crane, 0.0
    sliding = pose.telescope(dict.fromkeys(("boom", "extension"), (0.0, 0j)))
    for part, statics, length in (
        ("boom", sliding, crane.boom.length),
        ("extension", sliding, crane.extension.length),
        ("column", pose.one_beam(self_weight=False), crane.column.height),
    ):
        tube, moments = (
            getattr(crane, part),
            statics.section_forces(pose.member(part), length * (np.arange(200) + 0.5) / 200)[2],
        )
        work += length * np.mean(moments**2) / (tube.material.elastic_modulus * tube.section.second_moment)
    return float(work / (pose.rated * GRAVITY))
