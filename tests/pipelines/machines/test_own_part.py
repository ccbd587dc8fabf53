import math
import tomllib

import cadquery as cq
import pytest
from liftwright.geometry.shapes import X, Y, Z, box, centred, rod
from liftwright.outputs.wording import caveats
from liftwright.pipelines import DesignError, build, load, run
from liftwright.pipelines.stages.hand import calculate
from liftwright.pipelines.stages.solids import build_model, plan_cases

BAR = box((0, 200), centred(20), centred(10))
SHEET = box((0, 900), centred(900), (0, 3))
ENDS = {"root": {"select": "<X"}, "tip": {"select": ">X"}}
FIXED = [{"face": "root", "kind": "fixed"}]


def mm(*point):
    return [f"{coordinate} mm" for coordinate in point]


def force(face, *newtons, kind="force"):
    return {"face": face, "kind": kind, "force": [f"{component} N" for component in newtons]}


@pytest.mark.parametrize(
    ("unit", "declared"),
    [
        ("INCH", "'INCH'"),
        *(
            pytest.param(*unit, marks=pytest.mark.long)
            for unit in (("MM", ".MILLI.,.METRE."), ("M", "SI_UNIT($,.METRE.)"))
        ),
    ],
)
def test_theory_holds_in_any_unit(design, unit, declared, tmp_path):
    halves = [rod(200, Z, (0, 30), bore=100).intersect(box((0, side * 150), centred(300), (0, 30))) for side in (-1, 1)]
    case = {"name": "c", "loads": [{"face": "bore", "kind": "pressure", "pressure": "100 MPa"}]}
    path = design(
        halves[0].fuse(halves[1]), {"bore": {"near": mm(0, 45, 15)}}, [case], unit, probes={"p": mm(0, 50, 15)}
    )
    assert declared in (tmp_path / "díl 1.step").read_text()
    assert run(path, out=tmp_path / "a").cases["part/c"].probes["p"].stress[0] == pytest.approx(100 * 5 / 3, rel=0.01)

    plate = box(centred(500), centred(100), centred(2.5)).cut(rod(50, Z, centred(10)))
    case = {"name": "c", "loads": [force("root", -12500, 0, 0), force("tip", 12500, 0, 0)]}
    solved = run(design(plate, ENDS, [case], unit), tolerance=0.5, out=tmp_path / "b").cases["part/c"]
    assert (solved.peak.von_mises, solved.peak.state) == (pytest.approx(216, rel=0.01), "converged")


def test_every_load_kind_with_reactions_modes_and_expectations(design, tmp_path):
    weight, stiffness = 7850e-9 * 9.81 * 40000, 210e3 * 20 * 10**3 / 12
    loads = {
        "bend": force("tip", 0, 0, -100),
        "turn": {"face": "tip", "kind": "moment", "moment": [0, "10 N*m", 0]},
        "push": {"face": "tip", "kind": "pressure", "pressure": "5 MPa"},
        "sag": {"kind": "gravity", "acceleration": [0, 0, "-9.81 m/s^2"]},
    }
    cases = {name: {"name": name, "supports": FIXED, "loads": [applied]} for name, applied in loads.items()}
    cases["bend"]["expect"] = [{"of": "probes.end.displacement_z", "value": f"{-100 * 200**3 / 3 / stiffness} mm"}]
    cases["turn"]["expect"] = [{"of": "sections.middle.bending", "value": "45 MPa"}]
    cases["push"] |= {"buckling": 1, "modes": 1}
    sections = {"middle": {"at": mm(100, 0, 0), "normal": [1, 0, 0]}}
    result = run(
        design(BAR, ENDS, list(cases.values()), probes={"end": mm(200, 0, 0)}, sections=sections), out=tmp_path
    )
    bend, turn, push, sag = result.cases.values()
    assert bend.comparisons["bend.probes.end.displacement_z"].agrees
    assert bend.reactions["root"] == pytest.approx((0, 0, 100), abs=1e-3)
    assert not turn.comparisons["turn.sections.middle.bending"].agrees
    assert (turn.sections["middle"].bending, push.sections["middle"].membrane) == pytest.approx((30, -5), rel=0.005)
    assert sag.reactions["root"][2] == pytest.approx(weight, rel=1e-5)
    assert push.frequencies[0] == pytest.approx(
        1.8751**2 / (math.tau * 200**2) * math.sqrt(stiffness / 1.57e-6), rel=0.015
    )
    assert result.checks["part.push.buckling"].capacity == pytest.approx(
        math.pi**2 * stiffness / 400**2 / 1000, rel=0.015
    )


