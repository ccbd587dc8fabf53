"""The lifting beam's hand calculation."""

import cmath
import math

import numpy as np

from .....design.catalogues.rolled import ISection
from .....design.machines.lifting_beam import LiftingBeam
from ...codes.en1993 import reduction
from ...codes.factors import Code, code_of
from ...elements.padeyes import Pull, check_hole, check_root, code_throat, enter_code
from ...masses import structure_mass
from ...sheet import Diagram, Sheet
from ...statics.lateral_buckling import critical_factor
from .statics import Hanging

_STATICS = "statics, with the beam's own weight"


def calculate(design: LiftingBeam) -> Sheet:
    sheet, code, beam = Sheet(), code_of(design.code, design.duty.category), design.beam
    enter_code(sheet, code, design.duty, "beam", beam.material)
    sheet.assumptions += [
        "The load hangs on two parallel slings, with its centre of gravity no higher than where they hold it.",
        "Nothing holds the beam against twist but the height of its lugs. A stiffener closes the section at each lug.",
    ]
    sheet.not_assessed += ["shackles and slings", "the load's own stability", "side pull", "the stiffeners' welds"]
    section, density = beam.section, beam.material.density
    lugs = sum(
        (lug := design.lug_at(hole)).thickness * lug.width * (lug.height + lug.end_distance) for hole in design.holes
    )
    stiffeners = (3 - design.is_spreader) * (section.depth * section.width - section.area) * beam.stiffener_thickness
    masses = {"beam": section.area * design.length * density, "lugs and stiffeners": (lugs + stiffeners) * density}
    hanging = Hanging(design, sum(masses.values()))
    sheet.given("kg", m=design.load.rated)
    sheet.given("1", psi=design.load.dynamic_factor)
    sheet.step("load.force", "Working load", "F = psi * m * g", "N", "load.rated")
    tilt = abs(cmath.phase(1j * hanging.down))
    sheet.found("beam.tilt", "Tilt", "theta", tilt, "deg", "the centre of gravity hangs under the hook")
    sheet.at_most("beam.tilt", design.load.max_tilt)
    allowed = code.limits(sheet, "beam", beam.material, section.wall, assessed=beam)
    _strength(sheet, hanging, allowed)
    _buckling(sheet, hanging, code)
    for name, hole in (("top_lug", "top_right" if design.is_spreader else "top"), ("load_lug", "right")):
        lug, force = design.lug_at(hole), hanging.forces[hole]
        pull = Pull(abs(force), math.atan2(abs(force.real), abs(force.imag)))
        sheet.found(f"{name}.force", "Force on the lug", "F_l", pull.force, "N", _STATICS)
        lug_allowable = code.limits(sheet, name, beam.material, lug.thickness, assessed=beam)
        check_hole(sheet, name, code, "beam", beam.material, lug.eye(lug.pin, pull.angle > 1e-9), None, pull.force)
        check_root(
            sheet,
            name,
            f"{name}_weld",
            lug,
            pull,
            lug_allowable,
            code_throat(code, "beam", lug.throat, beam.material, lug.thickness),
        )
    structure_mass(sheet, masses)
    return sheet


def _places(design: LiftingBeam) -> np.ndarray:
    """The sections to check along the beam. They include both sides of every hole."""
    beside = [hole.real + side for hole in design.holes.values() for side in (-1e-6, 1e-6)]
    return np.unique([*np.linspace(-design.length / 2, design.length / 2, 41), *beside])


