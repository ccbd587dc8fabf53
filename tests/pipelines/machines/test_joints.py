"""Joints that act as the real ones do: fillet welds, running clearances, loose bolts and press fits."""

import math

import cadquery as cq
import meshio
import numpy as np
import pytest
from liftwright.geometry.shapes import X, Y, Z, box, centred, rod
from liftwright.outputs.wording import caveats
from liftwright.pipelines import DesignError, build, load, run
from liftwright.pipelines.stages.solids import build_model

long = pytest.mark.long
BASE = box(centred(240), centred(240), (-30, 0))
ENDS = {"base": {"select": "<Z"}, "top": {"select": ">Z"}}
LEG = 4 * 2**0.5


def together(*solids):
    return cq.Compound.makeCompound(solids)


def fillet(throat=4, **keys):
    return [{"name": "w", "solids": [1, 2], "throat": f"{throat} mm", **keys}]


def pulled(*newtons):
    load = {"face": "top", "kind": "force", "force": [f"{force} N" for force in newtons]}
    return [{"name": "c", "supports": [{"face": "base", "kind": "fixed"}], "loads": [load]}]


def model_of(design, shape, **keys):
    return build_model(load(design(shape, {}, **keys)).spec)


def areas_by_kind(model):
    return {str(joint.kind): joint.area for joint in model.parts["part"].joints}


ROUNDED = cq.Workplane().rect(200, 100).extrude(6).edges("|Z")


@pytest.mark.parametrize(
    ("pad", "keys", "unwelded"),
    [
        (box(centred(200), centred(100), (0, 6)), {}, (200 - 2 * LEG) * (100 - 2 * LEG)),
        (box(centred(200), centred(100), (0, 6)), {"sides": "y"}, 200 * (100 - 2 * LEG)),
        (box(centred(200), centred(100), (0, 6)), {"sides": "+x"}, (200 - LEG) * 100),
        (rod(150, Z, (0, 6)), {}, math.pi * (75 - LEG) ** 2),
        (rod(150, Z, (0, 6), bore=60), {}, math.pi * ((75 - LEG) ** 2 - 30**2)),
        (ROUNDED.fillet(20).val(), {}, (200 - 2 * LEG) * (100 - 2 * LEG) - (4 - math.pi) * (20 - LEG) ** 2),
        (ROUNDED.fillet(3).val(), {}, (200 - 2 * LEG) * (100 - 2 * LEG)),
        (box(centred(200), centred(10), (0, 60)), {}, 0),
    ],
    ids=["all round", "two sides", "one end", "disc", "ring", "round corners", "tight corners", "on edge"],
)
def test_a_fillet_joins_a_strip_one_leg_wide(design, pad, keys, unwelded):
    whole = min(pad.Faces(), key=lambda face: face.Center().z).Area()
    for turn in (0, 33):
        shape = together(BASE, pad).rotate((0, 0, 0), (1, 2, 3), turn * (not keys))
        found = areas_by_kind(model_of(design, shape, welds=fillet(**keys)))
        assert (found["fillet"], found.get("contact", 0)) == pytest.approx((whole - unwelded, unwelded), rel=0.005)


def test_a_sleeve_is_welded_only_at_its_ends(design):
    shape = together(box(centred(100), centred(100), (0, 60)).cut(rod(50, Z, (0, 60))), rod(50, Z, (-20, 80), bore=30))
    model = model_of(design, shape, welds=fillet())
    known = {"fillet": 2 * LEG * 50 * math.pi, "contact": (60 - 2 * LEG) * 50 * math.pi}
    assert areas_by_kind(model) == pytest.approx(known, rel=0.02)


@long
def test_a_pad_lifts_between_its_welds(solve_case, bounded_stability):
    """Yield lines give at most 0.74 with fully fixed edges (model-computed). Bonded all over, it would hold five times."""
    result = solve_case("pad-welded-at-its-rim", {"cases.0.collapse": True}, tolerance=20)
    case = result.cases["part/c"]
    assert (
        result.exit_status == 1
        and case.collapse.kind == "converged"
        and case.collapse.factor < 0.74
        and case.max_displacement > 1
    )
    assert case.welds["rim"].force == pytest.approx((0, 0, -1e5), abs=100)
    undercut = {"cases.0.collapse": True, "part.parameters.relief": True, "welds": []}
    one_solid = solve_case("pad-welded-at-its-rim", undercut, tolerance=20).cases["part/c"]
    assert case.collapse.factor == pytest.approx(one_solid.collapse.factor, rel=0.1)


