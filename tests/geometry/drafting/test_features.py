from dataclasses import replace

import numpy as np
import pytest
from liftwright.design.catalogues.sections import parse_section
from liftwright.geometry.beams import beam
from liftwright.geometry.blocks import member
from liftwright.geometry.drafting.details import details_of
from liftwright.geometry.drafting.own_part import _fits
from liftwright.geometry.drafting.pieces import pieces_of
from liftwright.geometry.drafting.rounds import barrels_of
from liftwright.geometry.drafting.stock import blank_of
from liftwright.geometry.model import STEEL, Joint, JointKind, make_part
from liftwright.geometry.pins import retained_pin
from liftwright.geometry.shapes import X, Y, box, on_cylinder, rod


def askew(solid):
    return solid.rotate((0, 0, 0), (3, -1, 7), 137).translate((500, -20, 3)).Solids()[0]


@pytest.mark.parametrize("name", ["RHS 100x60x5", "CHS 114.3x6", "HEA 200", "UPN 160"])
def test_a_section_is_recognised_however_it_lies(name):
    blank = blank_of(askew(member(name, (0, 0, 0), (700, 0, 0)).solid))
    assert (blank.size, blank.ends, blank.is_plain) == (f"{name} × 700", "square / square", True)


def test_a_mitre_has_its_angle_and_a_bush_its_bore():
    wedge = box((0, 300), (-200, 200), (-200, 200)).rotate((0, 0, 0), Y, 30).translate((500, 0, 0))
    mitred = blank_of(askew(beam(parse_section("RHS 100x60x5"), (0, 600)).cut(wedge)))
    assert set(mitred.ends.split(" / ")) == {"square", "30°"} and not mitred.is_plain
    assert mitred.length == pytest.approx(500 + 50 * np.tan(np.pi / 6))
    assert blank_of(askew(rod(45, X, (0, 100), bore=25))).size == "round Ø45 bore Ø25 × 100"


def test_a_rebated_plate_is_cut_to_its_whole_side():
    blank = blank_of(box((0, 200), (0, 100), (0, 20)).cut(box((0, 60), (0, 100), (10, 20))).Solids()[0])
    assert blank.size == "milled plate 20 × 100 × 200" and blank.side.Area() == pytest.approx(20000)


def test_a_mirror_image_is_another_piece_and_a_turned_copy_is_not():
    handed = box((0, 90), (0, 60), (0, 40)).cut(box((0, 30), (0, 20), (0, 10))).Solids()[0]
    copies = {"a": [handed], "b": [askew(handed)], "c": [handed.mirror("XY")]}
    assert [piece.name for piece in pieces_of(replace(make_part("part", handed, STEEL), pieces=copies))] == [
        "a, b",
        "c",
    ]


def test_a_pins_two_grooves_are_one_detail_with_its_distance_from_the_end():
    pin = retained_pin("pin", 40, 100).pin.solid
    (groove,) = details_of(pin, barrels_of(pin), (0, 2))
    assert len(groove.ends) == 2 and np.diff(np.real(groove.steps)) == pytest.approx([1.75, 3.8])
    assert sorted(2 * np.imag(groove.diameters)) == pytest.approx([37.5, 40])


@pytest.mark.parametrize(
    ("hole", "grades"), [(39.95, []), (40, ["H7", "g6"]), (40.2, ["H9", "h9"]), (42, ["H13", "h11"])]
)
def test_a_fit_keeps_the_modelled_clearance_and_a_press_fit_gets_none(hole, grades):
    solids = {hole: rod(80, X, (0, 20), bore=hole)}, {40: rod(40, X, (0, 20))}
    faces = tuple(list(filter(on_cylinder(size, X), solid.Faces())) for each in solids for size, solid in each.items())
    joint = Joint((0, 1), ("eye", "pin"), faces, JointKind.CONTACT, 1.0, (hole - 40) / 2, (hole - 40) / 2)
    assert [fit.grade for _, fit in _fits(joint)] == grades
