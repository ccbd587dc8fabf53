"""The lifting lug's sizes and bought-in items."""

from ....design.machines.lifting_lug import Base, LiftingLug
from ....design.padeye import Gussets, Padeye
from ...shapes import centred
from ..notes import Between, Fit, Notes, Round, Size, load_limit, running_fits, section_sizes


def notes(lug: LiftingLug) -> Notes:
    plate, face = lug.plate, lug.plate.thickness / 2
    is_tapered = plate.root_width > plate.width
    sizes: list[Size] = [
        Between("plate.thickness", "y", (-face, face)),
        Between("plate.base_width" if is_tapered else "plate.width", "x", centred(plate.root_width)),
        Between("plate.end_distance", "z", (0, plate.end_distance)),
        Between("plate.height", "z", (-plate.height, 0)),
        Round("plate.hole", plate.hole),
    ]
    if is_tapered:
        top = Between("plate.width", "x", centred(plate.width))
        sizes.append(top if plate.end == "straight" else Round("plate.end", 2 * plate.end_radius, is_radius=True))
    if lug.cheeks:
        sizes += [
            Between("cheeks.thickness", "y", (face, lug.bearing_length / 2)),
            Round("cheeks.diameter", lug.cheeks.diameter),
        ]
    parts = {"lug": sizes + (_gusset_sizes(plate, lug.gussets) if lug.gussets else [])}
    if lug.pin:
        parts["pin"] = [Round("pin.diameter", lug.pin.diameter)]
    if lug.base:
        parts["base"] = _base_sizes(lug.base)
    stock = {"base": lug.base.section.name} if lug.base and lug.base.section else {}
    is_loose = plate.hole - lug.pin_diameter > 0.4  # more than a running fit would give
    fits = (
        [Fit(plate.hole, "H13"), Fit(lug.pin_diameter, "h11")]
        if is_loose
        else running_fits(plate.hole, lug.pin_diameter)
    )
    electrode = (
        [f"Weld metal: a tensile strength of at least {lug.weld.electrode:.0f} MPa."] if lug.weld.electrode else []
    )
    return Notes(
        parts,
        stock,
        {"pin": f"of a {lug.shackle.size.name}"} if lug.shackle else {},
        fits=dict.fromkeys(("lug", "pin"), fits),
        remarks={"lug": electrode, "pin": ["As long as its ears are wide. Add a head or a retainer to suit them."]},
        marking=load_limit(lug.load.rated),
        marked="lug",
    )


def _gusset_sizes(plate: Padeye, gussets: Gussets) -> list[Size]:
    face, half = plate.thickness / 2, gussets.thickness / 2
    sizes: list[Size] = [
        Between("gussets.thickness", "x", centred(gussets.thickness, gussets.places[0])),
        Between("gussets.width", "y", (face, face + gussets.width)),
        Between("gussets.height", "z", (-plate.height, gussets.height - plate.height)),
    ]
    if gussets.spacing:
        sizes.append(Between("gussets.spacing", "x", centred(gussets.spacing, half)))
    return sizes


def _base_sizes(base: Base) -> list[Size]:
    if not base.section:
        keys = ("length", "x"), ("width", "y"), ("thickness", "z")
        return [Between(f"base.{key}", axis, centred(getattr(base, key))) for key, axis in keys]
    sizes = [Between("base.span", "x", centred(base.span)), *section_sizes("base", base.section)]
    if base.stiffener_thickness:
        sizes.append(Between("base.stiffener_thickness", "x", centred(base.stiffener_thickness)))
    return sizes
