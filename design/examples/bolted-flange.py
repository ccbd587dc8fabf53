import cadquery as cq


def build(
    tube: float = 168.3,
    wall: float = 8,
    height: float = 400,
    circle: float = 250,
    count: int = 8,
    hole: float = 18,
    flange: float = 20,
    base: float = 25,
) -> cq.Assembly:
    """A tubular post with a flange, on a base plate. The bolts are not drawn: their holes are enough."""
    rim, bore = circle + 4 * hole, tube - 2 * wall
    holes = cq.Workplane(origin=(0, 0, -base)).polarArray(circle / 2, 180 / count, 360, count).circle(hole / 2)
    holes = holes.extrude(base + flange)
    post = cq.Workplane().circle(rim / 2).circle(bore / 2).extrude(flange)
    post = post.union(cq.Workplane().circle(tube / 2).circle(bore / 2).extrude(height))
    plate = cq.Workplane().circle(rim / 2 + 20).circle(bore / 2).extrude(-base)
    return cq.Assembly().add(post.cut(holes), name="post").add(plate.cut(holes), name="base")
