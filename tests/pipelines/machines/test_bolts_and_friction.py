"""Bolted joints and friction, against statics and CalculiX."""

import csv
from pathlib import Path

import cadquery as cq
import meshio
import numpy as np
import pytest
from liftwright.pipelines import run

CASES = Path(__file__).with_name("cases")
SLIP_LOAD = 2 * 0.3 * 80e3


def pulled_by(force):
    """The lap joint's changes."""
    return {
        "cases.0.supports": [{"face": "far", "kind": "fixed"}],
        "cases.0.loads": [{"face": "end", "kind": "force", "force": [f"{force} N", 0, 0]}],
    }


def test_a_lap_joint_holds_by_friction_and_then_bears_on_its_bolt(solve_case):
    held, slipped = (solve_case("lap-joint", pulled_by(share * SLIP_LOAD), draft=True) for share in (0.8, 1.3))
    bolts = [result.cases["part/pull"].bolts["lap/1"] for result in (held, slipped)]
    assert bolts[0].shear < 1e-3 * SLIP_LOAD and bolts[0].tension == pytest.approx(80e3, rel=0.02)
    assert 2 * bolts[1].shear == pytest.approx(1.3 * SLIP_LOAD - 2 * 0.3 * bolts[1].tension, rel=0.01)
    assert held.cases["part/pull"].max_displacement < 0.1 and 2 < slipped.cases["part/pull"].max_displacement < 2.3
    # The code gives the bolt all the shear, whether friction holds or not.
    assert bolts[0].design_shear == pytest.approx(1.5 * 0.8 * SLIP_LOAD / 2, rel=1e-3)
    assert held.checks["part.pull.bolts.lap.slip"].utilisation == pytest.approx(0.8 * 1.1, rel=1e-3)
    assert not slipped.checks["part.pull.bolts.lap.slip"].passed and any(
        "slips by 2" in each for each in slipped.warnings
    )


def test_prying_raises_a_bolt_above_its_hand_value_and_preload_shields_it_from_fatigue(solve_case):
    cycle = {"inputs.F": "20 kN", "fatigue": [{"name": "lift", "between": ["pull", "none"], "cycles": 1e6}]}
    snug, tight = (solve_case("t-stub", cycle | keys, draft=True) for keys in ({}, {"bolts.0.preload": "full"}))
    comparison = snug.cases["part/pull"].comparisons["pull.bolts.flange.tension"]
    assert comparison.hand == pytest.approx(10, rel=1e-3) and comparison.difference > 0.3 and "pry" in comparison.reason
    bolts = [result.cases["part/pull"].bolts["flange/1"] for result in (snug, tight)]
    assert bolts[1].design_tension == pytest.approx(1.5 * bolts[0].tension, rel=1e-3)
    assert bolts[1].utilisation == pytest.approx(bolts[1].design_tension / (0.72 * 1000 * 156.7), rel=1e-3)
    assert "bolt" in snug.fatigue["lift"].place and snug.fatigue["lift"].range > bolts[0].tension / 156.7
    assert (
        not snug.checks["fatigue.lift"].passed and tight.fatigue["lift"].bolt_range < 0.2 * snug.fatigue["lift"].range
    )


@pytest.mark.parametrize(("preload", "pull", "prying"), [(270, 60e3, 12430), (53977, 90e3, 35457)])
def test_a_t_stub_pries_as_it_does_with_a_solid_bolt(solve_case, preload, pull, prying):
    """The forces are model-computed with CalculiX, by benchmarks/solid_bolts.py."""
    result = solve_case("t-stub", {"bolts.0.preload": f"{preload} N", "inputs.F": f"{pull} N"}, draft=True)
    assert result.cases["part/pull"].bolts["flange/1"].tension - pull / 2 == pytest.approx(prying, rel=0.05)


@pytest.mark.long
def test_a_t_stub_collapses_by_its_flange_and_bolts_together(solve_case):
    """By EN 1993-1-8's mode 2. The faces must peel apart in the search for collapse, or that would leave it open."""
    hinge, bolts = 690 * 70 * 15**2 / 4, 2 * 0.9 * 1000 * 156.7
    result, known = solve_case("t-stub", {}), (2 * hinge + 35 * bolts) / (42 + 35) / 60e3
    collapse = result.cases["part/pull"].collapse
    assert result.exit_status == 0 and collapse.factor < known < collapse.factor * (1 + collapse.error) < 1.3 * known


