"""The lift's platform and brackets, and its safety against tipping."""

import math

from .....design.errors import refusal
from .....design.linkages.scissor_layout import Layout
from .....design.machines.scissor_lift import ScissorLift
from .....design.units import GRAVITY
from ...codes.welds import check_rectangle, throat_of
from ...elements.plates import check_eye
from ...sheet import Sheet


def check_brackets(sheet: Sheet, lift: ScissorLift, forces: dict[str, float]) -> None:
    """`forces` are the largest on a bracket of the "base" and of the "platform". Each also takes half the side load."""
    layout, arms, side = Layout(lift), lift.arms, sheet["load.side_force"] / 2
    allowed, diameter, section = sheet["arms.allowable_stress"], lift.pins.diameter, lift.platform.section
    throat = throat_of("arms", section.wall, arms.material, section.wall, arms.required_safety)
    for name, force in forces.items():
        check_eye(sheet, f"{name}.bracket", force, diameter, diameter, lift.wheel_width, allowed)
        length = section.width if name == "platform" else 1.8 * lift.wheel_radius
        on_weld = force, side, 0, 0, 0, side * lift.wheel_radius
        check_rectangle(sheet, f"{name}.bracket_weld", throat, length, lift.wheel_width, on_weld)
    sheet.given("N", R=forces["platform"])
    sheet.given("mm", b_r=2 * layout.rail_y, y_b=abs(sum(layout.bracket_y) / 2 - layout.rail_y))
    sheet.given("mm", z_b=lift.wheel_radius + section.depth / 2)
    sheet.given("cm^3", W=section.modulus)
    source = "the load in its middle, a bracket's force beside the rail and the side load, taken together"
    formula = "M = F * b_r / 4 + R * y_b + F_s / 2 * z_b"
    moment = sheet.step("platform.beam_moment", "Moment in a cross beam", formula, "N*m", source)
    sheet.step("platform.beam_stress", "Bending of a platform's cross beam", "sigma = M / W", "MPa", "beam theory")
    sheet.at_most("platform.beam_stress", allowed)
    on_weld = 0, 0, max(forces["platform"], sheet["load.force"]), 0, moment, 0
    check_rectangle(sheet, "platform.beam_weld", throat, section.depth, section.width, on_weld)


def check_track(sheet: Sheet, lift: ScissorLift, force: float) -> None:
    """The rail's wall over a roller. As a plate in local bending, it is held to the local limit."""
    sheet.given("N", R=force)
    sheet.given("mm", t=lift.platform.section.wall)
    source = "a point load's yield lines, M = R / 2π"
    sheet.step("platform.track_stress", "The rail's wall over a roller", "sigma = 3 * R / (pi * t**2)", "MPa", source)
    sheet.at_most("platform.track_stress", sheet["arms.allowable_peak"])


def check_rails(sheet: Sheet, lift: ScissorLift) -> None:
    platform, arms = lift.platform, lift.arms
    beyond = platform.length - platform.overhang - arms.length * math.cos(arms.raised_angle)
    sheet.given("mm", a=max(beyond, platform.overhang, arms.length / 4), e=lift.load.off_centre, b=platform.width)
    sheet.given("cm^3", W=platform.section.modulus)
    source = "the longest of its overhangs and a quarter span, with all the weight at that lever"
    sheet.step(
        "platform.rail_stress",
        "Bending of a platform's rail",
        "sigma = (F * (1 / 2 + e / b) + G / 2) * a / W",
        "MPa",
        source,
    )
    sheet.at_most("platform.rail_stress", sheet["arms.allowable_stress"])


def check_tipping(sheet: Sheet, lift: ScissorLift) -> None:
    """Raised, about the base's side or end. The base's own weight is left out."""
    arms, platform, wheel = lift.arms, lift.platform, lift.wheel_radius
    sheet.given(
        "mm",
        H=sheet["lift.height"] + 2 * wheel,
        x_p=platform.length / 2 - platform.overhang,
        x_a=arms.length * math.cos(arms.raised_angle) / 2,
    )
    sheet.given("N", G_a=4 * arms.stages * arms.mass_per_length * arms.length * GRAVITY)
    sheet.given(
        "mm",
        x_n=-2 * wheel,
        x_f=arms.length + 2 * wheel,
        l_n=-platform.overhang,
        l_f=platform.length - platform.overhang,
    )
    if not lift.load.side_share:
        sheet.given("N", F_s=1e-3 * sheet["load.force"])
    for name, title, formula in (
        ("across", "sideways", "k = ((G + G_a) * b / 2 + F * (b / 2 - e)) / (F_s * H)"),
        (
            "near",
            "over the fixed pins",
            "k = (G * (x_p - x_n) + G_a * (x_a - x_n) + F * max(l_n - x_n, 0)) / (F_s * H + F * max(x_n - l_n, 0))",
        ),
        (
            "far",
            "over the rollers' end",
            "k = (G * (x_f - x_p) + G_a * (x_f - x_a) + F * max(x_f - l_f, 0)) / (F_s * H + F * max(l_f - x_f, 0))",
        ),
    ):
        if (
            sheet.step(
                f"lift.stability_{name}",
                f"Safety against tipping {title}",
                formula,
                "1",
                "moments about the base's edge",
                "raised",
            )
            <= 0
        ):
            raise refusal(
                "platform.length", "the lift would tip over under its own platform", "Shorten it, or its overhang"
            )
        sheet.at_least(f"lift.stability_{name}", lift.load.required_stability)
