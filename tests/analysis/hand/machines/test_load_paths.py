"""Hand values against a second way to them: a textbook, virtual work, another program, or plain statics."""

import cmath
import math
from dataclasses import replace

import cadquery as cq
import numpy as np
import pytest
from liftwright.analysis.hand.machines.log_grapple.travel import stalled
from liftwright.analysis.hand.machines.scissor_lift.space import SpaceFrame
from liftwright.analysis.hand.machines.scissor_lift.statics import Posed
from liftwright.design.linkages.log_grapple import Linkage
from liftwright.design.published import published_machines
from liftwright.design.published.mends import mended
from liftwright.pipelines import check, load
from liftwright.pipelines.stages.advice import responses
from liftwright.pipelines.stages.hand import calculate
from Pynite import FEModel3D


def sheet_of(machine, **changes):
    spec = load(machine, set={key.replace("__", "."): value for key, value in changes.items()}).spec
    return spec, calculate(spec)


def assert_values(sheet, expected, rel=1e-3):
    assert {key: sheet[key] for key in expected} == pytest.approx(expected, rel=rel)


def test_shigleys_crane_hook():
    """Mechanical Engineering Design's example: a 0.75 × 4 in section at 2 in, under 5 kip, has 16.9 and −5.63 ksi."""
    sizes = {"throat": 4, "depth": 4, "inner_width": 0.75, "outer_width": 0.75, "corner_radius": 0.001}
    _, sheet = sheet_of("hook-block", **{f"hook__{key}": f"{size} in" for key, size in sizes.items()})
    ksi = 5 * 4448.22 / sheet["load.design_force"] / 6.89476
    found = [ksi * sheet[f"hook.{fibre}_stress"] for fibre in ("inner", "outer", "saddle")]
    assert found == pytest.approx([16.9, 5.63, 16.9 / 2], rel=3e-3)


def test_the_hooks_section_is_the_cad_kernels():
    block, sheet = sheet_of("hook-block")
    hook = block.hook
    corners = [
        (hook.throat / 2 + x, side * width / 2)
        for x, width, side in (
            (0, hook.inner_width, -1),
            (hook.depth, hook.outer_width, -1),
            (hook.depth, hook.outer_width, 1),
            (0, hook.inner_width, 1),
        )
    ]
    solid = cq.Workplane().polyline(corners).close().extrude(1).edges("|Z").fillet(hook.corner_radius).val()
    assert_values(sheet, {"hook.area": solid.Volume(), "hook.centroid_radius": solid.Center().x})


def test_the_hook_blocks_mean_stresses():
    block, sheet = sheet_of("hook-block")
    force, root3, turns, tooth = 262118, 3**0.5, 90 / 12, 12 / 2 + 12 / 2 * math.tan(math.radians(15))
    expected = {
        "traverse.trunnion_von_mises": math.hypot(16.4809, root3 * 20.6012),
        "traverse.centre_von_mises": 53.7007,
        "hook.undercut_stress": force / (math.pi / 4 * block.hook.undercut_diameter**2),
        "hook.thread_shear": root3 * force / (turns * math.pi * 78 * tooth),
        "hook_nut.thread_shear": root3 * force / (turns * math.pi * 90 * tooth),
        "side_plate.tear_out": root3 * force / 2 / (2 * 75 * 18),
        "axle.shear_stress": root3 * 4 / 3 * force / 3 / (math.pi * 45**2),
        "axle.pressure": force / 2 / (18 * 90),
        # Barlow under the flanks' pressure, and Timoshenko's ring under even twisting couples, M / 2π on each section.
        "hook_nut.hoop_stress": force * math.tan(math.radians(15)) / math.tau / (32.5 * 90)
        + force * (137.5 - 90) / 2 / math.tau / (32.5 * 90**2 / 6),
    }
    assert_values(sheet, expected)


@pytest.mark.parametrize("log_at", [0.0, 0.9])
@pytest.mark.parametrize("turn", [0.0, 0.4, 0.8])
def test_the_stalled_jaw_does_no_virtual_work(turn, log_at):
    grapple, step = load("log-grapple").spec, cmath.exp(1e-6j) - 1
    jaw, pose = grapple.jaw, stalled(grapple, 1e4, turn, log_at)
    stroke = ((grapple.horn - jaw.pivot) * cmath.exp(1j * turn) * step).real
    moved = ((jaw.at(log_at, 0) if log_at else jaw.tip) - jaw.pivot) * step
    assert (pose.log.conjugate() * moved).real == pytest.approx(-1e4 / jaw.plates * stroke, rel=1e-4)