@pytest.mark.long
def test_snug_bolts_pass_where_friction_and_its_pressure_chase_each_other(solve_case):
    result = solve_case("single-lap", {})
    assert result.exit_status == 0
    assert result.cases["part/pull"].bolts["lap/1"].design_shear == pytest.approx(1.5 * 40e3 / 2, rel=0.02)


@pytest.mark.long
def test_collapse_ends_where_the_bolt_gives_way(solve_case):
    """Two planes of a 4.6 bolt take 0.6 × 400 × 201 N each."""
    changes = pulled_by(2 * 0.6 * 400 * 201.1 / 1.4) | {"bolts.0.class": "4.6", "bolts.0.preload": "20 kN"}
    result = solve_case("lap-joint", changes, tolerance=10)
    case = result.cases["part/pull"]
    # Safe, and within twice its own estimate, as `verify` asks.
    assert case.collapse.factor <= 1.4 <= case.collapse.factor * (1 + 2 * case.collapse.error) < 1.55
    assert case.stability.factor <= 1.4 and not result.checks["part.pull.collapse"].passed


def on_a_floor(solve, push, **options):
    faces = {"top": {"select": ">Z"}, "base": {"select": "<Z"}}
    loads = [{"face": "top", "kind": "force", "force": force} for force in ([0, 0, "-10 kN"], [f"{push} N", 0, 0])]
    case = {"name": "c", "supports": [{"face": "base", "kind": "resting", "friction": 0.4}], "loads": loads}
    return solve(cq.Workplane().box(100, 60, 20).val(), faces, [case], **options)


def test_a_draft_does_not_pass_a_block_that_slides(solve):
    assert on_a_floor(solve, 5000, draft=True).exit_status != 0


@pytest.mark.long
@pytest.mark.parametrize("safety", [0.8, 1.2, 2.0])
def test_a_block_that_friction_holds_needs_its_safety_against_sliding(solve, safety):
    result = on_a_floor(solve, 4000 / safety, tolerance=10)
    stability = result.cases["part/c"].stability
    assert (stability.failure, result.exit_status) == ("slipping", int(safety < 1.5))
    assert 0.93 * safety < stability.factor <= 1.005 * safety


@pytest.mark.long
def test_the_example_passes_and_has_its_bolts_in_every_document(cli):
    cli.json("new", "bolted-flange")
    result = cli.json("run", "bolted-flange.toml", "--out", "out", "--tolerance", "10")
    case, folder = result["cases"]["part/slewing"], cli.folder / "out"
    assert len(case["bolts"]) == 8 and all(f"part.slewing.bolts.{name}" in result["checks"] for name in case["bolts"])
    by_hand = (4 * (5e6 + 10e3 * 400) / 250 * np.cos(np.pi / 8) - 10e3) / 8
    assert case["comparisons"]["slewing.bolts.flange.tension"]["hand"] == pytest.approx(by_hand / 1e3, rel=0.01)
    assert set(meshio.read(folder / case["field"]).point_data["contact_status"]) == {0, 1, 2, 3}
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert "flange/8" in report and "The opening and slip of" in report
    bill = list(csv.reader((folder / "bill-of-materials.csv").read_text(encoding="utf-8-sig").splitlines()))
    bill = [row for row in bill if "." not in row[0]]
    assert [row[1:3] for row in bill[2:]] == [["bolt", "8"], ["nut", "8"], ["washer", "16"]] and "M16 × 70" in bill[2][
        -1
    ]


@pytest.mark.long
def test_calculix_agrees_on_the_deck_of_a_preloaded_joint(calculix, tmp_path):
    result = run(
        CASES / "t-stub.toml",
        set={"bolts.0.preload": "40 kN", "part.friction": 0.3},
        draft=True,
        export="calculix",
        out=tmp_path,
    )
    case = result.cases["part/pull"]
    ours = meshio.read(tmp_path / case.field).point_data["displacement"]
    assert abs(calculix(tmp_path / case.deck)[0][: len(ours)] - ours).max() < 0.03 * case.max_displacement
