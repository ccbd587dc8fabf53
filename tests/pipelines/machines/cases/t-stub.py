import cadquery as cq


def build(flange=15):
    """Two T-stubs back to back, with a hole on each side of the web."""
    holes = cq.Workplane().pushPoints([(-50, 0), (50, 0)]).circle(9).extrude(flange)
    upper = cq.Workplane().rect(170, 70).extrude(flange).union(cq.Workplane().rect(16, 70).extrude(60)).cut(holes)
    return cq.Assembly().add(upper, name="upper").add(upper.mirror("XY"), name="lower")
