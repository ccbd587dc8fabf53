"""Elastic supports, masses and faces picked by several points; and what the method cannot vouch for."""

import math

import pytest
from liftwright.geometry.shapes import X, Y, box, centred, rod
from liftwright.outputs.tables import case_grids
from liftwright.outputs.wording import caveats, verdict
from liftwright.pipelines import DesignError, load
from liftwright.pipelines.stages.hand import calculate
from liftwright.pipelines.stages.solids import build_model, plan_cases

long = pytest.mark.long
ENDS = {"root": {"select": "<X"}, "tip": {"select": ">X"}}
FIXED = {"face": "root", "kind": "fixed"}
BAR = box((0, 500), centred(40), centred(40))
STIFFNESS, MASS = 210e3 * 40**4 / 12, 7850e-12 * 40 * 40 * 500


def mm(*point):
    return [f"{coordinate} mm" for coordinate in point]


def force(face, *newtons, kind="force"):
    return {"face": face, "kind": kind, "force": [f"{size} N" for size in newtons]}


def springs(face, *stiffness):
    return {"face": face, "kind": "elastic", "stiffness": [f"{size} N/mm" for size in stiffness]}


def case(supports, *loads, **keys):
    return [{"name": "c", "supports": supports, "loads": list(loads), **keys}]


def test_frequencies_say_that_a_force_has_no_mass(solve_case):
    result = solve_case("hung-mass", tolerance=5)
    hung = result.cases["part/hung"]
    assert hung.frequencies == pytest.approx([133.5], rel=0.01)
    assert any("without the load's mass" in warning for warning in result.warnings)
    assert "without the load's mass" in str(case_grids("", hung))


@pytest.mark.parametrize("beyond", [0, pytest.param(300, marks=long)])
def test_a_mass_weighs_and_swings(solve_case, beyond):
    mass = {"face": "b", "kind": "mass", "mass": "200 kg"} | ({"at": mm(500 + beyond, 0, 0)} if beyond else {})
    result = solve_case("hung-mass", {"cases.0.loads": [mass]}, tolerance=5)
    hung, flexibility = result.cases["part/hung"], (500**3 / 3 + beyond * 500**2 + beyond**2 * 500) / STIFFNESS
    assert hung.frequencies == pytest.approx([(flexibility * (0.2 + 33 / 140 * MASS)) ** -0.5 / math.tau], rel=0.01)
    assert hung.reaction_moments["a"] == pytest.approx((0, -1962 * (500 + beyond), 0), abs=100)
    assert not result.warnings and not hung.omits_load_mass


def test_a_mass_follows_the_cases_gravity_and_spin(solve):
    mass = {"face": "tip", "kind": "mass", "mass": "10 kg"}
    loads = (
        mass,
        {"kind": "gravity", "acceleration": [0, "20 m/s^2", 0]},
        {"kind": "spin", "speed": "30 rad/s", "axis": "z"},
    )
    solved = solve(BAR, ENDS, case([FIXED], *loads), draft=True).cases["part/c"]
    known = -(30**2) * (0.01 * 500 + MASS * 250), -20e3 * (0.01 + MASS), 0
    assert solved.reactions["root"] == pytest.approx(known, abs=0.5)


@long
def test_a_mass_in_a_hole_presses_as_a_pin_does_wherever_its_centre_is(solve):
    link = box((0, 150), centred(10), centred(60)).cut(rod(24, Y, centred(20), (120, 0, 0)))
    weight = {"kind": "gravity", "acceleration": ["9.81 m/s^2", 0, 0]}
    mass = {"face": "eye", "kind": "mass", "mass": "2 t"}
    cases = case([FIXED], force("eye", 19620, 0, 0, kind="bearing"), weight)
    cases += case([FIXED], mass | {"at": mm(900, 0, 0)}, weight, name="hung")
    by_force, by_mass = solve(link, ENDS | {"eye": {"near": mm(120, 0, 0)}}, cases, draft=True).cases.values()
    assert by_mass.peak.von_mises == pytest.approx(by_force.peak.von_mises, rel=1e-3)