@long
def test_a_pad_bears_between_its_welds_when_pushed(solve_case):
    result = solve_case("pad-welded-at-its-rim", {"cases.0.loads.0.force": [0, 0, "-100 kN"]}, tolerance=5)
    assert result.passed and result.cases["part/c"].max_displacement < 0.05


@long
@pytest.mark.parametrize("force", [(0, 0, 230e3), (43e3, 0, 0), (0, 17e3, 0)])
def test_a_thick_plate_on_small_fillets_is_governed_by_its_weld(solve, force):
    """The unwelded root must raise no alarm of its own in the most ordinary of welds."""
    shape = together(box(centred(200), centred(120), (-40, 0)), box(centred(120), centred(30), (0, 150)))
    result = solve(shape, ENDS, pulled(*force), welds=fillet(5), tolerance=5)
    assert result.passed and result.governing == "part.c.welds.w"
    # The code's directional method on the weld group as lines, which FE may only raise.
    weld = result.cases["part/c"].welds["w"]
    by_hand = 1.5 * 2**0.5 * weld.hand_force_per_length / 5 / (470 / 0.9 / 1.25)
    assert 0.6 < by_hand <= 1.01 * weld.utilisation


@pytest.mark.parametrize("order", [1, pytest.param(-1, marks=long)])
def test_a_weld_across_a_gap_carries_just_its_load(solve, order):
    shape = together(*[BASE, box(centred(100), centred(10), (1, 100))][::order])
    result = solve(shape, ENDS, pulled(0, 0, 20e3), part={"gap": "1.5 mm"}, welds=fillet(), draft=True)
    assert result.cases["part/c"].welds["w"].force == pytest.approx((0, 0, -20e3 * order), abs=1)


@long
def test_a_bar_through_a_plate_is_welded_on_both_sides(solve):
    shape = together(box(centred(120), centred(120), (-30, 0)).cut(rod(40, Z, (-30, 0))), rod(40, Z, (-45, 40)))
    faces = {"base": {"select": "<X"}, "top": {"select": ">Z"}}
    weld = solve(shape, faces, pulled(0, 0, 10e3), welds=fillet(), draft=True).cases["part/c"].welds["w"]
    assert (weld.length, weld.hand_force_per_length) == pytest.approx((80 * math.pi, 10e3 / (80 * math.pi)), rel=0.02)


@long
def test_a_pad_on_a_pipe_has_its_toes_as_edges_and_converges(solve):
    """The pad's sides meet the pipe at an acute angle, and the lug stands on a curved face."""
    pipe, skin = rod(160, Y, centred(240), bore=130), rod(180, Y, centred(120), bore=160)
    pad = skin.intersect(box(centred(80), centred(120), (0, 100)))
    lug = box(centred(12), centred(80), (80, 140)).cut(rod(180, Y, centred(120)))
    faces = {"base": {"select": "|Y", "all": True, "solid": 1}, "top": {"select": ">Z"}}
    welds = [*fillet(sides="x"), {"name": "lug", "solids": [2, 3], "throat": "4 mm"}]
    result = solve(together(pipe, pad, lug), faces, pulled(0, 0, 25e3), welds=welds, tolerance=10)
    assert result.passed and len(result.cases["part/c"].peak.history) < 6
    assert result.joints[-1].area == pytest.approx(12 * 80, rel=0.01)


def test_every_joint_is_listed_and_a_bond_across_a_gap_stands_beside_the_verdict(design, tmp_path):
    solids = BASE, box(centred(20), centred(30), (0, 50)), box(centred(10), centred(10), (50.3, 80))
    fused = build(design(together(*solids[:2]), {}), out=tmp_path / "a")
    assert fused.to_dict()["joints"] == [
        {"solids": ("1", "2"), "kind": "bonded", "area": pytest.approx(600), "gap": 0, "friction": 0}
    ]
    apart = build(design(together(*solids), {}, part={"gap": "0.5 mm"}), out=tmp_path / "b")
    assert [(joint.area, joint.gap) for joint in apart.joints] == [pytest.approx((600, 0)), pytest.approx((100, 0.3))]
    (caveat,) = caveats(apart.warnings, [])
    assert '"2" and "3" (0.3 mm) across a gap' in caveat