def test_a_pinned_hole_turns_freely(design, tmp_path):
    lever = box((-20, 220), centred(10), centred(40)).cut(*(rod(16, Y, centred(20), (x, 0, 0)) for x in (0, 100, 200)))
    faces = {name: {"near": mm(x, 0, 0)} for name, x in (("left", 0), ("middle", 100), ("right", 200))}
    case = {
        "name": "c",
        "supports": [{"face": "left", "kind": "pinned"}],
        "loads": [force("middle", 0, 0, -900, kind="bearing")],
    }
    with pytest.raises(DesignError, match="part.toml: cases.c.supports: the part is free to turn about y"):
        run(design(lever, faces, [case]), draft=True, out=tmp_path / "out")
    case["supports"].append({"face": "right", "kind": "pinned"})
    solved = run(design(lever, faces, [case]), draft=True, out=tmp_path / "out").cases["part/c"]
    assert [reaction[2] for reaction in solved.reactions.values()] == pytest.approx([450, 450], rel=0.005)


@pytest.mark.parametrize(
    ("supports", "named"),
    [([], "100 N along z"), ([{"face": "root", "kind": "sliding"}], "slide along y and slide along z")],
)
def test_a_part_that_can_move_is_refused_with_the_direction(design, supports, named, tmp_path):
    with pytest.raises(DesignError, match=named):
        run(
            design(BAR, ENDS, [{"name": "c", "supports": supports, "loads": [force("tip", 0, 0, 100)]}]),
            out=tmp_path / "out",
        )


@pytest.mark.long
def test_yield_is_warned_of(design, tmp_path):
    result = run(
        design(BAR, ENDS, [{"name": "c", "supports": FIXED, "loads": [force("tip", 0, 0, 2000)]}]), out=tmp_path
    )
    assert result.exit_status == 1
    assert any("above the yield" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("selector", "cause"),
    [
        ({"select": "%CYLINDER"}, "matches nothing"),
        ({"select": "top?"}, "not a CadQuery selector"),
        ({"near": mm(0, 0, 5)}, "ambiguous"),
        ({"near": mm(0, 0, 900)}, "matches nothing"),
    ],
)
def test_a_selector_that_fails_lists_candidates(design, selector, cause):
    with pytest.raises(DesignError, match=rf'faces.f: .*{cause}.*plane of 4000 mm² {{ select = ">Z" }}'):
        build_model(load(design(BAR, {"f": selector})).spec)


def test_a_selector_with_several_faces_says_so(design):
    assert "matches 2 faces" in build_model(load(design(BAR, {"f": {"select": "|Z"}})).spec).warnings[0]
    assert not build_model(load(design(BAR, {"f": {"select": "|Z", "all": True}})).spec).warnings


def test_an_assembly_is_bonded_and_its_loose_solids_are_named(design, tmp_path):
    assembly = cq.Assembly().add(BAR, name="beam").add(BAR, name="cover", loc=cq.Location((0, 0, 10)))
    assert build(design(assembly), out=tmp_path / "out").parts["part"].volume == pytest.approx(80000)
    assembly.add(rod(5, X, (0, 10)), name="washer", loc=cq.Location((0, 0, 90)))
    with pytest.raises(DesignError, match=r'solid 3 \("washer.*solids = \[1, 2\]'):
        build_model(load(design(assembly)).spec)
    assert build_model(load(design(assembly, part={"solids": [1]})).spec).parts["part"].volume == pytest.approx(40000)


