import cadquery as cq


def build(play=0.4, pin=10, clearance=0.2):
    """A fork, an eye with `play` to each cheek, and a pin that is far too thin."""
    hole = cq.Workplane("XZ").circle((pin + clearance) / 2).extrude(50, both=True)
    inside = 20 + 2 * play
    fork = (
        cq.Workplane("XY")
        .box(110, inside + 24, 60)
        .translate((-25, 0, 0))
        .cut(cq.Workplane("XY").box(100, inside, 70))
        .cut(hole)
    )
    eye = cq.Workplane("XY").box(110, 20, 60).translate((25, 0, 0)).cut(hole)
    bolt = cq.Workplane("XZ", origin=(0, 25, 0)).circle(pin / 2).extrude(50)
    return cq.Assembly().add(fork, name="fork").add(eye, name="eye").add(bolt, name="pin")
