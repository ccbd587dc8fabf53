"""The bench ride's portal frame with its transverse beam, and what hangs between its arms."""

import math
from dataclasses import replace

import numpy as np

from .....design.linkages.bench_ride import ARMS
from .....design.machines.bench_ride import BenchRide
from .....design.shared_tables import PLAY
from ...codes.welds import check_rectangle, throat_of
from ...elements.members import Span, section_modulus
from ...elements.struts import EULER
from ...sheet import Sheet
from ...statics.frames import equivalent_stress, record_stress
from ...statics.planar import worst
from .statics import CORNERS, TRANSVERSE, TURN, Turning, portal

_LEVEL, _BEAMS = "level, steady", "3D beam model"


def check_frame(sheet: Sheet, ride: BenchRide, published: Turning, turns: list[Turning]) -> None:
    tube, section, frame = ride.frame, ride.frame.section, portal(ride)
    section_modulus(sheet, "frame", tube)
    sheet.found(
        "frame.second_moment_lateral",
        "Second moment, sideways",
        "I_z",
        section.second_moment_lateral,
        "mm^4",
        section.name,
    )
    sheet.found("frame.torsion_constant", "Torsion constant", "I_t", section.torsion_constant, "mm^4", "Bredt")
    sheet.given("mm", b=section.width, t=section.wall)
    sheet.step("frame.section_modulus_lateral", "Section modulus, sideways", "W_z = 2 * I_z / b", "cm^3", "beam theory")
    sheet.step("frame.torsion_modulus", "Torsion modulus", "W_t = 2 * t * (h - t) * (b - t)", "cm^3", "Bredt")
    level = sheet.poses["level"] = replace(published, angle=math.pi / 2, acceleration=0.0)
    corner = level.corner_load()
    motion = frame.solve(dict.fromkeys(CORNERS, corner))
    near = min(1.5 * section.depth, tube.span / 4)
    sheet.spans["frame"] = Span(near - tube.span / 2, 0.0)
    end, inboard, middle = abs(frame.section_forces(motion, TRANSVERSE, [0, near, tube.span / 2])[0])
    moved = abs(motion[0, list(CORNERS)].mean(axis=0))
    for key, title, symbol, value, unit in (
        ("corner_force_horizontal", "Force on a corner, along the beam", "F_x", abs(corner[0, 0]), "N"),
        ("corner_force_vertical", "Force on a corner, downward", "F_z", abs(corner[0, 2]), "N"),
        ("corner_torque", "Moment on a corner, about the vertical", "M_z", abs(corner[0, 5]), "N*m"),
        ("sway", "The corners' sway along the beam", "u", moved[0], "mm"),
        ("twist", "The corners' turn about the vertical", "psi", moved[5], "mrad"),
        ("beam_mid_moment", "Transverse beam's moment at midspan", "M_m", middle[4], "N*m"),
        ("beam_end_moment_lateral", "Transverse beam's sideways moment at a corner", "M_e", end[5], "N*m"),
    ):
        sheet.found(f"frame.{key}", title, symbol, value, unit, _BEAMS, _LEVEL)
    beam = ride.beam.section
    sheet.given("cm^3", W=beam.modulus, W_z=beam.modulus_lateral)
    for key, place, forces in (("mid", "at midspan", middle), ("corner", f"{near:.0f} mm from a corner", inboard)):
        sheet.given("N*m", M_y=forces[4], M_z=forces[5])
        title = f"Transverse beam's bending stress {place}"
        sheet.step(f"frame.beam_{key}_stress", title, "sigma = M_y / W + M_z / W_z", "MPa", _BEAMS, _LEVEL)
    section_modulus(sheet, "transverse_beam", ride.beam)
    sheet.given("cm^3", W_z=beam.modulus_lateral)
    sheet.given("N*m", M_y=middle[4], M_z=middle[5])
    sheet.step("transverse_beam.mid_moment", "Moment at midspan", "M = sqrt(M_y**2 + M_z**2)", "N*m", _BEAMS, _LEVEL)
    sheet.step(
        "transverse_beam.mid_stress", "Bending stress at midspan", "sigma = M_y / W + M_z / W_z", "MPa", _BEAMS, _LEVEL
    )
    motions = frame.solve(dict.fromkeys(CORNERS, np.concatenate([turn.corner_load(is_driven=True) for turn in turns])))
    forces = [
        frame.section_forces(motions, k, np.linspace(0, length, 11))
        for k, length in enumerate((tube.height, tube.span, tube.height))
    ]
    sections = (section, beam, section)
    stresses = np.stack([equivalent_stress(*pair) for pair in zip(forces, sections, strict=True)], axis=1)
    for name, among in (("transverse_beam", np.arange(3)[:, None] == TRANSVERSE), ("frame", True)):
        pose, member, station = worst(stresses * among)
        governing = sheet.poses[name] = replace(turns[pose // len(TURN)], angle=TURN[pose % len(TURN)])
        where = f"{'transverse beam' if member == TRANSVERSE else 'column'}, {governing.describe()}"
        source = f"{_BEAMS} with the drive's reaction, the worst of a turn"
        record_stress(sheet, f"{name}.nominal_stress", forces[member][pose, station], sections[member], source, where)
        sheet.at_most(f"{name}.nominal_stress", sheet[f"{name}.allowable_stress"])
    columns = np.concatenate([forces[0], forces[2][:, ::-1]])
    for name, size, welded_section, ends in (
        ("beam", ride.welds.corners, beam, forces[1][:, [0, -1]]),
        ("column", ride.welds.corners, section, columns[:, -1]),
        ("foot", ride.welds.feet, section, columns[:, 0]),
    ):
        throat = throat_of("frame", size, tube.material, welded_section.wall, tube.required_safety)
        largest = abs(ends).reshape(-1, 6).max(axis=0)
        check_rectangle(sheet, f"frame.{name}_weld", throat, welded_section.depth, welded_section.width, largest, 2)


def check_bench_and_rod(sheet: Sheet, ride: BenchRide, acceleration: float) -> None:
    """Each circles with its pins, so its weight and its inertia add up once in a turn."""
    sheet.given("rad/s^2", alpha=acceleration)
    sheet.given("mm", l=ride.frame.span)
    for name in ARMS:
        arm = getattr(ride, name)
        sheet.given("mm", r=ride.load_radius(name), d=arm.pin_diameter)
        sheet.given("kg", m=sheet[f"{name}.carried_mass"])
        sheet.step(
            f"{name}.pin_acceleration",
            "Largest acceleration at the pin",
            "a = g + r * sqrt(omega**4 + alpha**2)",
            "m/s^2",
            "kinematics",
        )
        # The bench hangs on one side of its arm. Of the weight's two discs, each has half the mass.
        if name == ARMS[0]:
            sheet.given("mm", e=-ride.bench_offset - arm.section.width / 2)
        else:
            sheet.given("mm", e=(ride.hub_width(name) - arm.section.width + ride.counterweight[1]) / 2 + PLAY)
            sheet.given("kg", m=sheet[f"{name}.carried_mass"] / 2)
        formula = "sigma = m * a * sqrt((32 * e / (pi * d**3))**2 + 3 * (4 / (pi * d**2))**2)"
        sheet.step(
            f"{name}.pin_stress",
            "The pin where it leaves the arm",
            formula,
            "MPa",
            "a cantilever, loaded at the middle of what it carries",
        )
        sheet.at_most(f"{name}.pin_stress", sheet["shaft.allowable_stress"])
        if name == ARMS[0]:
            sheet.given("cm^3", W=ride.bench.section.modulus)
            sheet.step(
                "bench.stress",
                "Bending of the bench's beam",
                "sigma = 2 * m * a * l / (8 * W)",
                "MPa",
                "evenly loaded, between its pins",
            )
            sheet.at_most("bench.stress", sheet["bench_arm.allowable_stress"])
    rod, material = ride.coupling_rod, ride.counter_arm.material
    sheet.given("mm", h=rod.depth, t=rod.thickness)
    sheet.given("N*m", T=max(sheet["drive.torque_needed"], sheet["braking.torque"]))
    sheet.given("MPa", E=material.elastic_modulus)
    sheet.given("kg/m^3", rho=material.density)
    sheet.given("mm^2", A=rod.depth * rod.thickness)
    sheet.given("1", lamda=ride.frame.span * 12**0.5 / min(rod.depth, rod.thickness))
    sheet.step(
        "coupling_rod.force",
        "Force that turns the second shaft",
        "F = T / (2 * r)",
        "N",
        "with the arms square to the rod",
    )
    formula = "sigma = F / A + 3 * rho * a * l**2 / (4 * h)"
    sheet.step("coupling_rod.stress", "With the bending from its own inertia", formula, "MPa", "beam theory")
    sheet.at_most("coupling_rod.stress", sheet["counter_arm.allowable_stress"])
    sheet.step("coupling_rod.euler_load", "Euler's load", EULER, "N", "pinned, weak axis")
    sheet.step("coupling_rod.buckling_safety", "Buckling safety", "k = F_E / F", "1", "Euler")
    sheet.at_least("coupling_rod.buckling_safety", ride.counter_arm.required_safety)
