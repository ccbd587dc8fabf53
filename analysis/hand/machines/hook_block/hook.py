"""The hook block's hook, as a curved beam, with its shank, thread and nut."""

import numpy as np

from .....design.machines.hook_block import Hook, HookBlock
from ...elements.curved_beams import winkler
from ...sheet import Sheet
from ...strength import allowable_stress


def section_integrals(hook: Hook) -> tuple[float, float, float]:
    """∫dA, ∫r dA and ∫dA / r, round the outline by Green's theorem."""
    arcs = [
        centre + hook.corner_radius * np.exp(1j * np.linspace(start, end, 60)) for centre, start, end in hook.corners
    ]
    ends = np.concatenate([*arcs, arcs[0][:1]])
    outline = np.interp(np.arange(0, len(ends) - 0.99, 0.05), np.arange(len(ends)), ends)
    r, rise = np.real(outline[1:] + outline[:-1]) / 2, np.diff(np.imag(outline))
    return float(r @ rise), float(r**2 / 2 @ rise), float(np.log(r) @ rise)


def check_hook(sheet: Sheet, block: HookBlock) -> None:
    hook, nut, outline = block.hook, block.hook_nut, "the rounded trapezoid, integrated"
    allowed = allowable_stress(sheet, "hook", hook, min(hook.depth, hook.inner_width))
    area, first_moment, inverse = section_integrals(hook)
    sheet.given("mm", r_i=hook.throat / 2, r_o=hook.throat / 2 + hook.depth, d_u=hook.undercut_diameter)
    sheet.given("mm", D=nut.thread.diameter, P=nut.thread.pitch, h=nut.height, D_b=block.thrust_bearing.bore)
    sheet.found("hook.area", "Section area", "A", area, "mm^2", outline)
    sheet.found("hook.centroid_radius", "Radius of the centroid", "r_c", first_moment / area, "mm", outline)
    sheet.found("hook.neutral_radius", "Neutral radius", "r_n", area / inverse, "mm", f"A / ∫ dA/r; {outline}")
    for value_id, title, formula, unit, source in (
        ("moment", "Moment in the hook's back", "M = F * r_c", "N*m", "the load hangs on the shank's axis"),
        ("inner_stress", "Inner fibre of the back", f"sigma_i = {winkler('A', 'r_c')} + F / A", "MPa", "Winkler"),
        ("outer_stress", "Outer fibre of the back, in compression",
         "sigma_o = M * (r_o - r_n) / (A * (r_c - r_n) * r_o) - F / A", "MPa", "Winkler"),
        ("saddle_stress", "Inner fibre under two legs at 45°", f"sigma_s = {winkler('A', 'r_c')} / 2 + F / (2 * A)", "MPa",
         "Winkler; each leg pulls outward with half the load"),
        ("undercut_stress", "Tension in the undercut", "sigma = 4 * F / (pi * d_u**2)", "MPa", "mean stress"),
        ("thread_shear", "Shear of the hook's thread, as von Mises", "sigma_v = sqrt(3) * F / (pi * (D - P) * 0.634 * h)", "MPa",
         "ISO 2904: the tooth is 0.634 pitches wide at its root"),
    ):  # fmt: skip
        sheet.step(f"hook.{value_id}", title, formula, unit, source)
        if unit == "MPa":
            sheet.at_most(f"hook.{value_id}", allowed)
    strength, source = nut.material.strength("hook_nut", nut.height)
    sheet.found("hook_nut.yield_strength", "Yield strength", "R_e", strength, "MPa", source)
    sheet.given("mm", D_o=block.thrust_bearing.outside_diameter)
    for value_id, title, formula, source in (
        ("thread_shear", "Shear of the nut's thread, as von Mises", "sigma_v = sqrt(3) * F / (pi * D * 0.634 * h)", "ISO 2904"),
        ("hoop_stress", "Hoop stress in the nut", "sigma = F * (0.268 + 3 * ((D_b + D_o) / 2 - D) / h) / (pi * h * (D_o - D))",
         "the 15° flanks spread the ring, and the bearing's offset twists it"),
    ):  # fmt: skip
        sheet.step(f"hook_nut.{value_id}", title, formula, "MPa", source)
        sheet.at_most(f"hook_nut.{value_id}", strength / hook.required_safety)
