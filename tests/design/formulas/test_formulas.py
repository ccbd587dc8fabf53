"""Users' formulas: their values, their units and their refusals."""

import math

import pytest
import tomlkit
from liftwright.design.formulas.renaming import with_symbol_renamed
from liftwright.pipelines import DesignError, check, load

CASE = {
    "name": "c",
    "supports": [{"face": "a", "kind": "fixed"}],
    "loads": [{"face": "b", "kind": "force", "force": [0, 0, "1 kN"]}],
}
INPUTS = {"a": "300 mm", "m": "2 t", "F": "10 kN", "alpha": "30 deg", "k": 1.5, "beam": "IPE 200", "steel": "S355"}


@pytest.fixture
def write(tmp_path):
    def written(inputs=None, formulas=(), part=None, case=None, **tables):
        (tmp_path / "p.py").write_text("raise SystemExit('check must not run this')")
        data = {
            "machine": "part",
            **tables,
            "inputs": INPUTS | (inputs or {}),
            "formulas": [each if isinstance(each, dict) else {"formula": each} for each in formulas],
            "part": {"script": "p.py", "material": "S235", "required_safety": 1.5} | (part or {}),
            "faces": {"a": {"select": "<X"}, "b": {"select": ">X"}},
            "cases": [CASE | (case or {})],
        }
        data["part"] = {key: value for key, value in data["part"].items() if value is not None}
        (tmp_path / "p.toml").write_text(tomlkit.dumps(data), encoding="utf-8")
        return tmp_path / "p.toml"

    return written


@pytest.mark.parametrize(
    ("expression", "unit", "known"),
    [
        ("F * a", "kN*m", 3),
        ("m * g", "kN", 19.62),
        ("6 * F * a / (20 mm * (10 cm)^2)", "MPa", 90),
        ("a + 3/4 in", "mm", 319.05),
        ("'2 m' + a", "mm", 2300),
        ("2 kN/mm * a", "kN", 600),
        ("10 kN/a", "N/mm", 100 / 3),
        ("F × sin(alpha) − 1 kN", "kN", 4),
        ("atan2(a, 0.3e3 mm)", "deg", 45),
        ("a * alpha", "mm", 50 * math.pi),
        ("-k^2 + 2^-1 + 2**3**2", "1", 510.25),
        ("sqrt(a² + (400 mm)**2)", "mm", 500),
        ("(a^3)^0.333", "mm", 300),
        ("max(0, a - 400 mm)", "mm", 0),
        ("if(a <= 0.3 * '1 m', 1, 1 / 0)", "1", 1),
        ("ceil(0.1 * 3 / 0.1) + round(2.5)", "1", 6),
        ("120 rpm / 1 rev", "Hz", 2),
        ("120 rpm / (2 * pi)", "Hz", 2),
        ("sqrt(2 kN/mm / m)", "rad/s", 1000**0.5),
        ("5 % * F", "N", 500),
        ("section_modulus(beam)", "cm^3", 194.3),  # EN 10365
        ("second_moment_minor('IPE 200')", "cm^4", 142.4),
        ("yield_strength(steel, 17 mm)", "MPa", 345),  # EN 10025-2
        ("yield_strength(material, flange(beam))", "MPa", 235),
    ],
)
def test_a_formula_has_its_value(write, expression, unit, known):
    value = check(write(formulas=[{"formula": f"x = {expression}", "unit": unit}])).values["x"]
    assert (value.value, value.unit) == (pytest.approx(known, rel=1e-3, abs=1e-12), unit)


@pytest.mark.parametrize(
    ("expression", "unit", "cause"),
    [
        ("F + a", "", "F is a force and a is a length"),
        ("a + 5", "", "give each number its own"),
        ("m * a", "N*m", "not a moment"),
        ("sin(30)", "", "degrees or radians"),
        ("alpha + 5", "", "cannot be added"),
        ("sin(alpha * pi / 180)", "", "carries its unit already"),
        ("2 m + a", "", "may be the unit or the symbol"),
        ("60 rpm", "Hz", "1 rev"),
        ("a^0.37", "", "cannot be raised"),
        ("sqrt(a)", "", "has no unit"),
        ("ln(a)", "", "not a plain number"),
        ("log(k)", "", "ln or log10"),
        ("F / (a - a)", "", "divides by zero"),
        ("sqrt(-k)", "", "root of a negative"),
        ("9^9^9^9", "", "too large"),
        ("2 a", "", "a sign is missing"),
        ("1,5 * a", "", "decimals with a point"),
        ("alfa", "", 'Did you mean "alpha"'),
        ("beam.area", "", r"area\(beam\)"),
        ("area(steel)", "", "not a section"),
        ("2 * beam", "", "no number"),
        ("yield_strength(steel)", "", "wrong arguments"),
        ("__import__('os')", "", "no function"),
        ("(" * 50 + "1" + ")" * 50, "", "inside one another"),
        ("x + 1", "", "cycle"),
    ],
)
def test_a_wrong_formula_is_refused_with_its_place(write, expression, unit, cause):
    with pytest.raises(DesignError, match=cause) as refused:
        check(write(formulas=["y = 1", {"formula": f"x = {expression}", "unit": unit}]))
    assert refused.value.problems[0].key == "formulas.1.formula" and refused.value.file


