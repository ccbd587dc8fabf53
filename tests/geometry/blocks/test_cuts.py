import math

import cadquery as cq
import numpy as np
import pytest
from liftwright.geometry.blocks import cope, member, mitre, padeye, section
from pytest import approx

ORIGIN, BOX = (0, 0, 0), "BOX 100x50x4"


def shared_area(a, b):
    return cq.Compound.makeCompound(a.solid.Faces()).intersect(cq.Compound.makeCompound(b.solid.Faces())).Area()


def chord(name):
    return member(name, (-1000, 0, 0), (1000, 0, 0))


@pytest.mark.parametrize(
    ("name", "corners"),
    [
        (BOX, [ORIGIN, (1200, 0, 0), (1200, 800, 0), (0, 800, 0)]),
        ("CHS 60.3x4", [ORIGIN, (3000, 0, 0), (2500, 900, 700)]),
        ("UPN 100", [ORIGIN, (3000, 0, 0), (2500, 900, 0)]),
    ],
)
def test_a_mitred_frame_has_the_volume_of_its_centre_line(name, corners):
    sides = [member(name, corners[k - 1], corner) for k, corner in enumerate(corners)]
    for k in range(len(sides)):
        sides[k - 1], sides[k] = mitre(sides[k - 1], sides[k])
    area, legs = section(name).area, np.subtract(corners, np.roll(corners, 1, axis=0))
    lengths = np.linalg.norm(legs, axis=1)
    turn = math.acos(legs[0] @ legs[1] / lengths[0] / lengths[1])
    assert [side.solid.Volume() for side in sides] == approx(area * lengths, 1e-5)
    assert shared_area(sides[0], sides[1]) == approx(area / math.cos(turn / 2), 1e-4)


def test_a_hole_stays_through_a_mitre():
    drilled = member(BOX, ORIGIN, (500, 0, 0)).cut(cq.Solid.makeCylinder(10, 200, (250, 0, -100)))
    mitred, _ = mitre(drilled, member(BOX, ORIGIN, (0, 500, 0)))
    assert mitred.solid.Volume() == approx(500 * section(BOX).area - 8 * math.pi * 10**2)


def test_a_round_tube_through_another_is_left_sitting_on_its_outside():
    brace = cope(member("CHS 60x4", (0, 800, 0), (0, -150, 0)), chord("CHS 120x5"))
    radius, angle = np.meshgrid(np.arange(26.05, 30, 0.1), np.radians(np.arange(0.5, 360)))
    saddle = np.sqrt(60**2 - (radius * np.sin(angle)) ** 2)
    area = section("CHS 60x4").area
    assert brace.solid.Volume(1e-7) == approx(area * (800 - np.average(saddle, weights=radius)), 1e-4)
    assert shared_area(brace, chord("CHS 120x5")) == approx(area * np.average(60 / saddle, weights=radius), 1e-3)


def test_an_i_beam_fits_between_the_flanges_of_another():
    main = chord("IPE 200")
    cross = cope(member("IPE 200", (0, 800, 0), ORIGIN), main)
    assert cross.solid.BoundingBox().ymin == approx(5.6 / 2)
    assert cross.solid.intersect(main.solid).Volume() == approx(0, abs=1e-3)
    assert cross.faces()["top"][0].Area() == approx(100 * 750)
    web = [face for face in cross.faces()["end"] if face.Center().y < 5.6 / 2 + 1e-6]
    assert [face.Area() for face in web] == approx([5.6 * (200 - 2 * 8.5 - 2 * 12)])


def test_a_member_runs_on_to_the_web_behind_a_channels_axis():
    coped = cope(member(BOX, (0, 800, 0), ORIGIN), chord("UPN 200"))
    assert coped.solid.Volume() / section(BOX).area == approx(800 + 20.1 - 8.5, abs=0.05)


def test_both_ends_are_coped_at_once():
    rails = [member("BOX 200x80x5", (-500, y, 0), (500, y, 0)) for y in (0, 300)]
    rung = cope(member(BOX, ORIGIN, (0, 300, 0)), *rails)
    assert rung.solid.Volume() == approx(220 * section(BOX).area)
    assert [rung.faces()[end][0].Center().y for end in ("start", "end")] == approx([40, 260])


def test_a_padeye_is_coped_to_a_round_tube():
    lug = cope(padeye(ORIGIN, hole=20, thickness=12, radius=30, height=110), chord("CHS 120x5"))
    assert shared_area(lug, chord("CHS 120x5")) == approx(60 * 120 * math.asin(6 / 60))


def box(start, end, up=None):
    return member(BOX, start, end, up)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: mitre(box(ORIGIN, (500, 0, 0)), box((0, 3, 0), (0, 500, 0))), "3 mm apart"),
        (lambda: mitre(box(ORIGIN, (500, 0, 0)), box(ORIGIN, (400, 0, 0))), "lie in each other"),
        (lambda: mitre(box(ORIGIN, (500, 0, 0)), box(ORIGIN, (0, 500, 0), (1, 0, 0))), "do not match"),
        (lambda: mitre(box(ORIGIN, (10, 0, 0)), box(ORIGIN, (0, 500, 0))), "other end"),
        (lambda: mitre(*mitre(box(ORIGIN, (500, 0, 0)), box(ORIGIN, (0, 500, 0)))), "already"),
        (lambda: cope(box((0, 500, 0), (0, 25, 0)), chord(BOX)), "removes nothing"),
        (lambda: cope(box((0, 10, 0), ORIGIN), chord(BOX)), "removes everything"),
        (lambda: cope(box((0, 500, 0), (0, -500, 0)), chord(BOX)), "in two"),
        (lambda: cope(chord(BOX)), "nothing to fit"),
        (lambda: cope(chord(BOX), cq.Workplane().box(1, 1, 1)), "Workplane"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
