import math
import re
from itertools import combinations

import cadquery as cq
import pytest
from liftwright.design.reading.design_file import entries
from liftwright.geometry.mirror_planes import find_mirrors
from liftwright.pipelines import DesignError, build, load
from liftwright.pipelines.stages.solids import build_model


def scaled_hook_block(tonnes, falls):
    """Stress stays the same when lengths grow with the root of the load."""
    scale = math.sqrt(tonnes / 16)
    typed = entries(load("hook-block").data)
    lengths = {
        key: f"{float(value[:-3]) * scale:.2f} mm" for key, value in typed if re.fullmatch(r"[\d.]+ mm", str(value))
    }
    return lengths | {
        "load.rated": f"{tonnes} t",
        "reeving.falls": falls,
        "hook_nut.thread": f"Tr {90 * scale:.0f}x{12 * scale:.0f}",
    }


VARIANTS = [
    ("hook-block", {}),
    ("hook-block", scaled_hook_block(1, 2)),
    ("hook-block", scaled_hook_block(5, 4)),
    ("hook-block", scaled_hook_block(100, 12)),
    (
        "hook-block",
        {"side_plate.end_distance": "90 mm", "traverse.trunnion_length": "18 mm", "traverse.bore": "120 mm"},
    ),
    ("jib-crane", {}),
    ("jib-crane", {"pose.angle": "135 deg", "pose.extension": "900 mm"}),
    ("jib-crane", {"pose.angle": "45 deg", "pose.extension": "300 mm"}),
    (
        "jib-crane",
        {"boom.section": "BOX 180x140x10", "column.section": "RHS 220x180x12", "column.pin_offset": "200 mm"},
    ),
    ("scissor-lift", {}),
    ("scissor-lift", {"pose.angle": "7 deg"}),
    ("scissor-lift", {"arms.stages": 3, "pins.gap": "5 mm", "pose.angle": "20 deg"}),
    ("scissor-lift", {"arms.stages": 1, "cylinder.upper_at": "1200 mm", "arms.lowered_angle": "15 deg"}),
    ("bench-ride", {}),
    ("bench-ride", {"pose.angle": "0 deg"}),
    ("bench-ride", {"pose.angle": "250 deg", "bench_arm.section": "RHS 300x200x12", "shaft.fillet": "10 mm"}),
    ("log-grapple", {}),
    ("log-grapple", {"pose.opening": 0.5}),
    ("log-grapple", {"pose.opening": 1, "jaw.plates": 4}),
]


@pytest.mark.parametrize(("machine", "changes"), VARIANTS)
def test_no_two_solids_overlap(machine, changes):
    placed = {
        name: placement.part.solid.moved(placement.location)
        for name, placement in build_model(load(machine, set=changes).spec).instances().items()
    }
    boxes = {name: solid.BoundingBox() for name, solid in placed.items()}
    overlaps = {
        (first, second): volume
        for first, second in combinations(placed, 2)
        if not boxes[first].wrapped.IsOut(boxes[second].wrapped)
        and (volume := placed[first].intersect(placed[second]).Volume()) > 1e-3
    }
    assert overlaps == {}


@pytest.mark.parametrize("machine", dict(VARIANTS))
def test_step_files_read_back_as_reported(machine, tmp_path):
    result = build(machine, out=tmp_path)
    for name, part in result.parts.items():
        (solid,) = cq.importers.importStep(str(tmp_path / part.step)).solids().vals()
        assert solid.isValid(), name
        assert solid.Volume() == pytest.approx(part.volume, rel=1e-4), name
    assembly = tmp_path / "step/assembly.step"
    assert cq.importers.importStep(str(assembly)).solids().size() == sum(
        len(part.placements) for part in result.parts.values()
    )
    assert all(text in assembly.read_text(errors="replace") for text in ("COLOUR_RGB", *result.parts))


def test_side_plate_volume_by_arithmetic():
    plate = build_model(load("hook-block").spec).parts["side_plate"]
    assert plate.volume == pytest.approx(18 * (240 * 420 + math.pi * 120**2 - 2 * math.pi * 45**2))


def test_sheaves_that_would_hit_the_nut_are_refused():
    with pytest.raises(DesignError, match="side_plate.hole_spacing"):
        build_model(load("hook-block", set={"side_plate.hole_spacing": "250 mm"}).spec)


def test_a_turned_ellipse_has_no_mirror_but_its_middle():
    solid = cq.Workplane().ellipse(30, 10, rotation_angle=30).extrude(10).val().Solids()[0]
    assert [mirror.axis for mirror in find_mirrors(solid)] == [2]
