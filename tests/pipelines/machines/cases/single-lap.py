import cadquery as cq


def build():
    """Two straps that overlap, with two holes. They tilt under a pull, and touch only at their ends."""
    holes = cq.Workplane().pushPoints([(40, 0), (100, 0)]).circle(9).extrude(20, both=True)
    lower, upper = (cq.Workplane(origin=(x, 0, z)).box(200, 80, 10).cut(holes) for x, z in ((40, -5), (100, 5)))
    return cq.Assembly().add(lower, name="lower").add(upper, name="upper")