def test_a_sliver_does_not_spoil_the_answer(design, tmp_path):
    stepped = BAR.fuse(box((120, 200), centred(20), (5, 5.05))).clean()
    case = {"name": "c", "supports": FIXED, "loads": [force("tip", 0, 0, 100)]}
    solved = run(design(stepped, ENDS, [case]), out=tmp_path).cases["part/c"]
    assert solved.peak.von_mises == pytest.approx(100 * 200 / (20 * 10**2 / 6), rel=0.06)


def test_what_is_no_solid_is_refused(design, tmp_path):
    path, step = design(cq.Compound.makeCompound(BAR.Faces()[:4])), tmp_path / "díl 1.step"
    for spoil, cause in (
        (lambda: None, "4 surfaces but no solid"),
        (lambda: step.write_bytes(step.read_bytes()[:900]), "cut short"),
        (lambda: step.write_text("solid stl"), "not a STEP file"),
        (lambda: step.open("r+b").truncate(200_000_001), "200 MB"),
        (step.unlink, "no file"),
    ):
        spoil()
        with pytest.raises(DesignError, match=f"part.step: .*{cause}"):
            build_model(load(path).spec)


def test_each_listed_selector_finds_its_face(design, cli):
    shape = BAR.cut(rod(8, Z, centred(20), (50, 0, 0))).toNURBS()
    design(shape)
    listing = cli.json("faces", "díl 1.step")
    assert sorted(face["radius"] or 0 for face in listing["faces"]) == pytest.approx([0] * 6 + [4], abs=1e-3)
    part = build_model(
        load(design(shape, {str(face["number"]): face["selector"] for face in listing["faces"]})).spec
    ).parts["part"]
    assert [sum(face.Area() for face in group) for group in part.faces.values()] == pytest.approx(
        [face["area"] for face in listing["faces"]]
    )
    assert (cli.folder / listing["picture"]).read_bytes().startswith(b"\x89PNG")


@pytest.mark.long
def test_the_lug_agrees_with_its_hand_check_and_check_runs_no_code(cli):
    assert cli.json("new", "part", "my lug.toml")["files"] == ["my lug.toml", "my lug.py"]
    assert tomllib.loads((cli.folder / "my lug.toml").read_text(encoding="utf-8"))["part"]["script"] == "my lug.py"
    cases = cli.json("run", "my lug.toml")["cases"].values()
    assert [comparison["agrees"] for case in cases for comparison in case["comparisons"].values()] == [True, True]
    assert "my lug.py, line" in cli("build", "my lug.toml", "--set", "part.parameters.hole=5 in").stderr
    (cli.folder / "my lug.py").write_text("open('ran', 'w')")
    assert cli("check", "my lug.toml").returncode == 0 and not (cli.folder / "ran").exists()


LUG = box(centred(100), centred(20), (0, 150)).cut(rod(40, Y, centred(30), (0, 0, 100)))
LUG_FACES = {"base": {"select": "<Z"}, "eye": {"near": mm(0, 0, 100)}}


def modelling_errors(path):
    design = load(path)
    sheet, model = calculate(design.spec), build_model(design.spec)
    sheet = plan_cases(design.spec, sheet, model).sheet
    return caveats([*sheet.warnings, *model.warnings], [])


@pytest.mark.parametrize(
    ("held", "kind", "loaded", "load_kind", "count"),
    [
        ("base", "fixed", "eye", "bearing", 0),
        ("base", "fixed", "eye", "force", 1),
        ("eye", "fixed", "base", "force", 1),
        ("eye", "pinned", "base", "force", 1),
    ],
)
def test_a_hole_that_is_pulled_all_round_is_warned_of(design, held, kind, loaded, load_kind, count):
    case = {"name": "c", "supports": [{"face": held, "kind": kind}], "loads": [force(loaded, 0, 0, 1, kind=load_kind)]}
    found = modelling_errors(design(LUG, LUG_FACES, [case]))
    assert len(found) == count and all("on the unsafe side" in warning and "`bearing`" in warning for warning in found)


