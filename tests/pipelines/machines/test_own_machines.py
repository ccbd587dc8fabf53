"""Combinations, limits, travel and rigging, each against statics or the same loads as a plain case."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from liftwright.geometry.shapes import Y, box, centred, rod
from liftwright.pipelines import DesignError, check, run

ENDS = {"root": {"select": "<X"}, "tip": {"select": ">X"}}
FIXED = [{"face": "root", "kind": "fixed"}]
WEIGHT = {"kind": "gravity", "acceleration": [0, 0, "= -g"]}
BAR = box((0, 400), centred(20), centred(30))


def mm(*point):
    return [each if isinstance(each, str) else f"{each} mm" for each in point]


def force(face, *newtons, kind="force", **keys):
    return {"face": face, "kind": kind, "force": [f"{each} N" for each in newtons], **keys}


def share(name, *loads, supports=FIXED, **keys):
    return {"name": name, "check": False, "supports": supports, "loads": list(loads), **keys}


def combined(*factors):
    return [{"name": f"C{k}", "factors": each} for k, each in enumerate(factors)]


def test_combinations_add_up_and_limits_are_on_the_size(solve):
    limits = [
        {"name": "sag", "of": "probes.tip.displacement_z", "at_most": "1 mm"},
        {"name": "uplift", "of": "reactions.root.z", "at_least": 0},
        {"name": "hum", "of": "frequencies.1", "at_least": "50 Hz"},
    ]
    cases = [
        share("down", force("tip", 0, 0, -600), limits=limits),
        share("side", force("tip", 0, 100, 0), supports=[]),
    ]
    factors = [{"down": down, "side": side} for down, side in ((1.35, 0), (1, 1.5), (-0.5, -2), (1.2, 0.3), (0.1, 0.2))]
    tables = {"probes": {"tip": mm(400, 0, 0)}, "sections": {"s": {"at": mm(100, 0, 0), "normal": "x"}}}
    result = solve(BAR, ENDS, cases, combinations=combined(*factors), draft=True, **tables)
    for k, each in enumerate(factors):
        case = result.cases[f"part/C{k}"]
        assert case.factors == each and case.reactions["root"] == pytest.approx(
            (0, -100 * each["side"], 600 * each["down"]), abs=0.01
        )
        assert case.sections["s"].bending == pytest.approx(60 * abs(each["down"]) + 15 * abs(each["side"]), rel=0.01)
    envelope = {each.of: (round(each.value), each.case) for each in result.envelope}
    assert envelope["reactions.root.z, least"] == (-300, "part/C2") and envelope["reactions.root"] == (810, "part/C0")
    sag, uplift, hum = (result.checks[f"part.down.limit.{limit['name']}"] for limit in limits)
    assert sag.demand == pytest.approx(600 * 400**3 / (3 * 210e3 * 45e3), rel=0.01) and not sag.passed and uplift.passed
    assert hum.capacity == pytest.approx(0.5596 * math.sqrt(210e3 * 20**2 / 12 / 7.85e-9) / 400**2, rel=0.01)
    assert "part/side" not in result.cases and "part.down.peak_stress" not in result.checks


@pytest.mark.long
def test_a_lightly_stressed_combination_that_buckles_fails(solve):
    """Euler's load of this strut is 2.16 kN. It pulls 30 kN, and pushes 3 kN."""
    strut, cases = box((0, 1000), centred(10), centred(50)), [share("pull", force("tip", 1000, 0, 0))]
    result = solve(
        strut, ENDS, cases, combinations=combined(*({"pull": f} for f in (30, 20, -0.1, -3, 10))), tolerance=5
    )
    assert [key for key, found in result.checks.items() if not found.passed and "C3" not in key] == []
    assert not result.checks["part.C3.stability"].passed
    assert [case.is_bounded for case in result.cases.values()] == [False, True, True, False, True]
    assert result.cases["part/C3"].stability.linear_factor == pytest.approx(2.159 / 3, rel=0.02)
    assert 3 < result.cases["part/C2"].stability.factor < 21.59


