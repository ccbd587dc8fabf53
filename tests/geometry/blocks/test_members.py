import math

import cadquery as cq
import pytest
from liftwright.geometry.blocks import member, padeye, section
from pytest import approx

ORIGIN, ALONG_X = (0, 0, 0), (1000, 0, 0)


def extent(solid):
    box = solid.BoundingBox()
    return box.xlen, box.ylen, box.zlen


# Area in cm², and second moments in cm⁴ about the strong and the weak axis, from the steel tables.
@pytest.mark.parametrize(
    ("name", "area", "strong", "weak"),
    [
        ("IPE 200", 28.5, 1943, 142),
        ("HEB 200", 78.1, 5696, 2003),
        ("RHS 100x50x4", 10.9, 134, 44.9),
        ("CHS 114.3x5", 17.2, 257, 257),
        ("UPN 80", 11.02, 106, 19.4),
        ("UPN 180", 28.0, 1350, 114),
        ("UPN 200", 32.2, 1910, 148),
        ("UPN 350", 77.3, 12840, 570),
        ("UPN 380", 80.4, 15760, 615),
        ("UPN 400", 91.5, 20350, 846),
    ],
)
def test_a_member_has_the_tables_properties_about_its_axis(name, area, strong, weak):
    solid = member(name, ORIGIN, ALONG_X).solid
    inertia = cq.Shape.matrixOfInertia(solid.faces("<X"))
    assert solid.Volume() == approx(1000 * section(name).area)
    assert solid.Center().toTuple() == approx((500, 0, 0), abs=1e-6)
    assert (section(name).area / 100, inertia[1][1] / 1e4, inertia[2][2] / 1e4) == approx((area, strong, weak), 0.007)


def test_a_section_has_its_sizes():
    beam, tube = section("ipe200"), section("CHS 114.3x5")
    assert (beam.name, beam.depth, beam.width, beam.web, beam.flange) == ("IPE 200", 200, 100, 5.6, 8.5)
    assert (tube.depth, tube.width, tube.web, tube.flange) == (114.3, 114.3, 5, 5)


def test_a_channels_flanges_point_to_the_left():
    assert member("UPN 200", ORIGIN, ALONG_X).solid.BoundingBox().ymin == approx(-20.1, abs=0.05)


@pytest.mark.parametrize(
    ("end", "up", "sizes"),
    [
        ((0, 900, 0), None, (50, 900, 100)),
        ((0, 0, 900), None, (100, 50, 900)),
        ((0, 0, 900), (0, 1, 5), (50, 100, 900)),
    ],
)
def test_the_depth_points_up(end, up, sizes):
    assert extent(member("BOX 100x50x4", ORIGIN, end, up).solid) == approx(sizes)


def test_a_tapered_padeye_has_tangent_sides():
    lug = padeye((10, 20, 30), hole=30, thickness=12, radius=40, height=60, width=160, up=(0, 1, 0), along=(0, 0, 1))
    tangent, arc = math.sqrt(100**2 - 40**2), math.pi - math.atan2(80, 60) - math.acos(40 / 100)
    assert lug.solid.Volume() == approx(12 * (80 * 60 + 40 * tangent + arc * 40**2 - math.pi * 15**2))
    assert extent(lug.solid) == approx((12, 100, 160))
    assert lug.faces()["hole"][0].Center().toTuple() == approx((10, 80, 30))


def plate(**changes):
    return padeye(**{"at": ORIGIN, "hole": 30, "thickness": 12, "radius": 40, "height": 60} | changes)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: member("IPE 201", ORIGIN, ALONG_X), "Did you mean"),
        (lambda: member("IPE 200", ORIGIN, ORIGIN), "no length"),
        (lambda: member("IPE 200", ORIGIN, (0, 0, 5), up=(0, 0, 1)), "up is parallel"),
        (lambda: member("IPE 200", ORIGIN, (1, 2)), "three numbers"),
        (lambda: member("IPE 200", ORIGIN, (1, 2, math.nan)), "three numbers"),
        (lambda: plate(hole=80), "Make radius more than 40"),
        (lambda: plate(height=15), "Make height more than 15"),
        (lambda: plate(width=70), "80 mm or more"),
        (lambda: plate(thickness="12 mm"), "as a number"),
        (lambda: plate(up=(1, 0, 0)), "parallel"),
        (lambda: plate().cut(cq.Workplane().box(5, 5, 5).translate((0, 50, 0))), "removes nothing"),
        (lambda: plate().cut(cq.Workplane().box(5, 50, 500)), "leaves 2 pieces"),
        (lambda: plate().cut(cq.Workplane().circle(5)), "without a solid"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
