"""The grapple over its whole travel, under a side load and on its belly."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from .....design.machines.log_grapple import BOSS, LogGrapple
from ...codes.fatigue import check_ranges
from ...codes.welds import check_ring, throat_of
from ...elements.pins import check_clevis_bending, check_pin
from ...sheet import Sheet, evaluated
from .frame import check_frame


@dataclass(frozen=True)
class Stalled:
    """One plate's forces in its own axes, opened by `turn`, with the log at the angle `log_at` from the tip."""

    turn: float
    log_at: float
    log: complex
    cylinder: complex

    @property
    def pivot(self) -> complex:
        return -self.log - self.cylinder

    def describe(self) -> str:
        return f"opened by {math.degrees(self.turn):.0f}°, log {'in the belly' if self.log_at else 'at the tip'}"


def stalled(grapple: LogGrapple, push: float, turn: float, log_at: float) -> Stalled:
    """The log pushes square to the surface that it touches."""
    jaw, cylinder = grapple.jaw, push / grapple.jaw.plates * cmath.exp(-1j * turn)
    point, way = (jaw.at(log_at, 0), -1j * cmath.exp(1j * log_at)) if log_at else (jaw.tip, 1 + 0j)
    closing = ((grapple.horn - jaw.pivot).conjugate() * cylinder).imag
    return Stalled(turn, log_at, -closing / ((point - jaw.pivot).conjugate() * way).imag * way, cylinder)


def belly_angle(grapple: LogGrapple) -> float:
    return grapple.jaw.pivot_angle / 2


def check_travel(sheet: Sheet, grapple: LogGrapple) -> None:
    jaw, push, arm = grapple.jaw, sheet["cylinder.force_max"], grapple.horn - grapple.jaw.pivot
    turn = min(max(math.pi / 2 - cmath.phase(arm), 0), grapple.swing)
    tip, belly = (stalled(grapple, push, turn, log_at) for log_at in (0, belly_angle(grapple)))
    sheet.poses |= {"tip": tip, "belly": belly}
    sheet.given("mm", a_max=abs(arm) * math.sin(cmath.phase(arm) + turn), a=jaw.cylinder_lever)
    sheet.step(
        "jaw.part_open_factor", "Cylinder's longest lever over the closed one", "k_o = a_max / a", "1", "geometry"
    )
    worst = max((check.demand, check.where) for key, check in sheet.checks.items() if key.startswith("jaw."))
    sheet.given("MPa", sigma_c=worst[0])
    where = f"{worst[1]}, {tip.describe()}"
    sheet.step(
        "jaw.part_open_stress",
        "The jaw's highest stress, part open",
        "sigma = k_o * sigma_c",
        "MPa",
        "the tip force follows the lever",
        where,
    )
    sheet.at_most("jaw.part_open_stress", jaw.allowable_stress)
    _belly(sheet, grapple, belly)
    _side_load(sheet, grapple, tip)
    poses = [
        stalled(grapple, push, opening, log_at)
        for opening in np.linspace(0, grapple.swing, 19)
        for log_at in (0, belly.log_at)
    ]
    pose, pin = max(poses, key=lambda candidate: abs(candidate.pivot)), grapple.pivot_pin
    force = sheet.found(
        "pivot_pin_travel.force",
        "One plate's pivot force",
        "R",
        abs(pose.pivot),
        "N",
        "statics, over the travel",
        pose.describe(),
    )
    check_pin(
        sheet, "pivot_pin_travel", pin, force, 2 * pin.cheek_thickness, bore=pin.grease_bore, where=pose.describe()
    )
    check_clevis_bending(sheet, "pivot_pin_travel", pin, pose.describe(), pin.grease_bore)
    _boss_welds(sheet, grapple, force)
    check_frame(sheet, grapple, force)
    pins = dict.fromkeys((f"{name}.equivalent_stress" for name in ("cylinder_pin", "link_pin", "pivot_pin_travel")), 1)
    check_ranges(sheet, pins | {"cylinder_pin.bush_stress": 1, "frame.cheek_net_stress": 3, "crank.stress": 2})


def _boss_welds(sheet: Sheet, grapple: LogGrapple, pivot_force: float) -> None:
    jaw = grapple.jaw
    throat = throat_of("jaw", grapple.welds.bosses, jaw.material, jaw.thickness, sheet.safeties["jaw"])
    push = sheet["cylinder.force_max"] / jaw.plates
    for name, pin, force in (("pivot", grapple.pivot_pin, pivot_force), ("cylinder", grapple.cylinder_pin, push)):
        check_ring(sheet, f"jaw.{name}_boss_weld", throat, BOSS * pin.diameter, force / 2)


def _belly(sheet: Sheet, grapple: LogGrapple, pose: Stalled) -> None:
    jaw, where = grapple.jaw, pose.describe()
    sheet.found(
        "jaw.belly_force", "The log's force on one plate", "F_b", abs(pose.log), "N", "moments about the pivot", where
    )
    # The moment grows faster towards the pivot than under a load at the tip, and is the same there.
    sheet.given("deg", beta=pose.log_at, omega=jaw.pivot_angle)
    sheet.given("mm", r=abs(jaw.pivot), h=jaw.pivot_depth, t=jaw.thickness, d=grapple.pivot_pin.diameter)
    sheet.step("jaw.belly_moment", "Moment at the pivot", "M_b = F_b * r * sin(omega - beta)", "N*m", "statics", where)
    formula = (
        "sigma = sqrt((6 * M_b * h / (t * (h**3 - d**3)) + F_b * sin(omega - beta) / (t * (h - d)))**2 + 3 * (F_b "
        "* cos(omega - beta) / (t * (h - d)))**2)"
    )
    sheet.step("jaw.belly_stress", "Net section at the pivot", formula, "MPa", "beam theory, without the boss", where)
    sheet.at_most("jaw.belly_stress", jaw.allowable_stress)


def _side_load(sheet: Sheet, grapple: LogGrapple, pose: Stalled) -> None:
    jaw, force = grapple.jaw, abs(pose.log)
    sheet.given("N", F=force)
    sheet.given("1", s=grapple.load.side_share)
    side = sheet.step(
        "jaw.side_force", "Side load on one plate's tip", "F_s = s * F", "N", "load.side_share", pose.describe()
    )

    def moments(angle: float) -> tuple[float, float, float]:
        """In the plane, across it, and twisting."""
        arm = jaw.at(angle, jaw.depth(angle) / 2) - jaw.tip
        local = arm * cmath.exp(-1j * angle)
        return force * arm.imag, side * abs(local.real), side * abs(local.imag)

    formula = "sigma = sqrt((6 * M / (t * h**2) + 6 * M_s / (h * t**2))**2 + 3 * (3 * T / (h * t**2))**2)"
    places = [
        dict(zip(("M", "M_s", "T"), moments(angle), strict=True)) | {"h": jaw.depth(angle), "omega": angle}
        for angle in np.linspace(0, jaw.pivot_angle, 31)
    ]
    at = max(places, key=lambda symbols: evaluated(formula, t=jaw.thickness, **symbols))
    sheet.given("N*m", M=at["M"], M_s=at["M_s"], T=at["T"])
    sheet.given("mm", h=at["h"], t=jaw.thickness)
    where = f"{math.degrees(at['omega']):.0f}° from the tip, {pose.describe()}"
    sheet.step(
        "jaw.side_stress",
        "Bending both ways and twist",
        formula,
        "MPa",
        "a thin rectangle; a rare load, held to the local limit",
        where,
    )
    sheet.at_most("jaw.side_stress", sheet["jaw.allowable_peak"])