@pytest.mark.long
def test_a_combination_that_follows_agrees_with_its_own_analysis(solve, bounded_stability, coarse_limits):
    """The pin presses along the sum of its forces, and on the other side once that is reversed."""
    lug = box((0, 160), centred(12), centred(80)).cut(rod(30, Y, centred(20), (115, 0, 0)))
    faces, pairs = ENDS | {"eye": {"near": mm(115, 0, 15)}}, [(2, 1), (2, -0.9), (-2, 0.2), (1.5, 0.5), (1, 0)]
    cases = [share("x", force("eye", 10e3, 0, 0, kind="bearing")), share("z", force("eye", 0, 0, 6e3, kind="bearing"))]
    together = solve(lug, faces, cases, combinations=combined(*({"x": x, "z": z} for x, z in pairs)))
    plain = [
        share(f"C{k}", force("eye", 10e3 * x, 0, 6e3 * z, kind="bearing"), check=True, collapse=k == 3)
        for k, (x, z) in enumerate(pairs)
    ]
    alone = solve(lug, faces, plain, tolerance=3)
    assert together.governing == alone.governing and sum(case.is_bounded for case in together.cases.values()) >= 3
    for key, known in alone.cases.items():
        peak = together.cases[key].peak
        assert abs(peak.von_mises - known.peak.von_mises) <= 2 * (peak.absolute_error + known.peak.absolute_error)
    collapse = alone.cases["part/C3"].collapse
    assert 1.5 < together.cases["part/C3"].collapse.factor < collapse.factor * (1 + collapse.error)


@pytest.mark.long
def test_a_small_notch_that_only_a_follower_loads_is_not_under_read(solve):
    """The leader's mesh reads the groove a fifth too low, and the elements there do not show that."""
    bar = box((-300, 300), centred(30), centred(60)).cut(rod(3, Y, centred(40), (-120, 0, 30)))
    middle = {"select": "<Z", "within": {"centre": mm(0, 0, -30), "size": mm(100, 40, 2)}}
    faces, held = ENDS | {"middle": middle}, [{"face": "middle", "kind": "fixed"}]
    cases = [share(name, force(name, 0, 0, -1000), supports=held) for name in ENDS]
    factors = [{"tip": 24}, {"root": 8}, {"tip": 1}, {"tip": 2}]
    together = solve(bar, faces, cases, part={"required_safety": 1}, combinations=combined(*factors)).cases["part/C1"]
    alone = solve(bar, faces, cases, combinations=combined(factors[1])).cases["part/C0"]
    assert alone.peak.at[0] == pytest.approx(-120, abs=2) and together.is_bounded
    assert together.peak.upper_bound > 0.98 * alone.peak.von_mises


def test_a_mass_cannot_weigh_another_way_than_its_combination_s_gravity(design):
    dead = share("dead", {"kind": "gravity", "acceleration": [0, "= -g", 0]})
    mass, factors = {"face": "tip", "kind": "mass", "mass": "10 kg"}, combined({"dead": 1, "live": 1})
    with pytest.raises(DesignError, match='"live" weighs along −z, but the gravity in "dead"'):
        check(design(BAR, ENDS, [dead, share("live", mass)], combinations=factors))


def test_a_mass_has_its_own_way_down_and_a_case_without_a_factor_keeps_its_supports(solve):
    live = share("live", {"face": "tip", "kind": "mass", "mass": "10 kg", "acceleration": [0, "= -g", 0]}, supports=[])
    dead = share("dead", {"kind": "gravity", "acceleration": [0, "= -g", 0]})
    result = solve(BAR, ENDS, [dead, live], combinations=combined({"dead": 0, "live": 2}), draft=True)
    assert result.cases["part/C0"].reactions["root"] == pytest.approx((0, 196.2, 0), abs=0.01)


