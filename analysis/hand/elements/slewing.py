"""A ball slewing ring with its pinion drive."""

from ....design.machines.jib_crane import Slewing
from ..sheet import Sheet


def check_slewing(sheet: Sheet, ring: Slewing, moment: float, weight: float) -> None:
    """Friction alone, on level ground: no wind, slope or acceleration."""
    sheet.given("N*m", M=moment)
    sheet.given("N", F_a=weight)
    sheet.given("mm", D=ring.race_diameter, m=ring.module)
    sheet.given("1", mu=ring.friction, z_2=ring.ring_teeth, z_1=ring.pinion_teeth)
    sheet.step(
        "slewing.friction_torque", "Friction torque", "T = mu / 2 * (4.4 * M + F_a * D)", "N*m", "Knapec eq. 6.37"
    )
    sheet.step("slewing.tooth_force", "Tooth force", "F_t = 2 * T / (m * z_2)", "N", "Knapec eq. 6.38")
    sheet.step("slewing.motor_torque_needed", "Motor torque needed", "T_m = T * z_1 / z_2", "N*m", "Knapec eq. 6.42")
    sheet.at_most("slewing.tooth_force", ring.allowable_tooth_force)
    sheet.at_most("slewing.motor_torque_needed", ring.motor_torque)
