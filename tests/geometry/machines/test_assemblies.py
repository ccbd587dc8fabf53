import math
import re
from functools import cache

import cadquery as cq
import pytest
from liftwright.analysis.hand.machines.scissor_lift.statics import Posed
from liftwright.design.machines import machine_module
from liftwright.design.reading.design_file import entries
from liftwright.geometry.collisions import Collisions
from liftwright.geometry.mirror_planes import find_mirrors
from liftwright.outputs.files.step import write_steps
from liftwright.pipelines import DesignError, load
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
    ("scissor-lift", {"cylinder.lower_at": "0 mm", "cylinder.upper_at": "750 mm", "pose.angle": "7 deg"}),
    ("bench-ride", {}),
    ("bench-ride", {"pose.angle": "0 deg"}),
    ("bench-ride", {"pose.angle": "250 deg", "bench_arm.section": "RHS 300x200x12", "shaft.fillet": "10 mm"}),
    ("log-grapple", {}),
    ("log-grapple", {"pose.opening": 0.5}),
    ("log-grapple", {"pose.opening": 1, "jaw.plates": 4}),
    ("log-grapple", {"pose.opening": 1, "pivot_pin.cheek_thickness": "15.1 mm", "pivot_pin.diameter": "46.7 mm"}),
]


@cache
def built(machine, sizes):
    """A machine that can place its parts anew is built once for all its poses."""
    return build_model(load(machine, set=dict(sizes)).spec).parts, Collisions()


@pytest.mark.parametrize(("machine", "changes"), VARIANTS)
def test_no_two_solids_overlap(machine, changes):
    spec, geometry = load(machine, set=changes).spec, machine_module("geometry", machine)
    if hasattr(geometry, "placements"):
        parts, collisions = built(machine, tuple(item for item in changes.items() if not item[0].startswith("pose.")))
        assert collisions.among(geometry.placements(spec, parts)) == {}
    else:
        assert Collisions().among(build_model(spec).placements) == {}


@pytest.mark.parametrize("machine", ["jib-crane", "scissor-lift", "log-grapple"])
def test_a_weldments_pieces_make_it_up(machine):
    weldments = [part for part in built(machine, ())[0].values() if part.pieces]
    assert weldments
    for part in weldments:
        volume = sum(piece.Volume() for copies in part.pieces.values() for piece in copies)
        assert volume == pytest.approx(part.volume, rel=1e-3), part.name
        assert {name for seam in part.seams for name in seam.pieces} >= set(part.pieces), part.name


def test_the_lifts_statics_weighs_what_is_built():
    lift = load("scissor-lift").spec
    placed = machine_module("geometry", "scissor-lift").placements(lift, built("scissor-lift", ())[0])
    moving = [placement for placement in placed if placement.part.name != "base"]
    masses = [placement.part.mass for placement in moving]
    centres = [
        placement.part.solid.Center().transform(cq.Matrix(placement.location.wrapped.Transformation())).x
        for placement in moving
    ]
    statics = Posed(lift, lift.arms.raised_angle, 0.0).solve(as_built=True)
    fixed, roller = (
        2 * statics.force(joint, arm).imag / 9810 for joint, arm in (("base_pin", "arm_1"), ("base_roller", "arm_2"))
    )
    assert fixed + roller - lift.load.rated == pytest.approx(sum(masses), rel=0.01)
    span = lift.arms.length * math.cos(lift.arms.raised_angle)
    assert roller * span == pytest.approx(sum(mass * x for mass, x in zip(masses, centres, strict=True)), rel=0.01)


@pytest.mark.parametrize("machine", dict(VARIANTS))
def test_step_files_read_back_as_reported(machine, tmp_path):
    parts = write_steps(build_model(load(machine).spec), machine, tmp_path)
    for name, part in parts.items():
        (solid,) = cq.importers.importStep(str(tmp_path / part.step)).solids().vals()
        assert solid.isValid(), name
        assert solid.Volume() == pytest.approx(part.volume, rel=1e-4), name
    assembly = tmp_path / "step/assembly.step"
    assert cq.importers.importStep(str(assembly)).solids().size() == sum(
        len(part.placements) for part in parts.values()
    )
    assert all(text in assembly.read_text(errors="replace") for text in ("COLOUR_RGB", *parts))


def test_side_plate_volume_by_arithmetic():
    plate = build_model(load("hook-block").spec).parts["side_plate"]
    assert plate.volume == pytest.approx(18 * (240 * 420 + math.pi * 120**2 - 2 * math.pi * 45**2))


def test_sheaves_that_would_hit_the_nut_are_refused():
    with pytest.raises(DesignError, match="side_plate.hole_spacing"):
        build_model(load("hook-block", set={"side_plate.hole_spacing": "250 mm"}).spec)


def test_a_turned_ellipse_has_no_mirror_but_its_middle():
    solid = cq.Workplane().ellipse(30, 10, rotation_angle=30).extrude(10).val().Solids()[0]
    assert [mirror.axis for mirror in find_mirrors(solid)] == [2]