@pytest.mark.parametrize(("keys", "count"), [({}, 1), ({"along": ["x"]}, 0)])
def test_a_load_on_a_fixed_face_is_warned_of(design, keys, count):
    case = {"name": "c", "supports": [{"face": "base", "kind": "fixed", **keys}], "loads": [force("same", 0, 0, 1)]}
    found = modelling_errors(design(LUG, LUG_FACES | {"same": LUG_FACES["base"]}, [case]))
    assert len(found) == count and all('"same" acts on a fixed face' in warning for warning in found)


def test_a_bonded_pin_is_warned_of_and_a_bonded_stiffener_is_not(design):
    pin, stiffener = rod(40, Y, centred(60), (0, 0, 100)), box(centred(10), (10, 40), (0, 50))
    (warning,) = modelling_errors(design(cq.Compound.makeCompound([LUG, pin]), {}))
    assert "solid 2 is bonded into its hole in solid 1" in warning and "on the unsafe side" in warning
    assert not modelling_errors(design(cq.Compound.makeCompound([LUG, stiffener]), {}))
    (warning,) = modelling_errors(design(cq.Compound.makeCompound([LUG, pin, LUG.translate((0, 25, 0))]), {}))
    assert "(likewise 2 in 3)" in warning


def test_a_surface_body_is_stitched_or_refused(design):
    beyond = box((200, 300), centred(10), centred(10)).Faces()
    closed = build_model(load(design(cq.Compound.makeCompound([BAR, *beyond]))).spec)
    assert closed.parts["part"].volume == pytest.approx(50000) and "stitched" in closed.warnings[0]
    unclosed = cq.Compound.makeCompound([BAR, cq.Shell.makeShell(beyond[:5])])
    with pytest.raises(DesignError, match=r"not closed.*solids = \[1\]"):
        build_model(load(design(unclosed)).spec)
    assert "unclosed" in build_model(load(design(unclosed, part={"solids": [1]})).spec).left_out[0]
    assert not build_model(load(design(cq.Compound.makeCompound([BAR, BAR.Faces()[0].copy()]))).spec).left_out


@pytest.mark.parametrize(
    ("shape", "given", "strength"),
    [
        (box((0, 200), centred(100), centred(15)), {}, 750),
        (rod(15, X, (0, 200)), {}, 900),
        (rod(15, X, (0, 200)), {"thickness": "15 mm"}, 750),
        (rod(15, X, (0, 200)), {"thickness": "15 mm", "form": "round"}, 900),
        (rod(45, X, (0, 100)).fuse(rod(20, X, (100, 400))), {}, 650),
        (SHEET.fuse(box((0, 200), centred(3), (0, 50))), {}, 900),
        (SHEET.fuse(box((50, 110), (0, 60), (0, 50))), {}, 650),
        (SHEET.fuse(box((0, 3), centred(900), (0, 900))), {}, 900),
        (SHEET.fuse(rod(70, Z, (0, 90), (100, 0, 0))), {}, 550),
        (SHEET.fuse(box((0, 200), (0, 99), (0, 20))).rotate((0, 0, 0), (1, 2, 3), 40), {}, 750),
        (box((0, 120), centred(120), centred(120)), {}, 500),
    ],
)
def test_plate_and_bar_have_their_own_strengths(design, shape, given, strength):
    loaded = load(design(shape, {}, part={"material": "42CrMo4", **given}))
    plans = plan_cases(loaded.spec, calculate(loaded.spec), build_model(loaded.spec), ()).parts
    assert plans[0].strength.yield_strength == strength
