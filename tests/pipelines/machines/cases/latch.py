import cadquery as cq


def build():
    """A sprung jaw whose 45 degree barb holds a bar by 3 mm."""
    jaw = (
        cq.Workplane("XZ")
        .polyline([(-8, 0), (0, 0), (0, 297), (3, 300), (3, 312), (-8, 312)])
        .close()
        .extrude(20, both=True)
    )
    bar = (
        cq.Workplane("XZ")
        .polyline([(0.5, 270), (30, 270), (30, 300), (3, 300), (0.5, 297.5)])
        .close()
        .extrude(20, both=True)
    )
    return cq.Assembly().add(jaw, name="jaw").add(bar, name="bar")