def test_a_spring_shares_a_load_by_its_stiffness(solve):
    spring = 3 * STIFFNESS / 500**3
    load = force("top", 0, 0, -2000) | {"within": {"centre": mm(495, 0, 20), "size": mm(10, 50, 5)}}
    result = solve(
        BAR, ENDS | {"top": {"select": ">Z"}}, case([FIXED, springs("tip", 0, 0, spring)], load), tolerance=5
    )
    solved = result.cases["part/c"]
    assert solved.reactions["tip"] == pytest.approx((0, 0, 1000 * (1 - 1.5 * 5 / 500)), abs=5)
    assert solved.imbalance < 1e-4 and result.passed


def test_a_block_on_springs_sinks_bounces_and_tips_as_a_rigid_one(solve):
    """The springs are spread over the face, so they resist tilting by k b² / 12."""
    block, faces = box(centred(60), centred(90), (0, 200)), {"foot": {"select": "<Z"}, "top": {"select": ">Z"}}
    cases = case([springs("foot", 1e5, 1e5, 2000)], force("top", 0, 0, -1000), buckling=1, modes=3)
    solved = solve(block, faces, cases, tolerance=10).cases["part/c"]
    assert solved.max_displacement == pytest.approx(0.5, rel=0.01)
    assert solved.buckling_factors == pytest.approx([2000 * 60**2 / 12 / 200 / 1000], rel=0.01)
    assert solved.frequencies[2] == pytest.approx((2000 / (7850e-12 * 60 * 90 * 200)) ** 0.5 / math.tau, rel=0.01)


def test_two_springs_that_are_mirror_images_each_take_half(solve):
    supports = [springs(name, 500, 500, 500) for name in ENDS]
    solved = solve(BAR, ENDS | {"top": {"select": ">Z"}}, case(supports, force("top", 0, 0, -1000)), draft=True)
    assert [reaction[2] for reaction in solved.cases["part/c"].reactions.values()] == pytest.approx(
        [500, 500], rel=1e-4
    )


def test_several_faces_share_one_load(solve):
    plate = BAR.cut(*(rod(16, Y, centred(50), (x, 0, 0)) for x in (200, 400)))
    faces = ENDS | {"holes": {"near": [mm(200, 0, 0), mm(400, 0, 0)]}}
    solved = solve(plate, faces, case([FIXED], force("holes", 0, 0, -1000, kind="bearing")), draft=True).cases["part/c"]
    assert (solved.reactions["root"][2], solved.reaction_moments["root"][1]) == pytest.approx((1000, -3e5), rel=0.002)


@pytest.mark.parametrize(
    ("faces", "support", "cause"),
    [
        ({"f": {"near": [mm(0, 0, 0), mm(0, 5, 5)]}}, FIXED, "faces.f.near: two of its points find the same face"),
        ({"f": {"near": [mm(0, 0, 0), mm(0, 5)]}}, FIXED, "faces.f.near: expected x, y and z"),
        ({}, springs("root", 0, 0, 0), "stiffness: is zero in every direction"),
        ({}, springs("root", 0, -5, 1), "is negative"),
        ({}, {"face": "root", "kind": "elastic"}, "stiffness: is missing"),
    ],
)
def test_bad_points_and_springs_are_refused(design, faces, support, cause):
    with pytest.raises(DesignError, match=cause):
        build_model(load(design(BAR, ENDS | faces, case([support], force("tip", 1, 0, 0)))).spec)


ALONG, ACROSS = force("root", 1, 0, 0), force("root", 0, 0, 1)
RADIAL, AXIAL = force("seat", 0, 0, 1, kind="bearing"), force("seat", 1, 0, 0, kind="bearing")


