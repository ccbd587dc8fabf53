"""A rolled beam along x, from the origin. The wheels run on its lower flange."""

from liftwright.geometry.blocks import Weldment, member, section


def build(profile: str, span: float) -> Weldment:
    size = section(profile)
    rail = Weldment()
    rail.add("beam", member(profile, (0, 0, 0), (span, 0, 0)))
    for name, side in (("left", 1), ("right", -1)):
        rail.name_face(name, "beam", near=(span / 2, side * 0.45 * size.width, size.flange - size.depth / 2))
    return rail