def test_a_cycle_of_inputs_is_named(write):
    with pytest.raises(DesignError, match=r"inputs\.[uv]: is in a cycle.*(u → v → u|v → u → v)"):
        check(write({"u": "= v + a", "v": "= 2 * u"}))


def test_any_quantity_may_be_an_expression_and_a_text_stays_text(write):
    part = {"material": "= steel", "parameters": {"size": "= d", "turn": "= alpha", "count": "= 2 * k", "of": "= beam"}}
    case = {"name": "=1+1", "loads": [{"face": "b", "kind": "force", "force": ["= F / 2", 0, "= -m"]}]}
    spec = load(write({"d": "= 2 * e"}, ["e = a / 3"], part, case, name="=A1"), set={"inputs.a": "0.6 m"}).spec
    assert spec.part.parameters == {"size": 400.0, "turn": 30.0, "count": 3, "of": "IPE 200"}
    assert type(spec.part.parameters["count"]) is int
    assert spec.cases[0].loads[0].force == pytest.approx((5000, 0, -19620))
    assert (spec.part.material.name, spec.name, spec.cases[0].name) == ("S355", "=A1", "=1+1")


def test_an_expression_in_the_wrong_unit_is_refused_at_its_key(write):
    with pytest.raises(DesignError, match=r'cases\.0\.loads\.0\.force\.2: "= F \* a" is a moment, not a force'):
        load(write(case={"loads": [{"face": "b", "kind": "force", "force": [0, 0, "= F * a"]}]}))


def test_without_inputs_a_parameter_that_starts_with_an_equals_sign_is_still_text():
    assert load("part", set={"part.parameters.mark": "=A="}).spec.part.parameters["mark"] == "=A="


def test_a_misspelt_input_is_refused_and_a_cut_off_parameter_warned_of():
    with pytest.raises(DesignError, match='unknown key. Did you mean "thickness"'):
        load("c-hook", set={"inputs.thicknes": "20 mm"})
    assert "no longer follows" in check("c-hook", set={"part.parameters.thickness": "20 mm"}).warnings[0]


@pytest.mark.parametrize(
    ("expression", "limits", "passed", "utilisation"),
    [
        ("a", {"at_most": "= 2 * a"}, True, 0.5),
        ("a", {"at_least": "0.4 m"}, False, 4 / 3),
        ("a", {"at_least": "100 mm", "at_most": "250 mm"}, False, 1.2),
        ("-a", {"at_least": "100 mm"}, False, 1 + 4 / 3),
        ("-a", {"at_least": 0}, False, 2),
        ("a", {"at_least": 0}, True, 0),
        ("k", {"at_most": 1}, False, 1.5),
        ("k", {"at_least": "1,2"}, True, 0.8),
        ("k", {"at_most": "200 %"}, True, 0.75),
        ("F", {"at_most": "1 t"}, False, 10 / 9.81),
    ],
)
def test_a_formula_with_a_limit_is_a_check(write, expression, limits, passed, utilisation):
    found = check(write(formulas=[{"formula": f"x = {expression}", **limits}])).checks["x"]
    assert (found.passed, found.utilisation) == (passed, pytest.approx(utilisation))


def test_passing_by_the_sign_alone_is_warned_of(write):
    assert (
        "only because it is negative" in check(write(formulas=[{"formula": "x = -F", "at_most": "1 kN"}])).warnings[0]
    )


def test_a_limit_that_is_an_expression_is_a_step_of_its_own(write):
    limit = check(write(formulas=[{"formula": "x = F", "at_most": "= m * g"}])).values["x.at_most"]
    assert (limit.formula, limit.value, limit.inputs["m"].unit) == ("x_most = m * g", pytest.approx(19.62), "t")


