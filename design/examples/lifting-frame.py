"""A mitred frame of tubes with a padeye at each corner. The origin is its middle, and z points up."""

from liftwright.geometry.blocks import Weldment, member, mitre, padeye, section

CORNERS = {"NE": (1, 1), "NW": (-1, 1), "SW": (-1, -1), "SE": (1, -1)}


def build(tube: str, length: float, width: float, inset: float, plate: float, height: float) -> Weldment:
    corners = [(east * length / 2, north * width / 2, 0) for east, north in CORNERS.values()]
    sides = [member(tube, corners[k - 1], corners[k]) for k in range(4)]
    for k in range(4):
        sides[k - 1], sides[k] = mitre(sides[k - 1], sides[k])

    frame = Weldment()
    for name, side in zip(("east", "north", "west", "south"), sides, strict=True):
        frame.add(name, side)
    for name, (east, north) in CORNERS.items():
        root = (east * (length / 2 - inset), north * width / 2, section(tube).depth / 2)
        frame.add(name, padeye(root, hole=20, thickness=plate, radius=28, height=height, width=110))
    return frame