@pytest.mark.parametrize(
    ("support", "absorbed", "carried"),
    [
        ({"face": "root", "kind": "sliding"}, ALONG, ACROSS),
        (
            {"face": "root", "kind": "sliding"},
            {"face": "root", "kind": "pressure", "pressure": "1 MPa"},
            force("tip", 1, 0, 0),
        ),
        ({"face": "root", "kind": "fixed", "along": ["z"]}, ACROSS, ALONG),
        ({"face": "root", "kind": "held", "along": ["z"]}, {"face": "root", "kind": "mass", "mass": "1 kg"}, ALONG),
        ({"face": "root", "kind": "sling", "to": mm(0, 0, 900)}, ACROSS, ALONG),
        (springs("root", 5, 0, 0), ALONG, ACROSS),
        ({"face": "seat", "kind": "bearing"}, RADIAL, AXIAL),
        ({"face": "seat", "kind": "pinned"}, AXIAL, ALONG),
    ],
)
def test_a_load_that_goes_straight_into_any_support_is_warned_of(design, support, absorbed, carried):
    for action, count in ((absorbed, 1), (carried, 0)):
        spec = load(
            design(rod(40, X, (0, 100)), ENDS | {"seat": {"near": mm(50, 0, 20)}}, case([support], action))
        ).spec
        warnings = plan_cases(spec, calculate(spec), build_model(spec)).sheet.warnings
        assert sum("straight into the support" in caveat for caveat in caveats(warnings, [])) == count


def test_a_load_on_a_sliding_face_is_a_modelling_error(solve_case):
    (caveat,) = caveats(solve_case("load-on-a-sliding-face", draft=True).warnings, [])
    assert '"head" acts on a sliding face' in caveat


STRIP = box((0, 1000), centred(30), centred(5))


@long
def test_a_large_displacement_is_judged_by_the_nonlinear_analysis(solve):
    result = solve(STRIP, ENDS, case([FIXED], force("tip", 0, 0, -20)), tolerance=10)
    assert result.exit_status == 0 and result.cases["part/c"].analysis == "second order"
    assert result.checks["part.c.peak_stress"].demand == pytest.approx(160, rel=0.06)


def test_a_large_displacement_is_not_established_by_a_draft(solve):
    """At 160 MPa the tip drops by a tenth of the length."""
    result = solve(STRIP, ENDS, case([FIXED], force("tip", 0, 0, -20)), tolerance=10, draft=True)
    assert result.exit_status == 3 and "outside the range of its method" in verdict(result)[1]
    assert {check.state for check in result.checks.values()} == {"out of range"}
    assert any("too large for linear theory" in caveat for caveat in caveats(result.warnings, []))


@long
def test_size_does_not_choose_what_is_out_of_range(cli):
    """Without its fillets the iron bracket is lighter, but nothing is known of its corners."""
    (cli.folder / "cast.py").write_text(
        "import cadquery as cq\ndef build(r):\n"
        "    foot, post = cq.Workplane().rect(60, 100).extrude(-30), cq.Workplane().rect(60, 20).extrude(100)\n"
        "    corners = foot.union(post).edges('|X').edges(cq.selectors.BoxSelector((-1, -11, -1), (1, 11, 1)))\n"
        "    return corners.fillet(r) if r > 1 else foot.union(post)"
    )
    (cli.folder / "cast.toml").write_text(
        'machine = "part"\nfaces = {a = {select = "<Z"}, b = {select = ">Z"}}\n[part]\nscript = "cast.py"\n'
        'material = {name = "EN-GJL-250", yield_strength = "165 MPa"}\nrequired_safety = 1.5\nparameters = {r = "8 mm"}\n'
        '[[cases]]\nname = "c"\nsupports = [{face = "a", kind = "fixed"}]\n'
        'loads = [{face = "b", kind = "force", force = [0, "2000 N", 0]}]'
    )
    done = cli("size", "cast.toml", "--vary", "part.parameters.r=1 mm;9 mm", "--tolerance", 10)
    assert done.returncode == 0 and "OUT OF RANGE" in done.stdout + done.stderr
    assert '"9 mm"' in next(cli.folder.rglob("cast-sized.toml")).read_text()


@long
def test_a_thin_shell_is_not_established(solve_case):
    """EN 1993-1-6 gives 0.75 to 1.11, by the class of fabrication (model-recalled). The strut curve would pass it."""
    result = solve_case("thin-shell", tolerance=12)
    assert result.exit_status == 3 and result.checks["part.c.stability"].state == "out of range"
    stability, classical = result.cases["part/c"].stability, 0.605 * 210e3 / 300 * math.pi * 299.5 * 0.5 / 52e3
    assert stability.kind == "at least" and stability.factor < 0.8
    assert stability.linear_factor == pytest.approx(classical, rel=0.05)
