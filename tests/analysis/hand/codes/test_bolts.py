"""One bolt's resistances, against worked examples of EN 1993-1-8, and the bolt group by hand."""

from dataclasses import replace

import numpy as np
import pytest
from liftwright.analysis.hand.codes.bolts import (
    BoltRules,
    Plate,
    distance_checks,
    slip_check,
    strength_checks,
    working_checks,
)
from liftwright.analysis.hand.statics.bolt_groups import BoltGroup
from liftwright.design.bolts import Bolts
from pydantic import ValidationError

PLATE = Plate("plate", 10.0, 22.0, 470.0, [(40, 0, 0), (0, 35, 0), (0, -60, 0)], [])
ALONG = (1e3, 0, 0)


def bolts(size="M20", grade="8.8", **keys):
    return Bolts.model_validate({"name": "b", "holes": "h", "size": size, "class": grade, **keys})


def rules(given, plates=(PLATE,) * 3, **keys):
    return BoltRules(given.fastener, given.preload_force, 1.5, plates, (500, 500), [0.0] * (len(plates) - 1), **keys)


def resistances(found, force=ALONG):
    planes = len(found.gaps)
    return {
        name: check.capacity
        for name, check in strength_checks(found, 1e3, [1e3] * planes, [force] * (planes + 1)).items()
    }


def test_an_m20_has_the_resistances_of_the_worked_examples():
    found = resistances(rules(bolts()))
    assert [found[mode] for mode in ("tension", "shear", "bearing")] == pytest.approx([141.1, 94.1, 113.9], rel=2e-3)
    assert resistances(rules(bolts(shank=True)))["shear"] == pytest.approx(120.6, rel=1e-3)
    assert resistances(rules(bolts(grade=10.9)))["shear"] == pytest.approx(98.0, rel=2e-3)
    assert found["punching"] == pytest.approx(0.6 * np.pi * 31.5 * 10 * 470 / 1250, rel=0.02)


def test_bearing_follows_the_force_and_the_joint():
    assert resistances(rules(bolts()), (-1e3, 0, 0))["bearing"] == pytest.approx(2.5 * 470 * 200 / 1250)
    assert resistances(rules(bolts(), [PLATE] * 2), (-1e3, 0, 0))["bearing"] == pytest.approx(1.5 * 470 * 200 / 1250)
    in_a_row = replace(PLATE, neighbours=[(-55, 0, 0)])
    expected = 2.5 * (55 / 66 - 0.25) * 470 * 200 / 1250
    assert resistances(rules(bolts(), [in_a_row] * 3), (-1e3, 0, 0))["bearing"] == pytest.approx(expected)


def test_slip_needs_the_preload_of_the_worked_example():
    """Two faces hold 109.76 kN."""
    found = rules(bolts(grade="10.9", preload="full"), friction=0.4, slip="ultimate")
    assert found.preload == pytest.approx(171.5e3, rel=2e-3)
    assert slip_check(found, 109.76e3 / 2, 0).utilisation == pytest.approx(1, rel=2e-3)
    assert slip_check(found, 109.76e3 / 4, 171.5e3 / 1.6).utilisation == pytest.approx(1, rel=2e-3)
    assert slip_check(replace(found, slip="service"), 109.76e3 / 2, 0).utilisation == pytest.approx(
        1.1 / 1.25 / 1.5, rel=2e-3
    )


def test_a_head_is_failed_only_for_a_pressure_that_is_too_high_for_its_plate():
    assert working_checks(rules(bolts()), 130e3)["pressure"].passed
    limits = [replace(PLATE, tensile_strength=strength).seat_pressure for strength in (340, 700, 1000)]
    assert limits == pytest.approx([490, 770, 1100], rel=0.01)  # VDI 2230 has 490, 770 and 1170
    assert not working_checks(rules(bolts(), [replace(PLATE, tensile_strength=170)] * 2), 130e3)["pressure"].passed


def test_a_hole_may_come_as_near_to_an_edge_as_the_code_allows():
    passes = [
        all(check.passed for check in distance_checks(rules(bolts(), [replace(PLATE, edges=[(e, 0, 0)])] * 2)))
        for e in (26.4, 26)
    ]
    assert passes == [True, False]


@pytest.mark.parametrize(
    ("size", "grade", "area", "tensile"),
    [
        ("m16 x 1.5", 12.9, 167, 1200),
        ("5/8", "grade 5", 145.8, 827),
        ('3/4"-16', "SAE 8", 240.6, 1034),
        ("1-1/4 UNC", "Grade 5", 625.2, 724),
        ("1-8", "A325", 391, 827),
        ("M12", "a2-70", 84.3, 700),
    ],
)
def test_sizes_and_classes_are_read_as_engineers_write_them(size, grade, area, tensile):
    fastener = bolts(size, grade).fastener
    assert (fastener.stress_area, fastener.tensile_strength) == pytest.approx((area, tensile), rel=3e-3)


def test_a_torque_gives_the_preload_of_vdi_2230():
    """Its example B1: 108 N·m gives an M12 64.9 kN."""
    assert bolts("M12", "10.9", torque="108 N*m", thread_friction=0.1).preload_force == pytest.approx(64.9e3, rel=0.02)


@pytest.mark.parametrize(
    "keys", [{"size": "M17"}, {"size": "5/8-13"}, {"grade": "8.9"}, {"preload": "tight"}, {"preload": 80}]
)
def test_what_is_no_bolt_is_refused(keys):
    with pytest.raises(ValidationError):
        bolts(**keys)


def test_a_preload_beyond_yield_is_refused():
    assert [problem.key for problem in bolts(grade="4.6", preload="full").problems("b")] == ["b.preload"]


def test_a_circle_of_bolts_shares_a_moment_and_a_torque():
    angles = np.arange(8) * np.pi / 4
    group = BoltGroup(
        100 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]), np.eye(3)[2], np.full(8, 1 / 8)
    )
    assert group.tensions_from(np.array([0, -1e6, 0]))[0] == pytest.approx(4 * 1e6 / (8 * 200))
    assert np.linalg.norm(group.shears_from(np.array([0, 0, 1e6])), axis=1) == pytest.approx(1e6 / 800)
