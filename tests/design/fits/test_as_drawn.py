"""Designs that pass their strength checks, and cannot be built or used as drawn."""

import math

import pytest
from liftwright.geometry.drafting.notes import notes_of
from liftwright.pipelines import check, load


@pytest.mark.parametrize(
    ("machine", "changes", "failing"),
    [
        ("bench-ride", {"spline.mean_diameter": "360 mm"}, "fit.spline"),
        ("bench-ride", {"spline.mean_diameter": "100 mm"}, "spline.core_stress"),
        ("bench-ride", {"load.bench_mass": "300 kg"}, "as_built.bench.mass"),
        ("hook-block", {"side_plate.hole_spacing": "355 mm"}, "fit.swivel"),
        ("scissor-lift", {"base.thickness": "8 mm", "load.rated": "1 t"}, "base.stress"),
        ("scissor-lift", {"platform.overhang": "900 mm", "platform.length": "2500 mm"}, "lift.platform_roller_force"),
    ],
)
def test_it_fails_a_check(machine, changes, failing):
    assert check(machine).checks[failing].passed and not check(machine, set=changes).checks[failing].passed


def test_a_bolt_under_the_columns_wall_is_not_counted():
    """One of 16 is lost, at the back. The 15 others have their centre R / 15 ahead, and Σx² = (8 − 1 − 1 / 15) R²."""
    result = check("jib-crane", set={"column.pin_offset": "160 mm"})
    ratio = result.values["as_built.bolts.inner_stress"].value / result.values["bolts.inner_stress"].value
    assert ratio == pytest.approx(8 * (math.cos(math.pi / 8) + 1 / 15) / (7 - 1 / 15), rel=1e-3)
    assert any("1 of the inner bolts" in warning for warning in result.warnings)


def test_the_crane_is_marked_with_its_load_chart():
    assert notes_of(load("jib-crane").spec).marking == "WLL 1.7 t with the extension in, WLL 935 kg fully out"