def test_the_grapples_travel_and_fittings():
    grapple, sheet = sheet_of("log-grapple")
    push, crank, lever = 25 * math.pi * 30**2, grapple.crank, abs(grapple.horn - grapple.jaw.pivot)
    assert sheet["jaw.part_open_factor"] == pytest.approx(1.41, abs=0.005)
    # Eye and cheeks bear at 75 MPa on 25 mm, each next to its 1 mm gap.
    bearing = push / 2 / (75 * 25)
    expected = {
        "jaw.belly_moment": push / 2 * lever,
        "cylinder_pin.bending_stress": push / 2 * (bearing + 1) / (math.pi * 25**3 / 32),
        "crank.stress": push
        / 2
        * Linkage(grapple).lever
        * crank.radius
        / (crank.thickness * ((2 * crank.radius) ** 3 - 35**3) / 12),
        # The longer bush runs between the bosses of the second layer, 34.8 + 1 + 10 + 1 + 37 + 1 + 10 + 1 from the middle.
        "cylinder_pin.bush_stress": push
        / 2
        * (95.8 + bearing / 2)
        / (math.pi * grapple.cylinder_pin.bush_diameter**3 / 32),
        "frame.cheek_net_stress": sheet["pivot_pin_travel.force"] / (10 * 70),
        "frame.cheek_tear_out": 3**0.5
        * sheet["pivot_pin_travel.force"]
        / (2 * 10 * (math.sqrt(52.5**2 - 17.5**2 / 2) - 17.5 / 2**0.5)),
    }
    assert_values(sheet, expected, 0.01)


def test_the_links_hold_back_a_free_jaw_by_virtual_work():
    grapple, sheet = sheet_of("log-grapple")
    linkage, turns, step = Linkage(grapple), np.linspace(0, grapple.swing, 50), cmath.exp(1e-7j)
    (right, left), apart = linkage.pins(turns), 2 * grapple.jaw.pivot_offset
    stroke = abs(((grapple.horn - grapple.jaw.pivot) * np.exp(1j * turns) * (step - 1)).real)
    stretch = abs(abs(np.array([apart + right * step - left, apart + right - left * step])) - grapple.link.length)
    shares = stroke / stretch.min(axis=0)
    assert sheet["link.force"] == pytest.approx(sheet["cylinder.force_max"] * shares.max(), rel=0.01)
    assert linkage.lever == pytest.approx((shares * stretch).max() / 1e-7, rel=0.01)


def test_the_cranes_sag_meets_pynite():
    """With the extension in, whose own bending is next to nothing. Pins stand off the tubes on rigid links."""
    crane, sheet = sheet_of(
        "jib-crane", extension__travel="0.1 mm", extension__overlap="100 mm", boom__pin_offset="0.1 mm"
    )
    model, column, boom = FEModel3D(), crane.column, crane.boom
    model.add_material("steel", 210e3, 81e3, 0.3, 0)
    for name, inertia in (
        ("column", column.section.second_moment),
        ("boom", boom.section.second_moment),
        ("rigid", 1e12),
    ):
        model.add_section(name, 1e8, inertia, inertia, inertia)
    low, back = column.height - column.cylinder_at, -column.pin_offset
    places = {
        "base": (back, 0),
        "mid": (back, low),
        "top": (back, 2000),
        "pivot": (0, 2000),
        "foot": (0, low),
        "head": (400, 2000),
        "tip": (1500, 2000),
    }
    for name, (x, y) in places.items():
        model.add_node(name, x, y, 0)
        model.def_support(name, name == "base", name == "base", True, True, True, name == "base")
    for start, end, section in (
        ("base", "mid", "column"), ("mid", "top", "column"), ("top", "pivot", "rigid"), ("mid", "foot", "rigid"),
        ("foot", "head", "rigid"), ("pivot", "head", "boom"), ("head", "tip", "boom"),
    ):  # fmt: skip
        model.add_member(start + end, start, end, "steel", section)
    model.def_releases("foothead", Rzi=True, Rzj=True)
    model.def_releases("pivothead", Rzi=True)
    model.add_node_load("tip", "FY", -1700 * 9.81)
    model.analyze_linear()
    assert sheet["load.tip_deflection"] == pytest.approx(-model.nodes["tip"].DY["Combo 1"], rel=0.01)