def clevis(play):
    hole = rod(10.2, Y, centred(100))
    fork = box((-80, 30), centred(44 + 2 * play), centred(60)).cut(box((-50, 50), centred(20 + 2 * play), centred(70)))
    return together(fork.cut(hole), box((-30, 80), centred(20), centred(60)).cut(hole), rod(10, Y, centred(50)))


PINS = [{"solids": [3, other], "kind": "contact"} for other in (1, 2)]


@pytest.mark.parametrize(
    ("play", "named", "kind", "words"),
    [
        (0.4, [], "contact", "running clearance"),
        (0.4, [{"solids": [1, 2], "kind": "bonded"}], "bonded", "across a gap"),
        (0.0, [], "bonded", "a pin through both carries nothing"),
    ],
)
def test_no_bond_takes_the_load_off_a_pin_silently(design, play, named, kind, words):
    model = model_of(design, clevis(play), part={"gap": "0.5 mm"}, joints=PINS + named)
    (caveat,) = caveats(model.warnings, [])
    assert model.parts["part"].joints[0].kind == kind and words in caveat


@long
def test_a_pin_carries_the_load_past_a_side_play(solve_case):
    result = solve_case(
        "clevis-with-side-play",
        {"sections.shear": {"at": [0, "10.2 mm", 0], "normal": [0, 1, 0], "reach": "8 mm"}},
        tolerance=25,
    )
    case = result.cases["part/c"]
    assert case.contacts["eye/pin"].force == pytest.approx((60e3, 0, 0), abs=60)
    assert abs(case.sections["shear"].force[0]) / case.sections["shear"].area == pytest.approx(382, rel=0.05)
    assert not result.checks["part.c.pin.peak_stress"].passed and result.exit_status == 1


@pytest.mark.parametrize("draft", [True, pytest.param(False, marks=long)])
def test_a_bolt_in_a_clearance_hole_finds_the_side_that_it_bears_on(solve_case, draft):
    result = solve_case("bolt-in-a-clearance-hole", draft=draft)
    case = result.cases["part/pull"]
    assert case.contacts["strap/bolt"].force == pytest.approx((20e3, 0, 0), abs=20)
    assert result.passed and 2 < case.max_displacement < 2.2  # two clearances of 1 mm, and a little strain


@long
def test_a_press_fits_stress_is_no_fatigue_range(solve_case):
    result = solve_case("press-fit-in-fatigue", tolerance=5)
    assert result.fatigue["to_none"].range == pytest.approx(result.fatigue["to_rest"].range, rel=1e-3)
    assert result.fatigue["to_none"].range == pytest.approx(4.9, rel=0.05) and result.passed
    assert result.joints[0].gap == pytest.approx(-0.0125, rel=0.02)


def test_a_weld_whose_sides_face_nowhere_is_refused(design):
    with pytest.raises(DesignError, match="welds.0.sides: no edge"):
        model_of(design, together(BASE, rod(50, Z, (0, 9))), welds=fillet(sides="z"))


@long
def test_fused_solids_keep_their_own_results_and_pictures(design, tmp_path):
    """The order of the file is 20 mm bar, block, 30 mm bar; the block is of another steel, so it is tied to the bars."""
    bars = box((0, 100), centred(20), centred(20)), box((-100, 0), centred(30), centred(30))
    shape = together(bars[0], rod(60, X, (-130, -100)), bars[1])
    load = {"face": "tip", "kind": "force", "force": ["40 kN", 0, 0]}
    cases = [{"name": "c", "supports": [{"face": "root", "kind": "fixed"}], "loads": [load]}]
    result = run(design(shape, cases=cases, part={"materials": {"2": "S235"}}), tolerance=5, out=tmp_path / "out")
    case = result.cases["part/c"]
    thin, _, thick = (solid.peak.von_mises for solid in case.solids.values())
    assert thin >= 100 > thick >= 40e3 / 900 and case.peak == case.solids["1"].peak
    field = meshio.read(result.folder / case.field)
    along = field.points[field.cells[0].data[:, :4], 0].mean(axis=1)
    assert np.mean(field.cell_data["solid"][0] == np.select([along > 0, along > -100], [1, 3], 2)) > 0.95
