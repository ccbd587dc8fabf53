import cadquery as cq


def build(rise=15):
    """One link of a toggle: 50 x 30, holes 500 apart, the knee `rise` above the fixed pin."""
    import math

    link = cq.Workplane("XZ").center(250, 0).rect(560, 50).extrude(15, both=True)
    link = link.cut(cq.Workplane("XZ").pushPoints([(0, 0), (500, 0)]).circle(10).extrude(20, both=True))
    return link.rotate((0, 0, 0), (0, -1, 0), math.degrees(math.asin(rise / 500)))
