import cadquery as cq


def build():
    """A 6082-T6 upright on a base, as two solids."""
    base, arm = cq.Workplane("XY").rect(120, 100).extrude(-30), cq.Workplane("XY").rect(60, 12).extrude(100)
    return cq.Assembly().add(base, name="base").add(arm, name="arm")
