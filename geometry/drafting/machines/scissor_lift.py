"""The scissor lift's sizes and bought-in items."""

from ....design.machines.scissor_lift import ScissorLift
from ...shapes import centred
from ..notes import (
    Between,
    Fit,
    Notes,
    Round,
    Size,
    cylinder_rating,
    load_limit,
    pin_steel,
    running_fits,
    section_sizes,
)


def notes(lift: ScissorLift) -> Notes:
    pin, arms = Round("pins.diameter", lift.pins.diameter), lift.arms
    sizes: dict[str, list[Size]] = {
        f"arm_{arm}": [Between("arms.length", "x", (0, arms.length)), *section_sizes("arms", arms.section), pin]
        for arm in lift.arm_numbers
    }
    for key, (arm, along) in zip(("lower_at", "upper_at"), lift.cylinder_pins.items(), strict=True):
        sizes[f"arm_{arm}"] += [Between(f"cylinder.{key}", "x", (0, along))] * bool(along)
    pinned = [*sizes, "base", "platform", "joint_pin", "end_pin", "lower_cross_tube", "upper_cross_tube"]
    sizes |= {"deck": [Between("platform.width", "y", centred(lift.platform.width))], "joint_pin": [pin]}
    sizes["base"] = [Between("base.thickness", "z", (-lift.wheel_radius - lift.base.thickness, -lift.wheel_radius))]
    fits = dict.fromkeys(pinned, running_fits(lift.pins.diameter))
    for name in ("lower_cross_tube", "upper_cross_tube"):  # the cylinders' eyes turn on it
        fits[name] = [*fits[name], Fit(lift.cylinder.cross_tube.diameter, "f8")]
    remarks = {
        "assembly": [
            "Slide the cylinders' eyes onto the cross tubes first.",
            "Then weld each cross tube to its arms, as the tube's sheet shows, with the arms' holes in line.",
        ],
        "deck": ["Its thickness stands for the platform's mass. It is not checked: design the deck and its fixing."],
        **dict.fromkeys(("joint_pin", "end_pin"), pin_steel(lift.pins)),
        "base": ["It lies on a flat floor, which carries the rollers' load through it."],
    }
    bought, marking = cylinder_rating(lift.cylinder), load_limit(lift.load.rated)
    return Notes(sizes, bought=bought, fits=fits, remarks=remarks, marking=marking, marked="platform")