@pytest.mark.long
def test_a_travelling_load_is_worst_at_another_place_for_each_check(solve):
    """A span of 800 mm with 200 mm of overhang, and a hole near the top at x = 250 mm."""
    beam = box((0, 1000), centred(20), centred(40)).cut(rod(12, Y, centred(30), (250, 0, -9)))
    prop = {"select": "<Z", "within": {"centre": mm(800, 0, -20), "size": mm(20, 40, 2)}}
    wheel = {"select": ">Z", "within": {"centre": mm("= x", 0, 20), "size": mm(20, 40, 2)}}
    supports = [
        {"face": "root", "kind": "held", "along": ["x", "y", "z"]},
        {"face": "prop", "kind": "held", "along": ["y", "z"]},
    ]
    limits = [{"name": "uplift", "of": "reactions.root.z", "at_least": 0}]
    expect = [{"of": "sections.under.moment", "value": "= 2 kN * x * (800 mm - x) / 800 mm"}]
    live = share("live", force("wheel", 0, 0, -2000), supports=supports, check=True, limits=limits, expect=expect)
    live["travel"] = {"x": "30..990 mm"}
    tables = {"inputs": {"x": "500 mm"}, "sections": {"under": {"at": mm("= min(x, 700 mm)", 0, 0), "normal": "x"}}}
    result = solve(beam, ENDS | {"prop": prop, "wheel": wheel}, [live], tolerance=5, **tables)
    case, uplift = result.cases["part/live"], result.checks["part.live.limit.uplift"]
    assert list(result.cases) == ["part/live"] and case.position["x"] == pytest.approx(250, abs=30)
    assert (uplift.capacity, uplift.where, uplift.passed) == (pytest.approx(-475, rel=1e-3), "x = 990 mm", False)
    assert case.reactions["prop"][2] == pytest.approx(2475, rel=1e-3) and case.reactions["root"][2] == pytest.approx(
        1925, rel=1e-3
    )
    moment = case.comparisons["live.sections.under.moment"]
    assert (moment.hand, moment.fe) == (pytest.approx(400, rel=0.01), pytest.approx(400, rel=0.02))
    assert result.values["live.sections.under.moment"].value == moment.hand


CORNERS = {"NE": (300, 200), "NW": (-300, 200), "SW": (-300, -200), "SE": (300, -200)}
PADS = {
    name: {"select": ">Z", "within": {"centre": mm(*at, 30), "size": mm(60, 60, 2)}} for name, at in CORNERS.items()
}
SLAB = box(centred(700), centred(500), centred(60))
SLAB_FACES = PADS | {"under": {"select": "<Z"}, "end": {"select": ">X"}}


def legs(lengths, **keys):
    pairs = zip(CORNERS, lengths, strict=False)
    return [{"face": name, "kind": "sling", "length": f"{length} mm", **keys} for name, length in pairs]


def test_a_part_on_four_legs_tilts_and_shares_as_statics_says(solve):
    length, centre = math.sqrt(300**2 + 200**2 + 800**2), (60, -30, 130)
    payload = [{"face": "under", "kind": "mass", "mass": "100 kg", "at": mm(*centre)}]
    cases = [
        {"name": "matched", "supports": legs([length] * 4, stiffness="2 MN"), "loads": payload},
        {"name": "slack", "supports": legs([length, length + 5, length, length]), "loads": payload},
    ]
    result = solve(SLAB, SLAB_FACES, cases, draft=True)
    matched, slack, up = (
        result.cases["part/matched"],
        result.cases["part/slack"],
        np.array([-60, 30, 700]) / math.hypot(60, 30, 700),
    )
    known = [981 * length / 4 * (up[2] / 800 - up[0] / x - up[1] / y) for x, y in CORNERS.values()]
    assert matched.tilt == pytest.approx(math.degrees(math.acos(up[2])), rel=0.01) and matched.imbalance < 1e-3
    assert list(matched.sling_forces.values()) == pytest.approx(known, rel=0.01)
    ropes = np.array([(-x, -y, 800) for x, y in CORNERS.values()]) / length
    assert list(matched.sling_angles.values()) == pytest.approx(np.degrees(np.arccos(ropes @ up)), rel=0.01)
    assert [slack.sling_forces[name] for name in ("NE", "SW", "SE")] == pytest.approx(
        np.linalg.solve(ropes[[0, 2, 3]].T, 981 * up), rel=0.01
    )
    assert slack.sling_forces["NW"] == 0 and any('"NW" hangs slack' in warning for warning in result.warnings)