def test_a_plain_number_may_travel(write):
    case = {"travel": {"k": "-1..2:4"}, "loads": [{"face": "b", "kind": "force", "force": [0, 0, "= k * F"]}]}
    assert check(write(formulas=[{"formula": "x = k^2", "at_most": 5}], case=case)).checks["x"].where == "k = 2"


def test_a_symbol_defined_again_serves_the_formulas_below(write):
    formulas = [{"id": f"s{k}", "formula": text} for k, text in enumerate(["s = a", "u = s", "s = 2 * s", "v = s"])]
    assert [value.value for value in check(write(formulas=formulas)).values.values()] == [300, 300, 600, 600]
    with pytest.raises(DesignError, match='2 formulas define "s"'):
        load(write(formulas=formulas, part={"thickness": "= s"}))


def test_a_check_that_travels_is_taken_at_its_worst(write):
    """Two loads d apart bend a simple beam most at L/2 − d/4, by P (L − d/2)² / 2L."""
    formula = {"formula": "M = F * x * (2 * L - 2 * x - a) / L", "at_most": "20 kN*m", "unit": "kN*m"}
    load_at_x = {"face": "b", "kind": "force", "force": [0, 0, "1 kN"], "at": ["= x", 0, 0]}
    case = {"travel": {"x": "= 0..L - a"}, "loads": [load_at_x]}
    found = check(write({"L": "4.1 m", "x": "0 mm"}, [formula], case=case)).checks["M"]
    assert (found.demand, found.where) == (pytest.approx(10 * 3.95**2 / 8.2), "x = 1975 mm")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"cases.1.travel.x": "0..3 kg"}, "not a length"),
        ({"cases.1.travel.y": "0..3 m"}, "not an input"),
        ({"cases.1.travel.stop": "0..1 m"}, "no load of"),
        ({"cases.1.travel.span": "3..4 m", "cases.1.travel.x": "1..2 m"}, "changes the part"),
        ({"combinations.0.factors.lvie": 1}, 'Did you mean "live"'),
        ({"combinations.0.check": False}, "no case or combination is checked"),
        ({"combinations.0.name": "live"}, "used twice"),
        ({"combinations.0.skew": 1.25}, "only on slings"),
        ({"cases.0.supports": [{"face": "end", "kind": "fixed"}]}, "different supports"),
        ({"cases.1.limits.0.at_most": "= WLL"}, "is a mass, not a length"),
        ({"cases.1.limits.0.of": "displacement"}, 'Did you mean "max_displacement"'),
        ({"code": "DNV 2.7-1"}, "is for the lifting lug"),
    ],
)
def test_a_case_that_cannot_be_is_refused(changes, cause):
    with pytest.raises(DesignError, match=cause):
        load("monorail", set=changes)


@pytest.mark.parametrize(
    ("tables", "part", "local", "collapse"),
    [
        ({"code": "en13155"}, {}, 2, 3),
        ({"code": "EN 13155"}, {"required_safety": 2.5}, 2.5, 3),
        ({"code": "BTH-1"}, {}, 3, 3),
        ({"code": "BTH-1", "duty": {"category": "A"}}, {"peak_safety": 1}, 1.25, 2),
        ({"code": "EN 1993"}, {"material": "1.4301"}, 1.65, 1.65),
    ],
)
def test_a_code_sets_the_factors(write, tables, part, local, collapse):
    values = check(write(part={"required_safety": None, "thickness": "10 mm"} | part, **tables)).values
    assert values["part.allowable_peak"].value == pytest.approx(values["part.yield_strength"].value / local)
    assert values["part.required_safety"].value == pytest.approx(collapse)


def test_a_users_text_stays_text_in_the_report(write, tmp_path):
    mark, name = "<script>#panic()$", 'x<b>"#$'
    formula = "σ_1 = if(a < 2 * a, yield_strength(own, '1\"'), 0) + elastic_modulus('x<b>') / 1000"
    materials = {key: {"yield_strength": "100 MPa"} for key in (name, "x<b>")}
    path = write({"own": name}, [{"formula": formula, "title": mark, "note": mark, "id": mark}], materials=materials)
    assert check(path, pdf=True, out=tmp_path / "out").values[mark].value == pytest.approx(310)
    html = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert mark not in html and "x<b>" not in html and "<mo>&lt;</mo>" in html
    assert (tmp_path / "out/report.pdf").stat().st_size


def test_a_symbol_is_renamed_but_not_a_unit_or_a_function():
    assert with_symbol_renamed("= t*t2 + t(t) + '5 t' + 5 t + a_t", "t", "u") == "= u*t2 + t(u) + '5 t' + 5 t + a_t"
