"""A padeye to any of the codes: round its hole, at its root, and its weld."""

import math
from dataclasses import dataclass

from ....design.catalogues.materials import Material
from ....design.padeye import CodeDuty, Eye, Padeye
from ..codes import bth1, en1993
from ..codes.factors import Code
from ..codes.fatigue import enter_duty
from ..codes.welds import Throat, check_rectangle, require_steel, throat_of
from ..sheet import Sheet

_CAPACITIES = "tension", "fracture", "shear"


@dataclass(frozen=True)
class Pull:
    """`angle` is in the plate's plane, from its axis, and `side_angle` out of that plane."""

    force: float
    angle: float = 0.0
    side_angle: float = 0.0

    @property
    def in_plane(self) -> float:
        return self.force * math.cos(self.side_angle)

    @property
    def vector(self) -> tuple[float, float, float]:
        across, side = self.in_plane * math.sin(self.angle), self.force * math.sin(self.side_angle)
        return across, side, self.in_plane * math.cos(self.angle)


def enter_code(sheet: Sheet, code: Code, duty: CodeDuty, table: str, material: Material) -> None:
    require_steel(f"{table}.material", material)
    code.enter(sheet)
    if duty.blocks and sum(cycles for _, cycles in duty.blocks) <= code.free_cycles:
        sheet.assumptions.append(f"{code.name} needs no check of fatigue up to {code.free_cycles:,.0f} cycles.")
    elif enter_duty(sheet, duty, "the load is lifted and put down") and code.name == "ASME BTH-1":
        sheet.not_assessed.append("fatigue by ASME BTH-1's own categories")


def code_throat(
    code: Code, table: str, size: float, material: Material, thickness: float, electrode: float | None = None
) -> Throat:
    """Without an electrode's strength, it is taken to match the plate."""
    if code.name == "ASME BTH-1" and size:
        return bth1.fillet(size, electrode or material.strength(table, thickness, "tensile_strength")[0], code.weld)
    return throat_of(table, size, material, thickness, code.weld if size else code.nominal)


def check_hole(
    sheet: Sheet, name: str, code: Code, table: str, material: Material, eye: Eye, cheek: Eye | None, force: float,
    pin_strength: float = math.inf,
) -> None:  # fmt: skip
    """Plate and cheeks share the force by their thickness."""
    length = eye.thickness + 2 * (cheek.thickness if cheek else 0)
    plates = {name: eye} | ({f"{name}_cheek": cheek} if cheek else {})
    en1993.Partial().enter(sheet)
    for label, plate in plates.items():
        strength, plate_force = material.strength(table, plate.thickness)[0], force * plate.thickness / length
        sheet.given("MPa", F_y=strength)
        if code.name == "ASME BTH-1":
            sheet.given("MPa", F_u=material.strength(table, plate.thickness, "tensile_strength")[0])
            bth1.pinned_plate(sheet, label, plate, code.nominal)
            for kind in _CAPACITIES:
                sheet.at_least(f"{label}.{kind}_capacity", plate_force)
        elif code.name == "EN 1993":
            en1993.plate(sheet, label, plate, code.nominal * force, plate.thickness / length)
        else:
            _elastic(sheet, label, plate, plate_force, strength / code.nominal)
    weaker = min(pin_strength, *(material.strength(table, plate.thickness)[0] for plate in plates.values()))
    if code.name == "EN 13155":
        sheet.given("mm", d=eye.pin, t=length)
        sheet.given("MPa", F_y=weaker)
        sheet.given("1", k=code.nominal)
        sheet.step(f"{name}.bearing_capacity", "Bearing", "P_p = F_y * d * t / k", "N", "mean pressure at yield")
    else:
        (bth1.bearing if code.name == "ASME BTH-1" else en1993.bearing)(sheet, name, eye.pin, length, weaker)
    sheet.at_least(f"{name}.bearing_capacity", force * (code.nominal if code.name == "EN 1993" else 1))


def _elastic(sheet: Sheet, name: str, eye: Eye, force: float, allowed: float) -> None:
    sheet.given("mm", t=eye.thickness, b_e=eye.side, a=eye.end)
    sheet.given("MPa", sigma_a=allowed)
    for kind, title, formula in (
        ("tension", "Tension through the hole", "P_t = sigma_a * 2 * t * b_e"),
        ("shear", "Shear on two planes", "P_v = sigma_a * 2 * t * a / sqrt(3)"),
    ):
        sheet.step(f"{name}.{kind}_capacity", title, formula, "N", "mean stress at yield, under twice the load")
        sheet.at_least(f"{name}.{kind}_capacity", force)


def check_root(sheet: Sheet, name: str, weld: str, plate: Padeye, pull: Pull, allowed: float, throat: Throat) -> None:
    across, side, along = map(abs, pull.vector)
    sheet.given("N", N=along, V=across, S=side)
    sheet.given("mm", t=plate.thickness, w=plate.width, h=plate.height)
    formula = "sigma = sqrt((N + 6 * V * h / w + 6 * S * h / t)**2 + 3 * (V**2 + S**2)) / (t * w)"
    sheet.step(f"{name}.root_stress", "Stress at the root", formula, "MPa", "beam theory, with the mean shear")
    sheet.at_most(f"{name}.root_stress", allowed)
    forces = along, side, across, 0.0, across * plate.height, side * plate.height
    check_rectangle(sheet, weld, throat, plate.width, plate.thickness, forces)