@pytest.mark.long
def test_a_misfit_and_a_skew_reach_the_stress_and_the_nonlinear_analysis(solve):
    length = math.sqrt(300**2 + 200**2 + 800**2)
    level = 7850e-9 * 9.81 * SLAB.Volume() * length / 3200
    cases = [
        {
            "name": "misfit",
            "supports": legs([length, length + 0.2] * 2, stiffness="1 MN"),
            "loads": [WEIGHT],
            "nonlinear": True,
        },
        {"name": "skew", "supports": legs([length] * 4), "loads": [WEIGHT], "skew": 1.25},
    ]
    result = solve(SLAB, SLAB_FACES, cases, tolerance=10)
    moved = 1e6 / length * 0.2 / 2
    assert list(result.cases["part/misfit"].sling_forces.values()) == pytest.approx(
        [level + moved, level - moved] * 2, rel=0.02
    )
    assert list(result.cases["part/skew"].sling_forces.values()) == pytest.approx([1.25 * level] * 4, rel=0.005)
    assert result.passed


@pytest.mark.long
def test_a_tilted_part_on_four_padeyes_stands(solve):
    """Legs that missed their hook by a mesh's error once swung the part by metres."""
    eyes = [
        box(centred(70, x), centred(16, y), (0, 100)).cut(rod(24, Y, centred(20), (x, y, 65)))
        for x, y in CORNERS.values()
    ]
    faces = {name: {"near": mm(x, y, 77)} for name, (x, y) in CORNERS.items()} | {"under": {"select": "<Z"}}
    cases = [
        {"name": name, "supports": legs([1200] * 4, stiffness=rope), "loads": [WEIGHT, payload]}
        for name, rope, at in (("soft", "100 kN", (50, 30, 200)), ("high", "5 MN", (0, 0, 1400)))
        for payload in [{"face": "under", "kind": "mass", "mass": "500 kg", "at": mm(*at)}]
    ]
    result = solve(SLAB.fuse(*eyes).clean(), faces, cases, tolerance=15)
    assert result.passed and result.cases["part/soft"].max_displacement < 1
    assert [warning.split(":")[1].strip() for warning in result.warnings if "below the hook" in warning] == [
        "part/high"
    ]


@pytest.mark.long
def test_buckling_has_a_worst_position_of_its_own(solve):
    """A propped flat bar buckles soonest under a load at about 0.7 of its length, and sags most at 0.59."""
    bar, supports = box((0, 2000), centred(8), centred(120)), [*FIXED, {"face": "tip", "kind": "held", "along": "z"}]
    faces = ENDS | {"wheel": {"select": ">Z", "within": {"centre": mm("= x", 0, 60), "size": mm(30, 20, 2)}}}
    limits = [{"name": "critical", "of": "buckling_factors.1", "at_least": 1.5}]
    at_rest = share("rest", force("wheel", 0, 0, -1000), supports=supports, check=True, limits=limits)
    moving = at_rest | {"name": "moving", "travel": {"x": "20..1980 mm"}}
    checks = solve(bar, faces, [at_rest, moving], inputs={"x": "1370 mm"}, draft=True).checks
    assert checks["part.moving.limit.critical"].capacity == pytest.approx(
        checks["part.rest.limit.critical"].capacity, rel=0.01
    )


