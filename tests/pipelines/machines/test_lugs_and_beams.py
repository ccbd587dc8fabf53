"""The lug's and the beam's solids and FE cases, with what riggers add to them."""

import csv
import math
from dataclasses import replace

import pytest
from liftwright.analysis.hand.sheet import judge
from liftwright.analysis.states import State
from liftwright.pipelines import DesignError, build, check, load, run
from liftwright.pipelines.stages.verdict import _overruled

PADEYE = {
    "shackle.wll": "17 t",
    "plate.thickness": "35 mm",
    "plate.base_width": "220 mm",
    "gussets": {"thickness": "12 mm", "width": "50 mm", "height": "60 mm", "spacing": "100 mm"},
    "base": {"thickness": "30 mm", "length": "320 mm", "width": "200 mm"},
    "load.side_load": "5 %",
    "load.angle": "20 deg",
    "duty": {},
}
SPREADER = {"beam.section": "CHS 114.3x6", "beam.hung_from": "slings", "beam.span": "1.2 m", "duty": {}}


def test_a_padeye_with_all_its_parts_is_drawn(cli):
    (cli.folder / "lug.toml").write_text(load("lifting-lug", set=PADEYE).text, encoding="utf-8")
    cli.json("draw", "lug.toml", "--out", "out")
    rows = csv.DictReader((cli.folder / "out/bill-of-materials.csv").read_text("utf-8-sig").splitlines())
    lug, base, pin = (row for row in rows if "." not in row["item"])
    assert "WLL 17 t" in " ".join(pin.values()) and float(base["mass (kg)"]) == pytest.approx(
        7.85e-6 * 30 * 320 * 200, 1e-3
    )
    by_hand = check("lifting-lug", set=PADEYE).values["structure.mass"].value
    corners = 7.85e-6 * 35 * 65**2 * (2 - math.pi / 2)  # which the hand mass leaves on
    assert float(lug["mass (kg)"]) + float(base["mass (kg)"]) == pytest.approx(by_hand - corners, rel=0.01)


@pytest.mark.parametrize("changes", [SPREADER, {"beam.section": "RHS 200x100x6", "pairs": [{"span": "2 m"}]}])
def test_a_beams_hand_mass_is_that_of_its_solid(changes, tmp_path):
    result = build(load("lifting-beam", set=changes), out=tmp_path)
    assert result.values["structure.mass"].value == pytest.approx(result.parts["beam"].mass, rel=0.04)


def test_a_shackle_that_does_not_fit_cannot_be_built(tmp_path):
    with pytest.raises(DesignError, match="plate.hole"):
        build(load("lifting-lug", set={"shackle.wll": "25 t"}), out=tmp_path)


PASSES, FAILS = judge("", 0.9, 1, "1"), judge("", 1.1, 1, "1")


@pytest.mark.parametrize(
    ("by_fe", "is_overruled"),
    [
        ({"b": PASSES}, True),
        ({"b": FAILS}, False),
        ({"b": replace(PASSES, state=State.UNCONVERGED)}, False),
        ({}, False),
    ],
    ids=["passes", "fails", "is a draft", "is not solved"],
)
def test_fe_overrules_an_estimate_only_if_its_own_check_passes(by_fe, is_overruled):
    checks = {"estimate": FAILS, "code_rule": FAILS, "a": PASSES} | by_fe
    assert list(_overruled(checks, {"estimate": "b"})) == ["estimate"] * is_overruled


@pytest.mark.long
def test_the_base_takes_the_side_load_from_the_bow(tmp_path):
    result = run(load("lifting-lug", set=PADEYE), out=tmp_path, draft=True)
    lift, force, lever = result.cases["lug/lift"], 8000 * 9.81, result.values["load.lever"].value
    angle = math.radians(20)
    assert lift.welds["root"].force == pytest.approx(
        (-force * math.sin(angle), -0.05 * force, -force * math.cos(angle)), rel=0.02
    )
    about_x = abs(lift.reaction_moments["base.edges"][0])
    assert about_x == pytest.approx(0.05 * force * (115 + lever * math.cos(angle)), rel=0.02)
    assert set(lift.solids) == {"lug", "base"} and "lug.lift.pin.peak_stress" not in result.checks
    assert {"base.toe_stress", "lug.lift.base.peak_stress", "lug.lift.welds.root"} <= set(result.checks)


@pytest.mark.long
def test_each_pair_of_a_round_spreader_has_its_case(tmp_path):
    result = run(
        load("lifting-beam", set=SPREADER | {"pairs": [{"span": "0.6 m", "rated": "3 t"}]}), out=tmp_path, draft=True
    )
    for case, prefix, weld in (("lift", "", "load_lug"), ("pair_2", "pair_2.", "load_lug_2")):
        solved = result.cases[f"beam/{case}"]
        assert max(solved.sling_forces.values()) == pytest.approx(
            result.values[f"{prefix}top_lug.force"].value, rel=0.01
        )
        assert abs(solved.welds[weld].force[2]) == pytest.approx(
            result.values[f"{prefix}load_lug.force"].value, rel=0.02
        )


@pytest.mark.long
def test_a_loose_pin_that_wanders_in_its_hole_is_no_instability(tmp_path):
    plate = {"material": "S235", "thickness": "12 mm", "width": "96 mm", "end_distance": "46 mm", "height": "77 mm"}
    changes = {f"plate.{key}": value for key, value in plate.items()} | {
        "pin": {"diameter": "38 mm", "material": "C45E"}
    }
    changes |= {"duty": {"category": "A"}, "load.angle": "90 deg", "load.rated": "2.419 t", "weld.throat": "6 mm"}
    result = run(load("lifting-lug", set=changes), out=tmp_path, tolerance=5)
    assert result.checks["lug.stability"].passed and result.checks["lug.lift.stability"].passed
