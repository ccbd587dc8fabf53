"""Parts that fail in a way that no linear analysis shows. Each fails at its load, and passes at one that is safe by hand."""

import math

import cadquery as cq
import pytest
from liftwright.analysis.fem.limits import stability
from liftwright.geometry.shapes import box, centred, joined, rod
from liftwright.outputs.wording import caveats

long = pytest.mark.long
E = 210e3
GRAVITY = {"kind": "gravity", "acceleration": [0, 0, "-9.81 m/s^2"]}


def newtons(*force):
    return {"cases.0.loads.0.force": [f"{component} N" for component in force]}


def on_a_floor(load):
    tip = {"face": "tip", "kind": "force", "force": [0, 0, f"{-load} N"]}
    return {"cases.0.supports.0.kind": "resting", "cases.0.loads": [tip, GRAVITY]}


def stands(result):
    return result.cases["part/c"].stability


def test_a_toggle_link_snaps_through(solve_case):
    """A perfect one does so at 0.192 EA sin³θ, which is 0.91 of its load."""
    result = solve_case("toggle-link", tolerance=10)
    assert result.exit_status == 1 and stands(result).failure == "snap-through"
    assert 0.55 < stands(result).factor < 0.192 * E * 1500 * 0.03**3 / 1800


@long
def test_a_push_bar_lifts_off_its_bed(solve_case):
    """Its pushed end can turn, so Euler's load is that of a strut clamped at one end and pinned at the other."""
    result = solve_case("bar-on-a-bed", tolerance=10)
    assert result.exit_status == 1 and stands(result).failure == "buckling"
    assert stands(result).factor == pytest.approx(20.19 * E * 40 * 6**3 / 12 / 800**2 / 20e3, rel=0.15)


@long
def test_a_latch_spreads_and_lets_go(solve_case):
    """At 45 degrees the barb is pushed aside with the whole pull. It has 2.5 mm to go."""
    result = solve_case("latch", tolerance=10)
    assert result.exit_status == 1 and stands(result).failure == "slipping"
    assert stands(result).factor == pytest.approx(2.5 * 3 * E * 40 * 8**3 / 12 / 299**3 / 200, rel=0.15)


def test_a_sliding_floor_that_pulls_is_named(solve_case):
    result = solve_case("free-standing-davit", draft=True)
    assert any('"floor"' in caveat and "resting" in caveat for caveat in caveats(result.warnings, []))


def test_a_davit_that_rests_on_its_floor_overturns(solve_case):
    result = solve_case("free-standing-davit", on_a_floor(3000), tolerance=10)
    assert result.exit_status == 1 and stands(result).failure == "tipping" and stands(result).factor < 0.03


def test_pressure_follows_a_ring_as_it_buckles(solve_case):
    result = solve_case("ring-under-pressure", tolerance=10)
    assert stands(result).linear_factor == pytest.approx(3 * E / 0.91 * 2**3 / 12 / 99**3 / 0.33, rel=0.02)
    assert result.exit_status == 1 and 1.0 < stands(result).factor < 1.44


@long
def test_a_beam_columns_peak_follows_the_secant_formula(solve_case):
    result = solve_case("beam-column", {"part.required_safety": 1.2, "part.peak_safety": 1.5}, tolerance=5)
    secant = 4500 / 400 + 260e3 / (20**3 / 6) / math.cos(500 * math.sqrt(4500 / (E * 20**4 / 12)))
    check = result.checks["part.c.peak_stress"]
    assert check.demand == pytest.approx(secant, rel=0.015) and not check.passed
    assert result.cases["part/c"].analysis == "second order" and result.checks["part.c.stability"].passed


def test_grey_iron_has_no_plastic_reserve_and_no_corner_is_excused(solve_case):
    result = solve_case("cast-iron-bracket", {"cases.0.collapse": False}, tolerance=10)
    assert result.exit_status == 3 and result.checks["part.c.peak_stress"].state == "out of range"
    assert result.cases["part/c"].collapse.factor < 250 / (4000 * 100 / 4000)
    assert any("brittle" in caveat for caveat in caveats(result.warnings, []))


@long
def test_a_grey_iron_bracket_with_fillets_passes_at_half_the_load(solve):
    shape = joined(box(centred(60), centred(100), (-30, 0)), box(centred(60), centred(36), (0, 8)))
    shape = joined(shape, box(centred(60), centred(20), (0, 100)))
    shape = shape.cut(*(rod(16, (1, 0, 0), centred(80), (0, side * 18, 8)) for side in (-1, 1)))
    iron = {
        "name": "EN-GJL-250",
        "yield_strength": "165 MPa",
        "tensile_strength": "250 MPa",
        "elastic_modulus": "110 GPa",
    }
    load = {"face": "head", "kind": "force", "force": [0, "2000 N", 0]}
    case = {"name": "c", "loads": [load], "supports": [{"face": "foot", "kind": "fixed"}]}
    result = solve(
        shape, {"foot": {"select": "<Z"}, "head": {"select": ">Z"}}, [case], part={"material": iron}, tolerance=5
    )
    assert result.exit_status == 0 and "principal" in result.checks["part.c.peak_stress"].title


