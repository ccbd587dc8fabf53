"""The lifting lug's hand calculation."""

import math

from ....design.machines.lifting_lug import LiftingLug
from ....design.padeye import Eye
from ..codes import en1993
from ..codes.factors import Code, code_of
from ..codes.welds import check_ring
from ..elements.padeyes import Pull, check_hole, check_root, code_throat, enter_code
from ..masses import round_bar, structure_mass
from ..sheet import Sheet


def pull_of(lug: LiftingLug, sheet: Sheet) -> Pull:
    return Pull(sheet["load.force"], lug.load.angle, lug.load.side_angle)


def calculate(lug: LiftingLug) -> Sheet:
    sheet, code, plate, cheeks = Sheet(), code_of(lug.code, lug.duty.category), lug.plate, lug.cheeks
    enter_code(sheet, code, lug.duty, "plate", plate.material)
    sheet.assumptions.append("The base is rigid. A side load acts at the hole's centre, with no prying by the shackle.")
    sheet.not_assessed += ["the structure under the lug", "the shackle's body"]
    sheet.given("kg", m=lug.load.rated)
    sheet.given("1", psi=lug.load.dynamic_factor)
    sheet.step("load.force", "Working load", "F = psi * m * g", "N", "load.rated")
    pull = pull_of(lug, sheet)
    allowed = code.limits(sheet, "plate", plate.material, plate.thickness, assessed=plate)
    code.limits(sheet, "pin", lug.pin.material, lug.pin.diameter, is_round=True)
    eye, cheek = plate.eye(lug.pin.diameter, bool(pull.angle)), None
    if cheeks:
        ring = (cheeks.diameter - plate.hole) / 2
        cheek = Eye(cheeks.thickness, eye.pin, eye.hole, ring, ring, cheeks.diameter / 2)
    check_hole(sheet, "lug", code, "plate", plate.material, eye, cheek, pull.in_plane, sheet["pin.yield_strength"])
    _pin(sheet, lug, code, pull.in_plane)
    throat = code_throat(code, "plate", lug.weld.throat, plate.material, plate.thickness, lug.weld.electrode)
    check_root(sheet, "lug", "weld", plate, pull, allowed, throat)
    if cheeks:
        throat = code_throat(code, "plate", cheeks.throat, plate.material, plate.thickness, lug.weld.electrode)
        check_ring(sheet, "cheek_weld", throat, cheeks.diameter, pull.in_plane * cheeks.thickness / lug.bearing_length)
    highest = max(
        check.utilisation for key, check in sheet.checks.items() if key.startswith("lug") and check.unit != "mm"
    )
    sheet.given("1", u=highest, k=code.collapse)
    title = "The plate's least capacity, times the code's factor"
    sheet.step("lug.code_limit_load", title, "F_u = k * F / u", "N", "u is the plate's highest utilisation")
    blank = plate.width * (plate.height + plate.end_distance) - round_bar(plate.hole, 1, 1)
    discs = (
        2 * (round_bar(cheeks.diameter, cheeks.thickness) - round_bar(plate.hole, cheeks.thickness)) if cheeks else 0
    )
    structure_mass(sheet, {"plate": blank * plate.thickness * plate.material.density, "cheeks": discs})
    return sheet


def _pin(sheet: Sheet, lug: LiftingLug, code: Code, force: float) -> None:
    pin, is_eurocode = lug.pin, code.name == "EN 1993"
    area, modulus = math.pi * pin.diameter**2 / 4, math.pi * pin.diameter**3 / 32
    sheet.given("mm", b=lug.bearing_length, c=pin.gap, a_j=pin.jaw_width, d=pin.diameter, d_0=lug.plate.hole)
    sheet.given("N", F_d=force * (code.nominal if is_eurocode else 1))
    sheet.step("pin.moment", "The pin's moment", en1993.PIN_MOMENT, "N*m", "EN 1993-1-8, fig. 3.11")
    sheet.given("mm^2", A=area)
    sheet.given("mm^3", W=modulus)
    if not is_eurocode:
        formula = "sigma_v = sqrt((M / W)**2 + 3 * (F_d / (2 * A))**2)"
        sheet.step("pin.equivalent_stress", "Bending with shear", formula, "MPa", "von Mises")
        sheet.at_most("pin.equivalent_stress", sheet["pin.allowable_stress"])
        return
    tensile = pin.material.strength("pin", pin.diameter, "tensile_strength", True)[0]
    en1993.pin(sheet, area, modulus, sheet["pin.yield_strength"], tensile)
    formula = "u = sqrt((M / M_R)**2 + (F_d / (2 * V_R))**2)"
    sheet.step("pin.interaction", "Bending with shear", formula, "1", "EN 1993-1-8, table 3.10")
    sheet.at_most("pin.interaction", 1.0)
    sheet.given("MPa", E=lug.plate.material.elastic_modulus)
    sheet.given("mm", t=lug.bearing_length)
    weaker = min(sheet["pin.yield_strength"], sheet["plate.yield_strength"])
    for value_id, title, formula, limit in (
        ("service_pressure", "Bearing", "p = F / (t * d)", 0.6 * weaker),
        ("service_stress", "Bending", "sigma = F * (b + 4 * c + 2 * a_j) / (8 * W)", 0.8 * sheet["pin.yield_strength"]),
        ("contact_stress", "Contact", en1993.CONTACT, 2.5 * weaker),
    ):
        sheet.step(f"pin.{value_id}", f"{title} of a replaceable pin", formula, "MPa", "EN 1993-1-8, 3.13.2")
        sheet.at_most(f"pin.{value_id}", limit)
