"""A post along z with a mitred arm along x, and a lug under the arm's tip."""

from liftwright.geometry.blocks import Weldment, member, mitre, padeye, section


def build(tube: str, height: float, reach: float, drop: float) -> Weldment:
    knee = (0, 0, height)
    post, arm = mitre(member(tube, (0, 0, 0), knee), member(tube, knee, (reach + 80, 0, height)))
    underside = (reach, 0, height - section(tube).depth / 2)

    davit = Weldment()
    davit.add("post", post)
    davit.add("arm", arm)
    davit.add("lug", padeye(underside, hole=20, thickness=15, radius=28, height=drop, width=100, up=(0, 0, -1)))
    return davit
