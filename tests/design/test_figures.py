import pytest
from liftwright.design.figures import kilo, percent, with_error
from liftwright.outputs.tables import case_grids
from liftwright.pipelines import DesignError, load, run

STRUT = """machine = "part"
faces = { foot = { select = "<X" }, head = { select = ">X" } }
[part]
script = "strut.py"
material = { name = "EN-GJL-250", yield_strength = "165 MPa", tensile_strength = "250 MPa", elastic_modulus = "110 GPa" }
required_safety = 1.5
[[cases]]
name = "push"
loads = [{ kind = "force", face = "head", force = ["-20 kN", 0, 0] }]
"""


@pytest.fixture
def strut(tmp_path):
    (tmp_path / "strut.py").write_text("import cadquery as cq\ndef build():\n    return cq.Workplane().box(60, 20, 20)")
    (tmp_path / "strut.toml").write_text(STRUT)
    return tmp_path / "strut.toml"


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ((20000, 0.012, "MPa"), "20000 MPa ± 1.2 %"),
        ((0.5, 8.0, "MPa"), "0.5 MPa ± 4 MPa"),
        ((0.0, 1.0, "MPa", 3, 46.7), "0 MPa ± 47 MPa"),
        ((0.0, 46700226566944.5, "MPa"), "about 0 MPa"),
        ((5.42e-16, 0.0, "MPa"), "0 MPa ± 0.0 %"),
    ],
)
def test_an_error_is_in_percent_only_where_that_means_something(arguments, text):
    assert with_error(*arguments) == text


def test_large_numbers_have_no_exponent_and_no_row_of_digits():
    assert (kilo(2e4, "N"), kilo(250, "N·m"), percent(4.67e13)) == ("20 kN", "250 N·m", "over 1000 %")
    with pytest.raises(DesignError, match="2000000 mm does not fit"):
        load("jib-crane", set={"cylinder.rod": "2000 m"})


def test_an_unbalanced_load_is_named_in_kilonewtons(strut):
    with pytest.raises(DesignError, match="under 20 kN along x"):
        run(strut, out=strut.parent / "out", draft=True, jobs=1)


def test_a_brittle_corner_in_compression_has_its_error_in_megapascals(strut):
    strut.write_text(STRUT + 'supports = [{ face = "foot", kind = "fixed" }]')
    ((key, case),) = run(strut, out=strut.parent / "out", draft=True, jobs=1).cases.items()
    (clamp,) = case.singular_places
    assert clamp.hot_spot == pytest.approx(0) and clamp.error == 1 and 0 < clamp.error_of < 50
    (grid,) = (grid for grid in case_grids(key, case) if "singularities" in grid.title)
    assert grid.rows[0][2] == f"0 MPa ± {clamp.error_of:.2g} MPa"
