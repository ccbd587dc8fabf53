"""Members of hollow section: their properties, their stress envelope, and beam theory for FE to be set beside."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ....design.catalogues.sections import Tube
from ..sheet import Diagram, Sheet
from ..statics.planar import Equilibrium, Member, worst
from ..strength import allowable_stress

Pose = tuple[int, ...]


@dataclass(frozen=True)
class Envelope:
    """A member's section forces at its stations, in every pose."""

    at: ndarray
    axial: ndarray
    shear: ndarray
    moment: ndarray

    @classmethod
    def of(cls, statics: Equilibrium, member: Member) -> "Envelope":
        at = statics.stations(member)
        return cls(at, *statics.section_forces(member, at))

    def stress(self, tube: Tube) -> ndarray:
        return abs(self.moment) / tube.section.modulus + abs(self.axial) / tube.section.area

    def governing(self, tube: Tube) -> Pose:
        return worst(self.stress(tube))[:-1]


@dataclass(frozen=True)
class Span:
    """Where beam theory is set beside FE: bending stress at `root`, and the deflection of `tip` from its tangent."""

    root: float
    tip: float


def section_modulus(sheet: Sheet, part: str, tube: Tube, unit: str = "cm^3") -> None:
    """Defines the symbols A, W and sigma_a."""
    section = tube.section
    source = f"{section.name}, {'corner radii by EN 10219' if section.corner else 'square corners'}"
    allowable_stress(sheet, part, tube, section.wall)
    sheet.found(f"{part}.area", "Section area", "A", section.area, "mm^2", source)
    sheet.found(f"{part}.second_moment", "Second moment of area", "I", section.second_moment, "mm^4", source)
    sheet.given("mm", h=section.depth)
    sheet.step(f"{part}.section_modulus", "Section modulus", "W = 2 * I / h", unit, "beam theory")


def nominal_stress(sheet: Sheet, part: str, tube: Tube, forces: Envelope, describe: Callable[[Pose], str]) -> None:
    """Records the worst |M|/W + |N|/A over all poses and stations."""
    index = worst(forces.stress(tube))
    sheet.given("N*m", M=abs(forces.moment[index]))
    sheet.given("N", N=abs(forces.axial[index]))
    sheet.given("cm^3", W=tube.section.modulus)
    sheet.given("mm^2", A=tube.section.area)
    source = f"planar statics; the worst of all poses, {forces.at[index]:.0f} mm along the member"
    sheet.step(
        f"{part}.nominal_stress",
        "Bending and axial stress",
        "sigma = M / W + N / A",
        "MPa",
        source,
        describe(index[:-1]),
    )


def force_diagrams(sheet: Sheet, part: str, forces: Envelope, pose: Pose, where: str) -> None:
    at, along = forces.at[pose].tolist(), "position along the member (mm)"
    direct = {"N, tension positive": (forces.axial[pose] / 1e3).tolist(), "V": (forces.shear[pose] / 1e3).tolist()}
    sheet.diagrams[f"{part}-forces"] = Diagram(f"{part}: N and V at {where}", along, "force (kN)", at, direct)
    moments = {"M": (forces.moment[pose] / 1e3).tolist()}
    sheet.diagrams[f"{part}-moment"] = Diagram(f"{part}: M at {where}", along, "moment (N·m)", at, moments)


def beam_reference(
    sheet: Sheet,
    part: str,
    tube: Tube,
    statics: Equilibrium,
    member: Member,
    ends: tuple[float, float],
    fitting: float,
    where: str,
) -> None:
    """For a single pose: the most stressed section that is a depth clear of every fitting, and the sag beyond it."""
    section, material, margin = tube.section, tube.material, tube.section.depth + fitting
    entries = np.concatenate(
        [statics.along(member, action.at) for action in statics.actions(member.body) if action.end is None]
    )
    at = np.linspace(ends[0] + margin, ends[1] - margin, 201)
    is_clear = abs(at[:, None] - entries).min(axis=1) >= margin - 1e-6
    if at[-1] - at[0] < section.depth or not is_clear.any():
        return
    moments = abs(statics.section_forces(member, at)[2]) * is_clear
    root = float(at[moments.argmax()])
    span = sheet.spans[part] = Span(root, float(at[0] if root - at[0] > at[-1] - root else at[-1]))
    sheet.given("N*m", M=moments.max())
    sheet.given("cm^3", W=section.modulus)
    source = f"beam theory, {root:.0f} mm along the member and clear of its fittings"
    sheet.step(f"{part}.span_stress", "Bending stress in the span", "sigma = M / W", "MPa", source, where)
    step = (span.tip - span.root) / 400
    at = span.root + step * (np.arange(400) + 0.5)
    _, shear, moment = statics.section_forces(member, at)
    sliding = shear * 2 * (1 + material.poisson_ratio) / section.shear_area(material.poisson_ratio)
    sag = step * np.sum(moment * (span.tip - at) / section.second_moment + sliding) / material.elastic_modulus
    source = f"∫ M x / EI + V / GA: the section at {span.tip:.0f} mm, from the tangent at {root:.0f} mm"
    sheet.found(f"{part}.span_deflection", "Deflection of the span", "w", abs(sag), "mm", source, where)