def test_a_hook_off_the_centre_of_gravity_is_refused_also_under_a_load_on_a_lever(solve):
    """The lever's couple is made of large nodal forces, which once hid the imbalance."""
    slings = [{"face": name, "kind": "sling", "to": mm(40, 0, 2000)} for name in CORNERS]
    cases = [{"name": "c", "supports": slings, "loads": [force("end", 0, 0, -1e4, at=mm(0, 0, 400))]}]
    with pytest.raises(DesignError, match=r"tilted by 1\.4\d° about y. Give each sling its `length`"):
        solve(SLAB, SLAB_FACES, cases, draft=True)


@pytest.mark.long
def test_size_leaves_the_c_hook_s_hand_and_fe_in_agreement(cli):
    cli("new", "c-hook")
    sized = cli.json("size", "c-hook.toml", "--vary", "inputs.thickness=30..50 mm", "--set", "inputs.WLL=3 t")
    result = run(cli.folder / sized["file"], out=cli.folder / "sized")
    assert sized["set"]["inputs.thickness"] == "45 mm" and result.passed
    bending = result.cases["part/lift"].comparisons["lift.sections.back.bending"]
    assert bending.hand == pytest.approx(6 * 29430 * 445 / (45 * 130**2)) and abs(bending.difference) < 0.03
    assert all(each.agrees for each in result.cases["part/lift"].comparisons.values())
    assert result.advice[0].key == "inputs.depth"
    assert "= thickness → 45 mm" in (result.folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.long
@pytest.mark.parametrize("name", ["monorail", "lifting-frame", "davit"])
def test_an_example_passes_with_hand_beside_fe(cli, name):
    cli("new", name)
    result = run(cli.folder / f"{name}.toml", out=cli.folder / "out", tolerance=5)
    comparisons = {key: each for case in result.cases.values() for key, each in case.comparisons.items()}
    assert result.passed and comparisons and all(each.agrees for each in comparisons.values())
    assert json.loads((result.folder / "result.json").read_text())["passed"]
    if name == "monorail":  # two axles 0.2 m apart on 4 m, and 26.2 kg/m
        known = 1.725 * 1080 * 9.81 * 3.9**2 / 16 + 1.35 * 26.2 * 9.81 * 2
        assert comparisons["ULS.sections.axle.moment"].fe == pytest.approx(known, rel=0.01)
        assert result.cases["part/ULS"].peak.von_mises == pytest.approx(result.checks["flange.stress"].demand, rel=0.1)


def test_the_tutorial_s_file_gives_what_it_says(tmp_path):
    text = (Path(__file__).parents[3] / "docs/tutorial-own-machine.md").read_text(encoding="utf-8")
    for name, language in (("davit.py", "python"), ("davit.toml", "toml")):
        (tmp_path / name).write_text("\n".join(re.findall(rf"```{language}\n(.*?)```", text, re.S)), encoding="utf-8")
    assert f"utilisation {check(tmp_path / 'davit.toml').checks['post.bending'].utilisation:.2f}." in text


def test_a_sweep_of_inputs_needs_no_fe(cli):
    rows = cli.json("sweep", "c-hook", "--vary", "inputs.thickness=20 mm,40 mm", "--jobs", "1")["variants"]
    assert [row["passed"] for row in rows] == [False, True]
    assert rows[0]["values"]["back.bending"]["value"] == pytest.approx(2 * rows[1]["values"]["back.bending"]["value"])


def test_a_load_may_travel_on_a_part_that_cannot_buckle(solve):
    faces = {"base": {"select": "<Z"}, "top": {"select": ">Z"}}
    load = force("top", 0, 0, -1, within={"centre": mm("= x", 0, 30), "size": mm(20, 80, 10)})
    case = {"name": "moving", "supports": [{"face": "base", "kind": "fixed"}], "loads": [load]}
    result = solve(
        box((0, 60), centred(60), (0, 30)),
        faces,
        [case | {"travel": {"x": "10..50 mm"}}],
        inputs={"x": "30 mm"},
        draft=True,
    )
    assert result.cases["part/moving"].reactions["base"] == pytest.approx((0, 0, 1), abs=1e-3)
