"""Materials that are not steel, or not what their names say."""

import math

import cadquery as cq
import pytest
from liftwright.design.catalogues.materials import Material
from liftwright.design.machines import EXAMPLES
from liftwright.geometry.shapes import box, centred
from liftwright.outputs.wording import caveats
from liftwright.pipelines import DesignError, check, load


@pytest.mark.parametrize(
    ("names", "modulus"),
    [
        (
            "EN AW-6005A T6; AlMg3; AlMgSi1; 7020-T6; 5052-H32; 2024; 6005A; Aluminum; alu; AA6063; 3.2315; A356-T6; Dural",
            70,
        ),
        ("Ti-6Al-4V; titanium grade 2; 3.7165", 105),
        ("CuSn8; bronze; CuAl10Ni5Fe4; CW614N", 95),
        ("EN-GJS-400-15", 165),
        ("EN-GJL-250; GG25", 80),
        ("steel; Hardox 450; S1100QL; 11 500; 16MnCr5; 8620; 5160; 6150; 2205; 1.2379; 8.8; Alloy steel; mine", 210),
    ],
)
def test_a_name_outside_the_catalogue_gets_its_familys_modulus(names, modulus):
    for name in names.split("; "):
        material = Material.model_validate({"name": name, "yield_strength": "200 MPa"})
        assert (name, material.elastic_modulus, material.is_steel) == (name, modulus * 1e3, modulus == 210)


def test_a_plastic_must_give_its_modulus():
    with pytest.raises(ValueError, match="has no elastic_modulus"):
        Material.model_validate({"name": "PA6", "yield_strength": "60 MPa"})


@pytest.mark.long
def test_an_aluminium_post_buckles_with_its_own_modulus_and_gets_no_steel_curve(solve_case):
    with pytest.raises(DesignError, match="fatigue: .* for steel.*elastic_modulus is 70 GPa"):
        solve_case("aluminium-post")
    result = solve_case("aluminium-post", {"fatigue": []}, tolerance=5)
    euler = math.pi**2 * 70e3 * 30**4 / 12 / 2000**2 / 17e3
    assert result.cases["part/c"].stability.linear_factor == pytest.approx(euler, rel=0.02) and result.exit_status == 1
    assert "taken as aluminium, with an elastic modulus of 70 GPa" in caveats(result.warnings, [])[0]


@pytest.mark.parametrize("changes", [{}, pytest.param({"part.materials.base": "5083"}, marks=pytest.mark.long)])
def test_welded_aluminium_yields_in_its_heat_affected_zone(solve_case, changes):
    """88 kN on 720 mm² is 122 MPa, where the zone has 125."""
    result = solve_case("welded-aluminium", {"cases.0.collapse": True} | changes, tolerance=5)
    zone = result.checks["part.c.heat_affected_zone"]
    assert result.cases["part/c"].collapse.factor == pytest.approx(125 / 122.2, rel=0.08)
    assert not zone.passed and result.exit_status == 1
    assert "heat-affected zone of 125 MPa" in caveats(result.warnings, [])[0]


@pytest.mark.long
def test_aluminium_keeps_its_strength_away_from_its_welds(solve):
    """A bracket is welded to a cantilever's tip, and the root has 130 MPa."""
    shape = cq.Compound.makeCompound(
        [box((0, 300), centred(30), centred(30)), box((300, 310), centred(50), centred(50))]
    )
    load = {"face": "tip", "kind": "force", "force": [0, 0, f"{130 * 30**3 / 6 / 310} N"]}
    cases = [{"name": "c", "supports": [{"face": "root", "kind": "fixed"}], "loads": [load]}]
    result = solve(shape, cases=cases, part={"material": "6082-T6"}, tolerance=5)
    zone = result.checks["part.c.heat_affected_zone"]
    assert result.passed and zone.capacity == pytest.approx(125 / 1.5) and zone.demand == pytest.approx(21, rel=0.25)


def side_plate(material):
    result = check("hook-block", set={"side_plate.material": material})
    return [caveat for caveat in caveats(result.warnings, []) if "side_plate" in caveat], result


def test_a_strength_above_what_the_name_guarantees_stands_beside_the_verdict():
    (caveat,), _ = side_plate({"name": "S235", "yield_strength": "355 MPa"})
    assert '355 MPa is used, but "S235" guarantees at most 235 MPa' in caveat
    found, result = side_plate({"name": "S355", "yield_strength": "355 MPa"})
    assert not found and any('at 18 mm "S355" guarantees only 345 MPa' in warning for warning in result.warnings)
    found, result = side_plate({"name": "S690Q", "yield_strength": "355 MPa"})
    assert not found and any("355 MPa, whatever its name" in assumption for assumption in result.assumptions)


def test_an_unknown_name_says_that_it_is_taken_as_steel():
    (caveat,), _ = side_plate({"name": "Unobtainium", "yield_strength": "355 MPa"})
    assert "taken as steel, with an elastic modulus of 210 GPa" in caveat


@pytest.mark.parametrize(
    ("machine", "table"),
    [
        ("hook-block", "side_plate"),
        ("jib-crane", "boom"),
        ("scissor-lift", "arms"),
        ("bench-ride", "shaft"),
        ("log-grapple", "jaw"),
    ],
)
def test_an_examples_strength_follows_a_new_name(machine, table):
    material = getattr(load(machine, set={f"{table}.material.name": "S275"}).spec, table).material
    assert material.strength(table, 10)[0] == 275
    changes = {f"{table}.material.yield_strength": "250 MPa", f"{table}.material.name": "S275"}
    assert getattr(load(machine, set=changes).spec, table).material.strength(table, 10)[0] == 250


def test_a_material_is_defined_once_and_used_by_name(tmp_path):
    text = (EXAMPLES / "hook-block.toml").read_text(encoding="utf-8")
    (path := tmp_path / "block.toml").write_text(text.replace('material = "S355 as published"', 'material = "S235"'))
    assert check(path).values["side_plate.yield_strength"].value == 225
    changes = {"materials.mine": {"yield_strength": "400 MPa", "elastic_modulus": "200 GPa"}, "axle.material": "mine"}
    axle = load(path, set=changes | {"axle.material.yield_strength": "410 MPa"}).spec.axle.material
    assert (axle.name, axle.yield_strength, axle.elastic_modulus) == ("mine", 410, 200e3)
    with pytest.raises(DesignError, match="materials.mine.yeld: unknown key"):
        load(path, set={"materials.mine.yeld": "1 MPa"})


def test_a_new_name_drops_the_values_that_were_typed_for_the_old_one():
    changes = {"axle.material": {"name": "C45E", "yield_strength": "390 MPa"}, "axle.material.name": "S235"}
    assert load("hook-block", set=changes).spec.axle.material.yield_strength is None


def test_a_welded_machine_of_aluminium_cannot_pass():
    result = check("jib-crane", set={"boom.material": "6082-T6"})
    assert result.checks["boom.material"].state == "out of range" and not result.passed


def test_a_bronze_nut_is_neither_welded_nor_checked_for_fatigue():
    assert check("hook-block", set={"hook_nut.material": {"name": "CuAl10Ni5Fe4", "yield_strength": "400 MPa"}}).passed
