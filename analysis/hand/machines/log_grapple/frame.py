"""The grapple's frame and cranks. They are of the link's material, and have its limits."""

import math

from .....design.linkages.grapple_layout import Layout
from .....design.machines.log_grapple import LogGrapple
from .....design.units import GRAVITY
from ...codes.welds import check_rectangle, check_ring, throat_of
from ...elements.plates import check_eye
from ...masses import round_bar
from ...sheet import Sheet


def check_frame(sheet: Sheet, grapple: LogGrapple, pivot_force: float) -> None:
    """`pivot_force` is one plate's."""
    _cheeks(sheet, grapple, pivot_force)
    _head(sheet, grapple)
    _cranks(sheet, grapple)


def _cheeks(sheet: Sheet, grapple: LogGrapple, pivot_force: float) -> None:
    allowed, pin, (low, high) = sheet["link.allowable_stress"], grapple.pivot_pin, Layout(grapple).bar_z
    # A cheek between two plates takes half the force of each.
    check_eye(sheet, "frame.cheek", pivot_force, pin.diameter, grapple.frame.cheek_radius, pin.cheek_thickness, allowed)
    sheet.given("mm", h=high - low, e=-(high + low) / 2, x=grapple.jaw.pivot_offset - grapple.upright_half)
    sheet.given("1", n=2 * len(grapple.cheeks))
    formula = "sigma = 6 * (G / 2 * abs(x) / n + R / 2 * e) / (t * h**2) + R / (h * t)"
    source = (
        "the wood's weight on n cheeks, and the pivots' pull, of which half a plate's acts e above the bar's middle"
    )
    sheet.step("frame.arm_stress", "A cheek where it leaves the head", formula, "MPa", source)
    sheet.at_most("frame.arm_stress", allowed)


def _head(sheet: Sheet, grapple: LogGrapple) -> None:
    """As if one jaw held all that the crane lifts."""
    frame, link, cheek = grapple.frame, grapple.link, grapple.pivot_pin.cheek_thickness
    weight, offset = grapple.load.crane_capacity * GRAVITY, grapple.jaw.pivot_offset
    sheet.given("N", G_c=weight)
    sheet.given("mm", y_c=grapple.cheeks[-1], D=frame.stub_diameter, x_p=offset)
    sheet.given("mm", b=2 * grapple.upright_half, t=frame.head_thickness)
    formula = "sigma = 6 * G_c / 2 * (max(y_c - D / 2, 0) + x_p) / (b * t**2)"
    source = "all the weight on one pivot and the outermost cheeks; its twist is added as bending"
    sheet.step("frame.head_stress", "The head plate beside the stub", formula, "MPa", source)
    sheet.at_most("frame.head_stress", sheet["link.allowable_stress"])
    cheeks, stub = (
        throat_of("link", size, link.material, thickness, link.required_safety)
        for size, thickness in ((grapple.welds.cheeks, cheek), (grapple.welds.stub, frame.head_thickness))
    )
    on_each_innermost = weight / 2, 0, 0, 0, weight / 2 * offset, 0
    check_rectangle(sheet, "frame.cheek_weld", cheeks, 2 * grapple.upright_half, cheek, on_each_innermost)
    check_ring(sheet, "frame.stub_weld", stub, frame.stub_diameter, 0, weight, weight * offset)
    formula = "sigma = 4 * G_c / (pi * D**2) + 32 * G_c * x_p / (pi * D**3)"
    sheet.step("frame.stub_stress", "The stub at the head", formula, "MPa", "all the weight on one pivot")
    sheet.at_most("frame.stub_stress", sheet["link.allowable_stress"])


def _cranks(sheet: Sheet, grapple: LogGrapple) -> None:
    crank, linkage, pin = grapple.crank, Layout(grapple).linkage, grapple.link_pin
    sheet.given(
        "mm", r=crank.radius, t=crank.thickness, d=grapple.pivot_pin.diameter, l=linkage.lever, d_l=pin.diameter
    )
    sheet.given("N", P=sheet["cylinder.force_max"])
    title, source = "Both links' force when one jaw alone meets the load", "moments about the pivots, over the travel"
    sheet.found("link.force", title, "F_l", linkage.share * sheet["cylinder.force_max"], "N", source)
    sheet.at_most("link.force", sheet["cylinder.force_max"])
    formula = "sigma = 12 * P / 2 * l * r / (t * (8 * r**3 - d**3))"
    sheet.step("crank.stress", "Net section at the pivot", formula, "MPa", "the links' largest moment, on two cranks")
    sheet.at_most("crank.stress", sheet["link.allowable_stress"])
    sheet.step("crank.pressure", "The link's pin in a crank", "p = P / (2 * d_l * t)", "MPa", "on the projected area")
    sheet.at_most("crank.pressure", pin.allowable_pressure)


def frame_mass(grapple: LogGrapple) -> float:
    """With its four cranks."""
    layout, frame, crank, width = Layout(grapple), grapple.frame, grapple.crank, 2 * grapple.upright_half
    cheek = 4 * grapple.jaw.pivot_offset * frame.cheek_radius + math.pi * frame.cheek_radius**2
    cheek += width * (layout.head_z[0] - layout.bar_z[1])
    volume = 2 * len(grapple.cheeks) * cheek * grapple.pivot_pin.cheek_thickness
    volume += width * 2 * layout.cheeks_end * frame.head_thickness
    length = abs(layout.arms[0]) + sum(map(abs, layout.linkage.pins(0.0)))
    volume += 4 * (length + math.pi * crank.radius) * crank.radius * crank.thickness
    density = grapple.link.material.density
    return volume * density + round_bar(frame.stub_diameter, frame.stub_diameter, density)
