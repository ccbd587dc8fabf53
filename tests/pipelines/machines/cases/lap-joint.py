import cadquery as cq


def build(end=40):
    """A strap between two cover plates, with one hole through all three, at `end` from the strap's end."""
    hole = cq.Workplane().circle(9).extrude(40, both=True)
    strap = cq.Workplane().box(100 + end, 60, 12).translate((50 - end / 2, 0, 0)).cut(hole)
    upper = cq.Workplane().box(140, 60, 10).translate((-30, 0, 11)).cut(hole)
    return cq.Assembly().add(strap, name="strap").add(upper, name="upper").add(upper.mirror("XY"), name="lower")