def test_the_cranes_side_load_and_walls():
    crane, sheet = sheet_of("jib-crane")
    side, section = 0.05 * 1700 * 9.81 + 132e3 * 76 / 15 / 1500, crane.column.section
    direct = sheet["column.nominal_stress"] + side * 2000 / section.modulus_lateral
    expected = {
        "load.side_force": side,
        "column.side_stress": math.hypot(direct, 3**0.5 * side * 1675 / (2 * 8 * 192 * 142)),
        "boom.wall_buckling_stress": 4 * 190_000 * (8 / 142) ** 2,  # EN 1993-1-5's σE
    }
    assert_values(sheet, expected, 0.01)


def test_the_space_frame_has_the_plane_frames_forces_under_a_central_load():
    lift = load("scissor-lift", set={"load.off_centre": "0 mm"}).spec
    model, planar = SpaceFrame(lift, 0.5), Posed(lift, 0.5, 300.0)
    motion = model.frame.solve(model.loads(np.array([300.0]), np.zeros(1)))
    for arm in lift.arm_numbers:
        axial = planar.solve(as_built=True).section_forces(planar.member(arm), np.array([lift.arms.length - 1e-3]))[0]
        assert abs(model.end_forces(motion, model.stretches[1, arm][-1])[0, 1, 0]) == pytest.approx(
            abs(axial.item()), rel=0.03, abs=30
        )


def test_the_lift_tips_by_the_lever_rule():
    lift, sheet = sheet_of("scissor-lift", load__off_centre="500 mm", load__side_share=0.5)
    lift_mass = 320 + 8 * 1.5 * lift.arms.mass_per_length * 1e6
    assert sheet["lift.stability_across"] == pytest.approx(
        lift_mass * 500 / (250 * (3000 * math.sin(math.radians(42)) + 180))
    )
    assert not sheet.checks["lift.stability_across"].passed


def test_the_brake_takes_up_the_rides_energy():
    ride, sheet = sheet_of(
        "bench-ride",
        motion__braking_angle="20 deg",
        counter_arm__balanced_occupancy=1,
        load__rider_mass="0.001 kg",
        counter_arm__length="1700 mm",
    )
    bench, counter = sheet.poses["bearing_b"].sides  # as built: the coupling rod leaves them out of balance
    energy = (bench.inertia + counter.inertia) * ride.motion.speed**2
    weight = 2 * 9810 * abs(bench.first_moment - counter.first_moment)
    assert (sheet["braking.torque"] - weight) * math.radians(20) == pytest.approx(energy, rel=1e-3)
    pose = replace(sheet.poses["bearing_b"], acceleration=-sheet["braking.deceleration"], angle=-math.pi / 2)
    direct = abs(pose.torque("bench_arm")) / ride.bench_arm.section.modulus
    assert sheet["bench_arm.braking_stress"] == pytest.approx(direct, rel=0.03)


def test_the_transverse_beam_has_a_section_of_its_own():
    (_, same), (_, light) = sheet_of("bench-ride"), sheet_of("bench-ride", transverse_beam__section="RHS 100x50x3")
    # So light a beam is clamped by the columns: w l² / 24 in its middle.
    weight = 7.8e-9 * 9810 * load("bench-ride", set={"transverse_beam.section": "RHS 100x50x3"}).spec.beam.section.area
    assert light["frame.beam_mid_moment"] == pytest.approx(weight * 5000**2 / 24, rel=0.02)
    assert light["frame.sway"] > 1.5 * same["frame.sway"]


@pytest.mark.parametrize("machine", published_machines())
def test_new_starts_from_a_design_that_passes(machine, cli):
    cli.json("new", machine, "printed.toml", "--published")
    text = (cli.folder / "printed.toml").read_text(encoding="utf-8")
    (cli.folder / "mended.toml").write_text(mended(machine, text), encoding="utf-8")
    assert text == load(machine).text and check(cli.folder / "mended.toml").passed
    assert check(machine).passed == (mended(machine, text) == text)


def test_advice_has_the_formulas_own_slopes():
    assert responses(load("hook-block"))["axle.diameter", "99 mm"]["axle.notch_stress"].utilisation == pytest.approx(
        check("hook-block").checks["axle.notch_stress"].utilisation / 1.1**3
    )