def _strength(sheet: Sheet, hanging: Hanging, allowed: float) -> None:
    design, at = hanging.design, _places(hanging.design)
    section, (push, shear, moments) = design.beam.section, hanging.section_forces(at)
    webs = section.web if isinstance(section, ISection) else 2 * section.wall
    sheet.given("mm", h=section.depth, t_f=section.wall, t_w=webs)
    sheet.found("beam.area", "Section area", "A", section.area, "mm^2", section.name)
    sheet.found("beam.section_modulus", "Section modulus", "W", section.modulus, "cm^3", section.name)
    sheet.found("beam.axial_force", "Largest axial force", "N", abs(push).max(), "N", _STATICS)
    sheet.found("beam.shear_force", "Largest shear force", "V", abs(shear).max(), "N", _STATICS)
    sheet.found("beam.moment", "Largest moment", "M", abs(moments).max(), "N*m", _STATICS)
    sheet.step("beam.stress", "Bending with the axial force", "sigma = M / W + N / A", "MPa", "beam theory")
    formula = "sigma_v = sqrt((sigma * (h - 2 * t_f) / h)**2 + 3 * (V / (t_w * (h - t_f)))**2)"
    sheet.step("beam.web_stress", "Bending and shear at the web's edge", formula, "MPa", "von Mises")
    for value_id in ("beam.stress", "beam.web_stress"):
        sheet.at_most(value_id, allowed)
    sheet.given("N*m", M_q=abs(hanging.section_forces(np.array([design.beam.span / 4]))[2][0]))
    sheet.step("beam.quarter_stress", "Bending at a quarter of the span", "sigma_q = M_q / W", "MPa", _STATICS)
    along = "position from the middle (mm)"
    sheet.diagrams["moment"] = Diagram(
        "Bending moment", along, "M (kN·m)", at.tolist(), {"M": (moments / 1e6).tolist()}
    )
    sheet.diagrams["shear"] = Diagram("Shear force", along, "V (kN)", at.tolist(), {"V": (shear / 1e3).tolist()})


def _buckling(sheet: Sheet, hanging: Hanging, code: Code) -> None:
    """Follows `_strength`, whose symbols it uses."""
    design = hanging.design
    section, material, at = design.beam.section, design.beam.material, np.linspace(-0.5, 0.5, 201) * design.length
    young, is_open = material.elastic_modulus, isinstance(section, ISection)
    factor = critical_factor(
        at,
        hanging.section_forces(at)[2],
        young * section.second_moment_lateral,
        young / (2 + 2 * material.poisson_ratio) * section.torsion_constant,
        young * section.warping_constant if isinstance(section, ISection) else 0.0,
        [(design.holes[name].real, force.imag * design.holes[name].imag) for name, force in hanging.forces.items()],
    )
    source = "Ritz method: hanging free, with each force at its lug's height"
    sheet.found("beam.critical_moment", "Elastic critical moment", "M_cr", factor * sheet["beam.moment"], "N*m", source)
    sheet.given("MPa", E=young, R_e=sheet["beam.yield_strength"])
    sheet.given("mm^4", I_z=min(section.second_moment_lateral, section.second_moment))
    sheet.given("mm", L=design.beam.span, b=section.width)
    sheet.given("1", k=code.collapse)
    if code.name == "ASME BTH-1" and is_open:
        title = "Longest unbraced length at full strength"
        sheet.step("beam.bracing_limit", title, "L_p = 1.76 * sqrt(I_z / A) * sqrt(E / R_e)", "mm", "ASME BTH-1, 3-2.3")
    sheet.step("beam.euler_load", "Euler's load", "N_cr = pi**2 * E * I_z / L**2", "N", "pinned, weak axis")
    reduction(sheet, "beam.strut", "chi_N", "sqrt(A * R_e / N_cr)")
    reduction(sheet, "beam.lateral", "chi_M", "sqrt(W * R_e / M_cr)")
    formula = "u = k * N / (chi_N * A * R_e) + k * M / (chi_M * W * R_e * max(1 - k * N / N_cr, 0.01))"
    sheet.step("beam.buckling", "Buckling under moment and axial force", formula, "1", "linear interaction, amplified")
    sheet.at_most("beam.buckling", 1.0)
    sheet.given("mm", t=section.web if isinstance(section, ISection) else section.wall)
    walls = "1.72 * (t_f / b)**2" if is_open else "4 * (t_f / b)**2"
    formula = (
        f"k_w = 0.904 * E * min(min({walls}, 4 * (t / h)**2 * 6 * sigma / (M / W + 6 * N / A)) / sigma, 5.34 * (t / "
        "h)**2 * t_w * h / V)"
    )
    sheet.step(
        "beam.wall_buckling_safety", "Safety against buckling of flange or web", formula, "1", "Bryan; hinged edges"
    )
    sheet.at_least("beam.wall_buckling_safety", code.collapse)
