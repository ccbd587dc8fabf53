"""Each machine with all its parts together, against its hand statics."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from liftwright.analysis.hand.machines.scissor_lift.statics import Posed
from liftwright.design.published import published_machines
from liftwright.pipelines import DesignError, load, run
from liftwright.pipelines.stages.hand import calculate
from liftwright.pipelines.stages.options import RunOptions, quiet
from liftwright.pipelines.stages.solids import build_model, plan_cases
from liftwright.pipelines.stages.solve import Solving
from liftwright.pipelines.stages.whole_machine import judge_stance
from PIL import Image

pytestmark = pytest.mark.long


@cache
def reduced(machine):
    spec = load(machine).spec
    model, sheet = build_model(spec), calculate(spec)
    whole = plan_cases(spec, sheet, model, assembly=True).whole
    with Solving(RunOptions(jobs=1), quiet) as solving:
        solving.start([])
        return spec, model, sheet, whole, dict(solving.reduce(whole, model))


def judged(whole, parts, sheet):
    return [judge_stance(stance, parts, sheet, whole) for stance in whole.governing]


def failed(stances):
    return [
        check for stance in stances for name, check in stance.checks.items() if "statics" in name and not check.passed
    ]


@pytest.mark.parametrize("machine", [name for name in published_machines() if name != "log-grapple"])
def test_the_joints_carry_the_hand_forces_and_a_spoilt_one_is_flagged(machine, monkeypatch):
    spec, model, sheet, whole, parts = reduced(machine)
    stances = judged(whole, parts, sheet)
    assert failed(stances) == [] and not any(stance.warnings for stance in stances)
    differing = {name for stance in stances for name, found in stance.case.comparisons.items() if not found.agrees}
    assert not {name for name in differing if name.startswith("joints.") and not name.endswith(".base")}
    assert all(stance.case.imbalance < 1e-6 for stance in stances)

    spoilt, force = sheet.copy(), next(each for each in whole.governing[0].forces if not each.value)
    spoilt.values[force.hand] = replace(sheet.values[force.hand], value=0.9 * sheet.values[force.hand].value)
    flagged = judge_stance(whole.governing[0], parts, spoilt, whole)
    assert [check.where for check in failed([flagged])] == [force.hand] and force.hand in flagged.warnings[0]
    assert not flagged.case.comparisons[force.hand].agrees

    if machine == "scissor-lift":  # a slip in the statics themselves: the load on the wrong lever
        solve = Posed.solve
        monkeypatch.setattr(
            Posed, "solve", lambda pose, *a, **k: solve(replace(pose, load_at=0.8 * pose.load_at), *a, **k)
        )
        assert failed(judged(plan_cases(spec, sheet, model, assembly=True).whole, parts, sheet))


def test_the_grapple_is_solved_shown_and_animated(cli):
    cli.json("new", "log-grapple", "g.toml")
    result = cli.json(
        "run", "g.toml", "--set", "jaw.plates=4", "--assembly", "--draft", "--part", "link", "--pdf", "--out", "out"
    )
    closed = result["cases"]["assembly/closed"]
    for name in ("jaw.tip_force", "pivot_pin.force"):
        assert closed["comparisons"][name]["fe"] == pytest.approx(result["values"][name]["value"], rel=0.03)
    holding = result["cases"]["assembly/holding"]
    weight = sum(part["mass"] * len(part["placements"]) for part in result["parts"].values()) * 9.81
    assert holding["reactions"]["rotator"][2] == pytest.approx(weight + result["values"]["load.wood_weight"]["value"])
    assert result["checks"]["assembly.part-open.stability"]["passed"]
    assert "The whole machine" in (cli.folder / "out/report.html").read_text(encoding="utf-8")
    cli.json("view", "out", "--animate", "travel.gif")
    film = Image.open(cli.folder / "travel.gif")
    closed_picture = np.array(film.convert("L"))
    film.seek(film.n_frames // 2)
    assert (np.array(film.convert("L")) != closed_picture).mean() > 0.02
    (cli.folder / "out" / result["travel"]).write_bytes(b"PK")
    done = cli("view", "out", "--animate", "travel.gif")
    assert done.returncode and "damaged" in done.stderr


def test_a_lug_has_no_whole_machine(tmp_path):
    with pytest.raises(DesignError, match="--assembly"):
        run("lifting-lug", assembly=True, out=tmp_path)