BLOCK = box(centred(100), centred(100), (0, 200))  # 15.7 kg
FACES = {"foot": {"select": "<Z"}, "top": {"select": ">Z"}, "back": {"select": "<X"}}
FLOOR = [{"face": "foot", "kind": "resting"}, {"face": "foot", "kind": "held", "along": ["x", "y"]}]


def mass(face, kilograms, x, z):
    return {"face": face, "kind": "mass", "mass": f"{kilograms} kg", "at": [f"{x} mm", "0 mm", f"{z} mm"]}


@long
@pytest.mark.parametrize(
    ("loads", "tips_at"),
    [
        ([{"kind": "gravity", "acceleration": ["4.4 m/s^2", 0, 0]}], 9.81 / 2 / 4.4),
        ([mass("top", 100, 250, 200), mass("back", 140, -100, 50)], (15.7 * 50 + 140 * 150) / (100 * 200)),
    ],
    ids=["braking", "counterweight"],
)
def test_what_holds_a_block_down_is_not_factored(solve, loads, tips_at):
    result = solve(BLOCK, FACES, [{"name": "c", "supports": FLOOR, "loads": [*loads, GRAVITY]}], tolerance=10)
    assert stands(result).failure == "tipping" and 0.9 * tips_at < stands(result).factor < tips_at


@long
def test_a_loose_solid_tips_off_another(solve):
    stack = cq.Assembly().add(box(centred(160), centred(160), (-30, 0)), name="table").add(BLOCK, name="block")
    case = {"name": "c", "supports": [{"face": "foot", "kind": "fixed"}], "loads": [mass("top", 6, 150, 200), GRAVITY]}
    result = solve(stack, FACES, [case], part={"touching": "contact"}, tolerance=10)
    assert (
        result.exit_status == 1
        and stands(result).failure == "tipping"
        and stands(result).factor < 15.7 * 50 / (6 * 100)
    )


def test_a_floor_takes_an_even_pressure_evenly(solve):
    load = {"face": "top", "kind": "pressure", "pressure": "100 MPa"}
    result = solve(BLOCK, FACES, [{"name": "c", "supports": FLOOR[:1], "loads": [load]}], tolerance=5)
    assert result.passed and result.cases["part/c"].peak.von_mises == pytest.approx(100, rel=0.03)


@long
def test_an_end_that_is_moved_within_its_plane_may_turn(solve):
    """Beam theory gives 3 E t δ / 2 L² at the root. Held at each point, the end would be stretched to 1500 MPa as it turns."""
    moved = {"face": "tip", "kind": "fixed", "along": ["z"], "displacement": ["0 mm", "0 mm", "-40 mm"]}
    case = {"name": "c", "supports": [{"face": "root", "kind": "fixed"}, moved], "loads": []}
    steel = {"name": "spring steel", "yield_strength": "1200 MPa"}
    result = solve(box((0, 300), centred(30), centred(3)), cases=[case], part={"material": steel}, tolerance=10)
    assert result.passed and result.cases["part/c"].peak.von_mises == pytest.approx(
        3 * E * 3 * 40 / 2 / 300**2, rel=0.1
    )


SAFE = {
    "toggle-link": newtons(0, 0, -600),  # 1633 N snaps it
    "bar-on-a-bed": newtons(-2000, 0, 0),  # Euler's load is 4770 N
    "latch": newtons(0, 0, 45),  # 100 N opens it
    "free-standing-davit": on_a_floor(35),  # its own weight holds 75 N
    "ring-under-pressure": {"cases.0.loads.0.pressure": "0.2 MPa"},
    "beam-column": newtons(0, 0, -1500),  # 215 MPa by the secant formula
    "thin-shell": newtons(0, 0, -15000),  # 39 kN in the lowest class of EN 1993-1-6
}


@long
@pytest.mark.parametrize("name", SAFE)
def test_each_passes_at_a_safe_load(solve_case, name):
    assert solve_case(name, SAFE[name], tolerance=12).exit_status == 0


# The bar on its bed and the latch can lift off, so they always keep their imperfections.
LIGHT = {
    "toggle-link": newtons(0, 0, -100),
    "free-standing-davit": newtons(0, 0, -1000),
    "ring-under-pressure": {"cases.0.loads.0.pressure": "0.02 MPa"},
    "beam-column": {"cases.0.loads": [{"face": "head", "kind": "force", "force": [0, 0, "-1500 N"]}]},
    "thin-shell": newtons(0, 0, -5000),
    "cast-iron-bracket": newtons(0, 1000, 0) | {"cases.0.collapse": False},
}


@long
@pytest.mark.parametrize("name", LIGHT)
def test_an_imperfection_that_is_left_out_as_harmless_changes_no_factor(solve_case, name, monkeypatch):
    skipped = stands(solve_case(name, LIGHT[name], tolerance=12, cache=False))
    monkeypatch.setattr(stability, "_HARMLESS", math.inf)
    with_it = stands(solve_case(name, LIGHT[name], tolerance=12, cache=False))
    assert with_it.factor == pytest.approx(skipped.factor, rel=0.03)
