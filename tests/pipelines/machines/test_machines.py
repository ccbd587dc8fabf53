"""The four machines beside the hook block. Comparisons of sections converge on the first mesh, so most runs are drafts."""

import meshio
import pytest
from liftwright.pipelines import DesignError, build, check, load, run

MEMBERS = {
    "log-grapple": [],
    "jib-crane": ["boom", "column", "extension"],
    "scissor-lift": ["arm_1", "arm_2", "arm_3", "arm_4"],
}


def differences(result):
    # A draft's volume is within 0.5 % of the solid's, and a top arm's own weight is a fifth of its loads.
    assert max(case.imbalance for case in result.cases.values()) < 1e-3
    return {
        key: comparison.difference for case in result.cases.values() for key, comparison in case.comparisons.items()
    }


def failed(result):
    return [key for key, outcome in result.checks.items() if not outcome.passed]


@pytest.mark.long
def test_the_bench_ride_follows_its_beam_models(tmp_path):
    result = run("bench-ride", draft=True, out=tmp_path)
    found = differences(result)
    assert all(abs(found[f"{part}.span_stress"]) < 0.03 for part in ("bench_arm", "counter_arm", "shaft"))
    assert all(abs(found[f"frame.{key}"]) < 0.10 for key in ("beam_mid_stress", "beam_corner_stress", "sway", "twist"))
    frame = result.cases["frame/level"]
    assert result.checks["frame.resonance"].capacity == pytest.approx(frame.frequencies[0] / 3)
    assert "mode_3" in meshio.read(tmp_path / frame.field).point_data


@pytest.mark.long
def test_the_grapple_follows_winkler_and_euler(tmp_path):
    result = run("log-grapple", part=["jaw", "link"], out=tmp_path)
    found = differences(result)
    assert abs(found["jaw.section_1_inner_stress"]) < 0.05
    assert all(abs(found[f"jaw.section_{k}_moment"]) < 0.01 for k in (1, 2))
    assert abs(found["jaw.section_3_moment"]) < 0.03  # beside the tip, with a fiftieth of the moment
    assert 0 < found["link.euler_load"] < 0.15
    link = result.cases["link/closed"]
    slenderness = (200 / result.values["link.nominal_stress"].value / link.buckling_factors[0]) ** 0.5
    phi = (1 + 0.49 * (slenderness - 0.2) + slenderness**2) / 2
    by_curve_c = link.buckling_factors[0] * slenderness**2 / (phi + (phi**2 - slenderness**2) ** 0.5)
    assert 0.9 * by_curve_c < link.stability.factor < 1.03 * by_curve_c
    assert {"link.closed.stability", "jaw.part_open_stress"} <= set(failed(result))
    for case, hand in (("part-open", "part_open"), ("side-load", "side")):
        assert 0.85 < result.cases[f"jaw/{case}"].peak.von_mises / result.values[f"jaw.{hand}_stress"].value < 1.15
    assert any("diameter" in advice.key and advice.change < -0.2 for advice in result.advice)


@pytest.mark.parametrize(
    ("machine", "failing"),
    [
        ("jib-crane", ["column.nominal_stress"]),
        ("scissor-lift", ["pins.shear", "pins.pressure", "pins.equivalent_stress"]),
        ("bench-ride", ["bearings.life"]),
    ],
)
def test_published_designs_that_fail_say_so(machine, failing, cli):
    done = cli("check", machine)
    assert done.returncode == 1 and done.stdout.startswith("FAILS")
    assert set(failing) <= set(failed(check(machine)))


def test_the_crane_with_its_pins_on_the_axis_gives_the_printed_values(tmp_path):
    changes = {"boom.pin_offset": "0 mm", "column.pin_offset": "0 mm"}
    values = check("jib-crane", set=changes).values
    printed = {
        "column.bending_stress": 93.2,
        "boom.fatigue_safety_luffing": 3.63,
        "column.fatigue_safety_luffing": 2.62,
    }
    assert {key: values[key].value for key in printed} == pytest.approx(printed, rel=0.005)
    with pytest.raises(DesignError, match="boom.pin_offset"):
        build("jib-crane", set=changes, out=tmp_path)


def test_the_lowered_pose_governs_the_lift():
    result = check("scissor-lift")
    assert "angle 7°" in result.checks["pins.shear"].where
    assert any("lifts off" in warning for warning in result.warnings)


def test_the_weakest_place_of_a_jaw_is_found_between_its_sections():
    result = check(
        "log-grapple", set={"jaw.sections": '[{angle = "20 deg", depth = "50 mm"}]', "jaw.thickness": "8 mm"}
    )
    assert result.checks["jaw.section_1_stress"].passed
    assert not result.checks["jaw.weakest_inner_stress"].passed


@pytest.mark.long
@pytest.mark.parametrize("machine", MEMBERS)
def test_the_mended_examples_pass_by_fe_and_follow_beam_theory(machine, cli):
    cli.json("new", machine, "corrected.toml")
    result = cli.json("run", "corrected.toml")
    assert result["fatigue"]
    found = {key: each["difference"] for case in result["cases"].values() for key, each in case["comparisons"].items()}
    for member in MEMBERS[machine]:
        assert abs(found[f"{member}.span_stress"]) < 0.03 and abs(found[f"{member}.span_deflection"]) < 0.05
    welds = {name for case in result["cases"].values() for name in case["welds"]}
    assert welds & {"collar", "sleeve_1_front", "pivot_boss"}
    if machine == "jib-crane":
        outer, inner = (result["cases"][f"{part}/bolts"] for part in ("base_plate", "inner_ring"))
        assert (len(outer["bolts"]), len(inner["bolts"])) == (36, 16)
        # A stiff ring that is loaded all round follows the hand formula. A column beside three bolts does not.
        assert abs(outer["comparisons"]["bolts.outer_force"]["difference"]) < 0.1
        assert inner["comparisons"]["bolts.inner_force"]["difference"] > 1


def test_a_table_that_makes_several_parts_names_them_all(tmp_path):
    assert list(build("scissor-lift", part="arms", out=tmp_path).parts) == ["arm_1", "arm_2", "arm_3", "arm_4"]


def test_bolt_class_9_8_ends_at_m16():
    assert check(
        "jib-crane",
        set={"bolts.grade": "9.8", **{f"bolts.{joint}.size": "M16" for joint in ("inner", "outer", "anchor")}},
    ).checks["bolts.inner_stress"].capacity == pytest.approx(720 / load("jib-crane").spec.bolts.required_safety)
    with pytest.raises(DesignError, match="bolts.anchor.size: class 9.8 exists only up to M16"):
        check("jib-crane", set={"bolts.grade": "9.8", "bolts.anchor.size": "M20"})
