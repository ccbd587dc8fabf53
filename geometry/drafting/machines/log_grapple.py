"""The log grapple's sizes and bought-in items."""

from ....design.linkages.grapple_layout import Layout
from ....design.machines.log_grapple import LogGrapple
from ...shapes import centred
from ..notes import Between, Fit, Notes, Round, Size, cylinder_rating, load_limit, pin_steel, running_fits


def notes(grapple: LogGrapple) -> Notes:
    jaw, link, crank = grapple.jaw, grapple.link, grapple.crank
    pins = {
        name: Round(f"{name}.diameter", getattr(grapple, name).diameter)
        for name in ("pivot_pin", "cylinder_pin", "link_pin")
    }
    cranks = [
        Between("crank.thickness", "y", centred(crank.thickness)),
        Round("crank.radius", 2 * crank.radius, is_radius=True),
    ]
    sizes: dict[str, list[Size]] = {
        "jaw": [
            Between("jaw.thickness", "y", centred(jaw.thickness)),
            Between("jaw.pivot_offset", "x", (-jaw.pivot_offset, 0)),
            Between("jaw.pivot_height", "z", (-jaw.pivot_height, 0)),
            Between("jaw.cylinder_lever", "z", (0, jaw.cylinder_lever)),
            Round("jaw.inner_radius", 2 * jaw.inner_radius, is_radius=True),
            pins["pivot_pin"],
            pins["cylinder_pin"],
        ],
        "link": [
            Between("link.length", "x", centred(link.length)),
            Between("link.depth", "z", centred(link.depth)),
            Between("link.thickness", "y", centred(link.thickness)),
            pins["link_pin"],
        ],
        "frame": [Round("frame.cheek_radius", 2 * grapple.frame.cheek_radius, is_radius=True), pins["pivot_pin"]],
        "left_crank": cranks,
        "right_crank": cranks,
        **{name: [size] for name, size in pins.items()},
    }
    fits = running_fits(*(pin.diameter for pin in pins.values()))
    remarks = {
        "assembly": ["Weld the tip bars and cross tubes to their jaws' inner plates, as their sheets show."],
        "jaw": ["Bore the plates of one jaw and its cranks together.", *_tie_places(grapple)],
        "frame": ["Suit the stub and its hole to the rotator."],
        **{name: pin_steel(getattr(grapple, name)) for name in pins},
    }
    remarks["assembly"] += [f"Plates come in pairs. The checks are for {jaw.plates} in a jaw."] * (jaw.plates % 2)
    return Notes(
        sizes,
        bought=cylinder_rating(grapple.cylinder),
        fits=dict.fromkeys(sizes, fits) | {"spacer": [Fit(grapple.pivot_pin.diameter, "D10")]},
        remarks=remarks,
        marking=load_limit(grapple.load.rated),
        marked="frame",
    )


def _tie_places(grapple: LogGrapple) -> list[str]:
    places = {name.replace("_", " "): Layout(grapple).tie(name)[0] for name in ("tip_bar", "cross_tube")}
    return [
        f"On the inner plates, mark the {name}'s centre: {abs(at.real):.0f} {'right' if at.real > 0 else 'left'} of the "
        f"pivot, and {abs(at.imag):.0f} {'above' if at.imag > 0 else 'below'} it."
        for name, at in places.items()
    ]
